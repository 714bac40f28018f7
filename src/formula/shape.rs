//! The variables and constraints of a problem, apart from their values.

use super::number::Constant;
use crate::error::{Error, Reading, Result, excerpt, grouped};
use crate::maths::interval::Interval;
use serde::Serialize;
use std::ops::Neg;

pub const MAX_VARIABLES: usize = 1000;
pub const MAX_CONSTRAINTS: usize = 1000;
/// A bound this large stands for none.
pub const ABSURD: f64 = 1e20;
/// Keeps squared distances between points finite.
const MAX_BOUND: f64 = 1e150;
/// Above this, a double cannot hold every whole number.
const MAX_INTEGER_BOUND: f64 = 1e15;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Variable {
    pub name: String,
    /// Either bound may be infinite.
    pub lower: f64,
    pub upper: f64,
    pub integer: bool,
    /// The only values that it may take, in order, if it is one of a set.
    pub levels: Vec<f64>,
    /// Holds the bounds as they were meant, which doubles may only come near.
    #[serde(skip)]
    pub domain: Interval,
    /// The bounds as they were written.
    #[serde(skip)]
    pub ends: [Constant; 2],
}

impl Variable {
    pub fn new(name: String, lower: Constant, upper: Constant, integer: bool) -> Result<Self> {
        let refuse = |fault: String| Err(Error::new(format!("the bounds of {} {fault}", excerpt(&name))));
        let mut domain = Interval::new(lower.range.low, upper.range.high);
        let (mut ends, mut lower, mut upper) = ([lower, upper], lower.value, upper.value);
        if lower > upper {
            return refuse(format!("are reversed; write [{upper:?}, {lower:?}]"));
        }
        if lower.is_nan() || upper.is_nan() || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            return refuse("hold no number".into());
        }
        let limit = if integer { MAX_INTEGER_BOUND } else { MAX_BOUND };
        if lower > limit || upper < -limit {
            return refuse(format!("are past the limit of ±{limit:e}"));
        }
        if integer {
            // Adding zero turns the -0 that `ceil` can give into 0.
            let inwards = |low: f64, high: f64| (libm::ceil(low) + 0.0, libm::floor(high));
            (lower, upper) = if domain.width() - (upper - lower) < 1e-3 {
                inwards(domain.low, domain.high)
            } else {
                inwards(lower, upper)
            };
            (domain, ends) = (Interval::new(lower, upper), [lower, upper].map(Constant::exact));
        }
        if lower > upper {
            return refuse("hold no whole number; widen them".into());
        }
        // A bound past the limit is how some programs write that there is none.
        let open = |bound: f64| if bound.abs() > limit { bound * f64::INFINITY } else { bound };
        Ok(Self { name, lower: open(lower), upper: open(upper), integer, levels: vec![], domain, ends })
    }

    /// A variable that is one of these values, of which there is at least one.
    pub fn one_of(name: String, mut levels: Vec<f64>) -> Result<Self> {
        crate::maths::sort(&mut levels);
        levels.dedup();
        let [lower, upper] = [levels[0], levels[levels.len() - 1]].map(Constant::decimal);
        if !levels.iter().all(|level| level.abs() <= MAX_INTEGER_BOUND) {
            return Err(Error::new(format!("the values of {} must be numbers within ±1e15", excerpt(&name))));
        }
        let is_range = lower.is_whole() && levels.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
        Ok(Self { levels: if is_range { vec![] } else { levels }, ..Self::new(name, lower, upper, is_range)? })
    }

    pub fn is_discrete(&self) -> bool {
        self.integer || !self.levels.is_empty()
    }

    pub fn bounds(&self) -> Interval {
        Interval::new(self.lower, self.upper)
    }

    /// The furthest from 0 that a search may go.
    pub fn reach(&self) -> f64 {
        if self.integer { MAX_INTEGER_BOUND } else { MAX_BOUND }
    }

    /// The allowed value nearest to `value`.
    #[inline]
    pub fn nearest(&self, value: f64) -> f64 {
        if !self.levels.is_empty() {
            let [below, above] = self.neighbours(value);
            return if value - below <= above - value { below } else { above };
        }
        let value = if self.integer { libm::round(value) + 0.0 } else { value };
        if value >= self.lower { if value <= self.upper { value } else { self.upper } } else { self.lower }
    }

    /// The greatest allowed value that is at most `value`, and the next. Beyond the bounds they are both the bound.
    pub fn neighbours(&self, value: f64) -> [f64; 2] {
        if self.levels.is_empty() {
            return [0.0, 1.0].map(|step| self.nearest(libm::floor(value) + step));
        }
        let above = self.levels.partition_point(|&level| level <= value);
        [above.saturating_sub(1), above.min(self.levels.len() - 1)].map(|index| self.levels[index])
    }

    /// Holds what is meant by one allowed value. A member of a set may have been computed, so it gets some room.
    pub fn only(&self, value: f64) -> Interval {
        let is_exact = self.levels.is_empty() || Interval::decimal(value).is_point();
        if is_exact { Interval::point(value) } else { Interval::around(value) * Interval::around(1.0) }
    }

    /// Narrows a range to the members of the set that it may hold.
    pub fn levels_within(&self, range: Interval) -> Interval {
        if self.levels.is_empty() {
            return range;
        }
        let around = |level: f64| self.only(level);
        let first = self.levels.partition_point(|&level| around(level).high < range.low);
        match self.levels[..self.levels.partition_point(|&level| around(level).low <= range.high)].get(first..) {
            Some(inside @ [least, ..]) => range.meet(around(*least).hull(around(inside[inside.len() - 1]))),
            _ => Interval::EMPTY,
        }
    }

    /// The allowed values that a range holds, from the least to the greatest.
    pub fn allowed(&self, range: Interval) -> Interval {
        let [low, high] = [range.low, range.high].map(|end| self.nearest(end));
        Interval::new(low, high)
    }

    pub fn range(&self) -> f64 {
        self.upper - self.lower
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Constraint {
    pub text: String,
    pub equality: bool,
    /// Where it is in the text, in UTF-16 units, if there is text.
    pub place: Option<[usize; 2]>,
    /// Whether it is `<` or `>` between whole numbers, which equal sides do not meet.
    #[serde(skip)]
    pub strict: bool,
    /// Whether its value is its right side minus its left.
    #[serde(skip)]
    pub reversed: bool,
    /// The variable and its range, if it only compares one with a constant.
    #[serde(skip)]
    pub bound: Option<(usize, Interval)>,
}

/// A constant that the page gives a slider.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Slider {
    pub name: String,
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
    /// Whether it counts something, so that only whole values can be read.
    pub whole: bool,
    /// Where its value is in the text, in UTF-16 units.
    pub place: [usize; 2],
}

