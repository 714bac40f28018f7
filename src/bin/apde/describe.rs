//! A result in words.

use apde::internal::shown;
use apde::{ConstraintValue, Ending, Proof, Reading, Solution, Status, Stop};

/// The digits that a converged value can be trusted to. The JSON has them all.
const DIGITS: usize = 10;
const MAX_FORMULAS: usize = 12;
/// The warnings at the end have the rest.
const MAX_DOUBTS: usize = 5;
const MAX_PLAIN_LINES: usize = 30;
const MAX_PLAIN_WIDTH: usize = 200;

fn headline(solution: &Solution) -> String {
    let widened =
        solution.widened.map_or_else(String::new, |band| format!(" only with the equalities widened by {band:e}"));
    match (solution.ending, solution.proof) {
        (Ending::Unbounded, _) => "UNBOUNDED. There is no optimum; this is a feasible point on the way.".into(),
        (Ending::Limit, _) => {
            "NO OPTIMUM. The best value is a limit that no point reaches; this is a point on the way.".into()
        }
        (Ending::Optimal, _) if solution.widened.is_some() => {
            format!("Feasible{widened}, and optimal within that band.")
        }
        (Ending::Optimal, _) => "Proved optimal.".into(),
        (Ending::Infeasible, _) => {
            "PROVED IMPOSSIBLE. No point meets the constraints; this is the nearest that was tried.".into()
        }
        (Ending::BestFound, Some(Proof { bound, .. })) => {
            let bound =
                bound.map_or_else(String::new, |bound| format!(" Nothing is better than {}.", shown(bound, DIGITS)));
            format!("Feasible point found{widened}, but not proved optimal.{bound}")
        }
        (Ending::BestFound, None) => format!("Feasible point found{widened}."),
        _ if solution.status == Status::Undefined => {
            "NO DEFINED POINT FOUND. The objective or a constraint was NaN or infinite everywhere tried.".into()
        }
        _ => "NO FEASIBLE POINT FOUND. One may still exist; this is the nearest that was tried.".into(),
    }
}

fn constraint_line(constraint: &ConstraintValue, maximize: bool) -> String {
    let state = match constraint {
        ConstraintValue { active: true, .. } => "active",
        ConstraintValue { satisfied: true, .. } => "met",
        _ => "BROKEN",
    };
    let price = constraint.multiplier.filter(|&rate| rate != 0.0).map_or_else(String::new, |rate| {
        let verb = if (rate > 0.0) == maximize { "is worth" } else { "costs" };
        format!("   (one more unit on the right {verb} {})", shown(rate.abs(), 6))
    });
    let value = constraint.value.map_or_else(|| "undefined".into(), |value| shown(value, 6));
    format!("  {state:6} {value:>12}  {}{price}", constraint.text)
}

/// The other points that tie, and whether those are all.
fn optima(solution: &Solution) -> Vec<String> {
    let Some((optima, ties)) = solution.optima.as_ref().zip(solution.ties.as_ref()) else { return vec![] };
    let listed = |pairs: &[(String, f64)], form: fn(&str, String) -> String| {
        pairs.iter().map(|(name, value)| form(name, shown(*value, DIGITS))).collect::<Vec<_>>().join(", ")
    };
    let mut lines = vec![];
    if optima.len() > 1 {
        lines.push("\nalso at".into());
        lines.extend(optima[1..].iter().map(|point| format!("  {}", listed(point, |name, x| format!("{name} = {x}")))));
    }
    let repeats = listed(&ties.periods, |name, period| format!("every {period} in {name}"));
    let notes = [
        (ties.edge, "A whole edge of points ties.".into()),
        (!repeats.is_empty(), format!("The optima repeat {repeats}.")),
        (ties.complete, "It is proved that there is no other optimum.".into()),
        (!ties.complete && !ties.edge && optima.len() > 1, "There may be others.".into()),
    ];
    let notes: Vec<String> = notes.into_iter().filter_map(|(holds, note)| holds.then_some(note)).collect();
    lines.extend((!notes.is_empty()).then(|| format!("\n{}", notes.join(" "))));
    lines
}

/// The readings whose other meaning is plausible. The headline holds only if each was taken as it was meant.
fn doubts(solution: &Solution) -> Vec<&Reading> {
    solution.readings.iter().filter(|reading| solution.warnings.contains(&reading.text)).collect()
}

fn plain_form_lines(plain_form: &str) -> Vec<String> {
    let shown = |line: &str| match line.char_indices().nth(MAX_PLAIN_WIDTH) {
        Some((end, _)) => format!("  {}…", &line[..end]),
        None => format!("  {line}"),
    };
    let mut lines = vec!["\nunderstood as".into()];
    lines.extend(plain_form.lines().take(MAX_PLAIN_LINES).map(shown));
    let more = plain_form.lines().skip(MAX_PLAIN_LINES).count();
    lines.extend((more > 0).then(|| format!("  and {more} more lines, which `apde show` prints")));
    lines
}

/// `plain_form` is what an imported text was understood as.
pub fn describe(solution: &Solution, maximize: bool, plain_form: Option<&str>) -> String {
    let doubts = doubts(solution);
    let mut lines = vec![headline(solution)];
    if !doubts.is_empty() {
        lines[0].insert_str(0, "CHECK THE READING. As the text was read: ");
        lines.extend(doubts.iter().take(MAX_DOUBTS).map(|doubt| format!("  line {}: {}", doubt.line, doubt.text)));
    }
    lines.extend(plain_form.into_iter().flat_map(plain_form_lines));
    if let Some(objective) = solution.objective {
        lines.push(format!("\nobjective = {}", shown(objective, DIGITS)));
        lines.extend(solution.variables.iter().map(|(name, value)| {
            let place = if solution.at_bound.contains(name) { "   (on its bound)" } else { "" };
            format!("  {name} = {}{place}", shown(*value, DIGITS))
        }));
        lines.extend((!solution.formulas.is_empty()).then(|| "\nformulas".into()));
        let formulas = solution.formulas.iter().take(MAX_FORMULAS);
        lines.extend(formulas.map(|(name, value)| format!("  {name} = {}", shown(*value, DIGITS))));
        let more = solution.formulas.len().saturating_sub(MAX_FORMULAS);
        lines.extend((more > 0).then(|| format!("  and {more} more, which --formulas writes")));
        lines.extend((!solution.constraints.is_empty()).then(|| "\nconstraints".into()));
        lines.extend(solution.constraints.iter().map(|constraint| constraint_line(constraint, maximize)));
    }
    lines.extend(optima(solution));
    let instance = solution.instance.map_or_else(String::new, |name| format!(", {name} instance"));
    let recipe = solution.recipe.as_ref().map_or_else(String::new, |label| format!(" with the recipe {label}"));
    let boxes = solution.proof.map_or_else(String::new, |proof| {
        format!(" and {} {}", proof.boxes, if proof.boxes == 1 { "box" } else { "boxes" })
    });
    let reason = if solution.stop == Stop::Proof { "with the proof, after" } else { "at the budget of" };
    lines.push(format!(
        "\n{}{recipe}, seed {}{instance}: stopped {reason} {} evaluations{boxes}",
        solution.algorithm, solution.seed, solution.evaluations
    ));
    lines.extend(solution.warnings.iter().map(|warning| format!("warning: {warning}")));
    lines.join("\n")
}
