//! `sh:uniqueLang` and the orders forbid certain values together, so they pass to fewer values.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::logic::lower::builder::{RouteId, RuleBuilder};
use crate::logic::lower::laws::Laws;
use crate::logic::{OpaqueAtom, Route, RuleId, WalkLanguage};

/// The route of such an atom, and the atom without it.
fn hereditary(meaning: &OpaqueAtom) -> Option<(Route, OpaqueAtom)> {
    let mut rest = meaning.clone();
    let (OpaqueAtom::UniqueLang(route)
    | OpaqueAtom::LessThan(route, _)
    | OpaqueAtom::LessThanOrEquals(route, _)) = &mut rest
    else {
        return None;
    };
    Some((std::mem::replace(route, Route::Stay), rest))
}

pub(super) fn relate(rules: &mut RuleBuilder, laws: &mut Laws) {
    let mut by_constraint = IndexMap::<_, Vec<_>>::new();
    let mut by_route = FxHashMap::<RouteId, IndexMap<_, _>>::default();
    let mut equalities = Vec::new();
    for (&atom, meaning) in &rules.opaque {
        if let Some((route, constraint)) = hereditary(meaning) {
            by_route.entry(rules.routes.id(&route)).or_default().insert(constraint.clone(), atom);
            by_constraint.entry(constraint).or_default().push((atom, WalkLanguage::of(&route)));
        } else if let OpaqueAtom::Equals(route, other) = meaning {
            let sides = [route, &Route::Edge(vec![*other])].map(|side| rules.routes.id(side));
            equalities.push((atom, sides));
        }
    }
    for atoms in by_constraint.values() {
        let languages: Vec<_> = atoms.iter().map(|(_, language)| language.as_ref()).collect();
        for (&(wide, _), narrower) in atoms.iter().zip(WalkLanguage::inclusions(&languages)) {
            narrower.into_iter().for_each(|narrow| laws.is_necessary(wide, atoms[narrow].0));
        }
    }
    for (equals, sides) in equalities {
        let [Some(left), Some(right)] = sides.map(|side| by_route.get(&side)) else { continue };
        let pairs = left.iter().filter_map(|(it, &atom)| Some((atom, *right.get(it)?)));
        let each = pairs.flat_map(|(a, b)| [(a, b), (b, a)]).map(|(a, b)| rules.implication(a, b));
        let each: Vec<RuleId> = each.collect();
        laws.is_necessary(equals, rules.and(each));
    }
}
