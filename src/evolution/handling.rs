//! Constraint handling (Section II-B): how two points compare.

use crate::problem::Score;
use serde::Serialize;

/// How a search compares points that break constraints.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Handling {
    /// Feasibility rules: less violation wins, then the better objective.
    Rules,
    /// Violation up to ε is forgiven, and ε shrinks to 0 by 80% of the budget. `None` starts it at the 20th
    /// percentile of the first population's violations.
    Epsilon(Option<f64>),
    /// As [`Handling::Epsilon`], but ε stays where it starts.
    FixedEpsilon(Option<f64>),
    /// A penalty that adapts to the feasible share of the population.
    Penalty,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Feasibility,
    /// Eq. 12, on a score's `excess` or on its mean violation.
    Epsilon {
        level: f64,
        on_mean: bool,
    },
    /// Eq. 13–19.
    AdaptivePenalty {
        feasible_rate: f64,
        least: f64,
        range: f64,
        worst_violation: f64,
    },
    /// The objective plus this weight times the violation.
    StaticPenalty(f64),
    /// A recipe's own formula, whose value is in the score's `excess`.
    Fitness,
}

/// A point's place in a total order: its two keys, then its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Standing(i64, i64, u32);

impl Standing {
    pub fn index(self) -> usize {
        self.2 as usize
    }
}

/// What settled a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Criterion {
    Undefined,
    Violation,
    Objective,
    Epsilon,
    Penalty,
    Fitness,
    /// A recipe's own rule for who wins.
    Ruling,
    Tie,
}

/// Compares points by a rule, and keeps that rule up to date.
#[derive(Clone, Debug)]
pub struct ConstraintHandler {
    pub rule: Rule,
    /// The method that sets the rule as the run goes. Without one, the algorithm does.
    pub handling: Option<Handling>,
    first_level: f64,
}

impl ConstraintHandler {
    pub fn fixed(rule: Rule) -> Self {
        Self { rule, handling: None, first_level: 0.0 }
    }

    pub fn following(handling: Handling, on_mean: bool) -> Self {
        let rule = match handling {
            Handling::Rules => Rule::Feasibility,
            Handling::Epsilon(_) | Handling::FixedEpsilon(_) => Rule::Epsilon { level: 0.0, on_mean },
            Handling::Penalty => {
                Rule::AdaptivePenalty { feasible_rate: 0.0, least: 0.0, range: 0.0, worst_violation: 0.0 }
            }
        };
        Self { rule, handling: Some(handling), first_level: 0.0 }
    }

    pub fn epsilon(&self) -> Option<f64> {
        if let Rule::Epsilon { level, .. } = self.rule { Some(level) } else { None }
    }

    /// Takes its bearings from a first population.
    pub fn begin(&mut self, scores: &[Score]) {
        if let (Some(Handling::Epsilon(given) | Handling::FixedEpsilon(given)), Rule::Epsilon { on_mean, .. }) =
            (self.handling, self.rule)
        {
            let measure = |score: &Score| if on_mean { score.violation } else { score.excess };
            let defined = scores.iter().filter(|score| score.defined());
            self.first_level =
                given.unwrap_or_else(|| crate::maths::quantile(defined.map(measure), 0.2).unwrap_or(0.0));
        }
        self.calibrate(scores, &[]);
    }

    /// Moves ε on to the given share of the budget.
    pub fn advance(&mut self, progress: f64) {
        match (self.handling, &mut self.rule) {
            (Some(Handling::Epsilon(_)), Rule::Epsilon { level, .. }) => {
                *level = self.first_level * libm::pow((1.0 - progress / 0.8).max(0.0), 5.0);
            }
            (Some(Handling::FixedEpsilon(_)), Rule::Epsilon { level, .. }) => *level = self.first_level,
            _ => {}
        }
    }

    /// The penalty scales over parents and trials together, so that a new best objective scales to 0, not below.
    pub fn calibrate(&mut self, parents: &[Score], trials: &[Score]) {
        if let Rule::AdaptivePenalty { feasible_rate, least, range, worst_violation } = &mut self.rule {
            let defined = || parents.iter().chain(trials).filter(|score| score.defined());
            *feasible_rate = parents.iter().filter(|score| score.feasible()).count() as f64 / parents.len() as f64;
            *least = defined().fold(f64::MAX, |least, score| least.min(score.objective));
            *range = defined().fold(0.0, |range, score| (score.objective - *least).max(range));
            *worst_violation = defined().fold(0.0, |worst, score| score.violation.max(worst));
        }
    }

    /// Points compare by the first key, then the second. Less is better.
    #[inline(always)]
    pub fn keys(&self, score: &Score) -> (f64, f64) {
        let first = match self.rule {
            Rule::Feasibility => score.violation,
            _ if !score.defined() => f64::INFINITY,
            Rule::Epsilon { level, on_mean } => {
                let measure = if on_mean { score.violation } else { score.excess };
                if measure <= level { 0.0 } else { measure }
            }
            Rule::Fitness => return (score.excess, score.violation),
            Rule::StaticPenalty(weight) => {
                return ((score.objective + weight * score.violation).min(f64::MAX), score.violation);
            }
            Rule::AdaptivePenalty { feasible_rate, least, range, worst_violation } => {
                let share = |part: f64, whole: f64| if part > 0.0 { (part / whole).min(1.0) } else { 0.0 };
                let (f, v) = (share(score.objective - least, range), share(score.violation, worst_violation));
                let objective_penalty = if score.feasible() { 0.0 } else { f };
                let penalty = (1.0 - feasible_rate) * v + feasible_rate * objective_penalty;
                if feasible_rate == 0.0 { v } else { (f * f + v * v).sqrt() + penalty }
            }
        };
        (first, score.objective)
    }

