//! Text that would read without a mistake, but meant something else where it was copied from.

use super::Page;
use super::symbols::clauses;
use crate::import::words::Words;
use crate::language::advice::lost_break;
use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::pattern::*;
use crate::language::syntax::Relation;
use crate::language::token::{Line, Token, Word, runs, span_of};
use std::collections::HashSet;

/// Only for a text with `new`, undeclared names: one that declares them all was written for this language.
pub fn check(Page { text, lines, .. }: &Page, new: &HashSet<&str>, notes: &mut Notes) {
    let faults = runs(lines).filter_map(|run| from_the_end(run, new));
    faults.chain(counted_from_zero(text, lines)).for_each(|fault| notes.refuse(fault));
}

/// Notations that would be taken for algebra, if they were read any further.
pub fn foreign_notations(page: &Page, notes: &mut Notes) {
    let mut has_objective = false;
    for line in &page.lines {
        has_objective |= starts!(line, [Word::Minimize, Word::Maximize]);
        for clause in clauses(line).into_iter().map(|range| &line[range]) {
            assignment_arrow(page, clause, has_objective, notes);
        }
        for at in (1..line.len()).filter(|&at| line[at].is('/')) {
            if let Some(span) = derivative(page, &line[..at], &line[at + 1..]) {
                notes.refuse(span.fault(format!(
                    "{} is a derivative, and there are none here; write out its formula, or take steps with a recurrence",
                    span.quote(page.text)
                )));
            }
        }
    }
}

/// R's `limit <- 7` would be `limit < -7`. With no space after the arrow it may be that, and after the objective it is.
fn assignment_arrow(page: &Page, clause: &[Token], has_objective: bool, notes: &mut Notes) {
    let [name, below, minus, value, ..] = clause else { return };
    let is_arrow = starts!(clause, NAME, Relation::Below, '-') && below.gap(minus) == 0;
    if !is_arrow || name.name().is_some_and(|name| page.symbols.get(name).is_declared) {
        return;
    }
    let (span, quoted) = (name.span.to(minus.span), name.span.quote(page.text));
    let [definition, constraint] = [format!("let {quoted} = "), format!("{quoted} < -")];
    let head = Span { end: value.span.start.max(span.end), ..span };
    if minus.gap(value) > 0 {
        let fault = span.fault(format!("<- can be read two ways; write {definition}… or {constraint}…"));
        notes.refuse(fault.fix("Make it a definition", head, definition).fix("Make it a constraint", head, constraint));
    } else if !has_objective {
        let reading = span.reading(format!("{quoted}<- is read as {constraint}…, not as a definition."));
        notes.doubt(reading.fix("Make it a definition", head, definition));
    }
}

/// The place of `dy/dt`, `d/dt` or `\frac{d^2 y}{d t^2}`, given the tokens on each side of its bar.
fn derivative(page: &Page, above: &[Token], below: &[Token]) -> Option<Span> {
    let is_differential = |token: &Token, longest: usize| {
        token.name().is_some_and(|name| {
            let used = page.symbols.get(name);
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
            stem.starts_with('d') && stem.chars().count() <= longest && !used.is_settled() && !used.is_bounded
        })
    };
    let below = &below[usize::from(starts!(below, '('))..];
    let length = if starts!(below, "d", NAME) { 2 } else { 1 };
    let name = below.first().filter(|first| is_differential(first, 2))?.name()?;
    // A variable or a constant that is called `dt` also stands somewhere other than under a bar.
    let is_under_bar =
        |line: &Line, at: usize| line[..at].iter().rfind(|token| !token.is('(')).is_some_and(|token| token.is('/'));
    let is_a_value = || {
        let mut places = page.lines.iter().flat_map(|line| (0..line.len()).map(move |at| (line, at)));
        places.any(|(line, at)| line[at].name() == Some(name) && !is_under_bar(line, at))
    };
    let factors = above.iter().rev().take(8).take_while(|token| !token.is((RELATION, ['+', '-', '*', '/'])));
    let top = factors.filter(|token| is_differential(token, 3)).last()?;
    (length == 2 || (name != "d" && !is_a_value())).then(|| top.span.to(span_of(&below[..length])))
}

/// `x >= 0 y >= 0` is more likely two constraints than a chain.
pub fn lost_breaks(page: &Page, words: &Words, notes: &mut Notes) {
    for gap in page.lines.iter().filter(|line| !words.is_plain(line)).filter_map(|line| lost_break(line)) {
        let fault = gap.fault("this may start a new constraint; put a comma before it, or close the gap");
        notes.refuse(fault.fix("Start a new constraint", gap, ", ").fix("Close the gap", gap, ""));
    }
}

/// Python's `x[-1]` would be a variable of its own.
fn from_the_end(rest: &[Token], new: &HashSet<&str>) -> Option<Diagnostic> {
    (starts!(rest, NAME, '[', '-', NUMBER, ']') && new.contains(rest[0].name()?))
        .then(|| span_of(&rest[2..4]).fault("an index does not count from the end; write the element's own number"))
}

/// In code that counts from 0, `c[1]` is a list's second entry, and here it would be the first.
fn counted_from_zero(text: &str, lines: &[Line]) -> Option<Diagnostic> {
    let is_numpy = text.contains("np.array");
    let has_index_zero = runs(lines).any(|run| starts!(run, NAME, '[', NUMBER, ']') && run[2].whole() == Some(0));
    if !is_numpy && !has_index_zero {
        return None;
    }
    let is_from_code =
        |run: &&[Token]| run[0].is(Word::Let) && starts!(&run[1..], NAME, EQUALS, '[') && run[0].gap(&run[1]) == 0;
    let lists: HashSet<&str> = runs(lines).filter(is_from_code).filter_map(|run| run[1].name()).collect();
    let is_listed = |run: &&[Token]| run[0].name().is_some_and(|name| is_numpy || lists.contains(name));
    let run = runs(lines).filter(|run| starts!(run, NAME, '[', NUMBER)).find(is_listed)?;
    Some(
        span_of(&run[..3])
            .fault("this seems to count from 0, but lists here count from 1; define them with let, and number from 1"),
    )
}
