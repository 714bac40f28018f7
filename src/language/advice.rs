//! What to say of a character that the grammar has no place for, and of plain text that looks like something else.
//! Advice never changes what a text means.

use super::diagnostic::{Diagnostic, Notes, Span};
use super::pattern::*;
use super::print::text::text as printed;
use super::syntax::Expr;
use super::token::{Line, OBJECTIVE, Symbol, Token, is_pi, is_reserved, outermost, span_of};
use std::collections::HashSet;

pub const ONE_OBJECTIVE: &str =
    "a problem has one objective; remove one, make it a constraint, or add them with weights";
pub const DOTS: &str = "dots cannot stand for terms; write sum(i = 1..n, x[i])";
const FRACTIONS: [(char, &str); 5] = [('½', "1/2"), ('¼', "1/4"), ('¾', "3/4"), ('⅓', "1/3"), ('⅔', "2/3")];

/// The mistake that a token is wherever it stands, if it is one.
pub fn stray(text: &str, token: &Token, last: Option<&Token>) -> Option<Diagnostic> {
    let written = token.span.quote(text);
    let character = match token.symbol {
        Symbol::Malformed if written.parse::<f64>().is_ok() => {
            return Some(token.span.fault(format!("{written} is too large to be a finite number")));
        }
        Symbol::Malformed => {
            let message = format!("{written} is not a number; use one decimal point and no separators");
            return Some(token.span.fault(message));
        }
        Symbol::Mark(mark) if !"+-*/^()[]{},:.√…≔‖@".contains(mark) => mark,
        _ => return None,
    };
    let fraction = FRACTIONS.iter().find(|(known, _)| *known == character).map(|(_, fraction)| fraction);
    let advice = match character {
        _ if fraction.is_some() => "write the fraction with /, in brackets",
        '%' => "divide by 100 for a percentage, and start a comment with #",
        '°' => "angles are in radians, so multiply by pi/180",
        '\'' | '⊤' => "a transpose follows its vector or matrix, as in c^T x",
        '±' => "write one constraint for each sign",
        '!' => "there is no factorial; for a constant n, write prod(i = 1..n, i)",
        '≈' | '≃' | '≡' | '≠' => "a constraint is one of <=, >= and =",
        '∧' | '∨' | '¬' => "and, or and not join comparisons, within a condition",
        '∫' | '∂' | '∇' => "there are no integrals or derivatives; write out their formulas",
        '₊' | '₋' | '⁺' => "write an index as in x[i + 1], and a positive part as max(x, 0)",
        _ => "write a formula in its place, or start a comment with #",
    };
    let shown = if character.is_control() { String::new() } else { format!("{character} ") };
    let fault =
        token.span.fault(format!("the character {shown}(U+{:04X}) has no meaning here; {advice}", character as u32));
    let number = last.filter(|last| last.is(NUMBER) && last.gap(token) == 0).map(|last| last.span);
    let (span, new) = match (number.map(|span| (span.to(token.span), span.of(text))), fraction) {
        (Some((span, number)), Some(fraction)) => (span, format!("({number} + {fraction})")),
        (None, Some(fraction)) => (token.span, format!("({fraction})")),
        (Some((span, number)), _) if character == '%' => (span, format!("({number}/100)")),
        (Some((span, number)), _) if character == '°' => (span, format!("({number}*pi/180)")),
        _ if character.is_control() || "€£¥\"“”".contains(character) => return Some(fault.remove()),
        _ => return Some(fault),
    };
    Some(fault.fix(format!("Write {new}"), span, new))
}

/// The mistake of a second objective. Held to a limit that has a slider, it gives the curve of the trade-off.
pub fn second_objective(text: &str, [first, second]: [Span; 2], value: &Expr, maximize: bool) -> Diagnostic {
    let unused = |name: &str| {
        (1..)
            .map(|k| if k == 1 { name.into() } else { format!("{name}{k}") })
            .take(99)
            .find(|name: &String| !text.contains(name))
    };
    let [name, limit] = ["second", "limit"].map(|name| unused(name).unwrap_or_default());
    let gap = if second.line_start(text).to(second.before()).of(text).trim().is_empty() { "" } else { "\n" };
    let relation = if maximize { ">=" } else { "<=" };
    let limited =
        format!("{gap}let {name} = {}\nlet {limit} = 1 in [0, 10]\n{name} {relation} {limit}", printed(value));
    let fault = value.span.fault(ONE_OBJECTIVE).fix("Make the second a limit, with a slider", second, limited);
    fault.fix(
        "Keep only the second",
        first.to(Span { end: first.end + usize::from(text[first.end..].starts_with(',')), ..first }),
        "",
    )
}

/// Warns of each place that someone may have meant in another way.
pub fn look_over(text: &str, lines: &[Line], notes: &mut Notes) {
    for line in lines {
        let found = [margin(text, line), run_together(line), kind_as_label(text, line)];
        found.into_iter().flatten().for_each(|reading| notes.doubt(reading));
    }
    if let Some(reading) = hyphens(text, lines) {
        notes.doubt(reading);
    }
    exponents(text, lines, notes);
}

