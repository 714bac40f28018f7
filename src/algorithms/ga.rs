//! A genetic algorithm on real numbers: tournaments, simulated binary crossover and polynomial mutation. The best of
//! parents and children together survive.
//!
//! # References
//! K. Deb and R. Agrawal, "Simulated Binary Crossover for Continuous Search Space", Complex Systems 9, 1995. K. Deb, "An
//! Efficient Constraint Handling Method for Genetic Algorithms", 2000.

use super::parameters::Parameter;
use super::{Algorithm, Entry, Family, Outlook, Setup};
use crate::evolution::Evolution;
use libm::pow;

pub const ENTRY: Entry = Entry {
    id: "ga",
    name: "Genetic algorithm",
    family: Family::Other,
    summary: "A genetic algorithm: pairs of good parents have children near themselves, and the best of all survive.",
    groups: &["population"],
    parameters: &[
        Parameter::population(|_| 50.0),
        Parameter::real("crossoverIndex", "Crossover index", |_| 15.0, 0.0, 1000.0),
        Parameter::real("mutationIndex", "Mutation index", |_| 20.0, 0.0, 1000.0),
    ],
    build: |values| {
        let powers = ["crossoverIndex", "mutationIndex"].map(|name| 1.0 / (values.real(name) + 1.0));
        Setup::new(Ga { powers, couples: vec![] }, values.whole("population"), 0.0)
    },
};

const CROSSING_RATE: f64 = 0.9;

#[derive(Clone)]
struct Ga {
    /// Of the crossover and of the mutation. The smaller they are, the nearer a child stays to its parent.
    powers: [f64; 2],
    /// The parents of the coming generation.
    couples: Vec<[usize; 2]>,
}

fn tournament(evolution: &mut Evolution) -> usize {
    let rivals = [(); 2].map(|()| evolution.random.below(evolution.population.scores.len()) as u32);
    let [first, second] = rivals.map(|index| evolution.handler.standing(&evolution.population.scores, index));
    first.min(second).index()
}

impl Algorithm for Ga {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        self.couples = (0..evolution.size().div_ceil(2)).map(|_| [(); 2].map(|()| tournament(evolution))).collect();
        Outlook {
            stage: "search",
            reason: "Each line joins two parents, who won a tournament each and will have two children.",
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        for couple in &self.couples {
            let mut children = couple.map(|parent| evolution.population.point(parent).to_vec());
            let (random, variables) = (&mut evolution.random, &evolution.shape.variables);
            let crosses = random.chance(CROSSING_RATE);
            for (k, variable) in variables.iter().enumerate() {
                if crosses && random.chance(0.5) {
                    let u = random.unit();
                    let spread = pow(if u <= 0.5 { 2.0 * u } else { 0.5 / (1.0 - u) }, self.powers[0]);
                    let (middle, half) =
                        (0.5 * (children[0][k] + children[1][k]), 0.5 * spread * (children[0][k] - children[1][k]));
                    let side = if random.chance(0.5) { half } else { -half };
                    (children[0][k], children[1][k]) = (middle + side, middle - side);
                }
                for child in &mut children {
                    if random.chance((1.0 / variables.len() as f64).min(0.5)) {
                        let u = random.between(-1.0, 1.0);
                        child[k] += variable.range() * (1.0 - pow(1.0 - u.abs(), self.powers[1])).copysign(u);
                    }
                }
            }
            children.iter().for_each(|child| evolution.add(child));
        }
    }

    fn select(&mut self, evolution: &mut Evolution) {
        let size = evolution.size();
        let Evolution { population, batch, handler, shape, .. } = evolution;
        handler.calibrate(&population.scores, &batch.scores);
        for (point, score) in batch.points.chunks(shape.dimension()).zip(&batch.scores) {
            // Copies of one point would soon be the whole population.
            let is_copy = |index: usize| population.scores[index] == *score && population.point(index) == point;
            if !(0..population.scores.len()).any(is_copy) {
                population.push(point, *score);
            }
        }
        evolution.keep_best(size);
    }

    /// A line between each two parents.
    fn sketch(&self, evolution: &Evolution, axes: [usize; 2]) -> Vec<Vec<[f64; 2]>> {
        self.couples
            .iter()
            .map(|couple| couple.map(|parent| axes.map(|k| evolution.population.point(parent)[k])).into())
            .collect()
    }
}
