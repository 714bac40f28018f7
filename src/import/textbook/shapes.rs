//! Which names are vectors, and how long. The statements are lowered with every bare variable's shape left open, and
//! what each meets settles it: `A x` and `cᵀx` give `x` the length that fits.

use super::families;
use crate::error::excerpt;
use crate::formula::operation::Binary;
use crate::language::declare::resolve;
use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::scope::{Evidence, Meaning, Scope};
use crate::language::syntax::{Expr, Grip, Kind, Operator, Product, Statement, each_operator};
use std::collections::{HashMap, HashSet};

/// Each round can use the lengths that the one before has found.
const MAX_ROUNDS: usize = 6;

/// The variables that are vectors, each with its least and greatest index if those are known.
#[derive(Default)]
pub struct Vectors(Vec<(String, Option<[i64; 2]>)>);

/// What one round has found of a variable that stands without an index.
struct Finding {
    name: String,
    span: Span,
    is_vector: bool,
    /// Whether it stands where only one number can.
    is_number: bool,
    length: Option<usize>,
    /// The extents that it is declared with.
    declared: Vec<[i64; 2]>,
}

impl Vectors {
    pub fn scope<'a>(&'a self, text: &'a str) -> Scope<'a> {
        let mut scope = Scope::new(text);
        self.0.iter().for_each(|(name, extent)| scope.take_as_vector(name, *extent));
        scope
    }

    /// Also writes the vectors' lengths into their declarations, and a dot where an inner product is meant.
    pub fn find(text: &str, statements: &mut [Statement], notes: &mut Notes) -> Self {
        let (mut vectors, mut findings) = (Self::default(), Vec::new());
        let (indexed, likely) = (indexed_names(statements), likely_vectors(statements));
        let extent = |finding: &Finding| {
            let (rank, first) = indexed.get(&finding.name).copied().unwrap_or((1, 1));
            finding.length.filter(|_| rank == 1).map(|length| [first, first + length as i64 - 1])
        };
        let is_shown = |finding: &Finding| {
            finding.declared.is_empty() && (finding.is_vector || indexed.contains_key(&finding.name))
        };
        for _ in 0..MAX_ROUNDS {
            let inner_products;
            (findings, inner_products) = vectors.examine(text, statements);
            let known = vectors.0.len();
            let sized = findings.iter().filter(|finding| is_shown(finding) && extent(finding).is_some());
            vectors.0.extend(sized.map(|finding| (finding.name.clone(), extent(finding))));
            let is_stuck = vectors.0.len() == known;
            for finding in findings.iter().filter(|finding| {
                is_stuck && likely.contains(&finding.name) && !finding.is_number && extent(finding).is_some()
            }) {
                let reading = finding.span.reading(format!(
                    "{} is read as a vector of {}, not as one number.",
                    finding.name,
                    finding.length.unwrap_or(0)
                ));
                let reading = reading.add_line(text, &format!("{}[1..1] in [-inf, inf]", finding.name));
                if finding.name == "x" {
                    notes.read(reading)
                } else {
                    notes.doubt(reading)
                }
                vectors.0.push((finding.name.clone(), extent(finding)));
            }
            if !make_inner(text, statements, &inner_products, notes) && vectors.0.len() == known {
                break;
            }
        }
        let mut extents: HashMap<String, Vec<[i64; 2]>> =
            vectors.0.iter().map(|(name, extent)| (name.clone(), extent.iter().copied().collect())).collect();
        for finding in findings
            .into_iter()
            .filter(|finding| vectors.0.iter().all(|(name, _)| *name != finding.name))
            .collect::<Vec<_>>()
        {
            if is_shown(&finding) {
                vectors.0.push((finding.name, None));
            } else if !finding.declared.is_empty() {
                extents.insert(finding.name, finding.declared);
            } else if let Some(length) = finding.length {
                let reading = finding
                    .span
                    .reading(format!("{} is read as one number, the same for every element.", excerpt(&finding.name)));
                let reading = reading.add_line(text, &format!("{}[1..{length}] in [-inf, inf]", finding.name));
                if finding.name == "x" { notes.doubt(reading) } else { notes.read(reading) }
            }
        }
        for subject in statements.iter_mut().filter_map(families::subject) {
            let (span, name) = (subject.span, subject.name().unwrap_or_default().to_owned());
            let through = |ends: &[i64; 2]| Expr {
                kind: Kind::Through(ends.map(|end| Expr::number(end as f64, span)).into()),
                span,
            };
            if let Some(extents) = extents.get(&name) {
                subject.kind = Kind::Element(name, extents.iter().map(through).collect());
            }
        }
        let open: Vec<&str> =
            vectors.0.iter().filter(|(_, extent)| extent.is_none()).map(|(name, _)| name.as_str()).collect();
        families::index_declarations(statements, &open);
        vectors
    }

