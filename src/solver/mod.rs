//! What works beside the evolution. It is offered every point and keeps the best; on a typed problem it searches the
//! formula by its structure, in turns; and at the end it gives the result, with its proof, its ending and its warnings.

mod answer;
mod best;
mod formula_search;
mod outwards;
mod region;
mod report;
mod runaway;
mod sensitivity;
mod solution;
mod survey;
mod termination;
mod warnings;

pub use region::window;
pub use solution::{ConstraintValue, Ending, Solution, Status, Stop, Ties};

use crate::algorithms::{Exchange, Favourite, FormulaSolver};
use crate::branch::{Picture, is_large_program};
use crate::local::Iterate;
use crate::local::exact::ExactSolver;
use crate::maths::interval::Interval;
use crate::maths::scales::is_wide;
use crate::problem::{Problem, Score, Shape};
use best::Best;
use formula_search::FormulaSearch;
use std::rc::Rc;
use survey::Survey;

/// How far from 0 an equality may be in CEC 2017 and in the paper.
pub const USUAL_TOLERANCE: f64 = 1e-4;
/// The share of a progress bar that follows the evaluations while a proof is sought. The rest follows the proof.
const EVOLUTION_SHARE: f64 = 0.3;

/// What a run has been asked to do.
#[derive(Clone)]
pub struct Terms {
    pub algorithm: &'static str,
    /// Whether the algorithm needs no bounds and meets constraints as written.
    pub is_exact: bool,
    /// The label of the recipe, if there is one.
    pub recipe: Option<String>,
    pub seed: u64,
    pub budget: u64,
    pub first_size: usize,
    /// The equalities' tolerance, if the user stated one.
    pub tolerance: Option<f64>,
    /// Whether the algorithm wants a typed problem searched by its structure too.
    pub reads_formula: bool,
    pub prove: bool,
    pub effort: u64,
}

#[derive(Clone)]
pub struct Solver {
    problem: Problem,
    terms: Terms,
    /// The problem, with the finite box that the evolution works in.
    region: Rc<Shape>,
    /// Whether the answer must meet the constraints as written. If not, a competition's rules hold.
    is_exact: bool,
    /// How far from 0 an equality may be in `best`.
    band: f64,
    pub best: Best,
    /// The best point within the usual tolerance, in case none is exact.
    fallback: Option<Best>,
    /// The best point that a local search has converged on.
    settled: Option<Iterate>,
    /// The point that the algorithm rates best, where values are noisy or rounded.
    favourite: Option<Favourite>,
    formula_search: Option<FormulaSearch>,
    is_proved: bool,
    survey: Rc<Survey>,
    /// Room for a row of values as the population sees them. It is empty if they need no weights.
    weighted: Vec<f64>,
    evaluations: u64,
    /// The points offered, and those of them that were undefined.
    offered: u64,
    undefined: u64,
}

impl Solver {
    pub fn new(problem: &Problem, terms: Terms) -> Self {
        let (shape, tolerance) = (problem.shape(), terms.tolerance.unwrap_or(USUAL_TOLERANCE));
        let is_exact = terms.is_exact && shape.instance.is_none();
        let band = if is_exact { terms.tolerance.unwrap_or(0.0) } else { tolerance };
        let may_fall_back = band < tolerance && shape.constraints.iter().any(|constraint| constraint.equality);
        let searches_formula = terms.prove || (terms.reads_formula && terms.budget > terms.first_size as u64);

        let exact = problem.formula().filter(|_| searches_formula || is_exact).and_then(ExactSolver::new);
        let gate = exact.as_ref().filter(|_| is_exact);
        let (best, fallback) = (Best::new(shape, gate, band), may_fall_back.then(|| Best::new(shape, gate, tolerance)));
        let exact = exact.filter(|_| searches_formula);
        let region =
            if is_exact { region::across_scales(shape, exact.as_ref(), tolerance) } else { region::windowed(problem) };
        Self {
            problem: problem.clone(),
            region: region.into(),
            is_exact,
            band,
            best,
            fallback,
            settled: None,
            favourite: None,
            formula_search: exact.map(|exact| FormulaSearch::new(exact, band, may_fall_back, &terms)),
            terms,
            is_proved: false,
            survey: Rc::default(),
            weighted: vec![],
            evaluations: 0,
            offered: 0,
            undefined: 0,
        }
    }

    pub fn region(&self) -> Rc<Shape> {
        Rc::clone(&self.region)
    }

    /// How far from 0 an equality may be for the population's purposes.
    pub fn tolerance(&self) -> f64 {
        self.terms.tolerance.unwrap_or(USUAL_TOLERANCE)
    }

    fn spans_scales(&self) -> bool {
        self.is_exact && self.region.variables.iter().any(|variable| is_wide(variable.bounds()))
    }

    /// Where half of all random points should go, if the region is too wide to sample evenly.
    pub fn scattering_window(&self) -> Option<Rc<[Interval]>> {
        // Choosing a window takes local searches, which would cost far more than solving a large linear program.
        let model = self.problem.formula().and_then(|formula| formula.model());
        if !self.spans_scales() || model.is_some_and(|model| is_large_program(model)) {
            return None;
        }
        let windows = self.region.variables.iter().zip(window(&self.problem));
        Some(windows.map(|(variable, &window)| variable.allowed(window)).collect())
    }

