use super::problem::JsProblem;
use super::{Thrown, from_js, to_js};
use crate::error::Error;
use crate::plot::chart::Chart;
use crate::plot::design::picture;
use crate::plot::landscape::Landscape;
use crate::plot::sheet;
use js_sys::Float64Array;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

#[wasm_bindgen(js_name = drawChart)]
pub fn draw_chart(
    canvas: HtmlCanvasElement,
    #[wasm_bindgen(unchecked_param_type = "Data.Chart")] chart: JsValue,
    scale: f64,
) -> Thrown<()> {
    let failure = || Error::new("the browser would not draw on a canvas");
    let backend = CanvasBackend::with_canvas_object(canvas).ok_or_else(failure)?;
    Ok(from_js::<Chart>(chart)?.draw(backend, scale).map_err(|_| failure())?)
}

#[wasm_bindgen(js_name = chartSvg)]
pub fn chart_svg(#[wasm_bindgen(unchecked_param_type = "Data.Chart")] chart: JsValue) -> Thrown<String> {
    Ok(from_js::<Chart>(chart)?.svg())
}

/// A point's design, with the outlines of some others.
#[wasm_bindgen(js_name = drawDesign, unchecked_return_type = "Data.DesignPicture")]
pub fn draw_design(
    problem: &JsProblem,
    point: &[f64],
    others: &[f64],
    width: f64,
    height: f64,
    is_dark: bool,
) -> Thrown<JsValue> {
    let formula = problem.0.formula().filter(|formula| formula.shape.dimension() == point.len());
    let design = formula.and_then(|formula| formula.design.as_ref()).ok_or_else(|| Error::new("there is no design"))?;
    to_js(&picture(design, point, others, [width, height], is_dark))
}

/// As `drawDesign`, from what a problem's code has drawn.
#[wasm_bindgen(js_name = drawSheets, unchecked_return_type = "Data.DesignPicture")]
pub fn draw_sheets(
    numbers: &[f64],
    texts: Vec<String>,
    references: Vec<Float64Array>,
    ghosts: Vec<Float64Array>,
    width: f64,
    height: f64,
    is_dark: bool,
) -> Thrown<JsValue> {
    let [references, ghosts] =
        [references, ghosts].map(|sheets| sheets.iter().map(Float64Array::to_vec).collect::<Vec<_>>());
    to_js(&sheet::picture((numbers, &texts), &references, &ghosts, [width, height], is_dark)?)
}

#[wasm_bindgen(js_name = Landscape)]
pub struct JsLandscape(Landscape);

#[wasm_bindgen(js_class = Landscape)]
impl JsLandscape {
    #[wasm_bindgen(constructor)]
    pub fn new(
        problem: &JsProblem,
        #[wasm_bindgen(unchecked_param_type = "Data.Scene")] scene: JsValue,
    ) -> Thrown<JsLandscape> {
        Ok(Self(Landscape::new(&problem.0, from_js(scene)?)?))
    }

    /// Paints one more row of cells. Says whether the image is complete.
    pub fn advance(&mut self) -> Thrown<bool> {
        Ok(self.0.advance()?)
    }

    /// The best, the middle and the worst objective in view, where any is defined.
    pub fn levels(&self) -> Vec<f64> {
        self.0.levels()
    }

    /// Puts the image on a canvas of its own size.
    pub fn show(&self, context: &CanvasRenderingContext2d, width: u32) -> Thrown<()> {
        context.put_image_data(&ImageData::new_with_u8_clamped_array(Clamped(&self.0.pixels), width)?, 0.0, 0.0)
    }
}
