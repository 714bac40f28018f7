//! `apde-ns-plus`: rounds of APDE-NS under two regimes, with local refinement and a final polish.
//!
//! A relaxed round lets the objective lead and closes in on the constraints; a strict round does the reverse.
//! Whichever has found the better point gets most of what is left. On a small budget, model-based descents come first.

mod descents;
mod exchange;
mod memory;
mod noise;
mod refinement;
mod round;
mod starts;

pub use exchange::{Exchange, Favourite, FormulaSolver};

use super::apde_ns::GROUPS;
use super::parameters::{Parameter, Scale, Values};
use super::{Algorithm, Entry, Family, Outlook, Setup};
use crate::evolution::{Batch, Evolution};
use crate::problem::{Score, Shape};
use descents::Descents;
use noise::Noise;
use refinement::Refinement;
use round::{Regime, Round};

/// The share of the budget for each regime's first round, and for any later round.
const ROUND_SHARES: [f64; 2] = [0.24, 0.5];
/// The share of the budget for the polish: with a feasible point in hand, and while still hunting for one.
const POLISH_SHARES: [f64; 2] = [0.04, 0.12];
const POLISH_SIZE: usize = 30;
/// The share of a round between refinements, and for those that it opens with.
const REFINING_INTERVAL: f64 = 0.15;
const OPENING_TRIES: usize = 12;
/// The regime that is behind still gets one evaluation for this many of the leader's.
const LEADER_ODDS: u64 = 3;
const SWITCH: &[&str] = &["on", "off"];

fn first_size(Scale { dimension, budget }: Scale) -> f64 {
    libm::round((4.0 * dimension).max(40.0).min(budget / 40.0).max(10.0))
}

pub const ENTRY: Entry = Entry {
    id: "apde-ns-plus",
    name: "APDE-NS+",
    family: Family::Main,
    summary: "The default solver: relaxed and strict rounds of APDE-NS, with local refinement.",
    groups: GROUPS,
    parameters: &[
        Parameter::population(first_size),
        Parameter::choice("regimes", "Regimes", &["both", "relaxed", "strict"]),
        Parameter::choice("scaling", "Scale each constraint", SWITCH),
        Parameter::choice("models", "Models, on a small budget", SWITCH),
        Parameter::choice("refine", "Local refinement", SWITCH),
        Parameter::choice("polish", "Final polish", SWITCH),
        Parameter::choice("formula", "Use the formula", SWITCH),
    ],
    build,
};

fn build(values: &Values) -> Setup {
    Setup {
        reads_formula: values.whole("formula") == 0 && values.whole("refine") == 0,
        ..Setup::new(Plus::new(values), values.whole("population"), 2.0)
    }
}

#[derive(Clone)]
enum Activity {
    /// Scattering the first population of a round.
    Scatter,
    Evolve,
    Descend,
    Refine(Refinement),
}

/// What one regime has cost and found.
#[derive(Clone, Copy)]
struct Account {
    spent: u64,
    best: Score,
}

/// The point that has measured best.
#[derive(Clone)]
struct Leader {
    score: Score,
    point: Vec<f64>,
    values: Vec<f64>,
}

#[derive(Clone)]
struct Plus {
    size: usize,
    only: Option<Regime>,
    scaling: bool,
    uses_models: bool,
    descents: Option<Descents>,
    refines: bool,
    polishes: bool,
    scale: Scale,
    round: Round,
    /// None until the run's own first population has been taken in.
    activity: Option<Activity>,
    /// For the relaxed and the strict regime.
    accounts: [Account; 2],
    best: Leader,
    noise: Noise,
    /// The size of each function at the first population's leader.
    first_values: Vec<f64>,
    is_maximising: bool,
    /// When the next refinement is due, in evaluations.
    refine_at: u64,
    /// Whether the round has had its closing refinement.
    closed: bool,
    /// The refinements that the round has had.
    tries: usize,
    /// Those of the whole run, and whether any has ended on a feasible point.
    refinements: usize,
    has_refined: bool,
    exchange: Exchange,
}

impl Plus {
    fn new(values: &Values) -> Self {
        let (size, on) = (values.whole("population"), |name| values.whole(name) == 0);
        let mut plus = Self {
            size,
            only: [None, Some(Regime::Relaxed), Some(Regime::Strict)][values.whole("regimes")],
            scaling: on("scaling"),
            uses_models: on("models") && on("refine"),
            descents: None,
            refines: on("refine"),
            polishes: on("polish"),
            scale: values.scale,
            round: Round::new(Regime::Relaxed, 0..1, size),
            activity: None,
            accounts: [Account { spent: 0, best: Score::UNDEFINED }; 2],
            best: Leader { score: Score::UNDEFINED, point: vec![], values: vec![] },
            noise: Noise::default(),
            first_values: vec![],
            is_maximising: false,
            refine_at: 0,
            closed: false,
            tries: 0,
            refinements: 0,
            has_refined: false,
            exchange: Exchange::default(),
        };
        plus.round = plus.next_round(0);
        plus
    }

