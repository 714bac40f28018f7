//! Expands an expression into the graph.

use super::array::Operand;
use super::choices::Choice;
use super::diagnostic::{Parsed, Span};
use super::scope::{Meaning, Scope};
use super::syntax::{Expr, Kind, Operator, Product, Range, series_name};
use crate::error::excerpt;
use crate::formula::MAX_VARIABLES;
use crate::formula::graph::Value;
use crate::formula::number::Constant;
use crate::formula::operation::{Binary, Unary};
use crate::formula::ratio::common_divisor;

/// Of expressions within expressions, counting those of the functions that are called.
const MAX_DEPTH: usize = 820;

impl<'a> Scope<'a> {
    /// Lowers what must be one number.
    pub fn lower(&mut self, expr: &'a Expr) -> Parsed<Value> {
        let operand = self.operand(expr)?;
        self.scalar(&operand, expr.span)
    }

    pub fn operand(&mut self, expr: &'a Expr) -> Parsed<Operand> {
        let operations = match &expr.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Series(..) => 0,
            Kind::Element(_, parts) | Kind::Combine(_, parts) => parts.len() - 1,
            Kind::Chain(_, rest) => rest.len(),
            Kind::Apply(_, arguments) => arguments.len(),
            _ => 1,
        };
        self.spend(operations, expr.span)?;
        if self.depth >= MAX_DEPTH {
            return expr.span.refuse(format!(
                "this is past the limit of {} levels of nesting, with its functions written out",
                super::MAX_NESTING
            ));
        }
        self.depth += 1;
        let value = self.expand(expr);
        self.depth -= 1;
        value
    }

    fn expand(&mut self, expr: &'a Expr) -> Parsed<Operand> {
        match &expr.kind {
            Kind::Number(number) => Ok(Operand::One(Value::Known(Constant::decimal(*number)))),
            Kind::Name(name) => self.name(name, expr.span),
            Kind::Element(name, indices) => self.element(name, indices, expr.span),
            Kind::Through(_) => expr.span.refuse("a range can stand only as an index, as in x[1..n]"),
            Kind::List(items) => self.list(items),
            Kind::Length(name) => self.length(name, expr.span),
            Kind::Negate(inner) => self.call(Unary::Negate, inner, expr.span),
            Kind::Call(function, inner) => self.call(*function, inner, expr.span),
            Kind::Apply(name, arguments) => self.apply(name, arguments, expr.span),
            Kind::Chain(first, rest) => self.chain(first, rest),
            Kind::Combine(operation, parts) => self.combine(*operation, parts),
            Kind::Power(parts) => self.power(parts, expr.span),
            Kind::Array(function, arguments) => self.array_function(*function, arguments, expr.span),
            Kind::If(parts) => self.conditional(parts),
            Kind::Comparison(..) | Kind::Logic(..) => expr.span.refuse("a condition is no number; put it in an if"),
            Kind::Series(operation, ranges, body) if ranges.is_empty() => self.reduce(*operation, body, expr.span),
            Kind::Series(operation, ranges, body) => self.series(*operation, ranges, body, expr.span),
            Kind::Transpose(inner) => self.transpose(inner, expr.span),
            Kind::Norm(inner, order) => self.norm(inner, *order, false),
        }
    }

    #[inline(never)]
    fn call(&mut self, function: Unary, inner: &'a Expr, span: Span) -> Parsed<Operand> {
        let x = self.operand(inner)?;
        let is_in_bars = || function == Unary::Abs && !span.of(self.text).ends_with(')');
        if x.values().len() > 1 && is_in_bars() {
            self.choices.note(span, Choice::NotNorm);
        }
        self.each(&[(&x, inner.span)], &mut |graph, x| graph.unary(function, x[0]))
    }

    #[inline(never)]
    fn list(&mut self, items: &'a [Expr]) -> Parsed<Operand> {
        let operands = items.iter().map(|item| self.operand(item)).collect::<Parsed<Vec<_>>>()?;
        self.stack(&operands, vec![items.len()], vec![], &|k| items[k].span)
    }

    #[inline(never)]
    fn power(&mut self, [base, exponent]: &'a [Expr; 2], span: Span) -> Parsed<Operand> {
        // The square of a norm has no root in it, so it is smooth at 0.
        if let (Kind::Norm(inner, 2.0), Some(2.0)) = (&base.kind, exponent.literal()) {
            return self.norm(inner, 2.0, true);
        }
        let x = self.operand(base)?;
        let result = match odd_fraction(exponent) {
            Some((above, below)) => self.each(&[(&x, base.span)], &mut |graph, x| graph.real_root(x[0], above, below)),
            None => {
                let y = self.operand(exponent)?;
                self.each(&[(&x, base.span), (&y, exponent.span)], &mut |graph, x| graph.power(x[0], x[1]))
            }
        };
        self.raised(result?, &x, exponent, span)
    }

    #[inline(never)]
    fn combine(&mut self, operation: Binary, parts: &'a [Expr]) -> Parsed<Operand> {
        let mut value = self.operand(&parts[0])?;
        for pair in parts.windows(2) {
            let next = self.operand(&pair[1])?;
            value = self.by_elements(operation, (&value, parts[0].span.to(pair[0].span)), (&next, pair[1].span))?;
        }
        Ok(value)
    }

    #[inline(never)]
    fn chain(&mut self, first: &'a Expr, mut rest: &'a [(Operator, Expr)]) -> Parsed<Operand> {
        let (mut value, mut span) = self.link(first, &mut rest)?;
        while let Some((operator, expr)) = rest.split_off_first() {
            let (next, next_span) = self.link(expr, &mut rest)?;
            let (left, right) = ((&value, span), (&next, next_span));
            let is_bracketed_number = expr.literal().is_some() && *operator == Operator::Multiply(Product::Implied);
            if is_bracketed_number && value.values().len() > 1 {
                self.choices.note(expr.span, Choice::NotElement);
            }
            value = match (&value, &next, *operator) {
                (Operand::One(x), Operand::One(y), _) => Operand::One(self.graph.binary(operator.on_numbers(), *x, *y)),
                (.., Operator::Multiply(product)) => self.product(product, left, right)?,
                (.., Operator::Divide) => self.quotient(left, right)?,
                _ => self.by_elements(operator.on_numbers(), left, right)?,
            };
            span = span.to(next_span);
        }
        Ok(value)
    }

    /// One term or factor of a chain. `1ᵀ` has no length of its own, so it takes the next factor with it.
    fn link(&mut self, expr: &'a Expr, rest: &mut &'a [(Operator, Expr)]) -> Parsed<(Operand, Span)> {
        match (&expr.kind, *rest) {
            (Kind::Transpose(one), [(Operator::Multiply(_), next), after @ ..]) if one.literal() == Some(1.0) => {
                *rest = after;
                let operand = self.operand(next)?;
                Ok((self.ones_row_times((&operand, next.span))?, expr.span.to(next.span)))
            }
            _ => Ok((self.operand(expr)?, expr.span)),
        }
    }

    #[inline(never)]
    fn apply(&mut self, name: &'a str, arguments: &'a [Expr], span: Span) -> Parsed<Operand> {
        if let Meaning::External(counts) = *self.meaning(name) {
            return self.external(name, arguments, counts, span);
        }
        let &mut Meaning::Function(parameters, body) = self.meaning(name) else {
            return span.refuse(format!("{} is not a function", excerpt(name)));
        };
        if parameters.len() != arguments.len() {
            return span.refuse(format!(
                "{0} is defined as {0}({1}), with a different number of values",
                excerpt(name),
                excerpt(&parameters.join(", "))
            ));
        }
        let bind =
            |(parameter, argument): (&'a String, &'a Expr)| Ok((self.number(parameter), self.operand(argument)?));
        let bound = parameters.iter().zip(arguments).map(bind).collect::<Parsed<Vec<_>>>()?;
        let outer = std::mem::replace(&mut self.frame, self.locals.len());
        self.locals.extend(bound);
        let value = self.operand(body);
        self.locals.truncate(std::mem::replace(&mut self.frame, outer));
        value
    }

    /// The result of each call is a variable of its own, numbered past any real one.
    #[inline(never)]
    fn external(
        &mut self,
        name: &'a str,
        arguments: &'a [Expr],
        [least, most]: [usize; 2],
        span: Span,
    ) -> Parsed<Operand> {
        if !(least..=most).contains(&arguments.len()) {
            let name = name.split(' ').next().unwrap_or(name);
            let count = if least == most { least.to_string() } else { format!("{least} or {most}") };
            return span.refuse(format!("{name} takes {count} {}", if most == 1 { "value" } else { "values" }));
        }
        let inputs = arguments
            .iter()
            .map(|argument| self.lower(argument).map(|value| self.graph.id(value)))
            .collect::<Parsed<_>>()?;
        let result = self.graph.variable(MAX_VARIABLES + self.calls.len());
        self.calls.push((name, inputs, self.graph.id(result)));
        Ok(Operand::One(result))
    }

    #[inline(never)]
    fn series(&mut self, operation: Binary, ranges: &'a [Range], body: &'a Expr, span: Span) -> Parsed<Operand> {
        if ranges.iter().any(|range| range.ends.is_none()) {
            self.has_open_range = true;
            return Ok(Operand::One(self.graph.variable(0)));
        }
        let mut total: Option<Operand> = None;
        self.each_case(ranges, &mut |scope| {
            let term = scope.operand(body)?;
            total = Some(match &total {
                Some(total) => scope.each(&[(total, body.span), (&term, body.span)], &mut |graph, x| {
                    graph.binary(operation, x[0], x[1])
                })?,
                None => term,
            });
            Ok(())
        })?;
        match (total, operation) {
            // In a term that is repeated, a name whose shape is unknown is no sign of a vector.
            (Some(Operand::Unsized(_)), _) => Ok(Operand::UNKNOWN),
            (Some(total), _) => Ok(total),
            (None, Binary::Add) => Ok(Operand::One(Value::exact(0.0))),
            (None, Binary::Multiply) => Ok(Operand::One(Value::exact(1.0))),
            _ => span.refuse(format!("this {} is over no values at all; check its ranges", series_name(operation))),
        }
    }
}

/// A literal fraction in lowest terms, if its denominator is odd and above 1.
fn odd_fraction(expr: &Expr) -> Option<(i32, i32)> {
    fn whole(expr: &Expr) -> Option<i32> {
        match &expr.kind {
            Kind::Number(number) => Some(*number as i32).filter(|&whole| f64::from(whole) == *number),
            Kind::Negate(inner) => whole(inner).map(|whole| -whole),
            _ => None,
        }
    }
    match &expr.kind {
        Kind::Negate(inner) => odd_fraction(inner).map(|(above, below)| (-above, below)),
        Kind::Chain(first, rest) if rest.len() == 1 && rest[0].0 == Operator::Divide => {
            let (above, below) = (whole(first)?, whole(&rest[0].1).filter(|&below| below != 0)?);
            let common =
                common_divisor(above.unsigned_abs().into(), below.unsigned_abs().into()) as i32 * below.signum();
            Some((above / common, below / common)).filter(|(_, below)| below % 2 == 1 && *below > 1)
        }
        _ => None,
    }
}
