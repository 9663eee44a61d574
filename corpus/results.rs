//! What a result of `validate` says, and which results are asked for.
