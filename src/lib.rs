//! Constrained optimisation by differential evolution.
//!
//! A problem is text in the problem language, or closures with bounds:
//!
//! ```
//! use apde::{Problem, Settings, Status, solve};
//!
//! let problem = Problem::minimize(&[(-5.0, 5.0), (-5.0, 5.0)], |x| x[0] * x[0] + x[1] * x[1])
//!     .inequality(|x| 2.0 - x[0] - x[1])
//!     .build()?;
//! let solution = solve(&problem, &Settings::default().seed(7))?;
//! assert_eq!(solution.status, Status::Feasible);
//! assert!((solution.objective.unwrap() - 2.0).abs() < 1e-9);
//! # Ok::<(), apde::Error>(())
//! ```
//!
//! A [`Run`] takes one generation at a time, and can go back:
//!
//! ```
//! use apde::{Problem, Run, Settings};
//!
//! let problem = Problem::parse("x in [0, 6]\nmaximize x(6 - x)")?;
//! let mut run = Run::new(&problem, &Settings::default().algorithm("apde-ns").budget(1000))?;
//! run.step()?;
//! let first = run.positions().to_vec();
//! run.seek(20)?;
//! run.seek(1)?;
//! assert_eq!(run.positions(), first);
//! # Ok::<(), apde::Error>(())
//! ```

#![forbid(unsafe_code)]

mod algorithms;
mod branch;
mod error;
mod evolution;
mod experiment;
mod formula;
mod import;
mod language;
mod local;
mod maths;
mod plot;
mod problem;
mod recipe;
mod run;
mod solver;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use branch::{Proof, ProofStatus};
pub use error::{Error, Fix, Place, Reading};
pub use evolution::handling::Handling;
pub use problem::{FunctionProblem, Problem};
pub use run::{Record, Run, Settings, solve};
pub use solver::{ConstraintValue, Ending, Solution, Status, Stop, Ties};

/// Runs the manual's Rust samples as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

/// For this crate's own command line, tests and benchmarks. Anything here may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::algorithms::{DEFAULT as DEFAULT_ALGORITHM, parameters::Scale};
    pub use crate::experiment::{ROW_FORMAT, Row, measure, overhead, presets, study, table};
    pub use crate::plot::{Axis, Spacing, chart, design, landscape, sheet};
    pub use crate::problem::{Evaluate, cec2017, evaluator, gallery, open};
    pub use crate::recipe::builtin::{EXAMPLES as EXAMPLE_RECIPES, named as named_recipe};
    pub use crate::recipe::{read as read_recipe, typeset as typeset_recipe};
    pub mod language {
        pub use crate::import::{Understood, colours, decode, is_code, read};
        pub use crate::language::print::{javascript, latex, print, typeset};
    }
    pub use crate::formula::{
        curve::Curve,
        number::{Constant, Number},
        operation::{Binary, FUNCTIONS},
        ranges::Ranges,
        slopes::Slopes,
    };
    pub use crate::maths::{interval::Interval, shown};
    pub use crate::run::{
        AskTell, Goal, MAX_SEED, Results, Search, Timeline, catalogue, handling_named, random_seed, recipe_of,
    };
    pub use crate::solver::window;
}
