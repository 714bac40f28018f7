//! Parses the ranges of a sum or a family, and the conditions on their indices.

use super::diagnostic::Parsed;
use super::parser::Parser;
use super::pattern::*;
use super::syntax::{Connective, Expr, Kind, Range};
use super::token::{Token, Word, is_function, is_pi, is_reserved};

/// The most indices that one sum or family may have.
const MAX_RANGES: usize = 8;
/// The most tokens in a condition.
const LONGEST: usize = 60;

/// The conditions that must all hold, if this one is to.
fn conjuncts(condition: Expr) -> Vec<Expr> {
    match condition.kind {
        Kind::Logic(Connective::And, parts) => parts.into_iter().flat_map(conjuncts).collect(),
        Kind::Comparison(first, rest) => {
            let mut left = *first;
            let pairs = rest.into_iter().map(|(comparator, right)| {
                let left = std::mem::replace(&mut left, right.clone());
                Expr { span: left.span.to(right.span), kind: Kind::Comparison(left.into(), vec![(comparator, right)]) }
            });
            pairs.collect()
        }
        _ => vec![condition],
    }
}

impl<'a> Parser<'a> {
    /// The tokens before the next comma, `for` or closing bracket, with the one that ends them.
    fn item(&self) -> Option<(&'a [Token], &'a Token)> {
        let (rest, mut depth) = (self.rest(), 0usize);
        let end = rest.iter().take(LONGEST).position(|token| {
            let ends = token.is(END) || (depth == 0 && (token.closes() || token.is((',', "for", KEYWORD))));
            depth = token.depth_after(depth);
            ends
        })?;
        Some((&rest[..end], &rest[end]))
    }

    /// Whether a `min` or a `max` opens with a range, and not with one of the values to compare.
    pub fn sees_range(&self) -> bool {
        starts!(self.rest(), NAME, (EQUALS, '≠')) || self.sees(Word::For)
    }

    /// After `for`, a comparison may also be the line's next constraint. A condition names only indices and `let`s.
    fn sees_condition(&self, ranges: &[Range], in_series: bool) -> bool {
        let Some((item, end)) = self.item() else { return false };
        let is_index = |name: &str| ranges.iter().any(|range| range.index == name);
        let is_known =
            |name: &str| is_index(name) || is_function(name) || is_pi(name) || self.outline.lets.contains(name);
        let names = || item.iter().filter_map(Token::name);
        let fits = if in_series {
            end.is(',')
        } else {
            !end.is(("for", Word::For)) && names().any(is_index) && names().all(is_known)
        };
        fits && item.iter().any(|token| token.is((RELATION, '≠'))) && !item.iter().any(|token| token.is(('…', "if")))
    }

    /// Each part of a condition goes to the last range that it uses, so that it is tested as early as it can be.
    fn conditions(&mut self, ranges: &mut [Range]) -> Parsed<()> {
        for part in conjuncts(self.condition()?) {
            let last = ranges.iter().rposition(|range| part.mentions(&range.index));
            ranges[last.unwrap_or(0)].conditions.push(part);
        }
        Ok(())
    }

    /// `i = 1..n, j = 1..m, i != j`, where an index may have no ends.
    pub fn ranges(&mut self, in_series: bool) -> Parsed<Vec<Range>> {
        let mut ranges: Vec<Range> = Vec::new();
        // An importer marks a lone index, which `max(i, …)` would take for a value.
        self.at += usize::from(in_series && self.sees(Word::For));
        loop {
            let (span, index) = (self.span(), self.token(self.at).name().filter(|name| !is_reserved(name)));
            if !ranges.is_empty() && self.sees_condition(&ranges, in_series) {
                self.conditions(&mut ranges)?;
            } else if let Some(index) = index.filter(|_| starts!(self.rest(), NAME, (END, [',', '≠'], EQUALS))) {
                if ranges.len() == MAX_RANGES {
                    return span.refuse(format!("this is past the limit of {MAX_RANGES} indices"));
                }
                ranges.push(Range::new(index, span, None));
                let last = ranges.len() - 1;
                if starts!(self.rest(), NAME, '≠') {
                    self.conditions(&mut ranges[last..])?;
                } else if starts!(self.rest(), NAME, EQUALS) {
                    self.at += 2;
                    let first = self.expression()?;
                    self.expect('…', "a range, as in i = 1..n")?;
                    ranges[last].ends = Some(Box::new([first, self.expression()?]));
                } else {
                    self.at += 1;
                }
            } else {
                return Ok(ranges);
            }
            if !self.take(',') {
                return Ok(ranges);
            }
        }
    }
}
