//! What the best objective does as one variable is driven out towards infinity.
//!
//! The variable is held in ever larger shells, and the others are solved for in each. That follows a curved valley, or
//! the whole numbers along a line, where a straight ray would leave them. This is evidence, and never a proof.
//!
//! # References
//! E. Allgower and K. Georg, "Introduction to Numerical Continuation Methods", 2003, chapter 1.

use crate::branch::best_within;
use crate::branch::certify::enclose;
use crate::formula::Variable;
use crate::formula::slopes::Slopes;
use crate::local::exact::{ExactSolver, LocalResult};
use crate::local::{Iterate, Task};
use crate::maths::interval::Interval;

/// Each shell is so many times as far out as the last. A power of two keeps products of its ends exact.
const GROWTH: f64 = 4.0;
const ITERATIONS: usize = 40;
/// A gain smaller than this share of the objective, or of the gains so far, may be a local solver's unfinished work.
const SIGNIFICANT: f64 = 1e-9;
/// So many gains in a row are a trend.
const STREAK: usize = 3;
/// A ray is followed for so many shells past the answer, which is to a million times as far out.
const RAY_STEPS: usize = 10;
/// Gains that keep this share from shell to shell add up without end, as those of `ln x` do.
const LASTING: f64 = 0.9;
/// Gains that have fallen to this share have died away. Those that stop sooner have reached a floor.
const FADED: f64 = 1e-3;
/// Gains can be compared while rounding is under this share of them.
const SHARP: f64 = 0.005;
/// The places in a shell that are looked at before descending, in case the objective waves.
const SAMPLES: u32 = 24;
/// A slope counts only if it keeps its sign when the point and the multipliers are off by this share.
const BLUR: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub enum Trend {
    Unbounded,
    /// It improves for ever, towards a value that it never reaches.
    Limit,
    /// It has stopped improving.
    Level,
    /// The search lost its way, or came to a worse or an infeasible shell.
    Unknown,
}

pub struct Probe<'a> {
    pub solver: &'a mut ExactSolver,
    pub answer: &'a Iterate,
    /// With the discrete variables held as they are in the answer.
    pub task: &'a Task,
    pub variable: usize,
}

/// What is found with the variable between half of some end and that end.
struct Shell {
    best: LocalResult,
    objective: Interval,
    /// Whether the best point on the end itself is surely worse than the answer.
    rises: bool,
}

/// The evidence since the objective last got worse.
#[derive(Default)]
struct Streak {
    gains: Vec<f64>,
    /// Since the last gain: the shells in which the objective was level, and those of them in which it still sloped.
    level: usize,
    sloping: usize,
}

impl Streak {
    /// The greatest gain.
    fn scale(&self) -> f64 {
        self.gains.iter().copied().filter(|gain| gain.is_finite()).fold(SIGNIFICANT, f64::max)
    }

    /// Whether the gains went on until they were too small to tell.
    fn has_vanished(&self) -> bool {
        self.gains.last().is_some_and(|gain| *gain < GROWTH * GROWTH * SIGNIFICANT * self.scale())
    }

    fn trend(&self) -> Trend {
        match self.gains[..] {
            [.., f64::INFINITY] if self.level == 0 => Trend::Unbounded,
            [.., before, last] if self.level == 0 && self.gains.len() >= STREAK => {
                // An objective that waves gains unevenly, so the last gain is set against an earlier one too.
                if last >= (LASTING * before).min(self.gains[(self.gains.len() - 1) / 2]) {
                    Trend::Unbounded
                } else {
                    Trend::Limit
                }
            }
            [.., last] if self.gains.len() >= STREAK && last < FADED * self.scale() => Trend::Limit,
            _ if self.sloping > 0 && self.sloping + self.gains.len() >= STREAK => Trend::Limit,
            _ if self.level >= STREAK => Trend::Level,
            _ => Trend::Unknown,
        }
    }
}

/// Whether a range is surely below another, by an amount that matters beside its size and this scale.
fn is_lower(range: Interval, other: Interval, scale: f64) -> bool {
    other.low - range.high > SIGNIFICANT * other.low.abs().max(scale)
}

