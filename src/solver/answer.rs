//! Which point is the answer, and what the formula has to say about it.

use super::best::Best;
use super::region;
use super::runaway::{self, Runaway};
use super::{Ending, Search};
use crate::branch::certify::{Doubt, certify_point};
use crate::branch::{BranchAndBound, GAP, wells};
use crate::formula::slopes::Slopes;
use crate::local::exact::ExactSolver;
use crate::local::{Iterate, Task, multipliers, natural_unit};
use crate::maths::interval::Interval;
use crate::maths::matrix::{largest, norm};

pub struct Verdict {
    pub best: Best,
    /// The answer with its slopes, where they are known.
    pub iterate: Option<Iterate>,
    /// What the gate says of a feasible answer to a typed problem: a range that holds its objective, as one to minimise,
    /// both as reported and in truth.
    pub enclosure: Option<Result<Interval, Doubt>>,
    /// How far from 0 its equalities may be.
    pub band: f64,
    /// Whether that is a tolerance fallen back on.
    pub is_lenient: bool,
    pub solver: Option<ExactSolver>,
    /// Why the answer is, or may be, only a point on the way.
    pub runaway: Option<Runaway>,
}

/// Far out, an unbounded objective still gains this share of itself as a variable grows e-fold. A logarithm gains 3%.
const STEADY_GAIN: f64 = 1e-2;

impl Search {
    pub(super) fn verdict(&self) -> Verdict {
        let mut verdict = self.best_found();
        verdict.runaway = verdict.diagnose(self);
        let ending = verdict.runaway.as_ref().map(|runaway| runaway.ending);
        if !self.done() {
            // A well may yet be found that attains the limit.
            verdict.runaway.take_if(|_| ending == Some(Ending::Limit));
        } else if ending != Some(Ending::Unbounded)
            && let Some(well) = verdict.well_as_deep(self)
        {
            // The other algorithms answer with what they found themselves.
            return if self.evolution.band.is_some() { well } else { Verdict { runaway: None, ..verdict } };
        }
        verdict
    }

    fn best_found(&self) -> Verdict {
        let (shape, evolution) = (self.problem.0.shape(), &self.evolution);
        let mut solver = self.problem.0.formula().and_then(ExactSolver::new);
        let mut enclose = |best: &Best, band: f64| {
            let solver = solver.as_mut().filter(|_| best.score.feasible())?;
            let limits = solver.model.limits(shape, band);
            let certified = || certify_point(solver, &best.point, &limits).map(|iterate| iterate.objective_range());
            Some(
                best.enclosure
                    .map_or_else(certified, Ok)
                    .map(|range| range.hull(Interval::point(best.score.objective))),
            )
        };
        let enclosure = enclose(&self.best, self.band);
        let worst = enclosure.map_or(self.best.worst(), |range| range.map_or(f64::INFINITY, |range| range.high));
        // A converged point is not given up for one that only rounding makes better.
        let settled = self.settled.as_ref().filter(|iterate| !iterate.is_beaten_by(worst));
        let lenient = self.examiner.as_ref().and_then(|examiner| examiner.lenient.as_ref()?.incumbent());
        let (best, iterate, is_lenient) = match (settled, lenient, &self.fallback) {
            (Some(iterate), ..) => (Best::settled(iterate, shape), Some(iterate), false),
            _ if self.best.score.feasible() => (self.best.clone(), None, false),
            (_, Some(iterate), _) => (Best::settled(iterate, shape), Some(iterate), true),
            (_, _, Some(fallback)) if fallback.score.feasible() => (fallback.clone(), None, true),
            _ => (self.best.clone(), None, false),
        };
        let band = if is_lenient { evolution.tolerance } else { self.band };
        let enclosure = if best.point == self.best.point && !is_lenient { enclosure } else { enclose(&best, band) };
        let iterate = match &mut solver {
            Some(solver) if best.score.defined() => {
                // Whether a constraint held was settled with the allowances of that time.
                let fresh = solver.iterate(&best.point);
                let allowances = iterate.map_or_else(|| fresh.allowances.clone(), |iterate| iterate.allowances.clone());
                let mut values = best.values.clone();
                values[0] = best.score.objective;
                Some(Iterate { allowances, values, enclosure: enclosure.and_then(Result::ok), ..fresh })
            }
            _ => iterate.cloned(),
        };
        Verdict { best, iterate, enclosure, band, is_lenient, solver, runaway: None }
    }
}

impl Verdict {
    pub fn limits(&self, search: &Search, band: f64) -> Vec<Interval> {
        let shape = search.problem.0.shape();
        self.solver.as_ref().map_or_else(|| shape.limits(band), |solver| solver.model.limits(shape, band))
    }

    /// The declared problem, with the discrete variables as they are in the answer.
    pub fn task(&self, search: &Search, band: f64) -> Task {
        let bounds = search.problem.0.shape().bounds_at(&self.best.point);
        Task { bounds, limits: self.limits(search, band), rounding: true }
    }

