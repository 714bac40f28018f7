//! The result of a run, in the user's terms.

use super::Search;
use super::optima::{Ties, as_map, as_maps};
use super::verdict::Verdict;
use crate::branch::{BranchAndBound, Picture, Proof, ProofStatus};
use crate::error::Reading;
use crate::formula::{Constraint, Variable};
use crate::maths::interval::Interval;
use crate::problem::shortfall;
use serde::Serialize;

/// The best point that a run found. It serialises as `apde solve --json` prints it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The version of this layout.
    pub format: u32,
    /// Whether the point meets every constraint.
    pub status: Status,
    /// The objective, unless the status is undefined.
    pub objective: Option<f64>,
    /// Each variable's name and value, in the order declared.
    #[serde(serialize_with = "as_map")]
    pub variables: Vec<(String, f64)>,
    /// The mean amount by which the constraints fail, unless the status is undefined.
    pub violation: Option<f64>,
    /// Each constraint at the point.
    pub constraints: Vec<ConstraintValue>,
    /// Evaluations spent.
    pub evaluations: u64,
    /// Why the run stopped.
    pub stop: Stop,
    /// The algorithm's id.
    pub algorithm: &'static str,
    /// The seed.
    pub seed: u64,
    /// `built-in` or `official`, for a CEC 2017 problem.
    pub instance: Option<&'static str>,
    /// Ways in which the result may mislead.
    pub warnings: Vec<String>,
    /// The names of the variables that rest on one of their own finite bounds.
    #[serde(rename = "atBound")]
    pub at_bound: Vec<String>,
    /// What was proved, if a proof was asked for and the problem is typed.
    pub proof: Option<Proof>,
    /// The choices that were made in reading the text.
    pub readings: Vec<Reading>,
    /// What the result amounts to.
    pub ending: Ending,
    /// The band that the equalities were widened to, where the answer depends on one that was not asked for.
    pub widened: Option<f64>,
    /// Under `prove`, the distinct points found that tie for best, at most 20. The first is `variables`. It is empty
    /// where the ending has no optimum.
    #[serde(serialize_with = "as_maps")]
    pub optima: Option<Vec<Vec<(String, f64)>>>,
    /// Under `prove`, what is known of the optima beyond those.
    pub ties: Option<Ties>,
    /// The value at the point of each `let` that depends on the variables or has indices, by a name such as `s[3]`.
    /// One that is undefined there is left out.
    #[serde(serialize_with = "as_map")]
    pub formulas: Vec<(String, f64)>,
    /// The name of the recipe that changed the algorithm, and after an `@` a hash of its rules.
    pub recipe: Option<String>,
}

/// What a result amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// The point is proved to be optimal.
    Optimal,
    /// The point is feasible, and a better one may exist.
    BestFound,
    /// It is proved that no point is feasible.
    Infeasible,
    /// No feasible point was found, and one may exist.
    NoneFound,
    /// The objective improves without end, and the point is one on the way.
    Unbounded,
    /// The best value is a limit that no point reaches, and the point is one on the way.
    Limit,
}

/// What kind of point a run found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It meets every constraint.
    Feasible,
    /// It is the nearest to feasible that was found. A feasible point may still exist.
    Infeasible,
    /// The objective or a constraint was NaN or infinite at every point tried.
    Undefined,
}

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stop {
    /// The budget is spent.
    Budget,
    /// The result was taken before the end.
    Unfinished,
    /// A proof was asked for, and is complete.
    Proof,
}

/// One constraint at the best point.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ConstraintValue {
    /// The constraint as the user wrote it.
    pub text: String,
    /// `g` or `h`: an inequality holds at 0 or below, an equality near 0. None where it is undefined.
    pub value: Option<f64>,
    /// Whether it holds.
    pub satisfied: bool,
    /// Whether it holds with no room to spare.
    pub active: bool,
    /// How fast the best objective changes as the right side rises, where that is known.
    pub multiplier: Option<f64>,
}

