use super::{CAUGHT, Thrown, from_js, to_js};
use crate::error::{Error, Result};
use crate::import;
use crate::language::print;
use crate::problem::cec2017::{self, Instance};
use crate::problem::{Evaluate, Problem, Scratch, Shape, UNKNOWN_COST, gallery, open};
use js_sys::{Float64Array, Function};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = Problem)]
pub struct JsProblem(pub(super) Problem);

/// A problem whose values come from JavaScript, a batch to a call.
struct Callback {
    shape: Shape,
    evaluate: Function,
    cost: Option<usize>,
}

impl Evaluate for Callback {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn cost(&self) -> usize {
        self.cost.unwrap_or(UNKNOWN_COST)
    }

    fn evaluate(&self, points: &[f64], values: &mut [f64], _: &mut Scratch) -> Result<()> {
        let failure = || Error::new("the problem's functions gave no values");
        let given = self.evaluate.call1(&JsValue::UNDEFINED, &Float64Array::from(points)).map_err(|thrown| {
            CAUGHT.set(Some(thrown));
            failure()
        })?;
        let given = given.dyn_into::<Float64Array>().ok().filter(|given| given.length() as usize == values.len());
        given.ok_or_else(failure)?.copy_to(values);
        Ok(())
    }
}

#[derive(Deserialize)]
struct Outline {
    names: Vec<String>,
    cost: Option<f64>,
    bounds: Vec<(f64, f64)>,
    integers: Vec<f64>,
    inequalities: f64,
    equalities: f64,
    maximize: bool,
}

#[wasm_bindgen(js_class = Problem)]
impl JsProblem {
    /// Opens problem text, a gallery name or `cec2017/C07`. `files` selects the official instance.
    pub fn open(
        source: &str,
        dim: Option<f64>,
        #[wasm_bindgen(unchecked_param_type = "[string, string][] | undefined")] files: JsValue,
    ) -> Thrown<JsProblem> {
        let files: Option<Vec<(String, String)>> = from_js(files)?;
        let read = |name: &str| files.iter().flatten().find(|(known, _)| known == name).map(|(_, text)| text.clone());
        let instance = if files.is_some() { Instance::Official(&read) } else { Instance::BuiltIn };
        Ok(Self(open(source, dim.map(|dim| dim as usize), instance)?))
    }

    #[wasm_bindgen(js_name = fromCallback)]
    pub fn from_callback(
        #[wasm_bindgen(unchecked_param_type = "Required<Api.Outline> & { cost?: number }")] outline: JsValue,
        #[wasm_bindgen(unchecked_param_type = "(points: Float64Array) => Float64Array")] evaluate: Function,
    ) -> Thrown<JsProblem> {
        let Outline { names, cost, bounds, integers, inequalities, equalities, maximize } = from_js(outline)?;
        let integers: Vec<usize> = integers.into_iter().map(|index| index as usize).collect();
        let mut shape = Shape::unnamed(&bounds, &integers, inequalities as usize, equalities as usize)?;
        shape.variables.iter_mut().zip(names).for_each(|(variable, name)| variable.name = name);
        let cost = cost.map(|cost| cost.min(1e9) as usize);
        Ok(Self(Problem::new(Callback { shape: Shape { maximize, ..shape }, evaluate, cost })))
    }

    #[wasm_bindgen(unchecked_return_type = "Data.Shape")]
    pub fn shape(&self) -> Thrown<JsValue> {
        to_js(self.0.shape())
    }

    /// Whether some variable has no bounds of ordinary size, so that its window is a choice.
    #[wasm_bindgen(js_name = isOpen)]
    pub fn is_open(&self) -> bool {
        self.0.shape().own_bounds().iter().any(crate::local::window::is_open)
    }

    /// The two ends of the range in which each variable is watched.
    pub fn window(&self) -> Vec<f64> {
        crate::solver::window(&self.0).iter().flat_map(|range| [range.low, range.high]).collect()
    }

    /// Roughly how many operations one point takes.
    pub fn cost(&self) -> usize {
        self.0.cost()
    }

    /// The named formulas at a point, as CSV.
    #[wasm_bindgen(js_name = formulasCsv)]
    pub fn formulas_csv(&self, point: &[f64]) -> Option<String> {
        self.0
            .formula()
            .filter(|formula| formula.shape.dimension() == point.len())
            .map(|formula| formula.named.csv(point))
    }

    /// For each point, the objective and then each constraint.
    pub fn evaluate(&self, points: &[f64]) -> Thrown<Vec<f64>> {
        let shape = self.0.shape();
        let count = points.len() / shape.dimension();
        let mut values = vec![0.0; count * shape.width()];
        self.0.evaluate(&points[..count * shape.dimension()], &mut values, &mut Scratch::new())?;
        Ok(values)
    }
}

/// The text of a file in any of the encodings that people save.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Thrown<String> {
    Ok(import::decode(bytes)?)
}

/// The problem as it was understood, a MathML tree to a line.
#[wasm_bindgen(unchecked_return_type = "Data.MathNode[]")]
pub fn typeset(text: &str) -> Thrown<JsValue> {
    to_js(&print::typeset(&import::read(text)?.statements))
}

/// The problem in the plain language.
#[wasm_bindgen(js_name = plainForm)]
pub fn plain_form(text: &str) -> Thrown<String> {
    Ok(print::print(&import::read(text)?.statements))
}

/// Whether a text is a JavaScript module, which only a page or the package can run.
#[wasm_bindgen(js_name = isCode)]
pub fn is_code(text: &str) -> bool {
    import::is_code(text)
}

/// A typed problem as such a module.
#[wasm_bindgen]
pub fn javascript(text: &str) -> Thrown<String> {
    Ok(print::javascript(&import::read(text)?.formula))
}

#[wasm_bindgen]
pub fn latex(text: &str) -> Thrown<String> {
    Ok(print::latex(&import::read(text)?.statements))
}

#[wasm_bindgen(unchecked_return_type = "[from: number, to: number, kind: string][]")]
pub fn colours(text: &str) -> Thrown<JsValue> {
    to_js(&import::colours(text))
}

#[wasm_bindgen(js_name = galleryFiles, unchecked_return_type = "[name: string, text: string][]")]
pub fn gallery_files() -> Thrown<JsValue> {
    to_js(&&gallery::PROBLEMS[..])
}

#[wasm_bindgen(js_name = galleryGroups, unchecked_return_type = "[heading: string, names: string[]][]")]
pub fn gallery_groups() -> Thrown<JsValue> {
    to_js(&gallery::GROUPS)
}

/// The organisers' files that a problem such as `C07` needs.
#[wasm_bindgen(js_name = dataFileNames)]
pub fn data_file_names(name: &str, dim: usize) -> Thrown<Vec<String>> {
    Ok(cec2017::file_names(cec2017::number(name)?, dim))
}
