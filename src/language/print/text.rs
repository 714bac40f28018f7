//! Writes statements as plain text that reads back as the same problem.

use crate::formula::design::COLOURS;
use crate::language::syntax::{Connective, Domain, Drawing, Expr, Grip, Kind, Range, Statement, series_name};

pub fn print(statements: &[Statement]) -> String {
    statements.iter().map(|statement| line(statement) + "\n").collect()
}

fn line(statement: &Statement) -> String {
    let written = match statement {
        Statement::Declare { integer, target, domain, .. } => {
            let domain = match domain {
                Domain::Free => "[-inf, inf]".into(),
                Domain::Between(bounds) => format!("[{}]", list(&bounds[..])),
                Domain::OneOf(set) => {
                    if let Kind::List(items) = &set.kind {
                        format!("{{{}}}", list(items))
                    } else {
                        text(set)
                    }
                }
            };
            format!("{}{} in {domain}", if *integer { "integer " } else { "" }, text(target))
        }
        Statement::Let { name, parameters, value, slider, .. } => {
            let parameters = if parameters.is_empty() { String::new() } else { format!("({})", parameters.join(", ")) };
            format!(
                "let {name}{parameters} = {}{}",
                text(value),
                slider.as_ref().map_or_else(String::new, |ends| format!(" in [{}]", list(&ends[..])))
            )
        }
        Statement::Define { target, value, .. } => format!("let {} = {}", text(target), text(value)),
        Statement::Draw { drawing, .. } => drawn(drawing),
        Statement::Objective { maximize, value, .. } => {
            format!("{} {}", if *maximize { "maximize" } else { "minimize" }, text(value))
        }
        Statement::Compare { sides, relations, .. } => {
            let rest = relations
                .iter()
                .zip(&sides[1..])
                .map(|(relation, side)| format!(" {} {}", relation.name(), text(side)));
            text(&sides[0]) + &rest.collect::<String>()
        }
    };
    if statement.over().is_empty() { written } else { format!("{written} for {}", ranges(statement.over())) }
}

fn drawn(Drawing { figure, along, arguments, text: words, width, colour, shade, .. }: &Drawing) -> String {
    let mut parts: Vec<String> =
        (!along.is_empty()).then(|| ranges(along)).into_iter().chain(arguments.iter().map(text)).collect();
    words.iter().for_each(|words| parts.insert(2, format!("\"{words}\"")));
    parts.extend(width.iter().map(|width| format!("width = {}", text(width))));
    parts.extend(
        colour
            .map(|colour| format!("\"{}\"", COLOURS[colour]))
            .or(shade.as_ref().map(text))
            .map(|colour| format!("colour = {colour}")),
    );
    format!("draw {}({})", figure.name(), parts.join(", "))
}

fn list(parts: &[Expr]) -> String {
    parts.iter().map(text).collect::<Vec<_>>().join(", ")
}

fn through([first, last]: &[Expr; 2]) -> String {
    format!("{}..{}", text(first), text(last))
}

fn ranges(ranges: &[Range]) -> String {
    let range = |range: &Range| {
        let conditions = range.conditions.iter().map(|each| format!(", {}", text(each)));
        range.ends.as_ref().map_or_else(|| range.index.clone(), |ends| format!("{} = {}", range.index, through(ends)))
            + &conditions.collect::<String>()
    };
    ranges.iter().map(range).collect::<Vec<_>>().join(", ")
}

fn held(expr: &Expr, least: Grip) -> String {
    if expr.grip() < least { format!("({})", text(expr)) } else { text(expr) }
}

pub fn number(value: f64) -> String {
    format!("{value:?}").trim_end_matches(".0").to_owned()
}

pub fn text(expr: &Expr) -> String {
    match &expr.kind {
        Kind::Number(value) => number(*value),
        Kind::Name(name) => name.clone(),
        Kind::Element(name, indices) => format!("{name}[{}]", list(indices)),
        Kind::Through(ends) => through(ends),
        Kind::List(items) => format!("[{}]", list(items)),
        Kind::Length(name) => format!("length({name})"),
        Kind::Negate(inner) => format!("-{}", held(inner, Grip::Power)),
        Kind::Chain(first, rest) => {
            let least = if expr.grip() == Grip::Sum { Grip::Product } else { Grip::Signed };
            let rest = rest.iter().map(|(operation, next)| format!(" {} {}", operation.name(), held(next, least)));
            held(first, least) + &rest.collect::<String>()
        }
        Kind::Power(parts) => format!("{}^{}", held(&parts[0], Grip::Atom), held(&parts[1], Grip::Signed)),
        Kind::Call(function, inner) => format!("{}({})", function.name(), text(inner)),
        Kind::Apply(name, arguments) => format!("{name}({})", list(arguments)),
        Kind::Combine(operation, parts) => format!("{}({})", operation.name(), list(parts)),
        Kind::Array(function, arguments) => format!("{}({})", function.name(), list(arguments)),
        Kind::If(parts) => format!("if({})", list(&parts[..])),
        Kind::Comparison(first, rest) => {
            let rest = rest.iter().map(|(comparator, side)| format!(" {} {}", comparator.name(), text(side)));
            text(first) + &rest.collect::<String>()
        }
        Kind::Logic(Connective::Not, parts) => format!("not {}", held(&parts[0], Grip::Sum)),
        Kind::Logic(connective, parts) => {
            let parts: Vec<String> = parts.iter().map(|part| held(part, Grip::Sum)).collect();
            parts.join(&format!(" {} ", connective.name()))
        }
        Kind::Series(operation, over, body) if over.is_empty() => {
            format!("{}({})", series_name(*operation), text(body))
        }
        Kind::Series(operation, over, body) => format!("{}({}, {})", series_name(*operation), ranges(over), text(body)),
        Kind::Transpose(inner) => format!("{}ᵀ", held(inner, Grip::Atom)),
        Kind::Norm(inner, 2.0) => format!("‖{}‖", text(inner)),
        Kind::Norm(inner, order) => format!("‖{}‖_{}", text(inner), number(*order)),
    }
}
