//! Turns statements into a formula.

use super::advice::second_objective;
use super::array::Operand;
use super::choices::Choices;
use super::declare::{Declared, resolve};
use super::diagnostic::{Locator, Notes, Parsed, Span, ends_line};
use super::draw::Drawings;
use super::print::text as print;
use super::scope::{Meaning, Scope};
use super::syntax::{Expr, Kind, Range, Relation, Statement};
use crate::error::{excerpt, grouped};
use crate::formula::design::Design;
use crate::formula::graph::{Node, Value};
use crate::formula::operation::Binary;
use crate::formula::readout::{Named, Readout};
use crate::formula::whole::WholeSides;
use crate::formula::{Constraint, Formula, MAX_CONSTRAINTS, Shape, Slider, Variable};
use crate::maths::interval::Interval;
use std::collections::HashSet;

/// Once so many named values are listed, later names are left out.
const MAX_NAMED: usize = 100_000;

pub const NO_OBJECTIVE: &str = "there is no objective; put minimize or maximize before a formula, as in minimize x^2";

/// The statements as they stand, lowered.
pub struct Draft<'a> {
    pub scope: Scope<'a>,
    pub declared: Declared,
    statements: &'a [Statement],
    objective: Option<(Value, bool, Span)>,
    /// Each with its place, and whether it was written with `<` or `>`.
    constraints: Vec<(Value, Constraint, Span, bool)>,
    sliders: Vec<(Slider, Span)>,
}

impl<'a> Draft<'a> {
    pub fn new(mut scope: Scope<'a>, statements: &'a [Statement], notes: &mut Notes) -> Self {
        let declared = resolve(&mut scope, statements, notes).unwrap_or_else(|fault| {
            notes.refuse(fault);
            Declared::default()
        });
        let mut draft = Self { scope, declared, statements, objective: None, constraints: vec![], sliders: vec![] };
        let is_resolved = notes.faults.is_empty();
        for (index, statement) in statements.iter().enumerate().filter(|_| is_resolved) {
            let outcome = match statement {
                Statement::Objective { maximize, span, label, value } => {
                    draft.add_objective(label.as_ref(), value, *maximize, *span)
                }
                Statement::Compare { sides, relations, over } if !draft.declared.statements.contains(&index) => {
                    draft.add_constraints(sides, relations, over)
                }
                Statement::Let { name, value, slider: Some(range), .. } => {
                    draft.add_slider(name, value, range, statements)
                }
                _ => Ok(()),
            };
            if let Err(fault) = outcome {
                notes.refuse(fault);
                if notes.is_full() || draft.scope.is_exhausted() || draft.constraints.len() == MAX_CONSTRAINTS {
                    break;
                }
            }
        }
        draft
    }

    /// Whether every variable is declared, and every index and vector has its range. Only then can it be finished.
    pub fn is_complete(&self) -> bool {
        self.scope.undeclared.is_empty() && !self.scope.has_open_range && self.scope.lengthless.is_none()
    }

    /// The objective's value, if there is one yet.
    pub fn objective(&self) -> Option<Value> {
        self.objective.map(|(value, ..)| value)
    }

    /// Each constraint, with the difference of its sides.
    pub fn constraints(&self) -> impl Iterator<Item = (Value, &Constraint)> {
        self.constraints.iter().map(|(difference, constraint, ..)| (*difference, constraint))
    }

    fn add_objective(
        &mut self,
        label: Option<&'a (String, Span)>,
        value: &'a Expr,
        maximize: bool,
        whole: Span,
    ) -> Parsed<()> {
        if let Some((name, span)) = label.filter(|(name, _)| !matches!(self.scope.meaning(name), Meaning::Unknown)) {
            return span.refuse(format!("{} is in use, so it cannot also name the objective", excerpt(name)));
        }
        match self.objective.replace((self.scope.lower(value)?, maximize, whole)) {
            Some((.., first)) => Err(second_objective(self.scope.text, [first, whole], value, maximize)),
            None => Ok(()),
        }
    }

    fn add_slider(
        &mut self,
        name: &str,
        value: &'a Expr,
        range: &'a [Expr; 2],
        statements: &[Statement],
    ) -> Parsed<()> {
        let (lower, upper) = (
            self.scope.constant(&range[0], "a slider's end")?.value,
            self.scope.constant(&range[1], "a slider's end")?.value,
        );
        let number = value.literal().unwrap_or(lower);
        if !((upper - lower).is_normal() && (lower..=upper).contains(&number)) || self.sliders.len() == 20 {
            return value
                .span
                .to(range[1].span)
                .refuse("a slider's value must lie between its ends, the lesser first, and the limit is 20 sliders");
        }
        let is_counted = |range: &Range| range.ends.iter().flat_map(|ends| ends.iter()).any(|end| end.mentions(name));
        let mut whole = statements.iter().flat_map(Statement::over).any(is_counted);
        for expr in statements.iter().flat_map(Statement::expressions) {
            expr.each(&mut |part| match &part.kind {
                Kind::Element(_, indices) => whole |= indices.iter().any(|index| index.mentions(name)),
                Kind::Series(_, ranges, _) => whole |= ranges.iter().any(is_counted),
                _ => {}
            });
        }
        self.sliders
            .push((Slider { name: name.into(), value: number, lower, upper, whole, place: [0; 2] }, value.span));
        Ok(())
    }

