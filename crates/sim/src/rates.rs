use crate::Error;

const MAX_POINTS: usize = 10_000;
/// The points of a range are rounded, so that they are the numbers that a user would have typed.
const EVEN_DIGITS: usize = 12;
const LOG_DIGITS: usize = 4;

/// Error rates from text: numbers and ranges, separated by commas. `LOW..HIGH:N` is N evenly spaced rates with both
/// ends, and `LOW..HIGH:N:log` spaces their logarithms evenly.
///
/// ```
/// assert_eq!(sim::parse_rates("0.001,0.002..0.004:3")?, [0.001, 0.002, 0.003, 0.004]);
/// assert_eq!(sim::parse_rates("1e-4..1e-2:3:log")?, [1e-4, 1e-3, 1e-2]);
/// # Ok::<(), sim::Error>(())
/// ```
pub fn parse_rates(text: &str) -> Result<Vec<f64>, Error> {
    let mut rates = Vec::new();
    for item in text.split(',').map(str::trim) {
        let expected = "a number, or a range with its number of points, such as 0.001..0.005:5 or 1e-4..1e-2:5:log";
        rates.extend(parse_item(item).ok_or_else(|| Error::Syntax(format!("bad p {item:?}: expected {expected}")))?);
    }
    Ok(rates)
}

fn parse_item(item: &str) -> Option<Vec<f64>> {
    let Some((low, rest)) = item.split_once("..") else { return Some(vec![item.parse().ok()?]) };
    let (high, count, is_log) = match rest.split(':').collect::<Vec<_>>()[..] {
        [high, count] => (high, count, false),
        [high, count, "log"] => (high, count, true),
        _ => return None,
    };
    let (low, high): (f64, f64) = (low.parse().ok()?, high.parse().ok()?);
    let count: usize = count.parse().ok().filter(|count| (2..=MAX_POINTS).contains(count))?;
    if is_log && low.min(high) <= 0.0 {
        return None;
    }
    let point = |index: usize| {
        let share = index as f64 / (count - 1) as f64;
        match is_log {
            true => rounded(low * (high / low).powf(share), LOG_DIGITS),
            false => rounded(low + (high - low) * share, EVEN_DIGITS),
        }
    };
    Some([low].into_iter().chain((1..count - 1).map(point)).chain([high]).collect())
}

fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value)
}
