//! Recognises convex and concave terms by the rules of composition.
//!
//! # References
//! S. Boyd and L. Vandenberghe, "Convex Optimization", section 3.2.

use super::curve::{Bend, Curve};
use super::graph::Id;
use super::model::Model;
use super::number::Constant;
use super::operation::{Binary, Unary};
use super::terms::Term;
use crate::maths::interval::Interval;

impl Model {
    /// How each term bends on a convex set over which the terms have these ranges.
    pub fn bends(&self, ranges: &[Interval]) -> Vec<Bend> {
        let mut bends: Vec<Bend> = Vec::with_capacity(self.terms.len());
        let mut degrees = Vec::with_capacity(self.terms.len());
        for (id, term) in self.terms.iter().enumerate() {
            let degree = self.degree(id, ranges, &degrees);
            degrees.push(degree);
            let of = |id: &Id| bends[*id as usize];
            let bend = match term {
                Term::Variable => Bend::STRAIGHT,
                Term::Sum(sum) => {
                    sum.parts.iter().fold(Bend::STRAIGHT, |bend, (id, by)| bend.and(of(id).times(by.range)))
                }
                Term::Curve(curve, u) if self.is_convex_blend(*curve, *u, &bends) => Bend::CONVEX,
                Term::Curve(curve, u) => {
                    let range = ranges[*u as usize];
                    // Where a curved argument leaves the domain, what is left need not be convex.
                    let is_sound =
                        of(u) == Bend::STRAIGHT || curve.is_total(range) || Self::keeps_domain_convex(*curve, of(u));
                    if is_sound { curve.bend(range).and(of(u).times(curve.slopes(range)[0])) } else { Bend::UNKNOWN }
                }
                Term::Pair(Binary::Max, [a, b]) => Bend::CONVEX.and(of(a)).and(of(b)),
                Term::Pair(Binary::Min, [a, b]) => Bend::CONVEX.times(-Interval::ONE).and(of(a)).and(of(b)),
                Term::Pair(Binary::Multiply, [a, b]) if ranges[*a as usize].is_point() => {
                    of(b).times(ranges[*a as usize])
                }
                Term::Pair(Binary::Multiply, [a, b]) if ranges[*b as usize].is_point() => {
                    of(a).times(ranges[*b as usize])
                }
                _ => degree.map_or(Bend::UNKNOWN, |degree| Bend {
                    convex: degree.range.high < 0.0,
                    concave: degree.range.low > 0.0 && degree.decided().range.high <= 1.0,
                }),
            };
            bends.push(bend);
        }
        bends
    }

    /// The sum of the exponents, for a product of powers of linear terms that are not negative, if all have one sign.
    /// Such a product is concave up to degree 1, as a Cobb–Douglas utility is, and convex below 0.
    fn degree(&self, id: usize, ranges: &[Interval], degrees: &[Option<Constant>]) -> Option<Constant> {
        match self.terms[id] {
            Term::Curve(curve @ Curve::Power(exponent), u) => {
                let range = ranges[u as usize];
                (range.low >= 0.0 && curve.is_total(range) && self.is_linear(u as usize)).then_some(exponent)
            }
            Term::Pair(Binary::Multiply, [a, b]) => {
                let (a, b) = (degrees[a as usize]?, degrees[b as usize]?);
                ((a.range * b.range).low > 0.0).then(|| a.combine(Binary::Add, b))
            }
            _ => None,
        }
    }

    /// A root or a logarithm is defined where its argument is positive, which for a concave one is a convex set.
    fn keeps_domain_convex(curve: Curve, argument: Bend) -> bool {
        argument.concave
            && match curve {
                Curve::Power(exponent) => exponent.value > 0.0 && exponent.value < 1.0,
                _ => matches!(curve, Curve::Function(Unary::Ln | Unary::Log2 | Unary::Log10)),
            }
    }

    /// A length, `sqrt(a² + b² + c)`, or a soft maximum, `ln(exp(a) + exp(b) + c)`, of straight arguments.
    fn is_convex_blend(&self, outer: Curve, argument: Id, bends: &[Bend]) -> bool {
        let inner = match outer {
            Curve::Power(exponent) if exponent == Constant::exact(0.5) => Curve::Power(Constant::exact(2.0)),
            Curve::Function(Unary::Ln) => Curve::Function(Unary::Exp),
            _ => return false,
        };
        let Term::Sum(sum) = &self.terms[argument as usize] else { return false };
        let fits = |(id, by): &(Id, Constant)| match self.terms[*id as usize] {
            Term::Curve(curve, u) => by.range.low >= 0.0 && curve == inner && bends[u as usize] == Bend::STRAIGHT,
            _ => false,
        };
        sum.constant.range.low >= 0.0 && sum.parts.iter().all(fits)
    }
}
