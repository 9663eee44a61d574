//! What people type out of habit, and what other systems ask of a report.
