//! Parses expressions.

use super::MAX_NESTING;
use super::advice::DOTS;
use super::diagnostic::{Parsed, Span};
use super::parser::Parser;
use super::pattern::*;
use super::syntax::{ArrayFunction, Expr, Kind, Operator, Product, series_name};
use super::token::{NORM, Symbol, Word, is_function, is_infinity, is_reserved};
use crate::formula::operation::{Binary, FUNCTIONS, Unary};

impl Parser<'_> {
    pub fn nested<T>(&mut self, inner: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return self.span().refuse(format!("this is past the limit of {MAX_NESTING} levels of nesting"));
        }
        self.depth += 1;
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }

    pub fn expression(&mut self) -> Parsed<Expr> {
        let (first, mut rest) = (self.product()?, Vec::new());
        while let Symbol::Mark(mark @ ('+' | '-')) = self.peek(0) {
            self.at += 1;
            rest.push((if *mark == '+' { Operator::Add } else { Operator::Subtract }, self.product()?));
        }
        Ok(Expr::chain(first, rest))
    }

    fn implies_product(&self) -> bool {
        match self.peek(0) {
            Symbol::Name(name) => is_function(name) || !(is_reserved(name) || self.word_length(Word::For) > 0),
            _ if self.bars() > 0 => self.norm_depth != Some(self.depth),
            symbol => matches!(symbol, Symbol::Mark('(' | '√' | '{') | Symbol::Number(_)),
        }
    }

    /// The sign of a product or a quotient, if one comes next.
    fn product_sign(&self) -> Option<Operator> {
        let product = match self.peek(0) {
            Symbol::Mark('/') => return Some(Operator::Divide),
            Symbol::Mark('@') => Product::At,
            Symbol::Mark('*') => match self.span().of(self.text) {
                ".*" | "⊙" | "\\odot" => Product::Elementwise,
                "·" | "⋅" | "∙" | "\\cdot" => Product::Dot,
                "×" | "\\times" => Product::Cross,
                _ => Product::Star,
            },
            _ => return None,
        };
        Some(Operator::Multiply(product))
    }

    fn product(&mut self) -> Parsed<Expr> {
        let (first, mut rest) = (self.signed(Self::power)?, Vec::new());
        loop {
            if let Some(operator) = self.product_sign() {
                self.at += 1;
                rest.push((operator, self.signed(Self::power)?));
                self.check_root(&first, &rest)?;
            } else if self.implies_product() {
                let bare_number = matches!(self.peek(0), Symbol::Number(_));
                let factor = self.power()?;
                self.check_implied(&first, &rest, &factor, bare_number)?;
                rest.push((Operator::Multiply(Product::Implied), factor));
            } else {
                return Ok(Expr::chain(first, rest));
            }
        }
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let (start, mut negative) = (self.span(), false);
        while let Symbol::Mark(mark @ ('+' | '-')) = self.peek(0) {
            negative ^= *mark == '-';
            self.at += 1;
        }
        let value = operand(self)?;
        Ok(Expr { span: self.since(start), kind: if negative { Kind::Negate(Box::new(value)) } else { value.kind } })
    }

    fn power(&mut self) -> Parsed<Expr> {
        let base = self.atom()?;
        self.raised(base, false)
    }

    fn exponent(&mut self) -> Parsed<Expr> {
        let base = self.atom()?;
        self.raised(base, true)
    }

    /// A single power is not nesting, but each further storey of a tower is.
    fn raised(&mut self, base: Expr, in_tower: bool) -> Parsed<Expr> {
        if let Some(length) = self.transposition() {
            self.at += length;
            return Ok(Expr { span: self.since(base.span), kind: Kind::Transpose(base.into()) });
        }
        let span = self.span();
        let exponent = if let Symbol::Superscript(power) = *self.peek(0) {
            self.at += 1;
            let size = Expr { kind: Kind::Number(power.abs()), span };
            if power < 0.0 { Expr { kind: Kind::Negate(Box::new(size)), span } } else { size }
        } else if !self.take('^') {
            return Ok(base);
        } else if in_tower {
            self.nested(|parser| parser.signed(Self::exponent))?
        } else {
            self.signed(Self::exponent)?
        };
        Ok(Expr { span: base.span.to(exponent.span), kind: Kind::Power(Box::new([base, exponent])) })
    }

    /// How many tokens spell a transpose here, if any do.
    #[inline(never)]
    fn transposition(&self) -> Option<usize> {
        let is_sign = |ahead: usize| {
            let token = self.token(self.at + ahead);
            token.is('⊤') || (token.name() == Some("T") && !self.outline.uses_t)
        };
        let is_bracketed = starts!(self.rest(), '^', ['(', '{'], (NAME, '⊤'), [')', '}']) && is_sign(2);
        [(self.sees('⊤'), 1), (self.sees('^') && is_sign(1), 2), (is_bracketed, 4)]
            .into_iter()
            .find_map(|(fits, length)| fits.then_some(length))
    }

    /// How many tokens spell the double bar of a norm here.
    fn bars(&self) -> usize {
        if starts!(self.rest(), '|', '|') { 2 } else { usize::from(self.sees('‖')) }
    }

    #[inline(never)]
    fn norm(&mut self) -> Parsed<Expr> {
        let (start, outer) = (self.span(), self.norm_depth.replace(self.depth + 1));
        self.at += self.bars();
        let inner = self.nested(Self::expression)?;
        self.norm_depth = outer;
        if self.bars() == 0 {
            return self.unexpected("the two bars that close this norm");
        }
        self.at += self.bars();
        let order = if self.take('_') { norm_order(&self.nested(Self::atom)?)? } else { 2.0 };
        Ok(Expr { kind: Kind::Norm(inner.into(), order), span: self.since(start) })
    }

    fn atom(&mut self) -> Parsed<Expr> {
        if self.bars() > 0 {
            return self.norm();
        }
        let (start, opening) = (self.span(), self.at);
        self.at += 1;
        let kind = match &self.token(opening).symbol {
            Symbol::Number(value) => Kind::Number(*value),
            Symbol::Mark(mark @ ('(' | '[' | '{')) => {
                let inner = self.nested(Self::expression)?;
                let inner = if *mark == '[' && self.sees(',') { self.rest_of_list(inner)? } else { inner };
                self.close(
                    opening,
                    match mark {
                        '(' => ')',
                        '[' => ']',
                        _ => '}',
                    },
                )?;
                inner.kind
            }
            Symbol::Mark('√') => Kind::Call(Unary::Sqrt, Box::new(self.nested(Self::atom)?)),
            Symbol::Name(name) if !is_reserved(name) && self.take('[') => {
                Kind::Element(name.clone(), self.nested(Self::indices)?)
            }
            Symbol::Name(name) if self.sees('(') && self.is_own_call(name) => self.own_call(name)?,
            Symbol::Name(name) if !is_reserved(name) => Kind::Name(name.clone()),
            Symbol::Name(name) if is_function(name) => self.call(&name.to_ascii_lowercase(), start)?,
            Symbol::Mark('…') => return start.refuse(DOTS),
            _ => {
                self.at = opening;
                return self.unexpected("a number, a name or a bracket");
            }
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    /// What follows the `[` of `x[i, j]`, `x[i][j]` or `x[1..n]`.
    #[inline(never)]
    pub fn indices(&mut self) -> Parsed<Vec<Expr>> {
        let (mut opening, mut indices) = (self.at - 1, Vec::new());
        loop {
            let index = self.expression()?;
            indices.push(if self.take('…') {
                let ends = Box::new([index, self.expression()?]);
                Expr { span: ends[0].span.to(ends[1].span), kind: Kind::Through(ends) }
            } else {
                index
            });
            if !self.take(',') {
                self.close(opening, ']')?;
                opening = self.at;
                if !self.take('[') {
                    return Ok(indices);
                }
            }
        }
    }

    /// Whether a name before a bracket is a function of the user's own, or the length of a list. Otherwise it is a factor.
    fn is_own_call(&self, name: &str) -> bool {
        let is_array = || self.token(self.at + 1).name().is_some_and(|list| self.outline.arrays.contains(list));
        self.outline.functions.contains(name)
            || (name == "length" && starts!(self.rest(), '(', NAME, ')') && is_array())
    }

    #[inline(never)]
    fn own_call(&mut self, name: &str) -> Parsed<Kind> {
        let opening = self.at;
        if !self.outline.functions.contains(name) {
            self.at += 3;
            return Ok(Kind::Length(self.token(opening + 1).name().unwrap_or_default().into()));
        }
        self.at += 1;
        let arguments = if self.sees(')') { vec![] } else { self.nested(Self::arguments)? };
        self.close(opening, ')')?;
        Ok(Kind::Apply(name.into(), arguments))
    }

    /// Square brackets in a formula group, until a comma shows them to hold a list.
    #[inline(never)]
    fn rest_of_list(&mut self, first: Expr) -> Parsed<Expr> {
        self.at += 1;
        let (span, rest) = (first.span, if self.sees(']') { vec![] } else { self.nested(Self::arguments)? });
        Ok(Expr { kind: Kind::List([first].into_iter().chain(rest).collect()), span })
    }

    /// `[1, 2]`, `{1, 2}` or a list of lists, from its opening bracket.
    pub fn list(&mut self) -> Parsed<Expr> {
        let (opening, start) = (self.at, self.span());
        let closing = if self.sees('{') { '}' } else { ']' };
        self.at += 1;
        let items =
            if self.sees('[') { self.nested(|parser| parser.separated(Self::list))? } else { self.arguments()? };
        self.close(opening, closing)?;
        Ok(Expr { kind: Kind::List(items), span: self.since(start) })
    }

    #[inline(never)]
    fn call(&mut self, name: &str, start: Span) -> Parsed<Kind> {
        let opening = self.at;
        if !self.take('(') {
            let raised = matches!(self.peek(0), Symbol::Mark('^') | Symbol::Superscript(_));
            return start.refuse(format!("{name} needs brackets, as in {name}(x){}", if raised { "^2" } else { "" }));
        }
        let kind = match name {
            "if" => self.nested(Self::conditional)?,
            "min" if self.sees_range() => self.nested(|parser| parser.series(Binary::Min))?,
            "max" if self.sees_range() => self.nested(|parser| parser.series(Binary::Max))?,
            "sum" => self.nested(|parser| parser.series(Binary::Add))?,
            "prod" => self.nested(|parser| parser.series(Binary::Multiply))?,
            _ => {
                let arguments = self.nested(Self::arguments)?;
                self.close(opening, ')')?;
                return self.function(name, arguments, opening);
            }
        };
        self.close(opening, ')')?;
        Ok(kind)
    }

    fn arguments(&mut self) -> Parsed<Vec<Expr>> {
        self.separated(Self::expression)
    }

    fn separated(&mut self, item: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Vec<Expr>> {
        let mut arguments = vec![item(self)?];
        let (mut tight, mut spaced) = (None, false);
        while self.take(',') && !self.sees(']') {
            tight = tight.or(self.is_decimal_comma(self.at - 1).then_some(self.at - 1));
            spaced |= self.text[self.token(self.at - 1).span.end..].starts_with(' ');
            arguments.push(item(self)?);
        }
        // In `max(x, 2,5)` the spacing shows that one comma is not like the other.
        if let (Some(comma), true) = (tight, spaced) {
            self.no_decimal_comma(comma)?;
        }
        Ok(arguments)
    }

    #[inline(never)]
    fn function(&self, name: &str, mut arguments: Vec<Expr>, opening: usize) -> Parsed<Kind> {
        if let Some(function) = ArrayFunction::ALL.into_iter().find(|function| function.token_name() == name) {
            return Ok(Kind::Array(function, arguments));
        }
        let unary = FUNCTIONS.iter().find(|(known, _)| *known == name);
        let wanted = match (name, unary, arguments.len()) {
            (_, Some((_, function)), 1) => return Ok(Kind::Call(*function, Box::new(arguments.remove(0)))),
            ("min", _, 2..) => return Ok(Kind::Combine(Binary::Min, arguments)),
            ("max", _, 2..) => return Ok(Kind::Combine(Binary::Max, arguments)),
            ("atan2", _, 2) => return Ok(Kind::Combine(Binary::Atan2, arguments)),
            ("min", ..) => return Ok(Kind::Series(Binary::Min, vec![], arguments.remove(0).into())),
            ("max", ..) => return Ok(Kind::Series(Binary::Max, vec![], arguments.remove(0).into())),
            (NORM, _, 1 | 2) => {
                let order = arguments.get(1).map_or(Ok(2.0), norm_order)?;
                return Ok(Kind::Norm(arguments.remove(0).into(), order));
            }
            (NORM, ..) => "a vector, and then perhaps an order",
            ("atan2", ..) => "two values",
            ("log", ..) => "one value and is natural; for base b write ln(x)/ln(b)",
            _ => "one value",
        };
        self.no_decimal_comma(opening)?;
        self.since(self.token(opening - 1).span).refuse(format!("{name} takes {wanted}"))
    }

    fn conditional(&mut self) -> Parsed<Kind> {
        const FORM: &str = "a comma, as in if(a < b, then, else)";
        let condition = self.condition()?;
        self.expect(',', FORM)?;
        let then = self.expression()?;
        self.expect(',', FORM)?;
        Ok(Kind::If(Box::new([condition, then, self.expression()?])))
    }

    fn series(&mut self, operation: Binary) -> Parsed<Kind> {
        let form = |parser: &Self| parser.unexpected(&format!("the form {}(i = 1..n, x[i])", series_name(operation)));
        let ranges = self.ranges(true)?;
        if !ranges.is_empty() && !self.token(self.at - 1).is(',') {
            return form(self);
        }
        let body = self.expression()?;
        if !self.sees(([END, RELATION], ')')) {
            return form(self);
        }
        Ok(Kind::Series(operation, ranges, body.into()))
    }
}

fn norm_order(order: &Expr) -> Parsed<f64> {
    let value = if order.name().is_some_and(is_infinity) { Some(f64::INFINITY) } else { order.literal() };
    value
        .filter(|&value| value >= 1.0)
        .ok_or_else(|| order.span.fault("the order of a norm is a number from 1 up, or inf"))
}
