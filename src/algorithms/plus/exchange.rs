//! All that passes between `apde-ns-plus` and the run's solver, which reads and fills this around each step.

use crate::local::Iterate;

#[derive(Clone, Default)]
pub struct Exchange {
    /// From the solver: how far from 0 an equality may be in the answer, beyond rounding. None under a competition's rules,
    /// which allow for no rounding.
    pub band: Option<f64>,
    pub formula_solver: FormulaSolver,
    /// To the solver: a point to refine by the formula's own slopes. The result is added to the batch.
    pub to_refine: Option<Vec<f64>>,
    /// To the solver: a feasible point that a refinement has ended on.
    pub converged: Option<Iterate>,
    /// To the solver: the point that a fit through noisy or rounded values rates best.
    pub favourite: Option<Favourite>,
}

#[derive(Clone)]
pub struct Favourite {
    pub point: Vec<f64>,
    /// As they were measured.
    pub values: Vec<f64>,
    /// Whether it is to be preferred even to a point that measured better.
    pub outranks_values: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum FormulaSolver {
    /// The problem is searched as a black box.
    #[default]
    Absent,
    /// It has nothing more to find, or no work to spare.
    Unavailable,
    Ready,
}
