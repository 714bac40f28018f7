//! A formula as sums of terms, the form that derivatives, ranges and relaxations are computed from.
//!
//! The graph keeps the order of operations as written, for the sake of the values' last bits. Here linear parts are
//! gathered, constant factors pulled out and products of a thing with itself made powers.

use super::curve::Curve;
use super::graph::{Graph, Id, Node};
use super::number::{Constant, Number};
use super::operation::{Binary, Unary};
use crate::maths::sort_by_key;
use std::collections::HashMap;

/// The most parts that gathering sums may copy. It bounds time and memory.
const MAX_PARTS: usize = 1_500_000;
/// Only a recurrence copies so many parts for each node of its graph. From then on, a sum that is used again may have only
/// so many nonlinear parts.
const COPIES_A_NODE: usize = 4;
const MAX_SHARED_PARTS: usize = 8;
/// Only a recurrence has like parts to merge in more of its shared sums than this.
const RECURRING_MERGES: usize = 20;

/// When the like parts of a sum are merged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    /// Before the sum is scaled or used again, which a recurrence needs.
    Early,
    /// Only once the sum is complete.
    Late,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum {
    pub constant: Constant,
    /// Terms, none of them a sum, with their coefficients.
    pub parts: Vec<(Id, Constant)>,
}

/// A term's inputs come before it, and the variables come first of all.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Variable,
    Sum(Sum),
    Curve(Curve, Id),
    /// Never an addition, a subtraction or a division.
    Pair(Binary, [Id; 2]),
    Choose([Id; 3]),
}

impl Term {
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        let (parts, ids): (&[(Id, Constant)], &[Id]) = match self {
            Self::Variable => (&[], &[]),
            Self::Sum(sum) => (&sum.parts, &[]),
            Self::Curve(_, u) => (&[], std::slice::from_ref(u)),
            Self::Pair(_, ids) => (&[], ids),
            Self::Choose(ids) => (&[], ids),
        };
        parts.iter().map(|part| part.0).chain(ids.iter().copied()).map(|id| id as usize)
    }

    /// Its value, given those of the terms before it. A variable's cannot be computed, and is `own`.
    #[inline]
    pub fn value<N: Number>(&self, values: &[N], own: N) -> N {
        let at = |id: &Id| values[*id as usize];
        match self {
            Self::Variable => own,
            Self::Sum(sum) => sum.parts.iter().fold(N::of(sum.constant), |sum, (id, by)| sum + N::of(*by) * at(id)),
            Self::Curve(curve, u) => curve.value(at(u)),
            Self::Pair(Binary::Multiply, [a, b]) => at(a) * at(b),
            Self::Pair(Binary::Power, [a, b]) => at(a).raise(at(b)),
            Self::Pair(operation, [a, b]) => at(a).combine(*operation, at(b)),
            Self::Choose([condition, a, b]) => at(condition).choose(at(a), at(b)),
        }
    }

    /// Roughly the nanoseconds that working out its range takes.
    pub fn cost(&self) -> u64 {
        match self {
            Self::Variable => 2,
            Self::Sum(sum) => 10 + 10 * sum.parts.len() as u64,
            Self::Pair(Binary::Multiply, _) => 20,
            Self::Curve(Curve::Power(exponent), _) if exponent.is_whole() => 35,
            _ => 110,
        }
    }
}

impl Sum {
    fn constant(constant: Constant) -> Self {
        Self { constant, parts: vec![] }
    }

    fn of(id: Id, coefficient: Constant) -> Self {
        Self { constant: Constant::ZERO, parts: vec![(id, coefficient)] }
    }

    fn known(&self) -> Option<Constant> {
        self.parts.is_empty().then_some(self.constant)
    }

    /// Orders the parts, and merges those of one term.
    fn gather(&mut self) {
        sort_by_key(&mut self.parts, |part| part.0.into());
        self.parts.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 = kept.1.combine(Binary::Add, next.1);
            }
            next.0 == kept.0
        });
        self.constant.value += 0.0;
    }
}

struct Builder {
    terms: Vec<Term>,
    ids: HashMap<Term, Id>,
    merging: Merging,
    copied: usize,
    /// The shared forms that had like parts.
    merges: usize,
}

pub struct Gathered {
    pub terms: Vec<Term>,
    /// The sum that each output is.
    pub outputs: Vec<Id>,
    /// Whether sums have fed on themselves over many steps, as the states of a simulation do.
    pub is_recurrence: bool,
}

