//! Many runs: the CEC 2017 protocol, its statistics and ranking, and the paper's published figures.

pub mod presets;
mod published;
mod section;
mod significance;
mod statistics;
pub mod study;
pub mod table;
mod verdict;
mod view;

use crate::algorithms::Entry;
use crate::algorithms::parameters::Given;
use crate::error::Result;
use crate::evolution::handling::Handling;
use crate::maths::random::Random;
use crate::problem::{Problem, Scratch, Shape};
use crate::run::{MILESTONES, Plan, Search, Settings};
use crate::solver::{USUAL_TOLERANCE, window};
use serde::{Deserialize, Serialize};

/// The version of [`Row`]'s layout, which saved runs and CSV files carry.
pub const ROW_FORMAT: u32 = 1;

/// One finished run. An undefined objective or violation is `None`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub algorithm: String,
    pub problem: String,
    pub dim: u32,
    pub seed: u64,
    pub objective: Option<f64>,
    pub violation: Option<f64>,
    pub evaluations: u64,
    pub seconds: f64,
    /// Empty outside CEC 2017.
    pub instance: String,
    /// Its recipe, whatever differs from the defaults, and the revision of an algorithm that has had more than one.
    pub settings: String,
    pub maximize: bool,
    pub objective_10: Option<f64>,
    pub violation_10: Option<f64>,
    pub objective_50: Option<f64>,
    pub violation_50: Option<f64>,
    pub format: u32,
}

/// The best point and the population size at each hundredth of the budget.
#[derive(Serialize)]
pub struct Curves {
    pub objective: Vec<Option<f64>>,
    pub violation: Vec<Option<f64>>,
    pub size: Vec<usize>,
}

impl Row {
    /// The row of a run that is yet to be made, which is enough to tell whether it has been.
    pub fn planned(name: &str, problem: &Problem, settings: &Settings) -> Result<Self> {
        let shape = problem.shape();
        let Plan { id, entry, recipe, .. } = settings.setup(problem)?;
        Ok(Self {
            algorithm: id.into(),
            problem: name.into(),
            dim: shape.dimension() as u32,
            seed: settings.seed,
            objective: None,
            violation: None,
            evaluations: settings.budget_for(problem),
            seconds: 0.0,
            instance: shape.instance.unwrap_or_default().into(),
            settings: departures(entry, recipe, settings, shape),
            maximize: shape.maximize,
            objective_10: None,
            violation_10: None,
            objective_50: None,
            violation_50: None,
            format: ROW_FORMAT,
        })
    }

    /// The algorithm and its settings. Only a revision other than today's is named, so no two are ever pooled.
    pub fn label(&self) -> String {
        let current = crate::algorithms::find(&self.algorithm).map_or(1, Entry::revision).to_string();
        let mut words: Vec<&str> =
            [self.algorithm.as_str()].into_iter().chain(self.settings.split_whitespace()).collect();
        match words.iter().position(|word| word.starts_with("revision=")) {
            Some(at) if words[at].strip_prefix("revision=") == Some(&current) => _ = words.remove(at),
            None if current != "1" => words.push("revision=1"),
            _ => {}
        }
        words.join(" ")
    }

    /// Equal for two rows of the same run.
    pub fn key(&self) -> String {
        format!(
            "{}\n{}\n{}\n{}\n{}\n{}",
            self.algorithm, self.settings, self.instance, self.dim, self.problem, self.seed
        )
    }
}

fn departures(entry: &Entry, recipe: Option<String>, settings: &Settings, shape: &Shape) -> String {
    let dimension = shape.dimension();
    let mut parts: Vec<String> = recipe.iter().map(|label| format!("recipe={label}")).collect();
    parts.extend(
        settings.budget.filter(|&budget| budget != 20_000 * dimension as u64).map(|budget| format!("budget={budget}")),
    );
    let usual = (!entry.is_exact() || shape.instance.is_some()).then_some(USUAL_TOLERANCE);
    parts.extend(
        settings.tolerance.filter(|_| settings.tolerance != usual).map(|tolerance| format!("tolerance={tolerance:?}")),
    );
    let (handling, level) = match settings.handling {
        None => (None, None),
        Some(Handling::Rules) => (Some("rules"), None),
        Some(Handling::Penalty) => (Some("penalty"), None),
        Some(Handling::Epsilon(level)) => (Some("epsilon"), level),
        Some(Handling::FixedEpsilon(level)) => (Some("epsilon-fixed"), level),
    };
    parts.extend(handling.map(|name| format!("handling={name}")));
    parts.extend(level.map(|level| format!("epsilon={level:?}")));
    parts.extend(settings.parameters.iter().map(|(name, value)| match value {
        Given::Number(number) => format!("{name}={number}"),
        Given::Choice(word) => format!("{name}={word}"),
    }));
    parts.extend((entry.revision() > 1).then(|| format!("revision={}", entry.revision())));
    parts.join(" ")
}

/// Makes one run. `clock` gives seconds, since `std::time` panics in a browser.
pub fn measure(name: &str, problem: &Problem, settings: &Settings, clock: &dyn Fn() -> f64) -> Result<(Row, Curves)> {
    let (planned, began, shape) = (Row::planned(name, problem, settings)?, clock(), problem.shape());
    let (mut search, mut scratch) = (Search::new(problem, settings)?, Scratch::new());
    while !search.done() {
        search.step(&mut scratch)?;
    }
    let marks = || search.milestones.iter();
    let curves = Curves {
        objective: marks().map(|(score, _)| score.defined().then(|| shape.signed(score.objective))).collect(),
        violation: marks().map(|(score, _)| score.defined().then_some(score.violation)).collect(),
        size: marks().map(|(_, size)| *size).collect(),
    };
    let at = |percent: u64| {
        let index = (percent * MILESTONES / 100 - 1) as usize;
        (curves.objective[index], curves.violation[index])
    };
    let ((objective_10, violation_10), (objective_50, violation_50), (objective, violation)) =
        (at(10), at(50), search.solver.outcome());
    let seconds = libm::round((clock() - began) * 1e6) / 1e6;
    Ok((
        Row { objective, violation, seconds, objective_10, violation_10, objective_50, violation_50, ..planned },
        curves,
    ))
}

/// T1 and T2 of the protocol: the seconds for 10,000 bare evaluations, and for a run of 10,000.
pub fn overhead(problem: &Problem, settings: &Settings, clock: &dyn Fn() -> f64) -> Result<[f64; 2]> {
    // A browser's clock is coarse, so each is the mean of several.
    const REPEATS: u32 = 5;
    let (shape, mut random, mut scratch) = (problem.shape(), Random::new(1), Scratch::new());
    let points: Vec<f64> =
        (0..200).flat_map(|_| window(problem)).map(|range| random.between(range.low, range.high)).collect();
    let mut values = vec![0.0; 200 * shape.width()];
    let began = clock();
    for _ in 0..50 * REPEATS {
        problem.evaluate(std::hint::black_box(&points), &mut values, &mut scratch)?;
    }
    let between = clock();
    for seed in 1..=REPEATS {
        crate::run::solve(problem, &settings.clone().budget(10_000).seed(seed.into()))?;
    }
    Ok([between - began, clock() - between].map(|seconds| seconds / f64::from(REPEATS)))
}
