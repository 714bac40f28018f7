//! Resolves the names in an expression and expands it into the graph.

use super::MAX_OPERATIONS;
use super::diagnostic::{Diagnostic, Parsed, Span};
use super::syntax::{Expr, Kind, Range, Relation};
use super::token::{is_infinity, is_pi};
use crate::error::{excerpt, grouped};
use crate::formula::MAX_VARIABLES;
use crate::formula::graph::{Graph, Value};
use crate::formula::number::Constant;
use crate::formula::operation::{Binary, Unary};
use std::collections::{BTreeMap, HashMap};
use std::f64::consts::{E, PI};

/// Of expressions within expressions, counting those of the functions that are called.
const MAX_DEPTH: usize = 820;

/// Every name in the text is numbered once, so that expanding a sum never compares long names.
pub struct Scope<'a> {
    pub text: &'a str,
    pub graph: Graph,
    numbers: HashMap<&'a str, usize>,
    /// The number of each name that has been met, by the address of its letters.
    met: HashMap<*const u8, usize>,
    meanings: Vec<Meaning<'a>>,
    /// The indices and parameters in force, of which those from `frame` on are in sight.
    locals: Vec<(usize, Value)>,
    frame: usize,
    operations: usize,
    depth: usize,
    /// The variables that are used but not declared, by their name's number and their indices.
    pub undeclared: BTreeMap<(usize, Vec<i64>), (&'a str, Span)>,
    /// Whether some index has been met whose range is left unsaid.
    pub has_open_range: bool,
}

#[derive(Clone)]
pub enum Meaning<'a> {
    Unknown,
    /// A variable, or a `let` that uses one, while only constants are being worked out.
    Pending,
    Value(Value),
    /// The variables of `x[1..n]`, by their indices, and whether others of that name would be mistakes.
    Elements(BTreeMap<Vec<i64>, usize>, bool),
    /// Its size along each index, and its values by rows.
    Table(Vec<usize>, Vec<Value>),
    Function(&'a [String], &'a Expr),
}

pub fn element_name(name: &str, indices: &[i64]) -> String {
    if indices.is_empty() {
        name.into()
    } else {
        format!("{name}[{}]", indices.iter().map(i64::to_string).collect::<Vec<_>>().join(", "))
    }
}

impl<'a> Scope<'a> {
    pub fn new(text: &'a str) -> Self {
        let (numbers, met, undeclared) = Default::default();
        Self {
            text,
            graph: Graph::default(),
            numbers,
            met,
            meanings: vec![],
            locals: vec![],
            frame: 0,
            operations: 0,
            depth: 0,
            undeclared,
            has_open_range: false,
        }
    }

