//! Mistakes and choices of reading, each at its place in the user's text.

use crate::error::{Error, Fix, Place, excerpt};
use crate::maths::sort_by_key;

const MAX_FAULTS: usize = 20;
const MAX_READINGS: usize = 40;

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
    /// The least span that holds both. A notation may have put their tokens out of order.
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

    pub fn fault(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic { span: self, message: message.into(), fixes: vec![] }
    }

    pub fn refuse<T>(self, message: impl Into<String>) -> Parsed<T> {
        Err(self.fault(message))
    }

    fn place(self, text: &str) -> Place {
        let before = text[..self.start].trim_start_matches('\u{feff}');
        let line = 1 + before.matches(ends_line).count() - before.matches("\r\n").count();
        let column = 1 + before.chars().rev().take_while(|&c| !ends_line(c)).count();
        Place { line, column, length: self.of(text).chars().count() }
    }
}

/// A mistake whose line and column are not yet worked out.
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

    fn locate(self, text: &str) -> Error {
        let length = self.span.of(text).chars().take_while(|&c| !ends_line(c)).count();
        let fixes = self.fixes.into_iter().map(|(label, span, new)| Fix { label, place: span.place(text), text: new });
        Error::new(self.message).at(Place { length, ..self.span.place(text) }, fixes.collect())
    }
}

/// What the steps of reading have to report.
#[derive(Default)]
pub struct Notes {
    pub faults: Vec<Diagnostic>,
    /// Choices that were made, to be shown with the problem as it was understood.
    pub readings: Vec<String>,
    /// Choices doubtful enough to go with every result.
    pub warnings: Vec<String>,
    /// The names under `\min`, where it has any. Every other name then needs a value.
    pub listed: Vec<String>,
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

    pub fn read(&mut self, reading: String) {
        if self.readings.len() < MAX_READINGS && !self.readings.contains(&reading) {
            self.readings.push(reading);
        }
    }

    /// The first mistake in the text, carrying the others.
    pub fn check(&mut self, text: &str) -> crate::error::Result<()> {
        let mut faults = std::mem::take(&mut self.faults);
        sort_by_key(&mut faults, |fault| fault.span.start as u64);
        let mut errors = faults.into_iter().map(|fault| fault.locate(text));
        errors.next().map_or(Ok(()), |first| Err(first.with_others(errors.collect())))
    }
}
