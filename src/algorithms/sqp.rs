//! The local solver, restarted: sequential quadratic programming from one random point after another, with slopes
//! measured by differences. The constraint handling only decides in which order the starts are taken.
//!
//! # References
//! J. Nocedal and S. Wright, "Numerical Optimization", chapter 18.

use super::parameters::{MAX_POPULATION, Parameter};
use super::{Algorithm, Entry, Family, Outlook, Setup};
use crate::evolution::Evolution;
use crate::local::Task;
use crate::local::differences::FiniteDifferences;
use crate::problem::Score;

pub const ENTRY: Entry = Entry {
    id: "sqp",
    name: "Restarted SQP",
    family: Family::Other,
    summary: "A local search that follows the slopes from a random start to the nearest optimum, and then starts again.",
    groups: &["starts"],
    parameters: &[Parameter::whole("population", "Starts drawn at a time", |_| 6.0, 1.0, MAX_POPULATION)],
    build: |values| Setup::new(Restarted::default(), values.whole("population"), 0.0),
};

#[derive(Clone, Default)]
struct Restarted {
    /// The individuals that are yet to be started from, worst first. None until they have been ranked.
    waiting: Option<Vec<usize>>,
    /// The individual that is moving, and its search.
    moving: Option<(usize, FiniteDifferences)>,
    /// The points that each search from this population has gone through.
    paths: Vec<Vec<Vec<f64>>>,
}

impl Algorithm for Restarted {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        let waiting = self.waiting.get_or_insert_with(|| {
            let mut order = Vec::new();
            evolution.ranker.sort(&evolution.handler, &evolution.population.scores, &mut order);
            order.into_iter().rev().collect()
        });
        while let Some(index) = waiting.pop_if(|_| self.moving.is_none()) {
            let (start, shape) = (evolution.population.point(index), &evolution.shape);
            let task =
                Task { bounds: shape.bounds_at(start), limits: shape.limits(evolution.tolerance), rounding: false };
            self.moving = FiniteDifferences::new(task, start).map(|search| (index, search));
            self.paths.push(vec![start.into()]);
        }
        let reason = match self.moving {
            Some(_) => "One point at a time measures the slopes around it, and steps towards its nearest optimum.",
            None => "Every start has come to rest, so new ones are drawn at random.",
        };
        Outlook { stage: "search", reason }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        match &self.moving {
            Some((_, search)) => search.ask(&mut evolution.batch.points),
            None => evolution.scatter(evolution.size()),
        }
    }

    fn select(&mut self, evolution: &mut Evolution) {
        // The budget may have cut the last batch short.
        if evolution.is_spent() {
            return;
        }
        let Some((index, search)) = &mut self.moving else {
            *self = Self::default();
            return evolution.adopt();
        };
        search.tell(&evolution.minimised_values(), true);
        let (iterate, shape) = (search.iterate(), &evolution.shape);
        let score = Score::of(&iterate.values, shape, evolution.tolerance);
        let score = Score { objective: if score.defined() { iterate.objective() } else { score.objective }, ..score };
        evolution.population.replace(*index, &iterate.point, score);
        if let Some(path) = self.paths.last_mut()
            && path.last() != Some(&iterate.point)
        {
            path.push(iterate.point.clone());
        }
        self.moving.take_if(|(_, search)| search.is_over());
    }

    /// The path of each search.
    fn sketch(&self, _: &Evolution, axes: [usize; 2]) -> Vec<Vec<[f64; 2]>> {
        self.paths.iter().map(|path| path.iter().map(|point| axes.map(|k| point[k])).collect()).collect()
    }

    fn bytes(&self) -> usize {
        self.moving.iter().map(|(_, search)| search.bytes()).sum::<usize>()
            + 8 * self.paths.iter().flatten().map(Vec::len).sum::<usize>()
    }
}
