//! Whether a proof is going anywhere, by counts of work.

/// The share of the gap that must close for that to count as progress.
const STEP: f64 = 0.2;

#[derive(Clone)]
pub struct Progress {
    /// The work that may pass with no progress.
    patience: u64,
    /// The tree's work, and the gap, at the last progress.
    work: u64,
    gap: f64,
}

impl Progress {
    pub fn new(patience: u64) -> Self {
        Self { patience, work: 0, gap: f64::INFINITY }
    }

    pub fn note(&mut self, work: u64, gap: f64) {
        if gap < (1.0 - STEP) * self.gap {
            (self.work, self.gap) = (work, gap);
        }
    }

    /// The work since the last progress.
    pub fn wait(&self, work: u64) -> u64 {
        work - self.work
    }

    pub fn has_stalled(&self, work: u64) -> bool {
        self.wait(work) > self.patience
    }
}
