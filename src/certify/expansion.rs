//! The clauses that a formula brings into a branch where it is needed.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ledger::{ClauseId, Ledger};
use crate::checker::{Expr, Exprs, Principle, Prop, laws};
use crate::terms::Filter;

/// Premises that no single formula sets off are tried at every node, if there are no more than these.
const MOST_UNTRIGGERED: usize = 32;

/// How hard the search tries. Each goal goes through these in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Diligence {
    /// A few edges deep, by definitions and counts.
    Glance,
    /// At any depth, with induction, inverse edges, and the expert. The conclusion is the set of
    /// support: a neighbour of which it says nothing gets only a glance.
    Focused,
    /// With every neighbour, and one induction at a time.
    Routine,
    /// With classes as paths, named nodes, and one induction inside another.
    Thorough,
    /// With what holds at the named nodes guessed for the whole graph.
    Exhaustive,
}

#[derive(Clone, Copy)]
pub(super) struct Consequence {
    pub clause: ClauseId,
    /// Whether the formula that makes it true must be justified in turn.
    pub is_demand: bool,
    pub from: Diligence,
}

pub(super) struct Expansions {
    known: FxHashMap<Prop, Rc<[Consequence]>>,
    /// What the premises ask where a formula holds, and from which diligence on.
    premises: IndexMap<Prop, Vec<(Prop, Diligence)>>,
    /// What every node must meet.
    pub everywhere: Vec<Consequence>,
    /// The terms at which a premise or a goal starts.
    pub anchors: IndexSet<Prop>,
    /// The paths that a count or a pair looks at as a whole.
    counted: FxHashSet<Prop>,
    links: FxHashMap<Prop, Rc<[Prop]>>,
}

impl Expansions {
    /// `sees_types` tells whether a shape can see the triples that make a node an instance.
    pub fn new(
        ledger: &mut Ledger,
        premises: impl Iterator<Item = ([Prop; 2], Diligence)>,
        sees_types: bool,
    ) -> Self {
        let (known, counted, links, anchors) = Default::default();
        let mut this =
            Self { known, premises: IndexMap::new(), everywhere: vec![], anchors, counted, links };
        for ([given, then], from) in premises.filter(|it| it.0[1] != Prop::TRUE) {
            this.premises.entry(given).or_default().push((then, from));
        }
        this.note_counted_paths(ledger);
        let mut untriggered = [Vec::new(), Vec::new()];
        for (&given, thens) in &this.premises {
            let group = match &ledger.exprs[given] {
                Expr::Filter(Filter::In(_)) if given.is_positive() => {
                    this.anchors.insert(given);
                    continue;
                }
                Expr::EdgeOutside(_) => {
                    let refusal = ledger.axiom(Principle::Premise, [!given, thens[0].0], &[]);
                    let both = [refusal, ledger.mirror(refusal)];
                    this.everywhere.extend(both.map(|it| demand(it, Diligence::Glance)));
                    continue;
                }
                Expr::Instance(_) if sees_types => &mut untriggered[0],
                Expr::Opaque(..) | Expr::And(_) | Expr::Reach { .. } => &mut untriggered[1],
                _ => continue,
            };
            let own = thens.iter().filter(|it| it.1 == Diligence::Glance);
            group.extend(own.map(|&(then, _)| [!given, then]));
        }
        for premise in untriggered.into_iter().filter(|it| it.len() <= MOST_UNTRIGGERED).flatten() {
            let premise = ledger.axiom(Principle::Premise, premise, &[]);
            this.everywhere.push(demand(premise, Diligence::Thorough));
        }
        this
    }

