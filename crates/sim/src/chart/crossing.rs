//! Where the two largest codes of a family fail equally often: below that error rate, growing the code helps.

use super::labels::Label;

pub(super) struct Curve {
    name: String,
    family: String,
    size: f64,
    /// The logarithms of p and of the rate, by rising p.
    points: Vec<(f64, f64)>,
}

impl Curve {
    /// Adds a point to the curve of this name.
    pub(super) fn add(curves: &mut Vec<Self>, name: &str, label: &Label, (p, rate): (f64, f64)) {
        let Some(size) = label.size.filter(|_| p > 0.0) else { return };
        let place = curves.iter().position(|curve| curve.name == name).unwrap_or(curves.len());
        if place == curves.len() {
            curves.push(Self { name: name.into(), family: label.family.clone(), size, points: Vec::new() });
        }
        let points = &mut curves[place].points;
        points.insert(points.partition_point(|point| point.0 < p.ln()), (p.ln(), rate.ln()));
    }

    fn height_at(&self, x: f64) -> Option<f64> {
        let [(x0, y0), (x1, y1)] =
            *self.points.array_windows().find(|[left, right]| (left.0..=right.0).contains(&x))?;
        Some(y0 + (y1 - y0) * (x - x0) / (x1 - x0))
    }
}

/// For each family that has a crossing, the words for it and its p.
pub(super) fn crossings(curves: &[Curve]) -> Vec<(String, f64)> {
    let mut sorted: Vec<_> = curves.iter().collect();
    sorted.sort_by(|a, b| a.family.cmp(&b.family).then(a.size.total_cmp(&b.size)));
    let crossing = |family: &[&Curve]| match family {
        [.., smaller, larger] if smaller.size < larger.size => {
            Some((format!("{}: crossing", larger.family), crossing(smaller, larger)?))
        }
        _ => None,
    };
    sorted.chunk_by(|a, b| a.family == b.family).filter_map(crossing).collect()
}

/// Noise can make two curves cross several times. This takes the place that best parts the larger code's gains from
/// its losses.
fn crossing(smaller: &Curve, larger: &Curve) -> Option<f64> {
    let gaps: Vec<_> = larger.points.iter().filter_map(|&(x, y)| Some((x, y - smaller.height_at(x)?))).collect();
    let gains_up_to = |last: usize| -gaps[..=last].iter().map(|gap| gap.1).sum::<f64>();
    let rises = (1..gaps.len()).filter(|&index| gaps[index - 1].1 < 0.0 && gaps[index].1 >= 0.0);
    let after = rises.max_by(|&a, &b| gains_up_to(a - 1).total_cmp(&gains_up_to(b - 1)))?;
    let ((x0, below), (x1, above)) = (gaps[after - 1], gaps[after]);
    Some((x0 + (x1 - x0) * below / (below - above)).exp())
}

/// The decimals that show three digits of p.
pub(super) fn decimals(p: f64) -> usize {
    (2.0 - p.log10().floor()).max(0.0) as usize
}
