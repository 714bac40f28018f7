//! The best point of a run, under the rules that its answer must meet.

use crate::branch::certify::certify_point;
use crate::local::Iterate;
use crate::local::exact::ExactSolver;
use crate::maths::interval::Interval;
use crate::problem::{Score, Shape};

/// A gain of less than this share, and less than the best point's own rounding, is not worth the gate's time.
const NEGLIGIBLE: f64 = 1e-10;

#[derive(Clone)]
pub struct Best {
    pub point: Vec<f64>,
    pub values: Vec<f64>,
    pub score: Score,
    /// Holds the true objective, as one to minimise, if the point has passed the gate.
    pub enclosure: Option<Interval>,
    /// Where feasible points must pass the gate: the formula, and the limits of its constraints.
    gate: Option<(ExactSolver, Vec<Interval>)>,
}

impl Best {
    /// With a solver, a point is feasible only once it is certified, with its equalities within the band.
    pub fn new(shape: &Shape, solver: Option<&ExactSolver>, band: f64) -> Self {
        Self {
            point: vec![f64::NAN; shape.dimension()],
            values: vec![f64::NAN; shape.width()],
            score: Score::UNDEFINED,
            enclosure: None,
            gate: solver.map(|solver| (solver.clone(), solver.model.limits(shape, band))),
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
            enclosure: iterate.enclosure,
            gate: None,
        }
    }

    /// The worst that the objective can be, or infinity if the point is not feasible.
    pub fn worst(&self) -> f64 {
        let worst = self.enclosure.map_or(self.score.objective, |range| range.high);
        if self.score.feasible() { worst } else { f64::INFINITY }
    }

    /// Takes an iterate that meets its constraints, if it is better. Gives it back unless the gate turns it away.
    pub fn adopt(&mut self, iterate: Iterate, shape: &Shape) -> Option<Iterate> {
        let iterate = match &mut self.gate {
            Some((solver, limits)) if iterate.enclosure.is_none() => {
                certify_point(solver, &iterate.point, limits).ok()?
            }
            _ => iterate,
        };
        if iterate.objective_range().high < self.worst() {
            *self = Self { gate: self.gate.take(), ..Self::settled(&iterate, shape) };
        }
        Some(iterate)
    }

    /// Takes a point if it is better, or the first. Gives the score that the gate has put in its place, if any.
    #[inline(always)]
    pub fn offer(&mut self, point: &[f64], values: &[f64], score: Score, shape: &Shape) -> Option<Score> {
        if self.gate.is_some() && score.feasible() {
            let is_gain = |range: Interval| {
                score.objective < range.high - range.width().min(NEGLIGIBLE * range.high.abs().max(1.0))
            };
            return self.enclosure.is_none_or(is_gain).then(|| self.submit(point, shape));
        }
        if score.beats(&self.score) || self.point[0].is_nan() {
            self.point.copy_from_slice(point);
            self.values.copy_from_slice(values);
            (self.score, self.enclosure) = (score, None);
        }
        None
    }

    fn submit(&mut self, point: &[f64], shape: &Shape) -> Score {
        if self.point[0].is_nan() {
            self.point.copy_from_slice(point);
        }
        let certified = self.adopt(Iterate { point: point.into(), ..Iterate::default() }, shape);
        let feasible =
            |iterate: Iterate| Score { objective: iterate.objective_range().high, violation: 0.0, excess: 0.0 };
        certified.map_or(Score::UNDEFINED, feasible)
    }
}
