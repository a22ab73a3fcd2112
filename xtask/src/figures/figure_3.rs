//! Figure 3: two UB codes against the coprime BB code of the same length.

use anyhow::Result;

use super::bench::Bench;
use super::curves::{Curve, publish};
use super::section::Section;

const RATES: [f64; 6] = [0.02, 0.03, 0.04, 0.05, 0.06, 0.07];
const CODES: [(&str, &str); 3] =
    [("coprime [[126,12]]", "coprime126"), ("UB [[126,12]]", "ub126c"), ("UB [[126,14]]", "ub126a")];

pub(super) fn run(bench: &Bench) -> Result<Section> {
    let (mut curves, mut claims) = (Vec::new(), Vec::new());
    for (decoder, spec) in [("BP-OSD-7", "bposd:iters=1000,order=7"), ("MBBP-LD", "mbbp:iters=1000,tau=0.4")] {
        let coprime = curves.len();
        for (index, (label, code)) in CODES.into_iter().enumerate() {
            let curve = Curve::measure(bench, &format!("{label}, {decoder}"), code, spec, &RATES)?;
            claims.extend(
                (index > 0).then(|| {
                    curve.is_below(&curves[coprime], &format!("{label} beats the coprime code under {decoder}"))
                }),
            );
            claims.extend(
                (coprime > 0).then(|| curve.is_below(&curves[index], &format!("MBBP-LD beats BP-OSD-7 on {label}"))),
            );
            curves.push(curve);
        }
    }
    let labels = ("Figure 3: UB and coprime codes", "X errors alone, at p = 2q/3 for depolarizing noise q");
    Ok(Section { text: publish(bench, "fig3", labels, &curves.iter().collect::<Vec<_>>(), &[])?, claims })
}
