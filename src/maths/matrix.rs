//! Small dense linear algebra on slices, with a fixed order of summation.

use wide::f64x4;

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums = a
        .iter()
        .zip(b)
        .fold(f64x4::ZERO, |sums, (&a, &b)| sums + f64x4::from_array(a) * f64x4::from_array(b))
        .to_array();
    a_rest.iter().zip(b_rest).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}

pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// `target += factor * source`
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    let length = target.len().min(source.len());
    let ((fours, rest), (source_fours, source_rest)) =
        (target[..length].as_chunks_mut::<4>(), source[..length].as_chunks::<4>());
    for (target, &source) in fours.iter_mut().zip(source_fours) {
        *target = (f64x4::from_array(*target) + factor * f64x4::from_array(source)).to_array();
    }
    rest.iter_mut().zip(source_rest).for_each(|(target, source)| *target += factor * source);
}

pub fn scale(target: &mut [f64], factor: f64) {
    target.iter_mut().for_each(|value| *value *= factor);
}

pub fn identity(size: usize) -> Vec<f64> {
    (0..size * size).map(|index| f64::from(index % (size + 1) == 0)).collect()
}

/// Turns the lower triangle of a matrix, by rows, into its Cholesky factor. Says whether it was positive definite.
pub fn cholesky(matrix: &mut [f64], size: usize, work: &mut u64) -> bool {
    for i in 0..size {
        let (above, rest) = matrix.split_at_mut(i * size);
        let row = &mut rest[..size];
        // Leading zeros stay zeros, which makes a banded matrix cheap.
        let first = row[..i].iter().position(|&entry| entry != 0.0).unwrap_or(i);
        for j in first..i {
            row[j] = (row[j] - dot(&row[first..j], &above[j * size..][first..j])) / above[j * size + j];
        }
        *work += (size / 2 + (i - first) * (8 + (i - first) / 6)) as u64;
        row[i] = (row[i] - dot(&row[first..i], &row[first..i])).sqrt();
        row[i + 1..].fill(0.0);
        if !row[i].is_normal() {
            return false;
        }
    }
    true
}

/// Divides a vector by a lower triangular matrix.
pub fn solve_lower(lower: &[f64], mut vector: Vec<f64>) -> Vec<f64> {
    let size = vector.len();
    for i in 0..size {
        vector[i] = (vector[i] - dot(&lower[i * size..][..i], &vector[..i])) / lower[i * size + i];
    }
    vector
}

/// Divides a vector by the transpose of a lower triangular matrix.
pub fn solve_upper(lower: &[f64], mut vector: Vec<f64>) -> Vec<f64> {
    let size = vector.len();
    for i in (0..size).rev() {
        vector[i] /= lower[i * size + i];
        let solved = vector[i];
        add_scaled(&mut vector[..i], -solved, &lower[i * size..][..i]);
    }
    vector
}

/// The transpose of the inverse of a lower triangular matrix.
pub fn inverse_transposed(lower: &[f64], size: usize, work: &mut u64) -> Vec<f64> {
    let mut inverse = vec![0.0; size * size];
    for (i, factors) in lower.chunks(size).enumerate() {
        let (above, row) = inverse.split_at_mut(i * size);
        row[i] = 1.0;
        for (k, &factor) in factors[..i].iter().enumerate().filter(|(_, factor)| **factor != 0.0) {
            add_scaled(&mut row[..=k], -factor, &above[k * size..][..=k]);
            *work += 4 + k as u64 / 3;
        }
        scale(&mut row[..=i], 1.0 / factors[i]);
    }
    (0..size).for_each(|i| (0..i).for_each(|k| inverse.swap(i * size + k, k * size + i)));
    *work += (size * size) as u64;
    inverse
}

/// The nonzero entries of a vector, each with its index.
pub type Sparse = Vec<(usize, f64)>;

#[inline]
pub fn sparse_dot(sparse: &[(usize, f64)], dense: &[f64]) -> f64 {
    sparse.iter().fold(0.0, |sum, &(index, entry)| sum + entry * dense[index])
}

/// The largest absolute value.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}
