//! Domains as calculus writes them, with no "subject to": `on [0, 4]`, `on the circle …`, `for x > 0`, `min {f : …}`,
//! and `(x, y) ∈ A × B`.

use crate::import::vocabulary::{KINDS, is_objective};
use crate::import::words::Words;
use crate::language::pattern::*;
use crate::language::token::{Line, Symbol, Token, Word, outermost, partners};

/// "Inside the circle x² + y² = 1" is no equality, so these follow only "on", "over" and "along".
#[rustfmt::skip]
const OUTLINES: [&str; 12] =
    ["circle", "line", "plane", "sphere", "ellipse", "ellipsoid", "curve", "surface", "parabola", "hyperbola", "cylinder", "cone"];
const AREAS: [&str; 10] =
    ["interval", "region", "set", "domain", "disk", "disc", "ball", "rectangle", "square", "range"];
/// The most tokens in an interval.
const LONGEST: usize = 200;

pub fn translate(line: Line) -> Line {
    let line = either_or(part_by_part(unwrapped(line)));
    match outermost(&line).find(|&at| is_objective(&line[at])).map(|at| at + 1) {
        Some(opening) if starts!(&line[opening..], '{') && partners(&line)[opening] == line.len() - 1 => {
            out_of_braces(line, opening)
        }
        _ => line,
    }
}

pub fn is_interval(tokens: &[Token]) -> bool {
    if !starts!(tokens, ['[', '(']) {
        return false;
    }
    let inner = tokens.get(1..partners(&tokens[..tokens.len().min(LONGEST)])[0]).unwrap_or_default();
    outermost(inner).any(|at| inner[at].is(',')) && starts!(&tokens[inner.len() + 2..], (END, [',', '.', '^', '?']))
}

/// The length of the words that lead into a domain, if the tokens open with any. Most can only follow an objective, and
/// "for" may also open a sentence.
pub fn introduction(tokens: &[Token], words: &Words, follows_objective: bool, opens_sentence: bool) -> Option<usize> {
    if !tokens[0].is(["for", "on", "over", "along", "in", "within"]) || !words.is_free(&tokens[0]) {
        return None;
    }
    if tokens[0].is("for") {
        let length = 1 + usize::from(starts!(&tokens[1..], ["all", "any"]));
        let limit = &tokens[length..tokens.len().min(9)];
        let has_kind = (0..limit.len()).any(|at| words.has_cue(&limit[at..], &KINDS));
        let is_limit = starts!(limit, NAME, (IN, "in"), ['[', '('])
            || limit.iter().any(|token| token.is(RELATION) && !token.is(EQUALS));
        let is_range = limit.iter().any(|token| token.is((["i", "j", "k"], ['…', ':'])));
        return ((follows_objective || opens_sentence) && (has_kind || is_limit) && !is_range).then_some(length);
    }
    let noun = 1 + tokens[1..].iter().take_while(|token| token.is(["the", "closed", "open", "unit"])).count();
    let is_outline = starts!(&tokens[noun..], OUTLINES) && !tokens[0].is(["in", "within"]);
    if (noun > 1 || follows_objective) && (starts!(&tokens[noun..], AREAS) || is_outline) {
        let rest = &tokens[noun + 1..];
        let joint = if starts!(rest, ["given", "defined"], "by") { 2 } else { usize::from(starts!(rest, ':')) };
        return (rest.len() > joint + 2 && !starts!(rest, ["bounded", "enclosed", "between"]))
            .then_some(noun + 1 + joint);
    }
    let is_on = starts!(tokens, "on", ([NAME, NUMBER], ['(', '-']))
        || (tokens[0].is(["on", "over", "within"]) && is_interval(&tokens[1..]));
    (follows_objective && is_on).then_some(1)
}

/// `x = 0 or 1` becomes `x ∈ {0, 1}`.
fn either_or(line: Line) -> Line {
    let (mut out, mut at) = (Line::with_capacity(line.len()), 0);
    while let Some(token) = line.get(at) {
        if let [_, first, or, second, after @ ..] = &line[at..]
            && starts!(&line[at..], EQUALS, NUMBER, ["or", "ou", "oder"], NUMBER)
            && starts!(after, ([END, KEYWORD], [',', '(', '.'], ["for", "and"]))
        {
            out.extend([token.word(IN), token.mark('{'), first.clone(), or.mark(','), second.clone()]);
            out.push(Token { symbol: Symbol::Mark('}'), span: second.span.after() });
            at += 4;
        } else {
            out.push(token.clone());
            at += 1;
        }
    }
    out
}

/// Constraints lose the brackets that set them apart at the end of a line, as in `min x + 1/x (x > 0)`.
fn unwrapped(mut line: Line) -> Line {
    line.pop_if(|last| last.is('.'));
    let Some(opening) =
        partners(&line).pop().filter(|&opening| line[opening].is(['(', '{']) && opening + 1 < line.len())
    else {
        return line;
    };
    let inner = &line[opening + 1..line.len() - 1];
    let compares =
        outermost(inner).any(|at| inner[at].is(RELATION) && (!inner[at].is(EQUALS) || line[opening].is('{')));
    let is_apart = line[..opening].last().is_none_or(|last| {
        last.is(([',', ':'], "to")) || last.is(Word::SubjectTo) || (last.ends_value() && last.gap(&line[opening]) > 0)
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
        let is_tuple = close > at
            && close < at + 40
            && starts!(&line[at..], '(', NAME, ',')
            && starts!(&line[close + 1..], ("in", IN), ['[', '(', '{']);
        let next = |&start: &usize| {
            starts!(&line[partners[start].max(start) + 1..], '*', ['[', '(', '{'])
                .then(|| partners[start].max(start) + 2)
        };
        let sets: Vec<usize> = std::iter::successors(is_tuple.then_some(close + 2), next).take(20).collect();
        let names = line.get(at + 1..close).filter(|_| is_tuple).unwrap_or_default().split(|token| token.is(','));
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
