//! Mutations. Each is a base point plus weighted differences, described once for both the engine and the inspector.

use super::Evolution;
use crate::problem::Score;
use std::hint::select_unpredictable;

#[derive(Debug)]
pub struct Form {
    pub name: &'static str,
    /// The state of a state-switch mutation.
    pub state: Option<&'static str>,
    /// What each donor is called. The first is the base.
    pub roles: &'static [&'static str],
    /// Each difference: the name of its weight, the donor added and the donor taken away.
    pub terms: &'static [(&'static str, usize, usize)],
}

pub const fn form(
    name: &'static str,
    roles: &'static [&'static str],
    terms: &'static [(&'static str, usize, usize)],
) -> Form {
    Form { name, state: None, roles, terms }
}

const MAX_DONORS: usize = 6;
const TWO_DIFFERENCES: &[(&str, usize, usize)] = &[("F", 1, 0), ("F", 2, 3)];
pub const RAND_1: Form = form("rand/1", &["r1", "r2", "r3"], &[("F", 1, 2)]);
pub const RAND_2: Form = form("rand/2", &["r1", "r2", "r3", "r4", "r5"], &[("F", 1, 2), ("F", 3, 4)]);
pub const BEST_1: Form = form("best/1", &["best", "r1", "r2"], &[("F", 1, 2)]);
pub const TO_BEST_1: Form = form("current-to-best/1", &["x", "best", "r1", "r2"], TWO_DIFFERENCES);
pub const TO_RAND_1: Form = form("current-to-rand/1", &["x", "r1", "r2", "r3"], &[("K", 1, 0), ("F", 2, 3)]);
pub const TO_PBEST_1: Form = form("current-to-pbest/1", &["x", "pbest", "r1", "r2"], TWO_DIFFERENCES);
const RANDRL_1: Form = form("randrl/1", &["a", "b", "c"], &[("F", 1, 2)]);
const PBEST_BALANCED: Form = Form { state: Some("balance"), ..TO_PBEST_1 };
const PBEST_EXPLOITING: Form =
    Form { state: Some("exploitation"), roles: &["x", "pbest"], terms: &[("F", 1, 0)], ..TO_PBEST_1 };
const PBEST_HIGHLY_EXPLOITING: Form = Form { state: Some("high exploitation"), ..PBEST_EXPLOITING };
const RANDRL_BALANCED: Form = Form { state: Some("balance"), ..RANDRL_1 };
const RANDRL_EXPLORING: Form =
    Form { state: Some("exploration"), terms: &[("F", 1, 2), ("cc·rdiv", 0, 1)], ..RANDRL_1 };

/// What the state switches read.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    pub nothing_feasible: bool,
    pub progress: f64,
    /// `cc · rdiv` of Eq. 35.
    pub push: f64,
}

impl Switch {
    pub fn read(evolution: &Evolution, influence: f64) -> Self {
        let nothing_feasible = evolution.population.feasible_rate() == 0.0;
        let push = if nothing_feasible { influence * evolution.diversity() } else { 0.0 };
        Self { nothing_feasible, progress: evolution.progress(), push }
    }
}

impl Evolution {
    /// Takes donors from one subpopulation, or from everyone, and pbest from the best `share` of them.
    pub fn choose_donors(&mut self, group: Option<usize>, share: f64) {
        let population = &self.population;
        let group = group.filter(|&group| population.group_sizes()[group] >= 4);
        let belongs = |index: &u32| group.is_none_or(|group| usize::from(population.groups[*index as usize]) == group);
        self.donors.clear();
        self.donors.extend((0..population.scores.len() as u32).filter(belongs));
        let count = (libm::round(share * self.donors.len() as f64) as usize).max(1);
        let members = self.donors.iter().copied();
        let last = self.ranker.threshold(&self.handler, &population.scores, members.clone(), count);
        self.elite.clear();
        self.elite.extend(members.filter(|&index| self.handler.standing(&population.scores, index) <= last));
    }

    /// The best individual.
    pub fn leader(&self) -> usize {
        self.handler.leader(&self.population.scores)
    }

