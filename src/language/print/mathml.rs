//! The problem as it was understood, as a tree of MathML elements. It is data, never markup, so a name cannot
//! become a tag.

use super::spelling::{GREEK, subscript};
use super::text::number;
use crate::error::excerpt;
use crate::formula::operation::{Binary, Unary};
use crate::language::statement::is_infinite;
use crate::language::syntax::{
    Comparator, Connective, Domain, Expr, Grip, Kind, Operator, Product, Range, Statement, series_name,
};
use crate::language::token::is_infinity;
use serde::Serialize;

/// A browser lays out this much in a few milliseconds. The rest is shown as an ellipsis.
const MAX_PARTS: usize = 1200;
const RELATIONS: [&str; 5] = ["<", "≤", "=", "≥", ">"];
/// Each division nests a fraction, and browsers lay out deep ones slowly.
const MAX_FACTORS: usize = 60;

/// A tag, its text, and its children.
#[derive(Debug, Serialize)]
pub struct Element(&'static str, String, Vec<Element>);

fn leaf(tag: &'static str, text: &str) -> Element {
    Element(tag, excerpt(text), vec![])
}

fn name(name: &str) -> Element {
    leaf(
        "mi",
        if name == "pi" {
            "π"
        } else if is_infinity(name) {
            "∞"
        } else {
            name
        },
    )
}

fn node(tag: &'static str, children: impl Into<Vec<Element>>) -> Element {
    Element(tag, String::new(), children.into())
}

fn row(children: impl Into<Vec<Element>>) -> Element {
    node("mrow", children)
}

fn operator(text: &str) -> Element {
    leaf("mo", text)
}

fn fenced(open: &str, inner: Element, close: &str) -> Element {
    row([operator(open), inner, operator(close)])
}

/// One element for each line.
pub fn typeset(statements: &[Statement]) -> Vec<Element> {
    let (mut setter, statements) = (Setter { room: MAX_PARTS, spells: false }, super::without_drawings(statements));
    let is_free = |statement: &Statement| match statement {
        Statement::Declare { integer: false, domain: Domain::Free, over, .. } => over.is_empty(),
        _ => false,
    };
    let groups: Vec<&[Statement]> = statements.chunk_by(|a, b| is_free(a) && is_free(b)).collect();
    setter.each(&groups, |setter, group| setter.line(group))
}

pub struct Setter {
    room: usize,
    /// Whether `mu_F` is set as a Greek letter with a subscript.
    spells: bool,
}

impl Setter {
    /// For a recipe. A problem's names stay as they are typed, where `x_1` and `x[1]` must not look alike.
    pub fn spelling() -> Self {
        Self { room: MAX_PARTS, spells: true }
    }

    fn name(&self, own: &str) -> Element {
        if !self.spells {
            return name(own);
        }
        let letter = |word: &str| name(GREEK.iter().find(|pair| pair.0 == word).map_or(word, |pair| pair.1));
        match subscript(own) {
            Some((base, index)) => node("msub", [letter(&base), leaf("mi", &index)]),
            None => letter(own),
        }
    }

    fn each<T>(&mut self, items: &[T], mut set: impl FnMut(&mut Self, &T) -> Element) -> Vec<Element> {
        let mut elements = Vec::new();
        for item in items {
            if self.room == 0 {
                elements.push(operator("⋯"));
                break;
            }
            elements.push(set(self, item));
        }
        elements
    }

    fn list(&mut self, parts: &[Expr], separator: &str) -> Element {
        let elements = self.each(parts, Self::set).into_iter();
        row(elements.flat_map(|element| [operator(separator), element]).skip(1).collect::<Vec<_>>())
    }

    fn interval(&mut self, bounds: &[Expr; 2]) -> Element {
        fenced(
            if is_infinite(&bounds[0]) { "(" } else { "[" },
            self.list(bounds, ","),
            if is_infinite(&bounds[1]) { ")" } else { "]" },
        )
    }

    fn range(&mut self, range: &Range) -> Element {
        let ends = range.ends.iter().flat_map(|ends| [operator("="), self.list(&ends[..], "…")]);
        let mut parts: Vec<Element> = [name(&range.index)].into_iter().chain(ends).collect();
        parts.extend(self.conditions(range));
        row(parts)
    }

    fn conditions(&mut self, range: &Range) -> Vec<Element> {
        self.each(&range.conditions, |setter, each| row([operator(","), setter.set(each)]))
    }

    /// One statement, or several that each declare a free variable.
    fn line(&mut self, group: &[Statement]) -> Element {
        let mut parts = match &group[0] {
            Statement::Declare { integer, domain, .. } => {
                let targets = self.each(group, |setter, statement| setter.set(statement.expressions()[0])).into_iter();
                let set = match domain {
                    Domain::Free => leaf("mi", if *integer { "ℤ" } else { "ℝ" }),
                    Domain::Between(bounds) if *integer => row([self.interval(bounds), operator("∩"), leaf("mi", "ℤ")]),
                    Domain::Between(bounds) => self.interval(bounds),
                    Domain::OneOf(set) => {
                        if let Kind::List(items) = &set.kind {
                            fenced("{", self.list(items, ","), "}")
                        } else {
                            self.set(set)
                        }
                    }
                };
                targets.flat_map(|target| [operator(","), target]).skip(1).chain([operator("∈"), set]).collect()
            }
            Statement::Let { name: own, parameters, value, .. } => {
                let list = parameters
                    .iter()
                    .flat_map(|parameter| [operator(","), name(parameter)])
                    .skip(1)
                    .collect::<Vec<_>>();
                let parameters = (!list.is_empty()).then(|| fenced("(", row(list), ")"));
                [name(own)].into_iter().chain(parameters).chain([operator("≔"), self.set(value)]).collect()
            }
            Statement::Define { target, value, .. } => vec![self.set(target), operator("≔"), self.set(value)],
            Statement::Draw { .. } => vec![],
            Statement::Objective { maximize, value, .. } => {
                vec![
                    leaf("mtext", if *maximize { "maximize\u{2002}" } else { "minimize\u{2002}" }),
                    self.held(value, Grip::Sum),
                ]
            }
            Statement::Compare { sides, relations, .. } => {
                let signs = relations.iter().map(|&relation| RELATIONS[relation as usize]);
                let sides = self.each(sides, Self::set).into_iter();
                [""].into_iter()
                    .chain(signs)
                    .zip(sides)
                    .flat_map(|(sign, side)| [operator(sign), side])
                    .skip(1)
                    .collect()
            }
        };
        for (k, range) in group[0].over().iter().enumerate() {
            parts
                .extend([if k == 0 { leaf("mtext", "\u{2003}for\u{2002}") } else { operator(",") }, self.range(range)]);
        }
        row(parts)
    }

    fn held(&mut self, expr: &Expr, least: Grip) -> Element {
        if super::printed_grip(expr) < least { fenced("(", self.set(expr), ")") } else { self.set(expr) }
    }

    fn product(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Element {
        let divides = |at: usize| rest.get(at).is_some_and(|(operation, _)| *operation == Operator::Divide);
        let mut parts = vec![self.held(first, if divides(0) { Grip::Sum } else { Grip::Signed })];
        for (at, (sign, next)) in rest.iter().enumerate() {
            if self.room == 0 || at == MAX_FACTORS {
                parts.push(operator("⋯"));
                break;
            }
            if divides(at) {
                parts = vec![node("mfrac", [row(parts), self.set(next)])];
            } else {
                let last = if at == 0 { first } else { &rest[at - 1].1 };
                let sign = match sign {
                    Operator::Multiply(Product::Elementwise) => "⊙",
                    _ if matches!(last.kind, Kind::Transpose(_)) => "\u{2062}",
                    _ => "⋅",
                };
                parts.extend([operator(sign), self.held(next, Grip::Power)]);
            }
        }
        row(parts)
    }

    pub fn set(&mut self, expr: &Expr) -> Element {
        if self.room == 0 {
            return operator("⋯");
        }
        self.room -= 1;
        match &expr.kind {
            Kind::Number(value) => match number(*value).split_once('e') {
                Some((digits, power)) => {
                    let power = node("msup", [leaf("mn", "10"), leaf("mn", &power.replace('-', "−"))]);
                    fenced("(", row([leaf("mn", digits), operator("×"), power]), ")")
                }
                None => leaf("mn", &number(*value)),
            },
            Kind::Name(own) => self.name(own),
            Kind::Element(name, indices) => node("msub", [leaf("mi", name), self.list(indices, ",")]),
            Kind::Through(ends) => self.list(&ends[..], "…"),
            Kind::List(items) if items.len() > 12 => fenced(
                "[",
                row([
                    self.list(&items[..8], ","),
                    operator(","),
                    operator("…"),
                    operator(","),
                    self.set(&items[items.len() - 1]),
                ]),
                "]",
            ),
            Kind::List(items) => fenced("[", self.list(items, ","), "]"),
            Kind::Length(list) => row([leaf("mi", "length"), fenced("(", name(list), ")")]),
            Kind::Apply(function, arguments) => row([name(function), fenced("(", self.list(arguments, ","), ")")]),
            Kind::Negate(inner) => row([operator("−"), self.held(inner, Grip::Power)]),
            Kind::Chain(first, rest) if expr.grip() == Grip::Product => self.product(first, rest),
            Kind::Chain(first, rest) => {
                let mut parts = vec![self.held(first, Grip::Product)];
                parts.extend(self.each(rest, |setter, (operation, next)| {
                    let sign = leaf("infix", if *operation == Operator::Add { "+" } else { "−" });
                    row([sign, setter.held(next, Grip::Product)])
                }));
                row(parts)
            }
            Kind::Power(parts) => node("msup", [self.held(&parts[0], Grip::Atom), self.set(&parts[1])]),
            Kind::Call(Unary::Sqrt, inner) => node("msqrt", [self.set(inner)]),
            Kind::Call(Unary::Abs, inner) => fenced("|", self.set(inner), "|"),
            Kind::Call(function, inner) => row([leaf("mi", function.name()), fenced("(", self.set(inner), ")")]),
            Kind::Combine(operation, parts) => {
                row([leaf("mi", operation.name()), fenced("(", self.list(parts, ","), ")")])
            }
            Kind::Array(function, arguments) => {
                row([leaf("mi", function.name()), fenced("(", self.list(arguments, ","), ")")])
            }
            Kind::If(parts) => row([leaf("mi", "if"), fenced("(", self.list(&parts[..], ","), ")")]),
            Kind::Comparison(first, rest) => {
                let mut parts = vec![self.set(first)];
                parts.extend(self.each(rest, |setter, (comparator, side)| {
                    let sign =
                        if let Comparator::Is(relation) = comparator { RELATIONS[*relation as usize] } else { "≠" };
                    row([leaf("infix", sign), setter.set(side)])
                }));
                row(parts)
            }
            Kind::Logic(Connective::Not, parts) => row([leaf("mtext", "not\u{2005}"), self.held(&parts[0], Grip::Sum)]),
            Kind::Logic(connective, parts) => {
                let word = format!("\u{2005}{}\u{2005}", connective.name());
                let parts = self.each(parts, |setter, part| setter.held(part, Grip::Sum)).into_iter();
                row(parts.flat_map(|part| [leaf("mtext", &word), part]).skip(1).collect::<Vec<_>>())
            }
            Kind::Transpose(inner) => node("msup", [self.held(inner, Grip::Atom), leaf("mtext", "T")]),
            Kind::Norm(inner, 2.0) => fenced("‖", self.set(inner), "‖"),
            Kind::Norm(inner, order) => {
                let order = if order.is_finite() { leaf("mn", &number(*order)) } else { name("inf") };
                node("msub", [fenced("‖", self.set(inner), "‖"), order])
            }
            Kind::Series(operation, ranges, body) if ranges.is_empty() => {
                row([leaf("mi", series_name(*operation)), fenced("(", self.set(body), ")")])
            }
            Kind::Series(operation, ranges, body) => {
                let mut parts = Vec::new();
                for (range, ends) in ranges.iter().filter_map(|range| Some((range, range.ends.as_ref()?))) {
                    let mut from = vec![name(&range.index), operator("="), self.set(&ends[0])];
                    from.extend(self.conditions(range));
                    parts.push(match operation {
                        Binary::Add | Binary::Multiply => {
                            let sign = operator(if *operation == Binary::Add { "∑" } else { "∏" });
                            node("munderover", [sign, row(from), self.set(&ends[1])])
                        }
                        _ => node("munder", [operator(operation.name()), self.range(range)]),
                    });
                }
                parts.push(self.held(body, Grip::Product));
                row(parts)
            }
        }
    }
}
