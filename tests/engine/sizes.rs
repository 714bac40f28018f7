//! Ordinary problems that are large or long, and steps: each against an answer that was planted or worked out another way.

use crate::common::{close, solved};
use apde::{Ending, Problem, ProofStatus, Run, Settings};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

fn assert_proved(text: &str, optimum: f64) {
    let found = solved(text, &Settings::default().prove(true));
    let head = &text[text.len().saturating_sub(200)..];
    assert_eq!(found.ending, Ending::Optimal, "{head}: {:?}", found.proof);
    assert!(close(found.objective.unwrap(), optimum, 1e-6), "{head}: {:?}, not {optimum}", found.objective);
    assert!(close(found.proof.unwrap().bound.unwrap(), optimum, 2e-6), "{head}: {:?}", found.proof);
}

fn combination(row: &[f64]) -> String {
    let parts = row.iter().zip(1..).filter(|(by, _)| **by != 0.0).map(|(by, k)| format!(" + ({by})*x[{k}]"));
    format!("0{}", parts.collect::<String>())
}

/// A linear program with its optimum and its multipliers, made from a point and multipliers that meet the conditions for one.
fn planted_program(size: usize, declaration: &str, seed: u64) -> (String, f64, Vec<f64>) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut digit = |low: i32, high: i32| f64::from(random.random_range(low..=high));
    // The first variables are off their bounds, and as many rows bind.
    let inside = if declaration.contains("-inf") { size } else { size / 2 };
    let point: Vec<f64> = (0..size).map(|k| if k < inside { digit(1, 9) } else { 0.0 }).collect();
    let mut cost: Vec<f64> = (0..size).map(|k| if k < inside { 0.0 } else { digit(1, 9) }).collect();
    let (mut text, mut multipliers) = (format!("x[1..{size}] in {declaration}\n"), vec![]);
    for i in 0..size + 20 {
        let row: Vec<f64> =
            (0..size).map(|k| if k == i || digit(0, 9) == 0.0 { digit(-9, 8) + 0.5 } else { 0.0 }).collect();
        let value: f64 = row.iter().zip(&point).map(|(by, x)| by * x).sum();
        let (multiplier, slack) = if i < inside { (digit(100, 999) / 512.0, 0.0) } else { (0.0, digit(1, 9)) };
        cost.iter_mut().zip(&row).for_each(|(cost, by)| *cost += multiplier * by);
        text += &format!("{} >= {}\n", combination(&row), value - slack);
        multipliers.push(multiplier);
    }
    let optimum = cost.iter().zip(&point).map(|(by, x)| by * x).sum();
    (format!("{text}minimize {}", combination(&cost)), optimum, multipliers)
}

#[test]
fn a_large_linear_program_is_proved_with_its_multipliers_whatever_its_bounds() {
    for (seed, declaration) in (1..).zip(["[0, 10]", "[0, inf]", "[-inf, inf]"].repeat(2)) {
        let (text, optimum, multipliers) = planted_program(110 + 10 * seed as usize, declaration, seed);
        assert_proved(&text, optimum);
        let found = solved(&text, &Settings::default().prove(true));
        assert!(found.proof.unwrap().bound.unwrap() <= optimum);
        for (constraint, wanted) in found.constraints.iter().zip(multipliers) {
            assert!(close(constraint.multiplier.unwrap(), wanted, 1e-6), "{constraint:?}, not {wanted}");
        }
    }
}

#[test]
fn a_large_linear_program_with_no_optimum_is_not_given_one() {
    let (text, ..) = planted_program(70, "[-inf, inf]", 1);
    let settings = || Settings::default().prove(true).budget(3000);
    let unbounded = format!("z in [-inf, inf]\nz <= x[1]\n{text} + 0.000001z");
    let found = solved(&unbounded, &settings());
    assert!(found.ending != Ending::Optimal && found.proof.unwrap().bound.is_none(), "{:?}", found.proof);
    let (text, ..) = planted_program(70, "[0, 10]", 1);
    assert_eq!(solved(&format!("{text}\nsum(x) >= 690"), &settings()).ending, Ending::Infeasible);
}

#[test]
fn a_long_knapsack_ends_where_dynamic_programming_does() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let items: Vec<[usize; 2]> = (0..300).map(|_| [(); 2].map(|()| random.random_range(10..100))).collect();
    let mut best = vec![0; 8001];
    for &[weight, value] in &items {
        (weight..best.len()).rev().for_each(|room| best[room] = best[room].max(best[room - weight] + value));
    }
    let [weights, values] = [0, 1].map(|part| items.iter().map(|item| item[part]).collect::<Vec<_>>());
    let text = format!("let w = {weights:?}\nlet v = {values:?}\nbinary x[1..300]\nmaximize v^T x\nw^T x <= 8000");
    assert_proved(&text, best[8000] as f64);
}

