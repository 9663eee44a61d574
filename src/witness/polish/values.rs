//! Plain values: `"a"`, `1`, `2000-01-01`.

use std::iter::Peekable;

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, TermRef, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, Duties};
use crate::terms::is_well_formed;
use crate::theory::letters;
use crate::witness::Candidate;
use crate::witness::edit::{is_typing, subject};
use crate::witness::lexicon::{Lexicon, Usual, plain_literal};

/// How many plain values of each datatype are tried in one place.
const TRIES_PER_DATATYPE: usize = 2;

/// Where the objects of a graph stand.
struct Surroundings<'g> {
    /// The values of each property.
    values: FxHashMap<(TermRef<'g>, &'g NamedNode), FxHashSet<Term>>,
    /// The objects of more than one predicate.
    shared: FxHashSet<&'g Term>,
    /// Names that the graph does not have.
    new_nodes: Peekable<Box<dyn Iterator<Item = Term> + 'g>>,
    lexicon: &'g Lexicon,
}

impl Draft<'_, '_> {
    /// Gives each object that has no triples of its own the plainest value that will do.
    pub(super) fn simplify_values(&mut self) {
        let graph = self.graph().clone();
        let (described, duties) = (graph.descriptions(), self.duties(&graph));
        let is_leaf = |triple: &&Triple| {
            !described.contains_key(&triple.object.as_ref())
                && (triple.object.is_literal() || !is_typing(&triple.predicate))
        };
        let mut surroundings = Surroundings::new(&graph, self.judge.lexicon());
        let (mut edits, mut effort) = (Vec::new(), 0);
        for triple in graph.triples.iter().filter(is_leaf) {
            effort += surroundings.siblings(triple).len();
            if effort > self.effort_left {
                break;
            }
            let mut values = surroundings.plainer_values(triple).into_iter();
            if let Some(plainest) = values.find(|value| duties.allows(triple, value)) {
                surroundings.assume(triple, &plainest);
                edits.push((triple, plainest));
            }
        }
        self.simplify_most(&edits, &duties);
    }

    /// Makes the edits at once, and bisects down to the triples that have to make do with less.
    fn simplify_most(&mut self, edits: &[(&Triple, Term)], duties: &Duties<'_>) {
        let objects = || edits.iter().map(|(triple, object)| (*triple, object)).collect();
        match edits {
            _ if self.is_spent() => {}
            [] => {}
            [(triple, _)] => self.simplify(triple, duties),
            _ if self.attempt(|graph| graph.with_objects(&objects())) => {}
            _ => {
                let (first, second) = edits.split_at(edits.len() / 2);
                self.simplify_most(first, duties);
                self.simplify_most(second, duties);
            }
        }
    }

    fn simplify(&mut self, triple: &Triple, duties: &Duties<'_>) {
        let (graph, old) = (self.graph(), &triple.object);
        if !graph.triples.contains(triple) {
            return;
        }
        let is_shared = graph.nodes.contains(old)
            || graph.triples.iter().any(|other| other.object == *old && other != triple);
        let values = Surroundings::new(graph, self.judge.lexicon()).plainer_values(triple);
        for new in values.into_iter().filter(|value| duties.allows(triple, value)) {
            if self.attempt(|graph| graph.redirected(triple, &new))
                || is_shared && self.attempt(|graph| graph.replaced(old, &new))
            {
                return;
            }
        }
    }
}

impl<'g> Surroundings<'g> {
    fn new(graph: &'g Candidate, lexicon: &'g Lexicon) -> Self {
        let mut values = FxHashMap::<_, FxHashSet<_>>::default();
        let (mut predicates, mut shared) = (FxHashMap::default(), FxHashSet::default());
        for triple @ Triple { predicate, object, .. } in &graph.triples {
            values.entry((subject(triple), predicate)).or_default().insert(object.clone());
            if *predicates.entry(object).or_insert(predicate) != predicate {
                shared.insert(object);
            }
        }
        let terms = graph.terms();
        let names = lexicon.names("value").map(Term::from);
        let new_nodes: Box<dyn Iterator<Item = _>> =
            Box::new(names.filter(move |name| !terms.contains(&name.as_ref())));
        Self { values, shared, new_nodes: new_nodes.peekable(), lexicon }
    }

