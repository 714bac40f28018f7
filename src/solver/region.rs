//! The finite box that an evolution works in, when the problem's own may be open or absurdly wide.

use crate::formula::Variable;
use crate::local::exact::ExactSolver;
use crate::local::window::implied_box;
use crate::maths::interval::Interval;
use crate::maths::matrix::largest;
use crate::maths::scales::is_wide;
use crate::problem::{Problem, Shape};

/// How far out an open variable of a black box may go.
pub const FURTHEST: f64 = 1e15;
/// Beside a number this many times as large, a constant keeps only four digits.
const SWALLOWING: f64 = 1e12;
/// The factor by which a formula's region stays inside the horizon, and reaches past the largest constant.
const MARGIN: f64 = 1e3;

/// For each variable, the range in which it is watched: its bounds, or where they are open or absurd, a choice.
pub fn window(problem: &Problem) -> &[Interval] {
    problem.window.get_or_init(|| crate::local::window::window(problem.shape(), problem.formula()))
}

fn confined(shape: &Shape, bounds: impl Fn(usize, &Variable) -> Interval) -> Shape {
    let mut shape = shape.clone();
    for (k, variable) in shape.variables.iter_mut().enumerate() {
        Interval { low: variable.lower, high: variable.upper } = bounds(k, variable);
    }
    shape
}

/// An algorithm that knows only boxes gets the window for each variable that has no box.
pub fn windowed(problem: &Problem) -> Shape {
    let shape = problem.shape();
    confined(shape, |k, variable| {
        let side = |own: f64, chosen: fn(Interval) -> f64| {
            if own.is_finite() { own } else { chosen(window(problem)[k]) }
        };
        Interval::new(side(variable.lower, |window| window.low), side(variable.upper, |window| window.high))
    })
}

/// Short of the horizon, which leaves it to the local solver to say that the objective runs away, and short of where
/// rounding would swallow a constraint's constant.
fn furthest(solver: &ExactSolver) -> f64 {
    let least = solver.model.constants().filter(|&size| size > 0.0).fold(f64::INFINITY, f64::min);
    let keeps_constants = (SWALLOWING * least).max(MARGIN * largest(solver.model.constants()));
    (solver.horizon * MARGIN.recip()).min(keeps_constants)
}

/// For an algorithm that searches across scales: all that the constraints leave of each wide variable.
pub fn across_scales(shape: &Shape, solver: Option<&ExactSolver>, band: f64) -> Shape {
    let any_wide = shape.variables.iter().any(|variable| is_wide(variable.bounds()));
    let implied = solver
        .filter(|_| any_wide)
        .and_then(|solver| implied_box(&mut solver.clone(), &solver.model.limits(shape, band)));
    let own = shape.own_bounds();
    let furthest = solver.map_or(FURTHEST, furthest);
    confined(shape, |k, variable| {
        if !is_wide(variable.bounds()) {
            return variable.bounds();
        }
        let range = match &implied {
            Some(implied) => implied[k],
            None if own[k].is_empty() => variable.bounds(),
            None => own[k],
        };
        let reach =
            if solver.is_none() && range.is_bounded() { range.size() } else { furthest.max(2.0 * range.abs().low) };
        let reach = reach.min(variable.reach());
        variable.allowed(Interval::new(range.nearest(-reach), range.nearest(reach)))
    })
}
