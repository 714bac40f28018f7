//! Arithmetic on vectors and matrices, other than products, and the messages for shapes that do not fit.

use super::array::{Array, Operand, Suspects, count};
use super::choices::Choice;
use super::diagnostic::{Diagnostic, Parsed, Span};
use super::scope::Scope;
use super::syntax::{ArrayFunction, Expr, Kind, Operator, Product, series_name};
use crate::formula::graph::{Graph, Value};
use crate::formula::number::Constant;
use crate::formula::operation::{Binary, Unary};

/// An operand, and where it is written.
pub type Placed<'o> = (&'o Operand, Span);

/// For an array that meets one number: refuses `[2,5]`, which there may be 2.5 in brackets.
fn no_decimal_comma(array: Span, text: &str) -> Parsed<()> {
    let inner = array.of(text).strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let Some((whole, fraction)) = inner.and_then(|inner| inner.split_once(',')) else { return Ok(()) };
    if whole.parse::<i64>().is_err() || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(());
    }
    let [number, list] = [format!("{whole}.{fraction}"), format!("[{whole}, {fraction}]")];
    let fault = array.fault(format!("a number cannot hold a comma; write {number}, or for a list {list}"));
    Err(fault.write(number).write(list))
}

impl<'a> Scope<'a> {
    pub(super) fn misfit(&self, (left, first): Placed, (right, second): Placed, rule: &str) -> Diagnostic {
        let [a, b] = [first, second].map(|span| span.quote(self.text));
        first.to(second).fault(format!("{a} is {} and {b} is {}; {rule}", left.described(), right.described()))
    }

    pub(super) fn note_vectors(&mut self, names: &[usize]) {
        self.evidence.iter_mut().for_each(|evidence| evidence.vectors.extend(names));
    }

    pub(super) fn note_length(&mut self, names: &[usize], length: usize) {
        self.evidence.iter_mut().for_each(|evidence| evidence.lengths.extend(names.iter().map(|&name| (name, length))));
    }

    /// What is known of an array's result with names whose shape is not. They count as numbers until shown otherwise.
    pub(super) fn beside_unsized(&mut self, names: &[usize], array: &Operand, length: Option<usize>) -> Operand {
        length.into_iter().for_each(|length| self.note_length(names, length));
        let are_numbers = self.evidence.as_ref().is_some_and(|evidence| {
            !names.is_empty() && !evidence.vectors.iter().rev().take(64).any(|name| names.contains(name))
        });
        if are_numbers { array.clone() } else { Operand::UNKNOWN }
    }

    /// The one number that must stand here.
    pub(super) fn scalar(&mut self, operand: &Operand, span: Span) -> Parsed<Value> {
        match operand {
            Operand::Many(array) if array.values.len() > 1 => {
                self.no_suspect_products(array, true)?;
                no_decimal_comma(span, self.text)?;
                let fault = span.fault(format!(
                    "{} is {}, and one number must stand here; take an element, a sum or a norm",
                    span.quote(self.text),
                    operand.described()
                ));
                Err(fault.write(format!("sum({})", span.of(self.text))))
            }
            Operand::Unsized(names) => {
                self.evidence.iter_mut().for_each(|evidence| evidence.numbers.extend(names));
                Ok(self.graph.variable(0))
            }
            _ => Ok(operand.single().unwrap_or_else(|| self.graph.variable(0))),
        }
    }

    /// Refuses an array of products that stands against one number, since `c*x` there is far more often an inner product.
    fn no_suspect_products(&mut self, array: &Array, is_sure: bool) -> Parsed<()> {
        let products = &array.suspects.products;
        let Some(&factor) = products.first() else { return Ok(()) };
        if let Some(evidence) = &mut self.evidence {
            evidence.inner_products.extend(products.iter().map(|&span| (span, is_sure)));
        }
        let fault = factor.fault("this product of two vectors is not one number; write · for their inner product");
        Err(fault.fix("Take the inner product", factor.star_before(self.text), " · "))
    }

