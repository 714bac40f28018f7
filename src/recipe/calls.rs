//! Tells a call from a product. In the problem language a name before a bracket is a factor, so that `F(r1 - r2)` is a
//! product. But `f(r1)` is the objective of `r1`.

use super::names::{CALLED, Function, Input, Measure, Storage};
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::token::{Line, Token, partners};
use std::collections::{HashMap, HashSet};

/// Whether a name of the recipe's own comes next.
pub fn is_defining(token: &Token) -> bool {
    token.is("let") || token.is(Storage::ALL.map(Storage::word))
}

fn defined_by(line: &[Token]) -> Option<&str> {
    line.get(1).filter(|_| is_defining(&line[0]))?.name()
}

pub fn own_names(lines: &[Line]) -> HashSet<&str> {
    lines.iter().filter_map(|line| defined_by(line)).collect()
}

fn parameters_of(line: &[Token]) -> HashSet<&str> {
    let list = if starts!(line, "let", NAME, '(') { &line[3..] } else { &[] };
    list.iter().take_while(|token| !token.is(')')).filter_map(Token::name).collect()
}

/// The names that may stand for points: the run's own, and each `let` that is made from them.
fn point_names<'a>(lines: &'a [Line], own: &HashSet<&str>) -> HashSet<&'a str> {
    let mut users: HashMap<&str, Vec<&str>> = HashMap::new();
    for line in lines.iter().filter(|line| starts!(line, "let", NAME)) {
        for name in line[2..].iter().filter_map(Token::name) {
            users.entry(name).or_default().extend(line[1].name());
        }
    }
    let is_given =
        |name: &&str| !own.contains(name) && (*name == "ranked" || Input::named(name).is_some_and(Input::is_point));
    let mut waiting: Vec<&str> = lines.iter().flatten().filter_map(Token::name).filter(is_given).collect();
    let mut points = HashSet::new();
    while let Some(name) = waiting.pop() {
        if points.insert(name) {
            waiting.extend(users.remove(name).unwrap_or_default());
        }
    }
    points
}

/// Gives each call of a recipe's function its own token.
pub fn mark(text: &str, lines: &mut [Line], notes: &mut Notes) {
    let written = lines.to_vec();
    let own = own_names(&written);
    let points = point_names(&written, &own);
    let is_stored_by_point = |line: &&Line| starts!(line, ["carry", "learn"]);
    let by_point: HashSet<&str> =
        written.iter().filter(is_stored_by_point).filter_map(|line| defined_by(line)).collect();
    for (line, marked) in written.iter().zip(lines) {
        let (parameters, partners) = (parameters_of(line), partners(line));
        let is_point =
            |token: &Token| token.name().is_some_and(|name| points.contains(name) || parameters.contains(name));
        marked.clear();
        for (at, token) in line.iter().enumerate() {
            let name = token.name().unwrap_or_default();
            let is_given = !own.contains(name) && !parameters.contains(name);
            let bracket = line.get(at + 1).filter(|next| next.is('(')).and_then(|_| line.get(at + 2..partners[at + 1]));
            let called = token.named(&format!("{name}{CALLED}"));
            match (called.name().and_then(Function::of_token).filter(|_| is_given), bracket) {
                (Some(Function::Measure(Measure::Rank)), None) => {
                    marked.extend([called, token.mark('('), token.named("x"), token.mark(')')]);
                }
                // These two are numbers as well, so before a bracket of numbers they are factors.
                (Some(Function::Measure(Measure::Objective | Measure::Violation)), Some(inner))
                    if !inner.iter().any(is_point) =>
                {
                    marked.push(token.clone());
                }
                (Some(_), Some(_)) => marked.push(called),
                (None, Some([point]))
                    if names_a_point(point, &own) && (by_point.contains(name) || (is_given && is_by_trial(name))) =>
                {
                    let message = format!(
                        "{name} cannot be asked of {0}, as f, violation and rank can; for a product write {name}*{0}",
                        point.span.quote(text)
                    );
                    notes.refuse(token.span.to(line[at + 3].span).fault(message));
                    marked.push(token.clone());
                }
                _ => marked.push(token.clone()),
            }
        }
    }
}

fn names_a_point(token: &Token, own: &HashSet<&str>) -> bool {
    token.name().is_some_and(|name| !own.contains(name) && Input::named(name).is_some_and(Input::is_point))
}

/// Whether this is one of the run's numbers that differ from trial to trial.
fn is_by_trial(name: &str) -> bool {
    Input::named(name).is_some_and(|input| (Input::Group..=Input::Cr).contains(&input))
}
