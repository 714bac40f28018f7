//! Splits text into tokens and lines, reading pasted typography as its plain equivalent.

use super::diagnostic::{Span, ends_line};
use super::pattern::*;
use super::syntax::Relation;
use super::token::{Line, Symbol, Token, Word};

fn plain(character: char) -> char {
    let from = |first: char, offset: u32| char::from_u32(first as u32 + offset).unwrap_or(character);
    match character {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '×' | '·' | '⋅' | '⊙' | '∗' | '∙' | '•' | '◦' | '▪' | '●' | '‣' => '*',
        '⋯' => '…',
        '∣' => '|',
        '𝜃' => 'θ',
        '⟶' => '→',
        'ᵀ' => '⊤',
        '∥' => '‖',
        '÷' | '∕' | '⁄' => '/',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        'ˆ' => '^',
        '′' | '’' => '\'',
        'µ' => 'μ',
        '𝜋' => 'π',
        'ℎ' => 'h',
        '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{200e}' | '\u{200f}' | '\u{2061}' | '\u{2062}' => ' ',
        // Full-width forms, then the styled Latin letters of equation editors.
        '！'..='～' => from('!', character as u32 - '！' as u32),
        '𝐀'..='𝚣' => match (character as u32 - '𝐀' as u32) % 52 {
            capital @ 0..26 => from('A', capital),
            small => from('a', small - 26),
        },
        _ => character,
    }
}

fn superscript(character: char) -> Option<char> {
    if character.is_ascii() {
        return None;
    }
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|pair| pair.0 == character).map(|pair| pair.1)
}

fn continues_name(character: char) -> bool {
    unicode_ident::is_xid_continue(character) || ('₀'..='₉').contains(&character)
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl Lexer<'_> {
    fn peek(&self, ahead: usize) -> char {
        match self.text.as_bytes().get(self.at) {
            Some(&byte) if ahead == 0 && byte.is_ascii() => byte.into(),
            _ => self.text[self.at..].chars().nth(ahead).map_or('\n', plain),
        }
    }

    fn take(&mut self) -> char {
        let character = self.text[self.at..].chars().next();
        self.at += character.map_or(0, char::len_utf8);
        character.map_or('\n', plain)
    }

    fn take_if(&mut self, wanted: char) -> bool {
        self.peek(0) == wanted && self.take() == wanted
    }

    fn take_while(&mut self, into: &mut String, wanted: impl Fn(&Self) -> bool) {
        while wanted(self) {
            into.push(self.take());
        }
    }

    /// Whether MATLAB's `.*` comes next. Python's `2.**x` has none.
    fn sees_dot_star(&self) -> bool {
        self.peek(0) == '.' && self.peek(1) == '*' && self.peek(2) != '*'
    }

    fn number(&mut self, first: char) -> Symbol {
        let mut digits = String::from(first);
        self.take_while(&mut digits, |next| {
            next.peek(0).is_ascii_digit() || (next.peek(0) == '.' && next.peek(1) != '.' && !next.sees_dot_star())
        });
        // A second point that ends the number is a sentence's full stop.
        if digits.ends_with('.') && digits.matches('.').count() == 2 && self.text[..self.at].ends_with('.') {
            digits.pop();
            self.at -= 1;
        }
        let signed = usize::from(matches!(self.peek(1), '+' | '-'));
        if matches!(self.peek(0), 'e' | 'E') && self.peek(1 + signed).is_ascii_digit() {
            digits.extend([self.take(), self.take()]);
            self.take_while(&mut digits, |next| next.peek(0).is_ascii_digit());
        }
        digits.parse().ok().filter(|value: &f64| value.is_finite()).map_or(Symbol::Malformed, Symbol::Number)
    }

    fn name(&mut self, first: char) -> Symbol {
        if first.eq_ignore_ascii_case(&'s') && self.peek(0) == '.' {
            let gap = usize::from(self.peek(1) == ' ');
            if self.peek(1 + gap).eq_ignore_ascii_case(&'t') && !continues_name(self.peek(2 + gap)) {
                (0..2 + gap).for_each(|_| _ = self.take());
                self.take_if('.');
                return Symbol::Word(Word::SubjectTo);
            }
        }
        // In `2πr` the π stands alone; in a Greek word it does not.
        let splits = |a: char, b: char| (a == 'π' && b.is_ascii_alphabetic()) || (a.is_ascii() && a != '_' && b == 'π');
        let (mut name, mut last) = (String::from(first), first);
        loop {
            let next = self.peek(0);
            let goes_on = match next {
                '\'' | '″' => true,
                // LaTeX would take this as the start of a subscript.
                '_' => !matches!(self.peek(1), '{' | '\\'),
                '\\' => self.peek(1) == '_' && self.take_if('\\'),
                _ => continues_name(next) && !splits(last, next) && last != '\'',
            };
            if !goes_on {
                return Symbol::Name(if name.is_ascii() { name } else { name.replace('″', "''") });
            }
            last = self.take();
            name.push(last);
        }
    }

    /// The words up to a closing quote, if this line has one.
    fn quoted(&mut self) -> Option<String> {
        let rest = &self.text[self.at..];
        let (length, quote) =
            rest.char_indices().find(|&(_, c)| "\"”".contains(c) || ends_line(c)).filter(|&(_, c)| !ends_line(c))?;
        self.at += length + quote.len_utf8();
        Some(rest[..length].into())
    }

    fn command(&mut self) -> Symbol {
        let mut name = String::new();
        self.take_while(&mut name, |next| next.peek(0).is_ascii_alphabetic());
        if name.is_empty() && !ends_line(self.peek(0)) {
            name.push(self.take());
        }
        Symbol::Command(name)
    }

    /// `last` is the token before, if it touches this one.
    fn symbol(&mut self, first: char, last: Option<&Token>) -> Symbol {
        if let Some(digit) = superscript(first) {
            let mut digits = String::from(digit);
            while let Some(digit) = superscript(self.peek(0)) {
                digits.push(digit);
                self.take();
            }
            return digits.parse::<i32>().map_or(Symbol::Malformed, |power| Symbol::Superscript(power.into()));
        }
        let takes_subscript =
            |last: &Token| matches!(last.symbol, Symbol::Command(_) | Symbol::Mark('}' | '|' | '‖' | '\''));
        match first {
            '0'..='9' => self.number(first),
            '.' if self.take_if('.') => {
                self.take_if('.');
                Symbol::Mark('…')
            }
            '.' if self.peek(0).is_ascii_digit() => self.number(first),
            // The parser tells the kinds of product apart by their spelling.
            '.' if self.peek(1) != '*' && self.take_if('*') => Symbol::Mark('*'),
            '*' if self.take_if('*') => Symbol::Mark('^'),
            '-' if self.take_if('>') => Symbol::Mark('→'),
            ':' if self.take_if('=') => Symbol::Mark('≔'),
            '!' | '~' if self.take_if('=') => Symbol::Mark('≠'),
            '<' if self.take_if('>') => Symbol::Mark('≠'),
            '_' if matches!(self.peek(0), '{' | '\\') || last.is_some_and(takes_subscript) => Symbol::Mark('_'),
            '∈' | '∊' => Symbol::Word(Word::In),
            '∀' => Symbol::Word(Word::For),
            '∧' => Symbol::Mark('&'),
            '∑' => Symbol::Command("sum".into()),
            '∏' => Symbol::Command("prod".into()),
            '\\' => self.command(),
            '<' | '>' | '=' | '≤' | '≥' => Symbol::Relation(self.relation(first)),
            '∞' => Symbol::Name("inf".into()),
            _ if first == ';' || ends_line(first) => Symbol::End,
            _ if first == '_' || unicode_ident::is_xid_start(first) => self.name(first),
            _ => Symbol::Mark(first),
        }
    }

    fn relation(&mut self, first: char) -> Relation {
        match first {
            '<' if !self.take_if('=') => Relation::Below,
            '>' if !self.take_if('=') => Relation::Above,
            '<' | '≤' => Relation::AtMost,
            '>' | '≥' => Relation::AtLeast,
            _ if self.take_if('<') => Relation::AtMost,
            _ if self.take_if('>') => Relation::AtLeast,
            _ => {
                self.take_if('=');
                Relation::Equal
            }
        }
    }
}

