//! A small set of constraints that cannot hold together, found by a deletion filter.
//!
//! # References
//! J. Chinneck and E. Dravnieks, "Locating minimal infeasible constraint sets in linear programs", 1991.

use super::tree::Tree;
use super::workspace::Workspace;
use crate::formula::curve::Curve;
use crate::formula::model::Model;
use crate::formula::ranges::Ranges;
use crate::formula::terms::Term;
use crate::local::exact::ExactSolver;
use crate::maths::interval::Interval;

/// The work for showing that all the constraints conflict, and then for all the tries at leaving some out.
const MAX_WORK: u64 = 200_000_000;
/// A try may take twice the work of the first proof, and this much more.
const SPARE_WORK: u64 = 2_000_000;

/// Whether these limits are proved impossible within so much work.
fn is_impossible(solver: &ExactSolver, limits: Vec<Interval>, most: u64, spent: &mut u64) -> bool {
    let mut workspace = Workspace::new(ExactSolver { work: 0, ..solver.clone() }, limits, 1);
    let mut tree = Tree::new(&workspace, None);
    while !tree.is_exhausted() && workspace.incumbent.is_none() && workspace.solver.work < most {
        tree.step(&mut workspace);
    }
    *spent += workspace.solver.work;
    workspace.incumbent.is_none() && tree.bound(&workspace) == f64::INFINITY
}

/// What is proved not to hold together within the declared bounds.
pub struct Conflict {
    /// The numbers of constraints, from 0.
    pub members: Vec<usize>,
    /// The outputs that take part only by needing a value, each with the functions in it that may have none.
    pub domains: Vec<(usize, String)>,
}

/// The names of the functions in an output that are undefined somewhere within these ranges, if there are any.
fn partial_functions(model: &Model, output: usize, ranges: &[Interval]) -> Option<String> {
    let (mut used, mut names) = (vec![false; model.terms.len()], vec![]);
    used[model.outputs[output]] = true;
    for (id, term) in model.terms.iter().enumerate().rev() {
        term.inputs().for_each(|input| used[input] |= used[id]);
        let name = match term {
            Term::Curve(curve, u) if !used[id] || curve.is_total(ranges[*u as usize]) => continue,
            Term::Curve(Curve::Function(function), _) => function.name(),
            Term::Curve(Curve::Entropy, _) => "ln",
            Term::Curve(Curve::Power(exponent), _) if exponent.value == 0.5 => "sqrt",
            Term::Curve(Curve::Power(exponent), _) if exponent.is_whole() => "a division",
            Term::Curve(Curve::Power(_), _) => "a fractional power",
            _ => continue,
        };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    (!names.is_empty()).then(|| names.join(" or "))
}

/// Sets apart the members that need not be met, only defined, and adds the objective if its domain plays a part.
fn with_domains(solver: &ExactSolver, mut members: Vec<usize>, mut limits: Vec<Interval>, most: u64) -> Conflict {
    let model = &solver.model;
    let declared = model.values(&model.variables.iter().map(|variable| variable.domain).collect::<Vec<_>>());
    let (mut domains, mut spent) = (vec![], 0);
    members.retain(|&k| {
        let Some(function) = partial_functions(model, k + 1, &declared).filter(|_| spent < MAX_WORK) else {
            return true;
        };
        let own = std::mem::replace(&mut limits[k], Interval::new(f64::MIN, f64::MAX));
        let is_domain = is_impossible(solver, limits.clone(), most, &mut spent);
        if is_domain {
            domains.push((k + 1, function))
        } else {
            limits[k] = own
        }
        !is_domain
    });
    let [alone, with_objective] = [Ranges::of_constraints, Ranges::new].map(|ranges| {
        let mut ranges = ranges(model, &limits);
        ranges.contract(model, &mut spent)
    });
    if alone && !with_objective {
        domains.extend(partial_functions(model, 0, &declared).map(|function| (0, function)));
    }
    Conflict { members, domains }
}

pub fn conflict(solver: &ExactSolver, band: f64) -> Option<Conflict> {
    let all = solver.model.limits(&solver.formula.shape, band);
    let only =
        |kept: &[usize]| (0..all.len()).map(|k| if kept.contains(&k) { all[k] } else { Interval::ENTIRE }).collect();
    let (mut kept, mut first, mut spent): (Vec<usize>, _, _) = ((0..all.len()).collect(), 0, 0);
    if !is_impossible(solver, all.clone(), MAX_WORK, &mut first) {
        return None;
    }
    let work_each = 2 * first + SPARE_WORK;
    // Halves are left out first, then quarters, and so on down to single constraints.
    let mut length = kept.len();
    while length > 0 {
        let mut start = 0;
        while start < kept.len() && spent < 2 * MAX_WORK {
            let rest = [&kept[..start], &kept[kept.len().min(start + length)..]].concat();
            if is_impossible(solver, only(&rest), work_each, &mut spent) { kept = rest } else { start += length }
        }
        length = if length == 1 { 0 } else { length.div_ceil(2) };
    }
    let limits = only(&kept);
    Some(with_domains(solver, kept, limits, work_each))
}
