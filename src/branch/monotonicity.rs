//! The monotonicity test: where the objective only rises along a variable and no constraint objects, the best of a box
//! is on one face.
//!
//! # References
//! E. Hansen and G. Walster, "Global Optimization Using Interval Analysis", 2004, chapter 12.

use super::workspace::Workspace;
use crate::formula::ranges::Ranges;
use crate::formula::slopes::Slopes;
use crate::maths::interval::Interval;

/// A face further out than this is an open end, where there is no best point.
const FURTHEST_FACE: f64 = 1e15;

/// Moves such variables to their best end. Says whether there were any.
pub fn fix_monotonic_variables(workspace: &mut Workspace, ranges: &mut Ranges) -> bool {
    let model = workspace.model.clone();
    let region = ranges.of[..model.dimension()].to_vec();
    // The way to the face may cross infeasible ground, so the ranges are those of the whole box.
    let slopes = Slopes::new(&model, model.values(&region));
    workspace.spend(4 * model.slopes_cost());
    if !slopes.total {
        return false;
    }
    // The hull of the slopes of everything that should not rise.
    let mut objections = vec![Interval::ZERO; region.len()];
    let mut object = |output: usize, sign: Interval| {
        for (k, slope) in slopes.gradient(output) {
            objections[k] = objections[k].hull(if slope.is_empty() { Interval::ENTIRE } else { sign * slope });
        }
    };
    object(model.outputs[0], workspace.signed(Interval::ONE));
    for (&output, limits) in model.outputs[1..].iter().zip(&workspace.limits) {
        // A strict inequality can fail at its limit itself.
        let value = slopes.values[output];
        if value.high >= limits.high {
            object(output, Interval::ONE);
        }
        if value.low < limits.low {
            object(output, -Interval::ONE);
        }
    }
    let mut moved = false;
    for (k, (range, slopes)) in region.iter().zip(objections).enumerate() {
        let (variable, allowed) = (&model.variables[k], model.variables[k].allowed(*range));
        let ends = [(slopes.low >= 0.0, range.low), (slopes.high <= 0.0, range.high)];
        if let Some((_, end)) =
            ends.into_iter().find(|(is_best, end)| *is_best && end.abs() < FURTHEST_FACE && !allowed.is_point())
        {
            // A decimal bound lies between the range's end and the double that stands for it.
            ranges.narrow(&model, k, variable.only(variable.nearest(end)).hull(Interval::point(end)));
            moved |= ranges.of[k].width() < 0.5 * range.width();
        }
    }
    moved
}
