//! A straight-line program over registers, each holding one value for a block of points.

use super::Scratch;
use super::graph::{Graph, Id, Node, Value};
use super::operation::{Binary, Unary, choose};
use crate::maths::lanes::{LANES, Lanes, add, gather, multiply, scatter, splat, subtract};
use std::cell::Cell;

/// The registers should stay in the processor's cache.
const CACHED_LANES: usize = 4096;

/// A node whose inputs are registers. The commonest uses of a constant hold it, which spares a register and a step.
#[derive(Clone, Copy)]
enum Step {
    Fill(f64),
    Shift(Id, f64),
    Scale(Id, f64),
    /// A sum that takes in the multiple which only it uses. It still rounds twice.
    AddScaled(Id, Id, f64),
    Plain(Node),
}

impl Step {
    fn new(node: Node, graph: &Graph, uses: &[u32], mut register: impl FnMut(Id) -> Id) -> Self {
        let known =
            |node| if let Node::Constant(index) = node { Some(graph.constants[index as usize].value) } else { None };
        let constant = |id: Id| known(graph.nodes[id as usize]);
        let Node::Binary(operation, x, y) = node else {
            return known(node).map_or_else(|| Self::Plain(node.map_inputs(register)), Self::Fill);
        };
        let multiple = |id: Id| match graph.nodes[id as usize] {
            Node::Binary(Binary::Multiply, x, y) if uses[id as usize] == 1 => {
                constant(y).map(|by| (x, by)).or(constant(x).map(|by| (y, by)))
            }
            _ => None,
        };
        match (operation, constant(x), constant(y)) {
            (Binary::Add, _, Some(value)) => Self::Shift(register(x), value),
            (Binary::Add, Some(value), _) => Self::Shift(register(y), value),
            (Binary::Subtract, _, Some(value)) => Self::Shift(register(x), -value),
            (Binary::Multiply, _, Some(value)) => Self::Scale(register(x), value),
            (Binary::Multiply, Some(value), _) => Self::Scale(register(y), value),
            _ => match (operation, multiple(x), multiple(y)) {
                (Binary::Add, _, Some((y, by))) => Self::AddScaled(register(x), register(y), by),
                (Binary::Add, Some((x, by)), _) => Self::AddScaled(register(y), register(x), by),
                (Binary::Subtract, _, Some((y, by))) => Self::AddScaled(register(x), register(y), -by),
                _ => Self::Plain(node.map_inputs(register)),
            },
        }
    }

    #[inline(always)]
    fn run(self, registers: Registers, target: Id, points: &[f64], dimension: usize) {
        match self {
            Self::Shift(x, by) => registers.combine(target, x, x, |x, _| add(x, splat(by))),
            Self::Scale(x, by) => registers.combine(target, x, x, |x, _| multiply(x, splat(by))),
            Self::AddScaled(x, y, by) => registers.combine(target, x, y, |x, y| add(x, multiply(y, splat(by)))),
            // Naming the common operations takes the choice out of their loops.
            Self::Plain(Node::Binary(Binary::Add, x, y)) => registers.combine(target, x, y, add),
            Self::Plain(Node::Binary(Binary::Subtract, x, y)) => registers.combine(target, x, y, subtract),
            Self::Plain(Node::Binary(Binary::Multiply, x, y)) => registers.combine(target, x, y, multiply),
            Self::Plain(Node::Binary(operation, x, y)) => registers.combine(target, x, y, |x, y| operation.apply(x, y)),
            Self::Plain(Node::Unary(operation, x)) => registers.combine(target, x, x, |x, _| operation.apply(x)),
            Self::Fill(value) => registers.combine(target, target, target, |_, _| splat(value)),
            Self::Plain(Node::Constant(_)) => {}
            Self::Plain(Node::Variable(index)) => {
                for (k, cell) in registers.at(target).iter().enumerate() {
                    cell.set(gather(&points[k * LANES * dimension..], dimension, index as usize));
                }
            }
            Self::Plain(Node::Choose(test, x, y)) => {
                let [target, test, x, y] = [target, test, x, y].map(|register| registers.at(register));
                (0..registers.used).for_each(|k| target[k].set(choose(test[k].get(), x[k].get(), y[k].get())));
            }
        }
    }

    fn cost(self) -> usize {
        match self {
            Self::Plain(Node::Binary(Binary::Power | Binary::Atan2, ..)) => 100,
            Self::Plain(Node::Unary(Unary::Negate | Unary::Abs | Unary::Sqrt | Unary::Sign, _)) => 3,
            Self::Plain(Node::Unary(Unary::Sin | Unary::Cos | Unary::Exp, _)) => 20,
            Self::Plain(Node::Unary(..)) => 50,
            Self::AddScaled(..) => 2,
            _ => 1,
        }
    }
}

pub struct Tape {
    /// Each with its target register.
    steps: Vec<(Id, Step)>,
    outputs: Vec<Id>,
    registers: usize,
}

