//! The linear relaxation of a box.
//!
//! The simplex method is trusted with nothing: its multipliers are only a guess at a good combination of lines, which
//! `safe_bound` then works out in intervals.

use super::envelope::{Envelope, Line};
use super::safe_bound::Remainder;
use crate::formula::model::Model;
use crate::formula::ranges::Ranges;
use crate::formula::terms::Term;
use crate::maths::interval::Interval;
use crate::maths::matrix::{Sparse, largest};
use crate::maths::simplex::{Outcome, Simplex};

/// The simplex method holds a square matrix of this side.
const MAX_COLUMNS: usize = 1200;
const MAX_WORK: u64 = 2_000_000_000;
/// How far, in its own scale, a column may reach before the simplex method takes it as open.
const OPEN: f64 = 1e6;
/// A cost that leans on an open column, so that rounding cannot leave it pointing out to infinity.
const LEAN: f64 = 2e-10;
/// A wide column's scale is this many times the values that it has been seen to take.
const SEEN_REACH: f64 = 100.0;
/// A row that its columns' bounds keep to within this is left out.
const ROW_TOLERANCE: f64 = 1e-11;
/// More tangents are added only while a round closes this share of what is left to the goal.
const LEAST_PROGRESS: f64 = 0.05;
/// A row whose limits are closer than this is an equality.
const NARROW_ROW: f64 = 1e-12;

/// A term that the program can move, measured from an origin in a scale of its own.
struct Column {
    term: usize,
    origin: f64,
    scale: f64,
    bounds: Interval,
}

/// A line in the columns' scales, divided by its largest entry.
struct Row {
    line: usize,
    divisor: f64,
    entries: Sparse,
    limits: Interval,
}

pub struct Relaxation<'a> {
    envelope: Envelope<'a>,
    columns: Vec<Column>,
    places: Vec<usize>,
    /// The rows that the lines have become, and how many lines have been looked at for that.
    rows: Vec<Row>,
    converted: usize,
}

/// What a relaxation shows.
pub struct Relaxed {
    /// No feasible point is below this. It is infinite if there is none.
    pub bound: f64,
    /// By term: the cost that is left once the lines are taken off. With the ranges, it makes up the bound.
    pub residues: Vec<Interval>,
    /// By term: the program's optimum, if it has one.
    pub values: Option<Vec<f64>>,
    /// By term: how much a unit of it matters to the bound.
    pub weights: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    /// `hints` are the values of all terms at up to two points of interest. None if it would be too large.
    pub fn new(model: &'a Model, ranges: &'a Ranges, hints: [Option<&[f64]>; 2], work: &mut u64) -> Option<Self> {
        let (mut columns, mut places) = (Vec::new(), vec![usize::MAX; model.terms.len()]);
        for (term, &range) in ranges.of.iter().enumerate() {
            let moves = range.width() > 1e-14 * range.size() + 1e-200 || !range.is_bounded();
            let matters = ranges.is_needed(term) || term < model.dimension();
            if moves && matters && !matches!(model.terms[term], Term::Sum(_)) {
                let origin = range.nearest(0.0);
                let seen =
                    hints.iter().flatten().map(|values| range.nearest(values[term])).filter(|value| value.is_finite());
                let scale = range.width().min(SEEN_REACH * largest(seen.chain([origin, 1.0])));
                let end = |end: f64| {
                    Some((end - origin) / scale).filter(|end| end.abs() < OPEN).unwrap_or(end * f64::INFINITY)
                };
                places[term] = columns.len();
                columns.push(Column { term, origin, scale, bounds: Interval::new(end(range.low), end(range.high)) });
            }
        }
        if columns.len() > MAX_COLUMNS {
            return None;
        }
        let mut envelope = Envelope { model, ranges, lines: vec![] };
        for id in (model.dimension()..model.terms.len()).filter(|&id| ranges.is_needed(id)) {
            // The objective's own row would only make the optimum degenerate.
            let is_sum = matches!(model.terms[id], Term::Sum(_));
            let is_row = is_sum && (id != model.outputs[0] || model.outputs[1..].contains(&id));
            let ties_inputs = !is_sum && model.terms[id].inputs().any(|input| !ranges.of[input].is_point());
            if is_row || places[id] != usize::MAX || ties_inputs {
                envelope.enclose(id, |input| hints.map(|values| values.map(|values| values[input])));
                *work += if is_row { 2 } else { 14 } * model.terms[id].cost();
            }
        }
        Some(Self { envelope, columns, places, rows: vec![], converted: 0 })
    }

