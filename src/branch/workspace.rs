//! What the tree and the primal heuristics share: the problem, the incumbent, and ways to make a point feasible.

use super::GAP;
use super::certify::{Doubt, certify, certify_point};
use super::linear_descent::descend;
use crate::formula::model::Model;
use crate::formula::ranges::Ranges;
use crate::local::exact::{ExactSolver, ITERATIONS, LocalResult};
use crate::local::{Iterate, Task, natural_unit};
use crate::maths::interval::Interval;
use crate::maths::quantile;
use crate::maths::random::Random;
use crate::maths::sort_by_key;
use std::rc::Rc;

/// How many sets of discrete values are remembered as tried.
const MEMORY: usize = 1 << 12;
/// The cutoff takes most of the gap, and leaves the rest for the answer's last digits to change.
const CUTOFF_SHARE: f64 = 0.9;
/// A slope this many times another leaves the local solver few digits for the other.
const DOMINANT: f64 = 1e6;
/// The iterations for a search that may well lead nowhere. One that wins is carried on.
const TRIAL_ITERATIONS: usize = 50;
/// A variable that is within this share of itself from a bound is on it, and within this share of its unit from 0 is at
/// 0.
const ON_BOUND: f64 = 1e-12;
/// The gap is divided by the scale, which must not vanish.
const LEAST_SCALE: f64 = 1e-290;

#[derive(Clone)]
pub struct Workspace {
    pub solver: ExactSolver,
    pub model: Rc<Model>,
    pub limits: Vec<Interval>,
    /// The ranges that the constraints imply, unless they rule out everything.
    pub root: Option<Rc<Ranges>>,
    pub discrete: Vec<usize>,
    /// The best feasible point so far.
    pub incumbent: Option<Rc<LocalResult>>,
    /// Only points at or below this are still of interest.
    pub cutoff: f64,
    /// What the gap is a share of.
    pub scale: f64,
    pub random: Random,
    /// While the optima are being listed, the cutoff stays as it is, and the points that reach it are gathered here.
    pub ties: Option<Vec<Vec<f64>>>,
    tried: Vec<u64>,
}

impl Workspace {
    pub fn new(mut solver: ExactSolver, limits: Vec<Interval>, seed: u64) -> Self {
        let model = solver.model.clone();
        let mut root = Ranges::new(&model, &limits);
        let possible = root.contract(&model, &mut solver.work);
        Self {
            root: possible.then(|| root.into()),
            discrete: (0..model.dimension()).filter(|&k| model.variables[k].is_discrete()).collect(),
            solver,
            model,
            limits,
            incumbent: None,
            cutoff: f64::INFINITY,
            scale: 0.0,
            random: Random::new(seed),
            ties: None,
            tried: vec![],
        }
    }

    pub fn bytes(&self) -> usize {
        8 * self.tried.len()
    }

    pub fn spend(&mut self, work: u64) {
        self.solver.work += work;
    }

    /// Turns the user's objective into one to minimise, and back.
    pub fn signed(&self, range: Interval) -> Interval {
        self.solver.formula.shape.signed(range)
    }

    /// The objective, as one to minimise, by term and without its constant.
    pub fn cost(&self) -> Vec<(usize, Interval)> {
        self.model.output(0).parts.iter().map(|(term, by)| (*term as usize, self.signed(by.range))).collect()
    }

    pub fn least_objective(&self, ranges: &Ranges) -> f64 {
        self.signed(ranges.of[self.model.outputs[0]]).low
    }

    pub fn propagate(&mut self, ranges: &mut Ranges) -> bool {
        ranges.propagate(&self.model, &mut self.solver.work)
    }

    /// Keeps only what could beat the incumbent.
    pub fn cut(&mut self, ranges: &mut Ranges) -> bool {
        ranges.narrow(&self.model, self.model.outputs[0], self.signed(Interval::at_most(self.cutoff)));
        self.propagate(ranges)
    }

    /// The box of the points that could beat the best.
    pub fn promising(&mut self) -> Option<Ranges> {
        let mut ranges = Ranges::clone(self.root.as_ref()?);
        self.cut(&mut ranges).then_some(ranges)
    }

    /// The box in doubles, as a local search takes it. A variable with only rounding left to move in is fixed.
    pub fn allowed(&self, ranges: &[Interval]) -> Vec<Interval> {
        let allowed = self.model.variables.iter().zip(ranges).map(|(variable, &range)| variable.allowed(range));
        let is_sliver = |range: Interval| range.is_bounded() && range.width() <= 4.0 * f64::EPSILON * range.size();
        allowed.map(|range| if is_sliver(range) { Interval::point(range.middle()) } else { range }).collect()
    }

