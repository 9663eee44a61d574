//! Every clause that the search knows, with its cause, and the part of that which a proof needs.

use rustc_hash::FxHashMap;

use crate::checker::{
    Abbreviation, Connective, Expr, Exprs, Induction, Principle, Proof, ProofStep, Prop, clause,
};

/// A formula with a rank is met by its own induction alone, so it may have this many more lemmas.
const RANKED_LEAD: usize = 8;

/// A place in the [`Ledger`].
pub(super) type ClauseId = u32;

struct LedgerEntry {
    inference: ProofStep,
    /// The inductions whose hypotheses it rests on.
    open: Vec<Induction>,
    is_cited: bool,
    is_withdrawn: bool,
}

pub(super) struct Ledger {
    pub exprs: Exprs,
    entries: Vec<LedgerEntry>,
    /// The clauses that need no other, so that each is there once.
    axioms: FxHashMap<Vec<Prop>, ClauseId>,
    /// Clauses that may close a branch, each under one formula that must hold there.
    lemmas: FxHashMap<Prop, Vec<ClauseId>>,
    /// Those that rest on a hypothesis, and are not withdrawn.
    conditional: Vec<ClauseId>,
    /// For each hypothesis, the clause that shows it for the next rank.
    steps_up: FxHashMap<ClauseId, ClauseId>,
}

impl std::ops::Index<ClauseId> for Ledger {
    type Output = [Prop];

    fn index(&self, id: ClauseId) -> &[Prop] {
        &self.inference(id).clause
    }
}

impl Ledger {
    pub fn new(exprs: Exprs) -> Self {
        let (axioms, lemmas, steps_up) = Default::default();
        Self { exprs, entries: Vec::new(), axioms, lemmas, conditional: Vec::new(), steps_up }
    }

    pub fn inference(&self, id: ClauseId) -> &ProofStep {
        &self.entries[id as usize].inference
    }

    pub fn axiom(
        &mut self,
        principle: Principle,
        members: impl IntoIterator<Item = Prop>,
        about: &[Prop],
    ) -> ClauseId {
        let members = clause(members);
        if let Some(&known) = self.axioms.get(&members) {
            return known;
        }
        let id = self.derive(principle, members.clone(), about, Vec::new());
        self.axioms.insert(members, id);
        id
    }

    pub fn derive(
        &mut self,
        principle: Principle,
        members: impl IntoIterator<Item = Prop>,
        about: &[Prop],
        from: Vec<ClauseId>,
    ) -> ClauseId {
        let inference =
            ProofStep { principle, clause: clause(members), about: about.to_vec(), from };
        self.push(inference, |_| {})
    }

    fn push(&mut self, inference: ProofStep, amend: impl FnOnce(&mut Vec<Induction>)) -> ClauseId {
        let (id, mut open) = (self.entries.len() as ClauseId, Vec::new());
        for &cause in &inference.from {
            self.entries[cause as usize].is_cited = true;
            open.extend(&self.entries[cause as usize].open);
        }
        amend(&mut open);
        open.sort_unstable();
        open.dedup();
        self.conditional.extend((!open.is_empty()).then_some(id));
        self.entries.push(LedgerEntry { inference, open, is_cited: false, is_withdrawn: false });
        id
    }

    /// The clause with `x` and `y` exchanged.
    pub fn mirror(&mut self, id: ClauseId) -> ClauseId {
        let members = self.entries[id as usize].inference.clause.iter();
        let swapped: Vec<_> = members.map(|&it| self.exprs.swap(it)).collect();
        self.derive(Principle::Symmetry, swapped, &[], vec![id])
    }

    /// Files a clause under the formula that has the fewest, so that few branches meet it in vain.
    pub fn learn(&mut self, id: ClauseId) {
        let load = |it: &Prop| {
            let handicap = if self.exprs.innermost(*it).is_none() { RANKED_LEAD } else { 0 };
            self.lemmas.get(it).map_or(0, Vec::len) + handicap
        };
        if let Some(key) = self[id].iter().rev().map(|&it| !it).min_by_key(load) {
            self.lemmas.entry(key).or_default().push(id);
        }
    }

    pub fn lemmas(&self, prop: Prop) -> impl Iterator<Item = ClauseId> {
        self.lemmas.get(&prop).into_iter().flatten().copied().filter(|&id| self.stands(id))
    }

    pub fn stands(&self, id: ClauseId) -> bool {
        !self.entries[id as usize].is_withdrawn
    }

    /// Whether it rests on a hypothesis of an induction inside this one.
    pub fn is_open_within(&self, id: ClauseId, induction: Induction) -> bool {
        self.entries[id as usize].open.iter().any(|&it| it > induction)
    }

    /// Supposes that the formulas hold together nowhere.
    pub fn suppose(&mut self, induction: Induction, sequent: &[Prop]) -> ClauseId {
        let (about, from) = Default::default();
        let clause = clause(sequent.iter().map(|&it| !it));
        let inference = ProofStep { principle: Principle::Hypothesis, clause, about, from };
        let id = self.push(inference, |open| open.push(induction));
        self.learn(id);
        id
    }

    pub fn step_up(&mut self, hypothesis: ClauseId, proof: ClauseId) {
        self.entries[proof as usize].is_cited = true;
        self.steps_up.insert(hypothesis, proof);
    }

    /// Withdraws a hypothesis, and all since then that may rest on it.
    pub fn withdraw(&mut self, hypothesis: ClauseId) {
        let LedgerEntry { open, is_cited, .. } = &self.entries[hypothesis as usize];
        let (induction, is_cited) = (open[0], *is_cited);
        self.withdraw_since(hypothesis, |id, it| {
            id == hypothesis || is_cited && it.open.contains(&induction)
        });
    }

