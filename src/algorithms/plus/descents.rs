//! How `apde-ns-plus` opens on a black box with a small budget: one model-based descent after another.

use super::memory::Memory;
use super::noise::{Noise, Repeat};
use super::starts::{Start, far_points, shell_points};
use super::{Exchange, FormulaSolver, Leader};
use crate::evolution::{Batch, Evolution};
use crate::local::samples::{Domain, Sample, distance};
use crate::local::trust_region::TrustRegion;
use crate::maths::scales::is_wide;
use std::rc::Rc;

/// In evaluations for each variable: descents get all of the first, a share of what follows, and nothing of a budget
/// past the second, where evolution and differences do as well in far less time.
const BUDGETS: [u64; 2] = [100, 2000];
const SHARE: f64 = 0.7;
/// Whole numbers often make a rugged problem, which evolution suits better.
const SHARE_WITH_WHOLE_NUMBERS: f64 = 0.1;
/// With noise, the budget past this share only sharpens the fit around the best point.
const SHARPENING_FROM: f64 = 0.7;
/// A descent from far away needs about so many evaluations for each variable, and for one more. With fewer left, one from
/// nearby is the better use of them.
const FAR_DESCENT: u64 = 8;
/// Fitting takes time as the cube of this.
const MAX_VARIABLES: usize = 40;

// Lengths, as shares of the box.
const FIRST_RADIUS: f64 = 0.2;
/// A start near the best has a radius from a tenth of this up to it.
const NEAR_RADIUS: f64 = 0.4;
/// A start at a neighbour has a radius of two steps of a whole number, within these limits.
const NEIGHBOUR_RADII: [f64; 2] = [0.01, 0.3];
/// A descent that is this near to a better optimum is in its basin.
const SAME_BASIN: f64 = 0.02;

#[derive(Clone)]
pub struct Descents {
    /// When they stop, in evaluations, unless there is noise.
    end: u64,
    domain: Rc<Domain>,
    memory: Memory,
    /// None while the points that prepare it are being evaluated.
    descent: Option<TrustRegion>,
    start: Start,
    /// The radius that it starts with.
    radius: f64,
    restarts: usize,
    /// Where the descents have ended.
    ends: Vec<Rc<Sample>>,
    repeat: Repeat,
    /// The points to evaluate next, in the unit box. The repeat follows them, if it is asked for.
    wanted: Vec<Vec<f64>>,
}

impl Descents {
    pub fn suit_budget(evolution: &Evolution) -> bool {
        evolution.budget <= BUDGETS[1] * Memory::new(evolution).free.len() as u64
    }

    /// Starts from a first population. None for a formula, or for variables that do not suit models.
    pub fn new(evolution: &Evolution, exchange: &Exchange, best: &Leader) -> Option<Self> {
        let mut memory = Memory::new(evolution);
        let variables: Vec<_> = memory.free.iter().map(|&k| &evolution.shape.variables[k]).collect();
        let are_suited = variables.iter().all(|variable| variable.levels.is_empty() && !is_wide(variable.bounds()));
        let are_few = (1..=MAX_VARIABLES).contains(&variables.len());
        if exchange.formula_solver != FormulaSolver::Absent || !are_few || !are_suited {
            return None;
        }
        let spacings = variables.iter().map(|variable| f64::from(variable.integer) / variable.range()).collect();
        let limits = evolution.shape.limits(exchange.band.unwrap_or(evolution.tolerance));
        let domain = Rc::new(Domain { limits, spacings });
        let share = if domain.least_spacing().is_some() { SHARE_WITH_WHOLE_NUMBERS } else { SHARE };
        let whole = BUDGETS[0] * variables.len() as u64;
        let end = whole + (share * evolution.budget.saturating_sub(whole) as f64) as u64;

        let first = evolution.population.point(evolution.start_or_leader());
        let centre =
            memory.add(&evolution.batch, &best.point).into_iter().find(|sample| sample.measured.point == first);
        let centre = centre.filter(|centre| centre.is_defined())?;
        let mut descents = Self {
            end,
            domain,
            memory,
            descent: None,
            start: Start::Given,
            radius: FIRST_RADIUS,
            restarts: 0,
            ends: vec![],
            repeat: Repeat::Ready(Rc::clone(&centre)),
            wanted: vec![],
        };
        descents.descent = Some(descents.informed_descent(centre));
        Some(descents)
    }

    /// Evolution would only follow the luckiest evaluations, so with noise they go on to the end.
    pub fn are_over(&self, evolution: &Evolution, noise: &Noise) -> bool {
        evolution.spent >= self.end && !noise.is_random()
    }

