//! Branch and bound over a formula, for whole numbers and for proofs, and the local searches that feed it.
//!
//! All work is counted, in units of roughly a nanosecond, and never timed, so a seed gives one result everywhere.
//!
//! # References
//! C. Vanaret and others, "Hybridization of Interval CP and Evolutionary Algorithms for Optimizing Difficult
//! Problems", 2015. P. Belotti and others, "Branching and bounds tightening techniques for non-convex MINLP", 2009.

mod bounds;
mod branching;
pub mod certify;
mod conditions;
mod conflict;
mod envelope;
mod fitting;
mod growth;
mod heuristics;
mod lagrangian;
mod linear_descent;
mod monomials;
mod monotonicity;
mod node;
mod picture;
mod progress;
mod reduction;
mod relaxation;
mod rounding;
mod safe_bound;
mod tabu;
mod ties;
mod tree;
pub mod wells;
mod workspace;

pub use conflict::{Conflict, conflict};
pub use linear_descent::is_large_program;
pub use picture::Picture;
pub use ties::Optima;

use crate::local::exact::{ExactSolver, LocalResult};
use crate::local::{Iterate, Task};
use crate::maths::interval::Interval;
use crate::maths::scales::is_wide;
use fitting::Fitting;
use heuristics::PrimalHeuristics;
use progress::Progress;
use serde::Serialize;
use std::rc::Rc;
use tree::Tree;
use workspace::Workspace;

/// The widest gap that counts as optimal, as a share of the objective's scale.
pub const GAP: f64 = 1e-6;

/// A tree with no bound at all after so many boxes is not going to have one.
const HOPELESS_BOXES: u64 = 10_000;

/// The tree's work without progress after which a proof is going nowhere. With an open parameter, a fit's bound seldom
/// leaves 0 at all.
const PATIENCE: u64 = 300_000_000;
const OPEN_FIT_PATIENCE: u64 = 10_000_000;
/// The heuristics' work as a multiple of the tree's: at first, and at the most.
const HEURISTIC_SHARES: [f64; 2] = [0.3, 3.0];
/// The wait that adds 1 to that share.
const HEURISTIC_RAMP: u64 = 200_000_000;
/// The most work for listing the optima, and what a problem of up to three variables always has, since there people
/// want them all.
const MAX_TIE_WORK: u64 = 30_000_000;
const SMALL_TIE_WORK: u64 = 30_000_000;
/// With more real variables than this, one local search alone would take more than that work.
const MAX_TIE_VARIABLES: usize = 250;
/// Enough to round a few whole numbers along an equality.
const SHORT_SEARCH_BOXES: u64 = 40;
/// Many trees close in their first few boxes, so the heuristics wait for these.
const HEAD_START: u64 = 8;

/// What branch and bound has shown.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Proof {
    /// What is proved.
    pub status: ProofStatus,
    /// A value that no feasible point beats, if one is known.
    pub bound: Option<f64>,
    /// The distance from the objective to the bound, over the objective's scale, if both are known.
    pub gap: Option<f64>,
    /// How many boxes were examined.
    pub boxes: u64,
}

/// The three outcomes of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ProofStatus {
    /// No feasible point beats the result by more than the gap.
    Optimal,
    /// No point is feasible.
    Infeasible,
    /// Neither has been shown.
    Open,
}

/// The best point that a short search finds with one variable held within a range.
pub fn best_within(solver: &mut ExactSolver, limits: &[Interval], k: usize, range: Interval) -> Option<LocalResult> {
    let mut workspace = Workspace::new(solver.clone(), limits.into(), 1);
    let mut root = Rc::unwrap_or_clone(workspace.root.take()?);
    root.narrow(&workspace.model, k, range);
    workspace.root = workspace.propagate(&mut root).then(|| root.into());
    let mut tree = Tree::over(&workspace, workspace.root.clone());
    while !tree.is_exhausted() && tree.boxes < SHORT_SEARCH_BOXES {
        tree.step(&mut workspace);
    }
    solver.work = workspace.solver.work;
    workspace.incumbent.map(Rc::unwrap_or_clone)
}

