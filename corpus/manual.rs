//! The README and the pages under `docs/` show what the command does.
//!
//! A `console` block is run if it has no commands but `shapeproof`, `cat` and `echo $?`. The blocks
//! of a page share a copy of `docs/examples`, and `cat` of a file that is not there creates it. A
//! line `...` stands for any lines. With `UPDATE_DOCS=1`, output that differs is rewritten.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use regex::Regex;

use crate::sandbox::{BINARY, Ended, Sandbox, files_in};

/// A command of a `console` block, and the lines of the page that show its output.
struct Step<'p> {
    command: &'p str,
    shown: Range<usize>,
}

fn pages() -> Vec<(PathBuf, String)> {
    let is_page = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "md");
    let pages = files_in(".").into_iter().chain(files_in("docs")).filter(is_page);
    pages.map(|page| (page.clone(), fs::read_to_string(page).unwrap())).collect()
}

/// The lines of each fenced block in a language.
fn blocks(lines: &[&str], language: &str) -> Vec<Range<usize>> {
    let opens = (0..lines.len()).filter(|&at| lines[at].strip_prefix("```") == Some(language));
    opens.map(|at| at + 1..(at + 1..).find(|&end| lines[end] == "```").unwrap()).collect()
}

fn steps<'p>(lines: &[&'p str], block: Range<usize>) -> Vec<Step<'p>> {
    let step = |at: usize| {
        let command = lines[at].strip_prefix("$ ")?;
        let next = (at + 1..block.end).find(|&next| lines[next].starts_with("$ "));
        Some(Step { command, shown: at + 1..next.unwrap_or(block.end) })
    };
    let steps: Vec<_> = block.clone().filter_map(step).collect();
    let can_run = |step: &Step| {
        ["shapeproof ", "cat ", "echo $?"].iter().any(|start| step.command.starts_with(start))
    };
    if steps.iter().all(can_run) { steps } else { Vec::new() }
}

fn shell(sandbox: &Sandbox, command: &str, last_code: i32) -> Ended {
    let script =
        format!("shapeproof() {{ \"$0\" \"$@\"; }}; exec 2>&1; (exit {last_code}); {command}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, BINARY]).current_dir(sandbox.path()).stdin(Stdio::null());
    shell.output().unwrap().into()
}

fn fits(shown: &[&str], actual: &[&str]) -> bool {
    match shown {
        [] => actual.is_empty(),
        [line, rest @ ..] if line.trim() == "..." => {
            (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..]))
        }
        [line, rest @ ..] => {
            actual.first().is_some_and(|first| first.trim_end() == line.trim_end())
                && fits(rest, &actual[1..])
        }
    }
}

/// Each step that shows something other than its output, with that output.
fn stale_steps<'p>(lines: &[&'p str]) -> Vec<(Step<'p>, String)> {
    let (sandbox, mut code, mut stale) = (Sandbox::new(), 0, Vec::new());
    for mut step in blocks(lines, "console").into_iter().flat_map(|block| steps(lines, block)) {
        while !step.shown.is_empty() && lines[step.shown.end - 1].is_empty() {
            step.shown.end -= 1;
        }
        let shown = &lines[step.shown.clone()];
        if let Some(name) = step.command.strip_prefix("cat ")
            && !name.contains(' ')
            && sandbox.read(name).is_none()
        {
            fs::write(sandbox.path().join(name), shown.join("\n") + "\n").unwrap();
        }
        let ended = shell(&sandbox, step.command, code);
        code = ended.code;
        let actual = ended.stdout.trim_end();
        if !fits(shown, &actual.lines().collect::<Vec<_>>()) {
            stale.push((step, actual.to_owned()));
        }
    }
    stale
}

#[test]
fn commands_print_what_is_shown() {
    let mut faults = Vec::new();
    for (page, text) in pages() {
        let mut lines: Vec<_> = text.lines().collect();
        let stale = stale_steps(&lines);
        for (Step { command, shown }, actual) in stale.iter().rev() {
            faults.push(format!(
                "{}:{}: `{command}` prints:\n{actual}",
                page.display(),
                shown.start
            ));
            lines.splice(shown.clone(), actual.lines());
        }
        if !stale.is_empty() && env::var_os("UPDATE_DOCS").is_some() {
            fs::write(page, lines.join("\n") + "\n").unwrap();
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn commands_without_output_have_flags_that_exist() {
    let sandbox = Sandbox::new();
    let command = Regex::new(r"^shapeproof ([^|>#;&\\]*)").unwrap();
    let mut checked = 0;
    for (page, text) in pages() {
        let lines: Vec<_> = text.lines().collect();
        for at in blocks(&lines, "sh").into_iter().flatten() {
            let Some(found) = command.captures(lines[at]) else { continue };
            let ended = sandbox.run(&format!("{} --help", &found[1]));
            assert_eq!(ended.code, 0, "{}:{}: {}", page.display(), at + 1, ended.stderr);
            checked += 1;
        }
    }
    assert!(checked > 0);
}

#[test]
fn every_command_and_flag_is_documented() {
    let sandbox = Sandbox::new();
    let manual: String = pages().into_iter().map(|(_, text)| text).collect();
    let command = Regex::new(r"(?m)^  ([a-z]+)  ").unwrap();
    let flag = Regex::new(r"(?m)^ +(?:-[a-z], )?(--[a-z-]+)").unwrap();
    let overview = sandbox.run("-h").stdout;
    let mut missing = Vec::new();
    for name in command.captures_iter(&overview).map(|found| found[1].to_owned()) {
        let help = sandbox.run(&format!("help {name}")).stdout;
        let flags = flag.captures_iter(&help).map(|found| found[1].to_owned());
        missing.extend(flags.chain([format!("shapeproof {name}")]));
    }
    assert!(missing.len() > 50, "the help was not understood");
    missing.retain(|word| !manual.contains(word) && word != "shapeproof help");
    missing.sort();
    missing.dedup();
    assert!(missing.is_empty(), "{missing:?}");
}

/// Whether a link from a page leads to a file, and to a heading if it names one.
fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.into() } else { page.with_file_name(file) };
    let is_named = |line: &str| {
        let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        line.starts_with('#')
            && title.replace(|c: char| !c.is_alphanumeric() && c != '-', "") == fragment
    };
    match fragment {
        "" => target.exists(),
        _ => fs::read_to_string(target).is_ok_and(|text| text.lines().any(is_named)),
    }
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    let link = Regex::new(r"\]\(([^):\s]+)\)").unwrap();
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let readme = fs::read_to_string(root.join("README.md")).unwrap();
    let mut faults = Vec::new();
    for (page, text) in pages() {
        let broken = link.captures_iter(&text).filter(|found| !leads_somewhere(&page, &found[1]));
        faults.extend(broken.map(|found| format!("{page:?} links to {}", &found[1])));
        let name = page.strip_prefix(root).unwrap().display().to_string();
        if name.starts_with("docs/") && !readme.contains(&format!("({name})")) {
            faults.push(format!("the README does not list {name}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
