//! The landscape as an image: the objective's shade and contours, infeasible and undefined ground, and boundaries.
//!
//! The problem is sampled at the corners of square cells, one row at a time, and interpolated inside them. Each
//! constraint is interpolated on its own, so a sliver between two boundaries shows even when it is thinner than a cell.

use crate::error::{Error, Result};
use crate::maths::sort;
use crate::problem::{Problem, Scratch};
use serde::Deserialize;
use wide::f32x4;

/// The bands between contours, each of which covers about the same area.
const LEVELS: f32 = 14.0;
const KNOTS: usize = 28;
const MAX_SIDE: usize = 4096;

/// What to draw. Colours are 0xRRGGBB.
#[derive(Clone, Deserialize)]
pub struct Scene {
    /// The variables across and up.
    pub axes: [usize; 2],
    /// Left, right, bottom and top.
    pub window: [f64; 4],
    /// The point that the slice passes through.
    pub anchor: Vec<f64>,
    pub tolerance: f64,
    /// Width and height, in pixels.
    pub size: [usize; 2],
    /// The side of a cell, in pixels.
    pub cell: usize,
    /// Pixels to a CSS pixel.
    pub scale: f32,
    /// From the best objective to the worst.
    pub ramp: Vec<u32>,
    pub paper: u32,
    pub ink: u32,
}

/// Red, green and blue, in the first three lanes.
type Rgb = f32x4;

fn rgb(code: u32) -> Rgb {
    let [_, red, green, blue] = code.to_be_bytes();
    Rgb::from_array([red, green, blue, 0].map(f32::from))
}

#[inline(always)]
fn mix(under: Rgb, over: Rgb, share: f32) -> Rgb {
    under + (over - under) * share
}

/// As `f32::max`, which in wasm is a call because of what it promises about NaN.
#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
fn within(low: f32, value: f32, high: f32) -> f32 {
    larger(if value < high { value } else { high }, low)
}

/// How much of a pixel a line covers, at a distance from its middle.
#[inline(always)]
fn coverage(distance: f32, width: f32) -> f32 {
    within(0.0, 0.5 * width + 0.5 - distance, within(0.0, width, 1.0))
}

/// Values at a cell's top left, top right, bottom left and bottom right.
#[derive(Clone, Copy)]
struct Patch([f32; 4]);

impl Patch {
    #[inline(always)]
    fn at(self, across: f32, down: f32) -> f32 {
        let [a, b, c, d] = self.0;
        let (left, right) = (a + (c - a) * down, b + (d - b) * down);
        left + (right - left) * across
    }
}

/// How much a value changes over the side of a cell, along its steepest way.
fn slope([a, b, c, d]: [f64; 4]) -> f64 {
    let (across, down) = (b - a + d - c, c - a + d - b);
    0.5 * (across * across + down * down).sqrt()
}

/// A constraint that passes through or near a cell, as a distance in pixels. Its band is the equality's tolerance.
struct Edge {
    distance: Patch,
    band: Option<f32>,
}

pub struct Landscape {
    problem: Problem,
    scene: Scene,
    scratch: Scratch,
    /// Evenly spaced quantiles of the objective in view.
    knots: Vec<f64>,
    colours: Vec<Rgb>,
    paper_and_ink: [Rgb; 2],
    /// An equality is drawn bolder, unless there are many constraints to crowd the picture.
    equality_width: f32,
    /// How far infeasible ground fades. Beside an equality that is all the ground, so it fades less.
    fading: f32,
    /// The ink of the hatching, by a pixel's x + y.
    stripes: Vec<f32>,
    /// The values along the top of the next row of cells.
    above: Vec<f64>,
    row: usize,
    /// RGBA, by rows from the top.
    pub pixels: Vec<u8>,
}

