//! How rules, atoms, roles and states are written, in the user's prefixes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::Automaton;
use crate::logic::{
    Atom, AtomId, Claim, NormalForm, OpaqueAtom, Operator, RoleId, Route, RuleId, Step,
};
use crate::mu::{Body, StateId};
use crate::rdf::Prefixes;
use crate::shapes::{Component, Document};
use crate::terms::Filter;

pub(super) struct Notation<'n> {
    pub documents: &'n [&'n Document],
    pub automaton: &'n Automaton,
    pub normal_form: &'n NormalForm,
    pub prefixes: Prefixes,
    /// Each shape that has an IRI, with its rule. Where the second document means something else
    /// by a name, it has a prime.
    pub shapes: Vec<(String, RuleId)>,
    names: FxHashMap<RuleId, String>,
}

impl<'n> Notation<'n> {
    pub fn new(documents: &'n [&'n Document], automaton: &'n Automaton) -> Self {
        let normal_form = &automaton.normal_form;
        let mut prefixes = Prefixes::default();
        documents.iter().for_each(|document| prefixes.merge(&document.prefixes));
        let (mut shapes, mut meanings) = (Vec::new(), FxHashMap::default());
        for (document, lowered) in documents.iter().zip(&normal_form.documents) {
            let all = document.shapes.iter().zip(&lowered.shapes);
            for (shape, lowered) in all.filter(|(shape, _)| shape.node.is_named_node()) {
                let name = prefixes.term(&shape.node);
                match meanings.insert(name.clone(), lowered.rule) {
                    None => shapes.push((name, lowered.rule)),
                    Some(other) if other != lowered.rule => shapes.push((name + "′", lowered.rule)),
                    Some(_) => {}
                }
            }
        }
        let names = shapes.iter().rev().map(|(name, rule)| (*rule, name.clone())).collect();
        Self { documents, automaton, normal_form, prefixes, shapes, names }
    }

    /// Whether the rule is written out wherever it is used.
    pub fn is_inline(&self, id: RuleId) -> bool {
        let rule = &self.normal_form[id];
        rule.operands.is_empty() && rule.operator != Operator::Not
    }

    pub fn rule(&self, id: RuleId) -> String {
        match self.normal_form[id].operator {
            Operator::Atom(atom) if self.is_inline(id) => self.atom(atom),
            operator if self.is_inline(id) => junction(operator == Operator::And, Vec::new()),
            _ => self.names.get(&id).cloned().unwrap_or_else(|| format!("s{}", id.index())),
        }
    }

    pub fn claim(&self, rule: RuleId, claim: Claim) -> String {
        let word = match claim {
            Claim::True => "true",
            Claim::False => "false",
            Claim::NotTrue => "not-true",
            Claim::NotFalse => "not-false",
        };
        format!("{word}({})", self.rule(rule))
    }

    pub fn state(&self, state: StateId) -> String {
        let equation = &self.automaton.equations[state];
        if self.is_inline(equation.rule) {
            self.body(&equation.body)
        } else {
            self.claim(equation.rule, equation.claim)
        }
    }

    pub fn body(&self, body: &Body) -> String {
        let mut operands: Vec<_> = body.operands().iter().map(|&it| self.state(it)).collect();
        match body {
            Body::Test(atom, value) => self.test(*atom, *value),
            Body::And(_) | Body::Or(_) => junction(matches!(body, Body::And(_)), operands),
            Body::AtLeast(it) => self.diamond(it.count, it.role) + &operands.remove(0),
            Body::AllBut(it) => self.square(it.count, it.role) + &operands.remove(0),
        }
    }

    pub fn diamond(&self, count: u64, role: RoleId) -> String {
        let grade = if count == 1 { String::new() } else { format!("≥{count} ") };
        format!("⟨{grade}{}⟩", self.role(role))
    }

    pub fn square(&self, exceptions: u64, role: RoleId) -> String {
        let grade = if exceptions == 0 { String::new() } else { format!("all but {exceptions} ") };
        format!("[{grade}{}]", self.role(role))
    }

    pub fn test(&self, atom: AtomId, value: bool) -> String {
        format!("{}{}", if value { "" } else { "¬" }, self.atom(atom))
    }

    pub fn atom(&self, id: AtomId) -> String {
        let pair =
            |route, word, step| format!("opaque({} {word} {})", self.route(route), self.step(step));
        match &self.normal_form.signature[id] {
            Atom::Class(class) => self.prefixes.term(class),
            Atom::Filter(Filter::In(terms)) => {
                let terms: Vec<_> = terms.iter().map(|term| self.prefixes.term(term)).collect();
                format!("{{{}}}", terms.join(", "))
            }
            Atom::Filter(Filter::Language(tag)) => format!("@{tag}"),
            Atom::Filter(filter) => {
                format!("({})", Component::Filter(filter.clone()).display(self.documents[0]))
            }
            Atom::Loop(step) => format!("loop({})", self.step(*step)),
            Atom::Opaque(OpaqueAtom::Constraint(_)) => format!("opaque(constraint {})", id.index()),
            Atom::Opaque(OpaqueAtom::Target(_)) => format!("opaque(target {})", id.index()),
            Atom::Opaque(OpaqueAtom::AtLeast(n, route)) => {
                format!("opaque(≥{n} {})", self.route(route))
            }
            Atom::Opaque(OpaqueAtom::Equals(route, step)) => pair(route, "equals", *step),
            Atom::Opaque(OpaqueAtom::Disjoint(route, step)) => pair(route, "disjoint", *step),
            Atom::Opaque(OpaqueAtom::LessThan(route, step)) => pair(route, "<", *step),
            Atom::Opaque(OpaqueAtom::LessThanOrEquals(route, step)) => pair(route, "≤", *step),
            Atom::Opaque(OpaqueAtom::UniqueLang(route)) => {
                format!("opaque(uniqueLang {})", self.route(route))
            }
        }
    }

    pub fn step(&self, step: Step) -> String {
        let predicate = self.prefixes.term(self.normal_form.signature.predicate(step));
        format!("{}{predicate}", if step.is_inverse() { "^" } else { "" })
    }

    pub fn role(&self, id: RoleId) -> String {
        let role = &self.normal_form.signature[id];
        let mut text = self.steps(&role.any);
        text.extend(role.all.iter().map(|&step| format!(" ∩ {}", self.step(step))));
        text.extend(role.none.iter().map(|&step| format!(" ∖ {}", self.step(step))));
        text
    }

    fn steps(&self, steps: &[Step]) -> String {
        steps.iter().map(|&step| self.step(step)).collect::<Vec<_>>().join("|")
    }

    fn route(&self, route: &Route) -> String {
        match route {
            Route::Edge(steps) if steps.len() == 1 => self.steps(steps),
            Route::Edge(steps) => format!("({})", self.steps(steps)),
            Route::Sequence(first, rest) => format!("{}/{}", self.route(first), self.route(rest)),
            Route::Alternative(parts) => {
                format!("({})", parts.iter().map(|it| self.route(it)).collect::<Vec<_>>().join("|"))
            }
            Route::Stay => "self".into(),
            Route::OneOrMore(inner) => format!("({})+", self.route(inner)),
        }
    }
}

pub(super) fn junction(is_conjunction: bool, parts: Vec<String>) -> String {
    match (is_conjunction, parts.is_empty()) {
        (true, true) => "⊤".into(),
        (false, true) => "⊥".into(),
        (true, false) => parts.join(" ∧ "),
        (false, false) => parts.join(" ∨ "),
    }
}

/// What the roots lead to, each before what it leads to first.
pub(super) fn reachable<'r, T: Copy + Eq + std::hash::Hash + 'r>(
    roots: impl DoubleEndedIterator<Item = T>,
    next: impl Fn(T) -> &'r [T],
) -> Vec<T> {
    let (mut pending, mut seen): (Vec<T>, _) = (roots.rev().collect(), FxHashSet::default());
    let mut found = Vec::new();
    while let Some(item) = pending.pop() {
        if seen.insert(item) {
            found.push(item);
            pending.extend(next(item).iter().rev());
        }
    }
    found
}
