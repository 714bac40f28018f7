//! Gives every name its meaning: first the constants, then the variables, then the `let`s that use those.

use super::array::{Operand, count, indices_at};
use super::definitions::{self, is_variable};
use super::diagnostic::{Notes, Parsed, Span};
use super::scope::{Indexed, Meaning, Scope};
use super::syntax::{Domain, Expr, Kind, Range, Relation, Statement};
use crate::error::{excerpt, grouped};
use crate::formula::graph::Value;
use crate::formula::number::Constant;
use crate::formula::readout::element_name;
use crate::formula::{MAX_VARIABLES, Variable};
use crate::maths::sort_by_key;
use std::collections::{BTreeMap, HashSet};

/// The most values that all the sets may have between them.
const MAX_LEVELS: usize = 100_000;

#[derive(Clone, Copy)]
enum Values<'a> {
    Between([&'a Expr; 2]),
    OneOf(&'a Expr),
    /// `a <= x <= b`, which is a constraint where something else declares `x`.
    Tentative([&'a Expr; 2], bool),
    Any,
}

/// A statement that declares, or may declare, variables.
struct Declaration<'a> {
    statement: usize,
    name: &'a str,
    span: Span,
    indices: &'a [Expr],
    over: &'a [Range],
    values: Values<'a>,
    integer: bool,
}

/// The variables in the order written, with each one's name and indices.
#[derive(Default)]
pub struct Declared {
    pub variables: Vec<Variable>,
    pub targets: Vec<(String, Vec<i64>)>,
    /// The comparisons that served as declarations.
    pub statements: HashSet<usize>,
}

fn declaration(statement: usize, line: &Statement) -> Option<Declaration<'_>> {
    let (target, values, integer) = match line {
        Statement::Declare { integer, target, domain, .. } => match domain {
            Domain::Free => (target, Values::Any, *integer),
            Domain::Between(bounds) => (target, Values::Between(bounds.each_ref()), *integer),
            Domain::OneOf(set) => (target, Values::OneOf(set), *integer),
        },
        Statement::Compare { sides, relations, .. } if sides.len() == 3 && !relations.contains(&Relation::Equal) => {
            let bounds = if relations[0].rising() { [&sides[0], &sides[2]] } else { [&sides[2], &sides[0]] };
            (&sides[1], Values::Tentative(bounds, relations.iter().any(|relation| relation.strict())), false)
        }
        _ => return None,
    };
    let (name, indices) = target.as_target()?;
    Some(Declaration { statement, name, span: target.span, indices, over: line.over(), values, integer })
}

/// Whether an expression uses a variable, given the `let`s that do.
fn varies<'a>(scope: &mut Scope<'a>, expr: &'a Expr, mut bound: Vec<&'a str>, varying: &HashSet<&str>) -> bool {
    let mut found = false;
    expr.each_free_name(&mut bound, &mut |name| found |= varying.contains(name) || is_variable(scope, name));
    found
}

/// A variable that has been declared, and where.
struct Entry {
    variable: Variable,
    order: (usize, usize),
    span: Span,
    is_range: bool,
}

#[derive(Default)]
struct Register<'a> {
    entries: BTreeMap<(&'a str, Vec<i64>), Entry>,
    /// The variables that some statement says are whole.
    whole: HashSet<(&'a str, Vec<i64>)>,
    levels: usize,
}

impl<'a> Register<'a> {
    /// Every combination of the indices of `x[1..2, 3]`.
    fn elements(scope: &mut Scope<'a>, Declaration { indices, span, .. }: &Declaration<'a>) -> Parsed<Vec<Vec<i64>>> {
        let ranges = indices.iter().map(|index| scope.through(index)).collect::<Parsed<Vec<_>>>()?;
        if count(&ranges) > MAX_VARIABLES || indices.len() > 8 {
            let limit = grouped(MAX_VARIABLES as u64);
            return span.refuse(format!("this is past the limit of {limit} variables, or of 8 indices"));
        }
        Ok((0..count(&ranges)).map(|place| indices_at(&ranges, place)).collect())
    }

    /// One bound for all of so many variables, or one for each.
    fn bounds(scope: &mut Scope<'a>, expr: &'a Expr, count: usize) -> Parsed<Vec<Constant>> {
        if let Some(infinity) = scope.infinity(expr) {
            return Ok(vec![Constant::exact(infinity)]);
        }
        let operand = scope.operand(expr)?;
        if operand.values().len() > 1 && operand.values().len() != count {
            let written = expr.span.quote(scope.text);
            return expr.span.refuse(format!("{written} is {}, and here it must bound {count}", operand.described()));
        }
        let known = operand
            .values()
            .iter()
            .map(|value| if let Value::Known(constant) = value { Some(*constant) } else { None });
        known
            .collect::<Option<Vec<_>>>()
            .filter(|bounds| !bounds.is_empty())
            .ok_or_else(|| scope.not_constant(expr, "a bound"))
    }

    fn set(scope: &mut Scope<'a>, set: &'a Expr) -> Parsed<Vec<f64>> {
        let is_list = matches!(set.kind, Kind::List(_)) || set.name().is_some_and(|name| !is_variable(scope, name));
        let operand = if is_list { scope.operand(set)? } else { Operand::UNKNOWN };
        if operand.sizes().is_empty() {
            return set.span.refuse("expected bounds such as [0, 10], a set such as {1, 2, 5}, or the name of a list");
        }
        let known =
            |value: &Value| value.known().ok_or_else(|| set.span.fault("the values of a set must be constants"));
        operand.values().iter().map(known).collect()
    }

    fn enter(&mut self, scope: &mut Scope<'a>, declaration: &Declaration<'a>) -> Parsed<()> {
        let &Declaration { name, span, values, .. } = declaration;
        if name.len() > 1000 {
            return span.refuse("this name is past the limit of 1,000 bytes");
        }
        let elements = Self::elements(scope, declaration)?;
        let (bounds, levels) = match values {
            Values::Between([lower, upper]) | Values::Tentative([lower, upper], _) => {
                ([Self::bounds(scope, lower, elements.len())?, Self::bounds(scope, upper, elements.len())?], vec![])
            }
            Values::OneOf(set) => ([vec![], vec![]], Self::set(scope, set)?),
            Values::Any => ([f64::NEG_INFINITY, f64::INFINITY].map(|end| vec![Constant::exact(end)]), vec![]),
        };
        for (place, indices) in elements.into_iter().enumerate() {
            let bound = |side: usize| bounds[side][place.min(bounds[side].len() - 1)];
            let (full_name, key) = (element_name(name, &indices), (name, indices));
            if self.entries.contains_key(&key) {
                if matches!(values, Values::Any | Values::Tentative(..)) {
                    continue;
                }
                return span.refuse(format!("{} is declared twice; remove one", excerpt(&full_name)));
            }
            self.levels += levels.len();
            if self.entries.len() == MAX_VARIABLES || self.levels > MAX_LEVELS {
                let limits = [MAX_VARIABLES, MAX_LEVELS].map(|limit| grouped(limit as u64));
                return span.refuse(format!(
                    "this is past the limit of {} variables, or of {} values in their sets",
                    limits[0], limits[1]
                ));
            }
            let integer = declaration.integer || self.whole.contains(&key);
            let levels: Vec<f64> =
                levels.iter().copied().filter(|&level| !integer || level == libm::floor(level)).collect();
            let variable = match values {
                Values::OneOf(_) if levels.is_empty() => return span.refuse("this set holds no whole number"),
                Values::OneOf(_) => Variable::one_of(full_name, levels),
                _ => Variable::new(full_name, bound(0), bound(1), integer),
            };
            let is_range = !matches!(values, Values::Tentative(..) | Values::Any)
                && (!declaration.over.is_empty()
                    || declaration.indices.iter().any(|index| matches!(index.kind, Kind::Through(_))));
            let variable = variable.map_err(|error| span.fault(error.message()))?;
            self.entries
                .insert(key, Entry { variable, order: (declaration.statement, self.entries.len()), span, is_range });
        }
        Ok(())
    }

    /// Whether `a <= x <= b` can declare its variables: none is declared yet, and no whole number would lose a `<`.
    fn may_declare(&self, scope: &mut Scope<'a>, declaration: &Declaration<'a>, is_strict: bool) -> Parsed<bool> {
        let (mut seen, mut is_free) = (HashSet::new(), true);
        scope.each_case(declaration.over, &mut |scope| {
            for key in Self::elements(scope, declaration)?.into_iter().map(|indices| (declaration.name, indices)) {
                is_free &= !(self.entries.contains_key(&key) || (is_strict && self.whole.contains(&key)))
                    && seen.len() <= MAX_VARIABLES
                    && seen.insert(key);
            }
            Ok(())
        })?;
        Ok(is_free)
    }
}

fn declare<'a>(
    scope: &mut Scope<'a>,
    declarations: &[Declaration<'a>],
    varying: &HashSet<&str>,
    notes: &mut Notes,
) -> Declared {
    let (mut register, mut declared) = (Register::default(), Declared::default());
    // Whole numbers are noted first, then bounds are given from the surest statements to the vaguest.
    for pass in 0..4 {
        for declaration in declarations {
            let outcome = match (pass, declaration.values) {
                (0, Values::Any) if declaration.integer => scope.each_case(declaration.over, &mut |scope| {
                    let room = 2 * MAX_VARIABLES - register.whole.len().min(2 * MAX_VARIABLES);
                    register.whole.extend(
                        Register::elements(scope, declaration)?
                            .into_iter()
                            .take(room)
                            .map(|indices| (declaration.name, indices)),
                    );
                    Ok(())
                }),
                (1, Values::Between(_) | Values::OneOf(_)) | (3, Values::Any) => {
                    scope.each_case(declaration.over, &mut |scope| register.enter(scope, declaration))
                }
                (2, Values::Tentative(bounds, is_strict)) => {
                    let indices = || declaration.over.iter().map(|range| range.index.as_str()).collect();
                    let is_constant = bounds.iter().all(|side| !varies(scope, side, indices(), varying));
                    register.may_declare(scope, declaration, is_strict).and_then(|is_free| {
                        if is_free && is_constant && declared.statements.insert(declaration.statement) {
                            scope.each_case(declaration.over, &mut |scope| register.enter(scope, declaration))
                        } else {
                            Ok(())
                        }
                    })
                }
                _ => Ok(()),
            };
            outcome.unwrap_or_else(|fault| notes.refuse(fault));
            if notes.is_full() || scope.is_exhausted() {
                return declared;
            }
        }
    }
    let mut entries: Vec<_> = register.entries.into_iter().collect();
    sort_by_key(&mut entries, |(_, entry)| (entry.order.0 as u64) << 32 | entry.order.1 as u64);
    for ((name, indices), entry) in entries {
        let (number, value) = (declared.variables.len(), scope.graph.variable(declared.variables.len()));
        let meaning = scope.meaning(name);
        if matches!(meaning, Meaning::Pending) && !indices.is_empty() {
            *meaning = Meaning::Indexed(Indexed::default());
        }
        let fits = match meaning {
            Meaning::Pending => {
                *meaning = Meaning::Known(Operand::One(value));
                true
            }
            Meaning::Indexed(indexed) => {
                indexed.is_closed |= entry.is_range;
                indexed.insert(indices.clone(), number)
            }
            _ => false,
        };
        if !fits {
            notes.refuse(entry.span.fault(format!("{} is written with different numbers of indices", excerpt(name))));
        }
        let Variable { lower, upper, integer, levels, .. } = &entry.variable;
        let is_whole = *integer || (!levels.is_empty() && levels.iter().all(|&level| level == libm::floor(level)));
        scope.whole_ranges.push((is_whole && (upper - lower).is_finite()).then_some([*lower as i64, *upper as i64]));
        declared.variables.push(entry.variable);
        declared.targets.push((name.into(), indices));
    }
    declared
}

/// Resolves every name. Constant `let`s come first, since bounds and index ranges may use them.
pub fn resolve<'a>(scope: &mut Scope<'a>, statements: &'a [Statement], notes: &mut Notes) -> Parsed<Declared> {
    let definitions = definitions::ordered(statements)?;
    let mut declarations: Vec<_> = statements.iter().enumerate().filter_map(|(i, line)| declaration(i, line)).collect();
    definitions.iter().for_each(|definition| *scope.meaning(definition.name) = Meaning::Pending);
    declarations
        .retain(|d| !(matches!(d.values, Values::Tentative(..)) && matches!(scope.meaning(d.name), Meaning::Pending)));
    if let Some(clash) = declarations.iter().find(|d| matches!(scope.meaning(d.name), Meaning::Pending)) {
        return clash.span.refuse(format!("{} is both a variable and a let; rename one", excerpt(clash.name)));
    }
    declarations.iter().for_each(|declaration| *scope.meaning(declaration.name) = Meaning::Pending);
    let varying = definitions::varying(scope, &definitions);
    let (later, constants): (Vec<_>, Vec<_>) =
        definitions.iter().partition(|definition| varying.contains(definition.name) && !definition.is_function());
    scope.define(&constants, notes);
    // One mistake in a definition would be reported again wherever it is used.
    if !notes.faults.is_empty() && scope.evidence.is_none() {
        return Ok(Declared::default());
    }
    let declared = declare(scope, &declarations, &varying, notes);
    for declaration in &declarations {
        if let meaning @ Meaning::Pending = scope.meaning(declaration.name) {
            *meaning = Meaning::Unknown;
        }
    }
    if notes.faults.is_empty() || scope.evidence.is_some() {
        scope.define(&later, notes);
    }
    Ok(declared)
}
