//! The work of `diff`, `check` and `example` on schemas that are large in one dimension.

use shapeproof::analysis::{ChangeKind, Check, Evidence, Rules, Satisfiability};
use shapeproof::analysis::{check, diff, example};
use shapeproof::budget::Budget;
use shapeproof::prover::Settings;

use super::each;
use crate::random::{document, iri};

/// A result, and the steps that the validator took on the way to it.
fn metered<T>(work: impl FnOnce(&Settings) -> T) -> (T, usize) {
    let settings = Settings { budget: Budget::default().metered(), ..Settings::default() };
    (work(&settings), settings.budget.steps().unwrap())
}

/// Asserts that four times the size takes little more than four times the steps.
fn assert_linear(size: usize, steps: impl Fn(usize) -> usize) {
    let (small, large) = (steps(size), steps(4 * size));
    assert!(small > 0 && large <= 5 * small, "{small} steps, then {large}");
}

fn checked(turtle: &str) -> (Check, usize) {
    metered(|settings| check(&document(turtle), &Rules::default(), settings, &|_| ()).unwrap())
}

fn messages(turtle: &str) -> Vec<String> {
    let (found, _) = checked(turtle);
    assert!(found.undecided.is_empty(), "{:?}", found.undecided);
    found.findings.into_iter().map(|finding| finding.message).collect()
}

fn codes(size: usize) -> String {
    format!("sh:in ({})", each(size, |i| format!(":v{i} ")))
}

/// The steps for the one breaking change that `:q` makes, beside some required properties.
fn counterexample_steps(required: &str, triples: usize) -> usize {
    let [old, new] = [2, 1].map(|most| {
        document(&format!(
            ":s sh:targetClass :A ; sh:property [ sh:path :q ; sh:maxCount {most} ] {required} ."
        ))
    });
    let (found, steps) = metered(|settings| diff(&old, &new, settings, &|_| ()).unwrap());
    let [change] = &found.changes[..] else { panic!("{:?}", found.changes) };
    let Some(Evidence::Finite(graph)) = &change.counterexample else { panic!("{change:?}") };
    assert_eq!((change.kind, graph.triples.len()), (ChangeKind::Breaking, triples + 3));
    assert!(!graph.to_string().contains("\"c\""), "the values are not plain: {graph}");
    steps
}

#[test]
fn required_triples_are_not_tried_one_by_one() {
    assert_linear(15, |size| {
        let property = |i| format!(", [ sh:path :p{i} ; sh:minCount 1 ; sh:datatype xsd:string ]");
        counterexample_steps(&each(size, property), size)
    });
}

#[test]
fn nor_are_those_of_required_values() {
    assert_linear(8, |size| {
        let property = |i| {
            format!(
                ", [ sh:path :p{i} ; sh:minCount 1 ; sh:class :B{i} ;
                     sh:property [ sh:path :state ; sh:hasValue :v{i} ] ]"
            )
        };
        counterexample_steps(&each(size, property), 3 * size)
    });
}

#[test]
fn nor_are_the_classes_above_that_of_a_node() {
    assert_linear(6, |depth| {
        let shape = |i| format!(":s{i} sh:targetClass :C{i} ; sh:path :p{i} ; sh:minCount 1 .");
        let link = |i| (iri(&format!("C{i}")), iri(&format!("C{}", i + 1)));
        let [old, new] = ["", ":s0 sh:maxCount 1 ."].map(|it| document(&(each(depth, shape) + it)));
        let (found, steps) = metered(|settings| {
            let mut settings = settings.clone();
            settings.semantics.ontology = (0..depth).map(link).collect();
            diff(&old, &new, &settings, &|_| ()).unwrap()
        });
        let Some(Evidence::Finite(graph)) = &found.changes[0].counterexample else { panic!() };
        assert_eq!(graph.triples.len(), depth + 2, "{graph}");
        steps
    });
}

