//! Gives a formula's branch and bound its turns beside the evolution, and falls back on a tolerance where nothing is exact.

use crate::branch::{BranchAndBound, Proof, ProofStatus};
use crate::local::exact::ExactSolver;

/// The work that a proof may take, in units that each take about two nanoseconds.
const PROOF_WORK: u64 = 2_200_000_000;
/// Without a proof: the work for each evaluation of the budget, and the most in all.
const WORK_EACH: u64 = 4000;
const MAX_WORK: u64 = 2_000_000_000;
/// The most work between two looks at the clock by a caller.
const SLICE: u64 = 10_000_000;
/// The bands that are tried in turn where no point meets the equalities exactly.
const BANDS: [f64; 3] = [1e-9, 5e-7, super::settings::USUAL_TOLERANCE];

#[derive(Clone)]
pub struct Examiner {
    pub proving: bool,
    pub allowance: u64,
    /// The work for a search with no proof, which is all that one that has stalled gets.
    search_allowance: u64,
    effort: u64,
    /// What to start another branch and bound from, where a band may be fallen back on.
    spare: Option<(ExactSolver, u64)>,
    bands_tried: usize,
    /// The first band is meant to change only last digits. Where it makes the answer, the data is coarser than that.
    is_too_narrow: bool,
    /// Searches within a band.
    pub lenient: Option<BranchAndBound>,
    /// The objective of the lenient point that was last tried for exactness.
    tried: Option<f64>,
}

impl Examiner {
    pub fn new(proving: bool, effort: u64, budget: u64, spare: Option<(ExactSolver, u64)>) -> Self {
        let search_allowance = effort * (WORK_EACH * budget).clamp(SLICE, MAX_WORK);
        let allowance = if proving { effort * PROOF_WORK } else { search_allowance };
        Self {
            proving,
            allowance,
            search_allowance,
            effort,
            spare,
            bands_tried: 0,
            is_too_narrow: false,
            lenient: None,
            tried: None,
        }
    }

    /// The work that is due at a share of the budget. A proof goes ahead of the evolution, since it can end the run.
    pub fn due(&self, progress: f64) -> u64 {
        (self.allowance as f64 * (progress * if self.proving { 4.0 } else { 1.5 }).min(1.0)) as u64
    }

    fn is_over(&self, search: &BranchAndBound, allowance: u64) -> bool {
        let is_stalled = search.has_stalled() && search.work() >= self.search_allowance;
        search.is_finished() || search.work() >= allowance || is_stalled
    }

    /// The band that the lenient branch and bound keeps to.
    pub fn band(&self) -> f64 {
        BANDS[self.bands_tried.max(1) - 1]
    }

    /// Whether it has nothing left to do.
    pub fn is_idle(&self, branch_and_bound: &BranchAndBound) -> bool {
        let is_lenient_over = self.lenient.as_ref().is_some_and(|lenient| {
            let is_enough = lenient.incumbent().is_some() && !self.is_too_narrow;
            self.is_over(lenient, self.allowance / 8) && (is_enough || self.bands_tried == BANDS.len())
        });
        self.is_over(branch_and_bound, self.allowance)
            && (branch_and_bound.incumbent().is_some() || self.spare.is_none() || is_lenient_over)
    }

    /// Takes one turn.
    pub fn advance(&mut self, branch_and_bound: &mut BranchAndBound, progress: f64) {
        if !self.is_over(branch_and_bound, self.allowance) {
            branch_and_bound.advance(self.due(progress).min(branch_and_bound.work() + SLICE));
        }
        if branch_and_bound.incumbent().is_some() {
            self.lenient = None;
        } else if let Some((solver, seed)) = self
            .spare
            .as_ref()
            .filter(|_| self.is_over(branch_and_bound, self.allowance) && !self.is_idle(branch_and_bound))
        {
            if self.lenient.as_ref().is_none_or(|lenient| self.is_over(lenient, self.allowance / 8)) {
                let mut wider =
                    BranchAndBound::new(solver.clone(), BANDS[self.bands_tried], *seed, self.proving, self.effort);
                if let Some(best) = self.lenient.as_ref().and_then(BranchAndBound::incumbent) {
                    wider.offer(&best.point, best.objective());
                }
                self.lenient = Some(wider);
                self.bands_tried += 1;
            }
            let Some(mut lenient) = self.lenient.take() else { return };
            lenient.advance(lenient.work() + SLICE);
            self.is_too_narrow = self.bands_tried == 1
                && self.is_over(&lenient, self.allowance / 8)
                && lenient.reliance_on_band() > 1e-3;
            if let Some(best) =
                lenient.incumbent().filter(|best| self.tried.replace(best.objective()) != Some(best.objective()))
            {
                branch_and_bound.refine(&best.point);
            }
            self.lenient = Some(lenient);
        }
    }

    /// The branch and bound whose rules the answer meets.
    pub fn witness<'a>(&'a self, branch_and_bound: &'a BranchAndBound, is_lenient: bool) -> &'a BranchAndBound {
        self.lenient.as_ref().filter(|_| is_lenient).unwrap_or(branch_and_bound)
    }

    /// Whether the run may stop, having its proof.
    pub fn has_proof(&self, branch_and_bound: &BranchAndBound) -> bool {
        let witness = self.witness(branch_and_bound, branch_and_bound.incumbent().is_none());
        self.proving
            && self.is_idle(branch_and_bound)
            && matches!(
                witness.proof(witness.incumbent().map(|best| best.objective_range())),
                Proof { status: ProofStatus::Optimal | ProofStatus::Infeasible, .. }
            )
    }
}
