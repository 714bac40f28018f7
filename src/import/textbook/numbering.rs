//! The numbers of a list's items and of equations: `1.`, `2)`, `(3)`, `(4a)`, `[5]`, `(b)` and `(iv)`.

use super::spacing::{cut, is_led, is_wide};
use crate::import::words::Words;
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::token::{Line, Symbol, Token, Word, span_of};
use std::collections::HashMap;
use std::ops::Range;

const ROMAN: [&str; 12] = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"];
/// How many numbers a list may skip.
const MAX_SKIP: u32 = 3;
/// A larger number with a point after it is no list's.
const LONGEST_LIST: u32 = 30;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Dotted,
    Leading,
    Trailing,
}

/// What may be a line's number.
struct Mark<'a> {
    line: usize,
    tokens: Range<usize>,
    style: Style,
    /// Without its brackets or its point.
    label: &'a str,
    /// Whether it could be no factor.
    is_sure: bool,
    is_touching: bool,
}

/// How many steps a later label is past an earlier, if they count in the same way.
fn steps(earlier: &str, later: &str) -> Option<u32> {
    let number = |label: &str| label.parse::<u32>().ok().filter(|_| !label.starts_with('0'));
    let roman =
        |label: &str| ROMAN.iter().position(|known| known.eq_ignore_ascii_case(label)).map(|place| place as u32);
    let letter = |label: &str| label.parse::<char>().ok().filter(char::is_ascii_alphabetic).map(u32::from);
    let counts = [number, roman, letter];
    if let Some(found) = counts.iter().find_map(|count| count(later)?.checked_sub(count(earlier)?)) {
        return Some(found);
    }
    // `2.1` and `2a` count in their last part, or go on to the next number.
    fn parts(label: &str) -> (&str, &str) {
        label.rsplit_once('.').unwrap_or_else(|| label.split_at(label.trim_end_matches(char::is_alphabetic).len()))
    }
    let ((head, tail), (next_head, next_tail)) = (parts(earlier), parts(later));
    match number(next_head)?.checked_sub(number(head)?)? {
        0 if !tail.is_empty() => steps(tail, next_tail),
        1 if !earlier.contains('.') && !later.contains('.') && matches!(next_tail, "" | "a") => Some(1),
        _ => None,
    }
}

/// The length of the label that the tokens open with: a number, a short name, or the two as in `3a`.
pub fn label_length(tokens: &[Token]) -> usize {
    let is_short =
        |token: &Token| token.name().is_some_and(|name| name.len() == 1 || ROMAN.contains(&&*name.to_lowercase()));
    match tokens {
        [number, letter, ..] if number.whole().is_some() && is_short(letter) && number.gap(letter) == 0 => 2,
        [first, ..] => usize::from(first.is((NUMBER, '*')) || is_short(first)),
        [] => 0,
    }
}

fn leading<'a>(text: &'a str, line: &[Token], number: usize) -> Option<Mark<'a>> {
    // The first item may share its line with the words that introduce the list.
    let start = if starts!(line, "subject", "to") { 2 } else { usize::from(starts!(line, Word::SubjectTo)) };
    let start = start + usize::from(start > 0 && starts!(&line[start..], ':'));
    let rest = &line[start..];
    let inside = usize::from(starts!(rest, '('));
    let end = inside + label_length(&rest[inside..]);
    let label = span_of(rest.get(inside..end).filter(|label| !label.is_empty())?).of(text);
    let (length, style, is_sure) = match symbol_at(rest, end) {
        Symbol::Mark(')') => (end + 1, Style::Leading, inside == 0),
        _ if inside > 0 => return None,
        Symbol::Mark(':') if rest[0].is(NUMBER) => (end + 1, Style::Leading, true),
        // Not the `s.a.` that introduces constraints.
        Symbol::Mark('.') if rest[0].is(NAME) && !starts!(&rest[2..], NAME, '.') && !rest[0].is("s") => {
            (2, Style::Dotted, true)
        }
        _ if rest[0].is(NUMBER) && rest[0].span.of(text).ends_with('.') => (1, Style::Dotted, false),
        _ => return None,
    };
    let next = rest.get(length).filter(|next| is_sure || !next.is(([RELATION, SUPERSCRIPT], ['+', '*', '/', '^'])))?;
    let label = if length == 1 { rest[0].span.of(text).trim_end_matches('.') } else { label };
    let is_touching = style == Style::Leading && rest[length - 1].gap(next) == 0;
    Some(Mark { line: number, tokens: start..start + length, style, label, is_sure, is_touching })
}

