//! Parses CPLEX's LP format.
//!
//! # References
//! IBM, "File formats supported by CPLEX", the chapter on the LP format.

use super::lp_tokens::{Symbol, Token, tokens};
use super::model::{Limit, Model, Row, Term, bound};
use crate::language::diagnostic::{Notes, Parsed, Span};
use crate::language::syntax::Relation;
use crate::language::token::is_infinity;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Minimize,
    Maximize,
    Constraints,
    Bounds,
    General,
    Binary,
    Unsupported,
    End,
}

/// Those of several words come before any that they start with.
const HEADINGS: [(Section, &[&str]); 8] = [
    (
        Section::Unsupported,
        &[
            "general constraints",
            "lazy constraints",
            "user cuts",
            "semi - continuous",
            "semis",
            "semi",
            "sos",
            "pwlobj",
            "pwl",
        ],
    ),
    (Section::Minimize, &["minimize", "minimise", "minimum", "min"]),
    (Section::Maximize, &["maximize", "maximise", "maximum", "max"]),
    (Section::Constraints, &["subject to", "such that", "s.t.", "st.", "st"]),
    (Section::Bounds, &["bounds", "bound"]),
    (Section::General, &["generals", "general", "gen", "integers", "integer"]),
    (Section::Binary, &["binaries", "binary", "bin"]),
    (Section::End, &["end"]),
];

/// Whether a text opens with an objective, and has a heading that a textbook would not.
pub fn is_lp(text: &str) -> bool {
    let is_objective = |token: Token| {
        HEADINGS[1..3].iter().flat_map(|(_, words)| *words).any(|word| word.eq_ignore_ascii_case(token.span.of(text)))
    };
    let is_heading = |line: Span| {
        let uncommented = line.of(text).split('\\').next().unwrap_or_default().trim();
        ["end", "bounds", "generals", "general", "binaries"].iter().any(|word| word.eq_ignore_ascii_case(uncommented))
    };
    tokens(text).next().is_some_and(is_objective) && super::lines(text).any(is_heading)
}

struct Parser<'a> {
    text: &'a str,
    /// They close with `End`.
    tokens: Vec<Token>,
    at: usize,
    model: Model<'a>,
}

fn reversed(relation: Relation) -> Relation {
    if relation.rising() {
        Relation::AtLeast
    } else if relation.falling() {
        Relation::AtMost
    } else {
        relation
    }
}