    fn note_counted_paths(&mut self, ledger: &mut Ledger) {
        let mut meets_itself = false;
        for prop in (0..ledger.exprs.count() as u32).map(Prop::at) {
            let paths = match ledger.exprs[prop] {
                Expr::AtLeast { along, such, .. } => vec![along, such],
                Expr::Clash(_) | Expr::Disorder { .. } => ledger.exprs[prop].operands(),
                _ => continue,
            };
            for path in paths {
                let links = self.links(&mut ledger.exprs, path);
                meets_itself |= links
                    .iter()
                    .any(|&it| it == Prop::SAME || matches!(ledger.exprs[it], Expr::Star(_)));
                self.counted.extend(links.iter());
            }
        }
        if meets_itself {
            let facts = own_laws(ledger, Prop::SAME, |_| true);
            self.everywhere.extend(facts.into_iter().map(|it| demand(it, Diligence::Focused)));
        }
    }

    /// The relations between `x` and `y` that a formula is made of.
    pub fn links(&mut self, exprs: &mut Exprs, prop: Prop) -> Rc<[Prop]> {
        let prop = prop.unsigned();
        if exprs.is_unary(prop) {
            return Rc::default();
        }
        if let Some(known) = self.links.get(&prop) {
            return known.clone();
        }
        let links: Vec<_> = match exprs[prop] {
            Expr::And(_) | Expr::Within(..) => {
                let members = exprs[prop].operands().into_iter();
                members.flat_map(|it| self.links(exprs, it).to_vec()).collect()
            }
            Expr::Swap(inner) => {
                self.links(exprs, inner).iter().map(|&it| exprs.swap(it)).collect()
            }
            _ => vec![prop],
        };
        self.links.entry(prop).or_insert(links.into()).clone()
    }

    pub fn of(&mut self, ledger: &mut Ledger, prop: Prop) -> Rc<[Consequence]> {
        if let Some(known) = self.known.get(&prop) {
            return known.clone();
        }
        let mut all = self.by_form(ledger, prop);
        all.extend(self.by_premises(ledger, prop));
        if !ledger.exprs.is_unary(prop) {
            let swapped = ledger.exprs.swap(prop);
            let mirrored = self.by_premises(ledger, swapped).into_iter();
            all.extend(mirrored.map(|it| Consequence { clause: ledger.mirror(it.clause), ..it }));
        }
        self.known.entry(prop).or_insert(all.into()).clone()
    }

    fn by_premises(&self, ledger: &mut Ledger, prop: Prop) -> Vec<Consequence> {
        let thens = self.premises.get(&prop).into_iter().flatten();
        let mut all: Vec<_> = thens
            .map(|&(then, from)| demand(ledger.axiom(Principle::Premise, [!prop, then], &[]), from))
            .collect();
        if prop.is_positive() && !ledger.exprs.is_unary(prop) {
            // The edge that we came by can make this node a subject or an object.
            let back = ledger.exprs.swap(prop);
            let selected = ledger.exprs.at_least(1, back, Prop::TRUE);
            if self.premises.contains_key(&selected) {
                all.push(demand(witness(ledger, selected), Diligence::Glance));
            }
        }
        all
    }

