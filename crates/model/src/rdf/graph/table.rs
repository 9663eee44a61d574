//! Terms as small numbers.

use std::hash::Hasher;
use std::hint::black_box;
use std::ops::Range;

use indexmap::IndexSet;
use oxrdf::vocab::xsd;
use oxrdf::{BlankNodeRef, LiteralRef, NamedNodeRef, TermRef};
use rustc_hash::{FxBuildHasher, FxHasher};

/// A term's place in a [`TermTable`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(pub u32);

impl TermId {
    /// The id of the term at this place.
    pub fn at(index: usize) -> Self {
        Self(u32::try_from(index).expect("memory runs out long before 2³² terms"))
    }

    /// The place of this term.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a term has besides its text. The lowest two bits tell a typed or a tagged literal from other
/// terms, and the rest is then the place of its datatype or language among the table's suffixes.
type TermKind = u32;

const IRI: TermKind = 0;
const BLANK: TermKind = 4;
const STRING: TermKind = 8;
const TYPED: TermKind = 1;
const TAGGED: TermKind = 2;

#[derive(Clone, Copy, Debug)]
struct TermEntry {
    /// Where its text ends.
    end: usize,
    kind: TermKind,
    /// The same in every table.
    hash: u32,
}

/// A place in the hash table. It has the hash, so that most probes read nothing else.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u32,
    /// One more than the id, or 0 if the slot is free.
    number: u32,
}

/// Distinct terms, numbered in order of first mention. Their texts share one allocation.
///
/// The hash table is open and probed linearly, so that [`Self::warm_up`] knows where a term lies.
#[derive(Clone, Debug, Default)]
pub struct TermTable {
    text: String,
    entries: Vec<TermEntry>,
    suffixes: IndexSet<Box<str>, FxBuildHasher>,
    /// None, or a power of two. At most two thirds are taken.
    slots: Vec<Slot>,
}

impl TermTable {
    /// How many terms there are.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no term.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The terms with their ids, in order.
    pub fn iter(&self) -> impl Iterator<Item = (TermId, TermRef<'_>)> {
        (0..self.len()).map(TermId::at).map(|id| (id, self.term(id)))
    }

