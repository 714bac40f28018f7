//! LP and MPS files, each against the same problem in the plain language or an optimum that is worked out by hand.

use crate::common::{close, seeded};
use apde::internal::language::{print, read};
use apde::{Ending, Problem, Settings, Solution, solve};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const LP: &str = include_str!("../fixtures/blend.lp");
const MPS: &str = include_str!("../fixtures/blend.mps");

fn proved(text: &str) -> Solution {
    solve(&Problem::parse(text).unwrap_or_else(|error| panic!("{error}")), &Settings::default().prove(true)).unwrap()
}

fn assert_optimum(text: &str, optimum: f64) {
    let found = proved(text);
    assert!(found.ending == Ending::Optimal && close(found.objective.unwrap(), optimum, 1e-9), "{text}: {found:?}");
}

/// With e at its bound of 4, x(1) may be 5, and then sin is least at -1: 15 + 8 + 0.5 + 10.
#[test]
fn both_formats_give_the_optimum_in_the_files_own_names() {
    for text in [LP, MPS, &LP.replace('\n', "\r\n"), &MPS.replace('\n', "\r\n")] {
        let found = proved(text);
        assert_eq!(found.objective, Some(33.5), "{found:?}");
        assert_eq!(found.variables, [("x(1)".into(), 5.0), ("e".into(), 4.0), ("sin".into(), -1.0)]);
        assert_eq!(found.constraints[0].text, "mix.a: x(1) + e + sin <= 8.5");
        assert_optimum(&print(&read(text).unwrap().statements), 33.5);
    }
}

#[test]
fn each_format_has_its_own_conventions() {
    let mps = |columns: &str, rest: &str| format!("ROWS\n N c\n L r\nCOLUMNS\n{columns}\nRHS\n B r 7\n{rest}ENDATA");
    for (text, optimum) in [
        ("min\n x + y\nst\n x - y <= 3\nend".into(), 0.0),
        ("min\n x\nst\n end: x - 1 >= 2\nend".into(), 3.0),
        ("max\n n\nst\n n < 3\ngen\n n\nend".into(), 3.0),
        ("max\n a + b\nbounds\n a = 0\nbin\n a b\nsemi\nend".into(), 1.0),
        ("max\n x\nst\n\\*** first\n x <= 4\n\\*** second ***\\\n x <= 9\nend \\ done".into(), 4.0),
        ("\\* a title\n on two lines *\\\nmax\n x - y\nst\n top-up : x-y <= 4\n 2-b: x <= 9\nend".into(), 4.0),
        (mps(" x c -1 r 1\n y r 0 $ empty column", ""), -7.0),
        (mps(" m 'MARKER' 'INTORG'\n n c -1 r 1\n m 'MARKER' 'INTEND'", ""), -1.0),
        (mps(" x c 1 r 1", "RANGES\n R r 2.5\n"), 4.5),
        (mps(" x c -1 r 1", "BOUNDS\n UP B x -2\n"), 2.0),
        (format!("*SENSE:Maximize\n{}", mps(" x c 1 r 1", "")), 7.0),
        ("ROWS\n N  the cost\n L  my row\nCOLUMNS\n    my x      the cost  -2             my row    4\nRHS\n              my row    6\nENDATA".into(), -3.0),
    ] {
        assert_optimum(&text, optimum);
    }
    assert_eq!(proved("min\n x\nbounds\n x <= -1\nend").ending, Ending::Infeasible);
    assert_eq!(proved("min\n x\nbounds\n x free\nend").ending, Ending::Unbounded);
}

/// x² + xy + y² - 3x - 3y is least at (1, 1), and x + y on the disc of radius √2 is greatest there.
#[test]
fn quadratic_terms_are_counted_as_each_section_says() {
    let mps = |section: &str| format!("ROWS\n N c\nCOLUMNS\n x c -3\n y c -3\n{section}\nENDATA");
    for text in [
        "min\n -3 x - 3 y + [ 2 x^2 + 2 x * y + 2 y ^ 2 ]/2\nend",
        &mps("QUADOBJ\n x x 2\n x y 1\n y y 2"),
        &mps("QSECTION c\n x x 2\n y x 1\n y y 2"),
        &mps("QMATRIX\n x x 2\n x y 1\n y x 1\n y y 2"),
    ] {
        assert_optimum(text, -3.0);
    }
    assert_optimum("max\n x + y\nst\n disc: [ x^2 + y^2 ] <= 2\nend", 2.0);
    assert_optimum(
        "ROWS\n N c\n L d\nCOLUMNS\n x c -1\n y c -1\nRHS\n B d 2\nQCMATRIX d\n x x 0.5\n x x 0.5\n y y 1\nENDATA",
        -2.0,
    );
}

#[test]
fn what_is_not_understood_is_refused_by_name() {
    let many: String = (0..1001).map(|k| format!(" + x{k}")).collect();
    for (text, words) in [
        (LP.replace("End", "SOS\n s1: S1:: e:1 sin:2\nEnd"), "SOS is not supported"),
        (LP.replace("End", "Semi-Continuous\n e\nEnd"), "Semi-Continuous is not supported"),
        (LP.replace("sin >= 1", "sin = 1 -> e = 0"), "indicator"),
        (LP.replace("sin >= 1", "sin >= 1 + e"), "line 8"),
        (LP.replace("2 e -", "2 e 4 -"), "line 3"),
        (format!("{LP}Bounds\n e <= 1"), "follows End"),
        (format!("min\n{many}\nend"), "limit of 1,000 variables"),
        (MPS.replace("ENDATA", "SOS\n S1 SOS s 1\nENDATA"), "SOS is not supported"),
        (MPS.replace("LO B", "SC B"), "SC and SI"),
        (MPS.replace("ENDATA", ""), "no ENDATA"),
        (MPS.replace("sin third", "sin fourth"), "no row fourth"),
        (MPS.replace("sin third", "sin mix.a"), "given twice"),
        (MPS.replace("RHS end", "OTHER end"), "second set"),
    ] {
        let error = Problem::parse(&text).err().map(|error| error.to_string());
        assert!(error.as_ref().is_some_and(|error| error.contains(words)), "{words}: {error:?}");
    }
}

#[test]
fn a_textbook_problem_keeps_its_free_variables() {
    assert_optimum("minimize\n x + y\nsubject to\n x + y >= -3", -3.0);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_damaged_file_is_refused_or_reads_back_the_same(
        text in select(vec![LP, MPS]),
        edits in prop::collection::vec(
            (any::<Index>(), 0..3usize, select(vec!["", "\n", "é", "1e400", "-inf", "1e30", "[", "]", "/", "^", "*", ":", "=", "\\*", "0", "free", "RHS", "bin", "FX"])),
            1..4,
        ),
    ) {
        let mut words: Vec<&str> = text.split_inclusive([' ', '\n']).collect();
        for (place, count, new) in edits {
            let start = place.index(words.len());
            words.splice(start..words.len().min(start + count), [new, " "]);
        }
        if let Ok(understood) = read(&words.concat()) {
            let printed = print(&understood.statements);
            let again = read(&printed).map_err(|error| TestCaseError::fail(format!("{printed}: {error}")))?;
            prop_assert_eq!(again.formula.shape.own_bounds(), understood.formula.shape.own_bounds());
            prop_assert_eq!(again.formula.shape.constraints.len(), understood.formula.shape.constraints.len());
        }
    }
}