/// A factor at either end of a line, which looks like the line's number or a remark.
fn margin(text: &str, line: &[Token]) -> Option<Diagnostic> {
    let is_count = |token: &Token| matches!(token.symbol, Symbol::Number(value) if value > 1.0 && value < 100.0);
    let is_word = |token: &Token| token.name().is_some_and(|name| name.len() > 2 && !is_pi(name));
    let is_written = |bracket: &Token| bracket.is('(') && bracket.span.of(text) == "(";
    let factor = match line {
        [.., relation, last, opening, inner, closing]
            if is_written(opening)
                && closing.is(')')
                && last.ends_value()
                && last.gap(opening) > 0
                && last.whole() != Some(0)
                && (is_count(inner) || (relation.is(RELATION) && last.is(NUMBER) && is_word(inner))) =>
        {
            &line[line.len() - 3..]
        }
        [opening, inner, closing, next, ..]
            if is_written(opening) && closing.is(')') && is_count(inner) && next.starts_value() =>
        {
            line.get(..3).filter(|_| closing.gap(next) > 0)?
        }
        [number, next, ..] if is_count(number) && number.span.of(text).ends_with('.') && number.gap(next) > 0 => {
            line.get(..1).filter(|_| next.starts_value())?
        }
        _ => return None,
    };
    let span = span_of(factor);
    Some(span.reading(format!("{} is read as a factor, not as a label.", span.quote(text))).remove())
}

/// The gap in `x >= 0 y >= 0`, which is a chain through `0*y` unless it has lost a line break.
pub fn lost_break(line: &[Token]) -> Option<Span> {
    if line.iter().filter(|token| token.is(RELATION)).count() < 2 {
        return None;
    }
    let outer: Vec<usize> = outermost(line).collect();
    let mut clauses = outer.split(|&at| line[at].is((',', KEYWORD, ["subject", "for"])));
    clauses.find_map(|clause| {
        let mut relations = clause.iter().filter(|&&at| line[at].is(RELATION));
        let (&first, _) = (relations.next()?, relations.next()?);
        let rest = &line[first + 1 + usize::from(line[first + 1].is('-'))..];
        let has_subject =
            line[clause[0]..first].iter().any(|token| token.name().is_some_and(|name| !is_reserved(name)));
        let is_split =
            starts!(rest, NUMBER, NAME) || (starts!(rest, NUMBER, '-', [NAME, NUMBER]) && rest[1].gap(&rest[2]) == 0);
        (has_subject && !line[first].is(EQUALS) && is_split && rest[0].gap(&rest[1]) > 0)
            .then(|| Span { start: rest[0].span.end, end: rest[1].span.start })
    })
}

fn run_together(line: &[Token]) -> Option<Diagnostic> {
    let gap = lost_break(line)?;
    let reading = span_of(line).reading("This line is read as one chain of comparisons, not as two constraints.");
    Some(reading.fix("Start a new constraint", gap, ", "))
}

fn kind_as_label(text: &str, line: &[Token]) -> Option<Diagnostic> {
    starts!(line, ["integer", "integers", "int", "binary"], ':', NAME, (RELATION, IN, ',', "in")).then(|| {
        let (span, kind) = (span_of(&line[..2]), if line[0].is("binary") { "binary" } else { "integer" });
        span.reading(format!("{} is read as a label, which makes nothing whole.", span.quote(text))).write(kind)
    })
}

/// Minus signs that look like bullets, since no constraint of any length is without one.
fn hyphens(text: &str, lines: &[Line]) -> Option<Diagnostic> {
    let is_hyphened =
        |line: &&Line| line.len() > 2 && line[0].is('-') && line[0].span.of(text) != "−" && line[0].gap(&line[1]) > 0;
    lines.iter().find(is_hyphened)?;
    let is_constraint =
        |line: &&Line| line.iter().any(|token| token.is(RELATION)) && !line[0].is((KEYWORD, "let", OBJECTIVE));
    let (hyphened, others): (Vec<&Line>, Vec<&Line>) = lines.iter().filter(is_constraint).partition(is_hyphened);
    let is_bound = |line: &&Line| line.iter().all(|token| token.is(([NAME, RELATION, NUMBER], ',')));
    let looks_like_list = others.is_empty() || (hyphened.len() > 1 && others.iter().all(is_bound));
    if !looks_like_list {
        return None;
    }
    let reading = hyphened.first()?[0].span.reading("A hyphen that opens a line is read as a minus, not as a bullet.");
    let edits = hyphened.iter().map(|line| (Span { end: line[1].span.start, ..line[0].span }, String::new()));
    Some(reading.fix_all("Read them as bullets", text, edits))
}

/// `2e1` is twenty, even where `e1` is a name. In `4d+2e+3f`, where `e` is one, it cannot be told which was meant.
fn exponents(text: &str, lines: &[Line], notes: &mut Notes) {
    let tokens = || lines.iter().flatten();
    let names: HashSet<&str> = tokens().filter_map(Token::name).filter(|name| name.starts_with(['e', 'E'])).collect();
    let is_power = |run: &[Token]| starts!(run, "e", '^');
    let is_e_free = || lines.iter().any(|line| (0..line.len()).any(|at| line[at].is("e") && !is_power(&line[at..])));
    let is_e_variable = names.contains("e") && is_e_free();
    for (line, at) in
        lines.iter().filter(|_| !names.is_empty()).flat_map(|line| (0..line.len()).map(move |at| (line, at)))
    {
        let (span, written) = (line[at].span, line[at].span.of(text));
        let Some(place) = written.find(['e', 'E']).filter(|_| line[at].is(NUMBER)) else { continue };
        let (digits, tail) = written.split_at(place);
        let is_signed = is_e_variable && digits != "1" && (tail.starts_with("e+") || tail.starts_with("e-"));
        let product =
            if is_signed { format!("{digits}*e {} {}", &tail[1..2], &tail[2..]) } else { format!("{digits}*{tail}") };
        if is_signed && starts!(&line[at + 1..], "f") && line[at].gap(&line[at + 1]) == 0 {
            let number = format!("({digits}*10^{})", tail[1..].trim_start_matches('+'));
            notes.refuse(Diagnostic::either(span, text, product, number));
        } else if is_signed || names.contains(tail) {
            notes.doubt(span.reading(format!("{written} is read as one number, not as {product}.")).write(product));
        }
    }
}
