//! Sequential quadratic programming, with the exact Hessian where there is one and BFGS where there is not.
//!
//! Far from the constraints' surfaces its step is a Newton repair; on them it slides downhill.
//!
//! # References
//! J. Nocedal and S. Wright, "Numerical Optimization", chapter 18.

use super::bfgs::Bfgs;
use super::linear::{Linear, Quadratic, Step, natural_unit, room};
use super::newton::convexify;
use super::{Hessian, Iterate, Need, Task, Tried, is_defined, miss};
use crate::maths::interval::Interval;
use crate::maths::matrix::{Sparse, add_scaled, largest, norm, scale, sparse_dot};

/// The shares of a step that a line search tries, all in one batch.
const SHARES: [f64; 8] = [2.0, 1.0, 0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-5];
/// A repair also tries long steps, since Newton's method crawls towards a multiple root.
const REPAIR_SHARES: [f64; 8] = [32.0, 8.0, 2.0, 1.0, 0.5, 0.1, 1e-2, 1e-3];
const REPAIR_ITERATIONS: usize = 120;
/// With measured slopes. One more is allowed for each variable, since BFGS learns one direction at a time.
const ITERATIONS: usize = 60;
/// How far inside a constraint to aim where rounding is not allowed for.
const MARGIN: f64 = 1e-13;
/// How many times the objective's slope a constraint may push back with.
const CAP: f64 = 1e4;
/// A whole step is taken at once if it gains this share of what the model foresaw.
const SUFFICIENT_DECREASE: f64 = 0.1;
/// A constraint's penalty is kept this many times its multiplier, so that the merit function has the same optimum.
const PENALTY_MARGIN: f64 = 1.5;
/// The first step with measured slopes, in the variables' units.
const FIRST_RADIUS: f64 = 0.1;
/// The share of an equality's band that a repair aims at.
const REPAIR_BAND: f64 = 0.01;
/// The share of a black box's objective that is taken for rounding.
const MEASURED_NOISE: f64 = 1e-13;

#[derive(Clone, Default)]
pub struct Sqp {
    iterations_left: usize,
    /// Whether the batch out is a line search, not the step alone.
    searching: bool,
    /// Whether it has given up the objective, having ended on an infeasible point.
    pub repairing: bool,
    pub may_repair: bool,
    origin: Option<Iterate>,
    /// With measured slopes: the estimate, and each variable's unit, which it needs to stay the same.
    estimate: Option<(Bfgs, Vec<f64>)>,
    /// The last move, and the Lagrangian's gradient before it.
    moved: Option<(Vec<f64>, Vec<f64>)>,
    /// With exact slopes: the share of the forces at play that is added to the Hessian's diagonal.
    damping: f64,
    /// The objective's slope, kept from falling suddenly.
    level: f64,
    linear: Linear,
    factor: Vec<f64>,
    gradient: Sparse,
    pub planned: Step,
    /// The planned step, cut to the radius.
    step: Vec<f64>,
    radius: f64,
    last_length: f64,
    /// Each value's weight in the merit function.
    penalties: Vec<f64>,
    setbacks: usize,
}

impl Sqp {
    pub fn exact(iterations: usize) -> Self {
        Self { iterations_left: iterations, damping: 0.01, radius: 10.0, last_length: f64::INFINITY, ..Self::default() }
    }

