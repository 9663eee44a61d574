//! JUnit XML: one test case for each entry, and one for the run as a whole.

use rustc_hash::FxHashMap;

use super::{Entry, Listing, Standing};
use crate::report::caveats::Caveats;
use crate::report::markup::escape;

impl Listing<'_> {
    pub(crate) fn junit(&self, caveats: &Caveats) -> String {
        let count = |standing| self.entries.iter().filter(|e| e.standing == standing).count();
        let counts = format!(
            r#"tests="{}" failures="{}" errors="{}""#,
            self.entries.len() + 1,
            count(Standing::Failing),
            count(Standing::Open)
        );
        let (name, skipped) = (format!("shapeproof {}", self.command), count(Standing::Accepted));
        let mut names = CaseNames::default();
        let cases: String = self.entries.iter().map(|it| case(it, &names.unique(it))).collect();
        let remarks: String = caveats.remarks().iter().map(|it| it.line() + "\n").collect();
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="shapeproof" {counts}>
  <testsuite name="{name}" {counts} skipped="{skipped}">
{cases}    <testcase classname="{name}" name="{}">
      <system-out>{}</system-out>
    </testcase>
  </testsuite>
</testsuites>
"#,
            escape(&self.title),
            escape(&(remarks + &caveats.closing(&self.summary)))
        )
    }
}

/// How often each name was asked for. GitLab drops a case whose class and name it has seen, and
/// some versions compare only their ASCII letters and digits.
#[derive(Default)]
struct CaseNames(FxHashMap<String, usize>);

impl CaseNames {
    fn unique(&mut self, entry: &Entry<'_>) -> String {
        let mut name = entry.headline();
        loop {
            let key = format!("{} {name}", entry.rule);
            let count =
                self.0.entry(key.replace(|c: char| !c.is_ascii_alphanumeric(), "-")).or_default();
            *count += 1;
            match *count {
                1 => return name,
                count => name += &format!(" ({count})"),
            }
        }
    }
}

fn case(entry: &Entry<'_>, name: &str) -> String {
    let (name, headline, rule) = (escape(name), escape(&entry.headline()), entry.rule);
    let details = escape(format!("{}\n{}", entry.anchor, entry.details()).trim_end());
    let outcome = match entry.standing {
        Standing::Failing => {
            format!(r#"<failure type="{rule}" message="{headline}">{details}</failure>"#)
        }
        Standing::Open => format!(r#"<error type="{rule}" message="{headline}">{details}</error>"#),
        Standing::Passing => format!("<system-out>{details}</system-out>"),
        Standing::Accepted => r#"<skipped message="accepted in the baseline"/>"#.into(),
    };
    let file = escape(&entry.anchor.file);
    let line = match entry.anchor.line {
        0 => String::new(),
        line => format!(r#" line="{line}""#),
    };
    format!(
        "    <testcase classname=\"{rule}\" name=\"{name}\" file=\"{file}\"{line}>\n      \
         {outcome}\n    </testcase>\n"
    )
}
