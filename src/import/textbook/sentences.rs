//! The sentences of textbooks and homework: the words and stops that part an objective and its constraints.

use super::objective::{bare_keyword, opening, trim_instructions};
use super::symbols::Names;
use super::{domains, kinds};
use crate::language::diagnostic::Notes;
use crate::language::token::Line;
use crate::language::token::{Symbol, Word, outermost, starts};

const INTRODUCING: [&str; 6] =
    ["subject|subjected|sub to", "such|so that", "s / t", "under", "given that", "subjectto|subject_to"];

pub fn translate(text: &str, lines: Vec<Line>, declared: &Names, notes: &mut Notes) -> Vec<Line> {
    let mut out: Vec<Line> = Vec::new();
    for mut line in lines {
        trim_instructions(text, &mut line, declared, notes);
        line = domains::translate(text, kinds::either_or(bare_keyword(line, declared)), declared, notes);
        for part in separate(text, line, declared, notes) {
            let part = kinds::translate(opening(part, declared), declared, notes);
            // An objective's formula may start on the line after its keyword.
            match out.last_mut() {
                Some(before) if matches!(&before[..], [only] if only.is_word(Word::Minimize) || only.is_word(Word::Maximize)) =>
                {
                    *before = opening(
                        [
                            vec![before[0].named(if before[0].is_word(Word::Minimize) {
                                "minimize"
                            } else {
                                "maximize"
                            })],
                            part,
                        ]
                        .concat(),
                        declared,
                    );
                }
                _ => out.extend((!part.is_empty()).then_some(part)),
            }
        }
    }
    out
}

/// Breaks a line at `subject to`, `where`, a full stop, or a wide gap between two constraints. `and` becomes a comma.
fn separate(text: &str, line: Line, declared: &Names, notes: &mut Notes) -> Vec<Line> {
    let mut is_outer = vec![false; line.len()];
    outermost(&line).for_each(|at| is_outer[at] = true);
    // For each place, whether a relation comes before the next comma.
    let mut relates_ahead = vec![false; line.len() + 1];
    for at in (0..line.len()).rev() {
        relates_ahead[at] = if is_outer[at] && line[at].is("<|∈|,|subject|and") {
            line[at].is("<|∈")
        } else {
            relates_ahead[at + 1]
        };
    }
    let (mut parts, mut part, mut at) = (Vec::new(), Line::new(), 0);
    let (mut has_relation, mut has_subject) = (false, false);
    while let Some(token) = line.get(at) {
        let (rest, is_free) = (&line[at..], token.name().is_some_and(|name| !declared.contains(name)));
        let is_apart = part.last().is_none_or(|last| (last.ends_value() || last.is(",|.")) && last.gap(token) > 0);
        let is_st = is_free
            && token.is("st")
            && is_apart
            && rest.get(1).is_none_or(|next| next.is(":|.") || (token.gap(next) > 0 && !next.is("<|+|*|/|^|∈|in|,")));
        let pattern = INTRODUCING.iter().find(|pattern| {
            is_free
                && is_apart
                && starts(rest, pattern)
                && (!token.is("s") || part.is_empty() && !starts(&rest[3..], "<|+|-|*|/|^"))
        });
        let introduces =
            pattern.map_or(usize::from(is_st || token.is_word(Word::SubjectTo)), |pattern| pattern.split(' ').count());
        let is_where = is_free && is_apart && token.is("where|with|given|over|when|provided");
        let is_stop = token.is(".")
            && part.last().is_some_and(|last| !last.is("min|max"))
            && rest.get(1).is_none_or(|next| token.gap(next) > 0);
        let is_gap = has_relation
            && has_subject
            && relates_ahead[at]
            && token.starts_value()
            && !token.is("for|and|in|(|or")
            && part.last().is_some_and(|last| last.ends_value() && last.gap(token) > 1 && !last.is("for|all|each|and"));
        if is_outer[at] && (introduces > 0 || is_where || is_stop || is_gap) {
            while part.pop_if(|last| last.is(",")).is_some() {}
            if is_gap && introduces == 0 && !is_where && !starts(rest, "@ = # ,|…") {
                notes.read(format!("The gap before {} starts a new constraint.", token.span.quote(text)));
            }
            parts.push(std::mem::take(&mut part));
            (has_relation, has_subject) = (false, false);
            if introduces > 0 || is_where {
                parts.push(vec![token.word(if introduces > 0 { Word::SubjectTo } else { Word::Where })]);
                at += introduces.max(1);
                at += line[at..]
                    .iter()
                    .take_while(|next| next.is(":|.|,|the|following|constraint|constraints|conditions|restrictions"))
                    .count();
            } else if is_stop {
                at += 1;
            }
            continue;
        }
        at += 1;
        has_subject |= !has_relation && token.is("@");
        has_relation |= is_outer[at - 1] && token.is("<|∈");
        if is_outer[at - 1] && (token.is(",") || (is_free && token.is("and"))) {
            part.extend(part.last().is_some_and(|last| !last.is(",")).then(|| token.mark(',')));
            (has_relation, has_subject) = (false, false);
        } else if token.is("≠") || (is_free && token.is("or") && is_apart) {
            let advice = if token.is("≠") {
                "a constraint is one of <=, >= and ="
            } else {
                "for one of two constraints write min(a, b) <= 0, and for a set of values x in {1, 2}"
            };
            notes.refuse(token.span.fault(format!("{} has no meaning here; {advice}", token.span.quote(text))));
            part.push(token.with(Symbol::Mistake));
        } else {
            part.push(token.clone());
        }
    }
    part.pop_if(|last| last.is(","));
    parts.push(part);
    parts
}
