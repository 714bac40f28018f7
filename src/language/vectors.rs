//! Arithmetic on vectors and matrices, and the messages for shapes that do not fit.

use super::array::{Array, Operand};
use super::diagnostic::{Diagnostic, Parsed, Span};
use super::scope::Scope;
use super::syntax::{Expr, Kind, series_name};
use crate::formula::graph::{Graph, Value};
use crate::formula::number::Constant;
use crate::formula::operation::{Binary, Unary};

/// An operand, and where it is written.
pub type Placed<'o> = (&'o Operand, Span);

impl<'a> Scope<'a> {
    fn misfit(&self, (left, first): Placed, (right, second): Placed, rule: &str) -> Diagnostic {
        let [a, b] = [first, second].map(|span| span.quote(self.text));
        first.to(second).fault(format!("{a} is {} and {b} is {}; {rule}", left.described(), right.described()))
    }

    fn note_vectors(&mut self, names: &[usize]) {
        self.evidence.iter_mut().for_each(|evidence| evidence.vectors.extend(names));
    }

    fn note_length(&mut self, names: &[usize], length: usize) {
        self.evidence.iter_mut().for_each(|evidence| evidence.lengths.extend(names.iter().map(|&name| (name, length))));
    }

    /// What is known of an array's result with names whose shape is not. They count as numbers until shown otherwise.
    fn beside_unsized(&mut self, names: &[usize], array: &Operand, length: Option<usize>) -> Operand {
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
                self.no_factors(array, false)?;
                let fault = span.fault(format!(
                    "{} is {}, and one number must stand here; take an element, a sum or a norm",
                    span.quote(self.text),
                    operand.described()
                ));
                Err(fault.write(format!("sum({})", span.of(self.text))))
            }
            _ => Ok(operand.single().unwrap_or_else(|| self.graph.variable(0))),
        }
    }

    /// Refuses an array of products that stands against one number, since `c*x` there is far more often an inner product.
    fn no_factors(&mut self, array: &Array, is_doubtful: bool) -> Parsed<()> {
        let Some(&factor) = array.factors.first().filter(|_| array.sizes.len() == 1) else { return Ok(()) };
        self.evidence.iter_mut().for_each(|evidence| {
            evidence.inner_products.extend(array.factors.iter().map(|&span| (span, !is_doubtful)))
        });
        let name = factor.quote(self.text);
        let fault = factor.fault(format!("this multiplies two vectors element by element; write {name}^T for their inner product, or give them an index"));
        Err(fault.fix("Take the inner product", factor.after(), "ᵀ"))
    }

    /// The two sides of a constraint, element by element. It has the shape of whichever is an array.
    pub fn sides(&mut self, left: Placed, right: Placed) -> Parsed<(Operand, Vec<[Value; 2]>)> {
        if let (Operand::Many(array), Operand::One(_) | Operand::Unsized(_))
        | (Operand::One(_) | Operand::Unsized(_), Operand::Many(array)) = (left.0, right.0)
        {
            self.no_factors(array, true)?;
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
        self.spend(array.values.len(), widest.1)?;
        let mut result = array.with((0..array.values.len()).map(|place| at(&mut self.graph, place)).collect());
        for (operand, _) in operands {
            if let Operand::Many(other) = operand
                && !std::rc::Rc::ptr_eq(array, other)
            {
                result.factors.extend(other.factors.iter().take(16usize.saturating_sub(result.factors.len())));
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

    /// A product or a quotient with an array in it. `spans` holds the whole left side, and its last array.
    #[inline(never)]
    pub(super) fn product(
        &mut self,
        operation: Binary,
        left: &Operand,
        spans: [Span; 2],
        right: &Operand,
        span: Span,
    ) -> Parsed<Operand> {
        let placed = [(left, spans[0]), (right, span)];
        let by_elements = |scope: &mut Self| scope.each(&placed, &mut |graph, x| graph.binary(operation, x[0], x[1]));
        let sign = self.text.get(spans[0].end..span.start).unwrap_or_default();
        let is_table = |array: &Array| array.sizes.len() > 1 && array.values.len() > 1;
        match (left, right) {
            (_, Operand::Many(divisor)) if operation == Binary::Divide && is_table(divisor) && !self.is_summing => {
                span.refuse("there is no dividing by a matrix; give it indices to divide element by element")
            }
            (Operand::Unsized(_), Operand::Unsized(_)) => Ok(Operand::UNKNOWN),
            _ if operation == Binary::Divide => by_elements(self),
            (Operand::Many(a), Operand::Unsized(names)) if is_table(a) || a.is_transposed || sign.contains('@') => {
                self.note_vectors(names);
                self.note_length(names, a.sizes[a.sizes.len() - 1]);
                Ok(Operand::UNKNOWN)
            }
            (Operand::Unsized(names), Operand::Many(b)) => {
                self.note_vectors(if sign.contains('@') { names } else { &[] });
                Ok(self.beside_unsized(names, right, Some(b.sizes[0])))
            }
            (Operand::Many(a), Operand::Many(b)) if a.values.len() > 1 && b.values.len() > 1 => {
                let (ranks, is_turned) = ([a.sizes.len(), b.sizes.len()], a.is_transposed || b.is_transposed);
                let is_inner =
                    sign.contains('@') || (!self.is_summing && (sign.contains(['·', '⋅']) || sign.contains("cdot")));
                if ranks == [1, 1] && a.is_transposed == b.is_transposed && is_inner {
                    self.no_factors(&Array { factors: vec![spans[1]], sizes: vec![2], ..Array::default() }, false)?;
                }
                let is_elementwise = match ranks {
                    [1, 1] => a.is_transposed == b.is_transposed,
                    _ => {
                        ranks[0] == ranks[1] && (ranks[0] > 2 || (self.is_summing && !is_turned && !sign.contains('@')))
                    }
                };
                if is_elementwise {
                    let mut result = by_elements(self)?;
                    if let Operand::Many(array) = &mut result
                        && (is_table(a) || !sign.contains(".*"))
                    {
                        std::rc::Rc::make_mut(array).factors.push(spans[1]);
                    }
                    return Ok(result);
                }
                if sign.contains(".*") || (is_table(a) && !a.factors.is_empty()) {
                    return spans[0]
                        .to(span)
                        .refuse("this may multiply as matrices or element by element; write it with indices");
                }
                self.matrix_product(a, b, spans[0].to(span)).unwrap_or_else(|| {
                    Err(self.misfit(
                        placed[0],
                        placed[1],
                        "to multiply them, the columns of the first must be as many as the rows of the second",
                    ))
                })
            }
            _ => by_elements(self),
        }
    }

    /// None where the shapes do not fit. A vector before a matrix is a row.
    fn matrix_product(&mut self, a: &Array, b: &Array, span: Span) -> Option<Parsed<Operand>> {
        let (rows, inner, columns) = match (&a.sizes[..], &b.sizes[..]) {
            (&[n], &[m]) if b.is_transposed => (Some(n), [1, 1], Some(m)),
            (&[n], &[m]) => (None, [n, m], None),
            (&[n], &[m, columns]) => (None, [n, m], Some(columns)),
            (&[rows, n], &[m]) if !b.is_transposed => (Some(rows), [n, m], None),
            (&[rows, n], &[m, columns]) => (Some(rows), [n, m], Some(columns)),
            _ => return None,
        };
        let (length, [height, width]) =
            (Some(inner[0]).filter(|&n| n == inner[1])?, [rows, columns].map(|size| size.unwrap_or(1)));
        let work = self.spend((2 * length - 1).saturating_mul(height).saturating_mul(width), span);
        Some(work.map(|()| {
            let entry = |place: usize| {
                let terms =
                    (0..length).map(|k| [a.values[place / width * length + k], b.values[k * width + place % width]]);
                let total = terms.fold(None, |total: Option<Value>, [x, y]| {
                    let term = self.graph.binary(Binary::Multiply, x, y);
                    Some(total.map_or(term, |total| self.graph.binary(Binary::Add, total, term)))
                });
                total.unwrap_or(Value::exact(0.0))
            };
            let (values, sizes) = ((0..height * width).map(entry).collect(), rows.into_iter().chain(columns).collect());
            Array { sizes, values, is_transposed: rows.is_none(), ..Array::default() }.into()
        }))
    }

    /// The power of a matrix, and `c^T` where `T` has a value, may each be meant in two ways.
    pub(super) fn check_power(&self, base: &Operand, written: &Expr, exponent: &Expr) -> Parsed<()> {
        let span = written.span.to(exponent.span);
        if base.values().len() <= 1 || self.is_summing {
            Ok(())
        } else if matches!(&exponent.kind, Kind::Name(name) if name == "T") {
            let base = written.span.of(self.text);
            Err(Diagnostic::either(span, self.text, format!("{base}ᵀ"), format!("{base}^(1*T)")))
        } else if base.sizes().len() > 1 {
            span.refuse("there is no inverse or power of a matrix; write A*A, or give it indices to raise its elements")
        } else {
            Ok(())
        }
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
        let (sizes, is_transposed) =
            (array.sizes.iter().rev().copied().collect(), array.sizes.len() == 2 || !array.is_transposed);
        Ok(Array { sizes, values, is_transposed, ..Array::default() }.into())
    }

    fn total(&mut self, operation: Binary, operand: &Operand) -> Operand {
        if let Operand::Unsized(names) = operand {
            self.note_vectors(names);
        }
        let total = operand.values().iter().copied().reduce(|total, term| self.graph.binary(operation, total, term));
        total.map_or(Operand::UNKNOWN, Operand::One)
    }

    /// `sum(x)`, and likewise `prod`, `min` and `max`.
    #[inline(never)]
    pub(super) fn reduce(&mut self, operation: Binary, body: &'a Expr, span: Span) -> Parsed<Operand> {
        let outer = std::mem::replace(&mut self.is_summing, true);
        let operand = self.operand(body);
        self.is_summing = outer;
        let (operand, name) = (operand?, series_name(operation));
        if let Operand::One(_) = operand {
            return span.refuse(format!(
                "{name} takes a vector or a range, as in {name}(i = 1..n, x[i]), and {} is one number",
                body.span.quote(self.text)
            ));
        }
        self.spend(operand.values().len(), span)?;
        Ok(self.total(operation, &operand))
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
