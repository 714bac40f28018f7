//! Products of vectors and matrices. What one means follows from its sign and its factors' shapes, and from nothing
//! around it.

use super::array::{Array, Operand};
use super::choices::Choice;
use super::diagnostic::{Diagnostic, Parsed, Span};
use super::scope::Scope;
use super::syntax::{Expr, Product};
use super::vectors::Placed;
use crate::formula::graph::Value;
use crate::formula::operation::Binary;

impl<'a> Scope<'a> {
    #[inline(never)]
    pub(super) fn product(&mut self, product: Product, left: Placed, right: Placed) -> Parsed<Operand> {
        match (left.0, right.0) {
            (Operand::Unsized(_), Operand::Unsized(_)) => Ok(Operand::UNKNOWN),
            (Operand::Many(a), Operand::Unsized(names)) if a.is_table() || a.is_row || product == Product::At => {
                self.note_vectors(names);
                self.note_length(names, a.sizes[a.sizes.len() - 1]);
                Ok(Operand::UNKNOWN)
            }
            (Operand::Unsized(names), Operand::Many(b)) => {
                if product == Product::At {
                    self.note_vectors(names);
                }
                Ok(self.beside_unsized(names, right.0, Some(b.sizes[0])))
            }
            (Operand::Many(a), Operand::Many(b)) if a.values.len() > 1 && b.values.len() > 1 => {
                if a.is_vector() && b.is_vector() {
                    self.product_of_vectors(product, [a, b], left, right)
                } else {
                    self.product_with_matrix(product, [a, b], left, right)
                }
            }
            _ => self.by_elements(Binary::Multiply, left, right),
        }
    }

    /// A quotient is always element by element.
    #[inline(never)]
    pub(super) fn quotient(&mut self, left: Placed, right: Placed) -> Parsed<Operand> {
        if let (Operand::Unsized(_), Operand::Unsized(_)) = (left.0, right.0) {
            return Ok(Operand::UNKNOWN);
        }
        let result = self.by_elements(Binary::Divide, left, right)?;
        let is_by_matrix = matches!(right.0, Operand::Many(divisor) if divisor.is_table());
        Ok(if is_by_matrix { result.suspecting(|suspects| suspects.power = Some(left.1.to(right.1))) } else { result })
    }

    pub(super) fn by_elements(&mut self, operation: Binary, left: Placed, right: Placed) -> Parsed<Operand> {
        self.each(&[left, right], &mut |graph, x| graph.binary(operation, x[0], x[1]))
    }

    fn product_of_vectors(
        &mut self,
        product: Product,
        [a, b]: [&Array; 2],
        left: Placed,
        right: Placed,
    ) -> Parsed<Operand> {
        let result = match (product, a.is_row, b.is_row) {
            (Product::Elementwise, ..) => return self.by_elements(Binary::Multiply, left, right),
            (Product::NumpyStar, ..) => {
                if a.is_row != b.is_row {
                    self.choices.note(right.1, Choice::ByElements);
                }
                self.by_elements(Binary::Multiply, left, right)?
            }
            (Product::Dot, ..) | (Product::At, true, _) | (Product::At, _, false) | (_, true, false) => {
                self.choices.note(right.1, Choice::Inner);
                return self.matrix_product([a, b], left, right).map(Operand::from);
            }
            (_, false, true) => {
                self.choices.note(right.1, Choice::Outer);
                let [column, row] = [(a, [a.sizes[0], 1]), (b, [1, b.sizes[0]])]
                    .map(|(vector, sizes)| Array { sizes: sizes.into(), ..vector.clone() });
                self.matrix_product([&column, &row], left, right)?.into()
            }
            _ => {
                if product == Product::Cross && a.sizes[0] <= 3 {
                    self.choices.note(right.1, Choice::NotCross);
                }
                self.by_elements(Binary::Multiply, left, right)?
            }
        };
        Ok(result.suspecting(|suspects| suspects.products = vec![right.1]))
    }

