//! `shapeproof._native`, on which the Python package beside it is built.

mod turtle;

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use shapeproof::{Cancellation, Invocation, Reports};

mod exceptions {
    pyo3::import_exception!(shapeproof._errors, Error);
    pyo3::import_exception!(shapeproof._errors, InputError);
    pyo3::import_exception!(shapeproof._errors, NoSuchShapeError);
    pyo3::import_exception!(shapeproof._errors, UsageError);
}

/// How often the interpreter gets to run its signal handlers.
const SIGNAL_POLL: Duration = Duration::from_millis(50);

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(invoke, module)?)?;
    module.add_function(wrap_pyfunction!(turtle::parse_turtle, module)?)
}

/// Is the `shapeproof` command, and gives its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| shapeproof::main(arguments))
}

/// The answer of a command, and its report as text, JSON and HTML.
#[pyfunction]
fn invoke(
    py: Python<'_>,
    arguments: Vec<OsString>,
    texts: HashMap<String, String>,
    unions: HashMap<String, Vec<String>>,
) -> PyResult<(Option<bool>, String, String, Option<String>)> {
    let invocation = Invocation::new(arguments);
    let invocation = texts.into_iter().fold(invocation, |it, (name, text)| it.text(name, &text));
    let invocation = unions.into_iter().fold(invocation, |it, (name, parts)| it.union(name, parts));
    let reports = py.detach(|| run_until_interrupted(invocation))?;
    let html = reports.html().map(Into::into);
    Ok((reports.holds(), reports.text().into(), reports.json().into(), html))
}

/// Signal handlers run on the calling thread alone, so the work goes to another.
fn run_until_interrupted(invocation: Invocation) -> PyResult<Reports> {
    let cancellation = Cancellation::new();
    let invocation = invocation.cancellation(&cancellation);
    let (end, ended) = mpsc::channel();
    thread::Builder::new().spawn(move || drop(end.send(invocation.run())))?;
    loop {
        match ended.recv_timeout(SIGNAL_POLL) {
            Ok(outcome) => return outcome.map_err(exception),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(exceptions::Error::new_err("shapeproof has a bug; please report it"));
            }
            Err(RecvTimeoutError::Timeout) => {
                Python::attach(|py| py.check_signals()).inspect_err(|_| cancellation.cancel())?;
            }
        }
    }
}

fn exception(error: shapeproof::Error) -> PyErr {
    use shapeproof::Error::{Load, NoSuchShape, Read, UnsupportedSemantics, Usage};

    let message = error.to_string();
    match error {
        Usage(_) | UnsupportedSemantics(_) => exceptions::UsageError::new_err(message),
        NoSuchShape(_) => exceptions::NoSuchShapeError::new_err(message),
        Load(_) | Read(_) => {
            let at = error.location().cloned().unwrap_or_default();
            let known = |number: u32| (number > 0).then_some(number);
            let file = (!at.file.is_empty()).then(|| at.file.to_string());
            exceptions::InputError::new_err((message, file, known(at.line), known(at.column)))
        }
        _ => exceptions::Error::new_err(message),
    }
}
