//! CAL-SHADE: L-SHADE with a shrinking ε level.
//!
//! # References
//! A. Zamuda, "Adaptive Constraint Handling and Success History Differential Evolution for CEC 2017 Constrained
//! Real-Parameter Optimization", CEC 2017.

use super::{Algorithm, Entry, Family, Outlook, Setup, l_shade44};
use crate::evolution::Evolution;
use crate::evolution::control::{Memory, Reading};
use crate::evolution::crossover::Crossover;
use crate::evolution::handling::{ConstraintHandler, Handling};
use crate::evolution::schedule::linear;

pub const ENTRY: Entry = Entry {
    id: "cal-shade",
    name: "CAL-SHADE",
    family: Family::Rival,
    summary: "L-SHADE with an ε level that shrinks to 0 by 80% of the budget.",
    groups: &["pbest/bin"],
    parameters: l_shade44::PARAMETERS,
    build: |values| {
        let sizes = (values.whole("population"), values.whole("minPopulation"));
        let algorithm = CalShade {
            sizes,
            memory: Memory::new(values.whole("memory"), Reading::SHADE),
            pbest: values.real("pbest"),
        };
        Setup {
            handler: ConstraintHandler::following(Handling::Epsilon(None), true),
            ..Setup::new(algorithm, sizes.0, values.real("archive"))
        }
    },
};

#[derive(Clone)]
struct CalShade {
    sizes: (usize, usize),
    memory: Memory,
    pbest: f64,
}

impl Algorithm for CalShade {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        evolution.shrink(linear(self.sizes.0, self.sizes.1, evolution.progress()));
        Outlook {
            stage: "search",
            reason: "Every point moves toward one of the best, and the size falls in a straight line.",
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        evolution.choose_donors(None, self.pbest);
        for target in 0..evolution.size() {
            let control = self.memory.draw(&mut evolution.random);
            evolution.current_to_pbest(target, control.f, None);
            evolution.cross(target, Crossover::Binomial, control);
        }
    }

    fn select(&mut self, evolution: &mut Evolution) {
        evolution.select();
        self.memory.learn(&evolution.trials, 0);
    }
}
