//! The algorithms, one to a file, put together from the parts in `evolution`.

mod apde_ns;
mod apde_ns_low;
mod cal_shade;
mod de;
mod l_shade44;
mod l_shade44_ide;
pub mod parameters;
mod plus;
mod sade;
mod sajde;
mod ude;

use crate::error::{Error, Result, excerpt};
use crate::evolution::Evolution;
use crate::evolution::handling::{Judge, Rule};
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

    /// The memory it holds, where that is large enough to limit a run's checkpoints.
    fn bytes(&self) -> usize {
        0
    }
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
    pub judge: Judge,
    /// Whether a typed problem is searched by its structure too.
    pub reads_formula: bool,
}

impl Setup {
    fn new(algorithm: impl Algorithm + 'static, size: usize, archive_rate: f64) -> Self {
        Self {
            algorithm: Box::new(algorithm),
            size,
            archive_rate,
            judge: Judge::fixed(Rule::Feasibility),
            reads_formula: false,
        }
    }
}

pub struct Entry {
    pub id: &'static str,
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

    /// Rises whenever its seeded runs change.
    pub fn revision(&self) -> u32 {
        match self.id {
            DEFAULT => 3,
            id if id == apde_ns::LITERAL.id => 2,
            _ => 1,
        }
    }
}

pub const DEFAULT: &str = plus::ENTRY.id;

pub static CATALOGUE: [Entry; 17] = [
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
    apde_ns::PBEST_ONLY,
    apde_ns::RANDRL_ONLY,
    apde_ns::constant::<5>("apde-ns-5np"),
    apde_ns::constant::<10>("apde-ns-10np"),
    apde_ns::constant::<15>("apde-ns-15np"),
    apde_ns::constant::<20>("apde-ns-20np"),
];

pub fn find(id: &str) -> Result<&'static Entry> {
    CATALOGUE.iter().find(|entry| entry.id == id).ok_or_else(|| {
        let known: Vec<_> = CATALOGUE.iter().map(|entry| entry.id).collect();
        Error::new(format!("there is no algorithm \"{}\"; choose from {}", excerpt(id), known.join(", ")))
    })
}
