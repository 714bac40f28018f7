//! How a run ends, and which optima it lists. Each expectation follows from the problem by first-year calculus.

use crate::common::{close, solved};
use apde::{Ending, Problem, ProofStatus, Settings, Solution, solve};
use std::f64::consts::PI;

fn proved(text: &str) -> Solution {
    solved(text, &Settings::default().prove(true))
}

fn assert_ending(texts: &[&str], endings: &[Ending]) {
    for text in texts {
        let found = solved(text, &Settings::default().budget(4000));
        assert!(endings.contains(&found.ending), "{text}: {found:?}");
    }
}

#[test]
fn what_improves_without_end_is_unbounded() {
    let texts = [
        "maximize exp(x)",
        "maximize exp(x)+exp(y)\nx+y=0",
        "maximize x*sin(x)",
        "maximize x\ny=x^2",
        "maximize sqrt(x)",
        "minimize (x + y)*sin(y)\nx in [0, 2]",
        "minimize x^3-3x",
        "maximize x*y\ninteger x,y\n3x-7y=1",
        "minimize (x-y)^2-x\ninteger x,y",
        "minimize (y-x^2)^2-x",
        "minimize (y-sin(x))^2-ln(x)",
        "maximize n^2-100n\ninteger n>=0",
        "maximize 2^n\ninteger n>=1",
        "minimize x*y*z",
        "maximize exp(1/x)\nx in [0,1]",
        "maximize x+y\nx-y<=1\nx,y>=0",
        "maximize exp(x^2)",
        "maximize 1/(x^2+y^2)",
    ];
    assert_ending(&texts, &[Ending::Unbounded]);
}

#[test]
fn a_value_that_no_point_reaches_is_a_limit() {
    let texts = [
        "minimize x\nx*y>=1\nx>=0\ny>=0",
        "minimize x\nx*y=1\nx>=0",
        "maximize y\ny<=1-exp(-x)",
        "minimize abs(y)+exp(-x)+1",
        "maximize atan(x)",
        "maximize tanh(x)+1000",
        "maximize x/(1+x)\nx>=0",
        "maximize (1+1/x)^x\nx>=1",
        "minimize 1/n\ninteger n>=1",
        "minimize exp(-x^2)",
        "minimize (y-pi)^2+exp(x)",
        "minimize x^2+(1-x*y)^2",
        "maximize (1-exp(-x))/x\nx in [0,2]",
        "minimize z\nz=exp(-x)",
        "maximize 1/(1+exp(-x))",
        "minimize x*exp(-x)+1\nx>=1",
    ];
    assert_ending(&texts, &[Ending::Limit]);
    let found = proved("minimize exp(-x)");
    assert!(found.proof.unwrap().status == ProofStatus::Open && found.optima == Some(vec![]), "{found:?}");
}

#[test]
fn an_optimum_that_is_remote_flat_or_repeated_is_neither() {
    let texts = [
        "minimize (x-y)^2+max(0,100-x)",
        "minimize (x-0.3y)^2\nx+y>=5",
        "minimize x^2-2x*y+y^2",
        "minimize (x-1)^2*exp(-x)",
        "minimize (x-1e12)^2",
        "minimize x^0.1-5ln(x)",
        "minimize 1e-9x^2-x",
        "maximize sin(x)*cos(y)",
        "minimize y^2*(1+1/x)\nx>=1",
        "minimize x+1e-12/x\nx in [0,1]",
        "maximize exp(x)\nx in [0,1000]",
    ];
    assert_ending(&texts, &[Ending::BestFound]);
}

