//! Linear programs, by the dual simplex method on the constraints that meet at a vertex.
//!
//! It keeps how each variable that is off its bounds moves with those constraints, so a row that is never violated costs
//! only a look, and rows can be added between solves. It expects coefficients and costs of about 1. Its results are
//! subject to rounding, and a caller that needs a proof must check the multipliers.
//!
//! # References
//! J. Forrest and D. Goldfarb, "Steepest-edge simplex algorithms for linear programming", 1992. A. Koberstein, "The dual
//! simplex method: techniques for a fast and stable implementation", 2005, for the ratio test that flips bounds.

use super::interval::Interval;
use super::matrix::{Sparse, add_scaled, dot, largest, sparse_dot};
use super::sort_by_key;

/// Stands in for an infinite bound until a row takes its place.
const FAR: f64 = 1e7;
/// A row that is missed by less than this holds, a price that is less than this is 0, and so is a rate.
const VIOLATION: f64 = 1e-9;
const PRICE: f64 = 1e-11;
const NO_RATE: f64 = 1e-15;
/// Keeps rounding from taking an edge's squared length to 0.
const LEAST_WEIGHT: f64 = 1e-8;
/// The pivots after which the rounding that has gathered is taken out.
const REFINING_INTERVAL: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Low,
    High,
    /// An equality, whose multiplier may have either sign.
    Both,
    /// A free variable that is held only because it costs nothing.
    Loose,
}

#[derive(Clone, Copy)]
struct Held {
    row: usize,
    side: Side,
    at: f64,
}

struct Row {
    entries: Sparse,
    limits: Interval,
    /// Its place among the held rows, if it is one.
    place: Option<usize>,
    /// If it is not held: its value, and the squared length of its rates.
    value: f64,
    weight: f64,
}

#[derive(Debug, PartialEq)]
pub enum Outcome {
    Optimal,
    /// Multipliers of the rows whose combination cannot be met.
    Infeasible(Vec<f64>),
    Unbounded,
    /// The multipliers still give a bound.
    Unfinished,
}

pub struct Simplex {
    cost: Vec<f64>,
    /// The variables' bounds first, then the rows.
    rows: Vec<Row>,
    held: Vec<Held>,
    /// The cost as a combination of the held rows.
    prices: Vec<f64>,
    /// By variable: how it moves as each held row rises. It is empty for one that is held itself.
    inverse: Vec<Vec<f64>>,
    pub point: Vec<f64>,
}

impl Simplex {
    /// Starts at the corner of the box that minimises the cost.
    pub fn new(cost: Vec<f64>, bounds: &[Interval]) -> Self {
        let corner = |(row, (&cost, bounds)): (usize, (&f64, &Interval))| {
            let (side, at) = match cost {
                _ if bounds.is_point() => (Side::Both, bounds.low),
                0.0 if bounds.low < 0.0 && bounds.high > 0.0 => (Side::Loose, 0.0),
                0.0 if bounds.high <= 0.0 => (Side::High, bounds.high),
                0.0.. => (Side::Low, bounds.low.max(-FAR)),
                _ => (Side::High, bounds.high.min(FAR)),
            };
            Held { row, side, at }
        };
        let held: Vec<Held> = cost.iter().zip(bounds).enumerate().map(corner).collect();
        let wall = |(k, &limits)| Row { entries: vec![(k, 1.0)], limits, place: Some(k), value: 0.0, weight: 1.0 };
        Self {
            rows: bounds.iter().enumerate().map(wall).collect(),
            point: held.iter().map(|held| held.at).collect(),
            prices: cost.clone(),
            inverse: vec![vec![]; cost.len()],
            cost,
            held,
        }
    }

    pub fn add(&mut self, entries: Sparse, limits: Interval) {
        let weight = if entries.iter().all(|&(k, _)| self.inverse[k].is_empty()) {
            entries.iter().map(|(_, entry)| entry * entry).sum()
        } else {
            let rates = self.rates(&entries, 1.0);
            dot(&rates, &rates)
        };
        let (value, weight) = (sparse_dot(&entries, &self.point), weight.max(LEAST_WEIGHT));
        self.rows.push(Row { entries, limits, place: None, value, weight });
    }

