//! APDE-NS-L, for low dimensions.
//!
//! # References
//! Fu, Wang and Yang, Section III-F.

use super::apde_ns::{ARCHIVE, INFLUENCE, POPULATION, SMALLEST, resize};
use super::parameters::{PBEST, PERIOD};
use super::{Algorithm, Entry, Family, Outlook, Setup, Steps, propose_by};
use crate::evolution::Evolution;
use crate::evolution::control::{Control, SuccessRates};
use crate::evolution::crossover::Crossover;
use crate::evolution::mutation::{Form, Switch, TO_PBEST_1};
use crate::evolution::schedule::ThreeStage;
use crate::maths::random::Random;

pub const ENTRY: Entry = Entry {
    id: "apde-ns-l",
    name: "APDE-NS-L",
    family: Family::Main,
    summary: "The paper's variant for low dimensions, with F and CR from a pool.",
    groups: &["damped pbest", "pbest", "switching pbest", "randrl"],
    parameters: &[POPULATION, SMALLEST, PERIOD, PBEST, ARCHIVE, INFLUENCE],
    build: |values| {
        let size = values.whole("population");
        let algorithm = ApdeNsLow {
            schedule: Some(ThreeStage::new(size, values.whole("minPopulation"))),
            rates: std::array::from_fn(|_| SuccessRates::new(values.whole("period"))),
            pbest: values.real("pbest"),
            influence: values.real("influence"),
            switch: None,
            damping: 0.0,
        };
        Setup::new(algorithm, size, values.real("archive"))
    },
};

const POOL: [Control; 4] = [
    Control { f: 0.9, cr: 0.9 },
    Control { f: 0.5, cr: 0.5 },
    Control { f: 0.9, cr: 0.2 },
    Control { f: 0.6, cr: 0.8 },
];
const DAMPED: Form = Form { terms: &[("F", 1, 0), ("cc·(1 − rdiv)", 2, 3)], ..TO_PBEST_1 };

#[derive(Clone)]
struct ApdeNsLow {
    schedule: Option<ThreeStage>,
    rates: [SuccessRates; 4],
    pbest: f64,
    influence: f64,
    switch: Option<Switch>,
    damping: f64,
}

impl Steps for ApdeNsLow {
    fn begin(&mut self, evolution: &mut Evolution, targets: &mut Vec<usize>) {
        self.switch = Some(Switch::read(evolution, self.influence));
        self.damping = self.influence * (1.0 - evolution.diversity());
        evolution.choose_donors(None, self.pbest);
        evolution.population.list(targets);
    }

    fn centre(&self, group: usize, random: &mut Random) -> Control {
        POOL[random.weighted(&self.rates[group].weights)]
    }

    fn mutate(&self, evolution: &mut Evolution, target: usize, f: f64) {
        match evolution.population.groups[target] {
            0 => evolution.toward_pbest(&DAMPED, target, [f, self.damping]),
            1 => evolution.current_to_pbest(target, f, None),
            2 => evolution.current_to_pbest(target, f, self.switch),
            _ => evolution.randrl(target, f, None),
        }
    }

    fn crossover(&self, _: usize) -> Crossover {
        Crossover::Binomial
    }
}

impl Algorithm for ApdeNsLow {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        resize(self.schedule.as_mut(), evolution)
    }

    fn drop_schedule(&mut self) {
        self.schedule = None;
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        propose_by(self, evolution);
    }

    fn steps(&mut self) -> Option<&mut dyn Steps> {
        Some(self)
    }

    fn select(&mut self, evolution: &mut Evolution) {
        evolution.select();
        for (group, rates) in self.rates.iter_mut().enumerate() {
            let own = evolution.trials.iter().filter(|trial| trial.group == group);
            rates.learn(own.filter_map(|trial| {
                Some((POOL.iter().position(|&pair| pair == trial.control)?, trial.gain.is_some()))
            }));
        }
    }
}
