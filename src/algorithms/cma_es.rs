//! CMA-ES: a normal distribution that learns its own shape, started again with twice the population when it stalls.
//!
//! Samples are drawn through the Cholesky factor of the covariance, in a box scaled to 0..1.
//!
//! # References
//! N. Hansen, "The CMA Evolution Strategy: A Tutorial", 2016, whose equation numbers these are. O. Krause, D. Arbonès and
//! C. Igel, "CMA-ES with Optimal Covariance Update and Storage Complexity", 2016. A. Auger and N. Hansen, "A Restart CMA
//! Evolution Strategy With Increasing Population Size", 2005.

use super::parameters::{MAX_POPULATION, Parameter};
use super::{Algorithm, Entry, Outlook, Setup};
use crate::evolution::Evolution;
use crate::maths::matrix::{add_scaled, cholesky, dot, identity, largest, norm, scale};
use libm::{cos, exp, floor, log, pow, sin};

pub const ENTRY: Entry = Entry {
    id: "cma-es",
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

#[derive(Clone, Default)]
struct CmaEs {
    size: usize,
    first_sigma: f64,
    /// Empty until the first population has been seen.
    mean: Vec<f64>,
    sigma: f64,
    covariance: Vec<f64>,
    factor: Vec<f64>,
    /// The evolution paths of the step size and of the covariance.
    paths: [Vec<f64>; 2],
    /// Each sample before and after it was shaped by the factor.
    samples: Vec<[Vec<f64>; 2]>,
    generation: usize,
}

impl CmaEs {
    fn new(n: usize, size: usize, sigma: f64) -> Self {
        Self {
            size,
            first_sigma: sigma,
            sigma,
            covariance: identity(n),
            factor: identity(n),
            paths: [vec![0.0; n], vec![0.0; n]],
            ..Self::default()
        }
    }

    /// Learns from the samples, given best first. Says whether the distribution is still sound.
    fn update(&mut self, order: &[usize]) -> bool {
        let (count, n) = (self.mean.len(), self.mean.len() as f64);
        let mut weights: Vec<f64> =
            (1..=self.size / 2).map(|k| log(0.5 * (self.size as f64 + 1.0) / k as f64)).collect();
        let total: f64 = weights.iter().sum();
        scale(&mut weights, 1.0 / total);
        // Eq. 55 to 58.
        let mass = 1.0 / dot(&weights, &weights);
        let rates = [(mass + 2.0) / (n + mass + 5.0), (4.0 + mass / n) / (n + 4.0 + 2.0 * mass / n)];
        let damping = 1.0 + rates[0] + 2.0 * (((mass - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0);
        let rank_one = 2.0 / ((n + 1.3) * (n + 1.3) + mass);
        let rank_mu = (2.0 * (mass - 1.75 + 1.0 / mass) / ((n + 2.0) * (n + 2.0) + mass)).min(1.0 - rank_one);
        // Eq. 41 to 45.
        let mut shifts = [vec![0.0; count], vec![0.0; count]];
        for (&k, &weight) in order.iter().zip(&weights) {
            shifts.iter_mut().zip(&self.samples[k]).for_each(|(shift, sample)| add_scaled(shift, weight, sample));
        }
        add_scaled(&mut self.mean, self.sigma, &shifts[1]);
        self.generation += 1;
        let expected = n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n));
        let mut is_steady = true;
        for k in 0..2 {
            scale(&mut self.paths[k], 1.0 - rates[k]);
            add_scaled(
                &mut self.paths[k],
                f64::from(is_steady) * (rates[k] * (2.0 - rates[k]) * mass).sqrt(),
                &shifts[k],
            );
            is_steady = norm(&self.paths[0])
                < (1.4 + 2.0 / (n + 1.0)) * expected * (1.0 - pow(1.0 - rates[0], 2.0 * self.generation as f64)).sqrt();
        }
        self.sigma *= exp((rates[0] / damping * (norm(&self.paths[0]) / expected - 1.0)).min(1.0));
        // Eq. 47, with no negative weights.
        scale(
            &mut self.covariance,
            1.0 - rank_one - rank_mu + f64::from(!is_steady) * rank_one * rates[1] * (2.0 - rates[1]),
        );
        let chosen = order.iter().zip(&weights).map(|(&k, weight)| (rank_mu * weight, &self.samples[k][1]));
        for (rate, direction) in chosen.chain([(rank_one, &self.paths[1])]) {
            for (row, along) in self.covariance.chunks_mut(count).zip(direction) {
                add_scaled(row, rate * along, direction);
            }
        }
        let reach = self.sigma * largest(self.covariance.iter().step_by(count + 1).copied()).sqrt();
        if self.generation.is_multiple_of(1 + (0.1 / (n * (rank_one + rank_mu))) as usize) {
            self.factor.clone_from(&self.covariance);
            return cholesky(&mut self.factor, count, &mut 0) && (1e-14..10.0).contains(&reach);
        }
        true
    }
}

impl Algorithm for CmaEs {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        if self.mean.is_empty() {
            let coordinates =
                evolution.population.point(evolution.start_or_leader()).iter().zip(&evolution.shape.variables);
            self.mean = coordinates
                .map(|(x, variable)| if variable.range() > 0.0 { (x - variable.lower) / variable.range() } else { 0.5 })
                .collect();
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
            let places = self.mean.iter().zip(&shaped).zip(&evolution.shape.variables);
            let point: Vec<f64> = places
                .map(|((mean, step), variable)| variable.lower + variable.range() * (mean + self.sigma * step))
                .collect();
            evolution.add(&point);
            self.samples.push([plain, shaped]);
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
        let is_flat =
            handler.keys(&population.scores[order[0]]) == handler.keys(&population.scores[order[self.size - 1]]);
        if self.update(&order) && !(is_flat && self.generation > 10) {
            // A sample is reflected at the bounds, so a mean beyond them would gain nothing.
            self.mean.iter_mut().for_each(|mean| *mean = mean.clamp(0.0, 1.0));
        } else {
            let (mean, size) =
                (self.mean.iter().map(|_| random.unit()).collect(), (2 * self.size).min(LARGEST.max(self.size)));
            *self = Self { mean, ..Self::new(self.mean.len(), size, self.first_sigma) };
        }
    }

    /// The ellipse of two standard deviations.
    fn sketch(&self, evolution: &Evolution, axes: [usize; 2]) -> Vec<Vec<[f64; 2]>> {
        let Some(n) = Some(self.mean.len()).filter(|&n| n > 0) else { return vec![] };
        let entry = |a: usize, b: usize| self.covariance[axes[a] * n + axes[b]];
        let (across, skew) = (entry(0, 0).sqrt(), entry(0, 1) / entry(0, 0).sqrt());
        let up = (entry(1, 1) - skew * skew).max(0.0).sqrt();
        let place = |step: u32| {
            let angle = f64::from(step) * std::f64::consts::TAU / 48.0;
            let offsets = [across * cos(angle), skew * cos(angle) + up * sin(angle)];
            [0, 1].map(|k| {
                let variable = &evolution.shape.variables[axes[k]];
                variable.lower + variable.range() * (self.mean[axes[k]] + 2.0 * self.sigma * offsets[k])
            })
        };
        vec![(0..=48).map(place).collect()]
    }

    fn bytes(&self) -> usize {
        16 * (self.covariance.len() + self.size * self.mean.len())
    }
}
