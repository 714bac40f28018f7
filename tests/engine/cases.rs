//! Problems with known answers, through the default solver.

use crate::common::close;
use apde::{Problem, Settings, solve};
use serde::Deserialize;
use serde_json::{Map, Value};
use std::collections::BTreeMap;

/// A text, what to run it with, and the one outcome that it must have. A misspelt key is an error.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    name: String,
    text: String,
    algorithm: Option<String>,
    budget: Option<u64>,
    /// The tolerance of the equalities.
    band: Option<f64>,

    /// Words of the refusal.
    error: Option<Vec<String>>,
    status: Option<String>,
    ending: Option<String>,
    objective: Option<f64>,
    /// How near the objective must be.
    tolerance: Option<f64>,
    at: BTreeMap<String, f64>,
    at_bound: Option<Vec<String>>,
    multipliers: Vec<Option<f64>>,
    optima: Option<usize>,
    ties: Map<String, Value>,
    warning: Option<String>,
    reading: Option<String>,
    quiet: bool,

    /// The proof's status. With "sound", all that is asked is that nothing false is claimed about `optimum`.
    proof: Option<String>,
    optimum: Option<f64>,
    /// For a text that says so in another way than by the word `maximize`.
    maximize: bool,
}

impl Case {
    fn settings(&self, seed: u64) -> Settings {
        let settings = Settings::default().seed(seed).prove(self.proof.is_some());
        let settings = self.budget.into_iter().fold(settings, Settings::budget);
        let settings = self.band.into_iter().fold(settings, Settings::tolerance);
        self.algorithm.as_deref().into_iter().fold(settings, Settings::algorithm)
    }

    fn check(&self, seed: u64) {
        let name = &self.name;
        let outcome = Problem::parse(&self.text).and_then(|problem| solve(&problem, &self.settings(seed)));
        if let Some(words) = &self.error {
            let message = outcome.expect_err(name).to_string();
            return assert!(words.iter().all(|word| message.contains(word)), "{name}: {message}");
        }
        let result = serde_json::to_value(outcome.unwrap_or_else(|error| panic!("{name}: {error}"))).unwrap();
        if let Some(status) = &self.proof {
            self.check_soundness(&result);
            if status == "sound" {
                return;
            }
            assert_eq!(result["proof"]["status"], *status, "{name}");
        }
        self.check_answer(&result);
        self.check_remarks(&result);
    }

    fn check_soundness(&self, result: &Value) {
        let (name, proof) = (&self.name, &result["proof"]);
        let Some(optimum) = self.optimum.or(self.objective) else { return };
        let sign = if self.maximize || self.text.contains("maximize") { -1.0 } else { 1.0 };
        let beyond = proof["bound"].as_f64().map_or(0.0, |bound| sign * (bound - optimum));
        assert!(beyond <= 1e-12 * optimum.abs() && proof["status"] != "infeasible", "{name}: {proof}");
        if proof["status"] == "optimal" {
            assert!(close(result["objective"].as_f64().unwrap(), optimum, 1e-5), "{name}: {}", result["objective"]);
        }
    }

    fn check_answer(&self, result: &Value) {
        let name = &self.name;
        assert_eq!(result["status"], self.status.as_deref().unwrap_or("feasible"), "{name}");
        if let Some(ending) = &self.ending {
            assert_eq!(result["ending"], *ending, "{name}");
        }
        if let Some(optimum) = self.objective {
            let found = result["objective"].as_f64().unwrap();
            assert!(close(found, optimum, self.tolerance.unwrap_or(1e-4)), "{name}: {found}");
        }
        for (variable, wanted) in &self.at {
            let found = result["variables"][variable].as_f64().unwrap();
            assert!((found - wanted).abs() <= 1e-3 * wanted.abs().min(1.0), "{name}: {variable} = {found}");
        }
        if let Some(variables) = &self.at_bound {
            assert_eq!(result["atBound"], Value::from(variables.clone()), "{name}");
        }
        for (k, &wanted) in self.multipliers.iter().enumerate() {
            let found = result["constraints"][k]["multiplier"].as_f64();
            assert!(found.zip(wanted).map_or(found == wanted, |(a, b)| close(a, b, 1e-6)), "{name}: {found:?}");
        }
        if let Some(count) = self.optima {
            assert_eq!(result["optima"].as_array().unwrap().len(), count, "{name}");
        }
        for (field, wanted) in &self.ties {
            assert_eq!(&result["ties"][field], wanted, "{name}");
        }
        if let (Some(budget), None) = (self.budget, &self.proof) {
            assert_eq!(result["evaluations"], budget, "{name}");
        }
    }

    fn check_remarks(&self, result: &Value) {
        let (name, warnings) = (&self.name, result["warnings"].to_string());
        assert!(self.warning.as_ref().is_none_or(|words| warnings.contains(words)), "{name}: {warnings}");
        assert!(!self.quiet || warnings == "[]", "{name}: {warnings}");
        let readings = result["readings"].to_string();
        assert!(self.reading.as_ref().is_none_or(|words| readings.contains(words)), "{name}: {readings}");
    }
}

fn check_all(json: &str) {
    for case in serde_json::from_str::<Vec<Case>>(json).unwrap() {
        (1..=2).for_each(|seed| case.check(seed));
    }
}

#[test]
fn typed_input_is_read_rightly_or_refused() {
    check_all(include_str!("../fixtures/typed-input.json"));
}

#[test]
fn real_problems_get_their_exact_answers() {
    check_all(include_str!("../fixtures/answers.json"));
    check_all(include_str!("../fixtures/explanations.json"));
}

