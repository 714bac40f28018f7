//! What the first population shows about a problem.

use crate::maths::quantile;

/// So many points settle a median well enough.
const SAMPLE: usize = 200;
/// A constraint whose usual size is outside this range is weighted to bring it in, so that one tolerance suits them all.
const ORDINARY_SIZES: [f64; 2] = [1e-2, 1e4];

#[derive(Default)]
pub struct Survey {
    pub count: usize,
    pub undefined_share: f64,
    /// The median size of the objective, and of each constraint.
    pub objective_size: f64,
    pub sizes: Vec<f64>,
    /// For each of a row's values, what brings it to an ordinary size.
    pub weights: Vec<f64>,
}

impl Survey {
    pub fn of(values: &[f64], width: usize) -> Self {
        let size = |column: usize| {
            let sizes = values.chunks(width).map(|row| row[column].abs()).filter(|size| size.is_finite());
            quantile(sizes.take(SAMPLE), 0.5).unwrap_or(0.0)
        };
        let sizes: Vec<f64> = (1..width).map(size).collect();
        let [least, most] = ORDINARY_SIZES;
        let weight = |size: &f64| if size.is_normal() { size.clamp(least, most) / size } else { 1.0 };
        let weights = [1.0].into_iter().chain(sizes.iter().map(weight)).collect();
        let undefined = values.chunks(width).filter(|row| !row.iter().all(|value| value.is_finite())).count();
        let count = values.len() / width;
        Self { count, undefined_share: undefined as f64 / count as f64, objective_size: size(0), sizes, weights }
    }
}
