//! Pictures: charts on any plotters backend, the landscape as an image, and a design as outlines.

mod axis;
pub mod chart;
pub mod design;
pub mod landscape;
pub mod sheet;

pub use axis::{Axis, Spacing};
