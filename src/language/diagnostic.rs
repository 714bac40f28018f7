//! Mistakes and choices of reading, each at its place in the user's text.

use crate::error::{Error, Fix, Place, Reading, excerpt};
use crate::maths::sort_by_key;
use std::collections::HashSet;

const MAX_FAULTS: usize = 20;

/// A stretch of the text, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

/// All spans are equal, so that two problems are equal when they say the same thing.
impl PartialEq for Span {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

pub fn ends_line(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

impl Span {
    /// The least span that holds both. An importer may have put their tokens out of order.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn before(self) -> Self {
        Self { end: self.start, ..self }
    }

    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    pub fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }

    pub fn quote(self, text: &str) -> String {
        excerpt(self.of(text))
    }

    /// The place before the first character of its line.
    pub fn line_start(self, text: &str) -> Self {
        let before = text[..self.start].rsplit(ends_line).next().unwrap_or_default().trim_start_matches('\u{feff}');
        Self { start: self.start - before.len(), end: self.start - before.len() }
    }

    /// The sign of the product whose right factor this is, with the spaces around it.
    pub fn star_before(self, text: &str) -> Self {
        let before = text[..self.start].trim_end_matches(' ');
        let signs = [".*", "*", "@", "·", "⋅", "×", "\\cdot", "\\times"];
        let before = signs.iter().find_map(|sign| before.strip_suffix(sign)).unwrap_or(before);
        Self { start: before.trim_end_matches(' ').len(), end: self.start }
    }

    pub fn fault(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic { span: self, message: message.into(), fixes: vec![] }
    }

    pub fn refuse<T>(self, message: impl Into<String>) -> Parsed<T> {
        Err(self.fault(message))
    }

    /// A choice that was made here, as a sentence.
    pub fn reading(self, sentence: impl Into<String>) -> Diagnostic {
        self.fault(sentence)
    }
}

/// Turns spans into the places that people and programs count in.
pub struct Locator<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    /// After each character of several bytes: its end, and the characters and the UTF-16 units so far.
    wide: Vec<[usize; 3]>,
}

impl<'a> Locator<'a> {
    pub fn new(text: &'a str) -> Self {
        let (mut line_starts, mut wide, mut units) =
            (vec![text.len() - text.trim_start_matches('\u{feff}').len()], vec![], 0);
        for (count, (at, character)) in (1..).zip(text.char_indices()) {
            let end = at + character.len_utf8();
            units += character.len_utf16();
            if ends_line(character) && !text[at..].starts_with("\r\n") {
                line_starts.push(end);
            }
            if !character.is_ascii() {
                wide.push([end, count, units]);
            }
        }
        Self { text, line_starts, wide }
    }

    /// The characters and the UTF-16 units before a byte.
    fn counts(&self, byte: usize) -> [usize; 2] {
        let [end, characters, units] =
            self.wide[..self.wide.partition_point(|wide| wide[0] <= byte)].last().copied().unwrap_or_default();
        [characters, units].map(|count| count + byte - end)
    }

    pub fn utf16(&self, span: Span) -> [usize; 2] {
        [span.start, span.end].map(|byte| self.counts(byte)[1])
    }

    fn place(&self, span: Span) -> Place {
        let line = self.line_starts.partition_point(|&start| start <= span.start).max(1);
        let [first, start, end] = [self.line_starts[line - 1], span.start, span.end].map(|byte| self.counts(byte)[0]);
        Place { line, column: 1 + start.saturating_sub(first), length: end - start }
    }

    /// The diagnostic's place, as far as its first line goes, and its fixes.
    fn locate(&self, Diagnostic { span, message, fixes }: Diagnostic) -> (String, Place, Vec<Fix>) {
        let end = span.of(self.text).find(ends_line).map_or(span.end, |length| span.start + length);
        let fixes = fixes.into_iter().map(|(label, span, text)| Fix { label, place: self.place(span), text });
        (message, self.place(Span { end, ..span }), fixes.collect())
    }
}

/// A mistake with its fixes, or a choice of reading with its other meanings.
#[derive(Debug)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
    fixes: Vec<(String, Span, String)>,
}

