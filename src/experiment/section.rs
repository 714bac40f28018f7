//! Finished runs, laid out by problem and algorithm.

use super::statistics::Outcome;

/// The runs of one algorithm on one problem: for 10%, 50% and 100% of the budget, each run's outcome.
pub type Runs = [Vec<Outcome>; 3];

/// Runs that can share a table: one CEC 2017 instance at one dimension, or everything else.
#[derive(Default)]
pub struct Section {
    pub instance: String,
    pub dim: u32,
    pub algorithms: Vec<String>,
    pub problems: Vec<Contest>,
}

/// The runs of each algorithm on one problem.
pub struct Contest {
    pub problem: String,
    pub maximize: bool,
    pub runs: Vec<Runs>,
}
