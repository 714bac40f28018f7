//! The many ways to write a transpose and an inner product, as the plain language's `ᵀ`.

use super::words::Names;
use crate::language::diagnostic::Span;
use crate::language::pattern::*;
use crate::language::syntax::ArrayFunction;
use crate::language::token::{Symbol, Token, partners, span_of};
use std::collections::HashSet;

struct Uses<'a> {
    /// The names that are given a list.
    lists: HashSet<&'a str>,
    /// The names that come somewhere other than straight after a `^`.
    unraised: HashSet<&'a str>,
    /// The names that come before a relation, as the subject of a bound or a definition does.
    subjects: HashSet<&'a str>,
}

/// Whether a list, or a function that makes one, comes early in the formula after a sign: `= [1, 2]`, `= 0.5*diag(d)`.
fn makes_list(tokens: &[Token]) -> bool {
    let makers = [ArrayFunction::Ones, ArrayFunction::Zeros, ArrayFunction::Diag].map(ArrayFunction::token_name);
    let mut pairs = tokens.windows(2).take(8).take_while(|pair| !pair[1].is((END, ',')));
    pairs.any(|pair| pair[1].is(makers) || (pair[1].is('[') && !pair[0].ends_value()))
}

pub fn translate(tokens: Vec<Token>, declared: &Names) -> Vec<Token> {
    let names = |fits: &dyn Fn(usize) -> bool| {
        (0..tokens.len()).filter(|&at| fits(at)).filter_map(|at| tokens[at].name()).collect()
    };
    let is_raised =
        |at: usize| (at > 0 && tokens[at - 1].is('^')) || (at > 1 && starts!(&tokens[at - 2..], '^', '(', NAME, ')'));
    let uses = Uses {
        lists: names(&|at| starts!(&tokens[at + 1..], (EQUALS, '≔')) && makes_list(&tokens[at + 1..])),
        unraised: names(&|at| !is_raised(at)),
        subjects: names(&|at| starts!(&tokens[at + 1..], (RELATION, '≔'))),
    };
    let (mut out, mut at) = (Vec::<Token>::with_capacity(tokens.len()), 0);
    while at < tokens.len() {
        let (new, length) =
            uses.spelling(&tokens[at..], &out, declared).unwrap_or_else(|| (vec![tokens[at].clone()], 1));
        out.extend(new);
        at += length;
    }
    idioms(out)
}

