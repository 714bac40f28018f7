//! MATLAB's layout: lists that are parted by spaces and semicolons, and lines that go on after three dots.

use crate::import::words::is_built_in;
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::token::{Token, partners};
use std::collections::HashMap;

/// The most tokens within an item's own brackets that are searched for a name.
const LONGEST_ITEM: usize = 40;

/// Drops each `...` that only breaks a line. Between two operators the dots stand for terms, and so they stay.
pub fn join_continued_lines(text: &str, tokens: Vec<Token>, notes: &mut Notes) -> Vec<Token> {
    let is_operator = |token: &Token| token.is((RELATION, ['+', '-', '*', '/', '^']));
    let (mut kept, mut at, mut open_lists) = (Vec::<Token>::with_capacity(tokens.len()), 0, 0usize);
    while let Some(token) = tokens.get(at) {
        let breaks =
            tokens[at + 1..].iter().take(2).take_while(|next| next.is(END) && next.span.of(text) != ";").count();
        let is_continued = match (kept.last(), tokens.get(at + 1 + breaks)) {
            (Some(last), Some(next)) if breaks > 0 && token.span.of(text) == "..." => {
                let is_in_list = open_lists > 0 && !is_operator(last) && !next.is([',', ']']);
                is_in_list
                    || (is_operator(last) && (next.starts_value() || next.is('[')))
                    || (last.ends_value() && is_operator(next))
            }
            _ => false,
        };
        if is_continued {
            notes.read_once(token.span.reading("Three dots at the end of a line are read as joining it to the next."));
            at += breaks;
        } else {
            open_lists = (open_lists + usize::from(token.is('['))).saturating_sub(usize::from(token.is(']')));
            kept.push(token.clone());
        }
        at += 1;
    }
    kept
}

/// What parts one item of a list from the one before.
#[derive(Clone, Copy, PartialEq)]
enum Break {
    Comma,
    Space,
    Newline,
    Semicolon,
}

/// A square bracket, as MATLAB would part it.
struct Bracket {
    opening: usize,
    closing: usize,
    /// The place of each item's first token after the first item, or of the comma before it.
    breaks: Vec<(usize, Break)>,
    /// The places of its line ends.
    ends: Vec<usize>,
    is_constant: bool,
    /// Whether an operator has a space after it, as formulas are typed and lists are not.
    has_loose_operator: bool,
}

impl Bracket {
    /// None for an index or a factor, which follow a value.
    fn at(text: &str, tokens: &[Token], partners: &[usize], opening: usize) -> Option<Self> {
        let closing = partners[opening];
        if !tokens[opening].is('[') || closing <= opening || (opening > 0 && tokens[opening - 1].ends_value()) {
            return None;
        }
        let mut bracket =
            Self { opening, closing, breaks: vec![], ends: vec![], is_constant: true, has_loose_operator: false };
        let (mut at, mut last, mut line_break) = (opening + 1, &tokens[opening], None);
        while at < closing {
            let (token, end) = (&tokens[at], partners[at].max(at));
            if token.is(END) {
                bracket.ends.push(at);
                line_break = if token.span.of(text) == ";" {
                    Some(Break::Semicolon)
                } else {
                    line_break.or(Some(Break::Newline))
                };
                at += 1;
                continue;
            }
            let is_tight = token.gap(&tokens[at + 1]) == 0;
            let starts_item = token.is(([NUMBER, NAME], '(')) || (token.is(['+', '-']) && is_tight);
            let is_apart = last.ends_value() && starts_item && last.gap(token) > 0;
            let found = match line_break.take() {
                _ if token.is(',') => Some(Break::Comma),
                Some(Break::Semicolon) if at > opening + 1 + bracket.ends.len() => Some(Break::Semicolon),
                line_break => is_apart.then(|| line_break.unwrap_or(Break::Space)),
            };
            bracket.breaks.extend(found.map(|found| (at, found)));
            bracket.has_loose_operator |= token.is(['+', '-', '*', '/']) && !is_tight;
            bracket.is_constant &=
                end - at < LONGEST_ITEM && tokens[at..=end].iter().filter_map(Token::name).all(is_built_in);
            (at, last) = (end + 1, &tokens[end]);
        }
        Some(bracket)
    }

