//! Gives open variables finite ranges that still hold an optimum, so that a proof can end.

use super::workspace::Workspace;
use super::{growth, monomials};
use crate::formula::ranges::Ranges;
use crate::maths::interval::Interval;
use crate::maths::scales::is_wide;
use std::rc::Rc;

/// With more open variables than this, there are too many directions to rule out.
const MAX_OPEN: usize = 8;
/// A little more than a period is kept, since the ends of a range are rounded.
const OVERLAP: f64 = 1.01;
/// Further out than so many periods, rounding blurs the phase.
const MAX_PERIODS: f64 = 1e6;

/// Holds each wide variable in which the problem repeats to the period nearest 0. Gives those variables and periods.
pub fn keep_one_period(workspace: &Workspace, base: &mut Ranges) -> Vec<(usize, f64)> {
    let (model, shape) = (&workspace.model, &workspace.solver.formula.shape);
    let mut reduce = |k: usize| {
        let range = Some(base.of[k]).filter(|&range| is_wide(range))?;
        let period = model.period(shape, k)?;
        let length = OVERLAP * period.high;
        let low = (-0.5 * length).min(range.high - length).max(range.low);
        let kept = Interval::new(low, low + length);
        let is_worthwhile = range.width() > 2.0 * length && kept.size() < MAX_PERIODS * length;
        if !is_worthwhile {
            return None;
        }
        base.narrow(model, k, kept);
        Some((k, period.middle()))
    };
    (0..model.dimension()).filter_map(&mut reduce).collect()
}

/// Narrows the open variables to where a point could beat the incumbent. Says whether any such point may be left.
pub fn close_open_ranges(workspace: &mut Workspace, base: &mut Rc<Ranges>) -> bool {
    let model = workspace.model.clone();
    if !(1..=MAX_OPEN).contains(&base.of[..model.dimension()].iter().filter(|range| !range.is_bounded()).count()) {
        return true;
    }
    let base = Rc::make_mut(base);
    if !workspace.cut(base) {
        return false;
    }
    monomials::divide(&model, base, &mut workspace.solver.work);
    if !workspace.propagate(base) {
        return false;
    }
    growth::bound_open_variables(workspace, base);
    workspace.propagate(base)
}
