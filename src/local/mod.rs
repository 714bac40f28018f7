//! The local solver: from one point to the nearest optimum, with the constraints met to rounding.
//!
//! It asks for values and slopes and is told them, so it runs the same way on a formula's exact derivatives (`exact`)
//! and on differences measured a batch at a time (`differences`). Discrete variables are the caller's to fix or relax.
//! Where evaluations are too few for differences, `trust_region` takes its slopes from fitted models.

mod bfgs;
pub mod differences;
pub mod exact;
pub mod least_squares;
mod linear;
mod model_step;
pub mod multipliers;
mod newton;
mod quadratic;
mod region;
mod restoration;
pub mod samples;
pub mod smoothing;
mod sqp;
mod surrogate;
pub mod trust_region;
pub mod window;

pub use linear::natural_unit;

use crate::maths::interval::Interval;
use crate::maths::matrix::Sparse;
use restoration::Restoration;
use sqp::Sqp;
use std::rc::Rc;

/// The most of an objective that is put down to noise. Where terms cancel, its rounding error alone could be anything.
const LAST_DIGITS: f64 = 1e-8;

/// A variable beyond this is on its way to overflow, since its square is near the largest double.
pub const LARGEST: f64 = 1e150;
/// A local search may end so many of its rounding errors from the optimum.
const ROUNDINGS: f64 = 64.0;

/// What to solve.
#[derive(Clone)]
pub struct Task {
    /// A variable whose bounds are one point is fixed.
    pub bounds: Vec<Interval>,
    /// The values that each constraint may take.
    pub limits: Vec<Interval>,
    /// Whether a constraint may miss its limits by rounding. Under a competition's rules it may not.
    pub rounding: bool,
}

/// A point and what is known there. The first of each list is the objective, as one to minimise.
#[derive(Clone, Default)]
pub struct Iterate {
    pub point: Vec<f64>,
    pub values: Vec<f64>,
    /// The error in each value that rounding can explain.
    pub allowances: Vec<f64>,
    /// As last measured, which was at this point or next to it.
    pub gradients: Rc<Vec<Sparse>>,
    /// Holds the true objective, once the point is certified.
    pub enclosure: Option<Interval>,
}

/// How far a value is from its limits.
fn miss(value: f64, limits: Interval) -> f64 {
    (value - limits.nearest(value)).abs()
}

fn is_defined(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

impl Iterate {
    pub fn objective(&self) -> f64 {
        self.values[0]
    }

    /// What is known of the objective. A black box's is taken at its word.
    pub fn objective_range(&self) -> Interval {
        self.enclosure.unwrap_or(Interval::point(self.objective()))
    }

    /// Whether an objective is better than the worst that this one can be, in more than its last digits.
    pub fn is_beaten_by(&self, objective: f64) -> bool {
        objective < self.objective_range().high - self.last_digits()
    }

    pub fn last_digits(&self) -> f64 {
        self.noise().min(LAST_DIGITS * self.objective().abs().max(1.0))
    }

    /// Whether these values, from this point or next to it, meet the limits to rounding.
    pub fn accepts(&self, values: &[f64], limits: &[Interval]) -> bool {
        let meets = |(k, &limit): (usize, &Interval)| {
            miss(values[k], limit) <= self.allowances.get(k).map_or(0.0, |room| *room)
        };
        is_defined(values) && (1..).zip(limits).all(meets)
    }

    pub fn meets(&self, limits: &[Interval]) -> bool {
        self.accepts(&self.values, limits)
    }

    /// The difference in the objective that means nothing.
    pub fn noise(&self) -> f64 {
        ROUNDINGS * self.allowances.first().map_or(0.0, |room| *room).max(f64::EPSILON * self.objective().abs())
    }

    fn move_to(&mut self, (point, values): (&[f64], &[f64])) {
        point.clone_into(&mut self.point);
        values.clone_into(&mut self.values);
    }
}

/// What the solver needs next.
#[derive(Clone)]
enum Need {
    /// The values at these points.
    Values(Vec<f64>),
    /// The slopes at its iterate.
    Slopes,
    Nothing,
}

/// Gives the Hessian of the values' weighted sum, as [`crate::formula::slopes::Slopes::hessian`] lays it out.
type Hessian<'a> = &'a dyn Fn(&[f64], &[usize], usize, &mut u64) -> Vec<f64>;

/// Points with their values.
type Tried<'a> = Vec<(&'a [f64], &'a [f64])>;

#[derive(Clone)]
enum Stage {
    Starting(Option<Box<Sqp>>),
    Sqp(Box<Sqp>),
    Restoration(Box<Restoration>),
}

#[derive(Clone)]
struct Local {
    task: Task,
    iterate: Iterate,
    stage: Stage,
    need: Need,
    /// Each value's weight in the Lagrangian, once the descent has ended.
    multipliers: Vec<f64>,
    /// Roughly the nanoseconds that its own algebra has taken.
    work: u64,
}

impl Local {
    /// Without a descent it only settles the point onto the constraints.
    fn new(task: Task, start: &[f64], sqp: Option<Sqp>) -> Self {
        let point: Vec<f64> = start.iter().zip(&task.bounds).map(|(&x, bounds)| bounds.nearest(x)).collect();
        let (need, stage) = (Need::Values(point.clone()), Stage::Starting(sqp.map(Box::new)));
        Self { task, iterate: Iterate { point, ..Iterate::default() }, stage, need, multipliers: vec![], work: 0 }
    }

    /// Takes a row of values for each point that it needed.
    fn take_values(&mut self, values: &[f64]) {
        let Need::Values(points) = std::mem::replace(&mut self.need, Need::Nothing) else { return };
        let Self { task, iterate, work, .. } = self;
        let tried: Tried = points.chunks(task.bounds.len()).zip(values.chunks(task.limits.len() + 1)).collect();
        self.need = match &mut self.stage {
            Stage::Starting(sqp) => {
                iterate.move_to(tried[0]);
                self.stage = sqp.take().map_or_else(|| Stage::Restoration(Box::default()), Stage::Sqp);
                if !is_defined(&iterate.values) {
                    return;
                }
                Need::Slopes
            }
            Stage::Sqp(sqp) => sqp.take_values(task, iterate, &tried, work),
            Stage::Restoration(restoration) => restoration.take_values(task, iterate, &tried),
        };
        self.restore_after_sqp();
    }

    fn take_slopes(&mut self, gradients: Vec<Sparse>, allowances: Vec<f64>, hessian: Option<Hessian>) {
        let Self { task, iterate, work, .. } = self;
        (iterate.gradients, iterate.allowances) = (gradients.into(), if task.rounding { allowances } else { vec![] });
        self.need = match &mut self.stage {
            Stage::Starting(_) => Need::Nothing,
            Stage::Sqp(sqp) => sqp.take_slopes(task, iterate, hessian, work),
            Stage::Restoration(restoration) => restoration.take_slopes(task, iterate, work),
        };
        self.restore_after_sqp();
    }

    fn restore_after_sqp(&mut self) {
        let (Stage::Sqp(sqp), Need::Nothing) = (&self.stage, &self.need) else { return };
        self.multipliers.clone_from(&sqp.planned.multipliers);
        if self.task.rounding {
            (self.stage, self.need) = (Stage::Restoration(Box::default()), Need::Slopes);
        }
    }
}
