//! Makes an exact Hessian positive definite, changing it as little as it can along the active constraints.
//!
//! # References
//! J. Nocedal and S. Wright, "Numerical Optimization", sections 3.4 and 18.4.

use super::linear::{Linear, Step};
use crate::maths::matrix::{Sparse, cholesky, inverse_transposed, largest, norm};

/// Across the active constraints the Hessian is stiffened by this many times its largest row.
const STIFFNESS: f64 = 30.0;
/// A step under this, in the variables' units, is one of the last. Those need the Hessian's factor conditioned within
/// `CONDITION`.
const CLOSING_STEP: f64 = 1e-3;
const CONDITION: f64 = 1e3;
/// The shares of each row's sum that are tried on the diagonal. The last makes it dominant, which cannot fail.
const SHIFTS: [f64; 7] = [0.0, 1e-5, 1e-3, 0.02, 0.15, 0.55, 1.01];

/// A factor of the changed Hessian's inverse, and the change of gradient that leaves the step as it was.
///
/// `misses` gives how far each constraint is past the limit that the last step held it to. `damping` is added to the
/// diagonal.
pub fn convexify(
    mut hessian: Vec<f64>,
    linear: &Linear,
    last: &Step,
    misses: impl Fn(usize) -> f64,
    damping: f64,
    work: &mut u64,
) -> Option<(Vec<f64>, Sparse)> {
    let size = linear.free.len();
    let is_held = |j: usize| last.pushes.get(j).is_some_and(|&push| push != 0.0);
    let mut sums = vec![0.0; size];
    for (i, row) in hessian.chunks_mut(size).enumerate() {
        for (j, entry) in row[..=i].iter_mut().enumerate().filter(|(_, entry)| **entry != 0.0) {
            // A variable that stays on its bound cannot be moved by the others, however the ground bends there.
            *entry = match *entry * linear.units[i] * linear.units[j] {
                scaled if !scaled.is_finite() => 0.0,
                scaled if !(is_held(i) || is_held(j)) => scaled,
                scaled if i == j => scaled.max(0.0),
                _ => 0.0,
            };
            sums[i] += entry.abs();
            sums[j] += if i == j { 0.0 } else { entry.abs() };
        }
    }
    *work += 2 * (size * size) as u64;
    let attempt = |hessian: &[f64], share: f64, work: &mut u64| {
        let mut factor = hessian.to_vec();
        let mut shift = |extra: f64| {
            factor.copy_from_slice(hessian);
            for (entry, sum) in factor.iter_mut().step_by(size + 1).zip(&sums) {
                *entry += damping + extra * sum + 1e-14 * entry.abs();
            }
            cholesky(&mut factor, size, work)
        };
        // Barely positive is no use, so a shift that works is doubled.
        (shift(share) && (share == 0.0 || shift(2.0 * share))).then(|| inverse_transposed(&factor, size, work))
    };
    // Stiffening the directions across the active constraints changes no step that keeps them active.
    let stiffness = STIFFNESS * largest((0..size).filter(|&j| !is_held(j)).map(|j| sums[j]));
    // A Hessian that is all but singular serves on the way, but would cost the last steps half their digits.
    let is_closing = !last.moves.is_empty() && norm(&last.moves) < CLOSING_STEP;
    let is_sound = |factor: &Vec<f64>| !is_closing || largest(factor.iter().copied()) * stiffness.sqrt() < CONDITION;
    if let Some(factor) = attempt(&hessian, 0.0, work).filter(is_sound) {
        return Some((factor, vec![]));
    }
    let mut pull = Sparse::new();
    for (column, direction) in linear.directions.iter().enumerate().skip(1) {
        if last.multipliers.get(column).is_some_and(|&multiplier| multiplier != 0.0) && !direction.is_empty() {
            let distance = misses(column) / linear.lengths[column];
            for (place, &(i, entry)) in direction.iter().enumerate() {
                direction[..=place].iter().for_each(|&(j, other)| hessian[i * size + j] += stiffness * entry * other);
                pull.push((i, stiffness * distance * entry));
            }
            *work += (direction.len() * direction.len()) as u64;
        }
    }
    (0..size).filter(|&j| is_held(j)).for_each(|j| hessian[j * size + j] += stiffness);
    let shares = SHIFTS.into_iter().skip(usize::from(stiffness == 0.0));
    shares.into_iter().find_map(|share| attempt(&hessian, share, work)).map(|factor| (factor, pull))
}
