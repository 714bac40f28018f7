//! Seeded runs keep their bits from release to release. The fixture holds what commit 2658479 printed, except that
//! `apde-ns-literal` is at its revision 2, and `cma-es`, `pso`, `ga` and `sqp` are as they were first released.

use apde::internal::{CATALOGUE, DEFAULT_ALGORITHM, handling_named};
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
    for entry in CATALOGUE.iter().filter(|entry| entry.id != DEFAULT_ALGORITHM) {
        assert!(runs.iter().any(|run| run.algorithm == entry.id), "{} has no recorded run", entry.id);
    }
}
