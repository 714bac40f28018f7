//! Products written as one word: `xy`, `2rh`, `x1x2`, `c_ix_i`.

use super::Page;
use super::symbols::{USUAL_INDICES, matrices};
use crate::import::words::is_built_in;
use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::pattern::*;
use crate::language::token::{Line, Symbol, Token, is_function, is_pi};
use std::collections::HashMap;

const LONGEST: usize = 24;

/// The word as a row of known names, the longest first.
pub fn pieces<'a>(word: &'a str, is_known: &dyn Fn(&str, bool) -> bool) -> Option<Vec<&'a str>> {
    if word.len() > LONGEST {
        return None;
    }
    // For each place, where the piece ends that starts a way to the end of the word.
    let mut next: Vec<Option<usize>> = vec![None; word.len() + 1];
    next[word.len()] = Some(word.len());
    for (start, _) in word.char_indices().rev() {
        let fits = |&end: &usize| {
            next[end].is_some() && end - start < word.len() && is_known(&word[start..end], end == word.len())
        };
        next[start] = (start + 1..=word.len()).rev().find(fits);
    }
    let (mut found, mut start) = (Vec::new(), 0);
    while start < word.len() {
        let end = next[start]?;
        found.push(&word[std::mem::replace(&mut start, end)..end]);
    }
    Some(found)
}

/// Puts the pieces of each name that splits in its place, side by side, so that `1/xy` is as doubtful as `1/2x`.
fn split_names(
    Page { text, lines, symbols }: &Page,
    notes: &mut Notes,
    split: impl Fn(&str, bool) -> Option<Vec<String>>,
) -> Vec<Line> {
    let mut known: HashMap<(String, bool), Option<Vec<String>>> = HashMap::new();
    let mut translate = |line: &Line| {
        let mut out = Line::with_capacity(line.len());
        for (at, token) in line.iter().enumerate() {
            let key = token
                .name()
                .filter(|name| name.len() > 1 && name.len() <= LONGEST)
                .map(|name| (name.to_owned(), starts!(&line[at + 1..], '(')));
            let Some(pieces) = key.and_then(|key| {
                known.entry(key).or_insert_with_key(|(name, is_called)| split(name, *is_called)).as_ref()
            }) else {
                out.push(token.clone());
                continue;
            };
            let is_raised = at > 1 && line[at - 1].is('^') && !line[at - 2].is("e") && !starts!(&line[at + 1..], '^');
            if is_raised && token.span.of(text) == pieces.concat() {
                let product = pieces.join("*");
                notes.refuse(Diagnostic::either(token.span, text, format!("({product})"), product));
            }
            let reading = token.span.reading(format!("{} is read as {}.", token.span.quote(text), pieces.join("*")));
            let reading = reading.declare(text, &pieces.concat());
            match &pieces[..] {
                // `xT` has more likely lost its subscript.
                [base, last] if symbols.get(base).rank > 0 && symbols.get(last).ends_range => {
                    notes.doubt(reading.write(format!("{base}[{last}]")));
                }
                _ => notes.read_once(reading),
            }
            let (source, mut start) = (token.span.of(text), 0);
            for (k, piece) in pieces.iter().enumerate() {
                let length = source[start..].char_indices().nth(piece.chars().count()).filter(|_| k + 1 < pieces.len());
                let end = length.map_or(source.len(), |(length, _)| start + length);
                out.push(Token {
                    symbol: Symbol::Name(piece.clone()),
                    span: Span { start: token.span.start + start, end: token.span.start + end },
                });
                start = end;
            }
        }
        out
    };
    lines.iter().map(&mut translate).collect()
}

/// Splits `c_ix_i` and `x₁x₂`, which need no other knowledge, and `ax_i`, before subscripts are read.
pub fn split_subscripted(page: &Page, notes: &mut Notes) -> Vec<Line> {
    let symbols = &page.symbols;
    let is_lowered = |c: char| ('₀'..='₉').contains(&c) || "ᵢⱼₖₙ".contains(c);
    let is_subscripted = |piece: &str| match piece.chars().collect::<Vec<_>>()[..] {
        [letter, '_', index] => letter.is_alphabetic() && (index.is_ascii_digit() || "ijkt".contains(index)),
        [letter, ref lowered @ ..] => {
            !lowered.is_empty() && !is_lowered(letter) && lowered.iter().all(|&c| is_lowered(c))
        }
        [] => false,
    };
    let is_factor = |piece: &str, _| {
        is_subscripted(piece)
            || (piece.chars().count() == 1 && !USUAL_INDICES.contains(piece) && symbols.get(piece).count > 0)
    };
    split_names(page, notes, |name, _| {
        let used = symbols.get(name);
        if !used.may_be_product() || used.is_signed || !name.contains(|c| c == '_' || is_lowered(c)) {
            return None;
        }
        let found = pieces(name, &is_factor)?;
        let is_sure = found.iter().filter(|piece| is_subscripted(piece)).count() > 1
            || found.iter().any(|piece| piece.ends_with(['i', 'j', 'k']) && is_subscripted(piece));
        is_sure.then(|| found.into_iter().map(String::from).collect())
    })
}

pub fn translate(page: &Page, notes: &mut Notes) -> Vec<Line> {
    let symbols = &page.symbols;
    let is_known = |piece: &str| {
        let used = symbols.get(piece);
        let is_simple = piece.chars().skip(1).all(|c| !c.is_alphabetic())
            || piece.chars().nth(1) == Some('_') && piece.chars().count() == 3;
        used.is_settled() || used.is_bounded || (used.count > 0 && is_simple) || is_pi(piece)
    };
    let matrices = matrices(&page.lines);
    split_names(page, notes, |name, is_called| {
        let used = symbols.get(name);
        // A formula's `ab` with `ab >= 0` may well be a variable, so it is left to be doubted.
        if !used.may_be_product() || (used.is_signed && used.bare > 0) || is_built_in(name) {
            return None;
        }
        // `e` may end a word only as the base of a power, and a function only before its bracket.
        let found = pieces(name, &|piece, is_last| {
            let is_after_matrix = || piece == "x" && matrices.contains(&name[..name.len() - 1]);
            let is_euler = piece == "e" && name.len() <= 3 && !used.is_bounded;
            is_known(piece) || (is_last && (is_after_matrix() || is_euler || (is_called && is_function(piece))))
        })?;
        Some(found.into_iter().map(String::from).collect())
    })
}
