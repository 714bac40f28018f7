//! A quadratic through noisy values, by Bayesian regression around one point.
//!
//! A value may be missed by the noise, and by a multiple of the cube of its distance. That multiple and the likely size
//! of the curvature are those that make the data most probable. So a function that is nearly quadratic is fitted over
//! the whole box, and a wilder one only nearby.
//!
//! # References
//! H. Patterson and R. Thompson, "Recovery of inter-block information when block sizes are unequal", 1971, for the
//! restricted likelihood.

use crate::maths::matrix::{add_scaled, cholesky, dot, norm, solve_lower, solve_upper};

/// The sizes are sought by this factor at a time, within these limits.
const FACTOR: f64 = 4.0;
const SIZES: [f64; 2] = [0.1, 1e12];
/// Keeps the covariance positive definite, as a share of its diagonal.
const NUGGET: f64 = 1e-10;
/// Settles the slopes that no sample tells of.
const RIDGE: f64 = 1e-14;

/// What the curvature and the cubic term are likely to add over the whole box, in units of the noise.
#[derive(Clone, Copy, PartialEq)]
pub struct Prior {
    curvature: f64,
    cubic: f64,
}

impl Prior {
    pub const USUAL: Self = Self { curvature: 1e3, cubic: 1e3 };

    /// The distance at which a quadratic errs by as much as the noise.
    pub fn reach(self) -> f64 {
        libm::pow(self.cubic, -1.0 / 3.0)
    }

    /// The likely error of a quadratic at an offset from its centre.
    fn error_at(self, offset: &[f64]) -> f64 {
        self.cubic * dot(offset, offset) * norm(offset)
    }

    fn neighbours(self) -> [Self; 6] {
        let (up, down) = (FACTOR, 1.0 / FACTOR);
        let scaled = |size: f64, factor: f64| (size * factor).clamp(SIZES[0], SIZES[1]);
        [[up, up], [down, down], [1.0, down], [1.0, up], [up, 1.0], [down, 1.0]]
            .map(|[a, b]| Self { curvature: scaled(self.curvature, a), cubic: scaled(self.cubic, b) })
    }
}

pub struct Data<'a> {
    pub centre: &'a [f64],
    /// Points, each with its measured value.
    pub samples: Vec<(&'a [f64], f64)>,
    /// The most that the noise's standard deviation can be. Without it, every ripple would be taken for noise.
    pub most_noise: f64,
}

#[derive(Clone)]
pub struct Regression {
    centre: Vec<f64>,
    /// The value at the centre, and then the slopes.
    linear: Vec<f64>,
    /// Half the Hessian, by rows.
    quadratic: Vec<f64>,
    pub prior: Prior,
    /// The noise's standard deviation.
    pub deviation: f64,
    /// Twice the negative logarithm of the likelihood, but for a constant.
    deviance: f64,
}

impl Regression {
    /// Fits with the prior that a pattern search from this one finds most likely.
    pub fn most_likely(data: &Data, prior: Prior) -> Option<Self> {
        let mut best = Self::fit(data, prior)?;
        loop {
            let mut fits = best.prior.neighbours().into_iter().filter_map(|prior| Self::fit(data, prior));
            // A smaller gain is no evidence.
            match fits.find(|fit| fit.deviance < best.deviance - 0.3) {
                Some(better) => best = better,
                None => return Some(best),
            }
        }
    }

    /// None if there are too few samples to tell noise from slope.
    pub fn fit(data: &Data, prior: Prior) -> Option<Self> {
        let Data { centre, samples, .. } = data;
        let (count, size) = (samples.len(), centre.len());
        let freedom = count.checked_sub(size + 1).filter(|&freedom| freedom > 0)?;
        let offsets: Vec<Vec<f64>> = samples.iter().map(|(point, _)| offset(centre, point)).collect();
        let factor = covariance_factor(&offsets, prior)?;
        let whitened = |entry: &dyn Fn(usize) -> f64| solve_lower(&factor, (0..count).map(entry).collect());

        // The value and the slopes, by generalised least squares.
        let columns: Vec<Vec<f64>> =
            (0..=size).map(|k| whitened(&|i| if k == 0 { 1.0 } else { offsets[i][k - 1] })).collect();
        let mut normal = Vec::new();
        for (k, column) in columns.iter().enumerate() {
            normal.extend(columns.iter().map(|other| dot(column, other)));
            normal[k * (size + 2)] += RIDGE;
        }
        if !cholesky(&mut normal, size + 1, &mut 0) {
            return None;
        }
        let level = samples[0].1;
        let mut residuals = whitened(&|i| samples[i].1 - level);
        let moments = columns.iter().map(|column| dot(column, &residuals)).collect();
        let mut linear = solve_upper(&normal, solve_lower(&normal, moments));
        for (column, coefficient) in columns.iter().zip(&linear) {
            add_scaled(&mut residuals, -coefficient, column);
        }
        linear[0] += level;

        let squares = dot(&residuals, &residuals);
        let variance = (squares / freedom as f64).min(data.most_noise * data.most_noise).max(f64::MIN_POSITIVE);
        let (misfit, deviation) = (freedom as f64 * libm::log(variance) + squares / variance, variance.sqrt());
        let deviance = misfit + log_determinant(&factor, count) + log_determinant(&normal, size + 1);
        let mut quadratic = vec![0.0; size * size];
        for (offset, share) in offsets.iter().zip(solve_upper(&factor, residuals)) {
            for (row, x) in quadratic.chunks_mut(size).zip(offset) {
                add_scaled(row, prior.curvature * prior.curvature * share * x, offset);
            }
        }
        deviance.is_finite().then(|| Self { centre: centre.to_vec(), linear, quadratic, prior, deviation, deviance })
    }

