//! The problem as its slopes at one point show it, in the free variables and in units that make them alike.

use super::quadratic::{self, Row};
use super::{Iterate, Task};
use crate::maths::interval::Interval;
use crate::maths::matrix::{Sparse, largest};

#[derive(Clone, Default)]
pub struct Linear {
    /// The variables that can move, and the unit of each.
    pub free: Vec<usize>,
    pub units: Vec<f64>,
    /// Each variable's place among the free, or `usize::MAX`.
    pub places: Vec<usize>,
    /// The unit direction and the length of each value's gradient.
    pub directions: Vec<Sparse>,
    pub lengths: Vec<f64>,
}

/// A step, with each value's weight in the Lagrangian and each free variable's push against its bounds.
#[derive(Clone, Default)]
pub struct Step {
    pub moves: Vec<f64>,
    pub multipliers: Vec<f64>,
    pub pushes: Vec<f64>,
}

/// A variable's size, but no less than 1 and no more than its range.
pub fn natural_unit(x: f64, bounds: Interval) -> f64 {
    x.abs().max(1.0).min(bounds.width())
}

impl Linear {
    pub fn new(bounds: &[Interval], gradients: &[Sparse], unit: impl Fn(usize) -> f64) -> Self {
        let free: Vec<usize> = (0..bounds.len()).filter(|&k| !bounds[k].is_point()).collect();
        let mut places = vec![usize::MAX; bounds.len()];
        free.iter().enumerate().for_each(|(j, &k)| places[k] = j);
        let units: Vec<f64> = free.iter().map(|&k| unit(k)).collect();
        let normalised = |gradient: &Sparse| {
            let scaled = gradient.iter().filter_map(|&(k, slope)| Some((places[k], slope * units.get(places[k])?)));
            let mut direction: Sparse = scaled.filter(|(_, slope)| slope.is_normal()).collect();
            let most = largest(direction.iter().map(|entry| entry.1));
            let length = most * direction.iter().map(|(_, slope)| (slope / most) * (slope / most)).sum::<f64>().sqrt();
            direction.iter_mut().for_each(|entry| entry.1 /= length);
            if length.is_normal() { (direction, length) } else { (vec![], 0.0) }
        };
        let (directions, lengths) = gradients.iter().map(normalised).unzip();
        Self { free, units, places, directions, lengths }
    }

    /// The same in some of its free variables alone, which are given by their places. The directions keep their scale.
    pub fn restricted(&self, kept: &[usize]) -> Self {
        let mut places = vec![usize::MAX; self.places.len()];
        kept.iter().enumerate().for_each(|(place, &j)| places[self.free[j]] = place);
        let restricted = |direction: &Sparse| {
            let entries = direction.iter().map(|&(j, entry)| (places[self.free[j]], entry));
            entries.filter(|&(place, _)| place != usize::MAX).collect()
        };
        Self {
            free: kept.iter().map(|&j| self.free[j]).collect(),
            units: kept.iter().map(|&j| self.units[j]).collect(),
            directions: self.directions.iter().map(restricted).collect(),
            lengths: self.lengths.clone(),
            places,
        }
    }

    pub fn gradient(&self) -> Sparse {
        self.directions[0].iter().map(|&(j, entry)| (j, entry * self.lengths[0])).collect()
    }

    /// Solves the quadratic model. `room` gives how far each constraint's value may change, by its number from 1.
    /// Distances are in multiples of `scale`.
    pub fn solve(
        &self,
        model: Quadratic,
        room: impl Fn(usize) -> Interval,
        bounds: impl Fn(usize) -> Interval,
        work: &mut u64,
    ) -> Step {
        let Quadratic { factor, gradient, cap, scale } = model;
        let over =
            |range: Interval, length: f64| Interval::new(range.low / length / scale, range.high / length / scale);
        let columns: Vec<usize> = (1..self.lengths.len()).filter(|&column| self.lengths[column] > 0.0).collect();
        let axes: Sparse = (0..self.free.len()).map(|j| (j, 1.0)).collect();
        let constraints = columns.iter().map(|&column| Row {
            normal: &self.directions[column],
            limits: over(room(column), self.lengths[column]),
            cap,
        });
        let walls = axes.chunks(1).zip(&self.free).zip(&self.units).map(|((normal, &k), &unit)| Row {
            normal,
            limits: over(bounds(k), unit),
            cap: f64::INFINITY,
        });
        let (moves, mut found) =
            quadratic::solve(factor, gradient, &constraints.chain(walls).collect::<Vec<_>>(), work);
        let mut multipliers = vec![0.0; self.lengths.len()];
        multipliers[0] = 1.0;
        for (&column, multiplier) in columns.iter().zip(&found) {
            multipliers[column] = multiplier / self.lengths[column];
        }
        Step { moves: moves.iter().map(|x| x * scale).collect(), multipliers, pushes: found.split_off(columns.len()) }
    }

    /// Adds the iterate, moved by so many units in each free variable, to a list of points.
    pub fn add_moved(&self, task: &Task, iterate: &Iterate, points: &mut Vec<f64>, moves: impl Fn(usize) -> f64) {
        let start = points.len();
        points.extend_from_slice(&iterate.point);
        for (j, (&k, unit)) in self.free.iter().zip(&self.units).enumerate() {
            let (bounds, offset) = (task.bounds[k], moves(j) * unit);
            let reached = bounds.nearest(iterate.point[k] + offset);
            // A step to a bound must land on it, not a rounding error short.
            let landing =
                [bounds.low, bounds.high].into_iter().find(|end| (end - reached).abs() <= 1e-14 * offset.abs());
            points[start + k] = landing.unwrap_or(reached);
        }
    }
}

/// The objective of a quadratic model, and what a constraint may push back with.
#[derive(Clone, Copy)]
pub struct Quadratic<'a> {
    pub factor: &'a [f64],
    pub gradient: &'a [(usize, f64)],
    pub cap: f64,
    pub scale: f64,
}

/// The changes that keep a value within a range.
pub fn room(range: Interval, value: f64) -> Interval {
    Interval::new(range.low - value, range.high - value)
}