    /// Also keeps the objective within its range.
    pub fn hold_objective(&mut self) {
        self.envelope.enclose(self.envelope.model.outputs[0], |_| [None; 2]);
    }

    /// The parts in the columns' scales, and what the rest adds up to.
    fn scaled(&self, parts: &[(usize, Interval)]) -> (Sparse, f64) {
        let (mut row, mut rest) = (Sparse::with_capacity(parts.len()), 0.0);
        for &(term, coefficient) in parts.iter().filter(|(_, coefficient)| !coefficient.contains(0.0)) {
            let column = self.columns.get(self.places[term]);
            rest += coefficient.middle()
                * column.map_or_else(|| self.envelope.ranges.of[term].middle(), |column| column.origin);
            row.extend(column.map(|column| (self.places[term], coefficient.middle() * column.scale)));
        }
        (row, rest)
    }

    /// Makes rows of the new lines, leaving out those that the columns' bounds already keep.
    fn convert(&mut self, work: &mut u64) {
        for (index, Line { parts, limits }) in self.envelope.lines.iter().enumerate().skip(self.converted) {
            let (mut row, rest) = self.scaled(parts);
            let most = largest(row.iter().map(|entry| entry.1));
            *work += 120 + 30 * parts.len() as u64;
            if !(most.is_normal() && rest.is_finite()) {
                continue;
            }
            row.iter_mut().for_each(|entry| entry.1 /= most);
            let (mut least, mut greatest) = (0.0, 0.0);
            for &(place, entry) in &row {
                let Interval { low, high } = self.columns[place].bounds;
                least += entry * if entry > 0.0 { low } else { high };
                greatest += entry * if entry > 0.0 { high } else { low };
            }
            let (low, high) = ((limits.low - rest) / most, (limits.high - rest) / most);
            let limits =
                if high - low < NARROW_ROW { Interval::point(0.5 * (low + high)) } else { Interval::new(low, high) };
            let is_kept_already = low <= least + ROW_TOLERANCE && greatest - ROW_TOLERANCE <= high;
            if !is_kept_already {
                self.rows.push(Row { line: index, divisor: most, entries: row, limits });
            }
        }
        self.converted = self.envelope.lines.len();
    }

    fn start(&self, cost: &[f64], lean: f64) -> Simplex {
        let leaning = |(cost, column): (&f64, &Column)| {
            cost + lean * (f64::from(column.bounds.low.is_infinite()) - f64::from(column.bounds.high.is_infinite()))
        };
        let bounds: Vec<Interval> = self.columns.iter().map(|column| column.bounds).collect();
        let mut simplex = Simplex::new(cost.iter().zip(&self.columns).map(leaning).collect(), &bounds);
        self.rows.iter().for_each(|row| simplex.add(row.entries.clone(), row.limits));
        simplex
    }

    /// Every term's value at the program's point, where a sum follows from its parts.
    fn values(&self, simplex: &Simplex) -> Vec<f64> {
        let Envelope { model, ranges, .. } = self.envelope;
        let mut values = Vec::with_capacity(model.terms.len());
        for (id, term) in model.terms.iter().enumerate() {
            values.push(match self.columns.get(self.places[id]) {
                Some(column) => ranges.of[id].nearest(column.origin + column.scale * simplex.point[self.places[id]]),
                None if matches!(term, Term::Sum(_)) => term.value(&values, 0.0),
                None => ranges.of[id].middle(),
            });
        }
        values
    }

    /// Adds tangents where the point is on the wrong side of a curve. Says whether there were any.
    fn separate(&mut self, values: &[f64], work: &mut u64) -> bool {
        let (model, ranges, before) = (self.envelope.model, self.envelope.ranges, self.rows.len());
        for column in &self.columns {
            let Term::Curve(curve, u) = model.terms[column.term] else { continue };
            let (u, value) = (u as usize, values[column.term]);
            let at = ranges.of[u].nearest(values[u]);
            let shortfall = curve.value(at) - value;
            *work += 40;
            let rounding = 1e-9 * value.abs() + 4e-9 * column.scale;
            if !curve.is_step() && (shortfall.is_nan() || shortfall.abs() > rounding) {
                let bend = curve.bend(ranges.of[u]);
                if (bend.convex && shortfall > 0.0) || (bend.concave && (shortfall < 0.0 || shortfall.is_nan())) {
                    self.envelope.touch(column.term, curve, u, at, bend.convex);
                }
                *work += 4 * model.terms[column.term].cost();
            }
        }
        self.convert(work);
        self.rows.len() > before
    }

