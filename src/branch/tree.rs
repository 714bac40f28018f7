//! The boxes that may still hold a better point, and what is done to each: narrow it, bound it, split it.

use super::bounds::{self, Survivor};
use super::branching::{self, Pseudocosts, Split};
use super::conditions::{self, Decision};
use super::monotonicity;
use super::node::{Node, Rounding};
use super::picture::{Fate, Picture};
use super::reduction;
use super::relaxation::Relaxation;
use super::rounding::look_for_points;
use super::workspace::Workspace;
use crate::formula::model::Model;
use crate::formula::ranges::Ranges;
use crate::local::LARGEST;
use crate::maths::interval::Interval;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// Past this, the boxes with the worst bounds are given up, and only their bound is kept.
const MAX_BYTES: usize = 48 << 20;
/// The monotonicity test costs as much as the rest of a box, so after so many failures in a row it runs only now and then.
const MONOTONICITY_PATIENCE: u64 = 20;
const MONOTONICITY_INTERVAL: u64 = 64;
const MAX_GIVEN_UP: usize = 64;
/// A dive that is deeper than this is following an open variable outwards.
const MAX_DIVE: u32 = 1000;
/// A dive stops once its bound is this share of the way from the best bound to the cutoff.
const TRAILING: f64 = 0.5;
/// A dive rounds up from this fraction on, since switching something on settles more than switching it off.
const ROUNDS_UP: f64 = 0.4;
/// Local solves replace linear programs if they close this share more of the first gap, which counts as at most
/// `WIDEST_STAKE` of the bound.
const NLP_ADVANTAGE: f64 = 0.2;
const WIDEST_STAKE: f64 = 0.1;
/// Each tightening of the base comes after this many times the boxes of the last.
const TIGHTENING_INTERVAL: u64 = 8;
/// A tightening may take as much work as all before it, and this much more.
const TIGHTENING_WORK: u64 = 5_000_000;
/// A range is not worth tightening if its width is under this share of its size, counted up to `NARROW_UP_TO`.
const NARROW: f64 = 1e-6;
const NARROW_UP_TO: f64 = 1e9;

#[derive(Clone)]
pub struct Tree {
    /// What holds for every box.
    base: Option<Rc<Ranges>>,
    waiting: BinaryHeap<Node>,
    /// A child that is taken at once, to reach whole numbers sooner.
    next: Option<Node>,
    /// The lowest bound of the boxes that were given up.
    lowest_given_up: f64,
    /// Those boxes with their bounds, or none if they were too many to keep.
    given_up: Option<Vec<(f64, Vec<Interval>)>>,
    /// The cutoff with which the open ranges were last worked on, in a tree that does so.
    closed_with: Option<f64>,
    /// The variables that are held to one period, each with that period.
    pub periods: Vec<(usize, f64)>,
    pub boxes: u64,
    /// The latest relaxation's optimum, as a start for the heuristics.
    pub relaxed_optimum: Option<Vec<f64>>,
    pseudocosts: Pseudocosts,
    /// Whether local solves bound better than linear programs, as on a convex problem with many products.
    uses_nlp_relaxation: bool,
    /// How many boxes in a row the monotonicity test has failed on.
    fruitless: u64,
    /// The number of boxes at which to tighten the base.
    tighten_at: u64,
    picture: Option<Picture>,
}

impl Tree {
    /// Over the whole problem.
    pub fn new(workspace: &Workspace, mut picture: Option<Picture>) -> Self {
        if let Some(picture) = &mut picture {
            let mut declared: Vec<Interval> =
                workspace.model.variables.iter().map(|variable| variable.domain).collect();
            picture.shave(&mut declared, workspace.root.as_ref().map(|root| &root.of[..]), Fate::Infeasible);
        }
        let dimension = workspace.model.dimension() as u64;
        let mut base = workspace.root.clone();
        let periods = base.as_mut().map(|base| reduction::keep_one_period(workspace, Rc::make_mut(base)));
        Self {
            picture,
            periods: periods.unwrap_or_default(),
            tighten_at: if dimension > 2 { 20 + 4 * dimension } else { u64::MAX },
            closed_with: Some(f64::NAN),
            ..Self::over(workspace, base)
        }
    }

