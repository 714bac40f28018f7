//! The 28 problems: against their definitions typed as text, and against the organisers' own values.

use crate::common::{close, named, official_data, values};
use apde::internal::cec2017::Instance;
use apde::internal::{evaluator, open};
use apde::{Problem, Settings, Status, solve};
use serde_json::Value;

/// The definitions at D = 10, in the problem language. S(…) sums over every i, and P(…) over neighbours.
const DEFINITIONS: [&str; 20] = [
    "sch; wall <= 0",
    "sch; S(u[i]^2 - 5000cos(0.1pi*u[i]) - 4000) <= 0",
    "sch; wall <= 0; -S(z[i]*sin(0.1pi*z[i])) = 0",
    "ras; -S(z[i]*sin(2z[i])) <= 0; S(z[i]*sin(z[i])) <= 0",
    "ros; S(u[i]^2 - 50cos(2pi*u[i]) - 40) <= 0; S(u[i]^2 - 50cos(2pi*u[i]) - 40) <= 0",
    "ras; -S(z[i]*sin(z[i])) = 0; S(z[i]*sin(pi*z[i])) = 0; -S(z[i]*cos(z[i])) = 0; S(z[i]*cos(pi*z[i])) = 0; \
     S(z[i]*sin(2sqrt(abs(z[i])))) = 0; -S(z[i]*sin(2sqrt(abs(z[i])))) = 0",
    "S(z[i]*sin(z[i])); S(z[i] - 100cos(z[i]/2) + 100) = 0; -S(z[i] - 100cos(z[i]/2) + 100) = 0",
    "top; sum(i = 1..5, sum(j = 1..i, z[2j - 1])^2) = 0; sum(i = 1..5, sum(j = 1..i, z[2j])^2) = 0",
    "top; prod(i = 1..5, z[2i]) <= 0; sum(i = 1..4, (z[2i - 1]^2 - z[2i + 1])^2) = 0",
    "top; sch = 0; P((z[i] - z[i + 1])^2) = 0",
    "S(z[i]); prod(i = 1..10, z[i]) <= 0; P((z[i] - z[i + 1])^2) = 0",
    "ras; 4 - S(abs(z[i])) <= 0; q <= 4",
    "ros; ras <= 100; S(z[i]) <= 20; 5 <= S(z[i])",
    "20 + e - 20exp(-0.2sqrt(q/10)) - exp(S(cos(2pi*z[i]))/10); q - z[1]^2 + 1 <= abs(z[1]); q = 4",
    "far; q <= 1000; cos(far) + sin(far) = 0",
    "S(abs(z[i])); q <= 1000; t^2 - exp(t) - 1 + e = 0; let t = cos(S(abs(z[i]))) + sin(S(abs(z[i])))",
    "q/4000 + 1 - prod(i = 1..10, cos(z[i]/sqrt(i))); 1 <= S(sign(abs(z[i]) - (q - z[i]^2) - 1)); q = 40",
    "S(Y^2 - 10cos(2pi*Y) + 10); 1 <= S(abs(z[i])); q <= 1000; \
     P(100(z[i]^2 - z[i + 1])^2) + prod(i = 1..10, sin(pi*(z[i] - 1))^2) = 0",
    "S(sqrt(abs(z[i])) + 2sin(z[i]^3)); 90exp(5) <= P(10exp(-0.2R)); S(sin(2z[i])^2) <= 5",
    "P(0.5 + (sin(R)^2 - 0.5)/(1 + 0.001R)^2) + 0.5 + (sin(r)^2 - 0.5)/(1 + 0.001r)^2; c^2 - 0.25c <= 0.125; \
     exp(c) <= exp(0.25); let c = cos(S(z[i])); let r = sqrt(z[10]^2 + z[1]^2)",
];

const PARTS: &str = "z[1..10] in [-999, 999]; u[1..10] in [-999, 999]; let q = S(z[i]^2); \
    let sch = S(sum(j = 1..i, z[j])^2); let ras = S(z[i]^2 - 10cos(2pi*z[i]) + 10); \
    let ros = P(100(z[i]^2 - z[i + 1])^2 + (z[i] - 1)^2); let wall = S(z[i]^2 - 5000cos(0.1pi*z[i]) - 4000)";

