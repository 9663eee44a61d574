//! What a store may decide about terms.
//!
//! Stores differ on ill-formed literals, on rounding, time zones and collation, and on the length of
//! text outside ASCII. Each test here is true only in plain cases, which leave no room for that.

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNodeRef, Term};

use crate::condition::{Caution, NodeCondition};
use crate::regex::surely_matches;
use crate::syntax::{TERMS_PER_QUERY, address, is_writable, joined, string};
use shapeproof_model::terms::datatype::{Datatype, LexicalFamily};
use shapeproof_model::terms::{Comparison, Filter, Kinds, Pattern, is_well_formed};

/// How many literals of a list are tested.
const MOST_LITERALS: usize = 100;
/// Numbers that any store holds exactly, even in a double.
const SHORT_NUMBER: &str = r"-?[0-9]{1,15}|-?[0-9]{1,9}\.[0-9]{1,6}";
const NUMERIC: [NamedNodeRef<'_>; 6] =
    [xsd::INTEGER, xsd::DECIMAL, xsd::INT, xsd::LONG, xsd::NON_NEGATIVE_INTEGER, xsd::DOUBLE];

/// That the value of a variable passes a filter.
pub(crate) fn passes(filter: &Filter, v: &str, certainty: Caution) -> NodeCondition {
    let known = |test: Option<String>| test.map_or(NodeCondition::FALSE, NodeCondition::test);
    match (filter, certainty) {
        (&Filter::Kind(kinds), _) => is_of_kinds(kinds, v),
        (_, Caution::Surely) => known(surely_passes(filter, v)),
        (_, Caution::Possibly) => !known(surely_fails(filter, v)),
    }
}

fn is_of_kinds(Kinds { iri, blank, literal }: Kinds, v: &str) -> NodeCondition {
    // Virtuoso takes `isIRI` to be true of every subject.
    let tests = [
        (iri, format!("!isBlank({v}) && !isLiteral({v})")),
        (blank, format!("isBlank({v})")),
        (literal, format!("isLiteral({v})")),
    ];
    NodeCondition::any(tests.into_iter().filter(|it| it.0).map(|it| NodeCondition::test(it.1)))
}

fn surely_passes(filter: &Filter, v: &str) -> Option<String> {
    // A number may have another text in the store than in its answers.
    let (has_text, text) = (format!("!isBlank({v}) && !isNumeric({v})"), format!("STR({v})"));
    match filter {
        Filter::Datatype(datatype) => is_well_typed(v, datatype.as_ref()),
        Filter::Range(comparison, bound) => is_in_range(v, *comparison, bound),
        // A store may count up to four units for a character.
        Filter::MinLength(least) => Some(format!(
            "{has_text} && STRLEN({text}) >= {least} && \
             (STRLEN({text}) > {} || !REGEX({text}, \"[^ -~]\"))",
            u32::try_from(least.saturating_sub(1)).ok()?.checked_mul(4)?
        )),
        Filter::MaxLength(most) => {
            Some(format!("{has_text} && STRLEN({text}) <= {}", most.min(&(i32::MAX as u64))))
        }
        Filter::Pattern(pattern) => {
            Some(format!("{has_text} && {}", surely_matches(&text, pattern)?))
        }
        Filter::LanguageIn(ranges) => {
            let tests = ranges.iter().filter_map(|range| is_in_language(v, range));
            Some(format!("isLiteral({v}) && LANG({v}) != \"\" && {}", either(tests)?))
        }
        Filter::In(members) => {
            let iris = members.iter().filter_map(|it| address(it.as_ref()));
            let literals = members.iter().filter_map(|it| is_literal(v, it)).take(MOST_LITERALS);
            either(is_among(v, iris.take(TERMS_PER_QUERY)).into_iter().chain(literals))
        }
        Filter::Kind(_) | Filter::Language(_) => None,
    }
}

fn surely_fails(filter: &Filter, v: &str) -> Option<String> {
    match filter {
        Filter::Datatype(datatype) if *datatype != rdf::LANG_STRING => {
            let datatype = address(datatype.into())?;
            Some(format!("!isLiteral({v}) || LANG({v}) != \"\" || DATATYPE({v}) != {datatype}"))
        }
        Filter::Datatype(_) | Filter::Range(..) | Filter::LanguageIn(_) | Filter::Language(_) => {
            Some(format!("!isLiteral({v})"))
        }
        Filter::In(members) if members.len() <= TERMS_PER_QUERY => {
            let (literals, iris): (Vec<_>, Vec<_>) = members.iter().partition(|it| it.is_literal());
            let iris: Vec<_> = iris.iter().map(|it| address(it.as_ref())).collect::<Option<_>>()?;
            let no_iri = is_among(v, iris).map(|test| format!("!({test})"));
            let no_literal = (!literals.is_empty()).then(|| format!("!isLiteral({v})"));
            no_iri.into_iter().chain(no_literal).reduce(|a, b| format!("{a} && {b}"))
        }
        _ => None,
    }
}

fn either(tests: impl IntoIterator<Item = String>) -> Option<String> {
    let tests = joined(tests, " || ");
    (!tests.is_empty()).then(|| format!("({tests})"))
}

pub(crate) fn is_among(v: &str, iris: impl IntoIterator<Item = impl ToString>) -> Option<String> {
    let iris = joined(iris, ", ");
    (!iris.is_empty()).then(|| format!("isIRI({v}) && {v} IN ({iris})"))
}

fn is_literal(v: &str, term: &Term) -> Option<String> {
    let Term::Literal(literal) = term else { return None };
    let kind = match (literal.language(), literal.datatype()) {
        (Some(tag), _) => format!("isLiteral({v}) && LCASE(LANG({v})) = {}", string(tag)?),
        (_, xsd::DOUBLE | xsd::FLOAT) => return None,
        (_, datatype) => has_datatype(v, datatype)?,
    };
    Some(format!("{kind} && STR({v}) = {}", string(literal.value())?))
}

fn is_in_language(v: &str, range: &str) -> Option<String> {
    let start = string(&format!("{}-", range.to_ascii_lowercase()))?;
    Some(match range {
        "*" => format!("LANG({v}) != \"\""),
        _ => format!("STRSTARTS(CONCAT(LCASE(LANG({v})), \"-\"), {start})"),
    })
}

fn has_datatype(v: &str, datatype: NamedNodeRef<'_>) -> Option<String> {
    let test = format!("isLiteral({v}) && LANG({v}) = \"\" && DATATYPE({v}) = {datatype}");
    is_writable(datatype).then_some(test)
}

fn has_form(v: &str, grammar: &str) -> Option<String> {
    surely_matches(&format!("STR({v})"), &Pattern::whole(grammar))
}

fn is_well_typed(v: &str, datatype: NamedNodeRef<'_>) -> Option<String> {
    if datatype == rdf::LANG_STRING {
        return Some(format!("isLiteral({v}) && LANG({v}) != \"\""));
    }
    let typed = has_datatype(v, datatype)?;
    let known = Datatype::named(datatype.as_str());
    let Some(known) = known.filter(|_| datatype != xsd::STRING && datatype != xsd::ANY_URI) else {
        return Some(typed);
    };
    let form = match known.family {
        // Fewer digits than a bound has, or 0 where that is not the bound.
        LexicalFamily::Integer(least, most) if least.or(most).is_some() => {
            let digits = most.map_or(18, |most| most.trim_start_matches('-').len() - 1);
            let sign = if least.is_some_and(|it| it.starts_with('-')) { "-?" } else { "" };
            let zero = if least == Some("1") { "" } else { "0|" };
            has_form(v, &format!("{zero}{sign}[1-9][0-9]{{0,{}}}", digits.checked_sub(1)?))
        }
        _ => surely_matches(&format!("STR({v})"), &known.grammar),
    };
    Some(format!("{typed} && {}", form?))
}

/// A well-formed number that needs no rounding. Without a sign or a point, it suits all the types.
fn is_short_number(v: &str) -> Option<String> {
    let [integer, decimal, .., double] = NUMERIC;
    let forms = [
        format!("DATATYPE({v}) IN ({}) && {}", joined(NUMERIC, ", "), has_form(v, "[0-9]{1,9}")?),
        format!("DATATYPE({v}) = {integer} && {}", has_form(v, "-?[0-9]{1,15}")?),
        format!("DATATYPE({v}) IN ({decimal}, {double}) && {}", has_form(v, SHORT_NUMBER)?),
    ];
    Some(format!("isNumeric({v}) && {}", either(forms)?))
}

fn operator(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::GreaterOrEqual => ">=",
        Comparison::Greater => ">",
    }
}