    fn next_regime(&self) -> Regime {
        let [relaxed, strict] = self.accounts;
        let odds = |ours: Account, theirs: Account| if ours.best.clearly_beats(&theirs.best) { LEADER_ODDS } else { 1 };
        let relaxed_is_owed = relaxed.spent * odds(strict, relaxed) <= strict.spent * odds(relaxed, strict);
        self.only.unwrap_or(if relaxed_is_owed { Regime::Relaxed } else { Regime::Strict })
    }

    /// The evaluations kept back for the polish. A small budget keeps enough for a few dozen Newton steps.
    fn reserve(&self) -> u64 {
        let (Scale { dimension, budget }, hunting) = (self.scale, !self.best.score.feasible());
        let reserve = (POLISH_SHARES[usize::from(hunting)] * budget).max((100.0 * (dimension + 5.0)).min(0.3 * budget));
        if self.polishes { reserve as u64 } else { 0 }
    }

    fn next_round(&self, spent: u64) -> Round {
        let (budget, size) = (self.scale.budget as u64, self.size as u64);
        let left = (budget - spent).saturating_sub(self.reserve());
        if self.polishes && spent > 0 && left < 20 * size {
            return Round::new(Regime::Polish, spent..budget, self.size.min(POLISH_SIZE));
        }
        let both_tried = self.accounts.iter().all(|account| account.spent > 0);
        let usual = ((ROUND_SHARES[usize::from(both_tried)] * self.scale.budget) as u64).max(100 * size);
        let length = if 2 * left < 3 * usual { left } else { usual };
        Round::new(self.next_regime(), spent..spent + length.max(1), self.size)
    }

    fn refinement(&self, evolution: &Evolution, point: &[f64]) -> Option<Activity> {
        // Until an exact point is known, every other try settles for the tolerance.
        let lenient = !self.has_refined && self.refinements % 2 == 1;
        self.refines.then(|| Refinement::new(evolution, &self.exchange, point, lenient))?.map(Activity::Refine)
    }

    /// What follows a generation or a refinement.
    fn next_activity(&mut self, evolution: &mut Evolution) -> Activity {
        let over = evolution.spent >= self.round.span.end;
        if !self.closed && (over || evolution.spent >= self.refine_at) {
            self.closed = over;
            let leader = evolution.start_or_leader();
            if let Some(refinement) = self.refinement(evolution, evolution.population.point(leader)) {
                return refinement;
            }
        }
        if !over {
            return Activity::Evolve;
        }
        self.round = self.next_round(evolution.spent);
        self.closed = false;
        Activity::Scatter
    }

    /// The next step of the descents, or the first round once they are over.
    fn descend(&mut self, evolution: &mut Evolution) -> Activity {
        let Some(descents) = self.descents.as_mut().filter(|descents| !descents.are_over(evolution, &self.noise))
        else {
            (self.descents, self.round) = (None, self.next_round(evolution.spent));
            return Activity::Scatter;
        };
        // Only measured slopes can show that an equality holds to rounding.
        let has_equality = evolution.shape.constraints.iter().any(|constraint| constraint.equality);
        let end = descents.plan(evolution, &self.best, &mut self.noise).filter(|_| has_equality);
        end.and_then(|point| self.refinement(evolution, &point)).unwrap_or(Activity::Descend)
    }

    /// Where refining is cheap, a round opens with several tries from its random points.
    fn after_refinement(&mut self, evolution: &Evolution, took: u64) -> Activity {
        let interval = (REFINING_INTERVAL * self.round.length() as f64) as u64;
        let affordable = evolution.spent + took < self.round.span.start + interval;
        self.tries += 1;
        self.refinements += 1;
        self.has_refined |= self.exchange.converged.is_some();
        if self.descents.is_some() {
            return Activity::Descend;
        }
        if self.round.is_opening()
            && affordable
            && self.tries < evolution.size().min(OPENING_TRIES)
            && let Some(refinement) = self.refinement(evolution, evolution.population.point(self.tries))
        {
            return refinement;
        }
        // Evolution gets at least as much as refinement took.
        self.refine_at = evolution.spent + interval.max(took);
        Activity::Evolve
    }

