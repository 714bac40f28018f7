//! The parts that differential evolutions are made of, and the state that they work on.

pub mod control;
pub mod crossover;
pub mod handling;
pub mod mutation;
pub mod partition;
pub mod population;
pub mod schedule;
pub mod trace;

use crate::branch::BranchAndBound;
use crate::formula::Variable;
use crate::local::Iterate;
use crate::local::window::random_start;
use crate::maths::interval::Interval;
use crate::maths::random::Random;
use crate::problem::{Score, Shape};
use control::Control;
use crossover::{Bounds, Crossover};
use handling::Judge;
use population::{Archive, Population, Ranker};
use std::rc::Rc;
use trace::Watch;

/// The points asked for in one generation and, once they are told, their values.
#[derive(Clone, Default)]
pub struct Batch {
    pub points: Vec<f64>,
    pub values: Vec<f64>,
    pub scores: Vec<Score>,
}

/// What is remembered of how a point in the batch was made.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub target: usize,
    pub group: usize,
    pub control: Control,
    /// By how much it beat its parent, if it replaced it.
    pub gain: Option<f64>,
}

/// The state of one search, which its algorithm reads and changes.
#[derive(Clone)]
pub struct Evolution {
    pub shape: Rc<Shape>,
    /// How far from 0 an equality may be for the population's purposes.
    pub tolerance: f64,
    /// How far it may be in the answer, beyond rounding. None under a competition's rules, which allow for no rounding.
    pub band: Option<f64>,
    /// Searches the formula by its structure, and the work that is due to it so far.
    pub branch_and_bound: Option<BranchAndBound>,
    pub work_due: u64,
    /// A feasible point that a refinement has just ended on, for the run to take.
    pub refined: Option<Iterate>,
    /// Where half of all random points go, if the box is so wide that the others must be spread across scales.
    pub window: Option<Rc<[Interval]>>,
    /// The point that the user wants first in the first population.
    pub start: Option<Rc<[f64]>>,
    pub random: Random,
    pub spent: u64,
    pub budget: u64,
    pub population: Population,
    pub archive: Archive,
    pub judge: Judge,
    pub batch: Batch,
    pub trials: Vec<Trial>,
    pub ranker: Ranker,
    /// Room for the order in which a generation makes its trials.
    pub targets: Vec<usize>,
    /// Whether a recipe has the say on the size, so that the algorithm may not shrink it.
    pub is_size_ruled: bool,
    pub mutant: Vec<f64>,
    pub watch: Option<Watch>,
    pub bounds: Rc<Bounds>,
    first_spread: f64,
    donors: Vec<u32>,
    elite: Vec<u32>,
}

impl Evolution {
    pub fn new(shape: Rc<Shape>, tolerance: f64, seed: u64, budget: u64, archive_rate: f64, judge: Judge) -> Self {
        let dimension = shape.dimension();
        Self {
            bounds: Rc::new(Bounds::new(&shape)),
            shape,
            tolerance,
            band: None,
            branch_and_bound: None,
            work_due: 0,
            refined: None,
            window: None,
            start: None,
            random: Random::new(seed),
            spent: 0,
            budget,
            population: Population::new(dimension),
            archive: Archive::new(dimension, archive_rate),
            judge,
            batch: Batch::default(),
            trials: vec![],
            ranker: Ranker::default(),
            targets: vec![],
            is_size_ruled: false,
            watch: None,
            first_spread: 0.0,
            donors: vec![],
            elite: vec![],
            mutant: vec![0.0; dimension],
        }
    }

    /// The share of the budget spent.
    pub fn progress(&self) -> f64 {
        self.spent as f64 / self.budget as f64
    }

    pub fn size(&self) -> usize {
        self.population.scores.len()
    }

    /// The individual for a local search to begin at: the user's start until anything more is evaluated, and else the leader.
    pub fn founder(&self) -> usize {
        let is_opening = self.start.is_some() && self.spent == self.size() as u64;
        if is_opening && self.population.scores[0].defined() { 0 } else { self.leader() }
    }

    /// `rdiv` of Eq. 34: the population's spread over its first spread.
    pub fn diversity(&self) -> f64 {
        if self.first_spread > 0.0 { self.population.spread() / self.first_spread } else { 0.0 }
    }

