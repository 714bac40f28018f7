//! CMA-ES: a normal distribution that learns its own shape, started again with twice the population once it has converged.
//!
//! Samples are drawn through the Cholesky factor of the covariance, in a space without bounds that is folded onto the box.
//!
//! # References
//! N. Hansen, "The CMA Evolution Strategy: A Tutorial", 2016, whose equation numbers these are. O. Krause, D. Arbonès and
//! C. Igel, "CMA-ES with Optimal Covariance Update and Storage Complexity", 2016. A. Auger and N. Hansen, "A Restart CMA
//! Evolution Strategy With Increasing Population Size", 2005. The fold is that of pycma's `BoundTransform`.

use super::parameters::{MAX_POPULATION, Parameter};
use super::{Algorithm, Entry, Family, Outlook, Setup};
use crate::evolution::Evolution;
use crate::formula::Variable;
use crate::maths::matrix::{add_scaled, cholesky, dot, identity, largest, norm, scale};
use crate::problem::Score;
use libm::{cos, exp, floor, log, pow, sin};

pub const ENTRY: Entry = Entry {
    id: "cma-es",
    name: "CMA-ES",
    family: Family::Other,
    summary: "An evolution strategy that samples from an ellipse, and learns its shape from the best samples.",
    groups: &["samples"],
    parameters: &[
        Parameter::whole(
            "population",
            "Population",
            |scale| 4.0 + floor(3.0 * log(scale.dimension)),
            4.0,
            MAX_POPULATION,
        ),
        Parameter::real("sigma", "First step ÷ range", |_| 0.2, 1e-9, 1.0),
    ],
    build: |values| {
        let cma = CmaEs::new(values.scale.dimension as usize, values.whole("population"), values.real("sigma"));
        Setup::new(cma, values.whole("population"), 0.0)
    },
};

/// Restarts double the population up to this.
const LARGEST: usize = 1000;
/// The share of a variable's range, beside each bound, in which the fold bends.
const BEND: f64 = 0.05;
/// A search whose steps are outside these shares of the box has converged, or has come apart.
const SOUND_REACH: std::ops::Range<f64> = 1e-14..10.0;
/// The tutorial's TolFun, as a share of the values' size.
const LEVEL: f64 = 1e-12;

/// From anywhere to 0..1. It is a parabola beside each bound, so an optimum on a bound becomes a smooth valley, and it
/// is mirrored beyond.
fn fold(place: f64) -> f64 {
    let span = 1.0 + 2.0 * BEND;
    let along = (place + BEND).rem_euclid(2.0 * span);
    let along = along.min(2.0 * span - along);
    let bent = |distance: f64| distance * distance / (4.0 * BEND);
    if along < 2.0 * BEND {
        bent(along)
    } else if along > span - 2.0 * BEND {
        1.0 - bent(span - along)
    } else {
        along - BEND
    }
}

fn unfold(share: f64) -> f64 {
    let unbent = |distance: f64| (4.0 * BEND * distance).sqrt() - BEND;
    if share < BEND {
        unbent(share)
    } else if share > 1.0 - BEND {
        1.0 - unbent(1.0 - share)
    } else {
        share
    }
}

fn value_at(place: f64, variable: &Variable) -> f64 {
    variable.lower + variable.range() * fold(place)
}

/// The weights and learning rates for a population (Eq. 49 to 58).
#[derive(Clone, Default)]
struct Rates {
    /// From the best sample to the worst. Those of the worse half are negative.
    weights: Vec<f64>,
    /// The effective number of parents, μ_eff.
    mass: f64,
    step_path: f64,
    shape_path: f64,
    damping: f64,
    rank_one: f64,
    rank_mu: f64,
}

