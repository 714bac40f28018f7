//! The evaluated points that models are fitted to, and the unit box in which they lie.

use super::{is_defined, miss};
use crate::maths::interval::Interval;
use crate::maths::random::Random;
use std::rc::Rc;

/// A point and its values. The first is the objective, as one to minimise, and then come the constraints.
#[derive(Clone, Default)]
pub struct Evaluation {
    pub point: Vec<f64>,
    pub values: Vec<f64>,
}

/// An evaluation as the models see it: in the unit box, and with any noise smoothed away.
#[derive(Clone, Default)]
pub struct Sample {
    pub point: Vec<f64>,
    pub values: Vec<f64>,
    pub measured: Rc<Evaluation>,
}

impl Sample {
    /// A point that is yet to be evaluated.
    pub fn unknown(point: &[f64]) -> Rc<Self> {
        Rc::new(Self { point: point.into(), ..Self::default() })
    }

    pub fn is_defined(&self) -> bool {
        is_defined(&self.values)
    }
}

pub fn distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(from, to)| (to - from) * (to - from)).sum::<f64>().sqrt()
}

pub struct Domain {
    /// What each constraint must lie within.
    pub limits: Vec<Interval>,
    /// The gap between a variable's allowed values, or 0 if it is continuous.
    pub spacings: Vec<f64>,
}

impl Domain {
    pub fn allows(&self, values: &[f64]) -> bool {
        values[1..].iter().zip(&self.limits).all(|(&value, &limits)| miss(value, limits) == 0.0)
    }

    /// None if every variable is continuous.
    pub fn least_spacing(&self) -> Option<f64> {
        self.spacings.iter().copied().filter(|&spacing| spacing > 0.0).reduce(f64::min)
    }

    pub fn nearest(&self, mut point: Vec<f64>) -> Vec<f64> {
        for (x, &spacing) in point.iter_mut().zip(&self.spacings) {
            let allowed = if spacing > 0.0 { spacing * libm::round(*x / spacing) } else { *x };
            *x = allowed.clamp(0.0, 1.0);
        }
        point
    }

    /// A random point within a radius of each coordinate. A whole number may always reach its neighbours.
    pub fn near(&self, centre: &[f64], radius: f64, random: &mut Random) -> Vec<f64> {
        let coordinate = |(x, &spacing): (&f64, &f64)| {
            let (reach, beyond) = (radius.max(spacing), 0.5 * spacing);
            random.between((x - reach).max(-beyond), (x + reach).min(1.0 + beyond))
        };
        self.nearest(centre.iter().zip(&self.spacings).map(coordinate).collect())
    }

    pub fn share_whole_numbers(&self, one: &[f64], other: &[f64]) -> bool {
        let mut pairs = one.iter().zip(other).zip(&self.spacings);
        pairs.all(|((one, other), &spacing)| spacing == 0.0 || (one - other).abs() < 0.5 * spacing)
    }
}
