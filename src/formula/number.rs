//! The two kinds of number that a formula is worked out in: doubles, and intervals that hold the exact value.

use super::operation::{Binary, Unary};
use super::ratio::{Ratio, TYPED_DIGITS};
use crate::maths::interval::Interval;
use crate::maths::lanes::splat;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A constant as it is computed, and an interval that holds what was meant: a double cannot hold 0.1.
#[derive(Clone, Copy, Debug)]
pub struct Constant {
    pub value: f64,
    pub range: Interval,
    /// What was meant, if that is a short fraction.
    pub ratio: Option<Ratio>,
}

impl Constant {
    pub const ZERO: Self = Self::exact(0.0);
    pub const ONE: Self = Self::exact(1.0);

    pub fn new(value: f64, range: Interval) -> Self {
        Self {
            value,
            range: if value.is_finite() && !range.is_empty() { range } else { Interval::ENTIRE },
            ratio: None,
        }
    }

    pub const fn exact(value: f64) -> Self {
        Self { value, range: Interval::point(value), ratio: Ratio::of_whole(value) }
    }

    pub fn decimal(value: f64) -> Self {
        Self { value, range: Interval::decimal(value), ratio: Ratio::decimal(value, TYPED_DIGITS) }
    }

    pub fn is_whole(self) -> bool {
        self.range.is_point() && self.value == libm::floor(self.value)
    }

    pub fn apply(self, function: Unary) -> Self {
        let ratio = self.ratio.and_then(|ratio| ratio.apply(function));
        let result = Self { ratio, ..Self::new(self.value.apply(function), self.range.apply(function)) };
        if function.is_step() { result.decided() } else { result }
    }

    pub fn combine(self, operation: Binary, other: Self) -> Self {
        let ratio = self.ratio.zip(other.ratio).and_then(|(a, b)| a.combine(operation, b));
        let (value, range) = (self.value.combine(operation, other.value), self.range.combine(operation, other.range));
        let result = Self { ratio, ..Self::new(value, range) };
        if operation.is_comparison() { result.decided() } else { result }
    }

    /// The whole number that it is meant to be, if it is one. Where much turns on that, rounding gets no say.
    pub fn decided(self) -> Self {
        let whole = self.ratio.map(Ratio::enclosure).filter(|range| range.is_point() && range.holds_whole_number());
        whole.filter(|_| !self.range.is_point()).map_or(self, |whole| Self::exact(whole.low))
    }

    fn bits(self) -> [u64; 3] {
        [self.value, self.range.low + 0.0, self.range.high + 0.0].map(f64::to_bits)
    }
}

impl From<Ratio> for Constant {
    fn from(ratio: Ratio) -> Self {
        Self { value: ratio.enclosure().middle(), range: ratio.enclosure(), ratio: Some(ratio) }
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits() && (self.range.is_point() || self.ratio == other.ratio)
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.value.to_bits());
    }
}

pub trait Number:
    Copy
    + PartialEq
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    fn of(constant: Constant) -> Self;
    /// Stands for a quantity that is only known to lie in the range, such as the slope at a kink.
    fn somewhere_in(range: Interval) -> Self;
    fn span(self) -> Interval;
    fn apply(self, function: Unary) -> Self;
    fn combine(self, operation: Binary, other: Self) -> Self;
    fn raise(self, exponent: Self) -> Self;
    fn entropy(self) -> Self;
    fn choose(self, then: Self, otherwise: Self) -> Self;

    fn exact(value: f64) -> Self {
        Self::of(Constant { value, range: Interval::point(value), ratio: None })
    }

    fn squared(self) -> Self {
        self.raise(Self::exact(2.0))
    }
}

impl Number for f64 {
    fn of(constant: Constant) -> Self {
        constant.value
    }

    fn somewhere_in(range: Interval) -> Self {
        range.middle()
    }

    fn span(self) -> Interval {
        if self.is_nan() { Interval::EMPTY } else { Interval::point(self) }
    }

