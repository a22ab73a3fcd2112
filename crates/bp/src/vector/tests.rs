//! Each operation on 8-bit lanes against its definition, for every pair of bytes.

use super::{Backend, Lanewise, Simd, WithSimd};

struct EveryPair;

impl WithSimd for EveryPair {
    type Output = ();

    fn call<S: Simd>(self, simd: S) {
        for first in (0..1 << 16).step_by(S::Bytes::LANES) {
            compare(simd.bytes(), first);
        }
    }
}

/// The pairs are scattered, so that neighbouring lanes differ in both bytes.
fn compare<S: Lanewise>(s: S, first: usize) {
    let pair = |lane: usize| ((first + lane) as u16).wrapping_mul(0x9e37).to_le_bytes().map(|byte| byte as i8);
    let (mut a, mut b) = (s.splat(0), s.splat(0));
    for lane in 0..S::LANES {
        S::set_lane(&mut a, lane, pair(lane)[0].into());
        S::set_lane(&mut b, lane, pair(lane)[1].into());
    }
    let check = |name: &str, found: S::Vector, expected: fn(i8, i8) -> i8| {
        for lane in 0..S::LANES {
            let [a, b] = pair(lane);
            assert_eq!(S::lane(&found, lane), expected(a, b).into(), "{name} of {a} and {b}");
        }
    };
    check("add", s.add(a, b), i8::saturating_add);
    check("sub", s.sub(a, b), i8::saturating_sub);
    check("add_wrapping", s.add_wrapping(a, b), i8::wrapping_add);
    check("sub_wrapping", s.sub_wrapping(a, b), i8::wrapping_sub);
    check("min", s.min(a, b), i8::min);
    check("max", s.max(a, b), i8::max);
    check("min_unsigned", s.min_unsigned(a, b), |a, b| (a as u8).min(b as u8) as i8);
    check("max_unsigned", s.max_unsigned(a, b), |a, b| (a as u8).max(b as u8) as i8);
    check("abs", s.abs(a), |a, _| a.wrapping_abs());
    check("sign_fill", s.sign_fill(a), |a, _| a >> 7);
    check("mul_fraction", s.mul_fraction(a, b), |a, b| (f64::from(a) * f64::from(b as u8) / 256.0 + 0.5).floor() as i8);
    let is_negative = s.mask(s.negative_bits(a));
    check("select", s.select(is_negative, a, b), |a, b| if a < 0 { a } else { b });
    check("keep", s.keep(is_negative, b), |a, b| if a < 0 { b } else { 0 });
}

#[test]
fn bytes_follow_their_definitions_on_every_back_end() {
    Backend::available().for_each(|backend| backend.dispatch(EveryPair).unwrap());
}