impl Parser<'_> {
    fn peek(&self, ahead: usize) -> Token {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    fn take(&mut self, mark: char) -> bool {
        let found = self.peek(0).symbol == Symbol::Mark(mark);
        self.at += usize::from(found);
        found
    }

    fn unexpected<T>(&self, wanted: &str) -> Parsed<T> {
        let Token { symbol, span, .. } = self.peek(0);
        span.refuse(match symbol {
            Symbol::End => format!("this LP file ends where it needs {wanted}"),
            Symbol::Mark('→') => "indicator constraints are not supported".into(),
            _ => format!("in an LP file this must be {wanted}, not {}", span.quote(self.text)),
        })
    }

    /// The heading here, and how many tokens it has. A row or a column may have the same name.
    fn heading(&self) -> Option<(Section, usize)> {
        if !self.peek(0).opens_line || self.peek(0).symbol != Symbol::Name {
            return None;
        }
        let is_here = |words: &&&str| {
            words.split(' ').enumerate().all(|(k, word)| word.eq_ignore_ascii_case(self.peek(k).span.of(self.text)))
        };
        let (section, words) =
            HEADINGS.iter().find_map(|(section, all)| Some((*section, all.iter().find(is_here)?)))?;
        let length = words.split(' ').count();
        let next = self.peek(length);
        let is_name = matches!(next.symbol, Symbol::Mark(':') | Symbol::Relation(_)) || self.is_word(length, "free");
        (next.opens_line || !is_name).then_some((section, length))
    }

    fn is_word(&self, ahead: usize, word: &str) -> bool {
        self.peek(ahead).span.of(self.text).eq_ignore_ascii_case(word)
    }

    fn is_at_section_end(&self) -> bool {
        self.peek(0).symbol == Symbol::End || self.heading().is_some()
    }

    fn is_at_label(&self) -> bool {
        matches!(self.peek(0).symbol, Symbol::Name | Symbol::Number(_)) && self.peek(1).symbol == Symbol::Mark(':')
    }

    fn label(&mut self) -> Option<Span> {
        let label = self.is_at_label().then(|| self.peek(0).span)?;
        self.at += 2;
        Some(label)
    }

    fn is_at_column(&self) -> bool {
        self.peek(0).symbol == Symbol::Name && !self.is_at_section_end() && !self.is_at_label()
    }

    fn column(&mut self) -> Parsed<usize> {
        if !self.is_at_column() {
            return self.unexpected("a variable");
        }
        self.at += 1;
        self.model.column(self.text, self.tokens[self.at - 1].span)
    }

    /// The product of any signs here.
    fn signs(&mut self) -> Option<f64> {
        let mut sign = None;
        while let Symbol::Mark(mark @ ('+' | '-')) = self.peek(0).symbol {
            sign = Some(sign.unwrap_or(1.0) * if mark == '-' { -1.0 } else { 1.0 });
            self.at += 1;
        }
        sign
    }

    fn unsigned(&mut self) -> Option<f64> {
        let Symbol::Number(value) = self.peek(0).symbol else { return None };
        self.at += 1;
        Some(value)
    }

    /// A signed number or infinity, if one is here.
    fn constant(&mut self) -> Option<f64> {
        let (start, sign) = (self.at, self.signs().unwrap_or(1.0));
        let is_infinite = is_infinity(self.peek(0).span.of(self.text));
        let size = if is_infinite { Some(f64::INFINITY) } else { self.unsigned() };
        self.at = if size.is_some() { self.at + usize::from(is_infinite) } else { start };
        size.map(|size| bound(sign * size))
    }

    fn relation(&mut self) -> Option<Relation> {
        let Symbol::Relation(relation) = self.peek(0).symbol else { return None };
        self.at += 1;
        Some(relation)
    }

    /// What follows a `[`: squares and products, the `]`, and perhaps `/ 2`.
    fn quadratic(&mut self, sign: f64, terms: &mut Vec<Term>) -> Parsed<()> {
        let first = terms.len();
        while !self.take(']') {
            let Some(own) = self.signs().or((terms.len() == first).then_some(1.0)) else {
                return self.unexpected("+, - or ]");
            };
            let (coefficient, column) = (sign * own * self.unsigned().unwrap_or(1.0), self.column()?);
            let other = if self.take('*') {
                self.column()?
            } else if self.take('^') && self.peek(0).symbol == Symbol::Number(2.0) {
                self.at += 1;
                column
            } else {
                return self.unexpected("a square or a product");
            };
            terms.push(Term { coefficient, columns: vec![column, other] });
        }
        if self.take('/') {
            if self.peek(0).symbol != Symbol::Number(2.0) {
                return self.unexpected("2");
            }
            self.at += 1;
            terms[first..].iter_mut().for_each(|term| term.coefficient /= 2.0);
        }
        Ok(())
    }

    /// It ends at the first token that is no sign, since every term but the first has one.
    fn terms(&mut self) -> Parsed<Vec<Term>> {
        let (start, mut terms) = (self.at, Vec::new());
        let is_empty = self.is_at_section_end() || matches!(self.peek(0).symbol, Symbol::Relation(_));
        while let Some(sign) = self.signs().or((self.at == start && !is_empty).then_some(1.0)) {
            if self.take('[') {
                self.quadratic(sign, &mut terms)?;
                continue;
            }
            let size = self.unsigned();
            let columns = if size.is_none() || self.is_at_column() { vec![self.column()?] } else { vec![] };
            terms.push(Term { coefficient: sign * size.unwrap_or(1.0), columns });
        }
        Ok(terms)
    }

    /// `a <=`, if that is here, as a limit on what follows.
    fn leading_limit(&mut self) -> Option<Limit> {
        let start = self.at;
        let limit =
            self.constant().and_then(|value| Some(Limit { relation: reversed(self.relation()?), value, shift: 0.0 }));
        self.at = if limit.is_some() { self.at } else { start };
        limit
    }

    /// `<= b`, which must be here unless there was a leading limit. Nothing but a label may follow it on its line.
    fn trailing_limit(&mut self, leading: Option<Limit>) -> Parsed<Vec<Limit>> {
        let mut limits = Vec::from_iter(leading);
        if let Some(relation) = self.relation() {
            let Some(value) = self.constant() else { return self.unexpected("a number") };
            limits.push(Limit { relation, value, shift: 0.0 });
        } else if limits.is_empty() {
            return self.unexpected("a sign or a comparison");
        }
        if self.peek(0).opens_line || self.is_at_label() { Ok(limits) } else { self.unexpected("the end of the line") }
    }

    fn constraint(&mut self, notes: &mut Notes) -> Parsed<()> {
        let (place, name, leading) = (self.peek(0).span, self.label(), self.leading_limit());
        let (terms, limits) = (self.terms()?, self.trailing_limit(leading)?);
        if terms.iter().any(|term| term.columns.is_empty() && term.coefficient != 0.0) {
            notes.doubt(
                place.reading("A constant on the left of a constraint is read as written. HiGHS leaves it out."),
            );
        }
        self.model.add_row(Row { name, place, terms, limits }).map(drop)
    }

    fn bounds(&mut self) -> Parsed<()> {
        let (leading, k) = (self.leading_limit(), self.column()?);
        if leading.is_none() && self.is_word(0, "free") {
            self.at += 1;
            (self.model.columns[k].lower, self.model.columns[k].upper) = (f64::NEG_INFINITY, f64::INFINITY);
            return Ok(());
        }
        for Limit { relation, value, .. } in self.trailing_limit(leading)? {
            let column = &mut self.model.columns[k];
            column.lower = if relation.rising() { column.lower } else { value };
            column.upper = if relation.falling() { column.upper } else { value };
        }
        Ok(())
    }
}

