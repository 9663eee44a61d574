//! Terms that could stand where another stands, and differ from it in one respect.

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Term, TermRef};
use rustc_hash::FxHashSet;

use crate::budget::{Budget, Limit};
use crate::logic::query::escaped;
use crate::terms::{Filter, Kinds, Pattern};
use crate::theory::TermTheory;
use crate::witness::Candidate;
use crate::witness::edit::subject;
use crate::witness::lexicon::Lexicon;

/// How many terms that the graph does not have yet are offered for one wish.
const NEW_TERMS: usize = 2;

/// The theory is asked for no more terms than this, however many the graph has taken.
const MOST_TERMS: usize = 256;

/// Asks the theory of terms, which remembers its work from one graph to the next.
pub(super) struct Substitutes<'a> {
    pub lexicon: &'a Lexicon,
    pub theory: TermTheory,
    pub budget: &'a Budget,
}

impl Substitutes<'_> {
    /// Terms that meet a wish and, if they can, the filters that `old` meets in its places.
    pub fn meeting(
        &mut self,
        graph: &Candidate,
        old: &Term,
        wish: &[(Filter, bool)],
    ) -> Result<Vec<Term>, Limit> {
        let [same_sort, strict] = self.likeness(graph, old, wish);
        let taken = graph.terms();
        for conditions in [&same_sort[..], &strict, wish] {
            let is_rival = |term: &&TermRef<'_>| {
                conditions.iter().all(|(it, holds)| it.accepts(**term) == *holds)
            };
            let wanted = (taken.iter().filter(is_rival).count() + NEW_TERMS).min(MOST_TERMS);
            let found = self.theory.find(conditions, wanted, self.budget)?.terms;
            let (used, new): (Vec<_>, Vec<_>) = found
                .into_iter()
                .filter(|it| it != old)
                .partition(|it| taken.contains(&it.as_ref()));
            if !used.is_empty() || !new.is_empty() {
                return Ok(new
                    .into_iter()
                    .take(NEW_TERMS)
                    .chain(used.into_iter().take(1))
                    .collect());
            }
        }
        Ok(Vec::new())
    }

    /// The wish and the filters that `old` meets in its places: with its sort, and without.
    fn likeness(
        &self,
        graph: &Candidate,
        old: &Term,
        wish: &[(Filter, bool)],
    ) -> [Vec<(Filter, bool)>; 2] {
        let roles = graph.triples.iter().filter_map(|triple| match &triple.object {
            object if object == old => Some(&triple.predicate),
            Term::NamedNode(class)
                if triple.predicate == rdf::TYPE && subject(triple) == old.as_ref() =>
            {
                Some(class)
            }
            _ => None,
        });
        let expected = roles.flat_map(|role| self.lexicon.expected(role));
        let kept = expected.filter(|filter| {
            filter.accepts(old.as_ref()) && !wish.iter().any(|(it, _)| it == *filter)
        });
        let mut strict: Vec<_> =
            kept.map(|filter| (filter.clone(), true)).chain(wish.iter().cloned()).collect();
        strict.dedup();
        let sort = match old {
            Term::Literal(literal) => Filter::Datatype(literal.datatype().into_owned()),
            _ => Filter::Kind(Kinds { iri: true, blank: false, literal: false }),
        };
        [[&strict[..], &[(sort, true)]].concat(), strict]
    }

    /// For each copy, a new term like each of the originals. `None` if there are too few.
    pub fn twins(
        &mut self,
        graph: &Candidate,
        originals: &IndexSet<Term>,
        copies: usize,
    ) -> Result<Option<Vec<Vec<Term>>>, Limit> {
        let mut alike = IndexMap::<_, Vec<usize>>::new();
        for (place, old) in originals.iter().enumerate() {
            let [same_sort, strict] = self.likeness(graph, old, &[]);
            alike
                .entry(if old.is_blank_node() { strict } else { same_sort })
                .or_default()
                .push(place);
        }
        let mut taken: FxHashSet<Term> = graph.terms().into_iter().map(Term::from).collect();
        let mut twins = vec![Vec::from_iter(originals.iter().cloned()); copies];
        for (conditions, places) in alike {
            let wanted = taken.len() + copies * places.len();
            let found = self.theory.find(&conditions, wanted, self.budget)?.terms;
            let mut unused = found.into_iter().filter(|it| taken.insert(it.clone()));
            for copy in &mut twins {
                for &place in &places {
                    let Some(twin) = unused.next() else { return Ok(None) };
                    copy[place] = twin;
                }
            }
        }
        Ok(Some(twins))
    }

    /// IRIs for `old` that begin with the text of `other`, or with which that text begins.
    pub fn sharing_a_start(
        &mut self,
        graph: &Candidate,
        old: &Term,
        other: &NamedNode,
    ) -> Result<Vec<Term>, Limit> {
        let text = other.as_str();
        let starts =
            text.rmatch_indices(['/', '#']).filter_map(|(at, _)| NamedNode::new(&text[..at]).ok());
        let mut terms: Vec<Term> = starts.take(3).map(Term::from).collect();
        if let Ok(pattern) = Pattern::new(&format!("^{}[/#]", escaped(text)), "") {
            terms.extend(self.meeting(graph, old, &[(Filter::Pattern(pattern), true)])?);
        }
        Ok(terms)
    }
}
