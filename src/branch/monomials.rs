//! Bounds from the quotient of two products. If `r²h` is fixed and `rh` is at most something, then r is at least
//! something, which propagation alone cannot see, since it knows each product only by its two factors.
//!
//! # References
//! S. Boyd and others, "A tutorial on geometric programming", 2007, for monomials and the problems that they come from.

use crate::formula::curve::Curve;
use crate::formula::model::Model;
use crate::formula::number::Constant;
use crate::formula::operation::Binary;
use crate::formula::ranges::Ranges;
use crate::formula::terms::Term;
use crate::maths::interval::Interval;
use std::collections::BTreeMap;

/// Every pair is tried, so this is for problems of textbook size.
const MAX_MONOMIALS: usize = 48;
const MAX_DEPTH: usize = 6;
const MAX_EXPONENT: f64 = 16.0;

/// Terms, each with its whole exponent.
type Factors = BTreeMap<usize, i32>;
type Polynomial = Vec<(Interval, Factors)>;

fn product(a: &Factors, b: &Factors, sign: i32) -> Factors {
    let mut all = a.clone();
    b.iter().for_each(|(&term, exponent)| *all.entry(term).or_default() += sign * exponent);
    all.retain(|_, exponent| *exponent != 0);
    all
}

/// A term with its products multiplied out. Whatever is no sum, product or whole power stays a factor.
fn expand(model: &Model, id: usize, depth: usize) -> Polynomial {
    let inner = |id: &u32| expand(model, *id as usize, depth + 1);
    let expanded: Polynomial = match &model.terms[id] {
        _ if depth > MAX_DEPTH => vec![],
        Term::Sum(sum) if sum.parts.len() < MAX_MONOMIALS >> depth => {
            let scaled = |(id, by): &(u32, Constant)| {
                let by = by.range;
                inner(id).into_iter().map(move |(own, factors)| (own * by, factors))
            };
            let constant = Some((sum.constant.range, Factors::new())).filter(|(own, _)| *own != Interval::ZERO);
            sum.parts.iter().flat_map(scaled).chain(constant).collect()
        }
        Term::Pair(Binary::Multiply, [a, b]) => {
            let (a, b) = (inner(a), inner(b));
            a.iter().flat_map(|a| b.iter().map(move |b| (a.0 * b.0, product(&a.1, &b.1, 1)))).collect()
        }
        Term::Curve(Curve::Power(exponent), base) if exponent.is_whole() && exponent.value.abs() <= MAX_EXPONENT => {
            vec![(Interval::ONE, product(&Factors::new(), &[(*base as usize, 1)].into(), exponent.value as i32))]
        }
        _ => vec![],
    };
    if (1..=MAX_MONOMIALS).contains(&expanded.len()) { expanded } else { vec![(Interval::ONE, [(id, 1)].into())] }
}

fn power(exponent: i32) -> Curve {
    Curve::Power(Constant::exact(exponent.into()))
}

/// Narrows each term that is the quotient of two monomials of the objective and the constraints.
pub fn divide(model: &Model, ranges: &mut Ranges, work: &mut u64) {
    let mut known: Vec<(Interval, Factors)> = vec![];
    for &output in model.outputs.iter().filter(|&&output| ranges.is_needed(output) && !model.is_linear(output)) {
        let polynomial = expand(model, output, 0);
        let range_of = |factors: &Factors| {
            factors.iter().fold(Interval::ONE, |all, (&term, &exponent)| all * power(exponent).value(ranges.of[term]))
        };
        let parts: Vec<Interval> = polynomial.iter().map(|(by, factors)| *by * range_of(factors)).collect();
        for (k, (by, factors)) in polynomial.into_iter().enumerate() {
            let others =
                parts.iter().enumerate().filter(|(j, _)| *j != k).fold(Interval::ZERO, |sum, part| sum + *part.1);
            known.push((range_of(&factors).solving(by, ranges.of[output] - others), factors));
        }
        *work += model.cost;
        if known.len() > MAX_MONOMIALS {
            return;
        }
    }
    *work += 100 * (known.len() * known.len()) as u64;
    for ((above, of_above), (below, of_below)) in known.iter().flat_map(|a| known.iter().map(move |b| (a, b))) {
        if let [(term, exponent @ 1..)] = product(of_above, of_below, -1).into_iter().collect::<Vec<_>>()[..] {
            let quotient = Interval::ENTIRE.solving(*below, *above);
            ranges.narrow(model, term, power(exponent).preimage(ranges.of[term], quotient));
        }
    }
}
