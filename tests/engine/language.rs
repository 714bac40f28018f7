//! The problem language: what text means, and what is refused.

use crate::common::{close, values};
use apde::internal::{evaluator, language};
use apde::{Problem, Settings, solve};

fn at(expression: &str, x: f64) -> f64 {
    let problem = Problem::parse(&format!("x in [-100, 100]\nminimize {expression}"));
    values(&problem.unwrap_or_else(|error| panic!("{expression}: {error}")), &[x])[0]
}

fn refusal(text: &str) -> String {
    Problem::parse(text).err().unwrap_or_else(|| panic!("accepted: {:.80}", text)).to_string()
}

#[test]
fn expressions_have_their_textbook_values() {
    let pi = std::f64::consts::PI;
    for (expression, x, expected) in [
        ("-x^2", 3.0, -9.0),
        ("2^x^2", 3.0, 512.0),
        ("x^-3", 2.0, 0.125),
        ("-2**-x", 2.0, -0.25),
        ("2x^2", 3.0, 18.0),
        ("x(6 - x)", 2.0, 8.0),
        ("(x + 1)(x - 1)", 3.0, 8.0),
        ("3cos(x)", 0.0, 3.0),
        ("5e-3 + x", 1.0, 1.005),
        ("2e*x", 1.0, 2.0 * std::f64::consts::E),
        ("12/x/2", 3.0, 2.0),
        ("10 - x - 2", 3.0, 5.0),
        ("x^(1/3)", -27.0, -3.0),
        ("x^(2/3)", -27.0, 9.0),
        ("x^(-1/5)", -32.0, -0.5),
        ("LOG(e^x) + log10(1000) + log2(8)", 2.0, 8.0),
        ("atan2(x, -1)", 0.0, pi),
        ("min(x, 2, 5) + max(x, -1)", 3.0, 5.0),
        ("round(x) + floor(x) + ceil(x) + sign(x)", -2.5, -9.0),
        ("if(x < 0, -1, sqrt(x))", -4.0, -1.0),
        ("sum(i = 1..4, i*x) + prod(k = 1..4, k)", 2.0, 44.0),
        ("sum(i = 1..3, sum(j = i..3, x))", 1.0, 6.0),
        ("2×x² − 6÷x + √(x+1)·π", 3.0, 16.0 + 2.0 * pi),
        ("x³\u{a0}–\u{a0}1", 2.0, 7.0),
    ] {
        assert!(close(at(expression, x), expected, 1e-14), "{expression} gave {}", at(expression, x));
    }
}

#[test]
fn nothing_turns_an_undefined_value_into_a_defined_one() {
    for expression in ["max(sqrt(x), 0)", "min(0, ln(x))", "sqrt(x)^0", "0*ln(x)", "if(sqrt(x) < 1, 1, 2)", "x^0.5"] {
        assert!(at(expression, -1.0).is_nan(), "{expression}");
    }
}

#[test]
fn a_mistake_is_named_at_its_place() {
    for (text, wanted) in [
        ("x in [0, 1]\nminimize sqr(x)", &["line 2, column 10", "sqrt"][..]),
        ("θ in [0, 1]\nminimize θ + φ(θ)", &["line 2, column 14", "φ"]),
        ("x in [1, 4]\nminimize 1/2x", &["line 2", "(1/2)", "1/(2"]),
        ("x in [0, 5]\nminimize (x - 2,5)^2", &["2.5"]),
        ("x in [0, 5]\r\n\r\nminimize (x + 1", &["line 3"]),
        ("x in [8, 1]\nminimize x", &["line 1", "reversed"]),
        ("x in [inf, inf]\nminimize x", &["no number"]),
        ("x in [0, 1]", &["minimize"]),
        ("x in [0, 1]\nmin x\nmax x", &["line 3"]),
        ("x[1..3] in [0, 1]\nminimize x[4]", &["line 2", "x[4]"]),
        ("integer n in [0.2, 0.8]\nminimize n", &["whole number"]),
        ("x in [0, 1]\nlet a = b\nlet b = a\nminimize a", &["itself"]),
        ("x in [0, 1]\nminimize x\nx != 0.5", &["line 3"]),
        ("let w = [[1, 2], [3]]\nminimize x", &["line 1, column 18", "row"]),
        ("let f(a) = f(a)\nminimize f(x)", &["itself"]),
        ("let k = 9 in [0, 5]\nminimize k*x", &["between its ends"]),
        ("# apde format 2\nx in [0, 1]\nminimize x", &["format 2", "newer"]),
        ("", &["minimize"]),
    ] {
        let message = refusal(text);
        assert!(wanted.iter().all(|words| message.contains(words)), "{text:?} gave: {message}");
    }
}

