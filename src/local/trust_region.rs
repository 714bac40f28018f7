//! A local search for costly black boxes: sequential quadratic programming on a [`Surrogate`], within a trust region.
//!
//! Each step costs one evaluation, where differences cost two for each variable. Points lie in the unit box.
//!
//! # References
//! A. Conn, K. Scheinberg and L. Vicente, "Introduction to Derivative-Free Optimization", 2009, chapters 10 and 11.

use super::quadratic::{self, Row};
use super::surrogate::Surrogate;
use super::{is_defined, miss};
use crate::maths::interval::Interval;
use crate::maths::matrix::{Sparse, add_scaled, cholesky, dot, inverse_transposed, largest, norm};
use crate::maths::sort_by_key;
use std::rc::Rc;

/// The samples that are kept, and the most of them that one model is fitted to.
const MEMORY: usize = 200;
const MAX_FITTED: usize = 100;
/// A model is trusted when no slope is in more doubt than this, and has seen nothing of a direction past the second.
const DOUBTS: [f64; 2] = [0.3, 1e5];
/// The quadratic programs that one step takes. Each corrects the last for the models' curvature.
const ROUNDS: usize = 4;
/// It has converged at this radius, or at `SETTLED_RADIUS` if the models promise nothing more.
const LEAST_RADIUS: f64 = 1e-10;
const SETTLED_RADIUS: f64 = 1e-4;
/// From this radius on, it has closed in on one optimum.
const CLOSE_RADIUS: f64 = 3e-3;
/// Points that are closer than this many radii tell nothing new.
const LEAST_STEP: f64 = 1e-3;

#[derive(Clone)]
pub struct Sample {
    pub point: Vec<f64>,
    /// The objective, as one to minimise, and then each constraint.
    pub values: Vec<f64>,
}

/// What the models expect of the step that has been asked for.
#[derive(Clone)]
struct Forecast {
    values: Vec<f64>,
    /// What a unit of each constraint's violation adds to the merit function.
    prices: Vec<f64>,
    /// In radii.
    length: f64,
    is_trusted: bool,
}

#[derive(Clone)]
pub struct TrustRegion {
    limits: Vec<Interval>,
    samples: Vec<Rc<Sample>>,
    pub centre: Rc<Sample>,
    radius: f64,
    /// 1 for the objective, and each constraint's multiplier.
    weights: Vec<f64>,
    /// Each function's recent error of forecast, over the square of the step.
    errors: Vec<f64>,
    /// None for a point that is only asked for to improve the models.
    forecast: Option<Forecast>,
    has_failed: bool,
    /// The fall in the merit function that the last step promised.
    gain: f64,
}

impl TrustRegion {
    /// It starts from the first of the samples that is defined, if any is.
    pub fn new(limits: Vec<Interval>, samples: Vec<Sample>, radius: f64) -> Option<Self> {
        let (weights, errors) = ((0..=limits.len()).map(|k| f64::from(k == 0)).collect(), vec![0.0; limits.len() + 1]);
        let samples: Vec<_> =
            samples.into_iter().filter(|sample| is_defined(&sample.values)).take(MEMORY).map(Rc::new).collect();
        let centre = Rc::clone(samples.first()?);
        Some(Self {
            limits,
            samples,
            centre,
            radius,
            weights,
            errors,
            forecast: None,
            has_failed: false,
            gain: f64::INFINITY,
        })
    }

    pub fn bytes(&self) -> usize {
        8 * self.samples.len() * (self.centre.point.len() + self.weights.len())
    }

    /// Whether it has closed in on an optimum that is plainly worse than this objective.
    pub fn is_outdone_by(&self, objective: f64) -> bool {
        self.radius < CLOSE_RADIUS && self.centre.values[0] - objective > 10.0 * self.gain.abs()
    }

