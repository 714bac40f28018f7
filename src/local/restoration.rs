//! Feasibility restoration: Newton steps onto the constraints until only rounding is left, then round numbers where they
//! fit.
//!
//! # References
//! J. Nocedal and S. Wright, "Numerical Optimization", section 15.6.

use super::linear::{Linear, Quadratic, natural_unit, room};
use super::{Iterate, Need, Task, Tried, is_defined, miss};
use crate::maths::interval::Interval;
use crate::maths::matrix::{identity, largest};

/// Long shares reach a double or a triple root in one step.
const SHARES: [f64; 5] = [1.0, 2.0, 3.0, 0.5, 0.1];
/// `x*y = 0` is met only at 0 itself. So each try first puts variables this near to 0 or a bound onto it.
const SNAPS: [f64; 4] = [1e-14, 1e-9, 1e-6, 0.0];
const ITERATIONS: usize = 30;
/// A Newton step must bring the distance to the constraints down to this share.
const PROGRESS: f64 = 0.7;
/// Round numbers are tried with so many digits, where that moves a variable by no more than such a share.
const ROUNDINGS: [(usize, f64); 2] = [(4, 1e-5), (10, 1e-13)];
/// Large enough to meet any constraint that can be met, and finite so that the others give way.
const UNLIMITED_PUSH: f64 = 1e12;

#[derive(Clone, Default)]
enum Batch {
    #[default]
    Snapped,
    Newton,
    Tidy,
}

#[derive(Clone, Default)]
pub struct Restoration {
    origin: Iterate,
    tries: usize,
    iterations: usize,
    linear: Linear,
    batch: Batch,
}

/// The nearest of 0 and the bounds, if one is within `share` of the variable's unit.
fn snapped(x: f64, bounds: Interval, share: f64) -> f64 {
    let is_near = |end: &f64| bounds.contains(*end) && (x - end).abs() <= share * natural_unit(x, bounds);
    [0.0, bounds.low, bounds.high].into_iter().find(is_near).unwrap_or(x)
}

/// The number rounded to so many digits, if that moves it by no more than `share`.
fn tidied(x: f64, bounds: Interval, digits: usize, share: f64) -> f64 {
    let x = snapped(x, bounds, share);
    if x == x as i32 as f64 {
        return x + 0.0;
    }
    let short = format!("{x:.*e}", digits - 1).parse().unwrap_or(x);
    if (short - x).abs() <= share * x.abs() { bounds.nearest(short) } else { x }
}

/// Of the rounded points and then those stepped just inside the inequalities, the first that costs nothing visible.
fn tidiest<'a>(task: &Task, iterate: &Iterate, tried: &Tried<'a>) -> Option<(&'a [f64], &'a [f64])> {
    let is_rounded = |k: usize| k < ROUNDINGS.len();
    let is_inside = |values: &[f64]| {
        task.limits.iter().zip(&values[1..]).all(|(limits, &value)| limits.is_point() || limits.contains(value))
    };
    let (k, &trial) = tried.iter().enumerate().find(|&(k, &(point, values))| {
        // Few digits must be better; the other candidates are too near to cost much.
        let most = if k == 0 { iterate.objective().next_down() } else { iterate.objective() + 16.0 * iterate.noise() };
        let gains = if is_rounded(k) { point != iterate.point } else { is_inside(values) };
        gains && iterate.accepts(values, &task.limits) && values[0] <= most
    })?;
    // A point that is round already is not moved off that.
    let has_four_decimals = |x: &f64| *x == (x * 1e4) as i64 as f64 / 1e4;
    (is_rounded(k) || !iterate.point.iter().all(has_four_decimals)).then_some(trial)
}