impl Rates {
    fn new(n: f64, size: usize) -> Self {
        let mut weights: Vec<f64> = (1..=size).map(|k| log(0.5 * (size as f64 + 1.0) / k as f64)).collect();
        let (better, worse) = weights.split_at_mut(size / 2);
        let mass_of =
            |weights: &[f64]| weights.iter().sum::<f64>() * weights.iter().sum::<f64>() / dot(weights, weights);
        let mass = mass_of(better);
        let rank_one = 2.0 / ((n + 1.3) * (n + 1.3) + mass);
        let rank_mu = (2.0 * (mass - 1.75 + 1.0 / mass) / ((n + 2.0) * (n + 2.0) + mass)).min(1.0 - rank_one);
        let negative_total = (1.0 + rank_one / rank_mu)
            .min(1.0 + 2.0 * mass_of(worse) / (mass + 2.0))
            .min((1.0 - rank_one - rank_mu) / (n * rank_mu));
        scale(better, 1.0 / better.iter().sum::<f64>());
        scale(worse, -negative_total / worse.iter().sum::<f64>());
        let step_path = (mass + 2.0) / (n + mass + 5.0);
        let shape_path = (4.0 + mass / n) / (n + 4.0 + 2.0 * mass / n);
        let damping = 1.0 + step_path + 2.0 * (((mass - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0);
        Self { weights, mass, step_path, shape_path, damping, rank_one, rank_mu }
    }
}

#[derive(Clone)]
struct Sample {
    /// From the standard normal distribution.
    plain: Vec<f64>,
    /// The same, times the covariance's factor.
    shaped: Vec<f64>,
}

#[derive(Clone, Default)]
struct CmaEs {
    size: usize,
    rates: Rates,
    first_sigma: f64,
    /// Empty until the first population has been seen.
    mean: Vec<f64>,
    sigma: f64,
    covariance: Vec<f64>,
    factor: Vec<f64>,
    step_path: Vec<f64>,
    shape_path: Vec<f64>,
    samples: Vec<Sample>,
    generation: usize,
    /// The best scores of the latest generations.
    recent: Vec<Score>,
    /// An objective that is nearer to 0 than this counts as of this size.
    least_size: f64,
}

impl CmaEs {
    fn new(n: usize, size: usize, sigma: f64) -> Self {
        Self {
            size,
            rates: Rates::new(n as f64, size),
            first_sigma: sigma,
            sigma,
            covariance: identity(n),
            factor: identity(n),
            step_path: vec![0.0; n],
            shape_path: vec![0.0; n],
            ..Self::default()
        }
    }

    /// Learns from the samples, given best first. Says whether the distribution is still sound.
    fn update(&mut self, order: &[usize]) -> bool {
        let (count, n, rates) = (self.mean.len(), self.mean.len() as f64, &self.rates);
        let ranked = || order.iter().map(|&k| &self.samples[k]).zip(rates.weights.iter().copied());
        self.generation += 1;

        // The mean, Eq. 41 and 42.
        let (mut plain_shift, mut shift) = (vec![0.0; count], vec![0.0; count]);
        for (sample, weight) in ranked().take(self.size / 2) {
            add_scaled(&mut plain_shift, weight, &sample.plain);
            add_scaled(&mut shift, weight, &sample.shaped);
        }
        add_scaled(&mut self.mean, self.sigma, &shift);

        // The step size, Eq. 43 and 44.
        let gain = |rate: f64| (rate * (2.0 - rate) * rates.mass).sqrt();
        scale(&mut self.step_path, 1.0 - rates.step_path);
        add_scaled(&mut self.step_path, gain(rates.step_path), &plain_shift);
        let stretch = norm(&self.step_path) / (n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n)));
        self.sigma *= exp((rates.step_path / rates.damping * (stretch - 1.0)).min(1.0));

        // The covariance, Eq. 45 to 47. Its path waits while the step size is growing fast.
        let warmth = (1.0 - pow(1.0 - rates.step_path, 2.0 * self.generation as f64)).sqrt();
        let mut kept = 1.0 - rates.rank_one - rates.rank_mu * rates.weights.iter().sum::<f64>();
        scale(&mut self.shape_path, 1.0 - rates.shape_path);
        if stretch < (1.4 + 2.0 / (n + 1.0)) * warmth {
            add_scaled(&mut self.shape_path, gain(rates.shape_path), &shift);
        } else {
            kept += rates.rank_one * rates.shape_path * (2.0 - rates.shape_path);
        }
        scale(&mut self.covariance, kept);
        let lessons = ranked().map(|(sample, weight)| {
            let weight = if weight < 0.0 { weight * n / dot(&sample.plain, &sample.plain) } else { weight };
            (rates.rank_mu * weight, &sample.shaped)
        });
        for (rate, direction) in lessons.chain([(rates.rank_one, &self.shape_path)]) {
            for (row, along) in self.covariance.chunks_mut(count).zip(direction) {
                add_scaled(row, rate * along, direction);
            }
        }

        // With many variables the covariance changes slowly, and its factor is costly.
        if self.generation.is_multiple_of(1 + (0.1 / (n * (rates.rank_one + rates.rank_mu))) as usize) {
            self.factor.clone_from(&self.covariance);
            if !cholesky(&mut self.factor, count, &mut 0) {
                return false;
            }
        }
        SOUND_REACH.contains(&(self.sigma * largest(self.covariance.iter().step_by(count + 1).copied()).sqrt()))
    }

