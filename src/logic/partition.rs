//! Partition refinement that looks again only at members whose operands have just changed class.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// The class of each member, in the coarsest partition whose classes have one `signature` each.
/// A signature may depend on the classes of the members that list this one among their `users`.
pub(crate) fn coarsest_partition<S: Eq + Hash>(
    mut unsettled: Vec<usize>,
    users: &[Vec<usize>],
    signature: impl Fn(usize, &[u32]) -> S,
) -> Vec<u32> {
    let mut partition = Partition { class_of: vec![0; users.len()], sizes: vec![unsettled.len()] };
    while !unsettled.is_empty() {
        let mut by_class = IndexMap::<_, IndexMap<_, Vec<_>, FxBuildHasher>>::new();
        for member in unsettled.drain(..) {
            let groups = by_class.entry(partition.class_of[member]).or_default();
            groups.entry(signature(member, &partition.class_of)).or_default().push(member);
        }
        for (class, groups) in by_class {
            for moved in partition.split(class, groups.into_values().collect()) {
                unsettled.extend(&users[moved]);
            }
        }
        unsettled.sort_unstable();
        unsettled.dedup();
    }
    partition.class_of
}

struct Partition {
    class_of: Vec<u32>,
    sizes: Vec<usize>,
}

impl Partition {
    /// Gives the groups classes of their own, and returns the members that moved. Each group differs
    /// from the rest of the class, because it has an operand in a class that is new.
    fn split(&mut self, class: u32, mut groups: Vec<Vec<usize>>) -> Vec<usize> {
        if groups.iter().map(Vec::len).sum::<usize>() == self.sizes[class as usize] {
            groups.sort_by_key(Vec::len);
            groups.pop();
        }
        for group in &groups {
            self.sizes[class as usize] -= group.len();
            group.iter().for_each(|&member| self.class_of[member] = self.sizes.len() as u32);
            self.sizes.push(group.len());
        }
        groups.concat()
    }
}
