//! The protocol's tables, from gathered runs.

use super::published;
use super::section::{Contest, Runs, Section};
use super::significance::{Finding, friedman, rank_sum, sign_test};
use super::statistics::{Summary, ranks};
use super::table::{Cell, Table, figure};
use crate::maths::shown;
use crate::problem::cec2017::{IMPOSSIBLE, number};
use std::cmp::Ordering;

/// With fewer runs on either side, the rank-sum test can hardly find anything.
const ENOUGH_RUNS: usize = 5;
/// The paper counts a problem as solved above this feasibility rate.
const SOLVED_ABOVE: f64 = 0.3;
/// The place of the whole budget among a section's marks.
const WHOLE_RUN: usize = 2;

/// The name of a row of results, and how to fill its cells.
type Measure<'a> = (&'a str, &'a dyn Fn(&Summary) -> Cell);

/// One section at one share of the budget.
pub struct View<'a> {
    section: &'a Section,
    percent: u32,
    mark: usize,
    /// By problem, then algorithm.
    summaries: Vec<Vec<Option<Summary>>>,
}

fn sign(order: Ordering) -> &'static str {
    ["+", "=", "−"][(order as i32 + 1) as usize]
}

/// Wins, ties and losses against a rival.
fn tally(rival: usize, verdicts: &[Ordering]) -> Cell {
    let counts = [Ordering::Less, Ordering::Equal, Ordering::Greater]
        .map(|order| verdicts.iter().filter(|&&verdict| verdict == order).count().to_string());
    Cell::new(if rival == 0 { String::new() } else { counts.join("/") })
}

impl<'a> View<'a> {
    pub fn new(section: &'a Section, percent: u32) -> Self {
        let mark = usize::from(percent > 10) + usize::from(percent > 50);
        let summarise = |runs: &Runs| (!runs[mark].is_empty()).then(|| Summary::of(&runs[mark]));
        Self {
            section,
            percent,
            mark,
            summaries: section.problems.iter().map(|problem| problem.runs.iter().map(summarise).collect()).collect(),
        }
    }

    /// The dimension under which to look up the paper's figures, which are for whole runs.
    fn paper_dim(&self) -> u32 {
        if self.mark == WHOLE_RUN { self.section.dim } else { 0 }
    }

    fn table(&self, kind: &'static str, name: &str, note: &str, columns: Vec<String>, rows: Vec<Vec<Cell>>) -> Table {
        let Section { instance, dim, .. } = self.section;
        let place = if instance.is_empty() { String::new() } else { format!(", D = {dim}, {instance} instance") };
        let share =
            if self.mark == WHOLE_RUN { String::new() } else { format!(", at {}% of the budget", self.percent) };
        let caution = if instance == "built-in" && rows.iter().flatten().any(|cell| cell.published) {
            " The paper used the official instance."
        } else {
            ""
        };
        Table { kind, title: format!("{name}{place}{share}"), note: format!("{note}{caution}"), columns, rows }
    }

    fn name(&self, problem: usize) -> Cell {
        let name = &self.section.problems[problem].problem;
        let impossible = self.section.dim > 0 && number(name).is_ok_and(|number| IMPOSSIBLE.contains(&number));
        Cell::new(format!("{name}{}", if impossible { " (no feasible point)" } else { "" }))
    }

    fn objective(&self, problem: usize, value: f64) -> Cell {
        Cell::new(figure(if self.section.problems[problem].maximize { -value } else { value }))
    }

    /// 1 for the best; algorithms that tie share the mean of their places.
    fn rank(&self, problem: usize, algorithm: usize) -> Option<f64> {
        let row = &self.summaries[problem];
        let present: Vec<Summary> = row.iter().flatten().copied().collect();
        row[algorithm]
            .map(|_| ranks(&present, Summary::key, Summary::compare)[row[..algorithm].iter().flatten().count()])
    }

    fn rank_sum(&self, problem: usize, rival: usize) -> Option<Finding> {
        let [ours, theirs] = [0, rival].map(|k| &self.section.problems[problem].runs[k][self.mark]);
        (!ours.is_empty() && !theirs.is_empty()).then(|| rank_sum(ours, theirs))
    }

    /// The first algorithm against a rival, by both criteria.
    fn verdict(&self, problem: usize, rival: usize) -> Option<[Ordering; 2]> {
        let (summaries, runs) = (&self.summaries[problem], &self.section.problems[problem].runs);
        Some([
            summaries[0].as_ref()?.compare(summaries[rival].as_ref()?),
            sign_test(&runs[0][self.mark], &runs[rival][self.mark]).verdict(),
        ])
    }

    /// For each problem, how the first algorithm did against a rival, unless there are too few runs to say.
    pub fn findings(&self, rival: usize) -> Vec<(&'a str, Option<Ordering>)> {
        let finding = |(problem, contest): (usize, &'a Contest)| {
            let has_enough = [0, rival].iter().all(|&k| contest.runs[k][self.mark].len() >= ENOUGH_RUNS);
            (&contest.problem[..], self.rank_sum(problem, rival).filter(|_| has_enough).map(Finding::verdict))
        };
        self.section.problems.iter().enumerate().map(finding).collect()
    }

