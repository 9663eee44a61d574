//! The counting that resolution needs exponentially many steps for.
//!
//! Take clauses that share no literal, and split their literals into *groups* in which every two
//! exclude each other. In a model each clause has a true literal, and no two of those are in one
//! group: the model is a matching of the clauses into the groups. So if some clauses together reach
//! fewer groups than they number, there is a conflict (Hall's theorem, as in Régin's propagator for
//! "all different"). Shapes pose this where several `sh:or` or `sh:xone` compete for classes that
//! exclude each other.

use batsat::{Lit, Theory, TheoryArg, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

/// Resolution does well enough with clauses shorter than this.
const SHORTEST_CLAUSE: usize = 3;

pub(crate) struct Matching {
    /// Each literal with its group.
    clauses: Vec<Vec<(Lit, usize)>>,
    /// By group: the clause that has taken it, and with which literal. Backtracking only makes
    /// fewer literals false, so it leaves this valid.
    taken_by: Vec<Option<(usize, Lit)>>,
    levels: usize,
}

impl Matching {
    /// Finds clauses and groups greedily. Any choice is sound.
    pub fn detect(all: &[Vec<Lit>]) -> Self {
        let mut excludes: FxHashMap<Lit, FxHashSet<Lit>> = FxHashMap::default();
        for clause in all {
            if let [a, b] = clause[..] {
                excludes.entry(!a).or_default().insert(!b);
                excludes.entry(!b).or_default().insert(!a);
            }
        }
        let mut owner = FxHashMap::default();
        let mut chosen = Vec::new();
        for clause in all.iter().filter(|clause| clause.len() >= SHORTEST_CLAUSE) {
            if clause.iter().all(|lit| excludes.contains_key(lit) && !owner.contains_key(lit)) {
                owner.extend(clause.iter().map(|&lit| (lit, chosen.len())));
                chosen.push(clause);
            }
        }
        let (mut group_of, mut groups) = (FxHashMap::default(), 0);
        for &first in chosen.iter().copied().flatten() {
            if group_of.contains_key(&first) {
                continue;
            }
            let is_free = |lit: &&Lit| owner.contains_key(*lit) && !group_of.contains_key(*lit);
            let mut candidates: Vec<Lit> =
                excludes[&first].iter().filter(is_free).copied().collect();
            candidates.sort();
            let mut group = vec![first];
            for lit in candidates {
                // Two literals of one clause compete for nothing.
                if group.iter().all(|it| owner[it] != owner[&lit] && excludes[it].contains(&lit)) {
                    group.push(lit);
                }
            }
            group_of.extend(group.into_iter().map(|lit| (lit, groups)));
            groups += 1;
        }
        let grouped =
            |clause: &&Vec<Lit>| clause.iter().map(|&lit| (lit, group_of[&lit])).collect();
        Self {
            clauses: chosen.iter().map(grouped).collect(),
            taken_by: vec![None; groups],
            levels: 0,
        }
    }

    /// Mends the matching. If there is none, gives false literals of which one must be true.
    pub fn conflict(&mut self, is_false: impl Fn(Lit) -> bool) -> Option<Vec<Lit>> {
        let mut is_matched = vec![false; self.clauses.len()];
        for holder in &mut self.taken_by {
            holder.take_if(|(_, lit)| is_false(*lit));
            holder.iter().for_each(|&(clause, _)| is_matched[clause] = true);
        }
        let mut unmatched = (0..self.clauses.len()).filter(|&clause| !is_matched[clause]);
        unmatched.find_map(|clause| self.augment(clause, &is_false).err())
    }

    /// Searches breadth first for a chain of clauses that can each give way to the one before. If
    /// there is none, the clauses that were reached have one group too few.
    fn augment(&mut self, start: usize, is_false: impl Fn(Lit) -> bool) -> Result<(), Vec<Lit>> {
        // For each group that is reached: who wants it, and the group that this would set free.
        let mut wanted_by = FxHashMap::default();
        let (mut reached, mut next) = (vec![(start, None)], 0);
        while let Some(&(clause, held)) = reached.get(next) {
            next += 1;
            for &(lit, group) in &self.clauses[clause] {
                if is_false(lit) || wanted_by.contains_key(&group) {
                    continue;
                }
                wanted_by.insert(group, ((clause, lit), held));
                let Some((holder, _)) = self.taken_by[group] else {
                    for group in std::iter::successors(Some(group), |it| wanted_by[it].1) {
                        self.taken_by[group] = Some(wanted_by[&group].0);
                    }
                    return Ok(());
                };
                reached.push((holder, Some(group)));
            }
        }
        let ways_out = reached.iter().flat_map(|&(clause, _)| &self.clauses[clause]);
        Err(ways_out.filter(|(_, group)| !wanted_by.contains_key(group)).map(|it| it.0).collect())
    }
}

impl Theory for Matching {
    fn partial_check(&mut self, acts: &mut TheoryArg) {
        let is_false = |lit: Lit| acts.value(lit.var()) == lbool::new(!lit.sign());
        if let Some(clause) = self.conflict(is_false) {
            acts.raise_conflict(&clause, false);
        }
    }

    /// An assignment that meets all clauses is a matching.
    fn final_check(&mut self, _: &mut TheoryArg) {}

    fn create_level(&mut self) {
        self.levels += 1;
    }

    fn pop_levels(&mut self, count: usize) {
        self.levels -= count;
    }

    fn n_levels(&self) -> usize {
        self.levels
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("it raises conflicts and propagates nothing")
    }
}
