//! Time a shot against the length of the code.

use anyhow::Result;
use plot::{Chart, Point, XAxis};

use super::bench::{Bench, bit_flips, measure};
use super::section::Section;
use super::verdict::{Claim, Verdict};

/// The gross code's polynomials on ever larger tori.
const TORI: [(usize, usize); 7] = [(12, 6), (12, 12), (24, 12), (24, 24), (48, 24), (48, 48), (96, 60)];
const P: f64 = 0.03;
const SPECS: [&str; 4] = ["bp", "mbbp", "mbbp:members=9", "auto"];
/// Student's t at 95%, for the five degrees of freedom that a line through seven points leaves.
const T_95: f64 = 2.571;
/// Longer codes outgrow the caches, so even a linear method has an exponent somewhat above 1.
const LINEAR: f64 = 1.5;

/// The slope of log y against log x, and the radius of its interval.
fn exponent(points: &[(f64, f64)]) -> (f64, f64) {
    let count = points.len() as f64;
    let (mean_x, mean_y) =
        points.iter().fold((0.0, 0.0), |sum, (x, y)| (sum.0 + x.ln() / count, sum.1 + y.ln() / count));
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|(x, y)| term(x.ln() - mean_x, y.ln() - mean_y)).sum::<f64>()
    };
    let slope = sum(&|x, y| x * y) / sum(&|x, _| x * x);
    (slope, T_95 * (sum(&|x, y| (y - slope * x).powi(2)) / (count - 2.0) / sum(&|x, _| x * x)).sqrt())
}

pub(super) fn run(bench: &Bench) -> Result<Section> {
    let mut chart = Chart::new("Time against length", "qubits n", "µs a shot on one core", XAxis::Log);
    let (mut times, mut measurements) = (SPECS.map(|_| Vec::new()), Vec::new());
    for (l, m) in TORI {
        let (n, experiment) = (2 * l * m, bit_flips(&format!("bb:{l},{m}:x^3+y+y^2:y^3+x+x^2"), P)?);
        eprintln!("timing {n} qubits");
        let shots = (bench.budget.shots * 2 / n as u64).max(8);
        let mut settings = bench.settings().with_max_shots(shots).with_threads(1);
        settings.max_errors = None;
        for (spec, times) in SPECS.into_iter().zip(&mut times) {
            let measurement = measure(&experiment, spec, &settings)?;
            let micros = measurement.micros();
            chart.add(spec, Point::new(n as f64, micros, (micros, micros)));
            times.push((n as f64, micros));
            measurements.push(measurement);
        }
    }
    bench.write("scaling.svg", &chart.to_svg()?)?;
    bench.write_csv("scaling.csv", measurements.iter())?;

    let claim = |paper, index: usize| {
        let (slope, radius) = exponent(&times[index]);
        let measured =
            format!("Time grows as n^({slope:.2} ± {radius:.2}), against n^{:.2} for plain BP.", exponent(&times[0]).0);
        Claim::new(paper, measured, Verdict::below((slope - radius, slope + radius), LINEAR))
    };
    let claims = vec![
        claim("MBBP-LD takes linear time (here: an exponent nearer to 1 than to 2)", 1),
        claim("The same with a fixed number of members, `mbbp:members=9`", 2),
    ];
    let text = format!(
        "## Time against length\n\n![Time against length](scaling.svg)\n\n\
         The gross code's polynomials on larger tori, at p = {P}, from [`scaling.csv`](scaling.csv). Algorithm 1 \
         runs one member for each subtree, so its total work follows n times the number of subtrees.\n"
    );
    Ok(Section { text, claims })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_power_law_gives_its_exponent() {
        let (slope, radius) =
            super::exponent(&[1.0, 2.0, 5.0, 9.0, 20.0, 70.0, 99.0].map(|x: f64| (x, 3.0 * x.powf(1.7))));
        assert!((slope - 1.7).abs() < 1e-9 && radius < 1e-6);
    }
}
