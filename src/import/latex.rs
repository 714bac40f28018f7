//! LaTeX: commands become names and marks, groups become brackets, and what only sets the look is dropped.

use crate::language::MAX_NESTING;
use crate::language::diagnostic::{Diagnostic, Notes};
use crate::language::lexer;
use crate::language::print::spelling::GREEK;
use crate::language::syntax::Relation;
use crate::language::token::{Symbol, Token, Word, has_relation, is_function, span_of, starts};

/// Commands that stand for one token of plain text.
#[rustfmt::skip]
const PLAIN: [(&str, &str); 22] = [
    ("le leq leqslant leqq", "<="), ("ge geq geqslant geqq", ">="), ("lt", "<"), ("gt", ">"), ("ne neq", "≠"),
    ("cdot times ast", "*"), ("div", "/"), ("infty", "inf"), ("in", "∈"), ("forall", "∀"), ("coloneqq triangleq", "≔"),
    ("dots ldots cdots dotsc dotsb", "…"), ("to rightarrow longrightarrow", "→"), ("land wedge", "and"), ("colon", ":"),
    ("vert lvert rvert mid", "|"), ("lfloor", "⌊"), ("rfloor", "⌋"), ("lceil", "⌈"), ("rceil", "⌉"),
    ("{ lbrace", "{"), ("} rbrace", "}"),
];
const LOOKS: &str = ", ; : ! > $ quad qquad enspace thinspace space displaystyle textstyle scriptstyle limits nolimits \
    nonumber notag big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr rm bf it hline hfill arg middle";
const FONTS: &str = "text textrm textbf textit textnormal mathrm mathit mathbf mathsf mathcal mathop boldsymbol bm mbox hbox \
    operatorname vec boxed mathbb Bbb";
/// Unknown commands whose removal would change the problem.
const MEANINGFUL: &str =
    "% not notin neg pm mp int lim partial binom choose mod bmod approx cup cap lor vee det sec csc cot";
const ASIDES: &str = "label tag hspace vspace phantom color";

fn is_among(name: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

pub fn translate(text: &str, tokens: Vec<Token>, notes: &mut Notes) -> Vec<Token> {
    let is_latex =
        |pair: &[Token]| matches!(pair[0].symbol, Symbol::Command(_)) || pair[0].is_mark("$_") || starts(pair, "^ {");
    if !tokens.windows(2).any(is_latex) {
        return tokens;
    }
    let has_rows = tokens.iter().any(|token| token.is("\\\\"));
    let mut reader = Reader {
        text,
        rest: tokens.into_iter().rev().collect(),
        notes,
        has_rows,
        environments: 0,
        depth: 0,
        has_given_up: false,
        later: vec![],
    };
    let mut out = reader.sequence(false);
    let end = Token { symbol: Symbol::End, span: span_of(&out).after() };
    out.push(end.clone());
    out.append(&mut reader.later);
    out.push(end);
    out
}

struct Reader<'a> {
    text: &'a str,
    /// What is left to read, last first.
    rest: Vec<Token>,
    notes: &'a mut Notes,
    has_rows: bool,
    environments: usize,
    depth: usize,
    /// Past the limit of nesting, whatever else is unfinished is no mistake of its own.
    has_given_up: bool,
    /// Statements from under a `\min`.
    later: Vec<Token>,
}

fn bracketed(at: &Token, inner: Vec<Token>) -> Vec<Token> {
    let whole = span_of(&inner).to(at.span);
    let mark = |mark, span| Token { symbol: Symbol::Mark(mark), span };
    [vec![mark('(', whole.before())], inner, vec![mark(')', whole.after())]].concat()
}