    /// The two sides of a constraint, element by element. It has the shape of whichever is an array.
    pub fn sides(&mut self, left: Placed, right: Placed) -> Parsed<(Operand, Vec<[Value; 2]>)> {
        if let (Operand::Many(array), Operand::One(_) | Operand::Unsized(_))
        | (Operand::One(_) | Operand::Unsized(_), Operand::Many(array)) = (left.0, right.0)
        {
            self.no_suspect_products(array, false)?;
        }
        for (one, many) in [(left, right), (right, left)] {
            let is_formula =
                matches!(one.0, Operand::One(Value::Varying(_))) && one.1.of(self.text).contains(['(', '*', '@']);
            let limits = many.0.values();
            let are_constants = limits.iter().all(|limit| limit.known().is_some());
            if is_formula && are_constants && limits.iter().any(|limit| limit.known() != limits[0].known()) {
                self.choices.note(many.1, Choice::EveryElement);
            }
        }
        let mut pairs = Vec::new();
        let shape = self.each(&[left, right], &mut |_, x| {
            pairs.push([x[0], x[1]]);
            x[0]
        })?;
        Ok((shape, pairs))
    }

    /// Works element by element on up to three operands. One number goes with every element.
    pub(super) fn each(
        &mut self,
        operands: &[Placed],
        apply: &mut dyn FnMut(&mut Graph, &[Value]) -> Value,
    ) -> Parsed<Operand> {
        let (mut widest, mut names, mut is_unsized) = (operands[0], Vec::new(), false);
        for &(operand, span) in operands {
            match operand {
                Operand::Unsized(more) => {
                    names.extend(more.iter().take(8usize.saturating_sub(names.len())));
                    is_unsized = true;
                }
                Operand::Many(_) if widest.0.values().len() <= 1 => widest = (operand, span),
                Operand::Many(array) if array.values.len() > 1 && array.sizes != widest.0.sizes() => {
                    return Err(self.misfit(
                        widest,
                        (operand, span),
                        "element by element, their shapes must be the same",
                    ));
                }
                _ => {}
            }
        }
        names.retain(|_| {
            !operands.iter().any(|(operand, _)| matches!(operand, Operand::Unsized(own) if own.is_empty()))
        });
        let mut at = |graph: &mut Graph, place: usize| {
            let value = |k: usize| {
                operands
                    .get(k)
                    .map(|(operand, _)| operand.values())
                    .map_or(Value::exact(0.0), |values| values[place.min(values.len() - 1)])
            };
            apply(graph, &[0, 1, 2].map(value))
        };
        let array = match widest.0 {
            Operand::Many(array) if is_unsized => {
                return Ok(self.beside_unsized(&names, widest.0, (array.sizes.len() == 1).then_some(array.sizes[0])));
            }
            Operand::Many(array) => array,
            _ if is_unsized => return Ok(Operand::Unsized(names)),
            _ => return Ok(Operand::One(at(&mut self.graph, 0))),
        };
        if operands.iter().any(|(operand, _)| matches!(operand, Operand::One(_))) {
            no_decimal_comma(widest.1, self.text)?;
        }
        self.spend(array.values.len(), widest.1)?;
        let mut result = array.with((0..array.values.len()).map(|place| at(&mut self.graph, place)).collect());
        for (operand, _) in operands {
            if let Operand::Many(other) = operand
                && !std::rc::Rc::ptr_eq(array, other)
            {
                result.suspects.join(&other.suspects);
                result.origin.retain(|_| other.extents() == array.extents());
            }
        }
        Ok(result.into())
    }

    /// Items of one shape, laid out along some indices before their own.
    pub(super) fn stack(
        &mut self,
        items: &[Operand],
        sizes: Vec<usize>,
        origin: Vec<i64>,
        span: &dyn Fn(usize) -> Span,
    ) -> Parsed<Operand> {
        if items.iter().any(|item| item.values().is_empty()) {
            // While shapes are being found, a name in a list is taken for a number.
            if self.evidence.is_none() || !self.wanted.is_empty() || items.iter().any(|item| !item.sizes().is_empty()) {
                return Ok(Operand::UNKNOWN);
            }
            return Ok(Operand::array(sizes, vec![self.graph.variable(0); items.len()]));
        }
        let first = &items[0];
        if let Some(k) = items.iter().position(|item| item.sizes() != first.sizes()) {
            return span(k).refuse(format!(
                "this row is not as long as the first, which has {} values; this has {}",
                first.values().len(),
                items[k].values().len()
            ));
        }
        self.spend(first.sizes().len().min(1) * first.values().len().saturating_mul(items.len()), span(0))?;
        let values = items.iter().flat_map(Operand::values).copied().collect();
        Ok(Array { sizes: [&sizes, first.sizes()].concat(), origin, values, ..Array::default() }.into())
    }

