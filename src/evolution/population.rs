//! The individuals, the archive of past ones, and ranking.

use super::handling::{ConstraintHandler, Standing};
use crate::maths::random::Random;
use crate::problem::Score;
use std::hint::select_unpredictable;

pub const MAX_GROUPS: usize = 4;

#[derive(Clone)]
pub struct Population {
    dimension: usize,
    pub points: Vec<f64>,
    pub scores: Vec<Score>,
    /// The subpopulation, or strategy, that will make each individual's next trial.
    pub groups: Vec<u8>,
    /// An individual keeps its id when its trial replaces it, so that a picture can follow it.
    pub ids: Vec<u32>,
    next_id: u32,
    /// The numbers that a recipe has each individual carry. Without any it is empty, and so is a newcomer's row.
    pub carried: Vec<Vec<f64>>,
}

fn swap_remove_row(rows: &mut Vec<f64>, width: usize, index: usize) {
    let last = rows.len() - width;
    rows.copy_within(last.., index * width);
    rows.truncate(last);
}

impl Population {
    pub fn new(dimension: usize) -> Self {
        Self { dimension, points: vec![], scores: vec![], groups: vec![], ids: vec![], next_id: 0, carried: vec![] }
    }

    pub fn reset(&mut self, points: &[f64], scores: &[Score]) {
        self.points.clear();
        self.scores.clear();
        self.groups.clear();
        self.ids.clear();
        self.carried.clear();
        for (point, score) in points.chunks(self.dimension).zip(scores) {
            self.push(point, *score);
        }
    }

    pub fn push(&mut self, point: &[f64], score: Score) {
        self.points.extend_from_slice(point);
        self.scores.push(score);
        self.groups.push(0);
        self.ids.push(self.next_id);
        self.next_id = self.next_id.wrapping_add(1);
    }

    #[inline(always)]
    pub fn point(&self, index: usize) -> &[f64] {
        &self.points[index * self.dimension..][..self.dimension]
    }

    /// An index past the population is the archive's.
    #[inline(always)]
    pub fn point_or_archived<'a>(&'a self, archive: &'a Archive, index: usize) -> &'a [f64] {
        let is_living = index < self.scores.len();
        let rows = select_unpredictable(is_living, &self.points, &archive.points);
        let row = index - select_unpredictable(is_living, 0, self.scores.len());
        &rows[row * self.dimension..][..self.dimension]
    }

    pub fn replace(&mut self, index: usize, point: &[f64], score: Score) {
        self.points[index * self.dimension..][..self.dimension].copy_from_slice(point);
        self.scores[index] = score;
    }

    pub fn remove(&mut self, index: usize) {
        swap_remove_row(&mut self.points, self.dimension, index);
        self.scores.swap_remove(index);
        self.groups.swap_remove(index);
        self.ids.swap_remove(index);
        if !self.carried.is_empty() {
            self.carried.swap_remove(index);
        }
    }

    /// Lists the individuals, one subpopulation after another.
    pub fn list_by_group(&self, members: &mut Vec<usize>) {
        let mut start = 0;
        let mut next = self.group_sizes().map(|size| {
            start += size as usize;
            start - size as usize
        });
        members.resize(self.groups.len(), 0);
        for (index, &group) in self.groups.iter().enumerate() {
            members[next[usize::from(group)]] = index;
            next[usize::from(group)] += 1;
        }
    }

    /// Lists the individuals as they stand.
    pub fn list(&self, members: &mut Vec<usize>) {
        members.clear();
        members.extend(0..self.scores.len());
    }

    /// `pfeas`: the feasible share of the population.
    pub fn feasible_rate(&self) -> f64 {
        self.scores.iter().filter(|score| score.feasible()).count() as f64 / self.scores.len().max(1) as f64
    }

    pub fn group_sizes(&self) -> [u32; MAX_GROUPS] {
        let mut sizes = [0; MAX_GROUPS];
        self.groups.iter().for_each(|&group| sizes[usize::from(group)] += 1);
        sizes
    }

