//! The plain language: text → tokens → statements → a formula. It has one grammar, given in the manual, and never guesses.

pub mod advice;
mod ambiguity;
pub mod array;
mod branches;
pub mod choices;
mod comparison;
pub mod compile;
mod condition;
pub mod contextual;
pub mod declare;
mod definitions;
pub mod diagnostic;
pub mod draw;
mod expression;
pub mod lexer;
mod lower;
pub mod parser;
pub mod pattern;
pub mod print;
mod products;
mod ranges;
pub mod scope;
pub mod statement;
pub mod syntax;
mod task;
pub mod token;
mod vectors;

use crate::formula::Formula;
use compile::Draft;
use diagnostic::Notes;
use scope::Scope;
use syntax::Statement;
use token::Line;

pub const MAX_NESTING: usize = 200;
const MAX_OPERATIONS: usize = 1_000_000;

/// A problem as it was understood.
pub struct Understood {
    /// With every range and variable written out.
    pub statements: Vec<Statement>,
    pub formula: Formula,
}

/// The problem, if the text is wholly in the plain language.
pub fn read(text: &str, lines: Vec<Line>) -> Option<Understood> {
    let notes = &mut Notes::default();
    let mut statements = Some(statement::parse(text, lines, notes)).filter(|_| notes.faults.is_empty())?;
    let drawings = draw::set_apart(&mut statements);
    let draft = Some(Draft::new(Scope::new(text), &statements, notes))
        .filter(|draft| notes.faults.is_empty() && draft.is_complete())?;
    let (formula, choices) = draft.finish(&drawings, notes).ok()?;
    statements.extend(drawings.asked);
    choices.respell(&mut statements);
    Some(Understood { statements, formula })
}
