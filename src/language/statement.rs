//! Parses the lines of a problem.

use super::advice::{self, DOTS, ONE_OBJECTIVE};
use super::diagnostic::{Notes, Parsed, Span};
use super::draw::drawing_length;
use super::parser::{Outline, Parser};
use super::pattern::*;
use super::syntax::{Domain, Expr, Kind, Range, Statement};
use super::token::Line;
use super::token::{OBJECTIVE, Symbol, Token, Word, is_infinity, is_reserved, outermost, partners, span_of};
use crate::formula::MAX_VARIABLES;

/// The most tokens that the items of one list may copy between them.
const MAX_COPIES: usize = 32_000;

/// A line with a mistake adds it to the notes, and no statements.
pub fn parse(text: &str, mut lines: Vec<Line>, notes: &mut Notes) -> Vec<Statement> {
    lines.retain(|line| !line.is_empty() && line.iter().all(|token| token.symbol != Symbol::Mistake));
    advice::look_over(text, &lines, notes);
    parse_with(text, &Outline::of(&lines), lines, notes)
}

pub fn parse_with(text: &str, outline: &Outline, lines: Vec<Line>, notes: &mut Notes) -> Vec<Statement> {
    let (mut statements, mut lines) = (Vec::new(), lines.into_iter());
    while let Some(mut tokens) = lines.next().filter(|_| !notes.is_full()) {
        // An objective's formula may be on the line after its keyword.
        if tokens.iter().rev().find(|token| !token.is(':')).is_some_and(|last| last.is(OBJECTIVE)) {
            tokens.extend(lines.next().unwrap_or_default());
        }
        tokens.push(Token { symbol: Symbol::End, span: span_of(&tokens).after() });
        match (Parser { text, tokens: &tokens, outline, at: 0, depth: 0, norm_depth: None }).line() {
            Ok(found) => statements.extend(found),
            Err(fault) => notes.refuse(fault),
        }
    }
    statements
}

pub fn is_infinite(bound: &Expr) -> bool {
    let unsigned = if let Kind::Negate(inner) = &bound.kind { inner } else { bound };
    matches!(&unsigned.kind, Kind::Name(name) if is_infinity(name))
}

