//! A map for keys that come in runs, as the nodes of a graph do.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::data::Node;

const PAGE: usize = 16;

/// A map from a tag and a node. Neighbouring nodes share a page, so that walking a large graph
/// misses the cache once for each page and not once for each node.
pub(crate) struct Pages<K, V> {
    places: FxHashMap<(K, u32), u32>,
    pages: Vec<[Option<V>; PAGE]>,
}

impl<K, V> Default for Pages<K, V> {
    fn default() -> Self {
        Self { places: FxHashMap::default(), pages: Vec::new() }
    }
}

impl<K: Copy + Eq + Hash, V> Pages<K, V> {
    pub fn get(&self, tag: K, node: Node) -> Option<&V> {
        let place = *self.places.get(&(tag, node.0 / PAGE as u32))?;
        self.pages[place as usize][node.index() % PAGE].as_ref()
    }

    pub fn slot(&mut self, tag: K, node: Node) -> &mut Option<V> {
        let place = *self.places.entry((tag, node.0 / PAGE as u32)).or_insert_with(|| {
            self.pages.push(Default::default());
            self.pages.len() as u32 - 1
        });
        &mut self.pages[place as usize][node.index() % PAGE]
    }

    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (K, Node, &V)> {
        self.places.iter().flat_map(|(&(tag, page), &place)| {
            let values = self.pages[place as usize].iter().zip(page as usize * PAGE..);
            values.filter_map(move |(value, node)| Some((tag, Node::at(node), value.as_ref()?)))
        })
    }
}
