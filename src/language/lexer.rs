//! Splits text into tokens, reading pasted typography as its plain equivalent.

use super::diagnostic::{Diagnostic, Notes, Span, ends_line};
use super::syntax::Relation;
use super::token::{Symbol, Token, Word};
use crate::error::excerpt;

fn plain(character: char) -> char {
    let from = |first: char, offset: u32| char::from_u32(first as u32 + offset).unwrap_or(character);
    match character {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '×' | '·' | '⋅' | '∗' | '∙' | '•' | '◦' | '▪' | '●' | '‣' => '*',
        '⋯' => '…',
        '∣' => '|',
        '𝜃' => 'θ',
        '⟶' => '→',
        '÷' | '∕' | '⁄' => '/',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        'ˆ' => '^',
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
        self.text[self.at..].chars().nth(ahead).map_or('\n', plain)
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

    fn number(&mut self, first: char) -> Result<f64, String> {
        let mut digits = String::from(first);
        self.take_while(&mut digits, |next| {
            next.peek(0).is_ascii_digit() || (next.peek(0) == '.' && next.peek(1) != '.')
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
        match digits.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(value),
            Ok(_) => Err(format!("{} is too large to be a finite number", excerpt(&digits))),
            Err(_) => Err(format!("{} is not a number; use one decimal point and no separators", excerpt(&digits))),
        }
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
            if self.peek(0) == '\\' && self.peek(1) == '_' {
                self.take();
            } else if !continues_name(self.peek(0)) || splits(last, self.peek(0)) || self.opens_subscript() {
                break;
            }
            last = self.take();
            name.push(last);
        }
        Symbol::Name(name)
    }

    /// Whether an underscore comes next that LaTeX would take as the start of a subscript.
    fn opens_subscript(&self) -> bool {
        self.peek(0) == '_' && matches!(self.peek(1), '{' | '\\' | '+' | '(')
    }

    fn command(&mut self) -> Symbol {
        let mut name = String::new();
        self.take_while(&mut name, |next| next.peek(0).is_ascii_alphabetic());
        if name.is_empty() && !ends_line(self.peek(0)) {
            name.push(self.take());
        }
        Symbol::Command(name)
    }

    /// The length of the comment that starts here, if one does. `%` and `//` are operators in some languages, so they
    /// start one only where no operator could be, or before words.
    fn comment(&self, last: Option<&Token>) -> Option<usize> {
        let rest = &self.text[self.at..];
        let is_free = || last.is_none_or(|token| token.is_end() || token.is("\\\\"));
        let has_words = |from: usize| {
            let words = rest[from..].chars().take(24).take_while(|&c| !ends_line(c)).collect::<String>();
            words
                .split_whitespace()
                .take(2)
                .take_while(|word| word.chars().all(char::is_alphabetic))
                .map(str::len)
                .sum::<usize>()
                > 3
                && last.is_some_and(|token| token.span.end < self.at)
        };
        if !matches!(self.peek(0), '#' | '%' | '/') {
            return None;
        }
        match (self.peek(0), self.peek(1)) {
            ('/', '*') if rest.starts_with("/*") => Some(rest[2..].find("*/").map_or(rest.len(), |end| end + 4)),
            ('#', _) => Some(rest.find(ends_line).unwrap_or(rest.len())),
            ('%', _) | ('/', '/')
                if is_free() || (rest.starts_with("//") && has_words(2)) || (rest.starts_with('%') && has_words(1)) =>
            {
                Some(rest.find(ends_line).unwrap_or(rest.len()))
            }
            _ => None,
        }
    }

    fn symbol(&mut self, first: char, last: Option<&Token>) -> Result<Symbol, String> {
        if let Some(digit) = superscript(first) {
            let mut digits = String::from(digit);
            while let Some(digit) = superscript(self.peek(0)) {
                digits.push(digit);
                self.take();
            }
            let power = digits.parse::<i32>().map_err(|_| "write this power with ^")?;
            return Ok(Symbol::Superscript(power.into()));
        }
        Ok(match first {
            '0'..='9' => Symbol::Number(self.number(first)?),
            '.' if self.take_if('.') => {
                self.take_if('.');
                Symbol::Mark('…')
            }
            '.' if self.peek(0).is_ascii_digit() => Symbol::Number(self.number(first)?),
            '*' if self.take_if('*') => Symbol::Mark('^'),
            '-' if self.take_if('>') => Symbol::Mark('→'),
            ':' if self.take_if('=') => Symbol::Mark('≔'),
            '!' | '~' if self.take_if('=') => Symbol::Mark('≠'),
            '<' if self.take_if('>') => Symbol::Mark('≠'),
            '_' if matches!(self.peek(0), '{' | '\\' | '+' | '(') || last.is_some_and(takes_subscript) => {
                Symbol::Mark('_')
            }
            _ if "+-*/^()[]{},:.√…|&$→≔≠⌊⌋⌈⌉~".contains(first) => Symbol::Mark(first),
            '∈' | '∊' => Symbol::Word(Word::In),
            '∀' => Symbol::Word(Word::For),
            '₊' | '⁺' if last.is_some_and(|set| set.is("ℝ|ℤ")) => Symbol::Mark('+'),
            '∧' => Symbol::Mark('&'),
            '∑' => Symbol::Command("sum".into()),
            '∏' => Symbol::Command("prod".into()),
            '\\' => self.command(),
            '<' | '>' | '=' | '≤' | '≥' => Symbol::Relation(self.relation(first)),
            '∞' => Symbol::Name("inf".into()),
            _ if first == ';' || ends_line(first) => Symbol::End,
            _ if first == '_' || unicode_ident::is_xid_start(first) => self.name(first),
            _ => return Err(unknown(first)),
        })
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

fn takes_subscript(token: &Token) -> bool {
    matches!(token.symbol, Symbol::Command(_)) || token.is_mark("})|")
}

fn unknown(character: char) -> String {
    let advice = match character {
        '%' => "divide by 100 for a percentage, and start a comment with #",
        '°' => "angles are in radians, so multiply by pi/180",
        '½' | '¼' | '¾' | '⅓' | '⅔' => "write the fraction with /, in brackets",
        '\'' | '′' | '’' | '@' | '‖' => {
            "there are no vectors or derivatives; write sums, as in sum(i = 1..n, c[i]*x[i])"
        }
        '±' => "write one constraint for each sign",
        '!' => "there is no factorial; for a constant n, write prod(i = 1..n, i)",
        '≈' | '≃' | '≡' => "a constraint is one of <=, >= and =",
        '∫' | '∂' | '∇' => "there are no integrals or derivatives; write out their formulas",
        '₊' | '₋' | '⁺' => "write an index as in x[i + 1], and a positive part as max(x, 0)",
        _ => "remove it, or start a comment with #",
    };
    let shown = if character.is_control() { String::new() } else { format!("{character} ") };
    format!("the character {shown}(U+{:04X}) has no meaning here; {advice}", character as u32)
}

fn with_fixes(fault: Diagnostic, character: char, last: Option<&Token>, text: &str) -> Diagnostic {
    let number = last.filter(|token| token.is("#") && token.span.end == fault.span.start).map(|token| token.span);
    let scaled = |fault: Diagnostic, by: &str| {
        let Some(number) = number else { return fault };
        let (span, new) = (number.to(fault.span), format!("({}{by})", number.of(text)));
        fault.fix(format!("Write {new}"), span, new)
    };
    match "½¼¾⅓⅔".chars().zip(["1/2", "1/4", "3/4", "1/3", "2/3"]).find(|(known, _)| *known == character) {
        Some((_, fraction)) if number.is_some() => scaled(fault, &format!(" + {fraction}")),
        Some((_, fraction)) => fault.write(format!("({fraction})")),
        None if character == '%' => scaled(fault, "/100"),
        None if character == '°' => scaled(fault, "*pi/180"),
        None if fault.message.contains("remove it") => fault.remove(),
        None => fault,
    }
}

/// The tokens of the text, ending with `End`. Comments are left out.
pub fn tokens(text: &str, notes: &mut Notes) -> Vec<Token> {
    let (mut lexer, mut tokens) = (Lexer { text, at: 0 }, Vec::<Token>::new());
    while lexer.at < text.len() {
        if let Some(length) = lexer.comment(tokens.last()) {
            lexer.at += length;
            continue;
        }
        let (start, first) = (lexer.at, lexer.take());
        if first.is_whitespace() && !ends_line(first) {
            continue;
        }
        let symbol = lexer.symbol(first, tokens.last().filter(|token| token.span.end == start));
        let span = Span { start, end: lexer.at };
        let symbol = symbol.unwrap_or_else(|message| {
            if !notes.is_full() && tokens.last().is_none_or(|token| token.symbol != Symbol::Mistake) {
                notes.refuse(with_fixes(span.fault(message), first, tokens.last(), text));
            }
            Symbol::Mistake
        });
        tokens.push(Token { symbol, span });
    }
    let end = tokens.last().map_or(Span::default(), |token| token.span.after());
    tokens.push(Token { symbol: Symbol::End, span: end });
    tokens
}
