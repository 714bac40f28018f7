//! The step to the optimum of a [`Surrogate`] within a trust region: a few quadratic programs, and around them a small
//! branch and bound where some variables are whole numbers. Steps are measured in trust radii.

use super::quadratic::{self, Row};
use super::surrogate::Surrogate;
use super::{is_defined, miss};
use crate::maths::interval::Interval;
use crate::maths::matrix::{Sparse, add_scaled, cholesky, dot, inverse_transposed, largest, norm};

/// The quadratic programs that one step takes. Each corrects the last for the models' curvature.
const ROUNDS: usize = 4;
/// The most boxes that are solved for one step, once there is a step in whole numbers.
const MAX_NODES: usize = 40;
/// A number this near to a whole one is whole.
const WHOLE: f64 = 1e-6;
/// No multiplier may exceed the pull of the objective by more than this factor.
const MAX_PRICE: f64 = 100.0;

pub struct Subproblem<'a> {
    pub models: &'a Surrogate,
    /// The functions' values at the centre, and the constraints' limits.
    pub values: &'a [f64],
    pub limits: &'a [Interval],
    pub radius: f64,
    /// 1 for the objective, and each constraint's last multiplier.
    pub weights: &'a [f64],
    /// Each function's recent error of forecast, over the square of the step.
    pub errors: &'a [f64],
}

#[derive(Clone)]
pub struct Step {
    pub offset: Vec<f64>,
    /// What the models expect there.
    pub values: Vec<f64>,
    /// What a unit of each constraint's violation adds to the merit function that this step minimises.
    pub prices: Vec<f64>,
    pub weights: Vec<f64>,
}

/// The objective, and a price for each violation.
pub fn merit(values: &[f64], limits: &[Interval], prices: &[f64]) -> f64 {
    let misses = values[1..].iter().zip(limits).map(|(&value, &limits)| miss(value, limits));
    values[0] + misses.zip(prices).map(|(miss, price)| miss * price).sum::<f64>()
}

