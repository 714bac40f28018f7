//! Pasted text gives the problem that its author meant, or a refusal whose fixes work.

use crate::common::notations::{READ, REFUSED, UNFIXABLE};
use crate::common::{assert_same, seeded};
use apde::internal::language;
use apde::{Error, Problem, Settings, solve};
use proptest::prelude::*;
use proptest::sample::select;

#[test]
fn each_notation_gives_the_problem_that_was_meant() {
    READ.iter().for_each(|(text, meant)| assert_same(text, meant));
}

#[test]
fn each_notation_survives_being_written_as_text_and_as_latex() {
    for text in READ.iter().map(|(text, _)| *text).chain(apde::internal::gallery::PROBLEMS.map(|(_, text)| text)) {
        let statements = language::read(text).unwrap().statements;
        assert_same(&language::print(&statements), text);
        assert_same(&language::latex(&statements), text);
    }
}

#[test]
fn a_choice_is_listed_with_its_other_meaning_and_a_doubtful_one_warns() {
    for (text, words, warns, other) in [
        ("max xy, x + y = 2", "xy is read as x*y", false, "w, x, y in [-inf, inf]\nmaximize w\nx + y = 2"),
        ("min x\nx >= 2 (1)\nx <= 5 (2)", "(1) (2)", false, "minimize x\nx >= 2\nx <= 10"),
        ("x in [0, 9]\nmin x\n(2) x >= 2\n(3) x <= 5", "(2) (3)", true, "x in [0, 9]\nminimize x\n2*x >= 2\n3*x <= 5"),
        ("min x\nx <= 3 (2)", "as a factor", true, "minimize x\nx <= 3"),
        ("min y\n- x + y >= 2\n- x >= 1", "minus", true, "minimize y\nx + y >= 2\nx >= 1"),
        ("e1 in [0, 1]\nmin 2e1 + e1", "2e1", true, "a in [0, 1]\nminimize 3*a"),
        ("\\min x - {y + 1}", "braces", true, "minimize x - y - 1"),
        ("min x, x ∈ ℕ", "starting at 0", true, "integer x in [1, inf]\nminimize x"),
        ("x in [0, 1]\nlet f = x + 1\nmin f(x)", "formula f", true, "x in [0, 1]\nminimize (x + 1)*x"),
        ("x in [0, 1]\nlet cost = x + 1\nmin cost(x)", "a product", true, "x in [0, 1]\nminimize x + 1"),
        ("x, y in [0, 9]\nmin x\nx >= 0 y >= 0", "one chain", true, "x, y in [0, 9]\nminimize x\nx >= 0\ny >= 0"),
        ("max: x;\nc: x < 4;\nx >= 0;\nint x;", "strict", true, "integer x\nmaximize x\nx <= 4\nx >= 0"),
    ] {
        let solution = solve(&Problem::parse(text).unwrap(), &Settings::default().budget(5)).unwrap();
        let reading = solution.readings.iter().find(|reading| reading.text.contains(words));
        let reading = reading.unwrap_or_else(|| panic!("{text}: {:?}", solution.readings));
        assert_eq!(solution.warnings.contains(&reading.text), warns, "{text}");
        assert_same(&reading.fixes[0].apply(text), other);
    }
}

#[test]
fn latex_holds_no_letter_that_mathematics_cannot_set() {
    let text = "θ_max, größe, Δx2, wood₁, σ', ϕ, φ in [0, 1]\nλ_α[1..2] in [0, 1]\nminimize θ_max + 2größe + 3Δx2 + 4wood₁ + 5σ' + 6ϕ + 7φ + λ_α[1]";
    let written = language::latex(&language::read(text).unwrap().statements);
    assert!(written.replace("\\textit{größe}", "").is_ascii(), "{written}");
    assert_same(&written, text);
}

#[test]
fn every_reading_is_kept_at_its_place() {
    let text = format!("# é\r\nmin θ\r\n{}", "θ >= 1 (rye)\r\n".repeat(100));
    let readings = language::read(&text).unwrap().formula.shape.readings;
    let places: Vec<_> = readings.iter().map(|reading| (reading.line, reading.column, reading.length)).collect();
    assert_eq!(places, (3..103).map(|line| (line, 9, 3)).collect::<Vec<_>>());
}

fn mistakes(text: &str) -> Vec<Error> {
    Problem::parse(text).err().map_or_else(Vec::new, |first| [std::slice::from_ref(&first), first.others()].concat())
}

/// After any of its fixes, a mistake is no longer at its place.
fn assert_fixes_work(text: &str) {
    let count = |text: &str, error: &Error| {
        mistakes(text)
            .iter()
            .filter(|other| (other.message(), other.place()) == (error.message(), error.place()))
            .count()
    };
    for error in mistakes(text) {
        for fix in error.fixes() {
            // Taking out one of two stray brackets moves the other into its place.
            let is_paired = error.message().contains("never opened")
                && [")]", "))", "])", "]]", ")}", "})"].iter().any(|pair| text.contains(pair));
            assert!(count(&fix.apply(text), &error) <= usize::from(is_paired), "{text}\n{error}\n{fix:?}");
        }
    }
}

