//! A local search for costly black boxes: sequential quadratic programming on a [`Surrogate`], within a trust region.
//!
//! Each step costs one evaluation, where differences cost two for each variable. Points lie in the unit box. A whole
//! number moves while the region is wide enough to hold its next value, and then rests.
//!
//! # References
//! A. Conn, K. Scheinberg and L. Vicente, "Introduction to Derivative-Free Optimization", 2009, chapters 10 and 11.

use super::model_step::{Step, Subproblem, merit};
use super::region::{LEAST_STEP, Region, TRUSTED_DOUBT};
use super::samples::{Domain, Sample, distance};
use super::surrogate::Surrogate;
use crate::maths::matrix::{largest, norm};
use crate::maths::random::Random;
use std::rc::Rc;

/// The samples that are kept.
pub const MEMORY: usize = 200;
/// With this much doubt the models have seen nothing of some direction. A jump to other whole numbers allows the second.
const BLIND_DOUBT: f64 = 1e5;
const JUMPING_DOUBT: f64 = 3.0;
/// It has converged at this radius, or at `SETTLED_RADIUS` if the models promise nothing more.
const LEAST_RADIUS: f64 = 1e-10;
const SETTLED_RADIUS: f64 = 1e-4;
/// Gains, as shares of the merit: one that is only rounding, one that has converged, and one that is nearly there.
const NO_GAIN: f64 = 1e-12;
const SETTLED_GAIN: f64 = 1e-11;
const SLIGHT_GAIN: f64 = 1e-9;
/// From this radius on, it has closed in on one optimum. With whole numbers, that is from a third of their step, or of
/// the second.
const CLOSE_RADIUS: f64 = 3e-3;
const WIDEST_STEP: f64 = 0.1;
/// A step is good, or fair, if it gains these shares of what it promised.
const GOOD: f64 = 0.7;
const FAIR: f64 = 0.1;
/// A smooth function's error falls as the square of the step. On a step shorter than the first, an error that is the
/// second times too large for that suggests noise.
const PUZZLING_STEP: f64 = 0.05;
const PUZZLING_GROWTH: f64 = 3.0;
/// One worker in so many tries a step of another length. The rest survey at this share of a step from its end.
const WORKERS_A_STEP: usize = 4;
const SURVEY_SHARE: f64 = 0.6;

/// A step that has been asked for.
#[derive(Clone)]
struct Forecast {
    step: Step,
    /// The fall in the merit function that it promises.
    gain: f64,
    /// In radii.
    length: f64,
}

#[derive(Clone)]
pub struct TrustRegion {
    domain: Rc<Domain>,
    samples: Vec<Rc<Sample>>,
    pub centre: Rc<Sample>,
    radius: f64,
    /// 1 for the objective, and each constraint's multiplier.
    weights: Vec<f64>,
    /// Each function's recent error of forecast, over the square of the step.
    errors: Vec<f64>,
    /// For the first points asked for. Any others are only there to improve the models.
    forecasts: Vec<Forecast>,
    is_trusted: bool,
    has_failed: bool,
    /// The merit at the centre, and the fall in it that the last step promised.
    merit: f64,
    gain: f64,
    /// A smaller gain is lost in noise.
    pub resolution: f64,
    /// Samples whose whole numbers it may not take. If the centre is one, its first step leaves at any price.
    pub taboo: Vec<Rc<Sample>>,
    /// Whether the objective's last error was too large for a smooth function.
    pub is_puzzled: bool,
}

impl TrustRegion {
    pub fn new(domain: Rc<Domain>, centre: Rc<Sample>, samples: Vec<Rc<Sample>>, radius: f64) -> Self {
        let width = centre.values.len();
        Self {
            domain,
            samples,
            centre,
            radius,
            weights: (0..width).map(|k| f64::from(k == 0)).collect(),
            errors: vec![0.0; width],
            forecasts: vec![],
            is_trusted: false,
            has_failed: false,
            merit: 0.0,
            gain: f64::INFINITY,
            resolution: 0.0,
            taboo: vec![],
            is_puzzled: false,
        }
    }

