//! Writes out the ranges that a text leaves unsaid, as in `x >= 0` for every element of `x`.

use crate::error::excerpt;
use crate::language::diagnostic::{Notes, Span};
use crate::language::lower::Scope;
use crate::language::syntax::{Domain, Expr, Kind, Range, Statement};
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

fn list_rank(expr: &Expr) -> usize {
    if let Kind::List(items) = &expr.kind { 1 + list_rank(&items[0]) } else { 0 }
}

impl Survey {
    fn of(statements: &[Statement]) -> Self {
        let (mut ranks, mut lets, mut declared, mut names) =
            (HashMap::new(), HashSet::new(), HashSet::new(), HashSet::new());
        for statement in statements {
            names.extend(statement.over().iter().map(|range| range.index.as_str()));
            for expr in statement.expressions() {
                expr.each(&mut |part| {
                    names.extend(part.name());
                    if let Kind::Element(name, indices) = &part.kind
                        && !ranks.contains_key(name)
                    {
                        ranks.insert(name.clone(), indices.len());
                    }
                });
            }
        }
        for statement in statements {
            match statement {
                Statement::Let { name, value, .. } => {
                    ranks.remove(name);
                    ranks.extend(
                        matches!(&value.kind, Kind::List(items) if items.len() > 1)
                            .then(|| (name.clone(), list_rank(value))),
                    );
                    lets.insert(name.clone());
                }
                Statement::Declare { target: Expr { kind: Kind::Name(name), .. }, .. } => {
                    declared.extend([name.clone()])
                }
                _ => {}
            }
        }
        let spare = ["i", "j", "k"].into_iter().map(String::from).chain((1..).map(|number| format!("k{number}")));
        let spare = spare.filter(|name| !names.contains(name.as_str()) && !lets.contains(name)).take(16).collect();
        Self { ranks, lets, declared, spare }
    }

    fn open_ranges(&self, count: usize, span: Span) -> Vec<Range> {
        self.spare.iter().take(count).map(|index| Range { index: index.clone(), span, ends: None }).collect()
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

    /// `sum(c*x)` runs over the elements of its arrays.
    fn fill_sums(&self, expr: &mut Expr, notes: &mut Notes) {
        let span = expr.span;
        if let Kind::Series(_, ranges, body) = &mut expr.kind
            && ranges.is_empty()
        {
            let (mut ranks, mut free, mut is_plain) = (Vec::new(), Vec::new(), true);
            body.each(&mut |part| {
                ranks.extend(self.lacking(part));
                is_plain &= !matches!(part.kind, Kind::Series(..));
                is_plain &= !matches!(&part.kind, Kind::Name(name) if !self.ranks.contains_key(name) && !self.lets.contains(name) && !is_pi(name));
            });
            self.free_indices(body, &mut vec![], &mut free);
            if is_plain && !ranks.is_empty() && ranks.iter().all(|&rank| rank == ranks[0]) {
                *ranges = self.open_ranges(ranks[0], span);
                self.index_all(body, ranges);
            } else if let [index] = &free[..] {
                *ranges = vec![index.clone()];
            } else {
                notes.refuse(span.fault("this needs a range, in the form sum(i = 1..n, x[i])"));
            }
        }
        expr.each_part_mut(&mut |part| self.fill_sums(part, notes));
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
                        found.push(Range { index: index.into(), span, ends: None });
                    }
                }
            }
            _ => {}
        }
        expr.each_part(&mut |part| self.free_indices(part, bound, found));
        bound.truncate(outer);
    }
}

/// Makes a family of each statement that speaks of a whole array, or uses an index that has no range.
pub fn find(statements: &mut [Statement], notes: &mut Notes) {
    let survey = Survey::of(statements);
    for statement in statements {
        statement.expressions_mut().into_iter().for_each(|expr| survey.fill_sums(expr, notes));
        if statement.over_mut().is_none() || survey.ranks.is_empty() {
            continue;
        }
        let is_declaration = matches!(statement, Statement::Declare { .. });
        let count =
            if matches!(statement, Statement::Declare { domain: Domain::OneOf(_), .. }) { 1 } else { usize::MAX };
        let mut sides: Vec<&mut Expr> = statement.expressions_mut().into_iter().take(count).collect();
        // `A*x <= b` is no comparison of elements, so an array must be a whole side.
        let is_plain = sides.iter().all(|side| {
            side.as_target().is_some()
                || side.literal().is_some()
                || matches!(&side.kind, Kind::Negate(inner) if inner.as_target().is_some())
        });
        let rank = sides.iter().find_map(|side| survey.lacking(side)).filter(|_| is_plain);
        let mut added = survey.open_ranges(rank.unwrap_or(0), sides[0].span);
        sides.iter_mut().filter(|_| rank.is_some()).for_each(|side| survey.index_all(side, &added));
        for side in sides.iter_mut().filter(|_| !is_declaration && rank.is_none()) {
            let Kind::Element(_, indices) = &mut side.kind else { continue };
            for (index, name) in
                indices.iter_mut().filter(|index| matches!(index.kind, Kind::Through(_))).zip(&survey.spare)
            {
                let Kind::Through(ends) = std::mem::replace(&mut index.kind, Kind::Name(name.clone())) else {
                    continue;
                };
                match added.iter().find(|range| range.index == *name) {
                    Some(range) if range.ends.as_ref() != Some(&ends) => {
                        notes.refuse(index.span.fault("both sides must run over the same range"))
                    }
                    Some(_) => {}
                    None => added.push(Range { index: name.clone(), span: index.span, ends: Some(ends) }),
                }
            }
        }
        let mut free = Vec::new();
        let mut bound = statement.over().iter().chain(&added).map(|range| range.index.as_str()).collect();
        statement.expressions().into_iter().for_each(|expr| survey.free_indices(expr, &mut bound, &mut free));
        statement
            .over_mut()
            .into_iter()
            .for_each(|over| drop(over.splice(0..0, free.drain(..).chain(added.drain(..)))));
    }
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
    let (index, certain) = (excerpt(index), extents.iter().find(|extent| extent.1));
    match certain
        .copied()
        .or_else(|| extents.iter().copied().reduce(|a, b| ([a.0[0].min(b.0[0]), a.0[1].max(b.0[1])], false)))
    {
        Some(found) if extents.iter().any(|extent| extent.1 && extent.0 != found.0) => {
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
        ranges
            .iter_mut()
            .flat_map(|range| range.ends.iter_mut().flat_map(|ends| ends.iter_mut()))
            .for_each(|end| close_sums(end, close));
        close_sums(body, close);
    }
    let any_certain = endings.iter().any(|(_, ends)| matches!(ends, Ok((_, true))));
    if endings.iter().all(|(_, ends)| ends.is_err()) {
        return endings.into_iter().for_each(|(span, ends)| notes.refuse(span.fault(ends.err().unwrap_or_default())));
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
        statement.over_mut().into_iter().for_each(&mut close);
        statement.expressions_mut().into_iter().for_each(|expr| close_sums(expr, &mut close));
    }
}