impl Tape {
    /// Writes its steps into a graph again, and gives its outputs.
    pub fn replay(&self, graph: &mut Graph) -> Vec<Value> {
        let mut registers = vec![Value::exact(0.0); self.registers];
        for &(target, step) in &self.steps {
            let at = |register: Id| registers[register as usize];
            let sign = |by: f64| if by < 0.0 { Binary::Subtract } else { Binary::Add };
            registers[target as usize] = match step {
                Step::Fill(value) => Value::exact(value),
                Step::Shift(x, by) => graph.binary(sign(by), at(x), Value::exact(by.abs())),
                Step::Scale(x, by) => graph.binary(Binary::Multiply, Value::exact(by), at(x)),
                Step::AddScaled(x, y, by) => {
                    let multiple = graph.binary(Binary::Multiply, Value::exact(by.abs()), at(y));
                    graph.binary(sign(by), at(x), multiple)
                }
                Step::Plain(Node::Variable(index)) => graph.variable(index as usize),
                Step::Plain(Node::Unary(function, x)) => graph.unary(function, at(x)),
                Step::Plain(Node::Binary(operation, x, y)) => graph.binary(operation, at(x), at(y)),
                Step::Plain(Node::Choose(test, x, y)) => graph.choose(at(test), at(x), at(y)),
                Step::Plain(Node::Constant(_)) => continue,
            };
        }
        self.outputs.iter().map(|&output| registers[output as usize]).collect()
    }

    /// Drops the nodes that no output needs, and reuses a register once its value has been read for the last time.
    pub fn new(graph: &Graph, outputs: &[Id]) -> Self {
        let nodes = &graph.nodes;
        let mut uses = vec![0; nodes.len()];
        let mut count = |id: Id| {
            uses[id as usize] += 1;
            id
        };
        nodes.iter().for_each(|node| _ = node.map_inputs(&mut count));
        outputs.iter().for_each(|&id| _ = count(id));
        const UNSET: Id = Id::MAX;
        let (mut register_of, mut free, mut registers) = (vec![UNSET; nodes.len()], Vec::new(), 0);
        let mut claim = |register: &mut Id, free: &mut Vec<Id>| {
            if *register == UNSET {
                *register = free.pop().unwrap_or(registers);
                registers = registers.max(*register + 1);
            }
            *register
        };
        let outputs = outputs.iter().map(|&id| claim(&mut register_of[id as usize], &mut free)).collect();
        let mut steps = Vec::new();
        // Going backwards, a value's first sighting is its last use.
        for (id, node) in nodes.iter().enumerate().rev() {
            let target = register_of[id];
            if target != UNSET {
                free.push(target);
                steps.push((
                    target,
                    Step::new(*node, graph, &uses, |input| claim(&mut register_of[input as usize], &mut free)),
                ));
            }
        }
        steps.reverse();
        Self { steps, outputs, registers: registers as usize }
    }

    pub fn cost(&self) -> usize {
        self.steps.iter().map(|(_, step)| step.cost()).sum()
    }

    pub fn uses(&self, variables: usize) -> Vec<bool> {
        let mut used = vec![false; variables];
        for (_, step) in &self.steps {
            if let Step::Plain(Node::Variable(index)) = step {
                used[*index as usize] = true;
            }
        }
        used
    }

    pub fn run(&self, points: &[f64], dimension: usize, values: &mut [f64], scratch: &mut Scratch) {
        let width = self.outputs.len();
        let block = (CACHED_LANES / self.registers).clamp(1, 8);
        scratch.resize(self.registers * block, Lanes::ZERO);
        // A step may write the register that it reads, which cells allow.
        let cells = Cell::from_mut(&mut scratch[..]).as_slice_of_cells();
        for (points, values) in points.chunks(block * LANES * dimension).zip(values.chunks_mut(block * LANES * width)) {
            let used = points.len().div_ceil(LANES * dimension);
            run_steps(&self.steps, Registers { cells, used }, points, dimension);
            for (k, rows) in values.chunks_mut(LANES * width).enumerate() {
                for (column, &output) in self.outputs.iter().enumerate() {
                    scatter(cells[output as usize * used + k].get(), rows, width, column);
                }
            }
        }
    }
}

#[cfg_attr(target_arch = "x86_64", multiversion::multiversion(targets("x86_64+avx2")))]
fn run_steps(steps: &[(Id, Step)], registers: Registers, points: &[f64], dimension: usize) {
    for &(target, step) in steps {
        step.run(registers, target, points, dimension);
    }
}

/// The registers of one block of points.
#[derive(Clone, Copy)]
struct Registers<'a> {
    cells: &'a [Cell<Lanes>],
    used: usize,
}

impl<'a> Registers<'a> {
    #[inline(always)]
    fn at(self, register: Id) -> &'a [Cell<Lanes>] {
        &self.cells[register as usize * self.used..][..self.used]
    }

    #[inline(always)]
    fn combine(self, target: Id, x: Id, y: Id, operation: impl Fn(Lanes, Lanes) -> Lanes) {
        let (target, x, y) = (self.at(target), self.at(x), self.at(y));
        for k in 0..self.used {
            target[k].set(operation(x[k].get(), y[k].get()));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::problem::{Problem, Scratch};

    #[test]
    fn a_multiple_is_taken_into_a_sum_only_where_nothing_else_reads_it() {
        let text = "x, y in [0, 9]\nminimize 3x + y\ny - 5x <= 0\n7y + x <= 0\n7y*x <= 0";
        let problem = Problem::parse(text).unwrap();
        let steps = &problem.formula().unwrap().tape.steps;
        assert_eq!(steps.iter().filter(|(_, step)| matches!(step, super::Step::AddScaled(..))).count(), 2);
        // Fused into one rounding, 3 × 0.1 − 0.3 would be half of this.
        let mut values = [0.0; 8];
        problem.evaluate(&[2.0, 1.0, 0.1, -0.3], &mut values, &mut Scratch::new()).unwrap();
        assert_eq!(values[..5], [7.0, -9.0, 9.0, 14.0, 5.551_115_123_125_783e-17]);
    }
}
