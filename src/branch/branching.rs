//! The branching rules: which variable to split a box on, and where.
//!
//! # References
//! M. Bénichou and others, "Experiments in mixed-integer linear programming", 1971, for pseudocosts. M. Tawarmalani and
//! N. Sahinidis, "Global optimization of mixed-integer nonlinear programs", 2004, for violation transfer.

use super::relaxation::Relaxed;
use super::workspace::Workspace;
use crate::formula::Variable;
use crate::formula::ranges::Ranges;
use crate::formula::terms::Term;
use crate::maths::interval::Interval;
use crate::maths::scales::is_wide;

/// A relaxed value this near to an allowed one is on it, as far as the simplex method can tell.
const INTEGRALITY: f64 = 1e-6;
/// How far from the middle towards the relaxed optimum a range is split. All the way would leave slivers.
const LEAN: f64 = 0.4;
/// As multiples of the usual pseudocost: the least that counts, and that of a variable not yet tried.
const LEAST_PSEUDOCOST: f64 = 1e-3;
const UNTRIED_PSEUDOCOST: f64 = 2.0;
/// At one depth in so many the broadest variable is split whatever the blame, so that every box shrinks in the end.
const BLIND_INTERVAL: u32 = 16;
/// A finite range has a breadth of up to about 1. One that is open on one side has at least this, and on both sides 1
/// more.
const HALF_OPEN: f64 = 2.0;
/// Splitting a variable that is under no curve tightens nothing, so its breadth counts for this little.
const LINEAR_WEIGHT: f64 = 1e-6;
/// What a term's error counts for even where the bound does not depend on it.
const ERROR_WEIGHT: f64 = 0.01;
/// Keeps a divisor from 0.
const TINY: f64 = 1e-300;
/// Beyond this, doubles are too sparse to tell whole numbers apart.
const LARGEST_WHOLE: f64 = 4e15;

pub struct Split {
    pub variable: usize,
    /// The lower part, then the upper.
    pub parts: [Interval; 2],
    /// For a discrete variable that the relaxation left between two values, how far it is towards the upper.
    pub fraction: Option<f64>,
}

/// How much rounding each discrete variable down and up has raised the bound, for each unit: the sum, and the count.
#[derive(Clone)]
pub struct Pseudocosts(Vec<[(f64, f64); 2]>);

impl Pseudocosts {
    pub fn new(dimension: usize) -> Self {
        // The last entry is for all the variables together.
        Self(vec![[(0.0, 0.0); 2]; dimension + 1])
    }

    pub fn learn(&mut self, variable: usize, side: usize, gain: f64) {
        for index in [variable, self.0.len() - 1] {
            let (sum, count) = &mut self.0[index][side];
            (*sum, *count) = (*sum + gain, *count + 1.0);
        }
    }

    fn promise(&self, variable: usize, fraction: f64) -> f64 {
        let side = |side: usize, distance: f64| {
            let ((sum, count), (all, total)) = (self.0[variable][side], self.0[self.0.len() - 1][side]);
            let usual = if all > 0.0 { all / total } else { 1.0 };
            distance
                * if count > 0.0 { (sum / count).max(LEAST_PSEUDOCOST * usual) } else { UNTRIED_PSEUDOCOST * usual }
        };
        side(0, fraction) * side(1, 1.0 - fraction)
    }
}

/// How far a value is from one allowed value towards the next, unless it is on one.
pub fn fraction(variable: &Variable, value: f64) -> Option<f64> {
    let [below, above] = variable.neighbours(value);
    Some((value - below) / (above - below)).filter(|share| (INTEGRALITY..1.0 - INTEGRALITY).contains(share))
}

fn best(scores: impl Iterator<Item = (usize, f64)>) -> Option<usize> {
    scores
        .filter(|(_, score)| *score > 0.0)
        .reduce(|best, next| if next.1 > best.1 { next } else { best })
        .map(|(k, _)| k)
}

