//! A multistart for curve fits. The data say what size each parameter may have, and the starts are drawn from that.
//!
//! A curve is mostly a sum of components, such as peaks or waves. Hitting on all of them at once is hopeless, so they are
//! placed one at a time, each where it explains most of what the others leave.
//!
//! # References
//! C. Boender and A. Rinnooy Kan, "Bayesian stopping rules for multistart global optimization methods", 1987, for
//! stopping by the count of starts. S. Mallat and Z. Zhang, "Matching pursuits with time-frequency dictionaries", 1993.

use super::GAP;
use super::workspace::Workspace;
use crate::formula::curve::Curve;
use crate::formula::model::Model;
use crate::formula::terms::{Sum, Term};
use crate::local::least_squares::{Fit, LeastSquares};
use crate::maths::interval::Interval;
use crate::maths::random::Random;

const MAX_PARAMETERS: usize = 30;
/// A component is placed by the best of so many draws, which cost far less than a descent: if it is alone, and if not.
const DRAWS: [usize; 2] = [4, 24];
/// The share of starts that only place one component of the best fit anew.
const REPLACING: f64 = 0.7;
/// The steps for a start that may lead nowhere, and for one that leads. One within `NEAR` of the best has a second trial.
const TRIAL_STEPS: usize = 25;
const STEPS: usize = 400;
const NEAR: f64 = 1.2;
/// The starts without a gain after which it stops: so many, and so many more for each nonlinear parameter, squared.
const PATIENCE: [u64; 2] = [12, 6];
const MAX_PATIENCE: u64 = 100;

#[derive(Clone)]
struct Parameter {
    variable: usize,
    /// The values at which it starts to matter to one of the data.
    landmarks: Vec<f64>,
    /// Whether the data are measured from it, as from the middle of a peak.
    is_position: bool,
}

