//! Triples sorted by one position, then by the other two.

use rustc_hash::FxHashSet;

use super::TermId;

/// Up to this length, counting through a row is quicker than bisecting it.
const SHORT_ROW: usize = 16;

/// For each term, the sorted and distinct pairs that complete a triple with it.
#[derive(Clone, Debug, Default)]
pub(super) struct TripleIndex {
    /// The row of term `i` is `pairs[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    pairs: Vec<[TermId; 2]>,
    /// The rows from which a repeated pair was dropped.
    repeating: FxHashSet<TermId>,
}

impl TripleIndex {
    /// A counting sort on the position `key`, with `first` and `second` as the pair.
    pub fn new(terms: usize, triples: &[[TermId; 3]], [key, first, second]: [usize; 3]) -> Self {
        assert!(u32::try_from(triples.len()).is_ok(), "memory runs out long before 2³² triples");
        let mut bounds = vec![0; terms + 1];
        for triple in triples {
            bounds[triple[key].index()] += 1;
        }
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        // Each row fills from its end, which leaves its bound at its start.
        let mut pairs = vec![[TermId::default(); 2]; triples.len()];
        for triple in triples.iter().rev() {
            let bound = &mut bounds[triple[key].index()];
            *bound -= 1;
            pairs[*bound as usize] = [triple[first], triple[second]];
        }
        let mut index = Self { bounds, pairs, repeating: FxHashSet::default() };
        index.sort_and_deduplicate_rows();
        index
    }

    fn sort_and_deduplicate_rows(&mut self) {
        let mut kept = 0;
        for term in 0..self.bounds.len() - 1 {
            let row = self.bounds[term] as usize..self.bounds[term + 1] as usize;
            self.pairs[row.clone()].sort_unstable();
            let start = kept;
            self.bounds[term] = start as u32;
            for place in row {
                if kept == start || self.pairs[kept - 1] != self.pairs[place] {
                    self.pairs[kept] = self.pairs[place];
                    kept += 1;
                } else {
                    self.repeating.insert(TermId::at(term));
                }
            }
        }
        self.pairs.truncate(kept);
        *self.bounds.last_mut().expect("there is one bound more than terms") = kept as u32;
    }

    /// How many distinct triples there are.
    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Whether some triple with this term was given more than once.
    pub fn had_repeats(&self, key: TermId) -> bool {
        self.repeating.contains(&key)
    }

    /// The pairs of a term. An id beyond the table has none.
    pub fn row(&self, key: TermId) -> &[[TermId; 2]] {
        match self.bounds.get(key.index()..key.index() + 2) {
            Some(&[start, end]) => &self.pairs[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The pairs of a term that begin with `first`.
    pub fn run(&self, key: TermId, first: TermId) -> &[[TermId; 2]] {
        let row = self.row(key);
        if row.len() <= SHORT_ROW {
            let count = |test: fn(&TermId, &TermId) -> bool| {
                row.iter().filter(|pair| test(&pair[0], &first)).count()
            };
            return &row[count(TermId::lt)..count(TermId::le)];
        }
        let rest = &row[row.partition_point(|pair| pair[0] < first)..];
        &rest[..rest.partition_point(|pair| pair[0] == first)]
    }

    /// A number below [`Self::len`] that no other triple has.
    pub fn place(&self, key: TermId, pair: [TermId; 2]) -> Option<usize> {
        Some(self.row(key).binary_search(&pair).ok()? + self.bounds[key.index()] as usize)
    }
}
