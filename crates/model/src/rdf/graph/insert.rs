//! Adding triples to a graph that is indexed already.

use std::sync::Arc;

use oxrdf::Triple;

use super::{Graph, GraphBuilder};
use crate::rdf::Location;
use crate::rdf::tokens::Span;
use crate::rdf::trail::Trail;

impl Graph {
    /// Adds triples that it lacks, each with where it comes from, in time linear in the whole. They
    /// go before the triple at `place`, which is the first of a file. Terms keep their ids.
    pub fn insert(&mut self, place: usize, new: &[(&Triple, &Location)]) {
        if new.is_empty() {
            return;
        }
        let Self { terms, mut triples, mut trails, .. } = std::mem::take(self);
        let behind = triples.split_off(place);
        if trails.is_empty() {
            // Trails count triples, so those that no file gave need one too.
            let unplaced = |count| (Arc::default(), Trail::default().fitted_to(count));
            trails = vec![unplaced(place), unplaced(behind.len())];
        }
        let ends = trails.iter().scan(0, |end, (_, trail)| {
            *end += trail.len();
            Some(*end)
        });
        let file = ends.take_while(|&end| end <= place).count();
        let added = new.chunk_by(|a, b| a.1.file == b.1.file).map(|of_file| {
            let start = |&Location { line, column, width, .. }| [Span { line, column, width }; 2];
            (of_file[0].1.file.clone(), of_file.iter().map(|it| start(it.1)).collect())
        });
        trails.splice(file..file, added);
        let mut builder = GraphBuilder { terms, triples, trails };
        new.iter().for_each(|(triple, _)| builder.add(triple.as_ref()));
        builder.triples.extend(behind);
        *self = builder.finish();
    }
}
