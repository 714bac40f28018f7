//! A design at one point, as outlines and labels in pixels. The page draws them on a canvas, and `svg` writes them out.

use super::Axis;
use crate::formula::design::{Design, Figure, Part};
use crate::maths::shown;
use serde::Serialize;
use std::fmt::Write;

/// In the order of their names, then the paper. The first four are Okabe and Ito's.
const LIGHT: [u32; 8] = [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xc22f2f, 0x7a8496, 0x1c2330, 0xffffff];
const DARK: [u32; 8] = [0x56b4e9, 0xf28a30, 0x2fd0a0, 0xe79bc6, 0xff7b72, 0x8a94a6, 0xeef1f6, 0x171b23];
/// The most operations that the ghosts of one picture may take.
const GHOST_WORK: usize = 200_000;

#[derive(Serialize)]
#[serde(untagged)]
pub enum Mark {
    Area {
        path: String,
        fill: u32,
        opacity: f64,
    },
    Line {
        path: String,
        stroke: u32,
        width: f64,
        opacity: f64,
    },
    /// `align` is 0 for its left end at the place, and 1 for its right.
    Words {
        text: String,
        at: [f64; 2],
        align: f64,
        colour: u32,
        quiet: bool,
    },
}

/// The part of the plane that is shown, and where.
pub struct Canvas {
    size: [f64; 2],
    colours: [u32; 8],
    /// The left and bottom edges of the plot, in the plane and in pixels, and the pixels to a unit.
    corner: [f64; 2],
    margins: [f64; 2],
    scale: [f64; 2],
    /// A design with no solid shape is a chart: it has axes, and is stretched to fit.
    is_chart: bool,
}

/// Shapes, with the numbers of each in turn.
#[derive(Clone, Copy)]
pub struct Drawn<'a> {
    pub parts: &'a [Part],
    pub values: &'a [f64],
}

impl<'a> Drawn<'a> {
    fn each_part(mut self) -> impl Iterator<Item = (&'a Part, &'a [f64])> {
        self.parts.iter().map(move |part| (part, self.values.split_off(..part.count).unwrap_or_default()))
    }
}

/// The points that a shape reaches to, or passes through.
fn corners(figure: Figure, numbers: &[f64]) -> Vec<[f64; 2]> {
    match (figure, numbers) {
        (Figure::Circle, &[x, y, r]) => vec![[x - r, y - r], [x + r, y + r]],
        (Figure::Rectangle | Figure::Frame, &[x, y, w, h]) => vec![[x, y], [x + w, y], [x + w, y + h], [x, y + h]],
        _ => numbers.as_chunks().0.into(),
    }
}

impl Canvas {
    fn new(design: Drawn, size: [f64; 2], is_dark: bool) -> Self {
        let has_frame = design.parts.iter().any(|part| part.figure == Figure::Frame);
        let shapes = design.each_part().filter(|(part, _)| !has_frame || part.figure == Figure::Frame);
        let points: Vec<[f64; 2]> = shapes.flat_map(|(part, numbers)| corners(part.figure, &numbers[2..])).collect();
        let is_chart = !design.parts.iter().any(|part| part.figure.is_solid());
        let margins = if is_chart { [46.0, 24.0] } else { [0.0; 2] };
        let extents = [0, 1].map(|axis| {
            let along = || points.iter().map(|point| point[axis]).filter(|value| value.abs() < 1e150);
            let [low, high] = [f64::min, f64::max].map(|pick| along().reduce(pick).unwrap_or(0.0));
            (
                (low + high) / 2.0,
                if high - low > 1e-12 * high.abs() + 1e-300 { high - low } else { high.abs().max(1.0) },
            )
        });
        let room = [0, 1].map(|axis| (size[axis] - margins[axis]).max(1.0));
        let fit = [0, 1].map(|axis| (room[axis] - 36.0).max(0.8 * room[axis]) / extents[axis].1);
        let scale = if is_chart { fit } else { [fit[0].min(fit[1]); 2] };
        let corner = [0, 1].map(|axis| extents[axis].0 - room[axis] / scale[axis] / 2.0);
        Self { size, colours: if is_dark { DARK } else { LIGHT }, corner, margins, scale, is_chart }
    }

