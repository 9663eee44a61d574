//! The value of every rule at every node, by iterating the definition of each semantics.

use shapeproof::components::Components;
use shapeproof::logic::{
    Atom, AxiomSet, Claim, FixpointReading, NormalForm, OpaqueAtom, Operator, RuleId, Sort, Trigger,
};
use shapeproof::semantics::Truth;

use crate::structure::Structure;

/// The two sides of a three-valued model: what is true, and what is not false.
const TRUE: usize = 0;
const NOT_FALSE: usize = 1;

/// The order in which rules are evaluated, which is the same on every graph.
pub struct Schedule {
    components: Components,
    /// The cycles that stay inside a path.
    paths: Components,
}

impl Schedule {
    pub fn new(form: &NormalForm) -> Self {
        let rules = &form.rules;
        let uses = || {
            let each = rules.iter().enumerate();
            each.flat_map(|(from, rule)| rule.operands.iter().map(move |to| (from, to.index())))
        };
        let within_paths = uses().filter(|&(from, _)| rules[from].sort != Sort::Shape);
        Self {
            components: Components::new(rules.len(), uses()),
            paths: Components::new(rules.len(), within_paths),
        }
    }
}

pub struct Model<'a> {
    form: &'a NormalForm,
    structure: &'a Structure,
    /// By side, rule and node.
    holds: [Vec<Vec<bool>>; 2],
}

impl<'a> Model<'a> {
    /// `atom` gives the value at a node of each atom that does not count a rule.
    pub fn new(
        form: &'a NormalForm,
        schedule: &Schedule,
        reading: FixpointReading,
        structure: &'a Structure,
        atom: impl Fn(&Atom, usize) -> bool,
    ) -> Self {
        let given = form.rules.iter().map(|rule| {
            let value = |node| match rule.operator {
                Operator::Atom(id) => match &form.signature[id] {
                    Atom::Opaque(OpaqueAtom::AtLeast(..)) => false,
                    other => atom(other, node),
                },
                _ => false,
            };
            structure.places().map(value).collect()
        });
        let given: Vec<_> = given.collect();
        let mut model = Self { form, structure, holds: [given.clone(), given] };
        let Components { members, is_cyclic, .. } = &schedule.components;
        for (members, &is_cyclic) in members.iter().zip(is_cyclic) {
            if is_cyclic {
                model.alternate(members, &schedule.paths, reading);
            } else {
                [TRUE, NOT_FALSE].into_iter().for_each(|side| _ = model.update(members, side));
            }
        }
        model
    }

    /// The least fixed point of Γ∘Γ, where each side reads its negations from the other.
    fn alternate(&mut self, members: &[usize], paths: &Components, reading: FixpointReading) {
        let (shapes, mut others): (Vec<usize>, Vec<usize>) =
            members.iter().partition(|&&rule| self.form.rules[rule].sort == Sort::Shape);
        others.sort_by_key(|&rule| paths.of[rule]);
        let starts = match reading {
            FixpointReading::WellFounded => [false, false],
            FixpointReading::Greatest => [true, true],
            FixpointReading::KripkeKleene => [false, true],
        };
        self.fill(members, TRUE, false);
        loop {
            let before: Vec<_> = members.iter().map(|&it| self.holds[TRUE][it].clone()).collect();
            for side in [NOT_FALSE, TRUE] {
                self.fill(&shapes, side, starts[side]);
                loop {
                    for path in others.chunk_by(|&a, &b| paths.of[a] == paths.of[b]) {
                        self.fill(path, side, self.form.rules[path[0]].sort == Sort::Universal);
                        while self.update(path, side) {}
                    }
                    if !self.update(&shapes, side) {
                        break;
                    }
                }
            }
            if members.iter().map(|&it| &self.holds[TRUE][it]).eq(&before) {
                return;
            }
        }
    }

    /// Atoms that were given keep their values.
    fn fill(&mut self, rules: &[usize], side: usize, value: bool) {
        for &rule in rules {
            if !self.is_given(rule) {
                self.holds[side][rule].fill(value);
            }
        }
    }

    fn is_given(&self, rule: usize) -> bool {
        let Operator::Atom(id) = self.form.rules[rule].operator else { return false };
        !matches!(self.form.signature[id], Atom::Opaque(OpaqueAtom::AtLeast(..)))
    }

    /// Applies each rule once at each node, and says whether that changed a value.
    fn update(&mut self, rules: &[usize], side: usize) -> bool {
        let mut has_changed = false;
        for &rule in rules {
            for node in self.structure.places() {
                let value = self.body(rule, side, node);
                has_changed |= std::mem::replace(&mut self.holds[side][rule][node], value) != value;
            }
        }
        has_changed
    }

    fn body(&self, rule: usize, side: usize, node: usize) -> bool {
        let (signature, operands) = (&self.form.signature, &self.form.rules[rule].operands);
        let here = |operand: &RuleId| self.holds[side][operand.index()][node];
        let there = |other: &usize| self.holds[side][operands[0].index()][*other];
        let neighbours = |role| self.structure.neighbours(node, &signature[role]);
        match self.form.rules[rule].operator {
            Operator::Not => !self.holds[1 - side][operands[0].index()][node],
            Operator::And => operands.iter().all(here),
            Operator::Or => operands.iter().any(here),
            Operator::AtLeast(count, role) => {
                neighbours(role).filter(there).count() as u64 >= count
            }
            Operator::All(role) => neighbours(role).all(|other| there(&other)),
            Operator::Atom(id) => match &signature[id] {
                Atom::Opaque(OpaqueAtom::AtLeast(count, route)) => {
                    self.structure.values(node, route).into_iter().filter(there).count() as u64
                        >= *count
                }
                _ => self.holds[side][rule][node],
            },
        }
    }

    pub fn truth(&self, rule: RuleId, node: usize) -> Truth {
        match [TRUE, NOT_FALSE].map(|side| self.holds[side][rule.index()][node]) {
            [true, _] => Truth::True,
            [false, true] => Truth::Undefined,
            [false, false] => Truth::False,
        }
    }

    fn grants(&self, rule: RuleId, claim: Claim, node: usize) -> bool {
        let truth = self.truth(rule, node);
        match claim {
            Claim::True => truth == Truth::True,
            Claim::False => truth == Truth::False,
            Claim::NotTrue => truth != Truth::True,
            Claim::NotFalse => truth != Truth::False,
        }
    }

    /// A statement of the theory that does not hold, in words.
    pub fn breach(&self, theory: &AxiomSet) -> Option<String> {
        let structure = self.structure;
        let broken = theory.axioms.iter().find_map(|axiom| {
            let is_triggered = |&node: &usize| match axiom.trigger {
                Trigger::Claim(rule, claim) => self.grants(rule, claim, node),
                Trigger::Step(step) => !structure.along(node, step).is_empty(),
            };
            let mut triggered = structure.places().filter(is_triggered);
            let node = triggered.find(|&node| !self.grants(axiom.rule, axiom.claim, node))?;
            let origin = self.form.origins[axiom.rule.index()];
            Some(format!("{axiom:?} from {origin:?}, at {}", structure.nodes[node]))
        });
        let is_empty =
            |rule: &&RuleId| !structure.places().any(|node| self.grants(**rule, Claim::True, node));
        let empty = || theory.inhabited.iter().find(is_empty);
        broken.or_else(|| empty().map(|rule| format!("no node meets {rule:?}")))
    }
}
