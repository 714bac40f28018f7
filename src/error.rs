use serde::Serialize;
use std::fmt;

/// A refusal of bad input, with its place when the input is problem text.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    message: String,
    place: Option<Place>,
    fixes: Vec<Fix>,
    others: Vec<Error>,
}

/// An edit to problem text, which removes a mistake or takes another meaning.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, in a few words.
    pub label: String,
    /// The text to replace, which may run over lines, or be empty.
    pub place: Place,
    /// What to put there.
    pub text: String,
}

impl Fix {
    /// The problem's text with this edit made.
    pub fn apply(&self, source: &str) -> String {
        let body = source.trim_start_matches('\u{feff}');
        let mut start = source.len() - body.len();
        for _ in 1..self.place.line {
            let rest = &source[start..];
            let Some((at, ending)) =
                rest.char_indices().find(|(_, c)| matches!(c, '\n' | '\r' | '\u{2028}' | '\u{2029}'))
            else {
                break;
            };
            start += at + if rest[at..].starts_with("\r\n") { 2 } else { ending.len_utf8() };
        }
        let skip = |from: usize, count: usize| {
            source[from..].char_indices().nth(count).map_or(source.len(), |(at, _)| from + at)
        };
        let start = skip(start, self.place.column - 1);
        [&source[..start], &self.text, &source[skip(start, self.place.length)..]].concat()
    }
}

/// A choice that was made in reading problem text. Lines and columns count characters from 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// What was chosen, as a sentence.
    pub text: String,
    /// The line.
    pub line: usize,
    /// The first character on that line.
    pub column: usize,
    /// How many characters it is about.
    pub length: usize,
    /// An edit for each of its other meanings.
    pub fixes: Vec<Fix>,
}

/// Where a mistake is in problem text. Lines and columns count characters from 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The line.
    pub line: usize,
    /// The first character on that line.
    pub column: usize,
    /// How many characters are at fault.
    pub length: usize,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error with no place.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None, fixes: vec![], others: vec![] }
    }

    pub(crate) fn at(self, place: Place, fixes: Vec<Fix>) -> Self {
        Self { place: Some(place), fixes, ..self }
    }

    pub(crate) fn with_others(self, others: Vec<Self>) -> Self {
        Self { others, ..self }
    }

    /// Edits that would each remove the mistake. Where there are several, they are the different things it may mean.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }

    /// Further mistakes in the same text, which do not depend on this one.
    pub fn others(&self) -> &[Self] {
        &self.others
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong, for a mistake in problem text.
    pub fn place(&self) -> Option<Place> {
        self.place
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Place { line, column, .. }) = self.place {
            write!(out, "line {line}, column {column}: ")?;
        }
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The start of a user's text, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// A count with thousands separators, as limits are written in the docs.
pub(crate) fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}