    /// The root-mean-square distance from the centroid (Eq. 34b).
    pub fn spread(&self) -> f64 {
        const BLOCK: usize = 32;
        let count = self.scores.len() as f64;
        let mut total = 0.0;
        // Measuring from the first point keeps one pass accurate, and blocks of columns need no allocation.
        for start in (0..self.dimension).step_by(BLOCK) {
            let columns = start..self.dimension.min(start + BLOCK);
            let (origin, mut sums, mut squares) = (&self.points[columns.clone()], [0.0; BLOCK], [0.0; BLOCK]);
            for point in self.points.chunks_exact(self.dimension) {
                for (((x, origin), sum), square) in
                    point[columns.clone()].iter().zip(origin).zip(&mut sums).zip(&mut squares)
                {
                    *sum += x - origin;
                    *square += (x - origin) * (x - origin);
                }
            }
            total += sums.iter().zip(squares).map(|(sum, square)| square - sum * (sum / count)).sum::<f64>();
        }
        if total > 0.0 { (total / count).sqrt() } else { 0.0 }
    }
}

/// Past points that lend their differences to mutations. When it is full, a random one makes way.
#[derive(Clone)]
pub struct Archive {
    dimension: usize,
    /// Its capacity over the population size.
    rate: f64,
    capacity: usize,
    points: Vec<f64>,
    scores: Vec<Score>,
}

impl Archive {
    pub fn new(dimension: usize, rate: f64) -> Self {
        Self { dimension, rate, capacity: 0, points: vec![], scores: vec![] }
    }

    pub fn reset(&mut self, size: usize) {
        self.capacity = libm::round(self.rate * size as f64) as usize;
        self.scores.clear();
        self.scores.reserve_exact(self.capacity);
        self.points.clear();
        self.points.reserve_exact(self.capacity * self.dimension);
    }

    pub fn count(&self) -> usize {
        self.scores.len()
    }

    pub fn score(&self, index: usize) -> Score {
        self.scores[index]
    }

    pub fn add(&mut self, point: &[f64], score: Score, random: &mut Random) {
        if self.count() < self.capacity {
            self.points.extend_from_slice(point);
            self.scores.push(score);
        } else if self.count() > 0 {
            let index = random.below(self.count());
            self.points[index * self.dimension..][..self.dimension].copy_from_slice(point);
            self.scores[index] = score;
        }
    }

    pub fn fit(&mut self, size: usize, random: &mut Random) {
        self.capacity = libm::round(self.rate * size as f64) as usize;
        while self.count() > self.capacity {
            let index = random.below(self.count());
            swap_remove_row(&mut self.points, self.dimension, index);
            self.scores.swap_remove(index);
        }
    }
}

/// Orders individuals in reused memory. No two standings are equal, so no result depends on how `std` sorts.
#[derive(Clone, Default)]
pub struct Ranker(Vec<Standing>);

impl Ranker {
    fn fill(&mut self, handler: &ConstraintHandler, scores: &[Score], members: impl Iterator<Item = u32>) {
        self.0.clear();
        self.0.extend(members.map(|index| handler.standing(scores, index)));
    }

    /// The standing of the last of the best `count` members, found without a full sort.
    pub fn threshold(
        &mut self,
        handler: &ConstraintHandler,
        scores: &[Score],
        members: impl Iterator<Item = u32>,
        count: usize,
    ) -> Standing {
        self.fill(handler, scores, members);
        *self.0.select_nth_unstable(count - 1).1
    }

    /// Writes the indices of all the scores, best first.
    pub fn sort(&mut self, handler: &ConstraintHandler, scores: &[Score], order: &mut Vec<usize>) {
        self.fill(handler, scores, 0..scores.len() as u32);
        self.0.sort_unstable();
        order.clear();
        order.extend(self.0.iter().map(|standing| standing.index()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spread_is_the_root_mean_square_distance_from_the_centroid() {
        let mut population = Population::new(2);
        population.reset(&[1.0, 1.0, 7.0, 1.0, 1.0, 9.0, 7.0, 9.0], &[Score::UNDEFINED; 4]);
        assert_eq!(population.spread(), 5.0);
    }

    #[test]
    fn the_archive_keeps_to_its_share_of_the_population() {
        let (mut archive, mut random) = (Archive::new(1, 2.0), Random::new(1));
        archive.reset(5);
        for value in (0..30).map(f64::from) {
            archive.add(&[value], Score { objective: value, ..Score::UNDEFINED }, &mut random);
        }
        assert_eq!(archive.count(), 10);
        assert!(archive.points.contains(&29.0));
        archive.fit(3, &mut random);
        assert_eq!(archive.points, (0..6).map(|index| archive.score(index).objective).collect::<Vec<_>>());
    }
}
