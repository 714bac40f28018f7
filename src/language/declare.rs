//! Gives every name its meaning: which statements declare variables, and in what order the `let`s resolve.

use super::diagnostic::{Notes, Parsed, Span};
use super::lower::{Meaning, Scope, element_name};
use super::syntax::{Domain, Expr, Kind, Range, Relation, Statement};
use super::token::{is_infinity, is_pi};
use crate::error::{excerpt, grouped};
use crate::formula::number::Constant;
use crate::formula::{MAX_VARIABLES, Variable};
use crate::maths::sort_by_key;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The most values that all the sets may have between them.
const MAX_LEVELS: usize = 100_000;

struct Definition<'a> {
    name: &'a str,
    span: Span,
    parameters: &'a [String],
    value: &'a Expr,
}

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

/// The `let`s, each after those it uses. A long chain of them must not recurse.
fn ordered_definitions(statements: &[Statement]) -> Parsed<Vec<Definition<'_>>> {
    let (mut all, mut numbers) = (Vec::new(), HashMap::new());
    for statement in statements {
        if let Statement::Let { name, span, parameters, value, .. } = statement {
            if numbers.insert(name.as_str(), all.len()).is_some() {
                return span.refuse(format!("{} is defined twice; rename one", excerpt(name)));
            }
            all.push((name, *span, parameters, value));
        }
    }
    let (mut entered, mut done) = (vec![false; all.len()], vec![false; all.len()]);
    let mut stack: Vec<(usize, bool)> = (0..all.len()).rev().map(|number| (number, false)).collect();
    let mut ordered = Vec::new();
    while let Some((number, leaving)) = stack.pop() {
        let (name, span, parameters, value) = all[number];
        if leaving {
            done[number] = true;
            ordered.push(Definition { name, span, parameters, value });
        } else if !entered[number] {
            entered[number] = true;
            stack.push((number, true));
            let bound = &mut parameters.iter().map(String::as_str).collect();
            value.each_free_name(bound, &mut |used| stack.extend(numbers.get(used).map(|&number| (number, false))));
        } else if !done[number] {
            return span.refuse(format!("{} is defined in terms of itself", excerpt(name)));
        }
    }
    Ok(ordered)
}

/// Whether an expression uses a variable, given the names that do and those that are known not to.
fn varies<'a>(scope: &mut Scope<'a>, expr: &'a Expr, mut bound: Vec<&'a str>, varying: &HashSet<&str>) -> bool {
    let mut found = false;
    expr.each_free_name(&mut bound, &mut |name| {
        found |= varying.contains(name)
            || match scope.meaning(name) {
                Meaning::Unknown => !(is_pi(name) || is_infinity(name) || name == "e"),
                meaning => matches!(meaning, Meaning::Pending),
            }
    });
    found
}