/// None where the box is too small to split. `point` is the optimum of a relaxation, if there is one.
pub fn choose(
    workspace: &Workspace,
    ranges: &Ranges,
    point: Option<&[f64]>,
    relaxed: Option<&Relaxed>,
    pseudocosts: &Pseudocosts,
    depth: u32,
) -> Option<Split> {
    let model = &workspace.model;
    let split = |k: usize| parts(&model.variables[k], ranges.of[k], point.map(|point| point[k]));
    let between = |k: usize| fraction(&model.variables[k], ranges.of[k].nearest(point?[k]));
    if let Some(k) = best(workspace.discrete.iter().filter_map(|&k| Some((k, pseudocosts.promise(k, between(k)?))))) {
        return Some(Split { variable: k, parts: split(k)?, fraction: between(k) });
    }
    let root = workspace.root.as_ref()?;
    let breadth = |k: usize| match (ranges.of[k], root.of[k]) {
        _ if split(k).is_none() => 0.0,
        (range, _) if !range.is_bounded() => {
            HALF_OPEN + f64::from(range == Interval::ENTIRE) + 1.0 / (1.0 + range.abs().low)
        }
        (range, root) => range.width() / root.width().min(10.0 * range.size().max(1.0)),
    };
    let breadths: Vec<f64> = (0..model.dimension()).map(breadth).collect();
    let relaxed = relaxed.filter(|relaxed| relaxed.bound.is_finite() && !(depth + 1).is_multiple_of(BLIND_INTERVAL));
    let most_to_blame =
        relaxed.and_then(|relaxed| best(blame(workspace, ranges, relaxed, &breadths).into_iter().enumerate()));
    let k = most_to_blame.or_else(|| broadest(workspace, ranges, &breadths, relaxed.is_some()))?;
    Some(Split { variable: k, parts: split(k)?, fraction: None })
}

fn nonlinear_terms(workspace: &Workspace) -> impl Iterator<Item = (usize, &Term)> {
    workspace.model.terms.iter().enumerate().filter(|(_, term)| !matches!(term, Term::Sum(_) | Term::Variable))
}

/// For each variable, the harm that the relaxation's errors in its terms do to the bound.
fn blame(workspace: &Workspace, ranges: &Ranges, relaxed: &Relaxed, breadths: &[f64]) -> Vec<f64> {
    let mut blame = vec![0.0; breadths.len()];
    let Relaxed { values: Some(values), weights, bound, .. } = relaxed else { return blame };
    let stake = if workspace.cutoff.is_finite() { workspace.cutoff - bound } else { 1.0 + bound.abs() };
    for (id, term) in nonlinear_terms(workspace).filter(|(id, _)| ranges.is_needed(*id)) {
        let width = ranges.of[id].width().min(1.0 + values[id].abs());
        let error =
            Some((term.value(values, 0.0) - values[id]).abs()).filter(|error| error.is_finite()).unwrap_or(width);
        let rounding = 1e-9 * width + 1e-14 * values[id].abs();
        if error > rounding {
            let harm = error * weights[id] / stake.max(TINY) + ERROR_WEIGHT * (error / width).min(1.0);
            let support = workspace.model.supports.of(id).iter().map(|&k| k as usize);
            let broadest = support.clone().map(|k| breadths[k]).fold(TINY, f64::max);
            for k in support {
                blame[k] += harm * (breadths[k] / broadest) * (breadths[k] / broadest);
            }
        }
    }
    blame
}

/// The broadest variable, preferring those under a curve and, while the box has no bound, those open on both sides.
fn broadest(workspace: &Workspace, ranges: &Ranges, breadths: &[f64], has_bound: bool) -> Option<usize> {
    let mut is_curved = vec![false; breadths.len()];
    for (id, _) in nonlinear_terms(workspace).filter(|(id, _)| !ranges.of[*id].is_point()) {
        for &k in workspace.model.supports.of(id) {
            is_curved[k as usize] = true;
        }
    }
    let matters = |k: usize| is_curved[k] || (!has_bound && breadths[k] >= HALF_OPEN + 1.0);
    best((0..breadths.len()).map(|k| (k, breadths[k] * if matters(k) { 1.0 } else { LINEAR_WEIGHT })))
}

/// A wide range is split at 0, or else at a growing distance from its inner end.
fn parts(variable: &Variable, range: Interval, near: Option<f64>) -> Option<[Interval; 2]> {
    let near = near.map(|x| range.nearest(x));
    let (inner, outer) = (range.abs().low, range.size());
    let outwards = |size: f64| if range.high > 0.0 { size } else { -size };
    let at = match near {
        Some(x) if variable.is_discrete() && fraction(variable, x).is_some() => x,
        _ if inner > 0.1 * variable.reach() && !range.is_bounded() => return None,
        _ if is_wide(range) && range.low < 0.0 && range.high > 0.0 => 0.0,
        _ if is_wide(range) => {
            let from = inner.max(1.0);
            outwards((from * from.sqrt().max(10.0)).min((from * outer).sqrt()).min(0.5 * variable.reach()))
        }
        Some(x) => range.middle() + LEAN * (x - range.middle()),
        None => range.middle(),
    };
    if !variable.is_discrete() {
        let is_inside = range.low < at && at < range.high && variable.range() > 0.0;
        return is_inside.then_some([Interval::new(range.low, at), Interval::new(at, range.high)]);
    }
    let allowed = variable.allowed(range);
    let [below, above] = variable.neighbours(allowed.nearest(at).min(allowed.high.next_down()));
    (!allowed.is_point() && below < above && above.abs() < LARGEST_WHOLE).then(|| {
        [Interval::new(range.low, variable.only(below).high), Interval::new(variable.only(above).low, range.high)]
    })
}
