//! Which of the points that a run has kept is its answer.

use super::Solver;
use super::best::Best;
use super::formula_search::FormulaSearch;
use super::runaway::Runaway;
use crate::branch::certify::{Doubt, certify_point};
use crate::local::exact::ExactSolver;
use crate::local::{Iterate, Task};
use crate::maths::interval::Interval;
use crate::problem::{Score, Shape};

pub struct Answer<'a> {
    pub shape: &'a Shape,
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
    pub exact: Option<ExactSolver>,
    /// Why the answer is, or may be, only a point on the way.
    pub runaway: Option<Runaway>,
}

impl Answer<'_> {
    pub fn limits(&self, band: f64) -> Vec<Interval> {
        self.exact.as_ref().map_or_else(|| self.shape.limits(band), |exact| exact.model.limits(self.shape, band))
    }

    /// The declared problem, with the discrete variables as they are in the answer.
    pub fn task(&self, band: f64) -> Task {
        Task { bounds: self.shape.bounds_at(&self.best.point), limits: self.limits(band), rounding: true }
    }
}

impl Solver {
    /// The best point so far, preferring one that is exact, and of those one that a local search has converged on.
    pub(super) fn best_found(&self) -> Answer<'_> {
        let shape = self.problem.shape();
        let mut exact = self.problem.formula().and_then(ExactSolver::new);
        let enclosure = enclose(exact.as_mut(), shape, &self.best, self.band);
        let worst = match enclosure {
            None => self.best.worst(),
            Some(Ok(range)) => range.high,
            Some(Err(_)) => f64::INFINITY,
        };
        // A converged point is not given up for one that only rounding makes better.
        let settled = self.settled.as_ref().filter(|iterate| !iterate.is_beaten_by(worst));
        let lenient = self.formula_search.as_ref().and_then(FormulaSearch::lenient_incumbent);
        let (best, converged, is_lenient) = match (settled, lenient, &self.fallback) {
            (Some(iterate), ..) => (Best::settled(iterate, shape), Some(iterate), false),
            _ if self.best.score.feasible() => (self.best.clone(), None, false),
            (_, Some(iterate), _) => (Best::settled(iterate, shape), Some(iterate), true),
            (_, _, Some(fallback)) if fallback.score.feasible() => (fallback.clone(), None, true),
            _ => (self.best.clone(), None, false),
        };
        let (best, converged, is_lenient) =
            self.favoured().map_or((best, converged, is_lenient), |own| (own, None, false));
        let band = if is_lenient { self.tolerance() } else { self.band };
        let is_enclosed = best.point == self.best.point && !is_lenient;
        let enclosure = if is_enclosed { enclosure } else { enclose(exact.as_mut(), shape, &best, band) };
        let iterate = match &mut exact {
            Some(exact) if best.score.defined() => {
                let fresh = exact.iterate(&best.point);
                // Whether a constraint held was settled with the allowances of that time.
                let allowances = converged.unwrap_or(&fresh).allowances.clone();
                let mut values = best.values.clone();
                values[0] = best.score.objective;
                Some(Iterate { allowances, values, enclosure: enclosure.and_then(Result::ok), ..fresh })
            }
            _ => converged.cloned(),
        };
        Answer { shape, best, iterate, enclosure, band, is_lenient, exact, runaway: None }
    }

    /// The algorithm's own choice. Without random noise it only settles a tie for the best value.
    fn favoured(&self) -> Option<Best> {
        let (favourite, shape) = (self.favourite.as_ref()?, self.problem.shape());
        let score = Score::of(&favourite.values, shape, self.band);
        let mut best = Best::new(shape, None, self.band);
        best.offer(&favourite.point, &favourite.values, score, shape);
        let may_stand = favourite.outranks_values || !self.best.score.beats(&score);
        (score.feasible() && may_stand).then_some(best)
    }
}

/// None for a black box, or a point that is not feasible.
fn enclose(exact: Option<&mut ExactSolver>, shape: &Shape, best: &Best, band: f64) -> Option<Result<Interval, Doubt>> {
    let exact = exact.filter(|_| best.score.feasible())?;
    let limits = exact.model.limits(shape, band);
    let range = match best.enclosure {
        Some(range) => Ok(range),
        None => certify_point(exact, &best.point, &limits).map(|iterate| iterate.objective_range()),
    };
    Some(range.map(|range| range.hull(Interval::point(best.score.objective))))
}