#[test]
fn a_graph_that_keeps_to_the_old_vocabulary_is_not_looked_for_twice() {
    let [old, new] = [2, 1].map(|most| {
        let shape = |i| format!(":s{i} sh:targetClass :C{i} ; sh:path :p ; sh:maxCount {most} .");
        document(&each(10, shape))
    });
    let found = diff(&old, &new, &Settings::default(), &|_| ()).unwrap();
    assert_eq!(found.changes.iter().filter(|it| it.kind == ChangeKind::Breaking).count(), 10);
    // In each direction, one game for the edit and one for the rest of its shape.
    assert!(found.stats.guesses <= 4 * 10, "{:?}", found.stats);
}

#[test]
fn target_nodes_get_one_graph_and_burden_no_other_target() {
    assert_linear(60, |size| {
        let required = "sh:property [ sh:path :name ; sh:minCount 1 ]";
        let targets = each(size, |i| format!("; sh:targetNode :n{i} ; sh:targetClass :C{i}"));
        let shapes = document(&format!(":s {required} {targets} ."));
        let (found, steps) = metered(|settings| example(&shapes, None, settings, &|_| ()).unwrap());
        let Satisfiability::Satisfiable(graph) = found.answer else { panic!("{found:?}") };
        assert_eq!(graph.triples.len(), 3 * size);
        steps
    });
}

#[test]
fn members_that_nothing_tells_apart_take_one_question() {
    let calls = |size| {
        let (found, _) = checked(&format!(":s sh:targetClass :A ; sh:path :p ; {} .", codes(size)));
        assert!(found.findings.is_empty() && found.undecided.is_empty());
        found.stats.sat_calls
    };
    assert_eq!(calls(400), calls(20));
}

#[test]
fn whatever_tells_a_member_of_a_long_list_apart_is_seen() {
    let never = "sh:not [ sh:hasValue :v7 ]";
    let by_query = "sh:node [ sh:sparql [ sh:select '''SELECT $this
        { FILTER (sameTerm($this, <http://example.org/v7>)) }''' ] ]";
    for (beside, dead) in [
        (never, ":v7"),
        ("sh:not [ sh:in ( :v9 :v3 :w ) ]", ":v3 and :v9"),
        ("sh:not [ sh:pattern 'v1?5$' ]", ":v5 and :v15"),
        ("sh:class :B . :t sh:targetNode :v7 ; sh:not [ sh:class :B ]", ":v7"),
        (by_query, ":v7"),
    ] {
        let found =
            messages(&format!(":s sh:targetClass :A ; sh:path :p ; {} ; {beside} .", codes(20)));
        assert_eq!(found, [format!("sh:in lists {dead}, which no value of :p can be")], "{beside}");
    }
}

#[test]
fn literals_that_are_compared_are_not_interchangeable() {
    let numbers = format!("sh:in ({})", each(20, |i| format!("{i} ")));
    let (found, _) = checked(&format!(
        ":s sh:targetClass :A ; sh:property [ sh:path :p ; {numbers} ; sh:lessThan :q ],
            [ sh:path :q ; {numbers} ; sh:minCount 1 ] ."
    ));
    let findings = found.findings.iter().map(|it| &it.message);
    let said: Vec<_> = findings.chain(found.undecided.iter().map(|it| &it.message)).collect();
    assert!(matches!(said[..], [only] if only.contains(" 19,")), "{said:?}");
}

#[test]
fn the_properties_of_a_wide_shape_get_their_values_together() {
    assert_linear(40, |size| {
        let property = |i| format!("; sh:property [ sh:path :p{i} ; sh:datatype xsd:string ]");
        checked(&format!(":s sh:targetClass :A {} .", each(size, property))).1
    });
}

#[test]
fn an_impossible_value_among_many_is_found_and_no_other() {
    let property = |i| format!("; sh:property [ sh:path :p{i} ; sh:datatype xsd:string ]");
    let found = messages(&format!(
        ":s sh:targetClass :A {} ; sh:property [ sh:path :p70 ; sh:nodeKind sh:IRI ] ;
            sh:or ( [ sh:path :p1 ; sh:maxCount 0 ] [ sh:path :p2 ; sh:maxCount 0 ] ) .",
        each(140, property)
    ));
    assert!(matches!(&found[..], [only] if only.contains(":p70 ")), "{found:?}");
}
