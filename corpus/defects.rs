//! The defects that people report, and what `check` says of each.