impl Parser<'_> {
    /// A line holds statements set apart by commas or `subject to`, and then perhaps ranges for them.
    fn line(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        self.take_subject_to();
        while !self.sees(END) {
            self.statement(&mut statements)?;
            if self.take_word(Word::For) {
                self.share_ranges(&mut statements)?;
                continue;
            }
            self.no_decimal_comma(self.at)?;
            if !(self.take(',') | self.take_subject_to() || self.sees(END)) {
                return match self.peek(0) {
                    Symbol::Mark(')' | ']' | '}') => {
                        Err(self.span().fault("this bracket was never opened; remove it").remove())
                    }
                    Symbol::Mark('…') => self.span().refuse(DOTS),
                    _ => self.unexpected("an operator or the end of the line"),
                };
            }
        }
        Ok(statements)
    }

    fn take_subject_to(&mut self) -> bool {
        let found = self.take_word(Word::SubjectTo);
        self.at += usize::from(found && self.sees(':'));
        found
    }

    /// Gives each statement so far the ranges that it uses.
    fn share_ranges(&mut self, statements: &mut [Statement]) -> Parsed<()> {
        let (from, ranges) = (self.at, self.ranges(false)?);
        if ranges.is_empty() {
            return self.unexpected("a range, as in for i = 1..n");
        }
        self.check_list(statements.len(), from)?;
        for range in ranges.iter().rev() {
            let mut is_used = range.ends.is_none();
            for statement in
                statements.iter_mut().filter(|statement| statement.over().iter().all(|own| own.index != range.index))
            {
                let inner = statement.over().iter().flat_map(Range::expressions);
                if statement.expressions().into_iter().chain(inner).any(|expr| expr.mentions(&range.index)) {
                    let over = statement.over_mut().ok_or_else(|| {
                        range.span.fault(
                            "only constraints, bounds, shapes and formulas such as let d[i] can be repeated \
                             with for; here write a sum",
                        )
                    })?;
                    over.insert(0, range.clone());
                    is_used = true;
                }
            }
            if !is_used {
                return range
                    .span
                    .refuse(format!("{} has a range, but nothing on this line uses it", self.quote(range.span)));
            }
        }
        if self.sees(END) || self.token(self.at - 1).is(',') || self.take_subject_to() {
            Ok(())
        } else {
            self.unexpected("the end of the line")
        }
    }

    fn take_kind(&mut self) -> Option<Token> {
        let token = self.token(self.at);
        [Word::Integer, Word::Binary, Word::Real]
            .into_iter()
            .find(|&word| self.take_word(word))
            .map(|word| token.word(word))
    }

    fn objective(&mut self, maximize: bool, start: Span) -> Parsed<Statement> {
        self.take(':');
        let rest = self.rest();
        let names = rest.iter().skip(2).take_while(|token| token.is((NAME, ','))).count();
        let equals = if starts!(rest, NAME, '(') && starts!(&rest[2 + names..], ')') { names + 3 } else { 1 };
        let name = self.token(self.at).name().filter(|name| !is_reserved(name) && starts!(&rest[equals..], EQUALS));
        let label = name.map(|name| (name.into(), self.span()));
        self.at += if label.is_some() { equals + 1 } else { 0 };
        let formula = self.rest();
        let inner = formula
            .get(1..formula.len().max(2) - 2)
            .filter(|_| formula[0].opens() && partners(formula)[0] + 2 == formula.len());
        if inner.is_some_and(|inner| {
            outermost(inner).any(|at| inner[at].is(',') && !self.is_decimal_comma(self.at + 1 + at))
        }) {
            return span_of(formula).refuse(ONE_OBJECTIVE);
        }
        let value = self.expression()?;
        let after = self.rest();
        let is_listed = || {
            after.len() > 2
                && !outermost(after).any(|at| after[at].is((RELATION, KEYWORD, ["in", "integer", "binary"])))
        };
        if self.sees(RELATION) {
            return self.span().refuse("an objective holds no comparison; put the constraint on its own line");
        } else if self.sees(',') && !self.is_decimal_comma(self.at) && is_listed() {
            return span_of(&after[1..]).refuse(ONE_OBJECTIVE);
        }
        Ok(Statement::Objective { maximize, span: self.since(start), label, value })
    }

    fn statement(&mut self, statements: &mut Vec<Statement>) -> Parsed<()> {
        let (start, maximize) = (self.span(), self.take_word(Word::Maximize));
        if maximize || self.take_word(Word::Minimize) {
            statements.push(self.objective(maximize, start)?);
        } else if self.at == 0 && drawing_length(self.tokens).is_some() {
            statements.push(self.drawing()?);
        } else if self.take_word(Word::Let) {
            statements.push(self.definition()?);
        } else {
            if starts!(self.rest(), NAME, ':') {
                self.at += 2;
                if self.sees(END) {
                    return Ok(());
                }
            }
            let before = self.take_kind();
            // After `x >= 0, y >= 0,` a lone `integer` is meant for them both.
            let is_lone = before.is_some() && self.sees((END, ',', Word::For));
            let first = if is_lone { 0 } else { statements.len() };
            let subjects = if is_lone { vec![] } else { self.subjects(statements, before.is_some())? };
            if let Some(kind) = before.or_else(|| self.take_kind()) {
                self.give_kind(&kind, subjects, statements, first)?;
            }
        }
        Ok(())
    }

    /// Makes the subjects, and those of the statements from `first` on, whole numbers, binaries or plain variables.
    fn give_kind(
        &self,
        kind: &Token,
        mut targets: Vec<Expr>,
        statements: &mut Vec<Statement>,
        first: usize,
    ) -> Parsed<()> {
        let mut is_used = !targets.is_empty();
        for statement in &mut statements[first..] {
            match statement {
                Statement::Declare { target, .. } if kind.is(Word::Binary) => targets.push(target.clone()),
                Statement::Declare { integer, .. } => (*integer, is_used) = (*integer || kind.is(Word::Integer), true),
                Statement::Compare { sides, .. } => {
                    let numbers = sides.iter().filter(|side| side.literal().is_some() || is_infinite(side)).count();
                    let (is_bound, is_chain) = (numbers + 1 == sides.len(), sides.len() == 3);
                    let subject =
                        if is_chain { sides.get(1) } else { sides.iter().find(|side| side.literal().is_none()) };
                    let subject = subject.unwrap_or(&sides[0]);
                    if subject.as_target().is_some() && (is_bound || is_chain || first > 0) {
                        targets.push(subject.clone());
                    }
                }
                _ => {}
            }
        }
        if !is_used && targets.is_empty() {
            let word = if kind.is(Word::Binary) { "binary" } else { "integer" };
            return kind.span.refuse(format!("{} needs names, as in {word} x, y", self.quote(kind.span)));
        }
        self.check_list(targets.len(), self.at)?;
        for target in targets {
            let bounds = || Domain::Between([0.0, 1.0].map(|bound| Expr::number(bound, kind.span)).into());
            let domain = if kind.is(Word::Binary) { bounds() } else { Domain::Free };
            statements.push(Statement::Declare { integer: !kind.is(Word::Real), target, domain, over: vec![] });
        }
        Ok(())
    }

    pub fn new_name(&mut self) -> Parsed<(String, Span)> {
        let span = self.span();
        match self.peek(0) {
            Symbol::Name(name) if is_reserved(name) => {
                span.refuse(format!("{name} is a reserved word; choose another name"))
            }
            Symbol::Name(name) => {
                self.at += 1;
                Ok((name.clone(), span))
            }
            _ => self.unexpected("a name"),
        }
    }

    fn definition(&mut self) -> Parsed<Statement> {
        let ((name, span), opening, mut parameters) = (self.new_name()?, self.at, Vec::new());
        let indices = if self.take('[') { self.indices()? } else { vec![] };
        let head = self.since(span);
        if indices.is_empty() && self.take('(') {
            while parameters.is_empty() || self.take(',') {
                let (parameter, span) = self.new_name()?;
                if parameters.contains(&parameter) || parameters.len() == 100 {
                    return span.refuse("a function's parameters must differ, and the limit is 100 of them");
                }
                parameters.push(parameter);
            }
            self.close(opening, ')')?;
        }
        if !self.sees(('≔', EQUALS)) {
            return self.unexpected("=, as in let area = w*h");
        }
        self.at += 1;
        let value = if self.sees_list() { self.list()? } else { self.expression()? };
        if !indices.is_empty() {
            return Ok(Statement::Define {
                target: Expr { kind: Kind::Element(name, indices), span: head },
                value,
                over: vec![],
            });
        }
        let slider = if self.take_word(Word::In) { Some(self.interval()?.0.into()) } else { None };
        if slider.is_some() && (value.literal().is_none() || !parameters.is_empty()) {
            return value.span.refuse("a slider starts from a plain number, as in let k = 2 in [0, 5]");
        }
        Ok(Statement::Let { name, span, parameters, value, slider })
    }

    /// Square brackets also group, so they are a list only with a comma in them, or around one plain number.
    fn sees_list(&self) -> bool {
        let rest = self.rest();
        let is_listed = |inner: &[Token]| {
            outermost(inner).any(|at| inner[at].is(','))
                || inner.first().is_some_and(|first| first.is('[')) && inner.iter().any(|token| token.is(','))
        };
        let is_whole = || {
            starts!(&rest[partners(rest)[0] + 1..], (END, [',', '['], KEYWORD, ["for", "in"])) || partners(rest)[0] == 0
        };
        starts!(self.rest(), '[', NUMBER, ']', (END, ','))
            || (self.sees('[')
                && is_whole()
                && is_listed(&rest[1..Some(partners(rest)[0]).filter(|&end| end > 0).unwrap_or(rest.len())]))
    }

    /// `[a, b]`, with whether each end is left open by a round bracket.
    pub fn interval(&mut self) -> Parsed<([Expr; 2], [bool; 2])> {
        let (opening, is_open) = (self.at, self.sees('('));
        if !self.take('(') {
            self.expect('[', "bounds, as in x in [0, 10]")?;
        }
        let lower = self.expression()?;
        if !self.take('…') {
            self.expect(',', "a comma between the bounds")?;
        }
        let upper = self.expression()?;
        if !self.sees([']', ')']) {
            // Look for a decimal comma in the upper bound first: the comma before it is the separator.
            self.no_decimal_comma(self.at)?;
            self.no_decimal_comma(opening)?;
        }
        let open = [is_open, self.sees(')')];
        self.close(opening, if open[1] { ')' } else { ']' })?;
        Ok(([lower, upper], open))
    }

    /// Each item of a list takes a copy of what follows it, which must not outgrow the text's own limit.
    pub fn check_list(&self, items: usize, from: usize) -> Parsed<()> {
        if items > MAX_VARIABLES || (items > 1 && items * (self.at - from) > MAX_COPIES.min(400 * items)) {
            return self.token(from).span.refuse("this list is too long to share one bound; use x[1..n] or a let");
        }
        Ok(())
    }
}
