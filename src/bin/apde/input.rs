//! Arguments that several commands share: where a problem comes from, and how to search it.

use crate::Outcome;
use crate::mistakes::Mistakes;
use apde::internal::cec2017::{self, Instance};
use apde::internal::language::Understood;
use apde::internal::{gallery, handling_named, language, open};
use apde::{Problem, Settings};
use clap::Args;
use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};

/// More than any file that is read whole should need.
const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Args)]
pub struct Search {
    /// Evaluations to spend [default: 20,000 for each variable]
    #[arg(long, value_name = "N")]
    budget: Option<u64>,
    /// rules, epsilon, epsilon-fixed or penalty [default: the algorithm's own]
    #[arg(long)]
    handling: Option<String>,
    /// The ε level to start from [default: the first population's 20th percentile]
    #[arg(long, allow_negative_numbers = true)]
    epsilon: Option<f64>,
    /// How far from 0 an equality may be [default: rounding for apde-ns-plus; 1e-4 for the others, and on CEC 2017]
    #[arg(long, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// One of the algorithm's parameters, which `apde list` names, or a slider of the recipe
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

impl Search {
    pub fn settings(&self, algorithm: &str, seed: u64) -> Outcome<Settings> {
        let mut settings = Settings::default().algorithm(algorithm).seed(seed);
        settings = self.budget.into_iter().fold(settings, Settings::budget);
        settings = self.tolerance.into_iter().fold(settings, Settings::tolerance);
        settings =
            handling_named(self.handling.as_deref(), self.epsilon)?.into_iter().fold(settings, Settings::handling);
        with_parameters(settings, &self.set)
    }
}

pub fn with_parameters(mut settings: Settings, pairs: &[String]) -> Outcome<Settings> {
    for pair in pairs {
        let (name, value) = pair.split_once('=').ok_or_else(|| format!("--set takes NAME=VALUE, not \"{pair}\""))?;
        settings = match value.parse() {
            Ok(number) => settings.parameter(name, number),
            Err(_) => settings.choice(name, value),
        };
    }
    Ok(settings)
}

pub fn read_text(name: &str) -> Outcome<String> {
    let bytes = File::open(name).and_then(read_all).map_err(|error| format!("cannot read {name}: {error}"))?;
    Ok(language::decode(&bytes).map_err(|error| format!("{name}: {error}"))?)
}

/// A problem as read from disk, which each thread can open for itself.
pub struct Source {
    pub name: String,
    text: String,
    dim: Option<usize>,
    /// The organisers' files that it needs, for the official instance.
    files: Option<Vec<(String, String)>>,
}

impl Source {
    /// Reads a file, `-`, a gallery name, or a CEC 2017 problem such as `cec2017/C07` or `C07`.
    pub fn read(name: &str, dim: Option<usize>, data: Option<&Path>) -> Outcome<Self> {
        let plain = |text: String| Self { name: name.into(), text, dim: None, files: None };
        let suite_name = name
            .strip_prefix("cec2017/")
            .or_else(|| name.get(1..)?.parse::<u8>().ok().and(name.starts_with(['C', 'c']).then_some(name)));
        if name == "-" {
            Ok(plain(language::decode(&read_all(std::io::stdin())?)?))
        } else if Path::new(name).exists() && !Path::new(name).is_dir() {
            Ok(plain(read_text(name)?))
        } else if let Some(suite_name) = suite_name {
            let number = cec2017::number(suite_name)?;
            let dim = dim.ok_or_else(|| format!("{name} needs a dimension, such as --dim 10"))?;
            let files = data.map(|data| official_files(data, &cec2017::file_names(number, dim))).transpose()?;
            Ok(Self { name: format!("C{number:02}"), text: format!("cec2017/C{number}"), dim: Some(dim), files })
        } else {
            let known = gallery::PROBLEMS.map(|(name, _)| name).join(", ");
            Ok(plain(
                gallery::text(name)
                    .ok_or_else(|| {
                        format!("{name} is not a file, nor cec2017/C01 to C28, nor in the gallery ({known})")
                    })?
                    .into(),
            ))
        }
    }