    fn by_form(&mut self, ledger: &mut Ledger, prop: Prop) -> Vec<Consequence> {
        let laws_from = |ledger: &mut Ledger, from| -> Vec<_> {
            let laws = own_laws(ledger, prop, |law| law.contains(&!prop));
            laws.into_iter().map(|it| demand(it, from)).collect()
        };
        let definition = |ledger: &mut Ledger, from| {
            let body = laws::unfold(&mut ledger.exprs, prop)?;
            Some(demand(ledger.axiom(Principle::Definition, [!prop, body], &[prop]), from))
        };
        match ledger.exprs[prop] {
            Expr::And(_) => {
                let clauses = conjunction(ledger, prop).into_iter();
                clauses.map(|it| demand(it, Diligence::Glance)).collect()
            }
            Expr::Name { .. } | Expr::Gate { .. } => {
                definition(ledger, Diligence::Glance).into_iter().collect()
            }
            Expr::Instance(_) => definition(ledger, Diligence::Thorough).into_iter().collect(),
            Expr::Reach { along, .. } => {
                let mut all = Vec::from_iter(definition(ledger, Diligence::Glance));
                if self.links(&mut ledger.exprs, along).iter().any(|it| self.counted.contains(it)) {
                    all.extend(laws_from(ledger, Diligence::Glance));
                }
                all
            }
            // The formula without its rank is justified along with this one.
            Expr::Within(..) if prop.is_positive() => {
                let unranked = laws_from(ledger, Diligence::Glance).into_iter();
                let unranked = unranked.map(|it| Consequence { is_demand: false, ..it });
                unranked.chain(definition(ledger, Diligence::Glance)).collect()
            }
            Expr::AtLeast { .. } => along_parts(ledger, prop).into_iter().collect(),
            Expr::Swap(inner) if !ledger.exprs.is_unary(inner) => {
                let own = self.by_form(ledger, inner.signed(prop.is_positive())).into_iter();
                own.map(|it| Consequence { clause: ledger.mirror(it.clause), ..it }).collect()
            }
            Expr::Edge(_) | Expr::EdgeOutside(_) => laws_from(ledger, Diligence::Focused),
            Expr::Star(_) | Expr::Clash(_) | Expr::Disorder { .. } => {
                laws_from(ledger, Diligence::Glance)
            }
            _ => Vec::new(),
        }
    }
}

fn demand(clause: ClauseId, from: Diligence) -> Consequence {
    Consequence { clause, is_demand: true, from }
}

/// The laws of a formula that pass a test.
pub(super) fn own_laws(
    ledger: &mut Ledger,
    prop: Prop,
    test: impl Fn(&[Prop]) -> bool,
) -> Vec<ClauseId> {
    let laws = laws::of(&mut ledger.exprs, prop).into_iter().filter(|law| test(law));
    laws.map(|law| ledger.axiom(Principle::Law, law, &[prop])).collect()
}

/// The law that the node which we came from is counted, for a count of one.
pub(super) fn witness(ledger: &mut Ledger, some: Prop) -> ClauseId {
    let law = laws::of(&mut ledger.exprs, some).swap_remove(0);
    ledger.axiom(Principle::Law, law, &[some])
}

fn conjunction(ledger: &mut Ledger, prop: Prop) -> Vec<ClauseId> {
    let members = ledger.exprs[prop].operands().into_iter();
    if prop.is_positive() {
        return members
            .map(|it| ledger.axiom(Principle::Conjunction, [!prop, it], &[prop]))
            .collect();
    }
    vec![ledger.axiom(Principle::Conjunction, members.map(|it| !it).chain([!prop]), &[prop])]
}

/// What a count on a long path says of the path's parts.
fn along_parts(ledger: &mut Ledger, prop: Prop) -> Option<Consequence> {
    let Expr::AtLeast { count, along, such } = ledger.exprs[prop] else { return None };
    let some = ledger.exprs.at_least(1, along, such);
    let reach = ledger.exprs.is_unary(such).then(|| ledger.exprs.reach(along, such));
    let is_long = |it: Prop| it != some && matches!(ledger.exprs[it], Expr::Reach { .. });
    let clause = match (count, reach.filter(|&it| along != Prop::SAME && is_long(it))) {
        (1, Some(reach)) => own_laws(ledger, reach, |law| law.contains(&!prop))[0],
        (_, Some(_)) if prop.is_positive() => {
            let counted = ledger.exprs.and([along, such]);
            let is_counted =
                ledger.derive(Principle::Propagation, [!along, !such, counted], &[], vec![]);
            let is_counted =
                if such == Prop::TRUE { is_counted } else { conjunction(ledger, !counted)[0] };
            ledger.derive(Principle::Count, [!prop, some], &[prop, !some], vec![is_counted])
        }
        _ => return None,
    };
    Some(demand(clause, Diligence::Glance))
}