    /// The term with this id.
    #[inline]
    pub fn term(&self, id: TermId) -> TermRef<'_> {
        let (text, kind) = (&self.text[self.span(id)], self.entries[id.index()].kind);
        match kind {
            IRI => NamedNodeRef::new_unchecked(text).into(),
            BLANK => BlankNodeRef::new_unchecked(text).into(),
            STRING => LiteralRef::new_simple_literal(text).into(),
            _ => {
                let suffix = &*self.suffixes[kind as usize >> 2];
                if kind & 3 == TYPED {
                    LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(suffix)).into()
                } else {
                    LiteralRef::new_language_tagged_literal_unchecked(text, suffix).into()
                }
            }
        }
    }

    /// The id of a term, if it has one.
    pub fn id(&self, term: TermRef<'_>) -> Option<TermId> {
        let (text, mut kind, suffix) = split(term);
        if let Some(suffix) = suffix {
            kind |= (self.suffixes.get_index_of(suffix)? as TermKind) << 2;
        }
        self.find(text, kind, hash(text, suffix))
    }

    /// The id of a term, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, term: TermRef<'_>) -> TermId {
        let (text, kind, suffix) = split(term);
        self.add(text, kind, suffix, hash(text, suffix))
    }

    /// [`Self::intern`] for a term of another table.
    pub(super) fn import(&mut self, other: &Self, id: TermId) -> TermId {
        let (text, kind, suffix) = split(other.term(id));
        self.add(text, kind, suffix, other.entries[id.index()].hash)
    }

    /// Reads the memory that importing these terms will read. In a large table each such read misses
    /// the cache, and only in short loops like these does the processor wait for many at once.
    pub(super) fn warm_up(&self, other: &Self, ids: &[TermId]) {
        if self.is_empty() {
            return;
        }
        let hashes = ids.iter().map(|id| other.entries[id.index()].hash);
        black_box(hashes.clone().fold(0, |sum, hash| sum ^ self.slots[self.home(hash)].number));
        let known: Vec<_> = hashes.filter_map(|hash| self.probe(hash, |_| true)).collect();
        self.touch(&known);
    }

    /// Brings the texts of terms into the cache, in the same way.
    pub(super) fn touch(&self, ids: &[TermId]) {
        let spans: Vec<_> = ids.iter().map(|&id| self.span(id)).collect();
        let ends = spans.iter().flat_map(|span| [span.start, span.end]);
        let bytes = ends.filter_map(|end| self.text.as_bytes().get(end));
        black_box(bytes.fold(0, |sum, byte| sum ^ byte));
    }

    #[inline]
    fn add(&mut self, text: &str, mut kind: TermKind, suffix: Option<&str>, hash: u32) -> TermId {
        if let Some(suffix) = suffix {
            let known = self.suffixes.get_index_of(suffix);
            let place = known.unwrap_or_else(|| self.suffixes.insert_full(suffix.into()).0);
            kind |=
                TermKind::try_from(place << 2).expect("memory runs out long before 2³⁰ datatypes");
        }
        self.find(text, kind, hash).unwrap_or_else(|| {
            if 3 * (self.len() + 1) > 2 * self.slots.len() {
                self.grow();
            }
            self.text.push_str(text);
            self.entries.push(TermEntry { end: self.text.len(), kind, hash });
            let number = TermId::at(self.len()).0;
            self.occupy(Slot { hash, number });
            TermId(number - 1)
        })
    }

    #[inline]
    fn span(&self, id: TermId) -> Range<usize> {
        let start = id.index().checked_sub(1).map_or(0, |before| self.entries[before].end);
        start..self.entries[id.index()].end
    }

    #[inline]
    fn find(&self, text: &str, kind: TermKind, hash: u32) -> Option<TermId> {
        self.probe(hash, |id| {
            self.entries[id.index()].kind == kind
                && self.text.as_bytes()[self.span(id)] == *text.as_bytes()
        })
    }

    /// The first term that has this hash and passes a test.
    #[inline]
    fn probe(&self, hash: u32, test: impl Fn(TermId) -> bool) -> Option<TermId> {
        let mut place = self.home(hash);
        loop {
            let slot = self.slots.get(place)?;
            let id = TermId(slot.number.checked_sub(1)?);
            if slot.hash == hash && test(id) {
                return Some(id);
            }
            place = (place + 1) & (self.slots.len() - 1);
        }
    }

    /// By the highest bits, so that growing keeps the order of the slots.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 32) as usize
    }

    #[inline]
    fn occupy(&mut self, slot: Slot) {
        let mut place = self.home(slot.hash);
        while self.slots[place].number != 0 {
            place = (place + 1) & (self.slots.len() - 1);
        }
        self.slots[place] = slot;
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Slot::default(); (2 * self.slots.len()).max(16)];
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot.number != 0 {
                self.occupy(slot);
            }
        }
    }
}

/// A term's text, its kind without a place, and its datatype or language.
#[inline]
fn split(term: TermRef<'_>) -> (&str, TermKind, Option<&str>) {
    match term {
        TermRef::NamedNode(iri) => (iri.as_str(), IRI, None),
        TermRef::BlankNode(blank) => (blank.as_str(), BLANK, None),
        TermRef::Literal(literal) => match (literal.language(), literal.datatype()) {
            (Some(language), _) => (literal.value(), TAGGED, Some(language)),
            (None, datatype) if datatype == xsd::STRING => (literal.value(), STRING, None),
            (None, datatype) => (literal.value(), TYPED, Some(datatype.as_str())),
        },
    }
}

#[inline]
fn hash(text: &str, suffix: Option<&str>) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write(text.as_bytes());
    if let Some(suffix) = suffix {
        hasher.write(suffix.as_bytes());
    }
    (hasher.finish().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}
