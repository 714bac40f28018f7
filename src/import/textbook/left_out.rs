//! The one way in which words are left out of a problem. Those that are known to be harmless are listed, those that seem
//! to state a condition are refused, and any others are warned of.

use crate::import::vocabulary::{Cue, is_label_word, is_stock_word, phrase};
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::syntax::Relation;
use crate::language::token::{Symbol, Token, span_of};

/// How much of a statement is searched for what a remark restates.
const MAX_SEARCHED: usize = 400;

/// What words are there for.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    /// They lead up to the problem, or say how to solve it. There a noun may say anything: "Let p, q be probabilities".
    Frame,
    /// They name or explain this statement.
    Label(&'a [Token]),
}

/// Says whether the words could be left out.
pub fn leave_out(text: &str, words: &[Token], role: Role, notes: &mut Notes) -> bool {
    let (span, quoted) = (span_of(words), span_of(words).quote(text));
    let statement =
        if let Role::Label(statement) = role { &statement[..statement.len().min(MAX_SEARCHED)] } else { &[] };
    if states_condition(words, statement) {
        notes.refuse(span.fault(format!(
            "“{quoted}” may state a condition, so it cannot be left out; write the condition as a formula or as \
             in integer x, or put # before a mere remark"
        )));
        return false;
    }
    if are_harmless(words, role) {
        notes.read(span.reading(format!("“{quoted}” is left out.")));
    } else {
        notes.doubt(span.reading(format!("“{quoted}” is left out, and it may say something that matters.")));
    }
    true
}

/// For words that state no condition, so that any kind, sign or number among them only repeats their statement.
fn are_harmless(words: &[Token], role: Role) -> bool {
    let is_label = matches!(role, Role::Label(_));
    let mut at = 0;
    while let Some(token) = words.get(at) {
        if let Some((_, length)) = phrase(&words[at..]) {
            at += length;
            continue;
        }
        let is_known = match token.name() {
            Some(name) => {
                let is_letter = name.chars().filter(|c| c.is_alphabetic()).count() == 1;
                is_letter || is_stock_word(name) || (is_label && is_label_word(name))
            }
            // In a frame, a minus or a bar could make a formula of two letters.
            None => is_label || token.is((NUMBER, [',', '.', ':', '(', ')'])) || is_hyphen(words, at),
        };
        if !is_known {
            return false;
        }
        at += 1;
    }
    true
}

fn is_hyphen(words: &[Token], at: usize) -> bool {
    at > 0 && words[at].is('-') && words[at - 1].name().is_some_and(is_stock_word)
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
