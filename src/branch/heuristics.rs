//! Primal heuristics: ways to find a better point quickly, which prove nothing. They take turns, by the work that each
//! has had.
//!
//! # References
//! T. Berthold, "Primal Heuristics for Mixed Integer Programs", 2006, for diving and 1-opt. M. Fischetti and A. Lodi,
//! "Local branching", 2003, and P. Shaw, "Using Constraint Programming and Local Search Methods to Solve Vehicle Routing
//! Problems", 1998, for the neighbourhoods.

use super::branching::fraction;
use super::linear_descent::descend;
use super::tabu::TabuSearch;
use super::tree::Tree;
use super::workspace::Workspace;
use crate::formula::ranges::Ranges;
use crate::local::natural_unit;
use crate::maths::scales::random_start;
use crate::maths::sort_by_key;

/// Any heuristic gains in the first so much work, so a gain then earns it nothing.
const EASY_WORK: u64 = 20_000_000;
/// A neighbourhood is sized so that it takes about this many boxes to search.
const NEIGHBOURHOOD_BOXES: u64 = 60;
/// A heuristic's work is divided by one more than its wins, counted up to this.
const MAX_WINS: u64 = 4;

type Heuristic = fn(&mut PrimalHeuristics, &mut Workspace, Ranges) -> Option<()>;
const HEURISTICS: [Heuristic; 6] = [
    PrimalHeuristics::dive_from_relaxation,
    PrimalHeuristics::multistart,
    PrimalHeuristics::perturb,
    PrimalHeuristics::one_opt,
    PrimalHeuristics::neighbourhood_search,
    PrimalHeuristics::tabu_search,
];

#[derive(Clone, Default)]
pub struct PrimalHeuristics {
    spent: [u64; HEURISTICS.len()],
    wins: [u64; HEURISTICS.len()],
    relaxed_optimum: Option<Vec<f64>>,
    tabu_search: TabuSearch,
    /// How many more discrete variables than usual a neighbourhood leaves free.
    widening: i32,
}

impl PrimalHeuristics {
    /// Has one try. `relaxed_optimum` is the tree's latest.
    pub fn step(&mut self, workspace: &mut Workspace, relaxed_optimum: Option<Vec<f64>>) {
        self.relaxed_optimum = relaxed_optimum.or(self.relaxed_optimum.take());
        let (has_incumbent, discrete) = (workspace.incumbent.is_some(), workspace.discrete.len());
        let applies = [
            self.relaxed_optimum.is_some(),
            true,
            has_incumbent && discrete < workspace.model.dimension(),
            has_incumbent && discrete > 0,
            has_incumbent && discrete > 3,
            has_incumbent && discrete > 1,
        ];
        let heuristic = (0..HEURISTICS.len())
            .filter(|&heuristic| applies[heuristic])
            .min_by_key(|&heuristic| self.spent[heuristic])
            .unwrap_or(1);
        let (began, before) = (workspace.solver.work, workspace.cutoff);
        workspace.spend(1000);
        if let Some(ranges) = workspace.promising() {
            HEURISTICS[heuristic](self, workspace, ranges);
        }
        // A heuristic that has paid, once the easy gains are over, has more turns.
        self.wins[heuristic] += u64::from(workspace.cutoff < before && began > EASY_WORK);
        self.spent[heuristic] += (workspace.solver.work - began) / (1 + self.wins[heuristic].min(MAX_WINS));
    }

    fn dive_from_relaxation(&mut self, workspace: &mut Workspace, ranges: Ranges) -> Option<()> {
        dive(workspace, ranges, self.relaxed_optimum.take()?)
    }

    fn tabu_search(&mut self, workspace: &mut Workspace, ranges: Ranges) -> Option<()> {
        self.tabu_search.advance(workspace, ranges)
    }

    fn multistart(&mut self, workspace: &mut Workspace, ranges: Ranges) -> Option<()> {
        let task = workspace.task(&ranges.of);
        let start = random_start(&task.bounds, &mut workspace.random);
        let start =
            if workspace.discrete.is_empty() { start } else { descend(workspace, &task, &start, 25).iterate.point };
        dive(workspace, ranges, start)
    }

    /// Throws a few of the continuous variables somewhere else, or jolts them all.
    fn perturb(&mut self, workspace: &mut Workspace, ranges: Ranges) -> Option<()> {
        let (mut point, bounds) = (workspace.incumbent.as_ref()?.iterate.point.clone(), workspace.allowed(&ranges.of));
        let (elsewhere, random) = (random_start(&bounds, &mut workspace.random), &mut workspace.random);
        // A share of 0 stands for the jolt.
        let (share, jolt) = ([0.0, 1.5 / point.len() as f64, 0.15, 0.4][random.below(4)], [0.03, 0.3][random.below(2)]);
        for k in (0..point.len()).filter(|&k| !workspace.model.variables[k].is_discrete()) {
            if share == 0.0 {
                point[k] = random.normal(point[k], jolt * natural_unit(point[k], bounds[k]));
            } else if random.chance(share) {
                point[k] = elsewhere[k];
            }
        }
        workspace.refine(&point).map(drop)
    }

