//! Words for what kind of number a variable is: `x, y are non-negative integers`, `positive reals x, y`, `x ∈ ℤ₊`.

use super::variables::every;
use crate::import::vocabulary::{Cue, KINDS};
use crate::import::words::Words;
use crate::language::diagnostic::{Notes, Span};
use crate::language::pattern::*;
use crate::language::syntax::Relation;
use crate::language::token::{Line, Symbol, Token, Word, is_reserved, partners, span_of};

const KIND_WORDS: [Word; 3] = [Word::Integer, Word::Binary, Word::Real];
const COUNTS: [&str; 3] = ["two", "three", "four"];

/// What a run of words says of its variables.
#[derive(Default)]
struct Kind {
    word: Option<Word>,
    /// How they compare with 0.
    sign: Option<Relation>,
    length: usize,
}

impl Kind {
    /// Reads the words that the tokens open with, if they give a kind or a sign. Commas may join a sign to a kind.
    fn read(tokens: &[Token], words: &Words, crosses_commas: bool) -> Option<Self> {
        let (mut kind, mut at) = (Self::default(), 0);
        loop {
            let joint = usize::from(crosses_commas && kind.length > 0 && starts!(&tokens[at..], ','));
            let Some((cue, length)) = words.cue(&tokens[at + joint..]) else { break };
            match cue {
                Cue::Integer if kind.word.is_none_or(|word| word == Word::Real && joint == 0) => {
                    kind.word = Some(Word::Integer)
                }
                Cue::Binary if kind.word.is_none() || joint == 0 => kind.word = Some(Word::Binary),
                Cue::Real if kind.word.is_none() => kind.word = Some(Word::Real),
                Cue::NonNegative | Cue::Positive | Cue::NonPositive | Cue::Negative if kind.sign.is_none() => {
                    let signs = [Relation::AtLeast, Relation::Above, Relation::AtMost, Relation::Below];
                    kind.sign = KINDS[3..].iter().position(|sign| *sign == cue).map(|place| signs[place]);
                }
                _ if joint == 0 && (cue == Cue::Filler || (kind.length == 0 && tokens[at].is(COUNTS))) => {}
                _ => break,
            }
            at += joint + length;
            kind.length = if kind.word.is_some() || kind.sign.is_some() { at } else { 0 };
        }
        (kind.length > 0).then_some(kind)
    }

    /// Reads `∈ ℝ²`, `in Z+` and their like. The power only counts the variables.
    fn of_set(text: &str, tokens: &[Token], words: &Words, notes: &mut Notes) -> Option<Self> {
        if starts!(tokens, (IN, "in"), ["ℕ_0", "ℕ₀"]) {
            return Some(Self { word: Some(Word::Integer), sign: Some(Relation::AtLeast), length: 2 });
        }
        let set = tokens
            .get(1)
            .filter(|set| starts!(tokens, (IN, "in"), ["ℝ", "ℤ", "ℕ", "R", "Z", "N"]) && !words.is_declared(set))?;
        if set.name()?.contains(char::is_lowercase) {
            return None;
        }
        let (mut sign, mut at) = (set.is(["ℕ", "N"]).then_some(Relation::AtLeast), 2);
        let mut is_sure = sign.is_none();
        while starts!(&tokens[at..], (['^', '_', '+', '₊', '⁺'], SUPERSCRIPT)) {
            let ahead = &tokens[at + 1..tokens.len().min(at + 12)];
            let length = if tokens[at].is(['^', '_']) { 2 + partners(ahead).first()? } else { 1 };
            let script = &tokens[at..at + length];
            let has = |fits: &dyn Fn(&Token) -> bool| script.iter().any(fits);
            let relation = script
                .iter()
                .find_map(|part| if let Symbol::Relation(relation) = part.symbol { Some(relation) } else { None });
            let pluses = script.iter().filter(|part| part.is(['+', '₊', '⁺'])).count();
            let is_count = has(&|part| part.is([NAME, SUPERSCRIPT]))
                || (tokens[at].is('^') && has(&|part| part.whole().is_some_and(|count| count > 0)));
            let has_zero = has(&|part| part.whole() == Some(0));
            (sign, is_sure) = match relation {
                _ if is_count => (sign, is_sure),
                Some(relation) if has_zero && relation != EQUALS => (Some(relation), true),
                None if has_zero && (pluses > 0 || sign.is_some()) => (Some(Relation::AtLeast), true),
                None if pluses > 1 || (set.is(["ℕ", "N"]) && has(&|part| part.is('*'))) => {
                    (Some(Relation::Above), true)
                }
                None if pluses == 1 => {
                    let is_strict = tokens[at].is(['^', '⁺']) || set.is(["ℕ", "N"]);
                    (Some(if is_strict { Relation::Above } else { Relation::AtLeast }), tokens[at].is(['_', '₊']))
                }
                _ => return None,
            };
            at += length;
        }
        let (is_whole, span) = (!set.is(["ℝ", "R"]), span_of(&tokens[1..at]));
        if let Some(sign) = sign.filter(|sign| is_whole && sign.falling()) {
            let (first, other) = if sign.strict() { (1, "{0, 1, ...}") } else { (0, "{1, 2, ...}") };
            let reading =
                span.reading(format!("The set {} is read as starting at {first}.", span.quote(text))).write(other);
            if is_sure || sign.strict() { notes.read(reading) } else { notes.doubt(reading) }
        }
        Some(Self { word: Some(if is_whole { Word::Integer } else { Word::Real }), sign, length: at })
    }
}

