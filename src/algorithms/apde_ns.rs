//! APDE-NS, and the variants of its Section IV-D.
//!
//! # References
//! Y. Fu, H. Wang and M.-Z. Yang, "An Adaptive Population Size Differential Evolution with Novel Mutation
//! Strategy for Constrained Optimization". Equation numbers throughout the crate are its own.

use super::parameters::{MEMORY, PBEST, Parameter, Scale, Values};
use super::{Algorithm, Entry, Family, Outlook, Setup, Steps, propose_by};
use crate::evolution::Evolution;
use crate::evolution::control::{Control, Memory, Reading};
use crate::evolution::crossover::Crossover;
use crate::evolution::mutation::Switch;
use crate::evolution::schedule::{EXPLOITING_FROM, Phase, ThreeStage};
use crate::maths::random::Random;

/// 24·D up to D = 10, 19·D at 30, and 16·D from 50.
fn first_size(Scale { dimension, .. }: Scale) -> f64 {
    let factor = 24.0 - 0.25 * (dimension.clamp(10.0, 30.0) - 10.0) - 0.15 * (dimension.clamp(30.0, 50.0) - 30.0);
    libm::round(factor * dimension)
}

pub const POPULATION: Parameter = Parameter::population(first_size);
pub const SMALLEST: Parameter = Parameter::smallest(|_| 6.0);
pub const ARCHIVE: Parameter = Parameter::archive(|_| 2.0);
pub const INFLUENCE: Parameter = Parameter::real("influence", "Influence cc", |_| 0.3, 0.0, 2.0);
pub const GROUPS: &[&str] = &["pbest/bin", "pbest/exp", "randrl/bin", "randrl/exp"];
/// The crossover of subpopulation `k` is at `k % 2`.
pub const CROSSOVERS: [Crossover; 2] = [Crossover::Binomial, Crossover::Exponential];

pub const ENTRY: Entry = Entry {
    id: "apde-ns",
    name: "APDE-NS",
    family: Family::Main,
    summary: "The paper's algorithm, read so that it reaches the paper's tables.",
    groups: GROUPS,
    parameters: &[POPULATION, SMALLEST, MEMORY, PBEST, ARCHIVE, INFLUENCE],
    build: |values| adaptive(values, Variant::Full),
};

pub const LITERAL: Entry = Entry {
    id: "apde-ns-literal",
    name: "APDE-NS as printed",
    family: Family::Variant,
    summary: "APDE-NS as its pseudocode is printed, which falls short of the paper's tables.",
    build: |values| adaptive(values, Variant::Literal),
    ..ENTRY
};

pub const PBEST_ONLY: Entry = Entry {
    id: "apde-ns-a",
    name: "APDE-NS, pbest only",
    family: Family::Variant,
    summary: "APDE-NS with current-to-pbest/1 only, and no state switch.",
    groups: &["pbest/bin 1", "pbest/exp 1", "pbest/bin 2", "pbest/exp 2"],
    parameters: &[POPULATION, SMALLEST, MEMORY, PBEST, ARCHIVE],
    build: |values| adaptive(values, Variant::PbestOnly),
};

pub const RANDRL_ONLY: Entry = Entry {
    id: "apde-ns-b",
    name: "APDE-NS, randrl only",
    family: Family::Variant,
    summary: "APDE-NS with randrl/1 only, and no state switch.",
    groups: &["randrl/bin 1", "randrl/exp 1", "randrl/bin 2", "randrl/exp 2"],
    parameters: &[POPULATION, SMALLEST, MEMORY],
    build: |values| adaptive(values, Variant::RandrlOnly),
};

