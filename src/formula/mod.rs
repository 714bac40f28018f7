//! The expression graph, and what is computed from it: values, derivatives, ranges and linear parts.

pub mod convexity;
pub mod curve;
pub mod design;
pub mod enclosure;
pub mod graph;
pub mod model;
pub mod number;
pub mod operation;
mod periods;
pub mod polynomial;
pub mod ranges;
pub mod ratio;
pub mod readout;
mod shape;
pub mod slopes;
mod tape;
pub mod terms;
pub mod whole;

pub use shape::{ABSURD, Constraint, MAX_CONSTRAINTS, MAX_VARIABLES, Shape, Slider, Variable};

use design::Design;
use graph::{Graph, Id};
use model::Model;
use readout::Named;
use std::cell::OnceCell;
use std::rc::Rc;
use tape::Tape;
use terms::Merging;

/// Working memory that an evaluator may keep between batches.
pub type Scratch = Vec<crate::maths::lanes::Lanes>;

/// A typed problem.
pub struct Formula {
    pub shape: Shape,
    pub tape: Tape,
    pub named: Named,
    pub design: Option<Design>,
    graph: Rc<Graph>,
    outputs: Vec<Id>,
    /// Made on demand, since drawing a landscape needs no model.
    model: OnceCell<Option<Rc<Model>>>,
}

impl Formula {
    /// The outputs are the objective, then each constraint.
    pub fn new(shape: Shape, graph: Graph, outputs: Vec<Id>) -> Self {
        Self {
            shape,
            tape: Tape::new(&graph, &outputs),
            named: Named::default(),
            design: None,
            graph: graph.into(),
            outputs,
            model: OnceCell::new(),
        }
    }

    /// None for a formula so large that it must be searched as a black box.
    pub fn model(&self) -> Option<&Rc<Model>> {
        self.model.get_or_init(|| self.gathered(Merging::Early)).as_ref()
    }

    /// The model that a window is chosen by. Seeded runs depend on the window, so the set of formulas that have this
    /// model must never change, even though it leaves out most long recurrences.
    pub fn window_model(&self) -> Option<Rc<Model>> {
        self.gathered(Merging::Late)
    }

    fn gathered(&self, merging: Merging) -> Option<Rc<Model>> {
        Model::new(&self.graph, &self.outputs, &self.shape, merging).map(Rc::new)
    }
}