    fn place(&self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] = [0, 1]
            .map(|axis| (self.margins[axis] + (point[axis] - self.corner[axis]) * self.scale[axis]).clamp(-1e5, 1e5));
        [x, self.size[1] - y]
    }

    /// Adds a shape to a path. An undefined point leaves a gap.
    fn trace(&self, path: &mut String, figure: Figure, numbers: &[f64]) {
        let radius = match (figure, &numbers[2..]) {
            (Figure::Label | Figure::Frame, _) => return,
            (Figure::Circle, &[_, _, radius]) => (radius.abs() * self.scale[0]).clamp(0.0, 1e5),
            (Figure::Point, _) => numbers[0].clamp(0.0, 40.0) + 1.5,
            _ => {
                let (mut pen, start) = ('M', path.len());
                for at in corners(figure, &numbers[2..]).into_iter().map(|point| self.place(point)) {
                    pen = if command(path, pen, &at) { 'L' } else { 'M' };
                }
                return path.extend((figure.is_solid() && path.len() > start).then_some('z'));
            }
        };
        let [x, y] = self.place([numbers[2], numbers[3]]);
        if command(path, 'M', &[x - radius, y]) {
            for side in [2.0, -2.0] {
                command(path, 'a', &[radius, radius]);
                command(path, ' ', &[0.0, 1.0, 0.0, side * radius, 0.0]);
            }
        }
    }

    /// A shade runs from blue at 0, through grey, to orange at 1.
    fn colour(&self, part: &Part, shade: f64) -> u32 {
        part.colour.map_or_else(
            || {
                let (end, share) = (self.colours[usize::from(shade > 0.5)], (2.0 * shade - 1.0).abs().min(1.0));
                let [end, grey] = [end, self.colours[5]].map(u32::to_be_bytes);
                u32::from_be_bytes(
                    [0, 1, 2, 3].map(|k| (f64::from(grey[k]) + share * (f64::from(end[k]) - f64::from(grey[k]))) as u8),
                )
            },
            |named| self.colours[named],
        )
    }

    fn shape(&self, part: &Part, numbers: &[f64], marks: &mut Vec<Mark>) {
        let (colour, mut path) = (self.colour(part, numbers[1]), String::new());
        self.trace(&mut path, part.figure, numbers);
        if part.figure == Figure::Label {
            let value = numbers
                .get(4)
                .map(|&value| if value.is_finite() { shown(value, 4).replace('-', "−") } else { "–".into() });
            let text = Some(part.text.replace(char::is_control, " "))
                .into_iter()
                .chain(value)
                .collect::<Vec<_>>()
                .join(" ")
                .trim()
                .into();
            let at = self.place([numbers[2], numbers[3]]);
            return marks.extend((!at[0].is_nan() && !at[1].is_nan()).then_some(Mark::Words {
                text,
                at,
                align: 0.5,
                colour,
                quiet: false,
            }));
        }
        let (is_point, width) = (part.figure == Figure::Point, numbers[0].min(40.0));
        if !path.is_empty() && (is_point || part.figure.is_solid()) {
            marks.push(Mark::Area { path: path.clone(), fill: colour, opacity: if is_point { 1.0 } else { 0.2 } });
        }
        marks.extend((!path.is_empty() && !is_point && numbers[0] > 0.0).then_some(Mark::Line {
            path,
            stroke: colour,
            width,
            opacity: 1.0,
        }));
    }

    /// The grid, which goes under the design, and the margins with their numbers, which go over it.
    fn axes(&self) -> [Vec<Mark>; 2] {
        let ([left, bottom], [width, height], grey) = (self.margins, self.size, self.colours[5]);
        let (floor, mut grid) = (height - bottom, String::new());
        let mask = format!("M0 0H{left}V{floor}H{width}V{height}H0z");
        let mut over = vec![Mark::Area { path: mask, fill: self.colours[7], opacity: 1.0 }];
        for axis in [0, 1] {
            let (from, length) = (self.corner[axis], self.size[axis] - self.margins[axis]);
            let ticks =
                Axis { from, to: from + (length - 12.0) / self.scale[axis], ..Axis::default() }.ticks(length / 64.0);
            for (value, text) in ticks {
                let [x, y] = self.place([value; 2]);
                let (ends, at, align) =
                    [([[x, 0.0], [x, floor]], [x, floor + 12.0], 0.5), ([[left, y], [width, y]], [left - 5.0, y], 1.0)]
                        [axis];
                _ = command(&mut grid, 'M', &ends[0]) && command(&mut grid, 'L', &ends[1]);
                over.push(Mark::Words { text, at, align, colour: grey, quiet: true });
            }
        }
        [vec![Mark::Line { path: grid, stroke: grey, width: 1.0, opacity: 0.2 }], over]
    }
}

