//! L-SHADE44: four strategies compete for each trial.
//!
//! # References
//! R. Poláková, "L-SHADE with Competing Strategies Applied to Constrained Optimization", CEC 2017.

use super::apde_ns::{CROSSOVERS, GROUPS};
use super::parameters::{MEMORY, PBEST, Parameter, Values};
use super::{Algorithm, Entry, Family, Outlook, Setup, Steps, propose_by};
use crate::evolution::Evolution;
use crate::evolution::control::{Control, Memory, Reading};
use crate::evolution::crossover::Crossover;
use crate::evolution::partition::successes;
use crate::evolution::schedule::linear;
use crate::maths::random::Random;

/// Once a strategy's chance falls below this, all start afresh, so that none dies out.
const LEAST_SHARE: f64 = 0.05;

pub const PARAMETERS: &[Parameter] = &[
    Parameter::population(|scale| 18.0 * scale.dimension),
    Parameter::smallest(|_| 4.0),
    MEMORY,
    PBEST,
    Parameter::archive(|_| 2.6),
];

pub const ENTRY: Entry = Entry {
    id: "l-shade44",
    name: "L-SHADE44",
    family: Family::Rival,
    summary: "The CEC 2017 winner, on which APDE-NS builds: four competing strategies and a linear size.",
    groups: GROUPS,
    parameters: PARAMETERS,
    build: |values| Setup::new(LShade44::new(values), values.whole("population"), values.real("archive")),
};

/// The four strategies, each with its own memory of F and CR.
#[derive(Clone)]
pub struct Strategies {
    memories: [Memory; 4],
    pbest: f64,
}

impl Strategies {
    pub fn new(memory: usize, reading: Reading, pbest: f64) -> Self {
        Self { memories: std::array::from_fn(|_| Memory::new(memory, reading)), pbest }
    }

    pub fn propose(&mut self, evolution: &mut Evolution) {
        propose_by(self, evolution);
    }

    pub fn select(&mut self, evolution: &mut Evolution) {
        evolution.select();
        self.memories.iter_mut().enumerate().for_each(|(group, memory)| memory.learn(&evolution.trials, group));
    }
}

impl Steps for Strategies {
    fn begin(&mut self, evolution: &mut Evolution, targets: &mut Vec<usize>) {
        evolution.choose_donors(None, self.pbest);
        evolution.population.list(targets);
    }

    #[inline]
    fn centre(&self, group: usize, random: &mut Random) -> Control {
        self.memories[group].centre(random)
    }

    #[inline]
    fn control(&self, group: usize, centre: Control, random: &mut Random) -> Control {
        self.memories[group].around(centre, random)
    }

    #[inline]
    fn mutate(&self, evolution: &mut Evolution, target: usize, f: f64) {
        if evolution.population.groups[target] < 2 {
            evolution.current_to_pbest(target, f, None);
        } else {
            evolution.randrl(target, f, None);
        }
    }

    fn crossover(&self, group: usize) -> Crossover {
        CROSSOVERS[group % 2]
    }
}

#[derive(Clone)]
pub struct LShade44 {
    strategies: Strategies,
    /// The first and the last.
    sizes: Option<(usize, usize)>,
    /// Accumulated successes + 2.
    weights: [f64; 4],
}

impl LShade44 {
    pub fn new(values: &Values) -> Self {
        let strategies = Strategies::new(values.whole("memory"), Reading::L_SHADE44, values.real("pbest"));
        Self { strategies, sizes: Some((values.whole("population"), values.whole("minPopulation"))), weights: [2.0; 4] }
    }
}

impl Algorithm for LShade44 {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        if let Some((first, last)) = self.sizes {
            evolution.shrink(linear(first, last, evolution.progress()));
        }
        let total: f64 = self.weights.iter().sum();
        if self.weights.iter().any(|weight| weight / total < LEAST_SHARE) {
            self.weights = [2.0; 4];
        }
        evolution.spin(&self.weights);
        Outlook {
            stage: "search",
            reason: "Strategies are picked by their past wins, and the size falls in a straight line whatever is feasible.",
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        self.strategies.propose(evolution);
    }

    fn drop_schedule(&mut self) {
        self.sizes = None;
    }

    fn steps(&mut self) -> Option<&mut dyn Steps> {
        Some(&mut self.strategies)
    }

    fn select(&mut self, evolution: &mut Evolution) {
        self.strategies.select(evolution);
        self.weights.iter_mut().zip(successes(&evolution.trials)).for_each(|(weight, won)| *weight += f64::from(won));
    }
}
