//! Finished automata, shared by all theories that are alive at the same time.
//!
//! Each session, premise, game and repair has a theory of its own, and they all meet the same
//! patterns. An automaton depends on its region alone, so who built it changes no answer.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use rustc_hash::FxHashMap;

use super::{MAX_CACHED_STATES, ProductDfa, Region};

/// The shelf that is in use. It is freed with the last theory.
static IN_USE: Mutex<Weak<Mutex<Shelved>>> = Mutex::new(Weak::new());

pub(super) struct Shelf(Arc<Mutex<Shelved>>);

#[derive(Default)]
struct Shelved {
    products: FxHashMap<Region, Arc<ProductDfa>>,
    states: usize,
}

impl Default for Shelf {
    fn default() -> Self {
        let mut in_use = locked(&IN_USE);
        let shelved = in_use.upgrade().unwrap_or_default();
        *in_use = Arc::downgrade(&shelved);
        Self(shelved)
    }
}

impl Shelf {
    pub fn get(&self, region: &Region) -> Option<Arc<ProductDfa>> {
        locked(&self.0).products.get(region).cloned()
    }

    pub fn put(&self, region: Region, product: Arc<ProductDfa>) {
        let mut shelved = locked(&self.0);
        if shelved.states > MAX_CACHED_STATES {
            *shelved = Shelved::default();
        }
        shelved.states += product.len();
        shelved.products.insert(region, product);
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::terms::Pattern;
    use crate::theory::strings::{Automata, Form};

    #[test]
    fn two_theories_build_an_automaton_once() {
        let region = vec![(Form::Pattern(Pattern::new("^once+$", "").unwrap()), true)];
        let mut both = [Automata::default(), Automata::default()];
        let [first, second] =
            both.each_mut().map(|it| it.product(region.clone(), &Budget::default()).unwrap());
        assert!(Arc::ptr_eq(&first, &second));
    }
}
