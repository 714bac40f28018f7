//! The way in: from any text to a problem.

mod code;
mod colours;
mod encoding;
mod foreign;
mod latex;
mod textbook;

pub use colours::colours;
pub use encoding::decode;

use crate::error::{Error, Result};
use crate::formula::Formula;
use crate::language::compile::Draft;
use crate::language::diagnostic::Notes;
use crate::language::syntax::Statement;
use crate::language::{implicit, lexer, statement};
use std::collections::HashSet;

/// The version of the language. Text that does not open by naming one is of format 1.
const FORMAT: u32 = 1;
pub const MAX_BYTES: usize = 1 << 20;
/// How often the statements may be lowered while ranges and variables are worked out from their use.
const MAX_DRAFTS: usize = 8;

/// A problem as it was understood.
pub struct Understood {
    /// With every range and variable written out.
    pub statements: Vec<Statement>,
    pub formula: Formula,
}

fn too_long() -> Error {
    Error::new("the problem is longer than the limit of 1 MB of text")
}

pub fn read(text: &str) -> Result<Understood> {
    if text.len() > MAX_BYTES {
        return Err(too_long());
    }
    let declared = text
        .trim_start_matches('\u{feff}')
        .strip_prefix("# apde format ")
        .and_then(|rest| rest.split_whitespace().next());
    if let Some(format) = declared.and_then(|number| number.parse::<u32>().ok()).filter(|&format| format > FORMAT) {
        return Err(Error::new(format!("this problem is of format {format}, which needs a newer apde")));
    }
    let mut notes = Notes::default();
    understand(text, &mut notes).or_else(|error| {
        foreign::recognise(text).into_iter().for_each(|fault| notes.refuse(fault));
        notes.check(text).and(Err(error))
    })
}

fn understand(text: &str, notes: &mut Notes) -> Result<Understood> {
    let lines = textbook::normalise(text, lexer::tokens(text, notes), notes);
    let mut statements = statement::parse(text, &lines, notes);
    implicit::find_families(&mut statements, notes);
    let mut undeclared = HashSet::new();
    for _ in 0..MAX_DRAFTS {
        notes.check(text)?;
        let draft = Draft::new(text, &statements, notes);
        let endings = implicit::study_ranges(&draft.scope, &statements);
        if endings.is_empty() && !draft.scope.undeclared.is_empty() && !draft.scope.is_exhausted() {
            let names: HashSet<&str> = draft.scope.undeclared.values().map(|(name, _)| *name).collect();
            if let Some(fault) = foreign::recognise(text) {
                notes.refuse(fault);
            } else if notes.faults.is_empty() {
                textbook::slips::check(text, &lines, &names, notes);
                textbook::new_names::check(text, &lines, &names, notes);
            }
            undeclared.extend(names.into_iter().map(String::from));
        }
        notes.check(text)?;
        if !endings.is_empty() {
            drop(draft);
            implicit::close_ranges(&mut statements, endings, notes);
        } else if !draft.scope.undeclared.is_empty() {
            statements.extend(implicit::declarations(&draft.scope));
        } else if statements.iter().any(implicit::is_for_all) {
            let targets = draft.declared.targets;
            let (general, mut rest): (Vec<_>, Vec<_>) = statements.into_iter().partition(implicit::is_for_all);
            rest.extend(
                general
                    .iter()
                    .take(4)
                    .flat_map(|statement| implicit::for_each_variable(statement, &targets))
                    .chain(general.iter().skip(4).cloned()),
            );
            statements = rest;
        } else {
            let is_declared = |name: &str| !undeclared.contains(name.split('[').next().unwrap_or(name));
            let finished = draft.finish(notes);
            match finished
                .and_then(|formula| foreign::check_signs(text, &formula.shape, is_declared).map_or(Ok(formula), Err))
            {
                Ok(formula) => return Ok(Understood { statements, formula }),
                Err(fault) => notes.refuse(fault),
            }
        }
    }
    notes.check(text).and(Err(Error::new("the ranges of the indices depend on one another too deeply; write them out")))
}
