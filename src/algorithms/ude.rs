//! UDE: the better half tries three strategies at once, and the worse half learns from it.
//!
//! # References
//! A. Trivedi, K. Sanyal, P. Verma and D. Srinivasan, "A Unified Differential Evolution Algorithm for Constrained
//! Optimization Problems", CEC 2017.

use super::parameters::{PBEST, PERIOD, Parameter};
use super::{Algorithm, Entry, Family, Outlook, Setup};
use crate::evolution::Evolution;
use crate::evolution::control::{Control, SuccessRates};
use crate::evolution::crossover::Crossover;
use crate::evolution::handling::{ConstraintHandler, Rule};
use crate::evolution::mutation::{RAND_1, TO_PBEST_1, TO_RAND_1};

pub const ENTRY: Entry = Entry {
    id: "ude",
    name: "UDE",
    family: Family::Rival,
    summary: "Unified DE: three strategies, rank-based donors and a static penalty.",
    groups: &[RAND_1.name, TO_RAND_1.name, TO_PBEST_1.name, "all three"],
    parameters: &[
        Parameter::population(|_| 100.0),
        PERIOD,
        PBEST,
        Parameter::real("penalty", "Penalty weight", |_| 100.0, 0.0, 1e15),
    ],
    build: |values| {
        let algorithm = Ude {
            rates: SuccessRates::new(values.whole("period")),
            pbest: values.real("pbest"),
            order: vec![],
            winners: vec![],
        };
        let handler = ConstraintHandler::fixed(Rule::StaticPenalty(values.real("penalty")));
        Setup { handler, ..Setup::new(algorithm, values.whole("population"), 0.0) }
    },
};

const POOL: [Control; 2] = [Control { f: 0.9, cr: 0.9 }, Control { f: 0.5, cr: 0.5 }];
const ALL_THREE: u8 = 3;

#[derive(Clone)]
struct Ude {
    rates: SuccessRates,
    pbest: f64,
    order: Vec<usize>,
    /// For each individual of the better half, the strategy whose trial was best.
    winners: Vec<usize>,
}

impl Ude {
    /// A donor, accepted with a probability that falls with its rank.
    fn ranked(&self, evolution: &mut Evolution, taken: &[usize]) -> usize {
        loop {
            let rank = evolution.random.below(self.order.len());
            if evolution.random.below(self.order.len()) >= rank && !taken.contains(&self.order[rank]) {
                return self.order[rank];
            }
        }
    }

    fn breed(&self, evolution: &mut Evolution, target: usize, strategy: u8) {
        let control @ Control { f, .. } = POOL[evolution.random.below(2)];
        let r1 = self.ranked(evolution, &[target]);
        let r2 = self.ranked(evolution, &[target, r1]);
        let (r3, pbest, k) = (evolution.donor(&[target, r1, r2], 0), evolution.pbest(), evolution.random.unit());
        match strategy {
            0 => evolution.mutate(&RAND_1, &[r1, r2, r3], &[f]),
            1 => evolution.mutate(&TO_RAND_1, &[target, r1, r2, r3], &[k, f]),
            _ => evolution.mutate(&TO_PBEST_1, &[target, pbest, r2, r3], &[f, f]),
        }
        evolution.cross(target, if strategy == 1 { Crossover::None } else { Crossover::Binomial }, control);
    }
}

impl Algorithm for Ude {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        evolution.ranker.sort(&evolution.handler, &evolution.population.scores, &mut self.order);
        evolution.spin(&self.rates.weights[..3]);
        self.order[..self.order.len() / 2].iter().for_each(|&index| evolution.population.groups[index] = ALL_THREE);
        Outlook {
            stage: "search",
            reason: "The better half tries all three strategies, and the worse half copies whichever wins there.",
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        evolution.choose_donors(None, self.pbest);
        for &target in &self.order {
            match evolution.population.groups[target] {
                ALL_THREE => (0..3).for_each(|strategy| self.breed(evolution, target, strategy)),
                strategy => self.breed(evolution, target, strategy),
            }
        }
    }

    /// Each individual's best trial joins the parents, and the better half of them all goes on.
    fn select(&mut self, evolution: &mut Evolution) {
        let Evolution { handler, population, batch, trials, shape, .. } = evolution;
        handler.calibrate(&population.scores, &batch.scores);
        self.winners.clear();
        let mut first = 0;
        for siblings in trials[..batch.scores.len()].chunk_by(|a, b| a.target == b.target) {
            let rows = first..first + siblings.len();
            let best = rows.min_by_key(|&row| handler.standing(&batch.scores, row as u32)).unwrap_or(first);
            self.winners.extend((siblings.len() == 3).then_some(best - first));
            let point = &batch.points[best * shape.dimension()..][..shape.dimension()];
            population.push(point, batch.scores[best]);
            first += siblings.len();
        }
        self.rates
            .learn(self.winners.iter().flat_map(|&winner| (0..3).map(move |strategy| (strategy, strategy == winner))));
        evolution.shrink(self.order.len());
    }
}