#[derive(Clone)]
pub struct Fitting {
    squares: LeastSquares,
    /// The parameters that need a start.
    nonlinear: Vec<Parameter>,
    /// Each component's parameters, by their places among those.
    components: Vec<Vec<usize>>,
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
        let variables = (0..model.dimension()).filter(|&k| !squares.is_linear[k]);
        let nonlinear: Vec<Parameter> = variables.map(|k| Parameter::new(model, k)).collect();
        let components = components(model, &squares, &nonlinear);
        (!nonlinear.is_empty()).then_some(Self { squares, nonlinear, components, best: None, fruitless: 0 })
    }

    pub fn is_finished(&self, effort: u64) -> bool {
        let count = self.nonlinear.len() as u64;
        self.fruitless >= effort * (PATIENCE[0] + PATIENCE[1] * count * count).min(MAX_PATIENCE)
    }

    /// Near one of its own landmarks, or of another parameter's, or near 1.
    fn draw(&self, parameter: &Parameter, bounds: Interval, random: &mut Random) -> f64 {
        let other = &self.nonlinear[random.below(self.nonlinear.len())];
        let borrows = parameter.landmarks.is_empty() || random.chance(0.1);
        let pool = if borrows { &other.landmarks } else { &parameter.landmarks };
        let mut any = || pool.get(random.below(pool.len().max(1))).copied();
        // Positions tell of a width by how far apart they are, wherever they lie.
        let landmark = match (any(), any()) {
            (Some(one), Some(another)) if borrows && other.is_position && one != another => (one - another).abs(),
            (landmark, _) => landmark.unwrap_or(1.0),
        };
        let landmark = if random.chance(0.85) { landmark } else { 1.0 };
        // A width or a period is a part of the data's span.
        let decades = if self.components.len() > 1 && random.chance(0.7) { -0.5 } else { 1.0 };
        let size = landmark.abs() * libm::exp10(random.between(-1.5, decades));
        let x = if random.chance(if parameter.is_position { 0.8 } else { 0.25 }) {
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

    /// The point with the best of some draws for these parameters, and for the linear ones.
    fn place(
        &self,
        workspace: &mut Workspace,
        bounds: &[Interval],
        point: &[f64],
        places: &[usize],
        draws: usize,
    ) -> Fit {
        let Workspace { model, random, solver, .. } = workspace;
        let mut best = Fit { point: point.into(), sum: f64::INFINITY };
        for _ in 0..draws {
            let mut point = point.to_vec();
            for parameter in places.iter().map(|&place| &self.nonlinear[place]) {
                point[parameter.variable] = self.draw(parameter, bounds[parameter.variable], random);
            }
            let fit = self.squares.project(model, bounds, point, &mut solver.work);
            if fit.sum < best.sum {
                best = fit;
            }
        }
        best
    }

    /// A fresh start, or the best fit with one component placed anew, or else one parameter.
    fn start(&self, workspace: &mut Workspace, bounds: &[Interval]) -> Fit {
        let (count, is_sum) = (self.nonlinear.len(), self.components.len() > 1);
        let may_replace = (is_sum || count > 2) && workspace.random.chance(REPLACING);
        if let Some(best) = self.best.as_ref().filter(|_| may_replace) {
            let places = match is_sum {
                true => self.components[workspace.random.below(self.components.len())].clone(),
                false => vec![workspace.random.below(count)],
            };
            // Many draws mostly find the same place again, so sometimes there are few.
            let draws = if is_sum { DRAWS[workspace.random.below(2)] } else { 1 };
            return self.place(workspace, bounds, &best.point, &places, draws);
        }
        let all: Vec<usize> = (0..count).collect();
        let mut fit = self.place(workspace, bounds, &vec![0.0; bounds.len()], &all, DRAWS[0]);
        for component in self.components.iter().filter(|_| is_sum) {
            let placed = self.place(workspace, bounds, &fit.point, component, DRAWS[1] / 2);
            if placed.sum < fit.sum {
                fit = placed;
            }
        }
        fit
    }

    /// Descends from one start.
    pub fn step(&mut self, workspace: &mut Workspace) {
        self.fruitless += 1;
        let Some(bounds) = workspace.root.as_ref().map(|root| workspace.allowed(&root.of)) else { return };
        let start = self.start(workspace, &bounds);
        if !start.sum.is_finite() {
            return;
        }
        let Workspace { model, solver, .. } = workspace;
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

impl Parameter {
    /// In `c + a b`, b matters near -c/a, and in `a b` near 1/a. A divisor matters near the inverse of those.
    fn new(model: &Model, variable: usize) -> Self {
        let sums = |term: usize| {
            let users = model.users.of(term).iter().map(|&user| &model.terms[user as usize]);
            users.filter_map(|user| if let Term::Sum(sum) = user { Some(sum) } else { None })
        };
        let landmarks = |term: usize| {
            sums(term).filter_map(move |sum| {
                let by = sum.parts.iter().find(|part| part.0 as usize == term)?.1.value;
                Some(if sum.constant.value == 0.0 { 1.0 / by } else { -sum.constant.value / by })
                    .filter(|x| x.is_normal())
            })
        };
        let is_inverse = |&&user: &&u32| match model.terms[user as usize] {
            Term::Curve(Curve::Power(exponent), _) => exponent.value == -1.0,
            _ => false,
        };
        let inverses = model.users.of(variable).iter().filter(is_inverse).flat_map(|&user| landmarks(user as usize));
        let is_shift = |sum: &Sum| matches!(sum.parts[..], [(_, by)] if by.value.abs() == 1.0);
        Self {
            variable,
            landmarks: landmarks(variable).chain(inverses.map(f64::recip)).collect(),
            is_position: sums(variable).next().is_some() && sums(variable).all(is_shift),
        }
    }
}

/// The different sets of parameters that the parts of a residual depend on. An inner one is asked, since at x = 0 some
/// parts vanish.
fn components(model: &Model, squares: &LeastSquares, nonlinear: &[Parameter]) -> Vec<Vec<usize>> {
    let mut components: Vec<Vec<usize>> = Vec::new();
    for part in model.terms[squares.residual(squares.count() / 3)].inputs() {
        let is_used = |&place: &usize| model.supports.of(part).contains(&(nonlinear[place].variable as u32));
        let places: Vec<usize> = (0..nonlinear.len()).filter(is_used).collect();
        if !places.is_empty() && !components.contains(&places) {
            components.push(places);
        }
    }
    components
}
