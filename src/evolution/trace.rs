//! A full account of how one individual's trials were made and judged.

use super::Evolution;
use super::control::Control;
use super::crossover::Crossover;
use super::handling::Criterion;
use super::mutation::Form;
use crate::maths::random::Random;
use crate::problem::Score;
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct Donor {
    pub role: &'static str,
    pub point: Vec<f64>,
    pub archived: bool,
}

/// `weight · (donors[plus] − donors[minus])`
#[derive(Clone, Debug, Serialize)]
pub struct Term {
    pub label: &'static str,
    pub weight: f64,
    pub plus: usize,
    pub minus: usize,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Mutation {
    pub name: &'static str,
    pub state: Option<&'static str>,
    pub donors: Vec<Donor>,
    pub terms: Vec<Term>,
    pub mutant: Vec<f64>,
    /// Whether the mutant is something other than the first donor plus the terms.
    pub opaque: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Selection {
    pub parent: Score,
    pub trial: Score,
    pub criterion: Criterion,
    /// Whether the trial is no worse than its parent.
    pub won: bool,
    /// Whether it entered the population, which differs from winning where parents and trials are merged.
    pub kept: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Trace {
    pub mutation: Mutation,
    pub crossover: Crossover,
    pub control: Control,
    /// For each variable, whether it came from the mutant.
    pub taken: Vec<bool>,
    pub point: Vec<f64>,
    /// None if the budget ran out before this trial.
    pub selection: Option<Selection>,
    #[serde(skip)]
    row: usize,
}

#[derive(Clone)]
pub struct Watch {
    target: usize,
    parent: Score,
    latest: Mutation,
    pub traces: Vec<Trace>,
}

impl Watch {
    pub fn new(target: usize, parent: Score) -> Self {
        Self { target, parent, latest: Mutation::default(), traces: vec![] }
    }

    #[cold]
    pub(super) fn mutated<'a>(
        &mut self,
        form: &Form,
        donor: &dyn Fn(usize) -> (&'a [f64], bool),
        weights: &[f64],
        mutant: &[f64],
    ) {
        let donors = form.roles.iter().enumerate().map(|(k, role)| Donor {
            role,
            point: donor(k).0.into(),
            archived: donor(k).1,
        });
        let terms =
            form.terms.iter().zip(weights).map(|(&(label, plus, minus), &weight)| Term { label, weight, plus, minus });
        self.latest = Mutation {
            name: form.name,
            state: form.state,
            donors: donors.collect(),
            terms: terms.collect(),
            mutant: mutant.into(),
            opaque: false,
        };
    }

    pub fn describe(&mut self, mutation: Mutation) {
        self.latest = mutation;
    }

    /// `random` is the generator as it was before the crossover, whose choices are replayed on markers.
    #[cold]
    pub(super) fn crossed(
        &mut self,
        target: usize,
        row: usize,
        point: &[f64],
        crossover: Crossover,
        control: Control,
        mut random: Random,
    ) {
        if target == self.target {
            let mut markers = vec![0.0; point.len()];
            crossover.apply(&mut markers, &vec![1.0; point.len()], control.cr, &mut random);
            let (mutation, taken) =
                (std::mem::take(&mut self.latest), markers.iter().map(|&marker| marker == 1.0).collect());
            self.traces.push(Trace { mutation, crossover, control, taken, point: point.into(), selection: None, row });
        }
    }

    /// Adds the outcomes, just after selection.
    pub fn finish(mut self, evolution: &Evolution) -> Vec<Trace> {
        let Evolution { handler, population, batch, shape, .. } = evolution;
        let shown = |score: Score| Score { objective: shape.signed(score.objective), ..score };
        for trace in &mut self.traces {
            let ruling = batch.rulings.get(trace.row).copied();
            trace.selection = batch.scores.get(trace.row).map(|trial| Selection {
                parent: shown(self.parent),
                trial: shown(*trial),
                criterion: match handler.criterion(&self.parent, trial) {
                    criterion if ruling.is_none() || criterion == Criterion::Undefined => criterion,
                    _ => Criterion::Ruling,
                },
                won: ruling.unwrap_or_else(|| handler.gain(&self.parent, trial).is_some()),
                kept: population.points.chunks(shape.dimension()).any(|point| point == trace.point),
            });
        }
        self.traces
    }
}
