//! The layout of a page: which lines run on, and the bullets, numbers and remarks at their ends.

use crate::language::diagnostic::{Diagnostic, Notes};
use crate::language::token::Line;
use crate::language::token::{Symbol, Token, Word, has_relation, is_reserved, partners, span_of, starts};
use std::collections::HashMap;

pub fn split(text: &str, tokens: Vec<Token>, notes: &mut Notes) -> Vec<Line> {
    let mut lines = run_on(tokens);
    drop_bullets(text, &mut lines, notes);
    let mut counts: HashMap<String, usize> = HashMap::new();
    for line in &lines {
        let aside = last_bracket(line).filter(|&opening| {
            let is_apart = |before: &Token| before.gap(&line[opening]) > 0 && before.ends_value();
            is_led(&line[..opening]) || line[..opening].last().is_some_and(is_apart)
        });
        line[..aside.unwrap_or(line.len())]
            .iter()
            .filter_map(Token::name)
            .for_each(|name| *counts.entry(name.into()).or_default() += 1);
    }
    let mut margins = Margins { text, notes, counts, last_item: 0, numbered: 0 };
    margins.numbered = lines.iter().filter(|line| margins.remark(line).is_some()).count();
    let mut joined: Vec<Line> = Vec::new();
    // Whether the last line has a relation, and whether it has an objective.
    let mut last = (true, false);
    for mut line in lines {
        margins.trim(&mut line);
        let Some(first) = line.first() else { continue };
        let is_objective = line.iter().any(|token| token.is("min|max|minimize|maximize|minimise|maximise"));
        let relates = has_relation(&line);
        let goes_on = first.is_relation() || (first.is("+|-") && (!relates || last == (false, false)));
        match joined
            .last_mut()
            .filter(|before| goes_on && before.last().is_some_and(Token::ends_value) && !is_heading(before))
        {
            Some(before) => {
                before.extend(line);
                last.0 |= relates;
            }
            None => {
                joined.push(line);
                last = (relates, is_objective);
            }
        }
    }
    joined
}

/// Whether it is only words, or ends in `subject to` or the like.
fn is_heading(line: &[Token]) -> bool {
    line.last().is_some_and(|last| last.is("to|st|that|constraints|where|and|with|conditions|bounds"))
}

/// A line goes on after an operator or a relation, and within brackets before an operator.
fn run_on(tokens: Vec<Token>) -> Vec<Line> {
    let (mut lines, mut depth, mut is_ended) = (vec![Line::new()], 0usize, false);
    for token in tokens {
        let last = lines.len() - 1;
        if token.is_end() {
            let is_open = |before: &Token| {
                before.is_mark("+-*/^([{") || before.is_relation() || (depth > 0 && before.is_mark(","))
            };
            is_ended = lines[last].last().is_some_and(|before| !is_open(before));
            continue;
        }
        if std::mem::take(&mut is_ended) && !(depth > 0 && token.is_mark("+-*/)]},")) {
            lines.push(Line::new());
            depth = 0;
        }
        depth = (depth + usize::from(token.opens())).saturating_sub(usize::from(token.closes()));
        let last = lines.len() - 1;
        lines[last].push(token);
    }
    lines
}

