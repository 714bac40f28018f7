//! What holds for every run of every algorithm, and the three curves of APDE-NS.

use crate::common::{close, named, seeded, values};
use apde::internal::{Goal, Timeline, catalogue, evaluator, gallery};
use apde::{Handling, Problem, Record, Run, Settings, Status, solve};
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::RefCell;
use std::rc::Rc;

fn settings() -> impl Strategy<Value = Settings> {
    let handlings =
        [Handling::Rules, Handling::Epsilon(None), Handling::FixedEpsilon(Some(0.5)), Handling::Penalty].to_vec();
    let algorithm = prop_oneof![3 => select(catalogue::ids().collect::<Vec<_>>()), 1 => Just("apde-ns-plus")];
    let budget = prop_oneof![1..200u64, 200..4000u64];
    (algorithm, 0..1000u64, budget, proptest::option::of(select(handlings)), proptest::option::of(6..12u8)).prop_map(
        |(algorithm, seed, budget, handling, size)| {
            let mut settings = Settings::default().algorithm(algorithm).seed(seed).budget(budget);
            if let Some(size) = size.filter(|_| !algorithm.ends_with("np")) {
                settings = settings.parameter("population", size.into());
            }
            handling.filter(|_| algorithm != "epsilon-de").into_iter().fold(settings, Settings::handling)
        },
    )
}

/// Some variables are fixed, tiny or huge; the first is a whole number.
fn bounds() -> impl Strategy<Value = Vec<(f64, f64)>> {
    let pair = (-5.0..5.0, select(&[0.0, 1e-9, 1.0, 7.0, 1e140][..])).prop_map(|(low, range)| (low, low + range));
    proptest::collection::vec(pair, 0..5).prop_map(|rest| [vec![(-3.0, 4.0)], rest].concat())
}

