//! Exact arithmetic on small fractions, which decides the steps, conditions and exponents that turn on decimals.
//!
//! Each operation gives none where its result is irrational, undefined or too long. Intervals then take over.

use super::operation::{Binary, Unary};
use crate::maths::interval::Interval;
use std::num::NonZeroI64;

/// A double tells apart all decimals of so many digits.
pub const TYPED_DIGITS: u32 = 15;

/// In lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio {
    above: i64,
    below: NonZeroI64,
}

pub fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

impl Ratio {
    pub const fn whole(value: i64) -> Self {
        Self { above: value, below: NonZeroI64::new(1).expect("1 is not 0") }
    }

    fn new(above: i128, below: i128) -> Option<Self> {
        let (top, bottom) = (i64::try_from(above * below.signum()).ok()?, i64::try_from(below.abs()).ok()?);
        let common = if bottom > 1 { common_divisor(top.unsigned_abs(), bottom as u64) as i64 } else { 1 };
        Some(Self { above: top / common, below: NonZeroI64::new(bottom / common)? })
    }

    /// The decimal of at most so many digits that reads as this double.
    pub fn decimal(value: f64, digits: u32) -> Option<Self> {
        let limit = 10_i64.pow(digits) as f64;
        let scales =
            (0..=18).map(|places| 10_i64.pow(places)).take_while(|&scale| value.abs() * (scale as f64) < limit);
        let mut candidates = scales.map(|scale| ((value * scale as f64 + 0.5_f64.copysign(value)) as i64, scale));
        let found = candidates.find(|&(above, scale)| above as f64 / scale as f64 == value);
        found.map_or_else(|| Self::of_whole(value), |(above, scale)| Self::new(above.into(), scale.into()))
    }

    /// For a double that is a whole number, and small enough for its neighbours to be held too.
    pub const fn of_whole(value: f64) -> Option<Self> {
        if value.abs() < 9e15 && value == value as i64 as f64 { Some(Self::whole(value as i64)) } else { None }
    }

    fn parts(self) -> (i128, i128) {
        (self.above.into(), self.below.get().into())
    }

    pub fn as_whole(self) -> Option<i64> {
        (self.below.get() == 1).then_some(self.above)
    }

    pub fn enclosure(self) -> Interval {
        let hold =
            |n: i64| if n.unsigned_abs() < 1 << 53 { Interval::point(n as f64) } else { Interval::around(n as f64) };
        hold(self.above) / hold(self.below.get())
    }

    /// The largest fraction of which both are whole multiples.
    pub fn common_measure(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        let [first, second] = [a * d, c * b].map(|n| u64::try_from(n.unsigned_abs()).ok());
        Self::new(common_divisor(first?, second?).into(), b * d)
    }

    fn power(self, exponent: i64) -> Option<Self> {
        let ((above, below), times) = (self.parts(), u32::try_from(exponent.unsigned_abs()).ok()?);
        let [above, below] = [above, below].map(|n| i64::try_from(n).ok()?.checked_pow(times).map(i128::from));
        if exponent < 0 { Self::new(below?, above?) } else { Self::new(above?, below?) }
    }

    fn root(self, degree: i64) -> Option<Self> {
        let guess = |n: i128| libm::round(libm::pow(n as f64, 1.0 / degree as f64)) as i128;
        let (above, below) = self.parts();
        Self::new(guess(above), guess(below)).filter(|root| above >= 0 && root.power(degree) == Some(self))
    }

    fn logarithm(self, base: i64) -> Option<Self> {
        let (above, below) = self.parts();
        let guess = libm::round(libm::log(above as f64 / below as f64) / libm::log(base as f64)) as i64;
        (Self::whole(base).power(guess) == Some(self)).then_some(Self::whole(guess))
    }

    pub fn apply(self, function: Unary) -> Option<Self> {
        let (above, below) = self.parts();
        match function {
            Unary::Negate => Self::new(-above, below),
            Unary::Abs => Self::new(above.abs(), below),
            Unary::Floor => Self::new(above.div_euclid(below), 1),
            Unary::Ceil => Self::new(-(-above).div_euclid(below), 1),
            Unary::Round => Self::new(above.signum() * ((2 * above.abs() + below) / (2 * below)), 1),
            Unary::Sign => Self::new(above.signum(), 1),
            Unary::Sqrt => self.root(2),
            Unary::Cbrt => self.apply(Unary::Abs)?.root(3)?.combine(Binary::Multiply, self.apply(Unary::Sign)?),
            Unary::Log10 => self.logarithm(10),
            Unary::Log2 => self.logarithm(2),
            _ => None,
        }
    }

    pub fn combine(self, operation: Binary, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        let truth = |holds: bool| Some(Self::whole(holds.into()));
        match operation {
            Binary::Add => Self::new(a * d + c * b, b * d),
            Binary::Subtract => Self::new(a * d - c * b, b * d),
            Binary::Multiply => Self::new(a * c, b * d),
            Binary::Divide => Self::new(a * d, b * c),
            Binary::Power if d == 1 => self.power(other.above),
            Binary::Power => self.root(other.below.get())?.power(other.above),
            Binary::Min => Some(if a * d < c * b { self } else { other }),
            Binary::Max => Some(if a * d > c * b { self } else { other }),
            Binary::Below => truth(a * d < c * b),
            Binary::AtMost => truth(a * d <= c * b),
            Binary::Equal => truth(self == other),
            Binary::Atan2 | Binary::Snap | Binary::Strict => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(value: f64) -> Ratio {
        Ratio::decimal(value, TYPED_DIGITS).unwrap()
    }

    #[test]
    fn decimals_are_exact() {
        assert_eq!(read(0.3).combine(Binary::Divide, read(0.1)), Some(Ratio::whole(3)));
        assert_eq!(read(1.1).combine(Binary::Multiply, read(-50.0)), Some(Ratio::whole(-55)));
        assert_eq!(read(0.001).apply(Unary::Log10), Some(Ratio::whole(-3)));
        assert_eq!(read(0.09).combine(Binary::Power, read(1.5)), Some(read(0.027)));
        let steps = [Unary::Floor, Unary::Ceil, Unary::Round].map(|step| read(-2.5).apply(step)?.as_whole());
        assert_eq!(steps, [Some(-3), Some(-2), Some(-3)]);
    }

    #[test]
    fn what_is_not_a_short_fraction_is_left_alone() {
        assert_eq!(Ratio::decimal(std::f64::consts::PI, TYPED_DIGITS), None);
        assert_eq!(read(2.0).apply(Unary::Sqrt), None);
        assert_eq!(read(-4.0).apply(Unary::Sqrt), None);
        assert_eq!(read(0.0).apply(Unary::Log2), None);
        assert_eq!(read(1.0).combine(Binary::Divide, read(0.0)), None);
        assert_eq!(read(0.5).combine(Binary::Power, read(100.0)), None);
    }
}
