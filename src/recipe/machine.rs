//! Works out a program's steps. Each is worked out only when it is wanted, and once, so a branch that is not taken costs
//! nothing and draws nothing.

use super::program::{INPUTS, Input, Operation, Program};
use crate::evolution::Evolution;
use crate::formula::graph::Id;
use crate::formula::number::Number;
use crate::formula::operation::Binary;
use crate::maths::random::Random;

#[derive(Clone, Default)]
pub struct Machine {
    pub inputs: Vec<f64>,
    pub kept: Vec<f64>,
    /// For each step, when it was last worked out, and its value.
    cells: Vec<(u64, f64)>,
    /// The times at which the lasting steps, and the fleeting ones, last went out of date.
    times: [u64; 2],
    points: Vec<f64>,
    dimension: usize,
    pub target: usize,
    pub leader: usize,
    /// The donors that this trial has drawn, by their roles.
    pub donors: Vec<(Input, usize)>,
}

#[inline(always)]
fn combine(operation: Binary, x: f64, y: f64) -> f64 {
    let truth = |holds: bool| if x.is_nan() || y.is_nan() { f64::NAN } else { holds.into() };
    match operation {
        Binary::Add => x + y,
        Binary::Subtract => x - y,
        Binary::Multiply => x * y,
        Binary::Divide => x / y,
        Binary::Below => truth(x < y),
        Binary::AtMost => truth(x <= y),
        Binary::Equal => truth(x == y),
        Binary::Min if x < y => x,
        Binary::Max if x > y => x,
        Binary::Min | Binary::Max if !(x == y || x.is_nan() || y.is_nan()) => y,
        _ => x.combine(operation, y),
    }
}

fn draw(random: &mut Random, is_heavy: bool, centre: f64, scale: f64) -> f64 {
    if is_heavy { random.cauchy(centre, scale) } else { random.normal(centre, scale) }
}

/// An operand of a step on points: one number for every coordinate, or where its own start.
#[derive(Clone, Copy)]
enum Source {
    Number(f64),
    Point(usize),
}

impl Source {
    #[inline(always)]
    fn at(self, points: &[f64], k: usize) -> f64 {
        match self {
            Self::Number(value) => value,
            Self::Point(start) => points[start + k],
        }
    }
}

#[inline(always)]
fn zip(out: &mut [f64], points: &[f64], sources: [Source; 2], apply: impl Fn(f64, f64) -> f64) {
    match sources {
        [Source::Point(x), Source::Point(y)] => {
            out.iter_mut().zip(&points[x..]).zip(&points[y..]).for_each(|((out, x), y)| *out = apply(*x, *y))
        }
        [Source::Number(x), Source::Point(y)] => {
            out.iter_mut().zip(&points[y..]).for_each(|(out, y)| *out = apply(x, *y))
        }
        [x, y] => out.iter_mut().enumerate().for_each(|(k, out)| *out = apply(x.at(points, k), y.at(points, k))),
    }
}

impl Machine {
    pub fn new(program: &Program, dimension: usize) -> Self {
        let (inputs, kept) = (vec![0.0; INPUTS.len()], vec![0.0; program.keeps.len()]);
        Self {
            inputs,
            kept,
            cells: vec![(0, 0.0); program.steps.len()],
            points: vec![0.0; program.slots * dimension],
            dimension,
            ..Self::default()
        }
    }

    pub fn bytes(&self) -> usize {
        8 * self.points.len() + 16 * self.cells.len()
    }

    pub fn forget_all(&mut self) {
        self.times = [self.times[1] + 1; 2];
    }

    pub fn forget_trial(&mut self) {
        self.times[1] += 1;
        self.donors.clear();
    }

    /// The value that a number has had in this trial.
    pub fn seen(&self, id: Id) -> f64 {
        self.cells[id as usize].1
    }

    #[inline(always)]
    pub fn number(&mut self, program: &Program, id: Id, random: &mut Random) -> f64 {
        let (step, (time, value)) = (&program.steps[id as usize], self.cells[id as usize]);
        if time >= self.times[usize::from(step.is_fleeting)] { value } else { self.work_out(program, id, random) }
    }

    fn work_out(&mut self, program: &Program, id: Id, random: &mut Random) -> f64 {
        let value = match program.steps[id as usize].operation {
            Operation::Constant(value) => value,
            Operation::Input(input) => self.inputs[input as usize],
            Operation::Kept(index) => self.kept[index],
            Operation::Unary(function, x) => self.number(program, x, random).apply(function),
            Operation::Binary(operation, x, y) => {
                combine(operation, self.number(program, x, random), self.number(program, y, random))
            }
            Operation::Choose(test, x, y) => match self.number(program, test, random) {
                test if test.is_nan() => test,
                test => self.number(program, if test == 0.0 { y } else { x }, random),
            },
            Operation::Uniform => random.unit(),
            Operation::Draw { centre, scale, is_heavy } => {
                let (centre, scale) = (self.number(program, centre, random), self.number(program, scale, random));
                draw(random, is_heavy, centre, scale)
            }
        };
        self.cells[id as usize] = (self.times[1], value);
        value
    }

