//! Reads a recipe. Each rule is put to the problem language as a `let`, with the run's inputs as its variables.

use super::Recipe;
use super::program::{DRAWS, INPUTS, Pace, Program, RULES, Rule};
use crate::algorithms::Entry;
use crate::algorithms::parameters::Given;
use crate::error::{Error, Result, excerpt};
use crate::formula::Slider;
use crate::formula::graph::Id;
use crate::language::array::Operand;
use crate::language::declare::resolve;
use crate::language::diagnostic::{Locator, Notes, Parsed, Span, ends_line};
use crate::language::parser::Outline;
use crate::language::pattern::*;
use crate::language::scope::{Meaning, Scope};
use crate::language::syntax::{Expr, Kind, Operator, Statement, each_operator};
use crate::language::token::{Line, Word, span_of};
use crate::language::{contextual, lexer, print, statement};

/// The version of the format. A recipe that does not open by naming one is of format 1.
const FORMAT: u32 = 1;
const FORMAT_LINE: &str = "apde recipe format ";
const MAX_BYTES: usize = 50_000;
const MAX_STEPS: usize = 2000;
const MAX_DEPTH: usize = 200;
const MAX_KEPT: usize = 20;
/// Ends the name of the `let` that holds a rule, so that no user can write it.
const RULE: &str = " rule";

/// Reads a recipe, or the name of an example. `given` may hold new values for its sliders.
pub fn read(text: &str, given: &[(String, Given)]) -> Result<Recipe> {
    let text = super::EXAMPLES.iter().find(|(name, _)| *name == text).map_or(text, |(_, text)| text);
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

fn understand(text: &str, name: String, given: &[(String, Given)], notes: &mut Notes) -> Parsed<Recipe> {
    let mut tokens = lexer::tokens(text);
    contextual::mark_words(text, &mut tokens);
    let mut lines = lexer::lines(tokens);
    let base = base_of(text, &lines.extract_if(.., |line| starts!(line, "based", "on")).collect::<Vec<_>>())?;
    let mut kept = Vec::new();
    let lines: Vec<Line> = lines
        .into_iter()
        .filter_map(|line| as_let(text, line, &mut kept).map_err(|fault| notes.refuse(fault)).ok())
        .collect();
    for (_, rule, _) in RULES {
        let name = format!("{rule}{RULE}");
        if let Some(second) = lines.iter().filter(|line| line.get(1).is_some_and(|head| head.is(&name[..]))).nth(1) {
            return second[1].span.refuse(format!("{rule} has a rule already; change that one, or remove it"));
        }
    }
    let mut outline = Outline::of(&lines);
    outline.functions.extend(DRAWS.map(|(name, _)| name.into()));
    let mut statements = statement::parse_with(text, &outline, lines, notes);
    statements.iter().for_each(|statement| check(statement, &kept).unwrap_or_else(|fault| notes.refuse(fault)));
    let hash = (base.id.to_owned() + &print::print(&with_stars(statements.clone())))
        .bytes()
        .fold(0x811c_9dc5, |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    let sliders = set_sliders(text, &mut statements, given)?;
    let program = if notes.faults.is_empty() { compile(text, &statements, &kept, notes)? } else { Program::default() };
    Ok(Recipe { name, base, hash, sliders, program: program.into() })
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
            super::base(span.of(text)).map(|(entry, _)| entry).map_err(|error| span_of(line).fault(error.message()))
        }
        [_, second, ..] => span_of(second).refuse("a recipe has one base; remove one"),
    }
}

/// `size = …` and `keep name = …` as `let`s. Notes the names that are kept.
fn as_let(text: &str, mut line: Line, kept: &mut Vec<String>) -> Parsed<Line> {
    if starts!(&line, "let") {
        return Ok(line);
    }
    let is_kept = starts!(&line, "keep", NAME, EQUALS);
    line.drain(..usize::from(is_kept));
    let (head, name) = (line[0].clone(), line[0].name().unwrap_or_default().to_owned());
    let is_taken =
        RULES.iter().any(|rule| rule.1 == name) || DRAWS.iter().any(|draw| draw.0 == name) || kept.contains(&name);
    if is_kept && (is_taken || kept.len() == MAX_KEPT) {
        return head
            .span
            .refuse(format!("{} is in use, or is past the limit of {MAX_KEPT} names to keep", excerpt(&name)));
    }
    let is_rule = starts!(&line, NAME, EQUALS) && RULES.iter().any(|rule| rule.1 == name);
    if !is_kept && !is_rule {
        let fault = head.span.fault(format!(
            "{} is no rule; a line sets size, F, CR, mutant or fitness, or opens with let or keep",
            head.span.quote(text)
        ));
        return Err(
            match RULES.iter().find(|rule| {
                strsim::osa_distance(&rule.1.to_lowercase(), &excerpt(&name).to_lowercase()) <= rule.1.len() / 4
            }) {
                Some(rule) if rule.1 != name => fault.write(rule.1),
                _ if starts!(&line, NAME, EQUALS) => fault.fix("Make it a let", head.span.before(), "let "),
                _ => fault,
            },
        );
    }
    line.splice(..1, [head.word(Word::Let), head.named(&format!("{name}{RULE}"))]);
    kept.extend(is_kept.then_some(name));
    Ok(line)
}