    #[inline(always)]
    pub fn pbest(&mut self) -> usize {
        self.elite[self.random.below(self.elite.len())] as usize
    }

    /// A donor other than those taken. One of the `archived` points has an index past the population.
    #[inline(always)]
    pub fn donor(&mut self, taken: &[usize], archived: usize) -> usize {
        loop {
            let draw = self.random.below(self.donors.len() + archived);
            let living = self.donors[draw.min(self.donors.len() - 1)] as usize;
            let index = select_unpredictable(draw < self.donors.len(), living, draw + self.size() - self.donors.len());
            if taken.iter().all(|&other| other != index) {
                return index;
            }
        }
    }

    /// Distinct donors, none of them the target.
    #[inline(always)]
    pub fn distinct<const N: usize>(&mut self, target: usize) -> [usize; N] {
        // The places not yet filled hold the target, which rules it out.
        let mut donors = [target; N];
        for k in 0..N {
            donors[k] = self.donor(&donors, 0);
        }
        donors
    }

    /// The point of an individual or, with an index past the population, one of the archive's.
    #[inline(always)]
    pub fn point(&self, index: usize) -> &[f64] {
        self.population.point_or_archived(&self.archive, index)
    }

    /// The score of the same.
    pub fn score(&self, index: usize) -> Score {
        self.population.scores.get(index).copied().unwrap_or_else(|| self.archive.score(index - self.size()))
    }

    /// Three distinct donors, the best of them first.
    #[inline(always)]
    pub fn best_of_three(&mut self, target: usize) -> [usize; 3] {
        let mut donors = self.distinct::<3>(target);
        let (handler, scores) = (&self.handler, &self.population.scores);
        let keys =
            [handler.keys(&scores[donors[0]]), handler.keys(&scores[donors[1]]), handler.keys(&scores[donors[2]])];
        // Which is best is a toss-up, so a branch would be mispredicted.
        let beats = |a: (f64, f64), b: (f64, f64)| (a.0 < b.0) | ((a.0 == b.0) & (a.1 < b.1));
        let better = usize::from(beats(keys[1], keys[0]));
        donors.swap(0, select_unpredictable(beats(keys[2], keys[better]), 2, better));
        donors
    }

    /// Makes the mutant from donors in the order of the form's roles, with a weight for each term.
    #[inline]
    pub fn mutate(&mut self, form: &'static Form, donors: &[usize], weights: &[f64]) {
        let (size, length) = (self.size(), self.mutant.len());
        let mut points = [&[][..]; MAX_DONORS];
        for (point, &donor) in points.iter_mut().zip(donors) {
            *point = self.population.point_or_archived(&self.archive, donor);
        }
        let (mutant, point) = (&mut self.mutant[..], |role: usize| &points[role][..length]);
        let (base, plus, minus) = (point(0), point(form.terms[0].1), point(form.terms[0].2));
        (0..length).for_each(|k| mutant[k] = base[k] + weights[0] * (plus[k] - minus[k]));
        for (&(_, plus, minus), weight) in form.terms[1..].iter().zip(&weights[1..]) {
            let (plus, minus) = (point(plus), point(minus));
            (0..length).for_each(|k| mutant[k] += weight * (plus[k] - minus[k]));
        }
        if let Some(watch) = &mut self.watch {
            watch.mutated(form, &|role| (point(role), donors[role] >= size), weights, &self.mutant);
        }
    }

    /// `x + F (pbest − x) + w (r1 − r2)`, where r2 may come from the archive.
    #[inline]
    pub fn toward_pbest(&mut self, form: &'static Form, target: usize, weights: [f64; 2]) {
        let (pbest, r1) = (self.pbest(), self.donor(&[target], 0));
        let r2 = self.donor(&[target, r1], self.archive.count());
        self.mutate(form, &[target, pbest, r1, r2], &weights);
    }