    /// The next point to evaluate, or None once it has converged.
    pub fn ask(&mut self) -> Option<Vec<f64>> {
        while self.radius > LEAST_RADIUS {
            let models = self.fit()?;
            let doubt = norm(&models.doubt);
            let wants_sample = doubt > DOUBTS[usize::from(!std::mem::take(&mut self.has_failed))];
            if let Some(point) = wants_sample.then(|| self.unexplored(&models.doubt)).flatten() {
                return Some(point);
            }
            let (step, prices) = self.step(&models)?;
            let parts = self.centre.values.iter().zip(&models.gradients).zip(models.bends(&step));
            let values: Vec<f64> = parts.map(|((value, gradient), bend)| value + dot(gradient, &step) + bend).collect();
            let (merit, length) = (self.merit(&self.centre.values, &prices), largest(step.iter().copied()));
            self.gain = merit - self.merit(&values, &prices);
            let gains_feasibility = !self.is_feasible(&self.centre.values) && self.is_feasible(&values);
            let is_worth_trying = self.gain > 1e-12 * merit.abs() && length > LEAST_STEP;
            if gains_feasibility || is_worth_trying {
                self.forecast = Some(Forecast { values, prices, length, is_trusted: doubt <= DOUBTS[0] });
                return Some(self.moved(&step, 1.0));
            }
            if self.gain.abs() <= 1e-11 * merit.abs() && self.radius < SETTLED_RADIUS {
                break;
            }
            self.has_failed = true;
            self.radius *= if self.gain.abs() <= 1e-9 * merit.abs() || length <= LEAST_STEP { 0.1 } else { 0.5 };
        }
        None
    }

    pub fn tell(&mut self, sample: Sample) {
        let (forecast, sample) = (self.forecast.take(), Rc::new(sample));
        if !is_defined(&sample.values) {
            self.radius *= 0.5;
            return;
        }
        if self.samples.len() == MEMORY {
            self.samples.remove(0);
        }
        self.samples.push(Rc::clone(&sample));
        let Some(Forecast { values, prices, length, is_trusted }) = forecast else { return };
        let reach = (length * self.radius).max(1e-100);
        for ((error, found), expected) in self.errors.iter_mut().zip(&sample.values).zip(&values) {
            *error = (0.5 * *error).max((found - expected).abs() / (reach * reach)).min(1e300);
        }
        let fall = self.merit(&self.centre.values, &prices) - self.merit(&sample.values, &prices);
        // A step that was only meant to get inside the constraints is kept if it does.
        let ratio = if self.gain <= 0.0 && self.is_feasible(&sample.values) { 0.05 } else { fall / self.gain.abs() };
        if ratio > 0.0 {
            self.centre = sample;
        }
        self.has_failed = ratio < 0.1;
        let factor = match ratio {
            0.7.. => (2.0 * length).max(0.5),
            0.1.. => length.max(0.5),
            _ if is_trusted => 0.6 * length.max(0.3),
            _ => 0.9 * length.max(0.5),
        };
        self.radius = (factor * self.radius).min(1.0);
    }

    fn misses(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        values[1..].iter().zip(&self.limits).map(|(&value, &limits)| miss(value, limits))
    }

    fn is_feasible(&self, values: &[f64]) -> bool {
        self.misses(values).all(|miss| miss == 0.0)
    }

    fn merit(&self, values: &[f64], prices: &[f64]) -> f64 {
        values[0] + self.misses(values).zip(prices).map(|(miss, price)| miss * price).sum::<f64>()
    }

    fn moved(&self, step: &[f64], times: f64) -> Vec<f64> {
        self.centre.point.iter().zip(step).map(|(x, step)| (x + times * self.radius * step).clamp(0.0, 1.0)).collect()
    }

    /// In radii.
    fn offset(&self, from: &[f64], to: &Sample) -> Vec<f64> {
        to.point.iter().zip(from).map(|(to, from)| (to - from) / self.radius).collect()
    }

    /// Models of the nearest samples: a few more of them than a quadratic has terms.
    fn fit(&self) -> Option<Surrogate> {
        let Sample { point, values } = &*self.centre;
        let offsets = self.samples.iter().map(|sample| (self.offset(point, sample), sample));
        let mut near: Vec<_> = offsets.filter(|(offset, _)| norm(offset) > LEAST_STEP).collect();
        sort_by_key(&mut near, |(offset, _)| norm(offset).to_bits());
        near.truncate(MAX_FITTED.min(3 * (point.len() + 1) * (point.len() + 2) / 5 + 1));
        let changes = |sample: &Sample| sample.values.iter().zip(values).map(|(value, own)| value - own).collect();
        let samples: Vec<_> = near.into_iter().map(|(offset, sample)| (offset, changes(sample))).collect();
        Surrogate::fit(&samples, point.len(), values.len(), 3.0 * self.radius)
    }

