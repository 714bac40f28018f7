//! Choosing a window to watch, for variables with no bounds or absurdly wide ones.

use super::Task;
use super::exact::ExactSolver;
use crate::formula::ranges::Ranges;
use crate::formula::{ABSURD, Formula, Shape, Variable};
use crate::maths::interval::Interval;
use crate::maths::matrix::largest;
use crate::maths::random::Random;
use crate::maths::scales::random_start;
use std::rc::Rc;

/// The work that choosing a window may take.
const MAX_WORK: u64 = 3_000_000;
const STARTS: usize = 12;
const ITERATIONS: usize = 60;
/// Two local searches whose objectives differ by less than this share have found one optimum.
const SAME_OBJECTIVE: f64 = 1e-9;
/// A coordinate that is smaller than this says nothing of a scale.
const AT_ZERO: f64 = 1e-12;
/// With no landmark, or one at the origin, this gives a window of -10 to 10.
const USUAL_SIZE: f64 = 4.5;
/// A window reaches this many times as far as its landmark, or `MARGIN` times as far as the constraints allow.
const ROOM: f64 = 2.1;
const MARGIN: f64 = 1.1;

/// The box that the constraints imply, or None if they rule out all of it.
pub fn implied_box(solver: &mut ExactSolver, limits: &[Interval]) -> Option<Vec<Interval>> {
    let mut ranges = Ranges::new(&solver.model, limits);
    let possible = ranges.contract(&solver.model, &mut solver.work);
    possible.then(|| {
        solver.model.variables.iter().zip(ranges.of).map(|(variable, range)| variable.allowed(range)).collect()
    })
}

/// The next of 1, 1.5, 2, 3, 4, 5, 6 and 8 times a power of ten. Coarse steps keep a window, and the seeded runs in it,
/// the same when the point that it was chosen around moves in its last digits.
fn round_up(size: f64) -> f64 {
    let decade = libm::floor(libm::log10(size)) as i32 - 1;
    let steps = [10, 15, 20, 30, 40, 50, 60, 80, 100].map(|step| format!("{step}e{decade}").parse().unwrap_or(size));
    steps.into_iter().find(|&step| step >= size).unwrap_or(size)
}

/// The best point of a few local searches, unless the objective runs away.
fn landmark(solver: &mut ExactSolver, task: &Task) -> Option<Vec<f64>> {
    let (mut random, mut best) = (Random::new(1), None::<super::Iterate>);
    for _ in 0..STARTS {
        let iterate = solver.solve(task, &random_start(&task.bounds, &mut random), ITERATIONS).iterate;
        let gain = best
            .as_ref()
            .map_or(f64::INFINITY, |best| (best.objective() - iterate.objective()) / (best.objective().abs() + 1e-20));
        let is_confirmed = iterate.meets(&task.limits) && gain.abs() <= SAME_OBJECTIVE;
        if iterate.meets(&task.limits) && gain > SAME_OBJECTIVE {
            best = Some(iterate);
        }
        if is_confirmed || solver.work > MAX_WORK {
            break;
        }
    }
    best.map(|iterate| iterate.point).filter(|point| largest(point.iter().copied()) < 1e-3 * solver.horizon)
}

/// Whether a window must be chosen in a variable's own bounds.
pub fn is_open(bounds: &Interval) -> bool {
    bounds.size() >= ABSURD || bounds.is_empty()
}

/// For each variable, a finite range that shows the interesting part of it. Bounds of ordinary size are kept.
pub fn window(shape: &Shape, formula: Option<&Rc<Formula>>) -> Vec<Interval> {
    let own = shape.own_bounds();
    if !own.iter().any(is_open) {
        return own;
    }
    let mut bounds: Vec<Interval> = shape.variables.iter().map(Variable::bounds).collect();
    let mut point = None;
    if let Some(mut solver) = formula.and_then(|formula| Some(ExactSolver::over(formula, formula.window_model()?))) {
        let limits = solver.model.limits(shape, 0.0);
        if let Some(implied) = implied_box(&mut solver, &limits) {
            point = landmark(&mut solver, &Task { bounds: implied.clone(), limits, rounding: true });
            bounds = implied;
        }
    }
    let usual =
        point.as_ref().map(|point| largest(point.iter().copied())).filter(|&size| size > AT_ZERO).unwrap_or(USUAL_SIZE);
    let choose = |(k, variable): (usize, &Variable)| {
        let (own, implied) = (if own[k].is_empty() { variable.bounds() } else { own[k] }, bounds[k]);
        let size = point.as_ref().map(|point| point[k].abs()).filter(|&size| size > AT_ZERO * usual);
        // Variables of about one size share a scale, so that the picture is not stretched.
        let size = size.filter(|&size| size < 0.1 * usual).unwrap_or(usual).max(implied.abs().low);
        let can_show_all = implied.size() <= 100.0 * size && !implied.is_point();
        let reach = if can_show_all { MARGIN * implied.size() } else { ROOM * size };
        let reach = round_up(reach.max(if variable.integer { 3.0 } else { 0.0 })).min(variable.reach());
        let side = |own: f64, implied: f64, sign: f64| match sign * implied {
            _ if own.abs() < ABSURD => own,
            inner if inner <= 0.0 => sign * round_up(0.1 * reach),
            inner => sign * reach.min(round_up((MARGIN * inner).max(0.1 * reach))),
        };
        let (low, high) = (side(own.low, implied.low, -1.0), side(own.high, implied.high, 1.0));
        let range =
            if variable.integer { Interval::new(libm::floor(low), libm::ceil(high)) } else { Interval::new(low, high) };
        variable.allowed(if is_open(&own) { range.hull(Interval::point(own.nearest(0.0))) } else { own })
    };
    shape.variables.iter().enumerate().map(choose).collect()
}
