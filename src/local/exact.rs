//! The local solver on a formula, with exact first and second derivatives, run until it has converged.

use super::linear::natural_unit;
use super::sqp::Sqp;
use super::{Iterate, LARGEST, Local, Need, Stage, Task};
use crate::formula::model::Model;
use crate::formula::slopes::Slopes;
use crate::formula::{ABSURD, Formula, Scratch};
use crate::maths::interval::Interval;
use crate::maths::matrix::Sparse;
use std::rc::Rc;

/// Enough to follow a long curved valley, or to halve the way to a flat optimum down to the last digit.
pub const ITERATIONS: usize = 300;
/// The work after which one descent stops, however far it has come.
const MAX_WORK: u64 = 1_000_000_000;
/// The horizon lies so many powers of ten beyond the problem's own numbers.
const HORIZON_DECADES: f64 = 10.0;
/// A descent that gets this far out was not heading for an optimum.
const RUNAWAY: f64 = 1e100;
/// As much as the usual tolerance would allow a constant of 1.
const SHARE_EXCUSED: f64 = 1e-4;
/// How far inside a bound, in a variable's units, an infinite slope is taken again.
const INSET: f64 = 1e-9;

/// A formula with its model, and a count of the work done on it, in roughly nanoseconds.
#[derive(Clone)]
pub struct ExactSolver {
    pub formula: Rc<Formula>,
    pub model: Rc<Model>,
    pub work: u64,
    /// How far out a variable must go for its objective to be called unbounded.
    pub horizon: f64,
    /// The most of a constraint's constant that rounding may excuse. Far out, it would otherwise excuse `x - y <= 1`
    /// together with `x - y >= 2`.
    pub share_excused: f64,
}

/// Where a descent ended, and each value's weight in the Lagrangian there.
#[derive(Clone)]
pub struct LocalResult {
    pub iterate: Iterate,
    pub multipliers: Vec<f64>,
    /// Whether it ran out of iterations.
    pub was_cut_short: bool,
}

impl From<Iterate> for LocalResult {
    fn from(iterate: Iterate) -> Self {
        Self { iterate, multipliers: vec![], was_cut_short: false }
    }
}

impl ExactSolver {
    pub fn new(formula: &Rc<Formula>) -> Option<Self> {
        Some(Self::over(formula, formula.model()?.clone()))
    }

    /// The same, with a given model of the formula.
    pub fn over(formula: &Rc<Formula>, model: Rc<Model>) -> Self {
        let bounds = model.variables.iter().flat_map(|variable| [variable.lower.abs(), variable.upper.abs()]);
        let spread = bounds.filter(|&size| size < ABSURD).fold(model.spread_of_constants(), f64::max);
        Self {
            formula: formula.clone(),
            horizon: libm::exp10(libm::ceil(libm::log10(spread)) + HORIZON_DECADES),
            share_excused: SHARE_EXCUSED,
            model,
            work: 0,
        }
    }

    /// A row for each point, with the objective as one to minimise.
    pub fn values(&mut self, points: &[f64]) -> Vec<f64> {
        let Formula { shape, tape, .. } = &*self.formula;
        let count = points.len() / shape.dimension();
        let mut values = vec![0.0; count * shape.width()];
        tape.run(points, shape.dimension(), &mut values, &mut Scratch::new());
        values.iter_mut().step_by(shape.width()).for_each(|value| *value = shape.signed(*value));
        self.work += (200 + count.div_ceil(8) * 8 * (tape.cost() + shape.width() + shape.dimension())) as u64;
        values
    }

    fn gradients(&self, slopes: &Slopes<f64>) -> Vec<Sparse> {
        let mut gradients: Vec<Sparse> =
            self.model.outputs.iter().map(|&output| slopes.gradient(output).collect()).collect();
        gradients[0].iter_mut().for_each(|entry| entry.1 = self.formula.shape.signed(entry.1));
        gradients
    }

    /// A point as it is.
    pub fn iterate(&mut self, point: &[f64]) -> Iterate {
        let (values, model) = (self.values(point), self.model.clone());
        let slopes = Slopes::new(&model, model.values(point));
        self.work += model.slopes_cost();
        Iterate {
            point: point.into(),
            values,
            allowances: slopes.allowances(self.share_excused),
            gradients: self.gradients(&slopes).into(),
            enclosure: None,
        }
    }

