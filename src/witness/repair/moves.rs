//! The changes that may make one constraint hold, or fail, at one node.

use indexmap::IndexSet;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, Term, Triple};
use rustc_hash::FxHashSet;

use super::paths::{Walks, lay};
use super::substitutes::Substitutes;
use super::suspects::Suspect;
use crate::budget::Limit;
use crate::shapes::{Component, OpaqueKind, Path};
use crate::terms::{Comparison, Filter, compare};
use crate::theory::letters;
use crate::witness::edit::{subject, triple};
use crate::witness::lexicon::{Usual, language, plain_literal, same_value};
use crate::witness::{Candidate, Judge};

/// How many values of a property, and triples of a query, are worked on at a time.
pub(super) const FEW: usize = 4;

/// The proposals for one graph.
pub(super) struct Moves<'a, 's> {
    pub graph: &'a Candidate,
    pub substitutes: &'a mut Substitutes<'s>,
    pub proposals: Vec<Candidate>,
}

impl Moves<'_, '_> {
    /// Adds the proposals for one suspect.
    pub fn address(&mut self, judge: &Judge<'_>, suspect: &Suspect<'_>) -> Result<(), Limit> {
        let (document, id, focus, holds) = match suspect {
            Suspect::Target(query, node) => return self.query(query, node, &[]),
            Suspect::Constraint { document, id, focus, holds } => {
                (judge.document(*document), *id, focus, *holds)
            }
        };
        let path = document[id.shape].path.as_ref();
        let values = self.graph.values(focus, path);
        let objects =
            |other: &NamedNode| self.graph.values(focus, Some(&Path::Predicate(other.clone())));
        match (&document[id].component, holds) {
            (Component::Class(class), true) => self.classify(&values, class),
            (Component::Filter(filter), _) => {
                for value in
                    values.iter().filter(|it| filter.accepts(it.as_ref()) != holds).take(FEW)
                {
                    self.revalue(value, &[(filter.clone(), holds)])?;
                }
            }
            (Component::HasValue(term), true) => self.link(focus, path, term),
            (Component::MinCount(_) | Component::QualifiedMinCount(..), true)
            | (Component::MaxCount(_) | Component::QualifiedMaxCount(..), false) => {
                self.grow(focus, path, &values)?
            }
            (Component::MinCount(count) | Component::QualifiedMinCount(_, count), false) => {
                self.thin_out(&values, count.saturating_sub(1))
            }
            (Component::MaxCount(count) | Component::QualifiedMaxCount(_, count), true) => {
                self.thin_out(&values, *count)
            }
            (Component::Equals(other), true) | (Component::Disjoint(other), false) => {
                let others = objects(other);
                self.equate(focus, path, other);
                self.merge(&values, &others);
                others.iter().take(FEW).for_each(|it| self.link(focus, path, it));
                self.cut(&others, &[other]);
            }
            (Component::Equals(other), false) | (Component::Disjoint(other), true) => {
                let others = objects(other);
                self.cut(&others, &[other]);
                for value in others.iter().filter(|it| values.contains(it)).take(FEW) {
                    self.revalue(value, &[])?;
                }
                self.grow(focus, Some(&Path::Predicate(other.clone())), &others)?;
            }
            (Component::LessThan(other) | Component::LessThanOrEquals(other), _) => {
                let others = objects(other);
                self.order(&values, &others, holds)?;
                if holds {
                    self.cut(&others, &[other]);
                }
            }
            (Component::UniqueLang, _) => self.retag(&values, holds)?,
            (Component::Closed(allowed), true) => {
                let is_forbidden = |it: &Triple| {
                    !allowed.contains(&it.predicate) && values.contains(&it.subject.clone().into())
                };
                self.proposals.push(self.graph.without(is_forbidden));
            }
            (Component::Opaque(opaque), _) => {
                if let OpaqueKind::Sparql(query) = &opaque.kind {
                    self.query(query, focus, &values)?;
                }
            }
            _ => {}
        }
        self.cut(&values, &path.map(Path::predicates).unwrap_or_default());
        Ok(())
    }

    pub fn new_nodes(&self) -> impl Iterator<Item = Term> {
        self.new_names("node")
    }

    /// IRIs that neither the graph nor a document has.
    pub fn new_names(&self, stem: &'static str) -> impl Iterator<Item = Term> {
        let taken = self.graph.terms();
        let names = self.substitutes.lexicon.names(stem).map(Term::from);
        names.filter(move |it| !taken.contains(&it.as_ref()))
    }

