//! tr⁺, tr⁻ and their duals as a system of equations.

use crate::logic::{
    AtomId, Claim, FixpointReading, Operator, RoleId, RuleBody, RuleId, Sort, Strata,
};

/// The variable of an equation, and so a state of the automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StateId(u32);

impl StateId {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One claim about one rule.
#[derive(Clone, Debug)]
pub struct Equation {
    pub rule: RuleId,
    pub claim: Claim,
    pub body: Body,
    /// The highest priority that a trace meets infinitely often must be even.
    pub priority: u8,
}

/// The right side of an equation. Negation stands only on atoms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// The atom has this value.
    Test(AtomId, bool),
    And(Vec<StateId>),
    Or(Vec<StateId>),
    /// At least `count` neighbours meet the operand. `⟨r⟩` is the case of one.
    AtLeast(Modal),
    /// All but at most `count` neighbours meet the operand. `[r]` is the case of none.
    AllBut(Modal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modal {
    pub count: u64,
    pub role: RoleId,
    pub operand: StateId,
}

impl Body {
    pub fn operands(&self) -> &[StateId] {
        match self {
            Self::Test(..) => &[],
            Self::And(operands) | Self::Or(operands) => operands,
            Self::AtLeast(modal) | Self::AllBut(modal) => std::slice::from_ref(&modal.operand),
        }
    }

    pub fn modal(&self) -> Option<Modal> {
        match self {
            Self::AtLeast(modal) | Self::AllBut(modal) => Some(*modal),
            _ => None,
        }
    }
}

/// The equations of all claims about all rules, each after those it uses unless they use it too.
#[derive(Clone)]
pub struct Equations {
    equations: Vec<Equation>,
    /// How many of them translate rules. The others are auxiliary, and each is next to its dual.
    translated: u32,
    /// By rule and claim. Claims that always agree have one state.
    states: Vec<[StateId; 4]>,
}

impl Equations {
    pub fn new(rules: &[RuleBody], reading: FixpointReading) -> Self {
        let strata = Strata::new(rules, reading);
        let mut states = vec![[StateId::TRUE; 4]; rules.len()];
        let mut claims: Vec<(RuleId, Claim)> = Vec::new();
        let others = strata.bottom_up().filter(|&rule| rule != RuleId::TOP);
        for id in [RuleId::TOP].into_iter().chain(others) {
            let rule = &rules[id.index()];
            let negated = match rule.operator {
                Operator::Not if !strata.is_recursive(id) => Some(rule.operands[0]),
                _ => (id == RuleId::BOTTOM).then_some(RuleId::TOP),
            };
            for claim in Claim::ALL {
                let is_dual = matches!(claim, Claim::NotTrue | Claim::NotFalse);
                states[id.index()][claim as usize] = match negated {
                    Some(operand) => states[operand.index()][claim.under_negation() as usize],
                    None if is_dual && strata.is_total(id) => {
                        states[id.index()][claim.dual().under_negation() as usize]
                    }
                    None => {
                        claims.push((id, claim));
                        StateId(claims.len() as u32 - 1)
                    }
                };
            }
        }
        let equations = claims.into_iter().map(|(id, claim)| {
            let rule = &rules[id.index()];
            let body = translate(rule, claim, |rule, claim| states[rule.index()][claim as usize]);
            Equation { rule: id, claim, body, priority: priority(rule.sort, claim, reading) }
        });
        Self { translated: equations.len() as u32, equations: equations.collect(), states }
    }

    /// A state that no rule has, to be given its body by [`Self::define`]. It is a greatest fixed
    /// point, and goes by the rule and claim of the state that it is made for.
    pub fn declare(&mut self, made_for: StateId) -> StateId {
        let blank = |priority| Equation { body: Body::And(Vec::new()), priority, ..self[made_for] };
        self.equations.extend([0, 1].map(blank));
        StateId(self.equations.len() as u32 - 2)
    }

    pub fn define(&mut self, state: StateId, body: Body) {
        let all = |operands: &[StateId]| operands.iter().map(|&it| self.dual(it)).collect();
        let modal = |it: Modal, count| Modal { count, operand: self.dual(it.operand), ..it };
        let negated = match body {
            Body::Test(atom, value) => Body::Test(atom, !value),
            Body::And(ref operands) => Body::Or(all(operands)),
            Body::Or(ref operands) => Body::And(all(operands)),
            Body::AtLeast(it) => Body::AllBut(modal(it, it.count - 1)),
            Body::AllBut(it) => Body::AtLeast(modal(it, it.count + 1)),
        };
        for (state, body) in [(self.dual(state), negated), (state, body)] {
            self.equations[state.index()].body = body;
        }
    }

    pub fn is_auxiliary(&self, state: StateId) -> bool {
        state.0 >= self.translated
    }

    pub fn state(&self, rule: RuleId, claim: Claim) -> StateId {
        self.states[rule.index()][claim as usize]
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.equations.len() as u32).map(StateId)
    }

    /// The state that holds exactly where this one does not.
    pub fn dual(&self, state: StateId) -> StateId {
        if self.is_auxiliary(state) {
            return StateId(self.translated + ((state.0 - self.translated) ^ 1));
        }
        self.state(self[state].rule, self[state].claim.dual())
    }

    /// The states that never hold together with this one, by what they say of the same rule.
    pub fn contraries(&self, state: StateId) -> [StateId; 2] {
        if self.is_auxiliary(state) {
            return [self.dual(state); 2];
        }
        let Equation { rule, claim, .. } = self[state];
        let opposite = match claim {
            Claim::True | Claim::False => claim.under_negation(),
            Claim::NotTrue | Claim::NotFalse => claim.dual(),
        };
        [claim.dual(), opposite].map(|claim| self.state(rule, claim))
    }
}

impl std::ops::Index<StateId> for Equations {
    type Output = Equation;

