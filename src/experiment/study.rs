//! Gathers finished runs by problem and algorithm.

use super::Row;
use super::section::{Contest, Runs, Section};
use super::statistics::Outcome;
use super::table::Table;
use super::verdict;
use super::view::View;
pub use super::view::overhead_table;
use std::collections::HashMap;

pub const KINDS: [&str; 6] = ["summary", "significance", "results", "verdicts", "rank-sums", "statistics"];

#[derive(Default)]
pub struct Study {
    sections: Vec<Section>,
    /// Each recipe's name by its label, which has lost its capitals and marks.
    pub recipe_names: HashMap<String, String>,
}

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
        let section = place(&mut self.sections, |section| section.instance == row.instance && section.dim == dim, new);
        let Section { algorithms, problems, .. } = &mut self.sections[section];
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

    /// Each label of its rows, and what to call it.
    pub fn titles(&self) -> Vec<(&str, String)> {
        let labels: Vec<&str> =
            self.sections.iter().flat_map(|section| &section.algorithms).map(String::as_str).collect();
        labels.iter().copied().zip(verdict::titles(&labels, &self.recipe_names)).collect()
    }

    /// The first algorithm against each of the rest, in sentences. Problems from outside CEC 2017 have no dimension to
    /// share, so they are counted with the first section that has the same two.
    pub fn verdict(&self) -> Vec<String> {
        let titles = self.titles();
        let title = |label: &str| titles.iter().find(|pair| pair.0 == label).map_or("", |pair| &pair.1[..]);
        let mut sections: Vec<&Section> = self.sections.iter().collect();
        crate::maths::sort_by_key(&mut sections, |section| (section.dim == 0).into());
        let mut duels: Vec<([&str; 2], u32, Vec<_>)> = Vec::new();
        for section in sections {
            let view = View::new(section, 100);
            for rival in 1..section.algorithms.len() {
                let pair = [0, rival].map(|k| title(&section.algorithms[k]));
                match duels.iter_mut().find(|duel| section.dim == 0 && duel.0 == pair) {
                    Some((_, _, findings)) => findings.extend(view.findings(rival)),
                    None => duels.push((pair, section.dim, view.findings(rival))),
                }
            }
        }
        duels.iter().map(|(pair, dim, findings)| verdict::sentence(*pair, *dim, findings)).collect()
    }

    /// The tables of the kinds named in [`KINDS`], at 10, 50 or 100 percent of the budget.
    pub fn tables(&self, percent: u32, kinds: &[&str]) -> Vec<Table> {
        let mut tables = Vec::new();
        for view in self.sections.iter().map(|section| View::new(section, percent)) {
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