    pub fn measured(task: &Task, units: Vec<f64>) -> Self {
        let size = task.bounds.iter().filter(|bounds| !bounds.is_point()).count();
        let estimate = Some((Bfgs::new(size), units));
        Self { iterations_left: ITERATIONS + size, estimate, radius: FIRST_RADIUS, ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        16 * (self.factor.len() + self.linear.directions.iter().map(Vec::len).sum::<usize>())
    }

    pub fn take_slopes(
        &mut self,
        task: &Task,
        iterate: &mut Iterate,
        hessian: Option<Hessian>,
        work: &mut u64,
    ) -> Need {
        let units = self.estimate.as_ref().map(|(_, units)| units);
        let unit = |k: usize| units.map_or_else(|| natural_unit(iterate.point[k], task.bounds[k]), |units| units[k]);
        self.linear = Linear::new(&task.bounds, &iterate.gradients, unit);
        if self.linear.free.is_empty() || self.iterations_left == 0 {
            return Need::Nothing;
        }
        if self.penalties.is_empty() {
            self.origin =
                Some(iterate.clone()).filter(|iterate| self.estimate.is_some() && !iterate.meets(&task.limits));
            self.penalties = vec![0.0; iterate.values.len()];
        }
        if self.repairing {
            self.linear.lengths[0] = 0.0;
        }
        self.gradient = self.linear.gradient();
        self.level = Some(self.linear.lengths[0].max(0.1 * self.level)).filter(|level| *level > 0.0).unwrap_or(1.0);
        let ready = match hessian {
            Some(hessian) => self.take_hessian(task, iterate, hessian, work),
            None => self.update_estimate(work),
        };
        if ready.is_some() { self.plan(task, iterate, work) } else { self.finish(task, iterate) }
    }

    fn take_hessian(&mut self, task: &Task, iterate: &Iterate, hessian: Hessian, work: &mut u64) -> Option<()> {
        let Self { linear, planned, .. } = &*self;
        let weights = if planned.multipliers.is_empty() { &[1.0] } else { &planned.multipliers[..] };
        let forces = largest(weights.iter().zip(&linear.lengths).map(|(weight, length)| weight * length));
        let misses = |column: usize| {
            let limits = task.limits[column - 1];
            iterate.values[column] - if weights[column] > 0.0 { limits.high } else { limits.low }
        };
        let matrix = hessian(weights, &linear.places, linear.free.len(), work);
        let damping = self.damping * if forces > 0.0 { forces } else { self.level };
        let (factor, pull) = convexify(matrix, linear, planned, misses, damping, work)?;
        self.factor = factor;
        self.gradient.extend(pull);
        Some(())
    }

    fn lagrangian_gradient(&self) -> Vec<f64> {
        let mut gradient = vec![0.0; self.linear.free.len()];
        for ((direction, length), multiplier) in
            self.linear.directions.iter().zip(&self.linear.lengths).zip(&self.planned.multipliers)
        {
            direction.iter().for_each(|&(j, entry)| gradient[j] += multiplier * length * entry);
        }
        gradient
    }

    /// The size of the objective's slope, which sets the scale of everything in the model.
    fn force(&self) -> f64 {
        if self.linear.lengths[0] > 0.0 { self.linear.lengths[0] } else { 1.0 }
    }

    fn update_estimate(&mut self, work: &mut u64) -> Option<()> {
        let (force, mut change) = (self.force(), self.lagrangian_gradient());
        let (bfgs, _) = self.estimate.as_mut()?;
        match self.moved.take() {
            Some((moved, before)) => {
                add_scaled(&mut change, -1.0, &before);
                bfgs.learn(moved, &change, 1e3 / force);
            }
            None => bfgs.forget(self.radius / force),
        }
        self.factor = bfgs.factor(work)?;
        Some(())
    }

    /// A repair aims at the middle of each equality's band, which leaves room to meet the other constraints.
    fn limits(&self, task: &Task, column: usize) -> Interval {
        let Interval { low, high } = task.limits[column - 1];
        if self.repairing && low == -high {
            Interval::new(REPAIR_BAND * low, REPAIR_BAND * high)
        } else {
            Interval::new(low, high)
        }
    }

    fn cap(&self) -> f64 {
        CAP * self.estimate.as_ref().map_or(self.level, |(bfgs, _)| self.force().max(self.radius / bfgs.softest()))
    }

    /// Solves the model with the constraints standing at `values`.
    fn model_step(&self, task: &Task, iterate: &Iterate, values: &[f64], work: &mut u64) -> Step {
        let aim = |column: usize| {
            let limits = self.limits(task, column);
            let margin = if task.rounding { 0.0 } else { MARGIN * self.linear.lengths[column] + 1e-7 * limits.high };
            let high = if limits.is_bounded() { (limits.high - margin).max(0.0) } else { limits.high - margin };
            room(Interval::new(if limits.is_bounded() { -high } else { limits.low }, high), values[column])
        };
        let model = Quadratic { factor: &self.factor, gradient: &self.gradient, cap: self.cap(), scale: 1.0 };
        self.linear.solve(model, aim, |k| room(task.bounds[k], iterate.point[k]), work)
    }

    fn plan(&mut self, task: &Task, iterate: &mut Iterate, work: &mut u64) -> Need {
        self.planned = self.model_step(task, iterate, &iterate.values, work);
        let (length, Linear { free, units, lengths, .. }) = (norm(&self.planned.moves), &self.linear);
        let floor = if self.estimate.is_some() { 1e-16 } else { 1e-24 };
        let moves = |j: usize| (self.planned.moves[j] * units[j]).abs() > f64::EPSILON * iterate.point[free[j]].abs();
        let is_sound = length.is_finite() && is_defined(&self.planned.multipliers);
        let goes_anywhere = length > floor && (0..free.len()).any(moves);
        if !is_sound || !goes_anywhere {
            return self.finish(task, iterate);
        }
        self.step.clone_from(&self.planned.moves);
        scale(&mut self.step, (self.radius / length).min(1.0));
        self.searching = self.repairing;
        if self.repairing {
            // Each shortfall counts as the distance to its constraint.
            self.penalties = lengths.iter().map(|&length| if length > 0.0 { 1.0 / length } else { 0.0 }).collect();
            return self.along(task, iterate, &REPAIR_SHARES, &[]);
        }
        for (penalty, multiplier) in self.penalties.iter_mut().zip(&self.planned.multipliers) {
            let needed = PENALTY_MARGIN * multiplier.abs();
            *penalty = needed.max(0.5 * (*penalty + needed));
        }
        self.along(task, iterate, &[1.0], &[])
    }

    /// Asks for shares of the step, bent by a correction if there is one.
    fn along(&self, task: &Task, iterate: &Iterate, shares: &[f64], correction: &[f64]) -> Need {
        let mut points = Vec::new();
        for &share in shares {
            let bend = |j: usize| correction.get(j).map_or(0.0, |bend| share * bend);
            self.linear.add_moved(task, iterate, &mut points, |j| share * (self.step[j] + bend(j)));
        }
        for share in [1.0, 0.3].into_iter().filter(|_| !correction.is_empty()) {
            self.linear.add_moved(task, iterate, &mut points, |j| share * self.step[j]);
        }
        Need::Values(points)
    }

    /// How much the penalised objective rises from the iterate's values to these.
    fn merit_change(&self, task: &Task, iterate: &Iterate, values: &[f64]) -> f64 {
        let rise = if self.repairing { 0.0 } else { values[0] - iterate.values[0] };
        (1..values.len()).fold(rise, |rise, column| {
            let limits = self.limits(task, column);
            rise + self.penalties[column] * (miss(values[column], limits) - miss(iterate.values[column], limits))
        })
    }

    /// The change of merit that rounding can explain.
    fn noise(&self, iterate: &Iterate) -> f64 {
        match self.estimate {
            _ if self.repairing => 0.0,
            Some(_) => MEASURED_NOISE * iterate.objective().abs(),
            None => iterate
                .allowances
                .iter()
                .zip(&self.penalties)
                .skip(1)
                .fold(iterate.allowances[0], |noise, (room, penalty)| noise + room * penalty),
        }
    }

    pub fn take_values(&mut self, task: &Task, iterate: &mut Iterate, tried: &Tried, work: &mut u64) -> Need {
        if self.searching {
            return self.advance(task, iterate, tried, work);
        }
        let Linear { directions, lengths, .. } = &self.linear;
        let rises: Vec<f64> = directions
            .iter()
            .zip(lengths)
            .map(|(direction, length)| length * sparse_dot(direction, &self.step))
            .collect();
        let (reached, length) = (tried[0].1, norm(&self.step));
        if self.estimate.is_none() && is_defined(reached) {
            let foreseen: Vec<f64> = iterate.values.iter().zip(&rises).map(|(value, rise)| value + rise).collect();
            let [change, foreseen] = [reached, &foreseen].map(|values| self.merit_change(task, iterate, values));
            if change < -self.noise(iterate) && change <= SUFFICIENT_DECREASE * foreseen {
                return self.advance(task, iterate, tried, work);
            }
            // The merit function is too coarse to judge the last digits, so a shrinking step is trusted.
            if change.abs() <= self.noise(iterate) && foreseen.abs() <= 8.0 * self.noise(iterate) {
                let shrinking = length < 0.8 * self.last_length;
                return if shrinking { self.accept(task, iterate, tried[0]) } else { self.finish(task, iterate) };
            }
        }
        // The second-order correction: the model again, with each constraint's curvature along the step added in.
        let mut correction = vec![0.0; self.step.len()];
        if is_defined(reached) && self.planned.multipliers[1..].iter().any(|&multiplier| multiplier != 0.0) {
            let bent: Vec<f64> = reached.iter().zip(rises).map(|(reached, rise)| reached - rise).collect();
            let mut found = self.model_step(task, iterate, &bent, work).moves;
            add_scaled(&mut found, -1.0, &self.planned.moves);
            correction = if is_defined(&found) { found } else { correction };
        }
        self.searching = true;
        self.along(task, iterate, &SHARES, &correction)
    }

    fn advance(&mut self, task: &Task, iterate: &mut Iterate, tried: &Tried, work: &mut u64) -> Need {
        let (mut best, mut least_change) = (None, 0.0);
        for &trial in tried.iter().filter(|(_, values)| is_defined(values)) {
            let change = self.merit_change(task, iterate, trial.1);
            if change < least_change {
                (best, least_change) = (Some(trial), change);
            }
        }
        // Where the constraints cannot be met from here, creeping on gains nothing.
        let mut pushes = self.planned.multipliers.iter().zip(&self.linear.lengths).skip(1);
        let is_blocked =
            self.estimate.is_none() && pushes.any(|(multiplier, length)| multiplier.abs() * length > 0.99 * self.cap());
        let owed = (1..iterate.values.len())
            .map(|column| self.penalties[column] * miss(iterate.values[column], task.limits[column - 1]));
        let negligible = self.noise(iterate) + if is_blocked { 0.01 * owed.sum::<f64>() } else { 0.0 };
        self.setbacks = if -least_change <= negligible { self.setbacks + 1 } else { 0 };
        let patience = if self.estimate.is_some() { 2 } else { 3 };
        if self.setbacks == patience {
            return self.finish(task, iterate);
        }
        if let Some(trial) = best {
            return self.accept(task, iterate, trial);
        }
        // The model misled: try once more, more closely.
        self.iterations_left -= 1;
        self.radius = (norm(&self.step) * 0.1).max(1e-9);
        self.damping = (1e3 * self.damping).max(1.0);
        if self.estimate.is_none() {
            Need::Slopes
        } else if self.iterations_left > 0 && self.update_estimate(work).is_some() {
            self.plan(task, iterate, work)
        } else {
            self.finish(task, iterate)
        }
    }

    fn accept(&mut self, task: &Task, iterate: &mut Iterate, trial: (&[f64], &[f64])) -> Need {
        let Linear { free, units, .. } = &self.linear;
        let moved: Vec<f64> = free.iter().zip(units).map(|(&k, unit)| (trial.0[k] - iterate.point[k]) / unit).collect();
        let (length, share) = (norm(&moved), norm(&moved) / norm(&self.planned.moves));
        self.radius = (4.0 * length).max(0.5 * self.radius).min(if self.estimate.is_some() { 1.0 } else { 1e3 });
        // As in Levenberg–Marquardt: less damping after a whole step, and more the less of one was taken.
        let was_whole = length > 0.7 * norm(&self.step);
        self.damping =
            if was_whole { (0.05 * self.damping).max(1e-8) } else { (self.damping / share).max(1e-3 / share).min(1e6) };
        self.moved = self.estimate.is_some().then(|| (moved, self.lagrangian_gradient()));
        self.last_length = length;
        self.iterations_left -= 1;
        iterate.move_to(trial);
        let is_over = self.iterations_left == 0 || (self.repairing && iterate.meets(&task.limits));
        if is_over { self.finish(task, iterate) } else { Need::Slopes }
    }

    /// If the objective has led into a dead end, it may try again from the start without it.
    fn finish(&mut self, task: &Task, iterate: &mut Iterate) -> Need {
        let Some(origin) = self.origin.take().filter(|_| self.may_repair && !iterate.meets(&task.limits)) else {
            return Need::Nothing;
        };
        *iterate = origin;
        (self.repairing, self.iterations_left) = (true, REPAIR_ITERATIONS);
        (self.moved, self.setbacks, self.radius) = (None, 0, FIRST_RADIUS);
        Need::Slopes
    }
}
