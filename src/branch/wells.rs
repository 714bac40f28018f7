//! Wells, as against slopes too gentle to measure.
//!
//! Far out, a formula that dies away is within any tolerance of its limit, so by its value a point there passes for an
//! optimum. What tells the two apart is the ground around the point.

use super::BranchAndBound;
use super::tree::Tree;
use crate::formula::slopes::Slopes;
use crate::local::exact::ExactSolver;
use crate::local::{Iterate, natural_unit};
use crate::maths::interval::Interval;
use crate::maths::matrix::largest;
use crate::maths::scales::is_wide;
use std::rc::Rc;

/// How far from a point its walls are looked for, in each variable's units. It is out of step with any likely period.
const WALL_DISTANCE: f64 = 0.1013;
/// A change in a constraint means nothing below this share of what its steepest variable does.
const NEGLIGIBLE: f64 = 1e-9;
/// A term that is smaller than this, and not exactly 0, has underflowed.
const UNDERFLOW: f64 = 1e-290;
/// The boxes that are searched for a well grow from this size, in at most so many steps, to so many times the formula's
/// own numbers.
const FIRST_RADIUS: f64 = 4.0;
const MAX_BOXES: f64 = 6.0;
const LAST_RADIUS: f64 = 64.0;
/// The work for each box: about a hundredth of a second.
const WORK_EACH: u64 = 5_000_000;
/// A local solver leaves the bottom of a well this share of the objective's scale too high, at worst.
const UNFINISHED: f64 = 1e-9;

/// Whether a step along some axis ties with the point, with its objective among these values, and yet the ground slopes.
pub fn is_on_gentle_slope(solver: &mut ExactSolver, iterate: &Iterate, limits: &[Interval], ties: Interval) -> bool {
    let model = solver.model.clone();
    // A linear slope never dies away, and looking takes two evaluations for each variable.
    if super::is_large_program(&model) {
        return false;
    }
    let unit = |k: usize| natural_unit(iterate.point[k], model.variables[k].bounds());
    let negligible: Vec<f64> = (iterate.gradients.iter())
        .map(|gradient| NEGLIGIBLE * largest(gradient.iter().map(|&(k, slope)| slope * unit(k))))
        .collect();
    let is_active = |&output: &usize| iterate.values[output] >= limits[output - 1].high - negligible[output];
    let active: Vec<usize> = (1..negligible.len()).filter(is_active).collect();
    for (k, side) in (0..model.dimension()).flat_map(|k| [(k, -1.0), (k, 1.0)]) {
        let (variable, step) = (&model.variables[k], WALL_DISTANCE * unit(k));
        let mut beside = iterate.point.clone();
        beside[k] = variable.nearest(beside[k] + side * step);
        let is_cut_short = (beside[k] - iterate.point[k]).abs() <= 0.5 * step;
        if is_cut_short || (variable.is_discrete() && !is_wide(variable.bounds())) {
            continue;
        }
        let values = solver.values(&beside);
        if !ties.contains(values[0]) {
            continue;
        }
        // The slope may be in a constraint that holds the objective up, as in `z >= exp(-x)`.
        let is_unmoved = |&output: &usize| (values[output] - iterate.values[output]).abs() <= negligible[output];
        let holding = if active.iter().all(is_unmoved) { &active[..] } else { &[] };
        if holding.is_empty() && !iterate.accepts(&values, limits) {
            continue;
        }
        if has_slope(solver, &beside, k, [0].iter().chain(holding).copied()) {
            return true;
        }
    }
    false
}

/// Whether one of these outputs slopes in a variable, by more than the point's last digits explain.
fn has_slope(solver: &mut ExactSolver, point: &[f64], variable: usize, outputs: impl Iterator<Item = usize>) -> bool {
    let model = solver.model.clone();
    let terms = outputs.map(|output| model.outputs[output]);
    let outputs: Vec<usize> = terms.filter(|&term| model.supports.of(term).contains(&(variable as u32))).collect();
    if outputs.is_empty() {
        return false;
    }
    solver.work += 2 * model.slopes_cost();
    let blur = Interval::new(1.0 - 4.0 * f64::EPSILON, 1.0 + 4.0 * f64::EPSILON);
    let terms = model.values(&point.iter().map(|&x| Interval::point(x) * blur).collect::<Vec<_>>());
    let is_lost =
        |term: &Interval| term.size() == f64::INFINITY || (*term != Interval::ZERO && term.size() < UNDERFLOW);
    let has_lost_term = terms.iter().any(is_lost);
    let slopes = Slopes::new(&model, terms);
    let mut own = outputs.iter().flat_map(|&output| slopes.gradient(output)).filter(|(k, _)| *k == variable);
    own.any(|(_, slope)| slope != Interval::ZERO && (has_lost_term || !slope.contains(0.0)))
}

/// Searches ever larger boxes around the origin for a well that is as deep as `objective`, and passes a further test.
pub fn find_well(
    solver: &ExactSolver,
    band: f64,
    objective: f64,
    mut is_wanted: impl FnMut(&Iterate) -> bool,
) -> Option<Iterate> {
    let last = LAST_RADIUS * solver.model.spread_of_constants();
    let growth = libm::pow(last / FIRST_RADIUS, 1.0 / MAX_BOXES).max(FIRST_RADIUS);
    let radii = std::iter::successors(Some(FIRST_RADIUS), |radius| Some(growth * radius));
    for radius in radii.take(MAX_BOXES as usize + 1).take_while(|&radius| radius <= growth * last) {
        let mut search = BranchAndBound::new(ExactSolver { work: 0, ..solver.clone() }, band, 1, true, 1);
        let walls = search.confine(radius)?;
        search.advance(WORK_EACH);
        let Some(found) = search.incumbent().cloned() else { continue };
        let workspace = &mut search.workspace;
        let is_inside = walls.iter().all(|&(k, centre)| (found.point[k] - centre).abs() < 0.9 * radius);
        let is_as_deep = found.objective_range().low <= objective + UNFINISHED * workspace.scale;
        let no_worse = Interval::at_most(found.objective_range().high);
        if is_inside
            && is_as_deep
            && !is_on_gentle_slope(&mut workspace.solver, &found, &workspace.limits, no_worse)
            && is_wanted(&found)
        {
            return Some(found);
        }
    }
    None
}

impl BranchAndBound {
    /// Holds each variable within a radius of its allowed value nearest to 0. Gives those that this narrows, with their
    /// centres, or nothing if there are none.
    fn confine(&mut self, radius: f64) -> Option<Vec<(usize, f64)>> {
        let workspace = &mut self.workspace;
        let mut root = Rc::unwrap_or_clone(workspace.root.take()?);
        let wide = (0..workspace.model.dimension()).filter(|&k| root.of[k].width() > 2.0 * radius);
        let walls: Vec<(usize, f64)> = wide.map(|k| (k, root.of[k].nearest(0.0))).collect();
        for &(k, centre) in &walls {
            root.narrow(&workspace.model, k, Interval::new(centre - radius, centre + radius));
        }
        workspace.root = workspace.propagate(&mut root).then(|| root.into());
        self.tree = Tree::over(workspace, workspace.root.clone());
        Some(walls).filter(|walls| !walls.is_empty())
    }
}