    fn index(&self, state: StateId) -> &Equation {
        &self.equations[state.index()]
    }
}

/// One step of tr⁺ for an affirmative claim, and of tr⁻ for the others.
fn translate(rule: &RuleBody, claim: Claim, state: impl Fn(RuleId, Claim) -> StateId) -> Body {
    let operands = || rule.operands.iter().map(|&operand| state(operand, claim)).collect();
    let modal = |count, role| Modal { count, role, operand: state(rule.operands[0], claim) };
    match (rule.operator, claim.is_affirmative()) {
        (Operator::Atom(atom), value) => Body::Test(atom, value),
        (Operator::Not, _) => Body::And(vec![state(rule.operands[0], claim.under_negation())]),
        (Operator::And, true) | (Operator::Or, false) => Body::And(operands()),
        (Operator::Or, true) | (Operator::And, false) => Body::Or(operands()),
        (Operator::AtLeast(count, role), true) => Body::AtLeast(modal(count, role)),
        (Operator::AtLeast(count, role), false) => Body::AllBut(modal(count - 1, role)),
        (Operator::All(role), true) => Body::AllBut(modal(0, role)),
        (Operator::All(role), false) => Body::AtLeast(modal(1, role)),
    }
}

/// A dual has the priority of its claim plus one. Paths stay below every shape.
fn priority(sort: Sort, claim: Claim, reading: FixpointReading) -> u8 {
    if matches!(claim, Claim::NotTrue | Claim::NotFalse) {
        let of_dual = priority(sort, claim.dual(), reading);
        return of_dual + 1;
    }
    let is_true = claim == Claim::True;
    match (sort, reading) {
        (Sort::Existential, _) => u8::from(is_true),
        (Sort::Universal, _) => u8::from(!is_true),
        (Sort::Shape, FixpointReading::WellFounded) => 2 + u8::from(is_true),
        (Sort::Shape, FixpointReading::Greatest) => 2 + u8::from(!is_true),
        (Sort::Shape, FixpointReading::KripkeKleene) => 3,
    }
}
