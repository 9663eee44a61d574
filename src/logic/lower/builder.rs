//! Makes rules, folding constants as it goes.

use rustc_hash::FxHashMap;

use crate::logic::{Atom, Operator, Origin, Role, Rule, RuleId, Signature, Sort};

pub(super) struct RuleBuilder {
    pub signature: Signature,
    pub rules: Vec<Rule>,
    pub origins: Vec<Option<Origin>>,
    /// What the next rules are made for.
    pub origin: Option<Origin>,
    /// The sort of the next rules.
    pub sort: Sort,
    sharing: bool,
    made: FxHashMap<Rule, RuleId>,
}

impl RuleBuilder {
    pub fn new(sharing: bool) -> Self {
        let constant = |operator| Rule { operator, operands: Vec::new(), sort: Sort::Shape };
        Self {
            signature: Signature::default(),
            rules: vec![constant(Operator::And), constant(Operator::Or)],
            origins: vec![None, None],
            origin: None,
            sort: Sort::Shape,
            sharing,
            made: FxHashMap::default(),
        }
    }

    /// A name for a recursive rule, to be given its body by [`Self::define`].
    pub fn declare(&mut self) -> RuleId {
        self.push(Rule { operator: Operator::And, operands: Vec::new(), sort: self.sort })
    }

    pub fn define(&mut self, name: RuleId, body: RuleId) {
        self.rules[name.index()].operands = vec![body];
    }

    pub fn atom(&mut self, atom: Atom, mentions: Vec<RuleId>) -> RuleId {
        let operator = Operator::Atom(self.signature.add_atom(atom));
        self.intern(Rule { operator, operands: mentions, sort: Sort::Shape })
    }

    pub fn not(&mut self, operand: RuleId) -> RuleId {
        match operand {
            RuleId::TOP => RuleId::BOTTOM,
            RuleId::BOTTOM => RuleId::TOP,
            _ => self.make(Operator::Not, vec![operand]),
        }
    }

    pub fn and(&mut self, operands: Vec<RuleId>) -> RuleId {
        self.junction(Operator::And, operands, RuleId::TOP, RuleId::BOTTOM)
    }

    pub fn or(&mut self, operands: Vec<RuleId>) -> RuleId {
        self.junction(Operator::Or, operands, RuleId::BOTTOM, RuleId::TOP)
    }

    pub fn at_least(&mut self, count: u64, role: Role, operand: RuleId) -> RuleId {
        match (count, operand) {
            (0, _) => RuleId::TOP,
            (_, RuleId::BOTTOM) => RuleId::BOTTOM,
            _ => {
                let role = self.signature.add_role(role);
                self.make(Operator::AtLeast(count, role), vec![operand])
            }
        }
    }

    pub fn all(&mut self, role: Role, operand: RuleId) -> RuleId {
        match operand {
            RuleId::TOP => RuleId::TOP,
            RuleId::BOTTOM => {
                let some = self.at_least(1, role, RuleId::TOP);
                self.not(some)
            }
            _ => {
                let role = self.signature.add_role(role);
                self.make(Operator::All(role), vec![operand])
            }
        }
    }

    fn junction(
        &mut self,
        operator: Operator,
        mut operands: Vec<RuleId>,
        neutral: RuleId,
        absorbing: RuleId,
    ) -> RuleId {
        operands.retain(|&operand| operand != neutral);
        operands.sort();
        operands.dedup();
        match operands[..] {
            [] => neutral,
            [first, ..] if first == absorbing => absorbing,
            [only] => only,
            _ => self.make(operator, operands),
        }
    }

    fn make(&mut self, operator: Operator, operands: Vec<RuleId>) -> RuleId {
        let rule = Rule { operator, operands, sort: self.sort };
        if self.sharing { self.intern(rule) } else { self.push(rule) }
    }

    fn intern(&mut self, rule: Rule) -> RuleId {
        if let Some(&id) = self.made.get(&rule) {
            return id;
        }
        let id = self.push(rule.clone());
        self.made.insert(rule, id);
        id
    }

    fn push(&mut self, rule: Rule) -> RuleId {
        self.rules.push(rule);
        self.origins.push(self.origin);
        RuleId(self.rules.len() as u32 - 1)
    }
}