    pub fn summary(&self) -> Table {
        let (algorithms, problems) = (&self.section.algorithms, 0..self.summaries.len());
        let share = |count: usize, of: usize| {
            format!("{}% ({count}/{of})", libm::round(1000.0 * count as f64 / of as f64) / 10.0)
        };
        let mut rows = Vec::new();
        for (k, algorithm) in algorithms.iter().enumerate() {
            let ranks: Vec<f64> = problems.clone().filter_map(|problem| self.rank(problem, k)).collect();
            if ranks.is_empty() {
                continue;
            }
            let solved = self
                .summaries
                .iter()
                .filter(|row| row[k].as_ref().is_some_and(|summary| summary.feasibility_rate > SOLVED_ABOVE))
                .count();
            let verdicts: Vec<_> = problems.clone().filter_map(|problem| self.verdict(problem, k)).collect();
            let tally = |criterion: usize| tally(k, &verdicts.iter().map(|both| both[criterion]).collect::<Vec<_>>());
            let mean_rank = libm::round(100.0 * ranks.iter().sum::<f64>() / ranks.len() as f64) / 100.0;
            let mut row = vec![
                Cell::new(algorithm),
                Cell::new(figure(mean_rank)),
                Cell::new(share(solved, ranks.len())),
                tally(0),
                tally(1),
            ];
            row.push(Cell::published(
                published::successes(algorithm, self.paper_dim())
                    .map_or_else(String::new, |count| share(count as usize, 28)),
            ));
            row.extend(
                published::tally(algorithm, if algorithms[0] == "apde-ns" { self.paper_dim() } else { 0 })
                    .map(Cell::published),
            );
            rows.push(row);
        }
        let columns =
            ["Algorithm", "Mean rank", "SR", "+/=/− I", "+/=/− II", "Published SR", "Published I", "Published II"];
        let used = (5..8).rfind(|&k| rows.iter().any(|row| !row[k].text.is_empty())).map_or(5, |k| k + 1);
        rows.iter_mut().for_each(|row| row.truncate(used));
        let note = format!(
            "SR is the share of problems with a feasibility rate above {SOLVED_ABOVE}. +/=/− counts the problems where {} \
             is better, level and worse: by feasibility rate, mean violation and mean objective (I), and by the sign \
             test at 0.05, which leaves out tied pairs (II).",
            algorithms[0]
        );
        self.table("summary", "Ranking", &note, columns[..used].iter().map(|&column| column.into()).collect(), rows)
    }

    pub fn results(&self) -> Table {
        let (algorithms, mut rows) = (&self.section.algorithms, Vec::new());
        for (problem, summaries) in self.summaries.iter().enumerate().filter(|(_, row)| row.iter().any(Option::is_some))
        {
            let leads = |ours: &Summary| {
                algorithms.len() > 1 && summaries.iter().flatten().all(|other| ours.compare(other).is_le())
            };
            let measures: [Measure; 3] = [
                ("mean", &|summary| Cell { best: leads(summary), ..self.objective(problem, summary.mean) }),
                ("feasibility rate", &|summary| {
                    Cell::new(figure(libm::round(100.0 * summary.feasibility_rate) / 100.0))
                }),
                ("mean violation", &|summary| Cell::new(figure(summary.mean_violation))),
            ];
            for (k, (measure, cell)) in measures.into_iter().enumerate() {
                let head = [if k == 0 { self.name(problem) } else { Cell::default() }, Cell::new(measure)];
                rows.push(
                    head.into_iter()
                        .chain(summaries.iter().map(|summary| summary.as_ref().map(cell).unwrap_or_default()))
                        .collect(),
                );
            }
            let paper: Vec<_> = algorithms
                .iter()
                .map(|id| published::result(id, &self.section.problems[problem].problem, self.paper_dim()))
                .collect();
            for (k, measure) in ["published mean", "published rate"]
                .into_iter()
                .enumerate()
                .filter(|_| paper.iter().any(Option::is_some))
            {
                let cells = paper.iter().map(|figures| Cell::published(figures.map_or("", |figures| figures[k])));
                rows.push([Cell::default(), Cell::published(measure)].into_iter().chain(cells).collect());
            }
        }
        let columns = ["Problem".into(), "Measure".into()].into_iter().chain(algorithms.iter().cloned()).collect();
        let note = "Bold marks the best by feasibility rate, then mean violation, then mean objective. Published \
                    figures are from Fu, Wang and Yang.";
        self.table("results", "Results", note, columns, rows)
    }

