//! The quadratic model of one step, by a dual active set.
//!
//! It minimises `g·d + ½ dᵀB d` with each `normal·d` within its limits. A row whose multiplier reaches its cap may stay
//! violated, so a model with no feasible point still gives a step.
//!
//! # References
//! D. Goldfarb and A. Idnani, "A numerically stable dual method for solving strictly convex quadratic programs", 1983.

use crate::maths::interval::Interval;
use crate::maths::matrix::{add_scaled, dot, largest, norm, sparse_dot};

/// A row that is missed by this share of the step holds.
const HOLDS: f64 = 1e-14;
/// A row that adds only this share to the active ones depends on them, and holds if it is missed by no more.
const DEPENDENT: f64 = 1e-11;
/// A multiplier that moves by this share of the fastest does not move.
const NO_SHIFT: f64 = 1e-13;

pub struct Row<'a> {
    /// Of unit length.
    pub normal: &'a [(usize, f64)],
    pub limits: Interval,
    pub cap: f64,
}

/// A row that is held at one of its limits.
struct Active {
    row: usize,
    at: f64,
    /// Where its multiplier may go while it stays there.
    room: Interval,
    /// Its column of the triangle R, where `Jᵀ·normals = R`.
    column: Vec<f64>,
}

struct Solver<'a> {
    size: usize,
    rows: &'a [Row<'a>],
    /// J, by rows, with `J·Jᵀ = B⁻¹`. Its columns after the active ones move along every active row.
    basis: Vec<f64>,
    active: Vec<Active>,
    /// Rows that are active, or that only rounding keeps from holding with those that are.
    settled: Vec<bool>,
    step: Vec<f64>,
    multipliers: Vec<f64>,
    work: &'a mut u64,
}

/// The step, and each row's multiplier. `factor` times its transpose is B⁻¹.
pub fn solve(factor: &[f64], gradient: &[(usize, f64)], rows: &[Row], work: &mut u64) -> (Vec<f64>, Vec<f64>) {
    let (size, count) = (factor.len().isqrt(), rows.len());
    let (settled, multipliers) = (vec![false; count], vec![0.0; count]);
    let mut solver =
        Solver { size, rows, basis: factor.into(), active: vec![], settled, step: vec![], multipliers, work };
    let turned = solver.turned(gradient);
    solver.step = factor.chunks(size).map(|row| -dot(row, &turned)).collect();
    let mut refined = true;
    for _ in 0..2 * count + 20 {
        if let Some((row, target)) = solver.worst() {
            solver.bring_in(row, target);
            refined = false;
        } else if std::mem::replace(&mut refined, true) {
            break;
        } else {
            solver.refine();
        }
    }
    (solver.step, solver.multipliers)
}

