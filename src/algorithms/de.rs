//! Classic differential evolution.
//!
//! # References
//! R. Storn and K. Price, Journal of Global Optimization 11 (1997), as given in Eq. 2–7 of Fu, Wang and Yang.

use super::apde_ns::CROSSOVERS;
use super::parameters::Parameter;
use super::{Algorithm, Entry, Family, Outlook, Setup, Steps, propose_by};
use crate::evolution::Evolution;
use crate::evolution::control::Control;
use crate::evolution::crossover::Crossover;
use crate::evolution::mutation::{BEST_1, RAND_1, TO_BEST_1};
use crate::maths::random::Random;

pub const ENTRY: Entry = Entry {
    id: "de",
    name: "Classic DE",
    family: Family::Classic,
    summary: "Classic differential evolution, with a fixed F, CR and population.",
    groups: &["population"],
    parameters: &[
        Parameter::population(|_| 50.0),
        Parameter::real("f", "F", |_| 0.6, 0.0, 2.0),
        Parameter::real("cr", "CR", |_| 0.9, 0.0, 1.0),
        Parameter::choice("mutation", "Mutation", &[RAND_1.name, BEST_1.name, TO_BEST_1.name]),
        Parameter::choice("crossover", "Crossover", &["binomial", "exponential"]),
    ],
    build: |values| {
        let algorithm = De {
            control: Control { f: values.real("f"), cr: values.real("cr") },
            mutation: [Classic::Rand, Classic::Best, Classic::CurrentToBest][values.whole("mutation")],
            crossover: CROSSOVERS[values.whole("crossover")],
        };
        Setup::new(algorithm, values.whole("population"), 0.0)
    },
};

#[derive(Clone, Copy)]
pub enum Classic {
    Rand,
    Best,
    CurrentToBest,
}

impl Classic {
    /// The donors must have been chosen with a pbest share of 0, which leaves only the best.
    pub fn mutate(self, evolution: &mut Evolution, target: usize, f: f64) {
        let ([r1, r2, r3], best) = (evolution.distinct(target), evolution.pbest());
        match self {
            Self::Rand => evolution.mutate(&RAND_1, &[r1, r2, r3], &[f]),
            Self::Best => evolution.mutate(&BEST_1, &[best, r1, r2], &[f]),
            Self::CurrentToBest => evolution.mutate(&TO_BEST_1, &[target, best, r1, r2], &[f, f]),
        }
    }
}

#[derive(Clone)]
struct De {
    control: Control,
    mutation: Classic,
    crossover: Crossover,
}

impl Steps for De {
    fn begin(&mut self, evolution: &mut Evolution, targets: &mut Vec<usize>) {
        evolution.choose_donors(None, 0.0);
        evolution.population.list(targets);
    }

    fn centre(&self, _: usize, _: &mut Random) -> Control {
        self.control
    }

    fn mutate(&self, evolution: &mut Evolution, target: usize, f: f64) {
        self.mutation.mutate(evolution, target, f);
    }

    fn crossover(&self, _: usize) -> Crossover {
        self.crossover
    }
}

impl Algorithm for De {
    fn prepare(&mut self, _: &mut Evolution) -> Outlook {
        Outlook {
            stage: "search",
            reason: "Each point makes one trial from the differences between others, and the better of the two stays.",
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        propose_by(self, evolution);
    }

    fn steps(&mut self) -> Option<&mut dyn Steps> {
        Some(self)
    }

    fn select(&mut self, evolution: &mut Evolution) {
        evolution.select();
    }
}
