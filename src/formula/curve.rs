//! Functions of one argument: their values, slopes, domains and inverses.

use super::number::{Constant, Number};
use super::operation::Unary;
use crate::maths::elementary::PI;
use crate::maths::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Curve {
    Power(Constant),
    /// `u ln u`. As a product it would hide that it is convex, and finite near 0.
    Entropy,
    Function(Unary),
}

/// How a function bends over a range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bend {
    pub convex: bool,
    pub concave: bool,
}

impl Bend {
    pub const STRAIGHT: Self = Self { convex: true, concave: true };
    pub const UNKNOWN: Self = Self { convex: false, concave: false };
    pub const CONVEX: Self = Self { convex: true, concave: false };

    pub fn and(self, other: Self) -> Self {
        Self { convex: self.convex && other.convex, concave: self.concave && other.concave }
    }

    /// The bend after multiplying by a number in this range.
    pub fn times(self, factor: Interval) -> Self {
        match self {
            _ if factor.low >= 0.0 || self == Self::STRAIGHT => self,
            _ if factor.high <= 0.0 => Self { convex: self.concave, concave: self.convex },
            _ => Self::UNKNOWN,
        }
    }
}

impl Curve {
    pub fn value<N: Number>(self, u: N) -> N {
        match self {
            Self::Power(exponent) => u.raise(N::of(exponent)),
            Self::Entropy => u.entropy(),
            Self::Function(function) => u.apply(function),
        }
    }

    pub fn is_step(self) -> bool {
        matches!(self, Self::Function(function) if function.is_step())
    }

    /// Whether it is defined at every member of the range.
    pub fn is_total(self, u: Interval) -> bool {
        match self {
            Self::Power(exponent) => {
                (exponent.is_whole() || u.low >= 0.0) && (exponent.value >= 0.0 || !u.contains(0.0))
            }
            Self::Entropy | Self::Function(Unary::Ln | Unary::Log10 | Unary::Log2) => u.low > 0.0,
            Self::Function(Unary::Sqrt) => u.low >= 0.0,
            Self::Function(Unary::Asin | Unary::Acos) => u.within(Interval::UNIT),
            Self::Function(Unary::Tan) => !u.holds_pole_of_tan(),
            Self::Function(_) => true,
        }
    }

    /// Whether a pole or a step lies between two members of the range.
    fn breaks(self, u: Interval) -> bool {
        match self {
            Self::Power(exponent) => exponent.value < 0.0 && u.low < 0.0 && u.high > 0.0,
            Self::Function(Unary::Tan) => u.holds_pole_of_tan(),
            _ => self.is_step() && !self.value(u).is_point(),
        }
    }

