//! A recipe's rules as a graph, in which each node is a number or a whole point.

use crate::formula::graph::{Graph, Id, Node};
use crate::formula::operation::{Binary, Unary};

/// How often a value changes. A rule may use those up to its own.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Pace {
    Generation,
    /// With the point that is scored, or the parent of the trial.
    Score,
    Trial,
    F,
    Cr,
    Mutant,
}

macro_rules! inputs {
    ($($variant:ident $name:literal $pace:ident,)+) => {
        /// What the run gives a rule.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Input { $($variant),+ }
        pub const INPUTS: &[(Input, &str, Pace)] = &[$((Input::$variant, $name, Pace::$pace)),+];
    };
}

inputs! {
    T "t" Generation, Before "before" Generation, Pfeas "pfeas" Generation, Rdiv "rdiv" Generation,
    Size "size" Generation, First "first" Generation, Last "last" Generation, Dimension "D" Generation,
    Objective "f" Score, Violation "violation" Score,
    Group "group" Trial, CentreF "mF" Trial, CentreCr "mCR" Trial, F "F" Cr, Cr "CR" Mutant,
    X "x" Mutant, Best "best" Mutant, Pbest "pbest" Mutant, Lower "lower" Mutant, Upper "upper" Mutant,
    R1 "r1" Mutant, R2 "r2" Mutant, R3 "r3" Mutant, R4 "r4" Mutant, R5 "r5" Mutant, Old "old" Mutant,
    A "a" Mutant, B "b" Mutant, C "c" Mutant,
}

impl Input {
    pub fn name(self) -> &'static str {
        INPUTS[self as usize].1
    }

    pub fn is_point(self) -> bool {
        self as usize >= Self::X as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Size,
    Fitness,
    F,
    Cr,
    Mutant,
}

pub const RULES: [(Rule, &str, Pace); 5] = [
    (Rule::Size, "size", Pace::Generation),
    (Rule::Fitness, "fitness", Pace::Score),
    (Rule::F, "F", Pace::F),
    (Rule::Cr, "CR", Pace::Cr),
    (Rule::Mutant, "mutant", Pace::Mutant),
];

/// The random functions, each with how many values it takes.
pub const DRAWS: [(&str, usize); 3] = [("rand", 0), ("normal", 2), ("cauchy", 2)];

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Constant(f64),
    Input(Input),
    /// What a `keep` has kept.
    Kept(usize),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    Choose(Id, Id, Id),
    Uniform,
    /// A normal draw or, with heavy tails, a Cauchy.
    Draw {
        centre: Id,
        scale: Id,
        is_heavy: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub operation: Operation,
    /// The place of its coordinates among the machine's points, if it is a point.
    pub slot: Option<u32>,
    /// Whether it must be worked out afresh for each trial.
    pub is_fleeting: bool,
    pub is_random: bool,
    /// Of the inputs that it rests on, the one that changes most often.
    pub needs: Input,
    pub depth: usize,
}

#[derive(Default)]
pub struct Program {
    pub steps: Vec<Step>,
    pub slots: usize,
    pub rules: [Option<Id>; 5],
    pub keeps: Vec<Id>,
}

impl Step {
    pub fn pace(&self) -> Pace {
        INPUTS[self.needs as usize].2
    }
}

impl Program {
    /// The graph's variables are the inputs, then what is kept, and last the calls of random functions.
    pub fn new(graph: &Graph, calls: &[(&str, Vec<Id>, Id)]) -> Self {
        let (mut program, mut calls) = (Self::default(), calls.iter().peekable());
        for (id, node) in (0..).zip(&graph.nodes) {
            let call = calls.next_if(|call| call.2 == id);
            let operation = match (*node, call) {
                (_, Some((name, inputs, _))) => match inputs[..] {
                    [centre, scale] => Operation::Draw { centre, scale, is_heavy: *name == "cauchy" },
                    _ => Operation::Uniform,
                },
                (Node::Constant(index), _) => Operation::Constant(graph.constants[index as usize].value),
                (Node::Variable(index), _) => INPUTS
                    .get(index as usize)
                    .map_or_else(|| Operation::Kept(index as usize - INPUTS.len()), |input| Operation::Input(input.0)),
                (Node::Unary(function, x), _) => Operation::Unary(function, x),
                (Node::Binary(operation, x, y), _) => Operation::Binary(operation, x, y),
                (Node::Choose(test, x, y), _) => Operation::Choose(test, x, y),
            };
            let needs = if let Operation::Input(input) = operation { input } else { Input::T };
            let mut step =
                Step { operation, slot: None, is_fleeting: false, is_random: call.is_some(), needs, depth: 0 };
            let mut is_point = needs.is_point();
            for input in node
                .inputs()
                .chain(call.iter().flat_map(|call| call.1.iter().copied()))
                .map(|id| program.steps[id as usize])
            {
                (is_point, step.is_random, step.depth) = (
                    is_point || input.slot.is_some(),
                    step.is_random || input.is_random,
                    step.depth.max(input.depth + 1),
                );
                step.needs = if input.pace() > step.pace() { input.needs } else { step.needs };
            }
            step.is_fleeting = step.is_random || step.pace() > Pace::Generation;
            step.slot = is_point.then_some(program.slots as u32);
            program.slots += usize::from(is_point);
            program.steps.push(step);
        }
        program
    }

    pub fn rule(&self, rule: Rule) -> Option<Id> {
        self.rules[rule as usize]
    }

    pub fn uses(&self, wanted: Input) -> bool {
        let inputs = |step: &Step| match step.operation {
            Operation::Unary(_, x) => vec![x],
            Operation::Binary(_, x, y) | Operation::Draw { centre: x, scale: y, .. } => vec![x, y],
            Operation::Choose(test, x, y) => vec![test, x, y],
            _ => vec![],
        };
        let mut used = self
            .steps
            .iter()
            .flat_map(inputs)
            .chain(self.rules.into_iter().flatten())
            .chain(self.keeps.iter().copied());
        used.any(|id| matches!(self.steps[id as usize].operation, Operation::Input(input) if input == wanted))
    }
}