impl Reader<'_> {
    fn peek(&self, choices: &str) -> bool {
        self.rest.last().is_some_and(|token| token.is(choices))
    }

    fn take(&mut self, choices: &str) -> bool {
        self.rest.pop_if(|token| token.is(choices)).is_some()
    }

    fn refuse(&mut self, fault: Diagnostic) -> Vec<Token> {
        let span = fault.span;
        self.notes.refuse(fault);
        vec![Token { symbol: Symbol::Mistake, span }]
    }

    /// Reads to the end of the text, or of a group.
    fn sequence(&mut self, in_group: bool) -> Vec<Token> {
        let (mut out, mut sets) = (Vec::new(), 0);
        while let Some(token) = self.rest.pop() {
            match token.symbol {
                // In `x in {1, 2}` the braces are a set's.
                Symbol::Mark('{') if out.last().is_some_and(|last: &Token| last.is("∈|in")) => {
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
                _ => self.item(token, &mut out),
            }
        }
        out
    }

    /// A group's content, after its opening brace. The closing brace stays on as a place, with no other meaning.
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
        match inner.pop_if(|last| last.span.of(self.text) == "}" && last.is_mark("}")) {
            Some(closing) => (inner, closing),
            None if self.has_given_up => (inner, opening.clone()),
            None => (self.refuse(opening.span.fault("this brace is never closed; add a }")), opening.clone()),
        }
    }

    /// A group, or else one character or command, in round brackets.
    fn argument(&mut self, of: &Token) -> Vec<Token> {
        if self.has_given_up {
            return vec![of.with(Symbol::Mistake)];
        }
        let Some(mut token) = self.rest.pop_if(|token| !token.is("$|}")) else {
            return self.refuse(of.span.fault(format!("{} needs something after it", of.span.quote(self.text))));
        };
        if token.is_mark("{") {
            let (inner, closing) = self.group(&token);
            return [vec![token.mark('(')], inner, vec![closing.mark(')')]].concat();
        }
        let source = token.span.of(self.text);
        if let Some((length, _)) =
            source.char_indices().nth(1).filter(|_| token.is("#|@") && source.len() < 40 && !source.contains('.'))
        {
            let mut pieces =
                [&source[..length], &source[length..]].map(|piece| lexer::tokens(piece, &mut Notes::default()));
            for (piece, offset) in pieces.iter_mut().zip([0, length]) {
                piece.pop();
                piece.iter_mut().for_each(|part| {
                    (part.span.start, part.span.end) =
                        (part.span.start + token.span.start + offset, part.span.end + token.span.start + offset);
                });
            }
            let [first, rest] = pieces;
            self.rest.extend(rest.into_iter().rev());
            token = first.into_iter().next().unwrap_or(token);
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
        let mut inner = self.argument(of);
        if inner.len() >= 2 {
            inner.pop();
            inner.remove(0);
        }
        inner
    }

    fn item(&mut self, token: Token, out: &mut Vec<Token>) {
        match &token.symbol {
            Symbol::Command(name) => self.command(&name.clone(), token, out),
            Symbol::Name(_) if token.is("sum|prod") && self.peek("_") => self.series(token, out),
            Symbol::End if self.environments > 0 && self.has_rows && token.span.of(self.text) != ";" => {}
            Symbol::Mark('&' | '~') => {}
            // One formula straight after another is a new statement.
            Symbol::Mark('$') => {
                let is_next_formula = self.rest.last().is_some_and(|next| next.is_mark("$") && token.gap(next) > 0);
                out.extend(is_next_formula.then(|| token.with(Symbol::End)));
            }
            Symbol::Mark('{') => {
                let (inner, closing) = self.group(&token);
                out.extend(if let Some(number) = self.scientific(&inner) {
                    vec![Token { symbol: Symbol::Number(number), span: token.span.to(closing.span) }]
                } else if is_only_a_wrapper(&inner) && !out.last().is_some_and(|last| last.is("^")) {
                    inner
                } else {
                    [vec![token.mark('(')], inner, vec![closing.mark(')')]].concat()
                });
            }
            Symbol::Mark('^') if self.peek("{") => {
                let exponent = self.argument(&token);
                out.extend([token].into_iter().chain(exponent));
            }
            Symbol::Mark('_') => self.subscript(token, out),
            _ => out.push(token),
        }
    }

    /// The value of `1.5 \times 10^{-9}`, rounded once.
    fn scientific(&self, tokens: &[Token]) -> Option<f64> {
        let is_ten = starts(tokens, "# * # ^ (") && tokens[2].whole() == Some(10);
        let power = match tokens.get(5..).filter(|_| is_ten)? {
            [power, _] => i64::from(power.whole()?),
            [minus, power, _] if minus.is("-") => -i64::from(power.whole()?),
            _ => return None,
        };
        format!("{}e{power}", tokens[0].span.of(self.text)).parse().ok().filter(|value: &f64| value.is_finite())
    }

    fn subscript(&mut self, token: Token, out: &mut Vec<Token>) {
        let mut inner = if self.peek("(") { return out.push(token) } else { self.argument(&token) };
        let (end, content) = (inner[inner.len() - 1].span, inner.get(1..inner.len() - 1).unwrap_or_default().to_vec());
        let word =
            |token: &Token| token.name().map(String::from).or_else(|| token.whole().map(|whole| whole.to_string()));
        match (out.last_mut(), content.iter().map(word).collect::<Option<Vec<_>>>()) {
            (Some(last), _) if last.is("min|max|minimize|maximize|minimise|maximise") => self.under_objective(content),
            (Some(last), _) if last.is("log") => {
                out.pop();
                out.extend([token.named("log"), token.mark('_')].into_iter().chain(inner));
            }
            (Some(last), _) if last.is("ℝ|ℤ|ℕ") => out.extend([token].into_iter().chain(inner)),
            (Some(Token { symbol: Symbol::Name(name), span }), Some(words))
                if !(words.len() > 1 && content[0].is("#") && content[1].is("@")) =>
            {
                (*name, *span) = (format!("{name}_{}", words.concat()), span.to(end));
            }
            (Some(last), _) if last.is("@") && inner.len() > 2 => {
                let closing = inner.len() - 1;
                (inner[0].symbol, inner[closing].symbol) = (Symbol::Mark('['), Symbol::Mark(']'));
                out.extend(inner);
            }
            _ => out.extend(self.refuse(
                token.span.fault("only a name can have a subscript; write a norm as sqrt(sum(i = 1..n, x[i]^2))"),
            )),
        }
    }

    /// What is under `\min` names the variables, and may limit them.
    fn under_objective(&mut self, content: Vec<Token>) {
        let subjects = content.split(|token| token.is(",")).filter_map(|part| part.iter().find_map(Token::name));
        if !content.iter().any(|token| token.is("…")) {
            self.notes.listed.extend(subjects.map(String::from));
        }
        if has_relation(&content) {
            self.later.extend(content.iter().cloned().chain(content.last().map(|last| last.with(Symbol::End))));
        }
    }

    /// Gives `\sum (i = 1..n)`. How far its body reaches is settled once names are known.
    fn series(&mut self, token: Token, out: &mut Vec<Token>) {
        let (mut below, mut above) = (vec![], vec![]);
        loop {
            if self.take("_") {
                below = self.bare_argument(&token);
            } else if self.take("^") {
                above = self.argument(&token);
            } else if !self.take("\\limits|\\nolimits") {
                break;
            }
        }
        let name = if token.is("sum|\\sum") { "sum" } else { "prod" };
        if !above.is_empty() {
            below.extend([above[0].mark('…')].into_iter().chain(above));
        }
        out.push(token.with(Symbol::Command(name.into())));
        out.extend(bracketed(&token, below));
    }

    fn command(&mut self, name: &str, token: Token, out: &mut Vec<Token>) {
        if let Some((_, plain)) = PLAIN.iter().find(|(names, _)| is_among(name, names)) {
            return out.push(token.with(lexer::tokens(plain, &mut Notes::default()).remove(0).symbol));
        }
        if let Some((_, letter)) = GREEK.iter().find(|(known, _)| *known == name) {
            return out.push(token.named(letter));
        }
        let found = match name {
            _ if name.trim().is_empty() || is_among(name, LOOKS) => vec![],
            _ if is_among(name, ASIDES) => {
                self.take("*");
                self.argument(&token);
                vec![]
            }
            _ if is_among(name, FONTS) => self.font(name, &token),
            "\\" | "cr" | "newline" => {
                if self.rest.last().is_some_and(|next| next.is("[") && token.gap(next) == 0) {
                    while self.rest.pop().is_some_and(|token| !token.is("]")) {}
                }
                vec![token.with(Symbol::End)]
            }
            "(" | ")" => vec![],
            "[" | "]" => vec![token.with(Symbol::End)],
            "left" | "right" if self.rest.pop_if(|next| next.is_mark("|")).is_some() => {
                if name == "left" {
                    vec![token.named("abs"), token.mark('(')]
                } else {
                    vec![token.mark(')')]
                }
            }
            "left" | "right" => {
                // A brace beside a block of constraints, and its invisible partner, mean nothing.
                let before_block = self
                    .rest
                    .iter()
                    .rev()
                    .skip(1)
                    .take(3)
                    .find(|next| !next.is_end())
                    .is_some_and(|next| next.is("\\begin"));
                let after_block = out.last().is_some_and(Token::is_end);
                let _ = self.take(".") || ((before_block || after_block) && self.take("\\{|\\}|\\lbrace"));
                vec![]
            }
            "begin" | "end" => self.environment(name == "begin", &token, out),
            "frac" | "dfrac" | "tfrac" | "cfrac" => self.fraction(&token, out),
            "sqrt" => self.root(&token),
            "sum" | "prod" => return self.series(token, out),
            "underset" => {
                let under = self.bare_argument(&token);
                self.under_objective(under);
                self.bare_argument(&token)
            }
            "hat" | "bar" | "tilde" | "overline" | "underline" => match &self.bare_argument(&token)[..] {
                [letter] if letter.is("@") => {
                    let name = format!("{}{}", letter.name().unwrap_or_default(), name.replace("overline", "bar"));
                    vec![Token { symbol: Symbol::Name(name), span: token.span.to(letter.span) }]
                }
                _ => self.refuse(token.span.fault("only one letter can have an accent")),
            },
            "R" | "Z" | "N" | "reals" => vec![token.named(number_set(&name[..1].to_ascii_uppercase()).unwrap_or("ℝ"))],
            "argmin" | "argmax" => vec![token.named(&name[3..])],
            "minimize" | "maximize" | "arcsin" | "arccos" | "arctan" => vec![token.named(name)],
            "st" => vec![token.word(Word::SubjectTo)],
            "equiv" => vec![token.with(Symbol::Relation(Relation::Equal))],
            _ if is_function(name) => vec![token.named(name)],
            "|" | "lVert" | "rVert" | "Vert" | "top" | "intercal" | "langle" | "nabla" => self.refuse(
                token.span.fault("there are no vectors or matrices; write sums, as in sum(i = 1..n, c[i]*x[i])"),
            ),
            _ => {
                let fault =
                    token.span.fault(format!("the LaTeX command {} is not known here", token.span.quote(self.text)));
                self.refuse(if is_among(name, MEANINGFUL) { fault } else { fault.remove() })
            }
        };
        out.extend(found);
    }

    fn font(&mut self, name: &str, token: &Token) -> Vec<Token> {
        self.take("*");
        let mut inner = self.argument(token);
        let whole = span_of(&inner).to(token.span);
        inner = inner.get(1..inner.len() - 1).unwrap_or(&inner).to_vec();
        if let [only] = &mut inner[..] {
            let set = only.name().and_then(number_set).filter(|_| matches!(name, "mathbb" | "Bbb"));
            *only = Token { span: whole, ..set.map_or_else(|| only.clone(), |set| only.named(set)) };
        }
        inner
    }

    fn environment(&mut self, begins: bool, token: &Token, out: &[Token]) -> Vec<Token> {
        let name = self.argument(token).iter().find_map(Token::name).unwrap_or_default().to_owned();
        self.environments = if begins { self.environments + 1 } else { self.environments.saturating_sub(1) };
        if begins && matches!(&name[..], "array" | "alignat" | "alignedat" | "tabular") && self.peek("{") {
            self.argument(token);
        }
        if begins && out.last().is_some_and(|last| last.is("<|(|[|*") || last.is("]") && name.ends_with("matrix"))
            || (name.ends_with("matrix") && name.len() > 6)
        {
            let advice = if name == "cases" {
                "write cases with if(a < b, then, otherwise)"
            } else {
                "write a table as let A = [[1, 2], [3, 4]], and sums over it"
            };
            return self.refuse(token.span.fault(format!("a block cannot stand in a formula; {advice}")));
        }
        vec![token.with(Symbol::End)]
    }

    fn fraction(&mut self, token: &Token, out: &[Token]) -> Vec<Token> {
        let (above, below) = (self.argument(token), self.argument(token));
        let is_whole = |part: &[Token]| part.len() == 3 && part[1].whole().is_some();
        if let [.., before, whole] = out
            && whole.whole().is_some()
            && !before.is("^")
            && is_whole(&above)
            && is_whole(&below)
        {
            let (span, number) = (whole.span.to(span_of(&below)), whole.span.of(self.text));
            let fraction = format!("{}/{}", above[1].span.of(self.text), below[1].span.of(self.text));
            return self.refuse(Diagnostic::either(
                span,
                self.text,
                format!("({number} + {fraction})"),
                format!("({number}*{fraction})"),
            ));
        }
        let bar = Token { symbol: Symbol::Mark('/'), span: span_of(&above).after() };
        bracketed(token, [above, vec![bar], below].concat())
    }

    fn root(&mut self, token: &Token) -> Vec<Token> {
        let mut degree = Vec::new();
        if self.take("[") {
            while let Some(part) = self.rest.pop().filter(|part| !part.is("]|$")) {
                degree.push(part);
            }
        }
        let inner = self.argument(token);
        if degree.is_empty() {
            return [vec![token.named("sqrt")], inner].concat();
        }
        let exponent = [vec![token.with(Symbol::Number(1.0)), token.mark('/')], bracketed(token, degree)].concat();
        bracketed(token, [inner, vec![token.mark('^')], bracketed(token, exponent)].concat())
    }
}

fn number_set(letter: &str) -> Option<&'static str> {
    [("R", "ℝ"), ("Z", "ℤ"), ("N", "ℕ")].into_iter().find(|(known, _)| *known == letter).map(|(_, set)| set)
}

/// Whether braces only gather text for LaTeX's sake, as Wikipedia's do around a whole formula.
fn is_only_a_wrapper(inner: &[Token]) -> bool {
    let is_statement = |token: &Token| {
        token.is("$|minimize|maximize|minimise|maximise|subject") || matches!(token.symbol, Symbol::Word(_))
    };
    let is_objective =
        inner.first().is_some_and(|first| first.is("min|max")) && !inner.iter().any(|token| token.is(","));
    inner.len() <= 1
        || is_objective
        || has_relation(inner)
        || inner.iter().any(is_statement)
        || inner.iter().all(|token| token.is("@") && token.span.end - token.span.start > 1)
}
