//! Functions of eight points at once. A lane's result never depends on its neighbours.
//!
//! `wide` has sine and exponential too, but fuses their multiplies where the processor can.

use std::f64::consts::{FRAC_2_PI, LN_2, LOG2_E};
use wide::{f64x8, u64x8};

pub type Lanes = f64x8;
pub const LANES: usize = 8;

/// Adding this rounds to a whole number and leaves that number in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

#[inline(always)]
pub fn splat(value: f64) -> Lanes {
    Lanes::splat(value)
}

#[inline]
pub fn map(x: Lanes, function: impl Fn(f64) -> f64) -> Lanes {
    Lanes::from_array(x.to_array().map(function))
}

#[inline(always)]
pub fn zip(x: Lanes, y: Lanes, function: impl Fn(f64, f64) -> f64) -> Lanes {
    let (mut x, y) = (x.to_array(), y.to_array());
    for lane in 0..LANES {
        x[lane] = function(x[lane], y[lane]);
    }
    Lanes::from_array(x)
}

/// `wide` fixes its width when it is compiled, which on x86-64 is SSE2's. So there `add`, `subtract` and `multiply` are
/// plain loops, which the compiler widens to AVX2 in a `multiversion` function.
const WIDENS: bool = cfg!(target_arch = "x86_64");

#[inline(always)]
pub fn add(x: Lanes, y: Lanes) -> Lanes {
    if WIDENS { zip(x, y, |x, y| x + y) } else { x + y }
}

#[inline(always)]
pub fn subtract(x: Lanes, y: Lanes) -> Lanes {
    if WIDENS { zip(x, y, |x, y| x - y) } else { x - y }
}

#[inline(always)]
pub fn multiply(x: Lanes, y: Lanes) -> Lanes {
    if WIDENS { zip(x, y, |x, y| x * y) } else { x * y }
}

/// One column of up to eight rows. Missing rows repeat the last.
#[inline(always)]
pub fn gather(rows: &[f64], width: usize, column: usize) -> Lanes {
    let last = rows.len() - width;
    let at = |lane: usize| rows[(lane * width).min(last) + column];
    Lanes::from_array([at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)])
}

/// Writes one column of up to eight rows.
#[inline(always)]
pub fn scatter(values: Lanes, rows: &mut [f64], width: usize, column: usize) {
    let values = values.to_array();
    for (lane, &value) in values.iter().enumerate() {
        if let Some(cell) = rows.get_mut(lane * width + column) {
            *cell = value;
        }
    }
}

/// The larger of two, or NaN if either is.
#[inline]
pub fn max(x: Lanes, y: Lanes) -> Lanes {
    (x.simd_gt(y) | x.is_nan()).select(x, y)
}

/// The smaller of two, or NaN if either is.
#[inline]
pub fn min(x: Lanes, y: Lanes) -> Lanes {
    (x.simd_lt(y) | x.is_nan()).select(x, y)
}

/// 1, 0 or -1.
#[inline]
pub fn sign(x: Lanes) -> Lanes {
    x.simd_gt(Lanes::ZERO).select(splat(1.0), x.simd_lt(Lanes::ZERO).select(splat(-1.0), x))
}

#[inline(always)]
fn polynomial<const N: usize>(x: Lanes, highest_first: [f64; N]) -> Lanes {
    highest_first[1..].iter().fold(splat(highest_first[0]), |sum, &coefficient| sum * x + coefficient)
}

/// Hands the lanes outside a fast routine's range to a scalar one.
#[inline(always)]
fn within(limit: f64, x: Lanes, fast: Lanes, slow: fn(f64) -> f64) -> Lanes {
    #[cold]
    fn mend(limit: f64, x: Lanes, fast: Lanes, slow: fn(f64) -> f64) -> Lanes {
        zip(x, fast, |x, fast| if x.abs() < limit { fast } else { slow(x) })
    }
    if x.abs().simd_lt(splat(limit)).all() { fast } else { mend(limit, x, fast, slow) }
}