/// Each dies away far out, to a value that it also takes at the points given.
#[test]
fn a_limit_that_a_point_attains_is_an_optimum_there() {
    for (text, optima) in [
        ("minimize (x - 100)^2*exp(-x)", vec![vec![100.0]]),
        ("minimize 5 + (x - 0.3)^2*(x + 7)^2/(1 + x^2)^3", vec![vec![0.3], vec![-7.0]]),
        ("minimize ((x - 40)^2 + (y + 15)^2)*exp(-sqrt(1 + x^2 + y^2)/5)", vec![vec![40.0, -15.0]]),
        ("x in [0, 1000]\nminimize (x - 3)^2*exp(-x)", vec![vec![3.0]]),
        ("minimize z\nz >= (x - 3)^2*exp(-x)", vec![vec![3.0, 0.0]]),
    ] {
        for seed in 1..=3 {
            let found = solved(text, &Settings::default().prove(true).seed(seed));
            assert!([Ending::Optimal, Ending::BestFound].contains(&found.ending), "{text}: {found:?}");
            let is_optimum = |point: &Vec<(String, f64)>| {
                optima.iter().any(|optimum| point.iter().zip(optimum).all(|(x, &wanted)| close(x.1, wanted, 1e-4)))
            };
            assert!(found.optima.as_ref().unwrap().iter().all(is_optimum), "{text}: {found:?}");
            assert!(!found.ties.unwrap().edge, "{text}");
        }
        assert_eq!(solved(text, &Settings::default().algorithm("de").budget(300)).ending, Ending::BestFound, "{text}");
    }
}

#[test]
fn a_wave_that_dies_away_has_a_limit_only_if_it_never_touches_it() {
    assert_ending(&["minimize sin(x)^2*exp(-x)\nx >= 1"], &[Ending::BestFound]);
    assert_ending(&["minimize (2 + sin(x))*exp(-x)\nx >= 1"], &[Ending::Limit]);
}

#[test]
fn nothing_within_finite_bounds_is_unbounded_without_a_pole() {
    let texts = [
        "x in [0, 1e30]\nmaximize x",
        "x in [1, 1000]\ny in [0, 1]\nmaximize exp(x) - 1/(y + x)",
        "maximize x\nx <= 3e25",
    ];
    assert_ending(&texts, &[Ending::BestFound]);
    let bell = Problem::maximize(&[(-50.0, 50.0)], |x| (-x[0] * x[0]).exp());
    let pole = Problem::minimize(&[(-2.0, 3.0)], |x| 1.0 / (x[0] - 1.0));
    for problem in [bell, pole] {
        let found = solve(&problem.build().unwrap(), &Settings::default()).unwrap();
        assert!(found.ending == Ending::BestFound && found.warnings.is_empty(), "{found:?}");
    }
}

#[test]
fn a_black_box_with_no_bound_is_unbounded_only_while_it_still_gains() {
    let ending = |objective: fn(&[f64]) -> f64| {
        let problem = Problem::maximize(&[(1.0, f64::INFINITY)], objective).build().unwrap();
        solve(&problem, &Settings::default()).unwrap().ending
    };
    assert_eq!([ending(|x| x[0].sqrt()), ending(|x| 2.0 - 1.0 / x[0].ln())], [Ending::Unbounded, Ending::BestFound]);
}

#[test]
fn close_wells_are_no_edge_and_a_short_edge_is_no_lone_optimum() {
    for text in ["x in [0, 3000]\nminimize sin(20x)", "x, y in [0, 500]\nminimize sin(7x) + sin(11y)"] {
        assert!(!proved(text).ties.unwrap().edge, "{text}");
    }
    assert!(proved("maximize x + y\nx + y <= 20001\nx, y >= 10000").ties.unwrap().edge);
    assert!(!proved("minimize (x + y - 200001)^2\nx, y >= 100000").ties.unwrap().complete);
}

