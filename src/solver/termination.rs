//! How a run has ended: at a point that may be an optimum, or on the way to infinity, a pole or a limit.

use super::answer::Answer;
use super::best::Best;
use super::runaway::{self, Runaway};
use super::{Ending, Solver, region};
use crate::branch::{GAP, wells};
use crate::local::Iterate;
use crate::maths::interval::Interval;

/// Far out, an unbounded objective still gains this share of itself as a variable grows e-fold. A logarithm gains 3%.
const STEADY_GAIN: f64 = 1e-2;
/// A black box's variable that is this far out has run to the end of its region.
const FAR: f64 = 0.1 * region::FURTHEST;

impl Solver {
    /// The answer, with the reason if it is only a point on the way.
    pub(super) fn answer(&self) -> Answer<'_> {
        let mut answer = self.best_found();
        answer.runaway = self.diagnose(&answer);
        let ending = answer.runaway.as_ref().map(|runaway| runaway.ending);
        if !self.is_finished() {
            // A well may yet be found that attains the limit.
            answer.runaway.take_if(|_| ending == Some(Ending::Limit));
        } else if ending != Some(Ending::Unbounded)
            && let Some(well) = self.well_as_deep(&answer)
        {
            // The other algorithms answer with what they found themselves.
            return if self.is_exact { well } else { Answer { runaway: None, ..answer } };
        }
        answer
    }

    fn diagnose(&self, answer: &Answer) -> Option<Runaway> {
        if !answer.best.score.feasible() {
            return None;
        }
        let (Some(mut exact), Some(iterate)) = (answer.exact.clone(), &answer.iterate) else {
            return self.diagnose_black_box(answer);
        };
        let search = self.formula_search.as_ref().filter(|_| !answer.is_lenient);
        let floor = search.map_or(f64::NEG_INFINITY, |search| search.exact.bound());
        runaway::diagnose(&mut exact, iterate, &answer.task(answer.band), floor)
    }

    /// All that a black box shows is where the search ended, and perhaps the slopes there. That cannot tell a pole from a
    /// narrow peak.
    fn diagnose_black_box(&self, answer: &Answer) -> Option<Runaway> {
        let (variables, point) = (&answer.shape.variables, &answer.best.point);
        let has_run_out =
            |&k: &usize| point[k].abs() >= FAR && variables[k].bounds().contains(point[k] * f64::INFINITY);
        let k = (0..point.len()).find(has_run_out)?;
        let slopes = answer.iterate.as_ref().or(self.settled.as_ref()).and_then(|iterate| iterate.gradients.first());
        let slope = slopes.into_iter().flatten().find(|entry| entry.0 == k).map_or(0.0, |entry| entry.1);
        let (gain, objective) = (-slope * point[k], answer.best.score.objective);
        Some(if objective < 0.0 && gain > STEADY_GAIN * -objective {
            Runaway::outwards(&variables[k], point[k], false)
        } else {
            Runaway::suspected_outwards(&variables[k], point[k])
        })
    }

    /// Where the answer lies far out on a slope: an answer nearer in that is as good, and is at the bottom of a well.
    fn well_as_deep<'a>(&self, answer: &Answer<'a>) -> Option<Answer<'a>> {
        let (mut exact, iterate) = (answer.exact.clone()?, answer.iterate.as_ref()?);
        if !answer.best.score.feasible() || answer.is_lenient {
            return None;
        }
        let level = iterate.objective_range().high;
        let ties = Interval::new(level - GAP * level.abs().max(1.0), level);
        let may_improve = self.formula_search.is_some() && self.is_exact;
        let is_on_slope = answer.runaway.is_some()
            || (may_improve && wells::is_on_gentle_slope(&mut exact, iterate, &answer.limits(answer.band), ties));
        if !is_on_slope {
            return None;
        }
        let answer_at = |well: &Iterate| Answer {
            best: Best::settled(well, answer.shape),
            iterate: Some(well.clone()),
            enclosure: Some(Ok(well.objective_range().hull(Interval::point(well.objective())))),
            exact: answer.exact.clone(),
            runaway: None,
            ..*answer
        };
        let well = wells::find_well(&exact, answer.band, level, |well| self.diagnose(&answer_at(well)).is_none())?;
        Some(answer_at(&well))
    }
}