pub fn parse<'a>(text: &'a str, notes: &mut Notes) -> Parsed<Model<'a>> {
    let mut all: Vec<Token> = tokens(text).collect();
    let (first, last) = (
        all.first().map_or(Span::default(), |token| token.span),
        all.last().map_or(Span::default(), |token| token.span),
    );
    all.push(Token { symbol: Symbol::End, span: last.after(), opens_line: true });
    let (mut parser, mut binaries, mut is_ended) =
        (Parser { text, tokens: all, at: 0, model: Model::default() }, vec![], false);
    while parser.peek(0).symbol != Symbol::End {
        let Some((section, length)) = parser.heading().filter(|_| !is_ended) else {
            return parser.unexpected(if is_ended { "a comment, since it follows End" } else { "a sign or a heading" });
        };
        let (heading, is_first) = (parser.peek(0).span.to(parser.peek(length - 1).span), parser.at == 0);
        parser.at += length;
        is_ended = section == Section::End;
        if matches!(section, Section::Minimize | Section::Maximize) {
            if !is_first {
                return heading.refuse("a problem has one objective");
            }
            parser.model.maximize = section == Section::Maximize;
            parser.model.objective =
                Row { name: parser.label(), place: heading, terms: parser.terms()?, limits: vec![] };
        }
        while !parser.is_at_section_end() {
            match section {
                Section::Constraints => parser.constraint(notes)?,
                Section::Bounds => parser.bounds()?,
                Section::General | Section::Binary => {
                    let k = parser.column()?;
                    parser.model.columns[k].integer = true;
                    binaries.extend((section == Section::Binary).then_some(k));
                }
                Section::Unsupported => {
                    return heading.refuse(format!("the section {} is not supported", heading.quote(text)));
                }
                Section::Minimize | Section::Maximize | Section::End => break,
            }
        }
    }
    for k in binaries {
        let column = &mut parser.model.columns[k];
        (column.lower, column.upper) = (column.lower.max(0.0), column.upper.min(1.0));
    }
    let rules =
        "This is read as a CPLEX LP file: a variable is not negative unless its bounds say so, and < is not strict.";
    if is_ended {
        notes.read(first.reading(rules))
    } else {
        notes.doubt(first.reading(format!("{rules} It has no End, so it may be cut short.")))
    }
    Ok(parser.model)
}
