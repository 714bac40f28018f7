//! A recipe as a paper would print it: an `if` becomes cases, and a comment such as `# Eq. 21` an equation's number.

use super::lines::{Head, Role};
use super::names::{CALLED, Rule};
use super::read::parse;
use crate::error::Result;
use crate::language::diagnostic::{Notes, ends_line};
use crate::language::print::{Element, Setter};
use crate::language::syntax::{Expr, Kind, Statement};
use serde::Serialize;

#[derive(Serialize)]
pub struct Equation {
    /// The comment on the line above.
    remark: String,
    /// `keep`, `carry` or `learn`, or else empty.
    word: &'static str,
    head: Element,
    sign: &'static str,
    /// Each value, and the condition under which it holds. The last has none.
    cases: Vec<(Element, Option<Element>)>,
    start: Option<Element>,
    number: String,
}

pub fn typeset(text: &str) -> Result<Vec<Equation>> {
    let notes = &mut Notes::default();
    let (_, statements, heads) = parse(text, notes).map_err(|fault| notes.error(fault, text))?;
    notes.check(text)?;
    let (mut setter, mut equations) = (Setter::spelling(), Vec::<Equation>::new());
    for statement in &statements {
        let Statement::Let { name, span, parameters, value, .. } = statement else { continue };
        let (mut value, head) = (value.clone(), heads.iter().find(|head| head.key() == *name));
        value.each_mut(&mut |part| {
            if let Kind::Apply(function, _) = &mut part.kind {
                *function = function.trim_end_matches(CALLED).into();
            }
        });
        if let (Some(Head { role: Role::Start, .. }), Some(updated)) = (head, equations.last_mut()) {
            updated.start = Some(setter.set(&value));
            continue;
        }
        let own = head.map_or(name, |head| &head.name).clone();
        let arguments: Vec<Expr> = parameters.iter().map(|parameter| Expr::named(parameter, *span)).collect();
        let left = Expr {
            kind: if arguments.is_empty() { Kind::Name(own) } else { Kind::Apply(own, arguments) },
            span: *span,
        };
        let (word, sign, right) = match (head.map(|head| head.role), &value.kind) {
            (Some(Role::Update(storage)), _) => (storage.word(), "←", &value),
            (Some(Role::Rule(Rule::Wins)), Kind::If(parts))
                if parts[1].literal() == Some(1.0) && parts[2].literal() == Some(0.0) =>
            {
                ("", "⇔", &parts[0])
            }
            _ => ("", "=", &value),
        };
        equations.push(Equation {
            remark: remark_above(&text[..span.start]).into(),
            word,
            head: setter.set(&left),
            sign,
            cases: cases(&mut setter, right),
            start: None,
            number: number_after(&text[value.span.end..]),
        });
    }
    Ok(equations)
}

fn cases(setter: &mut Setter, mut value: &Expr) -> Vec<(Element, Option<Element>)> {
    let mut cases = Vec::new();
    while let Kind::If(parts) = &value.kind {
        let [condition, then, otherwise] = &**parts;
        cases.push((setter.set(then), Some(setter.set(condition))));
        value = otherwise;
    }
    cases.push((setter.set(value), None));
    cases
}

fn remark_above(before: &str) -> &str {
    let above = before.rsplit_once(ends_line).map_or("", |(above, _)| above.trim_end_matches('\r'));
    above.rsplit(ends_line).next().and_then(|line| line.trim().strip_prefix('#')).map_or("", str::trim)
}

fn number_after(rest: &str) -> String {
    let comment = rest.split(ends_line).next().and_then(|line| line.split_once('#')).map_or("", |(_, comment)| comment);
    comment.trim().strip_prefix("Eq.").map_or_else(String::new, |number| crate::error::excerpt(number.trim()))
}
