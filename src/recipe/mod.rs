//! Recipes: an algorithm's rules as formulas. `read` makes a program of them, and `run` puts it in its base's place.

mod explain;
mod machine;
mod program;
mod read;
mod run;

pub use read::read;

use crate::algorithms::parameters::Values;
use crate::algorithms::{self, Entry};
use crate::error::{Error, Result};
use crate::formula::Slider;
use program::Program;
use std::rc::Rc;

pub struct Recipe {
    /// Its first comment.
    pub name: String,
    pub base: &'static Entry,
    /// Of its rules as they were understood, so that comments and spaces do not count.
    pub hash: u32,
    pub sliders: Vec<Slider>,
    program: Rc<Program>,
}

impl Recipe {
    /// Its name and its hash, as one word.
    pub fn label(&self) -> String {
        let words = self.name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let name: String = words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(32).collect();
        format!("{}@{:08x}", name.trim_end_matches('-'), self.hash)
    }
}

/// The size rule that APDE-NS and APDE-NS-L share.
const THREE_STAGES: &str = include_str!("bases/three-stages.txt");

/// The algorithms that a recipe can be based on, each with its own rules.
pub const BASES: [(&str, &str); 4] = [
    ("apde-ns", include_str!("bases/apde-ns.txt")),
    ("apde-ns-l", include_str!("bases/apde-ns-l.txt")),
    ("l-shade44", include_str!("bases/l-shade44.txt")),
    ("de", include_str!("bases/de.txt")),
];

/// Each example's name and text.
pub static EXAMPLES: [(&str, &str); 4] = [
    ("regrow", include_str!("examples/regrow.txt")),
    ("greedy", include_str!("examples/greedy.txt")),
    ("rising-penalty", include_str!("examples/rising-penalty.txt")),
    ("no-differences", include_str!("examples/no-differences.txt")),
];

fn base(id: &str) -> Result<(&'static Entry, &'static str)> {
    let entry = algorithms::find(id)?;
    let rules = BASES.iter().find(|(known, _)| *known == id).map(|(_, rules)| (entry, *rules));
    rules.ok_or_else(|| {
        Error::new(format!("{id} has no recipe; those that have are {}", BASES.map(|(id, _)| id).join(", ")))
    })
}

/// An algorithm's own rules, with the values of its parameters written in.
pub fn rules_of(id: &str, values: &Values) -> Result<String> {
    const MUTANTS: [&str; 3] = ["r1 + F*(r2 - r3)", "best + F*(r1 - r2)", "x + F*(best - x) + F*(r1 - r2)"];
    let mutant = MUTANTS[values.find("mutation").unwrap_or(0.0) as usize];
    let text = base(id)?.1.replace("{size}\n", THREE_STAGES).replace("{mutant}", mutant);
    let written =
        |text: String, name: &str| text.replace(&format!("{{{name}}}"), &values.find(name).unwrap_or(0.0).to_string());
    Ok(["influence", "f", "cr"].into_iter().fold(text, written))
}
