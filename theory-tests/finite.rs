//! Proofs that hold of finite graphs alone.
