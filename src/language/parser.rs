//! The parser's place in a line, and its messages. `statement`, `comparison` and `expression` hold the grammar.

use super::advice;
use super::diagnostic::{Parsed, Span};
use super::pattern::*;
use super::token::{Line, Symbol, Token, Word, is_infinity, outermost};
use std::collections::HashSet;

/// All that the grammar needs to know of other lines: what a `let` has made of a name, which names have indices, and
/// whether `T` is more than the sign of a transpose.
#[derive(Default)]
pub struct Outline {
    pub defines_infinity: bool,
    pub uses_t: bool,
    pub lets: HashSet<String>,
    pub functions: HashSet<String>,
    pub arrays: HashSet<String>,
}

impl Outline {
    pub fn of(lines: &[Line]) -> Self {
        let mut outline = Self::default();
        for (line, at) in lines.iter().flat_map(|line| (0..line.len()).map(move |at| (line, at))) {
            let (Some(name), rest) = (line[at].name(), &line[at + 1..]) else { continue };
            let is_let = at > 0 && line[at - 1].is((Word::Let, "let"));
            outline.defines_infinity |= is_let && is_infinity(name);
            let is_raised = (at > 0 && line[at - 1].is('^'))
                || (at > 1 && starts!(&line[at - 2..], '^', ['(', '{'], NAME, [')', '}']));
            outline.uses_t |= name == "T" && !is_raised;
            outline.lets.extend(is_let.then(|| name.into()));
            outline.functions.extend((is_let && starts!(rest, '(')).then(|| name.into()));
            if (starts!(rest, '[') || (is_let && starts!(rest, EQUALS, '['))) && !outline.arrays.contains(name) {
                outline.arrays.insert(name.into());
            }
        }
        outline
    }
}

/// Reads one line, whose tokens close with `End`.
pub struct Parser<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub outline: &'a Outline,
    pub at: usize,
    pub depth: usize,
    /// The depth of the formula in the innermost norm, where two bars close it.
    pub norm_depth: Option<usize>,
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

    pub fn rest(&self) -> &'a [Token] {
        &self.tokens[self.at.min(self.tokens.len())..]
    }

    pub fn sees(&self, pattern: impl Pattern) -> bool {
        pattern.fits(self.peek(0))
    }

    /// How many tokens spell a word of the grammar here, if any do. Some of the spellings may also be names, so what
    /// follows them decides.
    pub fn word_length(&self, word: Word) -> usize {
        let rest = self.rest();
        let outer = || outermost(rest).map(|at| &rest[at]);
        // `max(x, y) <= 3` is a constraint, and `max (x + y)` an objective.
        let is_call = || {
            let landmark = || outer().find(|token| token.is((RELATION, KEYWORD, ["in", "subject"])));
            starts!(rest, NAME, '(') && landmark().is_some_and(|token| token.is(RELATION))
        };
        let is_spelt = match word {
            Word::Minimize => self.sees(["minimize", "minimise"]) || (self.sees("min") && !is_call()),
            Word::Maximize => self.sees(["maximize", "maximise"]) || (self.sees("max") && !is_call()),
            Word::SubjectTo if starts!(rest, "subject", "to") => return 2,
            Word::Let => self.sees("let"),
            Word::In => self.sees("in"),
            Word::Integer => self.sees("integer"),
            Word::Binary => starts!(rest, "binary", NAME) && !rest[1].is("in"),
            Word::For => starts!(rest, "for", NAME, EQUALS) && outer().any(|token| token.is('…')),
            Word::SubjectTo | Word::Where | Word::Real => false,
        };
        usize::from(is_spelt || self.sees(word))
    }

    pub fn take_word(&mut self, word: Word) -> bool {
        let length = self.word_length(word);
        self.at += length;
        length > 0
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
        if let Some(fault) =
            advice::stray(self.text, self.token(self.at), self.tokens[..self.at.min(self.tokens.len())].last())
        {
            return Err(fault);
        }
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
}
