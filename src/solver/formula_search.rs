//! Paces a formula's branch and bound beside the evolution, and falls back on a tolerance where no point is exact.
//!
//! Until the budget is spent, the default solver does the same work whether or not a proof is wanted. So asking for one
//! cannot cost the answer. Only then does the proof get work of its own.

use super::{Terms, USUAL_TOLERANCE};
use crate::branch::{BranchAndBound, ProofStatus};
use crate::local::Iterate;
use crate::local::exact::ExactSolver;

/// The work that a proof may take of its own, in units that each take about two nanoseconds.
const PROOF_WORK: u64 = 2_200_000_000;
/// The most that a search and its proof may take together.
const MAX_TOTAL_WORK: u64 = 3_000_000_000;
/// Without a proof: the work for each evaluation of the budget, and the most in all.
const WORK_EACH: u64 = 4000;
const MAX_WORK: u64 = 2_000_000_000;
/// A fit has few variables, and so a small budget, however many data it has. Its multistart stops by itself.
const FIT_WORK_EACH: u64 = 12_000;
/// The most work between two looks at the clock by a caller.
const SLICE: u64 = 10_000_000;
/// How many times as fast as the budget the work is spent. Beside another algorithm there is only the proof, which goes
/// further ahead, since it can end the run.
const PROOF_PACE: f64 = 4.0;
const SEARCH_PACE: f64 = 1.5;
/// The bands that are tried in turn where no point meets the equalities exactly. Each gets the allowance over `BAND_PARTS`.
const BANDS: [f64; 3] = [1e-9, 5e-7, USUAL_TOLERANCE];
const BAND_PARTS: u64 = 8;
/// The first band is meant to change only last digits. If doubling it gains this share, the data is coarser than that.
const COARSE: f64 = 1e-3;

#[derive(Clone)]
pub struct FormulaSearch {
    pub exact: BranchAndBound,
    /// Searches within a band.
    lenient: Option<BranchAndBound>,
    /// What to start a lenient search from, where a band may be fallen back on.
    spare: Option<ExactSolver>,
    bands_tried: usize,
    is_band_too_narrow: bool,
    /// The objective of the lenient point that was last tried for exactness.
    tried: Option<f64>,
    proving: bool,
    seed: u64,
    effort: u64,
    /// Whether it is only there for the proof, by now or from the start.
    is_only_proving: bool,
    /// The work that it may do in all, and so far.
    allowance: u64,
    due: u64,
    /// The allowance of a search with no proof, which is all that one that has stalled gets.
    search_allowance: u64,
}

impl FormulaSearch {
    pub fn new(solver: ExactSolver, band: f64, may_fall_back: bool, terms: &Terms) -> Self {
        let &Terms { prove: proving, seed, effort, budget, .. } = terms;
        let spare = may_fall_back.then(|| solver.clone());
        let exact = BranchAndBound::new(solver, band, seed, proving, effort);
        let work_each = if exact.is_fitting() { FIT_WORK_EACH } else { WORK_EACH };
        let search_allowance = effort * (work_each * budget).clamp(SLICE, MAX_WORK);
        Self {
            spare,
            exact,
            lenient: None,
            bands_tried: 0,
            is_band_too_narrow: false,
            tried: None,
            proving,
            seed,
            effort,
            is_only_proving: !terms.reads_formula,
            allowance: if terms.reads_formula { search_allowance } else { effort * PROOF_WORK },
            due: 0,
            search_allowance,
        }
    }

    /// Sets the work that is due at a share of the budget.
    pub fn schedule(&mut self, progress: f64) {
        if self.proving && progress == 1.0 {
            (self.allowance, self.is_only_proving) = (self.whole_allowance(), true);
        }
        self.exact.favours_proof = self.is_only_proving;
        let pace = if self.is_only_proving { PROOF_PACE } else { SEARCH_PACE };
        self.due = (self.allowance as f64 * (progress * pace).min(1.0)) as u64;
    }

    /// The allowance of the search and its proof.
    fn whole_allowance(&self) -> u64 {
        let with_proof = (self.allowance + self.effort * PROOF_WORK).min(self.effort * MAX_TOTAL_WORK);
        if self.is_only_proving { self.allowance } else { with_proof }
    }

