//! The parts that differential evolutions are made of, and the state that they work on.

pub mod control;
pub mod crossover;
pub mod handling;
pub mod mutation;
pub mod partition;
pub mod population;
pub mod schedule;
pub mod trace;

use crate::formula::Variable;
use crate::maths::interval::Interval;
use crate::maths::random::Random;
use crate::maths::scales::random_start;
use crate::problem::{Score, Shape};
use control::Control;
use crossover::{Bounds, Crossover};
use handling::ConstraintHandler;
use population::{Archive, Population, Ranker};
use std::rc::Rc;
use trace::Watch;

/// The points asked for in one generation and, once they are told, their values.
#[derive(Clone, Default)]
pub struct Batch {
    pub points: Vec<f64>,
    pub values: Vec<f64>,
    pub scores: Vec<Score>,
    /// Whether each trial wins, where a recipe has decided that.
    pub rulings: Vec<bool>,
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

/// A population and what makes its trials. Its algorithm reads and changes it.
#[derive(Clone)]
pub struct Evolution {
    // Where it searches.
    pub shape: Rc<Shape>,
    pub bounds: Rc<Bounds>,
    /// Where half of all random points go, if the box is so wide that the others must be spread across scales.
    pub window: Option<Rc<[Interval]>>,
    /// How far from 0 an equality may be for the population's purposes.
    pub tolerance: f64,
    pub spent: u64,
    pub budget: u64,
    /// How many points can be evaluated side by side.
    pub workers: usize,

    // Who is alive, and how they compare.
    pub population: Population,
    pub archive: Archive,
    pub handler: ConstraintHandler,
    /// Whether the first individual was given by the user, until anything more is evaluated.
    pub has_start: bool,
    first_spread: f64,

    // The generation that is being made.
    pub random: Random,
    pub mutant: Vec<f64>,
    pub batch: Batch,
    pub trials: Vec<Trial>,
    /// Follows one individual's trials, for the inspector.
    pub watch: Option<Watch>,

