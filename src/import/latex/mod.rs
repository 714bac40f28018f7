//! LaTeX, respelt as it prints. This file reads groups, powers and subscripts, and `commands` the rest.

mod commands;

use super::vocabulary::is_objective;
use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::pattern::*;
use crate::language::token::{Symbol, Token, is_function, outermost, span_of};
use crate::language::{MAX_NESTING, lexer};

pub fn is_needed(tokens: &[Token]) -> bool {
    (0..tokens.len()).map(|at| &tokens[at..]).any(|run| {
        matches!(run[0].symbol, Symbol::Command(_))
            || run[0].is(['$', '_'])
            || (starts!(run, '^', NUMBER, NAME) && opens_subscript(&run[1], &run[2]))
            || starts!(run, OPEN_SUBSCRIPT, ['+', '('])
    })
}

/// Names that the lexer has left with an underscore, whose subscript is `+` or a bracket.
const OPEN_SUBSCRIPT: [&str; 7] = ["ℝ_", "ℤ_", "ℕ_", "R_", "Z_", "N_", "log_"];

/// Whether a name, such as the `_1` of `x^2_1`, is a subscript of what it touches.
fn opens_subscript(last: &Token, token: &Token) -> bool {
    token.name().is_some_and(|name| name.starts_with('_')) && last.gap(token) == 0
}

/// Gives the tokens, and the names under `\min` if it has any. Every other name then needs a value.
pub fn translate(text: &str, tokens: Vec<Token>, notes: &mut Notes) -> (Vec<Token>, Vec<String>) {
    let mut reader = Reader {
        text,
        notes,
        has_rows: tokens.iter().any(|token| token.is(Command("\\"))),
        twins: commands::twins(&tokens),
        rest: tokens.into_iter().rev().collect(),
        environments: 0,
        depth: 0,
        has_given_up: false,
        later: vec![],
        listed: vec![],
        styled: vec![],
    };
    let mut out = reader.sequence(false);
    let end = Token { symbol: Symbol::End, span: span_of(&out).after() };
    out.extend([end.clone()].into_iter().chain(reader.later.drain(..)).chain([end]));
    reader.check_styles(&out);
    (out, reader.listed)
}

struct Reader<'a> {
    text: &'a str,
    notes: &'a mut Notes,
    /// What is left to read, last first.
    rest: Vec<Token>,
    has_rows: bool,
    /// The Greek letters that the text has in both their forms.
    twins: Vec<commands::Twin>,
    environments: usize,
    depth: usize,
    /// Past the limit of nesting, whatever else is unfinished is no mistake of its own.
    has_given_up: bool,
    /// Statements from under a `\min`.
    later: Vec<Token>,
    listed: Vec<String>,
    /// The letters that are bold, curly or under an arrow.
    styled: Vec<Token>,
}

fn bracketed(at: &Token, inner: Vec<Token>) -> Vec<Token> {
    let whole = span_of(&inner).to(at.span);
    let mark = |mark, span| Token { symbol: Symbol::Mark(mark), span };
    [vec![mark('(', whole.before())], inner, vec![mark(')', whole.after())]].concat()
}

fn is_sum(tokens: &[Token]) -> bool {
    outermost(tokens).any(|at| at > 0 && tokens[at].is(['+', '-']) && tokens[at - 1].ends_value())
}