    #[inline(always)]
    pub fn standing(&self, scores: &[Score], index: u32) -> Standing {
        // Adding zero merges -0 with 0; flipping a negative number's other bits makes integers sort as doubles do.
        let ordered = |key: f64| {
            let bits = (key + 0.0).to_bits() as i64;
            bits ^ (((bits >> 63) as u64) >> 1) as i64
        };
        let (first, second) = self.keys(&scores[index as usize]);
        Standing(ordered(first), ordered(second), index)
    }

    /// The index of the best score.
    pub fn leader(&self, scores: &[Score]) -> usize {
        (0..scores.len() as u32).map(|index| self.standing(scores, index)).min().map_or(0, Standing::index)
    }

    /// If the trial is no worse than its parent, its gain in the first key that changed (Eq. 28).
    #[inline(always)]
    pub fn gain(&self, parent: &Score, trial: &Score) -> Option<f64> {
        let (parent, trial) = (self.keys(parent), self.keys(trial));
        let gain = if parent.0 == trial.0 { parent.1 - trial.1 } else { parent.0 - trial.0 };
        (trial <= parent).then_some(if gain.is_finite() { gain } else { 0.0 })
    }

    /// How far apart two points are in the first key that differs, whichever is the better.
    pub fn difference(&self, one: &Score, other: &Score) -> f64 {
        self.gain(one, other).or_else(|| self.gain(other, one)).unwrap_or(0.0)
    }

    pub fn criterion(&self, parent: &Score, trial: &Score) -> Criterion {
        let (ours, theirs) = (self.keys(trial), self.keys(parent));
        match self.rule {
            _ if !(parent.defined() && trial.defined()) => Criterion::Undefined,
            _ if ours == theirs => Criterion::Tie,
            Rule::Fitness => Criterion::Fitness,
            Rule::AdaptivePenalty { .. } | Rule::StaticPenalty(_) if !(parent.feasible() && trial.feasible()) => {
                Criterion::Penalty
            }
            Rule::Epsilon { .. } if ours.0 == 0.0 && theirs.0 == 0.0 && !(parent.feasible() && trial.feasible()) => {
                Criterion::Epsilon
            }
            Rule::Feasibility | Rule::Epsilon { .. } if ours.0 != theirs.0 => Criterion::Violation,
            _ => Criterion::Objective,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score(objective: f64, violation: f64) -> Score {
        Score { objective, violation, excess: 2.0 * violation }
    }

    #[test]
    fn feasibility_rules_put_violation_first() {
        let handler = ConstraintHandler::following(Handling::Rules, false);
        assert_eq!(handler.gain(&score(1.0, 3.0), &score(9.0, 1.0)), Some(2.0));
        assert_eq!(handler.gain(&score(5.0, 0.0), &score(1.0, 0.0)), Some(4.0));
        assert_eq!(handler.gain(&score(5.0, 0.0), &score(5.0, 0.0)), Some(0.0));
        assert_eq!(handler.gain(&score(5.0, 0.0), &score(-9.0, 1e-9)), None);
        assert_eq!(handler.gain(&Score::UNDEFINED, &score(0.0, 1.0)), Some(0.0));
    }

    #[test]
    fn epsilon_forgives_the_largest_shortfall_up_to_its_level() {
        let mut handler = ConstraintHandler::following(Handling::Epsilon(None), false);
        handler.begin(&[5.0, 16.0, 20.0, 30.0, 40.0, 50.0].map(|violation| score(0.0, violation)));
        handler.advance(0.4);
        assert_eq!(handler.epsilon(), Some(1.0), "32 * (1 - 0.4/0.8)^5");
        assert_eq!(handler.gain(&score(5.0, 0.0), &score(2.0, 0.5)), Some(3.0));
        assert_eq!(handler.gain(&score(5.0, 0.0), &score(2.0, 0.6)), None);
        handler.advance(0.8);
        assert_eq!(handler.epsilon(), Some(0.0));
    }

    #[test]
    fn the_adaptive_penalty_matches_worked_values() {
        let mut handler = ConstraintHandler::following(Handling::Penalty, false);
        let scores = [score(10.0, 0.0), score(3.0, 2.0), score(0.0, 5.0), score(5.0, 1.0)];
        handler.begin(&scores);
        // pfeas = 1/4. The second has f = 0.3 and v = 0.4, so d = 0.5 and p = 0.75 * 0.4 + 0.25 * 0.3.
        assert!((handler.keys(&scores[1]).0 - 0.875).abs() < 1e-15);
        assert_eq!([handler.keys(&scores[0]).0, handler.keys(&scores[2]).0], [1.0, 1.75]);
        handler.begin(&scores[1..]);
        assert_eq!(handler.keys(&scores[1]).0, 0.4, "with nothing feasible only violation counts");
    }

    #[test]
    fn standings_sort_negative_objectives() {
        let scores = [score(-1.0, 0.0), score(-2.0, 0.0), score(0.5, 0.0), score(-9.0, 1.0)];
        let mut order = [0, 1, 2, 3];
        order.sort_by_key(|&index| ConstraintHandler::fixed(Rule::Feasibility).standing(&scores, index));
        assert_eq!(order, [1, 0, 2, 3]);
    }
}
