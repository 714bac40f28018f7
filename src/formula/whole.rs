//! Constraints on whole numbers alone. Their sides can be equal, so rounding must not tip them and `<` must not pass.

use super::graph::{Graph, Id, Node, Value};
use super::operation::{Binary, Unary};
use super::shape::Variable;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Kind {
    /// Sums and products of whole numbers, which doubles hold exactly.
    Exact,
    Discrete,
    Continuous,
}

/// Knows which nodes depend on discrete variables alone, and the size of their terms.
#[derive(Default)]
pub struct WholeSides {
    kinds: Vec<Kind>,
    sizes: Vec<Value>,
}

impl WholeSides {
    /// The value of a constraint that is `difference` at most, or below, 0. Says whether it is kept strict.
    pub fn settle(&mut self, graph: &mut Graph, variables: &[Variable], difference: Id, strict: bool) -> (Id, bool) {
        while self.kinds.len() <= difference as usize {
            self.note(graph, variables);
        }
        let kind = self.kinds[difference as usize];
        if kind == Kind::Continuous || (kind == Kind::Exact && !strict) {
            return (difference, false);
        }
        let operation = if strict { Binary::Strict } else { Binary::Snap };
        let size = if kind == Kind::Exact { Value::exact(0.0) } else { self.size(graph, difference) };
        let value = graph.binary(operation, Value::Varying(difference), size);
        (graph.id(value), strict)
    }

    fn note(&mut self, graph: &Graph, variables: &[Variable]) {
        let node = graph.nodes[self.kinds.len()];
        let own = match node {
            Node::Variable(index) if variables[index as usize].integer => Kind::Exact,
            Node::Variable(index) if variables[index as usize].levels.is_empty() => Kind::Continuous,
            Node::Constant(index) if graph.constants[index as usize].is_whole() => Kind::Exact,
            Node::Unary(Unary::Negate | Unary::Abs, _) | Node::Choose(..) => Kind::Exact,
            Node::Unary(function, _) if function.is_step() => Kind::Exact,
            Node::Binary(Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Min | Binary::Max, ..) => {
                Kind::Exact
            }
            _ => Kind::Discrete,
        };
        // A step is whole whatever it is a step of, and a choice is whatever its branches are.
        let passed_over =
            matches!(node, Node::Choose(..)) || matches!(node, Node::Unary(function, _) if function.is_step());
        let kinds = node.inputs().skip(passed_over.into()).map(|input| self.kinds[input as usize]);
        self.kinds.push(kinds.fold(own, |worst, kind| if kind > worst { kind } else { worst }));
        self.sizes.push(Value::exact(0.0));
    }

    /// A running bound on the rounding error, in units of the last place: each inexact step adds its own size.
    fn size(&mut self, graph: &mut Graph, id: Id) -> Value {
        let mut stack = vec![(id, false)];
        while let Some((id, ready)) = stack.pop() {
            let node = graph.nodes[id as usize];
            if self.kinds[id as usize] == Kind::Exact || self.sizes[id as usize].known().is_none() {
                continue;
            }
            let carries = matches!(
                node,
                Node::Unary(Unary::Negate | Unary::Abs, _)
                    | Node::Binary(Binary::Add | Binary::Subtract | Binary::Multiply, ..)
            );
            if carries && !ready {
                stack.push((id, true));
                stack.extend(node.inputs().map(|input| (input, false)));
                continue;
            }
            let mut size = graph.unary(Unary::Abs, Value::Varying(id));
            for (k, input) in node.inputs().enumerate().filter(|_| carries) {
                let mut carried = self.sizes[input as usize];
                if carried.known().is_some() {
                    continue;
                }
                if let Node::Binary(Binary::Multiply, x, y) = node {
                    let other = graph.unary(Unary::Abs, Value::Varying([y, x][k]));
                    carried = graph.binary(Binary::Multiply, carried, other);
                }
                size = graph.binary(Binary::Add, size, carried);
            }
            self.sizes[id as usize] = size;
        }
        self.sizes[id as usize]
    }
}
