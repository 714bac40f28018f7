//! A model as a solver's file has it: columns with bounds, and rows of linear and quadratic terms.

use crate::error::grouped;
use crate::formula::{ABSURD, MAX_CONSTRAINTS, MAX_VARIABLES};
use crate::language::diagnostic::{Parsed, Span};
use crate::language::syntax::Relation;
use std::collections::HashMap;

pub struct Column {
    /// Where it is first named.
    pub name: Span,
    pub lower: f64,
    pub upper: f64,
    pub integer: bool,
}

/// A coefficient times no column, one or two.
pub struct Term {
    pub coefficient: f64,
    pub columns: Vec<usize>,
}

/// A row is `relation` to `value + shift`. The two are kept apart so that their sum is exact in decimals.
#[derive(Clone, Copy)]
pub struct Limit {
    pub relation: Relation,
    pub value: f64,
    pub shift: f64,
}

#[derive(Default)]
pub struct Row {
    pub name: Option<Span>,
    pub place: Span,
    pub terms: Vec<Term>,
    pub limits: Vec<Limit>,
}

#[derive(Default)]
pub struct Model<'a> {
    pub maximize: bool,
    pub objective: Row,
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    numbers: HashMap<&'a str, usize>,
}

/// Both formats write a huge bound for none.
pub fn bound(value: f64) -> f64 {
    if value.abs() >= ABSURD { value * f64::INFINITY } else { value }
}

fn past_limit<T>(place: Span, limit: usize, things: &str) -> Parsed<T> {
    place.refuse(format!("this file is past the limit of {} {things}", grouped(limit as u64)))
}

impl<'a> Model<'a> {
    pub fn known_column(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// The column of this name. A new one is real and not negative.
    pub fn column(&mut self, text: &'a str, name: Span) -> Parsed<usize> {
        let number = *self.numbers.entry(name.of(text)).or_insert(self.columns.len());
        if number == MAX_VARIABLES {
            return past_limit(name, MAX_VARIABLES, "variables");
        }
        if number == self.columns.len() {
            self.columns.push(Column { name, lower: 0.0, upper: f64::INFINITY, integer: false });
        }
        Ok(number)
    }

    pub fn add_row(&mut self, row: Row) -> Parsed<usize> {
        if self.rows.len() == MAX_CONSTRAINTS {
            return past_limit(row.place, MAX_CONSTRAINTS, "constraints");
        }
        self.rows.push(row);
        Ok(self.rows.len() - 1)
    }
}
