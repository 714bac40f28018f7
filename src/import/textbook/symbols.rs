//! What the names of a text are, as far as its tokens show.

use crate::language::pattern::*;
use crate::language::token::{Line, Symbol, Token, Word, is_reserved, outermost, partners};
use std::collections::{HashMap, HashSet};

/// The letters that are taken for indices, and for variables, where nothing else tells.
pub const USUAL_INDICES: &str = "ijklmnt";
pub const USUAL_VARIABLES: [char; 3] = ['x', 'y', 'z'];

/// The statements of a line, which commas part. The commas of `x, y >= 0` and of ranges part nothing.
pub fn clauses(line: &[Token]) -> Vec<std::ops::Range<usize>> {
    let (mut found, mut start, mut is_whole) = (Vec::new(), 0, false);
    for at in outermost(line) {
        let token = &line[at];
        let is_verb = match token.symbol {
            Symbol::Word(Word::Minimize | Word::Maximize) => true,
            Symbol::Word(word) => word != Word::Let && at > start,
            _ => token.is((RELATION, '≔')),
        };
        is_whole |= is_verb;
        if token.is(Word::For) {
            break;
        }
        if token.is(',') && is_whole {
            found.push(start..at);
            (start, is_whole) = (at + 1, false);
        }
    }
    found.push(start..line.len());
    found
}

#[derive(Clone, Copy, Default)]
pub struct Use {
    pub count: usize,
    /// The times that it stands alone in a formula: with no bracket after it, and not as the subject of a bound.
    pub bare: usize,
    /// Whether it is the subject of a declaration, or of a plain bound such as `x >= 0`.
    pub is_declared: bool,
    pub is_bounded: bool,
    /// Whether it is such a subject in a way that no formula is: in a list, or before `in` or a kind.
    pub is_named: bool,
    /// Whether a plain bound gives it a sign, as `x >= 0` does.
    pub is_signed: bool,
    /// Whether it is given a value by `let`, or is a function's parameter.
    pub is_defined: bool,
    pub is_index: bool,
    /// Whether it is in the last end of a range, as the `T` of `t = 0..T-1` is.
    pub ends_range: bool,
    /// How many indices it is given in square brackets.
    pub rank: usize,
}

impl Use {
    pub fn is_settled(self) -> bool {
        self.is_declared || self.is_defined || self.is_index
    }

    /// Whether nothing shows it to be one name. `xy >= 2` does not, nor does `1 <= xy <= 2` if no formula has `xy`.
    pub fn may_be_product(self) -> bool {
        !(self.is_named || self.is_defined || self.is_index || (self.is_declared && self.bare > 0))
            && !(self.is_bounded && self.rank > 0)
    }
}

#[derive(Default)]
pub struct SymbolTable(pub HashMap<String, Use>);

impl SymbolTable {
    pub fn of(lines: &[Line]) -> Self {
        let mut symbols = Self::default();
        let pairs = lines.iter().flat_map(|line| line.windows(2));
        let lets: HashSet<&str> =
            pairs.filter(|pair| pair[0].is(Word::Let)).filter_map(|pair| pair[1].name()).collect();
        for line in lines {
            clauses(line).into_iter().for_each(|clause| symbols.count(&line[clause], &lets));
        }
        symbols
    }

    pub fn get(&self, name: &str) -> Use {
        self.0.get(name).copied().unwrap_or_default()
    }

