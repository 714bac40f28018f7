//! The geometry of a trust region: where a point may move, the models of the samples around it, and where new samples
//! would improve them most. Offsets from its centre are measured in radii.

use super::samples::{Domain, Sample, distance};
use super::surrogate::Surrogate;
use crate::maths::interval::Interval;
use crate::maths::matrix::{largest, norm};
use crate::maths::random::Random;
use crate::maths::sort_by_key;
use std::rc::Rc;

/// Points that are closer than this to the centre tell nothing new, nor do those closer than the second to any other.
pub const LEAST_STEP: f64 = 1e-3;
const LEAST_ROOM: f64 = 0.01;
/// A model is trusted when no slope is in more doubt than this.
pub const TRUSTED_DOUBT: f64 = 0.3;
/// The most samples that one model is fitted to.
const MAX_FITTED: usize = 100;
/// The share by which the curvature may change across the unit box.
const ROUGHNESS: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Region<'a> {
    pub domain: &'a Domain,
    pub samples: &'a [Rc<Sample>],
    pub centre: &'a Sample,
    pub radius: f64,
    /// Whether a whole number may reach its next value, however small the radius.
    pub is_leaving: bool,
}

impl Region<'_> {
    /// How far each variable may move, if a continuous one may move by `reach`.
    fn reaches(&self, reach: f64) -> Vec<f64> {
        let whole = |stride: f64| stride * libm::round(reach / stride).max(self.is_leaving.into());
        let own = |&spacing: &f64| if spacing > 0.0 { whole(spacing / self.radius) } else { reach };
        self.domain.spacings.iter().map(own).collect()
    }

    pub fn can_move(&self) -> Vec<bool> {
        self.reaches(1.0).iter().map(|&reach| reach > 0.0).collect()
    }

    /// The offsets that are within reach, and within the box.
    pub fn bounds(&self, reach: f64) -> Vec<Interval> {
        let side = |(x, reach): (&f64, f64)| Interval {
            low: (-x / self.radius).max(-reach),
            high: ((1.0 - x) / self.radius).min(reach),
        };
        self.centre.point.iter().zip(self.reaches(reach)).map(side).collect()
    }

    pub fn offset(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.centre.point).map(|(to, from)| (to - from) / self.radius).collect()
    }

    /// The allowed point that is nearest to an offset.
    pub fn moved(&self, offset: &[f64]) -> Vec<f64> {
        self.domain.nearest(self.centre.point.iter().zip(offset).map(|(x, offset)| x + self.radius * offset).collect())
    }

    /// Models of the first `width` functions at the nearest samples: a few more of them than a quadratic has terms.
    pub fn fit(&self, width: usize) -> Option<Surrogate> {
        let Sample { point, values, .. } = self.centre;
        let offsets = self.samples.iter().map(|sample| (self.offset(&sample.point), sample));
        let mut near: Vec<_> = offsets.filter(|(offset, _)| norm(offset) > LEAST_STEP).collect();
        sort_by_key(&mut near, |(offset, _)| norm(offset).to_bits());
        near.truncate(MAX_FITTED.min(3 * (point.len() + 1) * (point.len() + 2) / 5 + 1));
        let changes = |sample: &Sample| sample.values.iter().zip(values).map(|(value, own)| value - own).collect();
        let samples: Vec<_> = near.into_iter().map(|(offset, sample)| (offset, changes(sample))).collect();
        Surrogate::fit(&samples, &self.can_move(), width, ROUGHNESS * self.radius)
    }

    /// A point one radius along a direction, on the side that is further from the samples, if either is new.
    pub fn unexplored(&self, direction: &[f64]) -> Option<Vec<f64>> {
        // Rounding would undo a move that is spread over many whole numbers.
        let has_whole_numbers = self.domain.least_spacing().is_some();
        let size = if has_whole_numbers { largest(direction.iter().copied()) } else { norm(direction) };
        let (mut best, mut most_room) = (None, LEAST_ROOM * self.radius);
        for side in [-1.0, 1.0].into_iter().filter(|_| size > 0.0) {
            let along = direction.iter().zip(self.reaches(1.0)).map(|(x, reach)| side * x * reach / size);
            let end = self.moved(&along.collect::<Vec<f64>>());
            let room = self.samples.iter().map(|sample| distance(&end, &sample.point)).fold(f64::MAX, f64::min);
            if room > most_room {
                (best, most_room) = (Some(end), room);
            }
        }
        best
    }

    /// Fills a round with points a radius from the centre, each in the direction that those before it leave most in doubt.
    /// Once the slopes are known, random directions tell of the curvature.
    pub fn survey(self, mut points: Vec<Vec<f64>>, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
        let mut is_in_doubt = true;
        while points.len() < count {
            let samples: Vec<_> =
                self.samples.iter().cloned().chain(points.iter().map(|x| Sample::unknown(x))).collect();
            let region = Region { samples: &samples, ..self };
            let models = is_in_doubt.then(|| region.fit(0)).flatten();
            let doubt = models.map(|models| models.doubt).filter(|doubt| norm(doubt) > TRUSTED_DOUBT);
            is_in_doubt = doubt.is_some();
            points.push(doubt.and_then(|doubt| region.unexplored(&doubt)).unwrap_or_else(|| region.anywhere(random)));
        }
        points
    }

    fn anywhere(&self, random: &mut Random) -> Vec<f64> {
        let direction: Vec<f64> = self.centre.point.iter().map(|_| random.normal(0.0, 1.0)).collect();
        self.unexplored(&direction).unwrap_or_else(|| self.domain.near(&self.centre.point, self.radius, random))
    }
}
