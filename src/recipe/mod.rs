//! Recipes: an algorithm's rules as formulas. `read` makes a program of them, and `run` puts it in its base's place.

pub mod builtin;
mod calls;
mod cast;
mod compile;
mod explain;
mod faults;
mod lines;
mod machine;
mod names;
mod program;
mod read;
mod rules;
mod run;
mod successes;
mod typeset;

pub use read::read;
pub use typeset::typeset;

use crate::algorithms::Entry;
use crate::algorithms::parameters::{LEAST_POPULATION, MAX_POPULATION};
use crate::error::{Error, Result};
use crate::formula::Slider;
use crate::maths::shown;
use names::{Input, Rule};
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

    /// The population that it starts with unless it is given another, if it has a rule for that.
    pub fn first_size(&self, dimension: f64) -> Result<Option<f64>> {
        Ok(self.setting(Rule::First, dimension, [LEAST_POPULATION, MAX_POPULATION])?.map(libm::round))
    }

    /// The value of a rule that is worked out before the run.
    fn setting(&self, rule: Rule, dimension: f64, [least, most]: [f64; 2]) -> Result<Option<f64>> {
        let Some(id) = self.program.rule(rule) else { return Ok(None) };
        let value = machine::value_at_setup(&self.program, id, dimension);
        if !(least..=most).contains(&value) {
            let (name, value) = (rule.name(), shown(value, 6));
            return Err(Error::new(format!(
                "the recipe's {name} must be from {least} to {most}, and at D = {dimension} it is {value}"
            )));
        }
        Ok(Some(value))
    }

    /// The rule that has taken the place of a constraint handling, if one has.
    pub fn rule_for_handling(&self) -> Option<&'static str> {
        [Rule::Fitness, Rule::Wins].into_iter().find(|&rule| self.program.rule(rule).is_some()).map(Rule::name)
    }

    /// The rule that leaves one of the base's parameters with no effect, if one does.
    pub fn rule_for(&self, parameter: &str) -> Option<&'static str> {
        let (has, uses) = (|rule| self.program.rule(rule).is_some(), |input| self.program.uses(input));
        let is_slider = self.sliders.iter().any(|slider| slider.name == parameter);
        if is_slider || self.base.parameters.iter().all(|own| own.name != parameter) {
            return None;
        }
        let rule = match parameter {
            "f" if !uses(Input::CentreF) => Rule::F,
            "cr" if !uses(Input::CentreCr) => Rule::Cr,
            "memory" | "period" if has(Rule::Cr) && !uses(Input::CentreF) && !uses(Input::CentreCr) => Rule::F,
            "minPopulation" if !uses(Input::Last) => Rule::Size,
            "mutation" | "influence" => Rule::Mutant,
            "pbest" if !uses(Input::Pbest) => Rule::Mutant,
            "pbest" if has(Rule::Mutant) => Rule::P,
            "archive" => Rule::Archive,
            "crossover" => Rule::Crossover,
            _ => return None,
        };
        has(rule).then(|| rule.name())
    }
}