    pub fn task(&self, ranges: &[Interval]) -> Task {
        Task { bounds: self.allowed(ranges), limits: self.limits.clone(), rounding: true }
    }

    pub fn has_run_away(&self) -> bool {
        self.incumbent.as_ref().is_some_and(|best| best.iterate.point.iter().any(|x| x.abs() == self.solver.horizon))
    }

    pub fn would_take(&self, objective: f64) -> bool {
        self.incumbent.as_ref().is_none_or(|best| objective <= self.cutoff || best.iterate.is_beaten_by(objective))
    }

    /// Takes a point that seems feasible, or the local optimum near it if that is no worse.
    pub fn take(&mut self, point: &[f64]) {
        self.refine(point);
        let iterate = self.solver.iterate(point);
        self.consider(iterate.into());
    }

    /// Settles a box that is one point. Says whether it is shown to hold nothing better than the incumbent.
    pub fn settle(&mut self, point: &[f64]) -> bool {
        match certify_point(&mut self.solver, point, &self.limits) {
            Ok(iterate) => {
                let least = iterate.objective_range().low;
                self.adopt(iterate.into());
                least > self.cutoff
            }
            Err(doubt) => doubt == Doubt::RuledOut,
        }
    }

    /// Keeps a local result if it passes the gate and is the best so far. Doubles say which are worth the gate's time.
    pub fn consider(&mut self, result: LocalResult) {
        let iterate = &result.iterate;
        let is_allowed = self.model.variables.iter().zip(&iterate.point).all(|(variable, &x)| variable.nearest(x) == x);
        if is_allowed
            && iterate.meets(&self.limits)
            && self.would_take(iterate.objective())
            && let Ok(iterate) = certify(&mut self.solver, result.iterate, &self.limits)
        {
            self.adopt(LocalResult { iterate, ..result });
            self.polish();
        }
    }

    /// A variable that a huge cost presses onto its bound hides the others' slopes, and they stop short. So they are
    /// solved for again with it fixed.
    fn polish(&mut self) -> Option<()> {
        let (best, root) = self.incumbent.clone().zip(self.root.clone()).filter(|_| self.ties.is_none())?;
        let (Iterate { point, gradients, .. }, mut task) = (&best.iterate, self.task(&root.of));
        self.discrete.iter().for_each(|&k| task.bounds[k] = Interval::point(point[k]));
        let force = |&(k, slope): &(usize, f64)| (slope * natural_unit(point[k], task.bounds[k])).abs();
        let least = gradients[0].iter().map(force).filter(|force| force.is_normal()).reduce(f64::min)?;
        let is_pressed = |entry: &&(usize, f64)| {
            let end = if entry.1 > 0.0 { task.bounds[entry.0].low } else { task.bounds[entry.0].high };
            force(entry) > DOMINANT * least && (point[entry.0] - end).abs() <= ON_BOUND * point[entry.0].abs()
        };
        let pressed: Vec<usize> = gradients[0].iter().filter(is_pressed).map(|entry| entry.0).collect();
        if pressed.is_empty() {
            return None;
        }
        pressed.into_iter().for_each(|k| task.bounds[k] = Interval::point(point[k]));
        let result = self.solver.solve(&task, point, TRIAL_ITERATIONS);
        let iterate = certify(&mut self.solver, result.iterate, &self.limits).ok()?;
        self.adopt(LocalResult { iterate, ..result });
        Some(())
    }

    fn adopt(&mut self, certified: LocalResult) {
        let worst = certified.iterate.objective_range().high;
        if !self.would_take(worst) {
            return;
        }
        if let Some(ties) = &mut self.ties {
            return ties.push(certified.iterate.point);
        }
        if worst <= self.cutoff {
            self.scale = self.scale_at(&certified.iterate);
            self.cutoff = (worst - CUTOFF_SHARE * GAP * self.scale).min(worst.next_down());
        }
        self.incumbent = Some(certified.into());
    }

