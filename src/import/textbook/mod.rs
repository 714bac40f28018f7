//! Problems as textbooks and exercises print them, with nothing declared.
//!
//! First the page is taken apart: its layout, then its sentences. What is left is formulas, whose names and brackets are
//! settled by [`STEPS`], and which the plain language's own parser then reads. Last, what was left unsaid is written out.

mod brackets;
mod calls;
mod definitions;
mod domains;
mod euler;
mod families;
mod kinds;
mod layout;
mod left_out;
mod lookalikes;
mod marks;
mod new_names;
mod numbering;
mod products;
mod prose;
mod ranges;
mod remarks;
mod sentences;
mod shapes;
mod slips;
mod spacing;
mod subscripts;
mod symbols;
mod variables;

pub use lookalikes::only_looks_plain;

use super::words::{Names, Words};
use crate::error::{Error, Result};
use crate::language::compile::{Draft, is_cone_order};
use crate::language::diagnostic::Notes;
use crate::language::syntax::{Operator, Product, Statement, each_operator, ranks};
use crate::language::token::{Line, Token};
use crate::language::{Understood, draw, lexer, statement};
use shapes::Vectors;
use std::collections::HashSet;
use symbols::SymbolTable;

/// How often the statements may be lowered while ranges and variables are worked out from their use.
const MAX_DRAFTS: usize = 8;

/// The text, its lines as they stand, and what they show of each name.
struct Page<'a> {
    text: &'a str,
    lines: Vec<Line>,
    symbols: SymbolTable,
}

/// Each gives the lines anew. They go from a name's spelling, to what it stands for, to how far a bracket reaches.
const STEPS: [fn(&Page, &mut Notes) -> Vec<Line>; 10] = [
    brackets::square_factors,
    subscripts::lower_letters,
    ranges::translate,
    products::split_subscripted,
    subscripts::translate,
    definitions::translate,
    products::translate,
    euler::translate,
    calls::translate,
    brackets::translate,
];

/// A text, and what the importers before this one have found out about it.
pub struct Source<'a> {
    pub text: &'a str,
    pub declared: &'a Names,
    /// The variables, if the text lists them under its objective.
    pub listed: &'a [String],
    pub is_numpy: bool,
}

pub fn read(source: &Source, tokens: Vec<Token>, drawings: Vec<Line>, notes: &mut Notes) -> Result<Understood> {
    let &Source { text, declared, listed, is_numpy } = source;
    let lines = lexer::lines(tokens);
    let words = Words::of(&lines, declared);
    let lines = layout::trim(text, lines, &words, notes);
    let lines = sentences::translate(text, lines, &words, notes);
    if let Some(fault) = prose::find(text, &lines, &words) {
        notes.faults = vec![fault];
        notes.check(text)?;
    }
    let mut page = Page { text, symbols: SymbolTable::of(&lines), lines };
    let known_faults = notes.faults.len();
    slips::foreign_notations(&page, notes);
    if notes.faults.len() > known_faults {
        // Read any further, they would be offered fixes that make algebra of them.
        notes.check(text)?;
    }
    for step in STEPS {
        let lines = step(&page, notes);
        if lines != page.lines {
            page = Page { text, symbols: SymbolTable::of(&lines), lines };
        }
    }
    slips::lost_breaks(&page, &words, notes);
    let mut statements = statement::parse(text, [page.lines.clone(), drawings].concat(), notes);
    each_operator(&mut statements, &mut |operator, _| {
        if is_numpy && *operator == Operator::TIMES {
            *operator = Operator::Multiply(Product::NumpyStar);
        }
    });
    complete(&page, statements, listed, notes)
}

/// Lowers the statements again and again, each time writing out more of their ranges and declarations.
fn complete(page: &Page, mut statements: Vec<Statement>, listed: &[String], notes: &mut Notes) -> Result<Understood> {
    let text = page.text;
    let drawings = draw::set_apart(&mut statements);
    families::index_sums(&mut statements);
    // A matrix must stay whole, for a comparison of its eigenvalues to be refused.
    let may_be_semidefinite = is_cone_order(text) && ranks(&statements).values().any(|&rank| rank > 1);
    let (mut statements, vectors) = match families::by_elements(&statements).filter(|_| !may_be_semidefinite) {
        Some(indexed) => (indexed, Vectors::default()),
        None => {
            let vectors = Vectors::find(text, &mut statements, notes);
            (statements, vectors)
        }
    };
    let mut general: Vec<Statement> = statements.extract_if(.., |statement| variables::is_for_all(statement)).collect();
    let mut undeclared = Vec::new();
    // Each draft settles one thing: open ranges, then new variables, then what is said of every variable.
    for _ in 0..MAX_DRAFTS {
        notes.check(text)?;
        let mut draft = Draft::new(vectors.scope(text), &statements, notes);
        let endings = families::study_ranges(&draft.scope, &statements);
        let new: HashSet<&str> = draft.scope.undeclared.values().map(|(name, _)| *name).collect();
        if endings.is_empty() && !new.is_empty() && notes.faults.is_empty() {
            slips::check(page, &new, notes);
            new_names::check(page, &new, listed, notes);
        }
        notes.check(text)?;
        if !endings.is_empty() {
            drop(draft);
            families::close_ranges(&mut statements, endings, notes);
        } else if !new.is_empty() {
            let declarations = variables::declarations(&draft.scope);
            let targets = declarations.iter().map(|declaration| declaration.expressions()[0]);
            undeclared.extend(targets.filter_map(|target| Some((target.name()?.to_owned(), target.span))));
            undeclared.dedup();
            statements.extend(declarations);
        } else if let Some((name, span)) = draft.scope.lengthless {
            let fault =
                span.fault(format!("{} is a vector, but nothing gives its length; declare it", span.quote(text)));
            notes.refuse(fault.add_line(text, &format!("{name}[1..2] in [-inf, inf]")));
        } else if !general.is_empty() {
            let targets = draft.declared.targets;
            statements.extend(variables::for_each(std::mem::take(&mut general), &targets, notes));
        } else {
            marks::look_over(&mut draft, &statements, &drawings.asked, &undeclared, notes);
            match draft.finish(&drawings, notes) {
                Ok((formula, choices)) => {
                    statements.extend(drawings.asked);
                    choices.respell(&mut statements);
                    return Ok(Understood { statements, formula });
                }
                Err(fault) => notes.refuse(fault),
            }
        }
    }
    notes.check(text).and(Err(Error::new("the ranges of the indices depend on one another too deeply; write them out")))
}
