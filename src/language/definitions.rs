//! Works out the `let`s. Each name, and each element of a recurrence, is a task. One that finds that it needs others waits
//! for them on a stack of its own, so that no chain of them, however long, recurses.

use super::array::{Operand, count, indices_at};
use super::diagnostic::{Notes, Parsed, Span};
use super::scope::{Indexed, Meaning, Scope};
use super::syntax::{Range, Statement};
use super::task::{Job, Task};
use super::token::{is_infinity, is_pi};
use crate::error::{excerpt, grouped};
use crate::formula::graph::Value;
use crate::formula::readout::element_name;
use crate::maths::sort_by_key;
use std::collections::{HashMap, HashSet};

/// The most elements that the indexed `let`s may have between them.
const MAX_ELEMENTS: usize = 100_000;

/// A name, and the statements that define it: one `let`, or any number that give its elements.
pub struct Definition<'a> {
    pub name: &'a str,
    span: Span,
    statements: Vec<&'a Statement>,
}

impl<'a> Definition<'a> {
    fn is_indexed(&self) -> bool {
        matches!(self.statements[0], Statement::Define { .. })
    }

    pub fn is_function(&self) -> bool {
        matches!(self.statements[0], Statement::Let { parameters, .. } if !parameters.is_empty())
    }

    fn each_name(&self, visit: &mut dyn FnMut(&'a str)) {
        for &statement in &self.statements {
            let mut bound: Vec<&str> = statement.over().iter().map(|range| range.index.as_str()).collect();
            if let Statement::Let { parameters, .. } = statement {
                bound.extend(parameters.iter().map(String::as_str));
            }
            let ranges = statement.over().iter().flat_map(Range::expressions);
            statement.expressions().into_iter().chain(ranges).for_each(|expr| expr.each_free_name(&mut bound, visit));
        }
    }
}

/// The `let`s, each after those it uses. Names with indices may use one another, and their elements are ordered later.
pub fn ordered(statements: &[Statement]) -> Parsed<Vec<Definition<'_>>> {
    let (mut all, mut numbers) = (Vec::<Definition>::new(), HashMap::new());
    for statement in statements {
        let (name, span) = match statement {
            Statement::Let { name, span, .. } => (name.as_str(), *span),
            Statement::Define { target, .. } => (target.name().unwrap_or_default(), target.span),
            _ => continue,
        };
        let number = *numbers.entry(name).or_insert(all.len());
        match all.get_mut(number) {
            None => all.push(Definition { name, span, statements: vec![statement] }),
            Some(earlier) if earlier.is_indexed() && matches!(statement, Statement::Define { .. }) => {
                earlier.statements.push(statement)
            }
            Some(_) => return span.refuse(format!("{} is defined twice; rename one", excerpt(name))),
        }
    }
    let (mut entered, mut places, mut count) = (vec![false; all.len()], vec![None; all.len()], 0..);
    let mut stack: Vec<(usize, bool)> = (0..all.len()).rev().map(|number| (number, false)).collect();
    while let Some((number, leaving)) = stack.pop() {
        let definition = &all[number];
        if leaving {
            places[number] = count.next();
        } else if !std::mem::replace(&mut entered[number], true) {
            stack.push((number, true));
            if !definition.is_indexed() {
                definition.each_name(&mut |used| stack.extend(numbers.get(used).map(|&number| (number, false))));
            }
        } else if places[number].is_none() {
            return definition.span.refuse(format!("{} is defined in terms of itself", excerpt(definition.name)));
        }
    }
    sort_by_key(&mut all, |definition| places[numbers[definition.name]].unwrap_or_default());
    Ok(all)
}

/// Whether a name that no `let` defines is a variable.
pub fn is_variable<'a>(scope: &mut Scope<'a>, name: &'a str) -> bool {
    match scope.meaning(name) {
        Meaning::Unknown => !(is_pi(name) || is_infinity(name) || name == "e"),
        meaning => matches!(meaning, Meaning::Pending),
    }
}

