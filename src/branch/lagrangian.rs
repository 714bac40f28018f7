//! A bound over a box from one point and its multipliers. For a convex problem it is the whole proof, at any size.
//!
//! On feasible points the Lagrangian is at most the objective. Its convex terms lie above their tangents at the point,
//! and the rest above a parabola whose curvature is bounded over the box.
//!
//! # References
//! S. Rump, "Verification of positive definiteness", 2006.

use super::workspace::Workspace;
use crate::formula::curve::Curve;
use crate::formula::model::Model;
use crate::formula::operation::Binary;
use crate::formula::ranges::Ranges;
use crate::formula::slopes::Slopes;
use crate::formula::terms::Term;
use crate::local::exact::LocalResult;
use crate::maths::interval::Interval;
use crate::maths::matrix::cholesky;

/// Within this range a Cholesky factor neither overflows nor underflows.
const TAME: std::ops::Range<f64> = 1e-100..1e100;
/// The share of its diagonal that a strictly convex Hessian is first asked to spare.
const KEPT_CURVATURE: f64 = 1e-7;

/// The least that the objective can be at a feasible point of the box. It stops once it has passed the cutoff.
pub fn bound(workspace: &mut Workspace, ranges: &Ranges, result: &LocalResult) -> f64 {
    let model = workspace.model.clone();
    let region = &ranges.of[..model.dimension()];
    let centre: Vec<Interval> =
        region.iter().zip(&result.iterate.point).map(|(range, &x)| Interval::point(range.nearest(x))).collect();
    let at_centre = Slopes::new(&model, model.values(&centre));
    workspace.spend(8 * model.slopes_cost());
    let (constant, weights) = weigh(workspace, &result.multipliers);
    let (mut value, mut gradient) = (constant, vec![Interval::ZERO; centre.len()]);
    for (term, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight != Interval::ZERO) {
        value = value + weight * at_centre.values[term];
        at_centre.gradient(term).for_each(|(k, slope)| gradient[k] = gradient[k] + weight * slope);
    }
    if !value.is_bounded() {
        return f64::NEG_INFINITY;
    }
    // The box, cut by the linear sums' ranges, is a convex set that holds the centre and every feasible point.
    let mut spans = region.to_vec();
    for (id, term) in model.terms.iter().enumerate().skip(spans.len()) {
        let slab = if model.is_linear(id) { ranges.of[id].hull(at_centre.values[id]) } else { Interval::ENTIRE };
        spans.push(term.value(&spans, Interval::ENTIRE).meet(slab));
    }
    let (bends, over_box) = (model.bends(&spans), Slopes::new(&model, spans));
    let steps: Vec<Interval> = region.iter().zip(&centre).map(|(&range, &centre)| range - centre).collect();
    let (mut best, mut last) = (f64::NEG_INFINITY, vec![]);
    // A convex term can be left out of the parabola. Keeping it in helps where it outweighs a term that is not.
    for keeps in [|_: &Model, _| false, is_quadratic, |_: &Model, _| true] {
        let kept = |(term, &weight): (usize, &Interval)| {
            let is_kept = term >= model.dimension() && (!bends[term].times(weight).convex || keeps(&model, term));
            if is_kept { weight } else { Interval::ZERO }
        };
        let kept: Vec<Interval> = weights.iter().enumerate().map(kept).collect();
        if best <= workspace.cutoff && kept != last {
            let curvatures = least_curvatures(&over_box, kept.clone(), &steps, &mut workspace.solver.work);
            let falls = gradient
                .iter()
                .zip(&steps)
                .zip(curvatures)
                .map(|((&slope, &step), curvature)| least_change(slope, curvature, step));
            best = best.max(falls.fold(value, |sum, fall| sum + Interval::at_least(fall)).low);
            last = kept;
        }
    }
    best
}

/// The Lagrangian as a constant, and a weight for each term that is not a sum.
fn weigh(workspace: &Workspace, multipliers: &[f64]) -> (Interval, Vec<Interval>) {
    let (mut constant, mut weights) = (Interval::ZERO, vec![Interval::ZERO; workspace.model.terms.len()]);
    let mut add = |output: usize, weight: Interval, limit: f64| {
        let sum = workspace.model.output(output);
        constant = constant + weight * (sum.constant.range - Interval::point(limit));
        sum.parts.iter().for_each(|(term, by)| weights[*term as usize] = weights[*term as usize] + weight * by.range);
    };
    add(0, workspace.signed(Interval::ONE), 0.0);
    for (output, (&multiplier, limits)) in (1..).zip(multipliers.iter().skip(1).zip(&workspace.limits)) {
        let limit = if multiplier > 0.0 { limits.high } else { limits.low };
        if multiplier.is_normal() && limit.is_finite() {
            add(output, Interval::point(multiplier), limit);
        }
    }
    (constant, weights)
}

