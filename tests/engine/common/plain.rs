//! Random texts in the plain language, rich in brackets and leading signs, with the values that they were written to have.

use proptest::prelude::*;
use proptest::sample::select;

/// A piece of text, in which `A`, `B` and `C` stand for names and `~` for spaces, and its value at [`POINT`].
pub type Piece = (String, f64);

pub const POINT: [f64; 3] = [-3.0, 2.0, 4.0];

/// No two are in sequence, which could make them a list's numbers.
fn number() -> impl Strategy<Value = Piece> + Clone {
    select(&[2.0, 4.0, 7.0, 12.0, 100.0, 0.5, 2.25][..]).prop_map(|value: f64| (value.to_string(), value))
}

fn sum(factor: impl Strategy<Value = Piece> + 'static) -> BoxedStrategy<Piece> {
    let forms = select(&["F", "F", "N F", "N*F", "(N) F", "(N)~*F", "F*N"][..]);
    let term = (select(&['+', '-'][..]), forms, number(), factor).prop_map(|(sign, form, number, factor)| {
        let value = if form == "F" { factor.1 } else { number.1 * factor.1 };
        (
            format!("{sign}~{}", form.replace('N', &number.0).replace('F', &factor.0)),
            if sign == '-' { -value } else { value },
        )
    });
    let join = |terms: Vec<Piece>| {
        let text = terms.iter().map(|term| &term.0[..]).collect::<Vec<_>>().join("~");
        (text.trim_start_matches(['+', '~']).to_owned(), terms.iter().map(|term| term.1).sum())
    };
    proptest::collection::vec(term, 1..4).prop_map(join).boxed()
}

fn formula() -> BoxedStrategy<Piece> {
    let name = || {
        (0..3usize, select(&["X", "X", "(X)", "X^2"][..])).prop_map(|(k, form)| {
            (form.replace('X', ["A", "B", "C"][k]), if form == "X^2" { POINT[k] * POINT[k] } else { POINT[k] })
        })
    };
    let held = (sum(name()), any::<bool>()).prop_map(|((text, value), is_call)| {
        if is_call { (format!("abs({text})"), value.abs()) } else { (format!("({text})"), value) }
    });
    sum(prop_oneof![2 => name(), 1 => held])
}

/// A constraint, and its value as the engine gives it.
fn constraint() -> impl Strategy<Value = Piece> {
    let limit = prop_oneof![
        Just(("0".to_owned(), 0.0)),
        number(),
        number().prop_map(|(text, value)| (format!("{text} ~(pi)"), value * std::f64::consts::PI)),
        (number(), number()).prop_map(|(a, b)| (format!("{} ~({})", a.0, b.0), a.1 * b.1)),
    ];
    let label = select(&["", "", "", "minimum: ", "c1:~", "subject to ", "s.t.~ "][..]);
    (label, formula(), select(&["<=", ">=", "="][..]), limit).prop_map(|(label, left, relation, right)| {
        (
            format!("{label}{}~{relation}~{}", left.0, right.0),
            if relation == ">=" { right.1 - left.1 } else { left.1 - right.1 },
        )
    })
}

#[derive(Clone, Debug)]
pub struct Text {
    names: [&'static str; 3],
    spaces: &'static str,
    /// After the declaration. An objective has the value of its formula, and a kind has none.
    pub lines: Vec<(String, Option<f64>)>,
}

impl Text {
    pub fn written(&self) -> String {
        let lines: String = self.lines.iter().map(|(line, _)| format!("{line}\n")).collect();
        let named = format!("A, B, C in [-9, 9]\n{lines}").replace('~', self.spaces);
        named.replace('A', self.names[0]).replace('B', self.names[1]).replace('C', self.names[2])
    }

    /// The objective, then each constraint.
    pub fn values(&self) -> Vec<f64> {
        let (objective, constraints): (Vec<_>, Vec<_>) =
            self.lines.iter().partition(|(line, _)| line.starts_with("minimize"));
        objective.into_iter().chain(constraints).filter_map(|(_, value)| *value).collect()
    }
}

pub fn texts() -> impl Strategy<Value = Text> {
    #[rustfmt::skip]
    const NAMES: [[&str; 3]; 9] = [
        ["x", "y", "z"], ["a", "b", "c"], ["x1", "x2", "x3"], ["wood", "steel", "labour"], ["e1", "e2", "e3"], ["o", "i", "ii"],
        ["st", "and", "where"], ["value", "free", "length"], ["x", "y", "xy"],
    ];
    let objective = (select(&["minimize ", "minimize\n"][..]), formula())
        .prop_map(|(keyword, (text, value))| (format!("{keyword}{text}"), Some(value)));
    let kinds = select(&["", "", "integer A", "integer A, B, C"][..]);
    let lines =
        (objective, kinds, proptest::collection::vec(constraint(), 1..5)).prop_map(|(objective, kind, constraints)| {
            let constraints = constraints.into_iter().map(|(text, value)| (text, Some(value)));
            [objective, (kind.into(), None)].into_iter().chain(constraints).collect::<Vec<_>>()
        });
    (select(&NAMES[..]), select(&["", " ", " ", "   ", "\t"][..]), lines.prop_shuffle())
        .prop_map(|(names, spaces, lines)| Text { names, spaces, lines })
}
