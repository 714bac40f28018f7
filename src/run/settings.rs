use super::catalogue;
use crate::algorithms::parameters::{Given, MAX_POPULATION, Scale, Values};
use crate::algorithms::{self, Entry, Setup};
use crate::error::{Error, Result, excerpt, grouped};
use crate::evolution::handling::{ConstraintHandler, Handling};
use crate::problem::{Problem, Shape};
use crate::recipe::{self, Recipe, builtin};
use crate::solver::Terms;

/// The largest whole number that JavaScript holds exactly.
pub const MAX_SEED: u64 = (1 << 53) - 1;
/// CEC 2017's budget for each variable.
const USUAL_BUDGET: u64 = 20_000;
/// About the work that the search of a formula may take, in the same units.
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
    /// The algorithm's id, which for a published recipe is not its base's.
    pub id: &'static str,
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
        let shape = problem.shape();
        let usual = USUAL_BUDGET * shape.dimension() as u64;
        if !self.searches_formula() || problem.formula().is_none() {
            return self.budget.unwrap_or(usual);
        }
        let work_each = 200 + 12 * (shape.dimension() + shape.width()) as u64 + problem.cost() as u64 / 2;
        let thousands = (MAX_EVOLUTION_WORK / work_each / 1000).max(1);
        self.budget.unwrap_or(usual.min(1000 * thousands))
    }

    fn searches_formula(&self) -> bool {
        let turns_it_off = |(name, value): &(String, Given)| {
            ["formula", "refine"].contains(&&name[..]) && *value == Given::Choice("off".into())
        };
        let is_default_solver = self.algorithm == algorithms::DEFAULT && self.recipe.is_none();
        self.prove || (is_default_solver && !self.parameters.iter().any(turns_it_off))
    }

    /// Checks everything, and builds the algorithm.
    pub(crate) fn setup(&self, problem: &Problem) -> Result<Plan> {
        let published = builtin::published(&self.algorithm).filter(|_| self.recipe.is_none());
        let text = self.recipe.as_deref().or(published.map(|(_, text)| text));
        let recipe = text.map(|text| recipe::read(text, &self.parameters)).transpose()?;
        let entry = match &recipe {
            Some(recipe) => recipe.base,
            None => self.entry()?,
        };
        let (shape, budget) = (problem.shape(), self.budget_for(problem));
        self.check_numbers(budget)?;
        if let Some(start) = &self.start {
            check_start(start, shape)?;
        }
        let scale = Scale { dimension: shape.dimension() as f64, budget: budget as f64 };
        let given = match &recipe {
            Some(recipe) => self.parameters_beside(recipe, scale)?,
            None => self.parameters.clone(),
        };
        let values = Values::resolve(entry, &given, scale)?;
        let room = MAX_CELLS as usize / (shape.dimension() + shape.constraints.len());
        let mut setup = match &recipe {
            Some(recipe) => recipe.setup(&values, room.min(MAX_POPULATION as usize))?,
            None => (entry.build)(&values),
        };
        if setup.size > room {
            let limit = grouped(MAX_CELLS);
            return Err(Error::new(format!("population × (variables + constraints) is past the limit of {limit}")));
        }
        if let Some(handling) = self.handling {
            setup.handler = ConstraintHandler::following(handling, false);
        }
        let label = recipe.filter(|_| published.is_none()).map(|recipe| recipe.label());
        Ok(Plan { id: published.map_or(entry.id, |(id, _)| id), entry, setup, recipe: label })
    }

    fn entry(&self) -> Result<&'static Entry> {
        algorithms::find(&self.algorithm).ok_or_else(|| catalogue::unknown(&self.algorithm))
    }

    fn check_numbers(&self, budget: u64) -> Result<()> {
        if self.seed > MAX_SEED {
            return Err(Error::new(format!("seed must be from 0 to the limit of {MAX_SEED}, not {}", self.seed)));
        }
        for (name, count, most) in [("budget", budget, MAX_BUDGET), ("effort", self.effort, MAX_EFFORT)] {
            if !(1..=most).contains(&count) {
                let (most, count) = (grouped(most), grouped(count));
                return Err(Error::new(format!("{name} must be from 1 to the limit of {most}, not {count}")));
            }
        }
        let epsilon = match self.handling {
            Some(Handling::Epsilon(level) | Handling::FixedEpsilon(level)) => level,
            _ => None,
        };
        for (name, value) in [("tolerance", self.tolerance), ("epsilon", epsilon)] {
            if let Some(value) = value.filter(|value| *value < 0.0 || !value.is_finite()) {
                return Err(Error::new(format!("{name} must be a finite number, 0 or more, not {value:?}")));
            }
        }
        Ok(())
    }

    /// The parameters that go to a recipe's base. What the recipe has settled in another way is refused.
    fn parameters_beside(&self, recipe: &Recipe, scale: Scale) -> Result<Vec<(String, Given)>> {
        let is_published = self.recipe.is_none();
        if !is_published && self.algorithm != recipe.base.id && self.algorithm != algorithms::DEFAULT {
            let (base, chosen) = (recipe.base.id, excerpt(&self.algorithm));
            return Err(Error::new(format!("the recipe is based on {base}, so the algorithm cannot be {chosen}")));
        }
        let subject = if is_published { &self.algorithm } else { "the recipe" };
        if let Some(rule) = recipe.rule_for_handling().filter(|_| self.handling.is_some()) {
            return Err(Error::new(format!("{subject}'s {rule} replaces the constraint handling, so choose no other")));
        }
        let sliders: Vec<&str> = recipe.sliders.iter().map(|slider| &slider.name[..]).collect();
        let mut given: Vec<_> =
            self.parameters.iter().filter(|(name, _)| !sliders.contains(&&name[..])).cloned().collect();
        for (name, _) in given.iter().filter(|(name, _)| name != "population") {
            if is_published {
                let known = [&["population"], &sliders[..]].concat().join(", ");
                return Err(Error::new(format!("{subject} has no parameter \"{}\"; it has {known}", excerpt(name))));
            }
            if let Some(rule) = recipe.rule_for(name) {
                return Err(Error::new(format!(
                    "the parameter {name} would have no effect, since the recipe has a rule for {rule}; leave one out"
                )));
            }
        }
        if given.iter().all(|(name, _)| name != "population") {
            given.extend(recipe.first_size(scale.dimension)?.map(|size| ("population".into(), Given::Number(size))));
        }
        Ok(given)
    }

    pub(super) fn terms(&self, plan: &Plan, problem: &Problem) -> Terms {
        Terms {
            algorithm: plan.id,
            is_exact: plan.entry.is_exact(),
            recipe: plan.recipe.clone(),
            seed: self.seed,
            budget: self.budget_for(problem),
            first_size: plan.setup.size,
            tolerance: self.tolerance,
            reads_formula: plan.setup.reads_formula,
            prove: self.prove,
            effort: self.effort,
        }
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
    let scale = Scale { dimension: 1000.0, budget: 1e9 };
    if let Some((_, text)) = builtin::published(&settings.algorithm) {
        let recipe = recipe::read(text, &settings.parameters)?;
        let bare =
            Settings { parameters: settings.parameters.clone(), ..Settings::default().algorithm(&settings.algorithm) };
        Values::resolve(recipe.base, &bare.parameters_beside(&recipe, scale)?, scale)?;
        return Ok(builtin::with_values(text, &settings.parameters));
    }
    builtin::rules_of_base(&settings.algorithm, &Values::resolve(settings.entry()?, &settings.parameters, scale)?)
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
