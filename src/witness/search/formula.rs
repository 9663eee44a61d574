//! Boolean gates on top of the SAT solver, with constants folded and equal gates shared.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::sat::{Lit, Solver};

pub(super) struct Cnf {
    pub solver: Solver,
    truth: Lit,
    conjunctions: FxHashMap<Vec<Lit>, Lit>,
    /// How many literals have been handled: the measure of the work done.
    pub size: usize,
}

impl Cnf {
    pub fn new(budget: &Budget) -> Self {
        let mut solver = Solver::new(budget);
        let truth = solver.new_lit();
        solver.add_clause(&[truth]);
        Self { solver, truth, conjunctions: FxHashMap::default(), size: 0 }
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    pub fn is_never(&self, lit: Lit) -> bool {
        lit == !self.truth
    }

    pub fn fresh(&mut self) -> Lit {
        self.size += 1;
        self.solver.new_lit()
    }

    /// One of the literals must be true.
    pub fn require(&mut self, clause: &[Lit]) {
        self.size += clause.len();
        self.solver.add_clause(clause);
    }

    pub fn require_at_most_one(&mut self, lits: &[Lit]) {
        let mut earlier = self.constant(false);
        for &lit in lits {
            self.require(&[!earlier, !lit]);
            earlier = self.any([earlier, lit]);
        }
    }

    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut lits: Vec<Lit> = lits.into_iter().filter(|&lit| lit != self.truth).collect();
        self.size += lits.len() / 4;
        lits.sort_unstable();
        lits.dedup();
        if lits.contains(&!self.truth) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return !self.truth;
        }
        match (&lits[..], self.conjunctions.get(&lits)) {
            ([], _) => self.truth,
            (&[lit], _) | (_, Some(&lit)) => lit,
            _ => {
                let gate = self.fresh();
                lits.iter().for_each(|&lit| self.require(&[!gate, lit]));
                self.require(&lits.iter().map(|&lit| !lit).chain([gate]).collect::<Vec<_>>());
                self.conjunctions.insert(lits, gate);
                gate
            }
        }
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(|lit| !lit))
    }

    /// Whether both literals of some pair are true.
    pub fn any_pair(&mut self, pairs: impl IntoIterator<Item = (Lit, Lit)>) -> Lit {
        let never = !self.truth;
        let possible = pairs.into_iter().filter(|&(a, b)| a != never && b != never);
        let both: Vec<Lit> = possible.map(|(a, b)| self.all([a, b])).collect();
        self.any(both)
    }

    /// A sequential counter.
    pub fn at_least(&mut self, need: usize, lits: &[Lit]) -> Lit {
        match need {
            _ if need > lits.len() => return !self.truth,
            _ if need == lits.len() => return self.all(lits.iter().copied()),
            1 => return self.any(lits.iter().copied()),
            _ => {}
        }
        let mut reached: Vec<Lit> = (0..=need).map(|count| self.constant(count == 0)).collect();
        for &lit in lits {
            for count in (1..=need).rev() {
                let by_this = self.all([reached[count - 1], lit]);
                reached[count] = self.any([reached[count], by_this]);
            }
        }
        reached[need]
    }

    /// Makes a relation transitive, by Warshall's algorithm.
    pub fn close(&mut self, relation: &mut [Vec<Lit>]) {
        let never = !self.truth;
        for via in 0..relation.len() {
            let onward = relation[via].clone();
            for row in relation.iter_mut().filter(|row| row[via] != never) {
                let first = row[via];
                for (pair, &second) in row.iter_mut().zip(&onward) {
                    let detour = self.all([first, second]);
                    *pair = self.any([*pair, detour]);
                }
            }
        }
    }
}
