//! The way in: from any text to a problem.
//!
//! Text in the plain language is read by its grammar, and by nothing else. Any other goes to the importers. LP and
//! MPS files have parsers of their own. LaTeX and code are first respelt as a textbook would print them, and a
//! textbook's notation becomes statements. Each importer keeps its tokens' places in the user's text, lists every
//! choice as a reading, and refuses what it has no rule for.

mod code;
mod colours;
mod comments;
mod encoding;
mod foreign;
mod latex;
mod matlab;
mod model_files;
mod module;
mod textbook;
mod transposes;
mod vocabulary;
mod words;

pub use crate::language::Understood;
pub use colours::colours;
pub use encoding::decode;
pub use module::is_code;

use crate::error::{Error, Result};
use crate::language::diagnostic::Notes;
use crate::language::draw::drawing_length;
use crate::language::pattern::END;
use crate::language::token::{Line, Token};
use crate::language::{self, contextual, lexer};

/// The version of the language. Text that does not open by naming one is of format 1.
const FORMAT: u32 = 1;
const MAX_BYTES: usize = 1 << 20;

fn too_long() -> Error {
    Error::new("the problem is longer than the limit of 1 MB of text")
}

pub fn read(text: &str) -> Result<Understood> {
    if text.len() > MAX_BYTES {
        return Err(too_long());
    }
    if is_code(text) {
        return Err(Error::new(module::REFUSAL));
    }
    let declared = text
        .trim_start_matches('\u{feff}')
        .strip_prefix("# apde format ")
        .and_then(|rest| rest.split_whitespace().next());
    if let Some(format) = declared.and_then(|number| number.parse::<u32>().ok()).filter(|&format| format > FORMAT) {
        return Err(Error::new(format!("this problem is of format {format}, which needs a newer apde")));
    }
    if let Some(understood) = read_plain(text) {
        return Ok(understood);
    }
    model_files::read(text).unwrap_or_else(|| import(text))
}

fn read_plain(text: &str) -> Option<Understood> {
    let mut tokens = lexer::tokens(text);
    if matlab::may_have_list(text, &tokens) {
        return None;
    }
    contextual::mark_words(text, &mut tokens);
    let lines = lexer::lines(tokens);
    if textbook::only_looks_plain(text, &lines) { None } else { language::read(text, lines) }
}

/// A `draw` is in the plain language wherever it stands, so no importer sees it.
fn without_drawings(tokens: Vec<Token>) -> (Vec<Token>, Vec<Line>) {
    let (mut kept, mut drawings, mut at) = (Vec::<Token>::with_capacity(tokens.len()), Vec::new(), 0);
    while at < tokens.len() {
        let length = kept.last().is_none_or(|last| last.is(END)).then(|| drawing_length(&tokens[at..])).flatten();
        match length {
            Some(length) => {
                drawings.push(tokens[at..at + length].iter().filter(|token| !token.is(END)).cloned().collect())
            }
            None => kept.push(tokens[at].clone()),
        }
        at += length.unwrap_or(1);
    }
    (kept, drawings)
}

fn import(text: &str) -> Result<Understood> {
    let notes = &mut Notes::default();
    let mut tokens = matlab::join_continued_lines(text, comments::strip(text, lexer::tokens(text)), notes);
    contextual::mark_words(text, &mut tokens);
    let (mut tokens, drawings) = without_drawings(tokens);
    foreign::recognise(text, &tokens).into_iter().for_each(|fault| notes.refuse(fault));
    notes.check(text)?;
    let format = foreign::LpLook::of(text, &tokens);
    let mut listed = vec![];
    if latex::is_needed(&tokens) {
        (tokens, listed) = latex::translate(text, tokens, notes);
        contextual::mark_words(text, &mut tokens);
    }
    let (declared, is_numpy) = (words::declared(&tokens), code::is_numpy(&tokens));
    tokens = matlab::translate_lists(text, tokens, notes);
    tokens = code::translate(text, tokens, &declared, notes);
    tokens = transposes::translate(tokens, &declared);
    format.iter().for_each(|format| format.check_strictness(text, &tokens, notes));
    let source = textbook::Source { text, declared: &declared, listed: &listed, is_numpy };
    let mut understood = textbook::read(&source, tokens, drawings, notes)?;
    understood.formula.shape.imported = true;
    format.iter().for_each(|format| format.check_signs(text, &understood.formula.shape, &declared, notes));
    notes.check(text).map(|()| understood)
}
