//! Whether a graph can be made a countermodel of a first-order problem.
//!
//! The triples and the relations of terms have their real meaning. A SAT solver chooses the others.

use std::cmp::Ordering;
use std::collections::HashMap;

use indexmap::IndexSet;
use oxrdf::{Term, Triple};
use shapeproof::analysis::translate::tptp::{FoFormula, FoLine, FoProblem, FoTerm};
use shapeproof::budget::Budget;
use shapeproof::sat::{Lit, Solver};
use shapeproof::terms::{Filter, compare};

pub struct FoStructure<'p> {
    problem: &'p FoProblem,
    /// The terms of the graph and of the problem.
    pub domain: IndexSet<Term>,
    triples: IndexSet<[usize; 3]>,
    solver: Solver,
    truth: Lit,
    atoms: HashMap<(&'p str, Vec<usize>), Lit>,
    variables: HashMap<usize, usize>,
}

impl<'p> FoStructure<'p> {
    pub fn new(problem: &'p FoProblem, triples: &[Triple]) -> Self {
        let mut domain = IndexSet::new();
        let numbered = triples.iter().cloned().map(|Triple { subject, predicate, object }| {
            [subject.into(), predicate.into(), object].map(|term| domain.insert_full(term).0)
        });
        let triples = numbered.collect();
        axioms(problem).chain(&problem.conjecture).for_each(|it| add_constants(it, &mut domain));
        let mut solver = Solver::new(&Budget::default());
        let truth = solver.new_lit();
        solver.add_clause(&[truth]);
        let (atoms, variables) = Default::default();
        Self { problem, domain, triples, solver, truth, atoms, variables }
    }

    /// Whether the axioms can be true, and the conjecture false.
    pub fn has_countermodel(&mut self) -> bool {
        let mut asked: Vec<_> = axioms(self.problem).map(|it| self.value(it)).collect();
        asked.extend(self.problem.conjecture.as_ref().map(|it| !self.value(it)));
        self.solver.solve(&asked).expect("there is no limit")
    }

    fn value(&mut self, formula: &'p FoFormula) -> Lit {
        match formula {
            FoFormula::Atom(relation, arguments) => {
                let key = (&**relation, arguments.iter().map(|it| self.element(it)).collect());
                match self.real_value(&key) {
                    Some(value) => self.truth.signed(value),
                    None => *self.atoms.entry(key).or_insert_with(|| self.solver.new_lit()),
                }
            }
            FoFormula::Equal(a, b) => self.truth.signed(self.element(a) == self.element(b)),
            FoFormula::Not(inner) => !self.value(inner),
            FoFormula::And(parts) => self.all(parts.len(), |it, at| it.value(&parts[at])),
            FoFormula::Or(parts) => !self.all(parts.len(), |it, at| !it.value(&parts[at])),
            FoFormula::Implies(sides) => {
                !self.all(2, |it, at| it.value(&sides[at]).signed(at == 0))
            }
            FoFormula::Iff(sides) => {
                let sides = sides.each_ref().map(|side| self.value(side));
                self.all(2, |it, given| !it.all(2, |_, at| sides[at].signed(at == given)))
            }
            FoFormula::ForAll(variables, body) => self.always(variables, body, true),
            FoFormula::Exists(variables, body) => !self.always(variables, body, false),
        }
    }

    /// That the body has a value, whatever the variables stand for.
    fn always(&mut self, variables: &[FoTerm], body: &'p FoFormula, value: bool) -> Lit {
        let [FoTerm::Variable(first), rest @ ..] = variables else {
            return self.value(body).signed(value);
        };
        self.all(self.domain.len(), |it, element| {
            assert!(it.variables.insert(*first, element).is_none(), "a variable is captured");
            let holds = it.always(rest, body, value);
            it.variables.remove(first);
            holds
        })
    }

    fn all(&mut self, count: usize, mut part: impl FnMut(&mut Self, usize) -> Lit) -> Lit {
        let mut open = Vec::new();
        for place in 0..count {
            match part(self, place) {
                part if part == !self.truth => return part,
                part if part == self.truth => {}
                part => open.push(part),
            }
        }
        if open.len() < 2 {
            return open.pop().unwrap_or(self.truth);
        }
        let all = self.solver.new_lit();
        open.iter().for_each(|&part| self.solver.add_clause(&[!all, part]));
        self.solver.add_clause(&Vec::from_iter(open.iter().map(|&part| !part).chain([all])));
        all
    }

    fn element(&self, term: &FoTerm) -> usize {
        match term {
            FoTerm::Variable(variable) => self.variables[variable],
            FoTerm::Constant(term) => self.domain.get_index_of(term).unwrap(),
        }
    }

    fn real_value(&self, (relation, elements): &(&str, Vec<usize>)) -> Option<bool> {
        let term = |place: usize| self.domain[elements[place]].as_ref();
        let tag = |place: usize| match &self.domain[elements[place]] {
            Term::Literal(literal) => literal.language().map(str::to_lowercase),
            _ => None,
        };
        Some(match *relation {
            "triple" => self.triples.contains(&elements[..]),
            "literal" => term(0).is_literal(),
            "blank" => term(0).is_blank_node(),
            "datatype" => match &self.domain[elements[1]] {
                Term::NamedNode(datatype) => Filter::Datatype(datatype.clone()).accepts(term(0)),
                _ => false,
            },
            "less" => compare(term(0), term(1)).is_some_and(Ordering::is_lt),
            "at_most" => compare(term(0), term(1)).is_some_and(Ordering::is_le),
            "same_language" => tag(0).is_some() && tag(0) == tag(1),
            _ => self.problem.filters.iter().find(|it| **it.1 == **relation)?.0.accepts(term(0)),
        })
    }
}

fn axioms(problem: &FoProblem) -> impl Iterator<Item = &FoFormula> {
    problem.lines.iter().filter_map(|line| match line {
        FoLine::Axiom(axiom) => Some(axiom),
        FoLine::Comment(_) => None,
    })
}

fn add_constants(formula: &FoFormula, domain: &mut IndexSet<Term>) {
    use FoFormula as F;
    let (terms, parts): (Vec<_>, Vec<_>) = match formula {
        F::Atom(_, terms) => (terms.iter().collect(), Vec::new()),
        F::Equal(one, other) => (vec![one, other], Vec::new()),
        F::And(parts) | F::Or(parts) => (Vec::new(), parts.iter().collect()),
        F::Implies(sides) | F::Iff(sides) => (Vec::new(), sides.iter().collect()),
        F::Not(body) | F::ForAll(_, body) | F::Exists(_, body) => (Vec::new(), vec![body]),
    };
    for term in terms {
        if let FoTerm::Constant(term) = term {
            domain.insert(term.clone());
        }
    }
    parts.into_iter().for_each(|part| add_constants(part, domain));
}
