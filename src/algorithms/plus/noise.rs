//! What `apde-ns-plus` knows of the noise in a black box: which of its functions have any, and what they are beneath it.

use super::memory::Memory;
use crate::formula::{Shape, Variable};
use crate::local::samples::{Domain, Sample, distance};
use crate::local::smoothing::{Data, Prior, Regression};
use crate::maths::shown;

use std::rc::Rc;

/// Two values at one point differ by noise if by this share of their size. Less may come of the order of a sum.
const LEAST_NOISE: f64 = 1e-9;
/// An objective has been rounded if so many values all have at most so many digits.
const ROUNDED_VALUES: usize = 8;
const ROUNDED_DIGITS: usize = 7;
/// The noise's standard deviation is at most so many times the difference that a repeat has shown.
const MOST_NOISE: f64 = 3.0;
/// A fit can tell gains apart down to this share of it.
const RESOLUTION: f64 = 0.02;
/// As shares of the box: a fit rates points at least as far off as the first, and is sharpened at most at the second.
const REACHES: [f64; 2] = [0.03, 0.3];
/// The priors are sought again each time that the samples have grown by this factor.
const GROWTH: f64 = 1.2;

/// A repeat is moved by this share of the box, so that it also shows noise that is a function of the point.
const NUDGE: f64 = 1e-14;
/// A coordinate of so few digits was chosen by someone, and may lie on a step. It is not moved.
const ROUND_DIGITS: usize = 12;

/// The one repeated evaluation that shows whether there is noise.
#[derive(Clone)]
pub enum Repeat {
    Ready(Rc<Sample>),
    Asked(Rc<Sample>),
    Done,
}

impl Repeat {
    /// The evaluations that it takes in the coming round.
    pub fn count(&self) -> usize {
        matches!(self, Self::Asked(_)).into()
    }

    /// Empty unless it is asked for.
    pub fn point(&self, shape: &Shape) -> Vec<f64> {
        let Self::Asked(sample) = self else { return vec![] };
        let nudged = |(variable, &x): (&Variable, &f64)| {
            if digits(x) <= ROUND_DIGITS { x } else { variable.nearest(x + NUDGE * variable.range()) }
        };
        shape.variables.iter().zip(&sample.measured.point).map(nudged).collect()
    }
}

/// The significant digits that it takes to write a number.
fn digits(value: f64) -> usize {
    format!("{value:e}").chars().take_while(|&c| c != 'e').filter(char::is_ascii_digit).count()
}

#[derive(Clone, Default)]
pub struct Noise {
    /// Each function that has given two values at one point, and the most by which they differed.
    random: Vec<(usize, f64)>,
    /// The significant digits of the objective, if it is rounded.
    digits: Option<usize>,
    fits: Vec<(usize, Regression)>,
    /// The samples that have been fitted since the first, and how many there will be when the priors are next sought.
    seen: usize,
    due: usize,
    /// The feasible point that the fits rate best, and its rating.
    pub favourite: Option<(Rc<Sample>, f64)>,
}

impl Noise {
    /// Compares two rows of values at one point. `usual` is another row, for the functions' sizes.
    pub fn compare(&mut self, one: &[f64], other: &[f64], usual: &[f64]) {
        for (function, ((one, other), usual)) in one.iter().zip(other).zip(usual).enumerate() {
            let difference = (one - other).abs();
            if !difference.is_finite() || difference <= LEAST_NOISE * one.abs().max(usual.abs()) {
                continue;
            }
            match self.random.iter_mut().find(|(known, _)| *known == function) {
                Some((_, most)) => *most = difference.max(*most),
                None => self.random.push((function, difference)),
            }
        }
    }

    /// Looks for the marks of values that were read from a printed log.
    pub fn check_digits(&mut self, samples: &[Rc<Sample>]) {
        let most = samples.iter().map(|sample| digits(sample.values[0])).max();
        self.digits = most.filter(|&most| most <= ROUNDED_DIGITS && samples.len() >= ROUNDED_VALUES);
    }