fn is_in_range(v: &str, comparison: Comparison, bound: &Literal) -> Option<String> {
    let (text, datatype, operator) = (bound.value(), bound.datatype(), operator(comparison));
    if !is_well_formed(bound.as_ref()) {
        return None;
    }
    if NUMERIC.contains(&datatype) && Pattern::whole(SHORT_NUMBER).matches(text) == Ok(true) {
        return Some(format!("{} && {v} {operator} {text}", is_short_number(v)?));
    }
    if ![xsd::DATE, xsd::DATE_TIME].contains(&datatype) {
        return None;
    }
    // Dates are compared as text, with a month between them, which no time zone can bridge.
    let (year, month): (u32, u32) = (text.get(..4)?.parse().ok()?, text.get(5..7)?.parse().ok()?);
    let months = (text.as_bytes()[4] == b'-').then_some(year * 12 + month - 1)?;
    let (operator, months) = match comparison {
        Comparison::Less | Comparison::LessOrEqual => ("<", months.checked_sub(1)?),
        Comparison::Greater | Comparison::GreaterOrEqual => (">", months + 2),
    };
    let limit = (months < 120_000).then(|| format!("{:04}-{:02}", months / 12, months % 12 + 1))?;
    let typed = is_well_typed(v, datatype)?;
    Some(format!("{typed} && REGEX(STR({v}), \"^[0-9]{{4}}-\") && STR({v}) {operator} \"{limit}\""))
}

