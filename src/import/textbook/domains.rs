//! Domains as calculus writes them, with no "subject to": `on [0, 4]`, `on the circle …`, `for x > 0`, `min {f : …}`,
//! and `(x, y) ∈ A × B`.

use super::objective::{LEAST, MOST};
use super::symbols::Names;
use crate::language::diagnostic::Notes;
use crate::language::implicit::EVERY;
use crate::language::token::Line;
use crate::language::token::{Symbol, Token, Word, outermost, partners, span_of, starts};

/// "Inside the circle x² + y² = 1" is no equality, so these follow only "on", "over" and "along".
const OUTLINES: &str = "circle|line|plane|sphere|ellipse|ellipsoid|curve|surface|parabola|hyperbola|cylinder|cone";
const AREAS: &str = "interval|region|set|domain|disk|disc|ball|rectangle|square|range";

/// The words of an objective that are tried as a domain's first, since each try may read the whole line.
const MAX_TRIED: usize = 20;

pub fn translate(text: &str, line: Line, declared: &Names, notes: &mut Notes) -> Line {
    let mut line = part_by_part(unwrapped(line));
    let outer: Vec<usize> = outermost(&line).collect();
    let Some(first) = outer.iter().position(|&at| line[at].is(LEAST) || line[at].is(MOST)) else { return line };
    let opening = outer[first] + 1;
    if starts(&line[opening..], "{") && partners(&line)[opening] == line.len() - 1 {
        return out_of_braces(line, opening);
    }
    let is_over = |at: usize| {
        line[at].is("subject|such|st|where|with|given|when|provided")
            || matches!(line[at].symbol, Symbol::Word(_))
            || (line[at].is("<") && !line[at].is("="))
            || (line[at - 2].is(",") && !line[at - 1].closes())
    };
    let objective = outer.into_iter().skip(first + 2).take_while(|&at| !is_over(at));
    let is_free = |token: &Token| token.name().is_some_and(|name| !declared.contains(name));
    let is_apart = |at: usize| (line[at - 1].ends_value() || line[at - 1].is(",")) && line[at - 1].gap(&line[at]) > 0;
    let mut starting = objective
        .filter(|&at| line[at].is("for|on|over|along|in|within") && is_free(&line[at]) && is_apart(at))
        .take(MAX_TRIED);
    let Some((at, end)) = starting.find_map(|at| Some((at, at + phrase(&line[at..])?))) else { return line };
    let mut words = vec![line[at].word(Word::SubjectTo)];
    if is_interval(&line[end..]) {
        notes.read(format!("The interval after {} is read as every variable's.", line[at].span.quote(text)));
        words.extend([
            Token { symbol: Symbol::Name(EVERY.into()), span: span_of(&line[at..end]) },
            line[at].word(Word::In),
        ]);
    }
    line.splice(at..end, words);
    line
}

fn is_interval(tokens: &[Token]) -> bool {
    starts(tokens, "[|(") && {
        let inner = tokens.get(1..partners(tokens)[0]).unwrap_or_default();
        outermost(inner).any(|at| inner[at].is(",")) && starts(&tokens[inner.len() + 2..], "$|,|.|^")
    }
}

/// The length of the words that lead into a domain.
fn phrase(tokens: &[Token]) -> Option<usize> {
    if tokens[0].is("for") {
        let limit = &tokens[1..tokens.len().min(8)];
        let is_limit = starts(limit, "@ ∈|in [|(") || limit.iter().any(|token| token.is("<") && !token.is("="));
        return (is_limit && !limit.iter().any(|token| token.is("i|j|k|all|…"))).then_some(1);
    }
    let noun = 1 + tokens[1..].iter().take_while(|token| token.is("the|closed|open|unit")).count();
    if starts(&tokens[noun..], AREAS) || (starts(&tokens[noun..], OUTLINES) && !tokens[0].is("in|within")) {
        let rest = &tokens[noun + 1..];
        let joint = if starts(rest, "given|defined by") { 2 } else { usize::from(starts(rest, ":")) };
        return (rest.len() > joint + 2 && !starts(rest, "bounded|enclosed|between")).then_some(noun + 1 + joint);
    }
    (starts(tokens, "on @|#|(|-") || (tokens[0].is("on|over|within") && is_interval(&tokens[1..]))).then_some(1)
}

/// Constraints lose the brackets that set them apart at the end of a line, as in `min x + 1/x (x > 0)`.
fn unwrapped(mut line: Line) -> Line {
    let Some(opening) = partners(&line).pop().filter(|&opening| line[opening].is("(|{") && opening + 1 < line.len())
    else {
        return line;
    };
    let inner = &line[opening + 1..line.len() - 1];
    let compares = outermost(inner).any(|at| inner[at].is("<") && (!inner[at].is("=") || line[opening].is("{")));
    let is_apart = line[..opening].last().is_none_or(|last| {
        last.is(",|:|to") || last.is_word(Word::SubjectTo) || (last.ends_value() && last.gap(&line[opening]) > 0)
    });
    if compares && is_apart {
        line.pop();
        line[opening].symbol = Symbol::Mark(',');
    }
    line
}

/// `(x, y) ∈ A × B` becomes `x ∈ A, y ∈ B`.
fn part_by_part(line: Line) -> Line {
    let (partners, mut out, mut at) = (partners(&line), Line::with_capacity(line.len()), 0);
    while let Some(token) = line.get(at) {
        let close = partners[at];
        let is_tuple =
            close > at && close < at + 40 && starts(&line[at..], "( @ ,") && starts(&line[close + 1..], "∈|in [|(|{");
        let next = |&start: &usize| {
            starts(&line[partners[start].max(start) + 1..], "* [|(|{").then(|| partners[start].max(start) + 2)
        };
        let sets: Vec<usize> = std::iter::successors(is_tuple.then_some(close + 2), next).take(20).collect();
        let names = line.get(at + 1..close).filter(|_| is_tuple).unwrap_or_default().split(|token| token.is(","));
        if sets.len() < 2 || names.clone().count() != sets.len() {
            out.push(token.clone());
            at += 1;
            continue;
        }
        for (k, (name, start)) in names.zip(sets).enumerate() {
            at = partners[start].max(start) + 1;
            out.extend((k > 0).then(|| line[start - 1].mark(',')));
            out.extend([name, &line[close + 1..close + 2], &line[start..at]].concat());
        }
    }
    out
}

/// `min {f : g <= 0}` becomes `min f subject to g <= 0`.
fn out_of_braces(line: Line, opening: usize) -> Line {
    let inner = &line[opening + 1..line.len() - 1];
    let marks = |mark: &str| outermost(inner).filter(|&at| inner[at].is_mark(mark)).collect::<Vec<_>>();
    match (&marks(":")[..], &marks("|")[..]) {
        (&[at], _) | ([], &[at]) => {
            [&line[..opening], &inner[..at], &[inner[at].word(Word::SubjectTo)], &inner[at + 1..]].concat()
        }
        _ => line,
    }
}
