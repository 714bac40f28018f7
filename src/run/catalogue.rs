//! Every algorithm that can be chosen by its id: those written in Rust, and those that are recipes.

use crate::algorithms::parameters::Scale;
use crate::algorithms::{CATALOGUE, Entry, Family};
use crate::error::{Error, excerpt};
use crate::recipe::builtin::{BASES, PUBLISHED};
use crate::recipe::{self, Recipe};
use serde::Serialize;

#[derive(Serialize)]
pub struct Listing {
    pub id: &'static str,
    pub name: &'static str,
    pub family: &'static str,
    pub summary: &'static str,
    pub groups: &'static [&'static str],
    /// Whether its rules can be had as a recipe.
    pub editable: bool,
    pub parameters: Vec<ListedParameter>,
}

#[derive(Serialize)]
pub struct ListedParameter {
    pub name: String,
    pub label: String,
    pub usual: f64,
    pub choices: &'static [&'static str],
}

thread_local! {
    /// A page asks for the list at each keystroke, so these are read once.
    static RECIPES: Vec<Option<Recipe>> = PUBLISHED.iter().map(|(_, text)| recipe::read(text, &[]).ok()).collect();
}

/// Family by family, with each parameter's default at this scale.
pub fn listings(scale: Scale) -> Vec<Listing> {
    let mut listings = Vec::new();
    for family in [Family::Main, Family::Classic, Family::Rival, Family::Other, Family::Variant] {
        listings.extend(CATALOGUE.iter().filter(|entry| entry.family == family).map(|entry| of_entry(entry, scale)));
        if family == Family::Classic {
            RECIPES.with(|recipes| {
                let read = PUBLISHED.iter().zip(recipes);
                listings.extend(
                    read.filter_map(|(&(id, text), recipe)| Some(of_recipe(id, text, recipe.as_ref()?, scale))),
                );
            });
        }
    }
    listings
}

fn of_entry(entry: &Entry, scale: Scale) -> Listing {
    let parameters = entry.parameters.iter().map(|parameter| ListedParameter {
        name: parameter.name.into(),
        label: parameter.label.into(),
        usual: (parameter.default)(scale),
        choices: parameter.choices,
    });
    Listing {
        id: entry.id,
        name: entry.name,
        family: entry.family.title(),
        summary: entry.summary,
        groups: entry.groups,
        editable: BASES.iter().any(|(id, _)| *id == entry.id),
        parameters: parameters.collect(),
    }
}

/// Its parameters are its population and its sliders.
fn of_recipe(id: &'static str, text: &'static str, recipe: &Recipe, scale: Scale) -> Listing {
    let number = |name: &str, label: &str, usual| ListedParameter {
        name: name.into(),
        label: label.into(),
        usual,
        choices: &[],
    };
    let population =
        recipe.first_size(scale.dimension).ok().flatten().map(|size| number("population", "Population", size));
    let sliders = recipe.sliders.iter().map(|slider| number(&slider.name, &slider.name, slider.value));
    let parameters = population.into_iter().chain(sliders).collect();
    Listing { id, name: comment(text, 0), summary: comment(text, 1), parameters, ..of_entry(recipe.base, scale) }
}

fn comment(text: &str, line: usize) -> &str {
    text.lines().nth(line).unwrap_or_default().trim_start_matches("# ")
}

pub fn ids() -> impl Iterator<Item = &'static str> {
    CATALOGUE.iter().map(|entry| entry.id).chain(PUBLISHED.iter().map(|(id, _)| *id))
}

/// What a menu calls an algorithm.
pub fn name_of(id: &str) -> Option<&'static str> {
    let published = || recipe::builtin::published(id).map(|(_, text)| comment(text, 0));
    crate::algorithms::find(id).map(|entry| entry.name).or_else(published)
}

pub(super) fn unknown(id: &str) -> Error {
    Error::new(format!(
        "there is no algorithm \"{}\"; choose from {}",
        excerpt(id),
        ids().collect::<Vec<_>>().join(", ")
    ))
}
