//! Feasible points from a box of the tree: the optimum of its relaxation, rounded, and solved again where that is worth it.

use super::bounds::Survivor;
use super::branching::fraction;
use super::conditions;
use super::workspace::Workspace;
use crate::formula::ranges::Ranges;
use crate::local::LARGEST;
use crate::maths::interval::Interval;

/// How far the simplex method's own tolerances may leave its optimum from a constraint, and from its bound.
const LP_TOLERANCE: f64 = 1e-7;
const LP_GAP: f64 = 1e-8;
/// Enough for the last digits of a point that is all but optimal.
const POLISHING_ITERATIONS: usize = 20;

/// Offers the workspace what a box suggests, and gives the point that it started from. If `is_due`, a local search is made
/// even where none looks promising.
pub fn look_for_points(workspace: &mut Workspace, survivor: &Survivor, is_due: bool, has_decisions: bool) -> Vec<f64> {
    let model = workspace.model.clone();
    let middle = || survivor.ranges.of[..model.dimension()].iter().map(|range| range.middle()).collect();
    let point: Vec<f64> = survivor.point.clone().unwrap_or_else(middle);
    let is_whole = workspace.discrete.iter().all(|&k| fraction(&model.variables[k], point[k]).is_none());
    let rounded: Vec<f64> =
        model.variables.iter().zip(&point).map(|(variable, &x)| variable.nearest(x.clamp(-LARGEST, LARGEST))).collect();
    let values = workspace.solver.values(&rounded);
    let objective = values[0];
    let is_within = |slack: f64| {
        let is_near = |(limits, &value): (&Interval, &f64)| (value - limits.nearest(value)).abs() <= slack;
        objective.is_finite() && workspace.limits.iter().zip(&values[1..]).all(is_near)
    };
    let is_feasible = is_within(0.0);

    // A relaxation's optimum that is feasible is the best of its box, and needs only its last digits.
    let is_best_of_box = is_whole && is_within(LP_TOLERANCE) && objective - survivor.bound <= LP_GAP * objective.abs();
    if is_best_of_box && objective <= workspace.cutoff && polish(workspace, &rounded, objective) {
        return point;
    }
    if is_feasible && objective <= workspace.cutoff {
        if has_decisions {
            // A local search cannot see a condition, so only the box keeps it on the right side.
            workspace.complete(survivor.ranges.clone(), &rounded, &workspace.surest_first(&rounded), true);
        }
        workspace.take(&rounded);
        return point;
    }
    let (ranges, work) = (&survivor.ranges, &mut workspace.solver.work);
    let relaxed = survivor.relaxed.as_ref().filter(|_| is_due);
    if let Some(decided) = relaxed.and_then(|relaxed| conditions::rounded(&model, ranges, relaxed, work)) {
        let order = workspace.surest_first(&point);
        workspace.complete(decided, &point, &order, true);
        return point;
    }
    let is_untried = is_whole && !workspace.discrete.is_empty() && workspace.is_new(&rounded);
    if (is_due || is_untried)
        && let Some(root) = workspace.root.clone()
    {
        let order = workspace.surest_first(&point);
        workspace.complete(Ranges::clone(&root), &point, &order, is_whole);
    }
    point
}

/// Solves again with the discrete variables held. Says whether that brought the cutoff below the point's objective.
fn polish(workspace: &mut Workspace, point: &[f64], objective: f64) -> bool {
    let Some(root) = workspace.root.clone() else { return false };
    let mut task = workspace.task(&root.of);
    for &k in &workspace.discrete {
        task.bounds[k] = Interval::point(point[k]);
    }
    workspace.solve(&task, point, if workspace.model.is_linear_program() { 0 } else { POLISHING_ITERATIONS });
    workspace.cutoff < objective
}
