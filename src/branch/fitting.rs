//! A multistart for curve fits. The data say what size each parameter may have, and the starts are drawn from that.
//!
//! # References
//! C. Boender and A. Rinnooy Kan, "Bayesian stopping rules for multistart global optimization methods", 1987, for
//! stopping by the count of starts.

use super::GAP;
use super::workspace::Workspace;
use crate::formula::curve::Curve;
use crate::formula::terms::Term;
use crate::local::least_squares::{Fit, LeastSquares};
use crate::maths::interval::Interval;
use crate::maths::random::Random;

const MAX_PARAMETERS: usize = 30;
/// Each start is the best of so many draws, which cost far less than a descent.
const DRAWS: usize = 4;
/// The steps for a start that may lead nowhere, and for one that leads. One within `NEAR` of the best has a second trial.
const TRIAL_STEPS: usize = 25;
const STEPS: usize = 400;
const NEAR: f64 = 1.2;
/// The starts without a gain after which it stops: so many, and so many more for each nonlinear parameter, squared.
const PATIENCE: [u64; 2] = [12, 6];
const MAX_PATIENCE: u64 = 100;

#[derive(Clone)]
pub struct Fitting {
    squares: LeastSquares,
    /// The parameters that need a start, each with the values at which it starts to matter to one of the data.
    nonlinear: Vec<(usize, Vec<f64>)>,
    best: Option<Fit>,
    fruitless: u64,
}

impl Fitting {
    /// For a sum of more squares than there are variables, all of them real, with no constraint but bounds.
    pub fn new(workspace: &Workspace) -> Option<Self> {
        let (model, shape) = (&workspace.model, &workspace.solver.formula.shape);
        let is_plain = shape.constraints.iter().all(|constraint| constraint.bound.is_some());
        if !is_plain || shape.maximize || !workspace.discrete.is_empty() || model.dimension() > MAX_PARAMETERS {
            return None;
        }
        let squares = LeastSquares::new(model).filter(|squares| squares.count() > model.dimension())?;
        // In `c + a b`, b matters near -c/a, and in `a b` near 1/a. A divisor matters near the inverse of those.
        let landmarks = |term: usize| {
            model.users.of(term).iter().filter_map(move |&user| {
                let Term::Sum(sum) = &model.terms[user as usize] else { return None };
                let by = sum.parts.iter().find(|part| part.0 as usize == term)?.1.value;
                Some(if sum.constant.value == 0.0 { 1.0 / by } else { -sum.constant.value / by })
                    .filter(|x| x.is_normal())
            })
        };
        let of_variable = |k: usize| {
            let is_inverse = |&&user: &&u32| match model.terms[user as usize] {
                Term::Curve(Curve::Power(exponent), _) => exponent.value == -1.0,
                _ => false,
            };
            let inverses = model.users.of(k).iter().filter(is_inverse).flat_map(|&user| landmarks(user as usize));
            (k, landmarks(k).chain(inverses.map(f64::recip)).collect())
        };
        let nonlinear: Vec<_> = (0..model.dimension()).filter(|&k| !squares.is_linear[k]).map(of_variable).collect();
        (!nonlinear.is_empty()).then_some(Self { squares, nonlinear, best: None, fruitless: 0 })
    }

    pub fn is_finished(&self, effort: u64) -> bool {
        let count = self.nonlinear.len() as u64;
        self.fruitless >= effort * (PATIENCE[0] + PATIENCE[1] * count * count).min(MAX_PATIENCE)
    }

    /// Near one of its own landmarks, or of another parameter's, or near 1.
    fn draw(&self, own: &[f64], bounds: Interval, random: &mut Random) -> f64 {
        let other = &self.nonlinear[random.below(self.nonlinear.len())].1;
        let pool = if own.is_empty() || random.chance(0.1) { other } else { own };
        let landmark = pool.get(random.below(pool.len().max(1))).filter(|_| random.chance(0.85)).map_or(1.0, |x| *x);
        let size = landmark.abs() * libm::exp10(random.between(-1.5, 1.0));
        let x = if random.chance(0.25) {
            landmark
        } else if random.chance(0.75) {
            size
        } else {
            -size
        };
        match [x, -x].into_iter().find(|&x| bounds.contains(x)) {
            Some(x) => x,
            None if bounds.is_bounded() => random.between(bounds.low, bounds.high),
            None => bounds.nearest(bounds.nearest(x) * (1.0 + random.unit())),
        }
    }

    /// One start: a fresh one, or the best with a few of its parameters drawn again.
    pub fn step(&mut self, workspace: &mut Workspace) {
        self.fruitless += 1;
        let Some(bounds) = workspace.root.as_ref().map(|root| workspace.allowed(&root.of)) else { return };
        let Workspace { model, random, solver, .. } = workspace;
        let kept = self.best.as_ref().filter(|_| self.nonlinear.len() > 2 && random.chance(0.5));
        let share = if kept.is_some() { 1.0 / self.nonlinear.len() as f64 } else { 1.0 };
        let start = |_| {
            let mut point = kept.map_or_else(|| vec![0.0; bounds.len()], |best| best.point.clone());
            let surely = random.below(self.nonlinear.len());
            for (place, (k, own)) in self.nonlinear.iter().enumerate() {
                if place == surely || random.chance(share) {
                    point[*k] = self.draw(own, bounds[*k], random);
                }
            }
            self.squares.project(model, &bounds, point, &mut solver.work)
        };
        let draws = if kept.is_some() { 1 } else { DRAWS };
        let start = (0..draws).map(start).reduce(|best, next| if next.sum < best.sum { next } else { best });
        let Some(start) = start.filter(|start| start.sum.is_finite()) else { return };
        let least = self.best.as_ref().map_or(f64::INFINITY, |best| best.sum);
        let mut fit = self.squares.descend(model, &bounds, start, TRIAL_STEPS, &mut solver.work);
        if fit.sum < NEAR * least {
            let steps = if fit.sum < least { STEPS } else { TRIAL_STEPS };
            fit = self.squares.descend(model, &bounds, fit, steps, &mut solver.work);
        }
        if fit.sum < (1.0 - GAP) * least {
            self.fruitless = 0;
            workspace.take(&fit.point);
            self.best = Some(fit);
        }
    }
}
