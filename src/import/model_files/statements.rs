//! Turns columns and rows into statements of the plain language, and gives the result the file's own names.

use super::model::{Limit, Model, Row, Term, bound};
use crate::language::Understood;
use crate::language::compile::Draft;
use crate::language::diagnostic::{Notes, Parsed, Span};
use crate::language::draw::Drawings;
use crate::language::print::text::number;
use crate::language::scope::Scope;
use crate::language::syntax::{Domain, Expr, Kind, Operator, Relation, Statement};
use crate::language::token::{is_infinity, is_pi, is_reserved};
use std::collections::HashSet;

/// The most characters of a row's terms that a result repeats.
const MAX_SHOWN: usize = 160;

/// For each column, a name that the plain language can read back. Most are the file's own.
fn plain_names(text: &str, model: &Model) -> Vec<String> {
    let own: HashSet<&str> = model.columns.iter().map(|column| column.name.of(text)).collect();
    let mut taken = HashSet::new();
    let plain = |name: &str| {
        let mut plain: String =
            name.chars().take(200).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        if !plain.starts_with(|c: char| c.is_ascii_alphabetic()) {
            plain.insert(0, 'v');
        }
        let is_word = ["e", "for", "binary"].iter().any(|word| word.eq_ignore_ascii_case(&plain));
        let is_special = is_word || is_reserved(&plain) || is_infinity(&plain) || is_pi(&plain);
        let numbered = (taken.len()..).map(|count| format!("{plain}_{count}"));
        let mut candidates = (!is_special).then(|| plain.clone()).into_iter().chain(numbered);
        candidates.find(|new| (new == name || !own.contains(&new[..])) && taken.insert(new.clone())).unwrap_or_default()
    };
    model.columns.iter().map(|column| column.name.of(text)).map(plain).collect()
}

fn signed(is_negative: bool, size: Expr) -> Expr {
    if is_negative { Expr { span: size.span, kind: Kind::Negate(size.into()) } } else { size }
}

fn constant(value: f64, span: Span) -> Expr {
    if value.is_finite() { Expr::number(value, span) } else { signed(value < 0.0, Expr::named("inf", span)) }
}

fn sum(terms: &[Term], names: &[String], span: Span) -> Expr {
    let product = |term: &Term, coefficient: f64| {
        let names = term.columns.iter().map(|&k| Expr::named(&names[k], span));
        let is_shown = coefficient.abs() != 1.0 || term.columns.is_empty();
        let mut factors = is_shown.then(|| Expr::number(coefficient.abs(), span)).into_iter().chain(names);
        let first = factors.next().unwrap_or(Expr::number(1.0, span));
        Expr::chain(signed(coefficient < 0.0, first), factors.map(|factor| (Operator::TIMES, factor)).collect())
    };
    let Some((first, rest)) = terms.split_first() else { return Expr::number(0.0, span) };
    let next = |term: &Term| {
        (if term.coefficient < 0.0 { Operator::Subtract } else { Operator::Add }, product(term, term.coefficient.abs()))
    };
    Expr::chain(product(first, first.coefficient), rest.iter().map(next).collect())
}

/// A row in the file's own names.
fn shown(text: &str, model: &Model, row: &Row, limit: Limit) -> String {
    let mut terms = String::new();
    for (k, Term { coefficient, columns }) in row.terms.iter().enumerate() {
        if terms.len() > MAX_SHOWN {
            terms.push_str(" …");
            break;
        }
        let size = (coefficient.abs() != 1.0 || columns.is_empty()).then(|| number(coefficient.abs()));
        let factors: Vec<String> =
            size.into_iter().chain(columns.iter().map(|&k| model.columns[k].name.quote(text))).collect();
        terms.extend([["", "-", " + ", " - "][2 * k.min(1) + usize::from(*coefficient < 0.0)], &factors.join(" ")]);
    }
    let label = row.name.map_or_else(String::new, |name| format!("{}: ", name.quote(text)));
    let (terms, side) =
        (if terms.is_empty() { "0" } else { &terms }, crate::maths::shown(limit.value + limit.shift, 15));
    format!("{label}{terms} {} {side}", limit.relation.name())
}

pub fn understand(text: &str, model: &Model, notes: &mut Notes) -> Parsed<Understood> {
    let names = plain_names(text, model);
    let (mut statements, mut crossed, mut texts) = (Vec::new(), Vec::new(), Vec::new());
    for (k, (column, name)) in model.columns.iter().zip(&names).enumerate() {
        let (span, lower, mut upper) = (column.name, column.lower, column.upper);
        // Bounds that hold no value make a model infeasible, not mistaken, so one of them becomes a constraint.
        if if column.integer { libm::ceil(lower) > upper } else { lower > upper } {
            let limit =
                Limit { relation: Relation::AtMost, value: std::mem::replace(&mut upper, f64::INFINITY), shift: 0.0 };
            let terms = vec![Term { coefficient: 1.0, columns: vec![k] }];
            crossed.push(Row { name: None, place: span, terms, limits: vec![limit] });
        }
        let domain = Domain::Between([lower, upper].map(|end| constant(end, span)).into());
        let target = Expr::named(name, span);
        statements.push(Statement::Declare { integer: column.integer, target, domain, over: vec![] });
    }
    let value = sum(&model.objective.terms, &names, model.objective.place);
    statements.push(Statement::Objective { maximize: model.maximize, span: model.objective.place, label: None, value });
    for (row, &limit) in
        model.rows.iter().chain(&crossed).flat_map(|row| row.limits.iter().map(move |limit| (row, limit)))
    {
        let side = bound(limit.value + limit.shift);
        if side.is_infinite() && limit.relation == if side > 0.0 { Relation::AtMost } else { Relation::AtLeast } {
            continue;
        }
        let parts = [limit.value, limit.shift].map(|coefficient| Term { coefficient, columns: vec![] });
        let side = if side.is_finite() {
            sum(&parts[..1 + usize::from(limit.shift != 0.0)], &[], row.place)
        } else {
            constant(side, row.place)
        };
        let sides = vec![sum(&row.terms, &names, row.place), side];
        statements.push(Statement::Compare { sides, relations: vec![limit.relation], over: vec![] });
        texts.push(shown(text, model, row, limit));
    }
    let drawings = Drawings::default();
    let mut draft = Draft::new(Scope::new(text), &statements, notes);
    if let Some(fault) = notes.faults.pop() {
        return Err(fault);
    }
    for (variable, column) in draft.declared.variables.iter_mut().zip(&model.columns) {
        variable.name = column.name.of(text).into();
    }
    let (mut formula, _) = draft.finish(&drawings, notes)?;
    formula.shape.constraints.iter_mut().zip(texts).for_each(|(constraint, text)| constraint.text = text);
    formula.shape.imported = true;
    Ok(Understood { statements, formula })
}
