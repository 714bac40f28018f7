//! The ways in which a result may mislead.

use super::Solver;
use super::answer::Answer;
use super::formula_search::FormulaSearch;
use crate::branch::{Conflict, GAP, conflict};
use crate::error::excerpt;
use crate::formula::{ABSURD, Variable};
use crate::local::exact::ITERATIONS;
use crate::local::window::implied_box;
use crate::maths::interval::Interval;
use crate::maths::scales::is_wide;
use crate::maths::shown;

/// A longer list of constraints is cut short.
const MOST_NAMED: usize = 8;
/// Undefined points are worth a warning from this share on.
const MANY_UNDEFINED: f64 = 0.2;
/// A window has cut a variable's range if it leaves out more than this share.
const CUT: f64 = 1e-9;
/// Fewer points than this say too little of a constraint's size.
const LEAST_SURVEY: usize = 5;
/// A black box's equality is visibly missed if it is off by this share of its usual size.
const VISIBLE_MISS: f64 = 1e-3;
/// A tolerance has visibly changed the objective if by this share, which shows in the six digits that are printed. An
/// objective that is under `NEAR_ZERO` of its usual size is measured against that.
const VISIBLE_GAIN: f64 = 1e-5;
const NEAR_ZERO: f64 = 1e-6;

impl Solver {
    pub(super) fn warnings(&self, answer: &Answer) -> Vec<String> {
        let mut warnings = Vec::new();
        warnings.extend(self.rounding(answer));
        warnings.extend(on_nominal_bound(answer));
        warnings.extend(self.undefined_ground(answer));
        let size = self.terms.first_size;
        if self.terms.budget <= size as u64 && self.formula_search.is_none() {
            warnings
                .push(format!("The budget is no more than one population of {size}, so this is only a random sample."));
        }
        warnings.extend(self.kept_to_window(answer));
        let scales = self.ill_scaled();
        warnings.extend(self.slack(answer).filter(|_| scales.is_empty()));
        warnings.extend(scales);
        if self.terms.prove && self.formula_search.is_none() {
            warnings.push(match self.problem.formula() {
                Some(_) => "There is no proof, because the formula is too large to take apart, or has more steps than intervals can follow.".into(),
                None => "There is no proof: that needs a typed formula, and this problem is a black box.".into(),
            });
        }
        warnings
    }

    /// Where the answer may be an artefact of rounding.
    fn rounding(&self, answer: &Answer) -> Option<String> {
        let Ok(range) = answer.enclosure? else {
            return Some(format!(
                "This point may be feasible only by rounding: worked out again in intervals, it cannot be shown to be \
                 defined and to meet the constraints within any fair tolerance. {} takes each value at its word; \
                 apde-ns-plus does not.",
                self.terms.algorithm
            ));
        };
        let scale = answer.best.score.objective.abs().max(self.survey.objective_size.min(1.0));
        let Interval { low, high } = answer.shape.signed(range);
        let [low, high] = [low, high].map(|end| shown(end, 8));
        (range.width() > GAP * scale).then(|| {
            format!(
                "Rounding leaves the objective at this point in doubt beyond the usual tolerance: it lies between {low} \
                 and {high}."
            )
        })
    }

    fn undefined_ground(&self, answer: &Answer) -> Option<String> {
        // Samples across scales overflow as a matter of course, and ground that is ruled out hides nothing.
        let spans_scales = answer.shape.variables.iter().any(|variable| is_wide(variable.bounds()));
        let is_covered = self.formula_search.as_ref().is_some_and(|search| search.exact.is_finished());
        if answer.best.score.feasible() && (is_covered || spans_scales) {
            return None;
        }
        let (overall, first) = (self.undefined as f64 / self.offered.max(1) as f64, self.survey.undefined_share);
        let (share, of) = if overall >= first { (overall, "points tried") } else { (first, "first, random points") };
        let percent = libm::round(100.0 * share) as u32;
        (share >= MANY_UNDEFINED).then(|| {
            format!(
                "{percent}% of the {of} were undefined. Check the bounds against each root, logarithm and division."
            )
        })
    }

    fn kept_to_window(&self, answer: &Answer) -> Option<String> {
        if self.terms.is_exact {
            return None;
        }
        let implied = answer.exact.clone().and_then(|mut exact| implied_box(&mut exact, &answer.limits(self.band)));
        let possible = implied.unwrap_or_else(|| answer.shape.own_bounds());
        let is_cut = |(variable, possible): &(&Variable, Interval)| {
            let margin = CUT * variable.range();
            possible.low < variable.lower - margin || possible.high > variable.upper + margin
        };
        let (variable, _) = self.region.variables.iter().zip(possible).find(is_cut)?;
        Some(format!(
            "{} needs bounds, so it kept to a window that was chosen for it, with {} in [{}, {}]. A better point may lie \
             outside.",
            self.terms.algorithm,
            excerpt(&variable.name),
            shown(variable.lower, 6),
            shown(variable.upper, 6)
        ))
    }

