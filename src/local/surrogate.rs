//! Quadratic models of a black box around one point, fitted to points that have already been paid for.
//!
//! The fit is a kriging estimate. The slopes are free, the Hessian is as small as the data allow, and each point may be
//! missed by about the cube of its distance. So near points decide the slopes, and far ones still tell of the
//! curvature.
//!
//! # References
//! M. Powell, "Least Frobenius norm updating of quadratic models that satisfy interpolation conditions", 2004.

use crate::maths::matrix::{add_scaled, cholesky, dot, norm, scale, solve_lower, solve_upper};

/// Keeps the covariance positive definite where two samples lie in one direction.
const NUGGET: f64 = 1e-11;
/// A slight cost on the slopes themselves, which settles those that no sample tells of.
const RIDGE: f64 = 1e-14;

pub struct Surrogate {
    dimension: usize,
    /// The way to each point, of unit length.
    directions: Vec<f64>,
    /// The Cholesky factor of the points' covariance.
    factor: Vec<f64>,
    /// An orthonormal basis of what slopes alone can explain, once the covariance is divided out.
    basis: Vec<Vec<f64>>,
    /// For the objective and then each constraint: its slopes, and what they leave unexplained at each point.
    pub gradients: Vec<Vec<f64>>,
    residuals: Vec<Vec<f64>>,
    /// The direction in which the slope is least known, as long as that slope's error for a curvature of 1.
    pub doubt: Vec<f64>,
}

impl Surrogate {
    /// Each sample is an offset from the centre, in trust radii, with its values less the centre's. `roughness` is the
    /// share by which the curvature may change over one radius. Only a variable that can move has a slope in doubt.
    pub fn fit(samples: &[(Vec<f64>, Vec<f64>)], can_move: &[bool], width: usize, roughness: f64) -> Option<Self> {
        let (count, dimension) = (samples.len(), can_move.len());
        let lengths: Vec<f64> = samples.iter().map(|(offset, _)| norm(offset)).collect();
        let directions: Vec<f64> = samples
            .iter()
            .zip(&lengths)
            .flat_map(|((offset, _), length)| offset.iter().map(move |x| x / length))
            .collect();
        let mut factor = vec![0.0; count * count];
        for (i, (own, length)) in directions.chunks(dimension).zip(&lengths).enumerate() {
            for (entry, other) in factor[i * count..][..=i].iter_mut().zip(directions.chunks(dimension)) {
                *entry = dot(own, other) * dot(own, other);
            }
            // The second term smooths over ripples that are far smaller than the region.
            let (far, near) = (roughness * length, 0.01 * roughness / (length * length));
            factor[i * count + i] += far * far + near * near + NUGGET;
        }
        if !cholesky(&mut factor, count, &mut 0) {
            return None;
        }
        let mut fitted =
            Self { dimension, directions, factor, basis: vec![], gradients: vec![], residuals: vec![], doubt: vec![] };

        // Gram–Schmidt, which keeps each basis vector's mixture of the variables. An unseen direction gets no slope.
        let column =
            |k: usize| fitted.directions.chunks(dimension).zip(&lengths).map(|(way, length)| way[k] / length).collect();
        let columns: Vec<Vec<f64>> = (0..dimension).map(column).collect();
        let mut mixtures: Vec<Vec<f64>> = Vec::new();
        for (k, column) in columns.iter().enumerate() {
            let mut vector = solve_lower(&fitted.factor, column.clone());
            let mut mixture: Vec<f64> = (0..dimension).map(|j| f64::from(j == k)).collect();
            for _ in 0..2 {
                for (earlier, its_mixture) in fitted.basis.iter().zip(&mixtures) {
                    let along = dot(earlier, &vector) + RIDGE * dot(its_mixture, &mixture);
                    add_scaled(&mut vector, -along, earlier);
                    add_scaled(&mut mixture, -along, its_mixture);
                }
            }
            let length = (dot(&vector, &vector) + RIDGE * dot(&mixture, &mixture)).sqrt();
            [&mut vector, &mut mixture].into_iter().for_each(|part| scale(part, 1.0 / length));
            fitted.basis.push(vector);
            mixtures.push(mixture);
        }

        let weights: Vec<Vec<f64>> =
            fitted.basis.iter().map(|vector| solve_upper(&fitted.factor, vector.clone())).collect();
        for function in 0..width {
            let mut left: Vec<f64> = samples
                .iter()
                .zip(&lengths)
                .map(|((_, values), length)| values[function] / (length * length))
                .collect();
            let mut gradient = vec![0.0; dimension];
            // A second pass takes out the rounding of the first.
            for _ in 0..2 {
                let slopes = mixed(&mixtures, weights.iter().map(|weights| dot(weights, &left)), dimension);
                columns.iter().zip(&slopes).for_each(|(column, slope)| add_scaled(&mut left, -slope, column));
                add_scaled(&mut gradient, 1.0, &slopes);
            }
            fitted.gradients.push(gradient);
            fitted.residuals.push(left);
        }

        // The power method, on the covariance of the slopes.
        for mixture in &mut mixtures {
            mixture.iter_mut().zip(can_move).for_each(|(share, &can_move)| *share *= f64::from(can_move));
        }
        fitted.doubt = mixtures.iter().max_by(|a, b| norm(a).total_cmp(&norm(b)))?.clone();
        for _ in 0..4 {
            let mut shares: Vec<f64> = mixtures.iter().map(|mixture| dot(mixture, &fitted.doubt)).collect();
            let length = norm(&shares);
            scale(&mut shares, 1.0 / length);
            fitted.doubt = mixed(&mixtures, shares.into_iter(), dimension);
        }
        fitted.gradients.iter().flatten().chain(&fitted.doubt).all(|slope| slope.is_finite()).then_some(fitted)
    }