fn is_subject(tokens: &[Token], words: &Words) -> bool {
    tokens.first().and_then(Token::name).is_some_and(|name| !is_reserved(name) && name != "for")
        && words.cue(tokens).is_none_or(|(cue, _)| cue == Cue::AllVariables)
}

pub fn has_subjects(tokens: &[Token], words: &Words) -> bool {
    let mut at = 0;
    while at < tokens.len() && !is_subject(&tokens[at..], words) {
        at += words.cue(&tokens[at..]).map_or(1, |(_, length)| length);
    }
    at < tokens.len()
}

/// Whether what looks like a label gives a kind to the variables after it, as in `Integers: x, y >= 0`.
pub fn is_heading(label: &[Token], statement: &[Token], words: &Words) -> bool {
    let is_list = statement.is_empty()
        || (is_subject(statement, words) && starts!(&statement[1..], ([END, RELATION, NAME], IN, [',', '['])));
    let restates = |kind: &Kind| {
        kind.word.is_none()
            || (0..statement.len().min(100))
                .any(|at| words.has_cue(&statement[at..], &[Cue::Integer, Cue::Binary]) || statement[at].is(["ℤ", "ℕ"]))
    };
    Kind::read(label, words, false).is_some_and(|kind| kind.length == label.len() && is_list && !restates(&kind))
}

/// The length of the list of variables that the tokens open with. Spaces may part them, if they are all there is.
fn list_length(tokens: &[Token], words: &Words) -> usize {
    let (partners, mut at, mut end) = (partners(&tokens[..tokens.len().min(8000)]), 0, 0);
    while at < partners.len() && is_subject(&tokens[at..], words) {
        end = if starts!(&tokens[at + 1..], '[') {
            partners.get(at + 1).map_or(at, |&end| end.max(at + 1)) + 1
        } else {
            at + 1
        };
        at = end + usize::from(starts!(&tokens[end..], ','));
    }
    end
}

fn with_commas(names: &[Token]) -> Line {
    let needs_comma =
        |at: usize| at > 0 && names[at].is(NAME) && names[at - 1].is((NAME, ']')) && names[at - 1].gap(&names[at]) > 0;
    (0..names.len())
        .flat_map(|at| needs_comma(at).then(|| names[at].mark(',')).into_iter().chain([names[at].clone()]))
        .collect()
}

pub fn translate(text: &str, parts: Vec<Line>, words: &Words, notes: &mut Notes) -> Vec<Line> {
    // A kind on a line of its own is a heading over the lists of names after it.
    let mut heading: Option<Token> = None;
    let mut out = Vec::with_capacity(parts.len());
    let mut parts = parts.into_iter().peekable();
    while let Some(part) = parts.next() {
        let is_list = |part: &Line| list_length(part, words) == part.len();
        if let Some(kind) = heading.take().filter(|_| is_list(&part)) {
            out.push([vec![kind.clone()], with_commas(&part)].concat());
            heading = Some(kind);
            continue;
        }
        match &clauses(text, &part, words, notes)[..] {
            [kind] if kind.is(KIND_WORDS) && parts.peek().is_some_and(is_list) => heading = Some(kind.clone()),
            part => out.push(part.into()),
        }
    }
    out
}