    /// A table with a cell for each problem and rival.
    fn by_rival(
        &self,
        kind: &'static str,
        name: &str,
        how: &str,
        cell: &dyn Fn(usize, usize) -> Option<String>,
    ) -> Table {
        let algorithms = &self.section.algorithms;
        let row = |problem| {
            let cells = (1..algorithms.len()).map(|rival| Cell::new(cell(problem, rival).unwrap_or_default()));
            [self.name(problem)].into_iter().chain(cells).collect()
        };
        let columns = ["Problem".into()].into_iter().chain(algorithms[1..].iter().cloned()).collect();
        let note = format!("Whether {} is better (+), level (=) or worse (−) {how}.", algorithms[0]);
        self.table(kind, name, &note, columns, (0..self.summaries.len()).map(row).collect())
    }

    pub fn verdicts(&self) -> Table {
        self.by_rival("verdicts", "Verdicts", "by criterion I, and in brackets by criterion II", &|problem, rival| {
            self.verdict(problem, rival).map(|[first, second]| format!("{} ({})", sign(first), sign(second)))
        })
    }

    pub fn rank_sums(&self) -> Table {
        self.by_rival("rank-sums", "Rank-sum tests", "at 0.05, with the two-sided p in brackets", &|problem, rival| {
            self.rank_sum(problem, rival)
                .map(|finding| format!("{} ({})", sign(finding.verdict()), shown(finding.p, 2)))
        })
    }

    pub fn significance(&self) -> Table {
        let (algorithms, problems) = (&self.section.algorithms, 0..self.summaries.len());
        let complete: Vec<Vec<f64>> = problems
            .clone()
            .filter_map(|problem| (0..algorithms.len()).map(|k| self.rank(problem, k)).collect())
            .collect();
        let columns = ["Algorithm", "Rank-sum +/=/−", "Friedman rank", "Holm p"].map(String::from).into();
        let test = (!complete.is_empty() && algorithms.len() > 1).then(|| friedman(&complete));
        let row = |k: usize| {
            let verdicts: Vec<_> =
                problems.clone().filter_map(|problem| Some(self.rank_sum(problem, k)?.verdict())).collect();
            let rank = test.as_ref().map(|test| test.mean_ranks[k]);
            let p = test.as_ref().filter(|_| k > 0).map(|test| test.against_first[k - 1]);
            let [rank, p] = [rank, p].map(|value| Cell::new(value.map_or_else(String::new, |value| shown(value, 3))));
            vec![Cell::new(&algorithms[k]), tally(k, &verdicts), rank, p]
        };
        let mut note = format!(
            "+/=/− counts the problems where {} is better, level and worse by the rank-sum test at 0.05.",
            algorithms[0]
        );
        note.extend(test.as_ref().map(|test| {
            let (count, statistic, p) = (complete.len(), shown(test.chi_squared, 4), shown(test.p, 2));
            format!(
                " Friedman's test, on the ranks by criterion I of the {count} that all have run, gives \
                 {statistic} with p = {p}. Holm's p is against the first."
            )
        }));
        self.table("significance", "Significance", &note, columns, (0..algorithms.len()).map(row).collect())
    }

    pub fn statistics(&self) -> Table {
        let mut rows = Vec::new();
        for (problem, summaries) in self.summaries.iter().enumerate() {
            for (k, summary) in summaries.iter().enumerate().filter_map(|(k, summary)| Some((k, summary.as_ref()?))) {
                let runs = self.section.problems[problem].runs[k][self.mark].len();
                let mut row =
                    vec![self.name(problem), Cell::new(&self.section.algorithms[k]), Cell::new(runs.to_string())];
                row.extend(
                    [summary.best, summary.median, summary.mean, summary.worst]
                        .map(|value| self.objective(problem, value)),
                );
                row.extend(
                    [summary.deviation, summary.feasibility_rate, summary.mean_violation]
                        .map(|value| Cell::new(figure(value))),
                );
                rows.push(row);
            }
        }
        let columns = [
            "Problem",
            "Algorithm",
            "Runs",
            "Best",
            "Median",
            "Mean",
            "Worst",
            "Std dev",
            "Feasibility rate",
            "Mean violation",
        ];
        self.table(
            "statistics",
            "Statistics",
            "Best, median and worst order the runs by violation, then objective.",
            columns.map(String::from).into(),
            rows,
        )
    }
}

/// Table I, from each dimension's mean T1 and T2 in seconds.
pub fn overhead_table(timings: &[(u32, [f64; 2])]) -> Table {
    let short = |value: f64| Cell::new(figure(libm::round(100.0 * value) / 100.0));
    let row = |&(dim, [bare, whole]): &(u32, [f64; 2])| {
        vec![
            Cell::new(dim.to_string()),
            short(1e3 * bare),
            short(1e3 * whole),
            short((whole - bare) / bare),
            Cell::published(published::overhead(dim)),
        ]
    };
    Table {
        kind: "overhead",
        title: "Overhead".into(),
        note: "T1 is the time of 10,000 bare evaluations and T2 that of a run of 10,000, as means over the problems."
            .into(),
        columns: ["D", "T1 (ms)", "T2 (ms)", "(T2 − T1)/T1", "Published"].map(String::from).into(),
        rows: timings.iter().map(row).collect(),
    }
}
