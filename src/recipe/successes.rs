//! What follows from a generation's outcomes: who wins, what the winners hand on, and what the memory learns.

use super::faults::Fault;
use super::names::{Input, Rule, Storage};
use super::program::Operation;
use super::rules::Rules;
use crate::evolution::Evolution;
use crate::formula::graph::Id;
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Memories {
    /// For each slot, a row with a place for every stored number. Only those that are learnt use theirs.
    slots: Vec<Vec<f64>>,
    /// The slot that learns next.
    next: usize,
    /// For each of this generation's trials, the values of the program's noted steps.
    pub notes: Vec<f64>,
}

impl Memories {
    pub fn bytes(&self) -> usize {
        8 * (self.notes.len() + self.slots.iter().map(Vec::len).sum::<usize>())
    }
}

impl Rules {
    pub fn start_learning(&mut self, evolution: &mut Evolution) {
        let program = Rc::clone(&self.program);
        if program.stored_by(Storage::Learn).next().is_none() {
            self.machine.set(Input::Slot, 1.0);
            return;
        }
        for _ in 0..self.machine.input(Input::Slots) as usize {
            let mut row = vec![0.0; program.stored.len()];
            for (index, learnt) in program.stored_by(Storage::Learn) {
                row[index] = self.starting_value(learnt.start, evolution);
            }
            self.memories.slots.push(row);
        }
    }

    /// Gives their starting values to the points that carry nothing yet.
    pub fn start_carrying(&mut self, evolution: &mut Evolution) {
        let program = Rc::clone(&self.program);
        if program.stored_by(Storage::Carry).next().is_none() {
            return;
        }
        evolution.population.carried.resize(evolution.size(), vec![]);
        for individual in 0..evolution.size() {
            if evolution.population.carried[individual].is_empty() {
                let row =
                    program.stored_by(Storage::Carry).map(|(_, carried)| self.starting_value(carried.start, evolution));
                evolution.population.carried[individual] = row.collect();
            }
        }
    }

    fn starting_value(&mut self, start: Option<Id>, evolution: &mut Evolution) -> f64 {
        self.machine.forget_trial();
        start.map_or(0.0, |start| self.number(start, evolution))
    }

    /// Gives a trial's rules what its parent carries, and what a random slot holds.
    pub fn recall(&mut self, evolution: &mut Evolution) {
        if let Some(row) = evolution.population.carried.get(self.machine.cast.parent) {
            for ((index, _), &value) in self.program.stored_by(Storage::Carry).zip(row) {
                self.machine.stored[index] = value;
            }
        }
        if !self.memories.slots.is_empty() {
            self.open_slot(evolution.random.below(self.memories.slots.len()));
        }
    }

    fn open_slot(&mut self, slot: usize) {
        self.machine.set(Input::Slot, slot as f64 + 1.0);
        for (index, _) in self.program.stored_by(Storage::Learn) {
            self.machine.stored[index] = self.memories.slots[slot][index];
        }
    }

    /// Notes the numbers of the present trial that its outcome will want.
    pub fn take_notes(&mut self, evolution: &mut Evolution) {
        for &id in &self.program.noted {
            self.memories.notes.push(self.machine.number(&self.program, id, evolution));
        }
    }

    /// Works out each trial's outcome, while the population is still that of the parents.
    pub fn settle(&mut self, evolution: &mut Evolution) {
        let program = Rc::clone(&self.program);
        let wins_rule = program.rule(Rule::Wins);
        if wins_rule.is_none() && program.stored.iter().all(|stored| stored.storage == Storage::Keep) {
            return;
        }
        evolution.handler.calibrate(&evolution.population.scores, &evolution.batch.scores);
        self.machine.cast.forget_ranks();
        let mut samples: Vec<Vec<Sample>> = vec![vec![]; program.means.len()];
        let mut has_success = false;
        for row in 0..evolution.trials.len() {
            let parent = evolution.trials[row].target;
            let gain = self.return_to_trial(row, evolution);
            let wins = self.wins(wins_rule, parent, evolution);
            evolution.batch.rulings.extend(wins_rule.map(|_| wins));
            if wins {
                self.hand_on(parent, evolution);
            }
            if wins && gain > 0.0 {
                has_success = true;
                for (&mean, samples) in program.means.iter().zip(&mut samples) {
                    samples.extend(self.sample(mean, evolution));
                }
            }
        }
        if has_success && !self.memories.slots.is_empty() {
            self.learn(&samples, evolution);
        }
        self.memories.notes.clear();
    }

