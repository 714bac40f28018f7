//! Brackets that are left out or drawn otherwise: `|x|`, `⌊x⌋`, `sin x`, `sin² x`, `log₂ x`, and the reach of a `∑`.

use super::Page;
use super::symbols::{USUAL_INDICES, USUAL_VARIABLES};
use crate::import::words::is_built_in;
use crate::language::MAX_NESTING;
use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::pattern::*;
use crate::language::token::{Line, NORM, Symbol, Token, Word, is_function, is_pi, partners, span_of};
use std::collections::HashSet;
use std::ops::Range;

/// A square bracket is judged by so many of its tokens.
const LONGEST_INDEX: usize = 60;

/// A square bracket holds a factor, unless it follows a name and could be its index. No index holds a variable.
pub fn square_factors(Page { lines, symbols, .. }: &Page, _: &mut Notes) -> Vec<Line> {
    let runs = lines.iter().flat_map(|line| line.windows(2));
    let given: HashSet<&str> = runs.filter(|run| run[1].is((EQUALS, '≔'))).filter_map(|run| run[0].name()).collect();
    let numbers = lines.iter().flat_map(|line| line.windows(3)).filter(|run| starts!(run, NAME, EQUALS, NUMBER));
    let scalars: HashSet<&str> = numbers.filter_map(|run| run[0].name()).collect();
    let is_variable = |token: &Token| {
        let Some(name) = token.name().filter(|name| !is_built_in(name)) else { return false };
        let used = symbols.get(name);
        let may_be_index = used.is_index || used.is_defined || USUAL_INDICES.contains(name);
        let is_usual_variable = used.count > 1 && !given.contains(name) && name.starts_with(USUAL_VARIABLES);
        !may_be_index && (used.is_bounded || is_usual_variable)
    };
    let translate = |line: &Line| {
        let (partners, mut out) = (partners(line), line.clone());
        for at in (1..line.len()).filter(|&at| line[at].is('[') && partners[at] > at && line[at - 1].ends_value()) {
            let (last, inner) = (&out[at - 1], &line[at + 1..partners[at]]);
            let opening = partners[at - 1];
            let is_indexed = last.name().is_some_and(|name| !is_pi(name) && !scalars.contains(name))
                || (last.is(']') && opening > 0 && out[opening - 1].ends_value());
            let is_formula = || inner.iter().take(LONGEST_INDEX).any(is_variable);
            if (!is_indexed || is_formula())
                && !inner.iter().take(LONGEST_INDEX).any(|token| token.is('…'))
                && inner.len() > 1
            {
                (out[at].symbol, out[partners[at]].symbol) = (Symbol::Mark('('), Symbol::Mark(')'));
            }
        }
        out
    };
    lines.iter().map(translate).collect()
}

pub fn translate(Page { text, lines, .. }: &Page, notes: &mut Notes) -> Vec<Line> {
    let translate = |line: &Line| {
        let line = norms(text, bars(line));
        let mut reader = Reader { text, partners: partners(&line), line: &line, notes, out: Line::new() };
        match reader.copy(0..line.len(), 0) {
            Ok(()) => reader.out,
            Err(fault) => {
                let span = fault.span;
                notes.refuse(fault);
                vec![Token { symbol: Symbol::Mistake, span }]
            }
        }
    };
    lines.iter().map(translate).collect()
}

fn is_bare_function(tokens: &[Token]) -> bool {
    tokens[0].name().is_some_and(|name| is_function(name) || name.starts_with("log_")) && !starts!(&tokens[1..], '(')
        || tokens[0].name().is_some_and(is_logarithm)
}

/// `log_2` and the like.
pub fn is_logarithm(name: &str) -> bool {
    name.strip_prefix("log_").is_some_and(|base| base.parse::<u32>().is_ok())
}

/// A bracket or a bar that is still open.
struct Opening {
    is_bar: bool,
    holds_name: bool,
}

