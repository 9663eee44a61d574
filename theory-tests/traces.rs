//! A shape cannot justify itself by any way round: through a child and back, through named nodes,
//! or down forever. Random documents seldom depend on just one of these, so each has a case here.

use shapeproof::logic::{Claim, Condition, Question};
use shapeproof::prover::{Answer, Prover, Settings, Shortcuts};
use shapeproof::semantics::{Recursion, Semantics};

use crate::random::document;

/// Asserts that `:s` is never true in the well-founded model, even on an infinite graph, and that
/// under the greatest reading it can be.
fn assert_unfounded(shapes: &str) {
    let document = document(shapes);
    let is_true = Condition::Claim(0, document.find_shape(":s").unwrap(), Claim::True);
    let question = Question { nodes: vec![vec![is_true]], ..Question::default() };
    for shortcuts in [Shortcuts::ALL, Shortcuts::NONE] {
        let answer = |recursion| {
            let semantics = Semantics { recursion, ..Semantics::default() };
            let settings = Settings { semantics, shortcuts, infinite: true, ..Settings::default() };
            Prover::new(&[&document], &settings).session().ask(&question)
        };
        let (least, greatest) = (answer(Recursion::WellFounded), answer(Recursion::Greatest));
        assert!(matches!(least, Answer::Impossible), "{least:?}");
        assert!(matches!(greatest, Answer::Found(_)), "{greatest:?}");
    }
}

#[test]
fn a_trace_that_goes_down_and_comes_back_is_a_cycle() {
    assert_unfounded(
        ":s sh:path :p ; sh:minCount 1 ; sh:property [ sh:path [ sh:inversePath :p ] ; sh:node :s ] .",
    );
}

#[test]
fn a_trace_that_returns_to_a_named_node_is_a_cycle() {
    assert_unfounded(
        ":s sh:hasValue :a ; sh:property [ sh:path :p ; sh:minCount 1 ; sh:node :t ] .
         :t sh:not [ sh:hasValue :a ] ; sh:property [ sh:path :q ; sh:minCount 1 ; sh:node :s ] .",
    );
}

#[test]
fn a_trace_that_a_named_node_sends_to_all_who_point_at_it_is_a_cycle() {
    assert_unfounded(
        ":s sh:property [ sh:path :p ; sh:hasValue :a ; sh:node :t ] .
         :t sh:path [ sh:inversePath :p ] ; sh:node :s .",
    );
}

#[test]
fn a_trace_that_descends_forever_through_a_repeated_path_is_bad() {
    assert_unfounded(
        ":s sh:property [ sh:path ( [ sh:zeroOrMorePath :p ] :q ) ; sh:minCount 1 ; sh:node :s ] .",
    );
}