/// Searches a formula by its structure. It is given points, and finds its own.
#[derive(Clone)]
pub struct BranchAndBound {
    workspace: Workspace,
    tree: Tree,
    heuristics: PrimalHeuristics,
    fitting: Option<Fitting>,
    progress: Progress,
    effort: u64,
    /// Whether the tree comes before the heuristics for as long as its gap keeps closing.
    pub favours_proof: bool,
    /// The work that has gone to the tree, and to the heuristics.
    tree_work: u64,
    heuristic_work: u64,
    has_begun: bool,
}

impl BranchAndBound {
    /// Equalities may be `band` from 0. If `is_drawn`, it keeps a picture of its boxes.
    /// Every count after which it gives up is multiplied by `effort`.
    pub fn new(solver: ExactSolver, band: f64, seed: u64, is_drawn: bool, effort: u64) -> Self {
        let limits = solver.model.limits(&solver.formula.shape, band);
        let workspace = Workspace::new(solver, limits, seed);
        let picture = (is_drawn && workspace.model.dimension() <= 2).then(Picture::default);
        let fitting = Fitting::new(&workspace);
        let is_open_fit =
            fitting.is_some() && workspace.model.variables.iter().any(|variable| is_wide(variable.bounds()));
        Self {
            fitting,
            progress: Progress::new(effort * if is_open_fit { OPEN_FIT_PATIENCE } else { PATIENCE }),
            effort,
            tree: Tree::new(&workspace, picture),
            workspace,
            heuristics: PrimalHeuristics::default(),
            tree_work: 0,
            heuristic_work: 0,
            favours_proof: false,
            has_begun: false,
        }
    }

    pub fn incumbent(&self) -> Option<&Iterate> {
        self.workspace.incumbent.as_ref().map(|result| &result.iterate)
    }

    /// What the best point would gain, as a share of its scale, if the equalities' band were twice as wide.
    pub fn reliance_on_band(&mut self) -> f64 {
        let Workspace { incumbent: Some(best), solver, limits, scale, .. } = &mut self.workspace else { return 0.0 };
        let doubled = |&limit: &Interval| if limit.is_bounded() { limit + limit } else { limit };
        let task = Task {
            bounds: solver.formula.shape.bounds_at(&best.iterate.point),
            limits: limits.iter().map(doubled).collect(),
            rounding: true,
        };
        let end = solver.solve(&task, &best.iterate.point, 30).iterate;
        if end.meets(&task.limits) { (best.iterate.objective() - end.objective()) / *scale } else { 0.0 }
    }

    pub fn work(&self) -> u64 {
        self.workspace.solver.work
    }

    pub fn bytes(&self) -> usize {
        self.tree.bytes() + self.workspace.bytes()
    }

    /// Whether there is nothing more to find: every box is ruled out or too small to split, or the objective runs away
    /// or has no bound in sight.
    pub fn is_finished(&self) -> bool {
        let is_hopeless = self.tree.boxes > self.effort * HOPELESS_BOXES
            && self.incumbent().is_some()
            && self.tree.bound(&self.workspace) == f64::NEG_INFINITY;
        let is_fitted = self.has_stalled() && self.fitting.as_ref().is_some_and(|fit| fit.is_finished(self.effort));
        self.tree.is_exhausted() || self.workspace.has_run_away() || is_hopeless || is_fitted
    }

    /// Whether the problem is a curve fit, whose multistart has not yet given up.
    pub fn is_fitting(&self) -> bool {
        self.fitting.as_ref().is_some_and(|fit| !fit.is_finished(self.effort))
    }

    /// Whether there is an incumbent, and the gap to it has all but ceased to close.
    pub fn has_stalled(&self) -> bool {
        self.incumbent().is_some() && self.progress.has_stalled(self.tree_work)
    }

    /// Of equally good optima of an open problem, people expect one near the origin. So the first search starts there.
    fn begin(&mut self) {
        let variables = &self.workspace.model.variables;
        let is_first_call = !std::mem::replace(&mut self.has_begun, true);
        let is_open = || variables.iter().any(|variable| is_wide(variable.bounds()));
        if is_first_call && is_large_program(&self.workspace.model) {
            // Its first box holds the optimum, or else the best start for whole numbers.
            if self.tree.boxes == 0 {
                self.step_tree();
            }
        } else if is_first_call && self.workspace.discrete.is_empty() && is_open() {
            self.workspace.refine(&vec![1.0; variables.len()]);
        }
    }

