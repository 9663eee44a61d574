//! The laws of counts and pairs on long paths.