/// A hyphen and a space may be a bullet or a minus. It is a bullet only where a minus would make no sense of some line.
fn drop_bullets(text: &str, lines: &mut [Line], notes: &mut Notes) {
    let is_hyphened =
        |line: &Line| line.len() > 2 && line[0].is("-") && line[0].span.of(text) != "−" && line[0].gap(&line[1]) > 0;
    let is_telling = |line: &Line| {
        let names = line[1..].iter().take_while(|token| token.is("@|,")).count();
        let is_sign_rule = names > 0
            && starts(&line[1 + names..], "< #")
            && line[2 + names].whole() == Some(0)
            && line[1 + names].span.of(text).contains(['>', '≥']);
        is_sign_rule
            || line[1].is("-|minimize|maximize|minimise|maximise|subject|let")
            || line.iter().any(|token| token.is("∈|in|:"))
    };
    let is_constraint = |line: &&Line| {
        line.iter().any(Token::is_relation)
            && !line.iter().any(|token| token.is("let|min|max|minimize|maximize|minimise|maximise"))
    };
    let are_bullets = lines.iter().filter(|line| is_hyphened(line)).any(is_telling);
    let (hyphened, plain): (Vec<&Line>, Vec<&Line>) =
        lines.iter().filter(is_constraint).partition(|line| is_hyphened(line));
    let is_bound = |line: &&Line| line.iter().all(|token| token.is("@|,|<|#"));
    if are_bullets {
        notes.read("A hyphen that opens a line is read as a bullet.".into());
    } else if !hyphened.is_empty() && (plain.is_empty() || (hyphened.len() > 1 && plain.iter().all(is_bound))) {
        notes.warnings.push("Each constraint opens with a hyphen, which is read as a minus sign. Remove them if they are bullets, or the spaces after them if they are not.".into());
    }
    // Word's inner bullet is copied as the letter o.
    let is_ringed = |line: &&Line| starts(line, "o @|#") && line[0].gap(&line[1]) > 0;
    let are_rings =
        lines.iter().flatten().filter(|token| token.is("o")).count() == lines.iter().filter(is_ringed).count();
    for line in lines {
        if (are_bullets && is_hyphened(line))
            || (line.len() > 1 && line[0].is("*"))
            || (are_rings && is_ringed(&&*line))
        {
            line.remove(0);
        }
    }
}

/// Where a short bracket that ends the line opens.
fn last_bracket(line: &[Token]) -> Option<usize> {
    let closing = line.len().checked_sub(1).filter(|&last| line[last].is(")|]"))?;
    let from = closing.saturating_sub(12);
    Some(from + partners(&line[from..])[closing - from])
}

/// Whether the tokens end in dots, dashes or an arrow, which lead the eye to an equation's number.
fn is_led(tokens: &[Token]) -> bool {
    tokens.last().is_some_and(|last| last.is("…|→|.")) || starts(&tokens[tokens.len().saturating_sub(2)..], "- -")
}

struct Margins<'a> {
    text: &'a str,
    notes: &'a mut Notes,
    /// How often each name occurs in the text, other than in a bracket set apart at the end of a line.
    counts: HashMap<String, usize>,
    /// The number of the last item of a list.
    last_item: u32,
    /// How many lines end in a remark.
    numbered: usize,
}

