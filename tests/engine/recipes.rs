//! Recipes: what they keep of their base, what they change, and what a rule that goes wrong does.

use crate::common::named;
use apde::internal::{read_recipe, recipe_of};
use apde::{Problem, Run, Settings, Solution, solve};

const BASES: [&str; 4] = ["apde-ns", "apde-ns-l", "l-shade44", "de"];

fn outcome(name: &str, settings: Settings) -> Solution {
    solve(&named(name, 10), &settings.budget(3000)).unwrap()
}

fn by_recipe(name: &str, text: &str) -> Solution {
    outcome(name, Settings::default().recipe(text))
}

fn sizes(name: &str, settings: Settings) -> Vec<usize> {
    let mut run = Run::new(&named(name, 2), &settings.budget(2000)).unwrap();
    let mut sizes = vec![run.record().size];
    while !run.done() {
        run.step().unwrap();
        sizes.push(run.record().size);
    }
    sizes
}

/// The median over 41 seeds of the evaluations that it takes to bring the objective down to a target.
fn median_evaluations(problem: &Problem, settings: &Settings, budget: u64, target: f64) -> f64 {
    let evaluations = |seed| {
        let mut run = Run::new(problem, &settings.clone().seed(seed).budget(budget)).unwrap();
        while !run.done() && run.solution().objective.is_none_or(|objective| objective > target) {
            run.step().unwrap();
        }
        assert!(run.solution().objective.unwrap() <= target);
        run.solution().evaluations
    };
    let mut counts: Vec<u64> = (1..=41).map(evaluations).collect();
    counts.sort();
    counts[20] as f64
}

/// Over 15 seeds.
fn median(problem: &Problem, settings: &Settings, budget: u64) -> f64 {
    let value = |seed| solve(problem, &settings.clone().seed(seed).budget(budget)).unwrap().objective.unwrap();
    let mut values: Vec<f64> = (1..=15).map(value).collect();
    values.sort_by(f64::total_cmp);
    values[7]
}

#[test]
fn a_recipe_with_no_rules_is_its_base_to_the_bit() {
    for base in BASES {
        for name in ["tight", "impossible", "spring", "workshop", "cec2017/C05"] {
            let [own, bare] =
                [outcome(name, Settings::default().algorithm(base)), by_recipe(name, &format!("based on {base}"))];
            assert_eq!(
                (own.variables, own.objective, own.warnings),
                (bare.variables, bare.objective, bare.warnings),
                "{base}"
            );
        }
    }
}

#[test]
fn printed_rules_behave_as_the_built_in_does() {
    for base in BASES {
        let own = Settings::default().algorithm(base);
        let printed = Settings::default().recipe(&recipe_of(&own).unwrap());
        // Where all or nothing is feasible, the size does not depend on the random numbers.
        assert_eq!(sizes("impossible", own.clone()), sizes("impossible", printed.clone()), "{base}");
        let sphere = Problem::parse("x[1..5] in [-5, 5]\nminimize ||x - 1||^2").unwrap();
        let [ours, theirs] = [&printed, &own].map(|settings| median_evaluations(&sphere, settings, 10_000, 1e-3));
        assert!((ours / theirs - 1.0).abs() < 0.07, "{base}: {ours} evaluations against {theirs}");
        assert_eq!(outcome("spring", printed).warnings, outcome("spring", own).warnings, "{base}");
    }
}

#[test]
fn a_size_follows_its_rule_up_as_well_as_down() {
    let sizes = sizes("loose", Settings::default().recipe("based on de\nsize = if(t < 0.3, 10, if(t < 0.6, 70, 5))"));
    let mut stretches = sizes[1..].to_vec();
    stretches.dedup();
    assert_eq!(stretches, [10, 70, 5]);
}

#[test]
fn a_rule_that_goes_wrong_has_its_effect_and_a_warning() {
    for (rule, wanted) in [
        ("size = sqrt(-1 - t)", "size was NaN"),
        ("size = 1e300", "size was outside 4 to"),
        ("size = -5", "size was outside 4 to"),
        ("F = ln(-1 - t)", "F or CR was NaN"),
        ("F = -1 - rand()", "F was outside 0 to 2"),
        ("CR = 7", "CR outside 0 to 1"),
        ("mutant = x + sqrt(-1 - t)", "coordinate of NaN"),
        ("mutant = x + 1e300*(upper - lower)", "too far out of bounds"),
        ("fitness = sqrt(-1 - f^2)", "fitness was NaN"),
    ] {
        for base in BASES {
            let found = by_recipe("spring", &format!("based on {base}\n{rule}"));
            assert!(
                found.warnings.iter().any(|warning| warning.contains(wanted)),
                "{base}, {rule}: {:?}",
                found.warnings
            );
            let mut within = found.variables.iter().zip([0.05..=2.0, 0.25..=1.3, 2.0..=15.0]);
            assert!(found.evaluations == 3000 && within.all(|((_, value), range)| range.contains(value)), "{rule}");
        }
    }
}