fn define<'a>(scope: &mut Scope<'a>, definition: &Definition<'a>, notes: &mut Notes) {
    let mut values = Vec::new();
    *scope.meaning(definition.name) = match scope.table(definition.value, &mut values) {
        Ok(sizes) if sizes.is_empty() => Meaning::Value(values[0]),
        Ok(sizes) => Meaning::Table(sizes, values),
        Err(fault) => {
            notes.refuse(fault);
            Meaning::Pending
        }
    };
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
        let mut all = vec![vec![]];
        for index in *indices {
            let [first, last] = match &index.kind {
                Kind::Through(ends) => [scope.index(&ends[0])?, scope.index(&ends[1])?],
                _ => [scope.index(index)?; 2],
            };
            if first > last {
                return span.refuse("this range of indices is empty; put the smaller first");
            }
            if (last - first + 1).saturating_mul(all.len() as i64) > MAX_VARIABLES as i64 || indices.len() > 8 {
                return span.refuse(format!(
                    "this is past the limit of {} variables, or of 8 indices",
                    grouped(MAX_VARIABLES as u64)
                ));
            }
            all = all
                .iter()
                .flat_map(|start: &Vec<i64>| (first..=last).map(move |next| [&start[..], &[next]].concat()))
                .collect();
        }
        Ok(all)
    }

    fn bound(scope: &mut Scope<'a>, expr: &'a Expr) -> Parsed<Constant> {
        scope.infinity(expr).map_or_else(|| scope.constant(expr, "a bound"), |infinity| Ok(Constant::exact(infinity)))
    }

    fn set(scope: &mut Scope<'a>, set: &'a Expr) -> Parsed<Vec<f64>> {
        let mut values = Vec::new();
        match (&set.kind, set.name().map(|name| scope.meaning(name).clone())) {
            (Kind::Name(_), Some(Meaning::Table(_, listed))) => values = listed,
            (Kind::List(_), _) => drop(scope.table(set, &mut values)?),
            _ => {
                return set
                    .span
                    .refuse("expected bounds such as [0, 10], a set such as {1, 2, 5}, or the name of a list");
            }
        }
        values
            .iter()
            .map(|value| value.known().ok_or_else(|| set.span.fault("the values of a set must be constants")))
            .collect()
    }

    fn enter(&mut self, scope: &mut Scope<'a>, declaration: &Declaration<'a>) -> Parsed<()> {
        let &Declaration { name, span, values, .. } = declaration;
        if name.len() > 1000 {
            return span.refuse("this name is past the limit of 1,000 bytes");
        }
        let (bounds, levels) = match values {
            Values::Between([lower, upper]) | Values::Tentative([lower, upper], _) => {
                ([Self::bound(scope, lower)?, Self::bound(scope, upper)?], vec![])
            }
            Values::OneOf(set) => ([Constant::ZERO; 2], Self::set(scope, set)?),
            Values::Any => ([f64::NEG_INFINITY, f64::INFINITY].map(Constant::exact), vec![]),
        };
        for indices in Self::elements(scope, declaration)? {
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
                _ => Variable::new(full_name, bounds[0], bounds[1], integer),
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
        match scope.meaning(name) {
            meaning @ Meaning::Pending if indices.is_empty() => *meaning = Meaning::Value(value),
            meaning @ Meaning::Pending => {
                *meaning = Meaning::Elements([(indices.clone(), number)].into(), entry.is_range)
            }
            Meaning::Elements(elements, is_closed)
                if elements.keys().next().is_some_and(|other| other.len() == indices.len()) =>
            {
                elements.insert(indices.clone(), number);
                *is_closed |= entry.is_range;
            }
            _ => notes
                .refuse(entry.span.fault(format!("{} is written with different numbers of indices", excerpt(name)))),
        }
        declared.variables.push(entry.variable);
        declared.targets.push((name.into(), indices));
    }
    declared
}

/// Resolves every name. Constant `let`s come first, since bounds and index ranges may use them.
pub fn resolve<'a>(scope: &mut Scope<'a>, statements: &'a [Statement], notes: &mut Notes) -> Parsed<Declared> {
    let definitions = ordered_definitions(statements)?;
    let mut declarations: Vec<_> = statements.iter().enumerate().filter_map(|(i, line)| declaration(i, line)).collect();
    definitions.iter().for_each(|definition| *scope.meaning(definition.name) = Meaning::Pending);
    declarations
        .retain(|d| !(matches!(d.values, Values::Tentative(..)) && matches!(scope.meaning(d.name), Meaning::Pending)));
    if let Some(clash) = declarations.iter().find(|d| matches!(scope.meaning(d.name), Meaning::Pending)) {
        return clash.span.refuse(format!("{} is both a variable and a let; rename one", excerpt(clash.name)));
    }
    declarations.iter().for_each(|declaration| *scope.meaning(declaration.name) = Meaning::Pending);
    let (mut varying, mut later) = (HashSet::new(), Vec::new());
    for definition in &definitions {
        let is_varying =
            varies(scope, definition.value, definition.parameters.iter().map(String::as_str).collect(), &varying);
        varying.extend(is_varying.then_some(definition.name));
        match definition.value.kind {
            Kind::List(_) if !definition.parameters.is_empty() => {
                return definition.span.refuse("a function gives one number, not a list");
            }
            _ if !definition.parameters.is_empty() => {
                *scope.meaning(definition.name) = Meaning::Function(definition.parameters, definition.value)
            }
            _ if is_varying => later.push(definition),
            _ => define(scope, definition, notes),
        }
    }
    // One mistake in a definition would be reported again wherever it is used.
    if !notes.faults.is_empty() {
        return Ok(Declared::default());
    }
    let declared = declare(scope, &declarations, &varying, notes);
    for declaration in &declarations {
        if let meaning @ Meaning::Pending = scope.meaning(declaration.name) {
            *meaning = Meaning::Unknown;
        }
    }
    for definition in later {
        if notes.faults.is_empty() {
            define(scope, definition, notes);
        }
    }
    Ok(declared)
}