impl Reader<'_> {
    fn peek(&self, pattern: impl Pattern) -> bool {
        self.rest.last().is_some_and(|token| token.is(pattern))
    }

    fn take(&mut self, pattern: impl Pattern) -> bool {
        self.rest.pop_if(|token| token.is(pattern)).is_some()
    }

    fn refuse(&mut self, fault: Diagnostic) -> Vec<Token> {
        let span = fault.span;
        self.notes.refuse(fault);
        vec![Token { symbol: Symbol::Mistake, span }]
    }

    /// Puts a token back as two, since LaTeX takes one character at a time where the lexer takes a word.
    fn put_back_split(&mut self, token: &Token, length: usize) {
        let Span { start, end } = token.span;
        for (start, end) in [(start + length, end), (start, start + length)] {
            let source = &self.text[start..end];
            let parts = lexer::tokens(source).into_iter().rev().skip(1).map(|part| Token {
                symbol: if source == "_" { Symbol::Mark('_') } else { part.symbol },
                span: Span { start: start + part.span.start, end: start + part.span.end },
            });
            self.rest.extend(parts);
        }
    }

    /// Reads to the end of the text, or of a group.
    fn sequence(&mut self, in_group: bool) -> Vec<Token> {
        let (mut out, mut sets) = (Vec::new(), 0);
        while let Some(token) = self.rest.pop() {
            match token.symbol {
                // In `x in {1, 2}` the braces are a set's.
                Symbol::Mark('{') if out.last().is_some_and(|last: &Token| last.is(("in", IN))) => {
                    sets += 1;
                    out.push(token);
                }
                Symbol::Mark('}') if sets > 0 => {
                    sets -= 1;
                    out.push(token);
                }
                Symbol::Mark('}') if in_group => {
                    out.push(token);
                    return out;
                }
                _ if in_group && token.is(Command("over")) => out.push(token),
                _ => self.item(token, &mut out),
            }
        }
        out
    }

    /// A group's content, after its opening brace, and its closing brace.
    fn group(&mut self, opening: &Token) -> (Vec<Token>, Token) {
        if self.depth >= MAX_NESTING / 2 {
            self.rest.clear();
            self.has_given_up = true;
            let message =
                format!("this is past the limit of {MAX_NESTING} levels of nesting, of which a group takes two");
            return (self.refuse(opening.span.fault(message)), opening.clone());
        }
        self.depth += 1;
        let mut inner = self.sequence(true);
        self.depth -= 1;
        let closing = match inner.pop_if(|last| last.span.of(self.text) == "}" && last.is('}')) {
            Some(closing) => closing,
            None if self.has_given_up => return (inner, opening.clone()),
            None => return (self.refuse(opening.span.fault("this brace is never closed; add a }")), opening.clone()),
        };
        if let Some(at) = inner.iter().position(|token| token.is(Command("over"))) {
            let (above, below) = (bracketed(opening, inner[..at].into()), bracketed(&closing, inner[at + 1..].into()));
            inner = bracketed(opening, [above, vec![inner[at].mark('/')], below].concat());
        }
        (inner, closing)
    }

    /// A group, or else one character or command, in round brackets.
    fn argument(&mut self, of: &Token) -> Vec<Token> {
        if self.has_given_up {
            return vec![of.with(Symbol::Mistake)];
        }
        let Some(mut token) = self.rest.pop_if(|token| !token.is((END, '}'))) else {
            return self.refuse(of.span.fault(format!("{} needs something after it", of.span.quote(self.text))));
        };
        if token.is('{') {
            let (inner, closing) = self.group(&token);
            return [vec![token.mark('(')], inner, vec![closing.mark(')')]].concat();
        }
        let source = token.span.of(self.text);
        if let Some((length, _)) = source
            .char_indices()
            .nth(1)
            .filter(|_| token.is([NUMBER, NAME]) && source.len() < 40 && !source.contains('.'))
        {
            self.put_back_split(&token, length);
            token = self.rest.pop().unwrap_or(token);
        }
        let mut inner = Vec::new();
        if self.depth < MAX_NESTING / 2 {
            self.depth += 1;
            self.item(token.clone(), &mut inner);
            self.depth -= 1;
        } else {
            inner = self.group(&token).0;
        }
        bracketed(&token, inner)
    }

    fn bare_argument(&mut self, of: &Token) -> Vec<Token> {
        let inner = self.argument(of);
        inner.get(1..inner.len() - 1).unwrap_or(&inner).into()
    }

    fn item(&mut self, token: Token, out: &mut Vec<Token>) {
        let is_newline = |token: &Token| token.is(END) && token.span.of(self.text) != ";";
        match &token.symbol {
            Symbol::Command(name) => self.command(&name.clone(), token, out),
            Symbol::Name(_) if token.is(["sum", "prod"]) && self.peek('_') => self.series(token, out),
            Symbol::Name(_) if token.is(OPEN_SUBSCRIPT) && token.span.of(self.text).ends_with('_') => {
                self.put_back_split(&token, token.span.end - token.span.start - 1)
            }
            Symbol::End if self.environments > 0 && self.has_rows && is_newline(&token) => {}
            Symbol::Mark('&' | '~') => {}
            // Straight after a number it is more likely a percentage that has lost its backslash.
            Symbol::Mark('%') if !out.last().is_some_and(|last| last.is(NUMBER) && last.gap(&token) == 0) => {
                while self.rest.pop_if(|next| !is_newline(next)).is_some() {}
            }
            // One formula straight after another is a new statement.
            Symbol::Mark('$') => {
                let is_next_formula = self.rest.last().is_some_and(|next| next.is('$') && token.gap(next) > 0);
                out.extend(is_next_formula.then(|| token.with(Symbol::End)));
            }
            Symbol::Mark('{') => self.braces(&token, out),
            Symbol::Mark('^') => self.power(token, out),
            Symbol::Mark('_') => self.subscript(token, out),
            Symbol::Mark('\'') if Self::prime(&token, out) => {}
            _ => out.push(token),
        }
    }

    /// Adds a prime to the name before it, if there is one.
    fn prime(prime: &Token, out: &mut [Token]) -> bool {
        let Some(Token { symbol: Symbol::Name(name), span }) = out.last_mut() else { return false };
        name.push('\'');
        *span = span.to(prime.span);
        true
    }

    /// Braces that are no command's argument print nothing, so they group nothing. After a function, a `∑` or a `/`
    /// they hold what it applies to.
    fn braces(&mut self, opening: &Token, out: &mut Vec<Token>) {
        let (inner, closing) = self.group(opening);
        let (span, last) = (opening.span.to(closing.span), out.last());
        if let Some(number) = self.scientific(&inner) {
            return out.push(Token { symbol: Symbol::Number(number), span });
        }
        let outer: Vec<&Token> = outermost(&inner).map(|at| &inner[at]).collect();
        let (is_raised, has_power) = (self.peek(('^', SUPERSCRIPT)), outer.iter().any(|token| token.is('^')));
        let is_argument = last.is_some_and(|last| match last.name().filter(|name| is_function(name)) {
            Some(_) if last.is(["min", "max"]) => outer.iter().any(|token| token.is(',')),
            name => name.is_some() || last.is('/'),
        });
        let source = span.quote(self.text);
        if is_argument || (is_raised && has_power && outer.len() == 3) {
            if is_sum(&inner) && !last.is_some_and(|last| last.is(["min", "max"])) {
                let bare = &self.text[opening.span.end..closing.span.start.max(opening.span.end)];
                let reading =
                    span.reading(format!("The braces of {source} are read as brackets, though they print nothing."));
                self.notes.doubt(reading.write(format!(" {bare} ")));
            }
            return out.extend([opening.mark('(')].into_iter().chain(inner).chain([closing.mark(')')]));
        }
        let is_formula = !outer.iter().any(|token| token.is(([RELATION, KEYWORD, END], ',')) || is_objective(token));
        let is_factor = last.is_some_and(|last| (last.ends_value() && !is_objective(last)) || last.is(['-', '*']))
            || self.peek((['*', '/', '('], NAME, [Command("cdot"), Command("times")]));
        let is_product = outer.len() > 1 && !outer[0].name().is_some_and(is_function);
        if is_formula && ((is_sum(&inner) && is_factor) || (is_product && is_raised)) {
            let edits = [(opening.span, "(".into()), (closing.span, ")".into())];
            let offer = |note: Diagnostic| note.fix_all("Make them brackets", self.text, edits);
            if is_raised && has_power {
                return out
                    .extend(self.refuse(offer(span.fault("these braces print nothing, which leaves two powers"))));
            }
            self.notes
                .doubt(offer(span.reading(format!("The braces of {source} print nothing, so they group nothing."))));
        }
        out.extend(inner);
    }

    /// The value of `1.5 \times 10^{-9}`, rounded once.
    fn scientific(&self, tokens: &[Token]) -> Option<f64> {
        let is_ten = starts!(tokens, NUMBER, '*', NUMBER, '^', '(') && tokens[2].whole() == Some(10);
        let power = match tokens.get(5..).filter(|_| is_ten)? {
            [power, _] => i64::from(power.whole()?),
            [minus, power, _] if minus.is('-') => -i64::from(power.whole()?),
            _ => return None,
        };
        format!("{}e{power}", tokens[0].span.of(self.text)).parse().ok().filter(|value: &f64| value.is_finite())
    }

    /// A subscript after a power belongs to the base, as in `x^2_1`.
    fn power(&mut self, token: Token, out: &mut Vec<Token>) {
        let exponent = match self.rest.pop_if(|next| next.is([NUMBER, NAME])) {
            Some(only) => vec![only],
            None if self.peek(('{', Command("prime"))) => self.argument(&token),
            None => return out.push(token),
        };
        if let ([only], Some(base)) = (&exponent[..], out.last().filter(|base| base.is(NAME) && !base.is("e")))
            && let Some((letter, under)) =
                only.span.of(self.text).split_once('_').filter(|(letter, _)| letter.len() == 1)
        {
            let readings = (format!("_{under}^{letter}"), format!("^{{{letter}_{under}}}"));
            let span = base.span.after().to(only.span);
            return out.extend(self.refuse(Diagnostic::either(span, self.text, readings.0, readings.1)));
        }
        let last = &exponent[exponent.len() - 1];
        let is_primed = exponent.len() > 2 && exponent[1..exponent.len() - 1].iter().all(|part| part.is('\''));
        if is_primed && exponent[2..].iter().all(|_| Self::prime(last, out)) {
            return;
        }
        if let Some(name) =
            self.rest.pop_if(|next| opens_subscript(last, next) && next.span.of(self.text).starts_with('_'))
        {
            self.put_back_split(&name, 1);
        }
        if let Some(underscore) = self.rest.pop_if(|next| next.is('_')) {
            self.subscript(underscore, out);
        }
        out.extend([token].into_iter().chain(exponent));
    }

    fn subscript(&mut self, token: Token, out: &mut Vec<Token>) {
        let is_bar = |last: &Token| last.is(['|', '‖']) || (last.is(')') && last.span.of(self.text) == "\\right");
        if out.last().is_some_and(is_bar) {
            let order = self.rest.pop_if(|next| next.is("inf")).map(|inf| bracketed(&token, vec![inf]));
            let order = order.unwrap_or_else(|| self.argument(&token));
            return out.extend([token].into_iter().chain(order));
        }
        let mut inner = if self.peek('(') { return out.push(token) } else { self.argument(&token) };
        let (end, content) = (inner[inner.len() - 1].span, inner.get(1..inner.len() - 1).unwrap_or_default().to_vec());
        let word =
            |token: &Token| token.name().map(String::from).or_else(|| token.whole().map(|whole| whole.to_string()));
        match (out.last_mut(), content.iter().map(word).collect::<Option<Vec<_>>>()) {
            (Some(last), _) if is_objective(last) => self.under_objective(content),
            (Some(last), _)
                if last.is(["log", "ℝ", "ℤ", "ℕ"])
                    || (last.is(["R", "Z", "N"]) && starts!(&content, ('+', RELATION))) =>
            {
                out.extend([token].into_iter().chain(inner))
            }
            (Some(Token { symbol: Symbol::Name(name), span }), Some(words)) if !starts!(&content, NUMBER, NAME) => {
                (*name, *span) = (format!("{name}_{}", words.concat()), span.to(end));
            }
            (Some(last), _) if last.is(NAME) && inner.len() > 2 => {
                let closing = inner.len() - 1;
                (inner[0].symbol, inner[closing].symbol) = (Symbol::Mark('['), Symbol::Mark(']'));
                out.extend(inner);
            }
            _ => {
                out.extend(self.refuse(token.span.fault("only a name or a norm can have a subscript")));
            }
        }
    }

    /// What is under `\min` names the variables. If it says any more of them, it is a statement.
    fn under_objective(&mut self, content: Vec<Token>) {
        let subjects = content.split(|token| token.is(',')).filter_map(|part| part.iter().find_map(Token::name));
        if !content.iter().any(|token| token.is('…')) {
            self.listed.extend(subjects.map(String::from));
        }
        let only_names = outermost(&content).all(|at| content[at].is((NAME, [',', '…', '(', '[', '{'])))
            && !content.iter().any(|token| token.is((RELATION, KEYWORD)))
            && !content.windows(2).any(|pair| starts!(pair, NAME, NAME));
        if let Some(last) = content.last().filter(|_| !only_names) {
            self.later.extend(content.iter().cloned().chain([last.with(Symbol::End)]));
        }
    }

    /// Whether a `\min` or a `\max` is over an index, as it can be only after the objective has begun.
    fn has_range_below(&self, out: &[Token]) -> bool {
        let below: Vec<Token> = self.rest.iter().rev().take(6).cloned().collect();
        let is_index = |at: usize| below.get(at).is_some_and(|token| token.is(["i", "j", "k", "t"]));
        let is_ranged = match &below[..] {
            _ if starts!(&below, '_', '{', NUMBER) => is_index(4),
            _ if starts!(&below, '_', '{') => is_index(2) || starts!(&below[2..], NAME, EQUALS),
            _ => {
                starts!(&below, '_')
                    && below.get(1).and_then(Token::name).is_some_and(|name| name.starts_with(['i', 'j', 'k']))
            }
        };
        is_ranged && out.iter().rev().take(2000).any(is_objective)
    }

    /// Gives `∑ (i = 1..n)`. How far its body reaches is for the reader of the formula to say.
    fn series(&mut self, token: Token, out: &mut Vec<Token>) {
        let (mut below, mut above) = (vec![], vec![]);
        loop {
            if self.take('_') {
                below = self.bare_argument(&token);
            } else if self.take('^') {
                above = self.argument(&token);
            } else if !self.take([Command("limits"), Command("nolimits")]) {
                break;
            }
        }
        let names = [("sum", "sum"), ("min", "least"), ("max", "greatest")];
        let name = names.into_iter().find(|(own, _)| token.is((*own, Command(own)))).map_or("prod", |(_, name)| name);
        if !above.is_empty() {
            // The upper end goes before any condition.
            let is_condition = |at: &usize| {
                below[*at].is(',')
                    && starts!(&below, NAME, EQUALS)
                    && below[*at..].iter().any(|next| next.is((RELATION, '≠')))
            };
            let end = outermost(&below).find(is_condition).unwrap_or(below.len());
            below.splice(end..end, [above[0].mark('…')].into_iter().chain(above));
        }
        out.push(token.with(Symbol::Command(name.into())));
        out.extend(bracketed(&token, below));
        if self.peek('{') {
            out.extend(self.argument(&token));
        }
    }
}