    /// An array's power is that of each element. A matrix's may have been meant as a matrix power, and `c^T`, where `T` has
    /// a value, as a transpose.
    pub(super) fn raised(&mut self, result: Operand, base: &Operand, exponent: &Expr, span: Span) -> Parsed<Operand> {
        let Operand::Many(array) = base else { return Ok(result) };
        let is_t = array.values.len() > 1 && matches!(&exponent.kind, Kind::Name(name) if name == "T");
        if array.is_table() && exponent.literal() == Some(-1.0) {
            return span.refuse("there is no inverse of a matrix; for the reciprocal of each element, write 1/A");
        }
        if is_t {
            self.choices.note(span, Choice::PowerOfT);
        }
        Ok(if is_t || array.is_table() { result.suspecting(|suspects| suspects.power = Some(span)) } else { result })
    }

    #[inline(never)]
    pub(super) fn transpose(&mut self, inner: &'a Expr, span: Span) -> Parsed<Operand> {
        let operand = self.operand(inner)?;
        let array = match &operand {
            Operand::Many(array) if array.sizes.len() <= 2 => array,
            Operand::Unsized(names) => {
                self.note_vectors(names);
                return Ok(operand);
            }
            _ => {
                let message = format!(
                    "{} is {}, which has no transpose; if T is a power, give it a value",
                    inner.span.quote(self.text),
                    operand.described()
                );
                return Err(span.fault(message).add_line(self.text, "let T = 1"));
            }
        };
        self.spend(array.values.len(), span)?;
        let (rows, columns) = (array.sizes[0], array.sizes.get(1).copied().unwrap_or(1));
        let values = (0..rows * columns).map(|place| array.values[place % rows * columns + place / rows]).collect();
        let sizes = array.sizes.iter().rev().copied().collect();
        let suspects = Suspects { products: vec![], power: array.suspects.power };
        Ok(Array { sizes, values, is_row: array.is_vector() && !array.is_row, suspects, origin: vec![] }.into())
    }

    pub(super) fn total(&mut self, operation: Binary, operand: &Operand) -> Operand {
        if let Operand::Unsized(names) = operand {
            self.note_vectors(names);
        }
        let total = operand.values().iter().copied().reduce(|total, term| self.graph.binary(operation, total, term));
        total.map_or(Operand::UNKNOWN, Operand::One)
    }

    /// `sum(x)`, and likewise `prod`, `min` and `max`.
    #[inline(never)]
    pub(super) fn reduce(&mut self, operation: Binary, body: &'a Expr, span: Span) -> Parsed<Operand> {
        let (name, is_sum) = (series_name(operation), operation == Binary::Add);
        let cost = if is_sum { self.costs_of_elements(body)? } else { None };
        let operand = cost.map_or_else(|| self.operand(body), Ok)?;
        // An inner product has done its adding up already, as in `sum(c · x)`.
        let ends_in_dot =
            matches!(&body.kind, Kind::Chain(_, rest) if rest[rest.len() - 1].0 == Operator::Multiply(Product::Dot));
        if matches!(operand, Operand::One(_)) && !(is_sum && ends_in_dot) {
            return span.refuse(format!(
                "{name} takes a vector or a range, as in {name}(i = 1..n, x[i]), and {} is one number",
                body.span.quote(self.text)
            ));
        }
        self.spend(operand.values().len(), span)?;
        Ok(self.total(operation, &operand))
    }