    /// The first and second derivatives, over the part of `u` where it is defined.
    pub fn slopes<N: Number>(self, u: N) -> [N; 2] {
        let (span, unknown) = (u.span(), N::somewhere_in(Interval::ENTIRE));
        if !span.is_point() && self.breaks(span) {
            return [unknown; 2];
        }
        let [zero, one, two] = [0.0, 1.0, 2.0].map(N::exact);
        let power = |p: N| [p * u.raise(p - one), p * (p - one) * u.raise(p - two)];
        let logarithm = |base: f64| {
            let (inverse, scale) = (one / u.apply(Unary::Abs), N::exact(base).apply(Unary::Ln));
            if base == 1.0 { [inverse, -inverse.squared()] } else { [inverse / scale, -inverse.squared() / scale] }
        };
        let arcsine = || [-0.5, -1.5].map(|p| (one - u.squared()).raise(N::exact(p)));
        let slopes = match self {
            Self::Power(exponent) if exponent == Constant::exact(2.0) => [two * u, two],
            Self::Power(exponent) if exponent == Constant::ONE => [one, N::exact(0.0)],
            Self::Power(exponent) => power(N::of(exponent)),
            Self::Entropy => [u.apply(Unary::Ln) + one, one / u.apply(Unary::Abs)],
            Self::Function(function) => match function {
                Unary::Negate => [-one, zero],
                Unary::Sqrt => power(N::exact(0.5)),
                Unary::Cbrt => {
                    let slope = one / (N::exact(3.0) * u.apply(function).squared());
                    [slope, -(two * slope / (N::exact(3.0) * u))]
                }
                Unary::Abs if span.low >= 0.0 && span.high > 0.0 => [one, zero],
                Unary::Abs if span.high <= 0.0 && span.low < 0.0 => [-one, zero],
                Unary::Abs => [Interval::UNIT, Interval::POSITIVE].map(N::somewhere_in),
                Unary::Exp => [u.apply(function); 2],
                Unary::Ln => logarithm(1.0),
                Unary::Log10 => logarithm(10.0),
                Unary::Log2 => logarithm(2.0),
                Unary::Sin => [u.apply(Unary::Cos), -u.apply(function)],
                Unary::Cos => [-u.apply(Unary::Sin), -u.apply(function)],
                Unary::Tan | Unary::Tanh => {
                    let (value, sign) = (u.apply(function), if function == Unary::Tan { one } else { -one });
                    let slope = one + sign * value.squared();
                    [slope, sign * two * value * slope]
                }
                Unary::Asin => [arcsine()[0], u * arcsine()[1]],
                Unary::Acos => [-arcsine()[0], -(u * arcsine()[1])],
                Unary::Atan => {
                    let slope = one / (one + u.squared());
                    [slope, -(two * u * slope.squared())]
                }
                Unary::Sinh => [u.apply(Unary::Cosh), u.apply(function)],
                Unary::Cosh => [u.apply(Unary::Sinh), u.apply(function)],
                Unary::Floor | Unary::Ceil | Unary::Round | Unary::Sign => [zero; 2],
            },
        };
        // An interval comes out empty where the slope is infinite.
        slopes.map(|slope| if slope.span().is_empty() { unknown } else { slope })
    }

    pub fn bend(self, u: Interval) -> Bend {
        let second = self.slopes(u)[1];
        Bend { convex: second.low >= 0.0, concave: second.high <= 0.0 }
    }

    /// Holds the members of `u` whose value is defined and lies in `values`.
    pub fn preimage(self, u: Interval, values: Interval) -> Interval {
        let either_sign = |sizes: Interval| u.meet(sizes).hull(u.meet(-sizes));
        let logarithm = |base: f64| (values * Interval::point(base).ln()).exp();
        u.meet(match self {
            Self::Power(exponent) if exponent.value == 0.0 => u,
            Self::Power(exponent) => {
                let root = |values: Interval| values.positive_power(Interval::ONE / exponent.range);
                match exponent.is_whole().then(|| libm::fmod(exponent.value, 2.0) == 0.0) {
                    Some(true) => either_sign(root(values)),
                    Some(false) => u.meet(root(values)).hull(u.meet(-root(-values))),
                    None => root(values),
                }
            }
            // From e upwards, u ln u is at least u.
            Self::Entropy => Interval::new(0.0, values.high.max(3.0)),
            Self::Function(function) => match function {
                Unary::Negate => -values,
                Unary::Sqrt => values.square(),
                Unary::Cbrt => values.power(Interval::point(3.0)),
                Unary::Abs => either_sign(values),
                Unary::Exp => values.ln(),
                Unary::Ln => values.exp(),
                Unary::Log10 => logarithm(10.0),
                Unary::Log2 => logarithm(2.0),
                Unary::Asin => values.sin(),
                Unary::Acos => values.cos(),
                Unary::Atan if (values + values).size() < PI.low => values.tan(),
                Unary::Sinh | Unary::Cosh => {
                    either_sign((values.abs() * Interval::point(2.0) + Interval::ONE).ln().hull(Interval::ZERO))
                }
                Unary::Floor => values + Interval::new(0.0, 1.0),
                Unary::Ceil => values - Interval::new(0.0, 1.0),
                Unary::Round => values + Interval::new(-0.5, 0.5),
                Unary::Sign => values * Interval::POSITIVE,
                Unary::Sin | Unary::Cos | Unary::Tan | Unary::Atan | Unary::Tanh => u,
            },
        })
    }
}
