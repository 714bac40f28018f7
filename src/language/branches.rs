//! Lowers what chooses between values: an `if`, the conditions among ranges, and an index that is a variable.

use super::array::{Operand, count};
use super::diagnostic::{Parsed, Span};
use super::scope::Scope;
use super::syntax::{Comparator, Connective, Expr, Kind, Relation};
use super::vectors::Placed;
use crate::formula::graph::{Graph, Node, Value};
use crate::formula::operation::{Binary, Unary};

/// How many steps of arithmetic may lie between an integer variable and the index that it makes.
const MAX_INDEX_DEPTH: usize = 6;

/// A condition, with its comparisons lowered.
enum Test {
    Settled(bool),
    /// 1 where it holds and 0 where it does not.
    Open(Operand, Span),
    Not(Box<Test>),
    /// Its parts are all open.
    All(Vec<Test>),
}

impl Test {
    fn negated(self) -> Self {
        match self {
            Self::Settled(holds) => Self::Settled(!holds),
            Self::Not(inner) => *inner,
            open => Self::Not(open.into()),
        }
    }

    fn any_open(&self, fits: &dyn Fn(&Operand) -> bool) -> bool {
        match self {
            Self::Settled(_) => false,
            Self::Open(truth, _) => fits(truth),
            Self::Not(inner) => inner.any_open(fits),
            Self::All(parts) => parts.iter().any(|part| part.any_open(fits)),
        }
    }
}

impl<'a> Scope<'a> {
    #[inline(never)]
    pub(super) fn conditional(&mut self, [condition, then, otherwise]: &'a [Expr; 3]) -> Parsed<Operand> {
        match self.test(condition)? {
            // The other branch is skipped, so `if(i < n, x[i+1], 0)` is allowed.
            Test::Settled(holds) => self.operand(if holds { then } else { otherwise }),
            test if !self.wanted.is_empty() && test.any_open(&|truth| truth.values().is_empty()) => {
                Ok(Operand::UNKNOWN)
            }
            test => {
                let branches = [self.operand(then)?, self.operand(otherwise)?];
                self.select(&test, (&branches[0], then.span), (&branches[1], otherwise.span))
            }
        }
    }

    /// Whether the conditions on a range's index hold.
    #[inline(never)]
    pub(super) fn all_hold(&mut self, conditions: &'a [Expr]) -> Parsed<bool> {
        for condition in conditions {
            self.spend(1, condition.span)?;
            match self.test(condition)? {
                Test::Settled(true) => {}
                Test::Settled(false) => return Ok(false),
                test if test.any_open(&|truth| truth.single().and_then(Value::known).is_none()) => {
                    return Err(self.not_constant(condition, "a condition"));
                }
                _ => {
                    return condition
                        .span
                        .refuse("the sides of this condition are undefined, or too close to tell apart");
                }
            }
        }
        Ok(true)
    }

    /// Once a part settles the whole, the rest are not lowered.
    #[inline(never)]
    fn test(&mut self, condition: &'a Expr) -> Parsed<Test> {
        let mut open = Vec::new();
        let mut may_hold = |part: Test| match part {
            Test::Settled(holds) => holds,
            part => {
                open.push(part);
                true
            }
        };
        // `a or b` is `not (not a and not b)`.
        let is_or = matches!(condition.kind, Kind::Logic(Connective::Or, _));
        match &condition.kind {
            Kind::Logic(Connective::Not, parts) => return Ok(self.test(&parts[0])?.negated()),
            Kind::Logic(_, parts) => {
                for part in parts {
                    self.spend(1, part.span)?;
                    let test = self.test(part)?;
                    if !may_hold(if is_or { test.negated() } else { test }) {
                        return Ok(Test::Settled(is_or));
                    }
                }
            }
            Kind::Comparison(first, rest) => {
                let mut left = (self.operand(first)?, first.span);
                for (comparator, side) in rest {
                    let right = (self.operand(side)?, side.span);
                    if !may_hold(self.compared(*comparator, (&left.0, left.1), (&right.0, right.1))?) {
                        return Ok(Test::Settled(false));
                    }
                    left = right;
                }
            }
            _ => return condition.span.refuse("this must be a comparison"),
        }
        let all = if open.is_empty() { Test::Settled(true) } else { Test::All(open) };
        Ok(if is_or { all.negated() } else { all })
    }

