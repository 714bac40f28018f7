//! `apde solve`, `apde show` and `apde eval`.

use crate::Outcome;
use crate::describe::describe;
use crate::input::{Search, Source, Target};
use crate::mistakes::Mistakes;
use apde::internal::chart::{Chart, Series};
use apde::internal::language::{self, Understood};
use apde::internal::{self, DEFAULT_ALGORITHM, evaluator, random_seed};
use apde::internal::{Axis, Spacing};
use apde::{Record, Settings, Status};
use clap::Args;
use indicatif::ProgressBar;
use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const PLOT_POINTS: u64 = 400;

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    target: Target,
    /// See `apde list`
    #[arg(long, default_value = DEFAULT_ALGORITHM)]
    algorithm: String,
    /// An algorithm as text, in place of --algorithm; see `apde recipe`
    #[arg(long, value_name = "FILE")]
    recipe: Option<String>,
    /// A whole number, or "random"
    #[arg(long, default_value = "1", value_name = "N", value_parser = seed)]
    seed: u64,
    /// A point to evaluate first: a value for each variable, in their order
    #[arg(long, value_name = "X,..", value_delimiter = ',', allow_hyphen_values = true)]
    start: Option<Vec<f64>>,
    #[command(flatten)]
    search: Search,
    /// Seek a proof that the result is optimal, or that nothing is feasible, and stop as soon as there is one
    #[arg(long)]
    prove: bool,
    /// Let the search of a typed problem, and its proof, work this many times as long before giving up
    #[arg(long, default_value_t = 1, value_name = "N")]
    effort: u64,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Draw the population size and feasible rate, as the paper's Figs. 6 to 8 do
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Draw the design at the answer
    #[arg(long, value_name = "FILE.svg")]
    draw: Option<PathBuf>,
    /// Write the named formulas at the answer, a column to a name and a row to an index
    #[arg(long, value_name = "FILE.csv")]
    formulas: Option<PathBuf>,
}

