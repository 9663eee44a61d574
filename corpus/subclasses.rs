//! Subclass triples from the data, an ontology or the shapes, and what counts as old vocabulary.
