//! What users type out of habit from other tools, and what to tell them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::{ContextKind, ContextValue};
use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

/// What other tools call our commands.
const COMMANDS: [(&[&str], &str); 2] =
    [(&["lint", "analyse", "analyze"], "check"), (&["compare", "breaking", "changes"], "diff")];

/// The flags of pySHACL, and what takes their place.
const FLAGS: [(&[&str], &str); 15] = [
    (&["--shacl"], "use --shapes"),
    (&["-e", "--ont-graph"], "use --ontology FILE for its subclasses, or name it as more data"),
    (&["-i", "--inference"], "nothing is inferred, but --ontology FILE makes its subclasses count"),
    (&["-m", "--metashacl"], "use --strict, or `shapeproof check` for more than syntax"),
    (&["-im", "--imports"], "nothing is fetched; use --import IRI=FILE"),
    (&["-a", "--advanced"], "SPARQL constraints and targets need no flag; use --rules for sh:rule"),
    (&["--iterate-rules"], "use --rules, which repeats them"),
    (&["-j", "--js"], "JavaScript is never run; --left-out ignore gives a verdict without it"),
    (&["--allow-info", "--allow-infos"], "use --severity warning"),
    (&["-w", "--allow-warning", "--allow-warnings"], "use --severity violation"),
    (&["--abort"], "every result is reported; --timeout SECONDS bounds the run"),
    (&["--max-depth"], "depth has no limit; --recursion says how cycles are read"),
    (&["-d", "--debug"], "use --stats"),
    (&["-f"], "use --format"),
    (
        &["-df", "-sf", "-ef", "--data-file-format", "--shacl-file-format", "--ont-file-format"],
        "leave it out: a file's extension or content tells its format",
    ),
];

/// The value of `--format` that the extension of a file calls for.
const EXTENSIONS: [(&[&str], &str); 8] = [
    (&["json"], "json"),
    (&["html", "htm"], "html"),
    (&["md", "markdown"], "markdown"),
    (&["sarif"], "sarif"),
    (&["xml"], "junit"),
    (&["svg"], "svg"),
    (&["dot", "gv"], "dot"),
    (&["ttl"], "turtle"),
];

fn look_up(table: &[(&[&str], &'static str)], word: &str) -> Option<&'static str> {
    table.iter().find(|(words, _)| words.contains(&word)).map(|&(_, ours)| ours)
}

/// Tips for a command line that failed. `arguments` start with the name of the program.
pub(super) fn tips(parser: &Command, arguments: &[OsString]) -> Vec<String> {
    let words = arguments.iter().skip(1).filter_map(|it| it.to_str());
    let words: Vec<&str> = words.take_while(|&word| word != "--").collect();
    let flags = words.iter().map(|word| word.split_once('=').map_or(*word, |(flag, _)| flag));
    let first = words.first().copied().unwrap_or_default();
    let command = parser.find_subcommand(first);
    let mut tips = Vec::new();
    if command.is_none() {
        if let Some(ours) = look_up(&COMMANDS, first) {
            tips.push(format!("use `shapeproof {ours}`"));
        } else if flags.clone().any(|flag| matches!(flag, "-s" | "--shapes" | "--shacl")) {
            tips.push("to validate data, use `shapeproof validate --shapes SHAPES DATA`".into());
        }
    }
    let is_ours = |flag: &str| {
        command.into_iter().flat_map(Command::get_arguments).any(|own| {
            own.get_long().is_some_and(|long| flag == format!("--{long}"))
                || own.get_short().is_some_and(|short| flag == format!("-{short}"))
        })
    };
    for flag in flags.filter(|flag| !is_ours(flag)) {
        tips.extend(look_up(&FLAGS, flag).map(|advice| format!("for pySHACL's {flag}: {advice}")));
    }
    tips
}

/// The parser's error with these tips in place of its own, which go by spelling alone.
pub(super) fn with_tips(mut error: clap::Error, tips: Vec<String>) -> clap::Error {
    if !tips.is_empty() {
        error.remove(ContextKind::SuggestedSubcommand);
        error.remove(ContextKind::SuggestedArg);
        let tips = tips.into_iter().map(Into::into).collect();
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips));
    }
    error
}

/// A hint if the file of `--output` is named for a format that was not asked for. The name cannot
/// choose the format, since scripts rely on what such a file gets.
pub(super) fn format_hint(parser: &Command, given: &ArgMatches) -> Option<String> {
    let (name, flags) = given.subcommand()?;
    let flag = parser.find_subcommand(name)?.get_arguments().find(|it| it.get_id() == "format")?;
    let file = flags.try_get_one::<PathBuf>("output").ok()??;
    let lower = file.to_string_lossy().to_ascii_lowercase();
    let bare = lower.strip_suffix(".gz").unwrap_or(&lower);
    let format = match bare.ends_with(".sarif.json") {
        true => "sarif",
        false => look_up(&EXTENSIONS, Path::new(bare).extension()?.to_str()?)?,
    };
    // The other commands write their graph in the RDF format of the extension.
    let is_missed = format != "turtle" || name == "validate";
    let is_offered = flag.get_possible_values().iter().any(|it| it.matches(format, false));
    let is_default = flags.value_source("format") == Some(ValueSource::DefaultValue);
    if !is_missed || !is_offered || flags.get_flag("quiet") {
        return None;
    }
    let file = file.display();
    if name == "preserves" {
        return Some(format!(
            "hint: {file} is for the shapes that still hold; the report goes to standard output"
        ));
    }
    is_default
        .then(|| format!("hint: the name {file} does not choose the format; add --format {format}"))
}
