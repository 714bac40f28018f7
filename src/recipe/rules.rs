//! Works out the rules for a generation and for each of its trials, and holds each value to its limits.

use super::explain;
use super::faults::{Fault, Faults};
use super::machine::Machine;
use super::names::{Input, Rule, Storage};
use super::program::Program;
use super::successes::Memories;
use crate::evolution::Evolution;
use crate::evolution::crossover::Crossover;
use crate::formula::graph::Id;
use crate::problem::Score;
use std::rc::Rc;

const MAX_REDRAWS: usize = 20;
/// The memory of successes divides by F.
const LEAST_F: f64 = 1e-12;
const MOST_F: f64 = 2.0;

#[derive(Clone)]
pub struct Rules {
    pub program: Rc<Program>,
    pub machine: Machine,
    pub memories: Memories,
    pub faults: Faults,
}

impl Rules {
    pub fn number(&mut self, id: Id, evolution: &mut Evolution) -> f64 {
        self.machine.number(&self.program, id, evolution)
    }

    pub fn look_at(&mut self, score: Score) {
        self.machine.forget_trial();
        self.machine.set(Input::Objective, score.objective);
        self.machine.set(Input::Violation, score.violation);
    }

    /// Gives the rules the state of the run, and moves on what they keep.
    pub fn begin_generation(&mut self, evolution: &mut Evolution, diversity: f64) {
        let (program, before) = (Rc::clone(&self.program), self.machine.input(Input::T));
        self.machine.set(Input::Before, before);
        self.machine.set(Input::T, evolution.progress());
        self.machine.set(Input::Pfeas, evolution.population.feasible_rate());
        self.machine.set(Input::Size, evolution.size() as f64);
        self.machine.set(Input::Rdiv, diversity);
        if before == 0.0 {
            self.start(evolution);
        }
        for (index, kept) in program.stored_by(Storage::Keep) {
            self.machine.forget_all();
            self.machine.stored[index] = self.number(kept.update, evolution);
        }
        self.machine.forget_all();
        self.set_fitness(evolution, |evolution| &mut evolution.population.scores);
        self.start_carrying(evolution);
    }

    fn start(&mut self, evolution: &mut Evolution) {
        let program = Rc::clone(&self.program);
        self.machine.forget_all();
        // A start may ask which point is best.
        if program.measures_points() {
            self.set_fitness(evolution, |evolution| &mut evolution.population.scores);
        }
        for (index, kept) in program.stored_by(Storage::Keep) {
            self.machine.forget_all();
            self.machine.stored[index] = kept.start.map_or(0.0, |start| self.number(start, evolution));
        }
        self.machine.forget_all();
        self.start_learning(evolution);
    }

    pub fn set_fitness(&mut self, evolution: &mut Evolution, scores: fn(&mut Evolution) -> &mut [Score]) {
        let Some(rule) = self.program.rule(Rule::Fitness) else { return };
        for index in 0..scores(evolution).len() {
            let score = scores(evolution)[index];
            if score.defined() {
                self.look_at(score);
                let fitness = self.number(rule, evolution);
                self.faults.note(Fault::FitnessUndefined, fitness.is_nan());
                scores(evolution)[index].excess =
                    if fitness.is_nan() { f64::MAX } else { fitness.clamp(f64::MIN, f64::MAX) };
            }
        }
    }

    pub fn set_elite_share(&mut self, rule: Id, evolution: &mut Evolution) {
        let share = self.number(rule, evolution);
        self.faults.note(Fault::ShareWild, !(0.0..=1.0).contains(&share));
        self.machine.cast.elite_share = Some(share);
    }

    /// A random F of 0 or less is drawn again, as in JADE.
    pub fn scale_factor(&mut self, rule: Id, remembered: f64, evolution: &mut Evolution) -> f64 {
        let mut value = self.number(rule, evolution);
        for _ in 0..MAX_REDRAWS {
            if value > 0.0 || !self.program.step(rule).is_random {
                break;
            }
            self.machine.forget_trial();
            value = self.number(rule, evolution);
        }
        self.held(value, [LEAST_F, MOST_F], remembered)
    }

    pub fn crossover_rate(&mut self, rule: Id, remembered: f64, evolution: &mut Evolution) -> f64 {
        let value = self.number(rule, evolution);
        self.held(value, [0.0, 1.0], remembered)
    }

    fn held(&mut self, value: f64, [least, most]: [f64; 2], remembered: f64) -> f64 {
        self.faults.note(Fault::ControlUndefined, value.is_nan());
        self.faults.note(Fault::ControlWild, value < 0.0 || value > most);
        if value.is_nan() { remembered } else { value.clamp(least, most) }
    }

    pub fn mutate(&mut self, rule: Id, evolution: &mut Evolution) {
        self.machine.mutate(&self.program, rule, evolution);
        self.faults.mutants += 1;
        if evolution.bounds.is_far_from(&evolution.mutant) {
            let (parent, mut fault) = (evolution.population.point(self.machine.cast.parent), Fault::MutantFar);
            for (value, own) in evolution.mutant.iter_mut().zip(parent).filter(|(value, _)| value.is_nan()) {
                *value = *own;
                fault = Fault::MutantUndefined;
            }
            self.faults.note(fault, true);
        }
        if evolution.watch.is_some() {
            let mutation = explain::mutation(&self.program, &self.machine, rule, evolution);
            evolution.watch.iter_mut().for_each(|watch| watch.describe(mutation.clone()));
        }
    }

    pub fn crossover(&mut self, rule: Id, evolution: &mut Evolution) -> Option<Crossover> {
        let place = self.number(rule, evolution);
        self.faults.note(Fault::ChoiceUndefined, place.is_nan());
        (!place.is_nan()).then(|| [Crossover::Binomial, Crossover::Exponential, Crossover::None][place as usize])
    }
}
