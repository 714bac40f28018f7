//! The points that tie for best, in the user's terms.

use super::Search;
use super::verdict::Verdict;
use crate::branch::Optima;
use serde::{Serialize, Serializer};

/// Numbers by the names of their variables, in the order declared.
pub type ByName = Vec<(String, f64)>;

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

pub fn as_map<S: Serializer>(pairs: &[(String, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

pub fn as_maps<S: Serializer>(points: &Option<Vec<ByName>>, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Point<'a>(#[serde(serialize_with = "as_map")] &'a [(String, f64)]);
    points.as_ref().map(|points| points.iter().map(|point| Point(point)).collect::<Vec<_>>()).serialize(serializer)
}

impl Search {
    pub(super) fn named(&self, values: impl IntoIterator<Item = (usize, f64)>) -> ByName {
        values.into_iter().map(|(k, value)| (self.problem.0.shape().variables[k].name.clone(), value + 0.0)).collect()
    }

    /// For an answer that may be an optimum. The others are looked for once the run is over.
    pub(super) fn optima(&self, verdict: &Verdict) -> (Vec<ByName>, Ties) {
        let certified = verdict.iterate.as_ref().filter(|answer| answer.enclosure.is_some() && self.done());
        let tree = self.witness(verdict).filter(|tree| tree.incumbent().is_some());
        let Optima { points, is_complete, has_edge, periods } = match tree.zip(certified) {
            Some((tree, answer)) => tree.optima(answer),
            None => Optima { points: vec![verdict.best.point.clone()], ..Optima::default() },
        };
        let points = points.into_iter().map(|point| self.named(point.into_iter().enumerate())).collect();
        (points, Ties { complete: is_complete, edge: has_edge, periods: self.named(periods) })
    }
}
