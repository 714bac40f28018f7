//! Values that are only shown, such as those of named formulas. No search evaluates them.

use super::graph::{Graph, Value};
use super::tape::Tape;
use crate::maths::shown;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Readout {
    /// None where there is nothing to work out.
    tape: Option<Tape>,
    count: usize,
}

impl Readout {
    pub fn new(graph: &mut Graph, values: &[Value]) -> Self {
        let outputs: Vec<_> = values.iter().map(|&value| graph.id(value)).collect();
        Self { tape: (!values.is_empty()).then(|| Tape::new(graph, &outputs)), count: values.len() }
    }

    /// Roughly how many operations one point takes.
    pub fn cost(&self) -> usize {
        self.count + self.tape.as_ref().map_or(0, Tape::cost)
    }

    /// Writes its formulas into a graph again.
    pub fn replay(&self, graph: &mut Graph) -> Vec<Value> {
        self.tape.as_ref().map_or_else(Vec::new, |tape| tape.replay(graph))
    }

    /// A row of values for each point.
    pub fn at(&self, points: &[f64], dimension: usize) -> Vec<f64> {
        let mut values = vec![0.0; points.len() / dimension * self.count];
        self.tape.iter().for_each(|tape| tape.run(points, dimension, &mut values, &mut vec![]));
        values
    }
}

/// The `let`s whose values an answer shows.
#[derive(Default)]
pub struct Named {
    /// Each name, with the indices of each of its values.
    pub elements: Vec<(String, Vec<Vec<i64>>)>,
    pub readout: Readout,
}

pub fn element_name(name: &str, indices: &[i64]) -> String {
    if indices.is_empty() { name.into() } else { format!("{name}[{}]", listed(indices, ", ")) }
}

fn listed(indices: &[i64], separator: &str) -> String {
    indices.iter().map(i64::to_string).collect::<Vec<_>>().join(separator)
}

impl Named {
    /// Those that are defined at the point.
    pub fn at(&self, point: &[f64]) -> Vec<(String, f64)> {
        let names =
            self.elements.iter().flat_map(|(name, all)| all.iter().map(move |indices| element_name(name, indices)));
        names
            .zip(self.readout.at(point, point.len()).into_iter().map(|value| value + 0.0))
            .filter(|(_, value)| value.is_finite())
            .collect()
    }

    /// A column for each name and a row for each index, so that a simulation reads down the page.
    pub fn csv(&self, point: &[f64]) -> String {
        let (mut values, mut rows) =
            (self.readout.at(point, point.len()).into_iter(), BTreeMap::<Vec<i64>, usize>::new());
        let mut cells: Vec<Vec<(usize, f64)>> = Vec::new();
        for (column, (_, all)) in self.elements.iter().enumerate() {
            for (indices, value) in all.iter().zip(&mut values) {
                let row = *rows.entry(indices.clone()).or_insert(cells.len());
                cells.resize(cells.len().max(row + 1), vec![]);
                cells[row].push((column, value + 0.0));
            }
        }
        let mut csv: String =
            ["index"].into_iter().chain(self.elements.iter().flat_map(|(name, _)| [",", name])).collect();
        for (indices, &row) in &rows {
            csv.extend(["\n", &listed(indices, " ")]);
            let mut filled = 0;
            for &(column, value) in &cells[row] {
                let number = if value.is_finite() { shown(value, 17) } else { String::new() };
                csv.extend([",".repeat(column + 1 - std::mem::replace(&mut filled, column + 1)), number]);
            }
            csv.push_str(&",".repeat(self.elements.len() - filled));
        }
        csv + "\n"
    }
}
