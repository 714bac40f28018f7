//! Whether a best point is no optimum at all, because the objective runs away to infinity or into a pole.

use crate::error::excerpt;
use crate::formula::ABSURD;
use crate::formula::slopes::Slopes;
use crate::local::exact::ExactSolver;
use crate::local::{Iterate, natural_unit};
use crate::maths::interval::Interval;
use crate::maths::sort_by_key;

/// How each of these warnings opens, by which the command line and the page know one.
pub const UNBOUNDED: &str = "The problem is unbounded";

pub fn runs_off(name: &str, x: f64) -> String {
    let (name, way) = (excerpt(name), if x > 0.0 { "grows" } else { "falls" });
    format!(
        "{UNBOUNDED}: the objective keeps improving as {name} {way}, so there is no optimum, and this is only a point on the way. A constraint or a bound may be missing."
    )
}

pub fn pole(name: &str, x: f64) -> String {
    let (name, x) = (excerpt(name), crate::maths::shown(if x.abs() < 1e-100 { 0.0 } else { x }, 6));
    format!(
        "{UNBOUNDED}: the objective runs into a pole near {name} = {x}, so there is no optimum, and this is only a point beside it. Bound {name} away from there."
    )
}

/// A warning, if the feasible iterate is on the way to nowhere. `bounds` are those that the constraints imply.
pub fn diagnose(
    solver: &mut ExactSolver,
    iterate: &Iterate,
    bounds: &[Interval],
    limits: &[Interval],
) -> Option<String> {
    let model = solver.model.clone();
    let is_open = |k: usize| {
        iterate.point[k] != 0.0 && (if iterate.point[k] > 0.0 { bounds[k].high } else { -bounds[k].low }) >= ABSURD
    };
    let open = (0..bounds.len()).filter(|&k| is_open(k));
    let is_far = |&k: &usize| {
        let (size, variable) = (iterate.point[k].abs(), &model.variables[k]);
        (size / solver.horizon - 1.0).abs() < 1e-9
            || size >= variable.reach()
            || (size >= ABSURD && [variable.lower, variable.upper].contains(&iterate.point[k]))
    };
    if let Some(k) =
        open.clone().find(is_far).or_else(|| open.take(50).find(|&k| levels_off(solver, iterate, limits, k)))
    {
        return Some(runs_off(&model.variables[k].name, iterate.point[k]));
    }
    find_pole(solver, iterate, bounds, limits).map(|k| pole(&model.variables[k].name, iterate.point[k]))
}

/// A warning, if a remote variable has all but ceased to move a binding constraint, as in `y <= 1 - 1/x`.
pub fn asymptote(solver: &ExactSolver, iterate: &Iterate, limits: &[Interval]) -> Option<String> {
    let fading = |k: usize| {
        let room = iterate.allowances[k + 1];
        let fades = |&&(j, slope): &&(usize, f64)| {
            iterate.point[j].abs() >= 1e-4 * solver.horizon && (slope * iterate.point[j]).abs() < 1e9 * room
        };
        let (j, _) = iterate.gradients[k + 1]
            .iter()
            .find(fades)
            .filter(|_| iterate.values[k + 1] + 64.0 * room >= limits[k].high)?;
        Some([&solver.model.variables[*j].name, &solver.formula.shape.constraints[k].text].map(|text| excerpt(text)))
    };
    let [name, constraint] = (0..limits.len()).find_map(fading)?;
    Some(format!(
        "{name} is so far out that {constraint} barely depends on it, so this may be only a limit as {name} grows unbounded, and no optimum. Give {name} a bound."
    ))
}

/// A smooth objective that is worse inwards and no worse ever further out has a limit there, not an optimum.
fn levels_off(solver: &mut ExactSolver, iterate: &Iterate, limits: &[Interval], k: usize) -> bool {
    let (x, variable) = (iterate.point[k], solver.model.variables[k].clone());
    let moved = |x: f64| [&iterate.point[..k], &[variable.nearest(x)], &iterate.point[k + 1..]].concat();
    let outer = x.signum() * x.abs().max(1.0);
    let values = solver.values(&[1.5 * outer, 4.0 * outer, 0.1 * x, 1e-4 * x, x.signum(), 0.0].map(moved).concat());
    let (outwards, inwards) = values.split_at(2 * iterate.values.len());
    let is_level =
        |values: &[f64]| iterate.accepts(values, limits) && values[0] <= iterate.objective() + iterate.noise();
    let is_worse = |values: &[f64]| values[0] > iterate.objective() + 1e3 * iterate.noise();
    solver.model.is_smooth()
        && outwards.chunks(iterate.values.len()).all(is_level)
        && inwards.chunks(iterate.values.len()).any(is_worse)
}

/// A variable along which the objective, or a constraint that holds the point back, has no limit just beside it.
fn find_pole(solver: &mut ExactSolver, iterate: &Iterate, bounds: &[Interval], limits: &[Interval]) -> Option<usize> {
    let model = solver.model.clone();
    let reach = |k: usize| {
        if model.variables[k].is_discrete() { 0.0 } else { 1e-12 * natural_unit(iterate.point[k], bounds[k]) }
    };
    let near = |k: usize| {
        Interval::new(iterate.point[k] - reach(k), iterate.point[k] + reach(k))
            .meet(bounds[k])
            .hull(Interval::point(iterate.point[k]))
    };
    let ranges = model.values(&(0..bounds.len()).map(near).collect::<Vec<_>>());
    let is_binding = |output: usize| {
        output == 0 || limits[output - 1].high - iterate.values[output] <= 1e-6 * iterate.values[output].abs().max(1.0)
    };
    let output =
        (0..model.outputs.len()).find(|&output| !ranges[model.outputs[output]].is_bounded() && is_binding(output))?;
    // x ln x has no limit by intervals either. At a true pole, the steps of the value do not die down on the way in.
    let slopes = Slopes::new(&model, model.values(&iterate.point));
    let mut suspects: Vec<(usize, f64)> =
        slopes.gradient(model.outputs[output]).map(|(k, slope)| (k, (slope * reach(k)).abs())).collect();
    sort_by_key(&mut suspects, |(_, steepness)| !steepness.to_bits());
    let grows = |&(k, sign): &(usize, f64)| {
        let moved = |times: f64| {
            [&iterate.point[..k], &[iterate.point[k] + sign * times * reach(k)], &iterate.point[k + 1..]].concat()
        };
        let values = solver.values(&[1e1, 1e4, 1e7].map(moved).concat());
        let [close, middle, far] = [0, 1, 2].map(|row| values[row * iterate.values.len() + output]);
        (output > 0 || close < middle)
            && (middle - close).abs() > 0.9 * (far - middle).abs()
            && (middle - close) * (far - middle) > 0.0
    };
    suspects.iter().take(20).flat_map(|&(k, _)| [(k, 1.0), (k, -1.0)]).find(grows).map(|(k, _)| k)
}
