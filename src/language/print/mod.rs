//! Writes statements out: as plain text, as LaTeX and as MathML.

mod latex;
mod mathml;
pub mod spelling;
pub mod text;

pub use latex::latex;
pub use mathml::typeset;
pub use text::print;

use super::syntax::Statement;

/// Drawings come last, and are no part of the mathematics.
fn without_drawings(statements: &[Statement]) -> &[Statement] {
    &statements[..statements.iter().take_while(|statement| !matches!(statement, Statement::Draw { .. })).count()]
}
