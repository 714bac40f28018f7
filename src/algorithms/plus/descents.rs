//! How `apde-ns-plus` opens on a black box with a small budget: one model-based descent after another, each from near
//! the best point so far.

use super::{Exchange, FormulaSolver};
use crate::evolution::Evolution;
use crate::formula::Variable;
use crate::local::trust_region::{Sample, TrustRegion};
use crate::maths::scales::is_wide;
use crate::problem::Score;

/// In evaluations for each variable: descents get all of the first, a share of what follows, and nothing of a budget
/// past the second, where evolution and differences do as well in far less time.
const BUDGETS: [u64; 2] = [100, 2000];
const SHARE: f64 = 0.7;
/// Fitting takes time as the cube of this.
const MAX_VARIABLES: usize = 40;
const FIRST_RADIUS: f64 = 0.2;

#[derive(Clone)]
pub struct Descents {
    /// When they stop, in evaluations.
    pub end: u64,
    /// The variables that can move.
    free: Vec<usize>,
    /// How far from 0 an equality may be.
    band: f64,
    descent: Option<TrustRegion>,
    is_first: bool,
    /// The radius that the next descent starts with.
    radius: f64,
    /// The points to evaluate next, in the unit box.
    wanted: Vec<Vec<f64>>,
}

impl Descents {
    /// Starts from the first population. None for a formula, a large budget, or variables that do not suit models.
    pub fn new(evolution: &Evolution, exchange: &Exchange) -> Option<Self> {
        let variables = &evolution.shape.variables;
        let free: Vec<usize> = (0..variables.len()).filter(|&k| variables[k].range() > 0.0).collect();
        let suits = |&k: &usize| {
            let variable = &variables[k];
            !variable.integer && variable.levels.is_empty() && !is_wide(variable.bounds())
        };
        let [whole, most] = BUDGETS.map(|each| each * free.len() as u64);
        let is_costly = exchange.formula_solver == FormulaSolver::Absent && evolution.budget <= most;
        if !is_costly || free.len() > MAX_VARIABLES || !free.iter().all(suits) {
            return None;
        }
        let band = exchange.band.unwrap_or(evolution.tolerance);
        let end = whole + (SHARE * evolution.budget.saturating_sub(whole) as f64) as u64;
        let mut descents =
            Self { end, free, band, descent: None, is_first: true, radius: FIRST_RADIUS, wanted: vec![] };
        descents.begin(evolution, evolution.start_or_leader());
        descents.descent.is_some().then_some(descents)
    }

    fn variables<'a>(&'a self, evolution: &'a Evolution) -> impl Iterator<Item = (usize, &'a Variable)> {
        self.free.iter().map(|&k| (k, &evolution.shape.variables[k]))
    }

    fn scaled(&self, evolution: &Evolution, point: &[f64]) -> Vec<f64> {
        self.variables(evolution).map(|(k, variable)| (point[k] - variable.lower) / variable.range()).collect()
    }

    fn unscaled(&self, evolution: &Evolution, shares: &[f64]) -> Vec<f64> {
        let mut point: Vec<f64> = evolution.shape.variables.iter().map(|variable| variable.lower).collect();
        for ((k, variable), &share) in self.variables(evolution).zip(shares) {
            point[k] =
                if share < 1.0 { variable.nearest(variable.lower + share * variable.range()) } else { variable.upper };
        }
        point
    }

    fn samples(&self, evolution: &Evolution) -> Vec<Sample> {
        let (shape, values) = (&evolution.shape, evolution.minimised_values());
        let rows = evolution.batch.points.chunks(shape.dimension()).zip(values.chunks(shape.width()));
        rows.map(|(point, values)| Sample { point: self.scaled(evolution, point), values: values.into() }).collect()
    }

    /// Starts a descent from one point of the batch, knowing the rest.
    fn begin(&mut self, evolution: &Evolution, first: usize) {
        let mut samples = self.samples(evolution);
        samples.swap(0, first);
        self.descent = TrustRegion::new(evolution.shape.limits(self.band), samples, self.radius);
    }

    /// Chooses the next points. If a descent has just converged, it gives where.
    pub fn plan(&mut self, evolution: &mut Evolution, (score, best): &(Score, Vec<f64>)) -> Option<Vec<f64>> {
        let is_outdone =
            |descent: &mut TrustRegion| !self.is_first && score.feasible() && descent.is_outdone_by(score.objective);
        self.descent.take_if(is_outdone);
        if let Some(point) = self.descent.as_mut().and_then(TrustRegion::ask) {
            self.wanted = vec![point];
            return None;
        }
        // The next starts a random distance away, with enough points around it for a first model.
        self.radius = 0.4 * libm::exp10(-evolution.random.unit());
        let centre = self.scaled(evolution, best);
        let mut near = |x: &f64| evolution.random.between((x - self.radius).max(0.0), (x + self.radius).min(1.0));
        self.wanted = (0..=centre.len()).map(|_| centre.iter().map(&mut near).collect()).collect();
        self.is_first = false;
        self.descent.take().map(|descent| self.unscaled(evolution, &descent.centre.point))
    }

    pub fn reason(&self) -> &'static str {
        match self.descent {
            Some(_) => "The budget is small, so one point follows quadratic models of the points already paid for.",
            None => "The models have led to one optimum, so they start again from random points near it.",
        }
    }

    pub fn propose(&self, evolution: &mut Evolution) {
        for shares in &self.wanted {
            let point = self.unscaled(evolution, shares);
            evolution.batch.points.extend(point);
        }
    }

    pub fn learn(&mut self, evolution: &Evolution) {
        let Some(mut descent) = self.descent.take() else { return self.begin(evolution, 0) };
        self.samples(evolution).into_iter().for_each(|sample| descent.tell(sample));
        self.descent = Some(descent);
    }

    pub fn bytes(&self) -> usize {
        self.descent.as_ref().map_or(0, TrustRegion::bytes)
    }
}