fn definition(function: usize) -> Problem {
    let list = |each: fn(usize) -> String| (1..=10).map(each).collect::<Vec<_>>().join(", ");
    let (top, far) = (list(|i| format!("z[{i}]")), list(|i| format!("abs(z[{i}])")));
    let text = format!("{PARTS}; let top = max({top}); let far = max({far}); minimize {}", DEFINITIONS[function - 1]);
    let short_forms = [
        ("S(", "sum(i = 1..10, "),
        ("P(", "sum(i = 1..9, "),
        ("Y", "if(abs(z[i]) < 0.5, z[i], round(2z[i])/2)"),
        ("R", "sqrt(z[i]^2 + z[i + 1]^2)"),
        ("; ", "\n"),
    ];
    Problem::parse(&short_forms.iter().fold(text, |text, (short, long)| text.replace(short, long))).unwrap()
}

fn matrix_entry(k: usize) -> f64 {
    ((k * k % 17) as f64 - 8.0) / 16.0
}

/// Files in the organisers' form, with a shift of 0.25, 0.5, … and one lopsided matrix.
fn made_up_file(name: &str) -> Option<String> {
    let entry = |k: usize| if name.starts_with("shift") { 0.25 * (k + 1) as f64 } else { matrix_entry(k) };
    Some((0..100).map(|k| format!("{} ", entry(k))).collect())
}

#[test]
fn each_problem_matches_its_definition_typed_as_text() {
    for number in 1..=28 {
        let problem = open(&format!("cec2017/C{number}"), Some(10), Instance::Official(&made_up_file)).unwrap();
        let typed = definition(if number > 20 { number - 9 } else { number });
        let kinds =
            |problem| evaluator(problem).shape().constraints.iter().map(|each| each.equality).collect::<Vec<_>>();
        assert_eq!(kinds(&problem), kinds(&typed), "C{number}");
        for spread in [0.3, 2.0, 7.0] {
            let z: Vec<f64> = (0..10).map(|k| spread * f64::from(k * k + 1).sin()).collect();
            let x: Vec<f64> = z.iter().zip(1..).map(|(z, k)| z + 0.25 * f64::from(k)).collect();
            let turned: Vec<f64> = (0..10).map(|i| (0..10).map(|j| matrix_entry(10 * i + j) * z[j]).sum()).collect();
            let expected = values(&typed, &[if number > 20 { &turned[..] } else { &z }, &turned].concat());
            let found = values(&problem, &x);
            assert!(found.iter().zip(&expected).all(|(&a, &b)| close(a, b, 1e-9)), "C{number}: {found:?} {expected:?}");
        }
    }
}

#[test]
fn the_built_in_instance_has_every_dimension_and_says_what_it_is() {
    for number in 1..=28 {
        for dim in [2, 3, 37, 100] {
            let problem = named(&format!("cec2017/C{number}"), dim);
            assert!(values(&problem, &vec![0.5; dim]).iter().all(|value| value.is_finite()), "C{number} at {dim}");
        }
    }
    let solution = solve(&named("cec2017/C17", 5), &Settings::default().budget(5000)).unwrap();
    assert_eq!((solution.status, solution.instance), (Status::Infeasible, Some("built-in")));
    assert!(solution.warnings[0].contains("no feasible point"));
}

#[test]
fn a_missing_short_or_malformed_file_is_named() {
    for (content, fault) in [(None, "is missing"), (Some("1 2 3"), "holds 3 numbers"), (Some("1 2,5"), "holds \"2,5\"")]
    {
        let read = |name: &str| if name == "M2_5_D10.txt" { content.map(String::from) } else { made_up_file(name) };
        let error = open("cec2017/C05", Some(10), Instance::Official(&read)).err().unwrap();
        assert!(error.message().contains(&format!("M2_5_D10.txt {fault}")), "{error}");
    }
}

#[test]
fn every_reference_value_of_the_organisers_matches() {
    let Some(folder) = official_data("the reference values") else { return };
    let read = |name: &str| std::fs::read_to_string(folder.join("inputData").join(name)).ok();
    let lines = std::fs::read_to_string(folder.join("reference-values.jsonl")).unwrap();
    assert_eq!(lines.lines().count(), 336);
    for line in lines.lines() {
        let row: Value = serde_json::from_str(line).unwrap();
        let list = |key: &str| serde_json::from_value::<Vec<f64>>(row[key].clone()).unwrap();
        let (name, x) = (row["problem"].as_str().unwrap(), list("x"));
        let found = values(&open(&format!("cec2017/{name}"), Some(x.len()), Instance::Official(&read)).unwrap(), &x);
        let expected = [vec![row["f"].as_f64().unwrap()], list("g"), list("h")].concat();
        assert_eq!(found.len(), expected.len());
        assert!(found.iter().zip(&expected).all(|(&a, &b)| close(a, b, 1e-9)), "{name}: {found:?} {expected:?}");
    }
}
