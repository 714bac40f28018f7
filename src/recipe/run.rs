//! Runs a recipe: its base, with each rule in the place of the base's own step.

use super::machine::Machine;
use super::program::{Input, Program, Rule};
use super::{Recipe, explain};
use crate::algorithms::parameters::Values;
use crate::algorithms::{Algorithm, Outlook, Setup};
use crate::error::grouped;
use crate::evolution::Evolution;
use crate::evolution::control::Control;
use crate::evolution::handling::{self, ConstraintHandler};
use crate::formula::graph::Id;
use crate::maths::random::Random;
use crate::problem::Score;
use std::rc::Rc;

/// Three donors and their target.
const LEAST_SIZE: usize = 4;
const MAX_GROWTH: usize = 20;
const MAX_REDRAWS: usize = 20;
/// The memory of successes divides by F.
const LEAST_F: f64 = 1e-12;

#[derive(Clone, Copy)]
enum Fault {
    SizeUndefined,
    SizeWild,
    ControlUndefined,
    ControlWild,
    MutantUndefined,
    MutantFar,
    FitnessUndefined,
}

#[derive(Clone)]
struct Ruled {
    base: Box<dyn Algorithm>,
    rules: Rules,
    /// The least and the greatest size.
    limits: [usize; 2],
    /// The random points that join the population after the coming generation.
    newcomers: usize,
    uses_diversity: bool,
}

#[derive(Clone)]
struct Rules {
    program: Rc<Program>,
    machine: Machine,
    /// How often each fault has happened, and how many mutants there have been.
    faults: [u64; 7],
    mutants: u64,
}

impl Recipe {
    pub fn has_fitness(&self) -> bool {
        self.program.rule(Rule::Fitness).is_some()
    }

    /// `room` is the largest population that the run's memory allows.
    pub fn setup(&self, values: &Values, room: usize) -> Setup {
        let (mut base, program) = ((self.base.build)(values), Rc::clone(&self.program));
        if program.rule(Rule::Size).is_some() {
            base.algorithm.drop_schedule();
        }
        let mut machine = Machine::new(&program, values.scale.dimension as usize);
        machine.inputs[Input::First as usize] = base.size as f64;
        machine.inputs[Input::Last as usize] = values.find("minPopulation").unwrap_or(LEAST_SIZE as f64);
        machine.inputs[Input::Dimension as usize] = values.scale.dimension;
        let ruled = Ruled {
            base: base.algorithm,
            limits: [LEAST_SIZE, (MAX_GROWTH * base.size).min(room).max(base.size)],
            newcomers: 0,
            uses_diversity: program.uses(Input::Rdiv),
            rules: Rules { program, machine, faults: [0; 7], mutants: 0 },
        };
        let handler = if self.has_fitness() { ConstraintHandler::fixed(handling::Rule::Fitness) } else { base.handler };
        Setup { algorithm: Box::new(ruled), handler, ..base }
    }
}

impl Rules {
    fn note(&mut self, fault: Fault, has_happened: bool) {
        self.faults[fault as usize] += u64::from(has_happened);
    }

    fn set(&mut self, input: Input, value: f64) {
        self.machine.inputs[input as usize] = value;
    }

    fn number(&mut self, rule: Id, random: &mut Random) -> f64 {
        self.machine.number(&self.program, rule, random)
    }

    fn look_at(&mut self, score: &Score) {
        self.machine.forget_trial();
        self.set(Input::Objective, score.objective);
        self.set(Input::Violation, score.violation);
    }

    fn set_fitness(&mut self, scores: &mut [Score], random: &mut Random) {
        let Some(rule) = self.program.rule(Rule::Fitness) else { return };
        for score in scores.iter_mut().filter(|score| score.defined()) {
            self.look_at(score);
            let fitness = self.number(rule, random);
            self.note(Fault::FitnessUndefined, fitness.is_nan());
            score.excess = if fitness.is_nan() { f64::MAX } else { fitness.clamp(f64::MIN, f64::MAX) };
        }
    }

    /// F or CR by its rule, within its limits. Where the rule gives NaN it is the remembered value.
    fn control(&mut self, rule: Id, limits: [f64; 2], remembered: f64, random: &mut Random) -> f64 {
        let mut value = self.number(rule, random);
        if limits[0] > 0.0 && self.program.steps[rule as usize].is_random {
            for _ in 0..MAX_REDRAWS {
                if value > 0.0 {
                    break;
                }
                self.machine.forget_trial();
                value = self.number(rule, random);
            }
        }
        self.note(Fault::ControlUndefined, value.is_nan());
        self.note(Fault::ControlWild, value < 0.0 || value > limits[1]);
        if value.is_nan() { remembered } else { value.clamp(limits[0], limits[1]) }
    }

    fn mutate(&mut self, rule: Id, evolution: &mut Evolution) {
        self.machine.mutate(&self.program, rule, evolution);
        self.mutants += 1;
        if evolution.bounds.is_far_from(&evolution.mutant) {
            let (parent, mut is_undefined) = (evolution.population.point(self.machine.target), false);
            for (value, own) in evolution.mutant.iter_mut().zip(parent).filter(|(value, _)| value.is_nan()) {
                (*value, is_undefined) = (*own, true);
            }
            self.note(if is_undefined { Fault::MutantUndefined } else { Fault::MutantFar }, true);
        }
        if evolution.watch.is_some() {
            let mutation = explain::mutation(&self.program, &self.machine, rule, evolution);
            evolution.watch.iter_mut().for_each(|watch| watch.describe(mutation.clone()));
        }
    }
}

