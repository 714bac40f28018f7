//! What a page has around its formulas: bullets, numbers and remarks.

use super::{numbering, remarks};
use crate::import::vocabulary::Cue;
use crate::import::words::Words;
use crate::language::diagnostic::{Notes, Span};
use crate::language::pattern::*;
use crate::language::token::{Line, Word, outermost};

pub fn trim(text: &str, mut lines: Vec<Line>, words: &Words, notes: &mut Notes) -> Vec<Line> {
    drop_bullets(text, &mut lines, words, notes);
    // A remark may come before a line's number or after it.
    remarks::translate(text, &mut lines, words, notes);
    numbering::translate(text, &mut lines, words, notes);
    remarks::translate(text, &mut lines, words, notes);
    lines
}

/// A hyphen and a space may be a bullet or a minus. In a run of such lines it is a bullet if one of them can have no minus.
fn drop_bullets(text: &str, lines: &mut [Line], words: &Words, notes: &mut Notes) {
    let is_hyphened =
        |line: &Line| line.len() > 1 && line[0].is('-') && line[0].span.of(text) != "−" && line[0].gap(&line[1]) > 0;
    let is_telling = |line: &Line| {
        let rest = &line[1..];
        let is_call = starts!(rest, ["min", "max", "if"], '(');
        let has_cue = |at: usize| {
            words
                .cue(&rest[at..])
                .is_some_and(|(cue, _)| at == 0 || matches!(cue, Cue::Integer | Cue::Binary | Cue::Real))
        };
        starts!(rest, NAME, ',')
            || starts!(rest, (Word::SubjectTo, "let"))
            || (starts!(rest, '-') && !words.is_plain(line))
            || (!is_call && outermost(rest).any(|at| rest[at].is((IN, "in", ':')) || has_cue(at)))
    };
    for run in lines.chunk_by_mut(|a, b| is_hyphened(a) && is_hyphened(b)) {
        if is_hyphened(&run[0]) && run.iter().any(is_telling) {
            let reading = run[0][0].span.reading("The hyphens that open these lines are read as bullets.");
            let signs = run.iter().map(|line| {
                (Span { end: line[1].span.start, ..line[0].span }, if is_telling(line) { "" } else { "-" }.into())
            });
            let has_choice = !run.iter().all(is_telling);
            notes.read(if has_choice { reading.fix_all("Read them as minus signs", text, signs) } else { reading });
            run.iter_mut().for_each(|line| drop(line.remove(0)));
        }
    }
    // Word's inner bullet is copied as the letter o.
    let is_ringed =
        |line: &Line| starts!(line, "o", [NAME, NUMBER]) && line[0].gap(&line[1]) > 0 && words.is_free(&line[0]);
    let are_rings = lines.iter().flatten().filter(|token| token.is("o")).count()
        == lines.iter().filter(|line| is_ringed(line)).count();
    for line in lines {
        if are_rings && is_ringed(line) {
            notes.read(line.remove(0).span.reading("The o that opens this line is read as a bullet."));
        } else if line.len() > 1 && line[0].is('*') {
            line.remove(0);
        }
    }
}
