//! How a point looks: shapes whose places, widths and colours are formulas of the variables.

use super::readout::Readout;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    Circle,
    Line,
    Rectangle,
    Polygon,
    Point,
    Path,
    Curve,
    Label,
    /// The part of the plane that is shown.
    Frame,
}

#[rustfmt::skip]
pub const FIGURES: [(&str, Figure); 9] = [
    ("circle", Figure::Circle), ("line", Figure::Line), ("rectangle", Figure::Rectangle), ("polygon", Figure::Polygon),
    ("point", Figure::Point), ("path", Figure::Path), ("curve", Figure::Curve), ("label", Figure::Label), ("frame", Figure::Frame),
];

pub const MAX_PARTS: usize = 2000;
pub const MAX_LABEL: usize = 80;

pub const COLOURS: [&str; 7] = ["blue", "orange", "green", "pink", "red", "grey", "black"];
const BLUE: usize = 0;
const GREY: usize = 5;
const BLACK: usize = 6;

impl Figure {
    pub fn name(self) -> &'static str {
        FIGURES[self as usize].0
    }

    pub fn usual_colour(self, is_fixed: bool) -> usize {
        match self {
            Self::Label => BLACK,
            _ if is_fixed => GREY,
            _ => BLUE,
        }
    }

    pub fn is_solid(self) -> bool {
        matches!(self, Self::Circle | Self::Rectangle | Self::Polygon)
    }
}

/// One shape. Its numbers are its width, its shade, and then its own.
pub struct Part {
    pub figure: Figure,
    pub count: usize,
    pub text: String,
    /// An index into [`COLOURS`], unless its colour follows its shade.
    pub colour: Option<usize>,
    /// Whether it is the same at every point.
    pub is_fixed: bool,
}

pub struct Design {
    pub parts: Vec<Part>,
    pub readout: Readout,
}

impl Design {
    /// What it is made of, as in "7 circles, 1 rectangle".
    pub fn summary(&self) -> String {
        let counted = FIGURES.iter().filter(|(_, figure)| *figure != Figure::Frame).filter_map(|(name, figure)| {
            let count = self.parts.iter().filter(|part| part.figure == *figure).count();
            (count > 0).then(|| format!("{count} {name}{}", if count > 1 { "s" } else { "" }))
        });
        counted.collect::<Vec<_>>().join(", ")
    }
}
