//! Answers in writing: text for people, JSON for scripts, and pictures.
//!
//! Each command has a module that turns its answer into [`block`]s and into [`json`]. Blocks are
//! printed as [`text`] or as [`html`], and the [`figure`] in one can be drawn as a [`picture`] or
//! written as a [`graph_file`]. `diff` and `check` go through a [`listing`], which adds the formats
//! of CI systems. Each format adds the [`caveats`] of the run.
//! Whatever comes from the user's files stays text in every format.

pub(crate) mod block;
pub(crate) mod caveats;
pub(crate) mod check;
pub(crate) mod diff;
pub(crate) mod example;
pub(crate) mod figure;
pub(crate) mod graph_file;
pub(crate) mod html;
pub(crate) mod implies;
pub(crate) mod json;
pub(crate) mod listing;
mod markup;
pub(crate) mod nested_turtle;
pub(crate) mod picture;
pub(crate) mod preserves;
pub(crate) mod sat;
pub(crate) mod stats;
pub(crate) mod text;
pub(crate) mod validate;
pub(crate) mod verify;
