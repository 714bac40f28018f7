//! Which names of a text belong to its problem, and so which are free to be words of a sentence.

use super::vocabulary::{Cue, phrase};
use crate::language::pattern::*;
use crate::language::token::{Token, is_infinity, is_pi, is_reserved, partners};
use std::collections::HashSet;

pub type Names = HashSet<String>;

pub fn is_built_in(name: &str) -> bool {
    is_reserved(name) || is_pi(name) || is_infinity(name)
}

/// The names that are declared outright, as the plain language declares them.
pub fn declared(tokens: &[Token]) -> Names {
    let (mut found, partners) = (Names::new(), partners(tokens));
    // Going backwards, whether a list of names is about to be given bounds.
    let (mut is_listed, mut at) = (false, tokens.len());
    while let Some(before) = at.checked_sub(1) {
        at = before;
        let (token, rest, last) = (&tokens[at], &tokens[at + 1..], symbol_at(tokens, at.wrapping_sub(1)));
        let is_first = (END, [',', ':'], "integer").fits(last);
        let is_between = RELATION.fits(last) && starts!(rest, RELATION);
        let is_defined = "let".fits(last) && starts!(rest, (EQUALS, '('));
        let is_index = starts!(rest, EQUALS, [NUMBER, NAME], '…');
        if (is_listed && is_first) || is_between || is_defined || is_index {
            found.extend(token.name().map(String::from));
        }
        if token.is(["integer", "binary", "free"]) && END.fits(last) {
            let list = &rest[..rest.iter().take_while(|next| next.is((NAME, ','))).count()];
            let is_list = list.split(|next| next.is(',')).all(|item| item.len() == 1 && !item[0].is("variables"));
            found.extend(list.iter().filter(|_| is_list).filter_map(Token::name).map(String::from));
        }
        if is_listed && token.is(']') {
            at = partners[at].min(at);
        } else {
            is_listed = starts!(&tokens[at..], (IN, "in"), ['[', '{'])
                || (is_listed && (token.is(',') || (token.is(NAME) && is_first)));
        }
    }
    found
}

pub struct Words<'a> {
    declared: &'a Names,
    /// The names that stand somewhere as only a value can: beside an operator or a relation.
    values: Names,
}

impl<'a> Words<'a> {
    pub fn of(lines: &[Vec<Token>], declared: &'a Names) -> Self {
        let mut values = Names::new();
        for (line, at) in lines.iter().flat_map(|line| (0..line.len()).map(move |at| (line, at))) {
            let Some(name) = line[at].name().filter(|name| !is_reserved(name) && !values.contains(*name)) else {
                continue;
            };
            let (before, rest) = line.split_at(at);
            let follows = match before {
                // The plus of `ℤ+` is no operator, nor is a bullet.
                [.., set, plus] if plus.is('+') => {
                    !set.is((["ℝ", "ℤ", "R", "Z"], ['^', '_', '('])) || set.gap(plus) > 0
                }
                [_, .., last] if last.is((RELATION, ['*', '^'])) => true,
                [.., last] => last.is(NUMBER) && last.gap(&rest[0]) == 0,
                [] => false,
            };
            let is_phrase = || at > 0 && phrase(&line[at - 1..]).is_some_and(|(_, length)| length > 1);
            if (follows || starts!(&rest[1..], (RELATION, ['+', '*', '^']))) && !is_phrase() {
                values.insert(name.into());
            }
        }
        Self { declared, values }
    }

    pub fn is_declared(&self, token: &Token) -> bool {
        token.name().is_some_and(|name| self.declared.contains(name))
    }

    /// Whether a line names only what is declared, as a line of the plain language does.
    pub fn is_plain(&self, line: &[Token]) -> bool {
        let is_syntax = |at: usize| starts!(&line[at + 1..], ':') || starts!(&line[at.max(1) - 1..], "subject", "to");
        let is_known = |name: &str| is_built_in(name) || self.declared.contains(name);
        (0..line.len()).all(|at| line[at].name().is_none_or(is_known) || is_syntax(at))
    }

    /// Whether it is a name that nothing shows to be part of the problem.
    pub fn is_free(&self, token: &Token) -> bool {
        token.name().is_some_and(|name| !self.declared.contains(name) && !self.values.contains(name))
    }

    /// The phrase that the tokens open with, and its length. A name of the problem's opens none but an abbreviation.
    pub fn cue(&self, tokens: &[Token]) -> Option<(Cue, usize)> {
        phrase(tokens).filter(|&(_, length)| self.is_free(&tokens[0]) || (length > 1 && tokens[1].is('.')))
    }

    pub fn has_cue(&self, tokens: &[Token], wanted: &[Cue]) -> bool {
        self.cue(tokens).is_some_and(|(cue, _)| wanted.contains(&cue))
    }
}