impl Ruled {
    /// Gives the rules the state of the run, and moves on what they keep.
    fn begin_generation(&mut self, evolution: &mut Evolution) {
        let rules = &mut self.rules;
        rules.set(Input::Before, rules.machine.inputs[Input::T as usize]);
        rules.set(Input::T, evolution.progress());
        rules.set(Input::Pfeas, evolution.population.feasible_rate());
        rules.set(Input::Size, evolution.size() as f64);
        rules.set(Input::Rdiv, if self.uses_diversity { evolution.diversity() } else { 0.0 });
        for k in 0..rules.program.keeps.len() {
            rules.machine.forget_all();
            rules.machine.kept[k] = rules.number(rules.program.keeps[k], &mut evolution.random);
        }
        rules.machine.forget_all();
        rules.set_fitness(&mut evolution.population.scores, &mut evolution.random);
    }

    fn resize(&mut self, rule: Id, evolution: &mut Evolution) -> &'static str {
        let (wanted, size) = (libm::round(self.rules.number(rule, &mut evolution.random)), evolution.size());
        let next = if wanted.is_nan() { size } else { (wanted as usize).clamp(self.limits[0], self.limits[1]) };
        self.rules.note(if wanted.is_nan() { Fault::SizeUndefined } else { Fault::SizeWild }, next as f64 != wanted);
        evolution.shrink(next);
        self.newcomers = next.saturating_sub(size);
        match next.cmp(&size) {
            std::cmp::Ordering::Less => "The recipe's size is falling, so the worst points are dropped.",
            std::cmp::Ordering::Equal => "The recipe's size holds.",
            std::cmp::Ordering::Greater => "The recipe's size is rising, so random points are added.",
        }
    }

    fn make_trials(&mut self, evolution: &mut Evolution) {
        let (rules, Some(steps)) = (&mut self.rules, self.base.steps()) else { return };
        let [f_rule, cr_rule, mutant_rule] = [Rule::F, Rule::Cr, Rule::Mutant].map(|rule| rules.program.rule(rule));
        let mut targets = std::mem::take(&mut evolution.targets);
        steps.begin(evolution, &mut targets);
        rules.machine.leader = evolution.leader();
        for &target in &targets {
            let (group, random) = (usize::from(evolution.population.groups[target]), &mut evolution.random);
            let centre = steps.centre(group, random);
            let own = if f_rule.and(cr_rule).is_some() { centre } else { steps.control(group, centre, random) };
            rules.look_at(&evolution.population.scores[target]);
            rules.machine.target = target;
            rules.set(Input::Group, group as f64 + 1.0);
            rules.set(Input::CentreF, centre.f);
            rules.set(Input::CentreCr, centre.cr);
            let f = f_rule.map_or(own.f, |rule| rules.control(rule, [LEAST_F, 2.0], centre.f, random));
            rules.set(Input::F, f);
            let cr = cr_rule.map_or(own.cr, |rule| rules.control(rule, [0.0, 1.0], centre.cr, random));
            rules.set(Input::Cr, cr);
            match mutant_rule {
                Some(rule) => rules.mutate(rule, evolution),
                None => steps.mutate(evolution, target, f),
            }
            evolution.cross(target, steps.crossover(group), Control { f, cr });
        }
        evolution.targets = targets;
    }
}

impl Algorithm for Ruled {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        self.begin_generation(evolution);
        let reason = self.rules.program.rule(Rule::Size).map(|rule| self.resize(rule, evolution));
        let outlook = self.base.prepare(evolution);
        reason.map_or(outlook, |reason| Outlook { stage: "search", reason })
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        self.make_trials(evolution);
        evolution.scatter(self.newcomers);
    }

    fn select(&mut self, evolution: &mut Evolution) {
        self.rules.set_fitness(&mut evolution.batch.scores, &mut evolution.random);
        self.base.select(evolution);
        let Evolution { batch, population, trials, archive, random, shape, .. } = evolution;
        for (point, score) in batch.points.chunks(shape.dimension()).zip(&batch.scores).skip(trials.len()) {
            population.push(point, *score);
            archive.fit(population.scores.len(), random);
        }
    }

    fn warnings(&self) -> Vec<String> {
        let [least, most] = self.limits;
        let effects = [
            "The recipe's size was NaN, so it was left as it was",
            &format!("The recipe's size was outside {least} to {most}, so it was held to that"),
            "The recipe's F or CR was NaN, so the remembered value was used",
            "The recipe's F was outside 0 to 2, or its CR outside 0 to 1, so it was held to that",
            "The recipe's mutant had a coordinate of NaN, so the parent's was used",
            "The recipe's mutant was too far out of bounds to reflect, so it was put on the bound",
            "The recipe's fitness was NaN, so the point counted as the worst",
        ];
        // The built-in mutations too go that far now and then.
        let least_count = |fault: usize| if fault == Fault::MutantFar as usize { self.rules.mutants / 100 } else { 0 };
        let faults = effects
            .iter()
            .zip(self.rules.faults)
            .enumerate()
            .filter(|(fault, (_, count))| *count > least_count(*fault));
        faults
            .map(|(_, (effect, count))| {
                format!("{effect} ({} {}).", grouped(count), if count == 1 { "time" } else { "times" })
            })
            .collect()
    }

    fn bytes(&self) -> usize {
        self.rules.machine.bytes()
    }
}