/// None if the terms would be too many.
pub fn gather(graph: &Graph, outputs: &[Id], dimension: usize, merging: Merging) -> Option<Gathered> {
    let outputs: Vec<Id> = outputs.iter().map(|&id| graph.without_rounding(id)).collect();
    let mut uses = vec![0u32; graph.nodes.len()];
    outputs.iter().for_each(|&id| uses[id as usize] += 1);
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if uses[id] > 0 {
            node.inputs().for_each(|input| uses[input as usize] += 1);
        }
    }
    let all_uses = uses.clone();
    let mut builder =
        Builder { terms: vec![Term::Variable; dimension], ids: HashMap::new(), merging, copied: 0, merges: 0 };
    let mut forms: Vec<Option<Sum>> = vec![None; graph.nodes.len()];
    // The last use takes a form without copying it, so a long sum is gathered in linear time.
    let mut take = |forms: &mut [Option<Sum>], copied: &mut usize, id: Id| {
        uses[id as usize] -= 1;
        let form = &mut forms[id as usize];
        let form = if uses[id as usize] == 0 { form.take()? } else { form.clone()? };
        *copied += if uses[id as usize] == 0 { 0 } else { form.parts.len() - form.parts.len().min(1) };
        (*copied <= MAX_PARTS).then_some(form)
    };
    for (id, node) in graph.nodes.iter().enumerate().filter(|(id, _)| all_uses[*id] > 0) {
        let mut input = |id: Id| take(&mut forms, &mut builder.copied, id);
        let form = match *node {
            Node::Constant(index) => Sum::constant(graph.constants[index as usize]),
            Node::Variable(index) => Sum::of(index, Constant::ONE),
            Node::Unary(function, x) => input(x).map(|x| builder.unary(function, x))?,
            Node::Binary(operation, x, y) => input(x).zip(input(y)).map(|(x, y)| builder.binary(operation, x, y))?,
            Node::Choose(condition, x, y) => {
                let inputs = [input(condition)?, input(x)?, input(y)?].map(|form| builder.term(form));
                builder.part(Term::Choose(inputs))
            }
        };
        let is_copied_often = builder.copied > COPIES_A_NODE * graph.nodes.len();
        let is_shared = merging == Merging::Early && all_uses[id] > 1;
        forms[id] = Some(if is_shared { builder.shared(form, is_copied_often.then_some(dimension)) } else { form });
    }
    let mut sums = Vec::new();
    for output in outputs {
        let mut form = take(&mut forms, &mut builder.copied, output)?;
        form.gather();
        sums.push(builder.add(Term::Sum(form)));
    }
    let (terms, outputs) = without_unused(builder.terms, sums);
    Some(Gathered { terms, outputs, is_recurrence: builder.merges > RECURRING_MERGES })
}

/// Merging leaves terms behind, such as the x² on the way to x⁴.
fn without_unused(terms: Vec<Term>, outputs: Vec<Id>) -> (Vec<Term>, Vec<Id>) {
    let mut used: Vec<bool> = terms.iter().map(|term| *term == Term::Variable).collect();
    outputs.iter().for_each(|&id| used[id as usize] = true);
    for (id, term) in terms.iter().enumerate().rev() {
        if used[id] {
            term.inputs().for_each(|input| used[input] = true);
        }
    }
    let (mut kept, mut new_ids) = (Vec::new(), Vec::<Id>::new());
    for (mut term, used) in terms.into_iter().zip(used) {
        new_ids.push(kept.len() as Id);
        let renumber = |id: &mut Id| *id = new_ids[*id as usize];
        match &mut term {
            Term::Variable => {}
            Term::Sum(sum) => sum.parts.iter_mut().for_each(|part| renumber(&mut part.0)),
            Term::Curve(_, u) => renumber(u),
            Term::Pair(_, ids) => ids.iter_mut().for_each(renumber),
            Term::Choose(ids) => ids.iter_mut().for_each(renumber),
        }
        kept.extend(used.then_some(term));
    }
    (kept, outputs.into_iter().map(|id| new_ids[id as usize]).collect())
}

impl Builder {
    fn add(&mut self, term: Term) -> Id {
        *self.ids.entry(term).or_insert_with_key(|term| {
            self.terms.push(term.clone());
            self.terms.len() as Id - 1
        })
    }

    fn part(&mut self, term: Term) -> Sum {
        Sum::of(self.add(term), Constant::ONE)
    }

    fn term(&mut self, mut form: Sum) -> Id {
        form.gather();
        match form.parts[..] {
            [(id, Constant { range, .. })] if range == Number::exact(1.0) && form.constant == Constant::ZERO => id,
            _ => self.add(Term::Sum(form)),
        }
    }

    /// Splits off the constant factor of a lone part.
    fn factored(&mut self, mut form: Sum) -> (Id, Constant) {
        form.gather();
        match form.parts[..] {
            [part] if form.constant == Constant::ZERO && !part.1.range.contains(0.0) => part,
            _ => (self.term(form), Constant::ONE),
        }
    }

    fn scaled(&mut self, mut form: Sum, operation: Binary, by: Constant) -> Sum {
        if self.merging == Merging::Early {
            form.gather();
        }
        self.copied += form.parts.len() - form.parts.len().min(1);
        form.parts.iter_mut().for_each(|part| part.1 = part.1.combine(operation, by));
        Sum { constant: form.constant.combine(operation, by), ..form }
    }