/// A bar closes if it follows a value that an open bar is waiting for, and otherwise opens.
fn bars(line: &[Token]) -> Line {
    let mut out = Line::with_capacity(line.len());

    let mut open: Vec<Opening> = Vec::new();
    for (at, token) in line.iter().enumerate() {
        // In `|2|x| - 1|` the second bar opens, since bars around a number alone are pointless.
        let is_factor =
            |has_name: bool| !has_name && line.get(at + 1).is_some_and(|next| next.is(NAME) && token.gap(next) == 0);
        let closes = open.last().is_some_and(|last| last.is_bar && !is_factor(last.holds_name))
            && out.last().is_some_and(Token::ends_value);
        if token.is_mark("⌋⌉") || token.closes() || (token.is(['|', '‖']) && closes) {
            open.pop();
            if let Some(outer) = open.last_mut() {
                outer.holds_name = true;
            }
            out.push(if token.closes() { token.clone() } else { token.mark(')') });
        } else if let Some((_, name)) =
            [("|", "abs"), ("‖", NORM), ("⌊", "floor"), ("⌈", "ceil")].into_iter().find(|(mark, _)| token.is_mark(mark))
        {
            open.push(Opening { is_bar: name == "abs" || name == NORM, holds_name: false });
            out.extend([token.named(name), token.mark('(')]);
        } else {
            if token.opens() {
                open.push(Opening { is_bar: false, holds_name: false });
            }
            if let Some(inner) = open.last_mut() {
                inner.holds_name |= token.is(NAME);
            }
            out.push(token.clone());
        }
    }
    out
}

/// Two bars on each side are a norm, and a subscript after one is its order.
fn norms(text: &str, line: Line) -> Line {
    let (partners, mut out, mut at) = (partners(&line), Line::with_capacity(line.len()), 0);
    let is_bar = |at: usize| !line[at].span.of(text).to_lowercase().contains("abs");
    // For each norm that is open, where its first closing bracket is and where its last.
    let mut closings: Vec<[usize; 2]> = Vec::new();
    while let Some(token) = line.get(at) {
        let is_doubled = starts!(&line[at..], "abs", '(', "abs", '(')
            && is_bar(at)
            && is_bar(at + 2)
            && partners[at + 1] == partners[at + 3] + 1;
        if is_doubled || starts!(&line[at..], NORM, '(') {
            closings.push([partners[at + if is_doubled { 3 } else { 1 }], partners[at + 1]]);
            out.extend([token.named(NORM), line[at + 1].clone()]);
            at += if is_doubled { 4 } else { 2 };
        } else if let Some([_, last]) = closings.pop_if(|[first, _]| *first == at) {
            at = last + 1;
            let lowered = line.get(at).and_then(|next| "₁₂".chars().position(|digit| next.is(digit)));
            if starts!(&line[at..], '_', '(') && partners[at + 1] > at {
                out.extend([line[at].mark(',')].into_iter().chain(line[at + 1..=partners[at + 1]].iter().cloned()));
                at = partners[at + 1] + 1;
            } else if let Some(digit) = lowered {
                out.extend([line[last].mark(','), line[at].with(Symbol::Number(digit as f64 + 1.0))]);
                at += 1;
            }
            out.push(line[at - 1].mark(')'));
        } else {
            out.push(token.clone());
            at += 1;
        }
    }
    out
}

struct Reader<'a> {
    text: &'a str,
    line: &'a [Token],
    partners: Vec<usize>,
    notes: &'a mut Notes,
    out: Line,
}

