//! Writes out the ranges that a text leaves unsaid, as in `x >= 0` for every element of `x`.

use crate::error::excerpt;
use crate::formula::operation::Binary;
use crate::language::diagnostic::{Notes, Span};
use crate::language::scope::Scope;
use crate::language::syntax::{Domain, Expr, Kind, Operator, Product, Range, Statement, ranks};
use crate::language::token::is_pi;
use std::collections::{HashMap, HashSet};

/// What the statements show of each name before any is evaluated.
struct Survey {
    /// The lists and the indexed variables, each with its number of indices.
    ranks: HashMap<String, usize>,
    lets: HashSet<String>,
    /// The names that are declared as one variable.
    declared: HashSet<String>,
    /// Names for new indices, which nothing else has.
    spare: Vec<String>,
}

impl Survey {
    fn of(statements: &[Statement]) -> Self {
        let (mut lets, mut declared, mut names) = (HashSet::new(), HashSet::new(), HashSet::new());
        for statement in statements {
            names.extend(statement.over().iter().map(|range| range.index.as_str()));
            statement.expressions().into_iter().for_each(|expr| expr.each(&mut |part| names.extend(part.name())));
            match statement {
                Statement::Let { name, .. } => lets.extend([name.clone()]),
                Statement::Declare { target: Expr { kind: Kind::Name(name), .. }, .. } => {
                    declared.extend([name.clone()])
                }
                _ => {}
            }
        }
        let ranks = ranks(statements).into_iter().map(|(name, rank)| (name.into(), rank)).collect();
        let spare = ["i", "j", "k"].into_iter().map(String::from).chain((1..).map(|number| format!("k{number}")));
        let spare = spare.filter(|name| !names.contains(name.as_str()) && !lets.contains(name)).take(16).collect();
        Self { ranks, lets, declared, spare }
    }

    fn open_ranges(&self, count: usize, span: Span) -> Vec<Range> {
        self.spare.iter().take(count).map(|index| Range::new(index, span, None)).collect()
    }

    /// The number of indices that a name standing alone lacks.
    fn lacking(&self, expr: &Expr) -> Option<usize> {
        if let Kind::Name(name) = &expr.kind { self.ranks.get(name).copied().filter(|&rank| rank <= 8) } else { None }
    }

    /// Gives every array that stands alone the indices of these ranges.
    fn index_all(&self, expr: &mut Expr, ranges: &[Range]) {
        if let (Some(rank), Kind::Name(name)) = (self.lacking(expr), &expr.kind)
            && rank == ranges.len()
        {
            let indices = ranges.iter().map(|range| Expr { kind: Kind::Name(range.index.clone()), span: expr.span });
            expr.kind = Kind::Element(name.clone(), indices.collect());
        }
        expr.each_part_mut(&mut |part| self.index_all(part, ranges));
    }

    /// Whether a product of two arrays in it would mean something else, if each were one of its elements.
    fn has_matrix_product(&self, expr: &Expr) -> bool {
        let mut found = false;
        expr.each(&mut |part| {
            let Kind::Chain(first, rest) = &part.kind else { return };
            let mut left = self.highest_rank(first);
            for (operator, next) in rest {
                let right = self.highest_rank(next);
                found |= left.min(right) > 0
                    && match operator {
                        Operator::Multiply(Product::At | Product::Dot | Product::Cross) => true,
                        Operator::Multiply(Product::Star | Product::Implied) => left.max(right) > 1,
                        _ => false,
                    };
                left = left.max(right);
            }
        });
        found
    }

    fn highest_rank(&self, expr: &Expr) -> usize {
        let mut highest = 0;
        expr.each(&mut |part| highest = highest.max(self.lacking(part).unwrap_or(0)));
        highest
    }

