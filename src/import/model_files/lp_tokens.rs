//! The tokens of a CPLEX LP file. Its names may hold nearly any character, so the plain language's lexer will not do.

use crate::language::diagnostic::{Span, ends_line};
use crate::language::syntax::Relation;

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Number(f64),
    Name,
    /// Never strict: `<` means `<=`.
    Relation(Relation),
    /// An operator or a bracket, with `→` for `->`.
    Mark(char),
    End,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub symbol: Symbol,
    pub span: Span,
    pub opens_line: bool,
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "!\"#$%&()/,.;?@_`'{}|~".contains(character)
}

fn number_length(rest: &str) -> usize {
    let digits = rest.find(|c: char| !(c.is_ascii_digit() || c == '.')).unwrap_or(rest.len());
    let Some(power) = rest[digits..].strip_prefix(['e', 'E']) else { return digits };
    let power = power.strip_prefix(['+', '-']).unwrap_or(power);
    let after = power.trim_start_matches(|c: char| c.is_ascii_digit());
    if after.len() < power.len() { rest.len() - after.len() } else { digits }
}

/// Some tools write indices in square brackets, which otherwise hold quadratic terms.
fn name_length(rest: &str) -> usize {
    let mut depth = 0;
    let ends = |c: char| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        depth < 0 || !(is_in_name(c) || "[]".contains(c) || (depth > 0 && c == '-'))
    };
    rest.find(ends).unwrap_or(rest.len())
}

/// The length of a row's name before its colon, if that has a hyphen, which anywhere else is a minus.
fn hyphenated_label_length(rest: &str) -> Option<usize> {
    let length = rest.find(|c: char| !(is_in_name(c) || "-[]".contains(c)))?;
    let is_label = rest[length..].trim_start_matches([' ', '\t']).starts_with(':');
    (is_label && !rest.starts_with('-') && rest[..length].contains('-')).then_some(length)
}

/// A comment runs from a backslash to the end of its line. One that opens with `\*` ends at `*\` instead, if that is the
/// next backslash: any other would open a comment of its own, and rows could lie between the two.
fn comment_length(rest: &str) -> usize {
    let closing =
        rest.strip_prefix("\\*").and_then(|inside| inside.find('\\').filter(|&at| inside[..at].ends_with('*')));
    closing.map_or_else(|| rest.find(ends_line).unwrap_or(rest.len()), |at| at + 3)
}

/// The symbol that a text opens with, and its length.
fn symbol(rest: &str, first: char) -> (Symbol, usize) {
    let relations = [("<=", 0), ("=<", 0), (">=", 2), ("=>", 2), ("==", 1), ("<", 0), (">", 2), ("=", 1)];
    if let Some((sign, kind)) = relations.into_iter().find(|(sign, _)| rest.starts_with(sign)) {
        return (Symbol::Relation([Relation::AtMost, Relation::Equal, Relation::AtLeast][kind]), sign.len());
    }
    match first {
        '0'..='9' | '.' => {
            let length = number_length(rest);
            (
                rest[..length].parse().ok().filter(|x: &f64| x.is_finite()).map_or(Symbol::Mark('.'), Symbol::Number),
                length,
            )
        }
        '-' if rest.starts_with("->") => (Symbol::Mark('→'), 2),
        _ if first != '/' && is_in_name(first) => (Symbol::Name, name_length(rest)),
        _ => (Symbol::Mark(first), first.len_utf8()),
    }
}

/// Without comments, and without the `End` that closes them.
pub fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let (mut at, mut opens_line) = (0, true);
    std::iter::from_fn(move || {
        loop {
            let rest = &text[at..];
            let first = rest.chars().next()?;
            if first == '\\' {
                at += comment_length(rest);
            } else if first.is_whitespace() || first == '\u{feff}' {
                opens_line |= ends_line(first);
                at += first.len_utf8();
            } else {
                let label = text[..at].ends_with(char::is_whitespace).then(|| hyphenated_label_length(rest)).flatten();
                let (symbol, length) = label.map_or_else(|| symbol(rest, first), |length| (Symbol::Name, length));
                at += length;
                return Some(Token {
                    symbol,
                    span: Span { start: at - length, end: at },
                    opens_line: std::mem::take(&mut opens_line),
                });
            }
        }
    })
}