impl Subproblem<'_> {
    /// The best step in a box that is a whole number of each variable's stride, where that is not 0, and not taboo.
    pub fn solve_whole(
        &self,
        bounds: Vec<Interval>,
        strides: &[f64],
        is_taboo: &dyn Fn(&[f64]) -> bool,
    ) -> Option<Step> {
        let force = self.force();
        let dearest: Vec<f64> = self.lengths().iter().map(|length| MAX_PRICE * force / length).collect();
        let cost = |step: &Step| merit(&step.values, self.limits, &dearest);
        let (mut boxes, mut best, mut solved) = (vec![bounds], None::<Step>, 0);
        while let Some(bounds) = boxes.pop() {
            solved += 1;
            if solved > MAX_NODES * if best.is_some() { 1 } else { 4 } {
                break;
            }
            let step = self.solve(&bounds, force)?;
            if best.as_ref().is_some_and(|best| cost(&step) >= cost(best)) {
                continue;
            }
            let free = || (0..strides.len()).filter(|&k| strides[k] > 0.0 && bounds[k].width() > 0.5 * strides[k]);
            let count = |k: usize| step.offset[k] / strides[k];
            let fraction = |k: usize| (count(k) - libm::round(count(k))).abs();
            let worst = free().max_by(|&a, &b| fraction(a).total_cmp(&fraction(b)));
            if worst.is_none_or(|k| fraction(k) < WHOLE) && !is_taboo(&step.offset) {
                best = Some(step);
            } else if let Some(k) = worst {
                boxes.extend(branches(&bounds, k, count(k), strides[k]));
            }
        }
        best
    }

    /// The size of each constraint's gradient.
    fn lengths(&self) -> Vec<f64> {
        self.models.gradients[1..].iter().map(|gradient| norm(gradient).max(1e-200)).collect()
    }

    /// How hard the objective can pull.
    fn force(&self) -> f64 {
        (norm(&self.models.gradients[0]) + largest(self.models.hessian(&[1.0]))).max(1e-100)
    }

    fn solve(&self, bounds: &[Interval], force: f64) -> Option<Step> {
        let (models, size, lengths) = (self.models, bounds.len(), self.lengths());
        let unit =
            |(gradient, length): (&Vec<f64>, &f64)| gradient.iter().map(|slope| slope / length).enumerate().collect();
        let normals: Vec<Sparse> = models.gradients[1..].iter().zip(&lengths).map(unit).collect();
        let sides: Vec<Sparse> = (0..size).map(|k| vec![(k, 1.0)]).collect();
        let mut weights = self.weights.to_vec();
        let (mut offset, mut shift, mut factor, mut price) = (vec![0.0; size], 0.0, vec![], 0.0);
        for round in 0..ROUNDS {
            if round < 2 {
                (shift, factor) = convex(&models.hessian(&weights), bounds, 1e-7 * force)?;
            }
            let (bends, reach) = (models.bends(&offset), dot(&offset, &offset) * self.radius * self.radius);
            let mut rows = Vec::new();
            for (k, normal) in normals.iter().enumerate() {
                let limits = self.aim(k, bends[k + 1], reach, lengths[k]);
                rows.push(Row { normal, limits, cap: MAX_PRICE * force });
            }
            rows.extend(sides.iter().zip(bounds).map(|(normal, &limits)| Row { normal, limits, cap: f64::INFINITY }));
            let mut gradient = models.gradients[0].clone();
            add_scaled(&mut gradient, -shift, &offset);
            let gradient: Sparse = gradient.into_iter().enumerate().collect();
            let multipliers;
            (offset, multipliers) = quadratic::solve(&factor, &gradient, &rows, &mut 0);
            let dearest = largest(multipliers[..lengths.len()].iter().copied());
            price = (2.0 * dearest).max(0.1 * force).min(MAX_PRICE * force);
            for ((weight, multiplier), length) in weights[1..].iter_mut().zip(multipliers).zip(&lengths) {
                *weight = if *length > 1e-200 { multiplier / length } else { 0.0 };
            }
        }
        let values = models.predict(self.values, &offset);
        let prices = lengths.iter().map(|length| price / length).collect();
        is_defined(&offset).then_some(Step { offset, values, prices, weights })
    }

    /// How far a step may go along a constraint's normal. It aims a little inside, since a near miss is infeasible.
    fn aim(&self, constraint: usize, bend: f64, reach: f64, length: f64) -> Interval {
        let (limits, expected) = (self.limits[constraint], self.values[constraint + 1] + bend);
        let for_error = (0.03 * self.errors[constraint + 1] * reach).min(0.1 * length);
        let margin = (for_error + 1e-13 * length / self.radius).min(limits.width() / 2.0);
        let [low, high] = [limits.low + margin, limits.high - margin].map(|end| (end - expected) / length);
        Interval { low: low.min(high), high }
    }
}

/// The boxes with a variable at the whole number nearest to `count` strides, and on each side of that. The most
/// promising is last.
fn branches(bounds: &[Interval], variable: usize, count: f64, stride: f64) -> Vec<Vec<Interval>> {
    let (nearest, own) = (libm::round(count) * stride, bounds[variable]);
    let below = Interval { low: own.low, high: nearest - stride };
    let above = Interval { low: nearest + stride, high: own.high };
    let [far, near] = if count * stride > nearest { [below, above] } else { [above, below] };
    let mut boxes = Vec::new();
    for Interval { low, high } in [far, near, Interval::point(nearest)] {
        if high > low - 0.5 * stride {
            let mut bounds = bounds.to_vec();
            bounds[variable] = Interval { low, high: high.max(low) };
            boxes.push(bounds);
        }
    }
    boxes
}

/// What must be added to a Hessian's diagonal to make it positive definite, and the factor of its inverse then.
fn convex(hessian: &[f64], bounds: &[Interval], least: f64) -> Option<(f64, Vec<f64>)> {
    let (size, mut hessian) = (bounds.len(), hessian.to_vec());
    // A variable that cannot move may as well curve steeply, so that it asks for no shift.
    let steep = 100.0 * largest(hessian.iter().copied());
    let unit = 1e-4 * largest(hessian.iter().copied());
    for k in (0..size).filter(|&k| bounds[k].width() == 0.0) {
        hessian[k * (size + 1)] += steep;
    }
    std::iter::successors(Some(least), |shift| Some((3.0 * shift).max(unit))).take(20).find_map(|shift| {
        let mut lower = hessian.clone();
        lower.iter_mut().step_by(size + 1).for_each(|entry| *entry += shift);
        cholesky(&mut lower, size, &mut 0).then(|| (shift, inverse_transposed(&lower, size, &mut 0)))
    })
}