    /// Equalities that a tolerance is the wrong size for.
    fn ill_scaled(&self) -> Vec<String> {
        let (shape, tolerance, mut warnings) = (self.problem.shape(), self.band, Vec::new());
        if self.survey.count < LEAST_SURVEY {
            return warnings;
        }
        let ignores_rounding = shape.instance.is_none() && !self.terms.is_exact;
        let equalities = shape.constraints.iter().zip(&self.survey.sizes).filter(|(constraint, _)| constraint.equality);
        for (constraint, &size) in equalities {
            let text = excerpt(&constraint.text);
            if size > 0.0 && size <= tolerance {
                warnings.push(format!(
                    "{text} is so small in scale that the tolerance of {tolerance:e} accepts most of the box. Multiply it \
                     up, or lower the tolerance."
                ));
            } else if ignores_rounding && size * f64::EPSILON > tolerance {
                warnings.push(format!(
                    "{text} is so large in scale that rounding may keep it from the tolerance of {tolerance:e}. Divide it \
                     down, or raise the tolerance."
                ));
            }
        }
        warnings
    }

    fn band_used(&self, answer: &Answer) -> f64 {
        let search = self.formula_search.as_ref().filter(|_| answer.is_lenient);
        search.and_then(FormulaSearch::lenient_band).unwrap_or(answer.band)
    }

    pub(super) fn widened(&self, answer: &Answer) -> Option<f64> {
        self.slack(answer).map(|_| self.band_used(answer))
    }

    /// Where a tolerance that the user never asked for has made the answer.
    fn slack(&self, answer: &Answer) -> Option<String> {
        let (shape, best, band) = (answer.shape, &answer.best, answer.band);
        let is_unasked = self.terms.tolerance.is_none() && band > 0.0 && shape.instance.is_none();
        if !best.score.feasible() || !is_unasked {
            return None;
        }
        let miss = |k: usize| best.values[k + 1].abs();
        let equalities = (0..shape.constraints.len()).filter(|&k| shape.constraints[k].equality);
        let worst = equalities.reduce(|worst, k| if miss(k) > miss(worst) { k } else { worst })?;
        let (text, off) = (excerpt(&shape.constraints[worst].text), shown(miss(worst), 2));
        if answer.is_lenient {
            let used = self.band_used(answer);
            let widest = if used < band { format!(", where {band:e} is the most allowed") } else { String::new() };
            return Some(format!(
                "No point was found that meets every equality exactly, so the tolerance of {used:e} was used{widest}: \
                 {text} is off by {off}."
            ));
        }
        let id = self.terms.algorithm;
        let opening =
            format!("{id} takes an equality as met within the tolerance of {band:e}, and {text} is off by {off}.");
        let Some(mut exact) = answer.exact.clone() else {
            let is_visible = miss(worst) > VISIBLE_MISS * self.survey.sizes[worst];
            return is_visible.then(|| format!("{opening} At its scale, that changes the answer."));
        };
        let task = answer.task(0.0);
        let end = exact.solve(&task, &best.point, ITERATIONS).iterate;
        if !end.meets(&task.limits) {
            return Some(format!("{opening} No point nearby meets it exactly."));
        }
        let scale = end.objective().abs().max(NEAR_ZERO * self.survey.objective_size);
        let is_visible = end.objective() - best.score.objective > VISIBLE_GAIN * scale;
        let objective = shown(shape.signed(end.objective()), 6);
        is_visible.then(|| format!("{opening} Met exactly, the objective near here is {objective}."))
    }

    /// Why no point is feasible, where that is proved.
    pub(super) fn conflict(&self, answer: &Answer) -> Option<String> {
        let exact = answer.exact.as_ref().filter(|_| self.is_finished() && !answer.best.score.feasible())?;
        let (constraints, Conflict { members, domains }) = (&answer.shape.constraints, conflict(exact, self.band)?);
        let named: Vec<String> = members.iter().take(MOST_NAMED).map(|&k| excerpt(&constraints[k].text)).collect();
        let rest = members.len() - named.len();
        let list = named.join("; ") + &if rest > 0 { format!("; and {rest} more") } else { String::new() };
        let domain = |(output, function): &(usize, String)| match *output {
            0 => format!("{function} in the objective"),
            _ => format!("{function} in {}", excerpt(&constraints[output - 1].text)),
        };
        let domains = domains.iter().take(MOST_NAMED).map(domain).collect::<Vec<_>>().join(" and of ");
        Some(match (members.len(), domains.is_empty()) {
            (0, true) => return None,
            (0, false) => {
                format!("The variables' ranges are in conflict with the domain of {domains}, so no point has a value.")
            }
            (_, false) => {
                format!("No point that meets {list} has a value: that is in conflict with the domain of {domains}.")
            }
            (1, _) => {
                format!("This constraint is in conflict with the variables' ranges, so no point can meet it: {list}.")
            }
            _ => format!("These constraints conflict, so no point in the variables' ranges can meet them all: {list}."),
        })
    }
}

/// Some programs write 1e20 or 1e30 where they mean no bound.
fn on_nominal_bound(answer: &Answer) -> Option<String> {
    let is_nominal = |bound: f64| bound.abs() >= ABSURD && format!("{:e}", bound.abs()).starts_with("1e");
    let mut places = answer.shape.variables.iter().zip(&answer.best.point);
    let (variable, x) = places.find(|(variable, x)| [variable.lower, variable.upper].contains(x) && is_nominal(**x))?;
    let name = excerpt(&variable.name);
    Some(format!("{name} rests on its bound of {x:e}. If that stands for no bound, the problem may be unbounded."))
}
