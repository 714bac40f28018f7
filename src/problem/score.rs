use super::Shape;
use serde::Serialize;
use wide::f64x2;

/// How good a point is. The objective is one to minimise. No field is ever NaN.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Score {
    pub objective: f64,
    /// The mean amount by which the constraints fail (Eq. 10).
    pub violation: f64,
    /// What an ε level is set against: the largest amount by which one fails (Eq. 11), unless an algorithm rescales it.
    pub excess: f64,
}

/// How far one constraint is past its limit: negative if it has room.
#[inline(always)]
fn excess(value: f64, equality: bool, tolerance: f64) -> f64 {
    if equality { value.abs() - tolerance } else { value }
}

/// The amount by which one constraint fails (Eq. 9).
#[inline(always)]
pub fn shortfall(value: f64, equality: bool, tolerance: f64) -> f64 {
    let excess = excess(value, equality, tolerance);
    if excess > 0.0 { excess } else { 0.0 }
}

impl Score {
    pub const UNDEFINED: Self = Self { objective: f64::INFINITY, violation: f64::INFINITY, excess: f64::INFINITY };

    /// Scores one row of values: the objective, then each constraint.
    #[inline(always)]
    pub fn of(values: &[f64], shape: &Shape, tolerance: f64) -> Self {
        // Only one lane is read. Chromium takes the larger of two scalars by a branch, which here would be mispredicted.
        let (splat, first) = (f64x2::splat, |lanes: f64x2| lanes.to_array()[0]);
        // Zero times a value is NaN unless the value is finite.
        let (mut zero, mut total, mut largest) = (0.0 * values[0], f64x2::ZERO, f64x2::ZERO);
        for (&value, constraint) in values[1..].iter().zip(&shape.constraints) {
            let amount = splat(excess(value, constraint.equality, tolerance)).fast_max(f64x2::ZERO);
            (zero, total, largest) = (zero + 0.0 * value, total + amount, largest.fast_max(amount));
        }
        if zero != 0.0 {
            return Self::UNDEFINED;
        }
        // The mean must not underflow to feasible, nor overflow to undefined.
        let mean =
            (total / shape.constraints.len() as f64).fast_max(splat(f64::MIN_POSITIVE)).fast_min(splat(f64::MAX));
        let fails = largest.simd_gt(f64x2::ZERO);
        Self { objective: shape.signed(values[0]), violation: first(mean & fails), excess: first(largest & fails) }
    }

    pub fn feasible(&self) -> bool {
        self.violation == 0.0
    }

    pub fn defined(&self) -> bool {
        self.objective.is_finite()
    }

    /// Strictly better by the feasibility rules.
    #[inline(always)]
    pub fn beats(&self, other: &Self) -> bool {
        (self.violation < other.violation) | ((self.violation == other.violation) & (self.objective < other.objective))
    }

    /// Better by more than the last few digits.
    pub fn clearly_beats(&self, other: &Self) -> bool {
        let differ = |ours: f64, theirs: f64| (ours - theirs).abs() > 1e-9 * ours.abs();
        let by_violation = differ(self.violation, other.violation);
        if by_violation {
            self.violation < other.violation
        } else {
            self.objective < other.objective && differ(self.objective, other.objective)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score(values: [f64; 4]) -> Score {
        Score::of(&values, &Shape::unnamed(&[(0.0, 1.0)], &[], 2, 1).unwrap(), 0.25)
    }

    #[test]
    fn violation_is_the_mean_shortfall() {
        assert_eq!(score([7.0, 2.0, -5.0, -4.25]), Score { objective: 7.0, violation: 2.0, excess: 4.0 });
        assert!(score([7.0, 0.0, -5.0, 0.25]).feasible());
        assert!(!score([7.0, 5e-324, 0.0, 0.0]).feasible());
    }

    #[test]
    fn an_undefined_point_is_worse_than_any_other() {
        let awful = score([f64::MAX; 4]);
        for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            for undefined in [score([bad, 0.0, 0.0, 0.0]), score([0.0, bad, 0.0, 0.0]), score([0.0, 0.0, 0.0, bad])] {
                assert!(!undefined.feasible() && awful.beats(&undefined));
            }
        }
    }
}