pub type Parsed<T> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn fix(mut self, label: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        self.fixes.push((label.into(), span, text.into()));
        self
    }

    /// Offers several edits, in the order of the text, as one.
    pub fn fix_all(self, label: &str, source: &str, edits: impl IntoIterator<Item = (Span, String)>) -> Self {
        let mut edits = edits.into_iter();
        let Some((mut whole, mut text)) = edits.next() else { return self };
        for (span, new) in edits {
            let Some(between) = source.get(whole.end..span.start) else { continue };
            text.extend([between, &new]);
            whole.end = span.end;
        }
        self.fix(label, whole, text)
    }

    /// Offers to make a name a variable of its own.
    pub fn declare(self, source: &str, name: &str) -> Self {
        self.add_line(source, &format!("{name} in [-inf, inf]"))
    }

    /// Offers other text for the place of the mistake.
    pub fn write(self, text: impl Into<String>) -> Self {
        let (text, span) = (text.into(), self.span);
        self.fix(format!("Write {}", excerpt(&text)), span, text)
    }

    pub fn remove(self) -> Self {
        let span = self.span;
        self.fix("Remove it", span, "")
    }

    /// Offers a new line at the end of the text.
    pub fn add_line(self, source: &str, line: &str) -> Self {
        let end = Span { start: source.len(), end: source.len() };
        let gap = if source.is_empty() || source.ends_with(ends_line) { "" } else { "\n" };
        self.fix(format!("Add {}", excerpt(line)), end, format!("{gap}{line}\n"))
    }

    /// Two ways to read the text at a span, each of which is offered.
    pub fn either(span: Span, text: &str, first: String, second: String) -> Self {
        let message =
            format!("{} can be read two ways; write {} or {}", span.quote(text), excerpt(&first), excerpt(&second));
        span.fault(message).write(first).write(second)
    }
}

/// What reading a text has to report.
#[derive(Default)]
pub struct Notes {
    pub faults: Vec<Diagnostic>,
    readings: Vec<Diagnostic>,
    said: HashSet<String>,
    /// The readings whose other meaning is plausible, to go with every result.
    pub warnings: Vec<String>,
}

impl Notes {
    pub fn refuse(&mut self, fault: Diagnostic) {
        if self.faults.len() < MAX_FAULTS && self.faults.iter().all(|known| known.span.start != fault.span.start) {
            self.faults.push(fault);
        }
    }

    /// Whether so many mistakes are known that looking for more is wasted.
    pub fn is_full(&self) -> bool {
        self.faults.len() == MAX_FAULTS
    }

    /// Lists a choice made at one place.
    pub fn read(&mut self, reading: Diagnostic) {
        self.readings.push(reading);
    }

    /// Lists a choice that holds for the whole text, at its first place.
    pub fn read_once(&mut self, reading: Diagnostic) {
        if self.said.insert(reading.message.clone()) {
            self.read(reading);
        }
    }

    /// Lists a choice whose other meaning is plausible and differs, and warns of it.
    pub fn doubt(&mut self, reading: Diagnostic) {
        self.warnings.extend(self.said.insert(reading.message.clone()).then(|| reading.message.clone()));
        self.read(reading);
    }

    /// The choices, in the order of the text.
    pub fn take_readings(&mut self, locator: &Locator) -> Vec<Reading> {
        sort_by_key(&mut self.readings, |reading| reading.span.start as u64);
        let located = self.readings.drain(..).map(|reading| locator.locate(reading));
        located
            .map(|(text, Place { line, column, length }, fixes)| Reading { text, line, column, length, fixes })
            .collect()
    }

    pub fn check(&mut self, text: &str) -> crate::error::Result<()> {
        self.faults.pop().map_or(Ok(()), |last| Err(self.error(last, text)))
    }

    /// The first mistake in the text, carrying the others, of which this is one.
    pub fn error(&mut self, fault: Diagnostic, text: &str) -> Error {
        self.faults.push(fault);
        sort_by_key(&mut self.faults, |fault| fault.span.start as u64);
        let locator = Locator::new(text);
        let located = self.faults.drain(..).map(|fault| locator.locate(fault));
        let mut errors: Vec<Error> =
            located.map(|(message, place, fixes)| Error::new(message).at(place, fixes)).collect();
        errors.remove(0).with_others(errors)
    }
}
