//! Sampling ranges that span many orders of magnitude.

use super::interval::Interval;
use super::random::Random;

/// A range is wide if it is this many times as long as its smallest members are large.
const WIDE: f64 = 1e4;
/// Uniform samples of a larger range than this are all far too large to be of use.
const LARGEST_UNIFORM: f64 = 1e10;

/// Whether uniform samples would all but miss the numbers of ordinary size in a range.
pub fn is_wide(bounds: Interval) -> bool {
    bounds.width() > WIDE * bounds.abs().low.max(1.0)
}

/// A random start for a local search: uniform in a box of ordinary size, and otherwise of a random scale.
pub fn random_start(bounds: &[Interval], random: &mut Random) -> Vec<f64> {
    // Near 1, ordinary, all of one random size, or of any size.
    let (centre, decades) = match random.below(4) {
        0 => (0.0, 0.7),
        1 => (0.5, 2.0),
        2 => (random.between(-4.0, 6.0), 1.0),
        _ => (0.0, 6.0),
    };
    let (uniform_in_ordinary, uniform_in_wide) = (random.chance(0.75), random.chance(0.25));
    let draw = |&bounds: &Interval| {
        let is_uniform =
            if is_wide(bounds) { uniform_in_wide && bounds.size() < LARGEST_UNIFORM } else { uniform_in_ordinary };
        if bounds.is_point() {
            bounds.low
        } else if is_uniform {
            random.between(bounds.low, bounds.high)
        } else {
            across_scales(bounds, centre, decades, random)
        }
    };
    bounds.iter().map(draw).collect()
}

/// A number that is within `decades` of `10^centre` from the member of the range that is nearest to 0.
fn across_scales(bounds: Interval, centre: f64, decades: f64, random: &mut Random) -> f64 {
    let origin = bounds.nearest(0.0);
    let upwards = origin == bounds.low || (origin != bounds.high && random.chance(0.5));
    let top = (centre + decades).min(libm::log10(if upwards { bounds.high - origin } else { origin - bounds.low }));
    let distance = libm::exp10(top - 2.0 * decades * random.unit());
    bounds.nearest(if upwards { origin + distance } else { origin - distance })
}