    /// `sum(c*x)` runs over the elements of its arrays.
    fn fill_sums(&self, expr: &mut Expr) {
        let span = expr.span;
        if let Kind::Series(Binary::Add | Binary::Multiply, ranges, body) = &mut expr.kind
            && ranges.is_empty()
        {
            let (mut ranks, mut is_plain) = (Vec::new(), true);
            body.each(&mut |part| {
                ranks.extend(self.lacking(part));
                // The whole array's rules must see these, to refuse or to doubt them.
                let needs_whole_array = match &part.kind {
                    Kind::Series(..) => true,
                    Kind::Power(parts) => parts[1].literal() == Some(-1.0) || parts[1].name() == Some("T"),
                    Kind::Name(name) => !self.ranks.contains_key(name) && !self.lets.contains(name) && !is_pi(name),
                    _ => false,
                };
                is_plain &= !needs_whole_array;
            });
            let is_total = matches!(body.as_product_of_names(), Some((Product::Star | Product::Dot, _)));
            is_plain &= is_total || !self.has_matrix_product(body);
            if is_plain && !ranks.is_empty() && ranks.iter().all(|&rank| rank == ranks[0]) {
                *ranges = self.open_ranges(ranks[0], span);
                self.index_all(body, ranges);
            }
        }
        expr.each_part_mut(&mut |part| self.fill_sums(part));
    }

    /// `sum(x[i])` runs over the one index that nothing else gives a range.
    fn index_sums(&self, expr: &mut Expr, bound: &mut Vec<String>) {
        let outer = bound.len();
        if let Kind::Series(_, ranges, body) = &mut expr.kind {
            let mut free = Vec::new();
            if ranges.is_empty() {
                self.free_indices(body, &mut bound.iter().map(String::as_str).collect(), &mut free);
            }
            ranges.extend(free.pop().filter(|_| free.is_empty()));
            bound.extend(ranges.iter().map(|range| range.index.clone()));
        }
        expr.each_part_mut(&mut |part| self.index_sums(part, bound));
        bound.truncate(outer);
    }

    /// Whether something in it stands for several values at once.
    fn has_array(&self, expr: &Expr) -> bool {
        let mut found = false;
        expr.each(&mut |part| {
            found |= match &part.kind {
                Kind::Transpose(_) | Kind::Norm(..) | Kind::Through(_) | Kind::List(_) | Kind::Array(..) => true,
                Kind::Series(_, ranges, _) => ranges.is_empty(),
                Kind::Element(name, indices) => self.ranks.get(name).is_some_and(|&rank| rank > indices.len()),
                _ => self.lacking(part).is_some(),
            }
        });
        found
    }

    fn needs_vectors(&self, statement: &Statement) -> bool {
        match statement {
            Statement::Declare { domain: Domain::Between(bounds), .. } => {
                bounds.iter().any(|bound| self.has_array(bound))
            }
            Statement::Declare { .. } => false,
            Statement::Define { .. } => true,
            Statement::Let { value: list @ Expr { kind: Kind::List(_), .. }, parameters, .. }
                if parameters.is_empty() =>
            {
                !self.holds_numbers(list)
            }
            _ => statement.expressions().into_iter().any(|expr| self.has_array(expr)),
        }
    }

    fn holds_numbers(&self, expr: &Expr) -> bool {
        if let Kind::List(items) = &expr.kind {
            items.iter().all(|item| self.holds_numbers(item))
        } else {
            !self.has_array(expr)
        }
    }

