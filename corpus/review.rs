//! `diff` and `implies --all` as the reviewer of a pull request reads them.
