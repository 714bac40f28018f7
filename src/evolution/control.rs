//! Where F and CR come from: a memory of successes, or a pool.

use super::Trial;
use crate::maths::random::Random;
use serde::Serialize;
use wide::f64x2;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Control {
    pub f: f64,
    pub cr: f64,
}

/// How a memory is sampled and averaged.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// A Cauchy F with a Lehmer mean, in place of a normal F with an arithmetic one.
    pub heavy_tailed: bool,
    pub cr_deviation: f64,
}

impl Reading {
    /// As the APDE-NS paper prints it.
    pub const PRINTED: Self = Self { heavy_tailed: false, cr_deviation: 0.1 };
    pub const SHADE: Self = Self { heavy_tailed: true, cr_deviation: 0.1 };
    /// The deviation is √0.1.
    pub const L_SHADE44: Self = Self { heavy_tailed: true, cr_deviation: 0.316_227_766_016_837_94 };
}

/// Success-history adaptation (Eq. 23–30).
#[derive(Clone, Debug)]
pub struct Memory {
    reading: Reading,
    slots: Vec<Control>,
    next: usize,
}

impl Memory {
    pub fn new(size: usize, reading: Reading) -> Self {
        Self::starting_at(Control { f: 0.5, cr: 0.5 }, size, reading)
    }

    pub fn starting_at(start: Control, size: usize, reading: Reading) -> Self {
        Self { reading, slots: vec![start; size], next: 0 }
    }

    #[inline]
    pub fn draw(&self, random: &mut Random) -> Control {
        self.around(self.centre(random), random)
    }

    #[inline]
    pub fn centre(&self, random: &mut Random) -> Control {
        self.slots[random.below(self.slots.len())]
    }

    #[inline]
    pub fn around(&self, centre: Control, random: &mut Random) -> Control {
        let mut f = 0.0;
        while f <= 0.0 {
            f = if self.reading.heavy_tailed { random.cauchy(centre.f, 0.1) } else { random.normal(centre.f, 0.1) };
        }
        let cr = random.normal(centre.cr, self.reading.cr_deviation);
        // As a pair they are clamped without a branch.
        let [f, cr] = f64x2::from_array([f, cr]).min(f64x2::ONE).fast_max(f64x2::ZERO).to_array();
        Control { f, cr }
    }

    /// Writes the means of a subpopulation's successes, weighted by gain, to the next slot.
    pub fn learn(&mut self, trials: &[Trial], group: usize) {
        let weight_of = |trial: &Trial| if trial.group == group { trial.gain.unwrap_or(0.0) } else { 0.0 };
        let largest =
            trials.iter().map(weight_of).fold(0.0, |largest, gain| if gain > largest { gain } else { largest });
        if largest == 0.0 {
            return;
        }
        let (mut total, mut f, mut f_squared, mut cr) = (0.0, 0.0, 0.0, 0.0);
        for trial in trials {
            // Scaled so that the sums neither overflow nor vanish.
            let weight = weight_of(trial) / largest;
            total += weight;
            f += weight * trial.control.f;
            f_squared += weight * trial.control.f * trial.control.f;
            cr += weight * trial.control.cr;
        }
        self.slots[self.next] =
            Control { f: if self.reading.heavy_tailed { f_squared / f } else { f / total }, cr: cr / total };
        self.next = (self.next + 1) % self.slots.len();
    }
}

/// Picks among four choices by their success rates over the last generations, and evenly until there are enough.
#[derive(Clone, Debug)]
pub struct SuccessRates {
    /// For each remembered generation and choice, its successes and uses.
    window: Vec<[(u32, u32); 4]>,
    generations: usize,
    pub weights: [f64; 4],
}

impl SuccessRates {
    pub fn new(period: usize) -> Self {
        Self { window: vec![[(0, 0); 4]; period], generations: 0, weights: [1.0; 4] }
    }

    /// Records one generation's choices, and whether each succeeded.
    pub fn learn(&mut self, outcomes: impl Iterator<Item = (usize, bool)>) {
        let mut counts = [(0, 0); 4];
        outcomes.for_each(|(choice, won)| counts[choice] = (counts[choice].0 + u32::from(won), counts[choice].1 + 1));
        let period = self.window.len();
        self.window[self.generations % period] = counts;
        self.generations += 1;
        if self.generations >= period {
            self.weights = std::array::from_fn(|choice| {
                let (won, used) =
                    self.window.iter().fold((0, 0), |sum, counts| (sum.0 + counts[choice].0, sum.1 + counts[choice].1));
                f64::from(won) / f64::from(used.max(1)) + 0.01
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trial(group: usize, f: f64, cr: f64, gain: Option<f64>) -> Trial {
        Trial { target: 0, group, control: Control { f, cr }, gain }
    }

    #[test]
    fn the_memory_takes_weighted_means() {
        let trials = [
            trial(0, 0.2, 0.1, Some(1.0)),
            trial(0, 0.6, 0.9, Some(3.0)),
            trial(0, 1.0, 1.0, None),
            trial(1, 1.0, 1.0, Some(9.0)),
        ];
        // The weights are 1/4 and 3/4. The Lehmer mean is (0.01 + 0.27) / (0.05 + 0.45).
        for (reading, f) in [(Reading::PRINTED, 0.5), (Reading::L_SHADE44, 0.56)] {
            let mut memory = Memory::new(6, reading);
            memory.learn(&trials, 0);
            assert!((memory.slots[0].f - f).abs() < 1e-15 && (memory.slots[0].cr - 0.7).abs() < 1e-15);
            memory.learn(&[trial(0, 0.9, 0.9, Some(0.0))], 0);
            assert_eq!((memory.next, memory.slots[1]), (1, Control { f: 0.5, cr: 0.5 }), "no gain, no change");
        }
    }

    #[test]
    fn draws_stay_in_range_with_the_stated_tails() {
        // A normal never reaches 1 from 0.5. A Cauchy passes 5 scales with probability 0.0628, and that share is redrawn.
        for (reading, capped, clipped) in [(Reading::PRINTED, 0.0, 0.0), (Reading::L_SHADE44, 0.067, 0.057)] {
            let (memory, mut random) = (Memory::new(6, reading), Random::new(1));
            let draws: Vec<_> = (0..50_000).map(|_| memory.draw(&mut random)).collect();
            let share = |test: fn(&&Control) -> bool| draws.iter().filter(test).count() as f64 / 50_000.0;
            assert_eq!(share(|c| c.f > 0.0 && c.f <= 1.0 && (0.0..=1.0).contains(&c.cr)), 1.0);
            assert!((share(|c| c.f == 1.0) - capped).abs() < 0.004 && (share(|c| c.cr == 1.0) - clipped).abs() < 0.004);
        }
    }

    #[test]
    fn success_rates_wait_for_a_full_period_then_slide() {
        let mut rates = SuccessRates::new(2);
        rates.learn([(0, true), (1, false)].into_iter());
        assert_eq!(rates.weights, [1.0; 4]);
        rates.learn([(0, false), (2, true)].into_iter());
        assert_eq!(rates.weights, [0.51, 0.01, 1.01, 0.01]);
        rates.learn([(1, true)].into_iter());
        assert_eq!(rates.weights, [0.01, 1.01, 1.01, 0.01]);
    }
}
