//! What each constraint is worth at the answer: its Lagrange multiplier, where one can be trusted.

use super::answer::Answer;
use crate::formula::model::Model;
use crate::formula::slopes::Slopes;
use crate::local::{Iterate, Task, multipliers, natural_unit};
use crate::maths::interval::Interval;
use crate::maths::matrix::{largest, norm};

/// The share of a black box's objective by which its measured slopes may be off.
const MEASURED_DOUBT: f64 = 1e-7;
/// How far, in a variable's units, the answer may be from the optimum.
const BLUR: f64 = 1e-10;
/// Slopes that differ by this share within the blur are those of a kink.
const KINK: f64 = 1e-3;
/// A constraint binds if it is within this share of its slopes from its limit.
const BINDING: f64 = 1e-8;
/// At a kink, a constraint must be this far from its limit to count as having room to spare.
const ROOM: f64 = 1e-6;

/// For each constraint, how fast the best objective changes as its right side rises.
pub fn multipliers(answer: &Answer) -> Vec<Option<f64>> {
    let shape = answer.shape;
    let Some(iterate) = answer.iterate.as_ref().filter(|_| answer.best.score.feasible() && !answer.is_lenient) else {
        return vec![None; shape.constraints.len()];
    };
    let mut task = answer.task(answer.band);
    // A variable that the objective is infinitely steep in stays where it is.
    for &(k, _) in iterate.gradients[0].iter().filter(|(_, slope)| !slope.is_finite()) {
        task.bounds[k] = Interval::point(iterate.point[k]);
    }
    let Roughness { doubt, has_kink } = match &answer.exact {
        Some(exact) => Roughness::around(iterate, &exact.model, &task),
        None => Roughness { doubt: MEASURED_DOUBT * iterate.objective().abs(), has_kink: false },
    };
    let shifts: Vec<f64> =
        shape.constraints.iter().map(|constraint| if constraint.reversed { -1.0 } else { 1.0 }).collect();
    let rates = multipliers::rates(&task, iterate, &shifts, doubt).into_iter().zip(&iterate.values[1..]);
    let trusted = rates.map(|(rate, &value)| rate.filter(|&rate| !has_kink || (rate == 0.0 && value < -ROOM)));
    trusted.map(|rate| rate.map(|rate| shape.signed(rate) + 0.0)).collect()
}

/// How much the slopes change just around a point.
struct Roughness {
    /// For the objective's, in the variables' units.
    doubt: f64,
    /// Whether the objective or a binding constraint has a kink there.
    has_kink: bool,
}

impl Roughness {
    fn around(iterate: &Iterate, model: &Model, task: &Task) -> Self {
        let unit = |k: usize| natural_unit(iterate.point[k], task.bounds[k]);
        let blurred = |k: usize| {
            // A small number in a wide range is known more closely than its range suggests.
            let size = unit(k).min(1e3 * iterate.point[k].abs() + 1e-3);
            Interval::point(iterate.point[k]) + Interval::UNIT * Interval::point(BLUR * size)
        };
        let slopes = Slopes::new(model, model.values(&(0..iterate.point.len()).map(blurred).collect::<Vec<_>>()));
        let widths = |output: usize| -> Vec<f64> {
            let movable = slopes.gradient(model.outputs[output]).filter(|(k, _)| unit(*k) > 0.0);
            movable.map(|(k, slope)| slope.width() * unit(k)).collect()
        };
        let is_kinked = |output: usize| {
            let size = largest(iterate.gradients[output].iter().map(|&(k, slope)| slope * unit(k)));
            let matters = output == 0 || iterate.values[output] >= task.limits[output - 1].high - BINDING * size;
            matters && largest(widths(output)) > KINK * size
        };
        Self {
            has_kink: !model.is_smooth() && (0..model.outputs.len()).any(is_kinked),
            doubt: Some(norm(&widths(0))).filter(|doubt| doubt.is_finite()).unwrap_or(0.0),
        }
    }
}