    pub fn meaning(&mut self, name: &'a str) -> &mut Meaning<'a> {
        let number = self.number(name);
        &mut self.meanings[number]
    }

    fn number(&mut self, name: &'a str) -> usize {
        *self.met.entry(name.as_ptr()).or_insert_with(|| {
            *self.numbers.entry(name).or_insert_with(|| {
                self.meanings.push(Meaning::Unknown);
                self.meanings.len() - 1
            })
        })
    }

    /// The least and greatest index of a list or of declared variables, or failing those of the uses so far, and
    /// whether it is certain.
    pub fn extent(&self, name: &str, place: usize) -> Option<([i64; 2], bool)> {
        let number = *self.numbers.get(name)?;
        let (declared, is_closed) = match &self.meanings[number] {
            Meaning::Table(sizes, _) => return Some(([1, *sizes.get(place)? as i64], true)),
            Meaning::Elements(elements, is_closed) => (Some(elements), *is_closed),
            _ => (None, false),
        };
        let used = self.undeclared.range((number, vec![])..(number + 1, vec![])).map(|((_, indices), _)| indices);
        let indices =
            declared.into_iter().flat_map(BTreeMap::keys).chain(used).filter_map(|indices| indices.get(place).copied());
        Some(([indices.clone().min()?, indices.max()?], is_closed))
    }

    pub fn is_exhausted(&self) -> bool {
        self.operations > MAX_OPERATIONS
    }

    fn spend(&mut self, operations: usize, span: Span) -> Parsed<()> {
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
    fn not_constant(&self, expr: &Expr, role: &str) -> Diagnostic {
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
        let number = self.constant(expr, "an index")?.value;
        if number != number as i64 as f64 || number.abs() > 1e15 {
            return expr.span.refuse(format!("an index must be a whole number within ±1e15, not {number:?}"));
        }
        Ok(number as i64)
    }

    /// Calls `visit` for each combination of the indices. A range whose ends are not yet known has none.
    pub fn each_case(&mut self, ranges: &'a [Range], visit: &mut dyn FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let Some((Range { index, span, ends }, inner)) = ranges.split_first() else { return visit(self) };
        self.has_open_range |= ends.is_none();
        let (number, Some(ends)) = (self.number(index), ends) else { return Ok(()) };
        if !matches!(self.meanings[number], Meaning::Unknown) || self.local(number).is_some() {
            return span.refuse(format!("{} is already in use; choose another name for the index", excerpt(index)));
        }
        let (first, last) = (self.index(&ends[0])?, self.index(&ends[1])?);
        self.spend((last - first + 1).clamp(1, i32::MAX.into()) as usize, *span)?;
        self.depth += 1;
        let outcome = (first..=last).try_for_each(|step| {
            self.locals.push((number, Value::exact(step as f64)));
            let outcome = self.each_case(inner, visit);
            self.locals.pop();
            outcome
        });
        self.depth -= 1;
        outcome
    }

    /// The values of the last so many indices.
    pub fn case(&self, count: usize) -> impl Iterator<Item = f64> {
        self.locals[self.locals.len() - count..].iter().filter_map(|(_, value)| value.known())
    }

    fn local(&self, number: usize) -> Option<Value> {
        self.locals[self.frame..].iter().rev().find(|local| local.0 == number).map(|local| local.1)
    }

    pub fn lower(&mut self, expr: &'a Expr) -> Parsed<Value> {
        let operations = match &expr.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Series(..) => 0,
            Kind::Element(_, parts) | Kind::Combine(_, parts) => parts.len() - 1,
            Kind::Chain(_, rest) => rest.len(),
            Kind::Apply(_, arguments) => arguments.len(),
            _ => 1,
        };
        self.spend(operations, expr.span)?;
        if self.depth >= MAX_DEPTH {
            return expr.span.refuse(format!(
                "this is past the limit of {} levels of nesting, with its functions written out",
                super::MAX_NESTING
            ));
        }
        self.depth += 1;
        let value = self.expand(expr);
        self.depth -= 1;
        value
    }

    fn expand(&mut self, expr: &'a Expr) -> Parsed<Value> {
        match &expr.kind {
            Kind::Number(number) => Ok(Value::Known(Constant::decimal(*number))),
            Kind::Name(name) => self.name(name, expr.span),
            Kind::Element(name, indices) => self.element(name, indices, expr.span),
            Kind::Through(_) | Kind::List(_) => {
                expr.span.refuse("several values cannot stand here; write a sum, or for i = 1..n")
            }
            Kind::Length(name) => self.length(name, expr.span),
            Kind::Negate(inner) => self.lower(inner).map(|x| self.graph.unary(Unary::Negate, x)),
            Kind::Call(function, inner) => self.lower(inner).map(|x| self.graph.unary(*function, x)),
            Kind::Apply(name, arguments) => self.apply(name, arguments, expr.span),
            Kind::Chain(first, rest) => self.fold(first, &mut rest.iter().map(|(operation, next)| (*operation, next))),
            Kind::Combine(operation, parts) => {
                self.fold(&parts[0], &mut parts[1..].iter().map(|next| (*operation, next)))
            }
            Kind::Power(parts) => self.power(parts),
            Kind::If(relation, parts) => self.conditional(*relation, parts),
            Kind::Series(operation, ranges, body) => self.series(*operation, ranges, body),
        }
    }

    #[inline(never)]
    fn power(&mut self, [base, exponent]: &'a [Expr; 2]) -> Parsed<Value> {
        let base = self.lower(base)?;
        match odd_fraction(exponent) {
            Some((above, below)) => Ok(self.graph.real_root(base, above, below)),
            None => self.lower(exponent).map(|exponent| self.graph.power(base, exponent)),
        }
    }

    #[inline(never)]
    fn fold(&mut self, first: &'a Expr, rest: &mut dyn Iterator<Item = (Binary, &'a Expr)>) -> Parsed<Value> {
        let mut value = self.lower(first)?;
        for (operation, next) in rest {
            let next = self.lower(next)?;
            value = self.graph.binary(operation, value, next);
        }
        Ok(value)
    }

