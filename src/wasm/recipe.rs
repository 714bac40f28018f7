use super::{Thrown, settings, to_js};
use crate::formula::Slider;
use crate::recipe::{self, builtin};
use serde::Serialize;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = readRecipe, unchecked_return_type = "Data.Recipe")]
pub fn read_recipe(text: &str) -> Thrown<JsValue> {
    #[derive(Serialize)]
    struct Outline {
        name: String,
        base: &'static str,
        label: String,
        /// The base's parameters that its rules leave with no effect.
        idle: Vec<&'static str>,
        sliders: Vec<Slider>,
    }
    let recipe = recipe::read(text, &[])?;
    let parameters = recipe.base.parameters.iter().map(|parameter| parameter.name);
    let idle = parameters.filter(|name| recipe.rule_for(name).is_some()).collect();
    to_js(&Outline { label: recipe.label(), idle, name: recipe.name, base: recipe.base.id, sliders: recipe.sliders })
}

#[wasm_bindgen(js_name = typesetRecipe, unchecked_return_type = "Data.Equation[]")]
pub fn typeset_recipe(text: &str) -> Thrown<JsValue> {
    to_js(&recipe::typeset(text)?)
}

/// An algorithm's own rules.
#[wasm_bindgen(js_name = recipeOf)]
pub fn recipe_of(#[wasm_bindgen(unchecked_param_type = "Data.Options")] options: JsValue) -> Thrown<String> {
    Ok(crate::run::recipe_of(&settings(options)?)?)
}

#[wasm_bindgen(js_name = exampleRecipes, unchecked_return_type = "[name: string, text: string][]")]
pub fn example_recipes() -> Thrown<JsValue> {
    to_js(&[&builtin::EXAMPLES[..], &builtin::PUBLISHED].concat())
}
