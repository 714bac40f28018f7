//! The range of every term over a box, narrowed by the constraints until little more is gained.
//!
//! Forwards, a term's range follows from its inputs'. Backwards, what it is allowed to be narrows them. No point that
//! meets the constraints, in real numbers, is ever cut off.
//!
//! # References
//! F. Benhamou and others, "Revising Hull and Box Consistency", 1999.

use super::graph::Id;
use super::model::Model;
use super::operation::Binary;
use super::polynomial::by_leading_powers;
use super::terms::{Sum, Term};
use crate::maths::interval::Interval;

/// A range that narrows by less than this share is not passed on, since such gains can trickle for ever.
const WORTHWHILE: f64 = 0.02;
const ROUNDS: usize = 12;

#[derive(Clone, Copy, Default)]
struct Marks {
    forward: bool,
    backward: bool,
    /// Whether every feasible point gives it a value. The branch of an `if` that is not taken need have none.
    needed: bool,
}

#[derive(Clone)]
pub struct Ranges {
    /// By term, so the box comes first.
    pub of: Vec<Interval>,
    marks: Vec<Marks>,
    empty: bool,
}

impl Ranges {
    /// The declared box, with each constraint held to its limits. One whose limits are everything is left out.
    pub fn new(model: &Model, limits: &[Interval]) -> Self {
        let mut ranges = Self::of_constraints(model, limits);
        ranges.marks[model.outputs[0]].needed = true;
        ranges
    }

    /// As `new`, but the objective need not have a value.
    pub fn of_constraints(model: &Model, limits: &[Interval]) -> Self {
        let marks = vec![Marks { forward: true, backward: true, needed: false }; model.terms.len()];
        let mut ranges = Self { of: vec![Interval::ENTIRE; model.terms.len()], marks, empty: false };
        for (index, variable) in model.variables.iter().enumerate() {
            ranges.narrow(model, index, variable.domain);
        }
        for (&output, &limit) in model.outputs[1..].iter().zip(limits).filter(|(_, limit)| **limit != Interval::ENTIRE)
        {
            ranges.marks[output].needed = true;
            ranges.narrow(model, output, limit);
        }
        ranges
    }

    pub fn is_needed(&self, term: usize) -> bool {
        self.marks[term].needed
    }

    /// Holds a term within a range. `propagate` draws the consequences.
    pub fn narrow(&mut self, model: &Model, term: usize, range: Interval) {
        if self.shrink(model, term, range).is_some() {
            self.marks[term].backward = true;
            self.wake_users(model, term, true);
        }
    }

    /// Gives the old range, if the new one is narrower.
    #[inline]
    fn shrink(&mut self, model: &Model, term: usize, range: Interval) -> Option<Interval> {
        let old = self.of[term];
        if old.within(range) {
            return None;
        }
        let mut new = old.meet(range);
        if let Some(lattice) = model.lattices[term] {
            new = lattice.snap(new);
        } else if let Some(variable) = model.variables.get(term) {
            new = variable.levels_within(new);
        }
        self.empty |= new.is_empty() && (self.marks[term].needed || term < model.dimension());
        self.of[term] = new;
        (new != old).then_some(old)
    }

    fn wake_users(&mut self, model: &Model, term: usize, backward: bool) {
        for &user in model.users.of(term) {
            self.marks[user as usize].forward = true;
            self.marks[user as usize].backward |= backward;
        }
    }

    /// Narrows an input from above, and says whether that is worth another round.
    fn require(&mut self, model: &Model, term: Id, range: Interval) -> bool {
        let term = term as usize;
        let worthwhile = self.shrink(model, term, range).is_some_and(|old| is_much_narrower(self.of[term], old));
        if worthwhile {
            self.marks[term].backward = true;
            self.wake_users(model, term, true);
        }
        worthwhile
    }

    /// A few rounds of propagation, after which little more is gained. Says whether any point is left.
    pub fn contract(&mut self, model: &Model, work: &mut u64) -> bool {
        (0..3).all(|_| self.propagate(model, work))
    }