    /// Notes a variable that has no declaration. Any variable can stand in for it, since the text will be read again.
    fn discover(&mut self, name: &'a str, indices: Vec<i64>, span: Span) -> Parsed<Value> {
        let number = self.number(name);
        self.undeclared.entry((number, indices)).or_insert((name, span));
        if self.undeclared.len() > MAX_VARIABLES {
            self.operations = usize::MAX;
            return span.refuse(format!("this is past the limit of {} variables", grouped(MAX_VARIABLES as u64)));
        }
        Ok(self.graph.variable(0))
    }

    #[inline(never)]
    fn name(&mut self, name: &'a str, span: Span) -> Parsed<Value> {
        let (number, shown) = (self.number(name), || excerpt(name));
        match (self.local(number), &self.meanings[number]) {
            (Some(value), _) | (_, &Meaning::Value(value)) => Ok(value),
            (_, Meaning::Table(_, values)) if values.len() == 1 => Ok(values[0]),
            (_, Meaning::Pending) => {
                span.refuse(format!("{} is not a constant, and only constants can go here", shown()))
            }
            (_, Meaning::Elements(..) | Meaning::Table(..)) => span.refuse(format!(
                "{0} needs an index in square brackets, as in {0}[1] or sum(i = 1..n, {0}[i])",
                shown()
            )),
            (_, Meaning::Function(parameters, _)) => {
                span.refuse(format!("{0} is a function; write {0}({1})", shown(), excerpt(&parameters.join(", "))))
            }
            (_, Meaning::Unknown) if is_pi(name) => Ok(Value::Known(Constant::decimal(PI))),
            (_, Meaning::Unknown) if name == "e" => Ok(Value::Known(Constant::decimal(E))),
            (_, Meaning::Unknown) if is_infinity(name) => {
                span.refuse(format!("{name} can only be a bound, or one whole side of a comparison"))
            }
            (_, Meaning::Unknown) => self.discover(name, vec![], span),
        }
    }

    #[inline(never)]
    fn element(&mut self, name: &'a str, indices: &'a [Expr], span: Span) -> Parsed<Value> {
        let indices = indices.iter().map(|index| self.index(index)).collect::<Parsed<Vec<i64>>>()?;
        let (number, shown) = (self.number(name), || excerpt(name));
        let rank = match &self.meanings[number] {
            _ if self.local(number).is_some() => {
                return span.refuse(format!("{} is one number here, with no elements", shown()));
            }
            Meaning::Elements(elements, is_closed) => {
                match (elements.get(&indices), elements.keys().next().map_or(0, Vec::len)) {
                    (Some(&variable), _) => return Ok(self.graph.variable(variable)),
                    (None, rank) if !is_closed && rank == indices.len() => return self.discover(name, indices, span),
                    (None, rank) => rank,
                }
            }
            Meaning::Table(sizes, values) => {
                let within = |place: usize, (&index, &size): (&i64, &usize)| {
                    (1..=size as i64).contains(&index).then(|| place * size + index as usize - 1)
                };
                match indices.iter().zip(sizes).try_fold(0, within).filter(|_| sizes.len() == indices.len()) {
                    Some(place) => return Ok(values[place]),
                    None => sizes.len(),
                }
            }
            Meaning::Unknown => return self.discover(name, indices, span),
            Meaning::Pending => {
                return span.refuse(format!("{} is not a constant, and only constants can go here", shown()));
            }
            Meaning::Value(_) | Meaning::Function(..) => {
                return span.refuse(format!("{0} has no elements; for a product write {0}*(…)", shown()));
            }
        };
        let extents: Vec<String> = (0..rank)
            .filter_map(|place| self.extent(name, place))
            .map(|([first, last], _)| format!("from {first} to {last}"))
            .collect();
        span.refuse(format!(
            "there is no {}; {} runs {}",
            element_name(&shown(), &indices),
            shown(),
            extents.join(" and ")
        ))
    }

    #[inline(never)]
    fn length(&mut self, name: &'a str, span: Span) -> Parsed<Value> {
        match self.extent(name, 0) {
            Some(([first, last], true)) => Ok(Value::exact((last - first + 1) as f64)),
            _ => span.refuse(format!("{} is not a list, so it has no length", excerpt(name))),
        }
    }