    /// current-to-pbest/1. With a switch, it drops its last term while nothing is feasible (Eq. 31–33).
    pub fn current_to_pbest(&mut self, target: usize, f: f64, switch: Option<Switch>) {
        let form = match switch {
            None => &TO_PBEST_1,
            Some(Switch { nothing_feasible: true, progress: 0.5..0.9, .. }) => &PBEST_HIGHLY_EXPLOITING,
            Some(Switch { nothing_feasible: true, progress: t, .. })
                if 0.08 < t && t < 0.5 && self.random.chance(0.12) =>
            {
                &PBEST_EXPLOITING
            }
            Some(_) => &PBEST_BALANCED,
        };
        self.toward_pbest(form, target, [f, f]);
    }

    /// randrl/1. With a switch, half its mutants get a further push while nothing is feasible (Eq. 35–36).
    pub fn randrl(&mut self, target: usize, f: f64, switch: Option<Switch>) {
        let donors = self.best_of_three(target);
        match switch {
            None => self.mutate(&RANDRL_1, &donors, &[f]),
            Some(Switch { nothing_feasible: true, push, .. }) if self.random.chance(0.5) => {
                self.mutate(&RANDRL_EXPLORING, &donors, &[f, push])
            }
            Some(_) => self.mutate(&RANDRL_BALANCED, &donors, &[f]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolution::handling::{ConstraintHandler, Rule};
    use crate::problem::Shape;

    /// Four points on a line, at 1, 10, 100 and 1000, of which the second is best and the first worst.
    fn evolution() -> Evolution {
        let shape = Shape::unnamed(&[(-1e4, 1e4)], &[], 0, 0).unwrap();
        let mut evolution =
            Evolution::new(shape.into(), 1e-4, 1, 100, 0.0, ConstraintHandler::fixed(Rule::Feasibility));
        evolution.batch.points = vec![1.0, 10.0, 100.0, 1000.0];
        evolution.batch.scores =
            [4.0, 1.0, 2.0, 3.0].map(|objective| Score { objective, violation: 0.0, excess: 0.0 }).into();
        evolution.adopt();
        evolution.choose_donors(None, 0.11);
        evolution
    }

    fn share(mut mutate: impl FnMut(&mut Evolution), among: &[f64]) -> f64 {
        let mut evolution = evolution();
        let hit = |_: &u32| {
            mutate(&mut evolution);
            among.contains(&evolution.mutant[0])
        };
        (0..10_000).filter(hit).count() as f64 / 10_000.0
    }

    #[test]
    fn the_classic_mutations_match_worked_values() {
        assert_eq!(share(|e| e.mutate(&RAND_1, &[1, 3, 2], &[0.5]), &[460.0]), 1.0);
        assert_eq!(share(|e| e.mutate(&BEST_1, &[1, 0, 2], &[0.5]), &[-39.5]), 1.0);
        assert_eq!(share(|e| e.mutate(&TO_BEST_1, &[0, 1, 3, 2], &[0.5, 0.5]), &[455.5]), 1.0);
    }

    #[test]
    fn current_to_pbest_drops_its_last_term_at_the_stated_rates() {
        let rate = |nothing_feasible, progress, among: &[f64]| {
            share(|e| e.current_to_pbest(0, 0.5, Some(Switch { nothing_feasible, progress, push: 0.0 })), among)
        };
        // 1 + 0.5 (10 − 1) = 5.5, plus half of ±90, ±900 or ±990.
        assert_eq!(rate(false, 0.6, &[50.5, -39.5, 455.5, -444.5, 500.5, -489.5]), 1.0);
        assert_eq!([0.05, 0.5, 0.89, 0.9].map(|t| rate(true, t, &[5.5])), [0.0, 1.0, 1.0, 0.0]);
        assert!((rate(true, 0.3, &[5.5]) - 0.12).abs() < 0.01);
    }

    #[test]
    fn randrl_starts_from_the_best_donor_and_is_pushed_half_the_time() {
        let rate = |nothing_feasible, among: &[f64]| {
            share(|e| e.randrl(0, 0.5, Some(Switch { nothing_feasible, progress: 0.2, push: 0.25 })), among)
        };
        // 10 ± 450, plus a quarter of 10 − 1000 or of 10 − 100.
        assert_eq!(rate(false, &[460.0, -440.0]), 1.0);
        assert!((rate(true, &[212.5, -462.5]) - 0.5).abs() < 0.02);
    }
}
