//! Puts the answer in the user's terms.

use super::answer::Answer;
use super::solution::ByName;
use super::{ConstraintValue, Ending, Solution, Solver, Status, Stop, Ties, sensitivity};
use crate::branch::{BranchAndBound, Optima, Proof, ProofStatus};
use crate::formula::Constraint;
use crate::maths::interval::Interval;
use crate::problem::shortfall;

/// A variable rests on a bound if it is within this share of it.
const ON_BOUND: f64 = 1e-12;
/// A constraint is active within these shares of its usual size. A converged point is on it or off it; others come only
/// near.
const ACTIVE_IF_CONVERGED: f64 = 1e-9;
const ACTIVE_OTHERWISE: f64 = 1e-4;
/// It is active within so many times its rounding too.
const ROUNDINGS: f64 = 64.0;
/// A strict inequality's limit is a little below 0, and a point need only come this near to it.
const STRICT_MARGIN: f64 = 1e-5;

impl Solver {
    /// The result so far, with whatever the algorithm has to warn of.
    pub fn solution(&self, algorithm_warnings: Vec<String>) -> Solution {
        let answer = self.answer();
        let Answer { shape, best, runaway, .. } = &answer;
        let (proof, conflict) = (self.proof(&answer), self.conflict(&answer));
        let ending = match (runaway, proof.map(|proof| proof.status)) {
            (Some(runaway), _) => runaway.ending,
            (_, Some(ProofStatus::Optimal)) => Ending::Optimal,
            _ if best.score.feasible() => Ending::BestFound,
            (_, Some(ProofStatus::Infeasible)) => Ending::Infeasible,
            _ if conflict.is_some() => Ending::Infeasible,
            _ => Ending::NoneFound,
        };
        let has_optimum = matches!(ending, Ending::Optimal | Ending::BestFound);
        let (optima, ties) = proof.map(|_| if has_optimum { self.optima(&answer) } else { Default::default() }).unzip();
        let mut warnings: Vec<String> = runaway.iter().map(|runaway| runaway.warning.clone()).collect();
        warnings.extend(shape.notes.iter().cloned());
        warnings.extend(algorithm_warnings);
        warnings.extend(self.warnings(&answer));
        warnings.extend(conflict);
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
            constraints: self.constraints(&answer),
            evaluations: self.evaluations,
            stop: match self.is_finished() {
                true if self.is_proved => Stop::Proof,
                true => Stop::Budget,
                false => Stop::Unfinished,
            },
            algorithm: self.terms.algorithm,
            seed: self.terms.seed,
            instance: shape.instance,
            warnings,
            at_bound: at_bound(&answer),
            proof,
            readings: shape.readings.clone(),
            ending,
            optima,
            ties,
            recipe: self.terms.recipe.clone(),
            widened: self.widened(&answer),
            formulas: self.problem.formula().map_or_else(Vec::new, |formula| formula.named.at(&best.point)),
        }
    }

    /// The answer's objective and violation alone.
    pub fn outcome(&self) -> (Option<f64>, Option<f64>) {
        let best = self.answer().best;
        best.score.defined().then_some((best.values[0], best.score.violation)).unzip()
    }

    fn named(&self, values: impl IntoIterator<Item = (usize, f64)>) -> ByName {
        values.into_iter().map(|(k, value)| (self.problem.shape().variables[k].name.clone(), value + 0.0)).collect()
    }

    /// The branch and bound whose rules the answer meets, if a proof was asked for.
    fn proving_tree(&self, answer: &Answer) -> Option<&BranchAndBound> {
        Some(self.formula_search.as_ref().filter(|_| self.terms.prove)?.tree(answer.is_lenient))
    }

    fn proof(&self, answer: &Answer) -> Option<Proof> {
        let proof = self.proving_tree(answer)?.proof(answer.enclosure.map(|range| range.unwrap_or(Interval::ENTIRE)));
        Some(if answer.runaway.is_some() { Proof { status: ProofStatus::Open, ..proof } } else { proof })
    }

    /// The points that tie with an answer that may be an optimum. They are looked for once the run is over.
    fn optima(&self, answer: &Answer) -> (Vec<ByName>, Ties) {
        let certified = answer.iterate.as_ref().filter(|iterate| iterate.enclosure.is_some() && self.is_finished());
        let tree = self.proving_tree(answer).filter(|tree| tree.incumbent().is_some());
        let Optima { points, is_complete, has_edge, periods } = match tree.zip(certified) {
            Some((tree, iterate)) => tree.optima(iterate),
            None => Optima { points: vec![answer.best.point.clone()], ..Optima::default() },
        };
        let points = points.into_iter().map(|point| self.named(point.into_iter().enumerate())).collect();
        (points, Ties { complete: is_complete, edge: has_edge, periods: self.named(periods) })
    }

    fn constraints(&self, answer: &Answer) -> Vec<ConstraintValue> {
        let (best, limits) = (&answer.best, answer.limits(answer.band));
        let allowances = answer.iterate.as_ref().filter(|_| self.is_exact).map_or(&[][..], |each| &each.allowances);
        let multipliers = if answer.runaway.is_none() { sensitivity::multipliers(answer) } else { vec![] };
        let has_converged = self.is_exact && self.settled.as_ref().is_some_and(|iterate| iterate.point == best.point);
        let nearness = if has_converged { ACTIVE_IF_CONVERGED } else { ACTIVE_OTHERWISE };
        let describe = |(k, constraint): (usize, &Constraint)| {
            let (raw, rounding) = (best.values[k + 1], allowances.get(k + 1).copied().unwrap_or(0.0));
            let is_rounding = raw.abs() <= rounding && best.score.feasible();
            let value = Some(if is_rounding { 0.0 } else { raw }).filter(|value| value.is_finite());
            let satisfied = best.score.feasible()
                || value.is_some_and(|value| shortfall(value, constraint.equality, answer.band) <= rounding);
            let room = nearness * self.survey.sizes.get(k).map_or(0.0, |size| size.min(1.0)) + ROUNDINGS * rounding;
            let active = satisfied && (constraint.equality || raw >= limits[k].high * (1.0 + STRICT_MARGIN) - room);
            let multiplier = multipliers.get(k).copied().flatten().filter(|_| !(constraint.strict && active));
            ConstraintValue { text: constraint.text.clone(), value, satisfied, active, multiplier }
        };
        answer.shape.constraints.iter().enumerate().map(describe).collect()
    }
}

/// The names of the variables that rest on one of their own finite bounds.
fn at_bound(Answer { shape, best, .. }: &Answer) -> Vec<String> {
    let mut names = Vec::new();
    for ((variable, x), own) in shape.variables.iter().zip(&best.point).zip(shape.own_bounds()) {
        let is_on =
            |bound: f64| bound.is_finite() && (x - bound).abs() <= ON_BOUND * bound.abs().max(own.width().min(1.0));
        if best.score.defined() && variable.range() > 0.0 && (is_on(own.low) || is_on(own.high)) {
            names.push(variable.name.clone());
        }
    }
    names
}
