//! The files that modelling tools export for solvers: CPLEX LP and MPS. Each has its own parser and conventions, and both
//! give a list of columns and rows.

mod lp;
mod lp_tokens;
mod model;
mod mps;
mod statements;

use crate::error::Result;
use crate::language::Understood;
use crate::language::diagnostic::{Notes, Span, ends_line};

/// Each line's place, without its end.
fn lines(text: &str) -> impl Iterator<Item = Span> {
    let mut start = text.len() - text.trim_start_matches('\u{feff}').len();
    text[start..].split_inclusive(ends_line).map(move |line| {
        start += line.len();
        Span { start: start - line.len(), end: start - line.len() + line.trim_end_matches(ends_line).len() }
    })
}

/// The problem, or its mistakes, if the text is such a file.
pub fn read(text: &str) -> Option<Result<Understood>> {
    let parse = if mps::is_mps(text) { mps::parse } else { lp::is_lp(text).then_some(lp::parse)? };
    let notes = &mut Notes::default();
    let understood = parse(text, notes).and_then(|model| statements::understand(text, &model, notes));
    Some(understood.map_err(|fault| notes.error(fault, text)))
}
