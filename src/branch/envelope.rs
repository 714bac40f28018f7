//! Linear inequalities that every feasible point of a box meets, in the variables and the nonlinear terms.
//!
//! # References
//! G. McCormick, "Computability of global solutions to factorable nonconvex programs", 1976.

use crate::formula::curve::Curve;
use crate::formula::model::Model;
use crate::formula::operation::{Binary, Unary};
use crate::formula::ranges::Ranges;
use crate::formula::slopes::partials;
use crate::formula::terms::Term;
use crate::maths::interval::Interval;

/// Further out, the chord between two whole numbers loses more to rounding than it gains on the tangent.
const LARGEST_CHORD: f64 = 1e4;
/// How far in from an upright end of a curve its tangent is taken.
const INSET: f64 = 1e-4;

/// For some coefficients within these intervals, the sum of the parts lies within the limits.
pub struct Line {
    /// Terms that are not sums.
    pub parts: Vec<(usize, Interval)>,
    pub limits: Interval,
}

pub struct Envelope<'a> {
    pub model: &'a Model,
    pub ranges: &'a Ranges,
    pub lines: Vec<Line>,
}

fn point(value: f64) -> Interval {
    Interval::point(value)
}

impl Envelope<'_> {
    /// Adds: `term` less the inputs times their slopes lies within the limits.
    fn add(&mut self, term: usize, slopes: &[(usize, Interval)], limits: Interval) {
        let less = slopes.iter().map(|&(id, slope)| (id, -slope));
        self.add_sum(&less.chain([(term, Interval::ONE)]).collect::<Vec<_>>(), limits);
    }

    fn add_sum(&mut self, multiples: &[(usize, Interval)], mut limits: Interval) {
        if limits.is_empty() || limits == Interval::ENTIRE || multiples.iter().any(|(_, by)| !by.is_bounded()) {
            return;
        }
        let mut parts = Vec::with_capacity(3);
        for &(id, by) in multiples {
            if let Term::Sum(sum) = &self.model.terms[id] {
                limits = limits - by * sum.constant.range;
                parts.extend(sum.parts.iter().map(|(part, coefficient)| (*part as usize, by * coefficient.range)));
            } else {
                parts.push((id, by));
            }
        }
        self.lines.push(Line { parts, limits });
    }

    /// Adds the lines of one term. A curve is also touched at these values of its argument.
    pub fn enclose(&mut self, id: usize, hints: impl Fn(usize) -> [Option<f64>; 2]) {
        let (term, ranges) = (&self.model.terms[id], &self.ranges.of);
        let inputs: Vec<usize> = if matches!(term, Term::Sum(_)) { vec![] } else { term.inputs().collect() };
        match (term, &inputs[..]) {
            (Term::Sum(sum), _) if sum.parts.len() > 1 => self.add(id, &[], ranges[id]),
            (Term::Sum(_) | Term::Variable, _) => {}
            (Term::Curve(curve, _), &[u]) => self.curve(id, *curve, u, hints(u)),
            (Term::Pair(Binary::Multiply, _), &[a, b]) => self.product(id, a, b),
            (Term::Pair(operation @ (Binary::Min | Binary::Max), _), &[a, b]) => {
                let sign = |range: Interval| if *operation == Binary::Max { range } else { -range };
                for (one, other) in [(a, b), (b, a)] {
                    let lead = (sign(ranges[other]) - sign(ranges[one])).high.max(0.0);
                    self.add(id, &[(one, Interval::ONE)], sign(Interval::new(0.0, lead)));
                }
            }
            (Term::Choose(_), &[condition, a, b]) if ranges[condition].is_point() => {
                self.add(id, &[(if ranges[condition].low == 1.0 { a } else { b }, Interval::ONE)], Interval::ZERO);
            }
            // The branch that is not taken must have a value too.
            (Term::Choose(_), &[condition, a, b]) if self.model.is_linear(a) && self.model.is_linear(b) => {
                self.choice(id, condition, [b, a]);
            }
            (Term::Pair(Binary::Below | Binary::AtMost, _), &[a, b]) => self.inequality(id, a, b),
            (Term::Pair(..), &[a, b]) if ranges[a].is_bounded() && ranges[b].is_bounded() => {
                // The slopes need the term's range over all of its inputs' box, not only the feasible part.
                let Some((slopes, _)) = partials(term, ranges, term.value(ranges, Interval::ENTIRE)) else { return };
                let centre = [a, b].map(|input| point(ranges[input].middle()));
                let Term::Pair(operation, _) = term else { return };
                let value = Term::Pair(*operation, [0, 1]).value(&centre, Interval::ENTIRE);
                self.mean_value(id, value, &[(a, slopes[0]), (b, slopes[1])]);
            }
            _ => {}
        }
    }

    /// The "big M" lines of `a <= b`: if it holds, a - b is at most 0, and if not, at least 0.
    fn inequality(&mut self, id: usize, a: usize, b: usize) {
        let (lead, holds) = (self.ranges.of[a] - self.ranges.of[b], self.ranges.of[id]);
        let mut add = |weight: f64, limits: Interval| {
            let parts = [(a, Interval::ONE), (b, -Interval::ONE), (id, point(weight))];
            self.add_sum(&parts, limits);
        };
        if holds == Interval::ONE {
            add(0.0, Interval::at_most(0.0));
        } else if holds == Interval::ZERO {
            add(0.0, Interval::POSITIVE);
        } else {
            add(lead.high.max(0.0), Interval::at_most(lead.high.max(0.0)));
            add(-lead.low.min(0.0), Interval::POSITIVE);
        }
    }

    /// A choice is the branch for a false condition, and then a jump times the condition; and likewise from the other.
    fn choice(&mut self, id: usize, condition: usize, [otherwise, then]: [usize; 2]) {
        let jump = self.ranges.of[then] - self.ranges.of[otherwise];
        for (end, is_least) in [(jump.low, true), (jump.high, false)] {
            self.add(id, &[(otherwise, Interval::ONE), (condition, point(end))], side(Interval::ZERO, is_least));
            self.add(id, &[(then, Interval::ONE), (condition, point(end))], side(point(-end), !is_least));
        }
    }

    /// From the value at the middle of the inputs' ranges, and the slopes over them.
    fn mean_value(&mut self, id: usize, value: Interval, slopes: &[(usize, Interval)]) {
        let chosen: Vec<_> = slopes.iter().map(|&(input, slope)| (input, point(slope.middle()))).collect();
        let rest = slopes.iter().fold(value, |rest, &(input, slope)| {
            let (range, taken) = (self.ranges.of[input], point(slope.middle()));
            rest - taken * point(range.middle()) + (slope - taken) * (range - point(range.middle()))
        });
        self.add(id, &chosen, rest);
    }

    fn product(&mut self, id: usize, a: usize, b: usize) {
        let (first, second) = (self.ranges.of[a], self.ranges.of[b]);
        for (x, y) in
            [(first.low, second.low), (first.high, second.high), (first.low, second.high), (first.high, second.low)]
        {
            if x.is_finite() && y.is_finite() {
                // ab - ya - xb = (a - x)(b - y) - xy, and at a corner the product keeps one sign.
                let product = (first - point(x)) * (second - point(y));
                let sign = if product.size() == 0.0 { product } else { product * Interval::POSITIVE };
                self.add(id, &[(a, point(y)), (b, point(x))], sign - point(x) * point(y));
            }
        }
        if first.is_bounded() && second.is_bounded() {
            return;
        }
        for (fixed, other) in [(a, b), (b, a)] {
            if self.ranges.of[fixed].is_point() {
                self.add(id, &[(other, self.ranges.of[fixed])], Interval::ZERO);
            }
        }
    }

    fn curve(&mut self, id: usize, curve: Curve, u: usize, hints: [Option<f64>; 2]) {
        let range = self.ranges.of[u];
        let offsets = match curve {
            Curve::Function(Unary::Floor) => Interval::new(-1.0, 0.0),
            Curve::Function(Unary::Ceil) => Interval::new(0.0, 1.0),
            Curve::Function(Unary::Round) => Interval::new(-0.5, 0.5),
            _ => Interval::ENTIRE,
        };
        self.add(id, &[(u, Interval::ONE)], offsets);
        let bend = curve.bend(range);
        if curve.is_step() || range.is_point() {
            return;
        }
        if !(bend.convex || bend.concave) {
            if range.is_bounded() && curve.is_total(range) {
                self.mean_value(id, curve.value(point(range.middle())), &[(u, curve.slopes(range)[0])]);
            }
            return;
        }
        if range.is_bounded() {
            self.chord(id, curve, u, [range.low, range.high], !bend.convex);
        }
        // Towards an open end the tangents must still hold the curve up.
        let reach = 1.0 + 2.0 * range.middle().abs();
        let ends = [range.low.max(-reach), range.high.min(reach)];
        let usual = if range.is_bounded() { [range.low, range.high] } else { ends }.into_iter().chain([range.middle()]);
        for at in usual.chain(hints.into_iter().flatten()).filter(|&at| range.contains(at)) {
            self.touch(id, curve, u, at, bend.convex);
        }
    }

    /// The line through the curve at two arguments, which the curve is `above` wherever it matters.
    fn chord(&mut self, id: usize, curve: Curve, u: usize, ends: [f64; 2], above: bool) {
        let value =
            |at: f64| if curve == Curve::Entropy && at == 0.0 { Interval::ZERO } else { curve.value(point(at)) };
        let ([from, to], [first, last]) = (ends.map(point), ends.map(value));
        if first.is_bounded() && last.is_bounded() {
            let slope = (last - first) / (to - from);
            self.add(id, &[(u, slope)], side(first - slope * from, above));
        }
    }

    /// The tangent at an argument. A whole argument skips the gap between two values, so the chord there is tighter.
    pub fn touch(&mut self, id: usize, curve: Curve, u: usize, at: f64, convex: bool) {
        let (range, below) = (self.ranges.of[u], libm::floor(at));
        if self.model.is_whole(u) && at.abs() < LARGEST_CHORD && range.width() >= 1.0 {
            let from = below.min(range.high - 1.0).max(range.low);
            return self.chord(id, curve, u, [from, from + 1.0], convex);
        }
        // At the end of its domain a root or a logarithm is upright, so it is touched a little way in.
        for at in [at, at + INSET * range.width().min(1.0)].map(|at| point(range.nearest(at))) {
            let (value, slope) = (curve.value(at), curve.slopes(at)[0]);
            let is_slope_sharp = slope.is_bounded() && slope.width() <= 1e-6 * slope.size() + 1e-12;
            if value.is_bounded() && is_slope_sharp {
                return self.add(id, &[(u, slope)], side(value - slope * at, convex));
            }
        }
    }
}

fn side(offset: Interval, above: bool) -> Interval {
    if above { Interval::at_least(offset.low) } else { Interval::at_most(offset.high) }
}