    /// A value that looks at home under a predicate. Literals for different places differ.
    pub fn usual_value(&self, predicate: &NamedNode, place: usize) -> Option<Term> {
        match self.substitutes.lexicon.usual(predicate)? {
            Usual::Literal(datatype) => Some(plain_literal(datatype.as_ref(), place).into()),
            Usual::Resource => None,
        }
    }

    /// Puts a term in every place of another, or in just one. There it gets a copy of the other's
    /// triples, which splits the node.
    fn swap(&mut self, old: &Term, new: &Term) {
        self.proposals.push(self.graph.replaced(old, new));
        let places: Vec<&Triple> =
            self.graph.triples.iter().filter(|it| it.object == *old).collect();
        for place in
            places.iter().take(FEW).filter(|_| places.len() > 1 || self.graph.nodes.contains(old))
        {
            let copy = self.copy(old, new);
            self.proposals.push(self.graph.redirected(place, new).plus(copy));
        }
    }

    /// The triples of `old`, with `new` as their subject.
    fn copy(&self, old: &Term, new: &Term) -> Vec<Triple> {
        let own = self.graph.triples.iter().filter(|it| subject(it) == old.as_ref());
        own.filter_map(|it| triple(new, &it.predicate, &it.object)).collect()
    }

    /// Swaps a term for others that meet a wish.
    pub fn revalue(&mut self, old: &Term, wish: &[(Filter, bool)]) -> Result<(), Limit> {
        for new in self.substitutes.meeting(self.graph, old, wish)? {
            self.swap(old, &new);
        }
        Ok(())
    }

    /// Drops one triple of these predicates that touches one of these nodes.
    fn cut(&mut self, nodes: &[Term], predicates: &[&NamedNode]) {
        let touches = |it: &&Triple| {
            predicates.contains(&&it.predicate)
                && nodes.iter().any(|node| it.object == *node || subject(it) == node.as_ref())
        };
        for cut in self.graph.triples.iter().filter(touches).take(FEW) {
            self.proposals.push(self.graph.without(|triple| triple == cut));
        }
    }

    /// Gives all the values a class, or swaps a literal for a node that can have one.
    fn classify(&mut self, values: &[Term], class: &NamedNode) {
        let typing = |value| triple(value, &rdf::TYPE.into(), &class.clone().into());
        self.proposals.push(self.graph.plus(values.iter().filter_map(typing)));
        let nodes: Vec<Term> = self.new_nodes().take(FEW).collect();
        for (value, node) in values.iter().filter(|value| value.is_literal()).zip(&nodes) {
            self.swap(value, node);
        }
    }

    /// Makes one node of two.
    fn merge(&mut self, some: &[Term], others: &[Term]) {
        for (a, b) in
            some.iter().take(FEW).flat_map(|a| others.iter().take(FEW).map(move |b| (a, b)))
        {
            self.proposals.extend([self.graph.replaced(a, b), self.graph.replaced(b, a)]);
        }
    }

    /// Gives a predicate the values of a path, all at once. Its other values are dropped, or become
    /// values of the path too, or are made one with those that it lacks.
    fn equate(&mut self, focus: &Term, path: Option<&Path>, predicate: &NamedNode) {
        let [values, others] = [path, Some(&Path::Predicate(predicate.clone()))]
            .map(|path| IndexSet::<_>::from_iter(self.graph.values(focus, path)));
        let [lacking, surplus] = [&values - &others, &others - &values].map(Vec::from_iter);
        let all = self.graph.plus(lacking.iter().filter_map(|it| triple(focus, predicate, it)));
        let dropped: FxHashSet<_> =
            surplus.iter().filter_map(|it| triple(focus, predicate, it)).collect();
        let last_hop = path.zip(values.last()).and_then(|(path, value)| {
            let walks = Walks::new(self.graph, focus, path);
            walks.back_from(value).next().map(|it| walks.hops[it].clone())
        });
        let arrivals = surplus.iter().filter_map(|it| {
            last_hop.as_ref().and_then(|hop| hop.between(&hop.start().into(), it))
        });
        let wider = all.plus(arrivals);
        self.proposals.extend([
            all.without(|it| dropped.contains(it)),
            folded(&all, &surplus, &lacking),
            folded(&wider, &lacking, &surplus),
            wider,
        ]);
    }

    /// One value less, or all at once that are too many.
    fn thin_out(&mut self, values: &[Term], most: u64) {
        self.merge(values, values);
        let (kept, surplus) = values.split_at(most.min(values.len() as u64) as usize);
        self.proposals.push(folded(self.graph, surplus, kept));
    }

