//! A recipe's rules as a graph, in which each node is a number or a whole point.

use super::names::{Function, INPUTS, Input, Measure, Moment, Moments, RULES, Rule, Storage};
use crate::algorithms::Entry;
use crate::formula::graph::{Graph, Id, Node};
use crate::formula::operation::{Binary, Unary};

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Constant(f64),
    Input(Input),
    /// What is kept, carried or learnt, by its place in [`Program::stored`].
    Stored(usize),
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
    Measure(Measure, Id),
    /// The point of this rank.
    Ranked(Id),
    /// An arithmetic or a Lehmer mean over a generation's successes.
    Mean {
        value: Id,
        weight: Option<Id>,
        is_lehmer: bool,
    },
}

impl Operation {
    fn call(function: Function, operands: &[Id]) -> Self {
        match function {
            Function::Rand => Self::Uniform,
            Function::Normal | Function::Cauchy => {
                Self::Draw { centre: operands[0], scale: operands[1], is_heavy: function == Function::Cauchy }
            }
            Function::Measure(measure) => Self::Measure(measure, operands[0]),
            Function::Ranked => Self::Ranked(operands[0]),
            Function::Mean | Function::Lehmer => Self::Mean {
                value: operands[0],
                weight: operands.get(1).copied(),
                is_lehmer: function == Function::Lehmer,
            },
        }
    }

    pub fn operands(self) -> impl Iterator<Item = Id> {
        let (ids, count) = match self {
            Self::Constant(_) | Self::Input(_) | Self::Stored(_) | Self::Uniform => ([0; 3], 0),
            Self::Unary(_, x) | Self::Measure(_, x) | Self::Ranked(x) | Self::Mean { value: x, weight: None, .. } => {
                ([x, 0, 0], 1)
            }
            Self::Binary(_, x, y)
            | Self::Draw { centre: x, scale: y, .. }
            | Self::Mean { value: x, weight: Some(y), .. } => ([x, y, 0], 2),
            Self::Choose(test, x, y) => ([test, x, y], 3),
        };
        ids.into_iter().take(count)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub operation: Operation,
    /// The place of its coordinates among the machine's points, if it is a point.
    pub place: Option<u32>,
    /// Whether it must be worked out afresh for each trial.
    pub is_fleeting: bool,
    pub is_random: bool,
    pub known: Moments,
    pub depth: usize,
}

impl Step {
    pub fn is_point(&self) -> bool {
        self.place.is_some()
    }
}

pub struct Stored {
    pub name: String,
    pub storage: Storage,
    pub update: Id,
    /// Without one it starts at 0.
    pub start: Option<Id>,
}

/// What the rules use and their base has not, which the recipe then supplies.
#[derive(Clone, Copy)]
pub struct Loans {
    pub elite: bool,
    pub archive: bool,
    pub memory: bool,
}

impl Loans {
    pub fn any(self) -> bool {
        self.elite || self.archive || self.memory
    }
}

#[derive(Default)]
pub struct Program {
    pub steps: Vec<Step>,
    /// How many of the steps are points.
    pub points: usize,
    pub rules: [Option<Id>; RULES.len()],
    pub stored: Vec<Stored>,
    /// The steps that the rules, updates and starts rest on.
    used: Vec<Id>,
    /// The means among those.
    pub means: Vec<Id>,
    /// The numbers of a trial that are wanted again once its outcome is known.
    pub noted: Vec<Id>,
    /// What is allowed, but is likely to be a mistake.
    pub cautions: Vec<String>,
}

impl Program {
    /// The graph's variables are the inputs, then what is stored, and last the calls of the recipe's functions.
    pub fn new(graph: &Graph, calls: &[(&str, Vec<Id>, Id)], stored: Vec<Stored>) -> Self {
        let (mut program, mut calls) = (Self { stored, ..Self::default() }, calls.iter().peekable());
        for (id, node) in (0..).zip(&graph.nodes) {
            let call = calls.next_if(|call| call.2 == id);
            let call =
                call.and_then(|(token, operands, _)| Some(Operation::call(Function::of_token(token)?, operands)));
            program.push(call.unwrap_or_else(|| match *node {
                Node::Constant(index) => Operation::Constant(graph.constants[index as usize].value),
                Node::Variable(index) => match INPUTS.get(index as usize) {
                    Some(input) => Operation::Input(input.0),
                    None => Operation::Stored(index as usize - INPUTS.len()),
                },
                Node::Unary(function, x) => Operation::Unary(function, x),
                Node::Binary(operation, x, y) => Operation::Binary(operation, x, y),
                Node::Choose(test, x, y) => Operation::Choose(test, x, y),
            }));
        }
        program
    }

