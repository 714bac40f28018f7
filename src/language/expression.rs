//! Parses expressions.

use super::MAX_NESTING;
use super::diagnostic::{Parsed, Span};
use super::syntax::{Expr, Kind, Range};
use super::token::{Symbol, Token, Word, is_function, is_reserved, starts};
use crate::formula::operation::{Binary, FUNCTIONS, Unary};

/// The most indices that one sum or family may have.
const MAX_RANGES: usize = 8;
pub const DOTS: &str = "dots cannot stand for terms; write sum(i = 1..n, x[i])";

/// Reads one line, whose tokens close with `End`.
pub struct Parser<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub at: usize,
    pub depth: usize,
}

fn chain(first: Expr, rest: Vec<(Binary, Expr)>) -> Expr {
    match rest.last() {
        Some((_, last)) => Expr { span: first.span.to(last.span), kind: Kind::Chain(Box::new(first), rest) },
        None => first,
    }
}

impl<'a> Parser<'a> {
    pub fn token(&self, index: usize) -> &'a Token {
        &self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub fn peek(&self, ahead: usize) -> &'a Symbol {
        &self.token(self.at + ahead).symbol
    }

    pub fn span(&self) -> Span {
        self.token(self.at).span
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.token(self.at - 1).span)
    }

    pub fn quote(&self, span: Span) -> String {
        span.quote(self.text)
    }

    pub fn sees(&self, pattern: &str) -> bool {
        starts(&self.tokens[self.at.min(self.tokens.len())..], pattern)
    }

    pub fn take_word(&mut self, word: Word) -> bool {
        let found = *self.peek(0) == Symbol::Word(word);
        self.at += usize::from(found);
        found
    }

    pub fn take(&mut self, mark: char) -> bool {
        let found = *self.peek(0) == Symbol::Mark(mark);
        self.at += usize::from(found);
        found
    }

    /// Whether token `index` is a comma with a digit touching it on each side.
    pub fn is_decimal_comma(&self, index: usize) -> bool {
        let Token { symbol, span } = self.token(index);
        let is_number = |index| matches!(self.token(index).symbol, Symbol::Number(_));
        let touching = || self.token(index - 1).span.end == span.start && self.token(index + 1).span.start == span.end;
        *symbol == Symbol::Mark(',') && index > 0 && is_number(index - 1) && is_number(index + 1) && touching()
    }

    /// Refuses the first decimal comma between token `from` and here, if there is one.
    pub fn no_decimal_comma(&self, from: usize) -> Parsed<()> {
        let Some(comma) = (from..=self.at).find(|&index| self.is_decimal_comma(index)) else { return Ok(()) };
        let (whole, fraction) = (self.token(comma - 1).span, self.token(comma + 1).span);
        let (a, b) = (self.quote(whole), self.quote(fraction));
        let grouped = if b.split('.').next().is_some_and(|digits| digits.len() == 3) && a != "0" {
            format!(", or {a}{b} if it separates thousands")
        } else {
            String::new()
        };
        let fault = whole.to(fraction).fault(format!("a number cannot hold a comma; write {a}.{b}{grouped}"));
        let mut last = comma;
        while self.is_decimal_comma(last + 2)
            && self.token(last + 3).span.of(self.text).split('.').next().is_some_and(|digits| digits.len() == 3)
        {
            last += 2;
        }
        let all = whole.to(self.token(last + 1).span);
        let joined = all.of(self.text).replace(',', "");
        let fault = if grouped.is_empty() { fault } else { fault.fix(format!("Write {joined}"), all, joined) };
        Err(if last > comma || b.contains('.') || a.contains('.') { fault } else { fault.write(format!("{a}.{b}")) })
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Parsed<T> {
        self.no_decimal_comma(self.at)?;
        match self.peek(0) {
            Symbol::End => self.token(self.at.max(1) - 1).span.refuse(format!("the line ends where it needs {wanted}")),
            _ => self.span().refuse(format!("expected {wanted}, but found {}", self.quote(self.span()))),
        }
    }

    pub fn expect(&mut self, mark: char, wanted: &str) -> Parsed<()> {
        if self.take(mark) { Ok(()) } else { self.unexpected(wanted) }
    }

    pub fn close(&mut self, opening: usize, mark: char) -> Parsed<()> {
        match self.peek(0) {
            Symbol::End | Symbol::Relation(_)
                if *self.peek(0) == Symbol::End || !self.tokens[self.at..].iter().any(Token::closes) =>
            {
                let fault = self.token(opening).span.fault(format!("this bracket is never closed; add a {mark}"));
                Err(fault.fix(format!("Add {mark}"), self.token(self.at - 1).span.after(), mark))
            }
            Symbol::Mark(',') => self.no_decimal_comma(opening).and_then(|()| self.unexpected(&mark.to_string())),
            _ => self.expect(mark, &mark.to_string()),
        }
    }

    fn nested<T>(&mut self, inner: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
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
            rest.push((if *mark == '+' { Binary::Add } else { Binary::Subtract }, self.product()?));
        }
        Ok(chain(first, rest))
    }

    fn implies_product(&self) -> bool {
        match self.peek(0) {
            Symbol::Name(name) => is_function(name) || !is_reserved(name),
            symbol => matches!(
                symbol,
                Symbol::Mark('(' | '√' | '{') | Symbol::Number(_) | Symbol::Word(Word::Call | Word::Length)
            ),
        }
    }

    fn product(&mut self) -> Parsed<Expr> {
        let (first, mut rest) = (self.signed(Self::power)?, Vec::<(Binary, Expr)>::new());
        loop {
            if let Symbol::Mark(mark @ ('*' | '/')) = self.peek(0) {
                self.at += 1;
                rest.push((if *mark == '*' { Binary::Multiply } else { Binary::Divide }, self.signed(Self::power)?));
                self.check_root(&first, &rest)?;
            } else if self.implies_product() {
                let bare_number = matches!(self.peek(0), Symbol::Number(_));
                let factor = self.power()?;
                self.check_implied(&first, &rest, &factor, bare_number)?;
                rest.push((Binary::Multiply, factor));
            } else {
                return Ok(chain(first, rest));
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

    fn atom(&mut self) -> Parsed<Expr> {
        let (start, opening) = (self.span(), self.at);
        self.at += 1;
        let kind = match &self.token(opening).symbol {
            Symbol::Number(value) => Kind::Number(*value),
            Symbol::Mark(mark @ ('(' | '[' | '{')) => {
                let inner = self.nested(Self::expression)?;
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
            Symbol::Word(word @ (Word::Call | Word::Length)) => self.own_call(*word)?,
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
    fn indices(&mut self) -> Parsed<Vec<Expr>> {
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
                if self.token(self.at - 1).gap(self.token(self.at)) > 0 || !self.take('[') {
                    return Ok(indices);
                }
            }
        }
    }

    #[inline(never)]
    fn own_call(&mut self, word: Word) -> Parsed<Kind> {
        let (name, opening) = (self.token(self.at).name().unwrap_or_default().to_owned(), self.at + 1);
        if word == Word::Length {
            let list = self.token(opening).name().unwrap_or_default().to_owned();
            self.at += 3;
            return Ok(Kind::Length(list));
        }
        self.at += 2;
        let arguments = self.nested(Self::arguments)?;
        self.close(opening, ')')?;
        Ok(Kind::Apply(name, arguments))
    }

    /// `[1, 2]`, `{1, 2}` or a list of lists, from its opening bracket.
    pub fn list(&mut self) -> Parsed<Expr> {
        let (opening, start) = (self.at, self.span());
        let closing = if self.sees("{") { '}' } else { ']' };
        self.at += 1;
        let items =
            if self.sees("[") { self.nested(|parser| parser.separated(Self::list))? } else { self.arguments()? };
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
        while self.take(',') && !self.sees("]") {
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
        let unary = FUNCTIONS.iter().find(|(known, _)| *known == name);
        let wanted = match (name, unary, arguments.len()) {
            (_, Some((_, function)), 1) => return Ok(Kind::Call(*function, Box::new(arguments.remove(0)))),
            ("min", _, 2..) => return Ok(Kind::Combine(Binary::Min, arguments)),
            ("max", _, 2..) => return Ok(Kind::Combine(Binary::Max, arguments)),
            ("atan2", _, 2) => return Ok(Kind::Combine(Binary::Atan2, arguments)),
            ("min" | "max", ..) => "two or more values",
            ("atan2", ..) => "two values",
            ("log", ..) => "one value and is natural; for base b write ln(x)/ln(b)",
            _ => "one value",
        };
        self.no_decimal_comma(opening)?;
        self.since(self.token(opening - 1).span).refuse(format!("{name} takes {wanted}"))
    }

    fn conditional(&mut self) -> Parsed<Kind> {
        const FORM: &str = "a comma, as in if(a < b, then, else)";
        let left = self.expression()?;
        let Symbol::Relation(relation) = *self.peek(0) else {
            return self.unexpected("a comparison, as in if(a < b, then, else)");
        };
        self.at += 1;
        let right = self.expression()?;
        self.expect(',', FORM)?;
        let then = self.expression()?;
        self.expect(',', FORM)?;
        Ok(Kind::If(relation, Box::new([left, right, then, self.expression()?])))
    }

    /// `i = 1..n, j = 1..m`, where an index may have no ends.
    pub fn ranges(&mut self) -> Parsed<Vec<Range>> {
        let mut ranges: Vec<Range> = Vec::new();
        while self.sees("@ =|,|$") && !self.token(self.at).name().is_some_and(is_reserved) {
            let (index, span) = (self.token(self.at).name().unwrap_or_default().to_owned(), self.span());
            if ranges.len() == MAX_RANGES {
                return span.refuse(format!("this is past the limit of {MAX_RANGES} indices"));
            }
            self.at += 1;
            let mut ends = None;
            if self.sees("=") {
                self.at += 1;
                let first = self.expression()?;
                self.expect('…', "a range, as in i = 1..n")?;
                ends = Some(Box::new([first, self.expression()?]));
            }
            ranges.push(Range { index, span, ends });
            if !self.take(',') {
                break;
            }
        }
        Ok(ranges)
    }

    fn series(&mut self, operation: Binary) -> Parsed<Kind> {
        const FORM: &str = "the form sum(i = 1..n, x[i])";
        let ranges = self.ranges()?;
        if !ranges.is_empty() && !self.token(self.at - 1).is(",") {
            return self.unexpected(FORM);
        }
        let body = self.expression()?;
        if !self.sees(")|$|<") {
            return self.unexpected(FORM);
        }
        Ok(Kind::Series(operation, ranges, body.into()))
    }
}
