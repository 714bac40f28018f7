use crate::algorithms::parameters::{Given, MAX_POPULATION, Scale, Values};
use crate::algorithms::{self, Entry, Setup};
use crate::error::{Error, Result, excerpt, grouped};
use crate::evolution::handling::{Handling, Judge};
use crate::problem::{Problem, Shape};
use crate::recipe::{self, Recipe};

/// The largest whole number that JavaScript holds exactly.
pub const MAX_SEED: u64 = (1 << 53) - 1;
/// The tolerance of CEC 2017 and of the paper.
pub const USUAL_TOLERANCE: f64 = 1e-4;
const MAX_EVOLUTION_WORK: u64 = 1_500_000_000;
const MAX_EFFORT: u64 = 1000;
const MAX_BUDGET: u64 = 1_000_000_000;
/// Population × (variables + constraints), which bounds a run's memory.
const MAX_CELLS: u64 = 40_000_000;

/// How to search. The defaults are `apde-ns-plus`, seed 1, and 20,000 evaluations for each variable.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Settings {
    pub(crate) algorithm: String,
    pub(crate) seed: u64,
    pub(crate) budget: Option<u64>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) prove: bool,
    pub(crate) effort: u64,
    pub(crate) handling: Option<Handling>,
    pub(crate) parameters: Vec<(String, Given)>,
    pub(crate) recipe: Option<String>,
    pub(crate) start: Option<Vec<f64>>,
}

/// Settings that have been checked.
pub struct Plan {
    pub entry: &'static Entry,
    pub setup: Setup,
    /// The recipe's label.
    pub recipe: Option<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            algorithm: algorithms::DEFAULT.into(),
            seed: 1,
            budget: None,
            tolerance: None,
            prove: false,
            effort: 1,
            handling: None,
            parameters: vec![],
            recipe: None,
            start: None,
        }
    }
}

impl Settings {
    /// Chooses an algorithm by its id, such as `apde-ns`.
    pub fn algorithm(self, id: &str) -> Self {
        Self { algorithm: id.into(), ..self }
    }

    /// Runs an algorithm given as text, in place of one chosen by its id. Its sliders are set as parameters are.
    pub fn recipe(self, text: &str) -> Self {
        Self { recipe: Some(text.into()), ..self }
    }

    /// A point to evaluate first, with a value for each variable in their order. It need not be feasible.
    pub fn start(self, point: &[f64]) -> Self {
        Self { start: Some(point.into()), ..self }
    }

    /// One seed gives the same run, bit for bit, on every machine.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The most evaluations to make.
    pub fn budget(self, evaluations: u64) -> Self {
        Self { budget: Some(evaluations), ..self }
    }

    /// How far from 0 an equality may be and still hold. Without it, `apde-ns-plus` meets one to rounding, and the
    /// other algorithms and CEC 2017 allow 1e-4.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Seeks a proof for a typed problem, and stops as soon as there is one.
    pub fn prove(self, prove: bool) -> Self {
        Self { prove, ..self }
    }

    /// Multiplies the work that the search of a formula, and its proof, may take before they give up. From 1 to 1,000.
    pub fn effort(self, times: u64) -> Self {
        Self { effort: times, ..self }
    }

    /// Replaces the algorithm's own constraint handling.
    pub fn handling(self, handling: Handling) -> Self {
        Self { handling: Some(handling), ..self }
    }

    /// Sets one of the algorithm's numeric parameters.
    pub fn parameter(mut self, name: &str, value: f64) -> Self {
        self.parameters.push((name.into(), Given::Number(value)));
        self
    }

    /// Sets one of the algorithm's parameters that take a word.
    pub fn choice(mut self, name: &str, value: &str) -> Self {
        self.parameters.push((name.into(), Given::Choice(value.into())));
        self
    }

    /// Where the formula is searched too, the usual budget is cut to what takes about as long as that may.
    pub(crate) fn budget_for(&self, problem: &Problem) -> u64 {
        let shape = problem.0.shape();
        let is_off = |(name, value): &(String, Given)| {
            ["formula", "refine"].contains(&&name[..]) && *value == Given::Choice("off".into())
        };
        let reads_formula = self.prove
            || (self.algorithm == algorithms::DEFAULT && self.recipe.is_none() && !self.parameters.iter().any(is_off));
        let each = 200 + 12 * (shape.dimension() + shape.width()) as u64 + problem.0.cost() as u64 / 2;
        let most = if reads_formula && problem.0.formula().is_some() {
            (MAX_EVOLUTION_WORK / each / 1000).max(1) * 1000
        } else {
            u64::MAX
        };
        self.budget.unwrap_or(most.min(20_000 * shape.dimension() as u64))
    }