    /// A form that will be used again. Unmerged, the parts of a recurrence would multiply at every step. And a nonlinear
    /// one's state is a sum over all the steps before it, so past the variables, if they are given, its parts are limited:
    /// as a first power it becomes one term.
    fn shared(&mut self, mut form: Sum, variables: Option<usize>) -> Sum {
        let before = form.parts.len();
        form.gather();
        self.merges += usize::from(form.parts.len() < before);
        let nonlinear =
            form.parts.iter().filter(|part| variables.is_some_and(|count| part.0 as usize >= count)).count();
        if nonlinear > MAX_SHARED_PARTS { self.curve(Curve::Power(Constant::ONE), form) } else { form }
    }

    fn curve(&mut self, curve: Curve, form: Sum) -> Sum {
        let u = self.term(form);
        self.part(Term::Curve(curve, u))
    }

    fn unary(&mut self, function: Unary, x: Sum) -> Sum {
        match function {
            Unary::Negate => self.scaled(x, Binary::Multiply, Constant::exact(-1.0)),
            Unary::Sqrt => self.curve(Curve::Power(Constant::exact(0.5)), x),
            _ => self.curve(Curve::Function(function), x),
        }
    }

    /// A term as a positive whole power of another.
    fn base(&self, id: Id) -> (Id, f64) {
        match self.terms[id as usize] {
            Term::Curve(Curve::Power(exponent), base)
                if exponent.is_whole() && (1.0..1e6).contains(&exponent.value) =>
            {
                (base, exponent.value)
            }
            _ => (id, 1.0),
        }
    }

    /// What a term is the exponential of. A product of exponentials is plainly convex only once they are merged.
    fn exponent(&self, id: Id) -> Option<Sum> {
        let Term::Curve(Curve::Function(Unary::Exp), u) = self.terms[id as usize] else { return None };
        Some(if let Term::Sum(sum) = &self.terms[u as usize] { sum.clone() } else { Sum::of(u, Constant::ONE) })
    }

    fn product(&mut self, a: Id, b: Id) -> Id {
        let ((base, first), (other, second)) = (self.base(a), self.base(b));
        let is_logarithm = |id: Id, of: Id| self.terms[id as usize] == Term::Curve(Curve::Function(Unary::Ln), of);
        if let [Some(first), Some(second)] = [a, b].map(|id| self.exponent(id)) {
            let sum = self.binary(Binary::Add, first, second);
            self.copied += sum.parts.len();
            return self.unary(Unary::Exp, sum).parts[0].0;
        }
        self.add(if base == other {
            Term::Curve(Curve::Power(Constant::exact(first + second)), base)
        } else if is_logarithm(a.max(b), a.min(b)) {
            Term::Curve(Curve::Entropy, a.min(b))
        } else {
            Term::Pair(Binary::Multiply, [a.min(b), a.max(b)])
        })
    }

    fn binary(&mut self, operation: Binary, x: Sum, y: Sum) -> Sum {
        match (operation, x.known(), y.known()) {
            (Binary::Add, ..) => {
                let constant = x.constant.combine(Binary::Add, y.constant);
                let (mut parts, fewer) =
                    if x.parts.len() < y.parts.len() { (y.parts, x.parts) } else { (x.parts, y.parts) };
                parts.extend(fewer);
                Sum { constant, parts }
            }
            (Binary::Subtract, ..) => {
                let negated = self.unary(Unary::Negate, y);
                self.binary(Binary::Add, x, negated)
            }
            (Binary::Multiply | Binary::Divide, _, Some(by)) => self.scaled(x, operation, by),
            (Binary::Multiply, Some(by), _) => self.scaled(y, operation, by),
            (Binary::Multiply, ..) => {
                let ((a, first), (b, second)) = (self.factored(x), self.factored(y));
                Sum::of(self.product(a, b), first.combine(operation, second))
            }
            (Binary::Divide, ..) => {
                let (divisor, factor) = self.factored(y);
                let (base, exponent) = self.base(divisor);
                let inverse = self.add(Term::Curve(Curve::Power(Constant::exact(-exponent)), base));
                self.binary(Binary::Multiply, x, Sum::of(inverse, Constant::ONE.combine(operation, factor)))
            }
            // A curve must know whether its base may be negative.
            (Binary::Power, _, Some(exponent)) if exponent.is_whole() || !exponent.range.holds_whole_number() => {
                self.curve(Curve::Power(exponent), x)
            }
            (Binary::Power, Some(base), _) if base.range.low > 0.0 => {
                let exponent = self.scaled(y, Binary::Multiply, base.apply(Unary::Ln));
                self.unary(Unary::Exp, exponent)
            }
            _ => {
                let inputs = [x, y].map(|form| self.term(form));
                self.part(Term::Pair(operation, inputs))
            }
        }
    }
}
