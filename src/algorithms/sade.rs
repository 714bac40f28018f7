//! SaDE: four strategies and CR, learnt from recent successes.
//!
//! # References
//! V. L. Huang, A. K. Qin and P. N. Suganthan, "Self-adaptive Differential Evolution Algorithm for Constrained
//! Real-Parameter Optimization", CEC 2006.

use super::parameters::{PERIOD, Parameter};
use super::{Algorithm, Entry, Family, Outlook, Setup};
use crate::evolution::Evolution;
use crate::evolution::control::{Control, SuccessRates};
use crate::evolution::crossover::Crossover;
use crate::evolution::mutation::{Form, RAND_1, RAND_2, TO_RAND_1, form};

const TO_BEST_2: Form =
    form("current-to-best/2", &["x", "best", "r1", "r2", "r3", "r4"], &[("F", 1, 0), ("F", 2, 3), ("F", 4, 5)]);

pub const ENTRY: Entry = Entry {
    id: "sade",
    name: "SaDE",
    family: Family::Rival,
    summary: "Self-adaptive DE: learns which of four strategies, and which CR, succeed.",
    groups: &[RAND_1.name, TO_BEST_2.name, RAND_2.name, TO_RAND_1.name],
    parameters: &[Parameter::population(|_| 50.0), PERIOD],
    build: |values| {
        let period = values.whole("period");
        let algorithm =
            Sade { rates: SuccessRates::new(period), period, age: 0, cr_centre: 0.5, cr_sum: 0.0, cr_count: 0.0 };
        Setup::new(algorithm, values.whole("population"), 0.0)
    },
};

#[derive(Clone)]
struct Sade {
    rates: SuccessRates,
    period: usize,
    age: usize,
    cr_centre: f64,
    cr_sum: f64,
    cr_count: f64,
}

impl Algorithm for Sade {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        evolution.spin(&self.rates.weights);
        let reason = if self.age < self.period {
            "The four strategies are tried evenly, because there is no record of them yet."
        } else {
            "Each strategy is picked in proportion to its recent success rate."
        };
        Outlook { stage: "search", reason }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        evolution.choose_donors(None, 0.0);
        for target in 0..evolution.size() {
            let mut f = 0.0;
            while !(f > 0.0 && f <= 2.0) {
                f = evolution.random.normal(0.5, 0.3);
            }
            let cr = evolution.random.normal(self.cr_centre, 0.1).clamp(0.0, 1.0);
            let (donors @ [r1, r2, r3, r4, _], best, k) =
                (evolution.distinct(target), evolution.pbest(), evolution.random.unit());
            let group = evolution.population.groups[target];
            match group {
                0 => evolution.mutate(&RAND_1, &donors, &[f]),
                1 => evolution.mutate(&TO_BEST_2, &[target, best, r1, r2, r3, r4], &[f; 3]),
                2 => evolution.mutate(&RAND_2, &donors, &[f; 2]),
                _ => evolution.mutate(&TO_RAND_1, &[target, r1, r2, r3], &[k, f]),
            }
            evolution.cross(target, if group == 3 { Crossover::None } else { Crossover::Binomial }, Control { f, cr });
        }
    }

    fn select(&mut self, evolution: &mut Evolution) {
        evolution.select();
        self.rates.learn(evolution.trials.iter().map(|trial| (trial.group, trial.gain.is_some())));
        for trial in evolution.trials.iter().filter(|trial| trial.gain.is_some() && trial.group != 3) {
            self.cr_sum += trial.control.cr;
            self.cr_count += 1.0;
        }
        self.age += 1;
        if self.age.is_multiple_of(self.period) && self.cr_count > 0.0 {
            (self.cr_centre, self.cr_sum, self.cr_count) = (self.cr_sum / self.cr_count, 0.0, 0.0);
        }
    }
}
