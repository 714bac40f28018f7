//! Problems with known answers, through the default solver.

use crate::common::close;
use apde::{Problem, Settings, solve};
use serde_json::Value;

fn check_proof(case: &Value, result: &Value) {
    let (name, proof) = (&case["name"], &result["proof"]);
    assert!(case["proof"] == "sound" || case["proof"] == "any" || proof["status"] == case["proof"], "{name}: {proof}");
    let Some(optimum) = case["optimum"].as_f64().or(case["objective"].as_f64()) else { return };
    let sign = if case["text"].as_str().unwrap().contains("maximize") { -1.0 } else { 1.0 };
    let beyond = proof["bound"].as_f64().map_or(0.0, |bound| sign * (bound - optimum));
    assert!(beyond <= 1e-12 * optimum.abs() && proof["status"] != "infeasible", "{name}: {proof}");
    assert!(proof["status"] != "optimal" || close(result["objective"].as_f64().unwrap(), optimum, 1e-5), "{name}");
}

/// The fields of a case are those that the fixtures use: what to run it with, and what must come out.
fn check(case: &Value, seed: u64) {
    let name = &case["name"];
    let settings = Settings::default().seed(seed).prove(case["proof"].is_string());
    let settings = case["budget"].as_u64().into_iter().fold(settings, Settings::budget);
    let settings = case["band"].as_f64().into_iter().fold(settings, Settings::tolerance);
    let settings = case["algorithm"].as_str().into_iter().fold(settings, Settings::algorithm);
    let outcome = Problem::parse(case["text"].as_str().unwrap()).and_then(|problem| solve(&problem, &settings));
    if let Some(words) = case["error"].as_array().or(case["or_error"].as_array().filter(|_| outcome.is_err())) {
        let message = outcome.unwrap_err().to_string();
        return assert!(words.iter().all(|word| message.contains(word.as_str().unwrap())), "{name}: {message}");
    }
    let result = serde_json::to_value(outcome.unwrap_or_else(|error| panic!("{name}: {error}"))).unwrap();
    let warns = |word: &Value| word.as_str().is_some_and(|word| result["warnings"].to_string().contains(word));
    if case["proof"].is_string() {
        check_proof(case, &result);
    }
    if warns(&case["or_warning"]) || case["proof"] == "sound" {
        return;
    }
    assert_eq!(result["status"], case["status"].as_str().unwrap_or("feasible"), "{name}");
    let is_allowed = |endings: &Vec<Value>| endings.contains(&result["ending"]);
    assert!(case["endings"].as_array().is_none_or(is_allowed), "{name}: {}", result["ending"]);
    for (field, wanted) in case["ties"].as_object().into_iter().flatten() {
        assert_eq!(&result["ties"][field], wanted, "{name}");
    }
    if let Some(optimum) = case["objective"].as_f64() {
        let tolerance = case["tolerance"].as_f64().unwrap_or(1e-4);
        assert!(close(result["objective"].as_f64().unwrap(), optimum, tolerance), "{name}: {}", result["objective"]);
    }
    for (variable, value) in case["at"].as_object().into_iter().flatten() {
        let (found, wanted) = (result["variables"][variable].as_f64().unwrap(), value.as_f64().unwrap());
        assert!((found - wanted).abs() <= 1e-3 * wanted.abs().min(1.0), "{name}: {variable} = {found}");
    }
    for (k, wanted) in case["multipliers"].as_array().into_iter().flatten().enumerate() {
        let found = &result["constraints"][k]["multiplier"];
        assert!(
            found.as_f64().zip(wanted.as_f64()).map_or(found == wanted, |(a, b)| close(a, b, 1e-6)),
            "{name}: {found}"
        );
    }
    assert!(
        case["optima"].as_u64().is_none_or(|count| result["optima"].as_array().unwrap().len() as u64 == count),
        "{name}"
    );
    assert!(case["warning"].is_null() || warns(&case["warning"]), "{name}: {}", result["warnings"]);
    assert!(case["reading"].as_str().is_none_or(|word| result["readings"].to_string().contains(word)), "{name}");
    assert!(case["quiet"].is_null() || result["warnings"][0].is_null(), "{name}: {}", result["warnings"]);
    assert!(case["at_bound"].is_null() || result["atBound"] == case["at_bound"], "{name}");
    assert!(case["budget"].is_null() || case["proof"].is_string() || result["evaluations"] == case["budget"], "{name}");
}

fn check_all(json: &str) {
    for case in serde_json::from_str::<Vec<Value>>(json).unwrap() {
        (1..=2).for_each(|seed| check(&case, seed));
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
        let case = serde_json::json!({ "name": text, "text": text, "objective": optimum, "tolerance": 1e-3, "budget": budget });
        (1..=3).for_each(|seed| check(&case, seed));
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