#[test]
fn a_first_course_gets_its_proofs() {
    for text in [
        "minimize max(0,5-x)",
        "minimize max(0,1/x-1e-3)\nx>=1",
        "minimize x*ln(x)\nx in [0,1]",
        "minimize (x-1)^2\ny>=x^2",
        "minimize x^2\nx+y>=3",
        "minimize floor(x)\nx>=2.5",
        "maximize min(x,3)",
        "maximize ln(x)/x",
        "minimize x-ln(x)",
        "maximize x*y*exp(-x^2-y^2)",
        "maximize (x+y)/(1+x^2+y^2)",
        "maximize x*y*z\n2x*y+2x*z+2y*z=24\nx,y,z>=0",
        "minimize 2pi*r*(r+h)\npi*r^2*h=500\nr,h>=0",
        "minimize x^2+4x*h\nx^2*h=32\nx,h>=0",
        "maximize pi*r^2*h\n2pi*r^2+2pi*r*h=100\nr,h>=0",
        "minimize x^2+y^2\n5x^2+6x*y+5y^2=8",
        "maximize x^2+y^2\n5x^2+6x*y+5y^2=8",
        "maximize sin(x)+sin(2x)",
        "maximize sin(x)+sin(y)+sin(x+y)",
        "maximize x^2*exp(-x)\nx>=0",
        "minimize x^3+y^3-3x*y\nx,y>=0",
        "maximize 10t/(t^2+4)\nt>=0",
        "minimize x+4/x\nx>=0",
        "maximize sin(2pi*t)+cos(2pi*t)",
        "minimize x^2+x*y+y^2-3x",
        "minimize 4x^2-2.1x^4+x^6/3+x*y-4y^2+4y^4",
        "maximize x^0.3*y^0.5*z^0.2\n2x + 3y + z <= 60\nx, y, z >= 0",
        "minimize 2x^2 - 1.05x^4 + x^6/6 + x*y + y^2",
        "maximize x*y^2\nx+y=9\nx,y>=0",
        "minimize x*y+8/x+8/y\nx,y>=0",
        "minimize sqrt(x^2+4)/3+(6-x)/5",
        "maximize x*(100-2x)^2\nx in [0,50]",
        "minimize exp(x)-2x",
        "minimize x^2+y^2+z^2\nx*y*z=8",
        "maximize sin(x)^2*cos(x)",
    ] {
        assert_eq!(proved(text).ending, Ending::Optimal, "{text}");
    }
}

/// Each has a poor optimum near the origin, and its best one where a careless bound on growth would not look.
#[test]
fn closing_an_open_range_keeps_a_remote_optimum() {
    for (text, optimum) in [
        ("maximize exp(-x^2) + 2/(1 + (x - 5000)^2)", 2.0),
        ("maximize x^3*exp(-x/1000)\nx >= 0", 2.7e10 * (-3.0_f64).exp()),
        ("minimize x^2*(x - 300)^2/1e6 - x/300", -1.000_030_86),
        ("maximize exp(-x^2 - y^2) + 3exp(-(x - 70)^2 - (y + 900)^2)", 3.0),
        ("maximize ln(x)/x^0.125\nx >= 1", 8.0 / std::f64::consts::E),
        ("maximize sin(x) + sin(x/100)\nx >= 0", 1.999_876_6),
    ] {
        let (found, sign) = (proved(text), if text.starts_with("max") { -1.0 } else { 1.0 });
        let beyond = found.proof.unwrap().bound.map_or(0.0, |bound| sign * (bound - optimum));
        assert!(beyond <= 1e-6 * optimum.abs(), "{text}: {found:?}");
        assert!(found.ending != Ending::Optimal || close(found.objective.unwrap(), optimum, 1e-5), "{text}: {found:?}");
    }
}

#[test]
fn every_optimum_is_listed_once() {
    let root = 2f64.sqrt();
    for (text, optima) in [
        ("maximize x*y\nx^2 + y^2 = 8", vec![vec![2.0, 2.0], vec![-2.0, -2.0]]),
        ("minimize x^4 - 4x^2", vec![vec![root], vec![-root]]),
        ("maximize sin(x)\nx in [0, 20]", [0.5, 2.5, 4.5].map(|turns| vec![turns * PI]).into()),
        ("integer a, b in [0, 9]\nmaximize a*b\na + b = 7", vec![vec![3.0, 4.0], vec![4.0, 3.0]]),
        ("minimize ((x - 1000)^2 - 0.25)^2", vec![vec![999.5], vec![1000.5]]),
        ("minimize (x^2 - 1)^2 + 1e-7x", vec![vec![-1.0]]),
    ] {
        let found = proved(text);
        let (listed, ties) = (found.optima.as_ref().unwrap(), found.ties.as_ref().unwrap());
        assert!(listed.len() == optima.len() && listed[0] == found.variables && !ties.edge, "{text}: {found:?}");
        for optimum in optima {
            let is_same =
                |point: &Vec<(String, f64)>| point.iter().zip(&optimum).all(|(x, &wanted)| close(x.1, wanted, 1e-6));
            assert!(listed.iter().any(is_same), "{text}: {listed:?}");
        }
    }
    assert!(proved("maximize x*y\nx^2 + y^2 = 8").ties.unwrap().complete);
    assert_eq!(solved("minimize x^2", &Settings::default().budget(100)).optima, None);
}

