//! Ways to raise a box's bound. Each gives none if that rules the box out.

use super::lagrangian;
use super::relaxation::{Relaxation, Relaxed};
use super::workspace::Workspace;
use crate::formula::ranges::Ranges;
use crate::maths::interval::Interval;

/// A local optimum this near to its own bound is taken as the relaxation's optimum, to branch on.
const NLP_GAP: f64 = 1e-4;
/// The incumbent's multipliers are tried on a box that it is within this share of a width from.
const BESIDE: f64 = 0.25;
/// The most rounds of tangents that a linear program is given, and the iterations of a local solve.
const TANGENT_ROUNDS: usize = 12;
const NLP_ITERATIONS: usize = 25;

/// What is learned of a box that survives.
pub struct Survivor {
    pub ranges: Ranges,
    pub bound: f64,
    pub point: Option<Vec<f64>>,
    pub relaxed: Option<Relaxed>,
}

/// Around the incumbent the other bounds close slowly, and its multipliers do better.
pub fn incumbent_lagrangian(workspace: &mut Workspace, survivor: &mut Survivor) -> Option<()> {
    let is_near = |x: f64, range: &Interval| (x - range.nearest(x)).abs() <= BESIDE * range.width().min(1.0 + x.abs());
    let best = workspace
        .incumbent
        .clone()
        .filter(|best| best.iterate.point.iter().zip(&survivor.ranges.of).all(|(&x, range)| is_near(x, range)));
    if let Some(best) = best.filter(|_| workspace.discrete.len() < workspace.model.dimension()) {
        survivor.bound = survivor.bound.max(lagrangian::bound(workspace, &survivor.ranges, &best));
    }
    (survivor.bound <= workspace.cutoff).then_some(())
}

/// Bounds the box by a linear program, and narrows it by the reduced costs.
pub fn lp_relaxation(workspace: &mut Workspace, hint: Option<&[f64]>, survivor: &mut Survivor) -> Option<()> {
    let model = workspace.model.clone();
    let hints = [hint, workspace.incumbent.as_ref().map(|best| &best.iterate.point[..])]
        .map(|point| point.map(|point| model.values(point)));
    let (constant, cost) = (workspace.signed(model.output(0).constant.range), workspace.cost());
    let work = &mut workspace.solver.work;
    *work += model.cost;
    let Some(mut relaxation) = Relaxation::new(&model, &survivor.ranges, hints.each_ref().map(Option::as_deref), work)
    else {
        return Some(());
    };
    let mut relaxed = relaxation.minimize(&cost, workspace.cutoff - constant.middle(), TANGENT_ROUNDS, work);
    if relaxed.bound == f64::INFINITY {
        return None;
    }
    relaxed.bound = (Interval::at_least(relaxed.bound) + constant).low;
    if relaxed.bound > workspace.cutoff {
        return None;
    }
    survivor.bound = survivor.bound.max(relaxed.bound);
    // A term that costs something can move only so far before the bound passes the cutoff.
    if relaxed.bound.is_finite() && workspace.cutoff.is_finite() {
        let spare = Interval::at_most(workspace.cutoff) - Interval::point(relaxed.bound);
        for (term, &residue) in relaxed.residues.iter().enumerate().filter(|(_, residue)| !residue.contains(0.0)) {
            let range = survivor.ranges.of[term];
            survivor.ranges.narrow(
                &model,
                term,
                range.solving(residue, spare + Interval::point((residue * range).low)),
            );
        }
    }
    survivor.point = relaxed.values.as_ref().map(|values| values[..model.dimension()].to_vec());
    survivor.relaxed = Some(relaxed);
    Some(())
}

/// Solves the box with its discrete variables relaxed. The point is kept only if its multipliers prove it the best.
pub fn nlp_relaxation(workspace: &mut Workspace, start: Option<&[f64]>, survivor: &mut Survivor) -> Option<()> {
    let task = workspace.task(&survivor.ranges.of);
    let middle: Vec<f64> = task.bounds.iter().map(|bounds| bounds.middle()).collect();
    let result = workspace.solver.solve(&task, start.unwrap_or(&middle), NLP_ITERATIONS);
    let (bound, objective) = (lagrangian::bound(workspace, &survivor.ranges, &result), result.iterate.objective());
    survivor.bound = survivor.bound.max(bound);
    if result.iterate.meets(&task.limits) && objective - bound <= NLP_GAP * objective.abs() {
        survivor.point = Some(result.iterate.point);
    }
    (survivor.bound <= workspace.cutoff).then_some(())
}