    fn count(&mut self, clause: &[Token], lets: &HashSet<&str>) {
        let (partners, Subjects { places, is_declared, is_named, is_signed }) =
            (partners(clause), Subjects::of(clause, lets));
        let equals = || outermost(clause).take_while(|&at| !clause[at].is(Word::For)).find(|&at| clause[at].is(EQUALS));
        // The names before this place are being defined.
        let head = if starts!(clause, Word::Let) { equals().unwrap_or(0) } else { 0 };
        let mut is_ranging = false;
        for (at, token) in clause.iter().enumerate() {
            is_ranging |= token.is(Word::For);
            let Some(name) = token.name().filter(|name| !is_reserved(name)) else { continue };
            if !self.0.contains_key(name) {
                self.0.insert(name.into(), Use::default());
            }
            let Some(entry) = self.0.get_mut(name) else { continue };
            let (rest, is_subject) = (&clause[at + 1..], places.binary_search(&at).is_ok());
            entry.count += 1;
            entry.bare += usize::from(!is_subject && at >= head && !starts!(rest, ['(', '[']));
            entry.is_declared |= is_subject && is_declared;
            entry.is_bounded |= is_subject;
            entry.is_named |= is_subject && is_named;
            entry.is_signed |= is_subject && is_signed;
            entry.is_defined |= at < head;
            entry.ends_range |=
                clause[..at].iter().rev().find(|token| !token.is('(')).is_some_and(|token| token.is('…'));
            let is_listed = at > 0 && (clause[at - 1].is(['(', ',']) || clause[at - 1].is(Word::For));
            let is_under_sum =
                at > 1 && (clause[at - 2].is(SERIES) || (at > 3 && starts!(&clause[at - 4..], SERIES, '(', NAME, ',')));
            let has_range =
                starts!(rest, EQUALS) && rest.iter().take(40).take_while(|next| !next.is(',')).any(|next| next.is('…'));
            entry.is_index |=
                is_listed && (has_range || ((is_ranging || is_under_sum) && starts!(rest, (END, [',', ')']))));
            if starts!(rest, '[') && partners[at + 1] > at + 1 {
                let inner = &clause[at + 2..partners[at + 1].min(at + 60)];
                entry.rank = 1 + outermost(inner).filter(|&k| inner[k].is(',')).count();
            }
        }
    }
}

/// The names that a clause declares or bounds, as in `x, y >= 0`, and what it makes of them. See [`Use`].
struct Subjects {
    places: Vec<usize>,
    is_declared: bool,
    is_named: bool,
    is_signed: bool,
}

impl Subjects {
    fn of(clause: &[Token], lets: &HashSet<&str>) -> Self {
        let outer: Vec<usize> = outermost(clause).take_while(|&at| !clause[at].is(Word::For)).collect();
        let declares = |at: &usize| clause[*at].is([Word::In, Word::Integer, Word::Binary, Word::Real]);
        let sides: Vec<&[usize]> = outer.split(|at| clause[*at].is(RELATION) || declares(at)).collect();
        let is_item = |item: &[usize]| match *item {
            [name] => clause[name].is(NAME),
            [name, bracket] => clause[name].is(NAME) && clause[bracket].is('['),
            _ => false,
        };
        let is_list = |side: &[usize]| side.split(|&at| clause[at].is(',')).all(is_item);
        let is_constant = |side: &[usize]| {
            side.iter().all(|&at| {
                clause[at].is((NUMBER, ['-', '+', '/', '*', '^', '['], ["inf", "pi", "π"]))
                    || clause[at].name().is_some_and(|name| lets.contains(name))
            })
        };
        let (has_kind, has_equals) = (outer.iter().any(declares), outer.iter().any(|&at| clause[at].is(EQUALS)));
        let is_between_bounds = sides.len() == 3 && !has_equals && is_list(sides[1]) && is_constant(sides[0]);
        let is_declared = !starts!(clause, Word::Let) && (has_kind || is_between_bounds);
        let is_bound = sides.len() == 2 && !has_equals && sides.iter().any(|side| is_constant(side));
        let list = sides.iter().find(|side| is_list(side) && !is_constant(side)).filter(|_| is_declared || is_bound);
        let places = list.map_or_else(Vec::new, |side| side.to_vec());
        Self {
            is_declared,
            is_named: has_kind || places.iter().any(|&at| clause[at].is(',')),
            is_signed: sides.iter().any(|side| matches!(side, [only] if clause[*only].whole() == Some(0))),
            places,
        }
    }
}

/// The names that are given a list of lists.
pub fn matrices(lines: &[Line]) -> HashSet<&str> {
    let runs = lines.iter().flat_map(|line| line.windows(4));
    runs.filter(|run| starts!(run, NAME, ('≔', EQUALS), '[', '[')).filter_map(|run| run[0].name()).collect()
}
