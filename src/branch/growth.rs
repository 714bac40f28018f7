//! Bounds for open variables, from how fast each term grows.
//!
//! Far out, `x/(1 + x^2)` is ∞/∞ to intervals. Let t be the size of the largest open variable, so that each is t times
//! a share from -1 to 1. Then for all t past some threshold every term is `c t^p`, with c in an interval, and its
//! leading power gives its range. If that rules out every direction, no variable is past the threshold.
//!
//! # References
//! A. Neumaier, "Complete Search in Continuous Global Optimization and Constraint Satisfaction", 2004, section 19, on
//! projective coordinates for unbounded variables.

use super::workspace::Workspace;
use crate::formula::curve::Curve;
use crate::formula::model::Model;
use crate::formula::operation::{Binary, Unary};
use crate::formula::polynomial::{self, Power};
use crate::formula::ranges::Ranges;
use crate::formula::terms::{Sum, Term};
use crate::maths::interval::Interval;
use crate::maths::matrix::largest;

/// The thresholds that are tried, each this many times the last.
const THRESHOLDS: usize = 5;
const STRIDE: f64 = 8.0;
/// The most cones of directions to examine for one threshold, and the most work for all of them.
const MAX_CONES: usize = 400;
const MAX_WORK: u64 = 5_000_000;
/// The most parts of a sum to try as its leading one.
const MAX_LEADERS: usize = 8;
/// A logarithm is held under this power of t, and an exponential against at most this one.
const LOGARITHM_POWER: f64 = 0.25;
const EXPONENTIAL_POWER: f64 = 32.0;
/// A cone that is this narrow and still not ruled out never will be.
const NARROWEST_CONE: f64 = 1e-3;
/// A higher power overflows at any threshold.
const MAX_POWER: f64 = 1e6;

/// `factor * t^power`, for all t from the threshold on.
#[derive(Clone, Copy)]
struct Growth {
    factor: Interval,
    power: f64,
}

#[derive(Clone, Copy)]
struct Beyond {
    threshold: f64,
}

impl Growth {
    fn steady(factor: Interval) -> Self {
        Self { factor, power: 0.0 }
    }

    fn times(self, by: Interval) -> Self {
        Self { factor: by * self.factor, ..self }
    }
}

fn parts(sum: &Sum, known: &[Growth]) -> Vec<Growth> {
    let parts = sum.parts.iter().map(|(id, by)| known[*id as usize].times(by.range));
    parts.chain([Growth::steady(sum.constant.range)]).filter(|part| part.factor != Interval::ZERO).collect()
}

/// As `parts`, but a polynomial in one base is one part, known only by its range. `x^6 - x^4` has a floor wherever x is,
/// though nothing is known of how x compares with t.
fn grouped_parts(model: &Model, sum: &Sum, known: &[Growth], ranges: &[Interval]) -> Vec<Growth> {
    let part = |group: &[Power]| match *group {
        [only] => known[only.term].times(only.coefficient),
        _ => Growth::steady(polynomial::range_by_pieces(group, ranges[group[0].base])),
    };
    let powers = polynomial::powers(model, sum);
    powers.chunk_by(|a, b| a.base == b.base).map(part).chain([Growth::steady(sum.constant.range)]).collect()
}

impl Beyond {
    fn t_to(self, power: Interval) -> Interval {
        Interval::at_least(self.threshold).positive_power(power)
    }

    fn range(self, growth: Growth) -> Interval {
        growth.factor * self.t_to(Interval::point(growth.power))
    }

    /// The same quantity as a multiple of one power. What is left of its own power goes into the factor.
    fn rebased(self, factor: Interval, own: Interval, power: f64) -> Growth {
        Growth { factor: factor * self.t_to(own - Interval::point(power)), power }
    }

    fn exponential(self, u: Growth) -> Option<Growth> {
        let runs_away = u.power > 0.0 && !u.factor.contains(0.0);
        if !runs_away {
            return None;
        }
        // exp(a t^p) / t^m rises wherever a p t^p >= m.
        let (rate, start) = (Interval::point(u.factor.abs().low), Interval::point(self.threshold));
        let exponent = rate * start.positive_power(Interval::point(u.power));
        let power = libm::floor((exponent * Interval::point(u.power)).low.min(EXPONENTIAL_POWER));
        let factor = Interval::at_least((exponent.exp() / start.positive_power(Interval::point(power))).low);
        Some(if u.factor.low > 0.0 {
            Growth { factor, power }
        } else {
            Growth { factor: Interval::ONE / factor, power: -power }
        })
    }

    fn logarithm(self, u: Growth) -> Option<Growth> {
        // ln t / t^q falls from t = exp(1/q) on.
        let (start, q) = (Interval::point(self.threshold), Interval::point(LOGARITHM_POWER));
        let is_falling = u.power != 0.0 && u.factor.low > 0.0 && (start.ln() * q).low >= 1.0;
        if !is_falling {
            return None;
        }
        let share = (start.ln() / start.positive_power(q)).hull(Interval::ZERO);
        let factor = u.factor.ln() * self.t_to(-q) + Interval::point(u.power) * share;
        Some(Growth { factor, power: LOGARITHM_POWER })
    }

    fn of_sum(self, parts: &[Growth], power: f64) -> Growth {
        let factors = parts.iter().map(|part| self.rebased(part.factor, Interval::point(part.power), power).factor);
        Growth { factor: factors.fold(Interval::ZERO, |sum, factor| sum + factor), power }
    }

