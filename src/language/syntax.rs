//! A problem in the plain language, which every importer gives too.

use super::diagnostic::Span;
use crate::formula::design::Figure;
use crate::formula::operation::{Binary, Unary};
use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    Name(String),
    Element(String, Vec<Expr>),
    /// The `1..n` of `x[1..n]`.
    Through(Box<[Expr; 2]>),
    List(Vec<Expr>),
    Length(String),
    Negate(Box<Expr>),
    /// Terms or factors from left to right, kept flat so that a long sum is not deep.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Power(Box<[Expr; 2]>),
    Call(Unary, Box<Expr>),
    /// A function of the user's own.
    Apply(String, Vec<Expr>),
    /// `min`, `max` or `atan2`.
    Combine(Binary, Vec<Expr>),
    /// `mean`, `ones`, `zeros` or `diag`.
    Array(ArrayFunction, Vec<Expr>),
    /// The condition, then the two branches.
    If(Box<[Expr; 3]>),
    /// A condition such as `a < x < b`. It stands only in an `if` or among ranges.
    Comparison(Box<Expr>, Vec<(Comparator, Expr)>),
    /// A condition that is made of others.
    Logic(Connective, Vec<Expr>),
    /// `sum`, `prod`, `min` or `max`, over its ranges or, if it has none, over the elements of an array.
    Series(Binary, Vec<Range>, Box<Expr>),
    Transpose(Box<Expr>),
    /// With its order, which is at least 1 and may be infinite.
    Norm(Box<Expr>, f64),
}

/// The sign between two terms or factors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply(Product),
    Divide,
}

/// How a product is written. That matters only where both factors are arrays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Product {
    /// `A*x`: the matrix product, but element by element for two vectors.
    Star,
    /// `A x`, which means what a star does.
    Implied,
    /// `a × b`, which does too, though a cross product may have been meant.
    Cross,
    /// `a · b`: the matrix product, and for any two vectors their inner product.
    Dot,
    /// `A @ B`: the matrix product, with a vector as whichever of a row and a column fits.
    At,
    /// `A .* B`: element by element.
    Elementwise,
    /// A star in NumPy code: element by element, but for a matrix and a vector.
    NumpyStar,
}

impl Operator {
    pub const TIMES: Self = Self::Multiply(Product::Star);

    /// What it does to two numbers.
    pub fn on_numbers(self) -> Binary {
        match self {
            Self::Add => Binary::Add,
            Self::Subtract => Binary::Subtract,
            Self::Multiply(_) => Binary::Multiply,
            Self::Divide => Binary::Divide,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Multiply(Product::Dot) => "·",
            Self::Multiply(Product::At) => "@",
            Self::Multiply(Product::Elementwise) => ".*",
            _ => self.on_numbers().name(),
        }
    }
}

/// `i = 1..n`. Until its ends have been worked out from its use, it may have none.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    pub index: String,
    pub span: Span,
    pub ends: Option<Box<[Expr; 2]>>,
    /// Those in which this is the last index to come.
    pub conditions: Vec<Expr>,
}

impl Range {
    pub fn new(index: &str, span: Span, ends: Option<Box<[Expr; 2]>>) -> Self {
        Self { index: index.into(), span, ends, conditions: vec![] }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.ends.iter().flat_map(|ends| ends.iter()).chain(&self.conditions)
    }

    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.ends.iter_mut().flat_map(|ends| ends.iter_mut()).chain(&mut self.conditions)
    }
}

/// A condition may have any relation that a constraint may, and `!=` too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparator {
    Is(Relation),
    Differs,
}