impl Probe<'_> {
    /// The best of a feasible point on a shell's outer end and of some further in, which differ from it in one variable.
    fn best_sample(&mut self, outer: &Iterate, limits: &[Interval]) -> Vec<f64> {
        let mut best = (outer.objective() - outer.last_digits(), outer.point.clone());
        for sample in 1..SAMPLES {
            let mut point = outer.point.clone();
            // Square roots keep the places out of step with any period.
            point[self.variable] *= (1.0 - 0.5 * f64::from(sample) / f64::from(SAMPLES)).sqrt();
            let values = self.solver.values(&point);
            if values[0] < best.0 && outer.accepts(&values, limits) {
                best = (values[0], point);
            }
        }
        best.1
    }

    fn shell(&mut self, start: &[f64], end: f64) -> Option<Shell> {
        let (model, k, mut task) = (self.solver.model.clone(), self.variable, self.task.clone());
        let shell = Interval::point(end).hull(Interval::point(0.5 * end)).meet(model.variables[k].bounds());
        if !shell.contains(end) {
            return None;
        }
        // A linear problem with a feasible point runs away if its relaxation does.
        if model.is_linear_program() {
            task.bounds = model.variables.iter().map(Variable::bounds).collect();
        }
        task.bounds[k] = Interval::point(end);
        let mut result = self.solver.descend(task.clone(), start, ITERATIONS);
        // Where values overflow there are no slopes to follow, and the best guess is straight outwards.
        if !result.iterate.objective().is_finite() && start[k] != 0.0 {
            let scaled: Vec<f64> = start.iter().map(|x| x / start[k] * end).collect();
            result = self.solver.descend(task.clone(), &scaled, ITERATIONS);
        }
        let on_end = Interval::point(result.iterate.objective() - result.iterate.noise());
        let rises = result.iterate.meets(&task.limits) && is_lower(self.answer.objective_range(), on_end, 0.0);
        if !model.variables[k].is_discrete() && result.iterate.meets(&task.limits) {
            task.bounds[k] = shell;
            let start = self.best_sample(&result.iterate, &task.limits);
            let freed = self.solver.descend(task.clone(), &start, ITERATIONS);
            result = if freed.iterate.objective() < result.iterate.objective() { freed } else { result };
        }
        let has_others =
            (0..start.len()).any(|j| j != k && task.bounds[j].is_point() && model.variables[j].is_discrete());
        if let Some(found) = has_others.then(|| best_within(self.solver, &task.limits, k, shell)).flatten()
            && !(result.iterate.meets(&task.limits) && result.iterate.objective() <= found.iterate.objective())
        {
            result = found;
        }
        let ranges = enclose(self.solver, &result.iterate.point).ok()?;
        let is_inside = ranges[1..].iter().zip(&task.limits).all(|(range, &limit)| range.within(limit));
        (is_inside || result.iterate.meets(&task.limits)).then_some(Shell { best: result, objective: ranges[0], rises })
    }

    /// The slope of the Lagrangian outwards. It keeps its sign long after the gains are lost in rounding.
    fn slope(&self, iterate: &Iterate, multipliers: &[f64], share: f64) -> Interval {
        let (model, blur) = (&self.solver.model, Interval::new(1.0 - share, 1.0 + share));
        let blurred = |&x: &f64| Interval::point(x) * blur + Interval::UNIT * Interval::point(share * share);
        let slopes = Slopes::new(model, model.values(&iterate.point.iter().map(blurred).collect::<Vec<_>>()));
        let weights = [self.solver.formula.shape.signed(1.0)].into_iter().chain(multipliers.iter().skip(1).copied());
        let parts =
            model.outputs.iter().zip(weights).filter(|(_, weight)| weight.is_normal()).flat_map(|(&output, weight)| {
                let own = slopes.gradient(output).filter(|(j, _)| *j == self.variable);
                own.map(move |(_, slope)| slope * Interval::point(weight) * blur)
            });
        parts.fold(Interval::ZERO, |sum, part| sum + part) * Interval::point(iterate.point[self.variable].signum())
    }

    /// Whether the answer's multiples stay feasible and keep gaining. With several variables that each run away, no shell
    /// has a best point, but this ray shows it.
    pub fn gains_along_ray(&mut self) -> bool {
        let (mut point, mut last, mut last_gain) = (self.answer.point.clone(), self.answer.objective_range(), 0.0);
        for _ in 0..RAY_STEPS {
            for (x, variable) in point.iter_mut().zip(&self.solver.model.variables) {
                *x = variable.nearest(GROWTH * *x);
            }
            let Ok(ranges) = enclose(self.solver, &point) else { return false };
            let is_feasible = ranges[1..].iter().zip(&self.task.limits).all(|(range, &limit)| range.within(limit));
            let gain = last.low - ranges[0].high;
            if !(is_feasible && gain > 0.0 && gain >= LASTING * last_gain) {
                return false;
            }
            (last, last_gain) = (ranges[0], gain);
        }
        true
    }

    pub fn trend(&mut self) -> Trend {
        let (x, answer) = (self.answer.point[self.variable], self.answer.objective_range());
        let reach = self.solver.model.variables[self.variable].reach();
        let furthest = self.solver.horizon.max(GROWTH * GROWTH * x.abs()).min(reach);
        let ends = std::iter::successors(Some(2.0), |end| Some(GROWTH * end)).take_while(|&end| end <= furthest);
        // Most answers are plainly better than what lies just beyond them, and one shell shows it.
        let beyond = ends.clone().find(|&end| end > GROWTH * x.abs());
        let start = &self.answer.point;
        if beyond.is_some_and(|end| {
            self.shell(start, end.copysign(x)).is_none_or(|found| is_lower(answer, found.objective, 1.0))
        }) {
            return Trend::Unknown;
        }
        let (mut streak, mut last, mut point) = (Streak::default(), None::<Interval>, start.clone());
        let (mut multipliers, mut outermost, mut has_climbed) = (vec![], None, false);
        for end in ends.map(|end| end.copysign(x)) {
            let Some(Shell { best: result, objective: range, rises }) = self.shell(&point, end) else {
                if last.is_some() && end.abs() > x.abs() {
                    return Trend::Unknown;
                }
                continue;
            };
            let scale = streak.scale();
            outermost = Some(range);
            has_climbed |= end.abs() > x.abs() && rises;
            // A search that starts on its optimum takes no step, and so learns no multipliers.
            if !result.multipliers.is_empty() {
                multipliers = result.multipliers;
            }
            match last {
                _ if range.high <= -0.5 * f64::MAX => {
                    streak = Streak { gains: vec![f64::INFINITY], ..Streak::default() }
                }
                _ if !range.is_bounded() => return Trend::Unknown,
                // Rounding has come to blur the gains, so this shell says nothing.
                Some(_) if streak.gains.last().is_some_and(|gain| range.width() > SHARP * gain) => continue,
                Some(last) if is_lower(range, last, scale) => {
                    streak.gains.push(last.middle() - range.middle());
                    (streak.level, streak.sloping) = (0, 0);
                }
                Some(last) if !is_lower(last, range, scale) => {
                    let [own, slope] = [0.0, BLUR].map(|share| self.slope(&result.iterate, &multipliers, share));
                    if own == Interval::ZERO && !streak.has_vanished() {
                        (streak.gains, streak.sloping) = (vec![], 0);
                    }
                    streak.level += 1;
                    streak.sloping += usize::from(own.low < 0.0 && slope.high <= 0.0);
                }
                _ => streak = Streak::default(),
            }
            (last, point) = (Some(range), result.iterate.point);
        }
        // An answer that the path had to climb away from is in a well. To tie with it is then to show that it attains
        // the limit, so the path must do better.
        let leads =
            |last| if has_climbed { is_lower(last, answer, 1.0) } else { !is_lower(answer, last, streak.scale()) };
        if outermost.is_some_and(leads) { streak.trend() } else { Trend::Unknown }
    }
}