    fn add_constraints(&mut self, sides: &'a [Expr], relations: &[Relation], over: &'a [Range]) -> Parsed<()> {
        let Self { scope, constraints, declared, .. } = self;
        let mut texts: Vec<Option<String>> = vec![None; relations.len()];
        scope.each_case(over, &mut |scope| {
            let lower = |side: &'a Expr| {
                scope
                    .infinity(side)
                    .map_or_else(|| scope.operand(side), |infinity| Ok(Operand::One(Value::exact(infinity))))
            };
            let values: Vec<Operand> = sides.iter().map(lower).collect::<Parsed<_>>()?;
            for (k, &relation) in relations.iter().enumerate() {
                let (small, large) = if relation.falling() { (1, 0) } else { (0, 1) };
                let (span, equality) = (sides[k].span.to(sides[k + 1].span), relation == Relation::Equal);
                match [small, large].map(|side| scope.infinity(&sides[k + side])) {
                    [None, None] => {}
                    [None | Some(..0.0), None | Some(0.0..)] if !equality => continue,
                    _ => return span.refuse("no number can meet this, since inf is not finite"),
                }
                let sign = scope.text.get(sides[k].span.end..sides[k + 1].span.start).unwrap_or_default();
                if is_cone_order(sign) && values[k..k + 2].iter().any(|side| side.sizes().len() > 1) {
                    return span.refuse(
                        "between matrices this sign means semidefinite, which is not supported; \
                         to compare their elements write <= or >=",
                    );
                }
                let (shape, pairs) = scope.sides((&values[k], sides[k].span), (&values[k + 1], sides[k + 1].span))?;
                let written = texts[k]
                    .get_or_insert_with(|| constraint_text(scope.text, &sides[k], relation, &sides[k + 1], over));
                for (place, pair) in pairs.iter().enumerate() {
                    if constraints.len() == MAX_CONSTRAINTS {
                        let limit = grouped(MAX_CONSTRAINTS as u64);
                        return span.refuse(format!("this is past the limit of {limit} constraints"));
                    }
                    let text =
                        member_text(written, over, scope, &if pairs.len() > 1 { shape.indices(place) } else { vec![] });
                    let bound = simple_bound(scope, &declared.variables, [pair[small], pair[large]], relation)
                        .filter(|_| !equality);
                    let constraint =
                        Constraint { text, equality, reversed: relation.falling(), bound, ..Constraint::default() };
                    let difference = scope.graph.binary(Binary::Subtract, pair[small], pair[large]);
                    constraints.push((difference, constraint, span, relation.strict()));
                }
            }
            Ok(())
        })
    }

    /// The formula, and the choices that were made in lowering it.
    pub fn finish(self, drawings: &'a Drawings, notes: &mut Notes) -> Parsed<(Formula, Choices)> {
        let Self { mut scope, declared, statements, objective, constraints, sliders } = self;
        let Some((objective, maximize, _)) = objective else {
            return Span::default().refuse(NO_OBJECTIVE);
        };
        if declared.variables.is_empty() {
            return Span::default().refuse("there are no variables; use one in the objective, as in minimize x^2");
        }
        scope.choices.report(scope.text, statements, notes);
        let locator = Locator::new(scope.text);
        let place = |span| locator.utf16(span);
        let sliders = sliders.into_iter().map(|(slider, span)| Slider { place: place(span), ..slider }).collect();
        let mut shape = Shape {
            variables: declared.variables,
            maximize,
            notes: notes.warnings.clone(),
            readings: notes.take_readings(&locator),
            sliders,
            ..Shape::default()
        };
        let (mut outputs, mut whole_sides) = (vec![scope.graph.id(objective)], WholeSides::default());
        for (difference, constraint, span, is_strict) in constraints {
            let difference = scope.graph.id(difference);
            let (output, strict) = whole_sides.settle(&mut scope.graph, &shape.variables, difference, is_strict);
            outputs.push(output);
            shape.constraints.push(Constraint { strict, place: Some(place(span)), ..constraint });
        }
        let size = scope.graph.size();
        let (named, design) = (named_formulas(&mut scope, statements), drawings.design(&mut scope)?);
        shape.design = design.as_ref().map(Design::summary);
        // What is only shown must not add to the work of a search.
        let mut formula = Formula::new(shape, scope.graph.cut_to(size), outputs);
        (formula.named, formula.design) = (named, design);
        formula.shape.notes.extend(unused_note(&formula));
        Ok((formula, scope.choices))
    }
}

