//! `monthly` and `periods` to a calendar.

use std::ops::Range;

use jiff::tz::TimeZone;

use crate::io::scenario::check::time::{date, instant};
use crate::io::scenario::keys::{CalendarPeriod, CalendarSeries, Selected, Selection};
use crate::io::scenario::quantity::Quantity;
use crate::io::series::{Calendar, Period};

const DAY_S: i64 = 86_400;
const MONTHS: &str =
    "January February March April May June July August September October November December";
const WEEKDAYS: &str = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";

/// `own_default` is what the series' key is when it is not written.
pub(super) fn calendar(
    keys: &CalendarSeries,
    own_default: Option<f64>,
    quantity: Quantity,
    zone: TimeZone,
    warnings: &mut Vec<String>,
) -> Result<Calendar, String> {
    let admit = |value: f64, place: &str| {
        let value = keys.transform.apply(value);
        quantity.admit(value).map_err(|cause| format!("{value} {place} {cause}"))
    };
    let mut monthly = [f64::NAN; 12];
    match (&keys.monthly, keys.default) {
        (Some(_), Some(_)) => return Err("has both `monthly` and `default`; give one".into()),
        (Some(values), None) if values.len() != 12 => {
            let count = values.len();
            return Err(format!(
                "`monthly` has {count} values, and needs 12, from January to December"
            ));
        }
        (Some(values), None) => {
            for (month, name) in MONTHS.split(' ').enumerate() {
                monthly[month] = admit(values[month], &format!("in {name}"))?;
            }
        }
        (None, Some(value)) => monthly.fill(admit(value, "as `default`")?),
        (None, None) if keys.periods.is_none() => {
            return Err("needs `values`, `file`, `monthly` or `periods`".into());
        }
        (None, None) => monthly.fill(own_default.unwrap_or(f64::NAN)),
    }
    let mut periods = Vec::new();
    for (keys, number) in keys.periods.iter().flatten().zip(1..) {
        let period =
            period(keys, &zone).map_err(|cause| format!("period {number} of `periods` {cause}"))?;
        if let Some([Selected::Number(first), Selected::Number(last)]) =
            keys.hours.as_ref().map(items)
            && (first + 1) % 24 != *last
        {
            warnings.push(format!(
                "period {number} has two hours, those that begin at {first}:00 and at {last}:00; for the time between, write hours = \"{first}-{last}\""
            ));
        }
        periods
            .push(Period { value: admit(keys.value, &format!("in period {number}"))?, ..period });
    }
    Ok(Calendar { zone, monthly, periods })
}

/// An error continues a sentence that begins with the period.
fn period(keys: &CalendarPeriod, zone: &TimeZone) -> Result<Period, String> {
    let second = |key: &str, text: &str| {
        let time = instant(text, zone).map_err(|cause| format!("has a bad `{key}`: {cause}"))?;
        Ok::<_, String>(time.as_second())
    };
    let start = keys.from.as_deref().map_or(Ok(i64::MIN), |text| second("from", text))?;
    let end = keys.to.as_deref().map_or(Ok(i64::MAX), |text| match date(text) {
        Some(last) => {
            let next = last.tomorrow().ok().and_then(|day| instant(&day.to_string(), zone).ok());
            Ok(next.map_or(i64::MAX, |day| day.as_second()))
        }
        None => second("to", text),
    })?;
    if let Some((from, to)) = keys.from.as_ref().zip(keys.to.as_ref()).filter(|_| end <= start) {
        let when = if end == start && date(to).is_none() { "as" } else { "before" };
        return Err(format!("ends {when} it starts: `from` is {from} and `to` is {to}"));
    }
    let lists = [("months", &keys.months), ("weekdays", &keys.weekdays), ("hours", &keys.hours)];
    let is_empty =
        |list: &Option<Selection>| list.as_ref().is_some_and(|list| items(list).is_empty());
    if let Some((key, _)) = lists.iter().find(|(_, list)| is_empty(list)) {
        return Err(format!(
            "has no `{key}`, so it never holds; leave the key out for all of them"
        ));
    }
    Ok(Period {
        span: start..end,
        months: chosen("months", &keys.months, MONTHS)?,
        weekdays: chosen("weekdays", &keys.weekdays, WEEKDAYS)?,
        hours: hours(&keys.hours)?,
        value: keys.value,
    })
}

fn items(selection: &Selection) -> &[Selected] {
    match selection {
        Selection::Several(items) => items,
        Selection::One(item) => std::slice::from_ref(item),
    }
}

/// Each item as text, and its two ends if it is a span.
fn spans(selection: &Selection) -> impl Iterator<Item = (String, Option<[String; 2]>)> {
    items(selection).iter().map(|item| {
        let text = match item {
            Selected::Number(number) => number.to_string(),
            Selected::Text(text) => text.trim().to_owned(),
        };
        let ends =
            text.split_once(['-', '–']).map(|(a, b)| [a, b].map(|end| end.trim().to_owned()));
        (text, ends)
    })
}

/// Which of `names` are chosen. A span includes both its ends, and may wrap.
fn chosen(key: &str, selection: &Option<Selection>, names: &str) -> Result<Vec<bool>, String> {
    let names: Vec<&str> = names.split(' ').collect();
    let count = names.len();
    let index = |text: &str| match text.parse::<usize>() {
        Ok(number) => number.checked_sub(1).filter(|&index| index < count),
        Err(_) => names.iter().position(|name| {
            text.len() >= 3 && name.to_lowercase().starts_with(&text.to_lowercase())
        }),
    };
    let mut chosen = vec![selection.is_none(); count];
    for (text, ends) in selection.iter().flat_map(spans) {
        let [first, last] = ends.unwrap_or([text.clone(), text.clone()]).map(|end| index(&end));
        let (first, last) = first.zip(last).ok_or_else(|| {
            let (one, last) = (names[0], names[count - 1]);
            format!("has {text:?} in `{key}`, which go from 1 or {one:?} to {count} or {last:?}")
        })?;
        (0..=(last + count - first) % count).for_each(|step| chosen[(first + step) % count] = true);
    }
    Ok(chosen)
}

/// A span stops at its second time, and may pass midnight.
fn hours(selection: &Option<Selection>) -> Result<Vec<Range<i64>>, String> {
    let clock_s = |text: &str| {
        let (hour, minute) = text.split_once(':').unwrap_or((text, "0"));
        let [hour, minute] = [hour.parse::<u8>().ok()?, minute.parse().ok()?].map(i64::from);
        Some(hour * 3600 + minute * 60).filter(|&clock_s| minute < 60 && clock_s <= DAY_S)
    };
    let mut hours = Vec::from_iter(selection.is_none().then_some(0..DAY_S));
    for (text, ends) in selection.iter().flat_map(spans) {
        let span = match ends {
            Some([start, end]) => clock_s(&start).zip(clock_s(&end)),
            None => {
                clock_s(&text).filter(|start| start % 3600 == 0).map(|start| (start, start + 3600))
            }
        };
        match span.filter(|&(start, _)| start < DAY_S) {
            Some((start, end)) if start < end => hours.push(start..end),
            Some((start, end)) if start > end => hours.extend([start..DAY_S, 0..end]),
            _ => {
                return Err(format!(
                    "has {text:?} in `hours`, which is no hour from 0 to 23 and no span such as \"06:00-22:00\""
                ));
            }
        }
    }
    Ok(hours)
}