    /// Bounds a sum of terms from below, adding tangents for up to so many rounds while that might reach `goal`.
    pub fn minimize(&mut self, cost: &[(usize, Interval)], goal: f64, rounds: usize, work: &mut u64) -> Relaxed {
        self.convert(work);
        let (mut dense, (sparse, _)) = (vec![0.0; self.columns.len()], self.scaled(cost));
        let most = Some(largest(sparse.iter().map(|entry| entry.1))).filter(|most| most.is_normal()).unwrap_or(1.0);
        sparse.iter().for_each(|&(place, entry)| dense[place] += entry / most);
        let (limit, mut lean, mut last) = (*work + MAX_WORK, LEAN, f64::NEG_INFINITY);
        let (mut simplex, mut reach) = (self.start(&dense, lean), 100.0);
        *work += (1000 + 50 * (dense.len() + self.rows.len())) as u64;
        let mut outcome = simplex.solve(work, limit);
        for _ in 0..rounds {
            if outcome == Outcome::Unbounded {
                // Steeper tangents may close it off. If not, it may be only the lean that opens it.
                let further: Vec<f64> = self.values(&simplex).iter().map(|value| value.clamp(-reach, reach)).collect();
                reach *= 30.0;
                if !self.separate(&further, work) && std::mem::take(&mut lean) == 0.0 {
                    break;
                }
                simplex = self.start(&dense, lean);
            } else if outcome == Outcome::Optimal {
                let (values, known) = (self.values(&simplex), self.rows.len());
                let reached: f64 = cost.iter().map(|(term, coefficient)| coefficient.middle() * values[*term]).sum();
                let left = if goal.is_finite() { goal - reached } else { 0.1 * reached.abs() };
                let (is_past_goal, has_stalled) =
                    (reached > goal + 1e-9 * most, reached - last < LEAST_PROGRESS * left);
                if is_past_goal || has_stalled || !self.separate(&values, work) {
                    break;
                }
                last = reached;
                self.rows[known..].iter().for_each(|row| simplex.add(row.entries.clone(), row.limits));
            } else {
                break;
            }
            outcome = simplex.solve(work, limit);
        }
        if let Outcome::Infeasible(ray) = &outcome {
            let ray = self.by_line(ray, 1.0);
            let least = ray
                .iter()
                .map(|entry| entry.1.abs())
                .filter(|&size| size > 1e-9 * largest(ray.iter().map(|entry| entry.1)));
            let least = least.fold(f64::INFINITY, f64::min);
            let ray: Sparse = ray.iter().map(|&(line, weight)| (line, weight / least)).collect();
            if Remainder::tidied(&self.envelope, &[], &ray, work).bound(&self.envelope) > 0.0 {
                return Relaxed { bound: f64::INFINITY, residues: vec![], values: None, weights: vec![] };
            }
        }
        let (envelope, multipliers) = (&self.envelope, self.by_line(&simplex.multipliers(), most));
        let mut remainder = Remainder::tidied(envelope, cost, &multipliers, work);
        let is_open = remainder.bound(envelope) == f64::NEG_INFINITY;
        if is_open && outcome == Outcome::Optimal && envelope.model.is_linear_program() {
            let exact = Remainder::exact_on(envelope, cost, &multipliers, &self.basis(&simplex), work);
            remainder = exact.unwrap_or(remainder);
        }
        let (bound, residues) = (remainder.bound(envelope), remainder.residues);
        let mut weights = vec![0.0; self.places.len()];
        for &(line, multiplier) in &multipliers {
            for (term, by) in &self.envelope.lines[line].parts {
                weights[*term] += (multiplier * by.middle()).abs();
            }
        }
        weights.iter_mut().zip(&residues).for_each(|(weight, residue)| *weight += residue.middle().abs());
        Relaxed { bound, residues, values: (outcome == Outcome::Optimal).then(|| self.values(&simplex)), weights }
    }

    /// The inverse of the optimum's basis: each term that is off its bounds, with how it moves as each line rises.
    fn basis(&self, simplex: &Simplex) -> Vec<(usize, Sparse)> {
        let unscaled = |(place, moves): (usize, Vec<f64>)| {
            let Column { term, scale, .. } = self.columns[place];
            (term, self.by_line(&moves, scale))
        };
        simplex.basis().map(unscaled).collect()
    }

    /// Turns multiples of the rows into multiples of their lines.
    fn by_line(&self, weights: &[f64], times: f64) -> Sparse {
        let used = self.rows.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
        used.map(|(row, weight)| (row.line, weight * times / row.divisor)).collect()
    }
}
