//! A small set of constraints that cannot hold together, found by a deletion filter.
//!
//! # References
//! J. Chinneck and E. Dravnieks, "Locating minimal infeasible constraint sets in linear programs", 1991.

use super::tree::Tree;
use super::workspace::Workspace;
use crate::local::exact::ExactSolver;
use crate::maths::interval::Interval;

/// The work for showing that all the constraints conflict, and then for all the tries at leaving some out.
const MAX_WORK: u64 = 200_000_000;

/// Whether these limits are proved impossible within so much work.
fn is_impossible(solver: &ExactSolver, limits: Vec<Interval>, most: u64, spent: &mut u64) -> bool {
    let mut workspace = Workspace::new(ExactSolver { work: 0, ..solver.clone() }, limits, 1);
    let mut tree = Tree::new(&workspace, None);
    while !tree.is_exhausted() && workspace.incumbent.is_none() && workspace.solver.work < most {
        tree.step(&mut workspace);
    }
    *spent += workspace.solver.work;
    workspace.incumbent.is_none() && tree.bound(&workspace) == f64::INFINITY
}

/// The numbers, from 0, of constraints that are proved to conflict within the declared bounds.
pub fn conflict(solver: &ExactSolver, band: f64) -> Option<Vec<usize>> {
    let all = solver.model.limits(&solver.formula.shape, band);
    let only =
        |kept: &[usize]| (0..all.len()).map(|k| if kept.contains(&k) { all[k] } else { Interval::ENTIRE }).collect();
    let (mut kept, mut first, mut spent): (Vec<usize>, _, _) = ((0..all.len()).collect(), 0, 0);
    is_impossible(solver, all.clone(), MAX_WORK, &mut first).then_some(())?;
    // Halves are left out first, then quarters, and so on down to single constraints.
    let mut length = kept.len();
    while length > 0 {
        let mut start = 0;
        while start < kept.len() && spent < 2 * MAX_WORK {
            let rest = [&kept[..start], &kept[kept.len().min(start + length)..]].concat();
            if is_impossible(solver, only(&rest), 2 * first + 2_000_000, &mut spent) {
                kept = rest
            } else {
                start += length
            }
        }
        length = if length == 1 { 0 } else { length.div_ceil(2) };
    }
    Some(kept)
}
