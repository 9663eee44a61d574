//! The equations, and the automaton whose states they are.

use super::notation::{Notation, reachable};
use crate::automaton::Cycles;
use crate::logic::{Claim, RuleId, Trigger};
use crate::mu::{Body, StateId};

impl Notation<'_> {
    fn state_of(&self, rule: RuleId, claim: Claim) -> StateId {
        self.automaton.equations.state(rule, claim)
    }

    /// The states that the question reaches, and those of these claims about each named shape.
    fn states(&self, claims: &[Claim]) -> Vec<StateId> {
        let of_shapes = self.shapes.iter().flat_map(|shape| claims.iter().map(|&it| (shape.1, it)));
        let of_axioms = self.axioms().flat_map(|axiom| match axiom.trigger {
            Trigger::Claim(rule, claim) => [(rule, claim), (axiom.rule, axiom.claim)],
            Trigger::Step(_) => [(axiom.rule, axiom.claim); 2],
        });
        let obligations = self.obligations().into_iter();
        let of_goal = obligations.flat_map(|it| [(it.0, Claim::True), (it.1, Claim::NotTrue)]);
        let roots = of_shapes.chain(of_axioms).chain(of_goal);
        let roots = roots.map(|(rule, claim)| self.state_of(rule, claim));
        let mut states = reachable(roots, |state| self.automaton.body(state).operands());
        states.retain(|&state| !self.is_inline(self.automaton.equations[state].rule));
        states
    }

    /// A document alone is shown with all its shapes, since it may have no targets.
    fn automaton_states(&self) -> Vec<StateId> {
        self.states(if self.documents.len() == 1 { &[Claim::True] } else { &[] })
    }
}

/// Rows of a name, a priority and a body, in columns.
fn table(
    notation: &Notation,
    states: &[StateId],
    row: impl Fn(StateId) -> (u8, &'static str),
) -> Vec<String> {
    let width = states.iter().map(|&it| notation.state(it).chars().count()).max().unwrap_or(0);
    let lines = states.iter().map(|&state| {
        let (name, body) = (notation.state(state), notation.body(notation.automaton.body(state)));
        let (priority, sign) = row(state);
        format!("{priority}  {name:width$} {sign} {body}", width = width.min(40))
    });
    lines.collect()
}

pub(super) fn equations(notation: &Notation) -> Vec<String> {
    let mut lines =
        vec!["# priority and equation; a trace's highest recurring priority must be even".into()];
    let states = notation.states(&[Claim::True, Claim::False]);
    lines.extend(table(notation, &states, |state| {
        (notation.automaton.equations[state].priority, "=")
    }));
    lines
}

pub(super) fn automaton(notation: &Notation) -> Vec<String> {
    let automaton = notation.automaton;
    let claim = |rule, claim| notation.state(notation.state_of(rule, claim));
    let mut lines = vec!["# at every node".to_owned()];
    lines.extend(notation.theories().flat_map(|theory| notation.theory(theory, claim)));
    if notation.documents.len() > 1 {
        lines.push("\n# at some node, one of".into());
        lines.extend(notation.obligations().into_iter().map(|(selected, required)| {
            format!("{} ∧ {}", claim(selected, Claim::True), claim(required, Claim::NotTrue))
        }));
    }
    let states = notation.automaton_states();
    for (cycles, heading) in [
        (Cycles::None, "states on no cycle"),
        (Cycles::Even, "states on even cycles only: in no rejecting component"),
        (Cycles::Odd, "rejecting components with odd cycles only: a breakpoint set follows them"),
        (
            Cycles::Mixed,
            "rejecting components with cycles of both parities: a Safra tree follows them",
        ),
    ] {
        let of_this_kind = |&&state: &&StateId| automaton.cycles(state) == cycles;
        let states: Vec<_> = states.iter().filter(of_this_kind).copied().collect();
        if !states.is_empty() {
            lines.push(format!("\n# {heading}"));
            lines.extend(table(notation, &states, |state| (automaton.priority(state), "↦")));
        }
    }
    lines
}

/// Conjunctions are boxes and disjunctions are ovals. Odd priorities are shaded.
pub(super) fn dot(notation: &Notation) -> Vec<String> {
    let automaton = notation.automaton;
    let quoted =
        |text: String| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let mut lines = vec!["digraph automaton {".to_owned()];
    let states = notation.automaton_states().into_iter();
    for state in reachable(states, |state| automaton.body(state).operands()) {
        let (body, id, priority) =
            (automaton.body(state), state.index(), automaton.priority(state));
        let (shape, edge) = match body {
            Body::Test(..) => ("plaintext", String::new()),
            Body::And(_) => ("box", String::new()),
            Body::Or(_) => ("oval", String::new()),
            Body::AllBut(it) => ("box", notation.square(it.count, it.role)),
            Body::AtLeast(it) => ("oval", notation.diamond(it.count, it.role)),
        };
        let (name, edge) = (quoted(notation.state(state)), quoted(edge));
        let label = if body.operands().is_empty() { name } else { format!("{name}\\n{priority}") };
        let fill = if priority % 2 == 1 { ", style=filled" } else { "" };
        lines.push(format!("  q{id} [label=\"{label}\", shape={shape}{fill}];"));
        let transitions = body.operands().iter().map(|to| to.index());
        lines.extend(transitions.map(|to| format!("  q{id} -> q{to} [label=\"{edge}\"];")));
    }
    lines.push("}".into());
    lines
}