    // Memory that is used again in each generation.
    pub ranker: Ranker,
    pub targets: Vec<usize>,
    donors: Vec<u32>,
    elite: Vec<u32>,
}

impl Evolution {
    pub fn new(
        shape: Rc<Shape>,
        tolerance: f64,
        seed: u64,
        budget: u64,
        archive_rate: f64,
        handler: ConstraintHandler,
    ) -> Self {
        let dimension = shape.dimension();
        Self {
            bounds: Rc::new(Bounds::new(&shape)),
            shape,
            tolerance,
            window: None,
            has_start: false,
            random: Random::new(seed),
            spent: 0,
            workers: 1,
            budget,
            population: Population::new(dimension),
            archive: Archive::new(dimension, archive_rate),
            handler,
            batch: Batch::default(),
            trials: vec![],
            ranker: Ranker::default(),
            targets: vec![],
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

    pub fn is_spent(&self) -> bool {
        self.spent == self.budget
    }

    /// Roughly what a copy takes.
    pub fn bytes(&self) -> usize {
        8 * self.shape.dimension() * (self.size() + self.archive.count()) + 64 * self.size()
    }

    pub fn size(&self) -> usize {
        self.population.scores.len()
    }

    /// The individual for a local search to begin at.
    pub fn start_or_leader(&self) -> usize {
        if self.has_start && self.population.scores[0].defined() { 0 } else { self.leader() }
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

    /// Cuts the batch down to at most so many points, and makes room for their values.
    pub fn close_batch(&mut self, most: usize) {
        let count = (self.batch.points.len() / self.shape.dimension()).min(most);
        self.batch.points.truncate(count * self.shape.dimension());
        self.batch.values.resize(count * self.shape.width(), f64::NAN);
        self.trials.truncate(count);
    }

    /// Emptied, the buffers keep their memory for the next generation but add nothing to a checkpoint.
    pub fn clear_batch(&mut self) {
        self.trials.clear();
        self.batch.points.clear();
        self.batch.values.clear();
        self.batch.scores.clear();
        self.batch.rulings.clear();
    }

    /// The mean F and CR of the trials, if there are any.
    pub fn mean_control(&self) -> Option<Control> {
        let (mut f, mut cr, count) = (0.0, 0.0, self.trials.len() as f64);
        for trial in &self.trials {
            f += trial.control.f;
            cr += trial.control.cr;
        }
        (count > 0.0).then(|| Control { f: f / count, cr: cr / count })
    }

    /// Makes the batch the population.
    pub fn adopt(&mut self) {
        self.population.reset(&self.batch.points, &self.batch.scores);
        self.archive.reset(self.size());
        self.first_spread = self.population.spread();
        self.handler.begin(&self.population.scores);
    }

    /// Makes the best of the batch the population. A start stays, whatever its score.
    pub fn adopt_best(&mut self, size: usize) {
        self.adopt();
        if self.size() > size {
            self.handler.calibrate(&self.population.scores, &[]);
            self.keep_best(size);
            self.archive.reset(size);
            let start = &self.batch.points[..self.shape.dimension()];
            if self.has_start && self.population.point(0) != start {
                let last = self.worst();
                let (first, score) = (self.population.point(0).to_vec(), self.population.scores[0]);
                self.population.replace(last, &first, score);
                self.population.replace(0, start, self.batch.scores[0]);
            }
        }
    }

    fn worst(&self) -> usize {
        let standings = (0..self.size() as u32).map(|index| self.handler.standing(&self.population.scores, index));
        standings.max().map_or(0, |standing| standing.index())
    }

    /// Lets each point that no trial made take the place of the worst individual, if it is better.
    pub fn admit(&mut self, news: &Batch) {
        for (point, score) in news.points.chunks(self.shape.dimension()).zip(&news.scores) {
            let worst = self.worst();
            if self.handler.gain(score, &self.population.scores[worst]).is_none() {
                self.population.replace(worst, point, *score);
            }
        }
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
        self.handler.calibrate(&self.population.scores, &self.batch.scores);
        let points = self.batch.points.chunks_exact(self.shape.dimension());
        let mut rulings = self.batch.rulings.iter();
        for ((trial, point), score) in self.trials.iter_mut().zip(points).zip(&self.batch.scores) {
            let parent = &self.population.scores[trial.target];
            trial.gain = match rulings.next() {
                None => self.handler.gain(parent, score),
                Some(wins) => wins.then(|| self.handler.difference(parent, score)),
            };
            if trial.gain.is_some() {
                self.archive.add(self.population.point(trial.target), *parent, &mut self.random);
                self.population.replace(trial.target, point, *score);
            }
        }
    }

    /// As the paper prints it: a success weighs its change in objective alone (Eq. 28), and the archive takes the failed
    /// trials of the subpopulations that use current-to-pbest/1 (Algorithm 4).
    pub fn select_as_printed(&mut self, archives: impl Fn(usize) -> bool) {
        self.handler.calibrate(&self.population.scores, &self.batch.scores);
        let points = self.batch.points.chunks_exact(self.shape.dimension());
        for ((trial, point), score) in self.trials.iter_mut().zip(points).zip(&self.batch.scores) {
            let parent = self.population.scores[trial.target];
            let change = Some((parent.objective - score.objective).abs()).filter(|change| change.is_finite());
            trial.gain = self.handler.gain(&parent, score).map(|_| change.unwrap_or(0.0));
            if trial.gain.is_some() {
                self.population.replace(trial.target, point, *score);
            } else if archives(trial.group) {
                self.archive.add(point, *score, &mut self.random);
            }
        }
    }

    /// Drops the worst individuals until `size` are left, but only after a generation of trials. It never grows.
    pub fn shrink(&mut self, size: usize) {
        if size < self.size() && !self.trials.is_empty() {
            self.keep_best(size);
            self.archive.fit(size, &mut self.random);
        }
    }

    pub fn keep_best(&mut self, size: usize) {
        let (handler, population) = (&self.handler, &mut self.population);
        let last_kept = self.ranker.threshold(handler, &population.scores, 0..population.scores.len() as u32, size);
        for index in (0..population.scores.len()).rev() {
            if handler.standing(&population.scores, index as u32) > last_kept {
                population.remove(index);
            }
        }
    }
}