fn save(path: &Path, text: String) -> Outcome<()> {
    Ok(std::fs::write(path, text).map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}

fn seed(text: &str) -> Outcome<u64> {
    if text == "random" { Ok(random_seed()?) } else { Ok(text.parse()?) }
}

impl Solve {
    pub fn run(self) -> Outcome {
        let source = self.target.source()?;
        let problem = source.open().inspect_err(|error| {
            if let Some(mistakes) = error.downcast_ref::<Mistakes>().filter(|_| self.json) {
                let _ = writeln!(std::io::stdout(), "{:#}", mistakes.json());
            }
        })?;
        for reading in &evaluator(&problem).shape().readings {
            eprintln!("note: line {}: {}", reading.line, reading.text);
        }
        let formula = evaluator(&problem).formula();
        if self.formulas.is_some() && formula.is_none_or(|formula| formula.named.elements.is_empty()) {
            return Err("--formulas needs a problem with a let that depends on the variables or has indices".into());
        }
        let design = formula.and_then(|formula| formula.design.as_ref());
        if self.draw.is_some() && design.is_none() {
            return Err(
                "--draw needs a problem that says how a point looks; add a line such as draw circle(x, y, r)".into()
            );
        }
        let settings = self.search.settings(&self.algorithm, self.seed)?.prove(self.prove).effort(self.effort);
        let recipe = self.recipe.as_deref().map(crate::recipe::open).transpose()?;
        let settings = recipe.as_deref().into_iter().fold(settings, Settings::recipe);
        let settings = self.start.as_deref().into_iter().fold(settings, Settings::start);
        let mut search = internal::Search::new(&problem, &settings)?;
        let (bar, mut scratch) = (ProgressBar::new(100), Vec::new());
        let mut records: Vec<Record> = Vec::new();
        while !search.done() {
            search.step(&mut scratch)?;
            let due = search.evolution.spent * PLOT_POINTS >= records.len() as u64 * search.evolution.budget;
            records.extend((self.plot.is_some() && due).then(|| search.record()));
            bar.set_position((100.0 * search.solver.progress()) as u64);
        }
        bar.finish_and_clear();
        let solution = search.solution();
        let text = if self.json {
            serde_json::to_string_pretty(&solution)?
        } else {
            let shape = evaluator(&problem).shape();
            let understood = if shape.imported { source.understand()? } else { None };
            let plain_form = understood.map(|understood| language::print(&understood.statements));
            describe(&solution, shape.maximize, plain_form.as_deref())
        };
        writeln!(std::io::stdout(), "{text}")?;
        if let Some(path) = &self.plot {
            let chart = size_chart(&format!("{} on {}", solution.algorithm, self.target.problem), &records);
            save(path, chart.svg())?;
        }
        let point: Vec<f64> = solution.variables.iter().map(|(_, value)| *value).collect();
        if let Some((path, formula)) = self.formulas.as_ref().zip(formula) {
            save(path, formula.named.csv(&point))?;
        }
        if let Some((path, design)) = self.draw.as_ref().zip(design) {
            save(path, internal::design::svg(design, &point))?;
        }
        Ok(ExitCode::from(u8::from(solution.status != Status::Feasible)))
    }
}

fn size_chart(title: &str, records: &[Record]) -> Chart {
    let series = |label: &str, colour, measure: fn(&Record) -> f64| Series {
        label: label.into(),
        colour,
        x: records.iter().map(|record| record.evaluations as f64).collect(),
        y: records.iter().map(measure).collect(),
        width: 2.0,
        ..Series::default()
    };
    let (sizes, rates) =
        (series("size", 0x0072b2, |r| r.size as f64), series("feasible", 0x009e73, |r| r.feasible_rate));
    let axis = |label: &str, values: &[f64], spacing| Axis {
        from: 0.0,
        to: values.iter().copied().fold(1.0, f64::max),
        spacing,
        label: label.into(),
    };
    Chart {
        size: [640.0, 360.0],
        margins: [44.0, 48.0, 36.0, 52.0],
        ink: 0x566072,
        grid: true,
        title: title.into(),
        x: axis("evaluations", &sizes.x, Spacing::Whole),
        y: axis("population size", &sizes.y, Spacing::Whole),
        right: Some(axis("", &[], Spacing::Percent)),
        bands: vec![],
        series: vec![Series { right: true, width: 1.0, fill: 0.15, ..rates }, sizes],
    }
}

#[derive(Args)]
pub struct Show {
    /// A file, - for stdin, or a gallery name
    problem: String,
    /// Write it for amsmath and amssymb
    #[arg(long)]
    latex: bool,
}

impl Show {
    pub fn run(self) -> Outcome {
        let understood = Source::read(&self.problem, Some(10), None)?.understand()?;
        let Understood { statements, formula } = understood.ok_or("a CEC 2017 problem has no text")?;
        let (mark, text) =
            if self.latex { ('%', language::latex(&statements)) } else { ('#', language::print(&statements)) };
        let readings = formula
            .shape
            .readings
            .iter()
            .map(|reading| format!("{mark} {}\n", reading.text.replace(char::is_control, " ")));
        write!(std::io::stdout(), "{}{text}", readings.collect::<String>())?;
        Ok(ExitCode::SUCCESS)
    }
}

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    target: Target,
}

impl Eval {
    pub fn run(self) -> Outcome {
        if self.target.problem == "-" {
            return Err("eval reads points from stdin, so give the problem as a file".into());
        }
        let problem = self.target.source()?.open()?;
        let (problem, mut scratch) = (evaluator(&problem), Vec::new());
        let shape = problem.shape();
        let mut values = vec![0.0; shape.width()];
        for (number, line) in (1..).zip(std::io::stdin().lock().lines()) {
            let line = line.map_err(|error| format!("line {number}: {error}"))?;
            let words =
                line.split(|c: char| c.is_whitespace() || ",[]\u{feff}".contains(c)).filter(|word| !word.is_empty());
            let read = |word: &str| {
                word.parse()
                    .ok()
                    .filter(|x: &f64| x.is_finite())
                    .ok_or_else(|| format!("line {number}: \"{word}\" is not a finite number"))
            };
            let point = words.map(read).collect::<Result<Vec<f64>, _>>()?;
            if point.is_empty() {
                continue;
            }
            if point.len() != shape.dimension() {
                return Err(format!(
                    "line {number}: {} numbers, where the problem has {} variables",
                    point.len(),
                    shape.dimension()
                )
                .into());
            }
            problem.evaluate(&point, &mut values, &mut scratch)?;
            let of_kind = |equality| {
                shape
                    .constraints
                    .iter()
                    .zip(&values[1..])
                    .filter(|(c, _)| c.equality == equality)
                    .map(|(_, v)| *v)
                    .collect::<Vec<_>>()
            };
            writeln!(
                std::io::stdout(),
                "{}",
                serde_json::json!({ "f": values[0], "g": of_kind(false), "h": of_kind(true) })
            )?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
