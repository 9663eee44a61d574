//! Other people's data, which is not in this repository.

use std::io::{self, Write};
use std::path::PathBuf;

/// A folder of the outside data. Without that data, the test says that it is skipped.
pub fn outside_data(folder: &str) -> Option<PathBuf> {
    let data = std::env::var_os("SHAPEPROOF_DATA");
    if data.is_none() {
        let thread = std::thread::current();
        let test = thread.name().unwrap_or("a test");
        // The harness would hide what `eprintln!` says in a test that passes.
        let notice = format!("skipped {test}: SHAPEPROOF_DATA is not set\n");
        io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    Some(PathBuf::from(data?).join(folder))
}
