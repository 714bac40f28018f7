//! How a page sets one thing apart from another: wide gaps, and dots that lead to a number.

use crate::language::pattern::*;
use crate::language::token::{Line, Token};

/// Whether two tokens are further apart than the parts of one formula are set.
pub fn is_wide(text: &str, left: &Token, right: &Token) -> bool {
    let between = text.get(left.span.end..right.span.start).unwrap_or_default();
    let is_thin = [r"\,", r"\!", r"\left", "{", "}"].contains(&between.trim()) && left.whole() != Some(0);
    between.contains('\t') || (between.chars().count() > 1 && !is_thin)
}

/// Whether the tokens end in dots, dashes or an arrow, which lead the eye to an equation's number.
pub fn is_led(tokens: &[Token]) -> bool {
    tokens.last().is_some_and(|last| last.is(['…', '→', '.']))
        || starts!(&tokens[tokens.len().saturating_sub(2)..], '-', '-')
}

/// Cuts a line short, with whatever led up to the cut.
pub fn cut(line: &mut Line, at: usize) {
    line.truncate(at);
    while line.pop_if(|last| last.is(['…', '→', ',', '.', '-'])).is_some() {}
}
