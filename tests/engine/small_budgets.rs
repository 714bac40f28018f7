//! Costly black boxes: what a few evaluations reach, and a starting point.

use crate::common::named;
use apde::internal::catalogue;
use apde::{Problem, Run, Settings, Status, solve};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// How many of ten seeds come this near.
fn hits(problem: &Problem, settings: Settings, optimum: f64, error: f64) -> usize {
    let found = (1..=10).map(|seed| solve(problem, &settings.clone().seed(seed)).unwrap());
    found.filter(|found| found.status == Status::Feasible && (found.objective.unwrap() - optimum).abs() < error).count()
}

#[test]
fn models_solve_a_smooth_problem_in_twenty_evaluations_a_variable() {
    // The nearest point of the unit ball to (2, ..., 2) is √24 − 1 from it.
    let distance = |x: &[f64]| x.iter().map(|x| (x - 2.0) * (x - 2.0)).sum::<f64>();
    let ball = |x: &[f64]| x.iter().map(|x| x * x).sum::<f64>() - 1.0;
    let problem = Problem::minimize(&[(-5.0, 5.0); 6], distance).inequality(ball).build().unwrap();
    let (settings, optimum) = (Settings::default().budget(120), (24f64.sqrt() - 1.0).powi(2));
    assert!(hits(&problem, settings.clone(), optimum, 1e-6) >= 9);
    assert!(hits(&problem, settings.choice("models", "off"), optimum, 1e-6) <= 2);
}

#[test]
fn models_meet_equalities_and_bounds_and_go_round_what_is_undefined() {
    // With z on its bound and w fixed, x = y = 1/√2 is best.
    let gain = |x: &[f64]| x[0].sqrt() + x[1].sqrt() + x[2] + x[3];
    let circle = |x: &[f64]| x[0] * x[0] + x[1] * x[1] - 1.0;
    let bounds = [(-1.0, 3.0), (-1.0, 3.0), (0.1, 0.7), (2.0, 2.0)];
    let problem = Problem::maximize(&bounds, gain).equality(circle).build().unwrap();
    assert!(hits(&problem, Settings::default().budget(300), 2.0 * 0.5f64.powf(0.25) + 2.7, 1e-8) >= 9);
}

#[test]
fn a_start_is_evaluated_first_by_every_algorithm() {
    for id in catalogue::ids() {
        let settings = Settings::default().algorithm(id).budget(500);
        let [plain, started] = [settings.clone(), settings.start(&[0.06, 0.5, 9.0])]
            .map(|settings| Run::new(&named("spring", 3), &settings).unwrap().positions().to_vec());
        assert_eq!((&started[..3], &started[3..]), (&[0.06, 0.5, 9.0][..], &plain[3..]), "{}", id);
    }
}

#[test]
fn a_start_leads_to_a_well_that_chance_would_miss() {
    let well = |x: &[f64]| {
        let far = x.iter().map(|x| (x - 3.0) * (x - 3.0)).sum::<f64>();
        (100.0 * far - 1.0).min(x.iter().map(|x| x * x).sum::<f64>() + 9.0)
    };
    let (problem, settings) =
        (Problem::minimize(&[(-5.0, 5.0); 4], well).build().unwrap(), Settings::default().budget(8100));
    assert!(hits(&problem, settings.clone(), -1.0, 1e-6) <= 2);
    for budget in [300, 8100] {
        assert!(
            hits(&problem, settings.clone().budget(budget).start(&[3.1, 2.9, 3.1, 3.0]), -1.0, 1e-6) >= 9,
            "{budget}"
        );
    }
}

#[test]
fn a_bad_start_is_refused_by_name_and_a_retired_parameter_is_not() {
    let problem = Problem::parse("integer n in [0, 9]\nx in [0, 1]\nmax n + x").unwrap();
    for (start, wanted) in [
        (&[1.0][..], "each of the 2 variables, and has 1"),
        (&[1.5, 0.0], "n the value 1.5"),
        (&[1.0, 2.0], "x the value 2"),
        (&[1.0, f64::NAN], "x the value NaN"),
    ] {
        assert!(solve(&problem, &Settings::default().start(start)).unwrap_err().message().contains(wanted), "{wanted}");
    }
    let usual = Settings::default().budget(200);
    assert_eq!(solve(&problem, &usual.clone().choice("restarts", "off")).unwrap(), solve(&problem, &usual).unwrap());
}