pub const fn constant<const FACTOR: usize>(id: &'static str, name: &'static str) -> Entry {
    Entry {
        id,
        name,
        family: Family::Variant,
        summary: "APDE-NS with a constant population, a multiple of the number of variables.",
        groups: GROUPS,
        parameters: &[MEMORY, PBEST, ARCHIVE, INFLUENCE],
        build: |values| setup(values, Variant::Full, FACTOR * values.scale.dimension as usize, None),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Variant {
    Full,
    Literal,
    PbestOnly,
    RandrlOnly,
}

#[derive(Clone)]
struct ApdeNs {
    variant: Variant,
    schedule: Option<ThreeStage>,
    memories: [Memory; 4],
    pbest: f64,
    /// `cc`, where the mutations switch state.
    influence: Option<f64>,
    switch: Option<Switch>,
    /// Whether the present trials were made in the last tenth of the budget.
    last_stage: bool,
}

impl ApdeNs {
    fn heads_for_pbest(&self, group: usize) -> bool {
        match self.variant {
            Variant::PbestOnly => true,
            Variant::RandrlOnly => false,
            Variant::Full | Variant::Literal => group < 2 || self.last_stage,
        }
    }
}

fn adaptive(values: &Values, variant: Variant) -> Setup {
    let size = values.whole("population");
    let mut schedule = ThreeStage::new(size, values.whole("minPopulation"));
    schedule.keeps_line = variant == Variant::Literal;
    setup(values, variant, size, Some(schedule))
}

fn setup(values: &Values, variant: Variant, size: usize, schedule: Option<ThreeStage>) -> Setup {
    let reading = if variant == Variant::Literal { Reading::PRINTED } else { Reading::L_SHADE44 };
    let memories = std::array::from_fn(|_| Memory::new(values.whole("memory"), reading));
    let (pbest, influence) = (values.find("pbest").unwrap_or(0.0), values.find("influence"));
    Setup::new(
        ApdeNs { variant, schedule, memories, pbest, influence, switch: None, last_stage: false },
        size,
        values.find("archive").unwrap_or(0.0),
    )
}

/// Shrinks the population as the three stages say, and deals it anew.
pub fn resize(schedule: Option<&mut ThreeStage>, evolution: &mut Evolution) -> Outlook {
    let Some(schedule) = schedule else {
        evolution.deal();
        let reason = "The size is constant in this variant; only the four subpopulations' shares change.";
        return Outlook { stage: "search", reason };
    };
    let feasible_rate = evolution.population.feasible_rate();
    evolution.shrink(schedule.next(evolution.size(), evolution.progress(), feasible_rate));
    evolution.deal();
    let (stage, reason) = match schedule.phase {
        Phase::Exploring if feasible_rate == 0.0 => (
            "explore",
            "Nothing is feasible yet, so points compete on violation, while the size falls on its linear plan.",
        ),
        Phase::Exploring => {
            ("explore", "The first half of the budget is for exploring, so the size falls on its linear plan.")
        }
        Phase::Holding => {
            ("balance", "The size is held because nothing is feasible yet, which keeps variety for the hunt.")
        }
        Phase::Balancing if feasible_rate < 1.0 => {
            ("balance", "Only part of the population is feasible, so the size falls at that share of the full pace.")
        }
        Phase::Balancing => ("balance", "Every point is feasible, so the size falls at full pace."),
        Phase::OnLine => ("balance", "Most of the population is feasible, so the size keeps to its linear plan."),
        Phase::Cut => (
            "exploit",
            "Under 60% was feasible with a tenth of the budget left, so the population was cut to polish its best.",
        ),
        Phase::Exploiting => {
            ("exploit", "The last tenth of the budget is for polishing, so the size falls to its minimum.")
        }
    };
    Outlook { stage, reason }
}

impl Steps for ApdeNs {
    fn begin(&mut self, evolution: &mut Evolution, targets: &mut Vec<usize>) {
        self.switch = self.influence.map(|influence| Switch::read(evolution, influence));
        self.last_stage = evolution.progress() >= EXPLOITING_FROM;
        evolution.choose_donors(None, self.pbest);
        evolution.population.list_by_group(targets);
    }

    #[inline]
    fn centre(&self, group: usize, random: &mut Random) -> Control {
        self.memories[group].centre(random)
    }

    #[inline]
    fn control(&self, group: usize, centre: Control, random: &mut Random) -> Control {
        self.memories[group].around(centre, random)
    }

    #[inline]
    fn mutate(&self, evolution: &mut Evolution, target: usize, f: f64) {
        let group = usize::from(evolution.population.groups[target]);
        if self.variant == Variant::Literal && evolution.trials.last().is_none_or(|last| last.group != group) {
            evolution.choose_donors(Some(group), self.pbest);
        }
        if self.heads_for_pbest(group) {
            evolution.current_to_pbest(target, f, self.switch);
        } else {
            evolution.randrl(target, f, self.switch);
        }
    }

    fn crossover(&self, group: usize) -> Crossover {
        CROSSOVERS[group % 2]
    }
}

impl Algorithm for ApdeNs {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        resize(self.schedule.as_mut(), evolution)
    }

    fn drop_schedule(&mut self) {
        self.schedule = None;
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        propose_by(self, evolution);
    }

    fn steps(&mut self) -> Option<&mut dyn Steps> {
        Some(self)
    }

    fn select(&mut self, evolution: &mut Evolution) {
        if self.variant == Variant::Literal {
            evolution.select_as_printed(|group| self.heads_for_pbest(group));
        } else {
            evolution.select();
        }
        for trials in evolution.trials.chunk_by(|a, b| a.group == b.group) {
            self.memories[trials[0].group].learn(trials, trials[0].group);
        }
    }
}
