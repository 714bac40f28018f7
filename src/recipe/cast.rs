//! Who plays each part in a trial: the parent, the best points and the random donors.

use super::names::Input;
use crate::evolution::Evolution;
use crate::problem::Score;

/// As in SHADE, so that pbest is never simply the best.
const LEAST_ELITE: f64 = 2.0;

#[derive(Clone, Default)]
pub struct Cast {
    pub parent: usize,
    /// The share of the best that pbest is drawn from, unless that is left to the base.
    pub elite_share: Option<f64>,
    /// Those that this trial has drawn, by their roles.
    pub donors: Vec<(Input, usize)>,
    leader: Option<usize>,
    /// The population, best first. It is empty until it is wanted.
    order: Vec<usize>,
}

impl Cast {
    /// For when the population or its order may have changed.
    pub fn forget_ranks(&mut self) {
        self.leader = None;
        self.order.clear();
    }

    fn order(&mut self, evolution: &mut Evolution) -> &[usize] {
        if self.order.is_empty() {
            evolution.ranker.sort(&evolution.handler, &evolution.population.scores, &mut self.order);
        }
        &self.order
    }

    /// The individual of the nearest rank that there is.
    pub fn ranked(&mut self, rank: f64, evolution: &mut Evolution) -> usize {
        let order = self.order(evolution);
        order[(libm::round(rank) as usize).clamp(1, order.len()) - 1]
    }

    /// One more than the number of individuals that are better.
    pub fn rank_of(&mut self, score: &Score, evolution: &mut Evolution) -> usize {
        let order = self.order(evolution);
        let Evolution { handler, population, .. } = evolution;
        1 + order.partition_point(|&index| handler.keys(&population.scores[index]) < handler.keys(score))
    }

    /// Who has a role in this trial. The bounds and the trial itself are no individuals.
    pub fn playing(&mut self, role: Input, evolution: &mut Evolution) -> Option<usize> {
        if let Some(&(_, known)) = self.donors.iter().find(|(own, _)| *own == role) {
            return Some(known);
        }
        let index = match role {
            Input::X => self.parent,
            Input::Best => *self.leader.get_or_insert_with(|| evolution.leader()),
            Input::Pbest => self.pbest(evolution),
            Input::A | Input::B | Input::C => {
                self.donors
                    .extend([Input::A, Input::B, Input::C].into_iter().zip(evolution.best_of_three(self.parent)));
                return self.playing(role, evolution);
            }
            _ if role.is_distinct_donor() => self.distinct_donor(role == Input::Old, evolution),
            _ => return None,
        };
        self.donors.push((role, index));
        Some(index)
    }

    fn pbest(&mut self, evolution: &mut Evolution) -> usize {
        let Some(share) = self.elite_share else { return evolution.pbest() };
        let count = libm::round(share * evolution.size() as f64).max(LEAST_ELITE) as usize;
        let place = evolution.random.below(count.min(evolution.size()));
        self.order(evolution)[place]
    }

    /// It differs from the parent and from the others of its kind, while there are enough.
    fn distinct_donor(&self, may_be_archived: bool, evolution: &mut Evolution) -> usize {
        let (mut taken, mut count) = ([self.parent; 6], 1);
        let drawn = self.donors.iter().filter(|(role, _)| role.is_distinct_donor());
        for &(_, index) in drawn.take(evolution.size().saturating_sub(2)) {
            taken[count] = index;
            count += 1;
        }
        evolution.donor(&taken[..count], if may_be_archived { evolution.archive.count() } else { 0 })
    }
}
