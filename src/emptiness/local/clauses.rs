//! The clauses that say what each fact means.

use super::Local;
use crate::automaton::{Automaton, Fact, Place, Spot};
use crate::emptiness::Problem;
use crate::emptiness::frame::{Frame, counts_towards};
use crate::emptiness::lemmas::Lemmas;
use crate::logic::Atom;
use crate::mu::{Body, StateId};

impl Local {
    pub(super) fn define_new_facts(&mut self, problem: &Problem, lemmas: &Lemmas) {
        while let Some((&fact, _)) = self.lits.get_index(self.defined) {
            self.defined += 1;
            match fact {
                Fact::Holds(place, state) if let Some(value) = constant(problem, place, state) => {
                    if !value {
                        self.forbid(&[(fact, true)]);
                    }
                    continue;
                }
                // A state at a named node gets its clauses here too. Otherwise this node could
                // assume a contradiction there, and it would take a new guess to refute that.
                Fact::Holds(place, state) if place != Place::Parent => {
                    self.define_state(problem, place, state);
                    for other in lemmas.clashes_of(state).iter().map(|&it| Fact::Holds(place, it)) {
                        if self.lits.contains_key(&other) {
                            self.forbid(&[(fact, true), (other, true)]);
                        }
                    }
                }
                Fact::Edge(from, step, to) => {
                    for (end, step) in [(from, step), (to, step.inverse())] {
                        if end != Place::Parent {
                            self.holds_all(fact, end, problem.axioms.of_step(step));
                        }
                    }
                }
                Fact::Takes(place, _, operand) => self.holds_all(fact, place, &[operand]),
                Fact::Sends(from, modal, to) => self.define_sending(problem, (from, modal), to),
                Fact::Tally { place, modal, among, count } => {
                    self.define_tally(problem, (place, modal), among, count);
                }
                Fact::Stands(entry, place) if let Frame::Guess { goal } = &self.frame => {
                    self.holds_all(fact, place, &goal[entry as usize].clone());
                }
                _ => {}
            }
            if self.frame.is_given(fact) {
                self.given.push(fact);
            }
        }
    }

    fn define_state(&mut self, problem: &Problem, place: Place, state: StateId) {
        let automaton = &problem.automaton;
        let (fact, is_owned) = (Fact::Holds(place, state), self.frame.owns(place));
        for contrary in automaton.equations.contraries(state).map(|it| Fact::Holds(place, it)) {
            if !is_owned || self.lits.contains_key(&contrary) {
                self.forbid(&[(fact, true), (contrary, true)]);
            }
        }
        self.exclude_clashing_counts(problem, place, state);
        if problem.excluded.contains(&state) {
            self.forbid(&[(fact, true)]);
        }
        match automaton.body(state) {
            Body::And(operands) => self.holds_all(fact, place, operands),
            Body::Or(operands) => {
                let options = operands.iter().map(|&operand| {
                    if is_owned && automaton.is_traced(state, operand) {
                        Fact::Takes(place, state, operand)
                    } else {
                        Fact::Holds(place, operand)
                    }
                });
                self.implies_one_of(fact, options.clone());
                let is_costly = |&operand: &StateId| needs_children(automaton, operand);
                if !operands.iter().all(is_costly) {
                    let costly = options.zip(operands).filter(|it| is_costly(it.1));
                    self.costly.extend(costly.map(|it| self.lits[&it.0]));
                }
            }
            Body::AtLeast(_) if let Some(step) = automaton.role(state).single() => {
                self.holds_all(fact, place, problem.axioms.of_step(step));
            }
            _ if is_owned && let Some((&Atom::Loop(step), value)) = automaton.test(state) => {
                self.forbid(&[(fact, true), (Fact::edge(place, step, place), !value)]);
            }
            _ => {}
        }
    }

    /// The children would show such a clash too, but only one solution at a time.
    fn exclude_clashing_counts(&mut self, problem: &Problem, place: Place, state: StateId) {
        let (is_upper, modal) = match *problem.automaton.body(state) {
            Body::AtLeast(modal) => (false, modal),
            Body::AllBut(modal) if modal.operand == StateId::FALSE => (true, modal),
            _ => return,
        };
        let known = self.counts.entry((place, modal.role)).or_default();
        known[usize::from(is_upper)].push(state);
        for other in known[usize::from(!is_upper)].clone() {
            let count = problem.automaton.modal(other).count;
            let (least, most) = if is_upper { (count, modal.count) } else { (modal.count, count) };
            if least > most {
                self.forbid(&[state, other].map(|it| (Fact::Holds(place, it), true)));
            }
        }
    }

    fn define_sending(&mut self, problem: &Problem, (from, modal): Spot, to: Place) {
        let fact = Fact::Sends(from, modal, to);
        self.holds_all(fact, to, &[problem.automaton.modal(modal).operand]);
        if self.frame.owns(from) && matches!(problem.automaton.body(modal), Body::AtLeast(_)) {
            let role = problem.automaton.role(modal);
            self.implies_one_of(fact, role.any.iter().map(|&step| Fact::edge(from, step, to)));
            for (steps, wrong) in [(&role.all, false), (&role.none, true)] {
                for &step in steps {
                    self.forbid(&[(fact, true), (Fact::edge(from, step, to), wrong)]);
                }
            }
        }
    }

    /// A sequential counter. Builder wants many witnesses and few exceptions, so each needs only
    /// one direction of the definition.
    fn define_tally(&mut self, problem: &Problem, spot: Spot, among: u16, count: u16) {
        let (place, modal) = spot;
        let tally = |among, count| Fact::Tally { place, modal, among, count };
        let fact = tally(among, count);
        if count == 0 || count > among {
            return self.forbid(&[(fact, count != 0)]);
        }
        let last = self.frame.neighbours(problem, modal)[usize::from(among) - 1];
        let last = counts_towards(problem, spot, last);
        let (already, almost) = (tally(among - 1, count), tally(among - 1, count - 1));
        if matches!(last, Fact::Sends(..)) {
            self.implies_one_of(fact, [already, last]);
            self.implies_one_of(fact, [already, almost]);
        } else {
            self.implies_one_of(already, [fact]);
            self.forbid(&[(almost, true), (last, true), (fact, false)]);
        }
    }
}

/// Whether that shows at a glance.
fn needs_children(automaton: &Automaton, state: StateId) -> bool {
    let is_lower_bound = |&state: &StateId| matches!(automaton.body(state), Body::AtLeast(_));
    match automaton.body(state) {
        Body::And(operands) => operands.iter().any(is_lower_bound),
        _ => is_lower_bound(&state),
    }
}

/// Whether a state holds, where that needs no choice.
fn constant(problem: &Problem, place: Place, state: StateId) -> Option<bool> {
    if state == StateId::TRUE || state == StateId::FALSE {
        return Some(state == StateId::TRUE);
    }
    let Place::Named(name) = place else { return None };
    let (filter, value) = problem.automaton.filter(state)?;
    Some(filter.try_accepts(problem.names.get(usize::from(name))?.as_ref()).ok()? == value)
}
