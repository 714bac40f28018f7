//! Declares the variables that a text only uses, and repeats what it says of them all.

use crate::language::diagnostic::{Notes, Span};
use crate::language::scope::Scope;
use crate::language::syntax::{Domain, Expr, Kind, Statement};
use crate::language::token::{Symbol, Token};
use std::collections::BTreeMap;

/// The name that stands for every variable, which no user can write.
const EVERY: &str = "all variables";
/// The most statements that may speak of every variable.
const MAX_GENERAL: usize = 4;

pub fn every(span: Span) -> Token {
    Token { symbol: Symbol::Name(EVERY.into()), span }
}

fn target(name: &str, indices: impl Iterator<Item = [i64; 2]>, span: Span) -> Expr {
    let number = |index: i64| Expr::number(index as f64, span);
    let indices: Vec<Expr> = indices
        .map(|ends| {
            if ends[0] == ends[1] {
                number(ends[0])
            } else {
                Expr { kind: Kind::Through(ends.map(number).into()), span }
            }
        })
        .collect();
    Expr { kind: if indices.is_empty() { Kind::Name(name.into()) } else { Kind::Element(name.into(), indices) }, span }
}

/// A declaration for each variable that has none: letters in the alphabet's order, and words as they come.
pub fn declarations(scope: &Scope) -> Vec<Statement> {
    let mut by_name: BTreeMap<usize, (&str, Span, Vec<&[i64]>)> = BTreeMap::new();
    for ((number, indices), &(name, span)) in &scope.undeclared {
        by_name.entry(*number).or_insert((name, span, vec![])).2.push(indices);
    }
    let mut found: Vec<_> = by_name.into_values().collect();
    let are_letters = found.iter().all(|(name, ..)| name.chars().filter(|c| c.is_alphabetic()).count() == 1);
    // Letters go in alphabetical order, with x2 before x10. Words keep the order that they came in.
    let alphabetical = |name: &str| {
        let digits = name.chars().filter_map(|c| c.to_digit(10)).take(8).fold(0, |number, digit| 10 * number + digit);
        name.chars().next().map_or(0, u64::from) << 40 | (name.len().min(255) as u64) << 32 | u64::from(digits)
    };
    crate::maths::sort_by_key(&mut found, |&(_, span, _)| span.start as u64);
    crate::maths::sort_by_key(&mut found, |&(name, ..)| if are_letters { alphabetical(name) } else { 0 });
    let declare = |target| Statement::Declare { integer: false, target, domain: Domain::Free, over: vec![] };
    let mut statements = Vec::new();
    for (name, span, all) in found {
        let along = |place: usize| all.iter().filter_map(move |indices| indices.get(place).copied());
        let ends: Vec<[i64; 2]> = (0..all[0].len())
            .map(|place| [along(place).min(), along(place).max()].map(Option::unwrap_or_default))
            .collect();
        let count = ends.iter().fold(1i64, |count, [first, last]| count.saturating_mul(last - first + 1));
        if count == all.len() as i64 && all.iter().all(|indices| indices.len() == ends.len()) {
            statements.push(declare(target(name, ends.into_iter(), span)));
        } else {
            statements
                .extend(all.iter().map(|indices| declare(target(name, indices.iter().map(|&index| [index; 2]), span))));
        }
    }
    statements
}

pub fn is_for_all(statement: &Statement) -> bool {
    statement.expressions().iter().any(|expr| expr.mentions(EVERY))
}

/// Repeats each statement about all variables for each of them.
pub fn for_each(general: Vec<Statement>, targets: &[(String, Vec<i64>)], notes: &mut Notes) -> Vec<Statement> {
    let mut repeated = Vec::new();
    for (k, statement) in general.iter().enumerate() {
        let is_sound = |expr: &&Expr| expr.name() == Some(EVERY) || !expr.mentions(EVERY);
        if k >= MAX_GENERAL || !statement.expressions().iter().all(is_sound) {
            notes.refuse(statement.expressions()[0].span.fault("name the variables that this is meant for"));
            continue;
        }
        repeated.extend(targets.iter().map(|(name, indices)| {
            let mut copy = statement.clone();
            for expr in copy.expressions_mut().into_iter().filter(|expr| expr.name() == Some(EVERY)) {
                *expr = target(name, indices.iter().map(|&index| [index; 2]), expr.span.before());
            }
            copy
        }));
    }
    repeated
}
