//! The expression graph. Constants fold and repeated subexpressions merge as nodes are added.

use super::number::{Constant, Number};
use super::operation::{Binary, Unary};
use std::collections::HashMap;

/// The index of a node, or on the tape, of a register.
pub type Id = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// An index into the graph's constants.
    Constant(u32),
    Variable(u32),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    Choose(Id, Id, Id),
}

impl Node {
    pub fn inputs(self) -> impl Iterator<Item = Id> {
        let (ids, count) = match self {
            Self::Constant(_) | Self::Variable(_) => ([0; 3], 0),
            Self::Unary(_, x) => ([x, 0, 0], 1),
            Self::Binary(_, x, y) => ([x, y, 0], 2),
            Self::Choose(condition, x, y) => ([condition, x, y], 3),
        };
        ids.into_iter().take(count)
    }

    pub fn map_inputs(self, mut change: impl FnMut(Id) -> Id) -> Self {
        match self {
            Self::Constant(_) | Self::Variable(_) => self,
            Self::Unary(operation, x) => Self::Unary(operation, change(x)),
            Self::Binary(operation, x, y) => Self::Binary(operation, change(x), change(y)),
            Self::Choose(condition, x, y) => Self::Choose(change(condition), change(x), change(y)),
        }
    }
}

/// A folded constant stays out of the graph until something that varies uses it.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Known(Constant),
    Varying(Id),
}

impl Value {
    pub fn exact(number: f64) -> Self {
        Self::Known(Constant::exact(number))
    }

    pub fn known(self) -> Option<f64> {
        if let Self::Known(constant) = self { Some(constant.value) } else { None }
    }

    /// Its value, if it is known and rounding has had no part in it.
    pub fn certain(self) -> Option<f64> {
        self.known().filter(|_| matches!(self, Self::Known(constant) if constant.range.is_point()))
    }
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub constants: Vec<Constant>,
    ids: HashMap<Node, Id>,
    constant_ids: HashMap<Constant, Id>,
}

impl Graph {
    fn add(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as Id - 1
        })
    }

    pub fn id(&mut self, value: Value) -> Id {
        match value {
            Value::Known(number) => *self.constant_ids.entry(number).or_insert_with(|| {
                self.nodes.push(Node::Constant(self.constants.len() as u32));
                self.constants.push(number);
                self.nodes.len() as Id - 1
            }),
            Value::Varying(id) => id,
        }
    }

    /// How many nodes and constants it has.
    pub fn size(&self) -> [usize; 2] {
        [self.nodes.len(), self.constants.len()]
    }

    /// The graph as it was at an earlier size, to be read and not added to.
    pub fn cut_to(mut self, [nodes, constants]: [usize; 2]) -> Self {
        self.nodes.truncate(nodes);
        self.constants.truncate(constants);
        Self { nodes: self.nodes, constants: self.constants, ..Self::default() }
    }

    /// The node that a constraint's value is, before rounding is allowed for.
    pub fn without_rounding(&self, id: Id) -> Id {
        if let Node::Binary(Binary::Snap | Binary::Strict, x, _) = self.nodes[id as usize] { x } else { id }
    }

    pub fn variable(&mut self, index: usize) -> Value {
        Value::Varying(self.add(Node::Variable(index as u32)))
    }

    pub fn unary(&mut self, operation: Unary, x: Value) -> Value {
        match x {
            Value::Known(x) => Value::Known(x.apply(operation)),
            Value::Varying(x) => Value::Varying(self.add(Node::Unary(operation, x))),
        }
    }

    pub fn binary(&mut self, operation: Binary, x: Value, y: Value) -> Value {
        if let (Value::Known(x), Value::Known(y)) = (x, y) {
            return Value::Known(x.combine(operation, y));
        }
        let node = Node::Binary(operation, self.id(x), self.id(y));
        Value::Varying(self.add(node))
    }

    pub fn choose(&mut self, condition: Value, x: Value, y: Value) -> Value {
        if let (Value::Known(condition), Value::Known(x), Value::Known(y)) = (condition, x, y) {
            return Value::Known(Constant::new(
                condition.value.choose(x.value, y.value),
                condition.range.choose(x.range, y.range),
            ));
        }
        let node = Node::Choose(self.id(condition), self.id(x), self.id(y));
        Value::Varying(self.add(node))
    }

    /// Small whole powers become products, which are far faster than `pow`.
    pub fn power(&mut self, base: Value, exponent: Value) -> Value {
        let exponent = if let Value::Known(exponent) = exponent { Value::Known(exponent.decided()) } else { exponent };
        match (base.known(), exponent.certain()) {
            (_, Some(n)) if n == f64::from(n as i32) && (1.0..=16.0).contains(&n.abs()) => {
                let product = self.whole_power(base, n.abs() as u32);
                if n < 0.0 { self.binary(Binary::Divide, Value::exact(1.0), product) } else { product }
            }
            (Some(std::f64::consts::E), _) => self.unary(Unary::Exp, exponent),
            _ => self.binary(Binary::Power, base, exponent),
        }
    }

    fn whole_power(&mut self, base: Value, exponent: u32) -> Value {
        if exponent == 1 {
            return base;
        }
        let half = self.whole_power(base, exponent / 2);
        let square = self.binary(Binary::Multiply, half, half);
        if exponent % 2 == 1 { self.binary(Binary::Multiply, square, base) } else { square }
    }

    /// `base^(above/below)` for an odd `below`, which is real for a negative base too.
    pub fn real_root(&mut self, base: Value, above: i32, below: i32) -> Value {
        if below == 3 {
            let root = self.unary(Unary::Cbrt, base);
            return self.power(root, Value::exact(above.into()));
        }
        let size = self.unary(Unary::Abs, base);
        let exponent = self.binary(Binary::Divide, Value::exact(above.into()), Value::exact(below.into()));
        let root = self.binary(Binary::Power, size, exponent);
        let sign = if above % 2 == 0 { return root } else { self.unary(Unary::Sign, base) };
        self.binary(Binary::Multiply, sign, root)
    }
}