    /// The cost is the sum of the rows with these weights, plus what the bounds bear.
    pub fn multipliers(&self) -> Vec<f64> {
        self.by_row(&self.prices)
    }

    /// Each variable that is off its bounds, with how it moves as each row rises.
    pub fn basis(&self) -> impl Iterator<Item = (usize, Vec<f64>)> {
        let basic = self.inverse.iter().enumerate().filter(|(_, moves)| !moves.is_empty());
        basic.map(|(variable, moves)| (variable, self.by_row(moves)))
    }

    fn by_row(&self, by_held: &[f64]) -> Vec<f64> {
        self.rows[self.cost.len()..].iter().map(|row| row.place.map_or(0.0, |place| by_held[place])).collect()
    }

    /// Pivots until no row is violated, or `work` passes `limit`.
    pub fn solve(&mut self, work: &mut u64, limit: u64) -> Outcome {
        let mut is_refined = false;
        for pivots in 1..50 + 20 * self.rows.len() {
            let Some(entering) = self.steepest() else {
                if std::mem::replace(&mut is_refined, true) {
                    return if self.leans_on_infinity() { Outcome::Unbounded } else { Outcome::Optimal };
                }
                self.refine(work);
                continue;
            };
            if let Err(ray) = self.bring_in(entering, work) {
                return Outcome::Infeasible(ray);
            }
            is_refined = false;
            if *work > limit {
                break;
            }
            if pivots % REFINING_INTERVAL == 0 {
                self.refine(work);
            }
        }
        Outcome::Unfinished
    }

    fn leans_on_infinity(&self) -> bool {
        self.held.iter().zip(&self.prices).any(|(held, price)| {
            let is_far = held.row < self.cost.len() && held.at.abs() == FAR && !self.rows[held.row].limits.is_bounded();
            is_far && price.abs() > PRICE
        })
    }

    /// The row that is most violated for the length of its edge.
    fn steepest(&self) -> Option<usize> {
        let (mut best, mut best_slope) = (None, 0.0);
        for (index, row) in self.rows.iter().enumerate().filter(|(_, row)| row.place.is_none()) {
            let limit = row.limits.nearest(row.value);
            let distance = (limit - row.value).abs() - 1e-12 * limit.abs();
            if distance > VIOLATION && distance * distance > best_slope * row.weight {
                (best, best_slope) = (Some(index), distance * distance / row.weight);
            }
        }
        best
    }

    /// How a multiple of a row moves as each held row rises.
    fn rates(&self, entries: &[(usize, f64)], times: f64) -> Vec<f64> {
        let mut rates = vec![0.0; self.cost.len()];
        for &(variable, entry) in entries {
            match self.rows[variable].place {
                Some(place) => rates[place] += times * entry,
                None => add_scaled(&mut rates, times * entry, &self.inverse[variable]),
            }
        }
        rates
    }

    /// Holds a violated row at its limit in place of another. If none can give way, it gives the multipliers that show it.
    fn bring_in(&mut self, entering: usize, work: &mut u64) -> Result<(), Vec<f64>> {
        let Row { entries, limits, value, .. } = &self.rows[entering];
        let (size, target) = (self.cost.len(), limits.nearest(*value));
        let (sign, mut shortfall) = ((target - value).signum(), (target - value).abs());
        let side = match limits {
            limits if limits.is_point() => Side::Both,
            _ if sign > 0.0 => Side::Low,
            _ => Side::High,
        };
        let rates = self.rates(entries, sign);
        *work += (150 + 2 * self.rows.len() + size * (30 + entries.len()) / 8) as u64;
        let Some((out, flips)) = self.leaving(&rates, shortfall) else {
            let mut ray: Vec<f64> = self.by_row(&rates).iter().map(|rate| -rate).collect();
            entering.checked_sub(size).into_iter().for_each(|row| ray[row] = sign);
            return Err(ray);
        };
        for place in flips {
            shortfall -= rates[place] * self.flip(place);
            *work += size as u64;
        }
        let price = (self.prices[out] / rates[out]).max(0.0);
        add_scaled(&mut self.prices, -price, &rates);
        self.prices[out] = sign * price;
        self.pivot(out, &rates, sign, shortfall, work);

        let leaving = std::mem::replace(&mut self.held[out], Held { row: entering, side, at: target }).row;
        (self.rows[leaving].place, self.rows[entering].place) = (None, Some(out));
        if entering < size {
            (self.inverse[entering], self.point[entering]) = (vec![], target);
        }
        Ok(())
    }

