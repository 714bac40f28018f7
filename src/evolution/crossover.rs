//! Crossover, and bringing a trial back inside the bounds.

use crate::formula::{Shape, Variable};
use crate::maths::random::Random;
use serde::Serialize;
use std::hint::select_unpredictable;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Crossover {
    /// Each variable comes from the mutant with probability CR, and one always does (Eq. 6).
    Binomial,
    /// A run of variables comes from the mutant, going on with probability CR.
    Exponential,
    /// The trial is the mutant.
    None,
}

impl Crossover {
    /// Turns a copy of the parent into the trial.
    #[inline(always)]
    pub fn apply(self, trial: &mut [f64], mutant: &[f64], cr: f64, random: &mut Random) {
        let threshold = u64::from((cr * 65536.0) as u32);
        match self {
            Self::None => trial.copy_from_slice(mutant),
            Self::Binomial => {
                let ((fours, rest), (mutant_fours, mutant_rest)) =
                    (trial.as_chunks_mut::<4>(), mutant.as_chunks::<4>());
                for (trial, mutant) in fours.iter_mut().zip(mutant_fours) {
                    mix(trial, mutant, threshold, random.bits());
                }
                mix(rest, mutant_rest, threshold, random.bits());
                let forced = random.below(trial.len());
                trial[forced] = mutant[forced];
            }
            Self::Exponential => {
                let mut index = random.below(trial.len());
                for _ in 0..trial.len() {
                    trial[index] = mutant[index];
                    index = select_unpredictable(index + 1 == trial.len(), 0, index + 1);
                    if random.bits() >> 48 >= threshold {
                        break;
                    }
                }
            }
        }
    }
}

/// One draw decides up to four variables, by masks, since a branch here would be mispredicted.
#[inline(always)]
fn mix(trial: &mut [f64], mutant: &[f64], threshold: u64, bits: u64) {
    for (k, (x, v)) in trial.iter_mut().zip(mutant).enumerate() {
        let take = ((((bits >> (16 * k)) & 0xffff).wrapping_sub(threshold) as i64) >> 63) as u64;
        *x = f64::from_bits((v.to_bits() & take) | (x.to_bits() & !take));
    }
}

/// The bounds as flat arrays, which the compiler can vectorise over.
pub struct Bounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
    integers: Vec<usize>,
    sets: Vec<(usize, Variable)>,
}

impl Bounds {
    pub fn new(shape: &Shape) -> Self {
        Self {
            lower: shape.variables.iter().map(|variable| variable.lower).collect(),
            upper: shape.variables.iter().map(|variable| variable.upper).collect(),
            integers: (0..shape.dimension()).filter(|&index| shape.variables[index].integer).collect(),
            sets: shape
                .variables
                .iter()
                .cloned()
                .enumerate()
                .filter(|(_, variable)| !variable.levels.is_empty())
                .collect(),
        }
    }

    /// Whether some coordinate is NaN, or so far outside that its reflection is outside too.
    #[inline]
    pub fn is_far_from(&self, point: &[f64]) -> bool {
        let sides = point.iter().zip(self.lower.iter().zip(&self.upper));
        !sides.fold(true, |is_near, (x, (lower, upper))| {
            is_near & (*x >= 2.0 * lower - upper) & (*x <= 2.0 * upper - lower)
        })
    }

    /// Reflects at the bounds, clips what is still outside, and rounds the discrete variables.
    #[inline(always)]
    pub fn repair(&self, point: &mut [f64]) {
        let bounds = || self.lower.iter().zip(&self.upper);
        if point.iter().zip(bounds()).fold(false, |outside, (x, (lower, upper))| outside | (x < lower) | (x > upper)) {
            for (x, (&lower, &upper)) in point.iter_mut().zip(bounds()) {
                let reflected = if *x < lower {
                    2.0 * lower - *x
                } else if *x > upper {
                    2.0 * upper - *x
                } else {
                    *x
                };
                *x = if reflected < lower {
                    lower
                } else if reflected > upper {
                    upper
                } else {
                    reflected
                };
            }
        }
        self.integers.iter().for_each(|&index| point[index] = libm::round(point[index]) + 0.0);
        self.sets.iter().for_each(|(index, variable)| point[*index] = variable.nearest(point[*index]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn masks(crossover: Crossover, cr: f64) -> Vec<[f64; 10]> {
        let mut random = Random::new(3);
        let mask = |_| {
            let mut trial = [0.0; 10];
            crossover.apply(&mut trial, &[1.0; 10], cr, &mut random);
            trial
        };
        (0..20_000).map(mask).collect()
    }

    #[test]
    fn the_expected_number_of_variables_is_taken() {
        use Crossover::{Binomial, Exponential};
        // Binomial takes 1 + 9 CR; exponential takes (1 - CR^10) / (1 - CR).
        let cases = [
            (Binomial, 0.0, 1.0),
            (Binomial, 0.3, 3.7),
            (Binomial, 1.0, 10.0),
            (Exponential, 0.0, 1.0),
            (Exponential, 0.8, 4.463),
            (Exponential, 1.0, 10.0),
        ];
        for (crossover, cr, expected) in cases {
            let mean = masks(crossover, cr).as_flattened().iter().sum::<f64>() / 20_000.0;
            assert!((mean - expected).abs() < 0.05, "{crossover:?} at {cr}: {mean}");
        }
    }

    #[test]
    fn exponential_takes_one_unbroken_run() {
        for mask in masks(Crossover::Exponential, 0.7) {
            assert!((0..10).filter(|&k| mask[k] != mask[(k + 1) % 10]).count() <= 2);
        }
    }

    #[test]
    fn repair_reflects_clips_and_rounds() {
        let mut point = [-1.5, 12.0, 35.0, 4.25, 10.6];
        Bounds::new(&Shape::unnamed(&[(0.0, 10.0); 5], &[4], 0, 0).unwrap()).repair(&mut point);
        assert_eq!(point, [1.5, 8.0, 0.0, 4.25, 9.0]);
    }
}
