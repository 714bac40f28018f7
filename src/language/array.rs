//! What a formula is lowered to: one number, or an array of them.

use super::diagnostic::Span;
use crate::formula::graph::Value;
use std::rc::Rc;

#[derive(Clone)]
pub enum Operand {
    One(Value),
    Many(Rc<Array>),
    /// Its shape is not known yet, and is that of these names. Whatever meets it is as unknown.
    Unsized(Vec<usize>),
}

#[derive(Clone, Default)]
pub struct Array {
    /// Its size along each index.
    pub sizes: Vec<usize>,
    /// Where each index starts, if not all at 1.
    pub origin: Vec<i64>,
    /// By rows.
    pub values: Vec<Value>,
    /// A vector that is transposed is a row.
    pub is_transposed: bool,
    /// The left factors of the element-by-element products that it is made of, each of which may have been meant otherwise.
    pub factors: Vec<Span>,
}

impl Operand {
    pub const UNKNOWN: Self = Self::Unsized(vec![]);

    pub fn array(sizes: Vec<usize>, values: Vec<Value>) -> Self {
        Array { sizes, values, ..Array::default() }.into()
    }

    pub fn sizes(&self) -> &[usize] {
        if let Self::Many(array) = self { &array.sizes } else { &[] }
    }

    pub fn values(&self) -> &[Value] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Many(array) => &array.values,
            Self::Unsized(_) => &[],
        }
    }

    /// The number, if it is one or a list of one.
    pub fn single(&self) -> Option<Value> {
        if let [only] = self.values() { Some(*only) } else { None }
    }

    /// The indices of the element at a place among its values.
    pub fn indices(&self, place: usize) -> Vec<i64> {
        if let Self::Many(array) = self { array.indices(place) } else { vec![] }
    }

    /// Its shape in words.
    pub fn described(&self) -> String {
        match self {
            Self::Many(array) => match array.sizes[..] {
                [length] => format!("a {} of {length}", if array.is_transposed { "row" } else { "vector" }),
                [rows, columns] => format!("a {rows} × {columns} matrix"),
                _ => format!("a {} array", array.sizes.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ")),
            },
            _ => "one number".into(),
        }
    }
}

impl From<Array> for Operand {
    fn from(array: Array) -> Self {
        if array.sizes.is_empty() { Self::One(array.values[0]) } else { Self::Many(Rc::new(array)) }
    }
}

impl Array {
    /// The same shape, with other values.
    pub fn with(&self, values: Vec<Value>) -> Self {
        Self { values, sizes: self.sizes.clone(), origin: self.origin.clone(), factors: self.factors.clone(), ..*self }
    }

    /// The least and the greatest of each index.
    pub fn extents(&self) -> Vec<[i64; 2]> {
        let first = |axis: usize| self.origin.get(axis).copied().unwrap_or(1);
        self.sizes.iter().enumerate().map(|(axis, &size)| [first(axis), first(axis) + size as i64 - 1]).collect()
    }

    fn indices(&self, place: usize) -> Vec<i64> {
        indices_at(&self.extents(), place)
    }

    pub fn get(&self, indices: &[i64]) -> Option<Value> {
        (indices.len() == self.sizes.len()).then_some(())?;
        let place = indices.iter().zip(&self.sizes).enumerate().try_fold(0, |place, (axis, (&index, &size))| {
            let offset = index - self.origin.get(axis).copied().unwrap_or(1);
            (0..size as i64).contains(&offset).then(|| place * size + offset as usize)
        });
        Some(self.values[place?])
    }
}

/// How many elements lie within these extents, or at most `usize::MAX`.
pub fn count(extents: &[[i64; 2]]) -> usize {
    extents
        .iter()
        .fold(1, |count, [first, last]| count.saturating_mul((last - first + 1).clamp(0, i32::MAX.into()) as usize))
}

/// The indices of one of the elements within these extents, which are counted by rows.
pub fn indices_at(extents: &[[i64; 2]], mut place: usize) -> Vec<i64> {
    let mut indices = vec![0; extents.len()];
    for (index, [first, last]) in indices.iter_mut().zip(extents).rev() {
        let size = (last - first + 1) as usize;
        (*index, place) = (first + (place % size) as i64, place / size);
    }
    indices
}
