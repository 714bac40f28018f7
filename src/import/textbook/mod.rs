//! The ways that people write problems, each turned into the one language in a step of its own.
//!
//! Every step takes tokens and gives tokens, which keep their places in the user's text. A step that makes a choice
//! says so in the notes, and one that cannot choose refuses, with the readings as fixes.

mod brackets;
mod calls;
mod definitions;
mod domains;
mod euler;
mod kinds;
mod layout;
pub mod new_names;
mod objective;
mod products;
mod ranges;
mod sentences;
pub mod slips;
mod subscripts;
pub mod symbols;

use super::{code, latex};
use crate::language::diagnostic::Notes;
use crate::language::token::{Line, Token};

pub fn normalise(text: &str, tokens: Vec<Token>, notes: &mut Notes) -> Vec<Line> {
    let tokens = latex::translate(text, tokens, notes);
    let declared = symbols::declared_words(&tokens);
    let tokens = code::translate(text, tokens, &declared, notes);
    let lines = layout::split(text, tokens, notes);
    let lines = sentences::translate(text, lines, &declared, notes);
    let lines = subscripts::lower_letters(lines, notes);
    let lines = ranges::translate(lines);
    let lines = products::split_subscripted(text, lines, notes);
    let lines = subscripts::translate(lines, notes);
    let lines = definitions::translate(text, lines, notes);
    let lines = products::translate(text, lines, notes);
    let lines = euler::translate(text, lines, notes);
    let lines = calls::translate(text, lines, notes);
    lines.into_iter().map(|line| brackets::translate(text, line, notes)).collect()
}