    /// Moves one or two discrete variables a step. The others keep their values where the constraints let them.
    fn one_opt(&mut self, workspace: &mut Workspace, ranges: Ranges) -> Option<()> {
        let (mut point, mut order) = (workspace.incumbent.as_ref()?.iterate.point.clone(), workspace.discrete.clone());
        workspace.random.shuffle(&mut order);
        let count = 1 + workspace.random.below(2);
        for &k in order.iter().take(count) {
            let variable = &workspace.model.variables[k];
            let [below, above] = [variable.neighbours(point[k].next_down())[0], variable.neighbours(point[k])[1]];
            point[k] =
                if above == point[k] || (below != point[k] && workspace.random.chance(0.5)) { below } else { above };
        }
        workspace.complete(ranges, &point, &order, false).map(drop)
    }

    /// Keeps most of the best point's discrete values, and branches on the others.
    fn neighbourhood_search(&mut self, workspace: &mut Workspace, mut ranges: Ranges) -> Option<()> {
        let (model, best) = (workspace.model.clone(), workspace.incumbent.clone()?);
        let count = (workspace.discrete.len() as i32 / 4 + self.widening).clamp(2, workspace.discrete.len() as i32 - 1);
        let free = related(workspace, count as usize);
        for &k in workspace.discrete.iter().filter(|&&k| !free[k]) {
            ranges.narrow(&model, k, model.variables[k].only(best.iterate.point[k]));
        }
        let possible = workspace.propagate(&mut ranges);
        let mut tree = Tree::over(workspace, possible.then(|| ranges.into()));
        while !tree.is_exhausted() && tree.boxes < NEIGHBOURHOOD_BOXES {
            tree.step(workspace);
        }
        self.widening = count - workspace.discrete.len() as i32 / 4 + if tree.is_exhausted() { 1 } else { -1 };
        Some(())
    }
}

/// Marks so many discrete variables: at random, or by a walk between those that share a term.
fn related(workspace: &mut Workspace, count: usize) -> Vec<bool> {
    let Workspace { model, random, discrete, .. } = workspace;
    let (mut marked, mut left) = (vec![false; model.dimension()], count);
    let (mut at, jumps) = (discrete[random.below(discrete.len())], [1.0, 0.2, 0.02][random.below(3)]);
    for _ in 0..200 * count {
        if model.variables[at].is_discrete() && !std::mem::replace(&mut marked[at], true) {
            left -= 1;
        }
        if left == 0 {
            break;
        }
        let users = model.users.of(at);
        let user = users.get(random.below(users.len().max(1))).map(|&user| user as usize);
        at = match user.filter(|_| !random.chance(jumps)) {
            Some(user) if user == model.outputs[0] => at,
            Some(user) => model.supports.of(user)[random.below(model.supports.of(user).len())] as usize,
            None => discrete[random.below(discrete.len())],
        };
    }
    marked
}

/// Fixes the discrete variables a few at a time, solving for all the others in between.
fn dive(workspace: &mut Workspace, mut ranges: Ranges, mut point: Vec<f64>) -> Option<()> {
    let model = workspace.model.clone();
    if workspace.discrete.is_empty() {
        return workspace.refine(&point).map(drop);
    }
    let stages = [0, 0, 3, 12][workspace.random.below(4)];
    for stage in 0..stages {
        let is_open = |&k: &usize| !ranges.of[k].is_point() && fraction(&model.variables[k], point[k]).is_some();
        let mut open: Vec<usize> = workspace.surest_first(&point).into_iter().filter(is_open).collect();
        if open.is_empty() {
            break;
        }
        // Switching something on settles more than switching it off.
        let upwards = workspace.random.chance(0.5);
        if upwards {
            sort_by_key(&mut open, |&k| {
                fraction(&model.variables[k], point[k]).map_or(0, |share| 1 + (1e6 * (1.0 - share)) as u64)
            });
        }
        for &k in &open[..open.len().div_ceil(stages - stage)] {
            let wish = if upwards && k == open[0] { model.variables[k].neighbours(point[k])[1] } else { point[k] };
            if !workspace.fix(&mut ranges, k, wish) {
                return None;
            }
        }
        let task = workspace.task(&ranges.of);
        point = descend(workspace, &task, &point, 15).iterate.point;
    }
    let order = workspace.surest_first(&point);
    let again = workspace.random.chance(0.2);
    workspace.complete(ranges, &point, &order, again).map(drop)
}
