//! Log-likelihoods as integers, which add exactly and so give the same bits on every machine.

/// Minus the log of some odds, in 64ths of a nat.
pub type Cost = i32;

const PER_NAT: f64 = 64.0;
/// Impossible and certain variables are held to this many nats, so that sums of costs stay in range.
const MOST_NATS: f64 = 200.0;
/// The greatest cost of a fault, either way.
pub const MAX: Cost = from_nats(MOST_NATS);

/// The cost of this many nats, rounded towards 0 and held within [`MAX`].
#[inline]
pub const fn from_nats(nats: f64) -> Cost {
    (nats.clamp(-MOST_NATS, MOST_NATS) * PER_NAT) as Cost
}

/// The nats that a cost stands for.
#[inline]
pub fn to_nats(cost: Cost) -> f64 {
    f64::from(cost) / PER_NAT
}

/// The cost of two odds added together: −ln(e⁻ᵃ + e⁻ᵇ).
#[inline(always)]
pub fn either(a: Cost, b: Cost) -> Cost {
    let distance = (a.abs_diff(b) as usize).min(GAINS.len() - 1);
    a.min(b).wrapping_sub(Cost::from(GAINS[distance]))
}

/// ln(1 + e⁻ᵈ) for each distance d, up to where it rounds to 0.
static GAINS: [u8; 320] = {
    /// e^(−1/64), as `exp` and `ln` cannot run at compile time.
    const STEP: f64 = 0.984_496_437_005_408_4;
    let mut gains = [0; _];
    let mut odds = 1.0;
    let mut distance = 0;
    while distance < gains.len() {
        // ln(1 + x) = 2·artanh(z), where z = x / (2 + x) is at most ⅓.
        let z = odds / (2.0 + odds);
        let artanh = z * (1.0 + z * z * (1.0 / 3.0 + z * z * (1.0 / 5.0 + z * z / 7.0)));
        gains[distance] = (2.0 * artanh * PER_NAT + 0.5) as u8;
        odds *= STEP;
        distance += 1;
    }
    gains
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_is_right_to_half_a_unit() {
        for other in -500..500 {
            let exact = -((-to_nats(70)).exp() + (-to_nats(other)).exp()).ln();
            assert!((to_nats(either(70, other)) - exact).abs() < 0.505 / PER_NAT, "{other}");
        }
    }
}
