//! Random formulas of vectors and matrices, against loops that are written here.

use crate::common::{close, seeded, values};
use apde::Problem;
use apde::internal::language::{latex, print, read};
use proptest::prelude::*;
use proptest::sample::select;
use std::rc::Rc;

const SIZE: usize = 3;
const A: [f64; 9] = [1.0, 2.0, -1.0, 0.0, 3.0, 4.0, -2.0, 1.0, 5.0];
const B: [f64; 3] = [2.0, -3.0, 1.0];
/// `x`, and then `X` by rows.
const POINT: [f64; 12] = [1.0, -2.0, 4.0, 3.0, 1.0, -1.0, 2.0, -2.0, 0.5, 1.0, 4.0, -3.0];

/// A formula, as a pattern with a `#` for each of its parts, in the plain language and in NumPy. A matrix's value is by rows.
#[derive(Clone, Debug)]
struct Piece {
    patterns: [&'static str; 2],
    parts: Vec<Rc<Piece>>,
    is_named: bool,
    value: Vec<f64>,
}

type Pieces = BoxedStrategy<Piece>;
type Patterns = &'static [[&'static str; 2]];

impl Piece {
    /// With `lets`, some parts are given names there.
    fn text(&self, notation: usize, lets: &mut Option<Vec<String>>) -> String {
        let filled = |text: String, part: &Rc<Self>| text.replacen('#', &part.text(notation, lets), 1);
        let text = self.parts.iter().fold(self.patterns[notation].into(), filled);
        let Some(lets) = lets.as_mut().filter(|_| self.is_named) else { return text };
        let name = format!("part_{}", "z".repeat(lets.len() + 1));
        lets.push(format!("let {name} = {text}\n"));
        name
    }
}