    /// The size of the objective, less any constant added to it. Near 0 that says nothing, so it is at least the change
    /// from moving every variable by a tenth, up to 1, and never so small that the gap would be lost in rounding.
    fn scale_at(&mut self, iterate: &Iterate) -> f64 {
        let mut points = Vec::new();
        for pattern in 0..8 {
            for (k, (&x, variable)) in iterate.point.iter().zip(&self.model.variables).enumerate() {
                let unit = natural_unit(x, variable.bounds());
                let step = 0.1 * if x.abs() > ON_BOUND * unit { x.abs().min(unit) } else { unit };
                let upwards = ((pattern >> (k % 3)) + k / 3) % 2 == 0;
                points.push(variable.bounds().nearest(if upwards { x + step } else { x - step }));
            }
        }
        let values = self.solver.values(&points);
        let changes = values.iter().step_by(iterate.values.len()).map(|value| (value - iterate.objective()).abs());
        let change = quantile(changes.filter(|change| change.is_normal()), 0.5).unwrap_or(0.0);
        let constant = self.solver.formula.shape.signed(self.model.output(0).constant.value);
        let size = iterate.objective().abs().min((iterate.objective() - constant).abs());
        let above_rounding = (iterate.noise() / GAP).min(iterate.objective().abs().max(1.0));
        size.max(change.min(1.0)).max(above_rounding).max(LEAST_SCALE)
    }

    /// Where the point's discrete values are remembered, and as what.
    fn memory_of(&self, point: &[f64]) -> (usize, u64) {
        let mix = |hash: u64, &k: &usize| {
            let hash = (hash ^ (point[k] + 0.0).to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            hash ^ hash >> 29
        };
        let hash = self.discrete.iter().fold(1, mix).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash >> 40) as usize % MEMORY, hash)
    }

    /// Whether the point's discrete values have not been tried lately.
    pub fn is_new(&self, point: &[f64]) -> bool {
        let (place, hash) = self.memory_of(point);
        self.tried.get(place) != Some(&hash)
    }

    pub fn remember(&mut self, point: &[f64]) {
        let (place, hash) = self.memory_of(point);
        self.tried.resize(MEMORY, 0);
        self.tried[place] = hash;
    }

    /// Fixes a discrete variable at the allowed value nearest to `wish`, or failing that on its other side.
    pub fn fix(&mut self, ranges: &mut Ranges, k: usize, wish: f64) -> bool {
        let model = self.model.clone();
        let (variable, allowed) = (&model.variables[k], model.variables[k].allowed(ranges.of[k]));
        if allowed.is_point() {
            return true;
        }
        let first = variable.nearest(allowed.nearest(wish));
        let (below, above) = (variable.neighbours(first.next_down())[0], variable.neighbours(first)[1]);
        let others = if wish < first { [below, above] } else { [above, below] };
        let order = [first].into_iter().chain(others.into_iter().filter(|&value| value != first));
        for value in order.filter(|&value| allowed.contains(value)) {
            let mut trial = ranges.clone();
            trial.narrow(&model, k, variable.only(value));
            if self.propagate(&mut trial) {
                *ranges = trial;
                return true;
            }
        }
        false
    }

    /// Fixes the discrete variables in this order, near the point's values, and solves for the rest.
    pub fn complete(&mut self, mut ranges: Ranges, point: &[f64], order: &[usize], again: bool) -> Option<Vec<f64>> {
        if !order.iter().all(|&k| self.fix(&mut ranges, k, point[k])) {
            return None;
        }
        let task = self.task(&ranges.of);
        let start: Vec<f64> = point.iter().zip(&task.bounds).map(|(&x, bounds)| bounds.nearest(x)).collect();
        if !again && !self.is_new(&start) {
            return None;
        }
        self.remember(&start);
        Some(self.solve(&task, &start, TRIAL_ITERATIONS))
    }

    /// Descends, and carries on to convergence if the end is the best so far.
    pub fn solve(&mut self, task: &Task, start: &[f64], iterations: usize) -> Vec<f64> {
        let mut result = descend(self, task, start, iterations);
        if result.was_cut_short
            && self.incumbent.as_ref().is_none_or(|best| result.iterate.objective() < best.iterate.objective())
        {
            let further = self.solver.solve(task, &result.iterate.point, ITERATIONS);
            self.consider(std::mem::replace(&mut result, further));
        }
        let point = result.iterate.point.clone();
        self.consider(result);
        point
    }

    /// The discrete variables, from those that the point has on an allowed value to those furthest from one.
    pub fn surest_first(&self, point: &[f64]) -> Vec<usize> {
        let mut order = self.discrete.clone();
        sort_by_key(&mut order, |&k| (1e6 * (self.model.variables[k].nearest(point[k]) - point[k]).abs()) as u64);
        order
    }

    /// The local optimum near a point, with its discrete values kept where they can be.
    pub fn refine(&mut self, point: &[f64]) -> Option<Vec<f64>> {
        let root = Ranges::clone(self.root.as_ref()?);
        self.complete(root, point, &self.surest_first(point), true)
    }
}