    /// A point one radius along a direction, on the side that is further from the samples, if either is new.
    fn unexplored(&self, direction: &[f64]) -> Option<Vec<f64>> {
        let room =
            |end: &[f64]| self.samples.iter().map(|sample| norm(&self.offset(end, sample))).fold(f64::MAX, f64::min);
        let ends = [1.0, -1.0].map(|side| self.moved(direction, side / norm(direction))).map(|end| (room(&end), end));
        ends.into_iter().filter(|(room, _)| *room > 0.01).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, end)| end)
    }

    /// The models' optimum within the region, in radii, and the prices that make it one of the merit function.
    fn step(&mut self, models: &Surrogate) -> Option<(Vec<f64>, Vec<f64>)> {
        let size = self.centre.point.len();
        let lengths: Vec<f64> = models.gradients[1..].iter().map(|gradient| norm(gradient).max(1e-200)).collect();
        let unit =
            |(gradient, length): (&Vec<f64>, &f64)| gradient.iter().map(|slope| slope / length).enumerate().collect();
        let normals: Vec<Sparse> = models.gradients[1..].iter().zip(&lengths).map(unit).collect();
        let sides: Vec<Sparse> = (0..size).map(|k| vec![(k, 1.0)]).collect();
        // How hard the objective can pull, which no multiplier should far exceed.
        let force = (norm(&models.gradients[0]) + largest(models.hessian(&[1.0]))).max(1e-100);
        let (mut step, mut shift, mut factor, mut price) = (vec![0.0; size], 0.0, vec![], 0.0);
        for round in 0..ROUNDS {
            if round < 2 {
                (shift, factor) = convex(&models.hessian(&self.weights), size, 1e-7 * force)?;
            }
            let (bends, reach) = (models.bends(&step), dot(&step, &step) * self.radius * self.radius);
            let constraints =
                (1..).zip(&normals).zip(lengths.iter().zip(&self.limits)).map(|((k, normal), (length, limits))| {
                    // It aims a little inside, since a point that misses by rounding is infeasible.
                    let margin = (0.03 * self.errors[k] * reach).min(0.1 * length) + 1e-13 * length / self.radius;
                    let (margin, at) = (margin.min(limits.width() / 2.0), self.centre.values[k] + bends[k]);
                    let [low, high] = [limits.low + margin, limits.high - margin].map(|end| (end - at) / length);
                    Row { normal, limits: Interval { low: low.min(high), high }, cap: 100.0 * force }
                });
            let bounds = sides.iter().zip(&self.centre.point).map(|(normal, x)| {
                let limits = Interval { low: (-x / self.radius).max(-1.0), high: ((1.0 - x) / self.radius).min(1.0) };
                Row { normal, limits, cap: f64::INFINITY }
            });
            let mut gradient = models.gradients[0].clone();
            add_scaled(&mut gradient, -shift, &step);
            let (gradient, rows): (Sparse, Vec<Row>) =
                (gradient.into_iter().enumerate().collect(), constraints.chain(bounds).collect());
            let multipliers;
            (step, multipliers) = quadratic::solve(&factor, &gradient, &rows, &mut 0);
            price = (2.0 * largest(multipliers[..lengths.len()].iter().copied())).max(0.1 * force).min(100.0 * force);
            for ((weight, multiplier), length) in self.weights[1..].iter_mut().zip(multipliers).zip(&lengths) {
                *weight = if *length > 1e-200 { multiplier / length } else { 0.0 };
            }
        }
        is_defined(&step).then(|| (step, lengths.iter().map(|length| price / length).collect()))
    }
}

/// What must be added to a Hessian's diagonal to make it positive definite, and the factor of its inverse then.
fn convex(hessian: &[f64], size: usize, least: f64) -> Option<(f64, Vec<f64>)> {
    let shifts =
        std::iter::successors(Some(least), |shift| Some((3.0 * shift).max(1e-4 * largest(hessian.iter().copied()))));
    shifts.take(20).find_map(|shift| {
        let mut lower = hessian.to_vec();
        lower.iter_mut().step_by(size + 1).for_each(|entry| *entry += shift);
        cholesky(&mut lower, size, &mut 0).then(|| (shift, inverse_transposed(&lower, size, &mut 0)))
    })
}
