//! Ask and tell. The search owns the budget and the best point ever seen, so no algorithm can miscount.

use super::best::Best;
use super::examiner::Examiner;
use super::settings::{Plan, USUAL_TOLERANCE};
use super::warnings::Survey;
use super::{Record, Settings, region};
use crate::algorithms::{Algorithm, Entry, Outlook};
use crate::branch::BranchAndBound;
use crate::error::{Error, Result};
use crate::evolution::Evolution;
use crate::local::Iterate;
use crate::local::exact::ExactSolver;
use crate::local::window::is_wide;
use crate::problem::{Problem, Score, Scratch};
use std::rc::Rc;

/// The best score and the size are noted at this many even shares of the budget.
pub const MILESTONES: u64 = 100;

#[derive(Clone)]
pub struct Search {
    pub evolution: Evolution,
    pub entry: &'static Entry,
    pub seed: u64,
    pub first_size: usize,
    pub(super) problem: Problem,
    /// How far from 0 an equality may be in `best`.
    pub(super) band: f64,
    pub(super) has_stated_tolerance: bool,
    pub(super) wants_proof: bool,
    pub best: Best,
    /// The best point within the usual tolerance, in case none is exact.
    pub(super) fallback: Option<Best>,
    /// The best point that a local search has converged on.
    pub(super) settled: Option<Iterate>,
    pub(super) examiner: Option<Examiner>,
    /// What the population sees each value multiplied by, where some constraint's units are far from ordinary.
    weights: Vec<f64>,
    is_proved: bool,
    pub milestones: Vec<(Score, usize)>,
    /// The evaluations spent before the last generation.
    pub(super) spent_before: u64,
    pub(super) undefined: u64,
    pub(super) survey: Rc<Survey>,
    pub(super) algorithm: Box<dyn Algorithm>,
    /// The label of its recipe, if it has one.
    pub(super) recipe: Option<String>,
    outlook: Outlook,
    /// The mean F and CR of the last generation.
    control: Option<(f64, f64)>,
    batches: u64,
}

impl Search {
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self> {
        let (shape, Plan { entry, setup, recipe }) = (problem.0.shape(), settings.setup(problem)?);
        let (budget, seed) = (settings.budget_for(problem), settings.seed);
        let (tolerance, is_exact) =
            (settings.tolerance.unwrap_or(USUAL_TOLERANCE), entry.is_exact() && shape.instance.is_none());
        let band = if is_exact { settings.tolerance.unwrap_or(0.0) } else { tolerance };
        let may_fall_back = band < tolerance && shape.constraints.iter().any(|constraint| constraint.equality);
        let explores = settings.prove || (setup.reads_formula && budget > setup.size as u64);
        let solver = problem.0.formula().filter(|_| explores || is_exact).and_then(ExactSolver::new);
        let gate = solver.as_ref().filter(|_| is_exact);
        let (best, fallback) = (Best::new(shape, gate, band), may_fall_back.then(|| Best::new(shape, gate, tolerance)));
        let solver = solver.filter(|_| explores);
        let region =
            if is_exact { region::across_scales(shape, solver.as_ref(), tolerance) } else { region::windowed(problem) };
        let mut evolution = Evolution::new(region.into(), tolerance, seed, budget, setup.archive_rate, setup.judge);
        if is_exact && evolution.shape.variables.iter().any(|variable| is_wide(variable.bounds())) {
            let within = evolution.shape.variables.iter().zip(super::window(problem));
            evolution.window = Some(within.map(|(variable, &window)| variable.allowed(window)).collect());
        }
        let spare = |solver: &ExactSolver| may_fall_back.then(|| (solver.clone(), seed));
        let examiner =
            solver.as_ref().map(|solver| Examiner::new(settings.prove, settings.effort, budget, spare(solver)));
        evolution.start = settings.start.as_deref().map(Rc::from);
        evolution.band = is_exact.then_some(band);
        evolution.branch_and_bound =
            solver.map(|solver| BranchAndBound::new(solver, band, seed, settings.prove, settings.effort));
        Ok(Self {
            evolution,
            entry,
            seed,
            first_size: setup.size,
            problem: problem.clone(),
            band,
            has_stated_tolerance: settings.tolerance.is_some(),
            wants_proof: settings.prove,
            best,
            fallback,
            settled: None,
            examiner,
            weights: vec![],
            is_proved: false,
            milestones: Vec::with_capacity(MILESTONES as usize),
            spent_before: 0,
            undefined: 0,
            survey: Rc::default(),
            algorithm: setup.algorithm,
            recipe,
            outlook: Outlook { stage: "search", reason: "The first population is scattered at random." },
            control: None,
            batches: 0,
        })
    }

