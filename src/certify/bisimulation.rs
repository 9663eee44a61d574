//! Which recursive shapes are the same, so that the checker can read them as one.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use crate::checker::{Expr, Exprs, Prop};
use crate::logic::coarsest_partition;

/// Each name that is bisimilar to an earlier one, with the first such.
pub(super) fn same_names(exprs: &mut Exprs) -> Vec<[u32; 2]> {
    let all = (0..exprs.count() as u32).map(Prop::at);
    // A formula without a name in it is stored once, and so is like no other.
    let mut operands: Vec<Option<Vec<Prop>>> = Vec::new();
    for prop in all.clone() {
        let own = exprs[prop].operands();
        operands.push(match exprs[prop] {
            Expr::Name { .. } => Some(exprs.body(prop).into_iter().collect()),
            _ => own.iter().any(|it| operands[it.index()].is_some()).then_some(own),
        });
    }
    let mut users = vec![Vec::new(); operands.len()];
    for (user, used) in operands.iter().enumerate() {
        used.iter().flatten().for_each(|it| users[it.index()].push(user));
    }
    let members = (0..operands.len()).filter(|&it| operands[it].is_some()).collect();
    let classes = coarsest_partition(members, &users, |index, class_of| {
        let expr = &exprs[Prop::at(index as u32)];
        let own = operands[index].iter().flatten().map(|&it| match operands[it.index()] {
            Some(_) => Ok((class_of[it.index()], it.is_positive())),
            None => Err(it),
        });
        let mut own: Vec<_> = own.collect();
        let parameters = match expr {
            Expr::And(_) => {
                own.sort_unstable();
                own.dedup();
                (0, [0; 2], "")
            }
            Expr::AtLeast { count, .. } => (*count, [0; 2], ""),
            Expr::Name { priorities, .. } | Expr::Gate { priorities, .. } => (0, *priorities, ""),
            Expr::Opaque(meaning, _) => (0, [0; 2], meaning.as_str()),
            _ => (0, [0; 2], ""),
        };
        (discriminant(expr), parameters, own)
    });
    let mut firsts = FxHashMap::default();
    let pairs = all.filter_map(|prop| {
        let Expr::Name { number, .. } = exprs[prop] else { return None };
        let first = *firsts.entry(classes[prop.index()]).or_insert(number);
        (first != number).then_some([number, first])
    });
    pairs.collect()
}
