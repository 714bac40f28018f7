//! One round of `apde-ns-plus`: a whole APDE-NS search on a part of the budget, under one regime.

use crate::algorithms::Outlook;
use crate::algorithms::l_shade44::Strategies;
use crate::evolution::Evolution;
use crate::evolution::control::Reading;
use crate::evolution::handling::Rule;
use crate::evolution::schedule::{Phase, ThreeStage};
use crate::maths::quantile;
use crate::maths::scales::is_wide;
use crate::problem::{Constraint, shortfall};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Regime {
    /// The objective leads: ε starts wide and closes on a schedule.
    Relaxed,
    /// Feasibility rules.
    Strict,
    /// Feasibility rules, starting around the best point so far.
    Polish,
}

#[derive(Clone)]
pub struct Round {
    pub regime: Regime,
    /// In evaluations.
    pub span: Range<u64>,
    size: usize,
    schedule: ThreeStage,
    strategies: Strategies,
    /// What each constraint's shortfall is multiplied by.
    weights: Vec<f64>,
    first_level: f64,
    generations: usize,
    /// From 0 to 1. It moves only while the population does, so ε never leaps after a refinement.
    progress: f64,
}

impl Round {
    pub fn new(regime: Regime, span: Range<u64>, size: usize) -> Self {
        Self {
            regime,
            span,
            size,
            schedule: ThreeStage::new(size, 10),
            strategies: Strategies::new(6, Reading { heavy_tailed: true, cr_deviation: 0.2 }, 0.11),
            weights: vec![],
            first_level: 0.0,
            generations: 0,
            progress: 0.0,
        }
    }

    pub fn length(&self) -> u64 {
        self.span.end - self.span.start
    }

    /// Whether the population is still as it was scattered over the whole box.
    pub fn is_opening(&self) -> bool {
        self.generations == 0 && self.regime != Regime::Polish
    }

    pub fn opening(&self) -> Outlook {
        self.outlook(match self.regime {
            Regime::Relaxed => "A relaxed round starts from new random points, to look for a better objective.",
            Regime::Strict => "A strict round starts from new random points, to approach from the feasible side.",
            Regime::Polish => "The rounds are over, so a small population gathers around the best point.",
        })
    }

    fn outlook(&self, reason: &'static str) -> Outlook {
        Outlook { stage: ["relaxed", "strict", "polish"][self.regime as usize], reason }
    }

    /// Proposes the first population. A polish takes the best point, and others at every scale around it.
    pub fn scatter(&self, evolution: &mut Evolution, best: &[f64]) {
        if self.regime != Regime::Polish {
            return evolution.scatter(self.size);
        }
        let Evolution { shape, batch, random, .. } = evolution;
        batch.points.extend_from_slice(best);
        for _ in 1..self.size {
            let reach = libm::pow(10.0, random.between(-7.0, -1.0));
            for (variable, &centre) in shape.variables.iter().zip(best) {
                let unit = if is_wide(variable.bounds()) { centre.abs() } else { variable.range() };
                batch.points.push(variable.nearest(random.normal(centre, reach * unit)));
            }
        }
    }

    /// Makes the batch the population, and takes each constraint's scale from it.
    pub fn begin(&mut self, evolution: &mut Evolution, scaled: bool) {
        let Evolution { shape, batch, tolerance, .. } = &*evolution;
        let weight = |(column, constraint): (usize, &Constraint)| {
            let values = || batch.values.chunks(shape.width()).map(|row| row[column]);
            let amounts = values().map(|value| shortfall(value, constraint.equality, *tolerance));
            let typical = quantile(amounts.filter(|amount| amount.is_normal()), 0.5)
                .or_else(|| quantile(values().map(f64::abs).filter(|size| size.is_normal()), 0.5));
            typical.filter(|_| scaled).map_or(1.0, f64::recip)
        };
        self.weights = (1..).zip(&shape.constraints).map(weight).collect();
        self.rescale(evolution);
        evolution.adopt_best(self.size);
        let defined = evolution.population.scores.iter().filter(|score| score.defined());
        self.first_level = quantile(defined.map(|score| score.excess), 0.9).unwrap_or(0.0);
    }

    /// Sets what ε is compared with to the sum of the scaled shortfalls.
    fn rescale(&self, evolution: &mut Evolution) {
        let Evolution { shape, batch, tolerance, handler, .. } = evolution;
        if handler.handling.is_some() || self.regime != Regime::Relaxed {
            return;
        }
        for (score, row) in batch.scores.iter_mut().zip(batch.values.chunks(shape.width())) {
            if score.defined() && !score.feasible() {
                let parts = row[1..].iter().zip(&shape.constraints).zip(&self.weights);
                let total: f64 = parts
                    .map(|((&value, constraint), weight)| weight * shortfall(value, constraint.equality, *tolerance))
                    .sum();
                score.excess = total.clamp(f64::MIN_POSITIVE, f64::MAX);
            }
        }
    }

    /// Sets ε and the size for the coming generation. The share within ε stands in for the feasible rate.
    pub fn steer(&mut self, evolution: &mut Evolution) -> Outlook {
        let progress = self.progress;
        if evolution.handler.handling.is_none() {
            let left = if self.regime == Regime::Relaxed { (1.0 - progress / 0.8).max(0.0) } else { 0.0 };
            let level = self.first_level * libm::pow(left, 5.0);
            evolution.handler.rule =
                if level > 0.0 { Rule::Epsilon { level, on_mean: false } } else { Rule::Feasibility };
        }
        let level = evolution.handler.epsilon().unwrap_or(0.0);
        let within = evolution.population.scores.iter().filter(|score| score.excess <= level).count();
        evolution.shrink(self.schedule.next(evolution.size(), progress, within as f64 / evolution.size() as f64));
        evolution.deal();
        self.outlook(match self.regime {
            _ if self.schedule.phase == Phase::Holding => {
                "The size is held because no point is near enough to feasible yet."
            }
            Regime::Polish => "A small population works around the best point, for the last digits.",
            _ if level > 0.0 => "Violation up to ε is forgiven, so the objective leads while ε closes in.",
            Regime::Relaxed => "Nothing is forgiven any more, so the round ends on feasibility rules.",
            Regime::Strict => "Feasibility comes first in this round; the objective only settles ties.",
        })
    }

    pub fn propose(&mut self, evolution: &mut Evolution) {
        self.strategies.propose(evolution);
    }

    pub fn select(&mut self, evolution: &mut Evolution) {
        let (made, left) = (evolution.trials.len() as f64, self.span.end.saturating_sub(evolution.spent) as f64);
        self.progress += (1.0 - self.progress) * made / (made + left);
        self.generations += 1;
        self.rescale(evolution);
        self.strategies.select(evolution);
    }
}
