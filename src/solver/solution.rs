//! The result of a run, in the user's terms.

use crate::branch::Proof;
use crate::error::Reading;
use serde::{Serialize, Serializer};

/// Numbers by the names of their variables, in the order declared.
pub type ByName = Vec<(String, f64)>;

/// The best point that a run found. It serialises as `apde solve --json` prints it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The version of this layout.
    pub format: u32,
    /// Whether the point meets every constraint.
    pub status: Status,
    /// The objective, unless the status is undefined.
    pub objective: Option<f64>,
    /// Each variable's name and value, in the order declared.
    #[serde(serialize_with = "as_map")]
    pub variables: Vec<(String, f64)>,
    /// The mean amount by which the constraints fail, unless the status is undefined.
    pub violation: Option<f64>,
    /// Each constraint at the point.
    pub constraints: Vec<ConstraintValue>,
    /// Evaluations spent.
    pub evaluations: u64,
    /// Why the run stopped.
    pub stop: Stop,
    /// The algorithm's id.
    pub algorithm: &'static str,
    /// The seed.
    pub seed: u64,
    /// `built-in` or `official`, for a CEC 2017 problem.
    pub instance: Option<&'static str>,
    /// Ways in which the result may mislead.
    pub warnings: Vec<String>,
    /// The names of the variables that rest on one of their own finite bounds.
    #[serde(rename = "atBound")]
    pub at_bound: Vec<String>,
    /// What was proved, if a proof was asked for and the problem is typed.
    pub proof: Option<Proof>,
    /// The choices that were made in reading the text.
    pub readings: Vec<Reading>,
    /// What the result amounts to.
    pub ending: Ending,
    /// The band that the equalities were widened to, where the answer depends on one that was not asked for.
    pub widened: Option<f64>,
    /// Under `prove`, the distinct points found that tie for best, at most 20. The first is `variables`. It is empty
    /// where the ending has no optimum.
    #[serde(serialize_with = "as_maps")]
    pub optima: Option<Vec<Vec<(String, f64)>>>,
    /// Under `prove`, what is known of the optima beyond those.
    pub ties: Option<Ties>,
    /// The value at the point of each `let` that depends on the variables or has indices, by a name such as `s[3]`.
    /// One that is undefined there is left out.
    #[serde(serialize_with = "as_map")]
    pub formulas: Vec<(String, f64)>,
    /// The name of the recipe that changed the algorithm, and after an `@` a hash of its rules.
    pub recipe: Option<String>,
}

/// What a result amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// The point is proved to be optimal.
    Optimal,
    /// The point is feasible, and a better one may exist.
    BestFound,
    /// It is proved that no point is feasible.
    Infeasible,
    /// No feasible point was found, and one may exist.
    NoneFound,
    /// The objective improves without end, and the point is one on the way.
    Unbounded,
    /// The best value is a limit that no point reaches, and the point is one on the way.
    Limit,
}

/// What kind of point a run found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It meets every constraint.
    Feasible,
    /// It is the nearest to feasible that was found. A feasible point may still exist.
    Infeasible,
    /// The objective or a constraint was NaN or infinite at every point tried.
    Undefined,
}

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stop {
    /// The budget is spent.
    Budget,
    /// The result was taken before the end.
    Unfinished,
    /// A proof was asked for, and is complete.
    Proof,
}

/// One constraint at the best point.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ConstraintValue {
    /// The constraint as the user wrote it.
    pub text: String,
    /// `g` or `h`: an inequality holds at 0 or below, an equality near 0. None where it is undefined.
    pub value: Option<f64>,
    /// Whether it holds.
    pub satisfied: bool,
    /// Whether it holds with no room to spare.
    pub active: bool,
    /// How fast the best objective changes as the right side rises, where that is known.
    pub multiplier: Option<f64>,
}

/// What is known of the optima beyond those that are listed.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ties {
    /// Whether it is proved that there are no others, but for their repeats.
    pub complete: bool,
    /// Whether a whole curve or face of points was found to tie.
    pub edge: bool,
    /// The variables in which the optima repeat, each with its period.
    #[serde(serialize_with = "as_map")]
    pub periods: Vec<(String, f64)>,
}

fn as_map<S: Serializer>(pairs: &[(String, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

fn as_maps<S: Serializer>(points: &Option<Vec<ByName>>, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Point<'a>(#[serde(serialize_with = "as_map")] &'a [(String, f64)]);
    points.as_ref().map(|points| points.iter().map(|point| Point(point)).collect::<Vec<_>>()).serialize(serializer)
}
