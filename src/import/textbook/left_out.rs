//! The one way in which words are left out of a problem: they are listed, or refused if they may state a condition.

use crate::import::vocabulary::{Cue, phrase};
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::syntax::Relation;
use crate::language::token::{Symbol, Token, span_of};

/// How much of a statement is searched for what a remark restates.
const MAX_SEARCHED: usize = 400;

/// Says whether the words could be left out. `statement` is what they are said of.
pub fn leave_out(text: &str, words: &[Token], statement: &[Token], notes: &mut Notes) -> bool {
    let span = span_of(words);
    let statement = &statement[..statement.len().min(MAX_SEARCHED)];
    let is_harmless = !states_condition(words, statement);
    if is_harmless {
        let reading = span.reading(format!("“{}” is left out.", span.quote(text)));
        if may_speak_of_variables(words, statement) { notes.doubt(reading) } else { notes.read(reading) }
    } else {
        notes.refuse(span.fault(format!(
            "“{}” may state a condition, so it cannot be left out; write the condition as a formula or as in integer x, or put # before a mere remark",
            span.quote(text)
        )));
    }
    is_harmless
}

/// No list of words is complete, so unknown ones are doubted where a condition is likely: after a variable's name, or
/// beside a statement that only gives variables their sign.
fn may_speak_of_variables(words: &[Token], statement: &[Token]) -> bool {
    let is_letter = |token: &Token| token.name().is_some_and(|name| name.chars().count() <= 2);
    let has_subject =
        words.len() > 1 && is_letter(&words[0]) && statement.iter().any(|own| own.symbol == words[0].symbol);
    let only_signs = statement.iter().all(|token| token.is(([NAME, RELATION], ',')) || token.whole() == Some(0));
    let is_about_signs =
        |name: &str| ["neg", "nég", "sign", "posit"].iter().any(|stem| name.to_lowercase().contains(stem));
    has_subject
        || (only_signs
            && statement.iter().any(|token| token.is(NUMBER))
            && !words.iter().filter_map(Token::name).any(is_about_signs))
}

/// Whether the words say something that the statement does not.
pub fn states_condition(words: &[Token], statement: &[Token]) -> bool {
    let runs = || (0..statement.len()).map(|at| &statement[at..]);
    let has_relation = |fits: fn(Relation) -> bool| {
        statement.iter().any(|token| matches!(token.symbol, Symbol::Relation(own) if fits(own)))
    };
    let has_sign =
        || statement.iter().any(|token| token.whole() == Some(0)) && has_relation(|relation| relation != EQUALS);
    let is_whole = || {
        runs().any(|run| {
            matches!(phrase(run), Some((Cue::Integer | Cue::Binary, _)))
                || starts!(run, (IN, "in"), (["ℤ", "ℕ", "Z", "N"], '{'))
        })
    };
    let mut at = 0;
    while let Some(token) = words.get(at) {
        let (cue, length) = phrase(&words[at..]).map_or((None, 1), |(cue, length)| (Some(cue), length));
        let is_condition = match cue {
            Some(Cue::Condition | Cue::If | Cue::Or) => true,
            Some(Cue::Integer | Cue::Binary) => !is_whole(),
            Some(Cue::NonNegative | Cue::Positive | Cue::NonPositive | Cue::Negative) => !has_sign(),
            Some(Cue::AtLeast) => !has_relation(Relation::falling),
            Some(Cue::AtMost) => !has_relation(Relation::rising),
            _ if token.is(NUMBER) => !is_ordinal(words, at) && statement.iter().all(|own| own.symbol != token.symbol),
            _ => {
                token.is(([RELATION, KEYWORD], ['+', '*', '%', '°', '±', '≠', '≈']))
                    || (token.is('^') && !starts!(&words[at + 1..], NUMBER))
            }
        };
        if is_condition {
            return true;
        }
        // The 2 of `m^2` is part of a unit.
        at += length + usize::from(token.is('^'));
    }
    false
}

/// Whether a number only counts what is named before it, as in "machine 2" and "Example 3.1".
fn is_ordinal(words: &[Token], at: usize) -> bool {
    let noun = words[..at].iter().rfind(|token| !token.is(['.', '-']));
    let is_noun = |noun: &Token| {
        noun.is(["constraint", "condition", "restriction", "objective", "function", "eq", "no"])
            || (noun.name().is_some_and(|name| name.len() > 2)
                && phrase(std::slice::from_ref(noun)).is_none()
                && !noun.is(["than", "least", "most", "under", "above", "below", "has", "equals", "exactly"]))
    };
    noun.is_some_and(is_noun)
        && !starts!(&words[at + 1..], NAME)
        && (words[at].whole().is_some()
            || noun.is_some_and(|noun| noun.is(["example", "exercise", "problem", "eq", "equation"])))
}