/// Whether text has LaTeX's `⪯` or `⪰`, which compare vectors element by element, but matrices by their eigenvalues.
pub fn is_cone_order(text: &str) -> bool {
    text.contains("\\preceq") || text.contains("\\succeq")
}

/// Says which of a family, or which element of an array, a constraint is.
fn member_text(written: &str, over: &[Range], scope: &Scope, element: &[i64]) -> String {
    let indices =
        over.iter().zip(scope.case(over.len())).map(|(range, value)| format!("{} = {value}", excerpt(&range.index)));
    let axes = ["row", "column"].into_iter().chain(std::iter::repeat("layer"));
    let case: Vec<String> = indices.chain(axes.zip(element).map(|(axis, index)| format!("{axis} {index}"))).collect();
    if case.is_empty() { written.into() } else { format!("{written} for {}", case.join(", ")) }
}

/// The `let`s that depend on the variables or have indices, in the order written.
fn named_formulas<'a>(scope: &mut Scope<'a>, statements: &'a [Statement]) -> Named {
    let (mut seen, mut elements, mut values) = (HashSet::new(), Vec::new(), Vec::new());
    for name in statements.iter().filter_map(Statement::defines).filter(|name| seen.insert(*name)) {
        let (indices, own): (Vec<_>, Vec<_>) =
            if values.len() < MAX_NAMED { scope.values_of(name).into_iter().unzip() } else { break };
        elements.extend((!own.is_empty()).then(|| (name.to_owned(), indices)));
        values.extend(own);
    }
    Named { elements, readout: Readout::new(&mut scope.graph, &values) }
}

/// The variable and its range, where the lesser or the greater side is a variable and the other a constant.
fn simple_bound(
    scope: &Scope,
    variables: &[Variable],
    sides: [Value; 2],
    relation: Relation,
) -> Option<(usize, Interval)> {
    let (id, limit, sign) = match sides {
        [Value::Varying(id), Value::Known(limit)] => (id, limit.value, 1.0),
        [Value::Known(limit), Value::Varying(id)] => (id, -limit.value, -1.0),
        _ => return None,
    };
    let Node::Variable(index) = scope.graph.nodes[id as usize] else { return None };
    let whole = if relation.strict() { libm::ceil(limit) - 1.0 } else { libm::floor(limit) };
    let range = Interval::at_most(if variables.get(index as usize)?.integer { whole } else { limit });
    limit.is_finite().then_some((index as usize, if sign > 0.0 { range } else { -range + Interval::ZERO }))
}

/// The user's own words on one line. The `x` of `x, y >= 0` is joined to its bound.
fn constraint_text(text: &str, left: &Expr, relation: Relation, right: &Expr, over: &[Range]) -> String {
    let (whole, between) =
        (left.span.to(right.span).of(text), text.get(left.span.end..right.span.start).unwrap_or(","));
    let is_as_written = |range: &Range| whole.contains(&range.index) && !whole.contains("..") && !whole.contains('…');
    let written = if whole.contains(['\\', '$', '&'])
        || !over.iter().all(is_as_written)
        || [left, right].iter().any(|side| side.span.start == side.span.end)
    {
        format!("{} {} {}", print::text(left), relation.name(), print::text(right))
    } else if between.trim().is_empty() || !between.trim().chars().all(|c| "<>=≤≥⩽⩾≦≧".contains(c)) {
        format!("{} {} {}", left.span.of(text), relation.name(), right.span.of(text))
    } else {
        whole.into()
    };
    let code = written.split(ends_line).filter_map(|line| line.split('#').next());
    let line = code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    // A sentence's full stop is read as part of its last number.
    let line = line.strip_suffix('.').map_or_else(|| line.clone(), String::from);
    // A family's text is repeated for each of its members.
    line.char_indices()
        .nth(200)
        .filter(|_| !over.is_empty())
        .map_or_else(|| line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

fn unused_note(Formula { shape: Shape { variables, .. }, tape, .. }: &Formula) -> Option<String> {
    let mut unused =
        variables.iter().zip(tape.uses(variables.len())).filter(|(variable, used)| !used && variable.range() > 0.0);
    let name = excerpt(&unused.next()?.0.name);
    Some(match unused.count() {
        0 => format!("{name} is not used, so its value means nothing."),
        more => format!("{name} and {more} more variables are not used, so their values mean nothing."),
    })
}
