//! Helpers that the integration tests share.

pub mod notations;
pub mod plain;
pub mod trees;

use apde::internal::{cec2017::Instance, evaluator, open};
use apde::{Problem, Settings, Solution, solve};
use proptest::test_runner::{Config, RngSeed};
use std::path::PathBuf;

pub fn solved(text: &str, settings: &Settings) -> Solution {
    solve(&Problem::parse(text).unwrap_or_else(|error| panic!("{text}\n{error}")), settings).unwrap()
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() }
}

pub fn named(name: &str, dim: usize) -> Problem {
    open(name, Some(dim), Instance::BuiltIn).unwrap()
}

/// For each point, the objective and then each constraint.
pub fn values(problem: &Problem, points: &[f64]) -> Vec<f64> {
    let shape = evaluator(problem).shape();
    let mut values = vec![0.0; points.len() / shape.dimension() * shape.width()];
    evaluator(problem).evaluate(points, &mut values, &mut Vec::new()).unwrap();
    values
}

pub fn close(found: f64, expected: f64, tolerance: f64) -> bool {
    (found - expected).abs() <= tolerance * expected.abs().max(1.0)
}

/// The folder with the organisers' `inputData` and `reference-values.jsonl`, which is not part of the project.
pub fn official_data(test: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("CEC2017").map(PathBuf::from);
    if folder.is_none() {
        // Written past the test harness's capture, so that it shows for a test that passes.
        let note = format!("SKIPPED {test}: set CEC2017 to the folder of the official data\n");
        std::io::Write::write_all(&mut std::io::stderr(), note.as_bytes()).unwrap();
    }
    folder
}

/// Two texts have the same variables and constraints, and the same values at a point.
pub fn assert_same(text: &str, meant: &str) {
    let [found, wanted] =
        [text, meant].map(|text| Problem::parse(text).unwrap_or_else(|error| panic!("{text}\n{error}")));
    let outline = |problem: &Problem| {
        let shape = evaluator(problem).shape();
        let variables: Vec<_> =
            shape.variables.iter().map(|each| (each.lower, each.upper, each.integer, each.levels.clone())).collect();
        (variables, shape.constraints.iter().map(|each| each.equality).collect::<Vec<_>>(), shape.maximize)
    };
    assert_eq!(outline(&found), outline(&wanted), "{text}");
    let point: Vec<f64> = (0..outline(&found).0.len()).map(|k| 1.3 + 0.7 * k as f64).collect();
    let [found, wanted] = [found, wanted].map(|problem| values(&problem, &point));
    assert!(found.iter().zip(&wanted).all(|(&a, &b)| close(a, b, 1e-14)), "{text}: {found:?}, not {wanted:?}");
}
