//! Words after a formula: `(labour hours)`, `(integers)` and `, kg`.

use super::left_out::{Role, leave_out};
use super::numbering::label_length;
use super::spacing::{cut, is_led, is_wide};
use crate::import::vocabulary::{Cue, KINDS};
use crate::import::words::{Words, is_built_in};
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::token::{Line, Symbol, Token, outermost, partners, span_of};
use std::collections::HashSet;
use std::ops::Range;

/// The most tokens in a remark.
const LONGEST: usize = 30;

/// The brackets that stand apart at the end of a clause and hold words, and the unit after a last comma.
fn candidates(line: &[Token], words: &Words) -> Vec<Range<usize>> {
    let partners = partners(line);
    let is_remark = |&at: &usize| {
        let (end, before) = (partners[at], &line[..at]);
        let is_apart =
            |last: &Token| last.is(',') || ((last.ends_value() || last.is("integer")) && last.gap(&line[at]) > 0);
        let is_last = |rest: &[Token]| {
            starts!(rest, ([END, KEYWORD], [',', '.'])) || words.cue(rest).is_some_and(|(cue, _)| cue != Cue::Filler)
        };
        let is_worded = |inner: &[Token]| {
            let is_hyphen = |k: usize| {
                k > 0 && k + 1 < inner.len() && inner[k - 1].gap(&inner[k]) + inner[k].gap(&inner[k + 1]) == 0
            };
            let is_operator = |(k, token): (usize, &Token)| {
                token.is((RELATION, IN, ['+', '*', '…'])) || (token.is('-') && !is_hyphen(k))
            };
            !inner.iter().enumerate().any(is_operator)
        };
        line[at].is(['(', '['])
            && (at + 2..at + LONGEST).contains(&end)
            && (is_led(before) || before.last().is_none_or(is_apart))
            && is_last(&line[end + 1..])
            && label_length(&line[at + 1..end]) < end - at - 1
            && is_worded(&line[at + 1..end])
    };
    let mut found: Vec<_> = outermost(line).filter(is_remark).map(|at| at..partners[at] + 1).collect();
    let unit =
        line.iter().rev().take(6).take_while(|token| token.is(([NAME, NUMBER, SUPERSCRIPT], ['/', '^']))).count();
    let start = line.len() - unit;
    let has_cue = (start..line.len()).any(|at| words.cue(&line[at..]).is_some());
    if start > 3 && starts!(&line[start - 2..], NUMBER, ',', NAME) && !has_cue {
        found.push(start - 1..line.len());
    }
    found
}

pub fn translate(text: &str, lines: &mut [Line], words: &Words, notes: &mut Notes) {
    let all: Vec<_> = lines.iter().map(|line| candidates(line, words)).collect();
    let mut in_formulas = HashSet::new();
    for (line, remarks) in lines.iter().zip(&all) {
        let starts = [0].into_iter().chain(remarks.iter().map(|remark| remark.end));
        let ends = remarks.iter().map(|remark| remark.start).chain([line.len()]);
        let between = starts.zip(ends).flat_map(|(start, end)| line.get(start..end).unwrap_or_default());
        in_formulas.extend(between.filter_map(Token::name).map(String::from));
    }
    let is_aside = |token: &Token| {
        !words.is_declared(token)
            && token.name().is_some_and(|name| !in_formulas.contains(name) && !is_built_in(name) && name != "e")
    };
    for (line, remarks) in lines.iter_mut().zip(all) {
        for Range { start, end } in remarks.into_iter().rev().take(LONGEST) {
            let Some(whole) = line.get(start..end) else { continue };
            let inner = &whole[1..whole.len() - usize::from(!whole[0].is(','))];
            let cues = || (0..inner.len()).filter_map(|at| words.cue(&inner[at..])).map(|(cue, _)| cue);
            if whole[0].is(',') {
                if is_aside(&inner[0]) {
                    let (unit, span) = (span_of(inner), span_of(whole));
                    let message =
                        format!("{} seems to be a unit; check that the units agree, and remove it", unit.quote(text));
                    notes.refuse(unit.fault(message).fix("Remove it", span, ""));
                    line[start].symbol = Symbol::Mistake;
                }
            } else if cues().any(|cue| KINDS.contains(&cue)) && only_gives_kinds(inner, words, &is_aside) {
                line.remove(end - 1);
                line[start].symbol = Symbol::Mark(',');
            } else if is_prose(text, &line[..start], whole, &is_aside)
                || cues().any(|cue| cue != Cue::Minimize && cue != Cue::Maximize && inner.len() > 1)
            {
                let mistake = (!leave_out(text, inner, Role::Label(&line[..start]), notes))
                    .then(|| whole[0].with(Symbol::Mistake));
                let rest = line.split_off(end);
                cut(line, start);
                line.extend(mistake.into_iter().chain(rest));
            }
        }
    }
}

/// Whether it is no more than variables and what kind they are, as in `(x and y are whole numbers)`.
fn only_gives_kinds(inner: &[Token], words: &Words, is_aside: &dyn Fn(&Token) -> bool) -> bool {
    let mut at = 0;
    while let Some(token) = inner.get(at) {
        at += match words.cue(&inner[at..]) {
            Some((cue, length))
                if KINDS.contains(&cue) || matches!(cue, Cue::Filler | Cue::And | Cue::AllVariables) =>
            {
                length
            }
            None if token.is(',') || (token.is(NAME) && !is_aside(token)) => 1,
            _ => return false,
        };
    }
    true
}

/// Whether a bracket has a word that no formula has. A letter or two are a word only where no factor would be.
fn is_prose(text: &str, before: &[Token], whole: &[Token], is_aside: &dyn Fn(&Token) -> bool) -> bool {
    let is_set_off = match before {
        [.., relation, last] if relation.is(RELATION) && last.is(NUMBER) => true,
        [.., last] => last.is(',') || is_led(before) || is_wide(text, last, &whole[0]),
        [] => false,
    };
    let is_word = |token: &Token| {
        token.name().is_some_and(|name| name.len() > 2 && !name.contains(|c: char| c == '_' || c.is_ascii_digit()))
    };
    if is_set_off {
        return whole.iter().any(is_aside);
    }
    let has_power = whole.iter().any(|token| token.is(('^', SUPERSCRIPT)));
    !has_power && whole.iter().any(|token| is_aside(token) && is_word(token))
}
