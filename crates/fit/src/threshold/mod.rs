//! A threshold by finite-size scaling (Wang, Harrington and Preskill, quant-ph/0207088).
//!
//! Near the threshold p₀, the curves of all sizes d fall on one if they are drawn against x = (p − p₀)·d^(1/ν). With ν = 1.5, a code
//! of size 8 at 0.02 above the threshold fails as often as one of size 27 at 0.009 above it. That one curve is not known, so it is
//! fitted too, as a [`Form`].
//!
//! All this holds only near the threshold, and only for codes that are not too small. So where the points contradict it, the
//! farthest error rates are left out until they no longer do, and if that fails the smallest code too. A misfit that has only
//! just stopped showing still moves the threshold, so the interval is widened to hold those of the other forms that fit, and
//! that of the next narrower range.

mod form;

use std::ops::RangeInclusive;

use statrs::distribution::{ContinuousCDF, Normal};

use self::form::{Fitted, Form};
use crate::point::{distinct, is_positive};
use crate::{Curve, Error, Figure, Point, Quality, crossing};

/// The chance that noise alone parts some two curves, at some error rate, as far as a crossing must on each side.
const FALSE_CROSSINGS: f64 = 0.02;
/// The search for a window ends at a fit with this p-value. It is strict, as a needless narrowing costs only some precision.
const GOOD_P_VALUE: f64 = 0.02;
/// Each narrowing keeps this share of the error rates, but no fewer than the fewest.
const KEPT_SHARE: f64 = 0.8;
const FEWEST_RATES: usize = 3;
/// With fewer sizes, nothing would show that their crossing has stopped drifting.
const FEWEST_SIZES_LEFT: usize = 3;

/// A fit of several codes' curves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Threshold {
    /// The physical error rate below which a larger code fails less often.
    pub threshold: Figure,
    /// The exponent ν, for the size that the curves were given.
    pub nu: f64,
    /// How well the form fits the points that were used.
    pub quality: Quality,
    window: Window,
    fitted: Fitted,
}

/// Which points are used.
#[derive(Clone, Debug, PartialEq)]
struct Window {
    least_size: f64,
    rates: RangeInclusive<f64>,
}

/// Fits the curves of two sizes or more. It refuses curves that do not clearly cross.
pub fn threshold(curves: &[Curve]) -> Result<Threshold, Error> {
    curves.iter().flat_map(|curve| &curve.points).try_for_each(Point::validate)?;
    if !curves.iter().all(|curve| is_positive(curve.size)) {
        return Err(Error::BadPoint);
    }
    let sizes = distinct(curves.iter().filter(|curve| curve.points.len() > 1).map(|curve| curve.size));
    if sizes.len() < 2 {
        return Err(Error::TooFew("two sizes or more, each at several error rates"));
    }
    let (guess, is_sure) = clearest_crossing(curves).ok_or(Error::NoCrossing)?;
    let ranges = narrowing_ranges(curves, guess);
    if !is_sure {
        // All points together may still show it. But a window that is chosen to fit would find a crossing in mere noise.
        let all = Window { least_size: 0.0, rates: ranges[0].clone() };
        let is_within =
            |found: &Threshold| [found.threshold.low, found.threshold.high].iter().all(|end| ranges[0].contains(end));
        let found = fit_within(curves, all, guess).filter(|found| found.quality.p_value() >= GOOD_P_VALUE);
        return found.filter(is_within).ok_or(Error::NoCrossing);
    }

    let droppable = sizes.len().saturating_sub(FEWEST_SIZES_LEFT);
    let least_sizes = [0.0].into_iter().chain(sizes[1..=droppable].iter().copied());
    let mut widest = None;
    for least_size in least_sizes {
        let windows = ranges.iter().map(|rates| Window { least_size, rates: rates.clone() });
        let mut fits = windows.filter_map(|window| fit_within(curves, window, guess));
        while let Some(found) = fits.next() {
            if found.quality.p_value() >= GOOD_P_VALUE {
                let narrower = fits.next().map_or(found.threshold, |narrower| narrower.threshold);
                return Ok(Threshold { threshold: found.threshold.widened_to(narrower), ..found });
            }
            widest.get_or_insert(found);
        }
    }
    // If none fits well, the widest stands, so that its interval shows how far the points disagree.
    widest.ok_or(Error::Undetermined)
}

/// Its error rate, and whether it is too clear to be chance.
fn clearest_crossing(curves: &[Curve]) -> Option<(f64, bool)> {
    let pairs = curves.iter().flat_map(|one| curves.iter().map(move |other| (one, other)));
    let pairs: Vec<_> = pairs.filter(|(smaller, larger)| smaller.size < larger.size).collect();
    let crossings = pairs.iter().filter_map(|(smaller, larger)| crossing::find(&smaller.points, &larger.points));
    let clearest = crossings.max_by(|one, other| one.clarity.total_cmp(&other.clarity))?;
    let chances = (pairs.len() * clearest.comparisons) as f64;
    Some((clearest.p.value, chances * Normal::standard().sf(clearest.clarity) < FALSE_CROSSINGS))
}

/// All error rates first, and then ever fewer around `guess`.
fn narrowing_ranges(curves: &[Curve], guess: f64) -> Vec<RangeInclusive<f64>> {
    let rates = distinct(curves.iter().flat_map(|curve| &curve.points).map(|point| point.x));
    let (mut kept, mut ranges) = (&rates[..], Vec::new());
    let mut next_len = rates.len();
    while let [lowest, .., highest] = *kept {
        if kept.len() <= next_len {
            ranges.push(lowest..=highest);
            next_len = (KEPT_SHARE * kept.len() as f64) as usize;
        }
        if kept.len() <= FEWEST_RATES {
            break;
        }
        // A rate must remain on each side.
        let drops_lowest = kept[1] < guess && (guess / lowest > highest / guess || kept[kept.len() - 2] <= guess);
        kept = if drops_lowest { &kept[1..] } else { &kept[..kept.len() - 1] };
    }
    ranges
}

/// By the form that explains the points best, if any puts the threshold among them.
fn fit_within(curves: &[Curve], window: Window, guess: f64) -> Option<Threshold> {
    let all = curves.iter().flat_map(|curve| curve.points.iter().map(|&point| (curve.size, point)));
    let (sizes, points): (Vec<_>, Vec<_>) = all.filter(|(size, point)| window.holds(*size, point.x)).unzip();
    let is_plausible = |fitted: &Fitted| window.rates.contains(&fitted.threshold().value) && fitted.scales();
    let fits = Form::all_for(&points).filter_map(|form| form.fit(&sizes, &points, guess));
    let mut fits: Vec<_> = fits.filter(is_plausible).collect();
    fits.sort_by(|one, other| one.information_criterion().total_cmp(&other.information_criterion()));
    let fitted = fits.first()?.clone();
    let rivals = fits.iter().filter(|rival| !rival.quality().is_bad());
    let threshold = rivals.map(Fitted::threshold).fold(fitted.threshold(), Figure::widened_to);
    Some(Threshold { threshold, nu: fitted.nu(), quality: fitted.quality(), window, fitted })
}

impl Window {
    fn holds(&self, size: f64, p: f64) -> bool {
        size >= self.least_size && self.rates.contains(&p)
    }
}

impl Threshold {
    /// Whether the fit used the point of this size and error rate.
    pub fn uses(&self, size: f64, p: f64) -> bool {
        self.window.holds(size, p)
    }

    /// The fitted rate, in the unit of the points. It means little beyond those that were used.
    pub fn rate(&self, size: f64, p: f64) -> f64 {
        self.fitted.rate(size, p)
    }
}
