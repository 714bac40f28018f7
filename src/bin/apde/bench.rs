//! `apde bench`.

use crate::Outcome;
use crate::input::{Search, Source};
use crate::report::{Layout, read_rows};
use apde::Settings;
use apde::internal::presets::{PRESETS, Preset};
use apde::internal::study::{Study, overhead_table};
use apde::internal::table::inert;
use apde::internal::{DEFAULT_ALGORITHM, MAX_SEED, Row, cec2017, measure, overhead};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::HashMap;
use std::fs::OpenOptions;
use std::io::Write;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Instant;

#[derive(Args)]
pub struct Bench {
    /// Algorithms; the first is compared with the rest [default: apde-ns]
    #[arg(long, value_delimiter = ',', value_name = "A,..")]
    algorithm: Vec<String>,
    /// Algorithms as text, which come before those of --algorithm; see `apde recipe`
    #[arg(long, value_delimiter = ',', value_name = "FILE,..")]
    recipe: Vec<String>,
    /// C01 to C28, gallery names or files [default: all of CEC 2017]
    #[arg(long, value_delimiter = ',', value_name = "C01,..")]
    problems: Vec<String>,
    /// Dimensions of the CEC 2017 problems [default: 10]
    #[arg(long, value_delimiter = ',', value_name = "D,..")]
    dim: Vec<u32>,
    /// The CEC 2017 organisers' folder or zip, for the official instance
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Runs of each algorithm on each problem [default: 25]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    runs: Option<u32>,
    /// The seed of the first run; the others count up from it
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = clap::value_parser!(u64).range(..=MAX_SEED))]
    seed: u64,
    /// Runs at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<u16>>,
    /// One of the paper's experiments, whose choices the other flags override; see `apde list`
    #[arg(long, value_parser = preset)]
    preset: Option<&'static Preset>,
    #[command(flatten)]
    search: Search,
    /// Print a CSV row as each run ends, in place of tables
    #[arg(long)]
    csv: bool,
    /// Add each row to this CSV file, and skip the runs that it already holds
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    layout: Layout,
}

fn preset(id: &str) -> Result<&'static Preset, String> {
    PRESETS
        .iter()
        .find(|preset| preset.id == id)
        .ok_or_else(|| format!("choose from {}", PRESETS.each_ref().map(|preset| preset.id).join(", ")))
}

struct Job {
    source: usize,
    settings: Settings,
    planned: Row,
}

impl Bench {
    /// Reads and checks everything before any run starts.
    fn plan(&self) -> Outcome<(Vec<Source>, Vec<Job>)> {
        let dims = [&self.dim[..], self.preset.map_or(&[], |preset| preset.dims), &[10]]
            .into_iter()
            .find(|dims| !dims.is_empty());
        let preset_problems = self.preset.iter().flat_map(|preset| preset.problems).map(|number| format!("C{number}"));
        let lists = [
            self.problems.clone(),
            preset_problems.collect(),
            (1..=cec2017::COUNT).map(|number| format!("C{number}")).collect(),
        ];
        let problems = lists.into_iter().find(|list| !list.is_empty()).unwrap_or_default();
        let runs = self.runs.or(self.preset.map(|preset| preset.runs)).unwrap_or(25);
        let (mut sources, mut jobs, mut seen) = (Vec::new(), Vec::new(), std::collections::HashSet::new());
        let recipes = self.recipe.iter().map(|name| crate::recipe::open(name)).collect::<Outcome<Vec<_>>>()?;
        for &dim in dims.unwrap_or_default() {
            let algorithms = match (&self.algorithm[..], self.preset) {
                ([], _) if !recipes.is_empty() => vec![],
                ([], preset) => preset.map_or(vec!["apde-ns"], |preset| preset.algorithms_at(dim)),
                (given, _) => given.iter().map(String::as_str).collect(),
            };
            for name in &problems {
                let source = Source::read(name, Some(dim as usize), self.data.as_deref())?;
                let problem = source.open()?;
                let edited = recipes.iter().map(|text| (DEFAULT_ALGORITHM, Some(&text[..])));
                for (algorithm, recipe) in edited.chain(algorithms.iter().map(|&id| (id, None))) {
                    for seed in self.seed..self.seed + u64::from(runs) {
                        let settings =
                            recipe.into_iter().fold(self.search.settings(algorithm, seed)?, Settings::recipe);
                        let planned = Row::planned(&inert(&source.name), &problem, &settings)?;
                        jobs.extend(seen.insert(planned.key()).then_some(Job {
                            source: sources.len(),
                            settings,
                            planned,
                        }));
                    }
                }
                sources.push(source);
            }
        }
        Ok((sources, jobs))
    }