    #[inline(never)]
    pub(super) fn array_function(
        &mut self,
        function: ArrayFunction,
        arguments: &'a [Expr],
        span: Span,
    ) -> Parsed<Operand> {
        let name = function.name();
        match (function, arguments) {
            (ArrayFunction::Mean, [inner]) => {
                let array = self.operand(inner)?;
                if let Operand::One(_) = array {
                    return span
                        .refuse(format!("mean takes a vector, and {} is one number", inner.span.quote(self.text)));
                }
                self.spend(array.values().len(), span)?;
                let (total, count) = (self.total(Binary::Add, &array), Value::exact(array.values().len() as f64));
                self.each(&[(&total, span)], &mut |graph, x| graph.binary(Binary::Divide, x[0], count))
            }
            (ArrayFunction::Diag, [inner]) => {
                let array = self.operand(inner)?;
                self.diagonal((&array, inner.span))
            }
            (ArrayFunction::Ones | ArrayFunction::Zeros, [_] | [_, _]) => {
                let sizes = arguments.iter().map(|size| self.index(size)).collect::<Parsed<Vec<i64>>>()?;
                if sizes.iter().any(|&size| size < 1) {
                    return span.refuse(format!("the sizes of {name} must be at least 1"));
                }
                let count = count(&sizes.iter().map(|&size| [1, size]).collect::<Vec<_>>());
                self.spend(count, span)?;
                let values = vec![Value::exact(f64::from(function == ArrayFunction::Ones)); count];
                Ok(match sizes[..] {
                    [rows, columns] if rows > 1 && columns > 1 => {
                        Operand::array(vec![rows as usize, columns as usize], values)
                    }
                    _ => Array { sizes: vec![count], values, is_row: sizes[0] == 1, ..Array::default() }.into(),
                })
            }
            (ArrayFunction::Mean | ArrayFunction::Diag, _) => span.refuse(format!("{name} takes one vector or matrix")),
            _ => span.refuse(format!("{name} takes a length, or the numbers of rows and of columns")),
        }
    }

    /// The diagonal matrix of a vector, or the diagonal of a square matrix.
    fn diagonal(&mut self, (array, span): Placed) -> Parsed<Operand> {
        match (array, array.sizes()) {
            (Operand::Unsized(names), _) => {
                self.note_vectors(names);
                Ok(Operand::UNKNOWN)
            }
            (_, &[size]) => {
                self.spend(size.saturating_mul(size), span)?;
                let mut values = vec![Value::exact(0.0); size * size];
                values.iter_mut().step_by(size + 1).zip(array.values()).for_each(|(entry, &value)| *entry = value);
                Ok(Operand::array(vec![size, size], values))
            }
            (_, &[rows, columns]) if rows == columns => {
                Ok(Operand::array(vec![rows], array.values().iter().copied().step_by(rows + 1).collect()))
            }
            _ => span.refuse(format!("diag takes a vector or a square matrix, and this is {}", array.described())),
        }
    }

    #[inline(never)]
    pub(super) fn norm(&mut self, inner: &'a Expr, order: f64, is_squared: bool) -> Parsed<Operand> {
        let vector = self.operand(inner)?;
        if vector.sizes().iter().filter(|&&size| size > 1).count() > 1 {
            let message = format!(
                "{} is {}, and only a vector has a norm here; write one out, as in sqrt(sum(A^2))",
                inner.span.quote(self.text),
                vector.described()
            );
            return inner.span.refuse(message);
        }
        let power = Value::Known(Constant::decimal(order));
        let sizes = self.each(&[(&vector, inner.span)], &mut |graph, x| {
            let size = if order == 2.0 { x[0] } else { graph.unary(Unary::Abs, x[0]) };
            if order.is_finite() { graph.power(size, power) } else { size }
        })?;
        let total = self.total(if order.is_finite() { Binary::Add } else { Binary::Max }, &sizes);
        self.each(&[(&total, inner.span)], &mut |graph, x| match order {
            _ if is_squared || order == 1.0 || order.is_infinite() => x[0],
            2.0 => graph.unary(Unary::Sqrt, x[0]),
            _ => {
                let root = graph.binary(Binary::Divide, Value::exact(1.0), power);
                graph.power(x[0], root)
            }
        })
    }
}