    fn compared(&mut self, comparator: Comparator, left: Placed, right: Placed) -> Parsed<Test> {
        let relation = if let Comparator::Is(relation) = comparator { relation } else { Relation::Equal };
        let truth = self.each(&[left, right], &mut |graph, x| compare(graph, relation, x[0], x[1]))?;
        let test = match truth.single().and_then(Value::certain) {
            Some(1.0) => Test::Settled(true),
            Some(0.0) => Test::Settled(false),
            _ => Test::Open(truth, left.1),
        };
        Ok(if comparator == Comparator::Differs { test.negated() } else { test })
    }

    /// A condition of several parts becomes nested choices, so the graph needs no logic of its own.
    fn select(&mut self, test: &Test, then: Placed, otherwise: Placed) -> Parsed<Operand> {
        match test {
            Test::Settled(holds) => Ok(if *holds { then.0 } else { otherwise.0 }.clone()),
            Test::Open(truth, span) => {
                self.each(&[(truth, *span), then, otherwise], &mut |graph, x| graph.choose(x[0], x[1], x[2]))
            }
            Test::Not(inner) => self.select(inner, otherwise, then),
            Test::All(parts) => {
                parts.iter().try_rfold(then.0.clone(), |inner, part| self.select(part, (&inner, then.1), otherwise))
            }
        }
    }

    /// The least and the greatest value of an index that is made of integer variables with bounds.
    pub(super) fn whole_range(&self, index: Value) -> Option<[i64; 2]> {
        let Value::Varying(id) = index else { return None };
        self.range_of_node(id, MAX_INDEX_DEPTH)
    }

    fn range_of_node(&self, id: u32, depth: usize) -> Option<[i64; 2]> {
        let inner = |id: u32| self.range_of_node(id, depth.checked_sub(1)?);
        match self.graph.nodes[id as usize] {
            Node::Variable(number) => *self.whole_ranges.get(number as usize)?,
            Node::Constant(number) => {
                let value = self.graph.constants[number as usize].value;
                (value == f64::from(value as i32)).then_some([value as i64; 2])
            }
            Node::Unary(Unary::Negate, x) => inner(x).map(|[low, high]| [-high, -low]),
            Node::Binary(operation, x, y) => {
                let apply = match operation {
                    Binary::Add => i32::checked_add,
                    Binary::Subtract => i32::checked_sub,
                    Binary::Multiply => i32::checked_mul,
                    _ => return None,
                };
                let (x, y) = (inner(x)?, inner(y)?);
                let corner = |(a, b): (i64, i64)| apply(a.try_into().ok()?, b.try_into().ok()?).map(i64::from);
                let corners =
                    [corner((x[0], y[0]))?, corner((x[0], y[1]))?, corner((x[1], y[0]))?, corner((x[1], y[1]))?];
                Some([*corners.iter().min()?, *corners.iter().max()?])
            }
            _ => None,
        }
    }

    /// The element that some variable indices pick from their ranges, as a balanced tree of choices. `selectors` holds
    /// each one's place among the indices.
    pub(super) fn pick(
        &mut self,
        name: &'a str,
        ranges: &[[i64; 2]],
        is_kept: &[bool],
        selectors: &[(usize, Value)],
        span: Span,
    ) -> Parsed<Operand> {
        let Some(&(place, index)) = selectors.iter().find(|(place, _)| count(&[ranges[*place]]) > 1) else {
            return self.block(name, ranges, is_kept, false, span);
        };
        self.spend(2, span)?;
        let [first, last] = ranges[place];
        let middle = (first + last).div_euclid(2);
        let mut half = |range: [i64; 2]| {
            let ranges = [&ranges[..place], &[range], &ranges[place + 1..]].concat();
            self.pick(name, &ranges, is_kept, selectors, span)
        };
        let [below, above] = [half([first, middle])?, half([middle + 1, last])?];
        let is_below = self.graph.binary(Binary::Below, index, Value::exact(middle as f64 + 0.5));
        self.each(&[(&below, span), (&above, span)], &mut |graph, x| graph.choose(is_below, x[0], x[1]))
    }
}

/// 1 where the relation holds, and 0 where it does not.
fn compare(graph: &mut Graph, relation: Relation, left: Value, right: Value) -> Value {
    let (left, right) = if relation.falling() { (right, left) } else { (left, right) };
    let test = match relation {
        Relation::Below | Relation::Above => Binary::Below,
        Relation::AtMost | Relation::AtLeast => Binary::AtMost,
        Relation::Equal => Binary::Equal,
    };
    graph.binary(test, left, right)
}