    fn has(&self, wanted: Break) -> bool {
        self.breaks.iter().any(|(_, found)| *found == wanted)
    }

    /// With commas between only some of the numbers, those may be decimal commas.
    fn is_list(&self) -> bool {
        let is_parted =
            self.has(Break::Semicolon) || (self.is_constant && (self.has(Break::Space) || self.has(Break::Newline)));
        is_parted && !(self.has(Break::Space) && self.has(Break::Comma))
    }

    /// `[a b]` and `[a -b]` are one formula here, and two in MATLAB.
    fn looks_like_list(&self) -> bool {
        self.has(Break::Space) && !self.has(Break::Comma) && !self.has_loose_operator
    }

    /// What to put in the place of its tokens: commas, and a bracket around each row unless it is one row or one column.
    fn edits(&self, tokens: &[Token]) -> Vec<(usize, Vec<Token>)> {
        let has_rows = self.has(Break::Semicolon) || self.has(Break::Newline);
        let is_matrix = has_rows && (self.has(Break::Space) || self.has(Break::Comma));
        let mut edits: Vec<(usize, Vec<Token>)> = self.ends.iter().map(|&at| (at, vec![])).collect();
        for &(at, found) in self.breaks.iter().filter(|(_, found)| *found != Break::Comma) {
            let marks = if is_matrix && found != Break::Space { "],[" } else { "," };
            let before = marks.chars().map(|mark| Token { span: tokens[at].span.before(), ..tokens[at].mark(mark) });
            edits.push((at, before.chain([tokens[at].clone()]).collect()));
        }
        if is_matrix {
            edits.extend([self.opening, self.closing].map(|at| (at, vec![tokens[at].clone(); 2])));
        }
        edits
    }
}

fn brackets(text: &str, tokens: &[Token]) -> Vec<Bracket> {
    if !tokens.iter().any(|token| token.is('[')) {
        return vec![];
    }
    let partners = partners(tokens);
    (0..tokens.len()).filter_map(|at| Bracket::at(text, tokens, &partners, at)).collect()
}

/// Whether the plain grammar might take one of MATLAB's lists for a formula, as it would `[4; -1]` for 3.
pub fn may_have_list(text: &str, tokens: &[Token]) -> bool {
    brackets(text, tokens).iter().any(|bracket| bracket.is_list() || bracket.looks_like_list())
}

pub fn translate_lists(text: &str, tokens: Vec<Token>, notes: &mut Notes) -> Vec<Token> {
    let mut edits = HashMap::new();
    for bracket in brackets(text, &tokens) {
        let span = tokens[bracket.opening].span.to(tokens[bracket.closing].span);
        let starts = bracket.breaks.iter().map(|&(at, _)| &tokens[at]);
        if bracket.is_list() {
            let reading =
                span.reading(format!("The spaces in {} are read as parting a list's values.", span.quote(text)));
            let is_a_side =
                bracket.opening > 0 && tokens[bracket.opening - 1].is((RELATION, ['≔', '[', ',', '('], IN, "in"));
            let may_be_a_sum = !bracket.has(Break::Semicolon) && starts.clone().all(|start| start.is(['+', '-']));
            if may_be_a_sum && !is_a_side {
                notes.doubt(reading.fix_all("Add them up", text, starts.map(|sign| (sign.span.after(), " ".into()))));
            } else {
                notes.read(reading);
            }
            edits.extend(bracket.edits(&tokens));
        } else if bracket.looks_like_list() {
            let reading = span.reading(format!("{} is read as one formula, not as a list.", span.quote(text)));
            notes.doubt(reading.fix_all(
                "Make it a list",
                text,
                starts.map(|start| (start.span.before(), ", ".into())),
            ));
        }
    }
    if edits.is_empty() {
        return tokens;
    }
    tokens.into_iter().enumerate().flat_map(|(at, token)| edits.remove(&at).unwrap_or_else(|| vec![token])).collect()
}