impl Uses<'_> {
    /// The tokens that stand for a transpose that starts here, and how many they replace.
    fn spelling(&self, rest: &[Token], before: &[Token], declared: &Names) -> Option<(Vec<Token>, usize)> {
        let last = before.last();
        let is_sign = |token: &Token| token.is('⊤') || (token.name() == Some("T") && !self.unraised.contains("T"));
        let sign =
            |length: usize| Some((vec![Token { symbol: Symbol::Mark('⊤'), span: span_of(&rest[..length]) }], length));
        let part = |name: &str, start: usize, end: usize| Token {
            symbol: Symbol::Name(name.into()),
            span: Span { start, end },
        };
        match rest {
            [hat, next, ..] if hat.is('^') && is_sign(next) => sign(2),
            [_, _, inner, _, ..] if starts!(rest, '^', '(', (NAME, '⊤'), ')') && is_sign(inner) => sign(4),
            [dot, next, ..]
                if dot.is('.')
                    && next.name() == Some("T")
                    && dot.gap(next) == 0
                    && last.is_some_and(|last| last.gap(dot) == 0) =>
            {
                sign(2)
            }
            [prime, ..] if prime.is('\'') && last.is_some_and(Token::closes) => sign(1),
            // In `x^TQx` the lexer has taken the T for the start of a name.
            [hat, word, ..] if hat.is('^') && word.is(NAME) => {
                let (name, Span { start, end }) = (word.name()?, word.span);
                let tail = name
                    .strip_prefix('T')
                    .filter(|tail| tail.starts_with(char::is_alphabetic) && end - start == name.len())?;
                let is_plausible = !self.lists.is_empty() || last?.name().is_some_and(|base| tail.ends_with(base));
                (is_plausible && !self.unraised.contains(name)).then(|| {
                    (
                        vec![
                            Token { symbol: Symbol::Mark('⊤'), span: Span { end: start + 1, ..hat.span } },
                            part(tail, start + 1, end),
                        ],
                        2,
                    )
                })
            }
            [word, after @ ..] => {
                let (name, Span { start, end }) = (word.name()?, word.span);
                let base = name
                    .strip_suffix('\'')
                    .filter(|base| !base.ends_with('\'') && !declared.contains(name) && end - start == name.len())?;
                let factor = after.iter().take(2).find(|token| !token.is('*')).and_then(Token::name);
                let is_before_vector = factor.is_some_and(|factor| {
                    factor == base
                        || self.lists.contains(factor)
                        || self.lists.contains(factor.strip_suffix(base).unwrap_or_default())
                });
                let is_list = |token: &Token| token.name().is_some_and(|name| self.lists.contains(name));
                let is_after_list = matches!(before, [.., list, star] if star.is('*') && is_list(list));
                let is_before_maker = factor.is_some_and(|factor| factor.ends_with("()"));
                let is_factor = is_before_maker
                    || (!self.lists.is_empty() && (is_before_vector || is_after_list) && !self.subjects.contains(name))
                    || (is_after_list && self.unraised.contains(base));
                let is_transposed = is_factor || (self.lists.contains(base) && !self.lists.contains(name));
                is_transposed.then(|| {
                    (
                        vec![
                            part(base, start, end - 1),
                            Token { symbol: Symbol::Mark('⊤'), span: Span { start: end - 1, end } },
                        ],
                        1,
                    )
                })
            }
            [] => None,
        }
    }
}

/// `c = [3, 4]ᵀ` and `c = (3, 4)ᵀ` only say that c is a column, as every list is. `⟨a, b⟩` is `aᵀb`, and for
/// matrices `sum(A*B)`.
fn idioms(tokens: Vec<Token>) -> Vec<Token> {
    let (partners, mut out, mut at, mut angles) =
        (partners(&tokens), Vec::<Token>::with_capacity(tokens.len()), 0, Vec::new());
    let given = tokens.windows(4).filter(|run| starts!(run, NAME, (EQUALS, '≔'), '[', '['));
    let matrices: HashSet<&str> = given.filter_map(|run| run[0].name()).collect();
    let mut depth = 0usize;
    while let Some(token) = tokens.get(at) {
        let close = partners[at].max(at);
        let is_column = || {
            let inner = &tokens[at + 1..close];
            out.last().is_some_and(|last| last.is((EQUALS, '≔')))
                && inner.iter().any(|token| token.is(','))
                && !inner[0].is('[')
        };
        depth = token.depth_after(depth);
        if close > at && starts!(&tokens[close + 1..], '⊤') && is_column() {
            out.extend(
                [token.mark('[')]
                    .into_iter()
                    .chain(tokens[at + 1..close].iter().cloned())
                    .chain([tokens[close].mark(']')]),
            );
            (at, depth) = (close + 1, depth.saturating_sub(1));
        } else if let [_, left, comma, right, end, ..] = &tokens[at..]
            && starts!(&tokens[at..], '⟨', NAME, ',', NAME, '⟩')
            && [left, right].iter().filter_map(|side| side.name()).any(|name| matrices.contains(name))
        {
            out.extend([
                token.named("sum"),
                token.mark('('),
                left.clone(),
                comma.mark('*'),
                right.clone(),
                end.mark(')'),
            ]);
            at += 4;
        } else if token.is('⟨') {
            angles.push(depth);
            out.extend([token.mark('('), token.mark('(')]);
        } else if token.is(',') && angles.last() == Some(&depth) {
            out.extend([')', '⊤', '('].map(|mark| token.mark(mark)));
        } else if token.is('⟩') && angles.pop().is_some() {
            out.extend([token.mark(')'), token.mark(')')]);
        } else {
            out.push(token.clone());
        }
        at += 1;
    }
    out
}
