//! The bound that multipliers give on a linear program, worked out in intervals so that it holds whatever they are.
//!
//! # References
//! A. Neumaier and O. Shcherbina, "Safe bounds in linear and mixed-integer linear programming", 2004. C. Jansson,
//! "Rigorous lower and upper bounds in linear programming", 2004, for free variables.

use super::envelope::{Envelope, Line};
use crate::maths::interval::Interval;
use crate::maths::matrix::Sparse;

/// Multipliers are tried as fractions with a denominator up to this, which they must be within `NEAR_WHOLE` of.
const MAX_DENOMINATOR: u32 = 240;
const NEAR_WHOLE: f64 = 1e-5;

/// A cost, less a combination of lines.
pub struct Remainder {
    /// What the lines add up to.
    total: Interval,
    /// By term: the cost that is left.
    pub residues: Vec<Interval>,
}

impl Remainder {
    /// A multiplier whose line has no limit on its side is left out.
    pub fn new(envelope: &Envelope, cost: &[(usize, Interval)], multipliers: &[(usize, f64)], work: &mut u64) -> Self {
        let mut remainder = Self { total: Interval::ZERO, residues: vec![Interval::ZERO; envelope.ranges.of.len()] };
        for &(term, by) in cost {
            remainder.residues[term] = remainder.residues[term] + by;
        }
        for &(line, multiplier) in multipliers.iter().filter(|(_, multiplier)| multiplier.is_finite()) {
            let (line, multiplier) = (&envelope.lines[line], Interval::point(multiplier));
            if (multiplier * line.limits).low.is_finite() {
                remainder.take_off(line, multiplier, multiplier);
            }
            *work += 30 + 15 * line.parts.len() as u64;
        }
        *work += 15 * remainder.residues.len() as u64;
        remainder
    }

    fn take_off(&mut self, line: &Line, from_cost: Interval, for_total: Interval) {
        self.total = self.total + for_total * line.limits;
        line.parts.iter().for_each(|&(term, by)| self.residues[term] = self.residues[term] - from_cost * by);
    }

    /// The least that the cost can be within the envelope's ranges.
    pub fn bound(&self, envelope: &Envelope) -> f64 {
        let parts = self.residues.iter().zip(&envelope.ranges.of).filter(|(residue, _)| **residue != Interval::ZERO);
        let total = parts.fold(self.total, |total, (&residue, &range)| total + residue * range);
        if total.is_empty() { f64::NEG_INFINITY } else { total.low }
    }

    /// As `new`. But on an open column the smallest error makes the bound infinite, and with whole data, multipliers that
    /// are simple fractions leave none.
    pub fn tidied(envelope: &Envelope, cost: &[(usize, Interval)], multipliers: &Sparse, work: &mut u64) -> Self {
        let plain = Self::new(envelope, cost, multipliers, work);
        let is_whole =
            |times: &f64| multipliers.iter().all(|(_, y)| (y * times - libm::round(y * times)).abs() < NEAR_WHOLE);
        let is_open = plain.bound(envelope) == f64::NEG_INFINITY;
        let Some(times) = (1..=MAX_DENOMINATOR).map(f64::from).take_while(|_| is_open).find(is_whole) else {
            return plain;
        };
        let whole: Sparse = multipliers.iter().map(|&(line, y)| (line, libm::round(y * times))).collect();
        let times = Interval::point(times);
        let cost: Vec<_> = cost.iter().map(|&(term, by)| (term, by * times)).collect();
        let Self { total, residues } = Self::new(envelope, &cost, &whole, work);
        let over = |range: Interval| if range == Interval::ZERO { range } else { range / times };
        Self { total: over(total), residues: residues.into_iter().map(over).collect() }
    }

    /// Proves that multipliers exist, very near to these, that leave exactly nothing on the basis's open terms and the same
    /// as these on its others. `basis` has each of its terms with a row of an approximate inverse, by line.
    pub fn exact_on(
        envelope: &Envelope,
        cost: &[(usize, Interval)],
        multipliers: &Sparse,
        basis: &[(usize, Sparse)],
        work: &mut u64,
    ) -> Option<Self> {
        let near = Self::new(envelope, cost, multipliers, work);
        let is_open = |term: usize| !(near.residues[term] * envelope.ranges.of[term]).low.is_finite();
        // The correction is the inverse's rows times some z, whose absolute sum is at most `reach`.
        let (mut owed, mut error) = (Interval::ZERO, 0.0_f64);
        let mut levers = vec![0.0_f64; envelope.lines.len()];
        for (term, moves) in basis {
            let unit = Self::of_all(envelope, *term, moves, work);
            let row_error = basis.iter().fold(Interval::ZERO, |sum, (other, _)| sum + unit[*other].abs());
            if !row_error.is_bounded() {
                return None;
            }
            error = error.max(row_error.high);
            owed = owed + if is_open(*term) { near.residues[*term].abs() } else { Interval::ZERO };
            moves.iter().for_each(|&(line, rate)| levers[line] = levers[line].max(rate.abs()));
        }
        if error >= 0.5 || !owed.is_bounded() {
            return None;
        }
        let reach = Interval::point(2.0) * Interval::point(owed.high) * Interval::UNIT;

        let doubts: Vec<Interval> = levers.into_iter().map(|lever| Interval::point(lever) * reach).collect();
        let mut wholes = doubts.clone();
        for &(line, multiplier) in multipliers {
            // `new` has left out a multiplier of the wrong sign.
            let multiplier = Interval::point(multiplier);
            if (multiplier * envelope.lines[line].limits).low.is_finite() {
                wholes[line] = wholes[line] + multiplier;
            }
        }
        let mut exact = Self { total: Interval::ZERO, residues: near.residues.clone() };
        for ((line, doubt), whole) in envelope.lines.iter().zip(doubts).zip(wholes) {
            if whole != Interval::ZERO {
                exact.take_off(line, doubt, whole);
            }
        }
        for &(term, _) in basis {
            exact.residues[term] = if is_open(term) { Interval::ZERO } else { near.residues[term] };
        }
        Some(exact)
    }

    /// One term less a combination of lines, whatever their limits.
    fn of_all(envelope: &Envelope, term: usize, multiples: &Sparse, work: &mut u64) -> Vec<Interval> {
        let mut rest = Self { total: Interval::ZERO, residues: vec![Interval::ZERO; envelope.ranges.of.len()] };
        rest.residues[term] = Interval::ONE;
        for &(line, multiple) in multiples {
            rest.take_off(&envelope.lines[line], Interval::point(multiple), Interval::ZERO);
            *work += 10 + 5 * envelope.lines[line].parts.len() as u64;
        }
        rest.residues
    }
}