    pub fn done(&self) -> bool {
        let is_busy =
            |(examiner, branch_and_bound): (&Examiner, _)| examiner.proving && !examiner.is_idle(branch_and_bound);
        self.is_proved
            || (self.is_spent()
                && !self.examiner.as_ref().zip(self.evolution.branch_and_bound.as_ref()).is_some_and(is_busy))
    }

    fn is_spent(&self) -> bool {
        self.evolution.spent == self.evolution.budget
    }

    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    /// The share of the run that is over, at the least.
    pub fn progress(&self) -> f64 {
        let tree = self.evolution.branch_and_bound.as_ref().filter(|tree| self.wants_proof && !tree.is_finished());
        let share = |(tree, examiner): (&BranchAndBound, &Examiner)| tree.work() as f64 / examiner.allowance as f64;
        let proved = tree.zip(self.examiner.as_ref()).map_or(self.evolution.progress(), share).min(1.0);
        if self.done() { 1.0 } else { (0.3 * self.evolution.progress() + 0.7 * proved).min(0.999) }
    }

    pub fn generation(&self) -> u64 {
        self.batches.saturating_sub(1)
    }

    /// Roughly what a copy takes.
    pub(super) fn bytes(&self) -> usize {
        let evolution = &self.evolution;
        8 * evolution.shape.dimension() * (evolution.size() + evolution.archive.count())
            + 64 * evolution.size()
            + self.algorithm.bytes()
            + evolution.branch_and_bound.as_ref().map_or(0, BranchAndBound::bytes)
    }

    /// The points to evaluate next: the same ones until they are told, and none once the budget is spent.
    pub fn ask(&mut self) -> &[f64] {
        let evolution = &mut self.evolution;
        let left = (evolution.budget - evolution.spent).min(1 << 20) as usize;
        if evolution.batch.points.is_empty() && left > 0 {
            if self.batches == 0 {
                evolution.scatter(self.first_size.min(left));
                evolution.start.iter().for_each(|start| evolution.batch.points[..start.len()].copy_from_slice(start));
            } else {
                self.algorithm.propose(evolution);
            }
            let dimension = evolution.shape.dimension();
            let count = (evolution.batch.points.len() / dimension).min(left);
            evolution.batch.points.truncate(count * dimension);
            evolution.batch.values.resize(count * evolution.shape.width(), f64::NAN);
            evolution.trials.truncate(count);
        }
        &evolution.batch.points
    }

    /// Takes a row of values for each point asked for.
    pub fn tell(&mut self, values: &[f64]) -> Result<()> {
        let (wanted, width) = (&mut self.evolution.batch.values, self.evolution.shape.width());
        if wanted.is_empty() {
            return Err(Error::new("no points are waiting for values; call ask first"));
        }
        if wanted.len() != values.len() {
            return Err(Error::new(format!(
                "{} points were asked for, but {} were told",
                wanted.len() / width,
                values.len() / width
            )));
        }
        wanted.copy_from_slice(values);
        self.select();
        self.prepare();
        Ok(())
    }

    /// One generation. If the problem fails, the same points are tried again next time.
    pub fn step(&mut self, scratch: &mut Scratch) -> Result<()> {
        if self.done() {
            return Ok(());
        }
        if self.is_spent() {
            // A proof may outlast the budget.
            (self.batches, self.spent_before) = (self.batches + 1, self.evolution.spent);
        } else {
            self.evaluate(scratch)?;
            self.select();
        }
        self.examine();
        self.prepare();
        Ok(())
    }

    /// Lets the formula's branch and bound work, and trades best points with it.
    fn examine(&mut self) {
        let (progress, is_last) = (self.evolution.progress(), self.is_spent());
        let Evolution { branch_and_bound: Some(branch_and_bound), work_due, .. } = &mut self.evolution else { return };
        let Some(examiner) = &mut self.examiner else { return };
        *work_due = examiner.due(progress);
        // The first population is left to be seen as it fell.
        if self.batches == 1 && !examiner.proving {
            return;
        }
        // A population that creeps up on an optimum would otherwise have it refined at every step.
        if self.best.score.feasible() && (branch_and_bound.work() <= *work_due + *work_due / 2 || is_last) {
            branch_and_bound.offer(&self.best.point, self.best.score.objective);
        }
        examiner.advance(branch_and_bound, progress);
        self.is_proved = examiner.has_proof(branch_and_bound);
        let is_new = |iterate: &&Iterate| self.settled.as_ref().is_none_or(|settled| settled.point != iterate.point);
        if let Some(iterate) = branch_and_bound.incumbent().filter(is_new).cloned() {
            self.settle(iterate);
        }
    }

