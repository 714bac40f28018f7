//! Random expressions: the compiled evaluator against a plain tree-walker, and printing against parsing.

use crate::common::trees::{Tree, trees};
use crate::common::{seeded, values};
use apde::Problem;
use apde::internal::language::{latex, print, read};
use proptest::prelude::*;

fn problem_text([f, g]: &[Tree; 2]) -> String {
    format!("x[1..3] in [-3, 3]\nlet i0 = 2\nmaximize {}\n({}) + 0*x[1] <= 0", f.text(0), g.text(0))
}

/// Nineteen points: two whole blocks of eight, and part of a third.
fn points() -> impl Strategy<Value = Vec<f64>> {
    proptest::collection::vec(-3.0..3.0, 57)
}

fn agree(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan()) || (a - b).abs() <= tolerance * b.abs().max(1.0)
}

#[test]
fn the_tape_agrees_with_a_tree_walker() {
    let (compared, skipped) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    proptest!(seeded(3000), |(pair in [trees(), trees()], points in points())| {
        let found = values(&Problem::parse(&problem_text(&pair))?, &points);
        for (x, found) in points.chunks(3).zip(found.chunks(2)) {
            for (tree, &found) in pair.iter().zip(found) {
                let (expected, mut state) = (tree.walk(x, 2.0, &mut || 1.0), 1u32);
                let mut nudge = || {
                    state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                    1.0 + 1e-13 * (f64::from(state) / 2f64.powi(31) - 1.0)
                };
                let stable = (0..8).all(|_| agree(tree.walk(x, 2.0, &mut nudge), expected, 1e-9));
                prop_assert!(!stable || agree(found, expected, 1e-9), "{} at {x:?}: {found}, not {expected}", tree.text(0));
                if stable { &compared } else { &skipped }.update(|count| count + 1);
            }
        }
    });
    assert!(compared.get() > 20 * skipped.get(), "{compared:?} compared, {skipped:?} too sensitive to rounding");
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn printing_as_text_or_latex_then_reading_gives_the_same_problem(pair in [trees(), trees()], points in points()) {
        let text = problem_text(&pair);
        let statements = read(&text)?.statements;
        prop_assert_eq!(print(&read(&print(&statements))?.statements), print(&statements));
        for written in [print(&statements), latex(&statements)] {
            let again = Problem::parse(&written).map_err(|error| TestCaseError::fail(format!("{written}{error}")))?;
            let [before, after] = [Problem::parse(&text)?, again].map(|problem| values(&problem, &points));
            prop_assert!(before.iter().zip(&after).all(|(&a, &b)| agree(a, b, 0.0)), "{text}\n{written}");
        }
    }
}
