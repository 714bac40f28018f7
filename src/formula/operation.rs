//! What each operator and function computes. Constant folding and the tape share these, so they agree.

use crate::maths::lanes::{self, Lanes, map, splat, zip};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Negate,
    Sqrt,
    Cbrt,
    Abs,
    Exp,
    Ln,
    Log10,
    Log2,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Floor,
    Ceil,
    Round,
    Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Atan2,
    /// The comparisons give 1, 0, or NaN if either side is NaN.
    Below,
    AtMost,
    Equal,
    /// 0 where the first is no larger than rounding explains, given the size of its terms in the second.
    Snap,
    /// As `Snap`, but 1 in place of 0, so that equal sides fail a strict inequality.
    Strict,
}

/// The error that is put down to rounding, as a share of the size of a value's terms.
pub const ROUNDING: f64 = 4.0 * f64::EPSILON;

#[rustfmt::skip]
pub const FUNCTIONS: [(&str, Unary); 21] = [
    ("sqrt", Unary::Sqrt), ("cbrt", Unary::Cbrt), ("abs", Unary::Abs), ("exp", Unary::Exp),
    ("ln", Unary::Ln), ("log", Unary::Ln), ("log10", Unary::Log10), ("log2", Unary::Log2),
    ("sin", Unary::Sin), ("cos", Unary::Cos), ("tan", Unary::Tan),
    ("asin", Unary::Asin), ("acos", Unary::Acos), ("atan", Unary::Atan),
    ("sinh", Unary::Sinh), ("cosh", Unary::Cosh), ("tanh", Unary::Tanh),
    ("floor", Unary::Floor), ("ceil", Unary::Ceil), ("round", Unary::Round), ("sign", Unary::Sign),
];

impl Unary {
    pub fn name(self) -> &'static str {
        FUNCTIONS.iter().find(|(_, function)| *function == self).map_or("-", |(name, _)| name)
    }

    pub fn is_step(self) -> bool {
        matches!(self, Self::Floor | Self::Ceil | Self::Round | Self::Sign)
    }

    pub fn apply(self, x: Lanes) -> Lanes {
        match self {
            Self::Negate => x ^ splat(-0.0),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Exp => lanes::exp(x),
            Self::Sin => lanes::sin(x),
            Self::Cos => lanes::cos(x),
            Self::Sign => lanes::sign(x),
            _ => self.scalar().map_or(x, |scalar| map(x, scalar)),
        }
    }

    /// The function on one number, for those that have no faster form on eight.
    pub fn scalar(self) -> Option<fn(f64) -> f64> {
        Some(match self {
            Self::Negate | Self::Sqrt | Self::Abs | Self::Exp | Self::Sin | Self::Cos | Self::Sign => return None,
            Self::Cbrt => libm::cbrt,
            Self::Ln => libm::log,
            Self::Log10 => libm::log10,
            Self::Log2 => libm::log2,
            Self::Tan => libm::tan,
            Self::Asin => libm::asin,
            Self::Acos => libm::acos,
            Self::Atan => libm::atan,
            Self::Sinh => libm::sinh,
            Self::Cosh => libm::cosh,
            Self::Tanh => libm::tanh,
            Self::Floor => libm::floor,
            Self::Ceil => libm::ceil,
            Self::Round => libm::round,
        })
    }
}

impl Binary {
    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "^",
            Self::Min => "min",
            Self::Max => "max",
            Self::Atan2 => "atan2",
            Self::Below => "<",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::Snap | Self::Strict => "≈",
        }
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Below | Self::AtMost | Self::Equal)
    }

    #[inline]
    pub fn apply(self, x: Lanes, y: Lanes) -> Lanes {
        match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            _ => self.apply_rare(x, y),
        }
    }

    fn apply_rare(self, x: Lanes, y: Lanes) -> Lanes {
        let value = match self {
            Self::Min => lanes::min(x, y),
            Self::Max => lanes::max(x, y),
            Self::Atan2 => zip(x, y, libm::atan2),
            Self::Below => x.simd_lt(y) & splat(1.0),
            Self::AtMost => x.simd_le(y) & splat(1.0),
            Self::Equal => x.simd_eq(y) & splat(1.0),
            Self::Snap | Self::Strict => {
                (x.abs().simd_le(y * ROUNDING) & x.is_finite()).select(splat(f64::from(self == Self::Strict)), x)
            }
            _ => zip(x, y, libm::pow),
        };
        // Otherwise NaN^0, 1^NaN and NaN < 1 would all count as defined.
        (x.is_nan() | y.is_nan()).select(splat(f64::NAN), value)
    }
}

/// `then` where the condition is 1, `otherwise` where it is 0, and NaN where it is NaN.
pub fn choose(condition: Lanes, then: Lanes, otherwise: Lanes) -> Lanes {
    condition.is_nan().select(condition, condition.simd_eq(Lanes::ZERO).select(otherwise, then))
}
