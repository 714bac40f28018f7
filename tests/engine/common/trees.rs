//! Random expressions in `x[1]` to `x[3]`, with their values by a plain tree-walker.

use proptest::prelude::*;
use proptest::sample::select;

pub type One = (&'static str, fn(f64) -> f64);
pub type Two = (&'static str, fn(f64, f64) -> f64);

#[derive(Clone, Debug)]
pub enum Tree {
    Number(f64),
    Variable(usize),
    /// The index of the innermost series, or 2 outside any.
    Index,
    Apply(One, Box<Tree>),
    Combine(Two, Box<[Tree; 2]>),
    If(Box<[Tree; 4]>),
    Sum(u8, Box<Tree>),
}

/// Each is a pattern, in which A and B stand for the bracketed operands.
#[rustfmt::skip]
const ONES: [One; 26] = [
    ("-A", |x| -x), ("sqrtA", f64::sqrt), ("cbrtA", f64::cbrt), ("absA", f64::abs), ("expA", f64::exp),
    ("lnA", f64::ln), ("log10A", f64::log10), ("log2A", f64::log2), ("sinA", f64::sin), ("cosA", f64::cos),
    ("tanA", f64::tan), ("asinA", f64::asin), ("acosA", f64::acos), ("atanA", f64::atan), ("sinhA", f64::sinh),
    ("coshA", f64::cosh), ("tanhA", f64::tanh), ("floorA", f64::floor), ("ceilA", f64::ceil), ("roundA", f64::round),
    ("signA", |x| if x == 0.0 { x } else { x.signum() }), ("A^2", |x| x * x), ("A^7", |x| x.powf(7.0)),
    ("A^-3", |x| x.powf(-3.0)), ("A^(1/3)", f64::cbrt), ("3A", |x| 3.0 * x),
];

#[rustfmt::skip]
const TWOS: [Two; 9] = [
    ("A + B", |a, b| a + b), ("A - B", |a, b| a - b), ("A * B", |a, b| a * b), ("AB", |a, b| a * b),
    ("A / B", |a, b| a / b), ("absA^B", |a, b| a.abs().powf(b)), ("min(A, B)", f64::min), ("max(A, B)", f64::max),
    ("atan2(A, B)", f64::atan2),
];

impl Tree {
    pub fn text(&self, depth: usize) -> String {
        let held = |tree: &Self| format!("({})", tree.text(depth));
        match self {
            Self::Number(value) => value.to_string(),
            Self::Variable(index) => format!("x[{}]", index + 1),
            Self::Index => format!("i{depth}"),
            Self::Apply((pattern, _), a) => pattern.replace('A', &held(a)),
            Self::Combine((pattern, _), parts) => pattern.replace('A', &held(&parts[0])).replace('B', &held(&parts[1])),
            Self::If(parts) => {
                let [a, b, then, otherwise] = parts.each_ref().map(held);
                format!("if({a} < {b}, {then}, {otherwise})")
            }
            Self::Sum(last, body) => format!("sum(i{} = 1..{last}, {})", depth + 1, body.text(depth + 1)),
        }
    }

    /// Every inexact result is multiplied by `nudge()`, which shows where rounding decides the value.
    pub fn walk(&self, x: &[f64], index: f64, nudge: &mut impl FnMut() -> f64) -> f64 {
        let mut walk = |tree: &Self| tree.walk(x, index, nudge);
        let value = match self {
            Self::Number(value) => return *value,
            Self::Variable(k) => return x[*k],
            Self::Index => return index,
            Self::Apply((_, function), a) => function(walk(a)),
            Self::Combine((_, function), parts) => match (walk(&parts[0]), walk(&parts[1])) {
                (a, b) if a.is_nan() || b.is_nan() => f64::NAN,
                (a, b) => function(a, b),
            },
            Self::If(parts) => match walk(&parts[0]).partial_cmp(&walk(&parts[1])) {
                None => f64::NAN,
                Some(order) => walk(&parts[if order.is_lt() { 2 } else { 3 }]),
            },
            Self::Sum(last, body) => (1..=*last).map(|k| body.walk(x, k.into(), nudge)).sum(),
        };
        value * nudge()
    }
}

pub fn trees() -> impl Strategy<Value = Tree> {
    let leaf = prop_oneof![
        2 => (1..400).prop_map(|hundredths| Tree::Number(f64::from(hundredths) / 100.0)),
        5 => (0..3usize).prop_map(Tree::Variable),
        1 => Just(Tree::Index),
    ];
    leaf.prop_recursive(6, 40, 2, |inner| {
        prop_oneof![
            5 => (select(&ONES[..]), inner.clone()).prop_map(|(one, a)| Tree::Apply(one, a.into())),
            8 => (select(&TWOS[..]), [inner.clone(), inner.clone()]).prop_map(|(two, parts)| Tree::Combine(two, parts.into())),
            1 => proptest::array::uniform4(inner.clone()).prop_map(|parts| Tree::If(parts.into())),
            1 => (1..4u8, inner).prop_map(|(last, body)| Tree::Sum(last, body.into())),
        ]
    })
}