impl Margins<'_> {
    fn is_lone(&self, token: &Token) -> bool {
        token.name().is_some_and(|name| self.counts.get(name) == Some(&1))
    }

    fn is_aside(&self, token: &Token) -> bool {
        token.name().is_some_and(|name| !self.counts.contains_key(name))
    }

    /// Where the bracket starts that ends a line apart from its formula: `(2)`, `(3a)`, `[1]` or `(labour hours)`.
    fn remark(&self, line: &[Token]) -> Option<usize> {
        let (opening, closing) = (last_bracket(line)?, line.len() - 1);
        let (inner, before) = (line.get(opening + 1..closing)?, line[..opening].last()?);
        let is_apart = is_led(&line[..opening])
            || before.is(",")
            || (before.ends_value() && before.gap(&line[opening]) > 0 && !before.is("pow|length|len"));
        let is_number = match inner {
            [only] => {
                only.is("#|*|i|ii|iii|iv") && (self.is_aside(only) || !only.is("@"))
                    || self.is_aside(only)
                        && (before.gap(&line[opening]) > 1 || starts(&line[opening.saturating_sub(2)..], "< #"))
            }
            [number, letter] => {
                starts(inner, "# a|b|c|d|e|f")
                    && number.gap(letter) == 0
                    && (self.is_aside(letter) || before.gap(&line[opening]) > 1)
            }
            _ => false,
        };
        let is_word = |token: &Token| token.name().is_some_and(|name| name.len() > 2 && !is_reserved(name));
        let is_prose = inner.iter().all(|token| token.is("@|#|-|.|,"))
            && inner
                .iter()
                .any(|token| is_word(token) && (self.is_aside(token) || token.is("constraint|constraints|limit")))
            && inner.first().is_some_and(|first| first.is("@"))
            && inner.windows(2).all(|pair| !pair[0].is("-") || pair[0].gap(&pair[1]) == 0);
        (is_apart && (is_number || is_prose)).then_some(opening)
    }

    /// How many tokens open the line as a list's `1.`, `2)`, `(3)`, `a)` or `(iv)`.
    fn item(&mut self, line: &[Token]) -> Result<usize, Diagnostic> {
        let is_item = |token: &Token| {
            token.whole().is_some() || token.name().is_some_and(|name| name.len() < 4 && self.is_lone(token))
        };
        let length = match line {
            [first, second, _, ..] if first.is("#|@") && second.is(")") => 2,
            [first, second, _, ..] if first.name().is_some_and(|name| name.len() == 1) && second.is(".") => 2,
            [first, second, _, ..] if first.is("#") && second.is(":") => 2,
            [_, item, closing, next, ..]
                if starts(line, "( #|@ )") && is_item(item) && closing.gap(next) > 0 && !next.is("<|+|*|/|^") =>
            {
                3
            }
            [first, next, ..] if first.is("#") && first.span.of(self.text).ends_with('.') && !next.is("<|+|*|/|^") => {
                let number = first.whole().unwrap_or(0);
                if number != self.last_item + 1 && number != 1 {
                    let (span, written) = (first.span, first.span.of(self.text));
                    let fault =
                        span.fault(format!("{written} may be a list's number or a factor; remove it, or its point"));
                    return if first.gap(next) > 0 && number < 30 {
                        Err(fault.remove().write(number.to_string()))
                    } else {
                        Ok(0)
                    };
                }
                1
            }
            _ => 0,
        };
        self.last_item = line[..length].iter().find_map(Token::whole).unwrap_or(self.last_item);
        Ok(length)
    }

    fn trim(&mut self, line: &mut Line) {
        // The first item may share its line with the words that introduce the list.
        let opening = if starts(line, "subject to") {
            2
        } else {
            usize::from(line.first().is_some_and(|first| first.is_word(Word::SubjectTo)))
        };
        let opening = opening + usize::from(opening > 0 && starts(&line[opening..], ":"));
        match self.item(&line[opening..]) {
            Ok(0) => {}
            Ok(length) => {
                let item: Vec<Token> = line.drain(opening..opening + length).collect();
                self.notes.read(format!("{} is read as a list's number.", span_of(&item).quote(self.text)));
            }
            Err(fault) => self.refuse(line, fault),
        }
        line.pop_if(|last| last.is("."));
        if let Some(opening) = self.remark(line) {
            let (span, before) = (span_of(&line[opening..]), line[opening - 1].clone());
            let is_doubtful = self.numbered == 1
                && before.ends_value()
                && before.gap(&line[opening]) == 1
                && line[opening + 1].is("#");
            if is_doubtful && line[opening + 1].whole() != Some(1) {
                let fault = span.fault(format!(
                    "{} may be an equation's number or a factor; remove it, or put * before it",
                    span.quote(self.text)
                ));
                return self.refuse(line, fault.remove().write(format!("* {}", span.of(self.text))));
            }
            self.notes.read(format!("{} is read as a label, not a factor.", span.quote(self.text)));
            line.truncate(opening);
            while line.pop_if(|last| last.is("…|→|,|.|-")).is_some() {}
        }
    }

    fn refuse(&mut self, line: &mut Line, fault: Diagnostic) {
        line.push(Token { symbol: Symbol::Mistake, span: fault.span });
        self.notes.refuse(fault);
    }
}
