//! L-SHADE44 to find feasible points, then IDE to improve them.
//!
//! # References
//! J. Tvrdík and R. Poláková, "A Simple Framework for Constrained Problems with Application of L-SHADE44 and IDE",
//! CEC 2017. IDE: L. Tang, Y. Dong and J. Liu, IEEE Transactions on Evolutionary Computation 19 (2015).

use super::l_shade44::LShade44;
use super::parameters::{MEMORY, PBEST, Parameter};
use super::{Algorithm, Entry, Family, Outlook, Setup};
use crate::evolution::Evolution;
use crate::evolution::control::Control;
use crate::evolution::crossover::Crossover;
use crate::evolution::mutation::{Form, form};

pub const ENTRY: Entry = Entry {
    id: "l-shade44-ide",
    name: "L-SHADE44 + IDE",
    family: Family::Rival,
    summary: "L-SHADE44 until enough points are feasible, then IDE on the objective.",
    groups: &["pbest/bin or superior", "pbest/exp or inferior", "randrl/bin", "randrl/exp"],
    parameters: &[
        Parameter::population(|scale| 18.0 * scale.dimension),
        Parameter::smallest(|_| 4.0),
        MEMORY,
        PBEST,
        Parameter::archive(|_| 2.6),
        Parameter::whole("handover", "Feasible points for IDE", |_| 50.0, 6.0, 20_000.0),
    ],
    build: |values| {
        let algorithm = Framework {
            first: Some(LShade44::new(values)),
            handover: values.whole("handover"),
            began: 0.0,
            superior: 0,
            order: vec![],
        };
        Setup::new(algorithm, values.whole("population"), values.real("archive"))
    },
};

const SUPERIOR: Form = form("IDE, superior", &["o", "r1", "r2", "r3"], &[("F", 1, 0), ("F", 2, 3)]);
const INFERIOR: Form = Form { name: "IDE, inferior", roles: &["o", "better", "r2", "r3"], ..SUPERIOR };

#[derive(Clone)]
struct Framework {
    /// L-SHADE44, until it hands over.
    first: Option<LShade44>,
    handover: usize,
    began: f64,
    superior: usize,
    order: Vec<usize>,
}

impl Framework {
    fn ide_progress(&self, evolution: &Evolution) -> f64 {
        (evolution.progress() - self.began) / (1.0 - self.began)
    }
}

/// Near `rank / size`, so that good points take small steps.
fn by_rank(evolution: &mut Evolution, rank: usize) -> f64 {
    loop {
        let value = evolution.random.normal((rank + 1) as f64 / evolution.size() as f64, 0.1);
        if value > 0.0 && value < 1.0 {
            return value;
        }
    }
}

impl Algorithm for Framework {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        if let Some(first) = &mut self.first {
            let feasible = evolution.population.scores.iter().filter(|score| score.feasible()).count();
            if feasible < self.handover.min(evolution.size()) {
                first.prepare(evolution);
                return Outlook {
                    stage: "feasibility",
                    reason: "Too few points are feasible, so L-SHADE44 works on the violation.",
                };
            }
            (self.first, self.began) = (None, evolution.progress());
            evolution.shrink(self.handover);
        }
        evolution.ranker.sort(&evolution.handler, &evolution.population.scores, &mut self.order);
        let share = 0.1 + 0.9 * libm::pow(10.0, 5.0 * (self.ide_progress(evolution) - 1.0));
        self.superior = ((share * evolution.size() as f64) as usize).max(1);
        for (rank, &index) in self.order.iter().enumerate() {
            evolution.population.groups[index] = u8::from(rank >= self.superior);
        }
        Outlook {
            stage: "objective",
            reason: "Enough points are feasible, so IDE lowers the objective, with small steps for good points.",
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        if let Some(first) = &mut self.first {
            return first.propose(evolution);
        }
        evolution.choose_donors(None, 0.0);
        let late = self.ide_progress(evolution) > 0.5;
        for (rank, &target) in self.order.iter().enumerate() {
            let base_rank = if late { evolution.random.below(self.order.len()) } else { rank };
            let control = Control { f: by_rank(evolution, base_rank), cr: by_rank(evolution, rank) };
            let [r1, r2, r3] = evolution.distinct(target);
            let better = self.order[evolution.random.below(self.superior)];
            let (form, guide) = if rank < self.superior { (&SUPERIOR, r1) } else { (&INFERIOR, better) };
            evolution.mutate(form, &[self.order[base_rank], guide, r2, r3], &[control.f; 2]);
            evolution.cross(target, Crossover::Binomial, control);
        }
    }

    fn select(&mut self, evolution: &mut Evolution) {
        match &mut self.first {
            Some(first) => first.select(evolution),
            None => evolution.select(),
        }
    }
}
