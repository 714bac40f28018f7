//! SajDE: jDE with three strategies, an ε level and ageing.
//!
//! # References
//! J. Brest, B. Bošković and V. Žumer, "An Improved Self-adaptive Differential Evolution Algorithm in Single
//! Objective Constrained Real-Parameter Optimization", CEC 2010.

use super::de::Classic;
use super::parameters::Parameter;
use super::{Algorithm, Entry, Family, Outlook, Setup};
use crate::evolution::Evolution;
use crate::evolution::control::Control;
use crate::evolution::crossover::Crossover;
use crate::evolution::handling::{ConstraintHandler, Handling};
use crate::evolution::mutation::{BEST_1, RAND_1, TO_BEST_1};

pub const ENTRY: Entry = Entry {
    id: "sajde",
    name: "SajDE",
    family: Family::Rival,
    summary: "jDE, where each point carries its own F and CR, with an ε level and ageing.",
    groups: &[RAND_1.name, BEST_1.name, TO_BEST_1.name, "reborn"],
    parameters: &[
        Parameter::population(|_| 100.0),
        Parameter::real("redraw", "Chance of a new F or CR", |_| 0.1, 0.0, 1.0),
        Parameter::whole("lifetime", "Generations without a win", |_| 100.0, 1.0, 1e6),
    ],
    build: |values| {
        let size = values.whole("population");
        let algorithm =
            Sajde { traits: vec![NEWBORN; size], redraw: values.real("redraw"), lifetime: values.whole("lifetime") };
        Setup {
            handler: ConstraintHandler::following(Handling::Epsilon(None), true),
            ..Setup::new(algorithm, size, 0.0)
        }
    },
};

const REBORN: u8 = 3;
const NEWBORN: (Control, usize) = (Control { f: 0.5, cr: 0.9 }, 0);

#[derive(Clone)]
struct Sajde {
    /// Each individual's F and CR, and the generations since it last won.
    traits: Vec<(Control, usize)>,
    redraw: f64,
    lifetime: usize,
}

impl Algorithm for Sajde {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        evolution.spin(&[0.8, 0.1, 0.1]);
        evolution.choose_donors(None, 0.0);
        let best = evolution.pbest();
        for (index, &(_, age)) in self.traits.iter().enumerate() {
            if age > self.lifetime && index != best && evolution.random.chance(0.1) {
                evolution.population.groups[index] = REBORN;
            }
        }
        Outlook {
            stage: "search",
            reason: "A winning trial hands on its F and CR, and a point that has long stood still is reborn at random.",
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        for (target, &(inherited, _)) in self.traits.iter().enumerate() {
            let group = evolution.population.groups[target];
            if group == REBORN {
                continue;
            }
            let random = &mut evolution.random;
            let f = if random.chance(self.redraw) { random.between(0.1, 1.0) } else { inherited.f };
            let cr = if random.chance(self.redraw) { random.unit() } else { inherited.cr };
            [Classic::Rand, Classic::Best, Classic::CurrentToBest][usize::from(group)].mutate(evolution, target, f);
            evolution.cross(target, Crossover::Binomial, Control { f, cr });
        }
        evolution.scatter(self.traits.len() - evolution.trials.len());
    }

    fn select(&mut self, evolution: &mut Evolution) {
        evolution.select();
        for trial in &evolution.trials {
            let (control, age) = self.traits[trial.target];
            self.traits[trial.target] = if trial.gain.is_some() { (trial.control, 0) } else { (control, age + 1) };
        }
        let Evolution { population, batch, trials, shape, .. } = evolution;
        let newcomers = batch.points.chunks(shape.dimension()).zip(&batch.scores).skip(trials.len());
        let mut indices = 0..population.groups.len();
        for (point, score) in newcomers {
            let Some(index) = indices.find(|&index| population.groups[index] == REBORN) else { break };
            population.replace(index, point, *score);
            self.traits[index] = NEWBORN;
        }
    }
}
