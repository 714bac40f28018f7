//! Whole programs and other tools' models, which are recognised so that one message can say what to paste instead.

use super::words::Names;
use crate::error::excerpt;
use crate::formula::Shape;
use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::pattern::*;
use crate::language::syntax::Relation;
use crate::language::token::{OBJECTIVE, Token, span_of};

pub const WHAT_TO_PASTE: &str =
    "Paste only the objective and the constraints, as in: minimize x^2 + y^2 subject to x + y >= 1.";
const AS_CODE: &str = " If it needs loops or a simulation, write it as JavaScript, which the playground runs: see \
                       \"Problems as code\" in the manual.";
const NOT_NEGATIVE: &str = " Its variables are not negative by default, so add a line such as x, y >= 0.";

struct Source<'a> {
    text: &'a str,
    tokens: &'a [Token],
}

impl Source<'_> {
    fn lines(&self) -> impl Iterator<Item = &[Token]> {
        self.tokens.split(|token| token.is(END)).filter(|line| !line.is_empty())
    }

    fn line(&self, fits: impl Fn(&[Token]) -> bool) -> Option<Span> {
        self.lines().find(|line| fits(line)).map(span_of)
    }

    fn anywhere(&self, fits: impl Fn(&[Token]) -> bool) -> Option<Span> {
        self.line(|line| (0..line.len()).any(|at| fits(&line[at..])))
    }

    /// A word on a line of its own.
    fn heading(&self, word: impl Pattern) -> Option<Span> {
        self.line(|line| starts!(line, word, END))
    }
}

