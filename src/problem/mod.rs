//! What is optimised: variables, constraints, batch evaluation and violation.

pub mod cec2017;
mod function;
pub mod gallery;
mod score;

pub use crate::formula::{Constraint, Scratch, Shape};
pub use function::FunctionProblem;
pub use score::{Score, shortfall};

use crate::error::{Error, Result, excerpt};
use crate::formula::Formula;
use crate::maths::interval::Interval;
use std::cell::OnceCell;
use std::rc::Rc;

/// What a point of a black box is taken to cost.
pub const UNKNOWN_COST: usize = 1000;

pub trait Evaluate {
    fn shape(&self) -> &Shape;

    /// Fills one row of `values` for each row of `points`.
    fn evaluate(&self, points: &[f64], values: &mut [f64], scratch: &mut Scratch) -> Result<()>;

    /// Roughly how many arithmetic operations one point takes, so that a caller can pace its work.
    fn cost(&self) -> usize {
        UNKNOWN_COST
    }

    /// None for a black box.
    fn formula(&self) -> Option<&Rc<Formula>> {
        None
    }
}

impl Evaluate for Rc<Formula> {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn evaluate(&self, points: &[f64], values: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        self.tape.run(points, self.shape.dimension(), values, scratch);
        Ok(())
    }

    fn cost(&self) -> usize {
        self.tape.cost()
    }

    fn formula(&self) -> Option<&Rc<Formula>> {
        Some(self)
    }
}

/// Something to optimise. Cloning one is cheap.
#[derive(Clone)]
pub struct Problem {
    evaluator: Rc<dyn Evaluate>,
    /// The ranges in which it is watched, once they have been chosen.
    pub(crate) window: Rc<OnceCell<Vec<Interval>>>,
}

impl Problem {
    pub(crate) fn new(evaluator: impl Evaluate + 'static) -> Self {
        Self { evaluator: Rc::new(evaluator), window: Rc::default() }
    }

    pub(crate) fn shape(&self) -> &Shape {
        self.evaluator.shape()
    }

    pub(crate) fn evaluate(&self, points: &[f64], values: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        self.evaluator.evaluate(points, values, scratch)
    }

    pub(crate) fn cost(&self) -> usize {
        self.evaluator.cost()
    }

    pub(crate) fn formula(&self) -> Option<&Rc<Formula>> {
        self.evaluator.formula()
    }

    /// Reads a problem written in the problem language.
    pub fn parse(text: &str) -> Result<Self> {
        crate::import::read(text).map(|understood| Self::new(Rc::new(understood.formula)))
    }

    /// Starts a problem from a closure and each variable's `(lower, upper)` bounds, which may be infinite.
    pub fn minimize(bounds: &[(f64, f64)], objective: impl Fn(&[f64]) -> f64 + 'static) -> FunctionProblem {
        FunctionProblem::new(bounds, Box::new(objective), false)
    }

    /// As [`Problem::minimize`], for the largest value.
    pub fn maximize(bounds: &[(f64, f64)], objective: impl Fn(&[f64]) -> f64 + 'static) -> FunctionProblem {
        FunctionProblem::new(bounds, Box::new(objective), true)
    }
}

/// The evaluator behind a problem.
pub fn evaluator(problem: &Problem) -> &dyn Evaluate {
    &*problem.evaluator
}

/// Opens a gallery name, `cec2017/C07`, or problem text.
pub fn open(source: &str, dimension: Option<usize>, instance: cec2017::Instance) -> Result<Problem> {
    if let Some(name) = source.trim().strip_prefix("cec2017/") {
        let dimension = dimension.ok_or_else(|| Error::new(format!("{} needs a dimension (dim)", excerpt(source))))?;
        return cec2017::Benchmark::new(cec2017::number(name)?, dimension, instance).map(Problem::new);
    }
    Problem::parse(gallery::text(source.trim()).unwrap_or(source))
}
