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
    /// Whether it is a vector that has been transposed.
    pub is_row: bool,
    pub suspects: Suspects,
}

/// The parts of an array's formula that may have been meant otherwise. They never change its value. They only lead to a
/// refusal, where the array is put to a use that shows the other meaning.
#[derive(Clone, Default)]
pub struct Suspects {
    /// The right factors of products of two vectors, which may have been meant as inner products.
    pub products: Vec<Span>,
    /// A power or a divisor that was taken element by element, and may have been meant of the whole array.
    pub power: Option<Span>,
}

impl Suspects {
    /// Keeps a long sum of products from taking quadratic time.
    const MAX_PRODUCTS: usize = 16;

    pub fn join(&mut self, other: &Self) {
        let room = Self::MAX_PRODUCTS.saturating_sub(self.products.len());
        self.products.extend(other.products.iter().take(room));
        self.power = self.power.or(other.power);
    }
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

    /// The same array, with a change to what is suspected of it.
    pub fn suspecting(mut self, change: impl FnOnce(&mut Suspects)) -> Self {
        if let Self::Many(array) = &mut self {
            change(&mut Rc::make_mut(array).suspects);
        }
        self
    }

    /// The indices of the element at a place among its values.
    pub fn indices(&self, place: usize) -> Vec<i64> {
        if let Self::Many(array) = self { array.indices(place) } else { vec![] }
    }

    /// Its shape in words.
    pub fn described(&self) -> String {
        match self {
            Self::Many(array) => match array.sizes[..] {
                [length] => format!("a {} of {length}", if array.is_row { "row" } else { "vector" }),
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
        Self {
            values,
            sizes: self.sizes.clone(),
            origin: self.origin.clone(),
            suspects: self.suspects.clone(),
            ..*self
        }
    }

    pub fn is_vector(&self) -> bool {
        self.sizes.len() == 1
    }

    /// Whether it has two indices or more, and several elements.
    pub fn is_table(&self) -> bool {
        self.sizes.len() > 1 && self.values.len() > 1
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
        if indices.len() != self.sizes.len() {
            return None;
        }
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