/// Everything about a problem except how to evaluate it.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Shape {
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    pub maximize: bool,
    /// `built-in` or `official`, for a CEC 2017 problem.
    pub instance: Option<&'static str>,
    /// Warnings that hold for any result.
    pub notes: Vec<String>,
    /// The choices that were made in reading its text.
    pub readings: Vec<Reading>,
    /// Whether its text is in some notation other than the plain language.
    pub imported: bool,
    pub sliders: Vec<Slider>,
    /// What its drawing is made of, in words, if it has one.
    pub design: Option<String>,
}

impl Shape {
    /// The shape of a problem given as code, whose parts have no names of their own.
    pub fn unnamed(bounds: &[(f64, f64)], integers: &[usize], inequalities: usize, equalities: usize) -> Result<Self> {
        if !(1..=MAX_VARIABLES).contains(&bounds.len()) {
            let limit = grouped(MAX_VARIABLES as u64);
            return Err(Error::new(format!("a problem has 1 to {limit} variables, not {}", bounds.len())));
        }
        if inequalities.saturating_add(equalities) > MAX_CONSTRAINTS {
            return Err(Error::new(format!("the limit is {} constraints", grouped(MAX_CONSTRAINTS as u64))));
        }
        if let Some(index) = integers.iter().find(|&&index| index >= bounds.len()) {
            return Err(Error::new(format!("there is no variable at index {index} to make an integer")));
        }
        let variable = |(i, &(lower, upper))| {
            Variable::new(format!("x{}", i + 1), Constant::exact(lower), Constant::exact(upper), integers.contains(&i))
        };
        let inequalities =
            (1..=inequalities).map(|i| Constraint { text: format!("g{i} <= 0"), ..Constraint::default() });
        let equalities =
            (1..=equalities).map(|i| Constraint { text: format!("h{i} = 0"), equality: true, ..Constraint::default() });
        Ok(Self {
            variables: bounds.iter().enumerate().map(variable).collect::<Result<_>>()?,
            constraints: inequalities.chain(equalities).collect(),
            ..Self::default()
        })
    }

    pub fn dimension(&self) -> usize {
        self.variables.len()
    }

    /// The length of one point's values: the objective, then each constraint.
    pub fn width(&self) -> usize {
        1 + self.constraints.len()
    }

    /// The declared bounds, with each discrete variable held where the point has it.
    pub fn bounds_at(&self, point: &[f64]) -> Vec<Interval> {
        let held = |(variable, &x): (&Variable, &f64)| {
            if variable.is_discrete() { Interval::point(x) } else { variable.bounds() }
        };
        self.variables.iter().zip(point).map(held).collect()
    }

    /// The values that each constraint may take, when an equality may be `band` from 0.
    pub fn limits(&self, band: f64) -> Vec<Interval> {
        let limit = |constraint: &Constraint| {
            if constraint.equality { Interval::new(-band, band) } else { Interval::at_most(0.0) }
        };
        self.constraints.iter().map(limit).collect()
    }

    /// Each variable's own bounds: those declared, and on a side left open, those of constraints such as `x >= 0`.
    pub fn own_bounds(&self) -> Vec<Interval> {
        let mut stated = vec![Interval::ENTIRE; self.dimension()];
        for (index, range) in self.constraints.iter().filter_map(|constraint| constraint.bound) {
            stated[index] = Interval::new(stated[index].low.max(range.low), stated[index].high.min(range.high));
        }
        let own = |(variable, stated): (&Variable, Interval)| {
            let side = |declared: f64, stated: f64| if declared.is_finite() { declared } else { stated };
            Interval::new(side(variable.lower, stated.low), side(variable.upper, stated.high))
        };
        self.variables.iter().zip(stated).map(own).collect()
    }

    /// Turns the user's objective into one to minimise, and back.
    pub fn signed<T: Neg<Output = T>>(&self, objective: T) -> T {
        if self.maximize { -objective } else { objective }
    }
}
