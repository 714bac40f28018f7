//! A tabu search over the discrete variables, by moves of one or two.
//!
//! Solving for the other variables after every move would be slow. So they stay put, the best point's multipliers
//! estimate what solving again would make of the objective, and only promising points are solved.
//!
//! # References
//! F. Glover, "Tabu Search, Part I", 1989.

use super::workspace::Workspace;
use crate::formula::ranges::Ranges;
use crate::local::Task;
use crate::maths::matrix::largest;

const STEPS: u64 = 40;
/// The steps without a gain after which it goes back to the best point.
const PATIENCE: u64 = 200;
/// The greatest share of the single moves that are made at once when it does.
const MAX_KICK: f64 = 0.4;
/// The most moves of each kind that one step looks at.
const MOVES: usize = 96;
/// The share of the objective's scale that breaking a constraint by one step costs at first.
const FIRST_PRICE: f64 = 0.05;
/// What that price is multiplied by after a step that breaks the constraint, and after one that does not.
const PRICE_RISE: f64 = 1.2;
const PRICE_FALL: f64 = 0.98;

#[derive(Clone, Default)]
pub struct TabuSearch {
    point: Vec<f64>,
    /// The objective of the best point that it set out from, and the step at which it did.
    origin: (f64, u64),
    steps: u64,
    multipliers: Vec<f64>,
    /// The step until which each variable must keep its value.
    frozen_until: Vec<u64>,
    /// For each constraint on discrete variables alone, the price of breaking it, which rises while it is broken.
    penalties: Vec<f64>,
}

impl TabuSearch {
    fn set_out(&mut self, workspace: &mut Workspace) -> Option<()> {
        // Within implied bounds, a bound can take the multiplier of the constraint that implied it.
        let point = &workspace.incumbent.as_ref()?.iterate.point;
        let task = Task {
            bounds: workspace.solver.formula.shape.bounds_at(point),
            limits: workspace.limits.clone(),
            rounding: true,
        };
        self.multipliers = workspace.solver.descend(task, point, 3).multipliers;
        let (iterate, model) = (&workspace.incumbent.as_ref()?.iterate, &workspace.model);
        let steepness = |output: usize| {
            largest(iterate.gradients[output].iter().map(|entry| entry.1).filter(|slope| slope.is_finite()))
        };
        let penalty = |output: usize| {
            let is_discrete =
                model.supports.of(model.outputs[output]).iter().all(|&k| model.variables[k as usize].is_discrete());
            let price = FIRST_PRICE * workspace.scale / steepness(output);
            if !is_discrete {
                0.0
            } else if price.is_normal() {
                price
            } else {
                workspace.scale
            }
        };
        (self.point, self.origin) = (iterate.point.clone(), (iterate.objective(), self.steps));
        self.frozen_until = vec![0; self.point.len()];
        self.penalties = (0..iterate.values.len()).map(penalty).collect();
        Some(())
    }

    /// Moves some of the variables at random, or each search from one incumbent would cover the same ground.
    fn diversify(&mut self, workspace: &mut Workspace, ranges: &Ranges) {
        let (moves, share) = (self.moves(workspace, ranges), workspace.random.between(0.0, MAX_KICK));
        for [(k, to), _] in moves.iter().take((share * moves.len() as f64 / 2.0) as usize) {
            self.point[*k] = *to;
        }
    }

    /// Each a variable with its new value, twice. A single move repeats itself.
    fn moves(&self, workspace: &mut Workspace, ranges: &Ranges) -> Vec<[(usize, f64); 2]> {
        let mut singles = Vec::new();
        for &k in &workspace.discrete {
            let (variable, x) = (&workspace.model.variables[k], self.point[k]);
            let steps = [variable.neighbours(x.next_down())[0], variable.neighbours(x)[1]];
            singles.extend(
                steps
                    .into_iter()
                    .filter(|&to| to != x && variable.allowed(ranges.of[k]).contains(to))
                    .map(|to| (k, to)),
            );
        }
        workspace.random.shuffle(&mut singles);
        let mut moves: Vec<_> = singles.iter().take(MOVES).map(|&single| [single; 2]).collect();
        for _ in 0..moves.len() {
            let [first, any] = [(); 2].map(|()| singles[workspace.random.below(singles.len())]);
            let related = related(workspace, first.0).and_then(|k| singles.iter().find(|single| single.0 == k));
            moves.push([first, related.copied().unwrap_or(any)]);
        }
        moves
    }