impl Reader<'_> {
    fn skip(&self, at: usize) -> usize {
        self.partners[at].max(at) + 1
    }

    fn mark(&mut self, mark: char, span: Span) {
        self.out.push(Token { symbol: Symbol::Mark(mark), span });
    }

    fn copy(&mut self, range: Range<usize>, depth: usize) -> Result<(), Diagnostic> {
        let mut at = range.start;
        while at < range.end {
            let (token, rest) = (&self.line[at], &self.line[at..range.end]);
            if depth > MAX_NESTING / 2 {
                return token.span.refuse(format!("this is past the limit of {MAX_NESTING} levels of nesting"));
            }
            at = if starts!(rest, SERIES, '(') {
                self.series(at, range.end, depth)?
            } else if starts!(rest, ["min", "max"], '{')
                && self.skip(at + 1) <= range.end
                && self.partners[at + 1] > at + 1
            {
                self.out.push(token.clone());
                self.bracket(at + 2..self.partners[at + 1], depth)?;
                self.skip(at + 1)
            } else if is_bare_function(rest) && !token.is(["min", "max", "atan2", "if", "sum", "prod", NORM]) {
                self.function(at, range.end, depth)?
            } else {
                self.out.push(token.clone());
                at + 1
            };
        }
        Ok(())
    }

    fn bracket(&mut self, range: Range<usize>, depth: usize) -> Result<(), Diagnostic> {
        let (first, last) = (self.line[range.start.min(self.line.len() - 1)].span, self.line[range.end - 1].span);
        self.mark('(', first.before());
        self.copy(range, depth + 1)?;
        self.mark(')', last.after());
        Ok(())
    }

    /// Where the term that starts at a place ends.
    fn term_end(&self, start: usize, limit: usize) -> usize {
        let mut at = start;
        while at < limit {
            let token = &self.line[at];
            let is_sign = token.is(['+', '-'])
                && at > start
                && self.line[at - 1].ends_value()
                && !starts!(&self.line[self.partners[at - 1].max(1) - 1..], SERIES);
            if is_sign
                || token.is((RELATION, [',', '…']))
                || token.closes()
                || (token.is(KEYWORD) && !token.starts_value())
            {
                break;
            }
            at = self.skip(at);
        }
        at.min(limit)
    }

    /// A sum reaches over one term, and over those after it that use its index.
    fn series(&mut self, at: usize, limit: usize, depth: usize) -> Result<usize, Diagnostic> {
        let (sign, body) = (&self.line[at], self.skip(at + 1).min(limit));
        let ranges = self.line.get(at + 2..body - 1).unwrap_or_default();
        let is_condition = |range: &[Token]| {
            range.iter().any(|token| token.is((RELATION, '≠'))) && !range.iter().any(|token| token.is('…'))
        };
        let indices: Vec<&str> = ranges
            .split(|token| token.is(','))
            .take(20)
            .enumerate()
            .filter(|(k, range)| *k == 0 || !is_condition(range))
            .filter_map(|(_, range)| range.first()?.name())
            .collect();
        let (first, mut end) = (self.term_end(body, limit), self.term_end(body, limit));
        if end == body {
            return sign.span.refuse("this sum has nothing to add up");
        }
        while end < limit && self.line[end].is(['+', '-']) {
            let term = &self.line[end..self.term_end(end, limit)];
            let mut before_sum = term.iter().take_while(|token| !token.is((SERIES, ["sum", "prod"])));
            if !before_sum.any(|token| token.name().is_some_and(|name| indices.contains(&name))) {
                break;
            }
            end += term.len();
        }
        if end > first {
            let reach = span_of(&self.line[body..end]);
            self.notes.read(reach.reading(format!("The sum is read as reaching over {}.", reach.quote(self.text))));
        }
        let names = SERIES.into_iter().zip(["sum", "prod", "min", "max"]);
        self.out.extend(names.filter(|(command, _)| sign.is(*command)).map(|(_, name)| sign.named(name)));
        self.mark('(', sign.span.after());
        if !ranges.is_empty() {
            self.out.push(sign.word(Word::For));
            self.out.extend_from_slice(ranges);
            self.mark(',', sign.span.after());
        }
        self.bracket(body..end, depth)?;
        self.mark(')', self.line[end - 1].span.after());
        Ok(end)
    }

    /// Where the power that starts at a place ends, if one does.
    fn power_end(&self, at: usize, limit: usize) -> usize {
        match self.line[..limit].get(at).map(|token| &token.symbol) {
            Some(Symbol::Superscript(_)) => at + 1,
            Some(Symbol::Mark('^')) if at + 1 < limit => {
                self.skip((at + 1 + usize::from(self.line[at + 1].is('-'))).min(limit - 1)).min(limit)
            }
            _ => at,
        }
    }

    /// Gives brackets to the function at a place, as in `sin² 2x` or `log₂ x`, and says where it ends.
    fn function(&mut self, at: usize, limit: usize, depth: usize) -> Result<usize, Diagnostic> {
        let (line, function) = (self.line, &self.line[at]);
        let name = function.name().unwrap_or_default();
        let base_end = if starts!(&line[at + 1..limit], '_', '(') { self.skip(at + 2).min(limit) } else { at + 1 };
        let start = self.power_end(base_end, limit);
        let (power, (end, factors)) = (&line[base_end..start], self.argument(start, limit));

        let is_being_defined = at == 1 && power.is_empty() && starts!(&line[end..limit], EQUALS);
        let is_subject = at <= 1 && starts!(&line[end..limit], (RELATION, ',', IN));
        if is_being_defined || (end == start && (is_subject || name.starts_with("log_"))) {
            self.out.push(function.clone());
            return Ok(at + 1);
        }
        if end == start {
            return function.span.refuse(format!("{name} needs brackets, as in {name}(x)"));
        }
        self.check_reach(at, start..end, limit, &factors)?;
        let whole = span_of(&line[at..end]);
        let is_negative = |token: &Token| token.is('-') || matches!(token.symbol, Symbol::Superscript(..0.0));
        if power.iter().any(is_negative) {
            let inner = span_of(&line[start..end]).of(self.text);
            return Err(if function.is(["sin", "cos", "tan"]) {
                Diagnostic::either(whole, self.text, format!("a{name}({inner})"), format!("(1/{name}({inner}))"))
            } else {
                whole.fault(format!("write the power after the bracket, as in {name}(x)^2"))
            });
        }

        let base = match name.strip_prefix("log_") {
            Some(spelling) => vec![function.index(spelling)],
            None => line.get(at + 2..base_end).unwrap_or_default().to_vec(),
        };
        self.mark('(', whole.before());
        self.call(function, base, start..end, depth)?;
        self.mark(')', whole.after());
        self.out.extend_from_slice(power);
        Ok(end)
    }

    /// Where a function's argument ends, and where each of its factors starts if it has no brackets of its own.
    fn argument(&self, start: usize, limit: usize) -> (usize, Vec<usize>) {
        let (line, mut end, mut factors) = (self.line, start, Vec::new());
        if starts!(&line[start..limit], ['(', '[']) {
            return (self.skip(start).min(limit), factors);
        }
        if starts!(&line[start..limit], ["abs", "sqrt"], '(') {
            return (self.skip(start + 1).min(limit), factors);
        }
        while end < limit && line[end].is([NUMBER, NAME]) && !line[end].name().is_some_and(is_function) {
            factors.push(end);
            end = if starts!(&line[end + 1..limit], '[') { self.skip(end + 1).min(limit) } else { end + 1 };
            end = self.power_end(end, limit);
        }
        (end, factors)
    }

    /// Refuses `sin x y` and `sin x/2`, where it cannot be told how far the function at `at` reaches.
    fn check_reach(
        &self,
        at: usize,
        argument: Range<usize>,
        limit: usize,
        factors: &[usize],
    ) -> Result<(), Diagnostic> {
        let (line, text, Range { start, end }) = (self.line, self.text, argument);
        let written = |range: Range<usize>| span_of(&line[range]).of(text);
        let (whole, head, inner) = (span_of(&line[at..end]), written(at..start), written(start..end));
        let mut varying = factors.iter().filter(|&&k| line[k].name().is_some_and(|name| !is_pi(name)));
        if let Some(&second) = varying.nth(1).filter(|&&k| line[k - 1].gap(&line[k]) > 0) {
            let (first, rest) = (written(start..second), written(second..end));
            return Err(Diagnostic::either(whole, text, format!("{head}({first}) {rest}"), format!("{head}({inner})")));
        }
        if factors.is_empty() || !starts!(&line[end..limit], '/') {
            return Ok(());
        }
        let divisor = end..limit.min(end + 2);
        let (span, rest) = (whole.to(span_of(&line[divisor.clone()])), written(divisor));
        let fault = Diagnostic::either(span, text, format!("{head}({inner}){rest}"), format!("{head}({inner}{rest})"));
        let is_divisor_simple = starts!(&line[end..limit], '/', [NUMBER, NAME], ([END, RELATION], ['+', '-', ')']));
        Err(if is_divisor_simple { fault } else { whole.fault(fault.message).write(format!("{head}({inner})")) })
    }

    /// Writes a call. A logarithm to a base other than 2 or 10 becomes a quotient of two.
    fn call(&mut self, function: &Token, base: Line, argument: Range<usize>, depth: usize) -> Result<(), Diagnostic> {
        if base.is_empty() {
            self.out.push(function.clone());
            return self.bracket(argument, depth);
        }
        let is_number = base.iter().all(|token| token.is((NUMBER, ['(', ')'])));
        if let Some(known @ (2 | 10)) = base.iter().find_map(Token::whole).filter(|_| is_number) {
            self.out.push(function.named(&format!("log{known}")));
            return self.bracket(argument, depth);
        }
        self.out.push(function.named("ln"));
        self.bracket(argument, depth)?;
        self.out.extend([function.mark('/'), function.named("ln"), function.mark('(')]);
        self.out.extend(base);
        self.out.push(function.mark(')'));
        Ok(())
    }
}