    /// Chooses the next points. If a descent has just ended, it gives where.
    pub fn plan(&mut self, evolution: &mut Evolution, best: &Leader, noise: &mut Noise) -> Option<Vec<f64>> {
        self.wanted.clear();
        if self.descent.as_ref().is_some_and(|descent| descent.is_puzzled) {
            self.ask_for_repeat(noise);
        }
        let is_busy = self.repeat.count() == evolution.workers;
        if is_busy || (!self.is_in_vain(best, noise) && self.follow_descent(evolution)) {
            return None;
        }
        let end = self.descent.take().map(|descent| descent.centre);
        self.ends.extend(end.clone());
        self.ask_for_repeat(noise);
        self.restart(evolution, best, noise);
        end.map(|end| end.measured.point.clone())
    }

    /// Fills the round with the descent's points. Says whether it had any.
    fn follow_descent(&mut self, evolution: &mut Evolution) -> bool {
        let count = (evolution.workers - self.repeat.count()).max(1);
        let points = self.descent.as_mut().and_then(|descent| descent.ask(count, &mut evolution.random));
        self.wanted = points.unwrap_or_default();
        !self.wanted.is_empty()
    }

    /// Whether the descent is heading for a known optimum, or a poor one.
    fn is_in_vain(&self, best: &Leader, noise: &Noise) -> bool {
        let Some(descent) = self.descent.as_ref().filter(|_| best.score.feasible()) else { return false };
        let objective = noise.favourite.as_ref().map_or(best.score.objective, |(_, rating)| *rating);
        let Sample { point, values, .. } = &*descent.centre;
        let is_just_below = |end: &Rc<Sample>| distance(&end.point, point) < SAME_BASIN && end.values[0] < values[0];
        match self.start {
            Start::Given | Start::Sharpened => false,
            Start::Far => descent.is_outdone_by(objective) || self.ends.iter().any(is_just_below),
            Start::Near | Start::Neighbour => descent.is_outdone_by(objective),
        }
    }

    fn ask_for_repeat(&mut self, noise: &mut Noise) {
        let Repeat::Ready(sample) = &self.repeat else { return };
        // Whole numbers alone give short values without any rounding.
        if self.domain.spacings.contains(&0.0) {
            noise.check_digits(&self.memory.samples);
        }
        self.repeat = Repeat::Asked(Rc::clone(sample));
    }

    fn restart(&mut self, evolution: &mut Evolution, best: &Leader, noise: &Noise) {
        let is_sharpening = noise.is_random() && evolution.progress() > SHARPENING_FROM;
        self.start = if is_sharpening { Start::Sharpened } else { Start::in_turn(self.restarts, &self.domain) };
        self.restarts += 1;
        let best = self.best_sample(best, noise);
        if self.start == Start::Neighbour {
            self.descent = Some(self.neighbour_descent(&best, noise));
            if self.follow_descent(evolution) {
                return;
            }
            (self.descent, self.start) = (None, Start::Far);
        }
        let has_far_to_go = evolution.budget - evolution.spent >= FAR_DESCENT * (best.point.len() as u64 + 1);
        if self.start == Start::Far && !has_far_to_go {
            self.start = Start::Near;
        }
        self.wanted = self.first_points(evolution, best, noise);
    }

    fn neighbour_descent(&mut self, best: &Rc<Sample>, noise: &Noise) -> TrustRegion {
        let [least, most] = NEIGHBOUR_RADII;
        self.radius = (2.0 * self.domain.least_spacing().unwrap_or(0.0)).clamp(least, most);
        let mut descent = self.informed_descent(Rc::clone(best));
        descent.revise(&|sample| noise.smoothed(sample));
        descent.taboo = self.ends.iter().chain([best]).cloned().collect();
        descent
    }

    /// The points that prepare a descent, in whole rounds. It also sets the descent's radius.
    fn first_points(&mut self, evolution: &mut Evolution, best: Rc<Sample>, noise: &Noise) -> Vec<Vec<f64>> {
        let (workers, busy, random) = (evolution.workers, self.repeat.count(), &mut evolution.random);
        let at_least = |count: usize| (count + busy).next_multiple_of(workers) - busy;
        let (domain, known, size) = (&self.domain, &self.memory.samples, best.point.len());
        match self.start {
            Start::Far => {
                self.radius = FIRST_RADIUS;
                let miss = self.informed_descent(Rc::clone(&best)).into_screen();
                let points = far_points(at_least(3 * (size + 1)), domain, known, &miss, random);
                // Where little is feasible the points lie close together, and so do the basins.
                let total: f64 = points.iter().map(|point| distance(point, &best.point)).sum();
                self.radius = (0.25 * total / points.len() as f64).min(FIRST_RADIUS);
                points
            }
            Start::Sharpened => {
                self.radius = noise.reach();
                shell_points(at_least((2 * size).max(known.len() / 10)), domain, &best.point, self.radius, random)
            }
            _ => {
                self.radius = NEAR_RADIUS * libm::exp10(-random.unit());
                (0..at_least(size + 1)).map(|_| domain.near(&best.point, self.radius, random)).collect()
            }
        }
    }