    /// Multiplies by the inverse of the covariance, leaving out what slopes explain.
    fn project(&self, vector: Vec<f64>) -> Vec<f64> {
        let mut vector = solve_lower(&self.factor, vector);
        for basis in &self.basis {
            let along = dot(basis, &vector);
            add_scaled(&mut vector, -along, basis);
        }
        solve_upper(&self.factor, vector)
    }

    /// The Hessian of the functions' weighted sum, by rows.
    pub fn hessian(&self, weights: &[f64]) -> Vec<f64> {
        let sum = mixed(&self.residuals, weights.iter().copied(), self.residuals[0].len());
        let mut hessian = vec![0.0; self.dimension * self.dimension];
        for (way, share) in self.directions.chunks(self.dimension).zip(self.project(sum)) {
            hessian.chunks_mut(self.dimension).zip(way).for_each(|(row, x)| add_scaled(row, 2.0 * share * x, way));
        }
        hessian
    }

    /// The functions' values after a step from the centre, given those at the centre.
    pub fn predict(&self, values: &[f64], step: &[f64]) -> Vec<f64> {
        let parts = values.iter().zip(&self.gradients).zip(self.bends(step));
        parts.map(|((value, gradient), bend)| value + dot(gradient, step) + bend).collect()
    }

    /// What each function's curvature adds over a step.
    pub fn bends(&self, step: &[f64]) -> Vec<f64> {
        let shares =
            self.project(self.directions.chunks(self.dimension).map(|way| dot(way, step) * dot(way, step)).collect());
        self.residuals.iter().map(|residuals| dot(residuals, &shares)).collect()
    }
}

fn mixed(vectors: &[Vec<f64>], shares: impl Iterator<Item = f64>, length: usize) -> Vec<f64> {
    let mut sum = vec![0.0; length];
    vectors.iter().zip(shares).for_each(|(vector, share)| add_scaled(&mut sum, share, vector));
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn enough_points_give_a_quadratic_exactly_and_a_plane_no_curvature() {
        let values = |x: f64, y: f64| vec![3.0 * x - y + x * x + 4.0 * x * y - 2.5 * y * y, 7.0 * y - x];
        let offsets = [[1.0, 0.0], [-1.0, 0.5], [0.0, 2.0], [0.3, -1.0], [2.0, 2.0], [-1.0, -1.0]];
        let models = Surrogate::fit(&offsets.map(|[x, y]| (vec![x, y], values(x, y))), &[true; 2], 2, 1e-6).unwrap();
        let found = [models.gradients.concat(), models.hessian(&[1.0, 5.0]), models.bends(&[1.0, 1.0])].concat();
        let wanted = [3.0, -1.0, -1.0, 7.0, 2.0, 4.0, 4.0, -5.0, 2.5, 0.0];
        assert!(found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 1e-4), "{found:?}");
    }

    #[test]
    fn the_doubt_points_where_no_sample_has_been() {
        let models =
            Surrogate::fit(&[(vec![1.0, 1.0], vec![2.0]), (vec![-2.0, -2.0], vec![-4.0])], &[true; 2], 1, 1.0).unwrap();
        assert!(norm(&models.doubt) > 1e5 && dot(&models.doubt, &[1.0, 1.0]).abs() < 1e-3 * norm(&models.doubt));
    }
}