impl Comparator {
    pub fn name(self) -> &'static str {
        if let Self::Is(relation) = self { relation.name() } else { "!=" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Connective {
    And,
    Or,
    Not,
}

impl Connective {
    pub const ALL: [Self; 3] = [Self::And, Self::Or, Self::Not];

    pub fn name(self) -> &'static str {
        ["and", "or", "not"][self as usize]
    }

    /// Its token, once it is known to be no name.
    pub fn mark(self) -> char {
        ['∧', '∨', '¬'][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ArrayFunction {
    Mean,
    Ones,
    Zeros,
    Diag,
}

impl ArrayFunction {
    pub const ALL: [Self; 4] = [Self::Mean, Self::Ones, Self::Zeros, Self::Diag];

    pub fn name(self) -> &'static str {
        self.token_name().trim_end_matches("()")
    }

    /// The name of its token, once that is known to be no name of the user's.
    pub fn token_name(self) -> &'static str {
        ["mean()", "ones()", "zeros()", "diag()"][self as usize]
    }
}

/// The name that a series is written with.
pub fn series_name(operation: Binary) -> &'static str {
    match operation {
        Binary::Add => "sum",
        Binary::Multiply => "prod",
        _ => operation.name(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Below,
    AtMost,
    Equal,
    AtLeast,
    Above,
}

impl Relation {
    pub fn name(self) -> &'static str {
        ["<", "<=", "=", ">=", ">"][self as usize]
    }

    pub fn rising(self) -> bool {
        matches!(self, Self::Below | Self::AtMost)
    }

    pub fn falling(self) -> bool {
        matches!(self, Self::Above | Self::AtLeast)
    }

    pub fn strict(self) -> bool {
        matches!(self, Self::Below | Self::Above)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Domain {
    /// Whatever another statement allows, or any number.
    Free,
    Between(Box<[Expr; 2]>),
    /// A list, written out or by name.
    OneOf(Box<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// The target is a name or an element.
    Declare {
        integer: bool,
        target: Expr,
        domain: Domain,
        over: Vec<Range>,
    },
    Let {
        name: String,
        span: Span,
        parameters: Vec<String>,
        value: Expr,
        slider: Option<Box<[Expr; 2]>>,
    },
    /// `let s[t+1] = … for t = 0..9`: a formula for each of some elements of a name.
    Define {
        target: Expr,
        value: Expr,
        over: Vec<Range>,
    },
    Objective {
        maximize: bool,
        /// From its keyword to the end of its formula.
        span: Span,
        /// The `z` of `maximize z = …`.
        label: Option<(String, Span)>,
        value: Expr,
    },
    Draw {
        drawing: Box<Drawing>,
        over: Vec<Range>,
    },
    /// One more side than relations.
    Compare {
        sides: Vec<Expr>,
        relations: Vec<Relation>,
        over: Vec<Range>,
    },
}

/// `circle(x, y, r, width = 2)`, or `path(i = 1..n, x[i], y[i])`.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawing {
    pub figure: Figure,
    pub span: Span,
    /// The one range that a path, a polygon or a curve may run along.
    pub along: Vec<Range>,
    pub arguments: Vec<Expr>,
    /// A label's words.
    pub text: Option<String>,
    pub width: Option<Expr>,
    /// A colour by its place among those that have names, or else a formula from 0 to 1.
    pub colour: Option<usize>,
    pub shade: Option<Expr>,
}

/// How tightly an expression holds together, from loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Grip {
    /// Conditions joined by `and` or `or`.
    Connective,
    Sum,
    Product,
    Signed,
    Power,
    Atom,
}

/// Visits an expression's parts, by shared or by unique reference.
macro_rules! each_part {
    ($kind:expr, $visit:ident, $iter:ident, $expressions:ident) => {
        match $kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Length(_) => {}
            Kind::Element(_, parts)
            | Kind::List(parts)
            | Kind::Apply(_, parts)
            | Kind::Combine(_, parts)
            | Kind::Array(_, parts)
            | Kind::Logic(_, parts) => parts.$iter().for_each($visit),
            Kind::Comparison(first, rest) => {
                $visit(first);
                rest.$iter().for_each(|(_, next)| $visit(next));
            }
            Kind::Negate(inner) | Kind::Call(_, inner) | Kind::Transpose(inner) | Kind::Norm(inner, _) => $visit(inner),
            Kind::Chain(first, rest) => {
                $visit(first);
                rest.$iter().for_each(|(_, next)| $visit(next));
            }
            Kind::Through(parts) | Kind::Power(parts) => parts.$iter().for_each($visit),
            Kind::If(parts) => parts.$iter().for_each($visit),
            Kind::Series(_, ranges, body) => {
                ranges.$iter().flat_map(Range::$expressions).for_each(&mut *$visit);
                $visit(body);
            }
        }
    };
}

impl Expr {
    pub fn number(value: f64, span: Span) -> Self {
        let size = Self { kind: Kind::Number(value.abs()), span };
        if value < 0.0 { Self { kind: Kind::Negate(size.into()), span } } else { size }
    }

    pub fn named(name: &str, span: Span) -> Self {
        Self { kind: Kind::Name(name.into()), span }
    }

    /// Terms or factors in a row, or the first alone if there are no others.
    pub fn chain(first: Self, rest: Vec<(Operator, Self)>) -> Self {
        match rest.last() {
            Some((_, last)) => Self { span: first.span.to(last.span), kind: Kind::Chain(Box::new(first), rest) },
            None => first,
        }
    }

    pub fn grip(&self) -> Grip {
        match &self.kind {
            Kind::Chain(_, rest) if matches!(rest[0].0, Operator::Add | Operator::Subtract) => Grip::Sum,
            Kind::Logic(Connective::And | Connective::Or, _) => Grip::Connective,
            Kind::Chain(..) => Grip::Product,
            Kind::Negate(_) => Grip::Signed,
            Kind::Power(_) | Kind::Transpose(_) => Grip::Power,
            _ => Grip::Atom,
        }
    }

    pub fn each_part<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        each_part!(&self.kind, visit, iter, expressions)
    }

    pub fn each_part_mut(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        each_part!(&mut self.kind, visit, iter_mut, expressions_mut)
    }

    /// Visits the expression and everything in it.
    pub fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        self.each_part(&mut |part| part.each(visit));
    }