/// Refuses what the problem language has and a recipe has not.
fn check(statement: &Statement, kept: &[String]) -> Parsed<()> {
    let (mut stray, span) = (None, statement.expressions()[0].span);
    let name = statement.defines().ok_or_else(|| span.fault("a line of a recipe holds one rule or one let"))?;
    if let Statement::Let { span, slider, .. } = statement {
        if RULES.iter().any(|rule| rule.1 == name) || kept.iter().any(|kept| kept == name) {
            return span.refuse(format!("{name} is a rule or is kept, so it takes no let"));
        }
        if let Some(ends) = slider.as_ref().filter(|_| name.ends_with(RULE)) {
            return ends[0]
                .span
                .refuse("only a let can have a slider; write let w = 0.5 in [0, 1], and use w in the rule");
        }
    }
    let mut look =
        |part: &Expr| stray = stray.or(matches!(part.kind, Kind::Norm(..) | Kind::Transpose(_)).then_some(part.span));
    statement.expressions().into_iter().for_each(|expr| expr.each(&mut look));
    stray.map_or(Ok(()), |span| {
        span.refuse("a rule works on a point coordinate by coordinate, so it has no norms or transposes")
    })
}

fn set_sliders(text: &str, statements: &mut [Statement], given: &[(String, Given)]) -> Parsed<Vec<Slider>> {
    let (mut sliders, locator) = (Vec::new(), Locator::new(text));
    for statement in statements {
        let Statement::Let { name, value, slider: Some(ends), .. } = statement else { continue };
        let new = given
            .iter()
            .rev()
            .find(|(own, _)| own == name)
            .map(|(_, new)| if let Given::Number(new) = new { Some(*new) } else { None });
        let fits = |&((lower, upper), number): &((f64, f64), f64)| {
            (upper - lower).is_normal() && (lower..=upper).contains(&number)
        };
        let numbers = ends[0].literal().zip(ends[1].literal()).zip(new.unwrap_or(value.literal())).filter(fits);
        let Some(((lower, upper), number)) = numbers.filter(|_| sliders.len() < 20) else {
            let message = format!(
                "{} must be a number between its slider's ends, which are plain numbers, and the limit is 20 sliders",
                excerpt(name)
            );
            return value.span.to(ends[1].span).refuse(message);
        };
        *value = Expr::number(number, value.span);
        sliders.push(Slider {
            name: name.clone(),
            value: number,
            lower,
            upper,
            whole: false,
            place: locator.utf16(value.span),
        });
    }
    Ok(sliders)
}

fn compile(text: &str, statements: &[Statement], kept: &[String], notes: &mut Notes) -> Parsed<Program> {
    let mut scope = Scope::new(text);
    let names = || INPUTS.iter().map(|input| input.1).chain(kept.iter().map(String::as_str));
    for (index, name) in names().enumerate() {
        *scope.meaning(name) = Meaning::Known(Operand::One(scope.graph.variable(index)));
    }
    DRAWS.iter().for_each(|&(name, count)| *scope.meaning(name) = Meaning::External(count));
    resolve(&mut scope, statements, notes)?;
    for &(name, span) in scope.undeclared.values() {
        let is_near = |known: &&str| {
            known.eq_ignore_ascii_case(name) || (name.len() > 3 && strsim::osa_distance(known, &excerpt(name)) == 1)
        };
        let fault = span.fault(format!(
            "there is no {}; a rule may use its own lets, and {}",
            excerpt(name),
            names().collect::<Vec<_>>().join(", ")
        ));
        notes.refuse(names().filter(is_near).fold(fault, |fault, known| fault.write(known)));
    }
    let mut rules: Vec<(&str, Id, Span)> = Vec::new();
    for statement in statements.iter().filter(|_| notes.faults.is_empty()) {
        let Statement::Let { name, value, .. } = statement else { continue };
        let (Some(own), Meaning::Known(operand)) = (name.strip_suffix(RULE), scope.meaning(name).clone()) else {
            continue;
        };
        let single = operand
            .single()
            .filter(|_| !scope.has_open_range)
            .ok_or_else(|| value.span.fault("a rule gives one number or one point"))?;
        rules.push((own, scope.graph.id(single), value.span));
    }
    let too_large = || {
        Span::default()
            .refuse(format!("the recipe is past the limit of {MAX_STEPS} operations, or of {MAX_DEPTH} in a chain"))
    };
    let mut program =
        if scope.graph.nodes.len() > MAX_STEPS { return too_large() } else { Program::new(&scope.graph, &scope.calls) };
    if program.steps.iter().any(|step| step.depth > MAX_DEPTH) {
        return too_large();
    }
    for (name, id, span) in rules {
        let (step, rule) = (program.steps[id as usize], RULES.iter().find(|rule| rule.1 == name));
        match rule.map(|rule| rule.0) {
            _ if step.pace() > rule.map_or(Pace::Generation, |rule| rule.2) => {
                notes.refuse(span.fault(format!(
                    "{name} cannot use {}, which is not known when it is worked out",
                    step.needs.name()
                )));
            }
            Some(Rule::Mutant) if step.slot.is_none() => {
                notes.refuse(span.fault("the mutant must be a point, as in x + F*(r1 - r2)"))
            }
            Some(Rule::Fitness) if step.is_random => {
                notes.refuse(span.fault("the fitness cannot be random, since points must keep their order"))
            }
            Some(rule) => program.rules[rule as usize] = Some(id),
            None => program.keeps.push(id),
        }
    }
    Ok(program)
}
