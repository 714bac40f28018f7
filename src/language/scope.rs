//! The names of a problem: what each means, and which indices and parameters are in force.

use super::MAX_OPERATIONS;
use super::array::{Operand, count, indices_at};
use super::choices::Choices;
use super::diagnostic::{Diagnostic, Parsed, Span};
use super::syntax::{Expr, Kind, Range};
use super::task::Task;
use super::token::{is_infinity, is_pi};
use crate::error::{excerpt, grouped};
use crate::formula::MAX_VARIABLES;
use crate::formula::graph::{Graph, Id, Value};
use crate::formula::number::Constant;
use crate::formula::readout::element_name;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::f64::consts::{E, PI};

const INDEX: &str = "an index";

/// Every name in the text is numbered once, so that expanding a sum never compares long names.
#[derive(Default)]
pub struct Scope<'a> {
    pub text: &'a str,
    pub graph: Graph,
    numbers: HashMap<&'a str, usize>,
    /// The number of each name that has been met, by where its letters are, which is quicker to look up than a long name.
    met: HashMap<*const str, usize>,
    meanings: Vec<Meaning<'a>>,
    /// The indices and parameters in force, of which those from `frame` on are in sight.
    pub(super) locals: Vec<(usize, Operand)>,
    pub(super) frame: usize,
    pub(super) operations: usize,
    pub(super) depth: usize,
    pub choices: Choices,
    /// For each variable, its bounds if it is a whole number and has both.
    pub(super) whole_ranges: Vec<Option<[i64; 2]>>,
    /// What the `let`s have to work out, and those of them that the present one has found it needs.
    pub(super) tasks: Vec<Task<'a>>,
    pub(super) wanted: Vec<usize>,
    /// The variables that are used but not declared, by their name's number and their indices.
    pub undeclared: BTreeMap<(usize, Vec<i64>), (&'a str, Span)>,
    /// Whether some index has been met whose range is left unsaid.
    pub has_open_range: bool,
    /// A vector that has been met whose length nothing has given.
    pub lengthless: Option<(&'a str, Span)>,
    /// Present while an importer finds out what shapes the names must have. Every bare variable is then unsized.
    pub evidence: Option<Evidence>,
    /// Each call of an external function: its name, its arguments, and the node that stands for its result.
    pub calls: Vec<(&'a str, Vec<Id>, Id)>,
    /// The names that an importer has found to be vectors, by their numbers, with their extents where those are known.
    vectors: BTreeMap<usize, Option<[i64; 2]>>,
}

/// What the formulas have shown of the shapes of names, which are given by their numbers.
#[derive(Default)]
pub struct Evidence {
    /// Those that stand where only a vector can.
    pub vectors: Vec<usize>,
    /// Those that stand where only one number can.
    pub numbers: HashSet<usize>,
    /// The lengths of the vectors that each has met, the surest first.
    pub lengths: Vec<(usize, usize)>,
    /// The right factors of products that are meant as inner products, and whether there can be no doubt of it.
    pub inner_products: Vec<(Span, bool)>,
}

#[derive(Clone)]
pub enum Meaning<'a> {
    Unknown,
    /// A variable, or a `let` that uses one, while only constants are being worked out.
    Pending,
    Known(Operand),
    /// A `let`, until this task has worked it out or has listed its elements.
    Waiting(usize),
    Indexed(Indexed),
    Function(&'a [String], &'a Expr),
    /// A function that the caller will work out, such as a recipe's `normal(m, s)`, with the fewest and the most values
    /// that it takes.
    External([usize; 2]),
}

/// The elements of `x[1..n]` or of `let d[i]`.
#[derive(Clone, Default)]
pub struct Indexed {
    /// The number of each one's variable, or of its task.
    pub places: BTreeMap<Vec<i64>, usize>,
    pub extents: Vec<[i64; 2]>,
    pub is_formula: bool,
    /// Whether other elements would be mistakes.
    pub is_closed: bool,
}

impl Indexed {
    /// Says whether the element is new, and has as many indices as the others.
    pub fn insert(&mut self, indices: Vec<i64>, place: usize) -> bool {
        if self.places.is_empty() {
            self.extents = indices.iter().map(|&index| [index; 2]).collect();
        }
        for ([first, last], &index) in self.extents.iter_mut().zip(&indices) {
            (*first, *last) = (index.min(*first), index.max(*last));
        }
        indices.len() == self.extents.len() && self.places.insert(indices, place).is_none()
    }
}

impl<'a> Scope<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, ..Self::default() }
    }

    pub fn meaning(&mut self, name: &'a str) -> &mut Meaning<'a> {
        let number = self.number(name);
        &mut self.meanings[number]
    }

    pub fn number(&mut self, name: &'a str) -> usize {
        *self.met.entry(std::ptr::from_ref(name)).or_insert_with(|| {
            *self.numbers.entry(name).or_insert_with(|| {
                self.meanings.push(Meaning::Unknown);
                self.meanings.len() - 1
            })
        })
    }

    /// Reads a name that has no declaration of its elements as a vector.
    pub fn take_as_vector(&mut self, name: &'a str, extent: Option<[i64; 2]>) {
        let number = self.number(name);
        self.vectors.insert(number, extent);
    }

    /// The least and greatest index of an array, or failing that of the uses so far, and whether it is certain.
    pub fn extent(&self, name: &str, place: usize) -> Option<([i64; 2], bool)> {
        let number = *self.numbers.get(name)?;
        let declared = match (&self.meanings[number], self.vectors.get(&number)) {
            (Meaning::Known(Operand::Many(array)), _) => return Some((*array.extents().get(place)?, true)),
            (Meaning::Indexed(indexed), _) if indexed.is_closed => return Some((*indexed.extents.get(place)?, true)),
            (_, Some(Some(extent))) if place == 0 => return Some((*extent, true)),
            (Meaning::Indexed(indexed), _) => indexed.extents.get(place).copied(),
            _ => None,
        };
        let used = self.undeclared.range((number, vec![])..(number + 1, vec![])).map(|((_, indices), _)| indices);
        let indices = declared.into_iter().flatten().chain(used.filter_map(|indices| indices.get(place).copied()));
        Some(([indices.clone().min()?, indices.max()?], false))
    }

    pub fn is_exhausted(&self) -> bool {
        self.operations > MAX_OPERATIONS
    }

    pub(super) fn spend(&mut self, operations: usize, span: Span) -> Parsed<()> {
        self.operations = self.operations.saturating_add(operations);
        if self.is_exhausted() {
            let limit = grouped(MAX_OPERATIONS as u64);
            return span.refuse(format!(
                "this is past the limit of {limit} operations after sums, families and functions are expanded"
            ));
        }
        Ok(())
    }

    pub fn constant(&mut self, expr: &'a Expr, role: &str) -> Parsed<Constant> {
        match self.lower(expr)? {
            Value::Known(number) => Ok(number),
            Value::Varying(_) => Err(self.not_constant(expr, role)),
        }
    }

    #[inline(never)]
    pub(super) fn not_constant(&self, expr: &Expr, role: &str) -> Diagnostic {
        let unknown =
            self.undeclared.iter().find(|((_, indices), (name, _))| indices.is_empty() && expr.mentions(name));
        match unknown.map(|(_, (name, _))| excerpt(name)) {
            Some(name) if "ijk".contains(&name) => expr.span.fault(format!(
                "{name} has no range; write sum({name} = 1..n, …) around it, or for {name} = 1..n after it"
            )),
            Some(name) => expr
                .span
                .fault(format!("{name} has no value, and {role} must be a constant; add a line such as let {name} = 3"))
                .add_line(self.text, &format!("let {name} = 3")),
            None if role == INDEX => expr.span.fault(
                "an index must be a constant, or an integer variable declared with bounds, as in integer k in [1, 4]",
            ),
            None => expr.span.fault(format!("{role} must be a constant, not depend on a variable")),
        }
    }

    /// A constant that may be infinite.
    pub fn infinity(&mut self, expr: &'a Expr) -> Option<f64> {
        let (sign, unsigned) = if let Kind::Negate(inner) = &expr.kind { (-1.0, &**inner) } else { (1.0, expr) };
        let Kind::Name(name) = &unsigned.kind else { return None };
        (is_infinity(name) && matches!(self.meaning(name), Meaning::Unknown)).then_some(sign * f64::INFINITY)
    }

    pub fn index(&mut self, expr: &'a Expr) -> Parsed<i64> {
        let value = self.lower(expr);
        self.constant_index(value, expr)
    }

    fn constant_index(&self, value: Parsed<Value>, expr: &Expr) -> Parsed<i64> {
        let number = match value {
            Ok(Value::Known(number)) => number.value,
            // While shapes are being found, an index may still lack its range, and any of its values will do.
            _ if self.evidence.is_some() => 1.0,
            Ok(Value::Varying(_)) => return Err(self.not_constant(expr, INDEX)),
            Err(fault) => return Err(fault),
        };
        if number != number as i64 as f64 || number.abs() > 1e15 {
            return expr.span.refuse(format!("an index must be a whole number within ±1e15, not {number:?}"));
        }
        Ok(number as i64)
    }

    /// Calls `visit` for each combination of the indices. A range whose ends are not yet known has none.
    pub fn each_case(&mut self, ranges: &'a [Range], visit: &mut dyn FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let Some((Range { index, span, ends, conditions }, inner)) = ranges.split_first() else { return visit(self) };
        self.has_open_range |= ends.is_none();
        let (number, Some(ends)) = (self.number(index), ends) else { return Ok(()) };
        if !matches!(self.meanings[number], Meaning::Unknown) || self.local(number).is_some() {
            return span.refuse(format!("{} is already in use; choose another name for the index", excerpt(index)));
        }
        let (first, last) = (self.index(&ends[0])?, self.index(&ends[1])?);
        self.spend(count(&[[first, last]]).max(1), *span)?;
        self.depth += 1;
        let outcome = (first..=last).try_for_each(|step| {
            self.locals.push((number, Operand::One(Value::exact(step as f64))));
            let outcome =
                self.all_hold(conditions).and_then(|holds| if holds { self.each_case(inner, visit) } else { Ok(()) });
            self.locals.pop();
            outcome
        });
        self.depth -= 1;
        outcome
    }

    /// The values of the last so many indices.
    pub fn case(&self, count: usize) -> impl Iterator<Item = f64> {
        self.locals[self.locals.len() - count..].iter().filter_map(|(_, value)| value.single()?.known())
    }

    fn local(&self, number: usize) -> Option<&Operand> {
        self.locals[self.frame..].iter().rev().find(|local| local.0 == number).map(|local| &local.1)
    }

    /// Notes a variable that has no declaration. Any variable can stand in for it, since the text will be read again.
    fn discover(&mut self, name: &'a str, indices: Vec<i64>, span: Span) -> Parsed<Operand> {
        let number = self.number(name);
        self.undeclared.entry((number, indices)).or_insert((name, span));
        if self.undeclared.len() > MAX_VARIABLES {
            self.operations = usize::MAX;
            return span.refuse(format!("this is past the limit of {} variables", grouped(MAX_VARIABLES as u64)));
        }
        Ok(Operand::One(self.graph.variable(0)))
    }

    #[inline(never)]
    pub(super) fn name(&mut self, name: &'a str, span: Span) -> Parsed<Operand> {
        let (number, shown) = (self.number(name), || excerpt(name));
        match (self.local(number), &self.meanings[number], self.vectors.get(&number).copied()) {
            (Some(value), ..) | (_, Meaning::Known(value), _) => Ok(value.clone()),
            (_, Meaning::Pending, _) => Err(too_early(name, span)),
            (_, &Meaning::Waiting(task), _) => self.result(task, span),
            (_, Meaning::External(_), _) => span.refuse(format!("{0} is a function; write {0}(…)", shown())),
            (_, Meaning::Function(parameters, _), _) => {
                span.refuse(format!("{0} is a function; write {0}({1})", shown(), excerpt(&parameters.join(", "))))
            }
            (_, Meaning::Indexed(Indexed { is_closed: false, .. }) | Meaning::Unknown, Some(Some([first, last]))) => {
                let used = self.extents(name).first().copied().unwrap_or([first, last]);
                self.block(name, &[[first.min(used[0]), last.max(used[1])]], &[true], true, span)
            }
            (_, Meaning::Indexed(indexed), _) if indexed.is_closed || self.evidence.is_none() => {
                let extents = indexed.extents.clone();
                self.block(name, &extents, &vec![true; extents.len()], true, span)
            }
            (_, Meaning::Unknown, None) if is_pi(name) => Ok(Operand::One(Value::Known(Constant::decimal(PI)))),
            (_, Meaning::Unknown, None) if name == "e" => Ok(Operand::One(Value::Known(Constant::decimal(E)))),
            (_, Meaning::Unknown, _) if is_infinity(name) => {
                span.refuse(format!("{name} can only be a bound, or one whole side of a comparison"))
            }
            (.., None) if self.evidence.is_none() => self.discover(name, vec![], span),
            _ => {
                self.lengthless.get_or_insert((name, span));
                Ok(Operand::Unsized(vec![number]))
            }
        }
    }

    /// The extents of whatever a name stands for here, if it is known to have any.
    fn extents(&mut self, name: &'a str) -> Vec<[i64; 2]> {
        let number = self.number(name);
        match (self.local(number), &self.meanings[number]) {
            (Some(Operand::Many(array)), _) | (None, Meaning::Known(Operand::Many(array))) => array.extents(),
            (None, Meaning::Indexed(indexed)) => indexed.extents.clone(),
            _ => vec![],
        }
    }

    /// `x[i]`; a slice, `x[2..n]`; or with fewer indices than it has, a row.
    #[inline(never)]
    pub(super) fn element(&mut self, name: &'a str, indices: &'a [Expr], span: Span) -> Parsed<Operand> {
        let (mut ranges, mut is_kept, mut selectors) = (Vec::with_capacity(indices.len()), Vec::new(), Vec::new());
        for (place, index) in indices.iter().enumerate() {
            is_kept.push(matches!(index.kind, Kind::Through(_)));
            if is_kept[place] {
                ranges.push(self.through(index)?);
                continue;
            }
            let value = self.lower(index);
            match value.as_ref().ok().and_then(|&value| Some((value, self.selector_range(value, index)?))) {
                Some((selector, range)) => {
                    selectors.push((place, selector));
                    ranges.push(range);
                }
                None => ranges.push([self.constant_index(value, index)?; 2]),
            }
        }
        let rest = self.extents(name).into_iter().skip(indices.len());
        ranges.extend(rest);
        is_kept.resize(ranges.len(), true);
        if !selectors.is_empty() {
            self.spend(count(&ranges), span)?;
        }
        self.pick(name, &ranges, &is_kept, &selectors, span)
    }

    /// The range of an index that is made of integer variables, and of no stand-in for a name that is still unknown.
    fn selector_range(&self, value: Value, index: &Expr) -> Option<[i64; 2]> {
        let range = self.whole_range(value).filter(|_| self.evidence.is_none())?;
        self.undeclared.values().all(|(name, _)| !index.mentions(name)).then_some(range)
    }

    /// The first and the last of `1..n`, or one index twice.
    pub(super) fn through(&mut self, index: &'a Expr) -> Parsed<[i64; 2]> {
        let Kind::Through(ends) = &index.kind else { return Ok([self.index(index)?; 2]) };
        let [first, last] = [self.index(&ends[0])?, self.index(&ends[1])?];
        if first > last {
            index.span.refuse("this range of indices is empty; put the smaller first")
        } else {
            Ok([first, last])
        }
    }

    /// The elements within some ranges, as an array with an index for each range that is kept. Only a whole name keeps
    /// its own numbering.
    pub(super) fn block(
        &mut self,
        name: &'a str,
        ranges: &[[i64; 2]],
        is_kept: &[bool],
        is_whole: bool,
        span: Span,
    ) -> Parsed<Operand> {
        if !is_kept.contains(&true) {
            return self.fetch(name, indices_at(ranges, 0), span);
        }
        self.spend(count(ranges), span)?;
        let items = (0..count(ranges))
            .map(|place| self.fetch(name, indices_at(ranges, place), span))
            .collect::<Parsed<Vec<_>>>()?;
        let kept = ranges.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(range, _)| count(&[*range]));
        let origin = ranges.iter().filter(|_| is_whole).map(|[first, _]| *first).collect();
        self.stack(&items, kept.collect(), origin, &|_| span)
    }

    fn fetch(&mut self, name: &'a str, indices: Vec<i64>, span: Span) -> Parsed<Operand> {
        let number = self.number(name);
        let found = match (self.local(number), &self.meanings[number]) {
            (Some(operand), _) | (_, Meaning::Known(operand)) => match operand {
                Operand::Many(array) => array.get(&indices).map(Operand::One),
                Operand::Unsized(_) => Some(Operand::UNKNOWN),
                Operand::One(_) => {
                    return span.refuse(format!(
                        "{0} is one number, with no elements; for a product write {0}*(…)",
                        excerpt(name)
                    ));
                }
            },
            (_, Meaning::Indexed(indexed)) => {
                let (own, inner) = indices.split_at(indices.len().min(indexed.extents.len()));
                match indexed.places.get(own) {
                    Some(&task) if indexed.is_formula => match self.result(task, span)? {
                        Operand::Many(array) if !inner.is_empty() => array.get(inner).map(Operand::One),
                        Operand::One(_) if !inner.is_empty() => None,
                        whole => Some(whole),
                    },
                    Some(&variable) if inner.is_empty() => Some(Operand::One(self.graph.variable(variable))),
                    None if !indexed.is_closed && indices.len() == indexed.extents.len() => {
                        return self.discover(name, indices, span);
                    }
                    _ => None,
                }
            }
            (_, &Meaning::Waiting(task)) => return self.result(task, span),
            (_, Meaning::Unknown) => return self.discover(name, indices, span),
            (_, Meaning::Pending) => return Err(too_early(name, span)),
            (_, Meaning::Function(..) | Meaning::External(_)) => {
                return span.refuse(format!("{0} is a function; call it as {0}(…)", excerpt(name)));
            }
        };
        found.ok_or_else(|| self.missing(name, &indices, span))
    }

    #[inline(never)]
    fn missing(&mut self, name: &'a str, indices: &[i64], span: Span) -> Diagnostic {
        let extents = self.extents(name);
        let (shown, runs) = (excerpt(name), extents.iter().map(|[first, last]| format!("from {first} to {last}")));
        let (element, runs) = (element_name(&shown, indices), runs.collect::<Vec<_>>().join(" and "));
        let is_start = matches!(self.meaning(name), Meaning::Indexed(indexed) if indexed.is_formula)
            && indices.len() == extents.len()
            && indices.iter().zip(&extents).all(|(index, [_, last])| index <= last);
        if is_start {
            let fault =
                span.fault(format!("{element} is needed but never defined; give it a value, as in let {element} = 0"));
            return fault.add_line(self.text, &format!("let {} = 0", element_name(name, indices)));
        }
        span.fault(format!("there is no {element}; {shown} runs {runs}"))
    }

    #[inline(never)]
    pub(super) fn length(&mut self, name: &'a str, span: Span) -> Parsed<Operand> {
        if let Meaning::Waiting(task) = *self.meaning(name) {
            return self.result(task, span);
        }
        let own = self.number(name);
        let extent = if self.local(own).is_some() {
            self.extents(name).first().map(|extent| (*extent, true))
        } else {
            self.extent(name, 0)
        };
        match extent {
            Some(([first, last], true)) => Ok(Operand::One(Value::exact((last - first + 1) as f64))),
            _ => span.refuse(format!("{} is not a list, so it has no length", excerpt(name))),
        }
    }
}

fn too_early(name: &str, span: Span) -> Diagnostic {
    span.fault(format!("{} is not a constant, and only constants can go here", excerpt(name)))
}
