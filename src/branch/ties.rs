//! All the optima: a second tree, which keeps whatever is as good as the answer, until it lies beside a known one.
//!
//! # References
//! E. Hansen and G. Walster, "Global Optimization Using Interval Analysis", 2004, chapter 12, which encloses every
//! global minimiser.

use super::GAP;
use super::certify::certify;
use super::tree::Tree;
use super::wells::is_on_gentle_slope;
use super::workspace::Workspace;
use crate::local::exact::ITERATIONS;
use crate::local::{Iterate, Task, natural_unit};
use crate::maths::interval::Interval;

pub const MAX_OPTIMA: usize = 20;
/// Objectives tie if they differ by less than this share of the scale, which is far less than the gap.
const TIE: f64 = 1e-11;
/// Points are one optimum if they differ by less than this, in each real variable's units.
const RESOLUTION: f64 = 1e-4;
/// How far from an optimum, in those units, to look for an edge of them, and in how many directions.
const PROBE: f64 = 0.1;
const PROBES: usize = 6;
/// Ties that are closer than this, in those units, differ only by how their local searches ended.
const FINEST: f64 = 1e-7;
/// An edge is checked at distances that shrink by this factor, which is out of step with evenly spaced wells.
const ZOOM: f64 = 0.1236;
/// One box in so many has a local search from the optimum of its relaxation.
const SEARCH_INTERVAL: u64 = 8;

/// The optima that are known.
#[derive(Clone, Default)]
pub struct Optima {
    /// The answer comes first.
    pub points: Vec<Vec<f64>>,
    /// Whether it is proved that every optimum is beside one of them, or whole periods from one.
    pub is_complete: bool,
    /// Whether a whole curve or face of points ties.
    pub has_edge: bool,
    /// The variables in which they repeat, each with its period.
    pub periods: Vec<(usize, f64)>,
}

struct Enumeration {
    workspace: Workspace,
    optima: Optima,
    /// A point below this does not tie with the answer, but shows that it is none.
    floor: f64,
    /// Whether a tie has been seen that is too close to a known optimum to be listed, and yet is another point.
    has_close_tie: bool,
}

impl Enumeration {
    /// What a variable's distances are measured in. A discrete one has none, so any difference counts.
    fn unit(&self, k: usize, x: f64) -> f64 {
        let variable = &self.workspace.model.variables[k];
        if variable.is_discrete() { 0.0 } else { natural_unit(x, variable.bounds()) }
    }

    /// Whether all of a box is within so many units of a point, or of one of its repeats.
    fn is_beside(&self, region: &[Interval], point: &[f64], distance: f64) -> bool {
        point.iter().zip(region).enumerate().all(|(k, (&x, &range))| {
            let period = self.optima.periods.iter().find(|period| period.0 == k);
            let x = period.map_or(x, |(_, period)| x + period * libm::round((range.middle() - x) / period));
            let range = self.workspace.model.variables[k].allowed(range);
            (range.high - x).max(x - range.low) <= distance * self.unit(k, x)
        })
    }

    fn are_near(&self, a: &[f64], b: &[f64], distance: f64) -> bool {
        self.is_beside(&a.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>(), b, distance)
    }