#[test]
fn a_long_linear_recurrence_keeps_its_proof() {
    // The Riccati recursion gives the cost to go of x' = 0.9x + u, as a multiple of x².
    let cost = (0..80).fold(0.0, |next: f64, _| 0.81 * (1.0 + next) / (2.0 + next));
    let steps = "u[0..79] in [-9, 9]\nlet x[0] = 3\nlet x[t+1] = x[t] - 0.1x[t] + u[t] for t = 0..79";
    assert_proved(&format!("{steps}\nminimize sum(t = 0..79, x[t+1]^2 + u[t]^2)"), 9.0 * cost);

    let annuity = (1.0001f64.powi(5000) - 1.0) / 0.0001;
    let savings = "p in [0, 100]\nlet s[0] = 0\nlet s[t+1] = 1.0001s[t] + p for t = 0..4999";
    assert_proved(&format!("{savings}\nminimize p\ns[5000] >= 100000"), 100000.0 / annuity);
}

#[test]
fn a_recurrence_that_intervals_cannot_follow_is_still_solved_and_says_why_it_has_no_proof() {
    // Each step turns the point by the same angle, so it ends as far from the origin as it began.
    let text = "a in [1, 3]\nlet p[0] = [a, 0]\nlet p[t+1] = [[0.6, -0.8], [0.8, 0.6]] p[t] for t = 0..299";
    let found = solved(&format!("{text}\nminimize (||p[300]|| - 2)^2"), &Settings::default().prove(true).budget(2000));
    assert!(close(found.variables[0].1, 2.0, 1e-6) && found.warnings[0].contains("intervals"), "{found:?}");
}

#[test]
fn conditions_are_branched_on_as_binaries_would_be() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    for _ in 0..4 {
        let wishes: Vec<f64> = (0..8).map(|_| f64::from(random.random_range(5..95)) / 100.0).collect();
        let head = format!("let t = {wishes:?}\nw[1..8] in [0, 1]\n");
        let mut squares: Vec<f64> = wishes.iter().map(|wish| wish * wish).collect();
        squares.sort_by(f64::total_cmp);
        let few = format!("{head}minimize ||w - t||^2\nsum(i = 1..8, if(w[i] > 0, 1, 0)) <= 3");
        assert_proved(&few, squares[..5].iter().sum());
        let charged = format!("{head}minimize ||w - t||^2 + sum(i = 1..8, if(w[i] <= 0, 0, 0.2))");
        assert_proved(&charged, squares.iter().map(|square| square.min(0.2)).sum());
    }
    // The condition is on a sum, and the cheap side of it is not where the squares pull.
    assert_proved("x[1..3] in [0, 4]\nminimize sum((x - 2)^2) + if(sum(x) > 3, 5, 0)", 3.0);
}

#[test]
fn a_proof_that_stays_open_leaves_no_worse_answer() {
    let text = "x[1..9] in [-5, 5]\nminimize sum(i = 1..8, sin(3x[i]*x[i+1] + i)*cos(x[i] - i*x[9]) + 0.01x[i]^2)";
    for seed in 1..=3 {
        let settings = Settings::default().seed(seed).budget(3000);
        let [mut plain, mut proving] = [false, true]
            .map(|prove| Run::new(&Problem::parse(text).unwrap(), &settings.clone().prove(prove)).unwrap());
        while !plain.done() {
            let [ours, theirs] = [&proving, &plain].map(|run| (run.record().objective, run.positions()));
            assert_eq!(ours, theirs, "seed {seed}");
            [&mut plain, &mut proving].into_iter().for_each(|run| run.step().unwrap());
        }
        // The proof's own work comes after the budget, and can only add to the answer.
        let found = proving.solution();
        assert_eq!(found.proof.unwrap().status, ProofStatus::Open);
        assert!(found.objective <= plain.solution().objective, "seed {seed}");
    }
}

#[test]
fn overlapping_peaks_and_hidden_periods_are_fitted_on_most_seeds() {
    let peaks = |a: [&str; 9]| {
        let each = a.chunks(3).map(|a| format!("{}*exp(-((x - {})/{})^2)", a[0], a[1], a[2]));
        each.collect::<Vec<_>>().join(" + ")
    };
    let waves = |a: [&str; 4]| format!("{}*sin(2pi*x/{}) + {}*sin(2pi*x/{})", a[0], a[1], a[2], a[3]);
    for (first, truth, model) in [
        (
            1500,
            peaks(["5", "1520", "5", "8", "1530", "5", "4", "1539", "6"]),
            peaks(["a", "b", "c", "d", "m", "w", "g", "h", "k"]),
        ),
        (1, waves(["2", "7.3", "1", "19"]), waves(["a", "b", "c", "d"])),
    ] {
        let text = format!("minimize sum(x = {first}..{}, ({truth} - ({model}))^2)", first + 59);
        let is_hit = |seed: &u64| solved(&text, &Settings::default().seed(*seed).prove(true)).objective.unwrap() < 1e-9;
        assert!((1..=5).filter(is_hit).count() >= 4, "{text}");
    }
}
