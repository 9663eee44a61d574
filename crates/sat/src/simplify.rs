//! Smaller clauses that have a model exactly when the given ones do: unit propagation, and bounded
//! variable elimination (Eén and Biere, 2005).

use batsat::Lit;
use rustc_hash::FxHashSet;

/// A variable is kept if it has more pairs of clauses than this to resolve.
const MOST_RESOLVENTS: usize = 1024;
/// Each pass over the variables gains less than the one before.
const MOST_PASSES: usize = 8;

/// Clauses over fewer variables, each of whose models extends to one of the given clauses. If those
/// have a model, so has the result.
pub(crate) fn simplified<'c>(
    variables: &[Lit],
    clauses: impl Iterator<Item = &'c [Lit]>,
) -> Vec<Vec<Lit>> {
    let occurrences = vec![Vec::new(); 2 * variables.len()];
    let mut formula = Simplifier { clauses: Vec::new(), occurrences, units: Vec::new() };
    let mut seen = FxHashSet::default();
    let clauses = clauses.filter_map(|clause| tidy(clause.to_vec()));
    clauses.filter(|clause| seen.insert(clause.clone())).for_each(|clause| formula.add(clause));
    let mut variables = variables.to_vec();
    for _ in 0..MOST_PASSES {
        // The cheapest go first, which flattens nested disjunctions before it spreads them about.
        formula.propagate();
        variables.sort_by_cached_key(|&it| formula.with(it).len() * formula.with(!it).len());
        let mut has_shrunk = false;
        for &variable in &variables {
            has_shrunk |= formula.eliminate(variable);
            formula.propagate();
        }
        if !has_shrunk {
            break;
        }
    }
    formula.clauses.into_iter().flatten().collect()
}

struct Simplifier {
    /// `None` where a clause was removed.
    clauses: Vec<Option<Vec<Lit>>>,
    /// By literal: the clauses that have it, removed ones too.
    occurrences: Vec<Vec<usize>>,
    /// The clauses of one literal that have not been propagated.
    units: Vec<usize>,
}

impl Simplifier {
    fn add(&mut self, clause: Vec<Lit>) {
        let index = self.clauses.len();
        clause.iter().for_each(|lit| self.occurrences[lit.idx() as usize].push(index));
        self.units.extend((clause.len() == 1).then_some(index));
        self.clauses.push(Some(clause));
    }

    fn with(&self, lit: Lit) -> Vec<&[Lit]> {
        let indices = self.occurrences[lit.idx() as usize].iter();
        indices.filter_map(|&index| self.clauses[index].as_deref()).collect()
    }

    fn remove_all_with(&mut self, lit: Lit) -> Vec<Vec<Lit>> {
        let indices = std::mem::take(&mut self.occurrences[lit.idx() as usize]);
        indices.into_iter().filter_map(|index| self.clauses[index].take()).collect()
    }

    fn propagate(&mut self) {
        while let Some(index) = self.units.pop() {
            let Some(&[unit]) = self.clauses[index].as_deref() else { continue };
            self.remove_all_with(unit);
            for mut clause in self.remove_all_with(!unit) {
                clause.retain(|&lit| lit != !unit);
                self.add(clause);
            }
        }
    }

    /// Replaces a variable's clauses by their resolvents, if those have fewer literals.
    fn eliminate(&mut self, pivot: Lit) -> bool {
        let (positive, negative) = (self.with(pivot), self.with(!pivot));
        if positive.len() * negative.len() > MOST_RESOLVENTS {
            return false;
        }
        let pairs = positive.iter().flat_map(|&a| negative.iter().map(move |&b| (a, b)));
        let resolve = |(a, b): (&[Lit], &[Lit])| {
            tidy(a.iter().chain(b).copied().filter(|lit| lit.var() != pivot.var()).collect())
        };
        let resolvents: Vec<Vec<Lit>> = pairs.filter_map(resolve).collect();
        let before: usize = positive.iter().chain(&negative).map(|clause| clause.len()).sum();
        if resolvents.iter().map(Vec::len).sum::<usize>() >= before {
            return false;
        }
        self.remove_all_with(pivot);
        self.remove_all_with(!pivot);
        resolvents.into_iter().for_each(|clause| self.add(clause));
        true
    }
}

/// The clause with each literal once, unless it has one with both signs.
fn tidy(mut clause: Vec<Lit>) -> Option<Vec<Lit>> {
    clause.sort();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] != !pair[1]).then_some(clause)
}
