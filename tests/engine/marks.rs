//! A text that may have been misread says so, and one that was not stays quiet.

use crate::common::assert_same;
use apde::Problem;
use apde::internal::gallery;
use apde::internal::language::read;

const SQUARES: &str = "let A = [[1, 2], [3, 5]]\nlet b = [1, 2]\nx[1..2] in [0, 9]\nX[1..2, 1..2] in [0, 9]\n";

fn doubts(text: &str) -> Vec<String> {
    let shape = read(text).unwrap_or_else(|error| panic!("{text}\n{error}")).formula.shape;
    shape.readings.into_iter().map(|reading| reading.text).filter(|text| shape.notes.contains(text)).collect()
}

fn assert_doubted(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        assert!(doubts(text).concat().contains(words), "{text}: {:?}", doubts(text));
    }
}

#[test]
fn a_misreading_leaves_its_mark_in_the_model() {
    assert_doubted(&[
        ("top = 3\nminimize (v - 5)^2", "top is read as a constant, and nothing uses it"),
        ("max x, x <= 4, w <= 3", "w is read as a free variable"),
        ("min x^2, x + y <= b, y >= 1", "b is read as a free variable"),
        ("min x^2\ns.t. p*q >= 3", "nothing links it"),
        ("max h\nh' = 3 - 2h\n0 <= h <= 8", "derivative"),
        ("min x[1]^2 + x[2]^2 + (x_N - 1)^2", "an element of x"),
        ("min x^2 + x, x_1 + x_2 = 1", "the vector that has x_1"),
        ("min x_a + x_b, x >= 0", "the vector that has x_a"),
        ("y'' = -y\nmaximize y\ny <= 3", "a derivative or a transpose of y"),
        ("x[1..3] in [0, 9]\nminimize sum(x)\nx(end) >= 2", "end has no value"),
        ("T = 2\nmin sum(t = 0..T, x[t]^2)\nxT = 1", "xT is read as x*T"),
        ("k<-2\nminimize (x - k)^2", "not as a definition"),
    ]);
}

#[test]
fn a_notation_with_two_customary_meanings_is_doubted() {
    let cases = [
        ("minimize sum(2*A*X)", "as the matrix product"),
        ("minimize np.sum(A*x)", "NumPy would broadcast"),
        ("minimize sum(x)\n|x| <= 1", "not as a norm"),
        ("minimize ||b × x||", "cross product"),
        ("let T = 2\nminimize sum(b^T*x)", "as a power"),
        ("minimize sum(x)\nsum(X) >= b", "every element of b"),
        ("minimize sum(x*x^T - A)", "a column times a row"),
        ("minimize sum([x[1] -x[2]] + b)", "not as a list"),
        ("minimize sum(x - 2*[1 -3])", "parting a list's values"),
    ];
    cases.iter().for_each(|(lines, words)| assert_doubted(&[(&format!("{SQUARES}{lines}"), words)]));
    assert_doubted(&[("c = [1; 2]\nmax c'*x\nx(2) <= 1\n0 <= x <= 4", "not as an element")]);
}

#[test]
fn only_words_that_are_known_to_be_harmless_are_left_out_in_silence() {
    assert_doubted(&[
        ("Let p, q be probabilities with p + q = 1. Minimize p^2 + q.", "probabilities"),
        ("Let a, b be lengths with a + b = 1. Minimize a^3 + b.", "lengths"),
        ("Find the square root of the maximum of x(4 - x).", "square root"),
        ("min x + y\nx, y >= 0 (countable)", "countable"),
        ("min x + y\nx + y >= 1 (x tops y)", "tops"),
        ("min x + y\nx + y >= 1 (soft limit)", "soft"),
        ("min x\nWhole cakes sold: x >= 1.5, x integer\nIdeally though: x >= 3", "Ideally"),
    ]);
}

#[test]
fn sound_texts_are_not_doubted() {
    let texts = [
        "Maximize Z = 3x + 5y subject to x + 2y ≤ 40 (labour hours), 3x + y ≤ 45 (wood), x, y, z ≥ 0 (signs)",
        "We want to find the values of x and y that minimize x^2 + y^2 subject to x + y = 2 using Lagrange multipliers",
        "minimize t\nt >= x^2\nt >= (x - 2)^2",
        "minimize 0\nx^2 + y^2 = 1\nx = y",
        "minimize (x - 3)^2\nx<-1",
        "minimize x_max\nx[1] <= x_max\nx[2] <= x_max\nx[1] + x[2] = 3",
        "minimize x + x1^2 + x2^2\nx >= x1 + x2",
        "n = 2\nminimize sum(i = 1..n, x[i]^2)\nlet spread = x[1] - x[2]",
        "let unused = 3\nx in [0, 1]\nminimize [x + 1]*[2 x - 1]",
        "dt = 0.5\ndx = 2\nminimize (v - dx/dt)^2",
        &format!("{SQUARES}minimize sum(A*X) + sum(A @ X) + sum(|x|) + sum(b · x)\nA*X <= 9\nx <= [4,7]"),
    ];
    for text in texts.into_iter().chain(gallery::PROBLEMS.map(|(_, text)| text)) {
        assert_eq!(doubts(text), [""; 0], "{text}");
    }
}

#[test]
fn a_fix_leads_to_the_problem_that_was_meant() {
    let fixed = |text: &str, which: usize| Problem::parse(text).err().unwrap().fixes()[which].apply(text);
    assert_same(&fixed("limit <- 7\nminimize x^2\nx <= limit", 0), "minimize x^2\nx <= 7");
    assert_same(&fixed("minimize x^2\nx <- 7", 1), "minimize x^2\nx < -7");
    assert_same(&fixed("x in [0, 9]\nminimize x\nx >= [2,5]", 0), "x in [0, 9]\nminimize x\nx >= 2.5");
    for derivative in ["dy/dt", "\\frac{\\mathrm{d}y}{\\mathrm{d}t}", "d^2y/dt^2", "d/dt y", "\\frac{d y}{d x}"] {
        let error = Problem::parse(&format!("minimize y^2\n{derivative} = 2y - 1")).err().unwrap();
        assert!(error.message().contains("derivative") && error.fixes().is_empty(), "{derivative}: {error}");
    }
}