fn compared(sign: Relation, span: Span) -> [Token; 2] {
    [Symbol::Relation(sign), Symbol::Number(0.0)].map(|symbol| Token { symbol, span: span.after() })
}

fn clauses(text: &str, line: &[Token], words: &Words, notes: &mut Notes) -> Line {
    let (mut out, mut at, mut depth) = (Line::with_capacity(line.len()), 0, 0usize);
    // Where the last clause starts, and whether it has a relation.
    let (mut clause, mut is_whole) = (0, false);
    while let Some(token) = line.get(at) {
        let rest = &line[at..];
        let joint = usize::from(token.is(['-', ':']) && clause < out.len());
        let is_apart = depth == 0 && out.last().is_none_or(|last| last.ends_value() || last.is((',', KIND_WORDS)));
        let follows = |kind: &Kind| &rest[joint + kind.length..];
        let said = |crosses_commas| {
            Kind::read(&rest[joint..], words, crosses_commas)
                .filter(|_| is_apart && !words.has_cue(rest, &[Cue::AllVariables]))
        };
        let kind = said(true).filter(|kind| !is_subject(follows(kind), words)).or_else(|| said(false));
        let names = rest
            .iter()
            .skip(1)
            .take(2000)
            .take_while(|next| clause == out.len() && token.is('(') && next.is((NAME, ',')))
            .count();
        if let Some(kind) = kind
            .map(|kind| Kind { length: kind.length + joint, ..kind })
            .or_else(|| Kind::of_set(text, rest, words, notes))
        {
            let span = span_of(&rest[..kind.length]);
            at += kind.length + usize::from(starts!(&rest[kind.length..], ':'));
            let word = kind.word.map(|word| Token { symbol: Symbol::Word(word), span });
            let bracket = usize::from(starts!(&line[at..], '(', NAME, ','));
            let names = &line[at + bracket..at + bracket + list_length(&line[at + bracket..], words)];
            if !names.is_empty() && (clause == out.len() || out[out.len() - 1].is(',')) {
                at += names.len() + 2 * bracket;
                let is_alone = starts!(&line[at.min(line.len())..], (END, ','));
                let names = if is_alone { with_commas(names) } else { names.into() };
                if let Some(sign) = kind.sign {
                    out.extend(names.iter().cloned().chain(compared(sign, span)).chain([token.mark(',')]));
                }
                out.extend(word.or(Some(token.word(Word::Real))).into_iter().chain(names));
                is_whole = is_alone;
                continue;
            }
            if !is_whole && clause < out.len() {
                out.pop_if(|last| last.is(','));
                out.extend(kind.sign.into_iter().flat_map(|sign| compared(sign, span)));
            } else if let Some(sign) = kind.sign {
                let end = out.len() - usize::from(out.last().is_some_and(|last| last.is(',')));
                let is_restated =
                    matches!(&out[..end], [.., relation, zero] if zero.whole() == Some(0) && relation.is(sign));
                if !is_restated {
                    notes.refuse(span.fault(format!("{} needs names, as in x, y {} 0", span.quote(text), sign.name())));
                    out.push(token.with(Symbol::Mistake));
                }
            }
            if word.is_some()
                && clause == out.len()
                && out[..clause.max(1) - 1].iter().filter(|token| token.is(RELATION)).count() > 1
            {
                notes.read(span.reading(format!(
                    "“{}” is read as said of each variable that is bounded on its line.",
                    span.quote(text)
                )));
            }
            out.extend(word);
            is_whole = true;
        } else if let Some((Cue::AllVariables, length)) = words.cue(rest) {
            out.push(every(span_of(&rest[..length])));
            at += length;
        } else if names > 2 && starts!(&rest[1 + names..], ')', (RELATION, IN, "in")) {
            // The brackets of `(x, y) ∈ ℝ²` add nothing.
            out.extend_from_slice(&rest[1..=names]);
            at += names + 2;
        } else {
            let word = [("let", Word::Let), ("in", IN)].into_iter().find(|(name, _)| token.is(*name));
            out.push(word.map_or_else(|| token.clone(), |(_, word)| token.word(word)));
            depth = token.depth_after(depth);
            is_whole |= depth == 0 && token.is(([RELATION, KEYWORD], "in"));
            if depth == 0 && token.is(',') && is_whole {
                (clause, is_whole) = (out.len(), false);
            }
            at += 1;
        }
    }
    while out.pop_if(|last| last.is(',')).is_some() {}
    out
}