    /// The names that index something, but have neither a range nor a value.
    fn free_indices<'a>(&self, expr: &'a Expr, bound: &mut Vec<&'a str>, found: &mut Vec<Range>) {
        let outer = bound.len();
        match &expr.kind {
            Kind::Series(_, ranges, _) => bound.extend(ranges.iter().map(|range| range.index.as_str())),
            Kind::Element(_, indices) => {
                for (index, span) in indices
                    .iter()
                    .filter_map(|index| Some((index.as_target().filter(|target| target.1.is_empty())?.0, index.span)))
                {
                    let is_known = bound.contains(&index)
                        || self.lets.contains(index)
                        || self.declared.contains(index)
                        || index == "n";
                    if !is_known && found.len() < 8 && found.iter().all(|range| range.index != index) {
                        found.push(Range::new(index, span, None));
                    }
                }
            }
            _ => {}
        }
        expr.each_part(&mut |part| self.free_indices(part, bound, found));
        bound.truncate(outer);
    }

    /// Gives indices to the arrays that are whole sides, as in `x >= 0` and `x[1..3] <= 1`, and gives back their ranges.
    fn index_sides(&self, statement: &mut Statement) -> Vec<Range> {
        let is_declaration = matches!(statement, Statement::Declare { .. });
        let count =
            if matches!(statement, Statement::Declare { domain: Domain::OneOf(_), .. }) { 1 } else { usize::MAX };
        let mut sides: Vec<&mut Expr> = statement.expressions_mut().into_iter().take(count).collect();
        // `A*x <= b` is no comparison of elements, so an array must be a whole side.
        let is_whole = |side: &Expr| {
            let unsigned = if let Kind::Negate(inner) = &side.kind { inner } else { side };
            side.literal().is_some()
                || (unsigned.as_target().is_some() && (self.lacking(unsigned).is_some() || !self.has_array(unsigned)))
        };
        if let Some(rank) = sides.iter().find_map(|side| self.lacking(side)) {
            let ranges =
                self.open_ranges(if sides.iter().all(|side| is_whole(side)) { rank } else { 0 }, sides[0].span);
            sides.iter_mut().for_each(|side| self.index_all(side, &ranges));
            return ranges;
        }
        let mut added: Vec<Range> = Vec::new();
        for side in sides.iter_mut().filter(|_| !is_declaration) {
            let Kind::Element(_, indices) = &mut side.kind else { continue };
            for (index, name) in
                indices.iter_mut().filter(|index| matches!(index.kind, Kind::Through(_))).zip(&self.spare)
            {
                let Kind::Through(ends) = index.kind.clone() else { continue };
                match added.iter().find(|range| range.index == *name) {
                    Some(range) if range.ends.as_ref() != Some(&ends) => continue,
                    Some(_) => {}
                    None => added.push(Range::new(name, index.span, Some(ends))),
                }
                index.kind = Kind::Name(name.clone());
            }
        }
        added
    }

    /// Makes a family of a statement that has had indices added, or uses one that has no range.
    fn add_ranges(&self, statement: &mut Statement, added: Vec<Range>) {
        let mut free = Vec::new();
        let mut bound = statement.over().iter().chain(&added).map(|range| range.index.as_str()).collect();
        statement.expressions().into_iter().for_each(|expr| self.free_indices(expr, &mut bound, &mut free));
        if let Some(over) = statement.over_mut() {
            over.splice(0..0, free.into_iter().chain(added));
        }
    }
}

pub fn index_sums(statements: &mut [Statement]) {
    let survey = Survey::of(statements);
    for statement in statements {
        let mut bound = statement.over().iter().map(|range| range.index.clone()).collect();
        statement.expressions_mut().into_iter().for_each(|expr| survey.index_sums(expr, &mut bound));
    }
}

/// The statements with an index on every array, if they only compare and add up whole arrays. Otherwise the text is one
/// of vectors and matrices.
pub fn by_elements(statements: &[Statement]) -> Option<Vec<Statement>> {
    let (survey, mut statements) = (Survey::of(statements), statements.to_vec());
    for statement in &mut statements {
        statement.expressions_mut().into_iter().for_each(|expr| survey.fill_sums(expr));
        let is_compared = matches!(statement, Statement::Declare { .. } | Statement::Compare { .. });
        let added = if is_compared { survey.index_sides(statement) } else { vec![] };
        survey.add_ranges(statement, added);
    }
    (!statements.iter().any(|statement| survey.needs_vectors(statement))).then_some(statements)
}

/// In a text of vectors, only what may declare an array of unknown size is given indices.
pub fn index_declarations(statements: &mut [Statement], open_arrays: &[&str]) {
    let survey = Survey::of(statements);
    for statement in statements {
        let is_open =
            subject(statement).and_then(|subject| subject.name()).is_some_and(|name| open_arrays.contains(&name));
        let added = if is_open { survey.index_sides(statement) } else { vec![] };
        survey.add_ranges(statement, added);
    }
}

