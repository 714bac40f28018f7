//! A search whose points someone else evaluates: several at a time, and perhaps with results that it never asked for.

use super::{Search, Settings};
use crate::error::{Error, Result};
use crate::evolution::Batch;
use crate::problem::Problem;

/// The range of F in a spare trial.
const SPARE_STEPS: [f64; 2] = [0.3, 0.9];

/// Points that the algorithm did not propose, with a row of values for each.
#[derive(Clone, Default)]
pub struct Results {
    pub points: Vec<f64>,
    pub values: Vec<f64>,
    /// The evaluations that they take from the budget.
    pub cost: u64,
}

impl Results {
    fn append(&mut self, other: Self) {
        self.points.extend(other.points);
        self.values.extend(other.values);
        self.cost += other.cost;
    }
}

#[derive(Clone)]
pub struct AskTell {
    pub search: Search,
    /// What was known before the first `ask`, until the first population is founded on it.
    earlier: Results,
    /// The algorithm's batch, and then spare points that fill the workers' last round.
    asked: Vec<f64>,
}

impl AskTell {
    pub fn new(problem: &Problem, settings: &Settings, workers: usize) -> Result<Self> {
        let mut search = Search::new(problem, settings)?;
        search.evolution.workers = workers.max(1);
        Ok(Self { search, earlier: Results::default(), asked: vec![] })
    }

    /// Takes what is known before anything is asked for. It stands in for the first population, as far as it goes.
    pub fn begin_with(&mut self, earlier: Results) {
        self.earlier = earlier;
        if self.first_wanted() == 0 {
            self.search.found_on(std::mem::take(&mut self.earlier));
        }
    }

    fn left(&self) -> usize {
        let evolution = &self.search.evolution;
        let left = (evolution.budget - evolution.spent).saturating_sub(self.earlier.cost);
        left.min(self.search.left() as u64) as usize
    }

    /// How many points the first population still needs.
    fn first_wanted(&self) -> usize {
        let evolution = &self.search.evolution;
        let known = self.earlier.points.len() / evolution.shape.dimension();
        self.search.first_size.saturating_sub(known).max(evolution.has_start.into()).min(self.left())
    }

    /// The points to evaluate next: a whole number of rounds for the workers, as far as the budget goes.
    pub fn ask(&mut self) -> &[f64] {
        if self.asked.is_empty() && !self.search.done() {
            if self.search.batches == 0 {
                let count = self.in_whole_rounds(self.first_wanted());
                self.search.scatter_first(count);
                self.search.evolution.close_batch(count);
            }
            self.asked = self.search.ask().into();
            let count = self.asked.len() / self.search.evolution.shape.dimension();
            for _ in count..self.in_whole_rounds(count) {
                self.add_spare();
            }
        }
        &self.asked
    }

    fn in_whole_rounds(&self, count: usize) -> usize {
        count.next_multiple_of(self.search.evolution.workers).min(self.left())
    }

    /// A trial by DE/best/1, which needs nothing of the algorithm but its population.
    fn add_spare(&mut self) {
        let evolution = &mut self.search.evolution;
        let (leader, size) = (evolution.leader(), evolution.size());
        let plus = evolution.random.below(size);
        let minus = (plus + 1 + evolution.random.below(size.max(2) - 1)) % size;
        let f = evolution.random.between(SPARE_STEPS[0], SPARE_STEPS[1]);
        let [leader, plus, minus] = [leader, plus, minus].map(|index| evolution.population.point(index));
        for (k, variable) in evolution.shape.variables.iter().enumerate() {
            self.asked.push(variable.nearest(leader[k] + f * (plus[k] - minus[k])));
        }
    }

    /// Takes a row of values for each point asked for, and whatever else has been told meanwhile.
    pub fn tell(&mut self, values: &[f64], unasked: Results) -> Result<()> {
        let batch = &mut self.search.evolution.batch;
        let shape = &self.search.evolution.shape;
        if self.asked.is_empty() || values.len() * shape.dimension() != self.asked.len() * shape.width() {
            return Err(Error::new("the values are not those of the points asked for"));
        }
        let (own, spare) = values.split_at(batch.values.len());
        batch.values.copy_from_slice(own);
        let points = std::mem::take(&mut self.asked).split_off(batch.points.len());
        let mut others = std::mem::take(&mut self.earlier);
        others.append(Results { points, values: spare.into(), cost: (spare.len() / shape.width()) as u64 });
        others.append(unasked);
        if self.search.batches == 0 {
            self.search.found_on(others);
        } else {
            self.search.select_and_hear(others);
        }
        Ok(())
    }

    /// A copy whose answer allows for results that are still held back, until their round is whole.
    pub fn preview(&self, held: Results) -> Search {
        let mut search = self.search.clone();
        search.score(self.earlier.clone());
        search.score(held);
        search
    }
}

impl Search {
    /// Offers the results to the solver, and charges the budget.
    fn score(&mut self, Results { points, values, cost }: Results) -> Batch {
        let shape = &self.evolution.shape;
        let rows = points.chunks_exact(shape.dimension()).zip(values.chunks_exact(shape.width()));
        let scores = rows.map(|(point, values)| self.solver.offer_free(point, values)).collect();
        let cost = cost.min(self.evolution.budget - self.evolution.spent);
        self.evolution.spent += cost;
        self.solver.charge(cost);
        Batch { points, values, scores, ..Batch::default() }
    }

    /// Makes the first population of the best among the batch and these others.
    fn found_on(&mut self, others: Results) {
        let Batch { points, values, .. } = std::mem::take(&mut self.evolution.batch);
        let mut all = Results { cost: (points.len() / self.evolution.shape.dimension()) as u64, points, values };
        all.append(others);
        self.solver.survey(&all.values);
        self.evolution.batch = self.score(all);
        self.evolution.adopt_best(self.first_size);
        self.batches = 1;
        self.prepare();
    }

    fn select_and_hear(&mut self, others: Results) {
        self.select();
        if !others.points.is_empty() {
            let news = self.score(others);
            self.algorithm.hear(&mut self.evolution, &news);
            self.serve_algorithm();
        }
        self.prepare();
    }
}
