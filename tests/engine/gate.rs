//! Every answer against its own point, worked out again with maryada, an independent implementation of IEEE 1788.

use crate::common::{seeded, solved};
use apde::{Ending, Settings, Status};
use maryada::{Interval, add, div, exp, inf, log, mul, neg, sqr, sqrt, sub, sup};
use proptest::prelude::*;
use proptest::sample::select;
use std::rc::Rc;

/// A formula in x and y, as text and as a function on intervals.
#[derive(Clone)]
struct Formula(String, Rc<dyn Fn([Interval; 2]) -> Interval>);

impl std::fmt::Debug for Formula {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

fn exactly(x: f64) -> Interval {
    Interval::nums_to_interval(x, x, &mut ())
}

/// Their sine is loose far out. The platform's is good to the last place or two, and its slope is at most 1.
fn wave(function: fn(f64) -> f64, angle: Interval) -> Interval {
    let (value, room) = (function(inf(angle)), sup(angle) - inf(angle));
    let room = room + 4.0 * f64::EPSILON * value.abs();
    if room < 1.0 {
        Interval::nums_to_interval(value - room, value + room, &mut ())
    } else {
        Interval::nums_to_interval(-1.0, 1.0, &mut ())
    }
}

/// Rich in the shapes that cancel.
fn formulas() -> impl Strategy<Value = Formula> {
    type Shape = (&'static str, fn(Interval, Interval) -> Interval);
    let shapes: Vec<Shape> = vec![
        ("A + B", add),
        ("A - (B)", sub),
        ("(A)*(B)", mul),
        ("(A)/(B)", div),
        ("(A)^2", |a, _| sqr(a)),
        ("sin(A)", |a, _| wave(f64::sin, a)),
        ("1 - cos(A)", |a, _| sub(exactly(1.0), wave(f64::cos, a))),
        ("1 - exp(-(A))", |a, _| sub(exactly(1.0), exp(neg(a)))),
        ("ln(1 + (A))", |a, _| log(add(exactly(1.0), a))),
        ("sqrt(1 + (A)^2)", |a, _| sqrt(add(exactly(1.0), sqr(a)))),
    ];
    let leaf = (select(vec![0, 0, 1]), select(vec![0.0, 0.0, 0.5, 2.0])).prop_map(|(k, shift): (usize, f64)| {
        Formula(format!("({} + {shift})", ["x", "y"][k]), Rc::new(move |point| add(point[k], exactly(shift))))
    });
    let joined = move |inner: BoxedStrategy<Formula>| {
        (select(shapes.clone()), inner.clone(), inner).prop_map(|((text, apply), a, b)| {
            let text = text.replace('A', &format!("({})", a.0)).replace('B', &format!("({})", b.0));
            Formula(text, Rc::new(move |point| apply(a.1(point), b.1(point))))
        })
    };
    joined(prop_oneof![1 => leaf.clone(), 3 => joined(leaf.boxed())].boxed())
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Their interval must be narrow too, or a point where rounding allows any value would pass.
    #[test]
    fn an_answer_is_true_at_its_own_point(
        (objective, limit) in (formulas(), prop::option::of(formulas())),
        ranges in prop::array::uniform2(select(vec!["[-inf, inf]", "[0, inf]", "[0, 2]", "[-5, 5]"])),
        goal in select(vec!["minimize", "maximize"]),
    ) {
        let constraint = limit.as_ref().map_or_else(String::new, |limit| format!("{} <= 1", limit.0));
        let text = format!("x in {}\ny in {}\n{goal} {}\n{constraint}", ranges[0], ranges[1], objective.0);
        let found = solved(&text, &Settings::default().budget(2000));
        if found.status == Status::Feasible && !found.warnings.concat().contains("in doubt") {
            let (point, reported) = ([0, 1].map(|k| exactly(found.variables[k].1)), found.objective.unwrap());
            let (truth, room) = (objective.1(point), 1e-6 * reported.abs().max(1.0));
            prop_assert!(inf(truth) >= reported - room && sup(truth) <= reported + room && inf(truth) <= sup(truth), "{text}: {found:?}");
            prop_assert!(limit.is_none_or(|limit| sup(limit.1(point)) <= 1.0 + 1e-6), "{text}: {found:?}");
        }
    }
}

#[test]
fn a_frozen_algorithm_keeps_its_point_and_warns_of_it() {
    for text in ["minimize (1 - exp(-x))/x\nx in [0, 2e-15]", "minimize r\n(1 - (1 + r)^(-10))/r <= 8\nr in [0, 2e-15]"]
    {
        let found = solved(text, &Settings::default().algorithm("de").budget(2000));
        assert!(found.status == Status::Feasible && found.warnings.concat().contains("ounding"), "{found:?}");
        let found = solved(text, &Settings::default().algorithm("de").budget(2000).prove(true));
        assert_ne!(found.ending, Ending::Optimal, "{found:?}");
    }
    let sound = solved("minimize (1 - exp(-x))/x\nx in [1, 2]", &Settings::default().algorithm("de").budget(2000));
    assert_eq!(sound.warnings, [""; 0]);
}

#[test]
fn decimals_decide_steps_conditions_and_exponents() {
    for (text, optimum) in [
        ("maximize n\ninteger n in [1, 100]\nceil(1.1*n) <= 55", 50.0),
        ("minimize n\ninteger n in [1, 5000]\nfloor(log10(n)) >= 3", 1000.0),
        ("minimize if(0.1*n <= 0.3, 10 - n, 100)\ninteger n in [0, 10]", 7.0),
        ("minimize x + floor(0.3/0.1) + if(0.1 + 0.2 <= 0.3, 10, 20)\nx in [0, 1]", 13.0),
        ("minimize x^(0.3/0.1)\nx in [-2, 2]", -8.0),
        ("maximize n\ninteger n in [1, 100]\n1 - 0.5^n < 1", 100.0),
        ("maximize n\ninteger n in [1, 9]\n0.1n <= 0.29999999999999", 2.0),
    ] {
        let found = solved(text, &Settings::default().prove(true));
        assert!(found.ending == Ending::Optimal && found.objective == Some(optimum), "{text}: {found:?}");
    }
}

#[test]
fn a_huge_equality_is_met_only_where_the_problem_calls_for_it() {
    for (text, optimum) in [
        ("minimize y\ny = exp(x)\nx >= 40", Some(40f64.exp())),
        ("maximize y\ny = exp(x)\nx in [0, 35.5]", Some(35.5f64.exp())),
        ("minimize z\nx^2 - 2x*y + y^2 + z = 0\nx, y in [-1e9, 1e9]\nz in [1, 2]", None),
        ("minimize z\nx^2 - 2x*y + y^2 + z <= 0\nx, y in [9e7, 1e9]\nz in [1, 2]", None),
        ("minimize z\ny = exp(x)\ny = exp(x) + z\nz in [1, 2]", None),
    ] {
        let found = solved(text, &Settings::default().budget(4000));
        let is_right = |optimum: f64| (found.objective.unwrap() / optimum - 1.0).abs() < 1e-9;
        assert!(
            (found.status == Status::Feasible) == optimum.is_some() && optimum.is_none_or(is_right),
            "{text}: {found:?}"
        );
    }
}
