//! The search for a certificate, and its size, grow with the documents and no faster.

use shapeproof::budget::Budget;
use shapeproof::certify;
use shapeproof::checker::ThesisKind;
use shapeproof::semantics::Semantics;

use super::thesis;
use crate::random::document;

/// The steps of the search, and the bytes of the certificate.
fn cost(a: &str, b: &str) -> [usize; 2] {
    let ([a, b], semantics) = ([a, b].map(document), Semantics::default());
    let (thesis, budget) =
        (thesis(ThesisKind::Implied, &[&a, &b], &semantics), Budget::default().metered());
    let certificate = certify::derive(&thesis, &budget).unwrap();
    assert_eq!(certify::verify(&thesis, &certificate, &budget), Ok(vec![]));
    [budget.steps().unwrap(), certificate.to_string().len()]
}

/// `document` gives the stricter one for 1, and the other for 2.
#[track_caller]
fn assert_linear(document: impl Fn(usize, u8) -> String) {
    let [small, large] = [50, 200].map(|size| cost(&document(size, 1), &document(size, 2)));
    assert!(large[0] <= 5 * small[0] && large[1] <= 6 * small[1], "{small:?}, then {large:?}");
}

fn each(size: usize, part: impl Fn(usize) -> String) -> String {
    (0..size).map(part).collect()
}

fn ring(size: usize) -> String {
    each(size, |n| {
        let [next, other] = [1, 2].map(|step| format!(":S{}", (n + step) % size));
        format!(
            ":S{n} sh:targetClass :C{n} ; sh:class :C{n} ; sh:property [ sh:path :p ; sh:or ( {next} {other} ) ] ."
        )
    })
}

#[test]
fn unchanged_shapes_take_no_step_even_if_they_are_recursive() {
    assert_eq!(cost(&ring(100), &ring(100))[0], 0);
}

#[test]
fn an_edit_in_a_ring_takes_one_hypothesis_for_each_shape() {
    assert_linear(|size, most| {
        format!(":S0 sh:property [ sh:path :q ; sh:maxCount {most} ] . {}", ring(size))
    });
}

/// Some values are required, and nothing is to be learned from showing that they can exist.
#[test]
fn an_edit_of_every_shape_in_one_recursion() {
    assert_linear(|size, most| {
        each(size, |n| {
            let properties = each(4, |k| {
                let other = (n * 7 + k * 13 + 1) % size;
                let least = usize::from(k == 0 && n % 2 == 1);
                format!(
                    "sh:property [ sh:path :p{n}_{k} ; sh:node :S{other} ; sh:minCount {least} ; sh:maxCount {most} ] ;"
                )
            });
            format!(":S{n} {properties} sh:targetClass :C{n} .")
        })
    });
}

#[test]
fn an_edit_in_a_ring_whose_other_shapes_are_all_alike() {
    assert_linear(|size, most| {
        let ring = each(size, |n| {
            let (most, next) = (if n == size / 2 { most } else { 1 }, (n + 1) % size);
            format!(
                ":S{n} sh:property [ sh:path :q ; sh:maxCount {most} ], [ sh:path :p ; sh:node :S{next} ] ."
            )
        });
        format!(":S0 sh:targetClass :C . {ring}")
    });
}

#[test]
fn many_shapes_with_one_target() {
    assert_linear(|size, most| {
        each(size, |n| {
            format!(
                ":S{n} sh:targetClass :C ; sh:path :p{n} ; sh:minCount 1 ; sh:maxCount {most} ."
            )
        })
    });
}

#[test]
fn a_closed_shape_with_many_properties() {
    assert_linear(|size, most| {
        let property =
            |n| format!("sh:property [ sh:path :p{n} ; sh:minCount 1 ; sh:maxCount {most} ] ;");
        let properties = each(size, property)
            + &each(usize::from(most), |n| format!("sh:property [ sh:path :q{n} ] ;"));
        format!(":S sh:closed true ; {properties} sh:targetSubjectsOf :p0 .")
    });
}

#[test]
fn a_long_list_against_its_members() {
    assert_linear(|size, form| match form {
        1 => format!(
            ":S sh:targetClass :C ; sh:or ( {} ) .",
            each(size, |n| format!("[ sh:hasValue :v{n} ]"))
        ),
        _ => format!(":S sh:targetClass :C ; sh:in ( {} ) .", each(size, |n| format!(":v{n} "))),
    });
}

#[test]
fn a_long_chain_of_references() {
    assert_linear(|size, most| {
        let chain =
            each(size, |n| format!(":S{n} sh:property [ sh:path :p ; sh:node :S{} ] .", n + 1));
        format!(":S0 sh:targetClass :C . {chain} :S{size} sh:maxLength {most} .")
    });
}