    /// The held row that gives way, and those that go over to their other limit on the way because that is not enough.
    fn leaving(&self, rates: &[f64], mut shortfall: f64) -> Option<(usize, Vec<usize>)> {
        let floor = 1e-9 * largest(rates.iter().copied()).max(1e-2);
        let blocks = |&place: &usize| match self.held[place].side {
            Side::Low => rates[place] > floor,
            Side::High => rates[place] < -floor,
            Side::Loose => rates[place].abs() > floor,
            Side::Both => false,
        };
        let mut blocking: Vec<usize> = (0..rates.len()).filter(blocks).collect();
        let price = |place: usize| (self.prices[place] * rates[place].signum()).max(0.0);
        // Harris's test: of the rows whose prices run out at about the same time, the one with the largest rate.
        let first_of = |places: &[usize]| {
            let reach = places.iter().map(|&k| (price(k) + PRICE) / rates[k].abs()).fold(f64::INFINITY, f64::min);
            let near = places.iter().copied().filter(|&k| price(k) <= reach * rates[k].abs());
            near.reduce(|best, next| if rates[next].abs() > rates[best].abs() { next } else { best })
        };
        let relief = |place: usize| match self.held[place] {
            Held { side: Side::Loose, .. } => f64::INFINITY,
            Held { row, .. } => rates[place].abs() * self.rows[row].limits.width(),
        };
        let first = first_of(&blocking)?;
        if relief(first) + VIOLATION >= shortfall {
            return Some((first, vec![]));
        }
        sort_by_key(&mut blocking, |&place| (price(place) / rates[place].abs()).abs().to_bits());
        let is_too_little = |&&place: &&usize| {
            shortfall -= relief(place);
            shortfall > VIOLATION
        };
        let passed = blocking.iter().take_while(is_too_little).count();
        let out = first_of(&blocking[passed..])?;
        blocking.truncate(passed);
        Some((out, blocking))
    }

    /// Moves a held row to its other limit, and gives how far that is.
    fn flip(&mut self, place: usize) -> f64 {
        let held = &mut self.held[place];
        let (limits, from) = (self.rows[held.row].limits, held.at);
        (held.side, held.at) = if held.side == Side::Low { (Side::High, limits.high) } else { (Side::Low, limits.low) };
        if let Some(x) = self.point.get_mut(held.row) {
            *x = held.at;
        }
        for (x, moves) in self.point.iter_mut().zip(&self.inverse).filter(|(_, moves)| !moves.is_empty()) {
            *x += moves[place] * (held.at - from);
        }
        held.at - from
    }

