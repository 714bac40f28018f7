//! The algorithms, one to a file, put together from the parts in `evolution`.

mod apde_ns;
mod apde_ns_low;
mod cal_shade;
mod cma_es;
mod de;
mod ga;
mod l_shade44;
mod l_shade44_ide;
pub mod parameters;
mod plus;
mod pso;
mod sade;
mod sajde;
mod sqp;
mod ude;

pub use plus::{Exchange, Favourite, FormulaSolver};

use crate::evolution::control::Control;
use crate::evolution::crossover::Crossover;
use crate::evolution::handling::{ConstraintHandler, Rule};
use crate::evolution::{Batch, Evolution};
use crate::maths::random::Random;
use parameters::{Parameter, Values};

/// What an algorithm is about to do, and why.
#[derive(Clone, Copy, Debug)]
pub struct Outlook {
    pub stage: &'static str,
    pub reason: &'static str,
}

/// The run scatters and evaluates a first population, then goes round: `prepare`, `propose`, evaluate, `select`.
pub trait Algorithm: Duplicate {
    /// Sets the size and the subpopulations of the coming generation.
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook;

    /// Adds at least one point to the batch.
    fn propose(&mut self, evolution: &mut Evolution);

    /// Takes in the batch's scores. In the last generation there may be fewer than were proposed.
    fn select(&mut self, evolution: &mut Evolution);

    /// Takes in points that it did not propose, after `select`.
    fn hear(&mut self, evolution: &mut Evolution, news: &Batch) {
        evolution.admit(news);
    }

    /// Its own idea, as lines in the plane of two variables: each a run of coordinate pairs.
    fn sketch(&self, _evolution: &Evolution, _axes: [usize; 2]) -> Vec<Vec<[f64; 2]>> {
        vec![]
    }

    /// What has gone wrong with its own rules.
    fn warnings(&self) -> Vec<String> {
        vec![]
    }

    /// The steps of its trials, if a recipe may replace them.
    fn steps(&mut self) -> Option<&mut dyn Steps> {
        None
    }

    /// Leaves the population's size to a recipe from now on.
    fn drop_schedule(&mut self) {}

    /// Its dealings with the run's solver, if it has points refined.
    fn exchange(&mut self) -> Option<&mut Exchange> {
        None
    }

    /// The memory it holds, where that is large enough to limit a run's checkpoints.
    fn bytes(&self) -> usize {
        0
    }
}

/// How a differential evolution makes its trials, step by step.
pub trait Steps {
    /// Gets ready for a generation, and lists the individuals in the order that they make their trials.
    fn begin(&mut self, evolution: &mut Evolution, targets: &mut Vec<usize>);

    /// The F and CR that a subpopulation has remembered, or been given.
    fn centre(&self, group: usize, random: &mut Random) -> Control;

    /// The F and CR of one trial.
    fn control(&self, _group: usize, centre: Control, _random: &mut Random) -> Control {
        centre
    }

    fn mutate(&self, evolution: &mut Evolution, target: usize, f: f64);

    fn crossover(&self, group: usize) -> Crossover;
}

/// A generation of trials, made by an algorithm's own steps.
#[inline(always)]
fn propose_by(steps: &mut impl Steps, evolution: &mut Evolution) {
    let mut targets = std::mem::take(&mut evolution.targets);
    steps.begin(evolution, &mut targets);
    for &target in &targets {
        let group = usize::from(evolution.population.groups[target]);
        let centre = steps.centre(group, &mut evolution.random);
        let control = steps.control(group, centre, &mut evolution.random);
        steps.mutate(evolution, target, control.f);
        evolution.cross(target, steps.crossover(group), control);
    }
    evolution.targets = targets;
}

/// Lets a run keep checkpoints of any algorithm.
pub trait Duplicate {
    fn duplicate(&self) -> Box<dyn Algorithm>;
}

impl<T: Algorithm + Clone + 'static> Duplicate for T {
    fn duplicate(&self) -> Box<dyn Algorithm> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Algorithm> {
    fn clone(&self) -> Self {
        (**self).duplicate()
    }
}

/// An algorithm, with how its run should start.
pub struct Setup {
    pub algorithm: Box<dyn Algorithm>,
    pub size: usize,
    pub archive_rate: f64,
    /// Used unless the user chooses a constraint handling.
    pub handler: ConstraintHandler,
    /// Whether a typed problem is searched by its structure too.
    pub reads_formula: bool,
}

impl Setup {
    fn new(algorithm: impl Algorithm + 'static, size: usize, archive_rate: f64) -> Self {
        Self {
            algorithm: Box::new(algorithm),
            size,
            archive_rate,
            handler: ConstraintHandler::fixed(Rule::Feasibility),
            reads_formula: false,
        }
    }
}

/// The groups of a menu, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Main,
    Classic,
    Rival,
    Other,
    Variant,
}

impl Family {
    pub fn title(self) -> &'static str {
        match self {
            Self::Main => "APDE-NS",
            Self::Classic => "The classic DEs",
            Self::Rival => "The paper's rivals",
            Self::Other => "Other families",
            Self::Variant => "Variants of APDE-NS",
        }
    }
}

pub struct Entry {
    pub id: &'static str,
    /// As a menu has it.
    pub name: &'static str,
    pub family: Family,
    pub summary: &'static str,
    /// The names of its subpopulations or strategies.
    pub groups: &'static [&'static str],
    pub parameters: &'static [Parameter],
    pub build: fn(&Values) -> Setup,
}

impl Entry {
    /// Whether it needs no bounds and meets constraints as written. The others keep a competition's rules.
    pub fn is_exact(&self) -> bool {
        self.id == DEFAULT
    }

    /// Whether a parameter is gone, but still accepted since released programs and links may set it.
    pub fn has_retired(&self, parameter: &str) -> bool {
        self.id == DEFAULT && parameter == "restarts"
    }

    /// Rises whenever its seeded runs change.
    pub fn revision(&self) -> u32 {
        match self.id {
            DEFAULT => 6,
            id if id == apde_ns::LITERAL.id || id == cma_es::ENTRY.id => 2,
            _ => 1,
        }
    }
}

pub const DEFAULT: &str = plus::ENTRY.id;

pub static CATALOGUE: [Entry; 21] = [
    apde_ns::ENTRY,
    plus::ENTRY,
    apde_ns_low::ENTRY,
    apde_ns::LITERAL,
    de::ENTRY,
    l_shade44::ENTRY,
    cal_shade::ENTRY,
    sade::ENTRY,
    ude::ENTRY,
    l_shade44_ide::ENTRY,
    sajde::ENTRY,
    cma_es::ENTRY,
    pso::ENTRY,
    ga::ENTRY,
    sqp::ENTRY,
    apde_ns::PBEST_ONLY,
    apde_ns::RANDRL_ONLY,
    apde_ns::constant::<5>("apde-ns-5np", "APDE-NS, 5·D points"),
    apde_ns::constant::<10>("apde-ns-10np", "APDE-NS, 10·D points"),
    apde_ns::constant::<15>("apde-ns-15np", "APDE-NS, 15·D points"),
    apde_ns::constant::<20>("apde-ns-20np", "APDE-NS, 20·D points"),
];

pub fn find(id: &str) -> Option<&'static Entry> {
    CATALOGUE.iter().find(|entry| entry.id == id)
}
