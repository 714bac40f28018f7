//! Works out a program's steps. Each is worked out only when it is wanted, and once, so a branch that is not taken costs
//! nothing and draws nothing.

use super::cast::Cast;
use super::names::{CROSSOVERS, INPUTS, Input, Measure};
use super::program::{Operation, Program};
use crate::evolution::Evolution;
use crate::formula::graph::Id;
use crate::formula::number::Number;
use crate::formula::operation::Binary;
use crate::maths::random::Random;
use crate::problem::Score;

#[derive(Clone)]
pub struct Machine {
    inputs: Vec<f64>,
    /// What is kept, and what the present trial's parent carries and its slot holds.
    pub stored: Vec<f64>,
    /// For each step, when it was last worked out, and its value.
    cells: Vec<(u64, f64)>,
    /// The times at which the lasting steps, and the fleeting ones, last went out of date.
    times: [u64; 2],
    points: Vec<f64>,
    dimension: usize,
    pub cast: Cast,
    /// The score of the trial whose outcome is being worked out.
    pub trial: Score,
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

/// The value of a step that rests on nothing but the number of variables, and so needs no run.
pub fn value_at_setup(program: &Program, id: Id, dimension: f64) -> f64 {
    let mut values: Vec<f64> = Vec::new();
    for step in &program.steps[..=id as usize] {
        let value = |id: Id| values[id as usize];
        values.push(match step.operation {
            Operation::Constant(value) => value,
            Operation::Input(Input::Dimension) => dimension,
            Operation::Unary(function, x) => value(x).apply(function),
            Operation::Binary(operation, x, y) => combine(operation, value(x), value(y)),
            Operation::Choose(test, x, y) => value(test).choose(value(x), value(y)),
            _ => f64::NAN,
        });
    }
    values[id as usize]
}

impl Machine {
    pub fn new(program: &Program, dimension: usize) -> Self {
        let mut inputs = vec![0.0; INPUTS.len()];
        inputs[Input::Dimension as usize] = dimension as f64;
        for (place, crossover) in CROSSOVERS.into_iter().enumerate() {
            inputs[crossover as usize] = place as f64;
        }
        Self {
            inputs,
            stored: vec![0.0; program.stored.len()],
            cells: vec![(0, 0.0); program.steps.len()],
            times: [0; 2],
            points: vec![0.0; program.points * dimension],
            dimension,
            cast: Cast::default(),
            trial: Score::UNDEFINED,
        }
    }

    pub fn input(&self, input: Input) -> f64 {
        self.inputs[input as usize]
    }

    pub fn set(&mut self, input: Input, value: f64) {
        self.inputs[input as usize] = value;
    }

    pub fn bytes(&self) -> usize {
        8 * self.points.len() + 16 * self.cells.len()
    }

    pub fn forget_all(&mut self) {
        self.times = [self.times[1] + 1; 2];
        self.cast.donors.clear();
        self.cast.forget_ranks();
    }

    pub fn forget_trial(&mut self) {
        self.times[1] += 1;
        self.cast.donors.clear();
    }

    /// Gives a step its value for this trial.
    pub fn assume(&mut self, id: Id, value: f64) {
        self.cells[id as usize] = (self.times[1], value);
    }

    /// The value that a number has had in this trial.
    pub fn seen(&self, id: Id) -> f64 {
        self.cells[id as usize].1
    }

    #[inline(always)]
    pub fn number(&mut self, program: &Program, id: Id, evolution: &mut Evolution) -> f64 {
        let (step, (time, value)) = (&program.steps[id as usize], self.cells[id as usize]);
        if time >= self.times[usize::from(step.is_fleeting)] { value } else { self.work_out(program, id, evolution) }
    }

    fn work_out(&mut self, program: &Program, id: Id, evolution: &mut Evolution) -> f64 {
        let value = match program.steps[id as usize].operation {
            Operation::Constant(value) => value,
            Operation::Input(input) => self.inputs[input as usize],
            Operation::Stored(index) => self.stored[index],
            Operation::Unary(function, x) => self.number(program, x, evolution).apply(function),
            Operation::Binary(operation, x, y) => {
                combine(operation, self.number(program, x, evolution), self.number(program, y, evolution))
            }
            Operation::Choose(test, x, y) => match self.number(program, test, evolution) {
                test if test.is_nan() => test,
                test => self.number(program, if test == 0.0 { y } else { x }, evolution),
            },
            Operation::Uniform => evolution.random.unit(),
            Operation::Draw { centre, scale, is_heavy } => {
                let (centre, scale) = (self.number(program, centre, evolution), self.number(program, scale, evolution));
                draw(&mut evolution.random, is_heavy, centre, scale)
            }
            Operation::Measure(measure, point) => self.measure(program, measure, point, evolution),
            // The first is a point, and the second is given its value before it is wanted.
            Operation::Ranked(_) | Operation::Mean { .. } => f64::NAN,
        };
        self.assume(id, value);
        value
    }

    #[inline(never)]
    fn measure(&mut self, program: &Program, measure: Measure, point: Id, evolution: &mut Evolution) -> f64 {
        let score = match self.individual(program, program.step(point).operation, evolution) {
            Some(index) => evolution.score(index),
            None => self.trial,
        };
        match measure {
            Measure::Objective => score.objective,
            Measure::Violation => score.violation,
            Measure::Rank => self.cast.rank_of(&score, evolution) as f64,
        }
    }

    /// Which point of the population or the archive a step is, if it is one.
    fn individual(&mut self, program: &Program, operation: Operation, evolution: &mut Evolution) -> Option<usize> {
        match operation {
            Operation::Input(role) => self.cast.playing(role, evolution),
            Operation::Ranked(rank) => {
                let rank = self.number(program, rank, evolution);
                Some(self.cast.ranked(rank, evolution))
            }
            _ => None,
        }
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
        let Some(place) = step.place else { return Source::Number(self.number(program, id, evolution)) };
        let start = place as usize * self.dimension;
        if let Operation::Choose(test, x, y) = step.operation
            && !program.step(test).is_point()
        {
            let test = self.number(program, test, evolution);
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
        let donor = self.individual(program, operation, evolution);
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
}
