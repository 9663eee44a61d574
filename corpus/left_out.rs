//! What was left out or not resolved, and how each command says so.