    /// Puts a trial's numbers back in the machine, and gives its gain.
    fn return_to_trial(&mut self, row: usize, evolution: &Evolution) -> f64 {
        let noted = &self.program.noted;
        self.machine.forget_trial();
        for (&id, &value) in noted.iter().zip(&self.memories.notes[row * noted.len()..]) {
            self.machine.assume(id, value);
        }
        self.machine.trial = evolution.batch.scores[row];
        let gain = evolution.handler.difference(&evolution.score(evolution.trials[row].target), &self.machine.trial);
        self.machine.set(Input::Gain, gain);
        gain
    }

    /// The rule decides only between two points that are both defined.
    fn wins(&mut self, rule: Option<Id>, parent: usize, evolution: &mut Evolution) -> bool {
        let (parent, trial) = (evolution.score(parent), self.machine.trial);
        if let Some(rule) = rule.filter(|_| parent.defined() && trial.defined()) {
            let truth = self.number(rule, evolution);
            self.faults.note(Fault::ChoiceUndefined, truth.is_nan());
            if !truth.is_nan() {
                return truth != 0.0;
            }
        }
        evolution.handler.gain(&parent, &trial).is_some()
    }

    fn hand_on(&mut self, parent: usize, evolution: &mut Evolution) {
        for (place, (_, carried)) in self.program.stored_by(Storage::Carry).enumerate() {
            let value = self.machine.number(&self.program, carried.update, evolution);
            self.faults.note(Fault::StoredUndefined, value.is_nan());
            if !value.is_nan() {
                evolution.population.carried[parent][place] = value;
            }
        }
    }

    fn sample(&mut self, mean: Id, evolution: &mut Evolution) -> Option<Sample> {
        let Operation::Mean { value, weight, .. } = self.program.step(mean).operation else { return None };
        let value = self.number(value, evolution);
        Some(Sample { value, weight: weight.map_or(1.0, |weight| self.number(weight, evolution)) })
    }

    fn learn(&mut self, samples: &[Vec<Sample>], evolution: &mut Evolution) {
        let (program, slot) = (Rc::clone(&self.program), self.memories.next);
        self.machine.forget_trial();
        self.open_slot(slot);
        for (&id, samples) in program.means.iter().zip(samples) {
            let is_lehmer = matches!(program.step(id).operation, Operation::Mean { is_lehmer: true, .. });
            self.machine.assume(id, mean(samples, is_lehmer));
        }
        for (index, learnt) in program.stored_by(Storage::Learn) {
            let value = self.number(learnt.update, evolution);
            self.faults.note(Fault::StoredUndefined, value.is_nan());
            if !value.is_nan() {
                self.memories.slots[slot][index] = value;
            }
        }
        self.memories.next = (slot + 1) % self.memories.slots.len();
    }
}

#[derive(Clone, Copy)]
struct Sample {
    value: f64,
    weight: f64,
}

/// Σ w v / Σ w, or Lehmer's Σ w v² / Σ w v, which is 0 where every value is. A negative weight makes it NaN.
fn mean(samples: &[Sample], is_lehmer: bool) -> f64 {
    if samples.iter().any(|sample| sample.weight < 0.0) {
        return f64::NAN;
    }
    let largest = samples.iter().fold(0.0, |largest, sample| sample.weight.max(largest));
    let (mut total, mut sum, mut squares) = (0.0, 0.0, 0.0);
    for &Sample { value, weight } in samples {
        // Scaled so that the sums neither overflow nor vanish.
        let weight = weight / largest;
        total += weight;
        sum += weight * value;
        squares += weight * value * value;
    }
    match (is_lehmer, squares) {
        (false, _) => sum / total,
        (true, 0.0) => 0.0,
        (true, _) => squares / sum,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_means_match_worked_values() {
        let of =
            |pairs: [(f64, f64); 2], is_lehmer| mean(&pairs.map(|(value, weight)| Sample { value, weight }), is_lehmer);
        assert_eq!(of([(1.0, 1.0), (3.0, 1.0)], false), 2.0);
        assert_eq!(of([(1.0, 1.0), (3.0, 1.0)], true), 2.5);
        assert_eq!(of([(1.0, 4e307), (6.0, 16e307)], false), 5.0);
        assert_eq!(of([(1.0, 1.0), (6.0, 4.0)], true), 145.0 / 25.0);
        assert_eq!(of([(0.0, 1.0), (0.0, 4.0)], true), 0.0);
        assert!(of([(1.0, -1.0), (6.0, 4.0)], false).is_nan() && of([(1.0, 0.0), (6.0, 0.0)], true).is_nan());
    }
}