#[test]
fn each_limit_is_named_and_what_is_just_inside_it_works() {
    let nested = |depth: usize| format!("x in [0, 1]\nminimize {}x{}", "(".repeat(depth), ")".repeat(depth));
    let constrained = |count: usize| format!("x in [0, 1]\nminimize x\n{}", "x^2 <= 2\n".repeat(count));
    let wide = |count: usize| format!("x[1..{count}] in [0, 1]\nminimize sum(i = 1..{count}, x[i])");
    let long = |count: usize| format!("x in [0, 1]\nminimize sum(i = 1..{count}, sin(x + i))");
    let family = |count: usize| format!("minimize x\nx^2 <= i for i = 1..{count}");
    let chain = |count: usize, body: &str| {
        let functions: String =
            (1..count).map(|k| format!("let f{k}(a) = {}\n", body.replace('F', &format!("f{}", k - 1)))).collect();
        format!("let f0(a) = a^2\n{functions}minimize f{}(x)", count - 1)
    };
    let (doubling, calls) = (|count| chain(count, "F(a) + F(a + 1)"), |count| chain(count, "1 + F(a)"));
    let table = |side: usize| format!("minimize sum(i = 1..{side}, j = 1..{side}, x[i, j]^2)");
    let padded = |bytes: usize| format!("x in [0, 1]\nminimize x\n#{}", " ".repeat(bytes));
    for (inside, past, limit) in [
        (nested(190), nested(100_000), "200"),
        (constrained(1000), constrained(1001), "1,000"),
        (wide(1000), wide(1001), "1,000"),
        (long(100_000), long(1_000_000_000), "1,000,000"),
        (family(1000), family(1_000_000_000), "limit"),
        (family(1000), family(1001), "1,000"),
        (doubling(15), doubling(60), "1,000,000"),
        (calls(150), calls(5000), "200"),
        (table(31), table(32), "1,000"),
        (padded(1_000_000), padded(1 << 20), "1 MB"),
    ] {
        assert!(Problem::parse(&inside).is_ok(), "inside the limit of {limit}");
        assert!(refusal(&past).contains(limit), "{}", refusal(&past));
    }
    for chain in ["-(", "x^", "√", "sin(", "{", "\\sqrt", "\\frac1", "\\sum_i ", "|-", "x[", "e^{"] {
        assert!(refusal(&format!("x in [0, 1]\nminimize {}x", chain.repeat(50_000))).contains("200"), "{chain}");
    }
    assert_eq!(at(&["x"; 200_000].join(" + "), 0.5), 100_000.0, "a long flat sum is not nesting");
}

#[test]
fn a_long_chain_of_names_is_not_nesting() {
    let names: String = (1..20_000).rev().map(|k| format!("let a{k} = a{} + 1\n", k - 1)).collect();
    let problem = Problem::parse(&format!("minimize a19999\n{names}a0 in [0, 1]")).unwrap();
    assert_eq!(values(&problem, &[1.0]), [20_000.0]);
}

#[test]
fn constraints_keep_the_users_text_and_sense() {
    let problem = Problem::parse("0 <= x <= 9\ny in [0, 9]\nmaximize x\ns.t. 1 <= x + y < 2\nx >= 2y\nx == 4").unwrap();
    assert_eq!(values(&problem, &[3.0, 4.0]), [3.0, -6.0, 5.0, 5.0, -1.0]);
    let texts: Vec<_> = evaluator(&problem).shape().constraints.iter().map(|each| each.text.as_str()).collect();
    assert_eq!(texts, ["1 <= x + y", "x + y < 2", "x >= 2y", "x == 4"]);
}

#[test]
fn files_as_people_save_them_give_the_same_result() {
    let clean = "# café\né in [-5, 5]\nminimize (é – 1)² × 2\nsubject to\né <= 0.5\n";
    let messy = format!("\r\n{}\r\n", clean.replace('\n', " \r\n\r\n\t"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let files = [
        format!("\u{feff}{messy}").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{messy}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        messy.chars().map(|character| if character == '–' { 0x96 } else { character as u8 }).collect(),
    ];
    let result = |text: &str| solve(&Problem::parse(text).unwrap(), &Settings::default().budget(500)).unwrap();
    assert!(close(result(clean).objective.unwrap(), 0.5, 1e-9));
    for file in files {
        assert_eq!(result(&language::decode(&file).unwrap()), result(clean));
    }
}
