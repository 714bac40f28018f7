//! The gate that every candidate passes before it becomes the answer or cuts the search.
//!
//! A good search finds wherever doubles lie: beside 0/0, far out, on the edge of a step. So a point is worked out again
//! in intervals. It is feasible only if no constraint can fail by more than a fair allowance, and it is ranked by the
//! worse end of its objective.
//!
//! # References
//! G. Trombettoni and others, "Inner Regions and Interval Linearizations for Global Optimization", 2011, which describes
//! the optimiser of Ibex.

use crate::formula::Variable;
pub use crate::formula::enclosure::Doubt;
use crate::formula::model::Model;
use crate::formula::number::Constant;
use crate::formula::ranges::Ranges;
use crate::formula::ratio::Ratio;
use crate::local::Iterate;
use crate::local::exact::ExactSolver;
use crate::maths::interval::Interval;
use crate::maths::matrix::largest;

/// A coordinate of so few digits was made round on purpose, and stands for that decimal.
const ROUND_DIGITS: u32 = 12;
/// Intervals add up the worst case of each step, so they are up to this much wider than the usual rounding error.
const PESSIMISM: f64 = 256.0;
/// What may always be put down to rounding, as a share of the largest number in a constraint.
const OWN_SHARE: f64 = 1e-9;
/// And as a share of the size of its terms, each counted up to `ORDINARY` times the problem's largest number.
const TERM_SHARE: f64 = 32.0 * f64::EPSILON;
const ORDINARY: f64 = 1e6;

/// The real number that a coordinate stands for: a bound or a member of a set as it was meant, a short decimal, or else
/// the double itself.
fn meant(variable: &Variable, x: f64) -> Constant {
    match variable.ends.iter().find(|end| end.value == x) {
        Some(&end) => end,
        None if !variable.levels.is_empty() => Constant { range: variable.only(x), ..Constant::decimal(x) },
        None if Ratio::decimal(x, ROUND_DIGITS).is_some() => Constant::decimal(x),
        None => Constant::exact(x),
    }
}

/// A point's outputs in intervals, with the objective as one to minimise.
pub fn enclose(solver: &mut ExactSolver, point: &[f64]) -> Result<Vec<Interval>, Doubt> {
    let ExactSolver { formula, model, work, .. } = solver;
    let point: Vec<Constant> = model.variables.iter().zip(point).map(|(variable, &x)| meant(variable, x)).collect();
    *work += model.written.cost() + model.cost;
    let written = model.written.enclose(&point.iter().map(|&x| x.into()).collect::<Vec<_>>());
    if written.iter().any(|output| output.is_err_and(|doubt| doubt == Doubt::RuledOut)) {
        return Err(Doubt::RuledOut);
    }
    // As gathered, a formula has lost the terms that cancel, and their rounding with them.
    let gathered = model.values(&point.iter().map(|x| x.range).collect::<Vec<_>>());
    let both = written.into_iter().zip(&model.outputs).map(|(written, &output)| {
        Some(written?.range.meet(gathered[output])).filter(|range| !range.is_empty()).ok_or(Doubt::Undecided)
    });
    let mut ranges = both.collect::<Result<Vec<_>, _>>()?;
    ranges[0] = formula.shape.signed(ranges[0]);
    Ok(ranges)
}

/// For each term, the size up to which the problem itself calls for it: its whole range if that is finite, and otherwise
/// the least that the constraints allow.
fn called_for(model: &Model, limits: &[Interval]) -> Vec<f64> {
    let mut ranges = Ranges::new(model, limits);
    let is_possible = ranges.contract(model, &mut 0);
    let size = |range: &Interval| if range.is_bounded() { range.size() } else { ORDINARY * range.abs().low };
    ranges.of.iter().map(|range| if is_possible { size(range) } else { 0.0 }).collect()
}

/// Whether a constraint's miss can be put down to rounding. That is capped by the problem's own numbers, so that a point
/// cannot raise it by going far out or by cancelling.
fn is_fair(
    solver: &ExactSolver,
    iterate: &Iterate,
    terms: &[f64],
    limits: &[Interval],
    output: usize,
    miss: f64,
) -> bool {
    let (model, sum) = (&solver.model, solver.model.output(output));
    let constant = sum.constant.range.abs().low;
    let most = if constant > 0.0 { solver.share_excused * constant } else { f64::INFINITY };
    let own = largest(sum.parts.iter().map(|part| part.1.value).chain([sum.constant.value]));
    let is_within = |ceiling: &dyn Fn(usize) -> f64| {
        let size =
            |(term, by): &(u32, Constant)| by.value.abs() * terms[*term as usize].abs().min(ceiling(*term as usize));
        miss <= TERM_SHARE * sum.parts.iter().map(size).sum::<f64>()
    };
    // Large terms count only if the last digits of a variable would make it hold, which they do not where the terms cancel.
    let is_last_digits = || {
        let pull =
            largest(iterate.gradients.get(output).into_iter().flatten().map(|&(k, slope)| slope * iterate.point[k]));
        miss <= PESSIMISM * f64::EPSILON * pull
    };
    // An equality has no inside to step into, so for one they may be larger still.
    let is_equality = limits[output - 1].is_bounded();
    let is_called_for = || {
        let sizes = called_for(model, limits);
        is_within(&|term| sizes[term])
    };
    let could_be_rounding = miss <= most.min(PESSIMISM * iterate.allowances.get(output).unwrap_or(&0.0));
    let are_terms_fair = || is_within(&|_| ORDINARY * model.largest_number) || (is_equality && is_called_for());
    could_be_rounding && (miss <= OWN_SHARE * own || (is_last_digits() && are_terms_fair()))
}

/// The iterate with the enclosure of its objective, and each value moved into its own enclosure.
pub fn certify(solver: &mut ExactSolver, mut iterate: Iterate, limits: &[Interval]) -> Result<Iterate, Doubt> {
    let ranges = enclose(solver, &iterate.point)?;
    let (model, mut terms, mut is_undecided) = (&solver.model, None, false);
    for ((output, &limit), constraint) in (1..).zip(limits).zip(&solver.formula.shape.constraints) {
        let range = ranges[output];
        let limit =
            if constraint.strict && limit.high.is_finite() { Interval::at_most(0.0_f64.next_down()) } else { limit };
        if range.within(limit) {
            continue;
        }
        // Only a real variable is excused a sure miss, since the number that it needs may not be a double.
        let support = model.supports.of(model.outputs[output]);
        if range.meet(limit).is_empty() && support.iter().all(|&k| model.variables[k as usize].is_discrete()) {
            return Err(Doubt::RuledOut);
        }
        let terms = terms.get_or_insert_with(|| model.values(&iterate.point));
        let miss = (range.high - limit.high).max(if limit.low.is_finite() { limit.low - range.low } else { 0.0 });
        if constraint.strict || !is_fair(solver, &iterate, terms, limits, output, miss) {
            if range.meet(limit).is_empty() {
                return Err(Doubt::RuledOut);
            }
            is_undecided = true;
        }
    }
    for (value, range) in iterate.values.iter_mut().zip(&ranges) {
        *value = if range.contains(*value) { *value } else { range.middle() };
    }
    iterate.enclosure = Some(ranges[0]);
    if is_undecided || !ranges[0].is_bounded() { Err(Doubt::Undecided) } else { Ok(iterate) }
}

/// Certifies a point that no local search has ended on.
pub fn certify_point(solver: &mut ExactSolver, point: &[f64], limits: &[Interval]) -> Result<Iterate, Doubt> {
    let iterate = solver.iterate(point);
    certify(solver, iterate, limits)
}
