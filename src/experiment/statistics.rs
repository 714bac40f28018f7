//! The protocol's statistics, and the order of runs and of their summaries.

use crate::maths::{sort_by_key, sort_key};
use std::cmp::Ordering;

/// One run's result, with the objective as one to minimise. An undefined result is infinite in both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outcome {
    pub seed: u64,
    pub violation: f64,
    pub objective: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    pub best: f64,
    pub median: f64,
    pub worst: f64,
    pub mean: f64,
    pub deviation: f64,
    pub feasibility_rate: f64,
    pub mean_violation: f64,
}

/// Values within `floor`, or one part in 100,000, tie: the paper prints no more digits than that.
fn roughly(a: f64, b: f64, floor: f64) -> Ordering {
    if (a - b).abs() <= floor.max(1e-5 * a.abs().min(b.abs())) {
        Ordering::Equal
    } else {
        a.partial_cmp(&b).unwrap_or(Ordering::Equal)
    }
}

impl Outcome {
    pub fn key(&self) -> [f64; 3] {
        [self.violation, self.objective, 0.0]
    }

    /// By violation, then objective. Less is better.
    pub fn compare(&self, other: &Self) -> Ordering {
        roughly(self.violation, other.violation, 0.0).then(roughly(self.objective, other.objective, 1e-8))
    }
}

impl Summary {
    pub fn key(&self) -> [f64; 3] {
        [-self.feasibility_rate, self.mean_violation, self.mean]
    }

    /// Of one or more runs. Best, median and worst are by violation, then objective.
    pub fn of(outcomes: &[Outcome]) -> Self {
        let count = outcomes.len() as f64;
        let mean_of = |value: &dyn Fn(&Outcome) -> f64| outcomes.iter().map(value).sum::<f64>() / count;
        let mut sorted = outcomes.to_vec();
        sort_by_key(&mut sorted, |run| sort_key(run.objective));
        sort_by_key(&mut sorted, |run| sort_key(run.violation));
        let mean = mean_of(&|run| run.objective);
        Self {
            best: sorted[0].objective,
            median: sorted[(sorted.len() - 1) / 2].objective,
            worst: sorted[sorted.len() - 1].objective,
            mean,
            deviation: (mean_of(&|run| (run.objective - mean) * (run.objective - mean)) * count
                / (count - 1.0).max(1.0))
            .sqrt(),
            feasibility_rate: mean_of(&|run| f64::from(run.violation == 0.0)),
            mean_violation: mean_of(&|run| run.violation),
        }
    }

    /// The first criterion: feasibility rate, then mean violation, then mean objective. Less is better.
    pub fn compare(&self, other: &Self) -> Ordering {
        let by_rate = other.feasibility_rate.total_cmp(&self.feasibility_rate);
        by_rate.then(roughly(self.mean_violation, other.mean_violation, 0.0)).then(roughly(self.mean, other.mean, 1e-8))
    }
}

/// Each item's place from 1, in order of its key. Those that are level with the first of a stretch share its mean place.
pub fn ranks<T>(items: &[T], key: fn(&T) -> [f64; 3], compare: fn(&T, &T) -> Ordering) -> Vec<f64> {
    let mut order: Vec<usize> = (0..items.len()).collect();
    for part in (0..3).rev() {
        sort_by_key(&mut order, |&k| sort_key(key(&items[k])[part]));
    }
    // Violations that differ only in their last digits leave the order to the objective.
    for next in 1..order.len() {
        let at = (0..next).rfind(|&k| compare(&items[order[k]], &items[order[next]]).is_le()).map_or(0, |k| k + 1);
        order[at..=next].rotate_right(1);
    }
    let (mut ranks, mut start) = (vec![0.0; items.len()], 0);
    while start < order.len() {
        let level =
            order[start + 1..].iter().take_while(|&&k| compare(&items[order[start]], &items[k]).is_eq()).count();
        order[start..=start + level].iter().for_each(|&k| ranks[k] = 1.0 + start as f64 + 0.5 * level as f64);
        start += level + 1;
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs(results: impl IntoIterator<Item = (f64, f64)>) -> Vec<Outcome> {
        (1..).zip(results).map(|(seed, (violation, objective))| Outcome { seed, violation, objective }).collect()
    }

    #[test]
    fn a_summary_matches_worked_values() {
        let summary = Summary::of(&runs([(0.0, 7.0), (2.0, -1.0), (0.0, 3.0), (0.5, -1.0), (0.0, 7.0)]));
        let expected = Summary {
            best: 3.0,
            median: 7.0,
            worst: -1.0,
            mean: 3.0,
            deviation: 4.0,
            feasibility_rate: 0.6,
            mean_violation: 0.5,
        };
        assert_eq!(summary, expected);
    }

    #[test]
    fn feasibility_outranks_violation_which_outranks_the_objective() {
        let best_first = [
            [(0.0, 1.0), (0.0, 1.0)],
            [(0.0, 2.0), (0.0, 1.0)],
            [(0.0, 9.0), (5.0, 9.0)],
            [(0.0, 0.0), (6.0, 0.0)],
            [(0.1, 0.0), (0.1, 0.0)],
        ];
        let summaries = best_first.map(|results| Summary::of(&runs(results)));
        assert!(summaries.windows(2).all(|pair| pair[0].compare(&pair[1]).is_lt()));
        assert!(Summary::of(&runs([(0.0, 1e-30)])).compare(&Summary::of(&runs([(0.0, 0.0)]))).is_eq());
    }
}