    /// Adds random points to the batch.
    pub fn scatter(&mut self, count: usize) {
        let Self { shape, window, random, batch, .. } = self;
        let bounds: Vec<Interval> = shape.variables.iter().map(Variable::bounds).collect();
        for index in 0..count {
            if window.is_some() && index % 2 == 1 {
                let start = random_start(&bounds, random);
                batch.points.extend(shape.variables.iter().zip(start).map(|(variable, x)| variable.nearest(x)));
                continue;
            }
            for (variable, range) in shape.variables.iter().zip(window.as_deref().unwrap_or(&bounds)) {
                let reach = if variable.integer { 0.5 } else { 0.0 };
                batch.points.push(match &variable.levels[..] {
                    [] => variable.nearest(random.between(range.low - reach, range.high + reach)),
                    levels => levels[random.below(levels.len())],
                });
            }
        }
    }

    /// The batch's values, with each objective as one to minimise.
    pub fn minimised_values(&self) -> Vec<f64> {
        let mut values = self.batch.values.clone();
        values.iter_mut().step_by(self.shape.width()).for_each(|value| *value = self.shape.signed(*value));
        values
    }

    /// Adds a point to the batch, brought inside the bounds.
    pub fn add(&mut self, point: &[f64]) {
        let start = self.batch.points.len();
        self.batch.points.extend_from_slice(point);
        self.bounds.repair(&mut self.batch.points[start..]);
    }

    /// Makes the batch the population.
    pub fn adopt(&mut self) {
        self.population.reset(&self.batch.points, &self.batch.scores);
        self.archive.reset(self.size());
        self.first_spread = self.population.spread();
        self.judge.begin(&self.population.scores);
    }

    /// Crosses the latest mutant with individual `target`, and adds the trial to the batch.
    pub fn cross(&mut self, target: usize, crossover: Crossover, control: Control) {
        let start = self.batch.points.len();
        self.batch.points.extend_from_slice(self.population.point(target));
        let trial = &mut self.batch.points[start..];
        let random_before = self.watch.is_some().then(|| self.random.clone());
        crossover.apply(trial, &self.mutant, control.cr, &mut self.random);
        self.bounds.repair(trial);
        if let (Some(watch), Some(random)) = (&mut self.watch, random_before) {
            watch.crossed(target, self.trials.len(), trial, crossover, control, random);
        }
        self.trials.push(Trial { target, group: self.population.groups[target].into(), control, gain: None });
    }

    /// A trial that is no worse replaces its parent (Eq. 7).
    pub fn select(&mut self) {
        self.judge.calibrate(&self.population.scores, &self.batch.scores);
        let points = self.batch.points.chunks_exact(self.shape.dimension());
        for ((trial, point), score) in self.trials.iter_mut().zip(points).zip(&self.batch.scores) {
            trial.gain = self.judge.gain(&self.population.scores[trial.target], score);
            if trial.gain.is_some() {
                self.archive.add(self.population.point(trial.target), &mut self.random);
                self.population.replace(trial.target, point, *score);
            }
        }
    }

    /// As the paper prints it: a success weighs its change in objective alone (Eq. 28), and the archive takes the failed
    /// trials of the subpopulations that use current-to-pbest/1 (Algorithm 4).
    pub fn select_as_printed(&mut self, archives: impl Fn(usize) -> bool) {
        self.judge.calibrate(&self.population.scores, &self.batch.scores);
        let points = self.batch.points.chunks_exact(self.shape.dimension());
        for ((trial, point), score) in self.trials.iter_mut().zip(points).zip(&self.batch.scores) {
            let parent = self.population.scores[trial.target];
            let change = Some((parent.objective - score.objective).abs()).filter(|change| change.is_finite());
            trial.gain = self.judge.gain(&parent, score).map(|_| change.unwrap_or(0.0));
            if trial.gain.is_some() {
                self.population.replace(trial.target, point, *score);
            } else if archives(trial.group) {
                self.archive.add(point, &mut self.random);
            }
        }
    }

    /// Drops the worst individuals until `size` are left, but only after a generation of trials. It never grows.
    pub fn shrink(&mut self, size: usize) {
        if size < self.size() && !self.trials.is_empty() && !self.is_size_ruled {
            self.keep_best(size);
            self.archive.fit(size, &mut self.random);
        }
    }

    pub fn keep_best(&mut self, size: usize) {
        let (judge, population) = (&self.judge, &mut self.population);
        let last_kept = self.ranker.threshold(judge, &population.scores, 0..population.scores.len() as u32, size);
        for index in (0..population.scores.len()).rev() {
            if judge.standing(&population.scores, index as u32) > last_kept {
                population.remove(index);
            }
        }
    }
}