    /// Whether this generation and the best of the last 10 + 30n/λ are all level, as in the tutorial's Appendix B.3.
    fn has_converged(&mut self, best: Score, worst: Score) -> bool {
        let spread = (worst.objective - best.objective).abs();
        if self.least_size == 0.0 && spread.is_finite() {
            self.least_size = spread.min(1.0);
        }
        let memory = 10 + (30 * self.mean.len()).div_ceil(self.size);
        if self.recent.len() == memory {
            self.recent.remove(0);
        }
        self.recent.push(best);
        let is_near = |a: f64, b: f64, least: f64| a == b || (a - b).abs() <= LEVEL * b.abs().max(least);
        let is_level = |score: &Score| {
            is_near(score.violation, best.violation, 0.0) && is_near(score.objective, best.objective, self.least_size)
        };
        let is_flat = best == worst && self.generation > 10;
        is_flat || (self.recent.len() == memory && self.recent.iter().chain([&worst]).all(is_level))
    }
}

impl Algorithm for CmaEs {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        if self.mean.is_empty() {
            let start = evolution.population.point(evolution.start_or_leader());
            let place = |(x, variable): (&f64, &Variable)| match variable.range() {
                0.0 => 0.5,
                range => unfold(((x - variable.lower) / range).clamp(0.0, 1.0)),
            };
            self.mean = start.iter().zip(&evolution.shape.variables).map(place).collect();
        }
        Outlook {
            stage: "search",
            reason: "Points are sampled from the ellipse, which then moves and stretches towards the better half.",
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        self.samples.clear();
        for _ in 0..self.size {
            let plain: Vec<f64> = self.mean.iter().map(|_| evolution.random.normal(0.0, 1.0)).collect();
            let shaped: Vec<f64> = self.factor.chunks(plain.len()).map(|row| dot(row, &plain)).collect();
            let places = self.mean.iter().zip(&shaped).map(|(mean, step)| mean + self.sigma * step);
            let point: Vec<f64> =
                places.zip(&evolution.shape.variables).map(|(place, variable)| value_at(place, variable)).collect();
            evolution.add(&point);
            self.samples.push(Sample { plain, shaped });
        }
    }

    fn select(&mut self, evolution: &mut Evolution) {
        let Evolution { population, batch, handler, ranker, random, .. } = evolution;
        if batch.scores.len() < self.size {
            return;
        }
        let mut order = Vec::new();
        population.reset(&batch.points, &batch.scores);
        handler.calibrate(&population.scores, &[]);
        ranker.sort(handler, &population.scores, &mut order);
        let [best, worst] = [0, self.size - 1].map(|rank| population.scores[order[rank]]);
        if !self.update(&order) || self.has_converged(best, worst) {
            let mean = self.mean.iter().map(|_| random.unit()).collect();
            let size = (2 * self.size).min(LARGEST.max(self.size));
            *self = Self { mean, ..Self::new(self.mean.len(), size, self.first_sigma) };
        }
    }

    /// The ellipse of two standard deviations, folded as the samples are.
    fn sketch(&self, evolution: &Evolution, axes: [usize; 2]) -> Vec<Vec<[f64; 2]>> {
        if self.mean.is_empty() {
            return vec![];
        }
        let entry = |a: usize, b: usize| self.covariance[axes[a] * self.mean.len() + axes[b]];
        let (across, skew) = (entry(0, 0).sqrt(), entry(0, 1) / entry(0, 0).sqrt());
        let up = (entry(1, 1) - skew * skew).max(0.0).sqrt();
        let place = |step: u32| {
            let angle = f64::from(step) * std::f64::consts::TAU / 48.0;
            let offsets = [across * cos(angle), skew * cos(angle) + up * sin(angle)];
            [0, 1].map(|k| {
                value_at(self.mean[axes[k]] + 2.0 * self.sigma * offsets[k], &evolution.shape.variables[axes[k]])
            })
        };
        vec![(0..=48).map(place).collect()]
    }

    fn bytes(&self) -> usize {
        16 * (self.covariance.len() + self.size * self.mean.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fold_matches_worked_values_and_can_be_undone() {
        for (place, share) in
            [(-0.05, 0.0), (0.0, 0.0125), (0.05, 0.05), (0.5, 0.5), (1.05, 1.0), (1.6, 0.5), (-0.4, 0.3)]
        {
            assert!((fold(place) - share).abs() < 1e-15, "{place}");
            assert!((fold(unfold(share)) - share).abs() < 1e-15, "{share}");
        }
    }
}