impl Solver<'_> {
    /// `Jᵀ·vector`
    fn turned(&mut self, vector: &[(usize, f64)]) -> Vec<f64> {
        let mut turned = vec![0.0; self.size];
        vector.iter().for_each(|&(k, entry)| add_scaled(&mut turned, entry, &self.basis[k * self.size..][..self.size]));
        *self.work += (30 + vector.len() * (4 + self.size / 3)) as u64;
        turned
    }

    /// The row whose multiplier most needs to move, and the value that the row should have.
    fn worst(&mut self) -> Option<(usize, f64)> {
        let mut worst = (None, HOLDS * largest(self.step.iter().copied()));
        for (index, row) in self.rows.iter().enumerate().filter(|(index, _)| !self.settled[*index]) {
            let (value, multiplier) = (sparse_dot(row.normal, &self.step), self.multipliers[index]);
            let target = match multiplier {
                0.0 => row.limits.nearest(value),
                0.0.. if multiplier >= row.cap => row.limits.high.max(value),
                0.0.. => row.limits.high,
                _ if -multiplier >= row.cap => row.limits.low.min(value),
                _ => row.limits.low,
            };
            if (value - target).abs() > worst.1 {
                worst = (Some((index, target)), (value - target).abs());
            }
            *self.work += 4 + row.normal.len() as u64;
        }
        worst.0
    }

    /// Moves a row's multiplier until the row holds, or the multiplier can go no further.
    fn bring_in(&mut self, index: usize, target: f64) {
        let (size, row) = (self.size, &self.rows[index]);
        let room = match row.limits {
            limits if limits.is_point() => Interval::new(-row.cap, row.cap),
            limits if target == limits.high => Interval::new(0.0, row.cap),
            _ => Interval::new(-row.cap, 0.0),
        };
        loop {
            let (count, turned) = (self.active.len(), self.turned(row.normal));
            let excess = sparse_dot(row.normal, &self.step) - target;
            let (sign, free) = (excess.signum(), &turned[count..]);
            let give = Some(norm(free)).filter(|&give| give > DEPENDENT * norm(&turned)).unwrap_or(0.0);
            if give == 0.0 && excess.abs() <= DEPENDENT * largest(self.step.iter().copied()) + 1e-15 {
                self.settled[index] = true;
                return;
            }
            let mut shifts = turned[..count].to_vec();
            for (k, Active { column, .. }) in self.active.iter().enumerate().rev() {
                let shift = shifts[k] / column[k];
                add_scaled(&mut shifts[..k], -shift, column);
                shifts[k] = shift;
            }
            let end = |room: Interval, rate: f64| if rate > 0.0 { room.high } else { room.low };
            let (full, own) = (excess.abs() / (give * give), (end(room, sign) - self.multipliers[index]).abs());
            let (mut length, mut blocking) = (full.min(own), None);
            let floor = NO_SHIFT * largest(shifts.iter().copied());
            for (k, (active, shift)) in
                self.active.iter().zip(&shifts).enumerate().filter(|(_, (_, shift))| shift.abs() > floor)
            {
                let reach =
                    ((end(active.room, -sign * shift) - self.multipliers[active.row]) / (-sign * shift)).max(0.0);
                if reach < length {
                    (length, blocking) = (reach, Some(k));
                }
            }
            if !length.is_finite() {
                self.settled[index] = true;
                return;
            }
            self.multipliers[index] += sign * length;
            for (active, shift) in self.active.iter().zip(&shifts) {
                self.multipliers[active.row] -= sign * length * shift;
            }
            // The reflection that takes the row in is done in the same pass as the move.
            let joins = blocking.is_none() && full <= own;
            let pivot = free.first().map_or(0.0, |first| -give.copysign(*first));
            for (basis, x) in self.basis.chunks_mut(size).zip(&mut self.step).filter(|_| give > 0.0) {
                let along = dot(&basis[count..], free);
                *x -= sign * length * along;
                let mirrored = (along - pivot * basis[count]) / (pivot * (free[0] - pivot));
                if joins && mirrored != 0.0 {
                    add_scaled(&mut basis[count..], mirrored, free);
                    basis[count] -= mirrored * pivot;
                }
            }
            *self.work += (100 + size * (10 + (size - count) / 2) + count * count / 5) as u64;
            match blocking {
                Some(k) => self.release(k, end(self.active[k].room, -sign * shifts[k])),
                None if joins => {
                    let column = turned[..count].iter().copied().chain([pivot]).collect();
                    self.active.push(Active { row: index, at: target, room, column });
                    self.settled[index] = true;
                    return;
                }
                None => {
                    self.multipliers[index] = end(room, sign);
                    return;
                }
            }
        }
    }

    /// Lets an active row go, and rotates the triangle back into shape.
    fn release(&mut self, place: usize, multiplier: f64) {
        let row = self.active.remove(place).row;
        self.multipliers[row] = multiplier;
        self.settled.fill(false);
        self.active.iter().for_each(|active| self.settled[active.row] = true);
        for k in place..self.active.len() {
            let pair = &self.active[k].column[k..];
            let (cosine, sine) = (pair[0] / norm(pair), pair[1] / norm(pair));
            let rotate = |pair: &mut [f64]| {
                (pair[0], pair[1]) = (cosine * pair[0] + sine * pair[1], cosine * pair[1] - sine * pair[0])
            };
            self.active[k..].iter_mut().for_each(|active| rotate(&mut active.column[k..]));
            self.basis.chunks_mut(self.size).for_each(|row| rotate(&mut row[k..]));
            self.active[k].column.pop();
            *self.work += 3 * self.size as u64;
        }
    }

    /// The way here may have been far longer than the step, so the active rows are made to hold again.
    fn refine(&mut self) {
        let mut moves = Vec::with_capacity(self.active.len());
        for (k, Active { row, at, column, .. }) in self.active.iter().enumerate() {
            moves.push((at - sparse_dot(self.rows[*row].normal, &self.step) - dot(&column[..k], &moves)) / column[k]);
        }
        self.basis.chunks(self.size).zip(&mut self.step).for_each(|(row, x)| *x += dot(&row[..moves.len()], &moves));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::matrix::identity;

    fn assert_close(found: &[f64], expected: &[f64]) {
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?} against {expected:?}");
    }

    #[test]
    fn it_finds_the_nearest_point_of_a_polygon() {
        // The nearest point to (4, 3) with 0.6x + 0.8y <= 2 and x <= 2 is the corner (2, 1).
        let rows = [
            Row { normal: &[(0, 0.6), (1, 0.8)], limits: Interval::at_most(2.0), cap: 100.0 },
            Row { normal: &[(0, 1.0)], limits: Interval::at_most(2.0), cap: f64::INFINITY },
            Row { normal: &[(1, 1.0)], limits: Interval::at_least(-5.0), cap: f64::INFINITY },
        ];
        let (step, multipliers) = solve(&identity(2), &[(0, -4.0), (1, -3.0)], &rows, &mut 0);
        assert_close(&step, &[2.0, 1.0]);
        assert_close(&multipliers, &[2.5, 0.5, 0.0]);
    }

    #[test]
    fn of_two_contradicting_rows_the_one_with_the_lower_cap_gives_way() {
        let rows = [
            Row { normal: &[(0, 1.0)], limits: Interval::at_least(3.0), cap: 10.0 },
            Row { normal: &[(0, 1.0)], limits: Interval::at_most(1.0), cap: 50.0 },
        ];
        let (step, multipliers) = solve(&identity(1), &[], &rows, &mut 0);
        assert_close(&step, &[1.0]);
        assert_close(&multipliers, &[-10.0, 9.0]);
    }
}