fn trailing<'a>(text: &'a str, line: &[Token], number: usize) -> Option<Mark<'a>> {
    let end = line.len() - usize::from(line.last()?.is('.'));
    let closing = line[..end].last().filter(|last| last.is([')', ']']))?;
    let start = (end.saturating_sub(4)..end - 1).rev().find(|&at| line[at].opens())?;
    let (before, inner) = (line[..start].last()?, &line[start + 1..end - 1]);
    let is_touching = before.gap(&line[start]) == 0;
    let is_square = closing.is(']');
    let is_sure = is_led(&line[..start])
        || before.is((',', "integer"))
        || starts!(inner, '*')
        || (is_square && before.is((NUMBER, ')')));
    // A bracket that an importer made has no text of its own.
    let is_written = line[start].span.of(text).starts_with(['(', '[']) || is_sure;
    let may_be = is_sure || (before.ends_value() && (!is_touching || before.is(NUMBER)));
    (is_written && may_be && !inner.is_empty() && label_length(inner) == inner.len()).then(|| Mark {
        line: number,
        tokens: start..end,
        style: Style::Trailing,
        label: span_of(inner).of(text),
        is_sure,
        is_touching,
    })
}

fn marks<'a>(text: &'a str, lines: &[Line]) -> Vec<Mark<'a>> {
    let both = |(number, line): (usize, &Line)| {
        let first = leading(text, line, number);
        let last = trailing(text, line, number)
            .filter(|last| first.as_ref().is_none_or(|first| first.tokens.end < last.tokens.start));
        [first, last]
    };
    lines.iter().enumerate().flat_map(both).flatten().collect()
}

/// The marks that are numbered in sequence, a list at a time.
fn lists(marks: &[Mark]) -> Vec<Vec<usize>> {
    let mut found = Vec::new();
    for style in [Style::Dotted, Style::Leading, Style::Trailing] {
        let own: Vec<usize> = (0..marks.len()).filter(|&k| marks[k].style == style).collect();
        let mut runs: Vec<Vec<usize>> = Vec::new();
        for k in own {
            let step = |run: &[usize]| steps(marks[run[run.len() - 1]].label, marks[k].label);
            // A factor between two items does not break their list.
            let goes_on = |run: &&mut Vec<usize>| {
                step(run).is_some_and(|step| step == 1 || (run.len() > 1 && (1..=MAX_SKIP).contains(&step)))
            };
            match runs.iter_mut().rev().take(3).find(goes_on) {
                Some(run) => run.push(k),
                None => runs.push(vec![k]),
            }
        }
        // `(2)x` is a product, but nobody multiplies by `(1)`.
        runs.retain(|run| {
            run.len() > 1
                && (marks[run[0]].label == "1" || run.iter().all(|&k| marks[k].is_sure || !marks[k].is_touching))
        });
        found.extend(runs);
    }
    found
}

/// Whether two or more lines are numbered in sequence.
pub fn is_list(text: &str, lines: &[Line]) -> bool {
    let mut marks = marks(text, lines);
    marks.retain(|mark| !mark.label.contains(char::is_alphabetic) && !is_index(&lines[mark.line], mark, lines));
    !lists(&marks).is_empty()
}

/// `x [2]` is an element, where `x` has elements.
fn is_index(line: &[Token], mark: &Mark, lines: &[Line]) -> bool {
    let pairs = || lines.iter().take(200).flat_map(|line| line.windows(3));
    line[mark.tokens.start].is('[')
        && !mark.is_sure
        && pairs().any(|run| {
            run[0].symbol == line[mark.tokens.start - 1].symbol
                && ((run[1].is('[') && run[0].gap(&run[1]) == 0) || starts!(&run[1..], EQUALS, '['))
        })
}

