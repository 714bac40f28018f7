//! Each word of a recipe against what the manual says of it. A rule's value is seen through the F of its trial.

use crate::common::named;
use apde::internal::{Timeline, read_recipe, recipe_of, typeset_recipe};
use apde::{Handling, Problem, Run, Settings, solve};

const BASES: [&str; 4] = ["apde-ns", "apde-ns-l", "l-shade44", "de"];
const SIZE: usize = 20;

/// One trial on the line from 0 to 1, where the objective is the position.
#[derive(Debug)]
struct Seen {
    parent: f64,
    f: f64,
    mutant: f64,
    point: f64,
    won: bool,
}

/// The trials of each of the first generations.
fn generations(base: &str, rules: &str, count: usize) -> Vec<Vec<Seen>> {
    let recipe = format!("based on {base}\nsize = first\n{rules}");
    let settings = Settings::default().recipe(&recipe).parameter("population", SIZE as f64).budget(2000);
    let mut run = Run::new(&Problem::parse("x in [0, 1]\nminimize x").unwrap(), &settings).unwrap();
    let generation = |_| {
        let trial = |index: usize| {
            let trace = Timeline(&mut run).inspect(index).unwrap().remove(0);
            let (f, won) = (trace.control.f, trace.selection.unwrap().won);
            Seen { parent: run.positions()[index], f, mutant: trace.mutation.mutant[0], point: trace.point[0], won }
        };
        let trials = (0..SIZE).map(trial).collect();
        run.step().unwrap();
        trials
    };
    (0..count).map(generation).collect()
}

fn sorted_parents(trials: &[Seen]) -> Vec<f64> {
    let mut parents: Vec<f64> = trials.iter().map(|trial| trial.parent).collect();
    parents.sort_by(f64::total_cmp);
    parents
}

fn refusal(settings: Settings) -> String {
    solve(&named("spring", 3), &settings.budget(200)).unwrap_err().to_string()
}

#[test]
fn a_named_point_has_its_objective_and_its_rank_under_every_base() {
    for base in BASES {
        for trial in &generations(base, "let other = r1\nF = f(other)\nmutant = r1", 1)[0] {
            assert_eq!(trial.f, trial.mutant, "{base}");
        }
        let trials = &generations(base, "F = rank/100\nmutant = ranked(3)", 1)[0];
        let parents = sorted_parents(trials);
        for trial in trials {
            assert_eq!(parents[(100.0 * trial.f).round() as usize - 1], trial.parent, "{base}");
            assert_eq!(trial.mutant, parents[2], "{base}");
        }
        for trial in generations(base, "F = f(old)\nmutant = old*rand()^0", 5).iter().flatten() {
            assert_eq!(trial.f, trial.mutant, "{base}");
        }
    }
}

#[test]
fn pbest_old_and_the_remembered_pair_work_under_every_base() {
    for base in BASES {
        for (rule, count) in [("", 2), ("p = 0.25", 5)] {
            let mut ranks = Vec::new();
            for trials in generations(base, &format!("{rule}\nmutant = pbest\nwins = f > 2"), 8) {
                let parents = sorted_parents(&trials);
                ranks.extend(trials.iter().map(|trial| parents.iter().position(|&x| x == trial.mutant).unwrap()));
            }
            ranks.sort();
            ranks.dedup();
            assert_eq!(ranks, (0..count).collect::<Vec<_>>(), "{base} {rule}");
        }
        let second = &generations(base, "mutant = if(t < 0.015, x/2, old)", 2)[1];
        assert!(second.iter().any(|trial| !sorted_parents(second).contains(&trial.mutant)), "{base}");
    }
    // Every trial wins with an F of 0.2, so the memory comes round to that.
    for base in ["de", "apde-ns", "l-shade44"] {
        let last = &generations(base, "F = if(t < 0.5, 0.2, mF)\nmutant = 0.9x", 51)[50];
        assert!(last.iter().all(|trial| (trial.f - 0.2).abs() < 1e-12), "{base}: {last:?}");
    }
}

#[test]
fn a_carried_number_is_handed_on_only_by_a_trial_that_wins() {
    for base in BASES {
        let rules = "let u = rand()\nF = own\nmutant = lower + u\ncarry own = u from 0.25";
        let mut carried = [0.25; SIZE];
        for trials in generations(base, rules, 4) {
            assert!(trials.iter().any(|trial| trial.won) && trials.iter().any(|trial| !trial.won));
            for (trial, own) in trials.iter().zip(&mut carried) {
                assert_eq!(trial.f, *own, "{base}");
                *own = if trial.won { trial.point } else { *own };
            }
        }
    }
}

