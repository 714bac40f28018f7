//! The best point of a run, under the rules that its answer must meet.

use crate::local::Iterate;
use crate::problem::{Score, Shape};

#[derive(Clone)]
pub struct Best {
    pub point: Vec<f64>,
    pub values: Vec<f64>,
    pub score: Score,
}

impl Best {
    pub fn new(shape: &Shape) -> Self {
        Self {
            point: vec![f64::NAN; shape.dimension()],
            values: vec![f64::NAN; shape.width()],
            score: Score::UNDEFINED,
        }
    }

    /// An iterate that meets its constraints, if only to rounding.
    pub fn settled(iterate: &Iterate, shape: &Shape) -> Self {
        let mut values = iterate.values.clone();
        values[0] = shape.signed(values[0]);
        Self {
            point: iterate.point.clone(),
            values,
            score: Score { objective: iterate.objective(), violation: 0.0, excess: 0.0 },
        }
    }

    /// Takes a point if it is better, or the first.
    #[inline(always)]
    pub fn offer(&mut self, point: &[f64], values: &[f64], score: Score) {
        if score.beats(&self.score) || self.point[0].is_nan() {
            self.point.copy_from_slice(point);
            self.values.copy_from_slice(values);
            self.score = score;
        }
    }
}
