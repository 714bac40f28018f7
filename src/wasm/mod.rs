//! What JavaScript calls: conversion only. `www/api` wraps it as the public API, and `types.d.ts` there names its data.

mod ask_tell;
mod experiment;
mod plot;
mod problem;
mod recipe;
mod run;

use crate::algorithms::parameters::Scale;
use crate::error::Error;
use crate::run::{Settings, handling_named};
use js_sys::Reflect;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type * as Api from "../../www/api/types.js";
import type * as Data from "../../www/api/engine-types.js";"#;

type Thrown<T> = Result<T, JsValue>;

thread_local! {
    /// What a callback threw, kept while the error travels back through the engine.
    static CAUGHT: Cell<Option<JsValue>> = const { Cell::new(None) };
}

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        CAUGHT.take().unwrap_or_else(|| {
            let thrown = js_error(&error);
            if error.place().is_some() {
                let others: js_sys::Array = error.others().iter().map(js_error).collect();
                let _ = Reflect::set(&thrown, &"others".into(), &others);
            }
            thrown
        })
    }
}

fn js_error(error: &Error) -> JsValue {
    let thrown = js_sys::Error::new(&error.to_string());
    if let Some(place) = error.place() {
        for (name, value) in [("line", place.line), ("column", place.column), ("length", place.length)] {
            let _ = Reflect::set(&thrown, &name.into(), &value.into());
        }
        let _ = Reflect::set(&thrown, &"fixes".into(), &to_js(&error.fixes()).unwrap_or_default());
    }
    thrown.into()
}

fn to_js(value: &impl Serialize) -> Thrown<JsValue> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::new().serialize_missing_as_null(true))?)
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Thrown<T> {
    Ok(serde_wasm_bindgen::from_value(value)?)
}

/// Settings whose types `www/api` has checked.
#[derive(Deserialize)]
struct Options {
    algorithm: Option<String>,
    recipe: Option<String>,
    start: Option<Vec<f64>>,
    seed: Option<f64>,
    budget: Option<f64>,
    tolerance: Option<f64>,
    handling: Option<String>,
    epsilon: Option<f64>,
    prove: Option<bool>,
    effort: Option<f64>,
    numbers: Vec<(String, f64)>,
    choices: Vec<(String, String)>,
}

fn settings(options: JsValue) -> Thrown<Settings> {
    let options: Options = from_js(options)?;
    let usual = Settings::default();
    let settings = Settings {
        algorithm: options.algorithm.unwrap_or(usual.algorithm),
        seed: options.seed.map_or(usual.seed, |seed| seed as u64),
        budget: options.budget.map(|budget| budget as u64),
        tolerance: options.tolerance,
        prove: options.prove.unwrap_or(false),
        effort: options.effort.map_or(usual.effort, |effort| effort as u64),
        handling: handling_named(options.handling.as_deref(), options.epsilon)?,
        parameters: vec![],
        recipe: options.recipe,
        start: options.start,
    };
    let settings = options.numbers.iter().fold(settings, |settings, (name, value)| settings.parameter(name, *value));
    Ok(options.choices.iter().fold(settings, |settings, (name, value)| settings.choice(name, value)))
}

/// Every algorithm, with its parameters' defaults for a problem of this size.
#[wasm_bindgen(unchecked_return_type = "Data.Algorithm[]")]
pub fn catalogue(dimension: f64, budget: f64) -> Thrown<JsValue> {
    to_js(&crate::run::catalogue::listings(Scale { dimension, budget }))
}

#[wasm_bindgen(js_name = randomSeed)]
pub fn random_seed() -> Thrown<f64> {
    Ok(crate::run::random_seed()? as f64)
}
