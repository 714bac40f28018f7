//! The places where a notation for arrays has several customary meanings. Lowering notes which it took. From those notes
//! come the readings, and the signs that the statements are printed with.

use super::diagnostic::{Diagnostic, Notes, Span};
use super::print;
use super::syntax::{Expr, Kind, Operator, Product, Statement, each_operator};
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Choice {
    // These are noted at a product's right factor.
    Inner,
    Outer,
    /// The matrix product of two matrices.
    Matrices,
    /// Element by element, where a star would not be.
    ByElements,
    /// `sum(C*X)`.
    TotalCost,
    /// `a × b`, taken element by element.
    NotCross,
    /// NumPy's `A*x`, taken as the matrix product.
    NotBroadcast,
    /// `x(2)`, taken as twice the array.
    NotElement,
    // These are noted at the expression itself.
    /// A list of limits, each of which one formula must keep to.
    EveryElement,
    /// `c^T`, where `T` has a value.
    PowerOfT,
    /// `|x|`, taken as the size of each element.
    NotNorm,
}

#[derive(Default)]
pub struct Choices(HashSet<(usize, usize, Choice)>);

/// Where an expression stands among the sums and the like that run over an array's elements.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Outside,
    Body,
    WithinBody,
}

impl Choices {
    pub fn note(&mut self, span: Span, choice: Choice) {
        self.0.insert((span.start, span.end, choice));
    }

    fn has(&self, expr: &Expr, choice: Choice) -> bool {
        self.0.contains(&(expr.span.start, expr.span.end, choice))
    }

    /// Lists the choices that a reader could doubt.
    pub fn report(&self, text: &str, statements: &[Statement], notes: &mut Notes) {
        if self.0.is_empty() {
            return;
        }
        for expr in statements.iter().flat_map(Statement::expressions) {
            self.report_within(text, expr, Standing::Outside, notes);
        }
    }

    fn report_within(&self, text: &str, expr: &Expr, standing: Standing, notes: &mut Notes) {
        let quoted = || expr.span.quote(text);
        if self.has(expr, Choice::EveryElement) {
            let sentence =
                format!("The other side is one number, so it is compared with every element of {}.", quoted());
            notes.doubt(expr.span.reading(sentence));
        }
        match &expr.kind {
            Kind::Power(parts) if self.has(expr, Choice::PowerOfT) => {
                let reading = expr.span.reading(format!("{} is read as a power, since T has a value.", quoted()));
                notes.doubt(reading.write(format!("{}ᵀ", parts[0].span.of(text))));
            }
            Kind::Call(_, inner) if self.has(expr, Choice::NotNorm) && standing == Standing::Outside => {
                let sentence = format!("{} is read as the size of each element, not as a norm.", quoted());
                let inner = inner.span.of(text);
                notes.doubt(expr.span.reading(sentence).write(format!("‖{inner}‖")).write(format!("abs({inner})")));
            }
            Kind::Chain(first, rest) => {
                for (k, (operator, right)) in rest.iter().enumerate() {
                    let Operator::Multiply(product) = *operator else { continue };
                    let span = first.span.to(right.span);
                    let is_summed_whole = standing == Standing::Body && k + 1 == rest.len();
                    if self.has(right, Choice::TotalCost) {
                        let sentence = format!("{} is read element by element, as in a total cost.", span.quote(text));
                        notes.read(span.reading(sentence).fix(
                            "Multiply as matrices",
                            right.span.star_before(text),
                            " @ ",
                        ));
                    } else if !(is_summed_whole && self.has(right, Choice::Inner)) {
                        let doubt = self.doubt_of_product(text, product, span, right, standing != Standing::Outside);
                        doubt.into_iter().for_each(|doubt| notes.doubt(doubt));
                    }
                }
            }
            _ => {}
        }
        let inner = match standing {
            _ if expr.is_reduction() => Standing::Body,
            Standing::Outside => Standing::Outside,
            _ => Standing::WithinBody,
        };
        expr.each_part(&mut |part| self.report_within(text, part, inner, notes));
    }

    fn doubt_of_product(
        &self,
        text: &str,
        product: Product,
        span: Span,
        right: &Expr,
        is_summed: bool,
    ) -> Option<Diagnostic> {
        const BY_ELEMENTS: (&str, &str) = ("Multiply element by element", " .* ");
        const INNER: (&str, &str) = ("Take the inner product", " · ");
        let has = |choice| self.has(right, choice);
        if has(Choice::NotElement) {
            let reading = span.reading(format!("{} is read as a product, not as an element.", span.quote(text)));
            return Some(reading.fix("Take the element", right.span, format!("[{}]", print::text::text(right))));
        }
        let (meaning, (label, sign)) = match product {
            Product::Cross if has(Choice::NotCross) => {
                ("element by element, since there is no cross product", BY_ELEMENTS)
            }
            Product::NumpyStar if has(Choice::NotBroadcast) => {
                ("as the matrix product, though NumPy would broadcast", ("Keep the matrix product", " @ "))
            }
            Product::Star | Product::At if has(Choice::Outer) => ("as a column times a row, which is a matrix", INNER),
            Product::Star | Product::Dot | Product::Cross if is_summed && has(Choice::Matrices) => {
                ("as the matrix product, not element by element", BY_ELEMENTS)
            }
            Product::Dot if is_summed && has(Choice::Inner) => {
                ("as an inner product, not element by element", BY_ELEMENTS)
            }
            _ => return None,
        };
        let reading = span.reading(format!("{} is read {meaning}.", span.quote(text)));
        Some(reading.fix(label, right.span.star_before(text), sign))
    }

    /// Gives each product the plainest sign that means the same, so that the printed statements read back as they are.
    pub fn respell(&self, statements: &mut [Statement]) {
        // A star between these would be taken for a total cost, or doubted.
        let mut summed = Self::default();
        for expr in statements.iter().flat_map(Statement::expressions).filter(|_| !self.0.is_empty()) {
            expr.each(&mut |part| {
                if part.is_reduction() {
                    part.each(&mut |inner| summed.note(inner.span, Choice::Matrices));
                }
            });
        }
        each_operator(statements, &mut |operator, right| {
            let Operator::Multiply(product) = operator else { return };
            let has = |choice| self.has(right, choice);
            *product = match *product {
                Product::At | Product::Elementwise => *product,
                _ if has(Choice::ByElements) || has(Choice::TotalCost) => Product::Elementwise,
                Product::Dot if has(Choice::Inner) => Product::Dot,
                _ if has(Choice::Matrices) && summed.has(right, Choice::Matrices) => Product::At,
                _ => Product::Star,
            };
        });
    }
}
