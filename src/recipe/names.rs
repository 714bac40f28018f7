//! The words of a recipe: its rules, what the run gives them, and when each of those is known.

/// When a rule is worked out. From `Trial` to `Outcome` they follow each other, for each trial.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moment {
    /// Before there is a population.
    Setup,
    Generation,
    /// As a point gets its fitness.
    Score,
    Trial,
    F,
    Cr,
    Mutant,
    /// Once the trial has been evaluated.
    Outcome,
    /// Once every trial's outcome is known.
    Learning,
}

/// The moments at which a value is known.
#[derive(Clone, Copy, Debug)]
pub struct Moments(u16);

impl Moments {
    pub const ALWAYS: Self = Self::between(Moment::Setup, Moment::Learning);
    pub const RUNNING: Self = Self::between(Moment::Generation, Moment::Learning);
    /// The order of the points rests on their fitness, so that cannot use it.
    pub const RANKED: Self = Self(Self::RUNNING.0 & !(1 << Moment::Score as u16));
    const IN_TRIAL: Self = Self::from(Moment::Trial);
    const IN_SLOT: Self = Self::between(Moment::Trial, Moment::Learning);

    const fn between(first: Moment, last: Moment) -> Self {
        Self((2 << last as u16) - (1 << first as u16))
    }

    /// From one moment of a trial to its outcome.
    const fn from(first: Moment) -> Self {
        Self::between(first, Moment::Outcome)
    }

    pub const fn only(moment: Moment) -> Self {
        Self::between(moment, moment)
    }

    pub fn has(self, moment: Moment) -> bool {
        self.0 & (1 << moment as u16) != 0
    }

    pub fn shared_with(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

macro_rules! inputs {
    ($($variant:ident $name:literal $known:expr,)+) => {
        /// What the run gives a rule.
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
        pub enum Input { $($variant),+ }
        pub const INPUTS: &[(Input, &str, Moments)] = &[$((Input::$variant, $name, $known)),+];
    };
}

inputs! {
    T "t" Moments::RUNNING,
    Before "before" Moments::RUNNING,
    Pfeas "pfeas" Moments::RUNNING,
    Rdiv "rdiv" Moments::RUNNING,
    Size "size" Moments::RUNNING,
    First "first" Moments::RUNNING,
    Last "last" Moments::RUNNING,
    Dimension "D" Moments::ALWAYS,
    Objective "f" Moments::from(Moment::Score),
    Violation "violation" Moments::from(Moment::Score),
    Group "group" Moments::IN_TRIAL,
    CentreF "mF" Moments::IN_TRIAL,
    CentreCr "mCR" Moments::IN_TRIAL,
    F "F" Moments::from(Moment::Cr),
    Cr "CR" Moments::from(Moment::Mutant),
    X "x" Moments::IN_TRIAL,
    Best "best" Moments::RANKED,
    Pbest "pbest" Moments::from(Moment::F),
    Lower "lower" Moments::RUNNING,
    Upper "upper" Moments::RUNNING,
    R1 "r1" Moments::IN_TRIAL,
    R2 "r2" Moments::IN_TRIAL,
    R3 "r3" Moments::IN_TRIAL,
    R4 "r4" Moments::IN_TRIAL,
    R5 "r5" Moments::IN_TRIAL,
    Old "old" Moments::IN_TRIAL,
    A "a" Moments::IN_TRIAL,
    B "b" Moments::IN_TRIAL,
    C "c" Moments::IN_TRIAL,
    Trial "trial" Moments::only(Moment::Outcome),
    Gain "gain" Moments::only(Moment::Outcome),
    Slot "slot" Moments::IN_SLOT,
    Slots "slots" Moments::RUNNING,
    Binomial "binomial" Moments::only(Moment::Mutant),
    Exponential "exponential" Moments::only(Moment::Mutant),
    NoCrossover "none" Moments::only(Moment::Mutant),
}

/// The values that a `crossover` rule chooses among.
pub const CROSSOVERS: [Input; 3] = [Input::Binomial, Input::Exponential, Input::NoCrossover];

impl Input {
    pub fn named(name: &str) -> Option<Self> {
        INPUTS.iter().find(|input| input.1 == name).map(|input| input.0)
    }

    pub fn name(self) -> &'static str {
        INPUTS[self as usize].1
    }

    pub fn known(self) -> Moments {
        INPUTS[self as usize].2
    }

    pub fn is_point(self) -> bool {
        (Self::X..=Self::Trial).contains(&self)
    }

    /// Whether it is drawn at random, apart from the others of its kind.
    pub fn is_distinct_donor(self) -> bool {
        (Self::R1..=Self::Old).contains(&self)
    }

    /// Whether a recipe's own name may take its place unremarked, as released recipes may have done.
    pub fn gives_way(self) -> bool {
        self >= Self::Trial
    }
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Rule {
    Size,
    Fitness,
    F,
    Cr,
    Mutant,
    First,
    Slots,
    Archive,
    /// The share of the best points from which `pbest` is drawn.
    P,
    Crossover,
    Wins,
}

pub const RULES: [(Rule, &str, Moment); 11] = [
    (Rule::Size, "size", Moment::Generation),
    (Rule::Fitness, "fitness", Moment::Score),
    (Rule::F, "F", Moment::F),
    (Rule::Cr, "CR", Moment::Cr),
    (Rule::Mutant, "mutant", Moment::Mutant),
    (Rule::First, "first", Moment::Setup),
    (Rule::Slots, "slots", Moment::Setup),
    (Rule::Archive, "archive", Moment::Setup),
    (Rule::P, "p", Moment::Trial),
    (Rule::Crossover, "crossover", Moment::Mutant),
    (Rule::Wins, "wins", Moment::Outcome),
];

impl Rule {
    pub fn named(name: &str) -> Option<Self> {
        RULES.iter().find(|rule| rule.1 == name).map(|rule| rule.0)
    }

    pub fn name(self) -> &'static str {
        RULES[self as usize].1
    }

    pub fn moment(self) -> Moment {
        RULES[self as usize].2
    }

    /// Whether a recipe without this rule may use its name for something else, as released recipes may have done.
    pub fn gives_way(self) -> bool {
        self >= Self::First
    }
}

/// The ways to remember a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Storage {
    /// One for the whole run, updated in each generation.
    Keep,
    /// One for each point, updated when its trial wins.
    Carry,
    /// One for each slot of the memory, updated after a generation with a success.
    Learn,
}

