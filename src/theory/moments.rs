//! The dates and times that meet ranges.
//!
//! Those without a zone are totally ordered, and so are those with one. Each bound cuts both
//! lines, and within one zone a cut is a comparison of texts.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;

use super::demand::Range;
use super::forms::{Forms, Series, spelled};
use super::interval::Interval;
use crate::terms::Pattern;
use crate::terms::datatype::{Datatype, LexicalFamily};
use crate::terms::moment::{
    DAY, Moment, MomentFields, REFERENCE_YEAR, WIDEST_OFFSET, big, days_before, month_lengths,
};
use crate::terms::value::Value;
use crate::theory::strings::{ClockReading, Cut, Form, Region};

/// Seconds since year 0 began, and the digits of a fraction without trailing zeros.
type Instant = (BigInt, String);

pub fn forms(datatype: &Datatype, fields: MomentFields, ranges: &[Range]) -> Forms {
    static PARTS: LazyLock<[Pattern; 4]> = LazyLock::new(|| {
        let numeric = r".*[+-][0-9]{2}:[0-9]{2}";
        [&format!(".*Z|{numeric}"), ".*Z", numeric, "24.*"].map(Pattern::whole)
    });
    let [has_zone, in_utc, has_offset, ends_day] =
        PARTS.each_ref().map(|part| Form::Pattern(part.clone()));
    let (local, zoned) = (interval(ranges, false), interval(ranges, true));
    let texts = |interval: &Interval<Instant>, slack: i64, zone: (&Form, bool)| {
        let mut region = readings(interval, slack, fields)?;
        region.push((zone.0.clone(), zone.1));
        if !fields.day && fields.time {
            region.push((ends_day.clone(), false));
        }
        Some(spelled(&datatype.grammar, &region))
    };
    let unzoned = texts(&local, 0, (&has_zone, false));
    let universal = texts(&zoned, 0, (&in_utc, true));
    // An offset moves the cuts by up to 14 hours. The cover allows for all offsets at once.
    let surely = texts(&zoned, -WIDEST_OFFSET, (&has_offset, true));
    let possibly = texts(&zoned, WIDEST_OFFSET, (&has_offset, true));
    let mut forms = Forms {
        series: Some(series(datatype, fields)),
        hints: [hints(&local, fields, ""), hints(&zoned, fields, "Z")].concat(),
        plain: [unzoned.clone(), universal.clone(), surely].into_iter().flatten().collect(),
        cover: [unzoned, universal, possibly].into_iter().flatten().collect(),
    };
    if !fields.day && fields.time {
        // As a time, 24:00:00 is the start of the day, though its text is the highest.
        let start = reference_start();
        for (mut interval, slack, zone) in [(local, 0, false), (zoned, WIDEST_OFFSET, true)] {
            interval.keep(true, Cut { value: (&start - slack, String::new()), after: false });
            interval.keep(false, Cut { value: (&start + slack, String::new()), after: true });
            let region = vec![(ends_day.clone(), true), (has_zone.clone(), zone)];
            forms.cover.extend((!interval.is_empty()).then(|| spelled(&datatype.grammar, &region)));
        }
    }
    forms
}

/// Moments from the year 2000 on, a unit of their last field apart.
fn series(datatype: &Datatype, fields: MomentFields) -> Series {
    let zone = if datatype.family == LexicalFamily::Stamp { "Z" } else { "" };
    let step = match fields {
        MomentFields { day: true, .. } => DAY,
        MomentFields { time: true, .. } => 60,
        MomentFields { month: true, .. } => 31 * DAY,
        _ => 366 * DAY,
    };
    Box::new(move |n| {
        let instant = (days_before(&2000.into()) * DAY + n as i64 * step, String::new());
        spell(&instant, fields, zone)
    })
}

/// Where the moments with a zone, or those without one, may lie.
fn interval(ranges: &[Range], zoned: bool) -> Interval<Instant> {
    let mut interval = Interval::everything(Instant::cmp);
    for range in ranges {
        let Value::Moment(bound) = range.bound else { continue };
        let (seconds, fraction) = instant(&bound);
        let (margin, after) = match (bound.zoned == zoned, range.faces_up()) {
            (true, _) => (0, range.flips_after()),
            (false, true) => (WIDEST_OFFSET, true),
            (false, false) => (-WIDEST_OFFSET, false),
        };
        let cut = Cut { value: (seconds + margin, fraction), after };
        interval.keep(range.faces_up() == range.holds, cut);
    }
    interval
}

fn instant(moment: &Moment) -> Instant {
    (days_before(&big(moment.year)) * DAY + moment.seconds, moment.fraction.into())
}

