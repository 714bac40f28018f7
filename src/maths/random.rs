//! The seeded generator. Its distributions are written out here because a seed in a shared link must keep
//! its meaning across targets and library versions, which `rand`'s own distributions do not promise.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 * (1.0 / (1u64 << 53) as f64)
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// Uniform in `0..count`, for counts far below 2^32.
    #[inline(always)]
    pub fn below(&mut self, count: usize) -> usize {
        (((self.bits() >> 32) * count as u64) >> 32) as usize
    }

    /// Two uniform numbers in (0, 1) from one draw.
    #[inline(always)]
    fn pair(&mut self) -> (f64, f64) {
        let bits = self.bits();
        let open = |half: u32| (f64::from(half) + 0.5) * (1.0 / 4_294_967_296.0);
        (open(bits as u32), open((bits >> 32) as u32))
    }

    /// By Leva's ratio of uniforms (ACM TOMS 18, 1992), which rarely needs a logarithm.
    #[inline(always)]
    pub fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        loop {
            let (u, v) = self.pair();
            let v = 1.7156 * (v - 0.5);
            let (x, y) = (u - 0.449_871, v.abs() + 0.386_595);
            let q = x * x + y * (0.196 * y - 0.254_72 * x);
            if q < 0.275_97 || (q <= 0.278_46 && v * v <= -4.0 * u * u * libm::log(u)) {
                return mean + deviation * v / u;
            }
        }
    }

    /// As the slope of a uniform point in a half disc.
    #[inline]
    pub fn cauchy(&mut self, centre: f64, scale: f64) -> f64 {
        loop {
            let (u, v) = self.pair();
            let v = 2.0 * v - 1.0;
            if u * u + v * v <= 1.0 {
                return centre + scale * v / u;
            }
        }
    }

    /// An index, with probability in proportion to its weight.
    pub fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut left = self.unit() * weights.iter().sum::<f64>();
        let passed = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        passed.unwrap_or(weights.len() - 1)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share(mut event: impl FnMut(&mut Random) -> bool) -> f64 {
        let mut random = Random::new(7);
        (0..200_000).filter(|_| event(&mut random)).count() as f64 / 200_000.0
    }

    #[test]
    fn distributions_have_their_textbook_quantiles() {
        let shares = [
            (share(|random| random.normal(3.0, 2.0) < 5.0), 0.8413),
            (share(|random| random.normal(0.0, 1.0) < -2.0), 0.0228),
            (share(|random| random.cauchy(0.5, 0.1) < 0.6), 0.75),
            (share(|random| random.cauchy(0.0, 1.0) < -6.314), 0.05),
            (share(|random| random.below(5) == 4), 0.2),
            (share(|random| random.weighted(&[1.0, 0.0, 3.0]) == 2), 0.75),
        ];
        for (measured, expected) in shares {
            assert!((measured - expected).abs() < 0.003, "{measured} against {expected}");
        }
    }
}