    fn push(&mut self, operation: Operation) {
        let operands = || operation.operands().map(|id| self.step(id));
        let given = |own: Moments| operands().fold(own, |known, operand| known.shared_with(operand.known));
        let (known, is_point) = match operation {
            Operation::Input(input) => (input.known(), input.is_point()),
            Operation::Stored(index) => (self.stored[index].storage.known(), false),
            Operation::Measure(..) => (given(Moments::RANKED), false),
            Operation::Ranked(_) => (given(Moments::RANKED), true),
            Operation::Mean { .. } => (Moments::only(Moment::Learning), false),
            Operation::Uniform | Operation::Draw { .. } => (given(Moments::RUNNING), operands().any(Step::is_point)),
            _ => (given(Moments::ALWAYS), operands().any(Step::is_point)),
        };
        let is_draw = matches!(operation, Operation::Uniform | Operation::Draw { .. });
        let is_random = is_draw || operands().any(|operand| operand.is_random);
        // Ranks change within a generation, as the population shrinks.
        let lasts = known.has(Moment::Generation) && known.has(Moment::Score);
        let step = Step {
            operation,
            place: is_point.then_some(self.points as u32),
            is_fleeting: is_random || !lasts,
            is_random,
            known,
            depth: operands().map(|operand| operand.depth + 1).max().unwrap_or(0),
        };
        self.points += usize::from(is_point);
        self.steps.push(step);
    }

    /// Finds what the rules rest on, once they are all set.
    pub fn link(&mut self) {
        let stored = self.stored.iter().flat_map(|stored| [Some(stored.update), stored.start]);
        self.used = self.reached_from(self.rules.into_iter().chain(stored).flatten());
        self.means =
            self.used.iter().copied().filter(|&id| matches!(self.step(id).operation, Operation::Mean { .. })).collect();

        let mut is_wanted = vec![false; self.steps.len()];
        let carried = self.stored_by(Storage::Carry).map(|(_, stored)| stored.update);
        let averaged = self.means.iter().flat_map(|&id| self.step(id).operation.operands());
        for id in carried.chain(averaged).chain(self.rule(Rule::Wins)) {
            is_wanted[id as usize] = true;
        }
        for (id, step) in self.steps.iter().enumerate().rev() {
            if !is_wanted[id] || !step.is_fleeting {
                continue;
            }
            if step.known.has(Moment::Mutant) && !step.is_point() {
                self.noted.push(id as Id);
            } else {
                step.operation.operands().for_each(|operand| is_wanted[operand as usize] = true);
            }
        }
    }

    /// These steps and all that they rest on.
    pub fn reached_from(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut is_reached = vec![false; self.steps.len()];
        roots.into_iter().for_each(|id| is_reached[id as usize] = true);
        for (id, step) in self.steps.iter().enumerate().rev() {
            if is_reached[id] {
                step.operation.operands().for_each(|operand| is_reached[operand as usize] = true);
            }
        }
        (0..).zip(is_reached).filter_map(|(id, is_reached)| is_reached.then_some(id)).collect()
    }

    #[inline(always)]
    pub fn step(&self, id: Id) -> &Step {
        &self.steps[id as usize]
    }

    pub fn rule(&self, rule: Rule) -> Option<Id> {
        self.rules[rule as usize]
    }

    /// The numbers that are stored in one way, each with its place among them all.
    pub fn stored_by(&self, storage: Storage) -> impl Iterator<Item = (usize, &Stored)> {
        self.stored.iter().enumerate().filter(move |(_, stored)| stored.storage == storage)
    }

    pub fn uses(&self, wanted: Input) -> bool {
        self.used.iter().any(|&id| matches!(self.step(id).operation, Operation::Input(input) if input == wanted))
    }

    pub fn measures_points(&self) -> bool {
        self.used.iter().any(|&id| matches!(self.step(id).operation, Operation::Measure(..)))
    }

    pub fn loans(&self, base: &Entry) -> Loans {
        let has = |name: &str| base.parameters.iter().any(|parameter| parameter.name == name);
        Loans {
            elite: self.uses(Input::Pbest) && !has("pbest"),
            archive: self.uses(Input::Old) && !has("archive"),
            // A base that is told its F has no memory of it.
            memory: (self.uses(Input::CentreF) || self.uses(Input::CentreCr)) && has("f"),
        }
    }
}
