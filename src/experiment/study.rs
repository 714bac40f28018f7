//! Gathers finished runs by problem and algorithm.

use super::Row;
use super::section::{Contest, Runs, Section};
use super::statistics::Outcome;
use super::table::Table;
use super::view::View;
pub use super::view::overhead_table;

pub const KINDS: [&str; 6] = ["summary", "significance", "results", "verdicts", "rank-sums", "statistics"];

#[derive(Default)]
pub struct Study(Vec<Section>);

fn place<T>(items: &mut Vec<T>, is: impl Fn(&T) -> bool, new: impl FnOnce() -> T) -> usize {
    items.iter().position(is).unwrap_or_else(|| {
        items.push(new());
        items.len() - 1
    })
}

impl Study {
    /// Gives a row's algorithm and problem their places, in the order first met, without adding its result.
    pub fn expect(&mut self, row: &Row) -> &mut Runs {
        let dim = if row.instance.is_empty() { 0 } else { row.dim };
        let new = || Section { instance: row.instance.clone(), dim, ..Section::default() };
        let section = place(&mut self.0, |section| section.instance == row.instance && section.dim == dim, new);
        let Section { algorithms, problems, .. } = &mut self.0[section];
        let label = row.label();
        let algorithm = place(algorithms, |known| *known == label, || label.clone());
        let new = || Contest { problem: row.problem.clone(), maximize: row.maximize, runs: vec![] };
        let problem = place(problems, |known| known.problem == row.problem, new);
        for contest in problems.iter_mut() {
            contest.runs.resize(algorithms.len(), Runs::default());
        }
        &mut problems[problem].runs[algorithm]
    }

    /// Adds a run, unless it is already here.
    pub fn add(&mut self, row: &Row) {
        let marks = [
            (row.objective_10, row.violation_10),
            (row.objective_50, row.violation_50),
            (row.objective, row.violation),
        ];
        for (outcomes, (objective, violation)) in self.expect(row).iter_mut().zip(marks) {
            // Kept in order of seed, so that sums do not depend on which run ended first.
            if let Err(at) = outcomes.binary_search_by_key(&row.seed, |outcome| outcome.seed) {
                let objective = objective.map_or(f64::INFINITY, |value| if row.maximize { -value } else { value });
                outcomes
                    .insert(at, Outcome { seed: row.seed, violation: violation.unwrap_or(f64::INFINITY), objective });
            }
        }
    }

    /// The first algorithm against each of the rest, in sentences.
    pub fn verdict(&self) -> Vec<String> {
        self.0.iter().flat_map(|section| View::new(section, 100).in_words()).collect()
    }

    /// The tables of the kinds named in [`KINDS`], at 10, 50 or 100 percent of the budget.
    pub fn tables(&self, percent: u32, kinds: &[&str]) -> Vec<Table> {
        let mut tables = Vec::new();
        for view in self.0.iter().map(|section| View::new(section, percent)) {
            tables.extend(kinds.iter().map(|&kind| match kind {
                "summary" => view.summary(),
                "significance" => view.significance(),
                "rank-sums" => view.rank_sums(),
                "results" => view.results(),
                "verdicts" => view.verdicts(),
                _ => view.statistics(),
            }));
        }
        tables.retain(|table| table.columns.len() > 1 && !(table.kind == "significance" && table.rows.len() < 2));
        tables
    }
}
