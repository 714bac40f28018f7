//! Text that would read without a mistake, but meant something else where it was copied from.

use super::Page;
use crate::import::words::Words;
use crate::language::advice::lost_break;
use crate::language::diagnostic::{Diagnostic, Notes};
use crate::language::pattern::*;
use crate::language::token::{Line, Token, Word, span_of};
use std::collections::HashSet;

/// Only for a text with `new`, undeclared names: one that declares them all was written for this language.
pub fn check(Page { text, lines, .. }: &Page, new: &HashSet<&str>, notes: &mut Notes) {
    let runs = lines.iter().flat_map(|line| (0..line.len()).map(|at| &line[at..]));
    let faults = runs.filter_map(|run| from_the_end(run, new));
    faults.chain(counted_from_zero(text, lines)).for_each(|fault| notes.refuse(fault));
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
    let runs = || lines.iter().flat_map(|line| (0..line.len()).map(|at| &line[at..]));
    let is_numpy = text.contains("np.array");
    (is_numpy || runs().any(|run| starts!(run, NAME, '[', NUMBER, ']') && run[2].whole() == Some(0))).then_some(())?;
    let is_from_code =
        |run: &&[Token]| run[0].is(Word::Let) && starts!(&run[1..], NAME, EQUALS, '[') && run[0].gap(&run[1]) == 0;
    let lists: HashSet<&str> = runs().filter(is_from_code).filter_map(|run| run[1].name()).collect();
    let is_listed = |run: &&[Token]| run[0].name().is_some_and(|name| is_numpy || lists.contains(name));
    let run = runs().filter(|run| starts!(run, NAME, '[', NUMBER)).find(is_listed)?;
    Some(
        span_of(&run[..3])
            .fault("this seems to count from 0, but lists here count from 1; define them with let, and number from 1"),
    )
}
