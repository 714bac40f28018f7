//! The 28 problems of the CEC 2017 constrained competition.
//!
//! # References
//! G. Wu, R. Mallipeddi and P. N. Suganthan, "Problem Definitions and Evaluation Criteria for the CEC 2017
//! Competition on Constrained Real-Parameter Optimization", as in the organisers' September 2024 release.

mod functions;
mod instance;

pub use instance::{Instance, file_names};

use super::{Evaluate, Scratch, Shape};
use crate::error::{Error, Result, excerpt};
use crate::maths::lanes::{LANES, Lanes, add, gather, multiply, scatter, splat};

pub const COUNT: usize = 28;
/// The problems that have no feasible point.
pub const IMPOSSIBLE: [usize; 4] = [17, 19, 26, 28];

/// The range, inequalities and equalities of C01 to C20.
#[rustfmt::skip]
const OUTLINES: [(f64, usize, usize); 20] = [
    (100.0, 1, 0), (100.0, 1, 0), (100.0, 1, 1), (10.0, 2, 0), (10.0, 2, 0),
    (20.0, 0, 6), (50.0, 0, 2), (100.0, 0, 2), (10.0, 1, 1), (100.0, 0, 2),
    (100.0, 1, 1), (100.0, 2, 0), (100.0, 3, 0), (100.0, 1, 1), (100.0, 1, 1),
    (100.0, 1, 1), (100.0, 1, 1), (100.0, 2, 1), (50.0, 2, 0), (100.0, 2, 0),
];

/// The number in a name such as `C07`.
pub fn number(name: &str) -> Result<usize> {
    let number = name.strip_prefix(['C', 'c']).and_then(|digits| digits.parse().ok());
    let unknown = || Error::new(format!("CEC 2017 has problems C01 to C28, not {}", excerpt(name)));
    number.filter(|number| (1..=COUNT).contains(number)).ok_or_else(unknown)
}

pub struct Benchmark {
    /// C21 to C28 are the functions of C12 to C19, rotated.
    function: usize,
    rotated: bool,
    shape: Shape,
    shift: Vec<f64>,
    /// None, one or two matrices, by rows.
    matrices: Vec<f64>,
}

impl Benchmark {
    pub fn new(number: usize, dimension: usize, instance: Instance) -> Result<Self> {
        let (shift, matrices) = instance.data(number, dimension)?;
        let function = if number > 20 { number - 9 } else { number };
        let (range, inequalities, equalities) = OUTLINES[function - 1];
        let mut shape = Shape::unnamed(&vec![(-range, range); dimension], &[], inequalities, equalities)?;
        shape.instance = Some(instance.name());
        if IMPOSSIBLE.contains(&number) {
            shape.notes.push(format!("C{number} has no feasible point, so the least violation is the goal."));
        }
        Ok(Self { function, rotated: number > 20, shape, shift, matrices })
    }
}

/// Multiplies eight points by each matrix at once. Two rows at a time halves the loads.
#[cfg_attr(target_arch = "x86_64", multiversion::multiversion(targets("x86_64+avx2")))]
fn rotate(matrices: &[f64], z: &[Lanes], out: &mut [Lanes]) {
    for (rows, out) in matrices.chunks(2 * z.len()).zip(out.chunks_mut(2)) {
        let (upper, lower) = (&rows[..z.len()], &rows[rows.len() - z.len()..]);
        let mut sums = [Lanes::ZERO; 2];
        for ((&z, &upper), &lower) in z.iter().zip(upper).zip(lower) {
            sums = [add(sums[0], multiply(z, splat(upper))), add(sums[1], multiply(z, splat(lower)))];
        }
        out[0] = sums[0];
        out[out.len() - 1] = sums[1];
    }
}

impl Evaluate for Benchmark {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn evaluate(&self, points: &[f64], values: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        let (dimension, width) = (self.shape.dimension(), self.shape.width());
        scratch.resize(3 * dimension + width, Lanes::ZERO);
        let (z, rest) = scratch.split_at_mut(dimension);
        let (turned, out) = rest.split_at_mut(2 * dimension);
        for (points, values) in points.chunks(LANES * dimension).zip(values.chunks_mut(LANES * width)) {
            for (column, (z, &shift)) in z.iter_mut().zip(&self.shift).enumerate() {
                *z = gather(points, dimension, column) - shift;
            }
            rotate(&self.matrices, z, turned);
            functions::evaluate(self.function, if self.rotated { &turned[..dimension] } else { z }, turned, out);
            out.iter().enumerate().for_each(|(column, &value)| scatter(value, values, width, column));
        }
        Ok(())
    }

    fn cost(&self) -> usize {
        60 * self.shape.dimension() + self.matrices.len()
    }
}
