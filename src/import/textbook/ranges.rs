//! The many ways to write an index's range, as `i = 1..n`, with `for` before those that end a statement.

use super::Page;
use super::symbols::USUAL_INDICES;
use crate::import::words::Names;
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::print::spelling::subscript;
use crate::language::syntax::Relation;
use crate::language::token::{Line, Symbol, Token, Word, partners};

pub fn translate(Page { lines, symbols, .. }: &Page, _: &mut Notes) -> Vec<Line> {
    let indices = names_in_subscripts(lines);
    let mut out: Vec<Line> = Vec::new();
    for line in lines {
        let line = Ranges {
            partners: partners(line),
            line,
            indices: &indices,
            is_for_a_name: symbols.get("for").is_settled(),
        }
        .translate();
        // A range on a line of its own belongs to the line before.
        let is_lone_range = starts!(&line, Word::For) && !line.iter().any(|token| token.is(':'));
        match out.iter_mut().rev().take(2).find(|before| before.len() > 1) {
            Some(before) if is_lone_range => before.extend(line),
            _ => out.push(line),
        }
    }
    out
}

/// The names that some name is indexed by, or may be.
fn names_in_subscripts(lines: &[Line]) -> Names {
    let mut found = Names::new();
    for line in lines {
        for (at, token) in line.iter().enumerate() {
            let Some(name) = token.name() else { continue };
            let letters =
                subscript(name).map(|(_, letters)| letters).filter(|letters| letters.len() <= 3).unwrap_or_default();
            found.extend(letters.chars().filter(char::is_ascii_lowercase).map(String::from));
            if starts!(&line[at + 1..], '[') {
                found.extend(
                    line[at + 2..]
                        .iter()
                        .take(7)
                        .take_while(|inner| !inner.is([']', '…']))
                        .filter_map(Token::name)
                        .map(String::from),
                );
            }
        }
    }
    found
}

struct Ranges<'a> {
    line: &'a [Token],
    partners: Vec<usize>,
    indices: &'a Names,
    is_for_a_name: bool,
}