/// A language, and where a text shows something that no other has. The last is for what several have.
type Signs = (&'static str, fn(&Source) -> Option<Span>);

const LANGUAGES: [Signs; 11] = [
    ("a JSON model", |source| {
        Some(span_of(source.lines().next()?))
            .filter(|_| starts!(source.tokens, '{', ('"', END)) && source.text.contains("\":"))
    }),
    ("a JuMP program", |source| {
        let macros = ["variable", "objective", "constraint", "nlobjective"];
        source.line(|line| starts!(line, "using", "jump") || starts!(line, '@', macros, '('))
    }),
    ("a GAMS file", |source| {
        let is_relation =
            |run: &[Token]| ["=e=", "=l=", "=g="].contains(&&*span_of(&run[..3]).of(source.text).to_lowercase());
        source.anywhere(|run| {
            (starts!(run, EQUALS, NAME, EQUALS) && is_relation(run))
                || starts!(run, "solve", NAME, "using", NAME, NAME, NAME, END)
        })
    }),
    ("a Python program", |source| {
        let opens = |line: &[Token]| {
            starts!(line, "import", ["numpy", "scipy", "cvxpy", "pulp", "math", "pyomo", "gurobipy", "sympy"])
                || starts!(line, "def", NAME, '(')
                || (starts!(line, "from", NAME) && line.iter().any(|token| token.is("import")))
        };
        let has_numpy = source.anywhere(|run| starts!(run, ["np", "scipy"], '.')).is_some();
        let calls = |run: &[Token]| {
            starts!(run, "lambda", NAME, ':')
                || starts!(run, ["lpvariable", "lpproblem"], '(')
                || starts!(run, ["cp", "cvx", "cvxpy"], '.', ["variable", "minimize", "maximize", "problem"], '(')
                || starts!(run, ["a_ub", "a_eq"], EQUALS, '[', '[')
                || (has_numpy && starts!(run, EQUALS, ["linprog", "minimize", "milp"], '('))
        };
        source.line(opens).or_else(|| source.anywhere(calls))
    }),
    ("a MATLAB program", |source| {
        let own = ["fmincon", "fminsearch", "fminunc", "intlinprog", "optimvar"];
        let calls =
            |run: &[Token]| starts!(run, own, '(') || starts!(run, EQUALS, '@', '(') || starts!(run, "optimproblem");
        source.anywhere(calls).or_else(|| {
            source.line(|line| starts!(line, "cvx_begin") || starts!(line, "function", NAME, EQUALS, NAME, '('))
        })
    }),
    ("a Mathematica command", |source| {
        let commands = ["minimize", "maximize", "nminimize", "nmaximize", "findminimum", "findmaximum"];
        source.line(|line| starts!(line, commands, '[', '{') || starts!(line, ["findminimum", "nminimize"], '['))
    }),
    ("an R program", |source| {
        source.anywhere(|run| {
            starts!(run, Relation::Below, '-', "function", '(') || starts!(run, "library", '(', NAME, ')', END)
        })
    }),
    ("an AMPL file", |source| {
        let is_ended = |line: &[Token]| source.text[span_of(line).end..].trim_start().starts_with(';');
        let is_bound = [Relation::AtLeast, Relation::AtMost];
        source.line(|line| {
            is_ended(line) && starts!(line, ["var", "param"], NAME, (is_bound, '{', ["integer", "binary"]))
        })
    }),
    ("an Ibex (Minibex) file", |source| {
        source.heading("constraints").and(source.heading("end"))?;
        source.anywhere(|run| starts!(run, NAME, "in", '[')).and(source.heading("variables"))
    }),
    ("PuLP's listing of a model", |source| {
        let written = |token: &Token, words: [&str; 2]| words.contains(&token.span.of(source.text));
        source.line(|line| line.len() > 1 && written(&line[line.len() - 1], ["Continuous", "Integer"]))?;
        source
            .line(|line| starts!(line, NAME, ':') && line[0].name().is_some_and(|name| name.starts_with("_C")))
            .or(source.heading("variables"))?;
        source.line(|line| line.len() == 1 && written(&line[0], ["MINIMIZE", "MAXIMIZE"]))
    }),
    ("part of a program", |source| {
        let calls = ["print", "printf", "linprog", "quadprog", "optim", "addvar", "addvars", "addconstr"];
        source
            .anywhere(|run| starts!(run, calls, '('))
            .or_else(|| source.line(|line| starts!(line, ["import", "return"], NAME)))
    }),
];

/// The one message for a text in another language.
pub fn recognise(text: &str, tokens: &[Token]) -> Option<Diagnostic> {
    let source = Source { text, tokens };
    let (language, span) = LANGUAGES.iter().find_map(|(language, sign)| Some((language, sign(&source)?)))?;
    let caution = match language {
        _ if language.contains("LP") => NOT_NEGATIVE,
        _ if language.contains("program") => AS_CODE,
        _ => "",
    };
    Some(span.fault(format!("this is {language}, which cannot be read whole. {WHAT_TO_PASTE}{caution}")))
}

/// lp_solve and CPLEX LP look much like a textbook, but their variables are not negative unless they say so, and
/// their `<` is not strict.
pub struct LpLook {
    name: &'static str,
    objective: Span,
}

impl LpLook {
    pub fn of(text: &str, tokens: &[Token]) -> Option<Self> {
        let source = Source { text, tokens };
        let mut lines = source.lines().skip_while(|line| !line[0].is(OBJECTIVE));
        let (line, next) = (lines.next()?, lines.next().unwrap_or_default());
        let is_lp_solve = starts!(line, NAME, ':') && text[line[0].span.end..].contains(';');
        let is_cplex =
            line.len() == 1 && starts!(next, NAME, ':') && next[0].span.of(text).to_lowercase().starts_with("obj");
        let is_linear = !tokens.iter().any(|token| token.is(('^', SUPERSCRIPT)));
        let name = if is_lp_solve { "lp_solve's LP" } else { "CPLEX's LP" };
        ((is_lp_solve || is_cplex) && is_linear).then(|| Self { name, objective: span_of(line) })
    }

    pub fn check_strictness(&self, text: &str, tokens: &[Token], notes: &mut Notes) {
        let mut strict = tokens.iter().filter(|token| token.is([Relation::Below, Relation::Above])).peekable();
        let has_whole = tokens.iter().any(|token| token.is(["int", "bin", "integer", "binary"]));
        let Some(first) = strict.peek().filter(|_| has_whole) else { return };
        let reading = first.span.reading(format!(
            "Between whole numbers < and > are read as strict. In {} format they are not.",
            self.name
        ));
        let edits = strict.map(|token| (token.span, if token.is(Relation::Below) { "<=" } else { ">=" }.into()));
        notes.doubt(reading.fix_all("Write <= and >=", text, edits));
    }

    pub fn check_signs(&self, text: &str, shape: &Shape, declared: &Names, notes: &mut Notes) {
        let is_declared = |name: &str| declared.contains(name.split('[').next().unwrap_or(name));
        let variables = shape.variables.iter().zip(shape.own_bounds());
        let open = variables
            .filter(|(variable, own)| own.low.is_infinite() && (variable.integer || !is_declared(&variable.name)));
        let (names, whole): (Vec<&str>, Vec<bool>) =
            open.map(|(variable, _)| (variable.name.as_str(), variable.integer)).unzip();
        if names.is_empty() {
            return;
        }
        let list = names.join(", ");
        let message = format!(
            "this looks like {} format, where variables are not negative by default. Here they may be, so say \
             which is meant for {}",
            self.name,
            excerpt(&list)
        );
        let fault = self.objective.fault(message).add_line(text, &format!("{list} >= 0"));
        notes.refuse(if whole.contains(&true) { fault } else { fault.declare(text, &list) });
    }
}