/// Adds a command to a path, unless one of its numbers is undefined. Whole tenths print far faster than doubles.
fn command(path: &mut String, letter: char, numbers: &[f64]) -> bool {
    let is_defined = numbers.iter().all(|number| !number.is_nan());
    for (k, number) in numbers.iter().enumerate().filter(|_| is_defined) {
        let tenths = (10.0 * number.abs() + 0.5) as u32;
        path.extend([if k == 0 { letter } else { ' ' }].into_iter().chain((*number < 0.0).then_some('-')));
        _ = if tenths.is_multiple_of(10) {
            write!(path, "{}", tenths / 10)
        } else {
            write!(path, "{}.{}", tenths / 10, tenths % 10)
        };
    }
    is_defined
}

#[derive(Serialize)]
pub struct Picture {
    /// The outline of each of the first few other points, as far as it differs from one point to another.
    pub ghosts: Vec<String>,
    /// What goes under the ghosts, and what over them.
    pub layers: [Vec<Mark>; 2],
}

pub fn picture(design: &Design, point: &[f64], others: &[f64], size: [f64; 2], is_dark: bool) -> Picture {
    let values = design.readout.at(point, point.len());
    let count = (others.len() / point.len()).min(GHOST_WORK / (design.readout.cost() + 20 * values.len()));
    let others = design.readout.at(&others[..count * point.len()], point.len());
    let drawn = |values| Drawn { parts: &design.parts, values };
    picture_of(drawn(&values), &others.chunks(values.len()).map(drawn).collect::<Vec<_>>(), size, is_dark)
}

pub fn picture_of(design: Drawn, others: &[Drawn], size: [f64; 2], is_dark: bool) -> Picture {
    let canvas = Canvas::new(design, size, is_dark);
    let [mut under, margins] = if canvas.is_chart { canvas.axes() } else { Default::default() };
    // Whatever is fixed and comes first is the scenery.
    let scenery = design.parts.iter().take_while(|part| part.is_fixed).count();
    let mut over = Vec::new();
    for (k, (part, numbers)) in design.each_part().enumerate() {
        canvas.shape(part, numbers, if k < scenery { &mut under } else { &mut over });
    }
    over.extend(margins);
    let outline = |other: &Drawn| {
        let mut path = String::new();
        for (part, numbers) in other.each_part().filter(|(part, _)| !part.is_fixed) {
            canvas.trace(&mut path, part.figure, numbers);
        }
        path
    };
    Picture { ghosts: others.iter().map(outline).collect(), layers: [under, over] }
}

pub fn svg(design: &Design, point: &[f64]) -> String {
    let escaped = |text: &str| {
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(['\u{fffe}', '\u{ffff}'], " ")
    };
    let element = |mark: &Mark| match mark {
        Mark::Area { path, fill, opacity } => format!(r##"<path d="{path}" fill="#{fill:06x}" opacity="{opacity}"/>"##),
        Mark::Line { path, stroke, width, opacity } => {
            format!(
                r##"<path d="{path}" fill="none" stroke="#{stroke:06x}" stroke-width="{width:.2}" opacity="{opacity}"/>"##
            )
        }
        Mark::Words { text, at: [x, y], align, colour, quiet } => {
            let (anchor, weight) = (if *align < 1.0 { "middle" } else { "end" }, if *quiet { 400 } else { 600 });
            format!(
                r##"<text x="{x:.1}" y="{:.1}" text-anchor="{anchor}" font-weight="{weight}" fill="#{colour:06x}">{}</text>"##,
                y + 4.0,
                escaped(text)
            )
        }
    };
    let elements: Vec<String> =
        picture(design, point, &[], [640.0, 480.0], false).layers.iter().flatten().map(element).collect();
    let style =
        r#"font-family="Inter, system-ui, sans-serif" font-size="12" stroke-linecap="round" stroke-linejoin="round""#;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"640\" height=\"480\" viewBox=\"0 0 640 480\" role=\"img\" {style}>\n\
         <title>Design: {}</title>\n<rect width=\"640\" height=\"480\" fill=\"#fff\"/>\n{}\n</svg>\n",
        design.summary(),
        elements.join("\n")
    )
}