#[test]
fn a_carried_number_stays_with_its_point_as_the_size_changes() {
    let recipe = "based on de\nsize = 25 + 20cos(12t)\nmutant = 0.99x\ncarry own = f(trial) from 2\nF = own";
    let settings = Settings::default().recipe(recipe).budget(1500);
    let mut run = Run::new(&Problem::parse("x in [0, 1]\nminimize x").unwrap(), &settings).unwrap();
    let mut newcomers = 0;
    while run.record().evaluations < 1400 {
        for (index, x) in run.positions().to_vec().into_iter().enumerate() {
            let f = Timeline(&mut run).inspect(index).unwrap()[0].control.f;
            assert!(f == x || f == 2.0, "{f} at {x}");
            newcomers += usize::from(f == 2.0);
        }
        run.step().unwrap();
    }
    assert!((60..200).contains(&newcomers), "{newcomers}");
}

#[test]
fn a_learnt_number_is_the_stated_mean_of_the_successes() {
    type Weight = fn(&Seen) -> f64;
    let cases: [(&str, Weight, i32); 4] = [
        ("mean(u)", |_| 1.0, 1),
        ("lehmer(u)", |_| 1.0, 2),
        ("mean(u, gain)", |trial| trial.parent - trial.point, 1),
        ("lehmer(f(trial), f)", |trial| trial.parent, 2),
    ];
    for (mean, weight, power) in cases {
        let rules = format!("let u = rand()\nF = M\nmutant = lower + u\nlearn M = (M + {mean})/2 from 0.8");
        let mut learnt = 0.8;
        for trials in generations("apde-ns", &rules, 3) {
            assert!(trials.iter().all(|trial| (trial.f - learnt).abs() < 1e-14), "{mean}");
            let successes = || trials.iter().filter(|trial| trial.point < trial.parent);
            let moment = |power: i32| successes().map(|trial| weight(trial) * trial.point.powi(power)).sum::<f64>();
            learnt = (learnt + moment(power) / moment(power - 1)) / 2.0;
        }
    }
}

#[test]
fn slots_are_read_at_random_and_written_in_turn() {
    let rules = "slots = 3\nF = M\nmutant = 0.9x\nlearn M = M + slot/10 from 0.05";
    let wanted = [&[5][..], &[5, 15], &[5, 15, 25], &[15, 25, 35], &[25, 35]];
    for (trials, wanted) in generations("de", rules, 5).iter().zip(wanted) {
        let mut read: Vec<i32> = trials.iter().map(|trial| (100.0 * trial.f).round() as i32).collect();
        read.sort();
        read.dedup();
        assert_eq!(read, wanted);
    }
}

#[test]
fn a_kept_number_starts_where_it_is_told() {
    let all = generations("de", "keep k = k/2 from f(ranked(size))\nF = k", 2);
    let worst = sorted_parents(&all[0])[SIZE - 1];
    assert_eq!([all[0][0].f, all[1][0].f], [worst / 2.0, worst / 4.0]);
}

#[test]
fn the_rules_for_winning_and_for_crossover_are_followed() {
    for base in BASES {
        let all = generations(base, "mutant = lower + rand()\nwins = f(trial) > f and\n f < 0.5", 2);
        for (trial, next) in all[0].iter().zip(&all[1]) {
            assert_eq!(trial.won, trial.point > trial.parent && trial.parent < 0.5, "{base}");
            assert_eq!(next.parent, if trial.won { trial.point } else { trial.parent }, "{base}");
        }
        let recipe = format!("based on {base}\nCR = 0\ncrossover = if(rank <= 9, none, binomial)");
        let mut run = Run::new(&named("g07", 10), &Settings::default().recipe(&recipe)).unwrap();
        let taken = |index| Timeline(&mut run).inspect(index).unwrap()[0].taken.iter().filter(|&&is| is).count();
        let size = if base == "de" {
            50
        } else if base == "l-shade44" {
            180
        } else {
            240
        };
        assert_eq!((0..size).map(taken).sum::<usize>(), 9 * 10 + size - 9, "{base}");
    }
}

#[test]
fn what_cannot_mean_what_it_says_is_refused() {
    for (rules, wanted) in [
        ("keep first = 10", "first has a meaning in every recipe"),
        ("carry mF = F from 1", "mF has a meaning in every recipe"),
        ("carry own = F", "needs a starting value"),
        ("keep own = F", "takes carry"),
        ("learn M = F from 0.5", "put it in a mean"),
        ("F = mean(CR)", "only a learn line"),
        ("learn M = mean(mean(F)) from 1", "only a learn line"),
        ("learn M = mean(x) from 1", "take numbers"),
        ("F = f(r1 + r2)", "one point that has been evaluated"),
        ("let d = r1 - r2\nmutant = x + f(d)", "one point that has been evaluated"),
        ("F = f(trial)", "F cannot use trial"),
        ("F = group(r1)", "cannot be asked of r1"),
        ("carry own = F from 1\nF = own(r1)", "cannot be asked of r1"),
        ("fitness = f - f(best)", "fitness cannot use best"),
        ("F = x", "must be a number"),
        ("p = 0.1", "no rule here uses pbest"),
        ("p = f(pbest)\nmutant = pbest", "p cannot use pbest"),
        ("archive = 2", "no rule here uses old"),
        ("slots = 5", "nothing is learnt"),
        ("first = 10rand()", "first cannot use a random number"),
        ("first = D", "first must be from 6"),
        ("crossover = 1", "binomial, exponential or none"),
        ("wins = f", "a comparison"),
        ("let p = 1\np = 0.1\nmutant = pbest", "takes no let"),
    ] {
        let message = refusal(Settings::default().recipe(&format!("based on de\n{rules}")));
        assert!(message.contains(wanted), "{rules}: {message}");
    }
    assert!(refusal(Settings::default().recipe("based on jade")).contains("itself a recipe"));
    assert!(refusal(Settings::default().algorithm("epsilon-de").handling(Handling::Penalty)).contains("replaces"));
}

