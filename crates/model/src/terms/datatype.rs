//! The XSD datatypes that RDF lists, and their lexical spaces in XSD 1.1.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Pattern;
use super::moment::MomentFields;

/// The namespace of XML Schema's datatypes.
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// How the lexical forms of a datatype are read and ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LexicalFamily {
    String,
    Boolean,
    Decimal,
    /// With its least and greatest value, where it has one.
    Integer(Option<&'static str>, Option<&'static str>),
    Float,
    Double,
    Moment(MomentFields),
    /// A `dateTime` that must have a time zone.
    Stamp,
    Duration,
    /// It has a grammar, and no order.
    Unordered,
}

/// A datatype whose lexical space is known.
#[derive(Debug)]
pub struct Datatype {
    /// Its name in the XSD namespace.
    pub name: &'static str,
    pub family: LexicalFamily,
    /// Its lexical space, leaving aside the bounds of an integer type.
    pub grammar: Pattern,
}

impl Datatype {
    pub fn named(iri: &str) -> Option<&'static Self> {
        static BY_NAME: LazyLock<FxHashMap<&str, &Datatype>> =
            LazyLock::new(|| Datatype::all().iter().map(|known| (known.name, known)).collect());
        BY_NAME.get(iri.strip_prefix(XSD)?).copied()
    }

    pub fn iri(&self) -> String {
        format!("{XSD}{}", self.name)
    }

    /// Every known datatype, the more familiar ones first.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Datatype>> = LazyLock::new(|| {
            let known = |(name, family, grammar): DatatypeRow| {
                let grammar = Pattern::whole(&grammar);
                Datatype { name, family, grammar }
            };
            [common(), moments(), integers(), others()].into_iter().flatten().map(known).collect()
        });
        &ALL
    }
}

type DatatypeRow = (&'static str, LexicalFamily, String);

pub const DATE_TIME: MomentFields = MomentFields { year: true, month: true, day: true, time: true };
pub const DECIMAL: &str = r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";
const INTEGER: &str = "[+-]?[0-9]+";

fn common() -> Vec<DatatypeRow> {
    let float = format!("{DECIMAL}([eE]{INTEGER})?|[+-]?INF|NaN");
    vec![
        ("string", LexicalFamily::String, ".*".into()),
        ("integer", LexicalFamily::Integer(None, None), INTEGER.into()),
        ("decimal", LexicalFamily::Decimal, DECIMAL.into()),
        ("boolean", LexicalFamily::Boolean, "true|false|1|0".into()),
        ("double", LexicalFamily::Double, float.clone()),
        ("float", LexicalFamily::Float, float),
    ]
}

fn integers() -> Vec<DatatypeRow> {
    let bounds = [
        ("nonNegativeInteger", Some("0"), None),
        ("positiveInteger", Some("1"), None),
        ("nonPositiveInteger", None, Some("0")),
        ("negativeInteger", None, Some("-1")),
        ("long", Some("-9223372036854775808"), Some("9223372036854775807")),
        ("int", Some("-2147483648"), Some("2147483647")),
        ("short", Some("-32768"), Some("32767")),
        ("byte", Some("-128"), Some("127")),
        ("unsignedLong", Some("0"), Some("18446744073709551615")),
        ("unsignedInt", Some("0"), Some("4294967295")),
        ("unsignedShort", Some("0"), Some("65535")),
        ("unsignedByte", Some("0"), Some("255")),
    ];
    bounds
        .map(|(name, least, most)| (name, LexicalFamily::Integer(least, most), INTEGER.into()))
        .into()
}

fn moments() -> Vec<DatatypeRow> {
    let year = "-?([1-9][0-9]{3,}|0[0-9]{3})";
    let month = "(0[1-9]|1[0-2])";
    let day = "(0[1-9]|[12][0-9]|3[01])";
    let every_year =
        format!("({month}-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)");
    let fourth = "(0[48]|[2468][048]|[13579][26])";
    let leap_year = format!("-?([1-9][0-9]*)?([0-9]{{2}}{fourth}|(00|{fourth})00)");
    let date = format!("({year}-{every_year}|{leap_year}-02-29)");
    let time = r"(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)";
    let zone = "(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))";
    let with = |letters: &str| {
        let [year, month, day, time] = ['y', 'm', 'd', 't'].map(|letter| letters.contains(letter));
        LexicalFamily::Moment(MomentFields { year, month, day, time })
    };
    vec![
        ("date", with("ymd"), format!("{date}{zone}?")),
        ("dateTime", with("ymdt"), format!("{date}T{time}{zone}?")),
        ("dateTimeStamp", LexicalFamily::Stamp, format!("{date}T{time}{zone}")),
        ("time", with("t"), format!("{time}{zone}?")),
        ("gYear", with("y"), format!("{year}{zone}?")),
        ("gYearMonth", with("ym"), format!("{year}-{month}{zone}?")),
        ("gMonth", with("m"), format!("--{month}{zone}?")),
        ("gMonthDay", with("md"), format!("--({every_year}|02-29){zone}?")),
        ("gDay", with("d"), format!("---{day}{zone}?")),
    ]
}

fn others() -> Vec<DatatypeRow> {
    let months = "([0-9]+Y([0-9]+M)?|[0-9]+M)";
    let seconds = r"([0-9]+(\.[0-9]+)?S)";
    let time = format!("(T([0-9]+H([0-9]+M)?{seconds}?|[0-9]+M{seconds}?|{seconds}))");
    let days = format!("([0-9]+D{time}?|{time})");
    let b64 = "([A-Za-z0-9+/] ?)";
    let last_quad =
        format!("{b64}{{3}}[A-Za-z0-9+/]|{b64}{{2}}[AEIMQUYcgkosw048] ?=|{b64}[AQgw] ?= ?=");
    vec![
        ("duration", LexicalFamily::Duration, format!("-?P({months}{days}?|{days})")),
        ("dayTimeDuration", LexicalFamily::Duration, format!("-?P{days}")),
        ("yearMonthDuration", LexicalFamily::Duration, format!("-?P{months}")),
        ("anyURI", LexicalFamily::Unordered, ".*".into()),
        ("hexBinary", LexicalFamily::Unordered, "([0-9a-fA-F]{2})*".into()),
        ("base64Binary", LexicalFamily::Unordered, format!("(({b64}{{4}})*({last_quad}))?")),
        ("language", LexicalFamily::Unordered, "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*".into()),
        ("normalizedString", LexicalFamily::Unordered, r"[^\t\n\r]*".into()),
        ("token", LexicalFamily::Unordered, r"(\S+( \S+)*)?".into()),
        ("NMTOKEN", LexicalFamily::Unordered, r"\c+".into()),
        ("Name", LexicalFamily::Unordered, r"\i\c*".into()),
        ("NCName", LexicalFamily::Unordered, r"[\i-[:]][\c-[:]]*".into()),
    ]
}
