//! Reads a recipe: its name, its base, its sliders and its rules.

use super::compile::compile;
use super::lines::{self, Head};
use super::names::{FUNCTIONS, Input, Rule};
use super::program::Program;
use super::{Recipe, builtin};
use crate::algorithms::Entry;
use crate::algorithms::parameters::Given;
use crate::error::{Error, Result, excerpt};
use crate::formula::Slider;
use crate::language::diagnostic::{Locator, Notes, Parsed, Span, ends_line};
use crate::language::parser::Outline;
use crate::language::pattern::*;
use crate::language::syntax::{Expr, Kind, Operator, Statement, each_operator};
use crate::language::token::{Line, span_of};
use crate::language::{print, statement};

/// The version of the format. A recipe that does not open by naming one is of format 1.
const FORMAT: u32 = 1;
const FORMAT_LINE: &str = "apde recipe format ";
const MAX_BYTES: usize = 50_000;
const MAX_SLIDERS: usize = 20;

/// Reads a recipe, or the name of one that comes with the engine. `given` may hold new values for its sliders.
pub fn read(text: &str, given: &[(String, Given)]) -> Result<Recipe> {
    let text = builtin::named(text).unwrap_or(text);
    if text.len() > MAX_BYTES {
        return Err(Error::new("the recipe is longer than the limit of 50 kB"));
    }
    let lines = text.trim_start_matches('\u{feff}').split(ends_line).map(str::trim).filter(|line| !line.is_empty());
    let mut comments = lines.map_while(|line| Some(line.strip_prefix('#')?.trim())).peekable();
    let format = comments
        .next_if(|comment| comment.starts_with(FORMAT_LINE))
        .and_then(|line| line[FORMAT_LINE.len()..].parse::<u32>().ok());
    if let Some(format) = format.filter(|&format| format > FORMAT) {
        return Err(Error::new(format!("this recipe is of format {format}, which needs a newer apde")));
    }
    let name =
        comments.next().filter(|name| name.contains(char::is_alphanumeric)).map_or_else(|| "Recipe".into(), excerpt);
    let notes = &mut Notes::default();
    let outcome = understand(text, name, given, notes);
    notes.check(text)?;
    outcome.map_err(|fault| notes.error(fault, text))
}

/// A recipe's base, its lines as `let`s, and what those set.
pub fn parse(text: &str, notes: &mut Notes) -> Parsed<(&'static Entry, Vec<Statement>, Vec<Head>)> {
    let mut lines = lines::split(text);
    let base = base_of(text, &lines.extract_if(.., |line| starts!(line, "based", "on")).collect::<Vec<_>>())?;
    let (lines, heads) = lines::as_lets(text, lines, notes);
    let mut outline = Outline::of(&lines);
    outline.functions.extend(FUNCTIONS.map(|function| function.1.into()));
    let statements = statement::parse_with(text, &outline, lines, notes);
    for statement in &statements {
        check(statement, &heads).unwrap_or_else(|fault| notes.refuse(fault));
    }
    Ok((base, statements, heads))
}

fn understand(text: &str, name: String, given: &[(String, Given)], notes: &mut Notes) -> Parsed<Recipe> {
    let (base, mut statements, heads) = parse(text, notes)?;
    let printed = print::print(&with_stars(statements.clone()));
    let sliders = set_sliders(text, &mut statements, given)?;
    let mut program =
        if notes.faults.is_empty() { compile(text, &statements, &heads, notes)? } else { Program::default() };
    program.cautions.extend(statements.iter().filter_map(hiding));
    // Without what is lent to its base, the same rules once ran otherwise, and those runs must not be pooled with today's.
    let lent = if program.loans(base).any() { " with loans" } else { "" };
    let hash = fnv1a(&format!("{}{lent}{printed}", base.id));
    Ok(Recipe { name, base, hash, sliders, program: program.into() })
}

fn fnv1a(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// How a product is written is no part of a recipe's hash.
fn with_stars(mut statements: Vec<Statement>) -> Vec<Statement> {
    each_operator(&mut statements, &mut |operator, _| {
        if let Operator::Multiply(_) = operator {
            *operator = Operator::TIMES;
        }
    });
    statements
}

fn base_of(text: &str, lines: &[Line]) -> Parsed<&'static Entry> {
    match lines {
        [] => Err(Span::default()
            .fault("a recipe says which algorithm it changes, as in: based on apde-ns")
            .add_line(text, "based on apde-ns")),
        [line] => {
            let span = if line.len() > 2 { span_of(&line[2..]) } else { span_of(line).after() };
            builtin::base(span.of(text)).map_err(|error| span_of(line).fault(error.message()))
        }
        [_, second, ..] => span_of(second).refuse("a recipe has one base; remove one"),
    }
}

/// Refuses what the problem language has and a recipe has not.
fn check(statement: &Statement, heads: &[Head]) -> Parsed<()> {
    let span = statement.expressions()[0].span;
    let name = statement.defines().ok_or_else(|| span.fault("a line of a recipe holds one rule or one let"))?;
    if let Statement::Let { span, slider, .. } = statement {
        if Rule::named(name).is_some_and(|rule| !rule.gives_way()) || heads.iter().any(|head| head.name == name) {
            return span.refuse(format!("{} is a rule or is kept, so it takes no let", excerpt(name)));
        }
        if let Some(ends) = slider.as_ref().filter(|_| heads.iter().any(|head| head.key() == name)) {
            return ends[0]
                .span
                .refuse("only a let can have a slider; write let w = 0.5 in [0, 1], and use w in the rule");
        }
    }
    let mut stray = None;
    for expr in statement.expressions() {
        expr.each(&mut |part| {
            if matches!(part.kind, Kind::Norm(..) | Kind::Transpose(_)) {
                stray.get_or_insert(part.span);
            }
        });
    }
    stray.map_or(Ok(()), |span| {
        span.refuse("a rule works on a point coordinate by coordinate, so it has no norms or transposes")
    })
}

/// A `let` may take one of the run's names, since released recipes do. But it changes nothing in the run.
fn hiding(statement: &Statement) -> Option<String> {
    let name = Input::named(statement.defines()?).filter(|input| !input.gives_way())?.name();
    Some(format!("The recipe's let {name} hides the run's own {name}, and does not change it. Choose another name."))
}

fn set_sliders(text: &str, statements: &mut [Statement], given: &[(String, Given)]) -> Parsed<Vec<Slider>> {
    let (mut sliders, locator) = (Vec::new(), Locator::new(text));
    for statement in statements {
        let Statement::Let { name, value, slider: Some(ends), .. } = statement else { continue };
        let whole = value.span.to(ends[1].span);
        if sliders.len() == MAX_SLIDERS {
            return whole.refuse(format!("this is past the limit of {MAX_SLIDERS} sliders"));
        }
        let number = match given.iter().rev().find(|(own, _)| own == name) {
            Some((_, Given::Number(number))) => Some(*number),
            Some((_, Given::Choice(_))) => None,
            None => value.literal(),
        };
        let [lower, upper, number] = [ends[0].literal(), ends[1].literal(), number].map(|x| x.unwrap_or(f64::NAN));
        if !(upper - lower).is_normal() || !(lower..=upper).contains(&number) {
            let name = excerpt(name);
            return whole.refuse(format!("{name} must be a number between its slider's ends, which are plain numbers"));
        }
        *value = Expr::number(number, value.span);
        let place = locator.utf16(value.span);
        sliders.push(Slider { name: name.clone(), value: number, lower, upper, whole: false, place });
    }
    Ok(sliders)
}
