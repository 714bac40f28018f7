//! Whether a best point is no optimum at all, because the objective runs away, or only nears a limit.

use super::Ending;
use super::outwards::{Probe, Trend};
use crate::branch::certify::{Doubt, enclose};
use crate::error::excerpt;
use crate::formula::Variable;
use crate::formula::curve::Curve;
use crate::formula::ranges::Ranges;
use crate::formula::slopes::Slopes;
use crate::formula::terms::Term;
use crate::local::exact::ExactSolver;
use crate::local::{Iterate, Task, natural_unit};
use crate::maths::interval::Interval;
use crate::maths::{shown, sort_by_key};

/// The work after which no further variable is driven outwards.
const MAX_WORK: u64 = 100_000_000;
/// An objective of this size has been stopped by the range of doubles, not by the problem.
const OVERFLOWING: f64 = 1e250;
/// How near, in a variable's units, a point must be to a hole in the formula to be heading for it.
const BESIDE: f64 = 1e-4;

/// How near, in a variable's units, a search comes to a pole that it runs into.
const POLE_REACH: f64 = 1e-12;
/// How near, in a variable's units, a pole must be to explain an objective that overflows.
const OVERFLOW_REACH: f64 = 1e-2;
/// A constraint that is within this share of its limit holds the point back.
const BINDING: f64 = 1e-6;
/// The most places that are tried as a hole or a pole.
const MAX_PLACES: usize = 20;

/// How a run has ended short of an optimum, and a warning that says why. Where that is only suspected, the ending is
/// `BestFound`.
pub struct Runaway {
    pub ending: Ending,
    pub warning: String,
}

fn place(variable: &Variable, x: f64) -> String {
    format!("{} = {}", excerpt(&variable.name), shown(if x.abs() < 1e-100 { 0.0 } else { x }, 6))
}

impl Runaway {
    pub fn outwards(variable: &Variable, x: f64, is_limit: bool) -> Self {
        let (name, way) = (excerpt(&variable.name), if x > 0.0 { "grows" } else { "falls" });
        if is_limit {
            let warning = format!(
                "The best value is only a limit, which the objective nears as {name} {way} unbounded. No point \
                 reaches it, and this is a point on the way. Give {name} a bound."
            );
            return Self { ending: Ending::Limit, warning };
        }
        let warning = format!(
            "The problem is unbounded: the objective keeps improving as {name} {way}, so there is no optimum, \
             and this is only a point on the way. A constraint or a bound may be missing."
        );
        Self { ending: Ending::Unbounded, warning }
    }

    /// For a point that has gone very far, with no path to show why.
    pub fn suspected_outwards(variable: &Variable, x: f64) -> Self {
        let warning = format!(
            "The search ran out to {}, so the problem may be unbounded, or its best value only a limit. A \
             constraint or a bound may be missing.",
            place(variable, x)
        );
        Self { ending: Ending::BestFound, warning }
    }

    fn pole(variable: &Variable, x: f64) -> Self {
        let warning = format!(
            "The problem is unbounded: the objective runs into a pole near {}, so there is no optimum, and this \
             is only a point beside it. Bound {} away from there.",
            place(variable, x),
            excerpt(&variable.name)
        );
        Self { ending: Ending::Unbounded, warning }
    }
}

/// Looks at a feasible answer to a typed problem. `floor` is a value that the objective is known not to go below.
pub fn diagnose(solver: &mut ExactSolver, answer: &Iterate, task: &Task, floor: f64) -> Option<Runaway> {
    let model = solver.model.clone();
    let mut ranges = Ranges::new(&model, &task.limits);
    if !ranges.contract(&model, &mut solver.work) {
        return None;
    }
    let signed = |range: Interval| solver.formula.shape.signed(range);
    let has_floor = floor.max(signed(ranges.of[model.outputs[0]]).low).is_finite();
    let bounds: Vec<Interval> =
        model.variables.iter().zip(&ranges.of).map(|(each, &range)| each.allowed(range)).collect();
    // Only where a point could be as good as the answer is there any need to look.
    let as_good = signed(Interval::at_most(answer.objective_range().high + answer.noise()));
    ranges.narrow(&model, model.outputs[0], as_good);
    let reach = if ranges.propagate(&model, &mut solver.work) { &ranges.of[..] } else { &bounds };
    let runs_off = find_runaway(solver, answer, task, reach, has_floor);
    runs_off
        .or_else(|| {
            find_pole(solver, answer, &bounds, &task.limits)
                .map(|k| Runaway::pole(&model.variables[k], answer.point[k]))
        })
        .or_else(|| find_overflow(solver, answer, &bounds))
        .or_else(|| find_hole(solver, answer, task))
}