    /// Withdraws all of the induction that began with this hypothesis.
    pub fn abandon(&mut self, first: ClauseId) {
        let induction = self.entries[first as usize].open[0];
        self.withdraw_since(first, |_, it| it.open.contains(&induction));
    }

    fn withdraw_since(
        &mut self,
        first: ClauseId,
        is_void: impl Fn(ClauseId, &LedgerEntry) -> bool,
    ) {
        let start = self.conditional.partition_point(|&id| id < first);
        let void =
            self.conditional.extract_if(start.., |id| is_void(*id, &self.entries[*id as usize]));
        for id in void.collect::<Vec<_>>() {
            self.entries[id as usize].is_withdrawn = true;
        }
    }

    /// Completes the induction that began with a hypothesis, and learns what each one says without
    /// ranks. Returns that for the first.
    pub fn complete(&mut self, first: ClauseId, ranked: Prop) -> ClauseId {
        let induction = self.entries[first as usize].open[0];
        let since = &self.conditional[self.conditional.partition_point(|&id| id < first)..];
        let is_own = |id: &&ClauseId| self.entries[**id as usize].open == [induction];
        let proofs = since.iter().filter(is_own).filter_map(|id| self.steps_up.get(id).copied());
        let proofs: Vec<_> = proofs.collect();
        let leave = |open: &mut Vec<Induction>| open.retain(|&it| it != induction);
        let (principle, about) = (Principle::Induction, vec![ranked]);
        let whole = ProofStep { principle, clause: vec![Prop::TRUE], about, from: proofs.clone() };
        let whole = self.push(whole, leave);
        let conclusions = proofs.into_iter().map(|proof| {
            let unranked = self[proof].iter().map(|&it| match self.exprs.approximant(!it) {
                Some((bound, inner)) if bound.induction == induction => !inner,
                _ => it,
            });
            let (principle, clause) = (Principle::Conclusion, clause(unranked));
            let inference =
                ProofStep { principle, clause, about: vec![], from: vec![whole, proof] };
            let id = self.push(inference, leave);
            self.learn(id);
            id
        });
        let conclusions: Vec<_> = conclusions.collect();
        self.abandon(first);
        conclusions[0]
    }

    /// The clauses that some others rest on, in order.
    pub fn causes(&self, roots: &[ClauseId]) -> Vec<ClauseId> {
        let (mut found, mut pending) = (rustc_hash::FxHashSet::default(), roots.to_vec());
        while let Some(id) = pending.pop() {
            // An induction needs only the hypotheses that are cited.
            if found.insert(id) && self.inference(id).principle != Principle::Induction {
                pending.extend(self.inference(id).from.iter().chain(self.steps_up.get(&id)));
            }
        }
        let mut found = Vec::from_iter(found);
        found.sort_unstable();
        found
    }

    /// For each formula, whether the clauses mention it, however deep inside.
    pub fn mentions(&self, ids: &[ClauseId]) -> Vec<bool> {
        let mut is_used = vec![false; self.exprs.count()];
        for ProofStep { clause, about, .. } in ids.iter().map(|&id| self.inference(id)) {
            clause.iter().chain(about).for_each(|it| is_used[it.index()] = true);
        }
        for index in (0..is_used.len()).rev() {
            if is_used[index] {
                let operands = self.exprs[Prop::at(index as u32)].operands();
                operands.iter().for_each(|it| is_used[it.index()] = true);
            }
        }
        is_used
    }

    /// Writes clauses that have all their causes among them. The checker has the `known` formulas.
    pub fn write(&self, ids: &[ClauseId], known: usize) -> Proof {
        let is_used = self.mentions(ids);
        let own: Vec<usize> = (known..is_used.len()).filter(|&index| is_used[index]).collect();
        let renumber = |props: &[Prop]| -> Vec<Prop> {
            let each = props.iter().map(|&it| match own.binary_search(&it.index()) {
                Ok(place) => Prop::at((known + place) as u32).signed(it.is_positive()),
                Err(_) => it,
            });
            each.collect()
        };
        let abbreviations = own.iter().map(|&index| {
            let expr = &self.exprs[Prop::at(index as u32)];
            let connective = match *expr {
                Expr::And(_) => Connective::And,
                Expr::Swap(_) => Connective::Swap,
                Expr::AtLeast { count, .. } => Connective::AtLeast(count),
                Expr::Reach { .. } => Connective::Reach,
                Expr::Within(bound, _) => Connective::Within(bound),
                _ => unreachable!("only documents and queries give other formulas"),
            };
            Abbreviation { connective, operands: renumber(&expr.operands()) }
        });
        let mut steps_up = FxHashMap::<_, Vec<_>>::default();
        let steps = ids.iter().map(|&id| {
            let ProofStep { principle, clause, about, from } = self.inference(id);
            if let Some(&proof) = self.steps_up.get(&id) {
                steps_up.entry(Some(self.entries[id as usize].open[0])).or_default().push(proof);
            }
            let from = match principle {
                Principle::Induction => steps_up.remove(&self.exprs.innermost(about[0])),
                _ => Some(from.clone()),
            };
            let place = |id| ids.binary_search(&id).expect("each cause is among them") as u32;
            let from = from.into_iter().flatten().map(place).collect();
            ProofStep {
                principle: *principle,
                clause: renumber(clause),
                about: renumber(about),
                from,
            }
        });
        let (abbreviations, steps) = (abbreviations.collect(), steps.collect());
        Proof { known: known as u32, abbreviations, steps, ..Proof::default() }
    }
}
