//! `shapeproof.toml`: defaults for flags, and the levels of rules.
//!
//! A key is the name of a flag. The file is turned into arguments for the flags that the command
//! line leaves out, so one parser checks both. A new flag needs code here only if it names a file.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command};
use rustc_hash::FxHashSet;
use toml::de::{DeTable, DeValue};

use super::{CliError, CommonFlags};

const FILE_NAME: &str = "shapeproof.toml";
const VERSION: &str = "1";

/// A file that comes with a checkout must not decide what is written where, or what is asked.
const NOT_SETTABLE: [&str; 17] = [
    "output",
    "certificate",
    "question",
    "inferred",
    "write-baseline",
    "into",
    "config",
    "no-config",
    "shape",
    "shapes",
    "other-shape",
    "focus",
    "endpoint",
    "graph",
    "invalid",
    "rule",
    "help",
];

/// A flag that the file sets.
struct Setting {
    /// The command that it is for, if not for all.
    command: Option<String>,
    flag: String,
    arguments: Vec<OsString>,
    span: Range<usize>,
}

struct File {
    path: PathBuf,
    text: String,
}

/// The arguments that were parsed as `given`, with the defaults of the file, if there is one.
pub(super) fn with_defaults(
    parser: &mut Command,
    mut arguments: Vec<OsString>,
    given: ArgMatches,
) -> Result<ArgMatches, CliError> {
    let Some((command, flags)) = given.subcommand() else { return Ok(given) };
    let Some(path) = locate(flags) else { return Ok(given) };
    let file = match std::fs::read_to_string(&path) {
        Ok(text) => File { text: text.trim_start_matches('\u{feff}').into(), path },
        Err(cause) => {
            let file = path.display();
            return Err(CliError::Usage(format!("{file}: cannot read the settings: {cause}")));
        }
    };

    parser.build();
    let settings = file.settings(parser)?;
    let command = parser.find_subcommand(command).expect("it was just parsed");
    // The program has no flags of its own, so the command is its first argument.
    arguments.splice(2..2, defaults(settings, command, flags));
    parser.try_get_matches_from_mut(arguments).map_err(|error| file.fault(0..0, &objection(&error)))
}

/// The arguments that the settings add to the `given` flags of a command.
fn defaults(mut settings: Vec<Setting>, command: &Command, given: &ArgMatches) -> Vec<OsString> {
    settings.retain(|setting| setting.command.as_ref().is_none_or(|own| own == command.get_name()));
    // A command's own table has the last word.
    settings.sort_by_key(|setting| setting.command.is_none());
    let is_given =
        |flag: &Arg| given.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine);
    let is_overruled = |flag: &Arg| {
        is_given(flag) || command.get_arg_conflicts_with(flag).into_iter().any(is_given)
    };
    let mut taken = FxHashSet::default();
    // Levels of rules add up, and of two for one rule the later counts.
    settings.retain(|Setting { flag, .. }| {
        flag == "rule"
            || !find(command, flag).is_some_and(is_overruled) && taken.insert(flag.clone())
    });
    settings.into_iter().flat_map(|setting| setting.arguments).collect()
}

/// The file that was named, or else the nearest from here up to the root of the repository.
fn locate(flags: &ArgMatches) -> Option<PathBuf> {
    if *flags.try_get_one::<bool>("no_config").ok()?? {
        return None;
    }
    if let Some(named) = flags.get_one::<PathBuf>("config") {
        return Some(named.clone());
    }
    let here = std::env::current_dir().ok()?;
    let levels =
        here.ancestors().position(|directory| directory.join(".git").exists()).unwrap_or(0);
    (0..=levels)
        .map(|up| PathBuf::from("../".repeat(up)).join(FILE_NAME))
        .find(|path| path.is_file())
}

