//! Runs a recipe: its base, with each rule in the place of the base's own step.

use super::Recipe;
use super::faults::{Fault, Faults};
use super::machine::Machine;
use super::names::{Input, Rule};
use super::rules::Rules;
use super::successes::Memories;
use crate::algorithms::parameters::{MEMORY, PBEST, Values};
use crate::algorithms::{Algorithm, Outlook, Setup};
use crate::error::Result;
use crate::evolution::Evolution;
use crate::evolution::control::{Control, Memory, Reading};
use crate::evolution::handling::{self, ConstraintHandler};
use crate::formula::graph::Id;
use std::cmp::Ordering;
use std::rc::Rc;

/// Three donors and their target.
const LEAST_SIZE: usize = 4;
const MAX_GROWTH: usize = 20;
const MAX_SLOTS: f64 = 1000.0;
const MAX_ARCHIVE_RATE: f64 = 3.0;
/// An archive that is lent to a base is as large as the population, as in JADE.
const LENT_ARCHIVE_RATE: f64 = 1.0;

#[derive(Clone)]
struct Ruled {
    base: Box<dyn Algorithm>,
    rules: Rules,
    /// What `mF` and `mCR` come from, where the base has no memory.
    lent_memory: Option<Memory>,
    /// The least and the greatest size.
    limits: [usize; 2],
    /// The random points that join the population after the coming generation.
    newcomers: usize,
    uses_diversity: bool,
}

impl Recipe {
    /// `room` is the largest population that the run's memory allows.
    pub fn setup(&self, values: &Values, room: usize) -> Result<Setup> {
        let (mut base, program, scale) = ((self.base.build)(values), Rc::clone(&self.program), values.scale);
        let loans = program.loans(self.base);
        if program.rule(Rule::Size).is_some() {
            base.algorithm.drop_schedule();
        }
        let slots = self.setting(Rule::Slots, scale.dimension, [1.0, MAX_SLOTS])?;
        let archive_rate = self.setting(Rule::Archive, scale.dimension, [0.0, MAX_ARCHIVE_RATE])?;
        let archive_rate = archive_rate.unwrap_or(if loans.archive { LENT_ARCHIVE_RATE } else { base.archive_rate });

        let mut machine = Machine::new(&program, scale.dimension as usize);
        machine.set(Input::First, base.size as f64);
        machine.set(Input::Last, values.find("minPopulation").unwrap_or(LEAST_SIZE as f64));
        machine.set(Input::Slots, slots.map_or(1.0, libm::round));
        machine.cast.elite_share = loans.elite.then(|| (PBEST.default)(scale));
        let lent_memory = loans.memory.then(|| {
            let start = Control { f: values.real("f"), cr: values.real("cr") };
            Memory::starting_at(start, (MEMORY.default)(scale) as usize, Reading::SHADE)
        });
        let has_fitness = program.rule(Rule::Fitness).is_some();
        let ruled = Ruled {
            base: base.algorithm,
            lent_memory,
            limits: [LEAST_SIZE, (MAX_GROWTH * base.size).min(room).max(base.size)],
            newcomers: 0,
            uses_diversity: program.uses(Input::Rdiv),
            rules: Rules { program, machine, memories: Memories::default(), faults: Faults::default() },
        };
        let handler = if has_fitness { ConstraintHandler::fixed(handling::Rule::Fitness) } else { base.handler };
        Ok(Setup { algorithm: Box::new(ruled), handler, archive_rate, ..base })
    }
}

