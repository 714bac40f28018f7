//! Whether `e` is Euler's number or a variable.

use super::Page;
use crate::import::words::is_built_in;
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::token::{Line, Token, Word, places};

pub fn translate(Page { text, lines, symbols }: &Page, notes: &mut Notes) -> Vec<Line> {
    let (used, is_variable) =
        (symbols.get("e"), |name: &str| symbols.get(name).count > 0 && !symbols.get(name).is_defined);

    // As the base of a power that varies, or in a declaration's bounds, it is the number.
    let is_doubtful = |(before, rest): &(&[Token], &[Token])| {
        if rest[0].name() != Some("e") {
            return false;
        }
        let has_whole_power =
            starts!(&rest[1..], '^', NUMBER, ([END, RELATION], ['+', '-', ')'])) && rest[2].whole().is_some();
        let is_exponential = starts!(&rest[1..], '^') && !has_whole_power;
        let is_in_constant = before.iter().rev().take(12).any(|token| token.is([IN, Word::Let]));
        !is_exponential && !is_in_constant
    };
    let doubtful = places(lines).find(is_doubtful).map(|(_, rest)| rest[0].clone()).filter(|_| !used.is_settled());
    let has_undeclared = symbols.0.iter().any(|(name, used)| !used.is_settled() && !is_built_in(name) && name != "e");
    let is_in_series = has_undeclared && (is_variable("d") || is_variable("f") && symbols.get("f").bare > 0);
    let is_meant = used.is_declared || used.is_bounded || (doubtful.is_some() && is_in_series);
    // In `4d+2e+3f` the lexer has taken the e for an exponent's.
    let is_hidden = |(_, rest): (&[Token], &[Token])| starts!(rest, NUMBER, "f") && rest[0].span.of(text).contains('e');
    let hidden = places(lines)
        .find(|&place| is_in_series && used.count == 0 && is_hidden(place))
        .map(|(_, rest)| rest[0].named("e"));
    let declaration = |e: Token| vec![e.word(Word::Real), e];
    match doubtful {
        Some(e) if is_meant => {
            let reading = e.span.reading("e is read as a variable, not as Euler's number.");
            let uses = places(lines)
                .filter(|(_, rest)| rest[0].name() == Some("e"))
                .map(|(_, rest)| (rest[0].span, "(exp(1))".into()));
            notes.read(if used.is_bounded { reading } else { reading.fix_all("Make it Euler's number", text, uses) });
            [lines.clone(), vec![declaration(e)]].concat()
        }
        Some(e) if has_undeclared => {
            let fault = e.span.fault("e may be Euler's number or a variable; write exp(1), or declare it");
            notes.refuse(fault.write("(exp(1))").declare(text, "e"));
            lines.clone()
        }
        _ => lines.iter().cloned().chain(hidden.map(declaration)).collect(),
    }
}
