//! Words for what kind of number a variable is.

use super::symbols::Names;
use crate::language::diagnostic::Notes;
use crate::language::syntax::Relation;
use crate::language::token::Line;
use crate::language::token::{Symbol, Token, Word, partners, span_of, starts};

/// Turns `x, y are non-negative integers`, `x ∈ ℤ`, `int x` and their like into bounds and the grammar's words.
pub fn translate(line: Line, declared: &Names, notes: &mut Notes) -> Line {
    let (partners, mut out, mut at) = (partners(&line), Line::with_capacity(line.len()), 0);
    while let Some(token) = line.get(at) {
        let (rest, is_free) = (&line[at..], token.name().is_some_and(|name| !declared.contains(name)));
        let opens = out.last().is_none_or(|last| last.is(","));
        let is_kind = is_free
            && (starts(&rest[1..], "$|,|for|in|variables|numbers|valued")
                && out
                    .last()
                    .is_some_and(|last| last.ends_value() || last.is(",") || matches!(last.symbol, Symbol::Word(_)))
                || (opens && starts(&rest[1..], "@|:")));
        let at_least = |relation| [token.with(Symbol::Relation(relation)), token.with(Symbol::Number(0.0))];
        let names = rest.iter().skip(1).take(2000).take_while(|next| opens && token.is("(") && next.is("@|,")).count();
        at += 1;
        match &token.symbol {
            Symbol::Name(_) if token.is("let") => out.push(token.word(Word::Let)),
            Symbol::Name(_) if is_free && starts(rest, "unrestricted|free in sign") => {
                out.push(token.word(Word::Real));
                at += 2;
            }
            _ if starts(rest, "∈|in ℝ|ℤ|ℕ|R|Z|N")
                && rest[1]
                    .name()
                    .is_some_and(|name| !declared.contains(name) && name.chars().all(|c| !c.is_lowercase())) =>
            {
                at += 1;
                let mut sign = rest[1].is("ℕ|N").then_some(Relation::AtLeast);
                while starts(&line[at..], "^|_|+")
                    || line.get(at).is_some_and(|next| matches!(next.symbol, Symbol::Superscript(_)))
                {
                    let end = if starts(&line[at..], "^|_") {
                        partners.get(at + 1).map_or(at, |&end| end.max(at + 1))
                    } else {
                        at
                    };
                    let is_signed = line[at..=end].iter().any(|part| part.is("+|<"))
                        && !line[at..=end].iter().any(|part| part.is("@"));
                    let is_strict = line[at].is("^")
                        || line[at..=end].iter().any(|part| part.symbol == Symbol::Relation(Relation::Above));
                    sign = if is_signed {
                        Some(if is_strict { Relation::Above } else { Relation::AtLeast })
                    } else {
                        sign
                    };
                    at = end + 1;
                }
                if let Some(sign) = sign {
                    notes.read(format!(
                        "The set {} is read as starting {} 0.",
                        rest[1].name().unwrap_or_default(),
                        if sign.strict() { "above" } else { "at" }
                    ));
                    out.extend(at_least(sign));
                }
                out.push(token.word(if rest[1].is("ℝ|R") { Word::Real } else { Word::Integer }));
            }
            Symbol::Name(_) if token.is("in") => out.push(token.word(Word::In)),
            Symbol::Name(_) if is_free && starts(rest, "all|each variables|variable|vars") => {
                out.push(Token {
                    symbol: Symbol::Name(crate::language::implicit::EVERY.into()),
                    span: span_of(&rest[..2]),
                });
                at += 1;
            }
            Symbol::Name(_)
                if is_free
                    && token.is("is|are|must|be|an|both|all")
                    && out.last().is_some_and(Token::ends_value)
                    && !out[out.len() - 1].is("for")
                    && starts(
                        &rest[1..],
                        "be|a|an|both|all|non|nonnegative|positive|integer|integers|binary|free|unrestricted|real|whole|continuous",
                    ) =>
            {
                at += usize::from(starts(&rest[1..], "a"));
            }
            Symbol::Name(_)
                if is_free
                    && !opens
                    && (starts(rest, "non - negative")
                        || starts(rest, "nonnegative|positive $|,|integer|integers|real|whole")) =>
            {
                out.extend(at_least(if token.is("positive") { Relation::Above } else { Relation::AtLeast }));
                at += if token.is("non") { 2 } else { 0 };
            }
            Symbol::Name(_)
                if token.is("integer")
                    || (is_kind
                        && token.is(
                            "int|integers|integral|whole|binary|bin|free|unrestricted|urs|real|continuous|double|float",
                        )) =>
            {
                let word = if token.is("binary|bin") {
                    Word::Binary
                } else if token.is("integer|int|integers|integral|whole") {
                    Word::Integer
                } else {
                    Word::Real
                };
                out.push(token.word(word));
                at += usize::from(starts(&rest[1..], ":") || starts(&rest[1..], "variables|numbers|valued $|,"));
            }
            Symbol::Mark('-' | ':')
                if !opens
                    && starts(&rest[1..], "integer|integers|binary $|,")
                    && rest[1].name().is_some_and(|name| !declared.contains(name)) => {}
            // The brackets of `(x, y) ∈ ℝ²` add nothing.
            Symbol::Mark('(') if names > 2 && starts(&rest[1 + names..], ") ∈|in|<") => {
                out.extend_from_slice(&rest[1..=names]);
                at += names + 1;
            }
            _ => out.push(token.clone()),
        }
    }
    out
}

/// `x = 0 or 1` becomes `x ∈ {0, 1}`.
pub fn either_or(line: Line) -> Line {
    let (mut out, mut at) = (Line::with_capacity(line.len()), 0);
    while let Some(token) = line.get(at) {
        if let [_, first, or, second, ..] = &line[at..]
            && starts(&line[at..], "= # or # $|,|for|(")
        {
            out.extend([token.word(Word::In), token.mark('{'), first.clone(), or.mark(','), second.clone()]);
            out.push(Token { symbol: Symbol::Mark('}'), span: second.span.after() });
            at += 4;
        } else {
            out.push(token.clone());
            at += 1;
        }
    }
    out
}
