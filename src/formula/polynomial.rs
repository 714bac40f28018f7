//! The powers of one base in a sum, taken together. Far out, x⁴ - 3x² is ∞ - ∞ term by term, but with its highest power
//! taken out it has a sign.

use super::curve::Curve;
use super::graph::Id;
use super::model::Model;
use super::number::Constant;
use super::terms::{Sum, Term};
use crate::maths::interval::Interval;
use crate::maths::sort_by_key;

/// A part of a sum, as a positive whole power of a term.
#[derive(Clone, Copy)]
pub struct Power {
    pub term: usize,
    pub base: usize,
    exponent: u32,
    pub coefficient: Interval,
}

/// By base, and then by rising exponent.
pub fn powers(model: &Model, sum: &Sum) -> Vec<Power> {
    let power = |&(id, coefficient): &(Id, Constant)| {
        let (base, exponent) = match model.terms[id as usize] {
            Term::Curve(Curve::Power(exponent), base)
                if exponent.is_whole() && (1.0..4e9).contains(&exponent.value) =>
            {
                (base, exponent.value as u32)
            }
            _ => (id, 1),
        };
        Power { term: id as usize, base: base as usize, exponent, coefficient: coefficient.range }
    };
    let mut powers: Vec<Power> = sum.parts.iter().map(power).collect();
    sort_by_key(&mut powers, |power| (power.base as u64) << 32 | u64::from(power.exponent));
    powers
}

/// The range of a polynomial, given that of its base and a way to get each power's.
fn range(group: &[Power], base: Interval, range_of: impl Fn(&Power) -> Interval) -> Interval {
    let add = |share: &dyn Fn(&Power) -> Interval| {
        group.iter().fold(Interval::ZERO, |sum, power| sum + power.coefficient * share(power))
    };
    let (plain, leading) = (add(&range_of), &group[group.len() - 1]);
    let lower = |power: &Power| base.power(Interval::point(f64::from(power.exponent) - f64::from(leading.exponent)));
    if group.len() > 1 && !base.contains(0.0) { plain.meet(range_of(leading) * add(&lower)) } else { plain }
}

pub fn by_leading_powers(model: &Model, sum: &Sum, ranges: &[Interval]) -> Interval {
    powers(model, sum).chunk_by(|a, b| a.base == b.base).fold(sum.constant.range, |total, group| {
        total + range(group, ranges[group[0].base], |power| ranges[power.term])
    })
}

/// The range of a polynomial whose base may pass through 0. It is cut at Cauchy's bound on the roots, beyond which the
/// highest power leads.
pub fn range_by_pieces(group: &[Power], base: Interval) -> Interval {
    let leading = group[group.len() - 1].coefficient.abs().low;
    let cut = (1.0 + group.iter().map(|power| power.coefficient.size()).sum::<f64>() / leading).min(1e100);
    let pieces =
        [Interval::at_most(-cut), Interval::new(-cut, cut), Interval::at_least(cut)].map(|piece| piece.meet(base));
    let of_piece = |piece: Interval| range(group, piece, |power| piece.power(Interval::point(power.exponent.into())));
    pieces.into_iter().filter(|piece| !piece.is_empty()).map(of_piece).fold(Interval::EMPTY, Interval::hull)
}
