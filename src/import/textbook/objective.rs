//! The words that open an objective, and the labels and instructions around it.

use super::symbols::Names;
use crate::language::diagnostic::Notes;
use crate::language::token::Line;
use crate::language::token::{Symbol, Token, Word, is_reserved, outermost, partners, span_of, starts};

pub const LEAST: &str = "min|minimize|minimise|minimum|minimizing|minimising|minimization|minimisation|argmin";
pub const MOST: &str = "max|maximize|maximise|maximum|maximizing|maximising|maximization|maximisation|argmax";
const AFTER_OBJECTIVE: &str = "the|function|objective|of|value|values|expression|quantity|following";

/// Drops labels, and marks the objective.
pub fn opening(mut line: Line, declared: &Names) -> Line {
    let is_free =
        |token: &Token, words: &str| token.is(words) && token.name().is_some_and(|name| !declared.contains(name));
    if line.len() > 2
        && line[line.len() - 2].is("→")
        && (line[line.len() - 1].is(LEAST) || line[line.len() - 1].is(MOST))
    {
        line.rotate_right(1);
        line.pop();
    }
    let mut is_start = vec![false; line.len() + 1];
    outermost(&line).filter(|&at| line[at].is(",")).for_each(|at| is_start[at + 1] = true);
    is_start[0] = true;
    let (partners, mut out, mut at) = (partners(&line), Line::with_capacity(line.len()), 0);
    while at < line.len() {
        if is_start[at] {
            at += label(&line[at..]);
            let is_opener =
                |token: &&Token| is_free(token, "@") && is_prose(token) && !token.is(LEAST) && !token.is(MOST);
            let openers = line[at..].iter().take(20).take_while(is_opener).count();
            if let Some(keyword) = line.get(at + openers).filter(|token| is_free(token, LEAST) || is_free(token, MOST))
            {
                // `max(x, y) <= 3` is a constraint, and `max (x + y)` an objective.
                let next = at + openers + 1;
                let mut ahead =
                    std::iter::successors(Some(next), |&k| partners.get(k).map(|&partner| partner.max(k) + 1));
                let is_call = keyword.is("min|max")
                    && starts(&line[next..], "(|{")
                    && ahead.find_map(|k| line.get(k).filter(|token| token.is("<|,"))).is_some_and(Token::is_relation);
                if !is_call && !starts(&line[next..], "<|∈|in|*|/|^") {
                    out.push(keyword.word(if keyword.is(LEAST) { Word::Minimize } else { Word::Maximize }));
                    at = next + line[next..].iter().take_while(|token| token.is(":|.")).count();
                    while starts(&line[at..], "@ @|#|(|:")
                        && is_free(&line[at], AFTER_OBJECTIVE)
                        && !starts(&line[at + 1..], "(")
                    {
                        at += 1;
                    }
                    at += if starts(&line[at..], ":") { 1 } else { label(&line[at..]) };
                    // In `maximize total profit P = …` the words before the name are a label too.
                    let names = line[at..].iter().take(8).take_while(|token| token.is("@")).count();
                    let after = if starts(&line[at + names..], "(") { partners[at + names] + 1 } else { at + names };
                    let are_words = line[at..at + names.max(1) - 1]
                        .iter()
                        .all(|token| token.name().is_some_and(|name| name.len() > 2 && !declared.contains(name)));
                    at += if names > 1 && are_words && starts(&line[after..], "=") { names - 1 } else { 0 };
                    at += usize::from(starts(&line[at..], "="));
                }
            }
        }
        out.extend(line.get(at).cloned());
        at += 1;
    }
    out
}

/// Leaves only the keyword of `min_x f`, `z = max f` and `x* = arg min f`.
pub fn bare_keyword(mut line: Line, declared: &Names) -> Line {
    let first = line.first().and_then(Token::name).filter(|name| !declared.contains(*name)).unwrap_or_default();
    if let Some((keyword @ ("min" | "max"), under)) = first.split_once('_')
        && under.chars().count() == 1
        && line.get(1).is_some_and(|next| next.starts_value() && line[0].gap(next) > 0 && !next.is("in"))
    {
        line[0] = line[0].named(keyword);
    }
    let head = ["@ =", "@ * =", "@ ^ * =", "@ ^ ( * ) ="].into_iter().find(|head| starts(&line, head));
    let length = head.map_or(0, |head| head.split(' ').count());
    // `z = max(x, y)` is a constraint.
    if starts(&line[length..], "arg min|max")
        || (starts(&line[length..], "argmin|argmax @|#|(")
            && line[length].name().is_some_and(|name| !declared.contains(name)))
        || (starts(&line[length..], "min|max @|#|(") && (length > 2 || !line[length + 1].is("(")))
    {
        line.drain(..length);
    }
    line
}

/// A problem has one objective, so a call for both extremes must be narrowed. Words on how to solve it are dropped.
pub fn trim_instructions(text: &str, line: &mut Line, declared: &Names, notes: &mut Notes) {
    for at in 0..line.len() {
        let rest = &line[at..];
        let is_pair = starts(rest, "@ and|or|/ @")
            && [[LEAST, MOST], [MOST, LEAST]].iter().any(|[first, second]| rest[0].is(first) && rest[2].is(second));
        let is_free = rest[0].name().is_some_and(|name| !declared.contains(name));
        if is_pair || (is_free && starts(rest, "extrema|extremum|extreme|optimize|optimise @")) {
            let fault = span_of(&rest[..if is_pair { 3 } else { 1 }])
                .fault("a problem has one objective; ask for the minimum or for the maximum");
            notes.refuse(fault.write("minimum").write("maximum"));
            return *line = vec![rest[0].with(Symbol::Mistake)];
        }
        if is_free
            && at > 0
            && rest.len() < 20
            && starts(rest, "using|by|via|graphically")
            && rest.iter().all(|token| token.is("@|-|."))
            && rest
                .iter()
                .any(|token| token.is("method|graphically|multipliers|multiplier|conditions|algorithm|simplex"))
        {
            notes.read(format!("The words {} are passed over.", span_of(rest).quote(text)));
            return line.truncate(at);
        }
    }
}

/// Whether a name is of the kind that sentences are made of.
fn is_prose(token: &Token) -> bool {
    token.name().is_some_and(|name| {
        name.chars().all(char::is_alphabetic)
            && (name.len() > 3 && !is_reserved(name)
                || token.is("a|i|we|to|the|of|use|now|us|let|is|you|try|and|for|arg"))
    })
}

/// The length of a label such as `c1:` or `Labour hours (weekly):`.
fn label(tokens: &[Token]) -> usize {
    let words = tokens.iter().take(12).take_while(|token| token.is("@|#|(|)|-") && !token.is("for")).count();
    let is_label = words > 0
        && tokens[0].is("@")
        && starts(&tokens[words..], ":")
        && !tokens[..words].iter().any(|token| token.is(LEAST) || token.is(MOST));
    if is_label || starts(tokens, "@ :") && !tokens[0].is(LEAST) && !tokens[0].is(MOST) { words + 1 } else { 0 }
}
