//! The ways in which a result may mislead.

use super::Search;
use super::examiner::Examiner;
use super::verdict::Verdict;
use crate::branch::{Conflict, GAP, conflict};
use crate::error::excerpt;
use crate::evolution::Evolution;
use crate::formula::{ABSURD, Constraint, Variable};
use crate::local::exact::ITERATIONS;
use crate::local::window::{implied_box, is_wide};
use crate::maths::interval::Interval;
use crate::maths::{quantile, shown};

const MOST_NAMED: usize = 8;

/// What the first population shows about a problem.
#[derive(Default)]
pub struct Survey {
    undefined_share: f64,
    /// The median size of the objective, and of each constraint.
    pub objective_size: f64,
    pub sizes: Vec<f64>,
    sample: usize,
}

impl Survey {
    pub(super) fn of(evolution: &Evolution) -> Self {
        let (values, width) = (&evolution.batch.values, evolution.shape.width());
        let size = |column: usize| {
            let sizes = values.chunks(width).map(|row| row[column].abs()).filter(|size| size.is_finite());
            quantile(sizes.take(200), 0.5).unwrap_or(0.0)
        };
        let undefined = values.chunks(width).filter(|row| !row.iter().all(|value| value.is_finite())).count();
        let sample = values.len() / width;
        Self {
            undefined_share: undefined as f64 / sample as f64,
            objective_size: size(0),
            sizes: (1..width).map(size).collect(),
            sample,
        }
    }
}

impl Search {
    pub(super) fn warnings(&self, verdict: &Verdict) -> Vec<String> {
        let mut warnings = self.problem.0.shape().notes.clone();
        warnings.extend(self.algorithm.warnings());
        warnings.extend(self.rounding(verdict));
        warnings.extend(self.on_nominal_bound(verdict));
        warnings.extend(self.undefined_ground(verdict));
        if self.evolution.budget <= self.first_size as u64 && self.examiner.is_none() {
            warnings.push(format!(
                "The budget is no more than one population of {}, so this is only a random sample.",
                self.first_size
            ));
        }
        warnings.extend(self.kept_to_window(verdict));
        let scales = self.ill_scaled();
        warnings.extend(self.slack(verdict).filter(|_| scales.is_empty()));
        warnings.extend(scales);
        if self.wants_proof && self.examiner.is_none() {
            warnings.push(match self.problem.0.formula() {
                Some(_) => "There is no proof, because the formula is too large to take apart.".into(),
                None => "There is no proof: that needs a typed formula, and this problem is a black box.".into(),
            });
        }
        warnings
    }

    /// Where the answer may be an artefact of rounding.
    fn rounding(&self, verdict: &Verdict) -> Option<String> {
        let Ok(range) = verdict.enclosure? else {
            return Some(format!(
                "This point may be feasible only by rounding: worked out again in intervals, it cannot be shown to be defined and to meet the constraints within any fair tolerance. {} takes each value at its word; apde-ns-plus does not.",
                self.entry.id
            ));
        };
        let (shape, size) = (self.problem.0.shape(), verdict.best.score.objective.abs());
        let Interval { low, high } = shape.signed(range);
        (range.width() > GAP * size.max(self.survey.objective_size.min(1.0))).then(|| {
            let [low, high] = [low, high].map(|end| shown(end, 8));
            format!("Rounding leaves the objective at this point in doubt beyond the usual tolerance: it lies between {low} and {high}.")
        })
    }

    /// Some programs write 1e20 or 1e30 where they mean no bound.
    fn on_nominal_bound(&self, verdict: &Verdict) -> Option<String> {
        let is_nominal = |bound: f64| bound.abs() >= ABSURD && format!("{:e}", bound.abs()).starts_with("1e");
        let mut places = self.problem.0.shape().variables.iter().zip(&verdict.best.point);
        let (variable, x) =
            places.find(|(variable, x)| [variable.lower, variable.upper].contains(x) && is_nominal(**x))?;
        Some(format!(
            "{} rests on its bound of {x:e}. If that stands for no bound, the problem may be unbounded.",
            excerpt(&variable.name)
        ))
    }

    fn undefined_ground(&self, verdict: &Verdict) -> Option<String> {
        let Evolution { shape, spent, branch_and_bound, .. } = &self.evolution;
        // Samples across scales overflow as a matter of course, and ground that is ruled out hides nothing.
        let is_covered = branch_and_bound.as_ref().is_some_and(|branch_and_bound| branch_and_bound.is_finished());
        if verdict.best.score.feasible()
            && (is_covered
                || self.problem.0.shape().variables.iter().zip(&shape.variables).any(|(own, _)| is_wide(own.bounds())))
        {
            return None;
        }
        let (overall, first) = (self.undefined as f64 / (*spent).max(1) as f64, self.survey.undefined_share);
        let (share, of) = if overall >= first { (overall, "points tried") } else { (first, "first, random points") };
        let percent = libm::round(100.0 * share) as u32;
        (share >= 0.2).then(|| {
            format!(
                "{percent}% of the {of} were undefined. Check the bounds against each root, logarithm and division."
            )
        })
    }