    /// Lets the held row at `out` move until the row with these rates has risen by its shortfall. Everything is then put
    /// in terms of that row, which `sign` turns the right way round.
    fn pivot(&mut self, out: usize, rates: &[f64], sign: f64, shortfall: f64, work: &mut u64) {
        let (size, leaving) = (rates.len(), self.held[out].row);
        if leaving < size {
            self.inverse[leaving] = (0..size).map(|place| f64::from(place == out)).collect();
        }
        // By variable: its share of the entering row's move, its rates' product with that row's, and its new value.
        let mut changes = Vec::with_capacity(size);
        for ((moves, x), wall) in self.inverse.iter_mut().zip(&mut self.point).zip(&self.rows) {
            let (share, overlap) = match wall.place.filter(|_| moves.is_empty()) {
                Some(place) => (0.0, rates[place]),
                None => (moves[out] / rates[out], dot(moves, rates)),
            };
            if share.abs() > NO_RATE {
                add_scaled(moves, -share, rates);
                *x += share * shortfall;
            }
            if let Some(entry) = moves.get_mut(out) {
                *entry = sign * share;
            }
            changes.push([share, overlap, *x]);
            *work += 2 + moves.len() as u64 / 4;
        }
        let own_weight = dot(rates, rates);
        for (index, row) in self.rows.iter_mut().enumerate() {
            if row.place.is_some() && index != leaving {
                continue;
            }
            let mut sums = [0.0; 3];
            for &(variable, entry) in &row.entries {
                sums.iter_mut().zip(changes[variable]).for_each(|(sum, change)| *sum += entry * change);
            }
            let [share, overlap, value] = sums;
            let before = if index == leaving { 1.0 } else { row.weight };
            let weight = before - 2.0 * share * overlap + share * share * (own_weight + 1.0);
            (row.value, row.weight) = (value, weight.max(share * share).max(LEAST_WEIGHT));
            *work += 3 + row.entries.len() as u64;
        }
    }

    /// Takes the rounding that has gathered out of the point and the prices.
    fn refine(&mut self, work: &mut u64) {
        let mut unpaid = self.cost.clone();
        let mut misses = Vec::with_capacity(self.held.len());
        for (held, price) in self.held.iter().zip(&self.prices) {
            let entries = &self.rows[held.row].entries;
            misses.push(held.at - sparse_dot(entries, &self.point));
            entries.iter().for_each(|&(variable, entry)| unpaid[variable] -= price * entry);
        }
        for (variable, (x, moves)) in self.point.iter_mut().zip(&self.inverse).enumerate() {
            if let Some(place) = self.rows[variable].place {
                self.prices[place] += unpaid[variable];
            } else {
                *x += dot(moves, &misses);
                add_scaled(&mut self.prices, unpaid[variable], moves);
            }
            *work += 4 + moves.len() as u64 / 2;
        }
        for row in &mut self.rows {
            row.value = sparse_dot(&row.entries, &self.point);
            *work += 2 + row.entries.len() as u64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved(cost: &[f64], rows: &[(&[f64], Interval)]) -> (Outcome, Simplex) {
        let mut simplex = Simplex::new(cost.into(), &vec![Interval::POSITIVE; cost.len()]);
        rows.iter().for_each(|(row, limits)| simplex.add(row.iter().copied().enumerate().collect(), *limits));
        (simplex.solve(&mut 0, u64::MAX), simplex)
    }

    #[test]
    fn a_textbook_program_has_its_vertex_and_prices() {
        let rows = [(&[1.0, 2.0][..], Interval::at_most(40.0)), (&[3.0, 1.0], Interval::at_most(45.0))];
        let (outcome, simplex) = solved(&[-3.0, -5.0], &rows);
        assert_eq!(outcome, Outcome::Optimal);
        let found = [simplex.point.clone(), simplex.multipliers()].concat();
        assert!(found.iter().zip([10.0, 15.0, -2.4, -0.2]).all(|(a, b)| (a - b).abs() < 1e-13), "{found:?}");
    }

    #[test]
    fn it_tells_unbounded_from_infeasible() {
        let gap = (&[1.0, -1.0][..], Interval::at_most(1.0));
        assert_eq!(solved(&[-1.0, -1.0], &[gap]).0, Outcome::Unbounded);
        assert_eq!(
            solved(&[1.0, 1.0], &[gap, (gap.0, Interval::at_least(2.0))]).0,
            Outcome::Infeasible(vec![-1.0, 1.0])
        );
    }
}
