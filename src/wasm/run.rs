use super::problem::JsProblem;
use super::{Thrown, settings, to_js};
use crate::problem::Scratch;
use crate::run::{Goal, Run, Search, Timeline};
use js_sys::{Float64Array, Uint8Array, Uint32Array};
use serde::Serialize;
use serde_wasm_bindgen::preserve;
use wasm_bindgen::prelude::*;

/// A run that keeps its history.
#[wasm_bindgen(js_name = Run)]
pub struct JsRun(Run);

#[derive(Serialize)]
struct Snapshot {
    #[serde(with = "preserve")]
    ids: Uint32Array,
    #[serde(with = "preserve")]
    groups: Uint8Array,
    #[serde(with = "preserve")]
    objectives: Float64Array,
    #[serde(with = "preserve")]
    violations: Float64Array,
    #[serde(with = "preserve")]
    best: Float64Array,
}

#[wasm_bindgen(js_class = Run)]
impl JsRun {
    #[wasm_bindgen(constructor)]
    pub fn new(
        problem: &JsProblem,
        #[wasm_bindgen(unchecked_param_type = "Data.Options")] options: JsValue,
    ) -> Thrown<JsRun> {
        Ok(Self(Run::new(&problem.0, &settings(options)?)?))
    }

    /// Moves towards a generation, or a number of evaluations, by at most `steps`. Says whether it has arrived.
    pub fn approach(&mut self, goal: f64, by_evaluations: bool, steps: f64) -> Thrown<bool> {
        let goal = if by_evaluations { Goal::Evaluations(goal as u64) } else { Goal::Generation(goal as u64) };
        Ok(Timeline(&mut self.0).approach(goal, steps as u64)?)
    }

    /// Extends the history by a generation. Says whether it is complete.
    pub fn scout(&mut self) -> Thrown<bool> {
        Ok(Timeline(&mut self.0).scout()?)
    }

    pub fn generation(&mut self) -> f64 {
        Timeline(&mut self.0).search().generation() as f64
    }

    #[wasm_bindgen(unchecked_return_type = "Api.State")]
    pub fn state(&self) -> Thrown<JsValue> {
        to_js(&self.0.record())
    }

    pub fn positions(&self) -> Float64Array {
        self.0.positions().into()
    }

    #[wasm_bindgen(unchecked_return_type = "Data.Solution")]
    pub fn solution(&self) -> Thrown<JsValue> {
        to_js(&self.0.solution())
    }

    #[wasm_bindgen(unchecked_return_type = "Data.Snapshot")]
    pub fn snapshot(&mut self) -> Thrown<JsValue> {
        let Search { evolution, solver, .. } = Timeline(&mut self.0).search();
        let population = &evolution.population;
        let (objectives, violations): (Vec<f64>, Vec<f64>) =
            population.scores.iter().map(|score| (evolution.shape.signed(score.objective), score.violation)).unzip();
        to_js(&Snapshot {
            ids: population.ids[..].into(),
            groups: population.groups[..].into(),
            objectives: objectives[..].into(),
            violations: violations[..].into(),
            best: solver.best.point[..].into(),
        })
    }

    /// The best points up to this generation, as pairs of two of their variables.
    pub fn trail(&mut self, across: usize, up: usize) -> Vec<f64> {
        let now = Timeline(&mut self.0).search().generation();
        let past = Timeline(&mut self.0).history().trail.iter().take_while(|(generation, _)| *generation <= now);
        past.flat_map(|(_, point)| [across, up].map(|axis| point.get(axis).copied().unwrap_or(f64::NAN))).collect()
    }

    /// The algorithm's own idea: pairs of two of its variables, with a pair of NaNs after each line.
    pub fn sketch(&mut self, across: usize, up: usize) -> Vec<f64> {
        Timeline(&mut self.0)
            .sketch([across, up])
            .into_iter()
            .flat_map(|line| line.into_iter().chain([[f64::NAN; 2]]))
            .flatten()
            .collect()
    }

    #[wasm_bindgen(js_name = ruleWarnings)]
    pub fn rule_warnings(&mut self) -> Vec<String> {
        Timeline(&mut self.0).rule_warnings()
    }

    /// About `most` states, from the first generation to the furthest reached.
    #[wasm_bindgen(unchecked_return_type = "Api.State[]")]
    pub fn history(&mut self, most: usize) -> Thrown<JsValue> {
        to_js(&Timeline(&mut self.0).history().records(most).collect::<Vec<_>>())
    }

    /// The trials that an individual makes in the coming generation.
    #[wasm_bindgen(unchecked_return_type = "Data.Trace[]")]
    pub fn inspect(&mut self, index: usize) -> Thrown<JsValue> {
        to_js(&Timeline(&mut self.0).inspect(index)?)
    }
}

/// A run with no history.
#[wasm_bindgen(js_name = Search)]
pub struct JsSearch {
    search: Search,
    scratch: Scratch,
}

impl From<Search> for JsSearch {
    fn from(search: Search) -> Self {
        Self { search, scratch: Scratch::new() }
    }
}

#[wasm_bindgen(js_class = Search)]
impl JsSearch {
    /// Checks the settings, and evaluates nothing yet.
    #[wasm_bindgen(constructor)]
    pub fn new(
        problem: &JsProblem,
        #[wasm_bindgen(unchecked_param_type = "Data.Options")] options: JsValue,
    ) -> Thrown<JsSearch> {
        Ok(Search::new(&problem.0, &settings(options)?)?.into())
    }

    /// Runs this many generations, or to the end. Gives the share of the run that is over.
    pub fn advance(&mut self, generations: f64) -> Thrown<f64> {
        for _ in 0..generations as u64 {
            self.search.step(&mut self.scratch)?;
            if self.search.done() {
                break;
            }
        }
        Ok(self.search.solver.progress())
    }

    #[wasm_bindgen(js_name = proofPicture, unchecked_return_type = "Data.ProofBox[] | null")]
    pub fn proof_picture(&self) -> Thrown<JsValue> {
        to_js(&self.search.solver.proof_picture())
    }

    /// The best point, unless every point so far is undefined.
    pub fn best(&self) -> Option<Vec<f64>> {
        self.search.solver.best.score.defined().then(|| self.search.solver.best.point.clone())
    }

    pub fn done(&self) -> bool {
        self.search.done()
    }

    #[wasm_bindgen(js_name = firstSize)]
    pub fn first_size(&self) -> usize {
        self.search.first_size
    }

    #[wasm_bindgen(unchecked_return_type = "Api.State")]
    pub fn state(&self) -> Thrown<JsValue> {
        to_js(&self.search.record())
    }

    #[wasm_bindgen(unchecked_return_type = "Data.Solution")]
    pub fn solution(&self) -> Thrown<JsValue> {
        to_js(&self.search.solution())
    }
}