pub fn translate(text: &str, lines: &mut [Line], words: &Words, notes: &mut Notes) {
    let mut marks = marks(text, lines);
    let tokens = |mark: &Mark| &lines[mark.line][mark.tokens.clone()];
    marks.retain(|mark| {
        mark.is_sure
            || !(tokens(mark).iter().any(|token| words.is_declared(token)) || is_index(&lines[mark.line], mark, lines))
    });
    let mut counts: HashMap<&str, usize> = HashMap::new();
    lines.iter().flatten().filter_map(Token::name).for_each(|name| *counts.entry(name).or_default() += 1);
    marks.iter().flat_map(tokens).filter_map(Token::name).for_each(|name| *counts.entry(name).or_default() -= 1);
    let has_variable = |mark: &Mark| tokens(mark).iter().filter_map(Token::name).any(|name| counts[name] > 0);
    let as_factor = |mark: &Mark| {
        (
            span_of(tokens(mark)),
            if mark.style == Style::Trailing { format!("* ({})", mark.label) } else { format!("({}) *", mark.label) },
        )
    };

    let (mut dropped, mut refused) = (vec![false; marks.len()], vec![]);
    for list in lists(&marks) {
        let (first, items) = (&marks[list[0]], list.iter().map(|&k| &marks[k]));
        let is_from_start = ["1", "1a", "a", "A", "i", "I"].contains(&first.label);
        if !is_from_start && items.clone().any(|mark| has_variable(mark) && !mark.is_sure) {
            continue;
        }
        let labels: Vec<&str> = items.clone().map(|mark| span_of(tokens(mark)).of(text)).collect();
        let reading = span_of(tokens(first)).reading(format!("{} are read as the numbers of lines.", labels.join(" ")));
        if items.clone().any(|mark| mark.is_sure) {
            notes.read(reading);
        } else {
            let is_doubtful = !is_from_start || items.clone().any(has_variable);
            let reading = reading.fix_all("Read them as factors", text, items.map(as_factor));
            if is_doubtful { notes.doubt(reading) } else { notes.read(reading) }
        }
        list.into_iter().for_each(|k| dropped[k] = true);
    }
    for (mark, dropped) in
        marks.iter().zip(&mut dropped).filter(|(mark, dropped)| !**dropped && (mark.is_sure || !has_variable(mark)))
    {
        let (line, (span, factor)) = (&lines[mark.line], as_factor(mark));
        let edge = if mark.style == Style::Trailing { mark.tokens.start } else { mark.tokens.end };
        let (left, right) = (&line[edge - 1], &line[edge]);
        let reading = span.reading(format!("{} is read as the line's number.", span.quote(text)));
        let is_before_word = mark.style != Style::Trailing
            && (right.is(KEYWORD) || (words.cue(&line[edge..]).is_some() && !starts!(&line[edge..], NAME, '(')));
        let is_lone_letter = mark.label.contains(char::is_alphabetic)
            && !mark.is_touching
            && (mark.style != Style::Trailing || left.is(NUMBER));
        // Nobody would write these as factors.
        let is_idle = mark.label == "1" || left.whole() == Some(0) || is_lone_letter;
        if mark.is_sure || is_before_word || line[mark.tokens.start].is('[') {
            notes.read(reading);
        } else if words.is_plain(line) || mark.label.starts_with('0') {
            continue;
        } else if is_idle {
            notes.read(reading.write(factor));
        } else if mark.style == Style::Dotted
            && left.gap(right) > 0
            && left.whole().is_some_and(|number| number < LONGEST_LIST)
        {
            let fault =
                span.fault(format!("{} may be a list's number or a factor; remove it, or its point", span.quote(text)));
            notes.refuse(fault.remove().write(mark.label));
            refused.push(mark.line);
        } else if is_wide(text, left, right) {
            notes.doubt(reading.write(factor));
        } else {
            continue;
        }
        *dropped = true;
    }
    for (mark, _) in marks.iter().zip(dropped).rev().filter(|(_, dropped)| *dropped) {
        match mark.style {
            Style::Trailing => cut(&mut lines[mark.line], mark.tokens.start),
            _ => drop(lines[mark.line].drain(mark.tokens.clone())),
        }
    }
    for line in refused {
        if let Some(first) = lines[line].first_mut() {
            first.symbol = Symbol::Mistake;
        }
    }
}