impl Ruled {
    fn resize(&mut self, rule: Id, evolution: &mut Evolution) -> &'static str {
        let (wanted, size) = (libm::round(self.rules.number(rule, evolution)), evolution.size());
        let next = if wanted.is_nan() { size } else { (wanted as usize).clamp(self.limits[0], self.limits[1]) };
        let fault = if wanted.is_nan() { Fault::SizeUndefined } else { Fault::SizeWild };
        self.rules.faults.note(fault, next as f64 != wanted);
        evolution.shrink(next);
        self.newcomers = next.saturating_sub(size);
        match next.cmp(&size) {
            Ordering::Less => "The recipe's size is falling, so the worst points are dropped.",
            Ordering::Equal => "The recipe's size holds.",
            Ordering::Greater => "The recipe's size is rising, so random points are added.",
        }
    }

    fn make_trials(&mut self, evolution: &mut Evolution) {
        let (rules, Some(steps)) = (&mut self.rules, self.base.steps()) else { return };
        let [p_rule, f_rule, cr_rule, mutant_rule, crossover_rule] =
            [Rule::P, Rule::F, Rule::Cr, Rule::Mutant, Rule::Crossover].map(|rule| rules.program.rule(rule));
        let mut targets = std::mem::take(&mut evolution.targets);
        steps.begin(evolution, &mut targets);
        rules.machine.cast.forget_ranks();
        for &target in &targets {
            let (group, random) = (usize::from(evolution.population.groups[target]), &mut evolution.random);
            let centre = steps.centre(group, random);
            let own = if f_rule.and(cr_rule).is_some() { centre } else { steps.control(group, centre, random) };
            let centre = self.lent_memory.as_ref().map_or(centre, |memory| memory.centre(random));
            rules.look_at(evolution.population.scores[target]);
            rules.machine.cast.parent = target;
            rules.machine.set(Input::Group, group as f64 + 1.0);
            rules.machine.set(Input::CentreF, centre.f);
            rules.machine.set(Input::CentreCr, centre.cr);
            rules.recall(evolution);
            if let Some(rule) = p_rule {
                rules.set_elite_share(rule, evolution);
            }
            let f = f_rule.map_or(own.f, |rule| rules.scale_factor(rule, centre.f, evolution));
            rules.machine.set(Input::F, f);
            let cr = cr_rule.map_or(own.cr, |rule| rules.crossover_rate(rule, centre.cr, evolution));
            rules.machine.set(Input::Cr, cr);
            match mutant_rule {
                Some(rule) => rules.mutate(rule, evolution),
                None => steps.mutate(evolution, target, f),
            }
            let crossover = crossover_rule.and_then(|rule| rules.crossover(rule, evolution));
            evolution.cross(target, crossover.unwrap_or_else(|| steps.crossover(group)), Control { f, cr });
            rules.take_notes(evolution);
        }
        evolution.targets = targets;
    }
}

impl Algorithm for Ruled {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        let diversity = if self.uses_diversity { evolution.diversity() } else { 0.0 };
        self.rules.begin_generation(evolution, diversity);
        let reason = self.rules.program.rule(Rule::Size).map(|rule| self.resize(rule, evolution));
        let outlook = self.base.prepare(evolution);
        reason.map_or(outlook, |reason| Outlook { stage: "search", reason })
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        self.make_trials(evolution);
        evolution.scatter(self.newcomers);
    }

    fn select(&mut self, evolution: &mut Evolution) {
        self.rules.set_fitness(evolution, |evolution| &mut evolution.batch.scores);
        self.rules.settle(evolution);
        self.base.select(evolution);
        if let Some(memory) = &mut self.lent_memory {
            memory.learn(&evolution.trials, 0);
        }
        let Evolution { batch, population, trials, archive, random, shape, .. } = evolution;
        for (point, score) in batch.points.chunks(shape.dimension()).zip(&batch.scores).skip(trials.len()) {
            population.push(point, *score);
            archive.fit(population.scores.len(), random);
        }
    }

    fn warnings(&self) -> Vec<String> {
        [self.rules.program.cautions.clone(), self.rules.faults.warnings(self.limits)].concat()
    }

    fn bytes(&self) -> usize {
        self.rules.machine.bytes() + self.rules.memories.bytes()
    }
}
