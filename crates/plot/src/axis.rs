//! Where values and their ticks fall along an axis.

use crate::XAxis;

const DECIMALS: std::ops::Range<f64> = 1e-3..1e5;
/// A logarithmic axis with more decades than this labels only some.
const MOST_DECADES: f64 = 14.0;

pub(crate) struct Axis {
    is_log: bool,
    /// The ends, after the logarithm where there is one.
    ends: (f64, f64),
    /// Each grid line, with a label if it is a major one.
    pub(crate) ticks: Vec<(f64, Option<String>)>,
}

impl Axis {
    pub(crate) fn new(kind: &XAxis, values: impl Iterator<Item = f64>) -> Self {
        let is_log = *kind == XAxis::Log;
        let values: Vec<_> = values.collect();
        let are_whole = values.iter().all(|value| value.fract() == 0.0);
        let scaled = values.into_iter().map(|value| if is_log { value.log10() } else { value });
        let (low, high) = scaled.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let margin = match kind {
            XAxis::Categories(_) => 0.5,
            XAxis::Log => ((high - low) * 0.05).max(0.05),
            _ if high - low > 1e-9 * high.abs().max(1e-100) => (high - low) * 0.05,
            _ => (high.abs() * 0.5).max(1e-6),
        };
        let ends = (low - margin, high + margin);
        let mut axis = Self { is_log, ends, ticks: Vec::new() };
        let mut ticks = match kind {
            XAxis::Categories(names) => {
                axis.ticks = names.iter().enumerate().map(|(place, name)| (place as f64, Some(name.clone()))).collect();
                return axis;
            }
            XAxis::Log if ends.1 - ends.0 > 0.7 => log_ticks(ends),
            XAxis::Log => linear_ticks((10f64.powf(ends.0), 10f64.powf(ends.1))),
            _ => linear_ticks(ends),
        };
        // There is no distance of 3.5.
        ticks.retain(|&(value, _)| axis.holds(value) && (!are_whole || value.fract() == 0.0));
        // One number that is too long as a decimal gives all of them exponents.
        let is_decimal =
            ticks.iter().all(|&(value, is_major)| !is_major || value == 0.0 || DECIMALS.contains(&value.abs()));
        let label = |value: f64| if is_decimal || value == 0.0 { value.to_string() } else { format!("{value:e}") };
        axis.ticks = ticks.into_iter().map(|(value, is_major)| (value, is_major.then(|| label(value)))).collect();
        axis
    }

    /// Takes the labels off every other tick, for as long as two are closer than `room` allows. That gives the share of the axis
    /// that a label needs.
    pub(crate) fn thin(&mut self, room: impl Fn(&str) -> f64) {
        loop {
            let labelled: Vec<_> = self
                .ticks
                .iter()
                .filter_map(|(value, label)| Some((self.fraction(*value), room(label.as_ref()?))))
                .collect();
            if labelled.array_windows().all(|[left, right]| right.0 - left.0 >= (left.1 + right.1) / 2.0) {
                return;
            }
            let is_decade = |value: f64| format!("{value:e}").starts_with("1e");
            let labels = self.ticks.iter_mut().filter(|(_, label)| label.is_some());
            let (decades, others): (Vec<_>, Vec<_>) = labels.partition(|(value, _)| self.is_log && is_decade(*value));
            match (decades.len(), others.len()) {
                (2.., 1..) => others.into_iter().for_each(|(_, label)| *label = None),
                _ => self
                    .ticks
                    .iter_mut()
                    .filter(|(_, label)| label.is_some())
                    .skip(1)
                    .step_by(2)
                    .for_each(|(_, label)| *label = None),
            }
        }
    }

    pub(crate) fn holds(&self, value: f64) -> bool {
        (0.0..=1.0).contains(&self.fraction(value))
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        self.ticks.iter().filter_map(|(_, label)| label.as_deref())
    }

    /// 0 at the start of the axis and 1 at its end.
    pub(crate) fn fraction(&self, value: f64) -> f64 {
        (if self.is_log { value.log10() } else { value } - self.ends.0) / (self.ends.1 - self.ends.0)
    }
}

/// Parsing gives the number that prints with just these digits.
fn round_number(digits: i64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().unwrap_or(0.0)
}

/// Each with whether it gets a label.
fn log_ticks((low, high): (f64, f64)) -> Vec<(f64, bool)> {
    let stride = ((high - low) / MOST_DECADES).ceil() as i32;
    let is_major = |exponent: i32, digit| match digit {
        1 => exponent % stride == 0,
        _ => high - low < 2.5 && (digit == 2 || digit == 5),
    };
    let digits = if stride == 1 { 1..10 } else { 1..2 };
    let ticks = |exponent| digits.clone().map(move |digit| (round_number(digit, exponent), is_major(exponent, digit)));
    (low.floor() as i32..=high.floor() as i32).flat_map(ticks).collect()
}

fn linear_ticks((low, high): (f64, f64)) -> Vec<(f64, bool)> {
    let exponent = ((high - low) / 9.0).log10().floor() as i32;
    let unit = 10f64.powi(exponent);
    let stride = [1, 2, 5].into_iter().find(|&stride| (high - low) / unit <= 9.0 * stride as f64).unwrap_or(10);
    let multiples = ((low / unit).ceil() as i64..=(high / unit).floor() as i64).filter(|digits| digits % stride == 0);
    multiples.map(|digits| (round_number(digits, exponent), true)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_fall_on_round_numbers() {
        let labels = |kind, ends: [f64; 2]| {
            Axis::new(&kind, ends.into_iter()).ticks.into_iter().filter_map(|tick| tick.1).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(XAxis::Linear, [0.03, 0.1]), "0.03 0.04 0.05 0.06 0.07 0.08 0.09 0.1");
        assert_eq!(labels(XAxis::Log, [8e-5, 0.5]), "1e-4 1e-3 1e-2 1e-1");
    }
}