fn leaves(options: [(&'static str, &[f64]); 2]) -> Pieces {
    let leaf = |(name, value): (&'static str, &[f64])| Piece {
        patterns: [name; 2],
        parts: vec![],
        is_named: false,
        value: value.into(),
    };
    select(options.map(leaf).to_vec()).boxed()
}

fn of(patterns: Patterns, parts: Vec<Pieces>, value: fn(&[f64], &[f64]) -> Vec<f64>) -> Pieces {
    let piece = move |(patterns, parts, is_named): (_, Vec<Piece>, _)| {
        let value = value(&parts[0].value, &parts[parts.len() - 1].value);
        Piece { patterns, parts: parts.into_iter().map(Rc::new).collect(), is_named, value }
    };
    (select(patterns), parts, any::<bool>()).prop_map(piece).boxed()
}

/// A vector is a row on the left, and a column on the right.
fn multiply(a: &[f64], b: &[f64]) -> Vec<f64> {
    let (rows, columns) = (a.len() / SIZE, b.len() / SIZE);
    let mut product = vec![0.0; rows * columns];
    for i in 0..rows {
        for j in 0..columns {
            for k in 0..SIZE {
                product[i * columns + j] += a[i * SIZE + k] * b[k * columns + j];
            }
        }
    }
    product
}

const MATRIX_PRODUCT: Patterns = &[["(# #)", "(# @ #)"], ["(# @ #)", "np.dot(#, #)"]];

fn by_elements(times: Patterns, inner: &Pieces) -> Pieces {
    let two = || vec![inner.clone(), inner.clone()];
    prop_oneof![
        of(times, two(), |a, b| a.iter().zip(b).map(|(a, b)| a * b).collect()),
        of(&[["(# - #)", "(# - #)"]], two(), |a, b| a.iter().zip(b).map(|(a, b)| a - b).collect()),
        of(&[["abs(2#)", "np.abs(2*#)"]], vec![inner.clone()], |a, _| a.iter().map(|a| 2.0 * a.abs()).collect()),
    ]
    .boxed()
}

fn matrices(depth: u32) -> Pieces {
    let leaf = leaves([("A", &A), ("X", &POINT[SIZE..])]);
    let Some(inner) = depth.checked_sub(1).map(matrices) else { return leaf };
    let transposed = |a: &[f64], _: &[f64]| (0..SIZE * SIZE).map(|k| a[k % SIZE * SIZE + k / SIZE]).collect();
    let diagonal =
        |a: &[f64], _: &[f64]| (0..SIZE * SIZE).map(|k| if k % (SIZE + 1) == 0 { a[k % SIZE] } else { 0.0 }).collect();
    prop_oneof![
        leaf,
        of(MATRIX_PRODUCT, vec![inner.clone(), inner.clone()], multiply),
        of(&[["(#^T)", "(#.T)"]], vec![inner.clone()], transposed),
        of(&[["diag(#)", "np.diag(#)"]], vec![vectors(depth - 1)], diagonal),
        by_elements(&[["(# .* #)", "(# * #)"]], &inner),
    ]
    .boxed()
}

fn vectors(depth: u32) -> Pieces {
    let leaf = leaves([("b", &B), ("x", &POINT[..SIZE])]);
    let Some(inner) = depth.checked_sub(1).map(vectors) else { return leaf };
    prop_oneof![
        leaf,
        of(MATRIX_PRODUCT, vec![matrices(depth - 1), inner.clone()], multiply),
        of(&[["(# * #)", "(# @ #)"]], vec![matrices(depth - 1), inner.clone()], multiply),
        of(&[["(# @ #)", "(# @ #)"]], vec![inner.clone(), matrices(depth - 1)], multiply),
        by_elements(&[["(# * #)", "(# * #)"], ["(# .* #)", "(# * #)"]], &inner),
    ]
    .boxed()
}

fn numbers() -> Pieces {
    let array = || vec![prop_oneof![vectors(2), matrices(2)].boxed()];
    prop_oneof![
        of(&[["(#^T #)", "(# @ #)"], ["(# · #)", "np.dot(#, #)"]], vec![vectors(2), vectors(2)], multiply),
        of(&[["sum(#)", "np.sum(#)"]], array(), |a, _| vec![a.iter().sum()]),
        of(&[["sum(#^2)", "np.sum(#**2)"]], array(), |a, _| vec![a.iter().map(|a| a * a).sum()]),
        of(&[["mean(#)", "np.mean(#)"]], array(), |a, _| vec![a.iter().sum::<f64>() / a.len() as f64]),
        of(&[["max(#)", "np.max(#)"]], array(), |a, _| vec![a.iter().copied().fold(f64::MIN, f64::max)]),
        of(&[["||#||", "np.linalg.norm(#)"]], vec![vectors(2)], |a, _| vec![multiply(a, a)[0].sqrt()]),
    ]
    .boxed()
}

fn problem(piece: &Piece, notation: usize, mut lets: Option<Vec<String>>) -> String {
    let (a, b) = (format!("{:?}", A.chunks(SIZE).collect::<Vec<_>>()), format!("{B:?}"));
    let data = [format!("let A = {a}\nlet b = {b}"), format!("A = np.array({a})\nb = np.array({b})")];
    let objective = piece.text(notation, &mut lets);
    let lets = lets.unwrap_or_default().concat();
    format!("{}\nx[1..3] in [-9, 9]\nX[1..3, 1..3] in [-9, 9]\n{lets}minimize {objective}", data[notation])
}

fn value(text: &str) -> f64 {
    values(&Problem::parse(text).unwrap_or_else(|error| panic!("{text}\n{error}")), &POINT)[0]
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_formula_of_arrays_agrees_with_loops_as_it_is_written_and_as_it_is_printed(piece in numbers()) {
        for text in [problem(&piece, 0, None), problem(&piece, 1, None)] {
            prop_assert!(close(value(&text), piece.value[0], 1e-12), "{text}");
            let statements = read(&text)?.statements;
            for printed in [print(&statements), latex(&statements)] {
                prop_assert!(close(value(&printed), piece.value[0], 1e-12), "{text}\n{printed}");
            }
        }
    }

    #[test]
    fn naming_its_parts_changes_nothing(piece in numbers()) {
        let [whole, named] = [None, Some(vec![])].map(|lets| problem(&piece, 0, lets));
        prop_assert_eq!(value(&whole), value(&named), "{}", named);
    }
}