impl Storage {
    pub const ALL: [Self; 3] = [Self::Keep, Self::Carry, Self::Learn];

    pub fn word(self) -> &'static str {
        ["keep", "carry", "learn"][self as usize]
    }

    pub fn updated(self) -> Moment {
        [Moment::Generation, Moment::Outcome, Moment::Learning][self as usize]
    }

    pub fn known(self) -> Moments {
        [Moments::RUNNING, Moments::IN_TRIAL, Moments::IN_SLOT][self as usize]
    }
}

/// What can be asked of a point that has been evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Objective,
    Violation,
    Rank,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Rand,
    Normal,
    Cauchy,
    Measure(Measure),
    Ranked,
    Mean,
    Lehmer,
}

/// Each function's token, and the fewest and the most values that it takes. A token that ends in [`CALLED`] is one that
/// no user can write; `lines` gives it to a word that is called and is no name of the recipe's own.
pub const FUNCTIONS: [(Function, &str, [usize; 2]); 9] = [
    (Function::Rand, "rand", [0, 0]),
    (Function::Normal, "normal", [2, 2]),
    (Function::Cauchy, "cauchy", [2, 2]),
    (Function::Measure(Measure::Objective), "f of", [1, 1]),
    (Function::Measure(Measure::Violation), "violation of", [1, 1]),
    (Function::Measure(Measure::Rank), "rank of", [1, 1]),
    (Function::Ranked, "ranked of", [1, 1]),
    (Function::Mean, "mean of", [1, 2]),
    (Function::Lehmer, "lehmer of", [1, 2]),
];
pub const CALLED: &str = " of";

impl Function {
    pub fn of_token(token: &str) -> Option<Self> {
        FUNCTIONS.iter().find(|function| function.1 == token).map(|function| function.0)
    }
}
