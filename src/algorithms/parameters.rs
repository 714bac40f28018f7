//! The settings that an algorithm takes, with their defaults and limits.

use crate::error::{Error, Result, excerpt, grouped};

/// Five donors and their target.
pub const LEAST_POPULATION: f64 = 6.0;
pub const MAX_POPULATION: f64 = 20_000.0;

/// What a default may depend on.
#[derive(Clone, Copy)]
pub struct Scale {
    pub dimension: f64,
    pub budget: f64,
}

/// A parameter's value as the user gave it.
#[derive(Clone, Debug, PartialEq)]
pub enum Given {
    Number(f64),
    Choice(String),
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub name: &'static str,
    pub label: &'static str,
    /// For a choice, an index into `choices`.
    pub default: fn(Scale) -> f64,
    pub least: f64,
    pub most: f64,
    pub whole: bool,
    pub choices: &'static [&'static str],
}

impl Parameter {
    pub const fn real(
        name: &'static str,
        label: &'static str,
        default: fn(Scale) -> f64,
        least: f64,
        most: f64,
    ) -> Self {
        Self { name, label, default, least, most, whole: false, choices: &[] }
    }

    pub const fn whole(
        name: &'static str,
        label: &'static str,
        default: fn(Scale) -> f64,
        least: f64,
        most: f64,
    ) -> Self {
        Self { whole: true, ..Self::real(name, label, default, least, most) }
    }

    /// The first choice is the default.
    pub const fn choice(name: &'static str, label: &'static str, choices: &'static [&'static str]) -> Self {
        Self { choices, ..Self::whole(name, label, |_| 0.0, 0.0, 0.0) }
    }

    pub const fn population(default: fn(Scale) -> f64) -> Self {
        Self::whole("population", "Population", default, LEAST_POPULATION, MAX_POPULATION)
    }

    pub const fn smallest(default: fn(Scale) -> f64) -> Self {
        Self::whole("minPopulation", "Final population", default, 4.0, MAX_POPULATION)
    }

    pub const fn archive(default: fn(Scale) -> f64) -> Self {
        Self::real("archive", "Archive ÷ population", default, 0.0, 3.0)
    }

    fn read(&self, given: &Given) -> Result<f64> {
        let (value, shown) = match given {
            Given::Number(number) => {
                let fits = (self.least..=self.most).contains(number) && (!self.whole || number.fract() == 0.0);
                (
                    (fits && self.choices.is_empty()).then_some(*number),
                    format!("{number:?}").trim_end_matches(".0").into(),
                )
            }
            Given::Choice(text) => (
                self.choices.iter().position(|choice| choice == text).map(|k| k as f64),
                format!("\"{}\"", excerpt(text)),
            ),
        };
        value.ok_or_else(|| {
            let wanted = match (self.choices, self.whole) {
                ([], true) => {
                    format!("a whole number from {} to the limit of {}", self.least, grouped(self.most as u64))
                }
                ([], false) => format!("a number from {} to {}", self.least, self.most),
                (choices, _) => format!("one of {}", choices.join(", ")),
            };
            Error::new(format!("{} must be {wanted}, not {shown}", self.name))
        })
    }
}

pub const MEMORY: Parameter = Parameter::whole("memory", "F and CR memory", |_| 6.0, 1.0, 1000.0);
pub const PBEST: Parameter = Parameter::real("pbest", "pbest share", |_| 0.11, 0.0, 1.0);
pub const PERIOD: Parameter = Parameter::whole("period", "Learning period", |_| 20.0, 1.0, 1000.0);

/// A checked value for each of an algorithm's parameters.
pub struct Values {
    pub scale: Scale,
    named: Vec<(&'static str, f64)>,
}

impl Values {
    pub fn resolve(entry: &super::Entry, given: &[(String, Given)], scale: Scale) -> Result<Self> {
        let mut named: Vec<_> =
            entry.parameters.iter().map(|parameter| (parameter.name, (parameter.default)(scale))).collect();
        for (name, value) in given.iter().filter(|(name, _)| !entry.has_retired(name)) {
            let Some(index) = named.iter().position(|(known, _)| known == name) else {
                let known = named.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
                return Err(Error::new(format!("{} has no parameter \"{}\"; it has {known}", entry.id, excerpt(name))));
            };
            named[index].1 = entry.parameters[index].read(value)?;
        }
        let values = Self { scale, named };
        match (values.find("minPopulation"), values.find("population")) {
            (Some(last), Some(first)) if last > first => {
                Err(Error::new(format!("minPopulation ({last}) must not be above population ({first})")))
            }
            _ => Ok(values),
        }
    }

    pub fn find(&self, name: &str) -> Option<f64> {
        self.named.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
    }

    pub fn real(&self, name: &str) -> f64 {
        self.find(name).expect("an algorithm reads only the parameters that it lists")
    }

    pub fn whole(&self, name: &str) -> usize {
        self.real(name) as usize
    }
}