    /// Descends for at most so many iterations, then settles. With none it only settles.
    pub fn descend(&mut self, task: Task, start: &[f64], iterations: usize) -> LocalResult {
        let mut local = Local::new(task, start, (iterations > 0).then(|| Sqp::exact(iterations)));
        let (model, began, mut descents) = (self.model.clone(), self.work, 0);
        loop {
            if matches!(local.stage, Stage::Sqp(_)) {
                descents += usize::from(matches!(local.need, Need::Slopes));
                if self.work - began + local.work > MAX_WORK && matches!(local.need, Need::Slopes) {
                    local.need = Need::Nothing;
                    local.restore_after_sqp();
                }
            }
            match &local.need {
                Need::Values(points) => local.take_values(&self.values(points)),
                Need::Slopes => self.give_slopes(&model, &mut local),
                Need::Nothing => break,
            }
        }
        self.work += local.work;
        let Local { iterate, multipliers, .. } = local;
        LocalResult { iterate, multipliers, was_cut_short: iterations > 0 && descents >= iterations }
    }

    fn give_slopes(&mut self, model: &Model, local: &mut Local) {
        let mut slopes = Slopes::new(model, model.values(&local.iterate.point));
        let (allowances, mut gradients) = (slopes.allowances(self.share_excused), self.gradients(&slopes));
        self.work += 2500 + model.slopes_cost() * 3 / 2 + 150 * gradients.len() as u64;
        let bounds = &local.task.bounds;
        if gradients.iter().flatten().any(|&(k, slope)| !slope.is_finite() && !bounds[k].is_point()) {
            // A root is infinitely steep at 0, so its slope is taken from just inside.
            let inside = |(&x, &bounds): (&f64, &Interval)| {
                let step = INSET * natural_unit(x, bounds);
                x + if x + step <= bounds.high { step } else { -step }
            };
            slopes = Slopes::new(
                model,
                model.values(&local.iterate.point.iter().zip(bounds).map(inside).collect::<Vec<_>>()),
            );
            gradients = self.gradients(&slopes);
        }
        let hessian = |weights: &[f64], places: &[usize], size: usize, work: &mut u64| {
            let mut by_term = vec![0.0; model.terms.len()];
            model.outputs.iter().zip(weights).skip(1).for_each(|(&output, weight)| by_term[output] += weight);
            by_term[model.outputs[0]] += self.formula.shape.signed(weights[0]);
            slopes.hessian(by_term, places, size, work)
        };
        local.take_slopes(gradients, allowances, Some(&hessian));
    }

    /// As `descend`, but a point that runs away for ever is left on the horizon, where its numbers still mean something.
    pub fn solve(&mut self, task: &Task, start: &[f64], iterations: usize) -> LocalResult {
        let within = |reach: f64| {
            let fence = |bounds: &Interval| Interval::new(bounds.nearest(-reach), bounds.nearest(reach));
            Task { bounds: task.bounds.iter().map(fence).collect(), ..task.clone() }
        };
        let passes = |result: &LocalResult, reach: f64| {
            result
                .iterate
                .point
                .iter()
                .zip(&task.bounds)
                .any(|(x, bounds)| x.abs() >= reach && bounds.contains(2.0 * x))
        };
        let near = self.descend(within(self.horizon), start, iterations);
        if iterations == 0 || !passes(&near, self.horizon) || !near.iterate.meets(&task.limits) {
            return near;
        }
        let far = self.descend(within(LARGEST), &near.iterate.point, ITERATIONS);
        let doubled: Vec<f64> =
            far.iterate.point.iter().zip(&task.bounds).map(|(x, bounds)| bounds.nearest(2.0 * x)).collect();
        let beyond = self.values(&doubled);
        let turns = beyond[0].is_finite() && beyond[0] > far.iterate.objective() + far.iterate.noise();
        let mut places = far.iterate.point.iter().zip(&task.bounds);
        let is_stopped = places.all(|(x, bounds)| x.abs() < self.horizon || bounds.size() < LARGEST);
        if far.iterate.meets(&task.limits) && !passes(&far, RUNAWAY) && (turns || is_stopped) { far } else { near }
    }
}
