//! The conditions of a formula, as in `if(w > 0, 1, 0)`, which the tree treats as whole numbers that are 0 or 1.
//!
//! Splitting a variable never settles one whose edge is where the variable rests, and a local search cannot see one.

use super::relaxation::Relaxed;
use crate::formula::model::Model;
use crate::formula::operation::Binary;
use crate::formula::ranges::Ranges;
use crate::formula::terms::Term;
use crate::maths::interval::Interval;
use crate::maths::sort_by_key;

/// A relaxed value this near to a condition's true value agrees with it.
const AGREEMENT: f64 = 1e-6;

/// A condition's term, and whether it is taken to hold.
pub type Decision = (usize, bool);

pub fn decide(model: &Model, ranges: &mut Ranges, (term, holds): Decision) {
    ranges.narrow(model, term, Interval::point(holds.into()));
}

/// The inequalities that may yet go either way, and that splitting whole numbers would not settle. In one or two dimensions
/// boxes are cheap, and are drawn, so there none counts.
pub fn undecided<'a>(model: &'a Model, ranges: &'a Ranges) -> impl Iterator<Item = usize> {
    let is_open = |&id: &usize| {
        let has_real_variable = || model.supports.of(id).iter().any(|&k| !model.variables[k as usize].is_discrete());
        let is_inequality = matches!(model.terms[id], Term::Pair(Binary::Below | Binary::AtMost, _));
        is_inequality && ranges.is_needed(id) && !ranges.of[id].is_point() && has_real_variable()
    };
    (model.dimension()..model.terms.len()).take_while(|_| model.dimension() > 2).filter(is_open)
}

/// The condition that the relaxation has most wrong, with its relaxed value.
pub fn most_wrong(model: &Model, ranges: &Ranges, relaxed: &Relaxed) -> Option<(usize, f64)> {
    let values = relaxed.values.as_ref()?;
    let (mut worst, mut worst_doubt) = (None, 0.0);
    for id in undecided(model, ranges) {
        let is_wrong = (model.terms[id].value(values, 0.0) - values[id]).abs() > AGREEMENT;
        let doubt = values[id].min(1.0 - values[id]) + AGREEMENT;
        if is_wrong && doubt > worst_doubt {
            (worst, worst_doubt) = (Some((id, values[id])), doubt);
        }
    }
    worst
}

/// The box with every condition decided as it is at the relaxation's optimum, as far as the constraints allow. Those that
/// the relaxation is surest of go first. None if there are none to decide, or nothing is left.
pub fn rounded(model: &Model, ranges: &Ranges, relaxed: &Relaxed, work: &mut u64) -> Option<Ranges> {
    let values = relaxed.values.as_ref()?;
    let mut wishes: Vec<Decision> =
        undecided(model, ranges).map(|id| (id, model.terms[id].value(values, 0.0) == 1.0)).collect();
    sort_by_key(&mut wishes, |&(id, holds)| (1e9 * (values[id] - f64::from(holds)).abs()) as u64);
    let mut ranges = wishes.first().map(|_| ranges.clone())?;
    for wish in wishes {
        if !ranges.of[wish.0].is_point() {
            decide(model, &mut ranges, wish);
            if !ranges.propagate(model, work) {
                return None;
            }
        }
    }
    Some(ranges)
}
