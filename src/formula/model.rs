//! What is known of a formula's structure: its terms, which variables each depends on, and which take spaced values.

use super::curve::Curve;
use super::enclosure::Written;
use super::graph::{Graph, Id};
use super::operation::{Binary, Unary};
use super::ratio::common_divisor;
use super::shape::{ABSURD, Shape, Variable};
use super::terms::{self, Gathered, Merging, Sum, Term};
use crate::maths::interval::Interval;
use crate::maths::matrix::largest;
use crate::maths::sort_by_key;
use std::rc::Rc;

/// The most entries that all the terms' gradients may have together. It bounds time and memory.
const MAX_ENTRIES: usize = 2_000_000;
const MAX_TERMS: usize = 300_000;
/// The share of a recurrence's value that intervals may lose.
const LOST_DIGITS: f64 = 1e-8;

/// A list of numbers for each term, in one allocation.
#[derive(Default)]
pub struct Lists {
    ends: Vec<u32>,
    pub items: Vec<u32>,
}

impl Lists {
    pub fn places(&self, term: usize) -> std::ops::Range<usize> {
        term.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[term] as usize
    }

    pub fn of(&self, term: usize) -> &[u32] {
        &self.items[self.places(term)]
    }

    fn push(&mut self, list: &[u32]) {
        self.items.extend(list);
        self.ends.push(self.items.len() as u32);
    }
}

/// The values `offset + k * step` for whole k.
#[derive(Clone, Copy, PartialEq)]
pub struct Lattice {
    pub step: f64,
    offset: f64,
    /// The room, in steps, that is left for decimal coefficients.
    play: f64,
}

impl Lattice {
    const WHOLE: Self = Self { step: 1.0, offset: 0.0, play: 0.0 };

    pub fn is_whole(self) -> bool {
        self.play == 0.0
    }

    /// Moves each end in to the lattice.
    pub fn snap(self, range: Interval) -> Interval {
        let limit = if self.is_whole() { 4e15 } else { 1e8 * self.step };
        let rise = |end: f64, offset: f64| {
            let steps = libm::ceil((end - offset) / self.step - self.play);
            if end.abs() + offset.abs() < limit { offset + (steps - self.play) * self.step } else { end }
        };
        range.meet(Interval::new(rise(range.low, self.offset), -rise(-range.high, -self.offset)))
    }

    fn of_sum(sum: &Sum, lattices: &[Option<Self>]) -> Option<Self> {
        let is_whole = |(id, _): &(Id, _)| lattices[*id as usize].is_some_and(Self::is_whole);
        if sum.parts.is_empty() || !sum.parts.iter().all(is_whole) {
            return None;
        }
        let times = |factor: f64| {
            sum.parts.iter().try_fold(0u64, |common, (_, coefficient)| {
                let scaled = coefficient.range * Interval::point(factor);
                let fits = scaled.holds_whole_number() && scaled.width() < 1e-7 && scaled.size() < 1e12;
                fits.then(|| common_divisor(common, libm::round(scaled.size()) as u64))
            })
        };
        // Decimals of up to four places, and fractions with small denominators.
        let (factor, common) = [1.0, 1e4, 2520.0].into_iter().find_map(|factor| Some((factor, times(factor)?)))?;
        let exact = sum.constant.is_whole() && sum.parts.iter().all(|part| part.1.is_whole());
        let step = common as f64 / factor;
        let play = if exact { 0.0 } else { 1e-6 };
        (sum.constant.range.width() < 1e-8 * step).then_some(Self { step, offset: sum.constant.value, play })
    }
}

pub struct Model {
    pub terms: Vec<Term>,
    /// The sums that are the objective and each constraint.
    pub outputs: Vec<usize>,
    pub variables: Vec<Variable>,
    /// The variables that each term depends on, in order.
    pub supports: Lists,
    pub users: Lists,
    pub lattices: Vec<Option<Lattice>>,
    /// Roughly the nanoseconds that the ranges of all the terms take.
    pub cost: u64,
    /// The formula before it was gathered.
    pub written: Written,
    /// The size of its largest constant, coefficient or bound, and at least 1.
    pub largest_number: f64,
}

impl Model {
    /// None for a formula that must be searched as a black box: it is too large, or a recurrence that intervals cannot follow.
    pub fn new(graph: &Rc<Graph>, outputs: &[Id], shape: &Shape, merging: Merging) -> Option<Self> {
        let Gathered { terms, outputs: sums, is_recurrence } =
            terms::gather(graph, outputs, shape.dimension(), merging)?;
        let (mut supports, mut lattices, mut support) = (Lists::default(), Vec::new(), Vec::new());
        let mut users = vec![Vec::new(); terms.len()];
        let (mut seen_by, mut visits) = (vec![usize::MAX; shape.dimension()], 0);
        for (id, term) in terms.iter().enumerate() {
            support.clear();
            support.extend((id < shape.dimension()).then_some(id as u32));
            for input in term.inputs() {
                users[input].push(id as u32);
                visits += supports.of(input).len();
                support.extend(
                    supports.of(input).iter().filter(|&&k| std::mem::replace(&mut seen_by[k as usize], id) != id),
                );
            }
            if id > MAX_TERMS || supports.items.len() > MAX_ENTRIES || visits > 10 * MAX_ENTRIES {
                return None;
            }
            sort_by_key(&mut support, |&k| k.into());
            supports.push(&support);
            lattices.push(lattice(term, shape.variables.get(id), &lattices));
        }
        let bounds = shape.variables.iter().flat_map(|variable| [variable.lower, variable.upper]);
        let bounds = bounds.filter(|bound| bound.abs() < ABSURD);
        let model = Self {
            largest_number: largest(numbers(&terms).chain(bounds)).clamp(1.0, 1e100),
            written: Written::new(graph, outputs),
            outputs: sums.into_iter().map(|id| id as usize).collect(),
            variables: shape.variables.clone(),
            users: users.iter().fold(Lists::default(), |mut all, list| {
                all.push(list);
                all
            }),
            cost: terms.iter().map(Term::cost).sum(),
            terms,
            supports,
            lattices,
        };
        (!is_recurrence || model.keeps_its_digits()).then_some(model)
    }