    pub fn open(&self) -> Outcome<Problem> {
        let read =
            |name: &str| self.files.iter().flatten().find(|(known, _)| known == name).map(|(_, text)| text.clone());
        let opened = match self.dim {
            Some(_) => open(
                &self.text,
                self.dim,
                if self.files.is_some() { Instance::Official(&read) } else { Instance::BuiltIn },
            ),
            None => Problem::parse(&self.text),
        };
        opened.map_err(|error| self.mistakes(error))
    }

    fn mistakes(&self, first: apde::Error) -> Box<dyn std::error::Error + Send + Sync> {
        Mistakes { name: Some(self.name.clone()).filter(|name| name != "-"), text: self.text.clone(), first }.into()
    }

    /// The problem as it was understood, unless it is of CEC 2017.
    pub fn understand(&self) -> Outcome<Option<Understood>> {
        self.dim.is_none().then(|| language::read(&self.text).map_err(|error| self.mistakes(error))).transpose()
    }
}

#[derive(Args)]
pub struct Target {
    /// A file, - for stdin, a gallery name, or cec2017/C01 to C28
    pub problem: String,
    /// The dimension of a CEC 2017 problem
    #[arg(long, value_name = "D")]
    dim: Option<usize>,
    /// The CEC 2017 organisers' folder or zip, for the official instance
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

impl Target {
    pub fn source(&self) -> Outcome<Source> {
        let source = Source::read(&self.problem, self.dim, self.data.as_deref())?;
        if source.dim.is_none() && (self.dim.is_some() || self.data.is_some()) {
            return Err(format!("--dim and --data are for CEC 2017 problems, which {} is not", self.problem).into());
        }
        Ok(source)
    }
}

fn read_all(reader: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Those of the named files that are there. The engine names any that is missing.
fn official_files(data: &Path, names: &[String]) -> Outcome<Vec<(String, String)>> {
    let mut found = Vec::new();
    let searched = if data.is_dir() {
        search_folder(data, names, 3, &mut found)
    } else {
        File::open(data).map_err(Into::into).and_then(|file| search_zip(file, names, true, &mut found))
    };
    searched.map_err(|error| format!("cannot read {}: {error}", data.display()))?;
    let decode = |(name, bytes): (String, Vec<u8>)| {
        let text = language::decode(&bytes).map_err(|_| format!("the data file {name} is not a short text file"))?;
        Ok((name, text))
    };
    found.into_iter().map(decode).collect()
}

fn search_folder(folder: &Path, names: &[String], depth: usize, found: &mut Vec<(String, Vec<u8>)>) -> Outcome<()> {
    for name in names.iter().filter(|name| folder.join(name).is_file()) {
        found.push((name.clone(), read_all(File::open(folder.join(name))?)?));
    }
    let mut inner: Vec<PathBuf> = folder.read_dir()?.flatten().map(|entry| entry.path()).collect();
    inner.sort();
    for path in inner {
        if found.is_empty() && path.is_dir() && depth > 0 {
            search_folder(&path, names, depth - 1, found)?;
        } else if found.is_empty() && path.extension().is_some_and(|extension| extension == "zip") {
            search_zip(File::open(path)?, names, false, found)?;
        }
    }
    Ok(())
}

/// The organisers' release is a zip, and a download of their repository is a zip of zips.
fn search_zip(
    reader: impl Read + Seek,
    names: &[String],
    outer: bool,
    found: &mut Vec<(String, Vec<u8>)>,
) -> Outcome<()> {
    let mut archive = zip::ZipArchive::new(reader)?;
    for index in 0..archive.len() {
        let path = archive.by_index_raw(index)?.mangled_name()?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if names.contains(&name) {
            found.push((name, read_all(archive.by_index(index)?)?));
        } else if outer && name.ends_with(".zip") && !name.starts_with("._") {
            search_zip(Cursor::new(read_all(archive.by_index(index)?)?), names, false, found)?;
        }
    }
    Ok(())
}