    pub fn advance(&mut self, workspace: &mut Workspace, ranges: Ranges) -> Option<()> {
        let (best, root) = (workspace.incumbent.clone()?, workspace.root.clone()?);
        if self.point.is_empty() || self.origin.0 != best.iterate.objective() || self.steps > self.origin.1 + PATIENCE {
            let was_fruitless = !self.point.is_empty() && self.origin.0 == best.iterate.objective();
            self.set_out(workspace)?;
            if was_fruitless {
                self.diversify(workspace, &root);
            }
        }
        let (size, width) = (self.point.len(), best.iterate.values.len());
        for _ in 0..STEPS {
            self.steps += 1;
            let (moves, mut points) = (self.moves(workspace, &root), Vec::new());
            for changes in &moves {
                let start = points.len();
                points.extend_from_slice(&self.point);
                changes.iter().for_each(|&(k, to)| points[start + k] = to);
            }
            let values = workspace.solver.values(&points);
            workspace.spend((moves.len() * (40 + size + 3 * width)) as u64);
            let miss =
                |output: usize, row: &[f64]| (row[output] - workspace.limits[output - 1].nearest(row[output])).abs();
            let estimate_and_penalty = |row: &[f64]| {
                let shifts = self.multipliers.iter().zip(row).zip(&best.iterate.values).skip(1);
                let estimate =
                    row[0] + shifts.map(|((multiplier, value), before)| multiplier * (value - before)).sum::<f64>();
                (estimate, (1..width).map(|output| self.penalties[output] * miss(output, row)).sum::<f64>())
            };
            // A promising move comes before any other, whatever their costs.
            let (mut chosen, mut least_cost, mut has_promise) = (None, f64::INFINITY, false);
            for (index, (changes, row)) in moves.iter().zip(values.chunks(width)).enumerate() {
                let (estimate, penalty) = estimate_and_penalty(row);
                let is_promising =
                    penalty == 0.0 && estimate <= workspace.cutoff && workspace.is_new(&points[index * size..][..size]);
                let is_free = changes.iter().all(|&(k, _)| self.frozen_until[k] < self.steps);
                if (is_free || is_promising) && (!is_promising, estimate + penalty) < (!has_promise, least_cost) {
                    (chosen, least_cost, has_promise) = (Some(index), estimate + penalty, is_promising);
                }
            }
            let Some(index) = chosen else { continue };
            for output in 1..width {
                self.penalties[output] *=
                    if miss(output, &values[index * width..]) > 0.0 { PRICE_RISE } else { PRICE_FALL };
            }
            for (k, to) in moves[index] {
                self.point[k] = to;
                self.frozen_until[k] = self.steps + 1 + workspace.random.below(2 + workspace.discrete.len() / 4) as u64;
            }
            if has_promise {
                let order = [&moves[index].map(|change| change.0)[..], &workspace.discrete].concat();
                workspace.complete(ranges.clone(), &self.point, &order, false);
                workspace.remember(&self.point);
                break;
            }
        }
        Some(())
    }
}

/// Another variable that meets this one in a term, if the draw gives one. Two moves at once only differ from one after the
/// other if their variables meet.
fn related(workspace: &mut Workspace, variable: usize) -> Option<usize> {
    let Workspace { model, random, .. } = workspace;
    let mut any_of = |list: &[u32]| list.get(random.below(list.len().max(1))).map(|&item| item as usize);
    let user = any_of(model.users.of(variable))?;
    any_of(model.supports.of(user)).filter(|&other| other != variable)
}
