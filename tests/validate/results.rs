//! Classes, severities, and graphs that are deep or wide.

use std::time::Duration;

use oxrdf::Triple;
use shapeproof::budget::{Budget, Limit};
use shapeproof::semantics::Recursion::*;
use shapeproof::semantics::{Semantics, Severity};
use shapeproof::shapes::Component;
use shapeproof::validate::{Undecided, Validator};

use crate::recursions::EVERY_RECURSION;
use crate::support::{Case, brave, iri};

fn threshold(severity: Severity) -> Semantics {
    Semantics { severity, ..Semantics::default() }
}

#[test]
fn a_threshold_filters_along_sh_property_alone() {
    let mild = ":Mild sh:path :p ; sh:minCount 1 ; sh:severity sh:Warning .";
    for (target, conforms) in [
        ("sh:property :Mild", true),
        ("sh:node [ sh:property :Mild ]", false),
        ("sh:not [ sh:property :Mild ]", true),
        ("sh:severity sh:Info ; sh:node [ sh:property :Mild ]", true),
        ("sh:severity sh:Info ; sh:property [ sh:path :p ; sh:minCount 1 ]", false),
        ("sh:severity :Custom ; sh:class :C", false),
    ] {
        let case = Case::new(&format!("{mild} :S sh:targetNode :a ; {target} ."), "");
        assert_eq!(case.conforms(&threshold(Severity::Violation)), conforms, "{target}");
    }
    let case = Case::new(&format!("{mild} :Mild sh:targetNode :a ."), "");
    assert_eq!(case.report(&threshold(Severity::Violation)).below_threshold.len(), 1);
    assert!(!case.conforms(&threshold(Severity::Warning)));
}

#[test]
fn paths_see_the_ontology_and_not_the_subclasses_of_the_shapes() {
    let shapes = ":B rdfs:subClassOf :C . :Member sh:class :C .
        :Below sh:path rdfs:subClassOf ; sh:minCount 1 .";
    let case = Case::new(shapes, ":x a :A . :A rdfs:subClassOf :B .");
    let own = Semantics { subclasses_in_shapes: true, ..Semantics::default() };
    let ontology = Semantics { ontology: vec![(iri("B"), iri("C"))], ..Semantics::default() };
    for (semantics, member, below) in
        [(<_>::default(), "F", "TF"), (own, "T", "TF"), (ontology, "T", "TT")]
    {
        assert_eq!(case.truths(&semantics, "Member", "x"), member);
        assert_eq!(case.truths(&semantics, "Below", "A B"), below);
    }
}

#[test]
fn only_the_predicates_that_shapes_can_see_are_relevant() {
    let relevant = |shapes: &str, semantics: Semantics| {
        let case = Case::new(shapes, "");
        let validator = Validator::new(&case.document, &semantics);
        ["p", "q"].map(|name| validator.relevance()(iri(name).as_ref()))
    };
    let liar = ":S sh:path :p ; sh:not :S .";
    for shapes in [":S sh:targetObjectsOf :p .", ":S a sh:NodeShape ; sh:disjoint :p .", liar] {
        assert_eq!(relevant(shapes, brave(WellFounded)), [true, false], "{shapes}");
    }
    let query = ":S a sh:NodeShape ; sh:sparql [ sh:select 'SELECT $this {}' ] .";
    for shapes in [":S a sh:NodeShape ; sh:closed true .", query] {
        assert_eq!(relevant(shapes, brave(WellFounded)), [true, true], "{shapes}");
    }
    assert_eq!(relevant(liar, brave(Stable)), [true, true]);
}

#[test]
fn a_blank_node_of_the_shapes_is_no_value_whatever_its_label() {
    let mut case = Case::new(":S sh:targetNode :a ; sh:path :p ; sh:hasValue [] .", "");
    let Component::HasValue(blank) = &case.document.shapes[0].constraints[0].component else {
        panic!("the shape has one constraint");
    };
    case.graph = [Triple::new(iri("a"), iri("p"), blank.clone())].into_iter().collect();
    assert!(!case.conforms(&Semantics::default()));
}

const LINK: &str = ":Link sh:targetSubjectsOf :next ; sh:class :C ;
    sh:property [ sh:path :next ; sh:node :Link ] .";

fn links(count: usize, last: usize) -> String {
    let next = |n: usize| if n + 1 == count { last } else { n + 1 };
    (0..count).map(|n| format!(":n{n} a :C ; :next :n{} .\n", next(n))).collect()
}

#[test]
fn a_long_chain_reports_every_node_and_its_root_cause() {
    let count = 10_000;
    let case = Case::new(LINK, &links(count, count));
    for recursion in EVERY_RECURSION {
        let report = case.report(&brave(recursion));
        assert_eq!(report.results.len(), count);
        for (place, result) in report.results.iter().enumerate() {
            let (root, distance) = report.root(result.causes[0]);
            assert_eq!(*report[root].node, iri(&format!("n{count}")).into());
            assert_eq!(distance, count - 1 - place);
        }
    }
}

#[test]
fn a_long_cycle_is_valid_where_it_may_support_itself() {
    let case = Case::new(LINK, &links(10_000, 0));
    assert_eq!(case.valid_under(brave), [Greatest, Supported, SupportedPartial]);
}

#[test]
fn shapes_nest_deeper_than_the_stack() {
    let depth = 20_000;
    let shapes: String = (0..depth).map(|n| format!(":s{n} sh:not :s{} .\n", n + 1)).collect();
    let case = Case::new(
        &format!("{shapes} :s0 sh:targetNode :a , :b . :s{depth} sh:class :C ."),
        ":a a :C .",
    );
    assert_eq!(case.results(&Semantics::default()), [":b :b"]);
}

#[test]
fn results_come_in_one_order_at_any_number_of_threads() {
    let data: String = (0..20_000).map(|n| format!(":n{n} :p {} .\n", n % 100)).collect();
    let case = Case::new(":S sh:targetSubjectsOf :p ; sh:path :p ; sh:minExclusive 0 .", &data);
    let expected: Vec<_> = (0..200).map(|n| format!(":n{} 0", n * 100)).collect();
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(pool.install(|| case.results(&Semantics::default())), expected);
    }
}

/// A supported model is a way to seat 15 pigeons in 14 holes.
#[test]
fn a_hard_search_for_a_model_ends_with_the_budget() {
    let shapes = ":Taken sh:node :Taken .
        :Pigeon sh:targetSubjectsOf :may ; sh:path :may ;
            sh:qualifiedValueShape :Taken ; sh:qualifiedMinCount 1 .
        :Hole sh:targetSubjectsOf :holds ; sh:path :holds ;
            sh:qualifiedValueShape :Taken ; sh:qualifiedMaxCount 1 .";
    let seat = |p: u32, h: u32| format!(":p{p} :may :s{p}-{h} . :h{h} :holds :s{p}-{h} .\n");
    let seats =
        |holes: u32| (0..15).flat_map(|p| (0..holes).map(move |h| seat(p, h))).collect::<String>();
    assert!(Case::new(shapes, &seats(15)).conforms(&brave(Supported)));
    let (case, budget) =
        (Case::new(shapes, &seats(14)), Budget::new(Some(Duration::from_millis(50)), None));
    let answer = Validator::new(&case.document, &brave(Supported)).conforms(&case.graph, &budget);
    assert_eq!(answer, Err(Undecided::Limit(Limit::Time)));
}