    /// Over a part of the problem.
    pub fn over(workspace: &Workspace, base: Option<Rc<Ranges>>) -> Self {
        let whole = |base: &Rc<Ranges>| Node {
            bound: workspace.least_objective(base),
            serial: 0,
            depth: 0,
            region: base.of[..workspace.model.dimension()].into(),
            decisions: Rc::new([]),
            hint: None,
            rounding: None,
        };
        Self {
            next: base.as_ref().map(whole),
            base,
            waiting: BinaryHeap::new(),
            lowest_given_up: f64::INFINITY,
            given_up: Some(vec![]),
            closed_with: None,
            periods: vec![],
            boxes: 0,
            relaxed_optimum: None,
            pseudocosts: Pseudocosts::new(workspace.model.dimension()),
            uses_nlp_relaxation: false,
            fruitless: 0,
            tighten_at: u64::MAX,
            picture: None,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.next.is_none() && self.waiting.is_empty()
    }

    pub fn bytes(&self) -> usize {
        let each = self.waiting.peek().map_or(0, |node| 200 + 24 * node.region.len());
        self.waiting.len() * each + self.picture.as_ref().map_or(0, |picture| 40 * picture.0.len())
    }

    /// A value that no feasible point is below.
    pub fn bound(&self, workspace: &Workspace) -> f64 {
        let open = self.next.iter().chain(self.waiting.peek()).map(|node| node.bound);
        let least = open.fold(self.lowest_given_up.min(workspace.cutoff), f64::min);
        let Some(root) = workspace.root.as_ref().filter(|_| least.is_finite()) else { return least };
        let objective = workspace.model.outputs[0];
        let range = workspace.signed(Interval::at_least(least.max(workspace.least_objective(root))));
        workspace.signed(workspace.model.lattices[objective].map_or(range, |lattice| lattice.snap(range))).low
    }

    pub fn picture(&self, workspace: &Workspace) -> Option<Picture> {
        let mut picture = self.picture.clone()?;
        for node in self.next.iter().chain(&self.waiting) {
            picture.add(&node.region, if node.bound > workspace.cutoff { Fate::Worse } else { Fate::Left });
        }
        Some(picture)
    }

    /// Whether every box has been ruled out, but for those that pass this test.
    pub fn is_covered(&self, is_covered: impl Fn(&[Interval]) -> bool) -> bool {
        self.is_exhausted()
            && self.given_up.as_ref().is_some_and(|boxes| boxes.iter().all(|(_, region)| is_covered(region)))
    }

    /// Drops the next box if it passes this test, and says whether it did.
    pub fn skip_if(&mut self, is_covered: impl Fn(&[Interval]) -> bool) -> bool {
        self.next = self.next.take().or_else(|| self.waiting.pop());
        self.next.take_if(|node| is_covered(&node.region)).is_some()
    }

    fn give_up(&mut self, region: &[Interval], bound: f64) {
        self.lowest_given_up = self.lowest_given_up.min(bound);
        self.given_up.take_if(|boxes| boxes.len() == MAX_GIVEN_UP);
        if let Some(boxes) = &mut self.given_up {
            boxes.push((bound, region.into()));
        }
    }

    /// Tries, now and then, if there is a better cutoff to do it with. That may rule out boxes that were given up.
    fn close_open_ranges(&mut self, workspace: &mut Workspace) {
        let is_due = self.boxes.is_power_of_two() || self.is_exhausted();
        let Some(closed_with) = self.closed_with.as_mut().filter(|last| is_due && **last != workspace.cutoff) else {
            return;
        };
        *closed_with = workspace.cutoff;
        self.base.take_if(|base| !reduction::close_open_ranges(workspace, base));
        if let Some(boxes) = &mut self.given_up {
            let overlaps =
                |region: &[Interval], base: &Ranges| region.iter().zip(&base.of).all(|(a, b)| !a.meet(*b).is_empty());
            boxes.retain(|(_, region)| self.base.as_ref().is_some_and(|base| overlaps(region, base)));
            self.lowest_given_up = boxes.iter().map(|(bound, _)| *bound).fold(f64::INFINITY, f64::min);
        }
    }

    /// Deals with one box.
    pub fn step(&mut self, workspace: &mut Workspace) {
        if self.boxes == self.tighten_at {
            self.tighten_at *= TIGHTENING_INTERVAL;
            self.optimise_bounds(workspace);
        }
        let Some(node) = self.next.take().or_else(|| self.waiting.pop()) else { return };
        let mut region = node.region.to_vec();
        let survivor = self.examine(workspace, &node, &mut region);
        if let Some(picture) = &mut self.picture {
            let fate = if workspace.incumbent.is_some() { Fate::Worse } else { Fate::Infeasible };
            if !region.is_empty() {
                picture.shave(&mut region, survivor.as_ref().map(|survivor| &survivor.ranges.of[..]), fate);
            }
        }
        if let Some(Rounding { variable, side, distance }) = node.rounding {
            let gain = survivor.as_ref().map_or(workspace.cutoff, |survivor| survivor.bound) - node.bound;
            if gain.is_finite() && gain >= 0.0 {
                self.pseudocosts.learn(variable, side, gain / distance);
            }
        }
        if let Some(survivor) = survivor {
            self.split(workspace, &node, survivor);
        }
        if self.bytes() > MAX_BYTES {
            let mut nodes = std::mem::take(&mut self.waiting).into_sorted_vec();
            self.lowest_given_up =
                nodes.drain(..nodes.len() / 4).fold(self.lowest_given_up, |lowest, node| lowest.min(node.bound));
            (self.waiting, self.given_up) = (nodes.into(), None);
        }
        self.close_open_ranges(workspace);
    }

    /// None if the box holds nothing better. The part of `region` that is drawn here is taken off it.
    fn examine(&mut self, workspace: &mut Workspace, node: &Node, region: &mut Vec<Interval>) -> Option<Survivor> {
        workspace.spend(100);
        if node.bound > workspace.cutoff {
            return None;
        }
        self.boxes += 1;
        workspace.spend(6000 + 40 * workspace.model.terms.len() as u64);
        let ranges = self.narrow(workspace, region, &node.decisions)?;
        if self.take_if_fixed(workspace, &ranges) {
            return None;
        }
        let mut survivor = self.relax(workspace, node, ranges)?;

        let before = workspace.cutoff;
        let is_search_due = node.depth == 0 || self.boxes.is_power_of_two();
        self.relaxed_optimum = Some(look_for_points(workspace, &survivor, is_search_due, !node.decisions.is_empty()));
        if workspace.cutoff < before {
            bounds::incumbent_lagrangian(workspace, &mut survivor)?;
        }
        let is_mixed_nonlinear = !workspace.model.is_linear_program() && !workspace.discrete.is_empty();
        if node.depth == 0 && is_mixed_nonlinear && survivor.bound <= workspace.cutoff {
            self.choose_relaxation(workspace, &mut survivor)?;
        }

        let is_ruled_out = survivor.bound > workspace.cutoff || !workspace.cut(&mut survivor.ranges);
        if is_ruled_out || self.take_if_fixed(workspace, &survivor.ranges) {
            return None;
        }
        Some(survivor)
    }

    /// What the constraints, the cutoff and the monotonicity test leave of a box.
    fn narrow(
        &mut self,
        workspace: &mut Workspace,
        region: &mut Vec<Interval>,
        decisions: &[Decision],
    ) -> Option<Ranges> {
        let mut ranges = self.ranges_over(&workspace.model, region, decisions)?;
        // The constraints go first where the box may be drawn, to show what is infeasible apart from what is only worse.
        if workspace.model.dimension() <= 2 {
            let is_possible = workspace.propagate(&mut ranges);
            if let Some(picture) = &mut self.picture {
                picture.shave(region, is_possible.then_some(&ranges.of), Fate::Infeasible);
            }
            if !is_possible {
                region.clear();
            }
        }
        if !workspace.cut(&mut ranges) {
            return None;
        }
        // The monotonicity test keeps one best point of a box, where others may tie, and that may not fit its decisions.
        let is_due = self.fruitless < MONOTONICITY_PATIENCE || self.boxes.is_multiple_of(MONOTONICITY_INTERVAL);
        if is_due && workspace.ties.is_none() && decisions.is_empty() {
            let has_paid = monotonicity::fix_monotonic_variables(workspace, &mut ranges);
            self.fruitless = if has_paid { 0 } else { self.fruitless + 1 };
            if !workspace.propagate(&mut ranges) {
                return None;
            }
        }
        Some(ranges)
    }

    /// Raises a box's bound by its relaxations.
    fn relax(&self, workspace: &mut Workspace, node: &Node, mut ranges: Ranges) -> Option<Survivor> {
        let bound = node.bound.max(workspace.least_objective(&ranges));
        // The cut can chase an open box out to where doubles overflow, and no descent can start.
        let is_far_out = ranges.of[..workspace.model.dimension()].iter().any(|range| range.abs().low > LARGEST);
        if self.uses_nlp_relaxation && is_far_out {
            ranges = self.ranges_over(&workspace.model, &node.region, &node.decisions)?;
        }
        let mut survivor = Survivor { ranges, bound, point: None, relaxed: None };
        bounds::incumbent_lagrangian(workspace, &mut survivor)?;
        if self.uses_nlp_relaxation {
            bounds::nlp_relaxation(workspace, node.hint.as_deref(), &mut survivor)?;
        }
        if survivor.point.is_none() {
            bounds::lp_relaxation(workspace, node.hint.as_deref(), &mut survivor)?;
        }
        Some(survivor)
    }

    /// Tries a local solve on the first box, and keeps to those from now on if it bounds clearly better.
    fn choose_relaxation(&mut self, workspace: &mut Workspace, survivor: &mut Survivor) -> Option<()> {
        let (lp_bound, lp_point) = (survivor.bound, survivor.point.take());
        bounds::nlp_relaxation(workspace, lp_point.as_deref(), survivor)?;
        let stake = (workspace.cutoff - survivor.bound).min(WIDEST_STAKE * survivor.bound.abs());
        let lacks_lp_bound = survivor.relaxed.as_ref().is_some_and(|relaxed| !relaxed.bound.is_finite());
        let is_better = lacks_lp_bound || survivor.bound - lp_bound > NLP_ADVANTAGE * stake;
        self.uses_nlp_relaxation = survivor.point.is_some() && is_better;
        if !self.uses_nlp_relaxation {
            survivor.point = lp_point;
        }
        Some(())
    }

    fn ranges_over(&self, model: &Model, region: &[Interval], decisions: &[Decision]) -> Option<Ranges> {
        let mut ranges = Ranges::clone(self.base.as_ref()?);
        region.iter().enumerate().for_each(|(k, &range)| ranges.narrow(model, k, range));
        decisions.iter().for_each(|&decision| conditions::decide(model, &mut ranges, decision));
        Some(ranges)
    }

    /// A box that has shrunk to one point is settled by the gate, or else stays open.
    fn take_if_fixed(&mut self, workspace: &mut Workspace, ranges: &Ranges) -> bool {
        let model = workspace.model.clone();
        let sides = || model.variables.iter().zip(&ranges.of);
        let is_fixed = sides().all(|(variable, range)| {
            range.is_point()
                || variable.range() == 0.0
                || (variable.is_discrete() && variable.allowed(*range).is_point())
        });
        if is_fixed {
            let point: Vec<f64> = sides().map(|(variable, range)| variable.nearest(range.middle())).collect();
            if !workspace.settle(&point) {
                self.give_up(&ranges.of[..point.len()], workspace.least_objective(ranges));
            }
        }
        is_fixed
    }

    fn split(&mut self, workspace: &mut Workspace, node: &Node, survivor: Survivor) {
        let Survivor { ranges, bound, point, relaxed } = survivor;
        let region = &ranges.of[..workspace.model.dimension()];
        workspace.spend(workspace.model.cost / 2 + 60 * region.len() as u64);
        let split =
            branching::choose(workspace, &ranges, point.as_deref(), relaxed.as_ref(), &self.pseudocosts, node.depth);
        let hint: Option<Rc<[f64]>> = point.map(Rc::from);
        let child = |side: usize, region: &[Interval]| Node {
            bound,
            serial: 2 * self.boxes + side as u64,
            depth: node.depth + 1,
            region: region.into(),
            decisions: node.decisions.clone(),
            hint: hint.clone(),
            rounding: None,
        };
        // Diving finds whole numbers early, but only pays while the box is among the promising.
        let least = self.waiting.peek().map_or(bound, |node| node.bound);
        let is_trailing = bound - least > TRAILING * (workspace.cutoff - least);
        let may_dive = node.depth < MAX_DIVE && !is_trailing;

        let rounds_variable = split.as_ref().is_some_and(|split| split.fraction.is_some());
        let relaxed = relaxed.as_ref().filter(|_| !rounds_variable);
        if let Some((term, value)) =
            relaxed.and_then(|relaxed| conditions::most_wrong(&workspace.model, &ranges, relaxed))
        {
            let children = [false, true].map(|holds| Node {
                decisions: node.decisions.iter().copied().chain([(term, holds)]).collect(),
                ..child(holds.into(), region)
            });
            return self.add_children(children, may_dive.then_some(value));
        }
        let Some(Split { variable, parts, fraction }) = split else {
            if let Some(picture) = &mut self.picture {
                picture.add(region, Fate::Left);
            }
            return self.give_up(region, bound);
        };
        let children = [0, 1].map(|side| {
            let mut region = region.to_vec();
            region[variable] = parts[side];
            let rounding = fraction.map(|share| Rounding { variable, side, distance: [share, 1.0 - share][side] });
            Node { rounding, ..child(side, &region) }
        });
        let is_rounding = workspace.model.variables[variable].is_discrete()
            && (fraction.is_some() || parts.iter().all(|part| part.is_bounded()));
        self.add_children(children, (may_dive && is_rounding).then(|| fraction.unwrap_or(0.0)));
    }

    /// With a relaxed value between the lower and the upper child, it dives into the one that this rounds to.
    fn add_children(&mut self, children: [Node; 2], dives_by: Option<f64>) {
        for (side, child) in children.into_iter().enumerate() {
            let is_next = dives_by.is_some_and(|value| side == usize::from(value > ROUNDS_UP));
            if is_next { self.next = Some(child) } else { self.waiting.push(child) }
        }
    }

    /// Optimisation-based bound tightening: narrows each variable that is open or under a curve to what the whole
    /// relaxation allows. See A. Gleixner and others, "Three enhancements for optimization-based bound tightening", 2017.
    fn optimise_bounds(&mut self, workspace: &mut Workspace) {
        let (model, limit) = (workspace.model.clone(), 2 * workspace.solver.work + TIGHTENING_WORK);
        let Some(mut base) = self.base.take().map(Rc::unwrap_or_clone) else { return };
        let mut possible = workspace.cut(&mut base);
        let is_curved = |k: usize| model.users.of(k).iter().any(|&user| !model.outputs.contains(&(user as usize)));
        for k in 0..model.dimension() {
            let has_room = base.of[k].width() > NARROW * base.of[k].size().min(NARROW_UP_TO);
            let matters = has_room && (is_curved(k) || !base.of[k].is_bounded());
            if !possible || !matters || workspace.solver.work >= limit {
                continue;
            }
            let Some(mut relaxation) = Relaxation::new(&model, &base, [None; 2], &mut workspace.solver.work) else {
                break;
            };
            relaxation.hold_objective();
            let [low, high] = [Interval::ONE, -Interval::ONE]
                .map(|sign| relaxation.minimize(&[(k, sign)], f64::INFINITY, 2, &mut workspace.solver.work).bound);
            base.narrow(&model, k, Interval::new(low, -high));
            possible = low.max(high) < f64::INFINITY && workspace.propagate(&mut base);
        }
        self.base = possible.then(|| base.into());
    }
}