    pub fn share_used(&self) -> f64 {
        self.exact.work() as f64 / self.whole_allowance() as f64
    }

    /// Whether to refine each best point that the population finds: not once it has done half as much again as is due.
    pub fn takes_offers(&self) -> bool {
        self.may_overrun(self.due / 2)
    }

    /// Refinements may take it a quarter past what is due.
    pub fn can_refine(&self) -> bool {
        self.may_overrun(self.due / 4) && !self.exact.is_finished()
    }

    /// A fit's own multistart makes far better use of the work than the population's points would.
    fn may_overrun(&self, by: u64) -> bool {
        self.exact.work() < self.due + by && !self.exact.is_fitting()
    }

    fn is_over(&self, tree: &BranchAndBound, allowance: u64) -> bool {
        let is_stalled = tree.has_stalled() && tree.work() >= self.search_allowance;
        tree.is_finished() || tree.work() >= allowance || is_stalled
    }

    fn is_exact_over(&self) -> bool {
        self.is_over(&self.exact, self.allowance)
    }

    fn is_band_over(&self, lenient: &BranchAndBound) -> bool {
        self.is_over(lenient, self.allowance / BAND_PARTS)
    }

    /// Whether it has nothing left to do.
    pub fn is_idle(&self) -> bool {
        let needs_no_band = self.exact.incumbent().is_some() || self.spare.is_none();
        let are_bands_over = self.lenient.as_ref().is_some_and(|lenient| {
            let is_enough = lenient.incumbent().is_some() && !self.is_band_too_narrow;
            self.is_band_over(lenient) && (is_enough || self.bands_tried == BANDS.len())
        });
        self.is_exact_over() && (needs_no_band || are_bands_over)
    }

    /// Takes one turn.
    pub fn advance(&mut self) {
        if !self.is_exact_over() {
            self.exact.advance(self.due.min(self.exact.work() + SLICE));
        }
        if self.exact.incumbent().is_some() {
            self.lenient = None;
        } else if self.is_exact_over() && !self.is_idle() {
            self.advance_within_band();
        }
    }

    fn advance_within_band(&mut self) {
        let Some(solver) = &self.spare else { return };
        let mut lenient = match self.lenient.take() {
            Some(lenient) if !self.is_band_over(&lenient) => lenient,
            narrower => {
                let band = BANDS[self.bands_tried];
                self.bands_tried += 1;
                let mut wider = BranchAndBound::new(solver.clone(), band, self.seed, self.proving, self.effort);
                wider.favours_proof = self.is_only_proving;
                if let Some(best) = narrower.as_ref().and_then(BranchAndBound::incumbent) {
                    wider.offer(&best.point, best.objective());
                }
                wider
            }
        };
        lenient.advance(lenient.work() + SLICE);
        self.is_band_too_narrow =
            self.bands_tried == 1 && self.is_band_over(&lenient) && lenient.reliance_on_band() > COARSE;
        if let Some(best) = lenient.incumbent()
            && self.tried != Some(best.objective())
        {
            self.tried = Some(best.objective());
            self.exact.refine(&best.point);
        }
        self.lenient = Some(lenient);
    }

    pub fn lenient_incumbent(&self) -> Option<&Iterate> {
        self.lenient.as_ref()?.incumbent()
    }

    /// The band that the lenient incumbent keeps to, if there is one.
    pub fn lenient_band(&self) -> Option<f64> {
        self.lenient_incumbent().map(|_| BANDS[self.bands_tried - 1])
    }

    /// The branch and bound that can vouch for an exact answer, or for one within a band.
    pub fn tree(&self, is_lenient: bool) -> &BranchAndBound {
        self.lenient.as_ref().filter(|_| is_lenient).unwrap_or(&self.exact)
    }

    /// Whether the run may stop, having its proof.
    pub fn has_proof(&self) -> bool {
        let tree = self.tree(self.exact.incumbent().is_none());
        let status = || tree.proof(tree.incumbent().map(Iterate::objective_range)).status;
        self.proving && self.is_idle() && status() != ProofStatus::Open
    }
}