/// The texts whose reading lies in the interval, once that is widened at both ends.
fn readings(interval: &Interval<Instant>, slack: i64, fields: MomentFields) -> Option<Region> {
    if interval.is_empty() {
        return None;
    }
    let mut region = Region::new();
    for (cut, above) in [(&interval.lower, true), (&interval.upper, false)] {
        let Some(Cut { value: (seconds, fraction), after }) = cut else { continue };
        let moved = (seconds + if above { -slack } else { slack }, fraction.clone());
        match reading_at(Cut { value: moved, after: *after }, fields) {
            Ok(cut) => region.push((Form::Moment(cut), above)),
            Err(all_are_above) if all_are_above == above => {}
            Err(_) => return None,
        }
    }
    Some(region)
}

/// The same cut among the readings, or else whether they all lie above it.
fn reading_at(cut: Cut<Instant>, fields: MomentFields) -> Result<Cut<ClockReading>, bool> {
    let (seconds, fraction) = &cut.value;
    if !fields.year {
        let days = if fields.month {
            366
        } else if fields.day {
            31
        } else {
            1
        };
        let start = reference_start();
        if *seconds < start || *seconds >= &start + days * DAY {
            return Err(*seconds < start);
        }
    }
    let is_midnight = fraction.is_empty() && seconds.is_multiple_of(&DAY.into());
    if fields.day && fields.time && is_midnight && !cut.after {
        // 24:00:00 of the day before is the same instant, and the lower text.
        let mut value = reading(&(seconds - DAY, String::new()), fields);
        value.fields = value.fields.replace("T00", "T24");
        return Ok(Cut { value, after: false });
    }
    // A reading drops the fields that its type lacks, and then lies below the cut.
    let value = reading(&cut.value, fields);
    let is_exact = Moment::parse(&spell(&cut.value, fields, ""), fields)
        .is_some_and(|moment| instant(&moment) == cut.value);
    Ok(Cut { value, after: cut.after || !is_exact })
}

/// Where the moments of a type without a year begin.
fn reference_start() -> BigInt {
    days_before(&REFERENCE_YEAR.parse().expect("the reference year is a number")) * DAY
}

fn reading((seconds, fraction): &Instant, fields: MomentFields) -> ClockReading {
    let (days, of_day) = seconds.div_mod_floor(&DAY.into());
    let mut year: BigInt = (&days * 400i32).div_floor(&146_097.into()) + 1;
    while days_before(&year) > days {
        year -= 1;
    }
    let small = |n: BigInt| i64::try_from(n).expect("it is less than a year");
    let leap = small(days_before(&(&year + 1)) - days_before(&year)) == 366;
    let (mut month, mut day, of_day) = (0, small(days - days_before(&year)), small(of_day));
    while day >= month_lengths(leap)[month] {
        day -= month_lengths(leap)[month];
        month += 1;
    }
    let mut text = String::new();
    if fields.month {
        text += &format!("{}{:02}", if fields.year { "-" } else { "--" }, month + 1);
    }
    if fields.day {
        text += &format!("{}{:02}", if fields.month { "-" } else { "---" }, day + 1);
    }
    if fields.time {
        let (hour, minute, second) = (of_day / 3600, of_day / 60 % 60, of_day % 60);
        text += &format!("{}{hour:02}:{minute:02}:{second:02}", if fields.day { "T" } else { "" });
    }
    let sign = if year < BigInt::ZERO { "-" } else { "" };
    ClockReading {
        year: fields.year.then(|| format!("{sign}{:04}", year.magnitude())),
        fields: text,
        fraction: if fields.time { fraction.clone() } else { String::new() },
    }
}

fn spell(instant: &Instant, fields: MomentFields, zone: &str) -> String {
    let ClockReading { year, fields, fraction } = reading(instant, fields);
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{}{fields}{point}{fraction}{zone}", year.unwrap_or_default())
}

/// Moments at the ends of the interval, and a little way inside.
fn hints(interval: &Interval<Instant>, fields: MomentFields, zone: &str) -> Vec<String> {
    let ends = [(&interval.lower, 1), (&interval.upper, -1)];
    let ends = ends.into_iter().filter_map(|(cut, inwards)| Some((&cut.as_ref()?.value, inwards)));
    let near = ends.filter(|_| !interval.is_empty()).flat_map(|((seconds, fraction), inwards)| {
        [0, DAY, 1, 366 * DAY].map(|step| (seconds + step * inwards, fraction.clone()))
    });
    near.map(|instant| spell(&instant, fields, zone)).collect()
}
