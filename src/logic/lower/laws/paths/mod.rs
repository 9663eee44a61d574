//! The laws of counts and pairs on paths that are longer than one edge.
//!
//! | part | relates an atom to |
//! |---|---|
//! | `counts` | Counts on the parts of its route |
//! | `bridges` | The same constraint on one edge that stands for its route |
//! | `subsets` | The same constraint on fewer values |

mod bridges;
mod counts;
mod subsets;

use super::{Bounds, Laws};
use crate::logic::lower::builder::RuleBuilder;
use crate::logic::{Axiom, Claim, OpaqueAtom, RuleId, Trigger};

const HOLDS: [Claim; 2] = [Claim::True, Claim::NotFalse];
const FAILS: [Claim; 2] = [Claim::False, Claim::NotTrue];

pub(super) fn bounds(
    rules: &mut RuleBuilder,
    laws: &mut Laws,
    atom: RuleId,
    meaning: &OpaqueAtom,
) -> Bounds {
    match meaning {
        OpaqueAtom::AtLeast(count, route) => counts::bounds(rules, laws, atom, *count, route),
        _ => Bounds { sufficient: RuleId::BOTTOM, necessary: RuleId::TOP },
    }
}

/// States the laws among all atoms on routes. It makes no new ones.
pub(super) fn relate(rules: &mut RuleBuilder, laws: &mut Laws) {
    subsets::relate(rules, laws);
    bridges::build(rules, laws);
    rules.origin = None;
}

/// All that can be said of an implication, which recursion can leave undefined with its premise.
fn is_never_false(laws: &mut Laws, trigger: Trigger, rule: RuleId) {
    if rule != RuleId::TOP {
        laws.background.axioms.push(Axiom { trigger, rule, claim: Claim::NotFalse });
    }
}

/// What the atom of a count counts.
fn counted(rules: &RuleBuilder, atom: RuleId) -> RuleId {
    rules.rules[atom.index()].operands[0]
}
