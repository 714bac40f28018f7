//! Writes statements as LaTeX, for `amsmath` and `amssymb`, that reads back as the same problem.

use super::spelling::{GREEK, VARIANTS, lowered, subscript};
use super::text::number;
use crate::formula::operation::Unary;
use crate::language::syntax::{
    Comparator, Connective, Domain, Expr, Grip, Kind, Operator, Product, Range, Relation, Statement, ranks, series_name,
};
use crate::language::token::{is_infinity, is_pi};
use std::collections::{HashMap, HashSet};

/// Further divisions are set with a slash, since the reader limits nesting.
const MAX_NESTED_FRACTIONS: usize = 20;

pub fn latex(statements: &[Statement]) -> String {
    let statements = super::without_drawings(statements);
    // `x1` is set as x with a subscript, unless that would read back as something else.
    let mut claims: HashMap<String, Vec<&str>> = HashMap::new();
    let mut names: Vec<&str> = statements.iter().filter_map(Statement::defines).collect();
    for expr in statements.iter().flat_map(Statement::expressions) {
        expr.each(&mut |part| names.extend(part.name()));
    }
    for name in names {
        let owners = claims
            .entry(subscript(name).map_or_else(|| name.into(), |(base, rest)| format!("{base} {rest}")))
            .or_default();
        if owners.len() < 2 && !owners.contains(&name) {
            owners.push(name);
        }
    }
    let writer = Writer { claims, arrays: arrays(statements), ranks: ranks(statements) };
    let (objectives, rest): (Vec<_>, Vec<_>) =
        statements.iter().partition(|statement| matches!(statement, Statement::Objective { .. }));
    let (lets, constraints): (Vec<_>, Vec<_>) = rest.into_iter().partition(|statement| statement.defines().is_some());
    let mut rows = Vec::new();
    for (heading, group) in
        [("", objectives), ("\\text{subject to} \\quad", constraints), ("\\text{where} \\quad", lets)]
    {
        rows.extend(group.iter().enumerate().map(|(k, statement)| match statement {
            Statement::Objective { maximize, value, .. } => {
                format!("\\text{{{}}} \\quad & {}", if *maximize { "maximize" } else { "minimize" }, writer.expr(value))
            }
            _ => format!("{} & {}", if k == 0 { heading } else { "" }, writer.statement(statement)),
        }));
    }
    format!("\\begin{{aligned}}\n{}\n\\end{{aligned}}\n", rows.join(" \\\\\n"))
}

struct Writer<'a> {
    claims: HashMap<String, Vec<&'a str>>,
    arrays: HashSet<&'a str>,
    ranks: HashMap<&'a str, usize>,
}

/// The names that may stand for arrays: those with elements, and the `let`s that have a list or one of those in them.
fn arrays(statements: &[Statement]) -> HashSet<&str> {
    let mut found = HashSet::new();
    for expr in statements.iter().flat_map(Statement::expressions) {
        expr.each(&mut |part| found.extend(part.name().filter(|_| matches!(part.kind, Kind::Element(..)))));
    }
    for statement in statements.iter().chain(statements) {
        if let Statement::Let { name, value, .. } = statement
            && has_array(value, &found)
        {
            found.insert(name);
        }
    }
    found
}

fn has_array(expr: &Expr, arrays: &HashSet<&str>) -> bool {
    let mut found = false;
    expr.each(&mut |part| {
        found |= matches!(part.kind, Kind::List(_) | Kind::Through(_) | Kind::Array(..))
            || matches!(&part.kind, Kind::Name(name) if arrays.contains(name.as_str()))
    });
    found
}

fn relation(relation: Relation) -> &'static str {
    ["<", "\\le", "=", "\\ge", ">"][relation as usize]
}

fn fenced(inner: String) -> String {
    format!("\\left({inner}\\right)")
}

