//! What each constraint costs at an optimum: how fast the best objective changes as the constraint gives way.
//!
//! Where more constraints meet than are needed, the multipliers are not unique, and giving way is worth a different
//! amount from tightening. The rate in the direction asked for is then the extreme over all valid multipliers.

use super::linear::{Linear, Quadratic, Step, natural_unit};
use super::{Iterate, Task};
use crate::maths::interval::Interval;
use crate::maths::matrix::{Sparse, add_scaled, identity, largest, norm};
use crate::maths::simplex::{Outcome, Simplex};

/// How near, in a variable's units, a constraint or a bound must be to count as touched.
const TOUCHING: f64 = 1e-8;
/// The share of a slope that may be left unexplained at an optimum.
const STATIONARY: f64 = 1e-6;
const MAX_WORK: u64 = 1_000_000_000;
/// A constraint that must push back this many times the objective's slope has no finite multiplier.
const LARGEST_PUSH: f64 = 1e7;
/// Shares of a unit direction that are only rounding: of a rate, of a pivot, and of a trade between multipliers.
const NO_RATE: f64 = 1e-12;
const NO_PIVOT: f64 = 1e-8;
const NO_TRADE: f64 = 1e-10;

/// A problem with more variables than this is large.
const LARGE: usize = 100;

/// The moves that a constraint or a variable allows, by its number.
type Cone<'a> = &'a dyn Fn(usize) -> Interval;

/// A touched constraint or bound: its direction, its multiplier, and the sign that this must keep.
struct Contact {
    direction: Sparse,
    multiplier: f64,
    signs: Interval,
}

/// For each constraint, the rate of the objective to minimise as its limits move the way of `shifts`, 1 or -1.
/// None where the iterate is not stationary, or no point would be feasible. `doubt` is the gradient's own error.
pub fn rates(task: &Task, iterate: &Iterate, shifts: &[f64], doubt: f64) -> Vec<Option<f64>> {
    let linear = Linear::new(&task.bounds, &iterate.gradients, |k| natural_unit(iterate.point[k], task.bounds[k]));
    // The moves that keep to whichever ends of its range a value touches.
    let cone = |value: f64, range: Interval, reach: f64| {
        let side = |end: f64, open: f64| if (value - end).abs() <= reach { 0.0 } else { open };
        Interval::new(side(range.low, f64::NEG_INFINITY), side(range.high, f64::INFINITY))
    };
    let constraint = |column: usize| {
        let reach = TOUCHING * linear.lengths[column] + iterate.allowances.get(column).map_or(0.0, |room| *room);
        let limits = task.limits[column - 1];
        cone(limits.nearest(iterate.values[column]), limits, reach.min(0.25 * limits.width()))
    };
    let bound =
        |k: usize| cone(iterate.point[k], task.bounds[k], TOUCHING * natural_unit(iterate.point[k], task.bounds[k]));
    let (columns, size, mut work) = (1..iterate.values.len(), linear.free.len(), 0);
    let untouched = |column: usize| (constraint(column) == Interval::ENTIRE).then_some(0.0);
    if size == 0 || columns.clone().all(|column| untouched(column).is_some()) {
        return columns.map(untouched).collect();
    }
    let force = linear.lengths[0];
    let step = steepest_descent(&linear, &constraint, &bound, &mut work);
    // What no multiplier explains. A point has converged, as far as one rate goes, if this is small beside that rate.
    let residue = norm(&step.moves) * force - doubt;
    if residue > STATIONARY * force {
        return columns.map(untouched).collect();
    }
    let contact = |direction: Sparse, multiplier: f64, cone: Interval| {
        let signs = Interval::new(
            if cone.low == 0.0 { f64::NEG_INFINITY } else { 0.0 },
            if cone.high == 0.0 { f64::INFINITY } else { 0.0 },
        );
        Contact { direction, multiplier: if (multiplier * force).abs() <= doubt { 0.0 } else { multiplier }, signs }
    };
    let touched: Vec<usize> =
        columns.clone().filter(|&column| untouched(column).is_none() && linear.lengths[column] > 0.0).collect();
    let walls = (0..size).filter(|&j| bound(linear.free[j]) != Interval::ENTIRE);
    let mut contacts: Vec<Contact> =
        walls.map(|j| contact(vec![(j, 1.0)], step.pushes[j], bound(linear.free[j]))).collect();
    let first = contacts.len();
    contacts.extend(touched.iter().map(|&column| {
        contact(
            linear.directions[column].clone(),
            step.multipliers[column] * linear.lengths[column],
            constraint(column),
        )
    }));
    let trades = dependencies(&contacts, size);
    let rate = |column: usize| {
        let Ok(place) = touched.binary_search(&column) else { return untouched(column) };
        let most = extreme(&contacts, &trades, first + place, -shifts[column - 1], &mut work)?;
        let rate = if most.abs() < NO_RATE { 0.0 } else { most * force };
        (rate == 0.0 || residue <= 10.0 * STATIONARY * rate.abs()).then(|| rate / linear.lengths[column])
    };
    columns.map(rate).collect()
}