impl Search {
    pub fn solution(&self) -> Solution {
        let (shape, verdict) = (self.problem.0.shape(), self.verdict());
        let (best, runaway) = (&verdict.best, verdict.runaway.as_ref());
        let mut constraints = self.constraints(&verdict);
        if runaway.is_none() {
            constraints.iter_mut().zip(verdict.multipliers(self)).zip(&shape.constraints).for_each(
                |((found, rate), written)| found.multiplier = rate.filter(|_| !(written.strict && found.active)),
            );
        }
        let mut proof = self.proof_of(&verdict);
        if let Some(proof) = proof.as_mut().filter(|_| runaway.is_some()) {
            proof.status = ProofStatus::Open;
        }
        let conflict = self.conflict(&verdict);
        let ending = match (&runaway, proof.map(|proof| proof.status)) {
            (Some(runaway), _) => runaway.ending,
            (_, Some(ProofStatus::Optimal)) => Ending::Optimal,
            _ if best.score.feasible() => Ending::BestFound,
            (_, Some(ProofStatus::Infeasible)) => Ending::Infeasible,
            _ if conflict.is_some() => Ending::Infeasible,
            _ => Ending::NoneFound,
        };
        let has_optimum = matches!(ending, Ending::Optimal | Ending::BestFound);
        let (optima, ties) =
            proof.map(|_| if has_optimum { self.optima(&verdict) } else { Default::default() }).unzip();
        let warnings =
            runaway.map(|runaway| runaway.warning.clone()).into_iter().chain(self.warnings(&verdict)).chain(conflict);
        let rests = |&((variable, &x), own): &((&Variable, &f64), Interval)| {
            let is_on = |bound: f64| (x - bound).abs() <= 1e-12 * bound.abs().max(own.width().min(1.0));
            variable.range() > 0.0
                && best.score.defined()
                && [own.low, own.high].into_iter().filter(|bound| bound.is_finite()).any(is_on)
        };
        let at_bound = shape.variables.iter().zip(&best.point).zip(shape.own_bounds()).filter(rests);
        Solution {
            format: 1,
            status: match best.score {
                score if score.feasible() => Status::Feasible,
                score if score.defined() => Status::Infeasible,
                _ => Status::Undefined,
            },
            objective: best.score.defined().then_some(best.values[0] + 0.0),
            variables: self.named(best.point.iter().copied().enumerate()),
            violation: best.score.defined().then_some(best.score.violation),
            constraints,
            evaluations: self.evolution.spent,
            stop: match self.done() {
                true if self.is_proved() => Stop::Proof,
                true => Stop::Budget,
                false => Stop::Unfinished,
            },
            algorithm: self.entry.id,
            seed: self.seed,
            instance: shape.instance,
            warnings: warnings.collect(),
            at_bound: at_bound.map(|((variable, _), _)| variable.name.clone()).collect(),
            proof,
            readings: shape.readings.clone(),
            ending,
            optima,
            ties,
            recipe: self.recipe.clone(),
            widened: self.widened(&verdict),
            formulas: self.problem.0.formula().map_or_else(Vec::new, |formula| formula.named.at(&best.point)),
        }
    }

    /// The answer's objective and violation alone.
    pub fn outcome(&self) -> (Option<f64>, Option<f64>) {
        let best = self.verdict().best;
        best.score.defined().then_some((best.values[0], best.score.violation)).unzip()
    }

    /// The branch and bound whose rules the answer meets, if a proof was asked for.
    pub(super) fn witness(&self, verdict: &Verdict) -> Option<&BranchAndBound> {
        let exact = self.evolution.branch_and_bound.as_ref().filter(|_| self.wants_proof)?;
        Some(self.examiner.as_ref()?.witness(exact, verdict.is_lenient))
    }

    fn proof_of(&self, verdict: &Verdict) -> Option<Proof> {
        Some(self.witness(verdict)?.proof(verdict.enclosure.map(|range| range.unwrap_or(Interval::ENTIRE))))
    }

    /// The boxes of a proof in one or two dimensions.
    pub fn proof_picture(&self) -> Option<Picture> {
        let branch_and_bound = self.evolution.branch_and_bound.as_ref()?;
        let examiner = self.examiner.as_ref()?;
        examiner
            .witness(branch_and_bound, examiner.lenient.as_ref().is_some_and(|lenient| lenient.incumbent().is_some()))
            .picture()
    }

    fn constraints(&self, verdict: &Verdict) -> Vec<ConstraintValue> {
        let (shape, best, limits) = (self.problem.0.shape(), &verdict.best, verdict.limits(self, verdict.band));
        let allowances = verdict
            .iterate
            .as_ref()
            .filter(|_| self.evolution.band.is_some())
            .map_or(&[][..], |iterate| &iterate.allowances);
        let describe = |(k, constraint): (usize, &Constraint)| {
            let (raw, rounding) = (best.values[k + 1], allowances.get(k + 1).map_or(0.0, |room| *room));
            let value = Some(if raw.abs() <= rounding && best.score.feasible() { 0.0 } else { raw })
                .filter(|value| value.is_finite());
            let satisfied = best.score.feasible()
                || value.is_some_and(|value| shortfall(value, constraint.equality, verdict.band) <= rounding);
            // A converged point is on a constraint or off it. Others come only near.
            let share = if self.settled.as_ref().is_some_and(|iterate| iterate.point == best.point)
                && self.evolution.band.is_some()
            {
                1e-9
            } else {
                1e-4
            };
            let room = share * self.survey.sizes.get(k).map_or(0.0, |size| size.min(1.0)) + 64.0 * rounding;
            let active = satisfied && (constraint.equality || raw >= limits[k].high * (1.0 + 1e-5) - room);
            ConstraintValue { text: constraint.text.clone(), value, satisfied, active, multiplier: None }
        };
        shape.constraints.iter().enumerate().map(describe).collect()
    }
}