    /// One more value: a twin of a present one, or a new one.
    fn grow(&mut self, focus: &Term, path: Option<&Path>, values: &[Term]) -> Result<(), Limit> {
        let steps = path.map(Path::predicates).unwrap_or_default();
        for value in values.iter().take(FEW) {
            for twin in self.substitutes.meeting(self.graph, value, &[])? {
                let arrivals = self
                    .graph
                    .triples
                    .iter()
                    .filter(|it| it.object == *value && steps.contains(&&it.predicate));
                let arrivals = arrivals.map(|it| Triple { object: twin.clone(), ..it.clone() });
                self.proposals.push(self.graph.plus(arrivals.chain(self.copy(value, &twin))));
            }
        }
        let usual = steps.last().and_then(|last| self.usual_value(last, values.len()));
        let new = usual.or_else(|| self.new_nodes().next());
        new.iter().for_each(|new| self.link(focus, path, new));
        Ok(())
    }

    /// Makes a term a value of the focus node, along new triples or from the last node but one.
    fn link(&mut self, focus: &Term, path: Option<&Path>, value: &Term) {
        let Some(path) = path else { return self.swap(focus, value) };
        if let Path::Sequence(parts) = path
            && let Some((last, rest)) = parts.split_last()
        {
            for before in
                self.graph.values(focus, Some(&Path::Sequence(rest.to_vec()))).iter().take(FEW)
            {
                self.link(before, Some(last), value);
            }
        }
        let mut triples = Vec::new();
        lay(focus, path, value, &mut self.new_nodes().filter(|it| it != value), &mut triples);
        self.proposals.push(self.graph.plus(triples));
    }

    /// Puts the values below the others, or one of them above.
    fn order(&mut self, values: &[Term], others: &[Term], holds: bool) -> Result<(), Limit> {
        let bounds = |terms: &[Term], comparison| -> Vec<(Filter, bool)> {
            let literals = terms.iter().filter_map(|term| Literal::try_from(term.clone()).ok());
            literals.map(|bound| (Filter::Range(comparison, bound), holds)).collect()
        };
        for (moved, fixed, strict, loose) in [
            (others, values, Comparison::Greater, Comparison::GreaterOrEqual),
            (values, others, Comparison::Less, Comparison::LessOrEqual),
        ] {
            for term in moved.iter().take(FEW) {
                self.revalue(term, &bounds(fixed, strict))?;
                self.revalue(term, &bounds(fixed, loose))?;
                if let Some(Term::Literal(other)) = fixed.first() {
                    self.revalue(term, &same_value(other))?;
                }
            }
        }
        // Where neither side can be compared yet, both have to change at once.
        let all = || values.iter().chain(others);
        if holds && all().any(|term| compare(term.as_ref(), term.as_ref()).is_none()) {
            let numbers = all()
                .enumerate()
                .map(|(place, it)| (it.clone(), plain_literal(xsd::INTEGER, place).into()));
            self.proposals.push(self.graph.renamed(&numbers.collect()));
        }
        Ok(())
    }

    /// Gives a value a language that no other has, or gives two values the same.
    fn retag(&mut self, values: &[Term], holds: bool) -> Result<(), Limit> {
        let tags: Vec<String> = values.iter().filter_map(language).collect();
        if holds {
            let unused: Vec<_> =
                tags.iter().map(|tag| (Filter::Language(tag.clone()), false)).collect();
            let is_repeated = |value: &&Term| {
                tags.iter().filter(|it| Some(*it) == language(value).as_ref()).count() > 1
            };
            return values
                .iter()
                .filter(is_repeated)
                .take(FEW)
                .try_for_each(|it| self.revalue(it, &unused));
        }
        for (value, tag) in
            values.iter().take(FEW).flat_map(|it| tags.iter().take(FEW).map(move |tag| (it, tag)))
        {
            self.revalue(value, &[(Filter::Language(tag.clone()), true)])?;
        }
        let tagged =
            |place| Literal::new_language_tagged_literal_unchecked(letters(place), "en").into();
        self.proposals.push(
            self.graph.renamed(&values.iter().take(2).cloned().zip((0..).map(tagged)).collect()),
        );
        Ok(())
    }
}

/// The graph in which each of some nodes is one of the kept ones, in turn.
fn folded(graph: &Candidate, nodes: &[Term], kept: &[Term]) -> Candidate {
    graph.renamed(&nodes.iter().cloned().zip(kept.iter().cloned().cycle()).collect())
}
