//! The parts of the SHACL 1.2 draft that reduce to Core.