    /// A measured value without its noise. Far from the centre, what the quadratic misses is mostly no noise, and stays.
    pub fn smoothed(&self, point: &[f64], measured: f64) -> f64 {
        let cubic = self.prior.error_at(&offset(&self.centre, point));
        measured - (measured - self.at(point)) / (1.0 + cubic * cubic)
    }

    fn at(&self, point: &[f64]) -> f64 {
        let offset = offset(&self.centre, point);
        let bend: f64 = self.quadratic.chunks(offset.len()).zip(&offset).map(|(row, x)| x * dot(row, &offset)).sum();
        self.linear[0] + dot(&self.linear[1..], &offset) + bend
    }
}

fn offset(from: &[f64], to: &[f64]) -> Vec<f64> {
    to.iter().zip(from).map(|(to, from)| to - from).collect()
}

/// The Cholesky factor of the covariance of all that slopes cannot explain, in units of the noise.
fn covariance_factor(offsets: &[Vec<f64>], prior: Prior) -> Option<Vec<f64>> {
    let count = offsets.len();
    let mut factor = vec![0.0; count * count];
    for (i, own) in offsets.iter().enumerate() {
        for (entry, other) in factor[i * count..][..=i].iter_mut().zip(offsets) {
            let bend = prior.curvature * dot(own, other);
            *entry = bend * bend;
        }
        let cubic = prior.error_at(own);
        factor[i * count + i] += 1.0 + cubic * cubic + NUGGET * factor[i * count + i];
    }
    cholesky(&mut factor, count, &mut 0).then_some(factor)
}

fn log_determinant(factor: &[f64], size: usize) -> f64 {
    factor.iter().step_by(size + 1).map(|entry| 2.0 * libm::log(*entry)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::random::Random;

    /// The fit around the middle of the box to 150 values with noise of 0.01, and its error there.
    fn fitted(function: fn(f64, f64) -> f64, seed: u64) -> (Regression, f64) {
        let mut random = Random::new(seed);
        let mut near = |k: usize| 0.5 + random.between(-0.5, 0.5) / (1 + k % 5).pow(2) as f64;
        let points: Vec<[f64; 2]> = (0..150).map(|k| [near(k), near(k)]).collect();
        let samples: Vec<_> =
            points.iter().map(|point| (&point[..], random.normal(function(point[0], point[1]), 0.01))).collect();
        let fit =
            Regression::most_likely(&Data { centre: &[0.5, 0.5], samples, most_noise: 0.03 }, Prior::USUAL).unwrap();
        let error = (fit.at(&[0.5, 0.5]) - function(0.5, 0.5)).abs();
        (fit, error)
    }

    #[test]
    fn a_quadratic_is_fitted_over_the_whole_box_and_a_wave_only_nearby() {
        for seed in 1..=5 {
            let (bowl, bowl_error) = fitted(|x, y| 3.0 * x * x - x * y + y, seed);
            let (wave, wave_error) = fitted(|x, y| libm::sin(9.0 * x) * libm::cos(7.0 * y), seed);
            assert!(bowl_error < 0.003 && wave_error < 0.005, "{bowl_error} {wave_error}");
            assert!((bowl.at(&[1.0, 0.0]) - 3.0).abs() < 0.03 && (bowl.deviation - 0.01).abs() < 0.002);
            assert!(bowl.prior.reach() > 0.4 && wave.prior.reach() < 0.15);
        }
    }
}