impl File {
    fn settings(&self, parser: &Command) -> Result<Vec<Setting>, CliError> {
        let table = DeTable::parse(&self.text);
        let table =
            table.map_err(|error| self.fault(error.span().unwrap_or(0..0), error.message()))?;
        let mut common = CommonFlags::augment_args(Command::new("shapeproof"));
        common.build();
        let mut settings = Vec::new();
        for (key, value) in table.get_ref() {
            let (name, span) = (key.get_ref().as_ref(), key.span());
            match (name, value.get_ref(), parser.find_subcommand(name)) {
                ("version", DeValue::Integer(number), _) if number.as_str() == VERSION => {}
                ("version", ..) => {
                    return Err(self.fault(span, &format!("only version {VERSION} can be read")));
                }
                ("rules", DeValue::Table(levels), _) => {
                    settings.extend(levels.iter().map(|(rule, level)| Setting {
                        command: Some("check".into()),
                        flag: "rule".into(),
                        arguments: vec![rule_argument(rule.get_ref(), level.get_ref())],
                        span: rule.span(),
                    }));
                }
                (_, DeValue::Table(flags), Some(command)) => {
                    for (flag, value) in flags {
                        let setting =
                            self.setting(command, flag.get_ref(), value.get_ref(), flag.span())?;
                        settings.push(Setting { command: Some(name.into()), ..setting });
                    }
                }
                (_, value, _) => settings.push(self.setting(&common, name, value, span)?),
            }
        }
        for setting in &settings {
            let command = setting.command.as_ref().and_then(|name| parser.find_subcommand(name));
            self.verify(setting, command.unwrap_or(&common))?;
        }
        Ok(settings)
    }

    fn setting(
        &self,
        command: &Command,
        name: &str,
        value: &DeValue<'_>,
        span: Range<usize>,
    ) -> Result<Setting, CliError> {
        let fault = |what: String| self.fault(span.clone(), &what);
        let Some(flag) = find(command, name).filter(|_| !NOT_SETTABLE.contains(&name)) else {
            let known = settable(command).join(", ");
            return Err(fault(format!("`{name}` cannot be set here; these can: {known}")));
        };
        let values = match value {
            DeValue::Array(values) => values.iter().map(|value| value.get_ref()).collect(),
            value => vec![value],
        };
        let mut arguments = Vec::new();
        for value in values {
            let text = match (flag.get_action(), value) {
                (ArgAction::SetTrue, DeValue::Boolean(is_set)) => {
                    arguments.extend(is_set.then(|| format!("--{name}").into()));
                    continue;
                }
                (ArgAction::SetTrue, _) => return Err(fault(format!("`{name}` is true or false"))),
                (_, DeValue::String(text)) => self.resolved(name, text),
                (_, DeValue::Integer(number)) => number.to_string(),
                (_, DeValue::Float(number)) => number.to_string(),
                _ => return Err(fault(format!("`{name}` takes a string or a number"))),
            };
            arguments.push(format!("--{name}={text}").into());
        }
        Ok(Setting { command: None, flag: name.into(), arguments, span })
    }

    /// A value, with the name of a file in it made relative to this file.
    fn resolved(&self, flag: &str, value: &str) -> String {
        let beside =
            |name| self.path.parent().unwrap_or(Path::new("")).join(name).display().to_string();
        match (flag, value.rsplit_once('=')) {
            ("baseline", _) => beside(value),
            ("ontology" | "with" | "with-old" | "with-new" | "data" | "background", _) => {
                let (file, is_revised) = (beside(value), value.contains(':'));
                // Git says where the path of a `REV:PATH` starts.
                if is_revised && !Path::new(&file).exists() { value.into() } else { file }
            }
            ("import", Some((iri, file))) => format!("{iri}={}", beside(file)),
            _ => value.into(),
        }
    }

    /// Has the flag's own parser look at a setting, whichever command is run now.
    fn verify(&self, setting: &Setting, command: &Command) -> Result<(), CliError> {
        // The rest of a command line is missing here, which is no fault of the setting.
        let parsed = command.clone().no_binary_name(true).try_get_matches_from(&setting.arguments);
        match parsed {
            Err(error) if error.kind() != ErrorKind::MissingRequiredArgument => {
                Err(self.fault(setting.span.clone(), &objection(&error)))
            }
            _ => Ok(()),
        }
    }

    fn fault(&self, span: Range<usize>, what: &str) -> CliError {
        let line = 1 + self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
        CliError::Usage(format!("{}:{line}: {what}", self.path.display()))
    }
}

fn rule_argument(rule: &str, level: &DeValue<'_>) -> OsString {
    format!("--rule={rule}={}", level.as_str().unwrap_or_default()).into()
}

fn settable(command: &Command) -> Vec<&str> {
    let flags = command.get_arguments().filter(|flag| !flag.is_hide_set());
    flags.filter_map(Arg::get_long).filter(|name| !NOT_SETTABLE.contains(name)).collect()
}

fn find<'c>(command: &'c Command, name: &str) -> Option<&'c Arg> {
    command.get_arguments().find(|flag| flag.get_long() == Some(name))
}

/// What the parser objects to, without its advice on usage.
pub(super) fn objection(error: &clap::Error) -> String {
    let text = error.to_string();
    let paragraph = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    paragraph.split_whitespace().collect::<Vec<_>>().join(" ")
}