/// That one value surely stands in a relation to another.
pub(crate) fn surely_ordered(a: &str, comparison: Comparison, b: &str) -> NodeCondition {
    let operator = operator(comparison);
    let numbers = || {
        Some(format!("{} && {} && {a} {operator} {b}", is_short_number(a)?, is_short_number(b)?))
    };
    // Moments of one fixed form have the order of their texts.
    let moments = |(datatype, form): (NamedNodeRef<'_>, &str)| {
        let is_such =
            |v| Some(format!("{} && {}", is_well_typed(v, datatype)?, has_form(v, form)?));
        Some(format!("{} && {} && STR({a}) {operator} STR({b})", is_such(a)?, is_such(b)?))
    };
    let forms = [
        (xsd::DATE, "[0-9]{4}-..-.."),
        (xsd::DATE_TIME, "[0-9]{4}-..-..T([01].|2[0-3]):..:..Z"),
        (xsd::DATE_TIME, "[0-9]{4}-..-..T([01].|2[0-3]):..:.."),
    ];
    let tests = numbers().into_iter().chain(forms.into_iter().filter_map(moments));
    NodeCondition::any(tests.map(NodeCondition::test))
}

/// That two values are one term. Virtuoso's `sameTerm` tells a subject from the same object.
pub(crate) fn is_same(a: &str, b: &str, certainty: Caution) -> NodeCondition {
    let mut literals = format!("isLiteral({b}) && STR({a}) = STR({b})");
    if certainty == Caution::Surely {
        literals += &format!(
            " && LANG({a}) = LANG({b}) && (LANG({a}) != \"\" || DATATYPE({a}) = DATATYPE({b}))"
        );
    }
    NodeCondition::test(format!("IF(isLiteral({a}), {literals}, !isLiteral({b}) && {a} = {b})"))
}