    pub fn run(self) -> Outcome {
        let (sources, jobs) = self.plan()?;
        let began = Instant::now();
        let clock = move || began.elapsed().as_secs_f64();
        if self.preset.is_some_and(|preset| preset.timing) {
            return self.layout.print(&[overhead_table(&time(&sources, &jobs, &clock)?)]);
        }
        let (mut file, finished) = match &self.out {
            Some(path) => resume(path).map(|(file, rows)| (Some(file), rows))?,
            None => (None, HashMap::new()),
        };
        let (mut study, mut header) = (Study::default(), true);
        let mut show = |row: &Row, study: &mut Study| -> Outcome<()> {
            study.add(row);
            if self.csv {
                std::io::stdout().write_all(&line(row, std::mem::take(&mut header))?)?;
            }
            Ok(())
        };
        let mut waiting = Vec::new();
        for job in &jobs {
            study.expect(&job.planned);
            match finished.get(&job.planned.key()) {
                Some(row) => show(row, &mut study)?,
                None => waiting.push(job),
            }
        }
        let bar = ProgressBar::new(waiting.len() as u64)
            .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left")?);
        let threads = self
            .jobs
            .map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), |jobs| jobs.get().into());
        let work =
            |job: &Job| Ok(measure(&job.planned.problem, &sources[job.source].open()?, &job.settings, &clock)?.0);
        in_parallel(&waiting, threads, &work, &mut |row| {
            if let Some(file) = &mut file {
                file.write_all(&line(&row, file.metadata()?.len() == 0)?)?;
            }
            bar.inc(1);
            bar.suspend(|| show(&row, &mut study))
        })?;
        bar.finish_and_clear();
        if self.csv { Ok(ExitCode::SUCCESS) } else { self.layout.print_study(&study) }
    }
}

fn line(row: &Row, with_header: bool) -> Outcome<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(with_header).from_writer(Vec::new());
    writer.serialize(row)?;
    Ok(writer.into_inner().map_err(|error| error.into_error())?)
}

/// Opens a results file for appending, dropping a last line that an interruption cut short.
fn resume(path: &Path) -> Outcome<(std::fs::File, HashMap<String, Row>)> {
    let file = OpenOptions::new()
        .append(true)
        .create(true)
        .open(path)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    let bytes = std::fs::read(path)?;
    if !bytes.is_empty() && !bytes.starts_with(b"algorithm,problem,dim,seed,") {
        return Err(format!("{} is not a results file of apde bench; choose another --out", path.display()).into());
    }
    let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let rows = read_rows(path, &bytes[..whole])?;
    OpenOptions::new().write(true).open(path)?.set_len(whole as u64)?;
    Ok((file, rows.into_iter().map(|row| (row.key(), row)).collect()))
}

fn in_parallel(
    jobs: &[&Job],
    threads: usize,
    work: &(dyn Fn(&Job) -> Outcome<Row> + Sync),
    done: &mut dyn FnMut(Row) -> Outcome<()>,
) -> Outcome<()> {
    let next = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, rows) = mpsc::channel();
        for sender in vec![sender; threads.min(jobs.len())] {
            // A thread stops when the jobs run out, or when an error has closed the channel.
            std::thread::Builder::new().spawn_scoped(scope, move || {
                while jobs.get(next.fetch_add(1, Ordering::Relaxed)).is_some_and(|job| sender.send(work(job)).is_ok()) {
                }
            })?;
        }
        rows.into_iter().try_for_each(|row| done(row?))
    })
}

/// Each dimension's mean T1 and T2, timed one at a time.
fn time(sources: &[Source], jobs: &[Job], clock: &dyn Fn() -> f64) -> Outcome<Vec<(u32, [f64; 2])>> {
    let mean = |jobs: &[Job]| {
        let mut means = [0.0; 2];
        for job in jobs {
            let times = overhead(&sources[job.source].open()?, &job.settings, clock)?;
            means = [0, 1].map(|k| means[k] + times[k] / jobs.len() as f64);
        }
        Ok((jobs[0].planned.dim, means))
    };
    jobs.chunk_by(|a, b| a.planned.dim == b.planned.dim).map(mean).collect()
}
