use super::problem::JsProblem;
use super::{Thrown, from_js, settings, to_js};
use crate::experiment::presets::PRESETS;
use crate::experiment::study::{KINDS, Study, overhead_table};
use crate::experiment::table::{self, Table};
use crate::experiment::{self, Row};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

fn seconds() -> f64 {
    now() / 1000.0
}

/// The row of a run that is yet to be made.
#[wasm_bindgen(unchecked_return_type = "Data.Row")]
pub fn plan(
    name: &str,
    problem: &JsProblem,
    #[wasm_bindgen(unchecked_param_type = "Data.Options")] options: JsValue,
) -> Thrown<JsValue> {
    to_js(&Row::planned(name, &problem.0, &settings(options)?)?)
}

#[wasm_bindgen(unchecked_return_type = "[Data.Row, Data.Curves]")]
pub fn measure(
    name: &str,
    problem: &JsProblem,
    #[wasm_bindgen(unchecked_param_type = "Data.Options")] options: JsValue,
) -> Thrown<JsValue> {
    to_js(&experiment::measure(name, &problem.0, &settings(options)?, &seconds)?)
}

/// T1 and T2, in seconds.
#[wasm_bindgen]
pub fn overhead(
    problem: &JsProblem,
    #[wasm_bindgen(unchecked_param_type = "Data.Options")] options: JsValue,
) -> Thrown<Vec<f64>> {
    Ok(experiment::overhead(&problem.0, &settings(options)?, &seconds)?.into())
}

#[wasm_bindgen(js_name = labelOf)]
pub fn label_of(#[wasm_bindgen(unchecked_param_type = "Data.Row")] row: JsValue) -> Thrown<String> {
    Ok(from_js::<Row>(row)?.label())
}

#[wasm_bindgen(unchecked_return_type = "Data.Preset[]")]
pub fn presets() -> Thrown<JsValue> {
    to_js(&&PRESETS[..])
}

/// The algorithms that a preset runs at one dimension.
#[wasm_bindgen(js_name = presetAlgorithms)]
pub fn preset_algorithms(id: &str, dim: u32) -> Vec<String> {
    PRESETS
        .iter()
        .filter(|preset| preset.id == id)
        .flat_map(|preset| preset.algorithms_at(dim))
        .map(String::from)
        .collect()
}

/// Text made safe for a spreadsheet's cell.
#[wasm_bindgen]
pub fn inert(text: &str) -> String {
    table::inert(text)
}

#[wasm_bindgen(js_name = Study)]
#[derive(Default)]
pub struct JsStudy {
    study: Study,
    timings: Vec<(u32, [f64; 2])>,
}

#[wasm_bindgen(js_class = Study)]
impl JsStudy {
    #[wasm_bindgen(constructor)]
    pub fn new() -> JsStudy {
        Self::default()
    }

    /// Gives a planned run its place in the tables.
    pub fn expect(&mut self, #[wasm_bindgen(unchecked_param_type = "Data.Row")] row: JsValue) -> Thrown<()> {
        self.study.expect(&from_js(row)?);
        Ok(())
    }

    pub fn add(&mut self, #[wasm_bindgen(unchecked_param_type = "Data.Row")] row: JsValue) -> Thrown<()> {
        self.study.add(&from_js(row)?);
        Ok(())
    }

    /// Adds a line to Table I, which then takes the place of the other tables.
    pub fn time(&mut self, dim: u32, bare: f64, whole: f64) {
        self.timings.push((dim, [bare, whole]));
    }

    fn of_kinds(&self, percent: u32, kinds: &[&str]) -> Vec<Table> {
        if self.timings.is_empty() { self.study.tables(percent, kinds) } else { vec![overhead_table(&self.timings)] }
    }

    /// The rankings, and the tables of one other kind.
    #[wasm_bindgen(unchecked_return_type = "Data.Table[]")]
    pub fn tables(&self, percent: u32, kind: &str) -> Thrown<JsValue> {
        to_js(&self.of_kinds(percent, &["summary", "significance", kind]))
    }

    #[wasm_bindgen(js_name = nameRecipe)]
    pub fn name_recipe(&mut self, label: String, name: String) {
        self.study.recipe_names.insert(label, name);
    }

    #[wasm_bindgen(unchecked_return_type = "[label: string, title: string][]")]
    pub fn titles(&self) -> Thrown<JsValue> {
        to_js(&self.study.titles())
    }

    pub fn verdict(&self) -> Vec<String> {
        self.study.verdict()
    }

    /// Every table, as `markdown`, `latex` or `csv`.
    pub fn render(&self, percent: u32, format: &str) -> String {
        table::render(&self.of_kinds(percent, &KINDS), format)
    }
}