    fn best_sample(&self, best: &Leader, noise: &Noise) -> Rc<Sample> {
        let favourite = noise.favourite.as_ref().map(|(sample, _)| Rc::clone(sample));
        favourite.unwrap_or_else(|| self.memory.sample(&best.point, &best.values))
    }

    /// A descent that knows what has been paid for around its centre, but for the crowd where another has converged.
    fn informed_descent(&self, centre: Rc<Sample>) -> TrustRegion {
        let samples = self.memory.around(&centre.point, 0.1 * self.radius);
        TrustRegion::new(Rc::clone(&self.domain), centre, samples, self.radius)
    }

    pub fn reason(&self) -> &'static str {
        match (&self.descent, self.start) {
            (Some(_), Start::Neighbour) => "The models suggest other whole numbers, so one point tries those.",
            (Some(_), _) => {
                "The budget is small, so one point follows quadratic models of the points already paid for."
            }
            (None, start) => start.reason(),
        }
    }

    pub fn propose(&self, evolution: &mut Evolution) {
        for shares in &self.wanted {
            evolution.batch.points.extend(self.memory.unscaled(shares));
        }
        evolution.batch.points.extend(self.repeat.point(&evolution.shape));
    }

    /// Takes in the batch that it proposed, which the budget may have cut short.
    pub fn learn(&mut self, evolution: &Evolution, best: &Leader, noise: &mut Noise) {
        let mut samples = self.memory.add(&evolution.batch, &best.point);
        if let Repeat::Asked(first) = self.repeat.clone()
            && samples.len() > self.wanted.len()
            && let Some(second) = samples.pop()
        {
            noise.compare(&first.measured.values, &second.values, &self.memory.usual_sizes());
            self.repeat = if second.is_defined() { Repeat::Done } else { Repeat::Ready(first) };
        }
        let is_under_way = self.descent.is_some();
        if !is_under_way {
            self.descent = self.begin(evolution, &samples, self.best_sample(best, noise));
        }
        let Some(descent) = &mut self.descent else { return };
        if noise.is_present() {
            noise.refit(&self.memory, &self.domain, &descent.centre, samples.len());
            descent.revise(&|sample| noise.smoothed(sample));
            descent.resolution = noise.resolution();
            samples = samples.iter().map(|sample| noise.smoothed(sample).into()).collect();
        }
        if is_under_way && !samples.is_empty() {
            descent.tell(&samples);
        }
    }

    /// The descent that these samples have prepared. None if it has no defined point to start from.
    fn begin(&self, evolution: &Evolution, samples: &[Rc<Sample>], best: Rc<Sample>) -> Option<TrustRegion> {
        let defined: Vec<_> = samples.iter().filter(|sample| sample.is_defined()).cloned().collect();
        let centre = match self.start {
            Start::Sharpened => return Some(self.informed_descent(best)),
            Start::Far => samples.get(evolution.handler.leader(&evolution.batch.scores[..samples.len()])),
            _ => defined.first(),
        };
        let centre = Rc::clone(centre.filter(|centre| centre.is_defined())?);
        // The older samples would lead it straight back.
        Some(TrustRegion::new(Rc::clone(&self.domain), centre, defined, self.radius))
    }

    /// Takes in points that it did not ask for. If one is the best yet, a descent starts there.
    pub fn hear(&mut self, news: &Batch, best: &Leader) {
        let samples = self.memory.add(news, &best.point);
        if let Some(sample) = samples.iter().find(|sample| sample.measured.point == best.point && sample.is_defined()) {
            (self.start, self.radius) = (Start::Given, FIRST_RADIUS);
            self.descent = Some(self.informed_descent(Rc::clone(sample)));
        } else if let Some(descent) = &mut self.descent {
            descent.remember(&samples);
        }
    }

    pub fn bytes(&self) -> usize {
        self.memory.bytes()
    }
}
