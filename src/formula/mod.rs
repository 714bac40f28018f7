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
use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use tape::Tape;

/// Working memory that an evaluator may keep between batches.
pub type Scratch = Vec<crate::maths::lanes::Lanes>;

/// A typed problem.
pub struct Formula {
    pub shape: Shape,
    pub tape: Tape,
    pub named: Named,
    pub design: Option<Design>,
    /// The graph and its outputs, until the model is made from them. Drawing a landscape needs no model.
    source: Cell<Option<(Graph, Vec<Id>)>>,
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
            source: Some((graph, outputs)).into(),
            model: OnceCell::new(),
        }
    }

    /// None for a formula so large that it must be searched as a black box.
    pub fn model(&self) -> Option<&Rc<Model>> {
        let build = || self.source.take().and_then(|(graph, outputs)| Model::new(graph, &outputs, &self.shape));
        self.model.get_or_init(|| build().map(Rc::new)).as_ref()
    }
}
