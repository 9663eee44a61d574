//! What has to be known of a query's text before it is parsed.

use std::sync::LazyLock;

use regex::{Captures, Regex};

/// The tokens that matter here, and those that can hide one: strings, IRIs and comments.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"(?sx)
        """ (?: \\. | [^\\] )*? """ | ''' (?: \\. | [^\\] )*? '''
        | " (?: \\. | [^\\"\n] )* " | ' (?: \\. | [^\\'\n] )* '
        | < [^<>"{}|^`\x00-\x20]* >
        | \# [^\n]*
        | [?$] (?<variable> [A-Za-z0-9_[:^ascii:]]+ )
        | (?<declaration> (?i: PREFIX ) \s+ )?
          (?<prefix> [A-Za-z_[:^ascii:]] [A-Za-z0-9_.\-[:^ascii:]]* )? (?<colon> : )
          (?: [A-Za-z0-9_:%\-[:^ascii:]] | \\. )*
        | (?<grouping> (?i: GROUP \s+ BY ) )
        | != | (?<twice> ! | (?i: REGEX | SUBSTR | REPLACE | GROUP_CONCAT ) )
        | (?<open> [(\[{] ) | (?<close> [)\]}] )
    "#;
    Regex::new(pattern).expect("the pattern is valid")
});

/// A summary of a query's tokens.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct TokenSummary<'a> {
    /// The prefixes that it uses or declares, in order of first use.
    pub prefixes: Vec<&'a str>,
    /// Those among them that it declares itself.
    pub declared: Vec<&'a str>,
    pub has_path_variable: bool,
    /// How deep its brackets nest.
    pub nesting: usize,
    /// How deep the operators nest whose arguments the parser reads twice.
    pub doublings: usize,
}

pub fn outline(query: &str) -> TokenSummary<'_> {
    let mut outline = TokenSummary::default();
    // The doublings within each open bracket, and those that await a bracket.
    let (mut open, mut pending) = (Vec::new(), 0);
    for token in TOKEN.captures_iter(query) {
        if token.name("colon").is_some() {
            let prefix = token.name("prefix").map_or("", |prefix| prefix.as_str());
            if !outline.prefixes.contains(&prefix) {
                outline.prefixes.push(prefix);
            }
            outline.declared.extend(token.name("declaration").map(|_| prefix));
        }
        outline.has_path_variable |= is_path_variable(&token);
        if token.name("open").is_some() {
            let doublings = open.last().unwrap_or(&0) + pending;
            open.push(doublings);
            outline.nesting = outline.nesting.max(open.len());
            outline.doublings = outline.doublings.max(doublings);
        } else if token.name("close").is_some() {
            open.pop();
        }
        pending = if token.name("twice").is_some() { pending + 1 } else { 0 };
    }
    outline
}

/// The query with `path` wherever the variable `PATH` stands.
pub fn with_path(query: &str, path: &str) -> String {
    let replace = |token: &Captures<'_>| match is_path_variable(token) {
        true => path.to_owned(),
        false => token[0].to_owned(),
    };
    TOKEN.replace_all(query, replace).into_owned()
}

/// The query with `$this` as the first key of each `GROUP BY`.
pub fn grouped_by_this(query: &str) -> String {
    let replace = |token: &Captures<'_>| match token.name("grouping") {
        Some(_) => format!("{} $this ", &token[0]),
        None => token[0].to_owned(),
    };
    TOKEN.replace_all(query, replace).into_owned()
}

/// The query with `GROUP BY (COALESCE(?a) AS ?b)` for each `GROUP BY (?a AS ?b)`, whose `AS` the
/// parser would drop.
pub fn with_renamed_keys(query: &str) -> String {
    static THEN_AS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)^(?:\s|#[^\n]*\n|\))*AS[\s?$#]").expect("the pattern is valid")
    });
    // How many brackets opened just before the token.
    let (mut is_grouping, mut opened, mut end) = (false, 0, 0);
    let replace = |token: &Captures<'_>| {
        let whole = token.get_match();
        if !query[end..whole.start()].trim().is_empty() {
            opened = 0;
        }
        end = whole.end();
        let is_alone = |until: regex::Match<'_>| {
            let lines = until.as_str().lines().filter_map(|line| line.split('#').next());
            lines.flat_map(|code| code.matches(')')).count() < opened
        };
        let is_renamed = is_grouping
            && token.name("variable").is_some()
            && THEN_AS.find(&query[end..]).is_some_and(is_alone);
        is_grouping = token.name("grouping").is_some() || is_grouping && whole.as_str() != "}";
        opened = match whole.as_str() {
            "(" => opened + 1,
            comment if comment.starts_with('#') => opened,
            _ => 0,
        };
        if is_renamed { format!("COALESCE({})", whole.as_str()) } else { whole.as_str().to_owned() }
    };
    TOKEN.replace_all(query, replace).into_owned()
}

fn is_path_variable(token: &Captures<'_>) -> bool {
    token.name("variable").is_some_and(|name| name.as_str() == "PATH")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_iris_and_comments_hide_what_is_in_them() {
        let query = r#"{ ?a ex:p "$PATH x:y (" , <a:$PATH#(> , '''z:''' ; :q ($PATHS) } # y:$PATH"#;
        let expected =
            TokenSummary { prefixes: vec!["ex", ""], nesting: 2, ..TokenSummary::default() };
        assert_eq!(outline(query), expected);
        assert_eq!(with_path(query, "<p>"), query);
        assert_eq!(with_path("?a $PATH/?PATH '$PATH'", "<$1>"), "?a <$1>/<$1> '$PATH'");
    }

    #[test]
    fn only_a_key_that_is_a_renamed_variable_is_wrapped() {
        let others = "SELECT (?a AS ?b) {} GROUP BY ?a (?c) (BOUND(?a) AS ?d) (1 + ?a AS ?e)";
        assert_eq!(with_renamed_keys(others), others);
        assert_eq!(
            with_renamed_keys("group by (?a AS ?b) (($c) # )\n as?d) } BIND (?a AS ?e)"),
            "group by (COALESCE(?a) AS ?b) ((COALESCE($c)) # )\n as?d) } BIND (?a AS ?e)"
        );
    }
}