    pub fn each_mut(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        self.each_part_mut(&mut |part| part.each_mut(visit));
        visit(self);
    }

    /// The name that it refers to, if it is a reference of any kind.
    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Name(name) | Kind::Element(name, _) | Kind::Apply(name, _) | Kind::Length(name) => Some(name),
            _ => None,
        }
    }

    /// Visits every name that is used in it, other than the indices of its own sums.
    pub fn each_free_name<'a>(&'a self, bound: &mut Vec<&'a str>, visit: &mut dyn FnMut(&'a str)) {
        let outer = bound.len();
        if let Kind::Series(_, ranges, _) = &self.kind {
            bound.extend(ranges.iter().map(|range| range.index.as_str()));
        }
        self.name().filter(|name| !bound.contains(name)).into_iter().for_each(&mut *visit);
        self.each_part(&mut |part| part.each_free_name(bound, visit));
        bound.truncate(outer);
    }

    pub fn mentions(&self, wanted: &str) -> bool {
        let mut found = false;
        self.each_free_name(&mut vec![], &mut |name| found |= name == wanted);
        found
    }

    /// The name and indices of a lone `x` or `x[i]`.
    pub fn as_target(&self) -> Option<(&str, &[Self])> {
        match &self.kind {
            Kind::Name(name) => Some((name, &[])),
            Kind::Element(name, indices) => Some((name, indices)),
            _ => None,
        }
    }

    /// Whether it takes one number from all the elements of an array, as `sum(x)` and `mean(x)` do.
    pub fn is_reduction(&self) -> bool {
        match &self.kind {
            Kind::Series(_, ranges, _) => ranges.is_empty(),
            kind => matches!(kind, Kind::Array(ArrayFunction::Mean, _)),
        }
    }

    /// The sign and the factors of a product of two bare names.
    pub fn as_product_of_names(&self) -> Option<(Product, [&Self; 2])> {
        let Kind::Chain(left, rest) = &self.kind else { return None };
        let [(Operator::Multiply(product), right)] = &rest[..] else { return None };
        let factors = [&**left, right];
        factors.iter().all(|factor| matches!(factor.kind, Kind::Name(_))).then_some((*product, factors))
    }

    /// The value of a number as written, with its sign.
    pub fn literal(&self) -> Option<f64> {
        match &self.kind {
            Kind::Number(value) => Some(*value),
            Kind::Negate(inner) => inner.literal().map(|value| -value),
            _ => None,
        }
    }
}

