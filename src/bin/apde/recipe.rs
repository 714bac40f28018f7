//! `apde recipe`, and the recipes that `solve` and `bench` are given.

use crate::Outcome;
use crate::input::{read_text, with_parameters};
use crate::mistakes::Mistakes;
use apde::Settings;
use apde::internal::{EXAMPLE_RECIPES, named_recipe, read_recipe, recipe_of};
use clap::Args;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

#[derive(Args)]
pub struct Recipe {
    /// apde-ns, apde-ns-l, l-shade44, de, jde, jade, shade, l-shade, jso or epsilon-de; or an example, which `apde list` names
    id: String,
    /// One of the algorithm's parameters, to write into its rules
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

fn example(name: &str) -> Option<String> {
    EXAMPLE_RECIPES.iter().find(|(known, _)| *known == name).map(|(_, text)| (*text).into())
}

impl Recipe {
    pub fn run(self) -> Outcome {
        let text = match example(&self.id) {
            Some(text) => text,
            None => recipe_of(&with_parameters(Settings::default().algorithm(&self.id), &self.set)?)?,
        };
        write!(std::io::stdout(), "{text}")?;
        Ok(ExitCode::SUCCESS)
    }
}

/// The text of a file, an example or a published algorithm, once it is known to be sound.
pub fn open(name: &str) -> Outcome<String> {
    let text = named_recipe(name)
        .map(String::from)
        .filter(|_| !Path::new(name).exists())
        .map_or_else(|| read_text(name), Ok)?;
    match read_recipe(&text, &[]) {
        Ok(_) => Ok(text),
        Err(first) => Err(Mistakes { name: Some(name.into()), text, first }.into()),
    }
}
