//! Sets of states and facts are kept as short lists.

use crate::budget::Limit;

/// Adds to a sorted list.
pub(super) fn merge<T: Ord>(list: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    list.extend(more);
    list.sort();
    list.dedup();
}

/// A part of the items that still has the property, and from which no item can be left out.
pub(super) fn minimal<T: Clone>(
    mut items: Vec<T>,
    mut has_property: impl FnMut(&[T]) -> Result<bool, Limit>,
) -> Result<Vec<T>, Limit> {
    let mut chunk = items.len();
    loop {
        chunk = chunk.div_ceil(2).max(1);
        let mut start = 0;
        while start < items.len() {
            let rest = [&items[..start], &items[items.len().min(start + chunk)..]].concat();
            if has_property(&rest)? {
                items = rest;
            } else {
                start += chunk;
            }
        }
        if chunk == 1 {
            return Ok(items);
        }
    }
}
