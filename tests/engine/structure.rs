//! What is computed from a formula, on random problems: derivatives, ranges, answers and proofs.

use crate::common::trees::trees;
use crate::common::{close, seeded, solved, values};
use apde::internal::{Interval, Ranges, Slopes, evaluator, language};
use apde::{Problem, ProofStatus, Settings, Status};
use proptest::collection::vec;
use proptest::prelude::*;
use std::cell::Cell;

fn text(objective: &str, constraint: &str, limit: f64) -> String {
    format!("x[1..3] in [-3, 3]\nlet i0 = 2\nminimize {objective}\n({constraint}) + 0*x[1] <= {limit:?}")
}

#[test]
fn derivatives_agree_with_differences() {
    let compared = Cell::new(0);
    proptest!(seeded(4000), |(tree in trees(), point in vec(-3.0..3.0, 3))| {
        let formula = language::read(&text(&tree.text(0), "0", 1.0))?.formula;
        let model = formula.model().unwrap();
        let slopes_at = |k: usize, step: f64| {
            let moved: Vec<f64> = (0..3).map(|j| point[j] + if j == k { step } else { 0.0 }).collect();
            let (slopes, mut gradient) = (Slopes::new(model, model.values(&moved)), [0.0; 3]);
            slopes.gradient(model.outputs[0]).for_each(|(j, slope)| gradient[j] = slope);
            ([vec![tree.walk(&moved, 2.0, &mut || 1.0)], gradient.into()].concat(), slopes)
        };
        let (here, slopes) = slopes_at(0, 0.0);
        let weights = (0..model.terms.len()).map(|term| f64::from(term == model.outputs[0])).collect();
        let hessian = slopes.hessian(weights, &[0, 1, 2], 3, &mut 0);
        for k in 0..3 {
            // The value's differences give the gradient, and the gradient's give the Hessian.
            for (part, exact) in [(0, here[k + 1])].into_iter().chain((0..=k).map(|j| (j + 1, hessian[3 * k + j]))) {
                let rate = |step: f64| (slopes_at(k, step).0[part] - here[part]) / step;
                let [near, far] = [1e-5, 2e-5].map(|step| 0.5 * (rate(step) + rate(-step)));
                if here[0].abs() < 1e4 && here[part].abs() < 1e4 && close(near, far, 1e-6) && close(rate(1e-5), rate(-1e-5), 1e-2) && slopes.total && !exact.is_nan() {
                    prop_assert!(close(exact, near, 1e-4), "{} at {point:?}: {exact}, not {near}", tree.text(0));
                    compared.update(|count| count + usize::from(near != 0.0));
                }
            }
        }
    });
    assert!(compared.get() > 5000, "{compared:?}");
}

#[test]
fn propagation_never_cuts_off_a_feasible_point() {
    let narrowed = Cell::new(0);
    proptest!(seeded(6000), |(trees in [trees(), trees()], point in vec(-3.0..3.0, 3), room in 0.0..1.0_f64)| {
        let at_point = |tree: &crate::common::trees::Tree| {
            let formula = language::read(&text("0", &tree.text(0), 0.0)).unwrap().formula;
            let model = formula.model().unwrap();
            model.values(&point.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>())[model.outputs[1]]
        };
        let [f, g] = trees.each_ref().map(at_point);
        let is_plain = trees.iter().all(|tree| tree.walk(&point, 2.0, &mut || 1.0).is_finite());
        if is_plain && f.is_bounded() && g.is_bounded() {
            let formula = language::read(&text(&trees[0].text(0), &trees[1].text(0), 0.0))?.formula;
            let model = formula.model().unwrap();
            let mut ranges = Ranges::new(model, &[g + Interval::new(-room, 0.0)]);
            ranges.narrow(model, model.outputs[0], Interval::at_most(f.high));
            prop_assert!(ranges.propagate(model, &mut 0) && point.iter().zip(&ranges.of).all(|(&x, range)| range.contains(x)));
            narrowed.update(|count| count + usize::from(ranges.of[..3].iter().any(|range| range.width() < 5.0)));
        }
    });
    assert!(narrowed.get() > 1000, "{narrowed:?}");
}

#[test]
fn no_sampled_feasible_point_beats_the_bound() {
    let proved = Cell::new(0);
    proptest!(seeded(500), |(trees in [trees(), trees()], limit in -1.0..2.0, points in vec(-3.0..3.0, 3000))| {
        let text = text(&trees[0].text(0), &trees[1].text(0), limit);
        let problem = Problem::parse(&text)?;
        let mut search = apde::internal::Search::new(&problem, &Settings::default().prove(true).budget(40))?;
        (0..2).try_for_each(|_| search.step(&mut vec![]))?;
        let proof = search.solution().proof.unwrap();
        let bound = if proof.status == ProofStatus::Infeasible { f64::INFINITY } else { proof.bound.unwrap_or(f64::NEG_INFINITY) };
        let model = evaluator(&problem).formula().unwrap().model().unwrap();
        for (row, point) in values(&problem, &points).chunks(2).zip(points.chunks(3)) {
            // Rounding can make a value up, as in sin(exp(50)), so a witness must hold in intervals too.
            let exact = || model.values(&point.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>());
            let beats = |exact: Vec<Interval>| model.outputs.iter().zip([bound, 0.0]).all(|(&output, most)| !exact[output].is_empty() && exact[output].high < most);
            prop_assert!(!(row[1] < 0.0 && row[0] < bound && beats(exact())), "{text}\n{proof:?} at {point:?}");
        }
        proved.update(|count| count + usize::from(proof.status != ProofStatus::Open));
    });
    assert!(proved.get() > 300, "{proved:?}");
}

