//! Parses conditions: comparisons and chains of them, joined by `or`, `and` and `not`.

use super::diagnostic::Parsed;
use super::parser::Parser;
use super::pattern::*;
use super::syntax::{Comparator, Connective, Expr, Kind};
use super::token::{Symbol, is_function};

impl Parser<'_> {
    pub fn condition(&mut self) -> Parsed<Expr> {
        self.joined(Connective::Or, |parser| parser.joined(Connective::And, Self::simple_condition))
    }

    fn joined(&mut self, connective: Connective, part: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let first = part(self)?;
        if !self.sees(connective.mark()) {
            return Ok(first);
        }
        let (start, mut parts) = (first.span, vec![first]);
        while self.take(connective.mark()) {
            parts.push(part(self)?);
        }
        Ok(Expr { kind: Kind::Logic(connective, parts), span: self.since(start) })
    }

    fn simple_condition(&mut self) -> Parsed<Expr> {
        let (start, opening) = (self.span(), self.at);
        let kind = if self.take(Connective::Not.mark()) {
            Kind::Logic(Connective::Not, vec![self.nested(Self::simple_condition)?])
        } else if self.sees_bracketed_condition() {
            self.at += 1;
            let inner = self.nested(Self::condition)?;
            self.close(opening, ')')?;
            inner.kind
        } else {
            self.chain_of_comparisons()?
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    /// Whether a bracket comes next that holds a comparison, other than within some function's bracket.
    fn sees_bracketed_condition(&self) -> bool {
        if !self.sees('(') {
            return false;
        }
        let (mut depth, mut call_depth) = (0usize, None);
        for (at, token) in self.rest().iter().enumerate() {
            if token.opens() {
                let is_call = at > 0 && self.token(self.at + at - 1).name().is_some_and(is_function);
                call_depth = call_depth.or(is_call.then_some(depth));
                depth += 1;
            } else if token.closes() {
                depth -= 1;
                call_depth.take_if(|call_depth| *call_depth == depth);
            } else if call_depth.is_none() && token.is((RELATION, '≠')) {
                return true;
            }
            if depth == 0 {
                break;
            }
        }
        false
    }

    fn chain_of_comparisons(&mut self) -> Parsed<Kind> {
        let (first, mut rest) = (self.expression()?, Vec::new());
        loop {
            let comparator = match self.peek(0) {
                Symbol::Relation(relation) => Comparator::Is(*relation),
                Symbol::Mark('≠') => Comparator::Differs,
                _ if rest.is_empty() => return self.unexpected("a comparison, as in if(a < b, then, else)"),
                _ => return Ok(Kind::Comparison(first.into(), rest)),
            };
            self.at += 1;
            rest.push((comparator, self.expression()?));
        }
    }
}