fn find_runaway(
    solver: &mut ExactSolver,
    answer: &Iterate,
    task: &Task,
    reach: &[Interval],
    has_floor: bool,
) -> Option<Runaway> {
    let (model, point) = (solver.model.clone(), &answer.point);
    // A linear problem that has a floor reaches it.
    if has_floor && model.is_linear_program() {
        return None;
    }
    let is_open = |&k: &usize| (if point[k] < 0.0 { reach[k].low } else { reach[k].high }).is_infinite();
    let mut open: Vec<usize> = (0..point.len()).filter(is_open).collect();
    sort_by_key(&mut open, |&k| !point[k].abs().to_bits());
    let solver = &mut ExactSolver { share_excused: f64::INFINITY, work: 0, ..solver.clone() };
    let mut suspicion = None;
    for k in open {
        let (size, variable) = (point[k].abs(), &model.variables[k]);
        let trend =
            if solver.work < MAX_WORK { Probe { solver, answer, task, variable: k }.trend() } else { Trend::Unknown };
        if matches!(trend, Trend::Unbounded | Trend::Limit) {
            let is_limit = (has_floor || trend == Trend::Limit) && !model.is_linear_program();
            return Some(Runaway::outwards(variable, point[k], is_limit));
        }
        let is_stopped = (size / solver.horizon - 1.0).abs() < 1e-9 || size >= 0.1 * variable.reach();
        if trend == Trend::Unknown && is_stopped {
            if !has_floor && (Probe { solver, answer, task, variable: k }).gains_along_ray() {
                return Some(Runaway::outwards(variable, point[k], false));
            }
            suspicion.get_or_insert_with(|| Runaway::suspected_outwards(variable, point[k]));
        }
    }
    suspicion
}

/// The box within a share of each real variable's units from a point.
fn around(variables: &[Variable], point: &[f64], bounds: &[Interval], share: f64) -> Vec<Interval> {
    let near = |((variable, &x), &bounds): ((&Variable, &f64), &Interval)| {
        let reach = if variable.is_discrete() { 0.0 } else { share * natural_unit(x, bounds) };
        Interval::new(x - reach, x + reach).meet(bounds).hull(Interval::point(x))
    };
    variables.iter().zip(point).zip(bounds).map(near).collect()
}

/// An objective can pass the largest double while it is still far from the pole that drives it.
fn find_overflow(solver: &ExactSolver, answer: &Iterate, bounds: &[Interval]) -> Option<Runaway> {
    if answer.objective() >= -OVERFLOWING {
        return None;
    }
    let model = &solver.model;
    let ranges = model.values(&around(&model.variables, &answer.point, bounds, OVERFLOW_REACH));
    let pole = model.terms.iter().enumerate().find(|(id, term)| {
        matches!(term, Term::Curve(curve, u) if !curve.is_total(ranges[*u as usize]) && !ranges[*id].is_bounded())
    });
    Some(match pole.and_then(|(id, _)| model.supports.of(id).first()) {
        Some(&k) => Runaway::pole(&model.variables[k as usize], answer.point[k as usize]),
        None => Runaway {
            ending: Ending::BestFound,
            warning: "The objective comes near 1e308, the largest number that can be held, so better points may \
             be out of reach, and the problem may be unbounded. Scale it down, or take its logarithm."
                .into(),
        },
    })
}

/// A limit at a place where the formula has no value, as `sin(x)/x` has none at 0.
fn find_hole(solver: &mut ExactSolver, answer: &Iterate, task: &Task) -> Option<Runaway> {
    let model = solver.model.clone();
    // By custom 0 ln 0 is 0, so that limit is reached.
    if model.terms.iter().any(|term| matches!(term, Term::Curve(Curve::Entropy, _))) {
        return None;
    }
    let places =
        (0..answer.point.len()).flat_map(|k| [task.bounds[k].low, task.bounds[k].high, 0.0].map(|hole| (k, hole)));
    let unit = |k: usize| natural_unit(answer.point[k], task.bounds[k]);
    let is_beside = |&(k, hole): &(usize, f64)| {
        let distance = (answer.point[k] - hole).abs();
        distance > 0.0 && distance <= BESIDE * unit(k) && task.bounds[k].contains(hole)
    };
    let (k, hole) = places.filter(is_beside).take(MAX_PLACES).find(|&(k, hole)| {
        let mut at = |x: f64| enclose(solver, &[&answer.point[..k], &[x], &answer.point[k + 1..]].concat());
        let (step, own) = (answer.point[k] - hole, answer.objective_range());
        let is_no_worse = |ranges: Vec<Interval>| {
            ranges[0].low <= own.high
                && ranges[1..].iter().zip(&task.limits).all(|(range, &limit)| !range.meet(limit).is_empty())
        };
        if at(hole) != Err(Doubt::RuledOut) {
            return false;
        }
        let improves_towards_it = at(hole + 0.25 * step).map_or(true, is_no_worse);
        let further = hole + (100.0 * BESIDE * unit(k)).copysign(step);
        improves_towards_it && at(further).is_ok_and(|ranges| ranges[0].low > own.high)
    })?;
    let warning = format!(
        "The best value is only a limit, which the objective nears towards {}. The formula has no value there, \
         so no point reaches it, and this is a point beside it.",
        place(&model.variables[k], hole)
    );
    Some(Runaway { ending: Ending::Limit, warning })
}

/// A variable along which the objective, or a constraint that holds the point back, has no limit just beside it.
fn find_pole(solver: &mut ExactSolver, iterate: &Iterate, bounds: &[Interval], limits: &[Interval]) -> Option<usize> {
    let model = solver.model.clone();
    let reach = |k: usize| {
        if model.variables[k].is_discrete() { 0.0 } else { POLE_REACH * natural_unit(iterate.point[k], bounds[k]) }
    };
    let ranges = model.values(&around(&model.variables, &iterate.point, bounds, POLE_REACH));
    let is_binding = |output: usize| {
        output == 0
            || limits[output - 1].high - iterate.values[output] <= BINDING * iterate.values[output].abs().max(1.0)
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
    suspects.iter().take(MAX_PLACES).flat_map(|&(k, _)| [(k, 1.0), (k, -1.0)]).find(grows).map(|(k, _)| k)
}