/// Lists a statement's expressions, other than the ends of its ranges.
macro_rules! expressions {
    ($statement:expr, $iter:ident, $expressions:ident, $($unique:tt)?) => {
        match $statement {
            Statement::Declare { target, domain: Domain::Between(bounds), .. } => [target].into_iter().chain(bounds.$iter()).collect(),
            Statement::Declare { target, domain: Domain::OneOf(set), .. } => vec![target, &$($unique)? **set],
            Statement::Declare { target, .. } => vec![target],
            Statement::Let { value, .. } | Statement::Objective { value, .. } => vec![value],
            Statement::Define { target, value, .. } => vec![target, value],
            Statement::Draw { drawing, .. } => {
                let Drawing { along, arguments, width, shade, .. } = &$($unique)? **drawing;
                along.$iter().flat_map(Range::$expressions).chain(arguments).chain(width).chain(shade).collect()
            }
            Statement::Compare { sides, .. } => sides.$iter().collect(),
        }
    };
}

impl Statement {
    pub fn expressions(&self) -> Vec<&Expr> {
        expressions!(self, iter, expressions,)
    }

    pub fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        expressions!(self, iter_mut, expressions_mut, mut)
    }

    /// The name that it gives a formula, if it is a `let`.
    pub fn defines(&self) -> Option<&str> {
        match self {
            Self::Let { name, .. } => Some(name),
            Self::Define { target, .. } => target.name(),
            _ => None,
        }
    }

    /// The ranges of a family of constraints, declarations, formulas or shapes.
    pub fn over(&self) -> &[Range] {
        if let Self::Declare { over, .. }
        | Self::Compare { over, .. }
        | Self::Define { over, .. }
        | Self::Draw { over, .. } = self
        {
            over
        } else {
            &[]
        }
    }

    pub fn over_mut(&mut self) -> Option<&mut Vec<Range>> {
        if let Self::Declare { over, .. }
        | Self::Compare { over, .. }
        | Self::Define { over, .. }
        | Self::Draw { over, .. } = self
        {
            Some(over)
        } else {
            None
        }
    }
}

/// Visits every sign between terms or factors, with what follows it.
pub fn each_operator(statements: &mut [Statement], visit: &mut dyn FnMut(&mut Operator, &Expr)) {
    for expr in statements.iter_mut().flat_map(Statement::expressions_mut) {
        expr.each_mut(&mut |part| {
            if let Kind::Chain(_, rest) = &mut part.kind {
                rest.iter_mut().for_each(|(operator, right)| visit(operator, right));
            }
        });
    }
}

/// How many indices each name has, as far as its list or its elements show.
pub fn ranks(statements: &[Statement]) -> HashMap<&str, usize> {
    fn depth(expr: &Expr) -> usize {
        if let Kind::List(items) = &expr.kind { 1 + depth(&items[0]) } else { 0 }
    }
    let mut ranks = HashMap::new();
    for expr in statements.iter().flat_map(Statement::expressions) {
        expr.each(&mut |part| {
            if let Kind::Element(name, indices) = &part.kind {
                let rank = ranks.entry(name.as_str()).or_default();
                *rank = indices.len().max(*rank);
            }
        });
    }
    for statement in statements {
        if let Statement::Let { name, value, .. } = statement {
            ranks.remove(name.as_str());
            ranks.extend(
                matches!(&value.kind, Kind::List(items) if items.len() > 1).then(|| (name.as_str(), depth(value))),
            );
        }
    }
    ranks
}
