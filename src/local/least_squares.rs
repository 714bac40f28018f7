//! Levenberg–Marquardt for a sum of squares, with the variables that enter linearly projected out.
//!
//! Those are solved for exactly after every step, so they need no start, and the long valleys that they make are gone.
//!
//! # References
//! J. Moré, "The Levenberg-Marquardt algorithm: implementation and theory", 1978. G. Golub and V. Pereyra, "Separable
//! nonlinear least squares: the variable projection method and its applications", 2003.

use crate::formula::curve::Curve;
use crate::formula::model::Model;
use crate::formula::number::Constant;
use crate::formula::operation::Binary;
use crate::formula::slopes::Slopes;
use crate::formula::terms::Term;
use crate::maths::interval::Interval;
use crate::maths::matrix::{add_scaled, dot, norm, scale};

/// A column that is this near to a combination of the others is treated as one.
const RANK: f64 = 1e-13;
const FIRST_DAMPING: f64 = 1e-3;
const MAX_DAMPING: f64 = 1e8;
/// A step that gains less than this share of the sum is the last.
const CONVERGED: f64 = 1e-10;

#[derive(Clone)]
pub struct LeastSquares {
    /// The terms that are squared, each with the root of its weight.
    residuals: Vec<(usize, f64)>,
    /// The residuals are linear in these variables together.
    pub is_linear: Vec<bool>,
}

/// A point, and its sum of squares.
#[derive(Clone)]
pub struct Fit {
    pub point: Vec<f64>,
    pub sum: f64,
}

/// Whether these terms are linear in the marked variables, whatever the others do.
fn are_linear(model: &Model, terms: &[(usize, f64)], marked: &[bool]) -> bool {
    let mut degrees: Vec<u8> = marked.iter().map(|&is_marked| is_marked.into()).collect();
    for term in &model.terms[marked.len()..] {
        let highest = term.inputs().map(|input| degrees[input]).max().unwrap_or(0);
        degrees.push(match term {
            Term::Sum(_) => highest,
            Term::Pair(Binary::Multiply, [a, b]) => (degrees[*a as usize] + degrees[*b as usize]).min(2),
            _ => 2 * highest.min(1),
        });
    }
    terms.iter().all(|&(term, _)| degrees[term] <= 1)
}

/// The x with the least `|columns · x + residuals|² + Σ damping · (|column| x)²`, by modified Gram–Schmidt.
fn least_step(mut columns: Vec<Vec<f64>>, mut residuals: Vec<f64>, damping: &[f64]) -> Vec<f64> {
    let (size, rows) = (columns.len(), residuals.len());
    let lengths: Vec<f64> = columns.iter().map(|column| norm(column)).collect();
    for (k, column) in columns.iter_mut().enumerate() {
        if lengths[k].is_normal() {
            scale(column, 1.0 / lengths[k])
        } else {
            column.fill(0.0)
        }
        column.resize(rows + size, 0.0);
        column[rows + k] = damping[k].sqrt().max(RANK);
    }
    residuals.resize(rows + size, 0.0);
    columns.push(residuals);
    let mut upper = vec![vec![0.0; size + 1]; size];
    for (k, row) in upper.iter_mut().enumerate() {
        let mut own = std::mem::take(&mut columns[k]);
        row[k] = norm(&own);
        scale(&mut own, 1.0 / row[k]);
        for (entry, later) in row.iter_mut().zip(&mut columns).skip(k + 1) {
            *entry = dot(&own, later);
            add_scaled(later, -*entry, &own);
        }
    }
    let mut step = vec![0.0; size];
    for (k, row) in upper.iter().enumerate().rev() {
        step[k] = -(row[size] + dot(&row[k + 1..size], &step[k + 1..])) / row[k];
    }
    step.iter().zip(lengths).map(|(step, length)| if length.is_normal() { step / length } else { 0.0 }).collect()
}

impl LeastSquares {
    /// For a model whose objective is a weighted sum of squares.
    pub fn new(model: &Model) -> Option<Self> {
        let residual = |(id, weight): &(u32, Constant)| match model.terms[*id as usize] {
            Term::Curve(Curve::Power(exponent), u) if exponent.value == 2.0 && weight.value > 0.0 => {
                Some((u as usize, weight.value.sqrt()))
            }
            _ => None,
        };
        let residuals = model.output(0).parts.iter().map(residual).collect::<Option<Vec<_>>>()?;
        let mut is_linear = vec![false; model.dimension()];
        for k in 0..is_linear.len() {
            is_linear[k] = true;
            is_linear[k] = are_linear(model, &residuals, &is_linear);
        }
        Some(Self { residuals, is_linear })
    }

    pub fn count(&self) -> usize {
        self.residuals.len()
    }

    /// The term that is squared at this place.
    pub fn residual(&self, place: usize) -> usize {
        self.residuals[place].0
    }

    /// The residuals, and a column of their slopes for each variable.
    fn linearise(&self, model: &Model, point: &[f64], work: &mut u64) -> (Vec<f64>, Vec<Vec<f64>>) {
        let slopes = Slopes::new(model, model.values(point));
        *work += model.slopes_cost() + (self.count() * point.len() * point.len()) as u64;
        let mut columns = vec![vec![0.0; self.count()]; point.len()];
        for (row, &(term, weight)) in self.residuals.iter().enumerate() {
            slopes.gradient(term).for_each(|(k, slope)| columns[k][row] = weight * slope);
        }
        (self.residuals.iter().map(|&(term, weight)| weight * slopes.values[term]).collect(), columns)
    }

    /// The point with the best values for its linear variables. The sum is infinite if it is undefined.
    pub fn project(&self, model: &Model, bounds: &[Interval], mut point: Vec<f64>, work: &mut u64) -> Fit {
        let linear: Vec<usize> = (0..point.len()).filter(|&k| self.is_linear[k]).collect();
        linear.iter().for_each(|&k| point[k] = 0.0);
        let (mut residuals, columns) = self.linearise(model, &point, work);
        let own = linear.iter().map(|&k| columns[k].clone()).collect();
        for (&k, value) in linear.iter().zip(least_step(own, residuals.clone(), &vec![0.0; linear.len()])) {
            point[k] = bounds[k].nearest(value);
            add_scaled(&mut residuals, point[k], &columns[k]);
        }
        Fit { point, sum: Some(dot(&residuals, &residuals)).filter(|sum| sum.is_finite()).unwrap_or(f64::INFINITY) }
    }

    /// Descends from a projected point, for at most so many steps.
    pub fn descend(&self, model: &Model, bounds: &[Interval], mut fit: Fit, steps: usize, work: &mut u64) -> Fit {
        let (mut damping, mut linearised) = (FIRST_DAMPING, None);
        for _ in 0..steps {
            let (residuals, columns) =
                linearised.get_or_insert_with(|| self.linearise(model, &fit.point, work)).clone();
            let dampings: Vec<f64> =
                self.is_linear.iter().map(|&is_linear| if is_linear { 0.0 } else { damping }).collect();
            let moved = least_step(columns, residuals, &dampings).into_iter().zip(&fit.point).zip(bounds);
            let trial =
                self.project(model, bounds, moved.map(|((step, x), bounds)| bounds.nearest(x + step)).collect(), work);
            let gain = fit.sum - trial.sum;
            if gain > 0.0 {
                (fit, damping, linearised) = (trial, 0.1 * damping, None);
            } else {
                damping = (8.0 * damping).max(RANK);
            }
            if (gain.abs() <= CONVERGED * fit.sum && damping < FIRST_DAMPING) || damping > MAX_DAMPING {
                break;
            }
        }
        fit
    }
}