fn states(problem: &Problem, settings: &Settings) -> Vec<(Record, Vec<f64>)> {
    let mut run = Run::new(problem, settings).unwrap();
    let mut states = vec![(run.record(), run.positions().to_vec())];
    while !run.done() {
        run.step().unwrap();
        states.push((run.record(), run.positions().to_vec()));
    }
    states
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_run_keeps_its_promises(settings in settings(), bounds in bounds(), wall in -4.0..4.0, scale in select(&[0.0, 1.0, 1e300][..])) {
        let asked = Rc::new(RefCell::new(Vec::new()));
        let log = Rc::clone(&asked);
        let objective = move |x: &[f64]| {
            log.borrow_mut().push(x.to_vec());
            scale * (x[0] + 2.0).sqrt() * x.iter().sum::<f64>().sin()
        };
        let problem = Problem::minimize(&bounds, objective).integer(0).inequality(move |x| wall - x[0]);
        let problem = problem.equality(|x| x[x.len() - 1].cos()).build()?;
        let states = states(&problem, &settings);
        let last = states[states.len() - 1].0;
        prop_assert_eq!(&settings.clone().budget(last.evaluations), &settings, "the budget is spent exactly");
        prop_assert_eq!(asked.borrow().len() as u64, last.evaluations);
        for x in asked.borrow().iter() {
            prop_assert!(x[0].fract() == 0.0 && x.iter().zip(&bounds).all(|(x, (low, high))| low <= x && x <= high), "{x:?}");
        }
        let best = |record: &Record| (record.violation.unwrap_or(f64::INFINITY), record.objective.unwrap_or(f64::INFINITY));
        for (k, (record, positions)) in states.iter().enumerate() {
            prop_assert_eq!(record.subpopulations.iter().sum::<u32>() as usize, record.size);
            prop_assert_eq!(positions.len(), record.size * bounds.len());
            prop_assert!(k == 0 || best(record) <= best(&states[k - 1].0), "the best never worsens");
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn seeking_equals_stepping(settings in settings(), name in select(&["tight", "spring", "workshop"][..]), goals in [0.0..1.1, 0.0..1.1, 0.0..1.1]) {
        let problem = named(name, 2);
        let (states, mut run) = (states(&problem, &settings), Run::new(&problem, &settings)?);
        let last = states.len() - 1;
        for goal in goals {
            let generation = (goal * last as f64) as usize;
            run.seek(generation as u64)?;
            Timeline(&mut run).scout()?;
            Timeline(&mut run).inspect(0)?;
            prop_assert_eq!(&(run.record(), run.positions().to_vec()), &states[generation.min(last)]);
        }
        let spent = (goals[0] * states[last].0.evaluations as f64) as u64;
        Timeline(&mut run).approach(Goal::Evaluations(spent), u64::MAX)?;
        prop_assert_eq!(run.record(), states.iter().find(|state| state.0.evaluations >= spent).unwrap_or(&states[last]).0);
        run.seek(u64::MAX)?;
        prop_assert_eq!(run.solution(), solve(&problem, &settings)?);
    }
}

#[test]
fn every_algorithms_trace_adds_up_and_comes_true() {
    for id in catalogue::ids() {
        let mut run = Run::new(&named("spring", 3), &Settings::default().algorithm(id).budget(9000)).unwrap();
        let mut kept = 0;
        while !run.done() {
            let traces = Timeline(&mut run).inspect(1).unwrap();
            run.step().unwrap();
            for trace in traces {
                let mutation = &trace.mutation;
                for (k, &value) in mutation.mutant.iter().enumerate() {
                    let donor = |role: usize| mutation.donors[role].point[k];
                    let steps = mutation.terms.iter().map(|term| term.weight * (donor(term.plus) - donor(term.minus)));
                    assert!(close(value, donor(0) + steps.sum::<f64>(), 1e-12), "{}", id);
                }
                let arrived = run.positions().chunks(3).any(|point| point == trace.point);
                kept += usize::from(arrived);
                assert!(trace.selection.is_none_or(|selection| selection.kept || !arrived), "{}", id);
            }
        }
        // The other families have no mutants to trace, and sketch their own ideas.
        assert_eq!(kept > 0, !["cma-es", "pso", "ga", "sqp"].contains(&id), "{}", id);
    }
}

/// The population size as a share of its first, at a share of the budget.
fn size_curve(name: &str, dim: usize, budget: u64) -> impl Fn(f64) -> f64 + use<> {
    let states = states(&named(name, dim), &Settings::default().algorithm("apde-ns").budget(budget));
    move |share| {
        let state = states.iter().find(|state| state.0.evaluations as f64 >= share * budget as f64).unwrap();
        state.0.size as f64 / states[0].0.size as f64
    }
}

#[test]
fn loose_constraints_give_a_straight_line() {
    for (size, last) in
        [(size_curve("loose", 2, 1600), 6.0 / 48.0), (size_curve("cec2017/C01", 10, 200_000), 6.0 / 240.0)]
    {
        for share in [0.2, 0.5, 0.7, 0.85, 0.95, 1.0] {
            assert!((size(share) - (1.0 - (1.0 - last) * share)).abs() < 0.05, "{} at {share}", size(share));
        }
    }
}

#[test]
fn tight_constraints_give_a_plateau_then_a_fall() {
    let size = size_curve("tight", 2, 2000);
    assert_eq!(size(0.5), size(0.65));
    assert!(size(0.65) > size(0.75) && size(0.75) > size(0.85) && size(0.91) > 1.0 / 6.0);
}

#[test]
fn impossible_constraints_give_a_plateau_then_a_drop() {
    for size in [size_curve("impossible", 2, 1600), size_curve("cec2017/C17", 10, 200_000)] {
        assert!(size(0.5) > 0.5 && size(0.5) == size(0.87));
        assert_eq!(size(0.9), 1.0 / 6.0);
    }
}

#[test]
fn each_marked_optimum_in_the_gallery_is_where_the_solver_ends() {
    for (name, text) in gallery::PROBLEMS {
        let problem = named(name, 2);
        let solution = solve(&problem, &Settings::default().tolerance(1e-7)).unwrap();
        let Some(hint) = text.lines().find_map(|line| line.strip_prefix("# optimum:")) else {
            assert_eq!((name, solution.status), ("impossible", Status::Infeasible));
            continue;
        };
        assert_eq!(solution.status, Status::Feasible, "{name}");
        for optimum in hint.split(';') {
            let point: Vec<f64> = optimum.split(',').map(|value| value.trim().parse().unwrap()).collect();
            let row = values(&problem, &point);
            assert_eq!(point.len(), evaluator(&problem).shape().dimension());
            assert!(close(solution.objective.unwrap(), row[0], 1e-5) && row[1..].iter().all(|&g| g < 1e-3), "{name}");
        }
    }
}

#[test]
fn bad_settings_are_refused_by_name() {
    let usual = || Settings::default().algorithm("apde-ns");
    for (settings, wanted) in [
        (usual().algorithm("apde"), "choose from apde-ns"),
        (usual().budget(0), "budget"),
        (usual().budget(u64::MAX), "1,000,000,000"),
        (usual().seed(u64::MAX), "seed"),
        (usual().tolerance(f64::NAN), "tolerance"),
        (usual().handling(Handling::Epsilon(Some(-1.0))), "epsilon"),
        (usual().parameter("population", 1e9), "20,000"),
        (usual().parameter("minPopulation", 500.0), "above population"),
        (usual().parameter("size", 9.0), "no parameter \"size\""),
        (usual().algorithm("de").choice("mutation", "rand"), "rand/1"),
    ] {
        let message = solve(&named("g06", 2), &settings).unwrap_err().to_string();
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn each_drawn_problems_watched_run_ends_near_its_optimum() {
    for (name, text) in gallery::PROBLEMS.iter().filter(|(_, text)| text.contains("\ndraw ")) {
        let hint = |label: &str| text.lines().find_map(|line| line.strip_prefix(label)).unwrap();
        let optimum: Vec<f64> = hint("# optimum:").split(',').map(|value| value.trim().parse().unwrap()).collect();
        let (problem, budget) = (named(name, 2), hint("# budget:").trim().parse().unwrap());
        let found = solve(&problem, &Settings::default().algorithm("apde-ns").budget(budget)).unwrap();
        let error = found.objective.unwrap() / values(&problem, &optimum)[0] - 1.0;
        assert!(found.status == Status::Feasible && error.abs() < 0.01, "{name}: {error}");
    }
}

#[test]
fn cma_es_is_as_quick_on_the_bounds_as_within_and_starts_again_once_it_has_converged() {
    let problem = Problem::parse("x[1..10] in [-5, 5]\nminimize sum(i = 1..5, (x[i] - 6)^2 + (x[i+5] - 1)^2)").unwrap();
    for seed in 1..=7 {
        let mut run = Run::new(&problem, &Settings::default().algorithm("cma-es").seed(seed).budget(20_000)).unwrap();
        let mut reached = None;
        while run.record().size == 10 {
            run.step().unwrap();
            reached = reached.or((run.record().objective.unwrap() < 5.0 + 1e-8).then_some(run.record().evaluations));
        }
        // pycma takes about 1,900 evaluations, and stops after about 3,000.
        assert!(reached.unwrap() < 2600 && run.record().evaluations < 3800, "{reached:?}, {:?}", run.record());
    }
}
