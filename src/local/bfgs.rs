//! The BFGS estimate of the inverse Hessian of the Lagrangian.
//!
//! # References
//! J. Nocedal and S. Wright, "Numerical Optimization", chapters 6 and 18.

use crate::maths::matrix::{add_scaled, cholesky, dot, largest, norm, scale};

/// A move and its change of gradient show no curvature if the cosine between them is under this.
const FLAT: f64 = 1e-10;
/// One move may lower the curvature along it to this share of what was expected, and no further.
const DAMPING: f64 = 0.02;

/// `matrix · vector`, for a symmetric matrix.
fn multiply(matrix: &[f64], vector: &[f64]) -> Vec<f64> {
    matrix.chunks(vector.len()).map(|row| dot(row, vector)).collect()
}

#[derive(Clone)]
pub struct Bfgs {
    size: usize,
    inverse: Vec<f64>,
    /// Whether it has learned from any move yet.
    informed: bool,
}

impl Bfgs {
    pub fn new(size: usize) -> Self {
        Self { size, inverse: vec![0.0; size * size], informed: false }
    }

    /// How far the softest direction gives under a unit force.
    pub fn softest(&self) -> f64 {
        largest(self.inverse.iter().step_by(self.size + 1).copied())
    }

    /// A matrix that gives the estimate when multiplied by its transpose.
    pub fn factor(&self, work: &mut u64) -> Option<Vec<f64>> {
        // Rounding can leave a very lopsided estimate just short of positive definite.
        [1e-15, 1e-10, 1e-5].into_iter().find_map(|share| {
            let mut factor = self.inverse.clone();
            factor.iter_mut().step_by(self.size + 1).for_each(|entry| *entry *= 1.0 + share);
            cholesky(&mut factor, self.size, work).then_some(factor)
        })
    }

    /// Starts again from a multiple of the identity.
    pub fn forget(&mut self, diagonal: f64) {
        self.informed = false;
        self.inverse.fill(0.0);
        self.inverse.iter_mut().step_by(self.size + 1).for_each(|entry| *entry = diagonal);
    }

    /// Takes in a move, and the change of gradient over it. No direction is stretched past `limit`.
    pub fn learn(&mut self, mut moved: Vec<f64>, change: &[f64], limit: f64) {
        let mut curvature = dot(&moved, change);
        if curvature <= FLAT * norm(&moved) * norm(change) || curvature.is_nan() {
            // The ground is flat or concave this way, so longer steps along it are in order.
            let length = dot(&moved, &moved);
            let stretch = 2.0 * dot(&moved, &multiply(&self.inverse, &moved)) / (length * length);
            if stretch * length < limit {
                let rows = self.inverse.chunks_mut(self.size).zip(&moved);
                rows.for_each(|(row, entry)| add_scaled(row, stretch * entry, &moved));
            }
            return;
        }
        if !self.informed {
            self.forget(dot(&moved, &moved) / curvature);
            self.informed = true;
        }
        let predicted = multiply(&self.inverse, change);
        let expected = dot(&predicted, change);
        // Powell's damping, on the inverse, so that one kink cannot collapse the estimate.
        if curvature < DAMPING * expected {
            let keep = (1.0 - DAMPING) * expected / (expected - curvature);
            scale(&mut moved, keep);
            add_scaled(&mut moved, 1.0 - keep, &predicted);
            curvature = DAMPING * expected;
        }
        let weight = (1.0 + expected / curvature) / curvature;
        for ((row, s), hy) in self.inverse.chunks_mut(self.size).zip(&moved).zip(&predicted) {
            add_scaled(row, weight * s - hy / curvature, &moved);
            add_scaled(row, -s / curvature, &predicted);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conjugate_moves_recover_the_inverse_of_a_quadratic() {
        // The Hessian is [[2, 1], [1, 3]], whose inverse is [[3, -1], [-1, 2]] / 5.
        let mut curvature = Bfgs::new(2);
        curvature.learn(vec![1.0, 0.0], &[2.0, 1.0], 1.0);
        curvature.learn(vec![1.0, -2.0], &[0.0, -5.0], 1.0);
        let errors = curvature.inverse.iter().zip([0.6, -0.2, -0.2, 0.4]).map(|(found, right)| (found - right).abs());
        assert!(errors.sum::<f64>() < 1e-14, "{:?}", curvature.inverse);
    }
}
