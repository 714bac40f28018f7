//! A seeded run: stepping, the budget, the best point so far, its history and its result.

mod ask_tell;
pub mod catalogue;
mod history;
mod record;
mod search;
mod settings;

pub use ask_tell::{AskTell, Results};
pub use history::Goal;
pub use record::Record;
pub use search::{MILESTONES, Search};
pub use settings::{MAX_SEED, Plan, Settings, handling_named, random_seed, recipe_of};

use crate::error::Result;
use crate::evolution::trace::{Trace, Watch};
use crate::problem::{Problem, Scratch};
use crate::solver::Solution;
use history::History;

/// Runs the whole budget, or until a proof that was asked for, and gives the best point found.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Solution> {
    let (mut search, mut scratch) = (Search::new(problem, settings)?, Scratch::new());
    loop {
        search.step(&mut scratch)?;
        if search.done() {
            return Ok(search.solution());
        }
    }
}

/// A search that can be stepped, watched and rewound. Generation 0 is the first population.
pub struct Run {
    scratch: Scratch,
    search: Search,
    /// A copy that runs ahead to fill the history while the search itself stays put.
    scout: Option<Search>,
    history: History,
}

impl Run {
    /// Checks the settings and evaluates the first population.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self> {
        let (mut search, mut scratch) = (Search::new(problem, settings)?, Scratch::new());
        search.step(&mut scratch)?;
        Ok(Self { scratch, history: History::new(&search), search, scout: None })
    }

    /// Runs one generation, unless the budget is spent.
    pub fn step(&mut self) -> Result<()> {
        if !self.search.done() {
            self.search.step(&mut self.scratch)?;
            self.history.observe(&self.search);
        }
        Ok(())
    }

    /// Goes to a generation, or to the end if the run is shorter. Going back replays from a checkpoint.
    pub fn seek(&mut self, generation: u64) -> Result<()> {
        Timeline(self).approach(Goal::Generation(generation), u64::MAX).map(drop)
    }

    /// The state after the current generation.
    pub fn record(&self) -> Record {
        self.search.record()
    }

    /// Whether the run is over.
    pub fn done(&self) -> bool {
        self.search.done()
    }

    /// The population, one point after another.
    pub fn positions(&self) -> &[f64] {
        &self.search.evolution.population.points
    }

    /// The best point so far.
    pub fn solution(&self) -> Solution {
        self.search.solution()
    }
}

/// What the page and the command line need of a run beyond its public methods.
pub struct Timeline<'a>(pub &'a mut Run);

impl<'a> Timeline<'a> {
    pub fn search(self) -> &'a Search {
        &self.0.search
    }

    pub fn history(self) -> &'a History {
        &self.0.history
    }

    /// As `seek`, but pauses after `steps` generations, so that a page stays responsive. Says whether it has arrived.
    pub fn approach(self, goal: Goal, steps: u64) -> Result<bool> {
        let run = self.0;
        let checkpoint = run.history.checkpoint(goal);
        if goal.passed(&run.search) || checkpoint.generation() > run.search.generation() {
            run.search = checkpoint.clone();
        }
        for _ in 0..steps {
            if goal.reached(&run.search) {
                break;
            }
            run.step()?;
        }
        Ok(goal.reached(&run.search))
    }

    /// Extends the history by a generation. Says whether it has reached the end.
    pub fn scout(self) -> Result<bool> {
        let run = self.0;
        if !run.history.latest.done {
            let scout = run.scout.get_or_insert_with(|| run.history.checkpoint(Goal::Generation(u64::MAX)).clone());
            scout.step(&mut run.scratch)?;
            run.history.observe(scout);
        }
        run.scout.take_if(|_| run.history.latest.done);
        Ok(run.history.latest.done)
    }

    /// The algorithm's own idea, as lines in the plane of two variables.
    pub fn sketch(self, axes: [usize; 2]) -> Vec<Vec<[f64; 2]>> {
        let Search { algorithm, evolution, .. } = &self.0.search;
        if axes.iter().all(|&axis| axis < evolution.shape.dimension()) {
            algorithm.sketch(evolution, axes)
        } else {
            vec![]
        }
    }

    /// What has gone wrong with a recipe's rules, as far as the run is known.
    pub fn rule_warnings(self) -> Vec<String> {
        self.0.history.warnings.clone()
    }

    /// The trials that an individual makes in the coming generation, worked out on a copy of the search.
    pub fn inspect(self, index: usize) -> Result<Vec<Trace>> {
        let run = self.0;
        let Some(&parent) = run.search.evolution.population.scores.get(index).filter(|_| !run.search.done()) else {
            return Ok(vec![]);
        };
        let mut copy = run.search.clone();
        copy.evolution.watch = Some(Watch::new(index, parent));
        copy.evaluate(&mut run.scratch)?;
        copy.select();
        Ok(copy.evolution.watch.take().map_or_else(Vec::new, |watch| watch.finish(&copy.evolution)))
    }
}