    /// So many points to evaluate next, or None once it has converged.
    pub fn ask(&mut self, count: usize, random: &mut Random) -> Option<Vec<Vec<f64>>> {
        self.forecasts.clear();
        while self.radius > LEAST_RADIUS && self.region().can_move().contains(&true) {
            let models = self.region().fit(self.centre.values.len())?;
            let doubt = norm(&models.doubt);
            if doubt > self.bearable_doubt(count)
                && let Some(point) = self.region().unexplored(&models.doubt)
            {
                return Some(self.region().survey(vec![point], count, random));
            }
            let forecast = self.forecast(&models, 1.0)?;
            let Forecast { step, gain, length } = &forecast;
            self.weights.clone_from(&step.weights);
            self.is_trusted = doubt <= TRUSTED_DOUBT;
            (self.merit, self.gain) = (self.merit_by(step, &self.centre.values), *gain);

            let gains_feasibility = !self.domain.allows(&self.centre.values) && self.domain.allows(&step.values);
            let is_worth_trying = *gain > self.resolution.max(NO_GAIN * self.merit.abs()) && *length > LEAST_STEP;
            if gains_feasibility || is_worth_trying || self.must_leave() {
                return Some(self.round(&models, forecast, count, random));
            }
            let is_settled = gain.abs() <= SETTLED_GAIN * self.merit.abs() && self.radius < SETTLED_RADIUS;
            let is_lost_in_noise = gain.abs() < self.resolution && self.is_trusted;
            if is_settled || is_lost_in_noise {
                break;
            }
            let is_nearly_there = gain.abs() <= SLIGHT_GAIN * self.merit.abs() || *length <= LEAST_STEP;
            self.radius *= if is_nearly_there { 0.1 } else { 0.5 };
            self.has_failed = true;
        }
        None
    }

    /// After a failure, one worker must choose between a step and a better model. Several can have both.
    fn bearable_doubt(&mut self, workers: usize) -> f64 {
        let has_failed = std::mem::take(&mut self.has_failed);
        if self.must_leave() {
            JUMPING_DOUBT
        } else if has_failed && workers == 1 {
            TRUSTED_DOUBT
        } else {
            BLIND_DOUBT
        }
    }

    /// The models' optimum within so many radii.
    fn forecast(&self, models: &Surrogate, reach: f64) -> Option<Forecast> {
        let (region, values, radius) = (self.region(), &self.centre.values, self.radius);
        let strides: Vec<f64> = self.domain.spacings.iter().map(|spacing| spacing / radius).collect();
        let (limits, weights, errors) = (&self.domain.limits, &self.weights, &self.errors);
        let subproblem = Subproblem { models, values, limits, radius, weights, errors };
        let is_taboo = |offset: &[f64]| self.is_taboo(&region.moved(offset));
        let step = subproblem.solve_whole(region.bounds(reach), &strides, &is_taboo)?;
        let gain = self.merit_by(&step, values) - self.merit_by(&step, &step.values);
        Some(Forecast { gain, length: largest(step.offset.iter().copied()).min(reach), step })
    }

    /// The step, then steps of other lengths, then points that prepare the models at the step's end.
    fn round(&mut self, models: &Surrogate, first: Forecast, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
        let (length, step_size) = (first.length, first.length * self.radius);
        let mut points = vec![self.region().moved(&first.step.offset)];
        self.forecasts.push(first);
        // A longer step differs only if the region cut this one short.
        let reaches: &[f64] = if length > 0.9 { &[2.0, 0.4, 6.0] } else { &[0.4 * length] };
        for &reach in reaches.iter().take(count / WORKERS_A_STEP) {
            let Some(forecast) = self.forecast(models, reach).filter(|other| other.length > 0.0) else { continue };
            let point = self.region().moved(&forecast.step.offset);
            if points.iter().all(|other| distance(other, &point) > 0.1 * step_size) {
                points.push(point);
                self.forecasts.push(forecast);
            }
        }
        let (centre, radius) = (Sample::unknown(&points[0]), (SURVEY_SHARE * step_size).max(0.01 * self.radius));
        Region { centre: &centre, radius, ..self.region() }.survey(points, count, random)
    }