    fn product_with_matrix(
        &mut self,
        product: Product,
        [a, b]: [&Array; 2],
        left: Placed,
        right: Placed,
    ) -> Parsed<Operand> {
        let has_vector = a.is_vector() || b.is_vector();
        let has_layers = a.sizes.len() > 2 || b.sizes.len() > 2;
        if product == Product::Elementwise || has_layers || (product == Product::NumpyStar && !has_vector) {
            self.choices.note(right.1, Choice::ByElements);
            return self.by_elements(Binary::Multiply, left, right);
        }
        if !has_vector {
            self.choices.note(right.1, Choice::Matrices);
        } else if product == Product::NumpyStar {
            self.choices.note(right.1, Choice::NotBroadcast);
        }
        // A vector before a matrix is taken as a row, except that `@` leaves it as it was.
        let is_row = a.is_vector() && (a.is_row || product != Product::At);
        Ok(Array { is_row, ..self.matrix_product([a, b], left, right)? }.into())
    }

    /// A vector on the left is a row, and one on the right a column.
    fn matrix_product(&mut self, [a, b]: [&Array; 2], left: Placed, right: Placed) -> Parsed<Array> {
        if let Some(power) = a.suspects.power.or(b.suspects.power) {
            return Err(self.power_as_factor(power));
        }
        let length = b.sizes[0];
        if a.sizes[a.sizes.len() - 1] != length {
            let rule = "to multiply them, the columns of the first must be as many as the rows of the second";
            return Err(self.misfit(left, right, rule));
        }
        let (height, width) = (a.values.len() / length, b.values.len() / length);
        self.spend((2 * length - 1).saturating_mul(height).saturating_mul(width), left.1.to(right.1))?;
        let mut values = Vec::with_capacity(height * width);
        for row in a.values.chunks(length) {
            for column in 0..width {
                let mut total = self.graph.binary(Binary::Multiply, row[0], b.values[column]);
                for (k, &entry) in row.iter().enumerate().skip(1) {
                    let term = self.graph.binary(Binary::Multiply, entry, b.values[k * width + column]);
                    total = self.graph.binary(Binary::Add, total, term);
                }
                values.push(total);
            }
        }
        let sizes = [&a.sizes[..a.sizes.len() - 1], &b.sizes[1..]].concat();
        Ok(Array { sizes, values, ..Array::default() })
    }

    fn power_as_factor(&self, power: Span) -> Diagnostic {
        match power.of(self.text).strip_suffix("^T") {
            Some(base) => Diagnostic::either(power, self.text, format!("{base}ᵀ"), format!("{base}^(1*T)")),
            None => power.fault(format!(
                "{} works element by element, and there is no inverse or power of a matrix; write .* for a \
                 product of elements, or A A for the square of a matrix",
                power.quote(self.text)
            )),
        }
    }

    /// `1ᵀ x` is the sum of a vector, and `1ᵀ X` the row of a matrix's column sums.
    #[inline(never)]
    pub(super) fn ones_row_times(&mut self, right: Placed) -> Parsed<Operand> {
        self.spend(right.0.values().len(), right.1)?;
        let width = match (right.0, right.0.sizes()) {
            (Operand::Unsized(_), _) | (_, [_]) => return Ok(self.total(Binary::Add, right.0)),
            (_, &[_, width]) => width,
            _ => return right.1.refuse(format!("a row of ones cannot multiply {}", right.0.described())),
        };
        let mut sums: Vec<Value> = right.0.values()[..width].into();
        for (place, &value) in right.0.values().iter().enumerate().skip(width) {
            sums[place % width] = self.graph.binary(Binary::Add, sums[place % width], value);
        }
        Ok(Array { sizes: vec![width], values: sums, is_row: true, ..Array::default() }.into())
    }

    /// The one idiom: in `sum(C*X)`, two bare matrices of one shape multiply element by element, as a total cost. Gives
    /// those products, if this is the body of such a sum.
    pub(super) fn costs_of_elements(&mut self, body: &'a Expr) -> Parsed<Option<Operand>> {
        let Some((Product::Star | Product::Dot | Product::Cross, [left, right])) = body.as_product_of_names() else {
            return Ok(None);
        };
        let [costs, amounts] = [self.operand(left)?, self.operand(right)?];
        if costs.sizes().len() != 2 || costs.sizes() != amounts.sizes() {
            return Ok(None);
        }
        self.choices.note(right.span, Choice::TotalCost);
        self.by_elements(Binary::Multiply, (&costs, left.span), (&amounts, right.span)).map(Some)
    }
}