    /// Takes the constraints' sizes from the values of the first population, before they are offered.
    pub fn survey(&mut self, values: &[f64]) {
        self.survey = Survey::of(values, self.region.width()).into();
        let may_weight = self.is_exact && self.terms.tolerance.is_none() && !self.spans_scales();
        if may_weight && self.survey.weights.iter().any(|&weight| weight != 1.0) {
            self.weighted = vec![0.0; self.region.width()];
        }
    }

    /// Takes an evaluated point, and gives the score that the population should see.
    #[inline(always)]
    pub fn offer(&mut self, point: &[f64], values: &[f64]) -> Score {
        let (shape, tolerance) = (&*self.region, self.tolerance());
        let mut score = Score::of(values, shape, tolerance);
        let certified = if let Some(fallback) = &mut self.fallback {
            let is_needed = !self.best.score.feasible();
            let lenient = if is_needed { fallback.offer(point, values, score, shape) } else { None };
            self.best.offer(point, values, Score::of(values, shape, self.band), shape).or(lenient)
        } else {
            self.best.offer(point, values, score, shape)
        };
        if !self.weighted.is_empty() {
            for ((weighted, value), weight) in self.weighted.iter_mut().zip(values).zip(&self.survey.weights) {
                *weighted = value * weight;
            }
            score = Score::of(&self.weighted, shape, tolerance);
        }
        self.evaluations += 1;
        self.offered += 1;
        self.undefined += u64::from(!score.defined());
        certified.unwrap_or(score)
    }

    /// The same for a point that takes nothing from the budget, unless `charge` follows.
    pub fn offer_free(&mut self, point: &[f64], values: &[f64]) -> Score {
        let score = self.offer(point, values);
        self.evaluations -= 1;
        score
    }

    pub fn charge(&mut self, evaluations: u64) {
        self.evaluations += evaluations;
    }

    /// Lets the search of the formula work between two generations, and trades best points with it.
    pub fn take_turn(&mut self, is_first: bool) {
        let (progress, is_last) = (self.share_spent(), self.is_spent());
        let Some(search) = &mut self.formula_search else { return };
        search.schedule(progress);
        // The first population is left to be seen as it fell.
        if is_first && (!self.terms.prove || (self.terms.reads_formula && !is_last)) {
            return;
        }
        // A population that creeps up on an optimum would otherwise have it refined at every step.
        if self.best.score.feasible() && (is_last || search.takes_offers()) {
            search.exact.offer(&self.best.point, self.best.score.objective);
        }
        search.advance();
        self.is_proved = search.has_proof();
        let is_new = |iterate: &&Iterate| self.settled.as_ref().is_none_or(|settled| settled.point != iterate.point);
        if let Some(iterate) = search.exact.incumbent().filter(is_new).cloned() {
            self.settle(iterate);
        }
    }

    /// Does what an algorithm has asked, adding any refined point to `batch`, and tells it what it may ask next.
    pub fn serve(&mut self, exchange: &mut Exchange, batch: &mut Vec<f64>) {
        if let (Some(point), Some(search)) = (exchange.to_refine.take(), &mut self.formula_search) {
            batch.extend(search.exact.refine(&point));
        }
        if let Some(iterate) = exchange.converged.take() {
            self.settle(iterate);
        }
        self.favourite.clone_from(&exchange.favourite);
        exchange.band = self.is_exact.then_some(self.band);
        exchange.formula_solver = match &self.formula_search {
            None => FormulaSolver::Absent,
            Some(search) if search.can_refine() => FormulaSolver::Ready,
            Some(_) => FormulaSolver::Unavailable,
        };
    }

    fn settle(&mut self, iterate: Iterate) {
        let worst = |iterate: &Iterate| iterate.objective_range().high;
        if self.settled.as_ref().is_none_or(|settled| worst(&iterate) < worst(settled)) {
            self.settled = self.best.adopt(iterate, &self.region).or(self.settled.take());
        }
    }

    fn is_spent(&self) -> bool {
        self.evaluations == self.terms.budget
    }

    fn share_spent(&self) -> f64 {
        self.evaluations as f64 / self.terms.budget as f64
    }

    /// Whether the run is over. A proof may end it early, or outlast the budget.
    pub fn is_finished(&self) -> bool {
        let is_proving = || self.terms.prove && self.formula_search.as_ref().is_some_and(|search| !search.is_idle());
        self.is_proved || (self.is_spent() && !is_proving())
    }

    pub fn reason_to_stop_evolving(&self) -> Option<&'static str> {
        if self.is_proved {
            Some("The result is proved.")
        } else if self.is_finished() {
            Some("The budget is spent.")
        } else {
            self.is_spent().then_some("The budget is spent, and the proof goes on.")
        }
    }

    /// The share of the run that is over, at the least.
    pub fn progress(&self) -> f64 {
        if self.is_finished() {
            return 1.0;
        }
        let proof = self.formula_search.as_ref().filter(|search| self.terms.prove && !search.exact.is_finished());
        let proved = proof.map_or(self.share_spent(), FormulaSearch::share_used).min(1.0);
        (EVOLUTION_SHARE * self.share_spent() + (1.0 - EVOLUTION_SHARE) * proved).min(0.999)
    }

    /// The boxes of a proof in one or two dimensions.
    pub fn proof_picture(&self) -> Option<Picture> {
        let search = self.formula_search.as_ref()?;
        search.tree(search.lenient_incumbent().is_some()).picture()
    }

    /// Roughly what a copy takes.
    pub fn bytes(&self) -> usize {
        self.formula_search.as_ref().map_or(0, |search| search.exact.bytes())
    }
}
