//! Particle swarm optimisation, in which every particle knows the best point of the whole swarm.
//!
//! # References
//! J. Kennedy and R. Eberhart, "Particle Swarm Optimization", 1995. The weights are those of M. Clerc and J. Kennedy's
//! constriction, IEEE Transactions on Evolutionary Computation 6, 2002.

use super::parameters::Parameter;
use super::{Algorithm, Entry, Family, Outlook, Setup};
use crate::evolution::Evolution;
use crate::evolution::population::Population;

pub const ENTRY: Entry = Entry {
    id: "pso",
    name: "Particle swarm",
    family: Family::Other,
    summary: "A swarm whose particles keep their speed, and are pulled towards their own best point and the swarm's.",
    groups: &["swarm"],
    parameters: &[
        Parameter::population(|_| 40.0),
        Parameter::real("inertia", "Inertia", |_| 0.7298, 0.0, 1.0),
        Parameter::real("own", "Pull of its own best", |_| 1.49618, 0.0, 4.0),
        Parameter::real("social", "Pull of the swarm's best", |_| 1.49618, 0.0, 4.0),
    ],
    build: |values| {
        let weights = ["inertia", "own", "social"].map(|name| values.real(name));
        Setup::new(Pso { weights, velocities: vec![], bests: Population::new(0) }, values.whole("population"), 0.0)
    },
};

#[derive(Clone)]
struct Pso {
    weights: [f64; 3],
    velocities: Vec<f64>,
    /// The best point that each particle has been at.
    bests: Population,
}

impl Algorithm for Pso {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        if self.velocities.is_empty() {
            (self.velocities, self.bests) =
                (vec![0.0; evolution.population.points.len()], evolution.population.clone());
        }
        Outlook {
            stage: "search",
            reason: "Each particle flies on along its line, pulled towards its own best point and the swarm's.",
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        let ([inertia, own, social], leader) =
            (self.weights, self.bests.point(evolution.handler.leader(&self.bests.scores)));
        for (index, velocity) in self.velocities.chunks_mut(leader.len()).enumerate() {
            let mut point = evolution.population.point(index).to_vec();
            for (k, (x, variable)) in point.iter_mut().zip(&evolution.shape.variables).enumerate() {
                let pull = own * evolution.random.unit() * (self.bests.point(index)[k] - *x)
                    + social * evolution.random.unit() * (leader[k] - *x);
                velocity[k] = (inertia * velocity[k] + pull).clamp(-variable.range(), variable.range());
                *x += velocity[k];
                // It bounces off a bound.
                velocity[k] *= if variable.bounds().contains(*x) { 1.0 } else { -0.5 };
            }
            evolution.add(&point);
        }
    }

    fn select(&mut self, Evolution { population, batch, handler, shape, .. }: &mut Evolution) {
        handler.calibrate(&self.bests.scores, &batch.scores);
        for (index, (point, score)) in batch.points.chunks(shape.dimension()).zip(&batch.scores).enumerate() {
            population.replace(index, point, *score);
            if handler.gain(&self.bests.scores[index], score).is_some() {
                self.bests.replace(index, point, *score);
            }
        }
    }

    /// Each particle's velocity.
    fn sketch(&self, evolution: &Evolution, axes: [usize; 2]) -> Vec<Vec<[f64; 2]>> {
        let dimension = evolution.shape.dimension();
        let particles = evolution.population.points.chunks(dimension).zip(self.velocities.chunks(dimension));
        particles.map(|(point, velocity)| vec![axes.map(|k| point[k]), axes.map(|k| point[k] + velocity[k])]).collect()
    }

    fn bytes(&self) -> usize {
        16 * self.velocities.len()
    }
}