impl Ranges<'_> {
    /// Where the formula that starts at a place ends.
    fn end_of(&self, mut at: usize) -> usize {
        let is_part =
            |token: &Token| !(token.is((RELATION, [',', '…', ':'], "for")) || token.closes() || token.is(KEYWORD));
        let start = at;
        while at < start + 40 && self.line.get(at).is_some_and(is_part) {
            at = self.partners[at].max(at) + 1;
        }
        at
    }

    /// The first and last of `1..n`, `1:n`, `1, 2, …, n` or `1, 2, 3` that starts at a place, and where it ends.
    fn ends(&self, start: usize, may_list: bool) -> Option<([&[Token]; 2], usize)> {
        let (line, mut at) = (self.line, self.end_of(start));
        let first = line.get(start..at).filter(|first| !first.is_empty())?;
        let mut count = first[0].whole().filter(|_| first.len() == 1);
        while count.is_some()
            && starts!(&line[at..], ',', NUMBER)
            && line[at + 1].whole() == count.map(|count| count.saturating_add(1))
            && self.end_of(at + 1) == at + 2
        {
            (count, at) = (line[at + 1].whole(), at + 2);
        }
        let listed = at;
        at += usize::from(starts!(&line[at..], ',', '…'));
        if !(starts!(&line[at..], '…') || (starts!(&line[at..], ':') && listed == start + first.len())) {
            return (may_list && listed > start + first.len() && !starts!(&line[listed..], ',', NUMBER))
                .then(|| ([first, &line[listed - 1..listed]], listed));
        }
        at += 1 + usize::from(starts!(&line[at + 1..], ','));
        let end = self.end_of(at);
        (end > at).then(|| ([first, &line[at..end]], end))
    }

    /// The range that starts at a place, in its plain form, and where it ends.
    fn range(&self, at: usize, is_expected: bool) -> Option<(Vec<Token>, usize)> {
        let (line, rest) = (self.line, &self.line[at..]);
        let is_index = |token: &Token| {
            is_expected || token.name().is_some_and(|name| self.indices.contains(name) && USUAL_INDICES.contains(name))
        };
        let plain = |index: &Token, [first, last]: [&[Token]; 2]| {
            [&[index.clone(), index.with(Symbol::Relation(Relation::Equal))], first, &[last[0].mark('…')], last]
                .concat()
        };
        let at_most = Symbol::Relation(Relation::AtMost);
        if starts!(rest, NUMBER, RELATION, NAME, RELATION)
            && rest[1].symbol == at_most
            && rest[3].symbol == at_most
            && is_index(&rest[2])
        {
            let end = self.end_of(at + 4);
            return (end > at + 4).then(|| (plain(&rest[2], [&rest[..1], &line[at + 4..end]]), end));
        }
        if !starts!(rest, NAME, (EQUALS, IN)) {
            return None;
        }
        if starts!(&rest[2..], '{') {
            let (ends, end) =
                self.ends(at + 3, true).filter(|(_, end)| *end == self.partners[at + 2] && is_index(&rest[0]))?;
            return Some((plain(&rest[0], ends), end + 1));
        }
        let (ends, end) = self.ends(at + 2, is_index(&rest[0])).filter(|_| rest[1].is(EQUALS) || is_index(&rest[0]))?;
        Some((plain(&rest[0], ends), end))
    }

    fn translate(&self) -> Line {
        let (line, mut out, mut at, mut depth) = (self.line, Line::with_capacity(self.line.len()), 0, 0usize);
        let mut is_after_for = false;
        while let Some(token) = line.get(at) {
            let is_for = token.is(Word::For)
                || (token.is("for")
                    && !self.is_for_a_name
                    && starts!(&line[at + 1..], [NAME, NUMBER])
                    && !starts!(&line[at + 1..], "in"));
            // `(i = 1, …, n)` at the end of a line is a range too, unless it is a sum's.
            let is_aside = depth == 0
                && token.is('(')
                && self.partners[at] == line.len() - 1
                && out.last().is_some_and(|last| last.ends_value() || last.is(',') || last.is(KEYWORD))
                && self.range(at + 1, false).is_some();
            if is_aside {
                let inner = Ranges {
                    line: &line[at + 1..line.len() - 1],
                    partners: partners(&line[at + 1..line.len() - 1]),
                    ..*self
                };
                out.pop_if(|last| last.is(','));
                return [out, inner.translate()].concat();
            }
            let is_summed = at > 1 && line[at - 1].is('(') && line[at - 2].is((SERIES, ["sum", "prod"]));
            let range = self.range(at, is_after_for || is_summed).filter(|_| {
                !out.last().is_some_and(|last| last.is(Word::Let))
                    && !starts!(&line[at.max(2) - 2..at], "if", '(')
                    && !out.last().is_some_and(|last| last.is_mark("∧∨¬"))
            });
            if depth == 0 && (is_for || (range.is_some() && !is_after_for)) {
                out.pop_if(|last| last.is(','));
                out.push(if is_after_for { token.mark(',') } else { token.word(Word::For) });
                is_after_for = true;
            }
            if let Some((range, end)) = range {
                out.extend(range);
                at = end;
            } else if let Some((elements, end)) = self.elements(at).filter(|_| depth == 0) {
                out.extend(elements);
                at = end;
            } else if depth == 0 && is_for {
                at += 1 + usize::from(starts!(&line[at + 1..], ["all", "each", "every", "any"]));
            } else {
                is_after_for &= !token.is((RELATION, ':', IN));
                depth = token.depth_after(depth);
                out.push(token.clone());
                at += 1;
            }
        }
        out
    }

    /// `x_1, x_2, …, x_n` as `x[1..n]`.
    fn elements(&self, at: usize) -> Option<(Vec<Token>, usize)> {
        let rest = &self.line[at..];
        let dots = rest.iter().take(5).position(|token| token.is('…'))?;
        let last = dots + 1 + usize::from(starts!(&rest[dots + 1..], ','));
        let is_listed = starts!(rest, NAME, ',', '…') || starts!(rest, NAME, ',', NAME, ',', '…');
        if !is_listed || !starts!(&rest[last..], NAME) {
            return None;
        }
        let parts = |token: &Token| {
            let name = token.name()?;
            subscript(name).or_else(|| name.strip_suffix('n').map(|base| (base.into(), "n".into())))
        };
        let ((base, from), (other, to)) = (parts(&rest[0])?, parts(&rest[last])?);
        let (first, end) = (&rest[0], &rest[last]);
        // In `x1, x3, …, x9` the dots do not stand for every element.
        let next = from.parse::<u32>().ok().map(|from| (base.clone(), (from + 1).to_string()));
        if base != other || (dots != 2 && parts(&rest[2]) != next) {
            return None;
        }
        let slice = vec![
            first.named(&base),
            first.mark('['),
            first.index(&from),
            first.mark('…'),
            end.index(&to),
            end.mark(']'),
        ];
        Some((slice, at + last + 1))
    }
}
