//! Formulas from Python, JavaScript, MATLAB and C: their libraries' names and their operators.

use super::words::Names;
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::syntax::ArrayFunction;
use crate::language::token::{NORM, Symbol, Token, Word, is_function, is_pi, partners, span_of};

#[rustfmt::skip]
const ALIASES: [(&str, &str); 11] = [
    ("arcsin", "asin"), ("arccos", "acos"), ("arctan", "atan"), ("arctan2", "atan2"), ("fabs", "abs"), ("absolute", "abs"),
    ("maximum", "max"), ("fmax", "max"), ("minimum", "min"), ("fmin", "min"), ("fsum", "sum"),
];

/// Whether the text calls NumPy, in which a star never multiplies as matrices do.
pub fn is_numpy(tokens: &[Token]) -> bool {
    tokens.windows(3).any(|run| starts!(run, ["np", "numpy", "jnp", "torch"], '.', NAME))
}

pub fn translate(text: &str, tokens: Vec<Token>, declared: &Names, notes: &mut Notes) -> Vec<Token> {
    let partners = partners(&tokens);
    let (mut out, mut at) = (Vec::<Token>::with_capacity(tokens.len()), 0);
    // Tokens ahead that are to be replaced when they are reached.
    let mut replaced: std::collections::HashMap<usize, Vec<Token>> = Default::default();
    // `norm` and `dot` are the user's own if they are ever defined, or stand without a bracket.
    let own = |name: &str| {
        let mut places = (0..tokens.len()).filter(|&at| tokens[at].is(name));
        places.any(|at| {
            !starts!(&tokens[at + 1..], '(')
                || (starts!(&tokens[partners[at + 1] + 1..], (EQUALS, '≔'))
                    && !starts!(&tokens[partners[at + 1] + 2..], NUMBER, (END, ',')))
        })
    };
    let (owns_norm, owns_dot) = (own("norm"), own("dot"));
    while let Some(token) = tokens.get(at) {
        let rest = &tokens[at..];
        let is_free = token.name().is_some_and(|name| !declared.contains(name));
        let is_call = is_free && rest.get(1).is_some_and(|next| next.is('(')) && partners[at + 1] > at + 1;
        let opens_line = out.last().is_none_or(|token| token.is(END));
        at += 1;
        if let Some(new) = replaced.remove(&(at - 1)) {
            out.extend(new);
        } else if is_free && starts!(rest, ["np", "numpy"], '.', "linalg", '.', "norm") {
            at += 3;
        } else if is_free
            && starts!(rest, ["np", "numpy", "math", "sp", "sympy", "jnp", "torch"], '.', NAME)
            && token.gap(&rest[1]) + rest[1].gap(&rest[2]) == 0
        {
            let (name, span) = (rest[2].name().unwrap_or_default(), span_of(&rest[..3]));
            at += 1;
            let constant = if rest[2].is("e") {
                vec![token.named("exp"), token.mark('('), token.with(Symbol::Number(1.0)), token.mark(')')]
            } else {
                vec![token.named("π")]
            };
            if rest[2].is("e") || is_pi(name) {
                let is_euler_base = rest[2].is("e") && starts!(&rest[3..], '^') && !declared.contains("e");
                replaced.insert(
                    at,
                    if is_euler_base { vec![token.named("e")] } else { constant }
                        .into_iter()
                        .map(|part| Token { span, ..part })
                        .collect(),
                );
            } else if let Some(function) = ArrayFunction::ALL.into_iter().find(|function| function.name() == name) {
                replaced.insert(at, vec![rest[2].named(function.token_name())]);
            } else if !(is_function(name)
                || rest[2].is(["inf", "pow", "power", "square", "array", "hypot", "dot", "norm"])
                || ALIASES.iter().any(|(alias, _)| rest[2].is(*alias)))
            {
                notes.refuse(span.fault(format!(
                    "there is no function {}; write it out with sum, prod and the usual functions",
                    span.quote(text)
                )));
                replaced.insert(at, vec![token.with(Symbol::Mistake)]);
            }
        } else if token.is('.') && starts!(&rest[1..], ['^', '/']) {
        } else if token.is('&') {
            out.extend((!starts!(&rest[1..], '&')).then(|| token.mark(',')));
        } else if let Some((_, name)) = ALIASES
            .iter()
            .find(|(alias, _)| is_free && token.is(*alias) && (is_call || token.is(["arcsin", "arccos", "arctan"])))
        {
            out.push(token.named(name));
        } else if is_call && token.is("norm") && !owns_norm {
            out.push(token.named(NORM));
        } else if is_call && token.is("array") {
            replaced.extend([(at, vec![]), (partners[at], vec![])]);
        } else if is_call && token.is(["pow", "power", "square", "hypot", "dot"]) && !(token.is("dot") && owns_dot) {
            let (closing, mut commas) = (partners[at], Vec::new());
            let mut inside = at + 1;
            while inside < closing {
                commas.extend(tokens[inside].is(',').then_some(inside));
                inside = partners[inside].max(inside) + 1;
            }
            let marks = |at: usize, marks: &str| -> Vec<Token> {
                marks
                    .chars()
                    .map(|mark| if mark == '2' { tokens[at].with(Symbol::Number(2.0)) } else { tokens[at].mark(mark) })
                    .collect()
            };
            let (between, last) = match commas.len() {
                0 if token.is("square") => ("", ")^2)"),
                1 if token.is(["pow", "power"]) => (")^(", "))"),
                1 if token.is("dot") => (")@(", "))"),
                1.. if token.is("hypot") => (")^2+(", ")^2)"),
                _ => {
                    let wanted = if token.is("square") { "one value" } else { "two values" };
                    notes.refuse(token.span.fault(format!("{} takes {wanted}", token.span.quote(text))));
                    out.push(token.with(Symbol::Mistake));
                    continue;
                }
            };
            out.extend(token.is("hypot").then(|| token.named("sqrt")).into_iter().chain([token.mark('(')]));
            replaced.extend(
                commas.into_iter().map(|comma| (comma, marks(comma, between))).chain([(closing, marks(closing, last))]),
            );
        } else if is_free
            && opens_line
            && starts!(rest, ["int", "double", "float", "const", "var", "param"], NAME, EQUALS)
        {
            out.push(token.word(Word::Let));
        } else {
            out.push(token.clone());
        }
    }
    out
}
