//! The simplex method in the local solver's place, on a large linear problem. A quadratic program would take the cube of
//! its size, and many of them.

use super::relaxation::Relaxation;
use super::workspace::Workspace;
use crate::formula::model::Model;
use crate::local::exact::LocalResult;
use crate::local::{Task, natural_unit};
use crate::maths::interval::Interval;

/// From so many variables on, the simplex method is the quicker.
const LEAST_VARIABLES: usize = 60;
/// A variable that is this near to a bound, in its own units, is on it.
const ON_BOUND: f64 = 1e-11;

pub fn is_large_program(model: &Model) -> bool {
    model.dimension() >= LEAST_VARIABLES && model.is_linear_program()
}

/// A local optimum of a task, from a start, with its discrete variables relaxed.
pub fn descend(workspace: &mut Workspace, task: &Task, start: &[f64], iterations: usize) -> LocalResult {
    let free = task.bounds.iter().filter(|bounds| !bounds.is_point()).count();
    if free < LEAST_VARIABLES || !workspace.model.is_linear_program() {
        return workspace.solver.solve(task, start, iterations);
    }
    match if iterations == 0 { Vertex::Optimal(start.into()) } else { vertex(workspace, task) } {
        Vertex::Optimal(point) => settle(workspace, task, &point),
        Vertex::None => workspace.solver.iterate(start).into(),
        Vertex::Unknown => workspace.solver.solve(task, start, iterations),
    }
}

/// Puts a vertex's last digits right. Most of its variables are on a bound, and are held there if that will do.
fn settle(workspace: &mut Workspace, task: &Task, point: &[f64]) -> LocalResult {
    let held = |(&x, &bounds): (&f64, &Interval)| {
        let is_on = |end: &f64| (x - end).abs() <= ON_BOUND * natural_unit(x, bounds);
        [bounds.low, bounds.high].into_iter().find(is_on).map_or(bounds, Interval::point)
    };
    let narrow = Task { bounds: point.iter().zip(&task.bounds).map(held).collect(), ..task.clone() };
    let result = workspace.solver.solve(&narrow, point, 0);
    if result.iterate.meets(&task.limits) { result } else { workspace.solver.solve(task, point, 0) }
}

enum Vertex {
    Optimal(Vec<f64>),
    /// No point is feasible.
    None,
    Unknown,
}

fn vertex(workspace: &mut Workspace, task: &Task) -> Vertex {
    let model = workspace.model.clone();
    let Some(mut ranges) = workspace.root.as_deref().cloned() else { return Vertex::None };
    for (k, (variable, bounds)) in model.variables.iter().zip(&task.bounds).enumerate() {
        if variable.allowed(ranges.of[k]) != *bounds {
            ranges.narrow(&model, k, Interval::new(variable.only(bounds.low).low, variable.only(bounds.high).high));
        }
    }
    let (cost, work) = (workspace.cost(), &mut workspace.solver.work);
    let Some(mut relaxation) = Relaxation::new(&model, &ranges, [None; 2], work) else { return Vertex::Unknown };
    let relaxed = relaxation.minimize(&cost, f64::INFINITY, 1, work);
    match relaxed.values {
        Some(values) => Vertex::Optimal(values[..model.dimension()].into()),
        None if relaxed.bound == f64::INFINITY => Vertex::None,
        None => Vertex::Unknown,
    }
}