    fn apply(self, function: Unary) -> Self {
        function.scalar().map_or_else(|| function.apply(splat(self)).to_array()[0], |scalar| scalar(self))
    }

    fn combine(self, operation: Binary, other: Self) -> Self {
        operation.apply(splat(self), splat(other)).to_array()[0]
    }

    fn raise(self, exponent: Self) -> Self {
        match exponent {
            _ if self.is_nan() => self,
            0.0 => 1.0,
            1.0 => self,
            2.0 => self * self,
            -1.0 => 1.0 / self,
            _ => libm::pow(self, exponent),
        }
    }

    fn entropy(self) -> Self {
        self * libm::log(self)
    }

    fn choose(self, then: Self, otherwise: Self) -> Self {
        match self {
            0.0 => otherwise,
            1.0 => then,
            _ => f64::NAN,
        }
    }
}

impl Number for Interval {
    fn of(constant: Constant) -> Self {
        constant.range
    }

    fn somewhere_in(range: Interval) -> Self {
        range
    }

    fn span(self) -> Interval {
        self
    }

    fn apply(self, function: Unary) -> Self {
        match function {
            Unary::Negate => -self,
            Unary::Sqrt => self.sqrt(),
            Unary::Cbrt => self.through(libm::cbrt, 0.0),
            Unary::Abs => self.abs(),
            Unary::Exp => self.exp(),
            Unary::Ln => self.ln(),
            Unary::Log10 => self.logarithm(libm::log10),
            Unary::Log2 => self.logarithm(libm::log2),
            Unary::Sin => self.sin(),
            Unary::Cos => self.cos(),
            Unary::Tan => self.tan(),
            Unary::Asin => self.meet(Self::UNIT).through(libm::asin, 0.0),
            Unary::Acos => self.meet(Self::UNIT).through(libm::acos, 1.0),
            Unary::Atan => self.through(libm::atan, 0.0),
            Unary::Sinh => self.through(libm::sinh, 0.0),
            Unary::Cosh => self.abs().through(libm::cosh, 0.0).meet(Self::at_least(1.0)),
            Unary::Tanh => self.through(libm::tanh, 0.0).meet(Self::UNIT),
            Unary::Floor => self.stepped(libm::floor),
            Unary::Ceil => self.stepped(libm::ceil),
            Unary::Round => self.stepped(libm::round),
            Unary::Sign => self.stepped(|x| x.apply(Unary::Sign)),
        }
    }

    fn combine(self, operation: Binary, other: Self) -> Self {
        let truth = |always: bool, possibly: bool| Self::new(f64::from(always), f64::from(possibly));
        match operation {
            _ if self.is_empty() || other.is_empty() => Self::EMPTY,
            Binary::Add => self + other,
            Binary::Subtract => self - other,
            Binary::Multiply => self * other,
            Binary::Divide => self / other,
            Binary::Power => self.power(other),
            Binary::Min => Self::new(self.low.min(other.low), self.high.min(other.high)),
            Binary::Max => Self::new(self.low.max(other.low), self.high.max(other.high)),
            Binary::Atan2 => Self::atan2(self, other),
            Binary::Below => truth(self.high < other.low, self.low < other.high),
            Binary::AtMost => truth(self.high <= other.low, self.low <= other.high),
            Binary::Equal => truth(self.is_point() && self == other, !self.meet(other).is_empty()),
            Binary::Snap => self,
            Binary::Strict => self.hull(Self::ONE),
        }
    }

    fn raise(self, exponent: Self) -> Self {
        if exponent == Self::point(2.0) { self.square() } else { self.power(exponent) }
    }

    fn entropy(self) -> Self {
        Interval::entropy(self)
    }

    fn choose(self, then: Self, otherwise: Self) -> Self {
        let taken = |condition: f64, branch: Self| if self.contains(condition) { branch } else { Self::EMPTY };
        taken(1.0, then).hull(taken(0.0, otherwise))
    }
}
