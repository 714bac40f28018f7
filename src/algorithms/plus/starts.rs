//! Where each descent starts, and the points that are evaluated to prepare it.

use crate::local::samples::{Domain, Sample, distance};
use crate::maths::random::Random;
use std::rc::Rc;

/// What follows the first descent, over and over.
const ROTA: [Start; 3] = [Start::Far, Start::Near, Start::Near];
/// With whole numbers, so many neighbours are tried before each of those.
const NEIGHBOURS: usize = 3;
/// The candidates that one restart may screen, and the likely ones from which it picks each point.
const CANDIDATES: usize = 6000;
const LIKELY_CANDIDATES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// At the user's start, or at the best of points that the descents did not choose.
    Given,
    /// At the best of some points in the whole box that are likely to be feasible.
    Far,
    /// At a random point near the best, with a region wide enough to see over ripples.
    Near,
    /// At the best point, which it leaves for whole numbers that no descent has ended on.
    Neighbour,
    /// At the best point, once more points around it have sharpened the fit through the noise.
    Sharpened,
}

impl Start {
    /// The start of the restart with this number, from 0.
    pub fn in_turn(turn: usize, domain: &Domain) -> Self {
        let neighbours = if domain.least_spacing().is_some() { NEIGHBOURS } else { 0 };
        let (round, place) = (turn / (neighbours + 1), turn % (neighbours + 1));
        if place < neighbours { Self::Neighbour } else { ROTA[round % ROTA.len()] }
    }

    /// Why its first points are evaluated.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Far => "The models have led to one optimum, so they look for another in the whole box.",
            Self::Sharpened => "The values are noisy, so more points around the best sharpen a fit through them.",
            _ => "The models have led to one optimum, so they start again from random points near it.",
        }
    }
}

/// Points all over the box. Of its share of the candidates, each is the nearest to feasible by `miss`, and then the
/// furthest from all that are known.
pub fn far_points(
    count: usize,
    domain: &Domain,
    known: &[Rc<Sample>],
    miss: &dyn Fn(&[f64]) -> f64,
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let middle = vec![0.5; domain.spacings.len()];
    let mut points: Vec<Vec<f64>> = Vec::new();
    while points.len() < count {
        let others = || known.iter().map(|sample| &sample.point).chain(&points);
        let (mut best, mut best_standing, mut likely) = (vec![], (f64::INFINITY, 0.0), 0);
        for _ in 0..CANDIDATES.div_ceil(count) {
            let point = domain.near(&middle, 1.0, random);
            let mut standing = (miss(&point), 0.0);
            if standing.0 == 0.0 {
                standing.1 = -others().map(|other| distance(other, &point)).fold(f64::MAX, f64::min);
                likely += 1;
            }
            if best.is_empty() || standing < best_standing {
                (best, best_standing) = (point, standing);
            }
            if likely == LIKELY_CANDIDATES {
                break;
            }
        }
        points.push(best);
    }
    points
}

/// Points at about one distance from a centre, in random directions.
pub fn shell_points(count: usize, domain: &Domain, centre: &[f64], radius: f64, random: &mut Random) -> Vec<Vec<f64>> {
    let deviation = radius / (centre.len() as f64).sqrt();
    (0..count).map(|_| domain.nearest(centre.iter().map(|x| random.normal(*x, deviation)).collect())).collect()
}