    /// The noisy functions, each with a limit to its noise where the objective has this value.
    fn functions(&self, objective: f64) -> Vec<(usize, f64)> {
        let last_place = |digits: usize| libm::exp10(libm::floor(libm::log10(objective.abs())) + 1.0 - digits as f64);
        match self.digits {
            Some(digits) if !self.is_random() => vec![(0, 0.5 * last_place(digits))],
            _ => self.random.iter().map(|&(function, difference)| (function, MOST_NOISE * difference)).collect(),
        }
    }

    pub fn is_random(&self) -> bool {
        !self.random.is_empty()
    }

    pub fn is_present(&self) -> bool {
        self.is_random() || self.digits.is_some()
    }

    /// Fits each noisy function around a point, after so many new samples, and chooses the favourite again.
    pub fn refit(&mut self, memory: &Memory, domain: &Domain, centre: &Sample, new: usize) {
        let (functions, centre) = (self.functions(centre.measured.values[0]), &centre.point[..]);
        let samples = memory.around(centre, 0.0);
        self.seen += new;
        let is_due = self.seen >= self.due;
        if is_due {
            self.due = self.seen + ((GROWTH - 1.0) * self.seen.max(samples.len()) as f64) as usize;
        }
        let fit = |(function, most_noise): (usize, f64)| {
            let samples = samples.iter().map(|sample| (&sample.point[..], sample.values[function])).collect();
            let prior = self.fit_of(function).map_or(Prior::USUAL, |fit| fit.prior);
            let fit = if is_due { Regression::most_likely } else { Regression::fit };
            Some((function, fit(&Data { centre, samples, most_noise }, prior)?))
        };
        self.fits = functions.into_iter().filter_map(fit).collect();

        // A fit can only rate the points near its centre.
        let reach = self.reach().max(REACHES[0]);
        let is_near = |sample: &Sample| distance(centre, &sample.point) < reach;
        let mut favourite = self.favourite.take().filter(|(sample, _)| !is_near(sample));
        for sample in samples.iter().filter(|sample| is_near(sample) && domain.allows(&sample.values)) {
            let values = self.smoothed(sample).values;
            if domain.allows(&values) && favourite.as_ref().is_none_or(|(_, rating)| values[0] < *rating) {
                favourite = Some((Rc::clone(sample), values[0]));
            }
        }
        self.favourite = favourite;
    }

    fn fit_of(&self, function: usize) -> Option<&Regression> {
        self.fits.iter().find(|(own, _)| *own == function).map(|(_, fit)| fit)
    }

    pub fn smoothed(&self, sample: &Sample) -> Sample {
        let mut smoothed = sample.clone();
        for (function, fit) in self.fits.iter().filter(|_| sample.is_defined()) {
            smoothed.values[*function] = fit.smoothed(&sample.point, sample.measured.values[*function]);
        }
        smoothed
    }

    /// The distance from which points tell most of the slopes.
    pub fn reach(&self) -> f64 {
        self.fits.iter().map(|(_, fit)| fit.prior.reach()).fold(REACHES[1], f64::min)
    }

    /// The least gain in the objective that is worth an evaluation.
    pub fn resolution(&self) -> f64 {
        self.fit_of(0).map_or(0.0, |fit| RESOLUTION * fit.deviation)
    }

    /// `signed` turns an objective to minimise into the user's.
    pub fn warning(&self, signed: impl Fn(f64) -> f64) -> Option<String> {
        let &(function, difference) = self.random.first()?;
        let subject = if function == 0 { "The objective".into() } else { format!("Constraint {function}") };
        let advice = match &self.favourite {
            Some((_, rating)) => format!(
                "So the answer is the point that a fit through its neighbours rates best, not the luckiest evaluation. \
                 The fit puts its objective at {}.",
                shown(signed(*rating), 6)
            ),
            None => "The answer is the luckiest evaluation, so it is probably not as good as it seems.".into(),
        };
        Some(format!("{subject} is noisy: two evaluations of one point differed by {}. {advice}", shown(difference, 2)))
    }
}