/// The tokens of the text, ending with `End`. Comments are left out.
pub fn tokens(text: &str) -> Vec<Token> {
    let (mut lexer, mut tokens) = (Lexer { text, at: 0 }, Vec::<Token>::new());
    // How deep within the brackets of a `draw` it is.
    let mut drawing = 0usize;
    while lexer.at < text.len() {
        let (start, first) = (lexer.at, lexer.take());
        if let Some(words) = (drawing > 0 && "\"“".contains(first)).then(|| lexer.quoted()).flatten() {
            tokens.push(Token { symbol: Symbol::Text(words), span: Span { start, end: lexer.at } });
        } else if first == '#' {
            lexer.at = text[start..].find(ends_line).map_or(text.len(), |length| start + length);
        } else if !first.is_whitespace() || ends_line(first) {
            let symbol = lexer.symbol(first, tokens.last().filter(|token| token.span.end == start));
            match symbol {
                Symbol::Mark('(') if drawing > 0 || starts!(&tokens[tokens.len().max(2) - 2..], "draw", NAME) => {
                    drawing += 1
                }
                Symbol::Mark(')') => drawing = drawing.saturating_sub(1),
                _ => {}
            }
            tokens.push(Token { symbol, span: Span { start, end: lexer.at } });
        }
    }
    let end = tokens.last().map_or(Span::default(), |token| token.span.after());
    tokens.push(Token { symbol: Symbol::End, span: end });
    tokens
}

/// A line goes on after an operator or a relation, and within brackets before an operator. None is empty.
pub fn lines(tokens: Vec<Token>) -> Vec<Line> {
    let (mut lines, mut line, mut depth, mut is_ended) = (Vec::new(), Line::new(), 0usize, false);
    for token in tokens {
        if token.symbol == Symbol::End {
            let is_open = |last: &Token| last.is_mark("+-*/^([{") || last.is(RELATION) || (depth > 0 && last.is(','));
            is_ended = line.last().is_some_and(|last| !is_open(last));
            continue;
        }
        if std::mem::take(&mut is_ended) && !(depth > 0 && token.is_mark("+-*/)]},")) {
            lines.push(std::mem::take(&mut line));
            depth = 0;
        }
        depth = token.depth_after(depth);
        line.push(token);
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}