    fn settle(&mut self, iterate: Iterate) {
        let worst = |iterate: &Iterate| iterate.objective_range().high;
        if self.settled.as_ref().is_none_or(|settled| worst(&iterate) < worst(settled)) {
            self.settled = self.best.adopt(iterate, &self.evolution.shape).or(self.settled.take());
        }
    }

    pub(super) fn evaluate(&mut self, scratch: &mut Scratch) -> Result<()> {
        self.ask();
        let batch = &mut self.evolution.batch;
        self.problem.0.evaluate(&batch.points, &mut batch.values, scratch)
    }

    fn score_batch(&mut self) {
        let size = if self.batches == 0 { self.first_size } else { self.evolution.size() };
        let Evolution { shape, batch, tolerance, spent, budget, .. } = &mut self.evolution;
        let mut weighed = self.weights.clone();
        for (point, values) in
            batch.points.chunks_exact(shape.dimension()).zip(batch.values.chunks_exact(shape.width()))
        {
            let mut score = Score::of(values, shape, *tolerance);
            let corrected = if let Some(fallback) = &mut self.fallback {
                let is_needed = !self.best.score.feasible();
                let lenient = is_needed.then(|| fallback.offer(point, values, score, shape)).flatten();
                self.best.offer(point, values, Score::of(values, shape, self.band), shape).or(lenient)
            } else {
                self.best.offer(point, values, score, shape)
            };
            if !weighed.is_empty() {
                weighed
                    .iter_mut()
                    .zip(values)
                    .zip(&self.weights)
                    .for_each(|((weighed, value), weight)| *weighed = value * weight);
                score = Score::of(&weighed, shape, *tolerance);
            }
            self.undefined += u64::from(!score.defined());
            batch.scores.push(corrected.unwrap_or(score));
            *spent += 1;
            while *spent * MILESTONES >= (self.milestones.len() as u64 + 1) * *budget {
                self.milestones.push((self.best.score, size));
            }
        }
    }

    pub(super) fn select(&mut self) {
        self.spent_before = self.evolution.spent;
        if self.batches == 0 {
            self.survey = Survey::of(&self.evolution).into();
            let weight = |size: &f64| if size.is_normal() { size.clamp(1e-2, 1e4) / size } else { 1.0 };
            let weights: Vec<f64> = [1.0].into_iter().chain(self.survey.sizes.iter().map(weight)).collect();
            let is_free =
                self.evolution.band.is_some() && !self.has_stated_tolerance && self.evolution.window.is_none();
            self.weights = if is_free && weights.iter().any(|&weight| weight != 1.0) { weights } else { vec![] };
        }
        self.score_batch();
        let evolution = &mut self.evolution;
        if self.batches == 0 {
            evolution.adopt();
        } else {
            self.algorithm.select(evolution);
        }
        self.batches += 1;
        let count = evolution.trials.len() as f64;
        let sums = evolution
            .trials
            .iter()
            .fold((0.0, 0.0), |sums, trial| (sums.0 + trial.control.f, sums.1 + trial.control.cr));
        self.control = (count > 0.0).then(|| (sums.0 / count, sums.1 / count));
        if let Some(iterate) = evolution.refined.take() {
            self.settle(iterate);
        }
    }

    fn prepare(&mut self) {
        let (done, is_spent) = (self.done(), self.is_spent());
        let evolution = &mut self.evolution;
        evolution.judge.advance(evolution.progress());
        evolution.judge.calibrate(&evolution.population.scores, &[]);
        if self.is_proved {
            self.outlook.reason = "The result is proved.";
        } else if is_spent {
            self.outlook.reason =
                if done { "The budget is spent." } else { "The budget is spent, and the proof goes on." };
        } else {
            self.outlook = self.algorithm.prepare(evolution);
        }
        // Emptied, the buffers keep their memory for the next generation but add nothing to a checkpoint.
        evolution.trials.clear();
        evolution.batch.points.clear();
        evolution.batch.values.clear();
        evolution.batch.scores.clear();
    }

    pub fn record(&self) -> Record {
        let (evolution, score) = (&self.evolution, self.best.score);
        Record {
            generation: self.generation(),
            evaluations: evolution.spent,
            size: evolution.size(),
            feasible_rate: evolution.population.feasible_rate(),
            stage: self.outlook.stage,
            reason: self.outlook.reason,
            subpopulations: evolution.population.group_sizes(),
            objective: score.defined().then_some(self.best.values[0]),
            violation: score.defined().then_some(score.violation),
            f: self.control.map(|control| control.0),
            cr: self.control.map(|control| control.1),
            diversity: evolution.diversity(),
            epsilon: evolution.judge.epsilon(),
            done: self.done(),
        }
    }
}
