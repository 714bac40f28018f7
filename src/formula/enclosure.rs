//! A formula at one point, as it was written, in exact fractions where they last and in intervals where they do not.

use super::curve::Curve;
use super::graph::{Graph, Id, Node};
use super::number::{Constant, Number};
use super::operation::{Binary, Unary};
use super::ratio::Ratio;
use crate::maths::elementary::PI;
use crate::maths::interval::Interval;
use std::rc::Rc;

/// How far the argument of a root or an arcsine may reach past its domain. An optimum often lies on that edge, where
/// no double does.
const OVERHANG: f64 = 1e-12;

/// Holds a number that is surely defined.
#[derive(Clone, Copy)]
pub struct Enclosure {
    pub range: Interval,
    ratio: Option<Ratio>,
}

/// Why there is no enclosure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    /// It is shown that there is no value, or that a constraint fails.
    RuledOut,
    /// Rounding hides which it is.
    Undecided,
}

pub type Enclosed = Result<Enclosure, Doubt>;

impl From<Constant> for Enclosure {
    fn from(constant: Constant) -> Self {
        constant.ratio.map_or(Self { range: constant.range, ratio: None }, Self::exactly)
    }
}

impl Enclosure {
    fn exactly(ratio: Ratio) -> Self {
        Self { range: ratio.enclosure(), ratio: Some(ratio) }
    }

    fn within(range: Interval, is_defined: bool) -> Enclosed {
        match (range.is_empty(), is_defined) {
            (true, _) => Err(Doubt::RuledOut),
            (_, false) => Err(Doubt::Undecided),
            _ => Ok(Self { range, ratio: Ratio::of_whole(range.low).filter(|_| range.is_point()) }),
        }
    }

    fn apply(self, function: Unary) -> Enclosed {
        if let Some(ratio) = self.ratio.and_then(|ratio| ratio.apply(function)) {
            return Ok(Self::exactly(ratio));
        }
        let is_defined = match function {
            Unary::Sqrt => self.range.low >= -OVERHANG,
            Unary::Asin | Unary::Acos => self.range.size() <= 1.0 + OVERHANG,
            _ => Curve::Function(function).is_total(self.range),
        };
        Self::within(self.range.apply(function), is_defined)
    }

    fn combine(self, operation: Binary, other: Self) -> Enclosed {
        if let Some(ratio) = self.ratio.zip(other.ratio).and_then(|(a, b)| a.combine(operation, b)) {
            return Ok(Self::exactly(ratio));
        }
        let (a, b) = (self.range, other.range);
        let is_defined = match operation {
            Binary::Divide => !b.contains(0.0),
            Binary::Power if b.is_point() && b.holds_whole_number() => b.low >= 0.0 || !a.contains(0.0),
            Binary::Power => a.low > 0.0 || (a.low >= -OVERHANG && b.low > 0.0),
            Binary::Atan2 if a == Interval::ZERO && (b.high < 0.0 || b.low >= 0.0) => {
                return Self::within(if b.high < 0.0 { PI } else { a }, true);
            }
            _ => true,
        };
        Self::within(a.combine(operation, b), is_defined)
    }
}

/// The graph, and which of its nodes are the outputs.
pub struct Written {
    graph: Rc<Graph>,
    outputs: Vec<Id>,
}

impl Written {
    pub fn new(graph: &Rc<Graph>, outputs: &[Id]) -> Self {
        let outputs = outputs.iter().map(|&id| graph.without_rounding(id)).collect();
        Self { graph: Rc::clone(graph), outputs }
    }

    /// Roughly the nanoseconds that `enclose` takes.
    pub fn cost(&self) -> u64 {
        25 * self.graph.nodes.len() as u64
    }

    /// The objective, then each constraint.
    pub fn enclose(&self, point: &[Enclosure]) -> Vec<Enclosed> {
        let mut values: Vec<Enclosed> = Vec::with_capacity(self.graph.nodes.len());
        for &node in &self.graph.nodes {
            let at = |id: Id| values[id as usize];
            let value = || match node {
                Node::Constant(index) => Ok(self.graph.constants[index as usize].into()),
                Node::Variable(index) => Ok(point[index as usize]),
                Node::Unary(function, x) => at(x)?.apply(function),
                Node::Binary(operation, x, y) => at(x)?.combine(operation, at(y)?),
                Node::Choose(condition, x, y) => match at(condition)?.range {
                    Interval::ONE => at(x),
                    Interval::ZERO => at(y),
                    _ => {
                        let (x, y) = at(x).ok().zip(at(y).ok()).ok_or(Doubt::Undecided)?;
                        Enclosure::within(x.range.hull(y.range), true)
                    }
                },
            };
            values.push(value());
        }
        self.outputs.iter().map(|&id| values[id as usize]).collect()
    }
}
