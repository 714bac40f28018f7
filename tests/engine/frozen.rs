//! Seeded runs keep their bits from release to release. The fixture holds what commit 2658479 printed, except that
//! `apde-ns-literal` and `cma-es` are at their revision 2, and later algorithms are as they were first released.

use apde::internal::{DEFAULT_ALGORITHM, catalogue, handling_named};
use apde::{Settings, solve};
use serde::Deserialize;

#[derive(Deserialize)]
struct Recorded {
    algorithm: String,
    problem: String,
    dim: Option<usize>,
    seed: u64,
    budget: u64,
    handling: Option<String>,
    objective: f64,
    violation: f64,
    point: Vec<f64>,
}

#[test]
fn every_frozen_algorithm_repeats_its_released_runs() {
    let lines = include_str!("../fixtures/frozen-runs.jsonl").lines();
    let runs: Vec<Recorded> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    for run in &runs {
        let settings = Settings::default().algorithm(&run.algorithm).seed(run.seed).budget(run.budget);
        let handling = handling_named(run.handling.as_deref(), None).unwrap();
        let settings = handling.into_iter().fold(settings, Settings::handling);
        let found = solve(&crate::common::named(&run.problem, run.dim.unwrap_or(2)), &settings).unwrap();
        let point: Vec<f64> = found.variables.iter().map(|(_, value)| *value).collect();
        assert_eq!(
            (found.objective, found.violation, &point),
            (Some(run.objective), Some(run.violation), &run.point),
            "{} on {}",
            run.algorithm,
            run.problem
        );
    }
    for id in catalogue::ids().filter(|&id| id != DEFAULT_ALGORITHM) {
        assert!(runs.iter().any(|run| run.algorithm == id), "{id} has no recorded run");
    }
}

/// Commit c5151d5 had no model of this recurrence, and so searched the usual window. The value is what it printed.
#[test]
fn a_long_recurrence_keeps_its_released_window() {
    let text = "let A = [[1, 0.4], [0, 1]]
let b = [0.08, 0.4]
u[0..19] in [-inf, inf]
let x[0] = [3, 0]
let x[t+1] = A x[t] + b*u[t] for t = 0..19
minimize sum(t = 0..19, ||x[t+1]||^2 + u[t]^2)
u[t]^2 <= 1 for t = 0..19";
    let found = crate::common::solved(text, &Settings::default().algorithm("de").budget(2000));
    assert_eq!(found.objective, Some(1434.7581438649495));
}

/// The fixture holds what commit c5151d5 printed. Some of its recipes use later words as names of their own.
#[test]
fn released_recipes_keep_their_runs_and_their_labels() {
    #[derive(Deserialize)]
    struct Recorded {
        recipe: String,
        problem: String,
        label: String,
        point: Vec<f64>,
    }
    for line in include_str!("../fixtures/frozen-recipes.jsonl").lines() {
        let run: Recorded = serde_json::from_str(line).unwrap();
        let settings = Settings::default().recipe(&run.recipe).budget(3000);
        let found = solve(&crate::common::named(&run.problem, 2), &settings).unwrap();
        let point: Vec<f64> = found.variables.iter().map(|(_, value)| *value).collect();
        assert_eq!((found.recipe, point), (Some(run.label), run.point), "{}", run.recipe);
    }
}
