//! Conditions, and indices that are variables, against Rust's own operators.

use crate::common::{assert_same, seeded, values};
use apde::Problem;
use apde::internal::language::{latex, print, read};
use apde::internal::read_recipe;
use proptest::prelude::*;
use proptest::sample::select;

const GRID: [(i32, i32); 9] = [(1, 1), (1, 2), (1, 3), (2, 1), (2, 2), (2, 3), (3, 1), (3, 2), (3, 3)];

/// A condition on `i` and `j`, how tightly it holds together, and whether it holds at each place of the grid.
type Condition = (String, u8, [bool; 9]);

fn conditions() -> impl Strategy<Value = Condition> {
    type Test = fn(i32, i32) -> bool;
    const COMPARISONS: &[(&str, Test)] = &[
        ("i < j", |i, j| i < j),
        ("i != 2", |i, _| i != 2),
        ("j = 3", |_, j| j == 3),
        ("(i + j) >= 4", |i, j| i + j >= 4),
        ("1 < i <= j", |i, j| 1 < i && i <= j),
        ("-j > -2", |_, j| j < 2),
    ];
    let comparison = select(COMPARISONS).prop_map(|(text, test)| (text.to_owned(), 2, GRID.map(|(i, j)| test(i, j))));
    let held = |(text, grip, _): &Condition, least: u8| if *grip < least { format!("({text})") } else { text.clone() };
    comparison.prop_recursive(3, 5, 2, move |inner| {
        (0..3, inner.clone(), inner).prop_map(move |(kind, a, b)| match kind {
            0 => (format!("{} or {}", a.0, b.0), 0, std::array::from_fn(|k| a.2[k] || b.2[k])),
            1 => (format!("{} and {}", held(&a, 1), held(&b, 1)), 1, std::array::from_fn(|k| a.2[k] && b.2[k])),
            _ => (format!("not {}", held(&a, 2)), 2, a.2.map(|holds| !holds)),
        })
    })
}

/// The text, and what it is printed as.
fn spellings(text: &str) -> [Problem; 3] {
    let statements = read(text).unwrap_or_else(|error| panic!("{text}\n{error}")).statements;
    [text.into(), print(&statements), latex(&statements)]
        .map(|text: String| Problem::parse(&text).unwrap_or_else(|error| panic!("{text}\n{error}")))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_condition_holds_where_it_should_in_an_if_a_sum_and_a_family((condition, _, holds) in conditions()) {
        let points: Vec<f64> = GRID.iter().flat_map(|&(i, j)| [i.into(), j.into()]).collect();
        for problem in spellings(&format!("i, j in [0, 9]\nminimize if({condition}, 1, 0)")) {
            prop_assert_eq!(values(&problem, &points), holds.map(f64::from));
        }
        let chosen = GRID.iter().zip(holds).filter(|(_, holds)| *holds).map(|((i, j), _)| f64::from(10 * i + j));
        let wanted: Vec<f64> = [chosen.clone().sum::<f64>() + 0.0].into_iter().chain(chosen).collect();
        let ranges = format!("i = 1..3, j = 1..3, {condition}");
        for problem in spellings(&format!("x in [0, 9]\nminimize x*sum({ranges}, 10i + j)\nx*(10i + j) <= 0 for {ranges}")) {
            prop_assert_eq!(&values(&problem, &[1.0]), &wanted);
        }
    }
}

#[test]
fn a_text_that_has_the_new_words_as_names_keeps_its_meaning() {
    for (text, meant) in [
        ("and, not in [0, 9]\nminimize if(not and < 2 and, 1, 3)", "a, b in [0, 9]\nminimize if(b*a < 2*a, 1, 3)"),
        ("let or = 2\nx in [0, 9]\nminimize if(x < 3 or x, 1, 5)", "x in [0, 9]\nminimize if(x < 6*x, 1, 5)"),
        ("mean, x in [0, 9]\nminimize mean(x + 1)", "a, b in [0, 9]\nminimize a*(b + 1)"),
        ("let diag(a) = 2a\nx in [0, 9]\nminimize diag(x)", "x in [0, 9]\nminimize 2*x"),
        ("mean(a, b) = (a + 3b)/2\nminimize mean(x, 1)^2", "minimize ((x + 3)/2)^2"),
        ("max x + y (x <= 1 and y <= 2)", "maximize x + y\nx <= 1\ny <= 2"),
        ("min y\nx[i] >= i for i = 1..2, i != 1 and y >= x[2]", "a, b in [-inf, inf]\nminimize b\na >= 2\nb >= a"),
    ] {
        assert_same(text, meant);
    }
}

#[test]
fn a_part_that_settles_a_condition_spares_the_rest() {
    let text = "let w = [3, 1, 2]\nx in [0, 9]\nminimize x*sum(i = 1..3, i < 3 and w[i+1] > 1, i)";
    assert_same(text, "x in [0, 9]\nminimize 2x");
}

#[test]
fn a_recipe_has_conditions_too() {
    assert!(read_recipe("based on de\nF = if(0.1 < t < 0.5 or not pfeas != 0, 0.9, 0.4)", &[]).is_ok());
}

#[test]
fn an_integer_variable_picks_from_a_list() {
    let text = "let D = [[4, 7, 1], [9, 2, 8], [3, 6, 5]]\ninteger i in [0, 2]\nq in {1, 2, 3}\nminimize D[i + 1, q] + 10sum(D[q])";
    let table = [[4.0, 7.0, 1.0], [9.0, 2.0, 8.0], [3.0, 6.0, 5.0]];
    for (i, j) in GRID.map(|(i, j)| (i as usize - 1, j as usize)) {
        let wanted = table[i][j - 1] + 10.0 * table[j - 1].iter().sum::<f64>();
        spellings(text).iter().for_each(|problem| assert_eq!(values(problem, &[i as f64, j as f64]), [wanted]));
    }
    for (declaration, words) in
        [("integer k in [0, 2]", "no w[0]"), ("k in [1, 2]", "integer variable"), ("integer k", "with bounds")]
    {
        let error = Problem::parse(&format!("let w = [5, 6]\n{declaration}\nminimize w[k]")).err().unwrap();
        assert!(error.message().contains(words), "{error}");
    }
}