    /// Lowers every formula once. Mistakes are passed over, since they will be met again.
    fn examine(&self, text: &str, statements: &[Statement]) -> (Vec<Finding>, Vec<(Span, bool)>) {
        let is_kept = |statement: &&Statement| {
            statement.defines().is_some()
                || matches!(statement, Statement::Declare { target, .. } if matches!(target.kind, Kind::Element(..)))
        };
        let kept: Vec<Statement> = statements.iter().filter(is_kept).cloned().collect();
        let mut scope = self.scope(text);
        scope.evidence = Some(Evidence::default());
        _ = resolve(&mut scope, &kept, &mut Notes::default());
        for statement in statements {
            _ = match statement {
                Statement::Objective { value, .. } => {
                    // Beside a term whose shape is unknown, another's would be lost.
                    if value.grip() == Grip::Sum {
                        value.each_part(&mut |term| _ = scope.lower(term));
                    }
                    scope.lower(value).map(drop)
                }
                Statement::Compare { sides, over, .. } => {
                    let closed = &over[..over.iter().take_while(|range| range.ends.is_some()).count()];
                    scope.each_case(closed, &mut |scope| {
                        let operands = sides
                            .iter()
                            .map(|side| Ok((scope.operand(side)?, side.span)))
                            .collect::<Result<Vec<_>, Diagnostic>>()?;
                        operands.windows(2).try_for_each(|pair| {
                            scope.sides((&pair[0].0, pair[0].1), (&pair[1].0, pair[1].1)).map(drop)
                        })
                    })
                }
                _ => Ok(()),
            };
        }
        let Evidence { vectors, numbers, lengths, inner_products } = scope.evidence.take().unwrap_or_default();
        let (vectors, lengths): (HashSet<usize>, HashMap<usize, usize>) =
            (vectors.into_iter().collect(), lengths.into_iter().rev().collect());
        let (mut findings, mut seen) = (Vec::new(), HashSet::new());
        let lets: HashSet<&str> = statements.iter().filter_map(Statement::defines).collect();
        for expr in statements.iter().flat_map(Statement::expressions) {
            expr.each(&mut |part| {
                let Kind::Name(name) = &part.kind else { return };
                if lets.contains(name.as_str())
                    || !seen.insert(name.as_str())
                    || self.0.iter().any(|(known, _)| known == name)
                {
                    return;
                }
                let number = scope.number(name);
                let declared = match scope.meaning(name) {
                    Meaning::Indexed(indexed) if indexed.is_closed => indexed.extents.clone(),
                    _ => vec![],
                };
                findings.push(Finding {
                    name: name.clone(),
                    span: part.span,
                    is_vector: vectors.contains(&number),
                    is_number: numbers.contains(&number),
                    length: lengths.get(&number).copied(),
                    declared,
                });
            });
        }
        (findings, inner_products)
    }
}

/// The names that have elements, each with its number of indices, and 0 or 1 for where the first of them starts.
fn indexed_names(statements: &[Statement]) -> HashMap<String, (usize, i64)> {
    let mut found = HashMap::new();
    for expr in statements.iter().flat_map(Statement::expressions) {
        expr.each(&mut |part| {
            if let Kind::Element(name, indices) = &part.kind {
                let (rank, first) = found.entry(name.clone()).or_insert((1, 1));
                (*rank, *first) =
                    (indices.len().max(*rank), if indices[0].literal() == Some(0.0) { 0 } else { *first });
            }
        });
    }
    found
}

/// The names that would say little as one number: in `‖x - p‖` and `(x - p)ᵀ`, in `sum(c*x)`, and an `x` in `c*x`.
fn likely_vectors(statements: &[Statement]) -> HashSet<String> {
    let mut found = HashSet::new();
    let mut note = |pair: &Expr, grip: Grip, only: Option<&str>| {
        if let Kind::Chain(first, rest) = &pair.kind
            && let [(Operator::Add | Operator::Subtract | Operator::Multiply(_), second)] = &rest[..]
            && pair.grip() == grip
        {
            let names =
                [&**first, second].into_iter().filter(|part| matches!(part.kind, Kind::Name(_))).filter_map(Expr::name);
            found.extend(names.filter(|name| only.is_none_or(|only| only == *name)).map(String::from));
        }
    };
    for expr in statements.iter().flat_map(Statement::expressions) {
        expr.each(&mut |part| match &part.kind {
            Kind::Norm(inner, _) | Kind::Transpose(inner) => note(inner, Grip::Sum, None),
            Kind::Series(Binary::Add, ranges, body) if ranges.is_empty() => note(body, Grip::Product, None),
            _ => note(part, Grip::Product, Some("x")),
        });
    }
    found
}

/// Makes inner products of those that have these right factors, and says whether there were any.
fn make_inner(text: &str, statements: &mut [Statement], factors: &[(Span, bool)], notes: &mut Notes) -> bool {
    let mut factors: HashMap<(usize, usize), bool> =
        factors.iter().map(|(span, is_sure)| ((span.start, span.end), *is_sure)).collect();
    let count = factors.len();
    each_operator(statements, &mut |operator, &Expr { span, .. }| {
        if !matches!(operator, Operator::Multiply(_)) {
            return;
        }
        let Some(is_sure) = factors.remove(&(span.start, span.end)) else { return };
        let reading = span.reading(format!("The product with {} is read as an inner product.", span.quote(text)));
        if is_sure && *operator != Operator::Multiply(Product::Cross) {
            notes.read(reading);
        } else {
            notes.doubt(reading.fix("Multiply element by element", span.star_before(text), " .* "));
        }
        *operator = Operator::Multiply(Product::Dot);
    });
    factors.len() < count
}