impl Writer<'_> {
    /// The command for a Greek letter. `\phi` is φ, unless the problem has ϕ too.
    fn greek(&self, letter: &str) -> Option<String> {
        let (command, _) = VARIANTS.iter().chain(&GREEK).find(|(_, known)| *known == letter)?;
        let has_twin =
            VARIANTS.iter().any(|(name, twin)| name == command && *twin != letter && self.claims.contains_key(*twin));
        Some(format!("\\{}{command} ", if has_twin { "var" } else { "" }))
    }

    fn letter(&self, name: &str) -> Option<String> {
        self.greek(name).or((name.len() == 1 && name != "_").then(|| name.into()))
    }

    /// A name of several characters. Mathematics takes only ASCII and commands, so other letters are set as text.
    fn word(&self, name: &str) -> String {
        let is_text = |c: char| !c.is_ascii() && self.greek(&c.to_string()).is_none() && lowered(c).is_none();
        if name.contains(is_text) && name.chars().all(|c| c.is_ascii() || is_text(c)) {
            return format!("\\textit{{{}}}", name.replace('_', "\\_"));
        }
        let spelt = name.chars().map(|c| match c {
            '_' => "\\_".into(),
            _ if is_text(c) => format!("\\textit{{{c}}}"),
            _ => lowered(c)
                .map(|plain| format!("\\textsubscript{{{plain}}}"))
                .or_else(|| self.greek(&c.to_string()))
                .unwrap_or_else(|| c.into()),
        });
        format!("\\mathit{{{}}}", spelt.collect::<String>())
    }

    fn name(&self, name: &str) -> String {
        let is_alone = |(base, rest): &(String, String)| {
            rest.parse::<u8>().is_ok_and(|number| number.to_string() == *rest)
                && !self.claims.contains_key(base)
                && self.claims.get(&format!("{base} {rest}")).is_some_and(|owners| owners.len() == 1)
        };
        let pretty = subscript(name)
            .filter(is_alone)
            .and_then(|(base, rest)| Some(format!("{}_{{{rest}}}", self.letter(&base)?.trim_end())));
        let is_own = |other: &str| self.claims.contains_key(other);
        match name {
            "pi" if !is_own("π") => "\\pi ".into(),
            _ if is_infinity(name) && (name == "inf" || !is_own("inf")) => "\\infty ".into(),
            _ => pretty
                .or_else(|| self.letter(name).filter(|_| !is_pi(name) || name == "π"))
                .unwrap_or_else(|| self.word(name)),
        }
    }

    fn list(&self, parts: &[Expr]) -> String {
        parts.iter().map(|part| self.expr(part)).collect::<Vec<_>>().join(", ")
    }

    fn statement(&self, statement: &Statement) -> String {
        let written = match statement {
            Statement::Declare { integer, target, domain, .. } => {
                let whole = if *integer { " \\text{ integer}" } else { "" };
                let domain = match domain {
                    Domain::Free => format!("\\mathbb{{{}}}", if *integer { 'Z' } else { 'R' }),
                    Domain::Between(bounds) => format!("[{}]{whole}", self.list(&bounds[..])),
                    Domain::OneOf(set) => {
                        if let Kind::List(items) = &set.kind {
                            format!("\\{{{}\\}}{whole}", self.list(items))
                        } else {
                            self.expr(set) + whole
                        }
                    }
                };
                format!("{} \\in {domain}", self.expr(target))
            }
            Statement::Let { name, parameters, value, slider, .. } => {
                let parameters: Vec<String> = parameters.iter().map(|parameter| self.name(parameter)).collect();
                let parameters =
                    if parameters.is_empty() { String::new() } else { format!("({})", parameters.join(", ")) };
                let slider =
                    slider.as_ref().map_or_else(String::new, |ends| format!(" \\in [{}]", self.list(&ends[..])));
                format!("{}{parameters} := {}{slider}", self.name(name), self.expr(value))
            }
            Statement::Define { target, value, .. } => format!("{} := {}", self.expr(target), self.expr(value)),
            Statement::Objective { value, .. } => self.expr(value),
            Statement::Draw { .. } => String::new(),
            Statement::Compare { sides, relations, .. } => {
                let rest = relations
                    .iter()
                    .zip(&sides[1..])
                    .map(|(&sign, side)| format!(" {} {}", relation(sign), self.expr(side)));
                self.expr(&sides[0]) + &rest.collect::<String>()
            }
        };
        let range = |range: &Range| {
            range.ends.as_ref().map(|ends| {
                format!("{} = {}, \\dots, {}", self.name(&range.index), self.expr(&ends[0]), self.expr(&ends[1]))
            })
        };
        let ranges: Vec<String> = statement.over().iter().filter_map(range).collect();
        if ranges.is_empty() {
            return written;
        }
        // A range after a condition would read back as that of another constraint.
        let conditions: String = statement.over().iter().map(|range| self.conditions(range)).collect();
        format!("{written} \\quad \\text{{for }} {}{conditions}", ranges.join(", \\; "))
    }

    fn conditions(&self, range: &Range) -> String {
        range.conditions.iter().map(|each| format!(", {}", self.expr(each))).collect()
    }

    fn held(&self, expr: &Expr, least: Grip) -> String {
        if super::printed_grip(expr) < least { fenced(self.expr(expr)) } else { self.expr(expr) }
    }

    fn product(&self, first: &Expr, rest: &[(Operator, Expr)]) -> String {
        let mut written = self.held(first, Grip::Signed);
        for (at, (operation, next)) in rest.iter().enumerate() {
            let is_coefficient = at == 0 && first.literal().is_some() && !written.contains('{');
            let factor = self.held(next, Grip::Power);
            written = match operation {
                Operator::Divide if at < MAX_NESTED_FRACTIONS => {
                    format!("\\frac{{{}}}{{{}}}", if at == 0 { self.expr(first) } else { written }, self.expr(next))
                }
                Operator::Divide => format!("{written} / {factor}"),
                Operator::Multiply(Product::Elementwise) => format!("{written} \\odot {factor}"),
                Operator::Multiply(Product::At) => format!("{written} \\; @ \\; {factor}"),
                Operator::Multiply(Product::Dot) => format!("{written} \\cdot {factor}"),
                _ if is_coefficient && factor.starts_with(|c: char| c.is_alphabetic() && c != 'e' && c != 'E') => {
                    written + &factor
                }
                // A dot between two vectors would be their inner product.
                _ if has_array(next, &self.arrays) => {
                    written + if matches!(next.kind, Kind::Name(_)) { " \\, " } else { " \\ast " } + &factor
                }
                _ => written + " \\cdot " + &factor,
            };
        }
        written
    }

    fn expr(&self, expr: &Expr) -> String {
        let operator = |name: &str| match name {
            "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" | "exp" | "ln" | "min" | "max" => format!("\\{name}"),
            _ => format!("\\operatorname{{{name}}}"),
        };
        match &expr.kind {
            Kind::Number(value) => match number(*value).split_once('e') {
                Some((digits, power)) => format!("{{{digits} \\times 10^{{{power}}}}}"),
                None => number(*value),
            },
            Kind::Name(name) => self.name(name),
            Kind::Element(name, indices) => {
                let base = self.letter(name).unwrap_or_else(|| self.word(name));
                // A subscript of one long name would read back as part of the base's name, and so would a row's.
                let is_word = match &indices[..] {
                    [Expr { kind: Kind::Name(index) | Kind::Length(index), .. }] => index.len() > 1,
                    _ => false,
                };
                if is_word || self.ranks.get(name.as_str()).is_some_and(|&rank| rank > indices.len()) {
                    format!("{base}[{}]", self.list(indices))
                } else {
                    format!("{}_{{{}}}", base.trim_end(), self.list(indices))
                }
            }
            Kind::Through(ends) => format!("{} \\dots {}", self.expr(&ends[0]), self.expr(&ends[1])),
            Kind::List(items) => format!("[{}]", self.list(items)),
            Kind::Length(name) => format!("{}({})", operator("length"), self.name(name)),
            Kind::Negate(inner) => format!("-{}", self.held(inner, Grip::Power)),
            Kind::Chain(first, rest) if expr.grip() == Grip::Product => self.product(first, rest),
            Kind::Chain(first, rest) => {
                let rest = rest
                    .iter()
                    .map(|(operation, next)| format!(" {} {}", operation.name(), self.held(next, Grip::Product)));
                self.held(first, Grip::Product) + &rest.collect::<String>()
            }
            Kind::Power(parts) => {
                let base = self.held(&parts[0], Grip::Atom);
                format!("{}^{{{}}}", if base.starts_with('{') { fenced(base) } else { base }, self.expr(&parts[1]))
            }
            Kind::Call(Unary::Sqrt, inner) => format!("\\sqrt{{{}}}", self.expr(inner)),
            // Two bars on each side would be a norm.
            Kind::Call(Unary::Abs, inner) if !matches!(inner.kind, Kind::Call(Unary::Abs, _)) => {
                format!("\\left|{}\\right|", self.expr(inner))
            }
            Kind::Call(function, inner) => operator(function.name()) + &fenced(self.expr(inner)),
            Kind::Apply(name, arguments) => self.name(name) + &fenced(self.list(arguments)),
            Kind::Combine(operation, parts) => operator(operation.name()) + &fenced(self.list(parts)),
            Kind::Array(function, arguments) => operator(function.name()) + &fenced(self.list(arguments)),
            Kind::If(parts) => operator("if") + &fenced(self.list(&parts[..])),
            Kind::Comparison(first, rest) => {
                let rest = rest.iter().map(|(comparator, side)| {
                    let sign = if let Comparator::Is(sign) = comparator { relation(*sign) } else { "\\ne" };
                    format!(" {sign} {}", self.expr(side))
                });
                self.expr(first) + &rest.collect::<String>()
            }
            Kind::Logic(Connective::Not, parts) => format!("\\lnot {}", fenced(self.expr(&parts[0]))),
            Kind::Logic(connective, parts) => {
                let parts: Vec<String> = parts.iter().map(|part| self.held(part, Grip::Sum)).collect();
                parts.join(if *connective == Connective::And { " \\land " } else { " \\lor " })
            }
            Kind::Transpose(inner) => format!("{}^{{\\top}}", self.held(inner, Grip::Atom)),
            Kind::Norm(inner, order) => {
                let order = if order.is_finite() { number(*order) } else { "\\infty".into() };
                format!("\\lVert {} \\rVert_{{{order}}}", self.expr(inner))
            }
            Kind::Series(operation, ranges, body) if ranges.is_empty() => {
                operator(series_name(*operation)) + &fenced(self.expr(body))
            }
            Kind::Series(operation, ranges, body) => {
                let sign = series_name(*operation);
                let range = |range: &Range| {
                    range.ends.as_ref().map(|ends| {
                        format!(
                            "\\{sign}_{{{}={}{}}}^{{{}}} ",
                            self.name(&range.index),
                            self.expr(&ends[0]),
                            self.conditions(range),
                            self.expr(&ends[1])
                        )
                    })
                };
                ranges.iter().filter_map(range).collect::<String>() + &self.held(body, Grip::Product)
            }
        }
    }
}