impl Landscape {
    pub fn new(problem: &Problem, scene: Scene) -> Result<Self> {
        let dimension = problem.shape().dimension();
        let sides_fit = scene.size.iter().chain([&scene.cell]).all(|side| (1..=MAX_SIDE).contains(side));
        if !sides_fit
            || scene.anchor.len() != dimension
            || scene.axes.iter().any(|&axis| axis >= dimension)
            || scene.ramp.len() < 2
        {
            return Err(Error::new("the view does not fit the problem"));
        }
        let colour = |k: u16| {
            let place = f32::from(k) / 256.0 * (scene.ramp.len() - 1) as f32;
            mix(rgb(scene.ramp[place as usize]), rgb(scene.ramp[place as usize + 1]), place - (place as usize) as f32)
        };
        let period = (9.0 * scene.scale) as usize + 1;
        let stripe =
            |offset: usize| coverage(0.707 * ((offset % period) as f32 - (period / 2) as f32).abs(), 0.8 * scene.scale);
        let mut landscape = Self {
            stripes: (0..=scene.size[0] + scene.size[1]).map(stripe).collect(),
            problem: problem.clone(),
            equality_width: if problem.shape().constraints.len() <= 3 { 2.2 } else { 1.2 },
            paper_and_ink: [scene.paper, scene.ink].map(rgb),
            colours: (0..256).map(colour).collect(),
            pixels: vec![0; 4 * scene.size[0] * scene.size[1]],
            scene,
            scratch: vec![],
            knots: vec![],
            fading: if problem.shape().constraints.iter().any(|constraint| constraint.equality) { 0.3 } else { 1.0 },
            above: vec![],
            row: 0,
        };
        landscape.survey()?;
        Ok(landscape)
    }

    /// The values at places given as shares of the image, with the objective as one to minimise.
    fn sample(&mut self, places: &mut dyn Iterator<Item = [f64; 2]>) -> Result<Vec<f64>> {
        let (shape, Scene { axes, window: [left, right, bottom, top], anchor, .. }) =
            (self.problem.shape(), &self.scene);
        let mut points = Vec::new();
        for [across, down] in places {
            let start = points.len();
            points.extend_from_slice(anchor);
            for (&axis, value) in axes.iter().zip([left + (right - left) * across, top + (bottom - top) * down]) {
                points[start + axis] = shape.variables[axis].nearest(value);
            }
        }
        let mut values = vec![0.0; points.len() / anchor.len() * shape.width()];
        self.problem.evaluate(&points, &mut values, &mut self.scratch)?;
        for row in values.chunks_mut(shape.width()) {
            row[0] = if row.iter().all(|value| value.is_finite()) { shape.signed(row[0]) } else { f64::NAN };
        }
        Ok(values)
    }

    /// Finds the quantiles from points on a golden-ratio lattice, which no periodic problem can line up with.
    fn survey(&mut self) -> Result<()> {
        let count = (4_000_000 / (self.problem.cost() + self.scene.anchor.len())).clamp(16, 1600);
        let place = |k: usize| [(k as f64 + 0.5) / count as f64, libm::fmod(k as f64 * 0.618_033_988_749_895, 1.0)];
        let values = self.sample(&mut (0..count).map(place))?;
        let mut objectives: Vec<f64> =
            values.into_iter().step_by(self.problem.shape().width()).filter(|value| !value.is_nan()).collect();
        sort(&mut objectives);
        let last = objectives.len().saturating_sub(1);
        self.knots = (0..=KNOTS).filter_map(|k| objectives.get(k * last / KNOTS).copied()).collect();
        Ok(())
    }

    /// The objective at the start, the middle and the end of the ramp, unless it is nowhere defined.
    pub fn levels(&self) -> Vec<f64> {
        self.knots.iter().step_by(KNOTS / 2).map(|&knot| self.problem.shape().signed(knot)).collect()
    }