    /// The local optimum near a point, or as near as it comes to one.
    pub fn refine(&mut self, point: &[f64]) -> Vec<f64> {
        self.begin();
        if let Some(best) =
            self.incumbent().filter(|_| self.tree.is_exhausted() && is_large_program(&self.workspace.model))
        {
            return best.point.clone();
        }
        self.workspace.refine(point).unwrap_or_else(|| point.into())
    }

    /// Takes a feasible point that was found elsewhere.
    pub fn offer(&mut self, point: &[f64], objective: f64) {
        self.begin();
        if self.workspace.would_take(objective) {
            self.workspace.take(point);
        }
    }

    /// The heuristics' work, as a multiple of the tree's. A tree is less and less likely to close the longer it has been
    /// open or, if it is wanted for a proof, the longer it has made no progress.
    fn heuristic_share(&self) -> f64 {
        let wait = if self.favours_proof { self.progress.wait(self.tree_work) } else { self.work() };
        let [least, most] = HEURISTIC_SHARES;
        (least + wait as f64 / (self.effort * HEURISTIC_RAMP) as f64).min(most)
    }

    /// Works until `self.work()` reaches `until`, or just past it.
    pub fn advance(&mut self, until: u64) {
        while self.work() < until && !self.is_finished() {
            let began = self.work();
            let are_heuristics_owed = (self.heuristic_work as f64) < self.heuristic_share() * self.tree_work as f64;
            if let Some(fitting) = self.fitting.as_mut().filter(|fitting| !fitting.is_finished(self.effort)) {
                fitting.step(&mut self.workspace);
            } else if self.fitting.is_none() && self.tree.boxes > HEAD_START && are_heuristics_owed {
                self.heuristics.step(&mut self.workspace, self.tree.relaxed_optimum.take());
                self.heuristic_work += self.work() - began;
            } else {
                self.step_tree();
            }
        }
    }

    fn step_tree(&mut self) {
        let began = self.work();
        self.tree.step(&mut self.workspace);
        self.tree_work += self.work() - began;
        self.progress.note(self.tree_work, self.workspace.cutoff - self.bound());
    }

    /// A value that no feasible point is below.
    pub fn bound(&self) -> f64 {
        self.tree.bound(&self.workspace)
    }

    /// What is proved, for an answer whose objective, as one to minimise, lies in this range.
    pub fn proof(&self, objective: Option<Interval>) -> Proof {
        let (least, scale) = (self.bound(), self.workspace.scale);
        let bound = objective.map_or(least, |objective| least.min(objective.high));
        let gap = objective.map(|objective| (objective.high - bound).max(objective.width()) / scale);
        let gap = gap.filter(|gap| gap.is_finite() && self.incumbent().is_some() && self.workspace.root.is_some());
        let status = match objective {
            None if least == f64::INFINITY => ProofStatus::Infeasible,
            Some(_) if gap.is_some_and(|gap| gap <= GAP) => ProofStatus::Optimal,
            _ => ProofStatus::Open,
        };
        let bound = bound.is_finite().then(|| self.workspace.solver.formula.shape.signed(bound) + 0.0);
        Proof { status, bound, gap, boxes: self.tree.boxes.max(1) }
    }

    /// The points that tie with a certified answer. This may take about as much work again as the proof, within limits.
    pub fn optima(&self, answer: &Iterate) -> Optima {
        if answer.point.len() - self.workspace.discrete.len() > MAX_TIE_VARIABLES {
            return Optima { points: vec![answer.point.clone()], ..Optima::default() };
        }
        let dimension = answer.point.len() as u64;
        let work = self.work().min(MAX_TIE_WORK) + SMALL_TIE_WORK / (dimension * dimension).div_ceil(9);
        // A tree that could not prove the answer will not rule out its ties either.
        let share = if self.tree.is_exhausted() { 1 } else { 8 };
        ties::enumerate(self.workspace.clone(), answer, work / share)
    }

    /// The boxes that have been ruled out and those that are left, for a proof in one or two dimensions.
    pub fn picture(&self) -> Option<Picture> {
        self.tree.picture(&self.workspace)
    }
}