fn linear(coefficients: &[i32]) -> String {
    coefficients.iter().zip(["x", "y", "z"]).map(|(by, name)| format!("({by})*{name}")).collect::<Vec<_>>().join(" + ")
}

fn dot(a: &[i32], b: &[f64; 3]) -> f64 {
    a.iter().zip(b).map(|(&a, b)| f64::from(a) * b).sum()
}

fn determinant([a, b, c]: [[f64; 3]; 3]) -> f64 {
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0])
}

fn assert_agrees(text: &str, best: Option<f64>) -> Result<(), TestCaseError> {
    let found = solved(text, &Settings::default().prove(true));
    let status = found.proof.unwrap().status;
    match best {
        Some(best) => prop_assert!(
            status == ProofStatus::Optimal && close(found.objective.unwrap(), best, 1e-11) && found.warnings.is_empty(),
            "{text}\n{found:?}, not {best}"
        ),
        None => {
            prop_assert!(status == ProofStatus::Infeasible && found.status == Status::Infeasible, "{text}\n{found:?}")
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(400))]

    /// The vertices come from Cramer's rule on every three planes.
    #[test]
    fn linear_programs_agree_with_their_vertices(cost in vec(-9..10, 3), rows in vec(vec(-4..5, 4), 1..7)) {
        let walls = (0..3).flat_map(|k| [(1, 5), (-1, 2)].map(|(sign, end)| (0..4).map(|j| if j == k { sign } else if j == 3 { end } else { 0 }).collect()));
        let planes: Vec<Vec<i32>> = rows.iter().cloned().chain(walls).collect();
        let mut best: Option<f64> = None;
        for pick in (0..planes.len().pow(3)).map(|n| [n, n / planes.len(), n / planes.len().pow(2)].map(|k| &planes[k % planes.len()])) {
            let with = |swapped: usize| determinant(pick.map(|plane| [0, 1, 2].map(|j| f64::from(plane[if j == swapped { 3 } else { j }]))));
            let vertex = [0, 1, 2].map(|j| with(j) / with(3));
            if with(3) != 0.0 && planes.iter().all(|plane| dot(plane, &vertex) <= f64::from(plane[3]) + 1e-9) {
                best = Some(best.map_or(dot(&cost, &vertex), |best| best.min(dot(&cost, &vertex))));
            }
        }
        let constraints: String = rows.iter().map(|row| format!("{} <= {}\n", linear(row), row[3])).collect();
        assert_agrees(&format!("x, y, z in [-2, 5]\nminimize {}\n{constraints}", linear(&cost)), best)?;
    }

    #[test]
    fn small_whole_problems_agree_with_enumeration(cost in vec(-9..10, 4), rows in vec((vec(-6..7, 4), 0..3usize), 1..4)) {
        let objective = |p: &[f64; 3]| dot(&cost, p) + f64::from(cost[3]) * p[0] * p[1] * p[2];
        let holds = |p: &[f64; 3]| rows.iter().all(|(row, kind)| {
            let over = dot(row, p) + p[0] * p[1] - f64::from(row[3]);
            [over <= 0.0, over < 0.0, over == 0.0][*kind]
        });
        let points = (0..512).map(|n| [n % 8, n / 8 % 8, n / 64].map(|k| f64::from(k) - 3.0));
        let constraints: String = rows.iter().map(|(row, kind)| format!("0.1({} + x*y) {} {:?}\n", linear(row), ["<=", "<", "="][*kind], f64::from(row[3]) / 10.0)).collect();
        let text = format!("integer x, y, z in [-3, 4]\nminimize {} + ({})*x*y*z\n{constraints}", linear(&cost), cost[3]);
        assert_agrees(&text, points.filter(holds).map(|p| objective(&p)).reduce(f64::min))?;
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn units_do_not_move_the_answer(a in 0.5..3.0, b in -2.0..-0.5, powers in vec(-1..2, 3), is_open in any::<bool>()) {
        let answer = |powers: &[i32]| {
            let [f, g, h] = [0, 1, 2].map(|k| format!("1e{}", 9 * powers[k]));
            let bounds = if is_open { "" } else { "x, y, z in [-9, 9]\n" };
            let text = format!("{bounds}minimize {f}*((x - {a})^2 + (y - ({b}))^2 + z^4 + z)\n{g}*(x^2 + y^2 + z^2) = {g}*4\n{h}*(x + y) <= {h}*0.1");
            solved(&text, &Settings::default().budget(3000))
        };
        let (plain, scaled) = (answer(&[0; 3]), answer(&powers));
        prop_assert!(scaled.warnings.is_empty() && scaled.status == Status::Feasible, "{scaled:?}");
        prop_assert!(plain.variables.iter().zip(&scaled.variables).all(|(a, b)| close(a.1, b.1, 1e-8)), "{plain:?}\n{scaled:?}");
    }
}
