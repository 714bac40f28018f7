//! Whole programs and solvers' files, which are recognised so that one message can say what to paste instead.

use crate::error::excerpt;
use crate::formula::Shape;
use crate::language::diagnostic::{Diagnostic, Span, ends_line};

const SAMPLE: &str = "minimize x^2 + y^2 subject to x + y >= 1";

/// A language, and the signs of it in a line without its comment, in small letters.
type Signs = (&'static str, fn(&str) -> bool);

fn opens(line: &str, words: &[&str]) -> bool {
    let rest = |word: &&str| line.strip_prefix(word)?.strip_prefix(' ').map(str::trim_start);
    words.iter().filter_map(rest).any(|rest| rest.starts_with(char::is_alphabetic) && !rest.starts_with("in "))
}

fn holds(line: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| line.contains(part))
}

const LANGUAGES: [Signs; 8] = [
    ("a JuMP program", |line| holds(line, &["using jump", "@variable", "@objective", "@constraint", "@nlobjective"])),
    ("a GAMS file", |line| {
        holds(line, &["=e=", "=l=", "=g="]) || (opens(line, &["solve"]) && line.contains(" using "))
    }),
    ("a Python program", |line| {
        opens(line, &["import", "def", "return"])
            || (opens(line, &["from"]) && line.contains(" import "))
            || (line.contains("lambda ") && line.contains(':'))
            || holds(line, &["print(", "lpvariable(", ".addvar", ".addconstr", "cp.variable("])
    }),
    ("a MATLAB program", |line| {
        opens(line, &["function"])
            || holds(
                line,
                &[
                    "@(",
                    "fmincon(",
                    "linprog(",
                    "fminsearch(",
                    "fminunc(",
                    "quadprog(",
                    "optimvar(",
                    "optimproblem",
                    "cvx_begin",
                ],
            )
    }),
    ("a Mathematica command", |line| holds(line, &["imize[{", "findminimum[", "findmaximum["])),
    ("an R program", |line| holds(line, &["<- function", "<-function", "optim(", "library("])),
    ("an AMPL file", |line| {
        opens(line, &["var", "param", "set"]) && line.contains(';') && (!line.contains(" = ") || line.contains(">="))
    }),
    ("a solver's LP file (CPLEX LP or LINDO)", |line| {
        matches!(line, "end" | "bounds" | "generals" | "general" | "binaries")
    }),
];

fn lines(text: &str) -> impl Iterator<Item = (Span, String)> {
    text.split(ends_line).map(move |line| {
        let code = line.split('#').next().unwrap_or_default().trim();
        let start = code.as_ptr() as usize - text.as_ptr() as usize;
        (Span { start, end: start + code.len() }, code.to_ascii_lowercase())
    })
}

/// The one message for a text in another language.
pub fn recognise(text: &str) -> Option<Diagnostic> {
    let lines: Vec<_> = lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with('%')).collect();
    let (language, span) = LANGUAGES
        .iter()
        .find_map(|(language, is_sign)| Some((language, lines.iter().find(|(_, line)| is_sign(line))?.0)))?;
    let caution = if language.contains("LP") {
        " Its variables are not negative by default, so add a line such as x, y >= 0."
    } else {
        ""
    };
    Some(span.fault(format!("this is {language}, which cannot be read whole. Paste only the objective and the constraints, as in: {SAMPLE}.{caution}")))
}

/// lp_solve and CPLEX LP look much like our own language, but their variables are not negative unless they say so.
pub fn check_signs(text: &str, shape: &Shape, is_declared: impl Fn(&str) -> bool) -> Option<Diagnostic> {
    let lines: Vec<_> = lines(text).filter(|(_, line)| !line.is_empty()).collect();
    let is_objective = |line: &str| ["min", "max"].iter().any(|word| line.starts_with(word));
    let at = lines.iter().position(|(_, line)| {
        is_objective(line) || line.split("*/").nth(1).is_some_and(|rest| is_objective(rest.trim_start()))
    })?;
    let (span, line) = &lines[at];
    let is_lp_solve = ["min:", "max:", "minimize:", "maximize:", "minimise:", "maximise:"]
        .iter()
        .any(|word| line.replace(" :", ":").contains(word))
        && text[span.start..].contains(';');
    let is_cplex = line.chars().all(char::is_alphabetic)
        && lines.get(at + 1).is_some_and(|(_, next)| next.starts_with("obj") && next.contains(':'));
    ((is_lp_solve || is_cplex) && !text.contains(['^', '²']) && !text.contains("**")).then_some(())?;
    let open = shape
        .variables
        .iter()
        .zip(shape.own_bounds())
        .filter(|(variable, own)| own.low.is_infinite() && (variable.integer || !is_declared(&variable.name)));
    let (names, whole): (Vec<&str>, Vec<bool>) =
        open.map(|(variable, _)| (variable.name.as_str(), variable.integer)).unzip();
    let (list, language) = (names.join(", "), if is_lp_solve { "lp_solve's LP" } else { "CPLEX's LP" });
    let fault = span.fault(format!("this looks like {language} format, where variables are not negative by default. Here they may be, so say which is meant for {}", excerpt(&list)));
    let fault = fault.add_line(text, &format!("{list} >= 0"));
    (!names.is_empty())
        .then(|| if whole.contains(&true) { fault } else { fault.add_line(text, &format!("{list} in [-inf, inf]")) })
}
