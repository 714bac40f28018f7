//! Costly black boxes: what a few evaluations reach, and a starting point.

use crate::common::named;
use apde::internal::catalogue;
use apde::{Problem, Run, Settings, Status, solve};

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
