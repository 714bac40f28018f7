//! Writes statements out: as plain text, as LaTeX and as MathML.

mod latex;
mod mathml;
pub mod spelling;
pub mod text;

pub use latex::latex;
pub use mathml::typeset;
pub use text::print;