    /// The share of the view that is better than this objective.
    fn shade(&self, objective: f64) -> f64 {
        match (self.knots.partition_point(|&knot| knot < objective), &self.knots[..]) {
            _ if objective.is_nan() => f64::NAN,
            (_, [first, .., last]) if first == last => 0.3,
            (0, _) => 0.0,
            (above, knots) if above == knots.len() => 1.0,
            (above, knots) => {
                let (low, high) = (0.5 * knots[above - 1], 0.5 * knots[above]);
                ((above - 1) as f64 + (0.5 * objective - low) / (high - low)) / KNOTS as f64
            }
        }
    }

    /// The corners along the top of a row of cells, with the objective turned into a shade.
    fn corners(&mut self, row: usize) -> Result<Vec<f64>> {
        let Scene { size: [width, height], cell, .. } = self.scene;
        let place = |column: usize| [(column * cell) as f64 / width as f64, (row * cell) as f64 / height as f64];
        let mut values = self.sample(&mut (0..=width.div_ceil(cell)).map(place))?;
        values.iter_mut().step_by(self.problem.shape().width()).for_each(|value| *value = self.shade(*value));
        Ok(values)
    }

    /// Paints the next row of cells. Says whether the image is complete.
    pub fn advance(&mut self) -> Result<bool> {
        let Scene { size: [width, height], cell, .. } = self.scene;
        if self.row * cell < height {
            if self.above.is_empty() {
                self.above = self.corners(0)?;
            }
            // If the problem fails, the same row is tried again next time.
            let below = self.corners(self.row + 1)?;
            let (above, stride, mut edges) =
                (std::mem::take(&mut self.above), self.problem.shape().width(), Vec::new());
            for column in 0..width.div_ceil(cell) {
                let corners = |value: usize| {
                    let at = column * stride + value;
                    [above[at], above[at + stride], below[at], below[at + stride]]
                };
                let infeasible = self.find_edges(&corners, &mut edges);
                self.paint(column, corners(0), infeasible, &edges);
            }
            (self.above, self.row) = (below, self.row + 1);
        }
        Ok(self.row * cell >= height)
    }

    /// Lists the constraints near a cell, and says whether another rules out the whole of it.
    fn find_edges(&self, corners: &impl Fn(usize) -> [f64; 4], edges: &mut Vec<Edge>) -> bool {
        let (mut infeasible, reach) = (false, f64::from(1.5 * self.scene.scale + 1.0));
        edges.clear();
        for (index, constraint) in (1..).zip(&self.problem.shape().constraints) {
            let values = corners(index);
            let (per_pixel, band) =
                (slope(values) / self.scene.cell as f64, if constraint.equality { self.scene.tolerance } else { 0.0 });
            let beyond = |sign: f64| values.iter().all(|value| sign * value > band + reach * per_pixel);
            if beyond(1.0) || beyond(-1.0) {
                infeasible |= constraint.equality || values[0] > 0.0;
            } else if !constraint.equality && values.contains(&0.0) && values.iter().all(|&value| value <= 0.0) {
                // A whole number that meets a constraint exactly is a feasible tile, with no edge on this side.
            } else if per_pixel.is_normal() {
                let distance = Patch(values.map(|value| (value / per_pixel) as f32));
                edges.push(Edge { distance, band: constraint.equality.then_some((band / per_pixel) as f32) });
            }
        }
        infeasible
    }