    /// Makes the mutant.
    pub fn mutate(&mut self, program: &Program, id: Id, evolution: &mut Evolution) {
        let source = self.source(program, id, evolution);
        match source {
            Source::Point(start) => evolution.mutant.copy_from_slice(&self.points[start..][..self.dimension]),
            Source::Number(value) => evolution.mutant.fill(value),
        }
    }

    fn source(&mut self, program: &Program, id: Id, evolution: &mut Evolution) -> Source {
        let step = &program.steps[id as usize];
        let Some(slot) = step.slot else { return Source::Number(self.number(program, id, &mut evolution.random)) };
        let start = slot as usize * self.dimension;
        if let Operation::Choose(test, x, y) = step.operation
            && program.steps[test as usize].slot.is_none()
        {
            let test = self.number(program, test, &mut evolution.random);
            return if test.is_nan() {
                Source::Number(test)
            } else {
                self.source(program, if test == 0.0 { y } else { x }, evolution)
            };
        }
        if self.cells[id as usize].0 < self.times[1] {
            self.cells[id as usize].0 = self.times[1];
            self.fill(program, step.operation, start, evolution);
        }
        Source::Point(start)
    }

    fn fill(&mut self, program: &Program, operation: Operation, start: usize, evolution: &mut Evolution) {
        let mut source = |id: Id| self.source(program, id, evolution);
        let unused = Source::Number(0.0);
        let [x, y, z] = match operation {
            Operation::Unary(_, x) => [source(x), unused, unused],
            Operation::Binary(_, x, y) | Operation::Draw { centre: x, scale: y, .. } => [source(x), source(y), unused],
            Operation::Choose(test, x, y) => [source(test), source(x), source(y)],
            _ => [unused; 3],
        };
        let donor = if let Operation::Input(input) = operation { self.donor(input, evolution) } else { None };
        // A step's inputs come before it, and so do their places.
        let (points, rest) = self.points.split_at_mut(start);
        let out = &mut rest[..self.dimension];
        match (operation, donor) {
            (_, Some(donor)) => out.copy_from_slice(evolution.point(donor)),
            (Operation::Binary(Binary::Add, ..), _) => zip(out, points, [x, y], |x, y| x + y),
            (Operation::Binary(Binary::Subtract, ..), _) => zip(out, points, [x, y], |x, y| x - y),
            (Operation::Binary(Binary::Multiply, ..), _) => zip(out, points, [x, y], |x, y| x * y),
            _ => {
                for (k, (out, variable)) in out.iter_mut().zip(&evolution.shape.variables).enumerate() {
                    let [x, y, z] = [x, y, z].map(|source| source.at(points, k));
                    *out = match operation {
                        Operation::Unary(function, _) => x.apply(function),
                        Operation::Binary(operation, ..) => combine(operation, x, y),
                        Operation::Draw { is_heavy, .. } => draw(&mut evolution.random, is_heavy, x, y),
                        Operation::Input(Input::Lower) => variable.lower,
                        Operation::Input(_) => variable.upper,
                        _ => x.choose(y, z),
                    };
                }
            }
        }
    }

    /// Who has a role in this trial. `r1` to `r5` and `old` differ from `x` and from each other, while there are enough.
    fn donor(&mut self, role: Input, evolution: &mut Evolution) -> Option<usize> {
        if let Some(&(_, known)) = self.donors.iter().find(|(own, _)| *own == role) {
            return Some(known);
        }
        let index = match role {
            Input::Lower | Input::Upper => return None,
            Input::X => self.target,
            Input::Best => self.leader,
            Input::Pbest => evolution.pbest(),
            Input::A | Input::B | Input::C => {
                self.donors
                    .extend([Input::A, Input::B, Input::C].into_iter().zip(evolution.best_of_three(self.target)));
                return self.donor(role, evolution);
            }
            _ => {
                let is_drawn = |role: Input| (Input::R1 as usize..=Input::Old as usize).contains(&(role as usize));
                let (mut taken, mut count) = ([self.target; 6], 1);
                for (_, index) in
                    self.donors.iter().filter(|(own, _)| is_drawn(*own)).take(evolution.size().saturating_sub(2))
                {
                    (taken[count], count) = (*index, count + 1);
                }
                evolution.donor(&taken[..count], if role == Input::Old { evolution.archive.count() } else { 0 })
            }
        };
        self.donors.push((role, index));
        Some(index)
    }
}
