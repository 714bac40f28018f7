//! A piece of work on a `let`: its whole value, listing its elements, or one of them.

use super::array::Operand;
use super::syntax::{Expr, Statement};

pub struct Task<'a> {
    pub name: &'a str,
    pub job: Job<'a>,
    /// Whether it has been tried. If it has no result yet, it is waiting for others.
    pub is_entered: bool,
    pub result: Option<Operand>,
}

#[derive(Clone)]
pub enum Job<'a> {
    Whole(&'a Expr),
    /// Lists the elements that these statements define.
    Spread(Vec<&'a Statement>),
    /// An element's indices, its formula, and the values of its family's own indices.
    Element(Vec<i64>, &'a Expr, Vec<(usize, Operand)>),
}
