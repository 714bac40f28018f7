//! Text that would read without a mistake, but meant something else where it was copied from.

use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::token::Line;
use crate::language::token::{Symbol, Token, Word, span_of, starts};
use std::collections::HashSet;

/// Only for a text with `new`, undeclared names: one that declares them all was written for this language.
pub fn check(text: &str, lines: &[Line], new: &HashSet<&str>, notes: &mut Notes) {
    let runs = lines.iter().flat_map(|line| (0..line.len()).map(|at| &line[at..]));
    let faults = runs.filter_map(|run| lost_break(run).or_else(|| from_the_end(run, new)));
    faults.chain(counted_from_zero(text, lines)).for_each(|fault| notes.refuse(fault));
}

/// `x <= 3 y <= 2` is more likely two constraints than a chain.
fn lost_break(rest: &[Token]) -> Option<Diagnostic> {
    let is_split = starts(rest, "< # @ <") || (starts(rest, "< # - @|#") && rest[2].gap(&rest[3]) == 0);
    (is_split && rest[1].gap(&rest[2]) > 0).then_some(())?;
    let next = rest[2..].iter().take(60).find(|token| token.is("<|,") || matches!(token.symbol, Symbol::Word(_)));
    next.filter(|token| token.is_relation())?;
    let gap = Span { start: rest[1].span.end, end: rest[2].span.start };
    let fault = rest[2].span.fault("this may start a new constraint; put a comma before it, or close the gap");
    Some(fault.fix("Start a new constraint", gap, ", ").fix("Close the gap", gap, ""))
}

/// Python's `x[-1]` would be a variable of its own.
fn from_the_end(rest: &[Token], new: &HashSet<&str>) -> Option<Diagnostic> {
    (starts(rest, "@ [ - # ]") && new.contains(rest[0].name()?))
        .then(|| span_of(&rest[2..4]).fault("an index does not count from the end; write the element's own number"))
}

/// In code that counts from 0, `c[1]` is a list's second entry, and here it would be the first.
fn counted_from_zero(text: &str, lines: &[Line]) -> Option<Diagnostic> {
    let runs = || lines.iter().flat_map(|line| (0..line.len()).map(|at| &line[at..]));
    let is_numpy = text.contains("np.array");
    (is_numpy || runs().any(|run| starts(run, "@ [ # ]") && run[2].whole() == Some(0))).then_some(())?;
    let is_from_code =
        |run: &&[Token]| run[0].is_word(Word::Let) && starts(&run[1..], "@ = [") && run[0].gap(&run[1]) == 0;
    let lists: HashSet<&str> = runs().filter(is_from_code).filter_map(|run| run[1].name()).collect();
    let is_listed = |run: &&[Token]| run[0].name().is_some_and(|name| is_numpy || lists.contains(name));
    let run = runs().filter(|run| starts(run, "@ [ #")).find(is_listed)?;
    Some(
        span_of(&run[..3])
            .fault("this seems to count from 0, but lists here count from 1; define them with let, and number from 1"),
    )
}
