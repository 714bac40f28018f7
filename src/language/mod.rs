//! The plain language: text → tokens → statements → a formula.

mod ambiguity;
mod comparison;
pub mod compile;
mod declare;
pub mod diagnostic;
mod expression;
pub mod implicit;
pub mod lexer;
pub mod lower;
pub mod print;
pub mod statement;
pub mod syntax;
pub mod token;

pub const MAX_NESTING: usize = 200;
const MAX_OPERATIONS: usize = 1_000_000;