#[test]
fn doubtful_text_is_refused_with_a_fix_that_leads_to_a_problem() {
    for &(text, words) in REFUSED {
        let first = mistakes(text).into_iter().next().unwrap_or_else(|| panic!("accepted: {text}"));
        assert!(first.message().contains(words) && !first.fixes().is_empty(), "{text}: {first}");
        assert_fixes_work(text);
        let mut mended = text.to_owned();
        for _ in 0..3 {
            mended = mistakes(&mended)
                .first()
                .and_then(|error| error.fixes().first())
                .map_or_else(|| mended.clone(), |fix| fix.apply(&mended));
        }
        assert!(mistakes(&mended).is_empty(), "{text} became {mended}");
    }
}

#[test]
fn no_fix_is_offered_that_would_drop_what_the_text_means() {
    for (text, words) in UNFIXABLE {
        let found = mistakes(text);
        assert!(
            found.first().is_some_and(|first| first.message().contains(words) && first.fixes().is_empty()),
            "{text}: {found:?}"
        );
    }
    assert!(!mistakes("min x^2 between [1, 2]").is_empty());
}

#[test]
fn independent_mistakes_are_all_reported() {
    let lines = |text: &str| mistakes(text).iter().map(|error| error.place().unwrap().line).collect::<Vec<_>>();
    assert_eq!(lines("min sqr(x)\nx <= 2,5\nx >= 1\n(x + y <= 3\ny >= 1/2x"), [1, 2, 4, 5]);
    assert_eq!(lines("x[1..2] in [0, 1]\nmin x[3]\nx[0] <= 1"), [2, 3]);
}

#[test]
fn a_whole_program_gets_one_message_that_names_its_language() {
    for (text, language) in [
        ("from scipy.optimize import linprog\nres = linprog([1, 2])", "Python"),
        ("f = @(x) x(1)^2;\nx = fmincon(f, [1 1])", "MATLAB"),
        ("Variables x, z;\nEquations cost;\ncost.. z =e= x*x;\nSolve m using nlp minimizing z;", "GAMS"),
        ("var x >= 0;\nvar y >= 0;\nmaximize gain: 3*x + y;\nsubject to c: x + y <= 4;", "AMPL"),
        ("Minimize[{x^2 + y^2, x + y >= 1}, {x, y}]", "Mathematica"),
        ("f <- function(x) x^2\noptim(1, f)", "an R program"),
        ("using JuMP\n@variable(m, x >= 0)\n@objective(m, Min, x)", "JuMP"),
        ("c = np.array([1, 2])\nout = linprog(c, [[-1, -1]], [-3])", "Python"),
        ("goal = cp.Minimize(a**2)", "Python"),
        ("x = linprog(f, A, b)", "part of a program"),
        ("{\"optimize\": \"gain\"}", "JSON"),
        ("variables\nx in [-3, 2];\nminimize x^3;\nconstraints\nx^2 <= 4;\nend", "Ibex"),
        ("MINIMIZE\n2*u\nSUBJECT TO\n_C1: u <= 4\nVARIABLES\nu Continuous", "not negative by default"),
    ] {
        let found = mistakes(text);
        assert!(
            found.len() == 1 && found[0].message().contains(language) && found[0].message().contains("Paste only"),
            "{found:?}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_fix_removes_its_mistake_from_damaged_text(
        (text, _) in select([READ, REFUSED].concat()),
        place in 0.0..1.0,
        cut in 0..3usize,
        insert in select(&["", " ", "(", ")", ",5", "/2x", " 2", "%", "q", " kg", "\n", "^1/2", "|", "\\x"][..]),
    ) {
        let letters: Vec<char> = text.chars().collect();
        let at = (place * letters.len() as f64) as usize;
        assert_fixes_work(&[String::from_iter(&letters[..at]), insert.into(), letters.iter().skip(at + cut).collect()].concat());
    }
}

#[test]
fn a_second_objective_can_become_a_limit_with_a_slider() {
    for (second, limit) in [("maximize y", "y >= 1"), ("minimize y^2", "y^2 <= 1")] {
        let text = format!("x, y in [0, 4]\nminimize x\n{second}\ny <= x");
        let mended = mistakes(&text)[0].fixes()[0].apply(&text);
        assert_same(&mended, &format!("x, y in [0, 4]\nminimize x\n{limit}\ny <= x"));
        assert_eq!(language::read(&mended).unwrap().formula.shape.sliders.len(), 1);
    }
}