    /// Says whether any feasible point may be left.
    pub fn propagate(&mut self, model: &Model, work: &mut u64) -> bool {
        let mut scratch = Vec::new();
        for _ in 0..ROUNDS {
            *work += model.terms.len() as u64;
            for (id, term) in model.terms.iter().enumerate().skip(model.dimension()) {
                if std::mem::take(&mut self.marks[id].forward) && !self.empty {
                    *work += term.cost();
                    let mut range = term.value(&self.of, Interval::ENTIRE);
                    if let (Term::Sum(sum), true) =
                        (term, !range.is_bounded() && !range.is_empty() && !model.is_linear(id))
                    {
                        range = by_leading_powers(model, sum, &self.of);
                        *work += 4 * term.cost();
                    }
                    if let Some(old) = self.shrink(model, id, range) {
                        self.wake_users(model, id, is_much_narrower(self.of[id], old));
                    }
                }
            }
            let mut again = false;
            for (id, term) in model.terms.iter().enumerate().skip(model.dimension()).rev() {
                if self.marks[id].needed && std::mem::take(&mut self.marks[id].backward) && !self.empty {
                    *work += term.cost() * 3 / 2;
                    self.empty |= self.of[id].is_empty();
                    self.pass_on_need(term);
                    again |= !self.empty && self.revise(model, term, self.of[id], &mut scratch);
                }
            }
            if !again {
                break;
            }
        }
        !self.empty
    }

    fn pass_on_need(&mut self, term: &Term) {
        for (place, input) in term.inputs().enumerate() {
            let taken = match term {
                Term::Choose([condition, ..]) if place > 0 => {
                    self.of[*condition as usize] == Interval::point(f64::from(place == 1))
                }
                _ => true,
            };
            if taken && !self.marks[input].needed {
                (self.marks[input].needed, self.marks[input].backward) = (true, true);
                self.empty |= self.of[input].is_empty();
            }
        }
    }

    /// Narrows a term's inputs to those that can give it a value in `target`.
    fn revise(&mut self, model: &Model, term: &Term, target: Interval, scratch: &mut Vec<Interval>) -> bool {
        let at = |id: &Id| self.of[*id as usize];
        match term {
            Term::Variable => false,
            Term::Sum(sum) => self.revise_sum(model, sum, target, scratch),
            Term::Curve(curve, u) => self.require(model, *u, curve.preimage(at(u), target)),
            Term::Pair(operation, [a, b]) => {
                let [first, second] = pair_preimage(*operation, at(a), at(b), target);
                self.require(model, *a, first) | self.require(model, *b, second)
            }
            Term::Choose([condition, a, b]) => {
                let allows = |branch: &Id| f64::from(!at(branch).meet(target).is_empty());
                match (at(condition).is_point(), Interval::new(1.0 - allows(b), allows(a))) {
                    (true, _) => self.require(model, if at(condition).low == 1.0 { *a } else { *b }, target),
                    (false, possible) => self.require(model, *condition, possible),
                }
            }
        }
    }

    fn revise_sum(&mut self, model: &Model, sum: &Sum, target: Interval, after: &mut Vec<Interval>) -> bool {
        // Summing from both ends gives each part the sum of the others without cancelling large numbers.
        after.clear();
        let mut total = sum.constant.range;
        for (id, coefficient) in sum.parts.iter().rev() {
            let part = coefficient.range * self.of[*id as usize];
            after.extend([total, part]);
            total = total + part;
        }
        if total.within(target) {
            return false;
        }
        let (mut left, mut again) = (target, false);
        for ((id, coefficient), &[rest, part]) in sum.parts.iter().zip(after.as_chunks().0.iter().rev()) {
            let room = left - rest;
            if !part.within(room) {
                again |= self.require(model, *id, self.of[*id as usize].solving(coefficient.range, room));
            }
            left = left - part;
        }
        again
    }
}

fn is_much_narrower(new: Interval, old: Interval) -> bool {
    if old.is_bounded() && old.width() < 1e6 * old.abs().low.max(1.0) {
        return new.width() < (1.0 - WORTHWHILE) * old.width();
    }
    // Where one end is far off, what counts is how far the other moves for its size.
    let moved = |new: f64, old: f64| new != old && (old.is_infinite() || (new - old).abs() > WORTHWHILE * old.abs());
    moved(new.low, old.low) || moved(new.high, old.high)
}

fn pair_preimage(operation: Binary, a: Interval, b: Interval, target: Interval) -> [Interval; 2] {
    let ordered = |less: Interval, more: Interval| [Interval::at_most(more.high), Interval::at_least(less.low)];
    match operation {
        Binary::Multiply => {
            let a = a.solving(b, target);
            [a, b.solving(a, target)]
        }
        Binary::Max => {
            [b, a].map(|other| if other.high < target.low { target } else { Interval::at_most(target.high) })
        }
        Binary::Min => pair_preimage(Binary::Max, -a, -b, -target).map(|range| -range),
        Binary::Power if !b.holds_whole_number() => [Interval::POSITIVE, b],
        Binary::Below | Binary::AtMost if target == Interval::ONE => ordered(a, b),
        Binary::Below | Binary::AtMost if target == Interval::ZERO => [ordered(b, a)[1], ordered(b, a)[0]],
        Binary::Equal if target == Interval::ONE => [b, a],
        _ => [a, b],
    }
}
