//! Makes rules, folding constants as it goes.

mod paths;
mod routes;

use indexmap::IndexMap;
use oxrdf::Term;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(super) use self::paths::Quantifier;
pub(super) use self::routes::RouteId;

use self::routes::RouteBook;
use crate::logic::{
    Atom, OpaqueAtom, Operator, Origin, Role, RuleBody, RuleId, Signature, Sort, Step,
};
use crate::terms::Filter;

pub(super) struct RuleBuilder {
    pub signature: Signature,
    pub rules: Vec<RuleBody>,
    pub origins: Vec<Option<Origin>>,
    /// What the next rules are made for.
    pub origin: Option<Origin>,
    /// The rule `{c}` of each term.
    pub names: IndexMap<Term, RuleId, FxBuildHasher>,
    /// The opaque atoms, in the order in which they were made.
    pub opaque: IndexMap<RuleId, OpaqueAtom, FxBuildHasher>,
    pub routes: RouteBook,
    pub has_cycles: bool,
    /// The sort of the next rules.
    sort: Sort,
    sharing: bool,
    made: FxHashMap<RuleBody, RuleId>,
}

impl RuleBuilder {
    pub fn new(signature: Signature, sharing: bool) -> Self {
        let constant = |operator| RuleBody { operator, operands: Vec::new(), sort: Sort::Shape };
        Self {
            signature,
            rules: vec![constant(Operator::And), constant(Operator::Or)],
            origins: vec![None, None],
            origin: None,
            names: IndexMap::default(),
            opaque: IndexMap::default(),
            routes: RouteBook::default(),
            has_cycles: false,
            sort: Sort::Shape,
            sharing,
            made: FxHashMap::default(),
        }
    }

    /// A name for a recursive rule, to be given its body by [`Self::define`].
    pub fn declare(&mut self) -> RuleId {
        self.has_cycles = true;
        self.push(RuleBody { operator: Operator::And, operands: Vec::new(), sort: self.sort })
    }

    pub fn define(&mut self, name: RuleId, body: RuleId) {
        self.rules[name.index()].operands = vec![body];
    }

    pub fn atom(&mut self, atom: Atom, mentions: Vec<RuleId>) -> RuleId {
        let operator = Operator::Atom(self.signature.add_atom(atom));
        self.intern(RuleBody { operator, operands: mentions, sort: Sort::Shape })
    }

    pub fn opaque(&mut self, meaning: OpaqueAtom, mentions: Vec<RuleId>) -> RuleId {
        let atom = self.atom(Atom::Opaque(meaning.clone()), mentions);
        self.opaque.insert(atom, meaning);
        atom
    }

    pub fn filter(&mut self, filter: Filter) -> RuleId {
        self.atom(Atom::Filter(filter), Vec::new())
    }

    pub fn name(&mut self, term: &Term) -> RuleId {
        let rule = self.atom(Atom::name(term), Vec::new());
        self.names.insert(term.clone(), rule);
        rule
    }

    pub fn has(&mut self, step: Step) -> RuleId {
        self.count(1, Role::any_of(&[step]), RuleId::TOP)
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

    pub fn implication(&mut self, given: RuleId, follows: RuleId) -> RuleId {
        let otherwise = self.not(given);
        self.or(vec![otherwise, follows])
    }

    pub fn count(&mut self, count: u64, role: Role, operand: RuleId) -> RuleId {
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
                let some = self.count(1, role, RuleId::TOP);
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
        let rule = RuleBody { operator, operands, sort: self.sort };
        if self.sharing { self.intern(rule) } else { self.push(rule) }
    }

    fn intern(&mut self, rule: RuleBody) -> RuleId {
        if let Some(&id) = self.made.get(&rule) {
            return id;
        }
        let id = self.push(rule.clone());
        self.made.insert(rule, id);
        id
    }

    fn push(&mut self, rule: RuleBody) -> RuleId {
        self.rules.push(rule);
        self.origins.push(self.origin);
        RuleId(self.rules.len() as u32 - 1)
    }
}