#[test]
fn a_parameter_is_refused_only_where_a_rule_leaves_it_idle() {
    let with = |rules: &str, name: &str| Settings::default().recipe(&format!("based on {rules}")).parameter(name, 0.9);
    for (rules, name) in [("de\nF = 0.5", "f"), ("de\nCR = 0.5", "cr"), ("apde-ns\nmutant = r1", "influence")] {
        assert!(refusal(with(rules, name)).contains("would have no effect"), "{rules}");
    }
    for (rules, name) in [("de\nCR = 0.5", "f"), ("de\nF = mF", "f"), ("apde-ns\nmutant = pbest + F*(x - r1)", "pbest")]
    {
        let [usual, set] = [Settings::default().recipe(&format!("based on {rules}")), with(rules, name)]
            .map(|settings| solve(&named("spring", 3), &settings.budget(900)).unwrap().variables);
        assert_ne!(usual, set, "{rules}");
    }
    assert!(
        refusal(Settings::default().algorithm("jade").parameter("f", 0.9)).contains("it has population, share, rate")
    );
}

#[test]
fn a_likely_mistake_is_warned_of_and_its_sound_neighbour_is_not() {
    for (rules, wanted) in [
        ("keep own = if(rand() < 0.1, rand(), own)\nF = own", Some("all points share")),
        ("keep own = if(rand() < 0.1, rand(), own) from 0.5\nF = own", None),
        ("keep dither = 0.5 + rand()/2\nF = dither", None),
        ("let first = 10", Some("hides the run's own first")),
        ("let gain = 0.5\nF = gain", None),
        ("p = 2\nmutant = pbest", Some("p was NaN or outside")),
        ("carry own = sqrt(-F) from 1", Some("the old one stayed")),
        ("wins = sqrt(-F) < 1", Some("the base decided")),
    ] {
        let settings = Settings::default().recipe(&format!("based on de\n{rules}")).budget(2000);
        let warnings = solve(&named("g24", 2), &settings).unwrap().warnings.concat();
        assert!(wanted.map_or(warnings.is_empty(), |wanted| warnings.contains(wanted)), "{rules}: {warnings}");
    }
}

#[test]
fn a_published_algorithm_is_its_printed_recipe() {
    for (id, slider) in [("jde", "tau"), ("jade", "rate"), ("l-shade", "share"), ("epsilon-de", "T_c")] {
        let own = Settings::default().algorithm(id).parameter("population", 12.0).parameter(slider, 0.3);
        let printed = Settings::default().recipe(&recipe_of(&own).unwrap());
        let [own, printed] = [own, printed].map(|settings| solve(&named("spring", 3), &settings.budget(900)).unwrap());
        assert_eq!((own.algorithm, own.recipe, own.variables), (id, None, printed.variables));
    }
}

#[test]
fn epsilon_de_solves_three_classics() {
    // The best known values of CEC 2006, where g11 has its equality's tolerance of 1e-4.
    for (name, best) in [("g06", -6961.8139), ("g07", 24.3062), ("g11", 0.7499)] {
        for seed in 1..=5 {
            let settings = Settings::default().algorithm("epsilon-de").seed(seed).budget(200_000);
            let found = solve(&named(name, 2), &settings).unwrap();
            assert!(
                found.violation == Some(0.0) && (found.objective.unwrap() - best).abs() < 1e-4,
                "{name}: {found:?}"
            );
        }
    }
}

#[test]
fn a_recipe_is_typeset_with_its_cases_and_numbers() {
    let text = "based on de\n# Why.\nF = if(t < 0.5, 1, if(t < 0.9, 0.7, k))  # Eq. 7\nkeep k = k from 0.5";
    let equations = serde_json::to_value(typeset_recipe(text).unwrap()).unwrap();
    assert_eq!([&equations[0]["remark"], &equations[0]["number"], &equations[1]["word"]], ["Why.", "7", "keep"]);
    assert_eq!((equations[0]["cases"].as_array().unwrap().len(), &equations[1]["start"][1]), (3, &"0.5".into()));
    assert!(read_recipe(text, &[]).is_ok());
}
