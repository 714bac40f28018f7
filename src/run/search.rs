//! The loop of a run: ask the algorithm for points, evaluate them, and tell it their scores.
//!
//! The search counts the budget, and its solver sees every point and keeps the best, so no algorithm can miscount.

use super::{Record, Settings};
use crate::algorithms::{Algorithm, Outlook};
use crate::error::Result;
use crate::evolution::Evolution;
use crate::evolution::control::Control;
use crate::problem::{Problem, Score, Scratch};
use crate::solver::{Solution, Solver};
use std::rc::Rc;

/// The best score and the size are noted at this many even shares of the budget.
pub const MILESTONES: u64 = 100;
/// More than any batch holds, and few enough for a `usize` on every target.
const ENOUGH_POINTS: u64 = 1 << 20;

#[derive(Clone)]
pub struct Search {
    problem: Problem,
    pub evolution: Evolution,
    pub(super) algorithm: Box<dyn Algorithm>,
    pub solver: Solver,
    pub first_size: usize,
    /// The point that the user wants first in the first population.
    start: Option<Rc<[f64]>>,
    pub(super) batches: u64,
    /// The evaluations spent before the last generation.
    pub(super) spent_before: u64,
    pub milestones: Vec<(Score, usize)>,
    outlook: Outlook,
    /// The mean F and CR of the last generation.
    mean_control: Option<Control>,
}

impl Search {
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self> {
        let plan = settings.setup(problem)?;
        let (solver, setup) = (Solver::new(problem, settings.terms(&plan, problem)), plan.setup);
        let budget = settings.budget_for(problem);
        let mut evolution = Evolution::new(
            solver.region(),
            solver.tolerance(),
            settings.seed,
            budget,
            setup.archive_rate,
            setup.handler,
        );
        evolution.window = solver.scattering_window();
        evolution.has_start = settings.start.is_some();
        Ok(Self {
            problem: problem.clone(),
            evolution,
            algorithm: setup.algorithm,
            solver,
            first_size: setup.size,
            start: settings.start.as_deref().map(Rc::from),
            batches: 0,
            spent_before: 0,
            milestones: Vec::with_capacity(MILESTONES as usize),
            outlook: Outlook { stage: "search", reason: "The first population is scattered at random." },
            mean_control: None,
        })
    }

    /// One generation. If the problem fails, the same points are tried again next time.
    pub fn step(&mut self, scratch: &mut Scratch) -> Result<()> {
        if self.done() {
            return Ok(());
        }
        self.spent_before = self.evolution.spent;
        if self.evolution.is_spent() {
            // The solver's work may outlast the budget.
            self.batches += 1;
        } else {
            self.evaluate(scratch)?;
            self.select();
        }
        self.solver.take_turn(self.batches == 1);
        self.prepare();
        Ok(())
    }

    /// The points to evaluate next: the same ones until they are told, and none once the budget is spent.
    pub(super) fn ask(&mut self) -> &[f64] {
        if self.evolution.batch.points.is_empty() && !self.evolution.is_spent() {
            let left = self.left();
            if self.batches == 0 {
                self.scatter_first(self.first_size.min(left));
            } else {
                self.algorithm.propose(&mut self.evolution);
                self.serve_algorithm();
            }
            self.evolution.close_batch(left);
        }
        &self.evolution.batch.points
    }

    /// The most points that the next batch may hold.
    pub(super) fn left(&self) -> usize {
        (self.evolution.budget - self.evolution.spent).min(ENOUGH_POINTS) as usize
    }

    pub(super) fn scatter_first(&mut self, count: usize) {
        self.evolution.scatter(count);
        if let Some(start) = &self.start {
            self.evolution.batch.points[..start.len()].copy_from_slice(start);
        }
    }

    pub(super) fn evaluate(&mut self, scratch: &mut Scratch) -> Result<()> {
        self.ask();
        let batch = &mut self.evolution.batch;
        self.problem.evaluate(&batch.points, &mut batch.values, scratch)
    }

    /// Scores the batch, and lets the algorithm choose who survives.
    pub(super) fn select(&mut self) {
        if self.batches == 0 {
            self.solver.survey(&self.evolution.batch.values);
            self.score_batch(self.first_size);
            self.evolution.adopt();
        } else {
            self.evolution.has_start = false;
            self.score_batch(self.evolution.size());
            self.algorithm.select(&mut self.evolution);
            self.serve_algorithm();
        }
        self.batches += 1;
        self.mean_control = self.evolution.mean_control();
    }

    fn score_batch(&mut self, size: usize) {
        let Evolution { shape, batch, spent, budget, .. } = &mut self.evolution;
        let rows = batch.points.chunks_exact(shape.dimension()).zip(batch.values.chunks_exact(shape.width()));
        for (point, values) in rows {
            batch.scores.push(self.solver.offer(point, values));
            *spent += 1;
            while *spent * MILESTONES >= (self.milestones.len() as u64 + 1) * *budget {
                self.milestones.push((self.solver.best.score, size));
            }
        }
    }

    /// Sets the constraint handling and the size for the coming generation.
    pub(super) fn prepare(&mut self) {
        let evolution = &mut self.evolution;
        evolution.handler.advance(evolution.progress());
        evolution.handler.calibrate(&evolution.population.scores, &[]);
        if let Some(reason) = self.solver.reason_to_stop_evolving() {
            self.outlook.reason = reason;
        } else {
            self.serve_algorithm();
            self.outlook = self.algorithm.prepare(&mut self.evolution);
        }
        self.evolution.clear_batch();
    }

    /// Only the default algorithm has anything to ask of the solver.
    pub(super) fn serve_algorithm(&mut self) {
        if let Some(exchange) = self.algorithm.exchange() {
            self.solver.serve(exchange, &mut self.evolution.batch.points);
        }
    }

    pub fn done(&self) -> bool {
        self.solver.is_finished()
    }

    pub fn generation(&self) -> u64 {
        self.batches.saturating_sub(1)
    }

    pub fn solution(&self) -> Solution {
        self.solver.solution(self.algorithm.warnings())
    }

    pub fn record(&self) -> Record {
        let (evolution, best) = (&self.evolution, &self.solver.best);
        Record {
            generation: self.generation(),
            evaluations: evolution.spent,
            size: evolution.size(),
            feasible_rate: evolution.population.feasible_rate(),
            stage: self.outlook.stage,
            reason: self.outlook.reason,
            subpopulations: evolution.population.group_sizes(),
            objective: best.score.defined().then_some(best.values[0]),
            violation: best.score.defined().then_some(best.score.violation),
            f: self.mean_control.map(|control| control.f),
            cr: self.mean_control.map(|control| control.cr),
            diversity: evolution.diversity(),
            epsilon: evolution.handler.epsilon(),
            done: self.done(),
        }
    }

    /// Roughly what a copy takes.
    pub(super) fn bytes(&self) -> usize {
        self.evolution.bytes() + self.algorithm.bytes() + self.solver.bytes()
    }
}