    /// The objects of the triple's subject and predicate, its own among them.
    fn siblings(&self, triple: &'g Triple) -> &FxHashSet<Term> {
        &self.values[&(subject(triple), &triple.predicate)]
    }

    /// Goes on as if the triple had another object.
    fn assume(&mut self, triple: &'g Triple, object: &Term) {
        let values = self.values.entry((subject(triple), &triple.predicate)).or_default();
        values.remove(&triple.object);
        values.insert(object.clone());
        self.new_nodes.next_if_eq(object);
    }

    /// Values that the subject does not have yet, the plainest first, down to the present one.
    fn plainer_values(&mut self, triple: &'g Triple) -> Vec<Term> {
        let lexicon = self.lexicon;
        // A node of its own is named after this property, and a shared one after some other.
        let is_shared = self.shared.contains(&triple.object);
        let own_node = self.new_nodes.peek().cloned().filter(|_| {
            triple.object.is_literal() || is_shared && !lexicon.mentions(&triple.object)
        });
        let taken: FxHashSet<&Term> =
            self.siblings(triple).iter().filter(|it| **it != triple.object).collect();
        let typed =
            |datatype: NamedNodeRef<'_>| series(&taken, |place| plain_literal(datatype, place));

        let mut values = Vec::new();
        match lexicon
            .usual(&triple.predicate)
            .or(is_typing(&triple.predicate).then_some(Usual::Resource))
        {
            Some(Usual::Literal(datatype)) => values.extend(typed(datatype.as_ref())),
            Some(Usual::Resource) if triple.object.is_literal() => values.extend(own_node.clone()),
            Some(Usual::Resource) => return own_node.into_iter().collect(),
            None => {}
        }
        values.extend(typed(xsd::STRING));
        if let Term::Literal(literal) = &triple.object {
            values.extend(plainer_of_its_kind(literal, &taken));
        }
        values.extend(own_node.filter(|_| !triple.object.is_literal()));
        let mut seen = FxHashSet::default();
        let plainer = values.into_iter().take_while(|value| *value != triple.object);
        plainer.filter(|value| seen.insert(value.clone())).collect()
    }
}

/// The first few values that are not taken. Some datatypes have few, so the search is cut off.
fn series(taken: &FxHashSet<&Term>, value: impl Fn(usize) -> Literal) -> Vec<Term> {
    let values = (0..taken.len() + TRIES_PER_DATATYPE).map(|place| value(place).into());
    values.filter(|value| !taken.contains(value)).take(TRIES_PER_DATATYPE).collect()
}

/// For a literal that no plain string can replace.
fn plainer_of_its_kind(literal: &Literal, taken: &FxHashSet<&Term>) -> Vec<Term> {
    if let Some(tag) = literal.language() {
        let tagged = |tag: &str| {
            series(taken, |place| {
                Literal::new_language_tagged_literal_unchecked(letters(place), tag)
            })
        };
        return ["en", "de", tag].into_iter().flat_map(tagged).collect();
    }
    let datatype = literal.datatype();
    let mut values = series(taken, |place| plain_literal(xsd::INTEGER, place));
    values.push(Literal::from(0).into());
    values.extend(series(taken, |place| plain_literal(datatype, place)));
    values.extend(modern_moments(literal));
    // One zero is enough to make another term of the same number.
    let digits = literal.value().strip_prefix("00").map(|it| it.trim_start_matches('0'));
    let padded = digits.map(|it| Literal::new_typed_literal(format!("0{it}"), datatype));
    values.extend(padded.filter(|it| is_well_formed(it.as_ref())).map(Term::from));
    values
}

/// A pattern can force a date into a form that is not the plainest. It need not be in the year 0,
/// which many tools cannot read.
fn modern_moments(literal: &Literal) -> Vec<Term> {
    let datatype = literal.datatype();
    let plain = plain_literal(datatype, 0);
    let zoned = plain.value().starts_with("2000").then(|| format!("{}Z", plain.value()));
    let moved =
        zoned.as_ref().and(literal.value().strip_prefix("0000")).map(|rest| format!("2000{rest}"));
    zoned
        .into_iter()
        .chain(moved)
        .map(|text| Literal::new_typed_literal(text, datatype).into())
        .collect()
}