    /// Takes the points that it asked for, in their order.
    pub fn tell(&mut self, samples: &[Rc<Sample>]) {
        self.remember(samples);
        let forecasts = std::mem::take(&mut self.forecasts);
        let Some(first) = forecasts.first() else {
            if !samples.iter().any(|sample| sample.is_defined()) {
                self.retreat();
            }
            return;
        };
        let merit = |sample: &Sample| self.merit_by(&first.step, &sample.values);
        let best_of = |count: usize| {
            let is_allowed = |&k: &usize| samples[k].is_defined() && !self.is_taboo(&samples[k].point);
            (0..count.min(samples.len()))
                .filter(is_allowed)
                .min_by(|&a, &b| merit(&samples[a]).total_cmp(&merit(&samples[b])))
        };
        let Some((step, best)) = best_of(forecasts.len()).zip(best_of(samples.len())) else {
            return self.retreat();
        };
        let (forecast, sample, best) = (&forecasts[step], &samples[step], &samples[best]);
        let (fall, is_better) = (merit(&self.centre) - merit(sample), merit(best) < merit(&self.centre));
        self.note_errors(forecast, sample);

        if self.must_leave() {
            (self.centre, self.gain) = (Rc::clone(sample), f64::INFINITY);
            self.radius *= 0.5;
        } else if forecast.gain <= 0.0 && self.domain.allows(&sample.values) {
            // A step that was only meant to get inside the constraints is kept if it does.
            self.centre = Rc::clone(sample);
            self.resize(0.0, forecast.length, samples.len() > 1);
        } else {
            if is_better {
                self.centre = Rc::clone(best);
            }
            self.resize(fall / forecast.gain.abs(), forecast.length, samples.len() > 1);
        }
        self.merit = self.merit_by(&first.step, &self.centre.values);
    }

    /// Adds samples to those that the models are fitted to.
    pub fn remember(&mut self, samples: &[Rc<Sample>]) {
        self.samples.extend(samples.iter().filter(|sample| sample.is_defined()).cloned());
        self.samples.drain(..self.samples.len().saturating_sub(MEMORY));
    }

    /// Changes what it believes of its samples.
    pub fn revise(&mut self, revised: &dyn Fn(&Sample) -> Sample) {
        for sample in self.samples.iter_mut().chain([&mut self.centre]) {
            *sample = revised(sample).into();
        }
    }

    /// Sets the radius by the share of its promise that a step has kept. A survey lets it follow a short step closely.
    fn resize(&mut self, ratio: f64, length: f64, has_surveyed: bool) {
        self.has_failed = ratio < FAIR;
        let factor = match ratio {
            GOOD.. => (2.0 * length).max(if has_surveyed { 0.2 } else { 0.5 }),
            FAIR.. => length.max(if has_surveyed { 0.3 } else { 0.5 }),
            _ if self.is_trusted => 0.6 * length.clamp(0.3, 1.0),
            _ => 0.9 * length.clamp(0.5, 1.0),
        };
        self.radius = (factor * self.radius).min(1.0);
    }

    /// Draws back from points that were undefined.
    fn retreat(&mut self) {
        self.radius *= 0.5;
    }

    fn note_errors(&mut self, forecast: &Forecast, sample: &Sample) {
        let (size, before) = ((forecast.length * self.radius).max(1e-100), self.errors[0]);
        for ((error, found), expected) in self.errors.iter_mut().zip(&sample.values).zip(&forecast.step.values) {
            *error = (0.5 * *error).max((found - expected).abs() / (size * size)).min(1e300);
        }
        self.is_puzzled = size < PUZZLING_STEP && self.errors[0] > PUZZLING_GROWTH * before;
    }

    /// Whether it has closed in on an optimum that is plainly worse than this objective.
    pub fn is_outdone_by(&self, objective: f64) -> bool {
        let close = CLOSE_RADIUS.max(self.domain.least_spacing().unwrap_or(0.0).min(WIDEST_STEP) / 3.0);
        self.radius < close && self.merit - objective > 10.0 * self.gain.abs()
    }

    /// A function that tells about how far a point is from meeting the constraints, as the models have it.
    pub fn into_screen(self) -> impl Fn(&[f64]) -> f64 {
        let models = self.region().fit(self.centre.values.len());
        let gradients = models.iter().flat_map(|models| &models.gradients[1..]);
        let prices: Vec<f64> = gradients.map(|gradient| 1.0 / norm(gradient).max(1e-200)).collect();
        move |point| {
            let Some(models) = models.as_ref().filter(|_| !prices.is_empty()) else { return 0.0 };
            let mut values = models.predict(&self.centre.values, &self.region().offset(point));
            values[0] = 0.0;
            merit(&values, &self.domain.limits, &prices)
        }
    }

    fn region(&self) -> Region<'_> {
        let Self { domain, samples, centre, radius, .. } = self;
        Region { domain, samples, centre, radius: *radius, is_leaving: self.must_leave() }
    }

    fn merit_by(&self, step: &Step, values: &[f64]) -> f64 {
        merit(values, &self.domain.limits, &step.prices)
    }

    fn is_taboo(&self, point: &[f64]) -> bool {
        self.taboo.iter().any(|other| self.domain.share_whole_numbers(point, &other.point))
    }

    fn must_leave(&self) -> bool {
        self.is_taboo(&self.centre.point)
    }
}