/// The sine of `x` plus a number of quarter turns. The minimax coefficients are those of Sun's fdlibm.
fn turned_sine(x: Lanes, quarter_turns: u64, slow: fn(f64) -> f64) -> Lanes {
    // π/2 in pieces of 24 bits, so that each product below is exact for up to 2^29 quarter turns.
    const HALF_PI: [f64; 4] =
        [1.570_796_251_296_997, 7.549_789_415_861_596e-8, 5.390_302_529_957_765e-15, 3.282_003_542_873_500_5e-22];
    const SINE: [f64; 6] = [
        1.589_690_995_211_55e-10,
        -2.505_076_025_340_686_3e-8,
        2.755_731_370_707_006_8e-6,
        -1.984_126_982_985_795e-4,
        8.333_333_333_322_49e-3,
        -0.166_666_666_666_666_32,
    ];
    const COSINE: [f64; 7] = [
        -1.135_964_755_778_819_5e-11,
        2.087_572_321_298_175e-9,
        -2.755_731_435_139_066_3e-7,
        2.480_158_728_947_673e-5,
        -1.388_888_888_887_411e-3,
        4.166_666_666_666_66e-2,
        -0.5,
    ];
    let shifted = x * FRAC_2_PI + ROUNDER;
    let turns = shifted - ROUNDER;
    let rest = HALF_PI.iter().fold(x, |rest, &piece| rest - turns * piece);
    let square = rest * rest;
    let sine = rest + rest * square * polynomial(square, SINE);
    let cosine = 1.0 + square * polynomial(square, COSINE);
    let quadrant = shifted.to_bits() + u64x8::splat(quarter_turns);
    let odd = Lanes::from_bits(u64x8::splat(0) - (quadrant & u64x8::splat(1)));
    let flip = Lanes::from_bits((quadrant & u64x8::splat(2)) << 62);
    within(5e8, x, ((odd & cosine) | (!odd & sine)) ^ flip, slow)
}

#[inline]
pub fn sin(x: Lanes) -> Lanes {
    turned_sine(x, 0, libm::sin)
}

#[inline]
pub fn cos(x: Lanes) -> Lanes {
    turned_sine(x, 1, libm::cos)
}

pub fn exp(x: Lanes) -> Lanes {
    const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
    const LN_2_LOW: f64 = 4.749_325_039_031_672_6e-7;
    /// 1/13!, 1/12!, … 1/2!
    const TAYLOR: [f64; 12] = {
        let (mut terms, mut factorial, mut n) = ([0.0; 12], 1.0, 2);
        while n <= 13 {
            factorial *= n as f64;
            terms[13 - n] = 1.0 / factorial;
            n += 1;
        }
        terms
    };
    let shifted = x * LOG2_E + ROUNDER;
    let doublings = shifted - ROUNDER;
    let rest = x - doublings * LN_2_HIGH - doublings * LN_2_LOW;
    let scale = Lanes::from_bits((shifted.to_bits() + u64x8::splat(1023)) << 52);
    within(700.0, x, (1.0 + (rest + rest * rest * polynomial(rest, TAYLOR))) * scale, libm::exp)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::random::Random;

    #[test]
    fn functions_agree_with_the_platform_at_every_scale() {
        let mut random = Random::new(1);
        for scale in [1e-9, 1.0, 30.0, 705.0, 1e6, 6e8, 1e30] {
            for _ in 0..5000 {
                let x = Lanes::from_array(std::array::from_fn(|_| random.between(-scale, scale)));
                let (sine, cosine, power) = (sin(x).to_array(), cos(x).to_array(), exp(x).to_array());
                for (lane, x) in x.to_array().into_iter().enumerate() {
                    for (ours, theirs) in [(sine[lane], x.sin()), (cosine[lane], x.cos()), (power[lane], x.exp())] {
                        assert!(
                            ours == theirs || (ours - theirs).abs() <= 6e-16 * theirs.abs(),
                            "{x}: {ours} {theirs}"
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn exact_values_are_exact_and_nan_spreads() {
        let first = |x: Lanes| x.to_array()[0];
        assert_eq!([sin, cos, exp].map(|function| first(function(Lanes::ZERO))), [0.0, 1.0, 1.0]);
        let (nan, one) = (splat(f64::NAN), splat(1.0));
        for value in [sin(nan), exp(nan), sign(nan), max(nan, one), max(one, nan), min(nan, one), min(one, nan)] {
            assert!(first(value).is_nan());
        }
    }
}