    /// Whether the answer is only on the way to infinity, a pole or a limit.
    fn diagnose(&self, search: &Search) -> Option<Runaway> {
        if !self.best.score.feasible() {
            return None;
        }
        let (Some(mut solver), Some(iterate)) = (self.solver.clone(), &self.iterate) else {
            return self.diagnose_black_box(search);
        };
        let tree = search.evolution.branch_and_bound.as_ref().filter(|_| !self.is_lenient);
        let floor = tree.map_or(f64::NEG_INFINITY, BranchAndBound::bound);
        runaway::diagnose(&mut solver, iterate, &self.task(search, self.band), floor)
    }

    /// All that a black box shows is where the search ended, and perhaps the slopes there. That cannot tell a pole from a
    /// narrow peak.
    fn diagnose_black_box(&self, search: &Search) -> Option<Runaway> {
        let (variables, point) = (&search.problem.0.shape().variables, &self.best.point);
        let is_far = |&k: &usize| {
            point[k].abs() >= 0.1 * region::FURTHEST && variables[k].bounds().contains(point[k] * f64::INFINITY)
        };
        let k = (0..point.len()).find(is_far)?;
        let slopes = self.iterate.as_ref().or(search.settled.as_ref()).and_then(|iterate| iterate.gradients.first());
        let slope = slopes.into_iter().flatten().find(|entry| entry.0 == k).map_or(0.0, |entry| entry.1);
        let (gain, objective) = (-slope * point[k], self.best.score.objective);
        Some(if objective < 0.0 && gain > STEADY_GAIN * -objective {
            Runaway::outwards(&variables[k], point[k], false)
        } else {
            Runaway::suspected_outwards(&variables[k], point[k])
        })
    }

    /// Where the answer lies far out on a slope: an answer nearer in that is as good, and is at the bottom of a well.
    fn well_as_deep(&self, search: &Search) -> Option<Self> {
        let (mut solver, answer) = (self.solver.clone()?, self.iterate.as_ref()?);
        let shape = search.problem.0.shape();
        if !self.best.score.feasible() || self.is_lenient {
            return None;
        }
        let level = answer.objective_range().high;
        let ties = Interval::new(level - GAP * level.abs().max(1.0), level);
        let may_improve = search.examiner.is_some() && search.evolution.band.is_some();
        let is_on_slope = self.runaway.is_some()
            || (may_improve && wells::is_on_gentle_slope(&mut solver, answer, &self.limits(search, self.band), ties));
        if !is_on_slope {
            return None;
        }
        let at = |well: &Iterate| Self {
            best: Best::settled(well, shape),
            iterate: Some(well.clone()),
            enclosure: Some(Ok(well.objective_range().hull(Interval::point(well.objective())))),
            solver: self.solver.clone(),
            runaway: None,
            ..*self
        };
        wells::find_well(&solver, self.band, level, |well| at(well).diagnose(search).is_none()).map(|well| at(&well))
    }

    /// For each constraint, how fast the best objective changes as its right side rises.
    pub fn multipliers(&self, search: &Search) -> Vec<Option<f64>> {
        let shape = search.problem.0.shape();
        let unknown = || vec![None; shape.constraints.len()];
        let Some(iterate) = self.iterate.as_ref().filter(|_| self.best.score.feasible() && !self.is_lenient) else {
            return unknown();
        };
        let mut task = self.task(search, self.band);
        // A variable that the objective is infinitely steep in stays where it is.
        for &(k, _) in iterate.gradients[0].iter().filter(|(_, slope)| !slope.is_finite()) {
            task.bounds[k] = Interval::point(iterate.point[k]);
        }
        let unit = |k: usize| natural_unit(iterate.point[k], task.bounds[k]);
        let (mut doubt, mut has_kink) = (1e-7 * iterate.objective().abs(), false);
        if let Some(ExactSolver { model, .. }) = &self.solver {
            let around = |k: usize| {
                Interval::point(iterate.point[k])
                    + Interval::UNIT * Interval::point(1e-10 * unit(k).min(1e3 * iterate.point[k].abs() + 1e-3))
            };
            let slopes = Slopes::new(model, model.values(&(0..shape.dimension()).map(around).collect::<Vec<_>>()));
            let widths = |output: usize| -> Vec<f64> {
                slopes
                    .gradient(model.outputs[output])
                    .filter(|(k, _)| unit(*k) > 0.0)
                    .map(|(k, slope)| slope.width() * unit(k))
                    .collect()
            };
            let is_kinked = |output: usize| {
                let size = largest(iterate.gradients[output].iter().map(|&(k, slope)| slope * unit(k)));
                (output == 0 || iterate.values[output] >= task.limits[output - 1].high - 1e-8 * size)
                    && largest(widths(output)) > 1e-3 * size
            };
            has_kink = !model.is_smooth() && (0..model.outputs.len()).any(is_kinked);
            doubt = Some(norm(&widths(0))).filter(|doubt| doubt.is_finite()).unwrap_or(0.0);
        }
        let shifts: Vec<f64> =
            shape.constraints.iter().map(|constraint| if constraint.reversed { -1.0 } else { 1.0 }).collect();
        let rates = multipliers::rates(&task, iterate, &shifts, doubt).into_iter().zip(&iterate.values[1..]);
        // At a kink only a constraint with room to spare has a rate that can be trusted.
        let trusted = rates.map(|(rate, &value)| rate.filter(|&rate| !has_kink || (rate == 0.0 && value < -1e-6)));
        trusted.map(|rate| rate.map(|rate| shape.signed(rate) + 0.0)).collect()
    }
}
