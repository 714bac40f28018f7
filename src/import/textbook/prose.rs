//! Sentences that fit no frame. They get one message, and no guess at their words.

use super::left_out::states_condition;
use crate::import::foreign::WHAT_TO_PASTE;
use crate::import::words::{Words, is_built_in};
use crate::language::diagnostic::{Diagnostic, ends_line};
use crate::language::pattern::*;
use crate::language::print::spelling::GREEK;
use crate::language::token::{Line, Symbol, Token, span_of};

/// The mistake of the first line that is still words.
pub fn find(text: &str, lines: &[Line], words: &Words) -> Option<Diagnostic> {
    let is_word = |token: &Token| {
        let is_spelt = |name: &str| {
            name.chars().count() > 1
                && name.chars().all(|c| c.is_alphabetic() || c == '\'')
                && name.contains(|c: char| "aeiouAEIOU".contains(c))
        };
        words.is_free(token)
            && token.name().is_some_and(|name| {
                is_spelt(name) && !is_built_in(name) && GREEK.iter().all(|(letter, _)| *letter != name)
            })
    };
    let is_prose = |line: &&Line| {
        let is_statement = line.iter().any(|token| token.is([RELATION, KEYWORD]) || token.is('≔'));
        let mut runs = line.split(|token| !token.is([NAME, NUMBER]));
        let is_worded = runs.any(|run| {
            let count = run.iter().filter(|token| is_word(token)).count();
            if is_statement {
                count > 1 && run.iter().filter(|token| token.is(NAME)).count() > 2
            } else {
                count > 0 && run.len() > 1
            }
        });
        is_worded || (is_word(&line[0]) && starts!(&line[1..], NUMBER))
    };
    let line = lines
        .iter()
        .filter(|line| !line.is_empty() && line.iter().all(|token| token.symbol != Symbol::Mistake))
        .find(is_prose)?;
    let span = span_of(line);
    let fault = span.fault(format!("this is a sentence, and only formulas can be read. {WHAT_TO_PASTE}"));
    let (start, after) = (span.line_start(text), text[span.end..].split(ends_line).next().unwrap_or_default());
    let is_alone = start.to(span.before()).of(text).trim().is_empty() && after.trim_matches([' ', '.', ':']).is_empty();
    Some(if is_alone && !states_condition(line, &[]) {
        fault.fix("Make the line a comment", start, "# ")
    } else {
        fault
    })
}