    fn paint(&mut self, column: usize, shades: [f64; 4], infeasible: bool, edges: &[Edge]) {
        let Scene { size: [width, height], cell, scale, .. } = self.scene;
        let ([paper, ink], step) = (self.paper_and_ink, 1.0 / cell as f32);
        let (left, top) = (column * cell, self.row * cell);
        let levels = Patch([0, 1, 2, 3].map(|k| LEVELS * shades[k] as f32));
        let levels_a_pixel = LEVELS * slope(shades) as f32 * step;
        // Contours fade out where they would crowd.
        let fading = within(0.0, 0.4 - 1.6 * levels_a_pixel * scale, 0.16);
        let (strength, spacing) = if levels_a_pixel > 1e-9 { (fading, 1.0 / levels_a_pixel) } else { (0.0, 0.0) };
        for y in top..height.min(top + cell) {
            let row = &mut self.pixels[4 * (y * width + left)..4 * (y * width + width.min(left + cell))];
            let (mut across, down) = (0.5 * step, ((y - top) as f32 + 0.5) * step);
            for (x, pixel) in (left..).zip(row.as_chunks_mut::<4>().0) {
                let stripe = self.stripes[x + y];
                let colour = if levels_a_pixel.is_nan() {
                    mix(paper, ink, 0.06 + 0.3 * larger(stripe, self.stripes[x + height - y]))
                } else {
                    let level = levels.at(across, down);
                    let contour = within(1.0, ((level + 0.5) as i32) as f32, LEVELS - 1.0);
                    let ground = self.colours[((level * (255.0 / LEVELS)) as u32 & 255) as usize];
                    let colour = ground * (1.0 - strength * coverage((level - contour).abs() * spacing, 0.8 * scale));
                    let (mut outside, mut on_edge) = (f32::from(u8::from(infeasible)), 0.0);
                    for edge in edges {
                        let distance = edge.distance.at(across, down);
                        let (beyond, line) =
                            edge.band.map_or((distance, 1.3), |band| (distance.abs() - band, self.equality_width));
                        outside = within(outside, beyond + 0.5, 1.0);
                        on_edge = larger(on_edge, coverage(beyond.abs(), line * scale));
                    }
                    let grey = Rgb::splat(colour.to_array()[1]);
                    let dimmed =
                        mix(mix(mix(colour, grey, 0.45 * self.fading), paper, 0.64 * self.fading), ink, 0.13 * stripe);
                    mix(mix(colour, dimmed, outside), ink, 0.85 * on_edge)
                };
                let [red, green, blue, _] = colour.trunc_int().to_array();
                *pixel = (red | green << 8 | blue << 16 | 255 << 24).to_le_bytes();
                across += step;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The colour at (x, y) of a problem on the unit square, drawn in red on white paper with black ink.
    fn painted(text: &str) -> impl Fn(f64, f64) -> [u8; 3] {
        let problem = Problem::parse(&format!("x, y in [0, 1]\n{text}")).unwrap();
        let scene = Scene {
            axes: [0, 1],
            window: [0.0, 1.0, 0.0, 1.0],
            anchor: vec![0.0; 2],
            tolerance: 1e-4,
            size: [200, 200],
            cell: 20,
            scale: 1.0,
            ramp: vec![0xff0000, 0x400000],
            paper: 0xffffff,
            ink: 0,
        };
        let mut landscape = Landscape::new(&problem, scene).unwrap();
        while !landscape.advance().unwrap() {}
        move |x, y| {
            let at = 4 * (((1.0 - y) * 200.0) as usize * 200 + (x * 200.0) as usize);
            [0, 1, 2].map(|k| landscape.pixels[at + k])
        }
    }

    #[test]
    fn a_sliver_thinner_than_a_cell_keeps_its_colour() {
        let at = painted("minimize y\n0.42 <= x <= 0.47");
        assert_eq!(at(0.445, 0.25)[1], 0);
        assert!(at(0.405, 0.25)[1] > 120 && at(0.49, 0.25)[1] > 120, "either side is dimmed towards the paper");
    }

    #[test]
    fn shades_follow_quantiles_so_a_pole_does_not_flatten_them() {
        let at = painted("maximize 1/(x + 0.01)^4");
        for x in [0.25, 0.55, 0.75] {
            assert!((f64::from(at(x, 0.5)[0]) - (255.0 - 191.0 * x)).abs() < 10.0, "{x}: {:?}", at(x, 0.5));
        }
    }

    #[test]
    fn an_equality_is_a_line_and_undefined_ground_has_no_colour() {
        let at = painted("minimize sqrt(0.7 - x)\ny = 0.33");
        assert!(at(0.25, 0.33)[0] < 60 && at(0.25, 0.36)[0] > 100);
        let [red, green, _] = at(0.9, 0.5);
        assert_eq!(red, green);
    }
}
