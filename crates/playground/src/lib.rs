//! The engine of the playground: an [`Invocation`] on texts, for `site/worker.js` to call.

use shapeproof::Invocation;
use wasm_bindgen::prelude::wasm_bindgen;

/// A report, or else an error.
#[wasm_bindgen(getter_with_clone)]
#[derive(Default)]
pub struct PageUpdate {
    /// The command's yes or no. Unknown has neither.
    pub holds: Option<bool>,
    pub json: Option<String>,
    pub html: Option<String>,
    pub error: Option<String>,
    /// Where the error is, if it has a place.
    pub file: Option<String>,
    pub line: u32,
    pub column: u32,
}

/// Runs a command, for which each of `names` is a file with the text at its place in `texts`.
#[wasm_bindgen]
pub fn run(arguments: Vec<String>, names: Vec<String>, texts: Vec<String>) -> PageUpdate {
    let files = names.into_iter().zip(&texts);
    match files.fold(Invocation::new(arguments), |it, (name, text)| it.text(name, text)).run() {
        Ok(reports) => PageUpdate {
            holds: reports.holds(),
            json: Some(reports.json().into()),
            html: reports.html().map(Into::into),
            ..PageUpdate::default()
        },
        Err(error) => PageUpdate {
            error: Some(error.to_string()),
            file: error.location().map(|at| at.file.to_string()),
            line: error.location().map_or(0, |at| at.line),
            column: error.location().map_or(0, |at| at.column),
            ..PageUpdate::default()
        },
    }
}