impl Restoration {
    pub fn take_slopes(&mut self, task: &Task, iterate: &Iterate, work: &mut u64) -> Need {
        // Moves in proportion to each variable leave small ones small, and zeros at zero.
        let unit = |k: usize| match (iterate.point[k].abs(), natural_unit(iterate.point[k], task.bounds[k])) {
            (0.0, unit) => 1e-9 * unit,
            (size, unit) => size.min(unit),
        };
        self.linear = Linear::new(&task.bounds, &iterate.gradients, unit);
        if self.linear.free.is_empty() {
            return Need::Nothing;
        }
        let mut points = Vec::new();
        if iterate.meets(&task.limits) {
            for (digits, share) in ROUNDINGS {
                points.extend(
                    iterate.point.iter().zip(&task.bounds).map(|(&x, &bounds)| tidied(x, bounds, digits, share)),
                );
            }
            *work += 300 * iterate.point.len() as u64;
            self.add_steps(task, iterate, &[0.3, 1.0], &mut points, work);
            self.batch = Batch::Tidy;
        } else if self.tries == 0 {
            self.origin = iterate.clone();
            return self.next_try(task);
        } else {
            self.iterations += 1;
            self.add_steps(task, iterate, &SHARES, &mut points, work);
            self.batch = Batch::Newton;
        }
        if points.is_empty() { self.next_try(task) } else { Need::Values(points) }
    }

    fn next_try(&mut self, task: &Task) -> Need {
        let start = |share: f64| -> Vec<f64> {
            self.origin.point.iter().zip(&task.bounds).map(|(&x, &bounds)| snapped(x, bounds, share)).collect()
        };
        let is_new = |k: &usize| SNAPS[..*k].iter().all(|&earlier| start(earlier) != start(SNAPS[*k]));
        let Some(next) = (self.tries..SNAPS.len()).find(is_new) else { return Need::Nothing };
        let point = start(SNAPS[next]);
        (self.tries, self.iterations, self.batch) = (next + 1, 0, Batch::Snapped);
        Need::Values(point)
    }

    /// Adds shares of the shortest step onto the unmet constraints or, if all are met, just inside the inequalities.
    fn add_steps(&self, task: &Task, iterate: &Iterate, shares: &[f64], points: &mut Vec<f64>, work: &mut u64) {
        let (linear, all_met) = (&self.linear, iterate.meets(&task.limits));
        let aim = |column: usize| {
            let (limits, value, half) =
                (task.limits[column - 1], iterate.values[column], 0.5 * iterate.allowances[column]);
            let widened = |by: f64| Interval::new(limits.low - by, limits.high + by);
            room(
                match miss(value, limits) {
                    missed if missed > 2.0 * half => limits,
                    missed if all_met && missed > 0.0 && limits.width() > 4.0 * half => widened(-half),
                    _ => widened(if all_met { 0.0 } else { half }).hull(Interval::point(value)),
                },
                value,
            )
        };
        let columns = (1..iterate.values.len()).filter(|&column| linear.lengths[column] > 0.0);
        let scale = largest(columns.map(|column| aim(column).nearest(0.0) / linear.lengths[column]));
        if scale.is_normal() {
            let model = Quadratic { factor: &identity(linear.free.len()), gradient: &[], cap: UNLIMITED_PUSH, scale };
            let moves = linear.solve(model, aim, |k| room(task.bounds[k], iterate.point[k]), work).moves;
            for share in shares.iter().filter(|_| is_defined(&moves)) {
                linear.add_moved(task, iterate, points, |j| share * moves[j]);
            }
        }
    }

    /// The total distance to the constraints, beyond what rounding explains.
    fn distance(&self, task: &Task, iterate: &Iterate, values: &[f64]) -> f64 {
        let columns = (1..values.len()).filter(|&column| self.linear.lengths[column] > 0.0);
        let beyond =
            |column: usize| (miss(values[column], task.limits[column - 1]) - iterate.allowances[column]).max(0.0);
        columns.map(|column| beyond(column) / self.linear.lengths[column]).sum()
    }

    pub fn take_values(&mut self, task: &Task, iterate: &mut Iterate, tried: &Tried) -> Need {
        let mut defined = tried.iter().filter(|(_, values)| is_defined(values));
        let chosen = match self.batch {
            Batch::Snapped => defined.next(),
            Batch::Newton => {
                let distance = |values: &[f64]| self.distance(task, iterate, values);
                let best = defined.reduce(|best, next| if distance(next.1) < distance(best.1) { next } else { best });
                best.filter(|best| {
                    distance(best.1) < PROGRESS * distance(&iterate.values) && self.iterations < ITERATIONS
                })
            }
            Batch::Tidy => {
                if let Some(trial) = tidiest(task, iterate, tried) {
                    iterate.move_to(trial);
                }
                return Need::Nothing;
            }
        };
        match chosen {
            Some(&trial) => {
                iterate.move_to(trial);
                Need::Slopes
            }
            None => self.next_try(task),
        }
    }
}