    /// Checks everything, and builds the algorithm.
    pub(crate) fn setup(&self, problem: &Problem) -> Result<Plan> {
        let recipe = self.recipe.as_ref().map(|text| recipe::read(text, &self.parameters)).transpose()?;
        let entry = recipe.as_ref().map_or_else(|| algorithms::find(&self.algorithm), |recipe| Ok(recipe.base))?;
        let (shape, budget) = (problem.0.shape(), self.budget_for(problem));
        let require =
            |holds: bool, message: &dyn Fn() -> String| if holds { Ok(()) } else { Err(Error::new(message())) };
        require((1..=MAX_BUDGET).contains(&budget), &|| {
            format!("budget must be from 1 to the limit of {}, not {}", grouped(MAX_BUDGET), grouped(budget))
        })?;
        require(self.seed <= MAX_SEED, &|| {
            format!("seed must be from 0 to the limit of {MAX_SEED}, not {}", self.seed)
        })?;
        require((1..=MAX_EFFORT).contains(&self.effort), &|| {
            format!("effort must be from 1 to the limit of {}, not {}", grouped(MAX_EFFORT), grouped(self.effort))
        })?;
        let level = match self.handling {
            Some(Handling::Epsilon(level) | Handling::FixedEpsilon(level)) => level,
            _ => None,
        };
        for (name, value) in [("tolerance", self.tolerance.unwrap_or(0.0)), ("epsilon", level.unwrap_or(0.0))] {
            require(value >= 0.0 && value.is_finite(), &|| {
                format!("{name} must be a finite number, 0 or more, not {value:?}")
            })?;
        }
        self.start.iter().try_for_each(|start| check_start(start, shape))?;
        let scale = Scale { dimension: shape.dimension() as f64, budget: budget as f64 };
        require([entry.id, algorithms::DEFAULT].contains(&&self.algorithm[..]), &|| {
            format!("the recipe is based on {}, so the algorithm cannot be {}", entry.id, excerpt(&self.algorithm))
        })?;
        require(self.handling.is_none() || !recipe.as_ref().is_some_and(Recipe::has_fitness), &|| {
            "the recipe's fitness replaces the constraint handling, so choose no other".into()
        })?;
        let is_slider = |name: &str| recipe.iter().flat_map(|recipe| &recipe.sliders).any(|slider| slider.name == name);
        let own: Vec<_> = self.parameters.iter().filter(|(name, _)| !is_slider(name)).cloned().collect();
        let values = Values::resolve(entry, &own, scale)?;
        let room = MAX_CELLS as usize / (shape.dimension() + shape.constraints.len());
        let mut setup = recipe
            .as_ref()
            .map_or_else(|| (entry.build)(&values), |recipe| recipe.setup(&values, room.min(MAX_POPULATION as usize)));
        require(setup.size <= room, &|| {
            format!("population × (variables + constraints) is past the limit of {}", grouped(MAX_CELLS))
        })?;
        if let Some(handling) = self.handling {
            setup.judge = Judge::following(handling, false);
        }
        Ok(Plan { entry, setup, recipe: recipe.map(|recipe| recipe.label()) })
    }
}

fn check_start(start: &[f64], shape: &Shape) -> Result<()> {
    if start.len() != shape.dimension() {
        let (wanted, given) = (shape.dimension(), start.len());
        return Err(Error::new(format!("start needs a value for each of the {wanted} variables, and has {given}")));
    }
    let stray = shape.variables.iter().zip(start).find(|(variable, x)| !x.is_finite() || variable.nearest(**x) != **x);
    stray.map_or(Ok(()), |(variable, x)| {
        Err(Error::new(format!("start gives {} the value {x}, which it may not take", excerpt(&variable.name))))
    })
}

/// The rules of the algorithm that these settings choose, as a recipe.
pub fn recipe_of(settings: &Settings) -> Result<String> {
    let values = Values::resolve(
        algorithms::find(&settings.algorithm)?,
        &settings.parameters,
        Scale { dimension: 1000.0, budget: 1e9 },
    )?;
    recipe::rules_of(&settings.algorithm, &values)
}

/// The constraint handling that the command line and JavaScript call by this name.
pub fn handling_named(name: Option<&str>, epsilon: Option<f64>) -> Result<Option<Handling>> {
    match (name, epsilon) {
        (Some("epsilon"), _) => Ok(Some(Handling::Epsilon(epsilon))),
        (Some("epsilon-fixed"), _) => Ok(Some(Handling::FixedEpsilon(epsilon))),
        (None | Some("rules" | "penalty"), Some(_)) => {
            Err(Error::new("epsilon needs the handling epsilon or epsilon-fixed"))
        }
        (Some("rules"), None) => Ok(Some(Handling::Rules)),
        (Some("penalty"), None) => Ok(Some(Handling::Penalty)),
        (None, None) => Ok(None),
        (Some(other), _) => Err(Error::new(format!(
            "handling must be rules, epsilon, epsilon-fixed or penalty, not \"{}\"",
            excerpt(other)
        ))),
    }
}

/// A fresh seed from the system, short enough to read out.
pub fn random_seed() -> Result<u64> {
    let bits = getrandom::u32().map_err(|_| Error::new("the system gave no random seed; type one"))?;
    Ok(u64::from(bits % 1_000_000))
}