#[test]
fn pasted_notations_are_read_rightly_or_refused() {
    check_all(include_str!("../fixtures/notation.json"));
    check_all(include_str!("../fixtures/reading.json"));
}

#[test]
fn vectors_and_simulations_are_solved() {
    check_all(include_str!("../fixtures/modelling.json"));
}

#[test]
fn proofs_are_found_and_none_is_false() {
    check_all(include_str!("../fixtures/proofs.json"));
    check_all(include_str!("../fixtures/traps.json"));
}

#[test]
fn each_text_has_one_meaning() {
    check_all(include_str!("../fixtures/meaning.json"));
}

#[test]
fn an_ending_has_grounds() {
    check_all(include_str!("../fixtures/endings.json"));
}

#[test]
fn rounding_makes_no_answer() {
    check_all(include_str!("../fixtures/rounding.json"));
}

#[test]
fn homework_gets_its_proof_and_all_its_optima() {
    check_all(include_str!("../fixtures/homework.json"));
}

#[test]
fn the_classics_reach_their_published_optima() {
    check_all(include_str!("../fixtures/classics.json"));
}

/// The optima are worked out by Lagrange multipliers, or by inspection.
#[test]
fn awkward_problems_are_solved_on_small_budgets() {
    for (text, optimum, budget) in [
        ("x[1..8] in [0, 1]\nmaximize 4096prod(i = 1..8, x[i])\nsum(i = 1..8, x[i]^2) = 1", 1.0, 2000),
        ("x, y, z in [-2, 2]\nminimize z\nx^2 + y^2 + z^2 = 3\nx*y = 1", -1.0, 600),
        ("x, y in [-1e9, 1e9]\nminimize x^2 + y^2\nx*y = 1", 2.0, 4000),
        ("a in [0, 1e-6]\nb in [-1e9, 1e9]\nminimize (1e7a - 3)^2 + (b/1e3 - 7)^2\n1e7a + b/1e3 = 12", 2.0, 1000),
        ("integer n in [1, 9]\nx in [-9, 9]\nminimize n - ln(x)\nx^2 = 5n", 1.0 - 5f64.ln() / 2.0, 1500),
        ("x[1..200] in [-5, 5]\nminimize sum(i = 1..200, x[i]^2)\nsum(i = 1..200, x[i]) >= 200", 200.0, 30_000),
    ] {
        let case = Case {
            name: text.into(),
            text: text.into(),
            objective: Some(optimum),
            tolerance: Some(1e-3),
            budget: Some(budget),
            ..Case::default()
        };
        (1..=3).for_each(|seed| case.check(seed));
        let blind = Settings::default().budget(budget).choice("formula", "off");
        assert!(
            close(solve(&Problem::parse(text).unwrap(), &blind).unwrap().objective.unwrap(), optimum, 1e-3),
            "{text}"
        );
    }
}

#[test]
fn closures_meet_equalities_exactly_and_need_no_bounds() {
    use std::f64::consts::PI;
    let open = [(0.0, f64::INFINITY); 2];
    let can = Problem::minimize(&[(0.0, 1.0); 2], |x| 2.0 * PI * x[0] * (x[0] + x[1]))
        .equality(|x| PI * x[0] * x[0] * x[1] - 0.00033);
    let line = Problem::minimize(&open, |x| x[0] * x[0] + x[1] * x[1]).equality(|x| x[0] + x[1] - 2.0);
    let far = Problem::minimize(&open, |x| (x[0] / 250_000.0 - 1.0).powi(2) + (x[1] / 4e-9 - 1.0).powi(2) + 1.0);
    let no_interior = Problem::minimize(&open, |x| 3.0 * x[0] + x[1] * x[1])
        .inequality(|x| x[0] + x[1] - 4.1)
        .inequality(|x| 4.1 - x[0] - x[1]);
    for (problem, optimum) in [(can, 0.026_435_681_091_484_06), (line, 2.0), (far, 1.0), (no_interior, 10.05)] {
        let solution = solve(&problem.build().unwrap(), &Settings::default()).unwrap();
        assert!(
            (solution.objective.unwrap() / optimum - 1.0).abs() < 1e-10 && solution.warnings.is_empty(),
            "{solution:?}"
        );
        assert!(optimum != 2.0 || close(solution.constraints[0].multiplier.unwrap(), 2.0, 1e-6), "{solution:?}");
    }
}

#[test]
fn closures_say_when_they_run_away_are_rough_or_have_no_proof() {
    let rough = Problem::minimize(&[(0.0, 1.0)], |x| x[0]).equality(|x| (x[0] * 3e4).floor() / 3e4 - 0.500_01);
    for (problem, settings, word) in [
        (Problem::maximize(&[(0.0, f64::INFINITY)], |x| x[0].sqrt()), Settings::default(), "unbounded"),
        (rough, Settings::default(), "tolerance of 1e-4"),
        (Problem::minimize(&[(0.0, 1.0)], |x| x[0]), Settings::default().prove(true), "no proof"),
    ] {
        let solution = solve(&problem.build().unwrap(), &settings).unwrap();
        assert!(solution.warnings.concat().contains(word) && solution.proof.is_none(), "{solution:?}");
    }
}

/// The Lagrangian's Hessian is singular here, as wherever a quadratic form meets a quadratic constraint.
#[test]
fn the_point_is_right_to_its_last_digits() {
    let problem = Problem::parse("maximize x*y\nx^2/9 + y^2/4 <= 1").unwrap();
    let found = solve(&problem, &Settings::default().seed(1).prove(true)).unwrap();
    for ((_, value), axis) in found.variables.iter().zip([3.0, 2.0]) {
        assert!(close(value.abs(), axis / 2f64.sqrt(), 1e-13), "{value}");
    }
}