/// The names of the `let`s that depend on a variable.
pub fn varying<'a>(scope: &mut Scope<'a>, definitions: &[Definition<'a>]) -> HashSet<&'a str> {
    let numbers: HashMap<&str, usize> = definitions.iter().map(|definition| definition.name).zip(0..).collect();
    let (mut users, mut open, mut found) = (vec![Vec::new(); definitions.len()], Vec::new(), HashSet::new());
    for (number, definition) in definitions.iter().enumerate() {
        definition.each_name(&mut |name| match numbers.get(name) {
            Some(&used) => users[used].push(number),
            None => open.extend(is_variable(scope, name).then_some(number)),
        });
    }
    while let Some(number) = open.pop() {
        if found.insert(definitions[number].name) {
            open.append(&mut users[number]);
        }
    }
    found
}

impl<'a> Scope<'a> {
    /// Gives each of these its meaning.
    pub(super) fn define(&mut self, definitions: &[&Definition<'a>], notes: &mut Notes) {
        let first = self.tasks.len();
        for definition in definitions {
            *self.meaning(definition.name) = match definition.statements[0] {
                Statement::Let { parameters, value, .. } if !parameters.is_empty() => {
                    Meaning::Function(parameters, value)
                }
                Statement::Let { value, .. } => Meaning::Waiting(self.add_task(definition.name, Job::Whole(value))),
                _ => Meaning::Waiting(self.add_task(definition.name, Job::Spread(definition.statements.clone()))),
            };
        }
        for task in first..self.tasks.len() {
            if let Job::Spread(_) = self.tasks[task].job {
                self.settle(task, notes);
            }
        }
        // Going by the first index, a recurrence finds each step's inputs ready.
        let mut order: Vec<usize> = (first..self.tasks.len()).collect();
        sort_by_key(&mut order, |&task| match &self.tasks[task].job {
            Job::Element(indices, ..) => (indices[0] + (1 << 60)) as u64,
            _ => u64::MAX,
        });
        order.into_iter().for_each(|task| self.settle(task, notes));
    }

    fn add_task(&mut self, name: &'a str, job: Job<'a>) -> usize {
        self.tasks.push(Task { name, job, is_entered: false, result: None });
        self.tasks.len() - 1
    }

    fn settle(&mut self, first: usize, notes: &mut Notes) {
        let mut stack = vec![first];
        while let Some(&task) = stack.last() {
            if self.tasks[task].result.is_some() {
                stack.pop();
                continue;
            }
            self.tasks[task].is_entered = true;
            // After a mistake in a family, the rest of it would only repeat the message.
            let is_lost = self.is_exhausted()
                || (!notes.faults.is_empty()
                    && self.evidence.is_none()
                    && matches!(self.tasks[task].job, Job::Element(..)));
            let outcome = if is_lost { Ok(Operand::UNKNOWN) } else { self.attempt(task) };
            let wanted = std::mem::take(&mut self.wanted);
            if !wanted.is_empty() && !self.is_exhausted() {
                stack.extend(wanted.into_iter().rev());
                continue;
            }
            let result = outcome.unwrap_or_else(|fault| {
                notes.refuse(fault);
                Operand::UNKNOWN
            });
            if let meaning @ Meaning::Waiting(_) = self.meaning(self.tasks[task].name) {
                *meaning = Meaning::Known(result.clone());
            }
            self.tasks[task].result = Some(result);
        }
    }

    /// A task's result. If it has none yet, it is asked for, and the present task will be tried again.
    pub(super) fn result(&mut self, task: usize, span: Span) -> Parsed<Operand> {
        match &self.tasks[task] {
            Task { result: Some(result), .. } => Ok(result.clone()),
            Task { is_entered: true, name, job, .. } => {
                let indices = if let Job::Element(indices, ..) = job { &indices[..] } else { &[] };
                span.refuse(format!("{} is defined in terms of itself", element_name(&excerpt(name), indices)))
            }
            _ => {
                self.wanted.push(task);
                self.spend(1, span).map(|()| Operand::UNKNOWN)
            }
        }
    }

    fn attempt(&mut self, task: usize) -> Parsed<Operand> {
        match self.tasks[task].job.clone() {
            Job::Whole(value) => self.operand(value),
            Job::Spread(statements) => self.spread(self.tasks[task].name, &statements).map(|()| Operand::UNKNOWN),
            Job::Element(_, value, locals) => {
                self.locals = locals;
                let result = self.operand(value);
                self.locals.clear();
                result
            }
        }
    }

    fn spread(&mut self, name: &'a str, statements: &[&'a Statement]) -> Parsed<()> {
        let (mut indexed, mut jobs) = (Indexed { is_formula: true, is_closed: true, ..Indexed::default() }, Vec::new());
        for statement in statements {
            let Statement::Define { target, value, over } = statement else { continue };
            if over.iter().any(|range| range.ends.is_none()) {
                self.has_open_range = true;
                return Ok(());
            }
            self.each_case(over, &mut |scope| {
                let written = target.as_target().map_or(&[][..], |(_, indices)| indices);
                let ranges = written.iter().map(|index| scope.through(index)).collect::<Parsed<Vec<_>>>()?;
                if count(&ranges).saturating_add(scope.tasks.len() + jobs.len()) > MAX_ELEMENTS || ranges.len() > 8 {
                    return target.span.refuse(format!(
                        "this is past the limit of {} named values, or of 8 indices",
                        grouped(MAX_ELEMENTS as u64)
                    ));
                }
                for indices in (0..count(&ranges)).map(|place| indices_at(&ranges, place)) {
                    if !indexed.insert(indices.clone(), scope.tasks.len() + jobs.len()) {
                        let fault = if indices.len() == indexed.extents.len() {
                            "is defined twice"
                        } else {
                            "has a different number of indices from the others"
                        };
                        return target.span.refuse(format!("{} {fault}", element_name(&excerpt(name), &indices)));
                    }
                    jobs.push(Job::Element(indices, value, scope.locals.clone()));
                }
                Ok(())
            })?;
        }
        if jobs.is_empty() {
            return statements[0].expressions()[0].span.refuse("this defines no element; check its ranges");
        }
        jobs.into_iter().for_each(|job| _ = self.add_task(name, job));
        *self.meaning(name) = Meaning::Indexed(indexed);
        Ok(())
    }

    /// Every value that a name has been given, with its indices, unless it is a plain constant.
    pub(super) fn values_of(&mut self, name: &'a str) -> Vec<(Vec<i64>, Value)> {
        let spread = |start: &[i64], operand: &Operand| -> Vec<_> {
            operand
                .values()
                .iter()
                .enumerate()
                .map(|(place, &value)| ([start, &operand.indices(place)].concat(), value))
                .collect()
        };
        match self.meaning(name).clone() {
            Meaning::Known(operand) if operand.values().iter().any(|value| value.known().is_none()) => {
                spread(&[], &operand)
            }
            Meaning::Indexed(Indexed { places, .. }) => {
                let results =
                    places.iter().filter_map(|(indices, &task)| Some((indices, self.tasks[task].result.as_ref()?)));
                results.flat_map(|(indices, result)| spread(indices, result)).take(MAX_ELEMENTS).collect()
            }
            _ => vec![],
        }
    }
}
