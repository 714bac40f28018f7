//! Whether `e` is Euler's number or a variable.

use super::symbols::{SymbolTable, is_built_in};
use crate::language::diagnostic::{Diagnostic, Notes};
use crate::language::token::Line;
use crate::language::token::{Token, Word, starts};

pub fn translate(text: &str, mut lines: Vec<Line>, notes: &mut Notes) -> Vec<Line> {
    let symbols = SymbolTable::of(&lines);
    let (used, is_variable) =
        (symbols.get("e"), |name: &str| symbols.get(name).count > 0 && !symbols.get(name).is_defined);
    let places = || lines.iter().flat_map(|line| (0..line.len()).map(move |at| (&line[..at], &line[at..])));
    // As the base of a power that varies, or in a declaration's bounds, it is the number.
    let is_doubtful = |(before, rest): &(&[Token], &[Token])| {
        rest[0].name() == Some("e")
            && (!starts(&rest[1..], "^") || starts(&rest[1..], "^ # $|+|-|<|)") && rest[2].whole().is_some())
            && !before.iter().rev().take(12).any(|token| token.is("∈") || token.is_word(Word::Let))
    };
    let doubtful = places().find(is_doubtful).map(|(_, rest)| rest[0].clone()).filter(|_| !used.is_settled());
    let has_undeclared = symbols.0.iter().any(|(name, used)| !used.is_settled() && !is_built_in(name) && name != "e");
    let is_in_series = has_undeclared && (is_variable("d") || is_variable("f") && symbols.get("f").bare > 0);
    let is_meant = used.is_declared || used.is_bounded || (doubtful.is_some() && is_in_series);
    for (_, rest) in places().filter(|(_, rest)| rest[0].is("#") && (is_meant || is_in_series)) {
        let written = rest[0].span.of(text);
        let Some((digits, power)) = written.split_once('e').filter(|(_, power)| power.starts_with(['+', '-'])) else {
            continue;
        };
        let is_factor = rest.get(1).is_some_and(|next| next.is("@") && rest[0].gap(next) == 0);
        if (is_factor && (is_meant || rest[1].is("f"))) || (is_meant && power.starts_with('+')) {
            let number = format!("({digits}*10^{})", power.trim_start_matches('+'));
            notes.refuse(Diagnostic::either(
                rest[0].span,
                text,
                format!("{digits}*e {} {}", &power[..1], &power[1..]),
                number,
            ));
        }
    }
    match doubtful {
        Some(e) if is_meant => {
            notes.read("e is read as a variable, not as Euler's number.".into());
            lines.push(vec![e.word(Word::Real), e]);
        }
        Some(e) if has_undeclared => {
            let fault = e.span.fault("e may be Euler's number or a variable; write exp(1), or declare it");
            notes.refuse(fault.write("(exp(1))").add_line(text, "e in [-inf, inf]"));
        }
        _ => {}
    }
    lines
}