    /// The greatest difference between two points, in the variables' units.
    fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        (0..a.len()).map(|k| (a[k] - b[k]).abs() / self.unit(k, a[k]).max(f64::MIN_POSITIVE)).fold(0.0, f64::max)
    }

    /// The local optimum near a point, with its discrete values held, if that ties.
    fn tie_near(&mut self, start: &[f64]) -> Option<Vec<f64>> {
        let Workspace { solver, limits, cutoff, .. } = &mut self.workspace;
        let task = Task { bounds: solver.formula.shape.bounds_at(start), limits: limits.clone(), rounding: true };
        let end = solver.solve(&task, start, ITERATIONS).iterate;
        let end =
            Some(end).filter(|end| end.objective() <= *cutoff).and_then(|end| certify(solver, end, limits).ok())?;
        let ties = Interval::new(self.floor, *cutoff);
        (ties.contains(end.objective_range().high) && !is_on_gentle_slope(solver, &end, limits, ties))
            .then_some(end.point)
    }

    /// Whether optima lie between two at every scale, as they do along an edge. Between close wells they do at some.
    fn are_joined(&mut self, a: &[f64], b: &[f64]) -> bool {
        let apart = self.distance(a, b);
        let shares = std::iter::successors(Some(0.5), |share| Some(ZOOM * share));
        apart < 1.0
            && shares.take_while(|&share| share == 0.5 || share * apart > FINEST).all(|share| {
                let between: Vec<f64> = a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect();
                self.tie_near(&between).is_some_and(|end| self.are_near(&end, &between, 0.4 * share * apart))
            })
    }

    fn has_edge_at(&mut self, point: &[f64], until: u64) -> bool {
        if self.workspace.discrete.len() == point.len() {
            return false;
        }
        // On a curved problem, a tie that is very near may be the same flat well.
        let least = if self.workspace.model.is_linear_program() { FINEST } else { 0.1 * PROBE };
        let mut steps = vec![0.0; point.len()];
        for probe in 0..PROBES {
            if self.workspace.solver.work >= until {
                break;
            }
            // Each direction is tried both ways, since the point may be an end of the edge.
            for step in &mut steps {
                *step = if probe % 2 == 0 { self.workspace.random.between(-PROBE, PROBE) } else { -*step };
            }
            let start: Vec<f64> = (0..point.len()).map(|k| point[k] + steps[k] * self.unit(k, point[k])).collect();
            let Some(end) = self.tie_near(&start) else { continue };
            let apart = self.distance(point, &end);
            self.has_close_tie |= (FINEST..RESOLUTION).contains(&apart);
            if apart > least && self.are_joined(point, &end) {
                return true;
            }
        }
        false
    }

    fn is_known(&self, region: &[Interval]) -> bool {
        self.optima.points.iter().any(|point| self.is_beside(region, point, RESOLUTION))
    }

    fn add(&mut self, start: &[f64], until: u64) {
        let is_new = |this: &Self, point: &[f64]| {
            // Along an edge, points that are well apart show it best.
            let distance = if this.optima.has_edge { PROBE } else { RESOLUTION };
            !this.optima.points.iter().any(|known| this.are_near(point, known, distance))
        };
        let Some(point) = is_new(self, start).then(|| self.tie_near(start)).flatten().filter(|end| is_new(self, end))
        else {
            return;
        };
        self.optima.has_edge = self.optima.has_edge || self.has_edge_at(&point, until);
        // The bottom of a very flat well is found a little differently each time.
        let nearby = self.optima.points.iter().find(|known| self.are_near(&point, known, PROBE)).cloned();
        if !nearby.is_some_and(|known| self.are_joined(&known, &point)) {
            self.optima.points.push(point);
        }
    }
}

/// The points that tie with the answer, as far as so much work finds them. The workspace is that of its proof.
pub fn enumerate(mut workspace: Workspace, answer: &Iterate, work: u64) -> Optima {
    let (range, until) = (answer.objective_range(), workspace.solver.work + work);
    workspace.cutoff = range.high + (TIE * workspace.scale).max(4.0 * range.width()).max(answer.last_digits());
    workspace.ties = Some(vec![]);
    let mut tree = Tree::new(&workspace, None);
    let optima = Optima { points: vec![answer.point.clone()], periods: tree.periods.clone(), ..Optima::default() };
    let mut search = Enumeration { floor: range.low - GAP * workspace.scale, workspace, optima, has_close_tie: false };
    search.optima.has_edge = search.has_edge_at(&answer.point, until);
    while search.optima.points.len() <= MAX_OPTIMA && search.workspace.solver.work < until && !tree.is_exhausted() {
        if !tree.skip_if(|region| search.is_known(region)) {
            tree.step(&mut search.workspace);
        }
        let relaxed = tree.relaxed_optimum.take().filter(|_| tree.boxes.is_multiple_of(SEARCH_INTERVAL));
        for point in search.workspace.ties.replace(vec![]).into_iter().flatten().chain(relaxed) {
            let variables = search.workspace.model.variables.iter();
            search.add(&variables.zip(point).map(|(variable, x)| variable.nearest(x)).collect::<Vec<_>>(), until);
        }
    }
    let is_covered = search.workspace.root.is_some() && tree.is_covered(|region| search.is_known(region));
    let mut optima = search.optima;
    optima.is_complete = is_covered && !optima.has_edge && !search.has_close_tie && optima.points.len() <= MAX_OPTIMA;
    optima.points.truncate(MAX_OPTIMA);
    optima
}