fn is_quadratic(model: &Model, term: usize) -> bool {
    let of_two = match model.terms[term] {
        Term::Curve(Curve::Power(exponent), _) => exponent.value == 2.0,
        Term::Pair(operation, _) => operation == Binary::Multiply,
        _ => false,
    };
    of_two && model.terms[term].inputs().all(|input| model.is_linear(input))
}

/// The least of `slope * d + curvature * d² / 2` over the steps d.
fn least_change(slope: Interval, curvature: f64, steps: Interval) -> f64 {
    if steps == Interval::ZERO {
        return 0.0;
    }
    if curvature == f64::NEG_INFINITY {
        return curvature;
    }
    let half = Interval::point(0.5) * Interval::point(curvature);
    let plain = (slope * steps + half * steps.square()).low;
    if curvature > 0.0 { plain.max((-slope.square() / (half * Interval::point(4.0))).low) } else { plain }
}

/// Numbers μ with `dᵀH d >= Σ μ d²` for every Hessian H of the weighted terms over the box.
fn least_curvatures(slopes: &Slopes<Interval>, weights: Vec<Interval>, steps: &[Interval], work: &mut u64) -> Vec<f64> {
    let mut curvatures = vec![0.0; steps.len()];
    if weights.iter().all(|weight| *weight == Interval::ZERO) {
        return curvatures;
    }
    let free: Vec<usize> = (0..steps.len()).filter(|&k| steps[k] != Interval::ZERO).collect();
    let (size, mut places) = (free.len(), vec![usize::MAX; steps.len()]);
    free.iter().enumerate().for_each(|(j, &k)| places[k] = j);
    let hessian = slopes.hessian(weights, &places, size, work);
    *work += 6 * (size * size) as u64;
    // What is unsure off the diagonal is taken off the diagonal, by Gershgorin's circles.
    let diagonal =
        hessian.iter().step_by(size + 1).map(|entry| if entry.is_empty() { Interval::ENTIRE } else { *entry });
    let mut diagonal: Vec<Interval> = diagonal.collect();
    let (mut middle, mut reach) = (vec![0.0; size * size], vec![Interval::ZERO; size]);
    for (i, j) in
        (0..size).flat_map(|i| (0..i).map(move |j| (i, j))).filter(|(i, j)| hessian[i * size + j] != Interval::ZERO)
    {
        let entry = Some(hessian[i * size + j]).filter(|entry| !entry.is_empty()).unwrap_or(Interval::ENTIRE);
        middle[i * size + j] = entry.middle();
        for k in [i, j] {
            diagonal[k] = diagonal[k] + (entry - Interval::point(entry.middle())) * Interval::UNIT;
            reach[k] = reach[k] + Interval::point(entry.middle().abs());
        }
    }
    // A Cholesky factor in doubles proves a matrix positive definite but for this share of its diagonal.
    let slack = 2.0 * f64::EPSILON * ((size + 2) * (size + 2)) as f64;
    let is_coupled = |j: usize| reach[j] != Interval::ZERO;
    let mut is_definite_less = |share: f64| {
        let mut matrix = middle.clone();
        (0..size).for_each(|j| {
            matrix[j * size + j] = if is_coupled(j) { diagonal[j].low * (1.0 - share - slack) } else { 1.0 }
        });
        cholesky(&mut matrix, size, work)
    };
    let is_tame = (0..size).all(|j| !is_coupled(j) || TAME.contains(&diagonal[j].low));
    let share = [KEPT_CURVATURE, -3.0 * slack].into_iter().find(|&share| is_tame && is_definite_less(share));
    for (j, &k) in free.iter().enumerate() {
        curvatures[k] = match share {
            Some(share) if is_coupled(j) => (Interval::point(diagonal[j].low) * Interval::point(share)).low,
            _ => (diagonal[j] - reach[j]).low,
        };
    }
    curvatures
}
