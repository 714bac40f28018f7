//! Vectors, matrices, recurrences and conditions, each against the same problem written out in numbers.

use crate::common::{assert_same, close, seeded, values};
use apde::internal::evaluator;
use apde::internal::language::{latex, print, read};
use apde::{Problem, Settings, solve};
use proptest::collection::vec;
use proptest::prelude::*;

const LP: &str = "minimize 3a + 4b\na + 3b >= 6\n2a + b >= 4\na >= 0\nb >= 0";
const QP: &str = "minimize 2a^2 + 2a*b + 3b^2\na + b = 1";
const FIT: &str = "minimize (a - 1)^2 + (a + b - 2)^2 + (a + 2b - 4)^2";

/// Each text, and what it means.
#[rustfmt::skip]
const SAME: &[(&str, &str)] = &[
    ("let c = [3, 4]\nlet A = [[1, 3], [2, 1]]\nlet b = [6, 4]\nx[1..2] in [-inf, inf]\nminimize c^T x\nA x >= b\nx >= 0", LP),
    ("c = [3; 4]; A = [1 3; 2 1]; b = [6; 4];\nmin c'*x\nA*x >= b\nx >= 0", LP),
    ("c = [3 4]'\nA = [1 3\n2 1]\nb = [6 4]'\nmin c'x s.t. Ax ≥ b, x ≥ 0", LP),
    ("c = [3, 4]\nA = [[1, 3], [2, 1]]\nb = [6, 4]\nminimize cᵀx subject to Ax ≥ b, x ≥ 0", LP),
    ("min c^Tx s.t. Ax >= b, x >= 0 where c = (3, 4)^T, A = [[1, 3], [2, 1]], b = (6, 4)^T", LP),
    ("c = np.array([3, 4])\nA = np.array([[1, 3], [2, 1]])\nb = np.array([6, 4])\nminimize c @ x\nA @ x >= b\nx >= 0", LP),
    ("let c = [3, 4]\nlet A = [[1, 2], [3, 1]]\nlet b = [6, 4]\nminimize dot(c, x)\nA.T @ x >= b\nx >= 0", LP),
    ("let c = [3, 4]\nlet A = [[1, 3], [2, 1]]\nlet b = [6, 4]\nminimize c · x\nA[i]^T x >= b[i] for i = 1..2\nx >= 0", LP),
    ("let c = [3, 4]\nlet A = [[1, 3], [2, 1]]\nlet b = [6, 4]\nminimize sum(c*x)\nsum(A[i]*x) >= b[i] for i = 1..2\nx >= 0", LP),
    ("let A = [[1, 3], [2, 1]]\nminimize 3x_1 + 4x_2\nAx >= [6, 4]\nx >= 0", LP),
    ("\\min_{x} \\; \\mathbf{c}^\\top \\mathbf{x} \\quad \\text{s.t.} \\quad A\\mathbf{x} \\ge \\mathbf{b}, \\; \\mathbf{x} \\ge \\mathbf{0} \\\\
      \\mathbf{c} = \\begin{bmatrix} 3 \\\\ 4 \\end{bmatrix}, A = \\begin{pmatrix} 1 & 3 \\\\ 2 & 1 \\end{pmatrix}, \\mathbf{b} = \\begin{bmatrix} 6 & 4 \\end{bmatrix}^T", LP),
    ("\\min \\langle c, x \\rangle \\\\ \\begin{bmatrix} 1 & 3 \\\\ 2 & 1 \\end{bmatrix} \\begin{bmatrix} x_1 \\\\ x_2 \\end{bmatrix} \\geq \\begin{bmatrix} 6 \\\\ 4 \\end{bmatrix} \\\\ x \\ge 0 \\\\ c = [3, 4]", LP),
    ("let Q = [[2, 1], [1, 3]]\nminimize x^T Q x\nsum(x) = 1", QP),
    ("Q = [4 2; 2 6]\nminimize 0.5*x'*Q*x\nsum(x) == 1", QP),
    ("\\min \\frac{1}{2} x^{T}Qx \\text{ s.t. } \\mathbf{1}^T x = 1, \\quad Q = [[4, 2], [2, 6]]", QP),
    ("let Q = [[2, 1], [1, 3]]\nminimize x @ Q @ x\n\\sum_i x_i = 1", QP),
    ("let Q = [[2, 1], [1, 3]]\nlet m = [1, 2]\nminimize (x - m)^T Q(x - m)", "minimize 2(a - 1)^2 + 2(a - 1)*(b - 2) + 3(b - 2)^2"),
    ("let A = [[1, 0], [1, 1], [1, 2]]\nlet b = [1, 2, 4]\nminimize ||A x - b||^2", FIT),
    ("A = [1 0; 1 1; 1 2]; b = [1; 2; 4]\nmin (A*x - b)'*(A*x - b)", FIT),
    ("A = [1 0; 1 1; 1 2]; b = [1; 2; 4]\n\\min_x \\|Ax - b\\|_2^2", FIT),
    ("A = [1 0; 1 1; 1 2]; b = [1; 2; 4]\n\\min_{x \\in \\mathbb{R}^2} \\left\\lVert Ax - b \\right\\rVert^2_2", FIT),
    ("A = [1 0; 1 1; 1 2]; b = [1; 2; 4]\nmin np.linalg.norm(A @ x - b)**2", FIT),
    ("let A = [[1, 0], [1, 1], [1, 2]]\nlet b = [1, 2, 4]\nlet r = A x - b\nminimize x^T A^T A x - 2b^T A x + b^T b + sum(r - r)", FIT),
    ("let t = [0, 1, 2]\nlet y = [1, 2, 4]\nminimize sum((a + b*t - y)^2)", FIT),
    ("let p = [1, 2]\nminimize ||x - p||_1 + ||x||_inf + norm(x, 3)", "minimize abs(a - 1) + abs(b - 2) + max(abs(a), abs(b)) + (abs(a)^3 + abs(b)^3)^(1/3)"),
    ("let p = [1, 2]\nminimize ‖x - p‖₂ + 2‖x‖_∞", "minimize sqrt((a - 1)^2 + (b - 2)^2) + 2max(abs(a), abs(b))"),
    ("min ||x||^2, x_1 + x_2 = 5", "minimize a^2 + b^2\na + b = 5"),
    ("let A = [[1, 0], [1, 1]]\nlet b = [1, 2]\nminimize t\nA x - b <= t", "minimize a\nb - 1 <= a\nb + c - 2 <= a"),
    ("let v = [5, 4]\nlet w = [2, 3]\nbinary x\nmaximize v*x\nw*x <= 4", "binary a, b\nmaximize 5a + 4b\n2a + 3b <= 4"),
    ("let v = [5, 4]\nlet w = [2, 3]\nbinary x\nmaximize sum(v*x)\nsum(w*x) <= 4", "binary a, b\nmaximize 5a + 4b\n2a + 3b <= 4"),
    ("let c = [1, 2]\nlet u = [3, 4]\nmaximize c^T x\n0 <= x <= 2u", "a in [0, 6]\nb in [0, 8]\nmaximize a + 2b"),
    ("\\max c^T x, \\; x \\in [0, 1]^2, \\; c = [1, 2]", "a, b in [0, 1]\nmaximize a + 2b"),
    ("let u = [3, 4]\nx[1..2] in [-u, u]\nminimize max(x) - min(x) + prod(x)", "a in [-3, 3]\nb in [-4, 4]\nminimize max(a, b) - min(a, b) + a*b"),
    ("x[1..3] in [0, 1]\nminimize sum(x[1..2])\nx[2..3] >= x[1..2]", "a, b, c in [0, 1]\nminimize a + b\nb >= a\nc >= b"),
    ("p[1..2, 1..2] in [0, 9]\nmaximize ||p[1] - p[2]||", "a, b, c, d in [0, 9]\nmaximize sqrt((a - c)^2 + (b - d)^2)"),
    ("c = [3; 4];\nmin c'*x\n[1 3; 2 1]*x >= ...\n  [6; 4]\nx >= zeros(2, 1)", LP),
    ("c = [3, 4]\nA = [1, 3; ...\n 2, 1]\n\\min c^T x \\\\ A x \\succeq [6, 4], x \\succeq 0", LP),
    ("Q = 1e-1*[20 10\n10 30];\nmin x'*Q*x\nones(1, 2)*x = 1", QP),
    ("c = [1 -1/2 sqrt(4)]\nmin c*x'", "minimize a - b/2 + 2c"),
    ("X[1..2, 1..2] in [0, 9]\nminimize 1^T diag(X)^2\n1^T X = [3, 4]^T", "a, b, c, d in [0, 9]\nminimize a^2 + d^2\na + c = 3\nb + d = 4"),
    ("x[1..2] in [0, 9]\nminimize sum(x - [4\n - 1])\nx <= [4\n-1]", "a, b in [0, 9]\nminimize a + b - 6\na <= 4\nb <= -1"),
    ("C = [1 2; 3 4]\nX[1..2, 1..2] in [0, 9]\n\\min \\langle C, X \\rangle", "a, b, c, d in [0, 9]\nminimize a + 2b + 3c + 4d"),
    // These meant this before there were vectors.
    ("let C = [[1, 2], [3, 4]]\nX[1..2, 1..2] in [0, 9]\nminimize sum(C*X)", "a, b, c, d in [0, 9]\nminimize a + 2b + 3c + 4d"),
    ("let c = [3, 4]\nx[1..2] in [0, 9]\nminimize c(2)*x(1)\nx(2) >= 1", "a, b in [0, 9]\nminimize 4a\nb >= 1"),
    ("let T = 2\nlet r = [2, 3]\nx[1..2] in [0, 9]\nminimize sum(r^T*x) + 2^T", "a, b in [0, 9]\nminimize 4a + 9b + 4"),
    ("x[1..2], y in [0, 9]\nminimize y\nx[i] >= i for i = 1..2, y >= 3", "a, b, c in [0, 9]\nminimize c\na >= 1\nb >= 2\nc >= 3"),
    ("norm, dot in [0, 9]\nminimize norm(dot + 1)", "a, b in [0, 9]\nminimize a*(b + 1)"),
    // Formulas with indices.
    ("let s[t+2] = s[t+1] + k*s[t] for t = 0..1\nlet s[0] = 1\nlet s[1] = 2\nminimize s[3]", "minimize 2 + k + 2k"),
    ("let s[t] = k*s[t+1] for t = 0..1\nlet s[2] = 3\nminimize s[0] + length(s)", "minimize 3k^2 + 3"),
    ("let f(t) = k*s[t]\nlet n = s[0]\nlet s[0] = 2\nlet s[t+1] = s[t] - f(t)/n for t = 0..1\nminimize s[2]", "minimize 2(1 - k/2)^2"),
    ("let s[t] = if(t = 0, 1, k*s[t-1]) for t = 0..2\nminimize sum(s)\ns <= 5", "minimize 1 + k + k^2\n1 <= 5\nk <= 5\nk^2 <= 5"),
    ("let A = [[1, 1], [0, 1]]\nlet z[0] = [0, 0]\nlet z[t+1] = A z[t] + [0, u[t]] for t = 0..1\nmaximize z[2, 1]\nz[2] <= [7, 8]", "maximize a\na <= 7\na + b <= 8"),
    ("let h[i] = i/2 for i = 1..2\nx[i] in [0, h[i]] for i = 1..2\nlet d[i] = x[i]^2\nminimize sum(d)", "a in [0, 0.5]\nb in [0, 1]\nminimize a^2 + b^2"),
    // Conditions.
    ("x[1..3] in [0, 1]\nmaximize sum(i = 1..3, j = 1..3, i < j, x[i]*x[j])\nx[i] <= x[j] for i = 1..3, j = 1..3, i != j, i + j = 4", "a, b, c in [0, 1]\nmaximize a*b + a*c + b*c\na <= c\nc <= a"),
    ("let w = [0.1, 0.3, 0.5]\nx[1..3] in [0, 1]\nmaximize sum(i = 1..3, w[i] <= 0.1 + 0.2, x[i])", "a, b, c in [0, 1]\nmaximize a + b"),
    ("\\min_x \\max_{i=1,\\dots,2} i x_i \\\\ \\sum_{j \\ne i} x_j \\ge i \\quad \\forall i = 1, \\dots, 2", "minimize max(a, 2b)\nb >= 1\na >= 2"),
];

/// Each text, and words of its refusal.
#[rustfmt::skip]
const REFUSED: &[(&str, &[&str])] = &[
    ("let A = [[1, 2], [3, 4]]\nlet b = [1, 2, 3]\nminimize sum(x)\nA x >= b", &["line 4", "vector of 2", "vector of 3"]),
    ("let A = [[1, 2, 3], [3, 4, 5]]\nx[1..2] in [0, 1]\nminimize sum(A x)", &["2 × 3 matrix", "vector of 2"]),
    ("let c = [1, 2]\nminimize c^T x + x[3]", &["row of 2", "vector of 3"]),
    ("x[1..2] in [0, 1]\nminimize 2x", &["vector of 2", "one number"]),
    ("minimize ||x||", &["length"]),
    ("x in [0, 1]\nminimize x*1.05^T", &["T is a power"]),
    ("let T = 3\nlet c = [1, 2]\nx[1..2] in [0, T]\nminimize c^T x", &["two ways"]),
    ("let Q = [[2, 1], [1, 3]]\nminimize x^T Q^-1 x", &["inverse"]),
    ("let Q = [[2, 1], [1, 3]]\nminimize k*||Q||", &["only a vector"]),
    ("let Q = [[2, 1], [1, 3]]\nx[1..2] in [0, 1]\nminimize sum(Q^2 x)", &["element by element"]),
    ("let Q = [[2, 1], [1, 3]]\nlet P = 2Q^2 + Q\nx[1..2] in [0, 1]\nminimize sum(P^T x)", &["element by element"]),
    ("let Q = [[2, 1], [1, 3]]\nX[1..2, 1..2] in [0, 1]\nminimize sum((X - Q^-1)^2)", &["inverse"]),
    ("x[1..2] in [0, 1]\nminimize ||x||_0", &["order"]),
    ("x in [0, 9]\nminimize x\nx >= [2,5]", &["comma"]),
    ("let s[t] = s[t] + k for t = 0..3\nminimize s[3]", &["s[0] is defined in terms of itself"]),
    ("let a[t] = b[t] for t = 0..3\nlet b[t] = k*a[t] for t = 0..3\nminimize a[3]", &["in terms of itself"]),
    ("let s[0] = 1\nlet s[t+2] = k*s[t+1] + s[t] for t = 0..3\nminimize s[5]", &["s[1]", "never defined"]),
    ("let s[0] = 1\nlet s[t] = k*t for t = 0..3\nminimize s[3]", &["s[0] is defined twice"]),
    ("let s[t] = k*t for t = 0..3\nminimize s[4]", &["no s[4]", "0 to 3"]),
    ("let s[t] = k*t for t = 0..1e9\nminimize s[4]", &["limit"]),
    ("x[1..2] in [0, 1]\nminimize max(i = 1..2, i > 2, x[i])", &["no values"]),
    ("x[1..2] in [0, 1]\nminimize sum(i = 1..2, x[i] > 0.5, x[i])", &["must be a constant"]),
];

#[test]
fn each_text_means_its_sums_and_reads_back_from_both_prints() {
    let fails = |(text, meant): &&(&str, &str)| {
        std::panic::catch_unwind(|| {
            assert_same(text, meant);
            let statements = read(text).unwrap().statements;
            [print(&statements), latex(&statements)].iter().for_each(|printed| assert_same(printed, meant));
        })
        .is_err()
    };
    assert_eq!(SAME.iter().filter(fails).count(), 0);
}

#[test]
fn what_does_not_fit_is_refused_by_its_cause() {
    let outcomes =
        REFUSED.iter().map(|(text, words)| (text, words, Problem::parse(text).err().map(|error| error.to_string())));
    let wrong = outcomes.filter(|(_, words, message)| {
        !message.as_ref().is_some_and(|message| words.iter().all(|word| message.contains(word)))
    });
    let wrong: Vec<_> = wrong.map(|(text, _, message)| (text, message)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_vector_form_is_kept_and_a_doubtful_shape_is_warned_of() {
    let printed = print(&read(SAME[3].0).unwrap().statements);
    assert!(printed.contains("minimize cᵀ * x\nA * x >= b\nx >= 0\n"), "{printed}");
    let notes = |text: &str| read(text).unwrap().formula.shape.notes.join(" ");
    assert!(notes("let w = [2, 3]\nx[1..2] in [0, 1]\nmaximize sum(x)\nw*x <= 4").contains("inner product"));
    assert!(notes("let y = [2, 3]\nminimize ||y - m||").contains("m is read as a vector"));
    assert!(notes("let y = [2, 3]\nminimize sum((x - y)^2)").contains("x is read as one number"));
    assert_eq!(notes(SAME[3].0), "");
}

#[test]
fn ten_thousand_steps_fit_a_small_stack_in_either_direction() {
    let forwards =
        "let s[0] = 1\nlet s[t+1] = s[t] - k*s[t]/10000 for t = 0..9999\nk in [0, 2]\nminimize (s[10000] - 0.5)^2";
    let backwards =
        "let s[10000] = 1\nlet s[t] = s[t+1]*(1 - k/10000) for t = 0..9999\nk in [0, 2]\nminimize (s[0] - 0.5)^2";
    let check = move || {
        for text in [forwards, backwards] {
            let problem = Problem::parse(text).unwrap();
            assert!(close(values(&problem, &[1.0])[0], (0.9999f64.powi(10_000) - 0.5).powi(2), 1e-11));
            assert!(evaluator(&problem).cost() < 40_000);
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn an_answer_gives_its_named_formulas() {
    let text = "let n = 2\nk in [1, 3]\nlet s[0] = 8\nlet s[t+1] = s[t]*k/2 for t = 0..n-1\nlet twice = 2k\nlet d[t] = t for t = 1..3\nminimize s[n]";
    let problem = Problem::parse(text).unwrap();
    let formulas = solve(&problem, &Settings::default().budget(500)).unwrap().formulas;
    let wanted =
        [("s[0]", 8.0), ("s[1]", 4.0), ("s[2]", 2.0), ("twice", 2.0), ("d[1]", 1.0), ("d[2]", 2.0), ("d[3]", 3.0)];
    assert_eq!(formulas, wanted.map(|(name, value)| (name.to_owned(), value)));
    let csv = evaluator(&problem).formula().unwrap().named.csv(&[1.0]);
    assert_eq!(csv, "index,s,twice,d\n,,2,\n0,8,,\n1,4,,1\n2,2,,2\n3,,,3\n");
}

fn matrix(rows: usize, columns: usize) -> impl Strategy<Value = Vec<Vec<i32>>> {
    vec(vec(-9..10, columns), rows)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn vector_form_equals_its_sums(
        (a, q, b, c) in (2..5usize, 2..5usize).prop_flat_map(|(m, n)| (matrix(m, n), matrix(n, n), vec(-9..10, m), vec(-9..10, n))),
        form in 0..6usize,
    ) {
        let (m, n) = (b.len(), c.len());
        let data = format!("let A = {a:?}\nlet Q = {q:?}\nlet b = {b:?}\nlet c = {c:?}\n");
        let row = format!("(sum(j = 1..{n}, A[i, j]*x[j]) - b[i])");
        let (vector, sums) = [
            ("x^T Q x", format!("sum(i = 1..{n}, j = 1..{n}, x[i]*Q[i, j]*x[j])")),
            ("||A x - b||", format!("sqrt(sum(i = 1..{m}, {row}^2))")),
            ("||A x - b||_1", format!("sum(i = 1..{m}, abs{row})")),
            ("b^T A Q^T x", format!("sum(i = 1..{m}, j = 1..{n}, k = 1..{n}, b[i]*A[i, j]*Q[k, j]*x[k])")),
            ("max(A x - b)", format!("max(i = 1..{m}, {row})")),
            ("sum(c*sin(x)/(x + 1))", format!("sum(j = 1..{n}, c[j]*sin(x[j])/(x[j] + 1))")),
        ][form].clone();
        let texts = [
            format!("{data}minimize c^T x + {vector}\nA x <= b"),
            format!("{data}x[1..{n}] in [-inf, inf]\nminimize sum(j = 1..{n}, c[j]*x[j]) + {sums}\n{row} <= 0 for i = 1..{m}"),
        ];
        // Eighths leave a polynomial no rounding, in whatever order it is added up.
        let [found, wanted] = texts.map(|text| values(&Problem::parse(&text).unwrap(), &[0.375, 1.5, 2.125, 0.75][..n]));
        prop_assert_eq!(found.len(), m + 1);
        prop_assert!(found.iter().zip(&wanted).all(|(&a, &b)| close(a, b, 1e-14)), "{found:?} {wanted:?}");
    }

    #[test]
    fn a_recurrence_equals_its_unrolling(steps in 2..12usize, lags in vec(0..2usize, 3), weights in vec(1..9, 2), order in Just(vec![0, 1, 2, 3]).prop_shuffle()) {
        let rules = |at: &dyn Fn(&str, usize) -> String| [
            format!("{} + k*sin({})/{}", at("p", lags[0] + 1), at("q", lags[1] + 1), weights[0]),
            format!("{}/{} - h*cos({})", at("q", lags[2] + 1), weights[1], at("p", 0)),
        ];
        let [p, q] = rules(&|name, back| format!("{name}[t - {back}]"));
        let lines = [format!("let p[t] = {p} for t = 2..{steps}"), format!("let q[t] = {q} for t = 2..{steps}"), "let p[0..1] = 1".into(), "let q[0] = h\nlet q[1] = 2".into()];
        let shuffled: Vec<&str> = order.iter().map(|&k: &usize| &lines[k][..]).collect();
        let mut unrolled = "let p0 = 1\nlet p1 = 1\nlet q0 = h\nlet q1 = 2\n".to_owned();
        for t in 2..=steps {
            let [p, q] = rules(&|name, back| format!("{name}{}", t - back));
            unrolled += &format!("let p{t} = {p}\nlet q{t} = {q}\n");
        }
        let [short, long] = [format!("{}\nminimize p[{steps}]*q[{steps}]", shuffled.join("\n")), format!("{unrolled}minimize p{steps}*q{steps}")]
            .map(|text| values(&Problem::parse(&format!("h, k in [0, 2]\n{text}")).unwrap(), &[0.7, 1.3])[0]);
        prop_assert_eq!(short.to_bits(), long.to_bits());
    }
}