    /// Keeps the batch's best, and credits the batch to the round's regime.
    fn note(&mut self, batch: &Batch, shape: &Shape) {
        let mut account = self.accounts.get_mut(self.round.regime as usize).filter(|_| self.descents.is_none());
        let rows = batch.points.chunks(shape.dimension()).zip(batch.values.chunks(shape.width()));
        for (score, (point, values)) in batch.scores.iter().zip(rows) {
            // A refinement and the polish each evaluate their start again, which shows any noise at no cost.
            if point == self.best.point {
                self.noise.compare(&self.best.values, values, &self.first_values);
            }
            if score.beats(&self.best.score) || self.best.point.is_empty() {
                self.best.score = *score;
                point.clone_into(&mut self.best.point);
                values.clone_into(&mut self.best.values);
            }
            if let Some(account) = &mut account {
                account.spent += 1;
                account.best = if score.beats(&account.best) { *score } else { account.best };
            }
        }
    }

    fn begin_round(&mut self, evolution: &mut Evolution) {
        self.round.begin(evolution, self.scaling);
        (self.refine_at, self.tries) = (evolution.spent, 0);
        // Noise spoils the last digits that a polish is for, so descents fit through it instead, whatever the budget.
        let is_noisy_polish = self.round.regime == Regime::Polish && self.noise.is_random();
        let is_opening = self.activity.is_none() && Descents::suit_budget(evolution);
        if self.uses_models && (is_opening || is_noisy_polish) {
            self.descents = Descents::new(evolution, &self.exchange, &self.best);
        }
        self.activity = Some(if self.descents.is_some() { Activity::Descend } else { Activity::Evolve });
    }

    fn tell_favourite(&mut self, shape: &Shape) {
        self.exchange.favourite = self.noise.favourite.as_ref().map(|(sample, _)| {
            let mut values = sample.values.clone();
            values[0] = shape.signed(values[0]);
            Favourite { point: sample.measured.point.clone(), values, outranks_values: self.noise.is_random() }
        });
    }
}

impl Algorithm for Plus {
    fn prepare(&mut self, evolution: &mut Evolution) -> Outlook {
        if self.activity.is_none() {
            self.note(&evolution.batch, &evolution.shape);
            (self.first_values, self.is_maximising) = (self.best.values.clone(), evolution.shape.maximize);
            self.begin_round(evolution);
        }
        if matches!(self.activity, Some(Activity::Descend)) {
            self.activity = Some(self.descend(evolution));
        }
        if matches!(self.activity, Some(Activity::Evolve)) {
            self.activity = Some(self.next_activity(evolution));
        }
        match &self.activity {
            Some(Activity::Refine(refinement)) => Outlook { stage: "refine", reason: refinement.reason() },
            Some(Activity::Descend) => {
                Outlook { stage: "refine", reason: self.descents.as_ref().map_or("", Descents::reason) }
            }
            Some(Activity::Scatter) => self.round.opening(),
            _ => self.round.steer(evolution),
        }
    }

    fn propose(&mut self, evolution: &mut Evolution) {
        match &self.activity {
            Some(Activity::Refine(refinement)) => refinement.propose(evolution, &mut self.exchange),
            Some(Activity::Descend) => {
                if let Some(descents) = &self.descents {
                    descents.propose(evolution);
                }
            }
            Some(Activity::Scatter) => self.round.scatter(evolution, &self.best.point),
            _ => self.round.propose(evolution),
        }
    }

    fn select(&mut self, evolution: &mut Evolution) {
        self.note(&evolution.batch, &evolution.shape);
        // The budget may have cut the last batch short, which only a generation of trials can take in.
        let whole = !evolution.is_spent();
        match &mut self.activity {
            Some(Activity::Refine(refinement)) if whole => {
                let may_repair = !self.best.score.feasible() && self.round.regime != Regime::Relaxed;
                if refinement.learn(evolution, &mut self.exchange, may_repair) {
                    let took = evolution.spent - refinement.began;
                    self.activity = Some(self.after_refinement(evolution, took));
                }
            }
            Some(Activity::Descend) => {
                if let Some(descents) = &mut self.descents {
                    descents.learn(evolution, &self.best, &mut self.noise);
                }
                self.tell_favourite(&evolution.shape);
            }
            Some(Activity::Scatter) if whole => self.begin_round(evolution),
            Some(Activity::Evolve) => self.round.select(evolution),
            _ => {}
        }
    }

    fn hear(&mut self, evolution: &mut Evolution, news: &Batch) {
        self.note(news, &evolution.shape);
        match &mut self.descents {
            Some(descents) => descents.hear(news, &self.best),
            None => evolution.admit(news),
        }
    }

    fn warnings(&self) -> Vec<String> {
        self.noise.warning(|objective| if self.is_maximising { -objective } else { objective }).into_iter().collect()
    }

    fn exchange(&mut self) -> Option<&mut Exchange> {
        Some(&mut self.exchange)
    }

    fn bytes(&self) -> usize {
        let refining = if let Some(Activity::Refine(refinement)) = &self.activity { refinement.bytes() } else { 0 };
        refining + self.descents.as_ref().map_or(0, Descents::bytes)
    }
}
