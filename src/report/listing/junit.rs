//! JUnit XML: one test case for each entry, and one for the run as a whole.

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
        let cases: String = self.entries.iter().map(case).collect();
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

fn case(entry: &Entry<'_>) -> String {
    let (headline, rule) = (escape(&entry.headline()), entry.rule);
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
        "    <testcase classname=\"{rule}\" name=\"{headline}\" file=\"{file}\"{line}>\n      \
         {outcome}\n    </testcase>\n"
    )
}
