//! Patterns of tokens. Each is a typed value, so a slip in one is a compile error.

use super::syntax::Relation;
use super::token::{Symbol, Token, Word, outermost};

/// A `char` fits that mark, and a `&str` that name in any letter case. An array or a tuple fits where any of its
/// members does.
pub trait Pattern: Copy {
    fn fits(self, symbol: &Symbol) -> bool;
}

/// Any token of one kind.
#[derive(Clone, Copy)]
pub enum Any {
    Number,
    Name,
    Relation,
    Word,
    Superscript,
    End,
}

/// A LaTeX command, by its name.
#[derive(Clone, Copy)]
pub struct Command(pub &'static str);

pub const NUMBER: Any = Any::Number;
pub const NAME: Any = Any::Name;
pub const RELATION: Any = Any::Relation;
pub const KEYWORD: Any = Any::Word;
pub const SUPERSCRIPT: Any = Any::Superscript;
pub const END: Any = Any::End;
pub const EQUALS: Relation = Relation::Equal;
pub const IN: Word = Word::In;
/// `∑` and `∏`, and a `min` or a `max` with a range under it.
pub const SERIES: [Command; 4] = [Command("sum"), Command("prod"), Command("least"), Command("greatest")];

impl Pattern for Any {
    fn fits(self, symbol: &Symbol) -> bool {
        matches!(
            (self, symbol),
            (Self::Number, Symbol::Number(_))
                | (Self::Name, Symbol::Name(_))
                | (Self::Relation, Symbol::Relation(_))
                | (Self::Word, Symbol::Word(_))
                | (Self::Superscript, Symbol::Superscript(_))
                | (Self::End, Symbol::End)
        )
    }
}

macro_rules! one_symbol {
    ($($kind:ty: $variant:ident, $same:expr;)+) => {$(
        impl Pattern for $kind {
            fn fits(self, symbol: &Symbol) -> bool {
                matches!(symbol, Symbol::$variant(found) if $same(&self, found))
            }
        }
    )+};
}

one_symbol! {
    char: Mark, PartialEq::eq;
    Word: Word, PartialEq::eq;
    Relation: Relation, PartialEq::eq;
    &str: Name, str::eq_ignore_ascii_case;
    Command: Command, |wanted: &Command, found: &str| wanted.0 == found;
}

impl<P: Pattern, const N: usize> Pattern for [P; N] {
    fn fits(self, symbol: &Symbol) -> bool {
        self.iter().any(|pattern| pattern.fits(symbol))
    }
}

macro_rules! any_member {
    ($($member:ident $place:tt),+) => {
        impl<$($member: Pattern),+> Pattern for ($($member),+) {
            fn fits(self, symbol: &Symbol) -> bool {
                $(self.$place.fits(symbol))||+
            }
        }
    };
}

any_member!(A 0, B 1);
any_member!(A 0, B 1, C 2);
any_member!(A 0, B 1, C 2, D 3);

impl Token {
    pub fn starts_value(&self) -> bool {
        self.is_mark("(√|‖") || self.is(([NUMBER, NAME], SERIES))
    }

    pub fn is(&self, pattern: impl Pattern) -> bool {
        pattern.fits(&self.symbol)
    }
}

pub fn has_relation(tokens: &[Token]) -> bool {
    outermost(tokens).any(|at| tokens[at].is((RELATION, IN, "in")))
}

/// Past the last token there are only ends.
pub fn symbol_at(tokens: &[Token], at: usize) -> &Symbol {
    tokens.get(at).map_or(&Symbol::End, |token| &token.symbol)
}

/// Whether the tokens open with these patterns, one to a token.
macro_rules! starts {
    ($tokens:expr, $($pattern:expr),+ $(,)?) => {{
        let (tokens, mut places): (&[$crate::language::token::Token], _) = ($tokens, 0..);
        $(Pattern::fits($pattern, symbol_at(tokens, places.next().unwrap_or_default())))&&+
    }};
}
pub(crate) use starts;
