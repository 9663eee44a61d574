//! Graphs that may break a constraint by way of rules that no bound captures. They are guesses, and
//! only the trial makes one a counterexample.

use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, Term, Triple};
use rustc_hash::FxHashMap;

use super::productions::Productions;
use super::queries::Clause;
use crate::logic::query::{
    Argument, FOCUS, QueryFormula as F, QueryVariable, TermRelation, may_be_empty,
};
use crate::rdf::local_name;
use crate::shapes::{Document, Path, Selector};
use crate::terms::Filter;

/// An invalid graph with one triple taken out, and a rule's body put in that infers it again.
pub(super) fn deferring<'a>(
    invalid: &'a [Triple],
    document: &'a Document,
    productions: &'a Productions,
) -> impl Iterator<Item = Vec<Triple>> + 'a {
    invalid.iter().enumerate().flat_map(move |(place, triple)| {
        let rest = [&invalid[..place], &invalid[place + 1..]].concat();
        productions.adding_to(&triple.predicate).filter_map(move |production| {
            let target =
                &document[document.rules.all[production.rule].shape].targets.first()?.selector;
            Instantiation::new(rest.clone()).inferring(triple, production.clause.as_ref()?, target)
        })
    })
}

/// A graph with one more triple, of its own predicates or of these, between its own terms or new ones.
pub(super) fn extending(
    graph: &[Triple],
    predicates: Vec<NamedNode>,
) -> impl Iterator<Item = Vec<Triple>> {
    let mut fresh = Instantiation::new(graph.to_vec());
    let ends = graph.iter().flat_map(|it| [it.subject.clone().into(), it.object.clone()]);
    let mut terms: IndexSet<Term> = ends.collect();
    terms.extend([fresh.node(), Literal::from(1).into(), Literal::from("a").into()]);
    let predicates: IndexSet<_> =
        predicates.into_iter().chain(graph.iter().map(|it| it.predicate.clone())).collect();
    let mut triples = Vec::new();
    for subject in &terms {
        for predicate in &predicates {
            let to = |object: &Term| {
                Triple::from_terms(subject.clone(), predicate.clone(), object.clone()).ok()
            };
            triples.extend(terms.iter().filter_map(to).filter(|it| !graph.contains(it)));
        }
    }
    triples.into_iter().map(move |triple| [graph, &[triple]].concat())
}

/// A graph that gains the triples of a query's body.
struct Instantiation {
    triples: Vec<Triple>,
    values: FxHashMap<QueryVariable, Term>,
    nodes: usize,
}

impl Instantiation {
    fn new(triples: Vec<Triple>) -> Self {
        Self { triples, values: FxHashMap::default(), nodes: 0 }
    }

    fn inferring(
        mut self,
        triple: &Triple,
        clause: &Clause,
        target: &Selector,
    ) -> Option<Vec<Triple>> {
        let terms =
            [triple.subject.clone().into(), triple.predicate.clone().into(), triple.object.clone()];
        for (argument, term) in clause.head.iter().zip(terms) {
            self.unify(argument, term)?;
        }
        if let Selector::Node(node) = target {
            self.unify(&FOCUS.into(), node.clone())?;
        }
        clause.body.iter().try_for_each(|part| self.meet(part))?;
        let focus = self.value(&FOCUS.into());
        let has = |triples: &[Triple], predicate, end: fn(&Triple) -> Term| {
            triples.iter().any(|it| it.predicate == predicate && end(it) == focus)
        };
        match target {
            Selector::Class(class) => self.add(focus, rdf::TYPE.into(), class.clone().into())?,
            Selector::SubjectsOf(it)
                if !has(&self.triples, it.as_ref(), |it| it.subject.clone().into()) =>
            {
                let object = self.node();
                self.add(focus, it.clone().into(), object)?;
            }
            Selector::ObjectsOf(it) if !has(&self.triples, it.as_ref(), |it| it.object.clone()) => {
                let subject = self.node();
                self.add(subject, it.clone().into(), focus)?;
            }
            _ => {}
        }
        Some(self.triples)
    }

    /// Adds the triples that the formula asks for, and leaves the rest of it to chance.
    fn meet(&mut self, formula: &F) -> Option<()> {
        match formula {
            F::And(parts) | F::Exists(_, parts) => parts.iter().try_for_each(|it| self.meet(it)),
            F::Or(parts) => self.meet(parts.first()?),
            F::Link(from, path, to)
                if may_be_empty(path) && !(self.is_bound(from) && self.is_bound(to)) =>
            {
                let (known, other) = if self.is_bound(from) { (from, to) } else { (to, from) };
                let term = self.value(known);
                self.unify(other, term)
            }
            F::Link(from, path, to) => {
                let (from, to) = (self.value(from), self.value(to));
                self.connect(from, path, to)
            }
            F::Related(TermRelation::Triple, parts) => {
                let [subject, predicate, object] = [0, 1, 2].map(|place| self.value(&parts[place]));
                self.add(subject, predicate, object)
            }
            F::Test(variable, Filter::In(terms)) => {
                self.values.entry(*variable).or_insert(terms.iter().next()?.clone());
                Some(())
            }
            _ => Some(()),
        }
    }

    /// By a short walk.
    fn connect(&mut self, from: Term, path: &Path, to: Term) -> Option<()> {
        match path {
            _ if from == to && may_be_empty(path) => Some(()),
            Path::Predicate(predicate) => self.add(from, predicate.clone().into(), to),
            Path::Inverse(inner) => self.connect(to, inner, from),
            Path::Alternative(all) => self.connect(from, &all[0], to),
            Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
                self.connect(from, inner, to)
            }
            Path::Sequence(all) => {
                let needed: Vec<_> = all.iter().filter(|it| !may_be_empty(it)).collect();
                let (last, before) =
                    needed.split_last().map_or((&all[0], &[][..]), |it| (*it.0, it.1));
                let from = before.iter().try_fold(from, |from, part| {
                    let next = self.node();
                    self.connect(from, part, next.clone()).map(|()| next)
                })?;
                self.connect(from, last, to)
            }
        }
    }

    fn add(&mut self, subject: Term, predicate: Term, object: Term) -> Option<()> {
        self.triples.push(Triple::from_terms(subject, predicate, object).ok()?);
        Some(())
    }

    fn is_bound(&self, argument: &Argument) -> bool {
        argument.variable().is_none_or(|it| self.values.contains_key(&it))
    }

    fn unify(&mut self, argument: &Argument, term: Term) -> Option<()> {
        let known = match argument {
            Argument::Term(known) => known,
            Argument::Variable(variable) => self.values.entry(*variable).or_insert(term.clone()),
        };
        (*known == term).then_some(())
    }

    fn value(&mut self, argument: &Argument) -> Term {
        match argument {
            Argument::Term(term) => term.clone(),
            Argument::Variable(variable) if self.is_bound(argument) => {
                self.values[variable].clone()
            }
            Argument::Variable(variable) => {
                let node = self.node();
                self.values.entry(*variable).or_insert(node).clone()
            }
        }
    }

    /// An IRI that is not taken.
    fn node(&mut self) -> Term {
        loop {
            self.nodes += 1;
            let name = format!("other{}", self.nodes);
            let is_it = |term: &Term| matches!(term, Term::NamedNode(iri) if local_name(iri.as_str()) == name);
            if !self.triples.iter().any(|it| is_it(&it.object) || is_it(&it.subject.clone().into()))
            {
                return NamedNode::new_unchecked(format!("http://example.org/{name}")).into();
            }
        }
    }
}
