//! Tokens, and the brackets of a line of them.

use super::diagnostic::Span;
use super::syntax::{ArrayFunction, Relation};
use crate::formula::operation::FUNCTIONS;

#[derive(Clone, Debug, PartialEq)]
pub enum Symbol {
    Number(f64),
    /// `²`, `⁻¹` and the like.
    Superscript(f64),
    Name(String),
    Relation(Relation),
    /// An operator, with `…` for `..`, or any other character that is no part of a name or a number.
    Mark(char),
    /// A LaTeX command, without its backslash.
    Command(String),
    Word(Word),
    /// Words in quotes, which only a `draw` may have.
    Text(String),
    /// Digits that make no number, such as `1.2.3`.
    Malformed,
    End,
    /// Stands where a mistake has been reported, so that its line is passed over.
    Mistake,
}

/// The words of the grammar. The parser also knows them by their plain spellings, and an importer by others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word {
    Minimize,
    Maximize,
    SubjectTo,
    Where,
    Let,
    In,
    For,
    Integer,
    Binary,
    Real,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub symbol: Symbol,
    pub span: Span,
}

/// A line's tokens, without its end.
pub type Line = Vec<Token>;

/// An importer writes a norm as a call of this function, whose name no user can write.
pub const NORM: &str = "‖";
const FORMS: [&str; 7] = ["min", "max", "atan2", "if", "sum", "prod", NORM];
const KEYWORDS: [&str; 8] = ["in", "let", "integer", "subject", "minimize", "maximize", "minimise", "maximise"];

/// The words that open an objective.
pub const OBJECTIVE: ([Word; 2], [&str; 6]) =
    ([Word::Minimize, Word::Maximize], ["min", "max", "minimize", "maximize", "minimise", "maximise"]);

pub fn function_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|(name, _)| *name).chain(FORMS).chain(ArrayFunction::ALL.map(ArrayFunction::token_name))
}

pub fn is_function(name: &str) -> bool {
    (2..=7).contains(&name.len()) && function_names().any(|word| word.eq_ignore_ascii_case(name))
}

pub fn is_reserved(name: &str) -> bool {
    is_function(name) || KEYWORDS.iter().any(|word| word.eq_ignore_ascii_case(name))
}

pub fn is_infinity(name: &str) -> bool {
    name.eq_ignore_ascii_case("inf") || name.eq_ignore_ascii_case("infinity")
}

pub fn is_pi(name: &str) -> bool {
    name.eq_ignore_ascii_case("pi") || name == "π"
}

impl Token {
    pub fn name(&self) -> Option<&str> {
        if let Symbol::Name(name) = &self.symbol { Some(name) } else { None }
    }

    pub fn whole(&self) -> Option<u32> {
        if let Symbol::Number(value) = self.symbol {
            Some(value as u32).filter(|&whole| f64::from(whole) == value)
        } else {
            None
        }
    }

    pub fn is_mark(&self, marks: &str) -> bool {
        matches!(self.symbol, Symbol::Mark(mark) if marks.chars().any(|each| each == mark))
    }

    pub fn opens(&self) -> bool {
        matches!(self.symbol, Symbol::Mark('(' | '[' | '{'))
    }

    pub fn closes(&self) -> bool {
        matches!(self.symbol, Symbol::Mark(')' | ']' | '}'))
    }

    pub fn ends_value(&self) -> bool {
        self.closes()
            || self.is_mark("⊤")
            || matches!(self.symbol, Symbol::Number(_) | Symbol::Superscript(_))
            || self.name().is_some_and(|name| !is_reserved(name))
    }

    /// Another token at the same place.
    pub fn with(&self, symbol: Symbol) -> Self {
        Self { symbol, span: self.span }
    }

    pub fn mark(&self, mark: char) -> Self {
        self.with(Symbol::Mark(mark))
    }

    pub fn named(&self, name: &str) -> Self {
        self.with(Symbol::Name(name.into()))
    }

    pub fn word(&self, word: Word) -> Self {
        self.with(Symbol::Word(word))
    }

    pub fn number(&self, value: f64) -> Self {
        self.with(Symbol::Number(value))
    }

    /// A subscript at the same place: a whole number if it spells one, and otherwise a name.
    pub fn index(&self, spelling: &str) -> Self {
        spelling.parse().map_or_else(|_| self.named(spelling), |number: u32| self.number(number.into()))
    }

    /// How many brackets are open after this token, if so many were before it.
    pub fn depth_after(&self, depth: usize) -> usize {
        (depth + usize::from(self.opens())).saturating_sub(usize::from(self.closes()))
    }

    /// The bytes between this and a later token.
    pub fn gap(&self, next: &Self) -> usize {
        next.span.start.saturating_sub(self.span.end)
    }
}

/// For each bracket, where its partner is. One without a partner, and any other token, gives its own place.
pub fn partners(tokens: &[Token]) -> Vec<usize> {
    let (mut partners, mut open): (Vec<usize>, _) = ((0..tokens.len()).collect(), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        if token.opens() {
            open.push(at);
        } else if token.closes()
            && let Some(opening) = open.pop()
        {
            (partners[opening], partners[at]) = (at, opening);
        }
    }
    partners
}

/// The places of the tokens that are in no bracket, counting each outermost bracket's opening.
pub fn outermost(tokens: &[Token]) -> impl Iterator<Item = usize> + Clone + use<> {
    let partners = partners(tokens);
    std::iter::successors((!tokens.is_empty()).then_some(0), move |&at| {
        Some(partners[at].max(at) + 1).filter(|&next| next < partners.len())
    })
}

/// Each token of each line, with the rest of its line.
pub fn runs(lines: &[Line]) -> impl Iterator<Item = &[Token]> {
    places(lines).map(|(_, run)| run)
}

/// Each line, split before each of its tokens in turn.
pub fn places(lines: &[Line]) -> impl Iterator<Item = (&[Token], &[Token])> {
    lines.iter().flat_map(|line| (0..line.len()).map(|at| line.split_at(at)))
}

pub fn span_of(tokens: &[Token]) -> Span {
    tokens.iter().map(|token| token.span).reduce(Span::to).unwrap_or_default()
}