    #[inline(never)]
    fn apply(&mut self, name: &'a str, arguments: &'a [Expr], span: Span) -> Parsed<Value> {
        let &mut Meaning::Function(parameters, body) = self.meaning(name) else {
            return span.refuse(format!("{} is not a function", excerpt(name)));
        };
        if parameters.len() != arguments.len() {
            return span.refuse(format!(
                "{0} is defined as {0}({1}), with a different number of values",
                excerpt(name),
                excerpt(&parameters.join(", "))
            ));
        }
        let bind = |(parameter, argument): (&'a String, &'a Expr)| Ok((self.number(parameter), self.lower(argument)?));
        let bound = parameters.iter().zip(arguments).map(bind).collect::<Parsed<Vec<_>>>()?;
        let outer = std::mem::replace(&mut self.frame, self.locals.len());
        self.locals.extend(bound);
        let value = self.lower(body);
        self.locals.truncate(std::mem::replace(&mut self.frame, outer));
        value
    }

    /// A list's values, or a table's by rows, and its size along each index.
    pub fn table(&mut self, expr: &'a Expr, values: &mut Vec<Value>) -> Parsed<Vec<usize>> {
        let Kind::List(items) = &expr.kind else {
            values.push(self.lower(expr)?);
            return Ok(vec![]);
        };
        let sizes = self.table(&items[0], values)?;
        for item in &items[1..] {
            if self.table(item, values)? != sizes {
                return item.span.refuse(format!(
                    "this row is not as long as the first, which has {} values",
                    sizes.iter().product::<usize>()
                ));
            }
        }
        Ok([vec![items.len()], sizes].concat())
    }

    #[inline(never)]
    fn conditional(&mut self, relation: Relation, [left, right, then, otherwise]: &'a [Expr; 4]) -> Parsed<Value> {
        let (left, right) = (self.lower(left)?, self.lower(right)?);
        let (left, right) = if relation.falling() { (right, left) } else { (left, right) };
        let test = match relation {
            Relation::Below | Relation::Above => Binary::Below,
            Relation::AtMost | Relation::AtLeast => Binary::AtMost,
            Relation::Equal => Binary::Equal,
        };
        // A settled condition skips the other branch, so `if(i < n, x[i+1], 0)` is allowed.
        let condition = self.graph.binary(test, left, right);
        match condition.certain() {
            Some(1.0) => self.lower(then),
            Some(0.0) => self.lower(otherwise),
            _ => {
                let (then, otherwise) = (self.lower(then)?, self.lower(otherwise)?);
                Ok(self.graph.choose(condition, then, otherwise))
            }
        }
    }

    #[inline(never)]
    fn series(&mut self, operation: Binary, ranges: &'a [Range], body: &'a Expr) -> Parsed<Value> {
        if ranges.is_empty() || ranges.iter().any(|range| range.ends.is_none()) {
            self.has_open_range = true;
            return Ok(self.graph.variable(0));
        }
        let mut total = None;
        self.each_case(ranges, &mut |scope| {
            let term = scope.lower(body)?;
            total = Some(total.map_or(term, |total| scope.graph.binary(operation, total, term)));
            Ok(())
        })?;
        Ok(total.unwrap_or(Value::exact(if operation == Binary::Add { 0.0 } else { 1.0 })))
    }
}

/// A literal fraction in lowest terms, if its denominator is odd and above 1.
fn odd_fraction(expr: &Expr) -> Option<(i32, i32)> {
    fn whole(expr: &Expr) -> Option<i32> {
        match &expr.kind {
            Kind::Number(number) => Some(*number as i32).filter(|&whole| f64::from(whole) == *number),
            Kind::Negate(inner) => whole(inner).map(|whole| -whole),
            _ => None,
        }
    }
    fn divisor(a: i32, b: i32) -> i32 {
        if b == 0 { a } else { divisor(b, a % b) }
    }
    match &expr.kind {
        Kind::Negate(inner) => odd_fraction(inner).map(|(above, below)| (-above, below)),
        Kind::Chain(first, rest) if rest.len() == 1 && rest[0].0 == Binary::Divide => {
            let (above, below) = (whole(first)?, whole(&rest[0].1).filter(|&below| below != 0)?);
            let common = divisor(above.abs(), below.abs()) * below.signum();
            Some((above / common, below / common)).filter(|(_, below)| below % 2 == 1 && *below > 1)
        }
        _ => None,
    }
}
