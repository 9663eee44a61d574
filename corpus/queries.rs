//! Proofs and counterexamples about SPARQL queries.