#[test]
fn a_mistake_is_named_and_placed() {
    for (text, line, wanted) in [
        ("size = 5", 1, "says which algorithm it changes"),
        ("based on pso", 1, "pso has no recipe"),
        ("based on de\nbased on de", 2, "one base"),
        ("based on de\nF = 1\nF = 0.5", 3, "F has a rule already"),
        ("based on de\nsise = 5", 2, "is no rule"),
        ("based on de\n\nsize = 5pfaes", 3, "there is no pfaes"),
        ("based on de\nsize = f", 2, "size cannot use f"),
        ("based on de\nmutant = 3", 2, "must be a point"),
        ("based on de\nfitness = f + rand()", 2, "cannot be random"),
        ("based on de\nlet w = 3 in [0, 1]\nF = w", 2, "between its slider's ends"),
    ] {
        let error = read_recipe(text, &[]).err().unwrap();
        assert!(error.message().contains(wanted) && error.place().unwrap().line == line, "{text}: {error}");
    }
    assert!(read_recipe("# apde recipe format 2\nbased on de", &[]).err().unwrap().message().contains("newer"));
}

#[test]
fn a_label_follows_the_rules_and_not_their_layout() {
    let label = |text: &str| read_recipe(text, &[]).unwrap().label();
    let own = label("# Slow down!\nbased on de\nF = 0.5*(1 - t)");
    assert!(own.starts_with("slow-down@"), "{own}");
    assert_eq!(own, label("# apde recipe format 1\r\n# Slow down!\r\n\r\nbased on de\r\nF=0.5*( 1-t ) # why"));
    assert_ne!(own, label("# Slow down!\nbased on de\nF = 0.6*(1 - t)"));
    assert_ne!(own, label("# Slow down!\nbased on apde-ns\nF = 0.5*(1 - t)"));
}

#[test]
fn a_slider_is_set_as_a_parameter_is() {
    let text = |value: f64| format!("based on de\nlet w = {value} in [0, 1]\nF = w");
    let moved = outcome("spring", Settings::default().recipe(&text(0.5)).parameter("w", 0.9));
    assert_eq!(moved.variables, by_recipe("spring", &text(0.9)).variables);
    assert_ne!(moved.variables, by_recipe("spring", &text(0.5)).variables);
}

#[test]
fn each_example_shows_what_it_says() {
    let [de, greedy, noisy] = [
        Settings::default().algorithm("de"),
        Settings::default().recipe("greedy"),
        Settings::default().recipe("no-differences"),
    ];
    let sphere = Problem::parse("x[1..2] in [-5, 5]\nminimize ||x - 1||^2").unwrap();
    let ripples = Problem::parse("x[1..5] in [-5, 5]\nminimize sum(x^2 + 10 - 10cos(2pi*x))").unwrap();
    assert!(median(&sphere, &greedy, 600) < 1e-2 * median(&sphere, &de, 600));
    assert!(median(&ripples, &greedy, 60_000) > 0.9 + median(&ripples, &de, 60_000));
    assert!(median(&sphere, &noisy, 4000) > 1e4 * median(&sphere, &de, 4000));

    let regrown = sizes("impossible", Settings::default().recipe("regrow"));
    assert!(regrown.windows(2).any(|pair| pair[1] > pair[0]), "{regrown:?}");

    let feasible_share = |strength: f64| {
        let settings = Settings::default().recipe("rising-penalty").parameter("strength", strength).budget(2000);
        let mut run =
            Run::new(&Problem::parse("x, y in [-5, 5]\nminimize 5x + 5y\nx + y >= 1").unwrap(), &settings).unwrap();
        run.seek(u64::MAX).unwrap();
        run.record().feasible_rate
    };
    assert!(feasible_share(0.0) == 0.0 && feasible_share(6.0) > 0.3);
}
