//! The points that the descents have paid for, in the unit box of the variables that can move.

use crate::evolution::{Batch, Evolution};
use crate::local::samples::{Evaluation, Sample, distance};
use crate::local::trust_region::MEMORY;
use crate::maths::{quantile, sort_by_key};
use crate::problem::Shape;
use std::rc::Rc;

/// Past this many samples, the half that is furthest from the best point is forgotten.
const CAPACITY: usize = 1000;

#[derive(Clone)]
pub struct Memory {
    shape: Rc<Shape>,
    /// The variables that can move.
    pub free: Vec<usize>,
    pub samples: Vec<Rc<Sample>>,
}

impl Memory {
    pub fn new(evolution: &Evolution) -> Self {
        let shape = Rc::clone(&evolution.shape);
        let free = (0..shape.dimension()).filter(|&k| shape.variables[k].range() > 0.0).collect();
        Self { shape, free, samples: vec![] }
    }

    pub fn scaled(&self, point: &[f64]) -> Vec<f64> {
        let variables = &self.shape.variables;
        self.free.iter().map(|&k| (point[k] - variables[k].lower) / variables[k].range()).collect()
    }

    pub fn unscaled(&self, shares: &[f64]) -> Vec<f64> {
        let mut point: Vec<f64> = self.shape.variables.iter().map(|variable| variable.lower).collect();
        for (&k, &share) in self.free.iter().zip(shares) {
            let variable = &self.shape.variables[k];
            point[k] =
                if share < 1.0 { variable.nearest(variable.lower + share * variable.range()) } else { variable.upper };
        }
        point
    }

    pub fn sample(&self, point: &[f64], values: &[f64]) -> Rc<Sample> {
        let mut values = values.to_vec();
        values[0] = self.shape.signed(values[0]);
        let measured = Rc::new(Evaluation { point: point.into(), values: values.clone() });
        Rc::new(Sample { point: self.scaled(point), values, measured })
    }

    /// Keeps the batch's defined points, and gives them all.
    pub fn add(&mut self, batch: &Batch, best: &[f64]) -> Vec<Rc<Sample>> {
        let rows = batch.points.chunks(self.shape.dimension()).zip(batch.values.chunks(self.shape.width()));
        let samples: Vec<_> = rows.map(|(point, values)| self.sample(point, values)).collect();
        self.samples.extend(samples.iter().filter(|sample| sample.is_defined()).cloned());
        if self.samples.len() > CAPACITY {
            self.samples = self.by_distance(&self.scaled(best));
            self.samples.truncate(CAPACITY / 2);
        }
        samples
    }

    fn by_distance(&self, centre: &[f64]) -> Vec<Rc<Sample>> {
        let mut samples = self.samples.clone();
        sort_by_key(&mut samples, |sample| distance(centre, &sample.point).to_bits());
        samples
    }

    /// The samples nearest to a point, the furthest first, leaving out each that is within `gap` of a nearer one.
    pub fn around(&self, centre: &[f64], gap: f64) -> Vec<Rc<Sample>> {
        let mut kept: Vec<Rc<Sample>> = Vec::new();
        for sample in self.by_distance(centre) {
            let is_apart = |other: &Rc<Sample>| distance(&other.point, &sample.point) >= gap;
            if kept.len() < MEMORY && (gap == 0.0 || kept.iter().all(is_apart)) {
                kept.push(sample);
            }
        }
        kept.reverse();
        kept
    }

    /// The median size of each function.
    pub fn usual_sizes(&self) -> Vec<f64> {
        let sizes = |function: usize| self.samples.iter().map(move |sample| sample.values[function].abs());
        (0..self.shape.width()).map(|function| quantile(sizes(function), 0.5).unwrap_or(0.0)).collect()
    }

    pub fn bytes(&self) -> usize {
        8 * self.samples.len() * (2 * self.free.len() + self.shape.width())
    }
}
