//! A text is never taken for a problem that it does not state.

use crate::common::notations::READ;
use crate::common::plain::{POINT, Text, texts};
use crate::common::{assert_same, close, seeded, values};
use apde::Problem;
use apde::internal::language::{print, read};
use proptest::prelude::*;

fn assert_means(written: &str, text: &Text) {
    let found = values(&Problem::parse(written).unwrap_or_else(|error| panic!("{written}{error}")), &POINT);
    let meant = text.values();
    assert!(
        found.len() == meant.len() && found.iter().zip(&meant).all(|(&a, &b)| close(a, b, 1e-12)),
        "{written}{found:?}, not {meant:?}"
    );
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_plain_text_means_what_it_was_written_to_mean_in_any_order_of_its_lines(
        (text, lines) in texts().prop_flat_map(|text| (Just(text.clone()), Just(text.lines).prop_shuffle()))
    ) {
        assert_means(&text.written(), &text);
        let mut reordered = text;
        reordered.lines = lines;
        assert_means(&reordered.written(), &reordered);
    }

    #[test]
    fn a_line_that_needs_an_importer_changes_no_plain_line(text in texts()) {
        assert_means(&format!("{}% a comment from LaTeX\n", text.written()), &text);
    }
}

/// Each was accepted by the first release, with this meaning.
#[test]
fn plain_text_is_read_by_the_grammar_alone() {
    for (text, meant) in [
        ("minimize x\nx <= 2   (3)", "minimize x\nx <= 6"),
        ("minimize x\n4. x <= 3", "minimize x\n4*x <= 3"),
        ("minimize x(2) + x", "minimize 3*x"),
        ("minimize x\n(2)x <= 1\n(3)x <= 2", "minimize x\n2*x <= 1\n3*x <= 2"),
        ("minimize x\n2x <= 10    x + 1 <= 7", "minimize x\n2*x <= 10*x + 1\n10*x + 1 <= 7"),
        ("let for = 2\nlet binary = 3\nminimize 2 for x + binary", "minimize 4*x + 3"),
        ("let lambda_ = 2\nminimize lambda_+x + lambda_(x)", "minimize 2 + 3*x"),
        ("let inf = 5\ny in [-inf, inf]\nminimize x + y", "y in [-5, 5]\nminimize x + y"),
        ("let f = x + 1\nlet length = 2\nminimize f(x + 1) + length(x)", "minimize (x + 1)^2 + 2*x"),
        ("e in [0, 1]\nminimize 1e+3x + 1e-3e", "y in [0, 1]\nminimize 1000*x + y/1000"),
        ("max: z = x, maximum: x <= 7 s.t. end: x >= 1", "maximize x\nx <= 7\nx >= 1"),
    ] {
        let [text, meant] = [text, meant].map(|lines| format!("x in [0, 9]\n{lines}"));
        assert_same(&text, &meant);
    }
}

/// Words, numbers, commands and single characters, as ranges of bytes.
fn tokens(text: &str) -> Vec<std::ops::Range<usize>> {
    let mut found: Vec<std::ops::Range<usize>> = Vec::new();
    for (at, character) in text.char_indices().filter(|(_, character)| !character.is_whitespace()) {
        let end = at + character.len_utf8();
        let goes_on = |last: &str| {
            let is_word = last.starts_with(|c: char| c.is_alphabetic() || c == '\\') && character.is_alphabetic();
            is_word || last == "\\" || (last.starts_with(|c: char| c.is_ascii_digit()) && character.is_ascii_digit())
        };
        match found.last_mut().filter(|last| last.end == at && goes_on(&text[(*last).clone()])) {
            Some(last) => last.end = end,
            None => found.push(at..end),
        }
    }
    found
}

/// Whether a token may go with no effect: it is punctuation, sets the look, frames a sentence or repeats a default.
fn is_layout(before: &str, token: &str, after: &str) -> bool {
    const MARKS: &str = r". , : ; ? $ & * • \ \\ \[ \] \quad \text \operatorname \displaystyle \left \cdot \vec \arg";
    const WORDS: &str = "find determine the of value possible absolute unit expression function objective numbers reals two \
        constraint are be and that which then if for let const given under suppose such st subject to np math \
        sujeto sous les contraintes den nebenbedingungen";
    let line = before.rsplit('\n').next().unwrap_or_default();
    let group = before.rsplit('}').next().unwrap_or_default();
    let is_comment = line.contains('%') || line.contains("//");
    let is_unprinted =
        [r"\begin{", r"\end{", r"\label{", r"\underset {", r"\vec{"].iter().any(|opening| group.contains(opening));
    let names_objective = after.starts_with(" =") && token.len() == 1 && token.contains(['Z', 'z', 'P'])
        || after.starts_with(") =") && line.ends_with("f(x, ");
    let is_detail = match token {
        "-" => ["-", "(ii)", "negative", " integer", " x + y <= 4\n- x, y"].iter().any(|next| after.starts_with(next)),
        "^" => after.starts_with('*') || after.starts_with(r"\prime"),
        "_" => after.starts_with('+'),
        "0" => after.starts_with('.'),
        _ => [("Sujeto ", "a"), ("[0, 1]^", "2"), ("array}{", "ll")]
            .iter()
            .any(|(last, own)| before.ends_with(last) && token == *own),
    };
    let is_listed = MARKS.split(' ').chain(WORDS.split_whitespace()).any(|layout| layout.eq_ignore_ascii_case(token));
    is_listed || is_comment || is_unprinted || names_objective || is_detail
}

#[test]
fn no_token_of_an_imported_text_is_lost_in_silence() {
    let outcome = |text: &str| {
        let understood = read(text).ok()?;
        let readings: Vec<String> = understood.formula.shape.readings.into_iter().map(|reading| reading.text).collect();
        Some((print(&understood.statements), readings))
    };
    let mut lost = Vec::new();
    for (text, _) in READ {
        let whole = outcome(text);
        for token in tokens(text) {
            let (before, after, token) = (&text[..token.start], &text[token.end..], &text[token]);
            if !is_layout(before, token, after) && outcome(&format!("{before} {after}")) == whole {
                lost.push(format!("{before}«{token}»{after}"));
            }
        }
    }
    assert!(lost.is_empty(), "{lost:#?}");
}
