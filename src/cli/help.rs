//! How the help of a command is laid out. It is the same for all that read documents.

use clap::{Arg, Command};

pub(super) const CLOSING: &str = "\
A document is a file, a directory (all RDF files below it), - for standard input, or REV:PATH
from git. A shape is an IRI, or a prefixed name from its document.

Exit codes: 0 yes, 1 no, 2 usage or input error, 3 unknown.";

/// The flags under one heading, by their long names.
struct FlagGroup {
    heading: &'static str,
    everyday: &'static [&'static str],
    /// `--help` shows these, and `-h` does not.
    rare: &'static [&'static str],
}

/// The most used first. A flag that is in no group is the command's own, and comes before them all.
const GROUPS: [FlagGroup; 8] = [
    FlagGroup {
        heading: "Output",
        everyday: &["format", "output", "verbose", "quiet"],
        rare: &["color", "stats"],
    },
    FlagGroup { heading: "Baseline", everyday: &["baseline", "write-baseline"], rare: &[] },
    FlagGroup {
        heading: "Rules",
        everyday: &["rules", "one-pass", "inferred"],
        rare: &["max-inferred"],
    },
    FlagGroup { heading: "Endpoint", everyday: &["endpoint", "graph"], rare: &["query-timeout"] },
    FlagGroup {
        heading: "Input",
        everyday: &["with", "rename", "import", "strict"],
        rare: &["with-old", "with-new", "base", "config", "no-config"],
    },
    FlagGroup {
        heading: "Meaning",
        everyday: &["severity", "ontology", "subclasses-in-shapes", "left-out"],
        rare: &["recursion", "cautious", "infinite"],
    },
    FlagGroup {
        heading: "Limits",
        everyday: &["timeout"],
        rare: &["memory", "max-nodes", "threads"],
    },
    FlagGroup { heading: "Proof", everyday: &["certificate"], rare: &["no-check"] },
];

pub(super) fn laid_out(mut command: Command) -> Command {
    for FlagGroup { heading, everyday, rare } in GROUPS {
        for (place, name) in everyday.iter().chain(rare).enumerate() {
            let flag = command.get_arguments().find(|it| it.get_long() == Some(name));
            let Some(id) = flag.map(|it| it.get_id().clone()) else { continue };
            // This moves the flag to the end, and headings come in the order of their first flags.
            command = command.mut_arg(id, |flag| {
                let flag = flag.help_heading(heading).display_order(place);
                if rare.contains(name) { in_long_help_only(flag) } else { flag }
            });
        }
    }
    command.after_help(CLOSING)
}

/// The man page describes such a flag only if it has a long help.
fn in_long_help_only(flag: Arg) -> Arg {
    let help = flag.get_long_help().or(flag.get_help()).cloned().unwrap_or_default();
    flag.long_help(help).hide_short_help(true)
}