    /// Whether intervals stay narrow at a few points. Each step of an oscillation widens them by a factor, though its real
    /// error hardly grows, and after many steps no point could pass the gate.
    fn keeps_its_digits(&self) -> bool {
        [0.13, 0.5, 0.87].into_iter().all(|share| {
            let at = |variable: &Variable| {
                let within = variable.lower + share * variable.range();
                Interval::point(variable.nearest(if variable.range() < ABSURD { within } else { share }))
            };
            let values = self.values(&self.variables.iter().map(at).collect::<Vec<_>>());
            self.outputs.iter().all(|&output| {
                let value = values[output];
                value.is_empty() || value.width() <= LOST_DIGITS * value.abs().low.max(1.0)
            })
        })
    }

    pub fn dimension(&self) -> usize {
        self.variables.len()
    }

    /// The objective is output 0, and constraint k is output k + 1.
    pub fn output(&self, index: usize) -> &Sum {
        match &self.terms[self.outputs[index]] {
            Term::Sum(sum) => sum,
            _ => unreachable!("every output is gathered as a sum"),
        }
    }

    pub fn is_whole(&self, term: usize) -> bool {
        self.lattices[term].is_some_and(Lattice::is_whole)
    }

    pub fn is_linear(&self, term: usize) -> bool {
        let is_variable = |term: usize| term < self.dimension();
        match &self.terms[term] {
            Term::Sum(sum) => sum.parts.iter().all(|part| is_variable(part.0 as usize)),
            _ => is_variable(term),
        }
    }

    pub fn is_linear_program(&self) -> bool {
        self.outputs.iter().all(|&output| self.is_linear(output))
    }

    /// Whether there is no kink, step or branch anywhere.
    pub fn is_smooth(&self) -> bool {
        self.terms.iter().all(|term| match term {
            Term::Curve(curve, _) => !curve.is_step() && *curve != Curve::Function(Unary::Abs),
            Term::Pair(operation, _) => matches!(operation, Binary::Multiply | Binary::Power),
            other => !matches!(other, Term::Choose(_)),
        })
    }

    /// The values that each constraint may take, when an equality may be `band` from 0.
    pub fn limits(&self, shape: &Shape, band: f64) -> Vec<Interval> {
        let mut limits = shape.limits(band);
        for ((limit, constraint), &output) in limits.iter_mut().zip(&shape.constraints).zip(&self.outputs[1..]) {
            if let Some(lattice) = self.lattices[output].filter(|_| constraint.strict) {
                let zero = -lattice.offset / lattice.step;
                if (zero - libm::round(zero)).abs() <= 8.0 * f64::EPSILON * zero.abs() {
                    *limit = lattice.snap(Interval::at_most(-0.5 * lattice.step));
                }
            }
        }
        limits
    }

    /// The size of each constraint's constant term.
    pub fn constants(&self) -> impl Iterator<Item = f64> {
        (1..self.outputs.len()).map(|output| self.output(output).constant.range.abs().low)
    }

    /// How far from 1 the formula's numbers are, which hints at how far away its optimum can be.
    pub fn spread_of_constants(&self) -> f64 {
        numbers(&self.terms).fold(1.0, |spread, size| size.max(1.0 / size).max(spread)).min(1e100)
    }
}

/// The sizes of the constants and coefficients that are not 0.
fn numbers(terms: &[Term]) -> impl Iterator<Item = f64> {
    let sums = terms.iter().filter_map(|term| if let Term::Sum(sum) = term { Some(sum) } else { None });
    let numbers = sums.flat_map(|sum| sum.parts.iter().map(|part| part.1).chain([sum.constant]));
    numbers.filter(|number| !number.range.contains(0.0)).map(|number| number.value.abs())
}

fn lattice(term: &Term, variable: Option<&Variable>, lattices: &[Option<Lattice>]) -> Option<Lattice> {
    let inputs_are_whole = || term.inputs().all(|input| lattices[input].is_some_and(Lattice::is_whole));
    let whole = match term {
        Term::Variable => variable?.integer,
        Term::Sum(sum) => return Lattice::of_sum(sum, lattices),
        Term::Curve(Curve::Power(exponent), _) => exponent.is_whole() && exponent.value >= 0.0 && inputs_are_whole(),
        Term::Curve(Curve::Function(Unary::Abs), _) | Term::Choose(_) => inputs_are_whole(),
        Term::Curve(curve, _) => curve.is_step(),
        Term::Pair(Binary::Multiply | Binary::Min | Binary::Max, _) => inputs_are_whole(),
        Term::Pair(operation, _) => operation.is_comparison(),
    };
    whole.then_some(Lattice::WHOLE)
}
