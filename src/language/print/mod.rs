//! Writes statements out: as plain text, as LaTeX and as MathML; and a compiled formula as JavaScript.

mod javascript;
mod latex;
mod mathml;
pub mod spelling;
pub mod text;

pub use javascript::javascript;
pub use latex::latex;
pub use mathml::{Element, Setter, typeset};
pub use text::print;

use super::syntax::{Expr, Grip, Kind, Statement};

/// As an expression's own grip, but a big operator reaches to its right, so it takes brackets wherever a product would.
fn printed_grip(expr: &Expr) -> Grip {
    if matches!(&expr.kind, Kind::Series(_, ranges, _) if !ranges.is_empty()) { Grip::Product } else { expr.grip() }
}

/// Drawings come last, and are no part of the mathematics.
fn without_drawings(statements: &[Statement]) -> &[Statement] {
    &statements[..statements.iter().take_while(|statement| !matches!(statement, Statement::Draw { .. })).count()]
}
