//! The recipes that come with the engine.

use crate::algorithms::parameters::{Given, Values};
use crate::algorithms::{self, Entry};
use crate::error::{Error, Result, excerpt};

/// The size rule that APDE-NS and APDE-NS-L share.
const THREE_STAGES: &str = include_str!("bases/three-stages.txt");

/// The algorithms that a recipe can be based on, each with its own rules.
pub const BASES: [(&str, &str); 4] = [
    ("apde-ns", include_str!("bases/apde-ns.txt")),
    ("apde-ns-l", include_str!("bases/apde-ns-l.txt")),
    ("l-shade44", include_str!("bases/l-shade44.txt")),
    ("de", include_str!("bases/de.txt")),
];

/// Algorithms from the literature that exist only as recipes. Each opens with its name and a line that sums it up.
pub static PUBLISHED: [(&str, &str); 6] = [
    ("jde", include_str!("published/jde.txt")),
    ("jade", include_str!("published/jade.txt")),
    ("shade", include_str!("published/shade.txt")),
    ("l-shade", include_str!("published/l-shade.txt")),
    ("jso", include_str!("published/jso.txt")),
    ("epsilon-de", include_str!("published/epsilon-de.txt")),
];

/// Each example's name and text.
pub static EXAMPLES: [(&str, &str); 4] = [
    ("regrow", include_str!("examples/regrow.txt")),
    ("greedy", include_str!("examples/greedy.txt")),
    ("rising-penalty", include_str!("examples/rising-penalty.txt")),
    ("no-differences", include_str!("examples/no-differences.txt")),
];

fn among(recipes: &[(&'static str, &'static str)], name: &str) -> Option<(&'static str, &'static str)> {
    recipes.iter().copied().find(|recipe| recipe.0 == name)
}

/// The id and the text of a published algorithm.
pub fn published(id: &str) -> Option<(&'static str, &'static str)> {
    among(&PUBLISHED, id)
}

/// The text of an example or of a published algorithm.
pub fn named(name: &str) -> Option<&'static str> {
    among(&EXAMPLES, name).or_else(|| published(name)).map(|(_, text)| text)
}

pub(super) fn base(id: &str) -> Result<&'static Entry> {
    let bases = BASES.map(|(id, _)| id).join(", ");
    match algorithms::find(id) {
        Some(entry) if among(&BASES, id).is_some() => Ok(entry),
        Some(_) => Err(Error::new(format!("{id} has no recipe; one can be based on {bases}"))),
        None if published(id).is_some() => {
            Err(Error::new(format!("{id} is itself a recipe, based on de; start from a copy of its rules")))
        }
        None => Err(Error::new(format!("there is no algorithm \"{}\"; a recipe can be based on {bases}", excerpt(id)))),
    }
}

/// A base's own rules, with the values of its parameters written in.
pub fn rules_of_base(id: &str, values: &Values) -> Result<String> {
    const MUTANTS: [&str; 3] = ["r1 + F*(r2 - r3)", "best + F*(r1 - r2)", "x + F*(best - x) + F*(r1 - r2)"];
    let Some((_, rules)) = among(&BASES, id) else {
        let known: Vec<&str> = BASES.iter().chain(&PUBLISHED).map(|recipe| recipe.0).collect();
        return Err(Error::new(format!("{id} has no recipe; those that have are {}", known.join(", "))));
    };
    let mutant = MUTANTS[values.find("mutation").unwrap_or(0.0) as usize];
    let mut text = rules.replace("{size}\n", THREE_STAGES).replace("{mutant}", mutant);
    for name in ["influence", "f", "cr"] {
        text = text.replace(&format!("{{{name}}}"), &values.find(name).unwrap_or(0.0).to_string());
    }
    Ok(text)
}

/// A published algorithm's text, with another population or other values for its sliders.
pub fn with_values(text: &str, given: &[(String, Given)]) -> String {
    let rewritten = |line: &str| {
        given.iter().rev().find_map(|(name, value)| {
            let Given::Number(value) = value else { return None };
            if name == "population" && line.starts_with("first = ") {
                return Some(format!("first = {value}"));
            }
            let (_, range) = line.strip_prefix(&format!("let {name} = "))?.split_once(" in ")?;
            Some(format!("let {name} = {value} in {range}"))
        })
    };
    text.lines().map(|line| rewritten(line).unwrap_or_else(|| line.into()) + "\n").collect()
}