/// The steepest way down within the cones of the constraints and the bounds. That takes the cube of the variables, so on a
/// large problem those at a bound are left out, until it turns out that they would leave it.
fn steepest_descent(linear: &Linear, constraint: Cone, bound: Cone, work: &mut u64) -> Step {
    let size = linear.free.len();
    let mut is_held: Vec<bool> = linear.free.iter().map(|&k| size > LARGE && bound(k) != Interval::ENTIRE).collect();
    // The quadratic program needs one variable at least.
    is_held[0] = false;
    loop {
        let moving: Vec<usize> = (0..size).filter(|&j| !is_held[j]).collect();
        let part = linear.restricted(&moving);
        let model =
            Quadratic { factor: &identity(moving.len()), gradient: &part.directions[0], cap: LARGEST_PUSH, scale: 1.0 };
        let mut step = part.solve(model, constraint, bound, work);
        let mut pushes = vec![0.0; size];
        for (column, direction) in linear.directions.iter().enumerate() {
            let weight = if column == 0 { 1.0 } else { step.multipliers[column] * linear.lengths[column] };
            direction.iter().for_each(|&(j, entry)| pushes[j] -= weight * entry);
        }
        moving.iter().zip(&step.pushes).for_each(|(&j, &push)| pushes[j] = push);
        let would_leave = |&j: &usize| is_held[j] && bound(linear.free[j]).nearest(pushes[j]).abs() > NO_RATE;
        let leaving: Vec<usize> = (0..size).filter(would_leave).collect();
        if leaving.is_empty() {
            step.pushes = pushes;
            return step;
        }
        leaving.into_iter().for_each(|j| is_held[j] = false);
    }
}

/// A basis of the combinations of the directions that add up to nothing, by Gaussian elimination.
fn dependencies(contacts: &[Contact], size: usize) -> Vec<Vec<f64>> {
    let (mut pivots, mut found) = (Vec::<(usize, Vec<f64>)>::new(), Vec::new());
    for (index, contact) in contacts.iter().enumerate() {
        // The direction, then the combination that it has become.
        let mut row = vec![0.0; size + contacts.len()];
        contact.direction.iter().for_each(|&(j, entry)| row[j] = entry);
        row[size + index] = 1.0;
        for (j, pivot) in &pivots {
            if row[*j] != 0.0 {
                let factor = -row[*j] / pivot[*j];
                add_scaled(&mut row, factor, pivot);
            }
        }
        let most = largest(row[..size].iter().copied());
        match row.iter().position(|entry| entry.abs() == most).filter(|_| most > NO_PIVOT) {
            Some(j) => pivots.push((j, row)),
            None => found.push(row.split_off(size)),
        }
    }
    found
}

/// The most that `sign` times one contact's multiplier can be.
fn extreme(contacts: &[Contact], trades: &[Vec<f64>], index: usize, sign: f64, work: &mut u64) -> Option<f64> {
    let shares = |index: usize| -> Sparse {
        trades.iter().map(|trade| trade[index]).enumerate().filter(|(_, share)| share.abs() > NO_TRADE).collect()
    };
    let mut cost = vec![0.0; trades.len()];
    shares(index).into_iter().for_each(|(k, share)| cost[k] = -sign * share);
    if cost.iter().all(|&cost| cost == 0.0) {
        return Some(sign * contacts[index].multiplier);
    }
    *work += (trades.len() * contacts.len()) as u64;
    let mut simplex = (*work < MAX_WORK).then(|| Simplex::new(cost.clone(), &vec![Interval::ENTIRE; trades.len()]))?;
    for (other, contact) in contacts.iter().enumerate() {
        simplex.add(shares(other), super::linear::room(contact.signs, contact.multiplier));
    }
    let solved = simplex.solve(work, MAX_WORK) == Outcome::Optimal;
    solved.then(|| sign * contacts[index].multiplier - crate::maths::matrix::dot(&cost, &simplex.point))
}