#[test]
fn models_serve_whole_numbers_and_ask_only_for_allowed_values() {
    // Rounding the continuous optimum does not give this one. Each pair is tried, with the rest worked out by hand.
    let cost = |m: f64, n: f64| (m - 0.7 * n - 3.4).powi(2) * 4.0 + (n - 11.3).powi(2) * 0.2;
    let with_rest = |m: f64, n: f64| cost(m, n) + (0.3 * (m + n) - 4.0).max(0.0).powi(2) / 2.0;
    let pairs = (0..=20).flat_map(|m| (0..=20).map(move |n| with_rest(m.into(), n.into())));
    let optimum = pairs.fold(f64::MAX, f64::min);
    let objective = move |x: &[f64]| {
        assert!(x[..2].iter().all(|x| x.fract() == 0.0 && (0.0..=20.0).contains(x)));
        cost(x[0], x[1]) + x[2] * x[2] + x[3] * x[3]
    };
    let problem = Problem::minimize(&[(0.0, 20.0), (0.0, 20.0), (-5.0, 5.0), (-5.0, 5.0)], objective);
    let problem =
        problem.inequality(|x| 0.3 * (x[0] + x[1]) - 4.0 - x[2] - x[3]).integer(0).integer(1).build().unwrap();
    let settings = Settings::default().budget(160);
    assert!(hits(&problem, settings.clone(), optimum, 1e-6) >= 9);
    assert!(hits(&problem, settings.choice("models", "off"), optimum, 1e-6) <= 2);
}

#[test]
fn descents_look_in_other_basins() {
    // The deeper well is narrow, and as far from the wide one as can be.
    let well =
        |x: &[f64], centre: f64, width: f64| (-x.iter().map(|x| (x - centre).powi(2)).sum::<f64>() / width).exp();
    let wells = move |x: &[f64]| -well(x, 0.15, 0.1) - 2.0 * well(x, 0.9, 0.03);
    let problem = Problem::minimize(&[(0.0, 1.0); 3], wells).build().unwrap();
    assert!(hits(&problem, Settings::default().budget(600).start(&[0.2; 3]), -2.0, 1e-4) >= 9);
}

/// Its least is 0, at 1 in each variable.
fn bowl(x: &[f64]) -> f64 {
    x.iter().zip(1..).map(|(x, weight)| f64::from(weight) * (x - 1.0) * (x - 1.0)).sum()
}

/// The bowl with uniform noise, whose standard deviation is 0.1.
fn noisy_bowl(seed: u64) -> Problem {
    let random = RefCell::new(Xoshiro256PlusPlus::seed_from_u64(seed));
    let noise = move || random.borrow_mut().random_range(-0.173..0.173);
    Problem::minimize(&[(-5.0, 5.0); 3], move |x| bowl(x) + noise()).build().unwrap()
}

#[test]
fn noise_is_noticed_said_and_fitted_through_at_any_budget() {
    for budget in [150, 6500] {
        let is_near = |seed: &u64| {
            let found = solve(&noisy_bowl(*seed), &Settings::default().budget(budget).seed(*seed)).unwrap();
            assert!(found.warnings.iter().any(|warning| warning.contains("not the luckiest")), "{:?}", found.warnings);
            bowl(&found.variables.iter().map(|(_, x)| *x).collect::<Vec<_>>()) < 0.005
        };
        assert!((1..=5).filter(is_near).count() >= 4, "{budget}");
    }
    let unfitted = solve(&noisy_bowl(1), &Settings::default().budget(500).choice("models", "off")).unwrap();
    assert!(unfitted.warnings.iter().any(|warning| warning.contains("is the luckiest")));
}

#[test]
fn steps_cusps_ripples_and_rounding_are_not_called_noise() {
    let functions: [fn(&[f64]) -> f64; 5] = [
        |x| bowl(x).floor(),
        |x| x.iter().map(|x| x.abs().sqrt()).sum(),
        |x| bowl(x) + (200.0 * x[0]).sin(),
        |x| format!("{:.3e}", 5.0 + bowl(x)).parse().unwrap(),
        |x| x.iter().map(|x| if *x > 0.0 { 9.0 + x } else { -x }).sum(),
    ];
    for (function, start) in functions.into_iter().flat_map(|function| [(function, [0.0; 3]), (function, [2.2; 3])]) {
        let least = Rc::new(Cell::new(f64::MAX));
        let seen = Rc::clone(&least);
        let watched = move |x: &[f64]| {
            seen.set(seen.get().min(function(x)));
            function(x)
        };
        let problem = Problem::minimize(&[(-5.0, 5.0); 3], watched).build().unwrap();
        let found = solve(&problem, &Settings::default().budget(200).start(&start)).unwrap();
        assert_eq!((found.objective, found.warnings), (Some(least.get()), vec![]));
    }
}