    fn kept_to_window(&self, verdict: &Verdict) -> Option<String> {
        let shape = self.problem.0.shape();
        let implied =
            verdict.solver.clone().and_then(|mut solver| implied_box(&mut solver, &verdict.limits(self, self.band)));
        let possible = implied.unwrap_or_else(|| shape.own_bounds());
        let is_cut = |(variable, possible): &(&Variable, Interval)| {
            possible.low < variable.lower - 1e-9 * variable.range()
                || possible.high > variable.upper + 1e-9 * variable.range()
        };
        let (variable, _) =
            self.evolution.shape.variables.iter().zip(possible).find(is_cut).filter(|_| !self.entry.is_exact())?;
        Some(format!(
            "{} needs bounds, so it kept to a window that was chosen for it, with {} in [{}, {}]. A better point may lie outside.",
            self.entry.id,
            excerpt(&variable.name),
            shown(variable.lower, 6),
            shown(variable.upper, 6)
        ))
    }

    /// Equalities that a tolerance is the wrong size for.
    fn ill_scaled(&self) -> Vec<String> {
        let (shape, tolerance) = (self.problem.0.shape(), self.band);
        let warn = |(constraint, &size): (&Constraint, &f64)| {
            let text = excerpt(&constraint.text);
            if size > 0.0 && size <= tolerance {
                Some(format!(
                    "{text} is so small in scale that the tolerance of {tolerance:e} accepts most of the box. Multiply it up, or lower the tolerance."
                ))
            } else {
                let is_lost = size * f64::EPSILON > tolerance && shape.instance.is_none() && !self.entry.is_exact();
                is_lost.then(|| format!("{text} is so large in scale that rounding may keep it from the tolerance of {tolerance:e}. Divide it down, or raise the tolerance."))
            }
        };
        let equalities = shape.constraints.iter().zip(&self.survey.sizes).filter(|(constraint, _)| constraint.equality);
        equalities.filter(|_| self.survey.sample >= 5).filter_map(warn).collect()
    }

    fn band_used(&self, verdict: &Verdict) -> f64 {
        let has_found = |examiner: &&Examiner| examiner.lenient.as_ref().is_some_and(|each| each.incumbent().is_some());
        self.examiner.as_ref().filter(|_| verdict.is_lenient).filter(has_found).map_or(verdict.band, Examiner::band)
    }

    pub(super) fn widened(&self, verdict: &Verdict) -> Option<f64> {
        self.slack(verdict).map(|_| self.band_used(verdict))
    }

    /// Where a tolerance that the user never asked for has made the answer.
    fn slack(&self, verdict: &Verdict) -> Option<String> {
        let (shape, best, band) = (self.problem.0.shape(), &verdict.best, verdict.band);
        (best.score.feasible() && !self.has_stated_tolerance && band > 0.0 && shape.instance.is_none()).then_some(())?;
        let misses = shape
            .constraints
            .iter()
            .zip(&best.values[1..])
            .enumerate()
            .filter(|(_, (constraint, _))| constraint.equality);
        let (k, (constraint, miss)) =
            misses.reduce(|most, next| if next.1.1.abs() > most.1.1.abs() { next } else { most })?;
        let (text, off) = (excerpt(&constraint.text), shown(miss.abs(), 2));
        if verdict.is_lenient {
            let used = self.band_used(verdict);
            let widest = if used < band { format!(", where {band:e} is the most allowed") } else { String::new() };
            return Some(format!(
                "No point was found that meets every equality exactly, so the tolerance of {used:e} was used{widest}: {text} is off by {off}."
            ));
        }
        let opening = format!(
            "{} takes an equality as met within the tolerance of {band:e}, and {text} is off by {off}.",
            self.entry.id
        );
        let Some(mut solver) = verdict.solver.clone() else {
            return (miss.abs() > 1e-3 * self.survey.sizes[k])
                .then(|| format!("{opening} At its scale, that changes the answer."));
        };
        let task = verdict.task(self, 0.0);
        let end = solver.solve(&task, &best.point, ITERATIONS).iterate;
        if !end.meets(&task.limits) {
            return Some(format!("{opening} No point nearby meets it exactly."));
        }
        let is_visible = end.objective() - best.score.objective
            > 1e-5 * end.objective().abs().max(1e-6 * self.survey.objective_size);
        is_visible.then(|| {
            format!("{opening} Met exactly, the objective near here is {}.", shown(shape.signed(end.objective()), 6))
        })
    }

    /// Why no point is feasible, where that is proved.
    pub(super) fn conflict(&self, verdict: &Verdict) -> Option<String> {
        let solver = verdict.solver.as_ref().filter(|_| self.done() && !verdict.best.score.feasible())?;
        let (constraints, Conflict { members, domains }) =
            (&self.problem.0.shape().constraints, conflict(solver, self.band)?);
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
