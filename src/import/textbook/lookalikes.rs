//! The few texts that fit the plain grammar, but say something there that nobody would write.

use super::numbering;
use crate::language::pattern::*;
use crate::language::token::{Line, Token, is_reserved, partners, places, runs};
use std::collections::{HashMap, HashSet};

/// Whether the textbook importer should have the text, even if it is plain.
pub fn only_looks_plain(text: &str, lines: &[Line]) -> bool {
    numbering::is_list(text, lines)
        || places(lines).any(|(before, run)| bounds_euler(before, run))
        || lines.iter().any(|line| sums_a_subscript(line))
        || has_false_product(lines)
        || mistakes_an_array(lines)
}

/// `e >= 0` would compare two constants.
fn bounds_euler(before: &[Token], run: &[Token]) -> bool {
    let is_e = |token: &Token| token.name() == Some("e");
    let is_bound = (is_e(&run[0]) && starts!(&run[1..], (RELATION, ',')))
        || (starts!(run, NUMBER, RELATION, NAME, (END, ',')) && is_e(&run[2]));
    is_bound && before.last().is_none_or(|last| last.is(([',', ':'], KEYWORD, "to")))
}

/// `x_i` in a sum over `i` would be the same in every term.
fn sums_a_subscript(line: &[Token]) -> bool {
    let has_subscript = |token: &Token| token.name().is_some_and(|name| name.contains('_'));
    if !line.iter().any(has_subscript) {
        return false;
    }
    let (partners, mut open) = (partners(line), Vec::<(usize, &str)>::new());
    line.iter().enumerate().any(|(at, token)| {
        while open.pop_if(|(end, _)| *end < at).is_some() {}
        if starts!(&line[at..], ["sum", "prod"], '(', NAME, EQUALS) {
            open.extend(line[at + 2].name().map(|index| (partners[at + 1], index)));
        }
        let under = token.name().and_then(|name| name.rsplit_once('_')).map(|(_, under)| under);
        let is_ranged = |under: &str| {
            line.windows(3)
                .rev()
                .take(60)
                .any(|run| starts!(run, ("for", ','), NAME, EQUALS) && run[1].name() == Some(under))
        };
        under.is_some_and(|under| open.iter().rev().take(20).any(|(_, index)| *index == under) || is_ranged(under))
    })
}

/// `f(x)` where `f` is a formula in `x`, and `x(1)` beside `x(2)`, would be products.
fn has_false_product(lines: &[Line]) -> bool {
    let mut brackets: HashMap<&str, &Token> = HashMap::new();
    let mut calls = lines
        .iter()
        .flat_map(|line| line.windows(4))
        .filter(|run| starts!(run, NAME, '(', [NUMBER, NAME], ')'))
        .peekable();
    if calls.peek().is_none() {
        return false;
    }
    let definitions = lines.iter().filter(|line| starts!(line, "let", NAME, EQUALS));
    let formulas: HashMap<&str, &Line> = definitions.filter_map(|line| Some((line[1].name()?, line))).collect();
    calls.any(|run| {
        let Some(name) = run[0].name().filter(|name| !is_reserved(name)) else { return false };
        match formulas.get(name) {
            Some(formula) => {
                run[2].is(NAME) && formula.iter().skip(3).take(400).any(|token| token.symbol == run[2].symbol)
            }
            None => run[2].whole().is_some() && brackets.entry(name).or_insert(&run[2]).symbol != run[2].symbol,
        }
    })
}

/// `c(1)` would be a whole list times 1, and in `sum(c*x)` an `x` that has only a bound would be one number.
fn mistakes_an_array(lines: &[Line]) -> bool {
    let arrays = runs(lines).filter(|run| starts!(run, NAME, '[') || starts!(run, NAME, EQUALS, '['));
    let arrays: HashSet<&str> = arrays.filter_map(|run| run[0].name()).filter(|name| !is_reserved(name)).collect();
    let is_array = |token: &Token| token.name().is_some_and(|name| arrays.contains(name));
    let is_bare_x = |token: &Token| token.name() == Some("x") && !is_array(token);
    !arrays.is_empty()
        && runs(lines).any(|run| {
            let is_product = starts!(run, NAME, '*', NAME)
                && [[0, 2], [2, 0]].iter().any(|&[a, b]| is_array(&run[a]) && is_bare_x(&run[b]));
            (starts!(run, NAME, '(') && is_array(&run[0])) || (is_product && !starts!(&run[3..], '['))
        })
}