/// The bare name that a statement declares, or may.
pub fn subject(statement: &mut Statement) -> Option<&mut Expr> {
    let subject = match statement {
        Statement::Declare { target, .. } => target,
        Statement::Compare { sides, .. } if sides.len() == 3 => &mut sides[1],
        _ => return None,
    };
    matches!(subject.kind, Kind::Name(_)).then_some(subject)
}

/// The ends of an open range, from what it indexes: whether they are certain, or why there are none.
fn ends_by_use(scope: &Scope, index: &str, uses: &[&Expr]) -> Result<([i64; 2], bool), String> {
    let (mut extents, mut is_shifted) = (Vec::new(), false);
    for expr in uses {
        expr.each(&mut |part| {
            let Kind::Element(name, indices) = &part.kind else { return };
            for (place, each) in indices.iter().enumerate().filter(|(_, each)| each.mentions(index)) {
                is_shifted |= !matches!(each.kind, Kind::Name(_));
                extents.extend(scope.extent(name, place));
            }
        });
    }
    let (index, certain) = (excerpt(index), extents.iter().copied().find(|&(_, is_certain)| is_certain));
    let hull = |([first, last], _): ([i64; 2], bool), ([low, high], _): ([i64; 2], bool)| {
        ([first.min(low), last.max(high)], false)
    };
    match certain.or_else(|| extents.iter().copied().reduce(hull)) {
        Some((ends, _)) if extents.iter().any(|&(other, is_certain)| is_certain && other != ends) => {
            Err("the lists here have different lengths, so this needs a range, as in i = 1..n".into())
        }
        Some(found) if !is_shifted => Ok(found),
        _ => Err(format!("nothing says how far {index} runs; give it a range, as in {index} = 1..n")),
    }
}

pub type Endings = Vec<(Span, Result<([i64; 2], bool), String>)>;

/// For each open range, in the order that [`close_ranges`] meets them, what its use says of its ends.
pub fn study_ranges(scope: &Scope, statements: &[Statement]) -> Endings {
    let mut found = Endings::new();
    let mut study = |ranges: &[Range], uses: &[&Expr]| {
        found.extend(
            ranges
                .iter()
                .filter(|range| range.ends.is_none())
                .map(|range| (range.span, ends_by_use(scope, &range.index, uses))),
        );
    };
    for statement in statements {
        study(statement.over(), &statement.expressions());
        for expr in statement.expressions() {
            expr.each(&mut |part| {
                if let Kind::Series(_, ranges, body) = &part.kind {
                    study(ranges, &[body]);
                }
            });
        }
    }
    found
}

/// Gives ends to the open ranges. Those that only use suggests wait for the certain ones, which may show more use.
pub fn close_ranges(statements: &mut [Statement], endings: Endings, notes: &mut Notes) {
    fn close_sums(expr: &mut Expr, close: &mut dyn FnMut(&mut Vec<Range>)) {
        let Kind::Series(_, ranges, body) = &mut expr.kind else {
            return expr.each_part_mut(&mut |part| close_sums(part, close));
        };
        close(ranges);
        ranges.iter_mut().flat_map(Range::expressions_mut).for_each(|end| close_sums(end, close));
        close_sums(body, close);
    }
    let any_certain = endings.iter().any(|(_, ends)| matches!(ends, Ok((_, true))));
    if endings.iter().all(|(_, ends)| ends.is_err()) {
        for (span, ends) in endings {
            notes.refuse(span.fault(ends.err().unwrap_or_default()));
        }
        return;
    }
    let mut endings = endings.into_iter();
    let mut close = |ranges: &mut Vec<Range>| {
        for range in ranges.iter_mut().filter(|range| range.ends.is_none()) {
            let ends =
                endings.next().and_then(|(_, ends)| ends.ok()).filter(|(_, is_certain)| *is_certain == any_certain);
            range.ends = ends.map(|(ends, _)| ends.map(|end| Expr::number(end as f64, range.span)).into());
        }
    };
    for statement in statements {
        if let Some(over) = statement.over_mut() {
            close(over);
        }
        statement.expressions_mut().into_iter().for_each(|expr| close_sums(expr, &mut close));
    }
}
