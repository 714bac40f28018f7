//! `draw`: how a point looks. It is lowered after everything else, so that it can never affect the answer.

mod fit;
mod parse;

pub use parse::drawing_length;

use super::array::Operand;
use super::diagnostic::{Parsed, Span};
use super::scope::Scope;
use super::syntax::{Drawing, Expr, Range, Statement};
use crate::error::{excerpt, grouped};
use crate::formula::design::{Design, Figure, MAX_PARTS, Part};
use crate::formula::graph::Value;
use crate::formula::operation::Binary;
use crate::formula::readout::Readout;

const MAX_NUMBERS: usize = 50_000;
/// A curve is drawn as so many straight pieces.
const PIECES: u32 = 160;

#[derive(Default)]
struct Sheet {
    parts: Vec<Part>,
    values: Vec<Value>,
}

#[derive(Default)]
pub struct Drawings {
    pub asked: Vec<Statement>,
    /// Those of a fit that has none of its own. If they cannot be made, that is no mistake.
    unasked: Vec<Statement>,
}

pub fn set_apart(statements: &mut Vec<Statement>) -> Drawings {
    let asked: Vec<Statement> =
        statements.extract_if(.., |statement| matches!(statement, Statement::Draw { .. })).collect();
    Drawings {
        unasked: asked.is_empty().then(|| fit::drawings_of_fit(statements)).flatten().unwrap_or_default(),
        asked,
    }
}

impl Drawings {
    pub fn design<'a>(&'a self, scope: &mut Scope<'a>) -> Parsed<Option<Design>> {
        Ok(design(scope, &self.asked)?.or_else(|| design(scope, &self.unasked).ok().flatten()))
    }
}

fn design<'a>(scope: &mut Scope<'a>, statements: &'a [Statement]) -> Parsed<Option<Design>> {
    let mut sheet = Sheet::default();
    scope.operations = 0;
    for statement in statements {
        let Statement::Draw { drawing, over } = statement else { continue };
        let outcome = scope.each_case(over, &mut |scope| sheet.add(scope, drawing));
        if let Some((name, span)) = scope.undeclared.values().next().copied().or(scope.lengthless) {
            return span.refuse(format!(
                "{} is not a name of the problem, or not with this index; a drawing has no variables of its own",
                excerpt(name)
            ));
        }
        outcome?;
        if scope.has_open_range {
            return drawing.span.refuse("each index of a drawing needs its range, as in for i = 1..n");
        }
    }
    Ok((!sheet.parts.is_empty())
        .then(|| Design { parts: sheet.parts, readout: Readout::new(&mut scope.graph, &sheet.values) }))
}

/// The arguments side by side. Where some are vectors, there is a row for each element.
fn rows<'a>(scope: &mut Scope<'a>, arguments: &mut dyn Iterator<Item = &'a Expr>) -> Parsed<Vec<Vec<Value>>> {
    let operands: Vec<(Operand, Span)> =
        arguments.map(|argument| Ok((scope.operand(argument)?, argument.span))).collect::<Parsed<_>>()?;
    let Some((widest, span)) = operands.iter().max_by_key(|(operand, _)| operand.values().len()) else {
        return Ok(vec![]);
    };
    let mut rows = vec![Vec::new(); widest.values().len()];
    for (operand, own) in &operands {
        let column = scope.each(&[(operand, *own), (widest, *span)], &mut |_, x| x[0])?;
        rows.iter_mut().zip(column.values()).for_each(|(row, value)| row.push(*value));
    }
    Ok(rows)
}

impl Sheet {
    fn add<'a>(&mut self, scope: &mut Scope<'a>, drawing: &'a Drawing) -> Parsed<()> {
        let Drawing { figure, along, arguments, width, shade, .. } = drawing;
        let usual = Value::exact(if figure.is_solid() { 1.5 } else { 2.0 });
        if !matches!(figure, Figure::Path | Figure::Polygon | Figure::Curve) {
            for mut row in rows(scope, &mut arguments.iter().chain(width).chain(shade))? {
                let shade = row.pop_if(|_| shade.is_some()).unwrap_or(usual);
                let width = row.pop_if(|_| width.is_some()).unwrap_or(usual);
                self.push(drawing, [width, shade], row)?;
            }
            return Ok(());
        }
        let mut style = |given: &'a Option<Expr>| given.as_ref().map_or(Ok(usual), |expr| scope.lower(expr));
        let (style, mut numbers) = ([style(width)?, style(shade)?], Vec::new());
        if let (Figure::Curve, [range]) = (figure, &along[..]) {
            numbers = sampled(scope, range, arguments)?;
        } else {
            scope.each_case(along, &mut |scope| {
                numbers.extend(rows(scope, &mut arguments.iter())?.concat());
                if numbers.len() > MAX_NUMBERS { too_much(drawing) } else { Ok(()) }
            })?;
        }
        self.push(drawing, style, numbers)
    }

    fn push(&mut self, drawing: &Drawing, style: [Value; 2], numbers: Vec<Value>) -> Parsed<()> {
        if self.parts.len() == MAX_PARTS || self.values.len() + numbers.len() > MAX_NUMBERS {
            return too_much(drawing);
        }
        let is_fixed = numbers.iter().chain(&style).all(|value| value.known().is_some());
        let usual = drawing.figure.usual_colour(is_fixed);
        let colour = drawing.shade.is_none().then_some(drawing.colour.unwrap_or(usual));
        let text = drawing.text.clone().unwrap_or_default();
        self.parts.push(Part { figure: drawing.figure, count: 2 + numbers.len(), text, colour, is_fixed });
        self.values.extend(style.into_iter().chain(numbers));
        Ok(())
    }
}

fn too_much<T>(drawing: &Drawing) -> Parsed<T> {
    let [parts, points] = [MAX_PARTS, MAX_NUMBERS / 2].map(|limit| grouped(limit as u64));
    drawing
        .span
        .refuse(format!("this is past the limit of {parts} shapes, or of {points} points in a drawing; draw fewer"))
}

/// The points of `curve(t = a..b, y)` or `curve(t = a..b, x, y)`, whose ends need be neither whole nor constant.
fn sampled<'a>(scope: &mut Scope<'a>, range: &'a Range, arguments: &'a [Expr]) -> Parsed<Vec<Value>> {
    let Some(ends) = &range.ends else { return Ok(vec![]) };
    let (first, last) = (scope.lower(&ends[0])?, scope.lower(&ends[1])?);
    let (length, number, mut numbers) =
        (scope.graph.binary(Binary::Subtract, last, first), scope.number(&range.index), Vec::new());
    for piece in 0..=PIECES {
        let offset = scope.graph.binary(Binary::Multiply, length, Value::exact(f64::from(piece) / f64::from(PIECES)));
        let place = scope.graph.binary(Binary::Add, first, offset);
        scope.locals.push((number, Operand::One(place)));
        let values: Parsed<Vec<Value>> = arguments.iter().map(|argument| scope.lower(argument)).collect();
        scope.locals.pop();
        numbers.extend((arguments.len() == 1).then_some(place).into_iter().chain(values?));
    }
    Ok(numbers)
}
