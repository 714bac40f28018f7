//! Words that are part of the grammar only where a text does not use them as names of its own: `and`, `or` and `not` in a
//! condition, and `mean`, `ones`, `zeros` and `diag` before a bracket. Here they are given tokens that no name can have.

use super::pattern::*;
use super::syntax::{ArrayFunction, Connective};
use super::token::{Symbol, Token, Word, is_reserved, partners};
use std::collections::HashSet;

pub fn mark_words(text: &str, tokens: &mut [Token]) {
    for function in ArrayFunction::ALL {
        let places: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at].name() == Some(function.name())).collect();
        if !places.is_empty() && are_calls(text, tokens, &places) {
            places.into_iter().for_each(|at| tokens[at].symbol = Symbol::Name(function.token_name().into()));
        }
    }
    let connectives: Vec<Connective> =
        Connective::ALL.into_iter().filter(|word| is_free(tokens, word.name())).collect();
    if connectives.is_empty() {
        return;
    }
    let connective_of = |token: &Token| connectives.iter().find(|word| token.is(word.name())).copied();
    let is_connective = |token: &Token| connective_of(token).is_some();
    for at in [in_arguments(tokens, &is_connective), after_for(tokens, &is_connective)].concat() {
        if let Some(connective) = connective_of(&tokens[at]) {
            tokens[at].symbol = Symbol::Mark(connective.mark());
        }
    }
}

/// Whether the name at these places is always straight before a bracket, and is never given a formula.
fn are_calls(text: &str, tokens: &[Token], places: &[usize]) -> bool {
    let partners = partners(tokens);
    places.iter().all(|&at| {
        let Some(opening) = tokens.get(at + 1).filter(|next| next.is('(')) else { return false };
        let is_apart = text.get(tokens[at].span.end..opening.span.start).is_some_and(|gap| gap.contains(' '));
        let after = &tokens[partners[at + 1] + 1..];
        let is_defined = (at > 0 && tokens[at - 1].is((Word::Let, "let"))) || starts!(after, '≔');
        // In `mean(a, b) = (a + b)/2`, the parameter comes again.
        let parameter = &tokens[(at + 2).min(tokens.len() - 1)];
        let mut formula = after.iter().take(100).take_while(|token| !token.is(END));
        let has_parameters = starts!(&tokens[at + 1..], '(', NAME, ',') && starts!(after, EQUALS);
        let is_function_head = has_parameters && formula.any(|token| token.symbol == parameter.symbol);
        !(is_apart || is_defined || is_function_head)
    })
}

/// Whether the text has this word, and never where only a value can stand.
fn is_free(tokens: &[Token], word: &str) -> bool {
    let is_value = |at: usize| {
        let follows_operator =
            at > 0 && tokens[at - 1].is((RELATION, ['+', '*', '/', '^'], ["let", "integer", "binary"]));
        follows_operator
            || starts!(&tokens[at + 1..], ([RELATION, SUPERSCRIPT], ['*', '/', '^', '[', ',', ')'], IN, "in"))
    };
    let mut places = (0..tokens.len()).filter(|&at| tokens[at].is(word)).peekable();
    places.peek().is_some() && !places.any(is_value)
}

/// An open bracket, and what has come in it since its last comma.
#[derive(Default)]
struct Bracket {
    takes_conditions: bool,
    /// Whether its last item may be a condition too, as under a `∑`.
    holds_only_ranges: bool,
    has_comparison: bool,
    words: Vec<usize>,
}

/// The places of the words that are in a comparing argument of `if`, `sum` and the like, other than the last.
fn in_arguments(tokens: &[Token], is_connective: &dyn Fn(&Token) -> bool) -> Vec<usize> {
    let (mut found, mut open) = (Vec::new(), Vec::<Bracket>::new());
    for (at, token) in tokens.iter().enumerate() {
        if token.opens() {
            let head = symbol_at(tokens, at.wrapping_sub(1));
            let holds_only_ranges = SERIES.fits(head);
            let takes_conditions = holds_only_ranges || ["if", "sum", "prod", "min", "max"].fits(head);
            open.push(Bracket { takes_conditions, holds_only_ranges, ..Bracket::default() });
            continue;
        }
        let Some(bracket) = open.last_mut() else { continue };
        bracket.has_comparison |= token.is((RELATION, '≠'));
        bracket.words.extend(is_connective(token).then_some(at));
        if bracket.takes_conditions && (token.is(',') || (token.closes() && bracket.holds_only_ranges)) {
            let words = std::mem::take(&mut bracket.words);
            if std::mem::take(&mut bracket.has_comparison) {
                found.extend(words);
            }
        }
        // A plain bracket only groups, so what it holds belongs to the argument around it.
        if let Some(mut inner) = open.pop_if(|_| token.closes()).filter(|inner| !inner.takes_conditions)
            && let Some(outer) = open.last_mut()
        {
            outer.has_comparison |= inner.has_comparison;
            if inner.words.len() > outer.words.len() {
                std::mem::swap(&mut inner.words, &mut outer.words);
            }
            outer.words.append(&mut inner.words);
        }
    }
    found
}

/// The places of the words in the conditions of a family. Those name only indices and constants; any other comparison
/// after `for` is the line's next constraint.
fn after_for(tokens: &[Token], is_connective: &dyn Fn(&Token) -> bool) -> Vec<usize> {
    let given = tokens.windows(2).filter(|pair| pair[1].is((EQUALS, '≔')));
    let given: HashSet<&str> = given.filter_map(|pair| pair[0].name()).collect();
    let is_known = |token: &Token| {
        is_connective(token) || token.name().is_none_or(|name| is_reserved(name) || given.contains(name))
    };
    let (mut found, mut start, mut has_range) = (Vec::new(), 0, false);
    let partners = partners(tokens);
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        if token.is((END, ',')) {
            let item = &tokens[start..at];
            let is_range = item.iter().any(|token| token.is('…'));
            if has_range && !is_range && item.iter().all(is_known) {
                found.extend((start..at).filter(|&place| is_connective(&tokens[place])));
            }
            (start, has_range) = (at + 1, (has_range || is_range) && !token.is(END));
        }
        at = partners[at].max(at) + 1;
    }
    found
}