#[test]
fn edges_repeats_and_long_lists_are_told_as_such() {
    for text in ["maximize x + y\nx + y <= 4\nx, y in [0, 3]", "minimize (x^2 + y^2 - 1)^2"] {
        let ties = proved(text).ties.unwrap();
        assert!(ties.edge && !ties.complete, "{text}");
    }
    let wave = proved("maximize sin(2x) + cos(3x)");
    let ties = wave.ties.unwrap();
    assert!(ties.complete && wave.optima.unwrap().len() == 1 && close(ties.periods[0].1, 2.0 * PI, 1e-12));
    let many = proved("maximize sin(x)\nx in [0, 200]");
    assert!(many.optima.unwrap().len() == 20 && !many.ties.unwrap().complete);
    assert_eq!(proved("minimize x^4 + 1").optima.unwrap().len(), 1);
}

#[test]
fn a_widened_equality_and_a_domain_are_named() {
    assert_eq!(proved("minimize x\nx^2 + y^2 = 1\nx + y = 1.41422").widened, Some(1e-4));
    assert_eq!(proved("minimize x\nx^2 + y^2 = 1\nx + y = 1.4").widened, None);
    for (text, words) in [
        ("minimize sqrt(x)\nx <= -1", "domain of sqrt in the objective"),
        ("minimize y\nln(x) <= y\nx + 2 <= 0", "domain of ln in ln(x) <= y"),
        ("minimize x\nln(x) >= 5\nx^2 <= 1", "These constraints conflict"),
    ] {
        let found = proved(text);
        assert!(found.ending == Ending::Infeasible && found.warnings.concat().contains(words), "{text}: {found:?}");
    }
}

#[test]
fn a_proof_that_goes_nowhere_stops_and_effort_buys_more() {
    let text = "let y = [2, 1, 0.8, 0.3, 0.3]\nminimize sum(t = 1..5, (y[t] - a*exp(-k*t))^2)";
    let [usual, harder] =
        [1, 3].map(|effort| solved(text, &Settings::default().prove(true).budget(200).effort(effort)));
    assert!(usual.ending == Ending::BestFound && usual.warnings.is_empty(), "{usual:?}");
    let [usual, harder] = [usual, harder].map(|found| found.proof.unwrap().boxes);
    assert!(usual < 1000 && harder > usual, "{usual} and {harder} boxes");
    let refusal = solve(&Problem::parse(text).unwrap(), &Settings::default().effort(0)).unwrap_err();
    assert!(refusal.to_string().contains("effort"));
}

/// The data lie on each curve exactly, and the parameters are of very different sizes.
#[test]
fn a_fit_needs_no_start() {
    type Curve = fn(f64) -> f64;
    let fits: [(&str, Curve, [f64; 3]); 2] = [
        ("a*exp(b/(X + c))", |x| 0.004 * (5000.0 / (x + 300.0)).exp(), [0.004, 5000.0, 300.0]),
        ("a*exp(-(X - b)^2/c)", |x| 7.0 * (-(x - 93.0).powi(2) / 150.0).exp(), [7.0, 93.0, 150.0]),
    ];
    for (model, curve, wanted) in fits {
        let square = |x: f64| format!("({:e} - {})^2", curve(x), model.replace('X', &x.to_string()));
        let squares: Vec<String> = (0..16).map(|k| square(f64::from(50 + 5 * k))).collect();
        let found = solved(&format!("minimize {}", squares.join(" + ")), &Settings::default().budget(20_000));
        assert!(found.variables.iter().zip(wanted).all(|(x, wanted)| (x.1 / wanted - 1.0).abs() < 1e-6), "{found:?}");
    }
}
