//! One local refinement in `apde-ns-plus`: at a stroke on a formula, and a batch at a time on a black box.

use super::{Exchange, FormulaSolver};
use crate::evolution::Evolution;
use crate::local::Task;
use crate::local::differences::{FiniteDifferences, Purpose};

#[derive(Clone)]
enum Means {
    Formula(Vec<f64>),
    /// With whether it aims at the answer's own limits, not at a tolerance to fall back on.
    FiniteDifferences(Box<FiniteDifferences>, bool),
}

#[derive(Clone)]
pub struct Refinement {
    /// The evaluations that had been spent when it began.
    pub began: u64,
    means: Means,
}

impl Refinement {
    /// None where there is nothing to gain, or no work to spare. A `lenient` one may use the whole tolerance.
    pub fn new(evolution: &Evolution, exchange: &Exchange, point: &[f64], lenient: bool) -> Option<Self> {
        let means = match exchange.formula_solver {
            FormulaSolver::Ready => Means::Formula(point.into()),
            FormulaSolver::Unavailable => return None,
            FormulaSolver::Absent => {
                let band = exchange.band.filter(|_| !lenient).unwrap_or(evolution.tolerance);
                let is_final = exchange.band.is_none_or(|own| own == band);
                let task = Task {
                    bounds: evolution.shape.bounds_at(point),
                    limits: evolution.shape.limits(band),
                    rounding: is_final && exchange.band.is_some(),
                };
                Means::FiniteDifferences(FiniteDifferences::new(task, point)?.into(), is_final)
            }
        };
        Some(Self { began: evolution.spent, means })
    }

    pub fn bytes(&self) -> usize {
        if let Means::FiniteDifferences(measured, _) = &self.means { measured.bytes() } else { 0 }
    }

    pub fn reason(&self) -> &'static str {
        let Means::FiniteDifferences(measured, _) = &self.means else {
            return "The population waits while the formula's own slopes lead one point to its nearest optimum.";
        };
        match measured.purpose() {
            Purpose::Start => "The population waits while a copy of its leader is refined.",
            Purpose::Slopes => "The population waits while tiny steps measure the slopes around one point.",
            Purpose::Repair => "The population waits while Newton steps pull one point onto the constraints.",
            Purpose::Step => "The population waits while one point takes a Newton step along the constraints.",
        }
    }

    pub fn propose(&self, evolution: &mut Evolution, exchange: &mut Exchange) {
        match &self.means {
            Means::FiniteDifferences(measured, _) => measured.ask(&mut evolution.batch.points),
            Means::Formula(point) => exchange.to_refine = Some(point.clone()),
        }
    }

    /// Takes in the whole of the batch that it proposed. Says whether it is over.
    pub fn learn(&mut self, evolution: &Evolution, exchange: &mut Exchange, may_repair: bool) -> bool {
        let Means::FiniteDifferences(measured, is_final) = &mut self.means else { return true };
        measured.tell(&evolution.minimised_values(), may_repair);
        if measured.is_over() && *is_final {
            exchange.converged = measured.feasible_end().cloned();
        }
        measured.is_over()
    }
}
