//! `apde report` and `apde list`.

use crate::Outcome;
use apde::internal::presets::PRESETS;
use apde::internal::study::{KINDS, Study};
use apde::internal::table::{Table, render};
use apde::internal::{EXAMPLE_RECIPES, ROW_FORMAT, Row, Scale, catalogue, gallery};
use clap::Args;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Args)]
pub struct Layout {
    /// How to print the tables
    #[arg(long, default_value = "markdown", value_parser = ["markdown", "latex", "csv"])]
    format: String,
    /// Which tables to print
    #[arg(long, value_delimiter = ',', default_value = "results,summary", value_parser = KINDS)]
    tables: Vec<String>,
    /// The percentage of the budget at which to take results
    #[arg(long, default_value = "100", value_parser = ["10", "50", "100"])]
    at: String,
}

impl Layout {
    pub fn print(&self, tables: &[Table]) -> Outcome {
        write!(std::io::stdout(), "{}", render(tables, &self.format))?;
        Ok(ExitCode::SUCCESS)
    }

    pub fn print_study(&self, study: &Study) -> Outcome {
        let kinds: Vec<_> = self.tables.iter().map(String::as_str).collect();
        self.print(&study.tables(self.at.parse()?, &kinds))
    }
}

#[derive(Args)]
pub struct Report {
    /// CSV files from `apde bench` or the Lab. A run that appears twice counts once
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The algorithm to compare with the rest [default: the first in `apde list`]
    #[arg(long, value_name = "A")]
    first: Option<String>,
    #[command(flatten)]
    layout: Layout,
}

/// Reads the rows of a results file. Headers may repeat, as they do where files were joined with `cat`.
pub fn read_rows(path: &Path, bytes: &[u8]) -> Outcome<Vec<Row>> {
    let refuse = |error: csv::Error| format!("{}: {error}", path.display());
    let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(bytes);
    let (header, mut rows) = (reader.headers().map_err(refuse)?.clone(), Vec::new());
    for record in reader.records() {
        let record = record.map_err(refuse)?;
        if record != header && record.iter().any(|field| !field.is_empty()) {
            let row: Row = record.deserialize(Some(&header)).map_err(refuse)?;
            if row.format != ROW_FORMAT {
                return Err(format!("{}: results of format {} need a newer apde", path.display(), row.format).into());
            }
            rows.push(row);
        }
    }
    Ok(rows)
}

impl Report {
    pub fn run(self) -> Outcome {
        let mut rows = Vec::new();
        for path in &self.files {
            rows.extend(read_rows(
                path,
                &std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?,
            )?);
        }
        if !rows.iter().any(|row| self.first.as_ref().is_none_or(|first| *first == row.algorithm)) {
            return Err(
                format!("the files hold no runs of {}", self.first.as_deref().unwrap_or("any algorithm")).into()
            );
        }
        // Sorted, so that the report does not depend on the order of the files or of their rows.
        rows.sort_by_cached_key(|row| {
            let listed = catalogue::ids().position(|id| id == row.algorithm).unwrap_or(usize::MAX);
            (row.dim, self.first.as_ref() != Some(&row.algorithm), listed, row.key())
        });
        let mut study = Study::default();
        rows.iter().for_each(|row| study.add(row));
        self.layout.print_study(&study)
    }
}

pub fn list() -> Outcome {
    let mut out = std::io::stdout();
    writeln!(out, "Algorithms, with their defaults at 10 variables")?;
    for entry in catalogue::listings(Scale { dimension: 10.0, budget: 200_000.0 }) {
        let defaults = entry.parameters.iter().map(|parameter| match parameter.choices {
            [] => format!("{}={}", parameter.name, parameter.usual),
            choices => format!("{}={}", parameter.name, choices.join("|")),
        });
        writeln!(out, "  {:16}{}\n  {:16}{}", entry.id, entry.summary, "", defaults.collect::<Vec<_>>().join(" "))?;
    }
    writeln!(out, "\nGallery")?;
    for (name, text) in gallery::PROBLEMS {
        writeln!(out, "  {name:16}{}", text.lines().nth(1).unwrap_or_default().trim_start_matches("# "))?;
    }
    writeln!(out, "\nExample recipes")?;
    for (name, text) in EXAMPLE_RECIPES {
        writeln!(out, "  {name:16}{}", text.lines().nth(1).unwrap_or_default().trim_start_matches("# "))?;
    }
    writeln!(out, "\nPresets")?;
    PRESETS.iter().try_for_each(|preset| writeln!(out, "  {:16}{}", preset.id, preset.title))?;
    Ok(ExitCode::SUCCESS)
}
