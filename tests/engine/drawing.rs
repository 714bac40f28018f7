//! `draw`, by the marks that it makes.

use apde::internal::{design, evaluator, gallery, language};
use apde::{Problem, Settings, solve};

/// The drawing of a point, on 640 × 480 pixels with 18 to spare on each side.
fn svg(text: &str, point: &[f64]) -> Option<String> {
    let problem = Problem::parse(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    Some(design::svg(evaluator(&problem).formula()?.design.as_ref()?, point))
}

fn summary(text: &str, point: &[f64]) -> Option<String> {
    Some(svg(text, point)?.split("Design: ").nth(1)?.split('<').next()?.into())
}

#[test]
fn a_solid_shape_is_drawn_to_scale() {
    // The frame is 4 high, so a unit is 444 / 4 = 111 pixels, and the origin is at (320, 240).
    let text =
        "r in [0, 2]\nmaximize r\ndraw frame(-2, -2, 4, 4)\ndraw circle(1, 1, r)\ndraw line(0, 0, r, -r, width = 8r)";
    let drawn = svg(text, &[0.5]).unwrap();
    assert!(drawn.contains("M375.5 129a55.5 55.5"), "{drawn}");
    assert!(
        drawn.contains(r##"d="M320 240L375.5 295.5" fill="none" stroke="#0072b2" stroke-width="4.00""##),
        "{drawn}"
    );
}

#[test]
fn a_colour_follows_a_value_from_blue_through_grey_to_orange() {
    for (value, colour) in [(-3.0, "#0072b2"), (0.0, "#0072b2"), (0.5, "#7a8496"), (1.0, "#d55e00")] {
        assert!(svg("min x\ndraw circle(0, 0, 1, colour = x)", &[value]).unwrap().contains(colour));
    }
}

#[test]
fn families_and_vectors_draw_a_shape_for_each() {
    let start = "x[1..3] in [0, 9]\nminimize sum(x)\n";
    let point = [1.0, 2.0, 4.0];
    let same = ["draw circle(x, 2x, 1)", "draw circle(x[i], 2x[i], 1) for i = 1..3"];
    let [vector, family] = same.map(|line| svg(&format!("{start}{line}"), &point).unwrap());
    assert_eq!(vector, family);
    let pairs =
        format!("{start}draw line(x[i], 0, x[j], 1) for i = 1..3, j = 1..3, i < j\ndraw path(i = 1..3, i, x[i])");
    assert_eq!(summary(&pairs, &point).unwrap(), "3 lines, 1 path");
}

#[test]
fn a_label_stays_text_and_an_undefined_point_is_left_out() {
    let drawn = svg("min x\ndraw label(0, 0, \"<b>&\", 2x)\ndraw circle(sqrt(-x), 0, 1)", &[1.25]).unwrap();
    assert!(
        drawn.contains(">&lt;b&gt;&amp; 2.5</text>") && !drawn.contains("NaN") && !drawn.contains("<path"),
        "{drawn}"
    );
}

#[test]
fn a_drawing_never_affects_the_answer_and_prints_back() {
    let mut drawn = 0;
    for (name, text) in gallery::PROBLEMS.iter().filter(|(_, text)| text.contains("\ndraw ")) {
        let bare: Vec<&str> = text.lines().filter(|line| !line.starts_with("draw ")).collect();
        let [with, without] = [text.to_string(), bare.join("\n")].map(|text| {
            solve(&Problem::parse(&text).unwrap(), &Settings::default().algorithm("apde-ns").budget(500)).unwrap()
        });
        assert_eq!(with, without, "{name}");
        let point: Vec<f64> = with.variables.iter().map(|(_, value)| *value).collect();
        assert_eq!(
            svg(&language::print(&language::read(text).unwrap().statements), &point),
            svg(text, &point),
            "{name}"
        );
        drawn += 1;
    }
    assert!(drawn >= 10, "{drawn}");
    assert_eq!(crate::common::values(&Problem::parse("draw in [0, 1]\nmin 2draw").unwrap(), &[0.25]), [0.5]);
}

#[test]
fn a_fit_is_drawn_unasked_and_nothing_else_is() {
    let data = "let t = [1, 2, 3, 5]\nlet y = [2, 4, 7, 9]\n";
    for (objective, wanted) in [
        ("minimize sum(i = 1..4, (y[i] - a*t[i] - b)^2)", Some("4 points, 1 curve")),
        ("minimize ||a*exp(b*t) - y||^2", Some("4 points, 1 curve")),
        ("minimize sum(i = 1..4, abs(a*i + b - y[i]))", Some("4 points, 1 curve")),
        ("minimize sum(i = 1..4, (y[i] - a*t[i] - b)^2)\ndraw point(a, b)", Some("1 point")),
        ("minimize sum(i = 1..4, a*t[i] + b*y[i])", None),
        ("minimize (a - 1)^2 + (b - 2)^2", None),
    ] {
        assert_eq!(summary(&format!("{data}{objective}"), &[1.0, 0.5]).as_deref(), wanted, "{objective}");
    }
}

#[test]
fn a_bad_drawing_is_refused_by_its_cause() {
    for (line, wanted) in [
        ("draw square(0, 0, x)", "no shape square"),
        ("draw circle(0, x)", "circle(x, y, radius)"),
        ("draw circle(0, 0, z)", "z is not a name of the problem"),
        ("draw circle(0, 0, x, colour = \"teal\")", "no colour teal"),
        ("draw point(i, x) for i = 1..2001", "limit of 2,000 shapes"),
        ("draw path(i = 1..30000, i, x)", "25,000 points"),
    ] {
        let error = Problem::parse(&format!("x in [0, 1]\nminimize x\n{line}")).err().unwrap();
        assert!(error.message().contains(wanted), "{line}: {error}");
    }
}
