use super::problem::JsProblem;
use super::run::JsSearch;
use super::{Thrown, settings, to_js};
use crate::run::{AskTell, Results};
use js_sys::Float64Array;
use wasm_bindgen::prelude::*;

/// Points and rows of values come flat, one after another. A cost is in evaluations.
#[wasm_bindgen(js_name = AskTell)]
pub struct JsAskTell(AskTell);

#[wasm_bindgen(js_class = AskTell)]
impl JsAskTell {
    #[wasm_bindgen(constructor)]
    pub fn new(
        problem: &JsProblem,
        #[wasm_bindgen(unchecked_param_type = "Data.Options")] options: JsValue,
        workers: usize,
    ) -> Thrown<JsAskTell> {
        Ok(Self(AskTell::new(&problem.0, &settings(options)?, workers)?))
    }

    #[wasm_bindgen(js_name = beginWith)]
    pub fn begin_with(&mut self, points: Vec<f64>, values: Vec<f64>, cost: f64) {
        self.0.begin_with(Results { points, values, cost: cost as u64 });
    }

    pub fn ask(&mut self) -> Float64Array {
        self.0.ask().into()
    }

    pub fn tell(&mut self, asked: &[f64], points: Vec<f64>, values: Vec<f64>) -> Thrown<()> {
        Ok(self.0.tell(asked, Results { points, values, cost: 0 })?)
    }

    pub fn preview(&self, points: Vec<f64>, values: Vec<f64>, cost: f64) -> JsSearch {
        self.0.preview(Results { points, values, cost: cost as u64 }).into()
    }

    #[wasm_bindgen(unchecked_return_type = "Api.State")]
    pub fn state(&self) -> Thrown<JsValue> {
        to_js(&self.0.search.record())
    }

    pub fn done(&self) -> bool {
        self.0.search.done()
    }
}