    /// Where the highest power's factor may be 0, a lower one can still give a sum its sign.
    fn range_of_sum(self, parts: &[Growth]) -> Interval {
        let led_by = parts.iter().take(MAX_LEADERS).map(|part| self.range(self.of_sum(parts, part.power)));
        led_by.fold(Interval::ENTIRE, Interval::meet)
    }

    /// None where no rule applies, and the term's plain range must do.
    fn of_term(self, term: &Term, known: &[Growth]) -> Option<Growth> {
        match *term {
            Term::Sum(ref sum) => {
                let parts = parts(sum, known);
                Some(self.of_sum(&parts, parts.iter().map(|part| part.power).reduce(f64::max)?))
            }
            Term::Pair(Binary::Multiply, ids) => {
                let [a, b] = ids.map(|id| known[id as usize]);
                let own = Interval::point(a.power) + Interval::point(b.power);
                Some(self.rebased(a.factor * b.factor, own, own.high))
            }
            Term::Curve(curve, u) => match (curve, known[u as usize]) {
                (Curve::Power(exponent), u) => {
                    let own = exponent.range * Interval::point(u.power);
                    Some(self.rebased(curve.value(u.factor), own, own.high))
                }
                (Curve::Function(Unary::Abs), u) => Some(Growth { factor: u.factor.abs(), ..u }),
                (Curve::Function(Unary::Exp), u) => self.exponential(u),
                (Curve::Function(Unary::Ln), u) => self.logarithm(u),
                _ => None,
            },
            _ => None,
        }
    }

    /// The range of every term, given each variable's growth.
    fn ranges(self, model: &Model, mut known: Vec<Growth>, within: &[Interval]) -> Vec<Interval> {
        let mut ranges: Vec<Interval> = known.iter().map(|&growth| self.range(growth)).collect();
        for (term, within) in model.terms.iter().zip(within).skip(known.len()) {
            let mut plain = term.value(&ranges, Interval::ENTIRE).meet(*within);
            if let Term::Sum(sum) = term {
                plain = plain.meet(self.range_of_sum(&parts(sum, &known)));
                plain = plain.meet(self.range_of_sum(&grouped_parts(model, sum, &known, &ranges)));
            }
            let growth = self.of_term(term, &known).filter(|growth| growth.power.abs() < MAX_POWER);
            ranges.push(growth.map_or(plain, |growth| plain.meet(self.range(growth))));
            known.push(growth.unwrap_or(Growth::steady(plain)));
        }
        ranges
    }

    /// Whether no point of `base` has an open variable past the threshold.
    fn is_empty(self, workspace: &mut Workspace, base: &Ranges, open: &[usize], until: u64) -> bool {
        let model = workspace.model.clone();
        let shares = |range: Interval| (range * self.t_to(-Interval::ONE)).meet(Interval::UNIT);
        let mut whole: Vec<Growth> = base.of[..model.dimension()].iter().copied().map(Growth::steady).collect();
        open.iter().for_each(|&k| whole[k] = Growth { factor: shares(base.of[k]), power: 1.0 });
        let mut cones = Vec::new();
        for (k, side) in
            open.iter().flat_map(|&k| [(k, -1.0), (k, 1.0)]).filter(|&(k, side)| whole[k].factor.contains(side))
        {
            let mut cone = whole.clone();
            cone[k].factor = Interval::point(side);
            cones.push(cone);
        }
        for _ in 0..MAX_CONES {
            let Some(cone) = cones.pop() else { return true };
            workspace.spend(50 * model.cost);
            let ranges = self.ranges(&model, cone.clone(), &base.of);
            if (0..ranges.len()).any(|term| base.is_needed(term) && ranges[term].is_empty()) {
                continue;
            }
            let widest =
                open.iter().copied().reduce(|a, b| if cone[b].factor.width() > cone[a].factor.width() { b } else { a });
            let Some(k) = widest.filter(|&k| cone[k].factor.width() > NARROWEST_CONE && workspace.solver.work < until)
            else {
                break;
            };
            let Interval { low, high } = cone[k].factor;
            for half in [Interval::new(low, 0.5 * (low + high)), Interval::new(0.5 * (low + high), high)] {
                let mut part = cone.clone();
                part[k].factor = half;
                cones.push(part);
            }
        }
        false
    }
}

/// Gives the open variables bounds, if everything beyond some is ruled out. `base` has been cut by the incumbent.
pub fn bound_open_variables(workspace: &mut Workspace, base: &mut Ranges) {
    let (model, until) = (workspace.model.clone(), workspace.solver.work + MAX_WORK);
    let open: Vec<usize> = (0..model.dimension()).filter(|&k| !base.of[k].is_bounded()).collect();
    let best = |k: usize| workspace.incumbent.as_ref().map_or(0.0, |best| best.iterate.point[k]);
    let mut threshold = 2.0 * largest(open.iter().flat_map(|&k| [1.0, base.of[k].abs().low, best(k)]));
    for _ in 0..THRESHOLDS {
        if open.is_empty() || workspace.solver.work >= until {
            return;
        }
        if (Beyond { threshold }).is_empty(workspace, base, &open, until) {
            for k in open {
                base.narrow(&model, k, Interval::new(-threshold, threshold));
            }
            return;
        }
        threshold *= STRIDE;
    }
}
