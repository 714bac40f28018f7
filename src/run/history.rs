//! What a run remembers of its past, in bounded memory.

use super::{Record, Search};

const MAX_RECORDS: usize = 16_384;
const MAX_TRAIL: usize = 400;
const MAX_CHECKPOINTS: usize = 48;
const CHECKPOINT_BYTES: usize = 40 << 20;

/// A place in a run.
#[derive(Clone, Copy)]
pub enum Goal {
    Generation(u64),
    /// The first generation that has spent this many.
    Evaluations(u64),
}

impl Goal {
    pub fn reached(self, search: &Search) -> bool {
        search.done()
            || match self {
                Self::Generation(generation) => search.generation() >= generation,
                Self::Evaluations(evaluations) => search.evolution.spent >= evaluations,
            }
    }

    pub fn passed(self, search: &Search) -> bool {
        match self {
            Self::Generation(generation) => search.generation() > generation,
            Self::Evaluations(evaluations) => search.spent_before >= evaluations.max(1),
        }
    }
}

pub struct History {
    /// Every `record_stride`-th generation.
    records: Vec<Record>,
    record_stride: u64,
    /// The furthest generation reached.
    pub latest: Record,
    /// Best points, each with the generation that found it.
    pub trail: Vec<(u64, Vec<f64>)>,
    /// The algorithm's own, at the furthest generation.
    pub warnings: Vec<String>,
    checkpoints: Vec<Search>,
    checkpoint_stride: u64,
}

impl History {
    pub fn new(search: &Search) -> Self {
        let (latest, trail) = (search.record(), vec![(0, search.solver.best.point.clone())]);
        Self {
            records: vec![latest],
            record_stride: 1,
            latest,
            trail,
            warnings: search.algorithm.warnings(),
            checkpoints: vec![search.clone()],
            checkpoint_stride: 16,
        }
    }

    /// Notes a generation the first time it is reached. Whatever fills up drops every other entry.
    pub fn observe(&mut self, search: &Search) {
        let generation = search.generation();
        if generation <= self.latest.generation {
            return;
        }
        (self.latest, self.warnings) = (search.record(), search.algorithm.warnings());
        if generation.is_multiple_of(self.record_stride) {
            self.records.push(self.latest);
        }
        if self.records.len() > MAX_RECORDS {
            self.record_stride *= 2;
            self.records.retain(|record| record.generation.is_multiple_of(self.record_stride));
        }
        if self.trail.last().is_some_and(|(_, point)| *point != search.solver.best.point) {
            if self.trail.len() == MAX_TRAIL {
                self.trail = self.trail.drain(..).step_by(2).collect();
            }
            self.trail.push((generation, search.solver.best.point.clone()));
        }
        if generation.is_multiple_of(self.checkpoint_stride) {
            let bytes: usize = self.checkpoints.iter().chain([search]).map(Search::bytes).sum();
            if self.checkpoints.len() == MAX_CHECKPOINTS || bytes > CHECKPOINT_BYTES {
                self.checkpoint_stride *= 2;
                self.checkpoints.retain(|checkpoint| checkpoint.generation().is_multiple_of(self.checkpoint_stride));
            }
            if generation.is_multiple_of(self.checkpoint_stride) {
                self.checkpoints.push(search.clone());
            }
        }
    }

    /// The last checkpoint at or before a goal.
    pub fn checkpoint(&self, goal: Goal) -> &Search {
        &self.checkpoints[self.checkpoints.partition_point(|checkpoint| !goal.passed(checkpoint)) - 1]
    }

    /// About `most` records, evenly spaced by generation, from the first to the latest.
    pub fn records(&self, most: usize) -> impl Iterator<Item = &Record> {
        let spaced = self.records.iter().step_by(self.records.len().div_ceil(most.max(1)));
        spaced.filter(|record| record.generation < self.latest.generation).chain([&self.latest])
    }
}
