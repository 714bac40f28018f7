//! The local solver on a black box: slopes come from differences, and every point goes out in a batch.

use super::sqp::Sqp;
use super::{Iterate, Local, Need, Stage, Task, is_defined};
use crate::maths::matrix::Sparse;
use crate::maths::scales::is_wide;

/// A variable's unit is its range, but at most this many times its size.
const WIDEST_UNIT: f64 = 200.0;
/// A difference steps by this share of a variable: about the cube root of the precision, as suits central differences.
const STEP: f64 = 1e-6;
/// The step is at least these shares of its unit and of its size, or it would be lost in rounding.
const LEAST_STEP_OF_UNIT: f64 = 1e-9;
const LEAST_STEP_OF_SIZE: f64 = 1e-13;
/// Rounding never excuses more than the usual tolerance.
const MAX_ALLOWANCE: f64 = 1e-4;

#[derive(Clone)]
pub struct FiniteDifferences {
    local: Local,
    units: Vec<f64>,
}

/// What a batch is for.
pub enum Purpose {
    Start,
    Slopes,
    Step,
    Repair,
}

impl FiniteDifferences {
    /// None where no variable can move.
    pub fn new(task: Task, start: &[f64]) -> Option<Self> {
        let unit = |(&x, &bounds): (&f64, _)| {
            let size = if x == 0.0 || !is_wide(bounds) { x.abs().max(1.0) } else { x.abs() };
            bounds.width().min(WIDEST_UNIT * size)
        };
        let units: Vec<f64> = start.iter().zip(&task.bounds).map(unit).collect();
        let sqp = Sqp::measured(&task, units.clone());
        units.iter().any(|&unit| unit > 0.0).then(|| Self { local: Local::new(task, start, Some(sqp)), units })
    }

    pub fn purpose(&self) -> Purpose {
        match (&self.local.need, &self.local.stage) {
            (_, Stage::Starting(_)) => Purpose::Start,
            (Need::Slopes, _) => Purpose::Slopes,
            (_, Stage::Sqp(sqp)) if !sqp.repairing => Purpose::Step,
            _ => Purpose::Repair,
        }
    }

    pub fn bytes(&self) -> usize {
        if let Stage::Sqp(sqp) = &self.local.stage { sqp.bytes() } else { 0 }
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.units.len()).filter(|&k| self.units[k] > 0.0)
    }

    /// The values that a variable takes either side of the iterate.
    fn probes(&self, k: usize) -> [f64; 2] {
        let (x, unit) = (self.local.iterate.point[k], self.units[k]);
        let offset = (STEP * x.abs().min(unit)).max(LEAST_STEP_OF_UNIT * unit).max(LEAST_STEP_OF_SIZE * x.abs());
        [x + offset, x - offset].map(|x| self.local.task.bounds[k].nearest(x))
    }

    pub fn ask(&self, points: &mut Vec<f64>) {
        if let Need::Values(wanted) = &self.local.need {
            return points.extend_from_slice(wanted);
        }
        for (k, x) in self.free().flat_map(|k| self.probes(k).map(|x| (k, x))) {
            let start = points.len();
            points.extend_from_slice(&self.local.iterate.point);
            points[start + k] = x;
        }
    }

    /// Takes a row of values for each point asked for, with the objective as one to minimise.
    pub fn tell(&mut self, values: &[f64], may_repair: bool) {
        if let Stage::Sqp(sqp) = &mut self.local.stage {
            sqp.may_repair = may_repair;
        }
        if matches!(self.local.need, Need::Slopes) {
            let gradients = self.differences(values);
            let allowances =
                gradients.iter().zip(&self.local.iterate.values).map(|(slopes, value)| self.allowance(slopes, *value));
            let allowances = allowances.collect();
            self.local.take_slopes(gradients, allowances, None);
        } else {
            self.local.take_values(values);
        }
    }

    pub fn iterate(&self) -> &Iterate {
        &self.local.iterate
    }

    pub fn is_over(&self) -> bool {
        matches!(self.local.need, Need::Nothing)
    }

    /// The iterate that it has ended on, if that meets the constraints.
    pub fn feasible_end(&self) -> Option<&Iterate> {
        Some(&self.local.iterate)
            .filter(|iterate| !iterate.gradients.is_empty() && iterate.meets(&self.local.task.limits))
    }

    /// Central differences, or one-sided where a neighbour is undefined or the point is on a bound.
    fn differences(&self, values: &[f64]) -> Vec<Sparse> {
        let iterate = &self.local.iterate;
        let width = iterate.values.len();
        let mut gradients = vec![Sparse::new(); width];
        for (k, rows) in self.free().zip(values.chunks(2 * width)) {
            let side = |side: usize| match &rows[side * width..][..width] {
                row if is_defined(row) => (self.probes(k)[side], row),
                _ => (iterate.point[k], &iterate.values[..]),
            };
            let ((right, above), (left, below)) = (side(0), side(1));
            for (gradient, (above, below)) in gradients.iter_mut().zip(above.iter().zip(below)) {
                gradient.extend(Some((k, (above - below) / (right - left))).filter(|(_, slope)| slope.is_normal()));
            }
        }
        gradients
    }

    /// A black box's terms are hidden, so their size is taken from its slopes. A jump or a pole shows as a slope that
    /// would excuse too much, hence the ceiling.
    fn allowance(&self, slopes: &Sparse, value: f64) -> f64 {
        let reach = |k: usize| self.local.iterate.point[k].abs().max(1e-3 * self.units[k].min(1.0));
        let size = slopes.iter().map(|&(k, slope)| slope.abs() * reach(k)).sum::<f64>() + value.abs();
        (32.0 * f64::EPSILON * size).min(MAX_ALLOWANCE)
    }
}
