//! What kind of thing each piece of a text is, for an editor to colour.

use super::comments;
use crate::language::contextual::mark_words;
use crate::language::lexer::tokens;
use crate::language::token::{Symbol, is_function, is_infinity, is_pi, is_reserved};

/// Words that are part of the grammar unless the user declares them.
const PLAIN_WORDS: [&str; 13] =
    ["draw", "keep", "carry", "learn", "from", "or", "to", "for", "binary", "int", "real", "where", "and"];

/// The start and end of each coloured piece, in UTF-16 units, and its kind.
pub fn colours(text: &str) -> Vec<(usize, usize, &'static str)> {
    let (mut pieces, mut bytes, mut units) = (vec![], 0, 0);
    let mut reach = |end: usize, kind: Option<&'static str>| {
        let Some(piece) = text.get(bytes..end) else { return };
        let start = units;
        (bytes, units) = (end, units + piece.encode_utf16().count());
        pieces.extend(kind.filter(|_| !piece.trim().is_empty()).map(|kind| (start, units, kind)));
    };
    let mut tokens = comments::strip(text, tokens(text));
    mark_words(text, &mut tokens);
    for token in tokens {
        // Only spaces and comments lie between tokens.
        reach(token.span.start, Some("comment"));
        let kind = match &token.symbol {
            Symbol::Number(_) | Symbol::Superscript(_) => Some("number"),
            Symbol::Name(name) if is_pi(name) || is_infinity(name) => Some("number"),
            Symbol::Name(name) if is_function(name) || name == "length" => Some("function"),
            Symbol::Name(name) if is_reserved(name) || PLAIN_WORDS.contains(&name.as_str()) => Some("keyword"),
            Symbol::Name(_) => Some("name"),
            Symbol::Command(_) => Some("function"),
            Symbol::Text(_) => Some("number"),
            Symbol::Relation(_) | Symbol::Word(_) | Symbol::Mark('∧' | '∨' | '¬' | '≠') => Some("keyword"),
            _ => None,
        };
        reach(token.span.end, kind);
    }
    reach(text.len(), Some("comment"));
    pieces
}

#[test]
fn places_count_as_javascript_does() {
    let expected = [
        (0, 4, "comment"),
        (5, 8, "keyword"),
        (9, 11, "name"),
        (12, 13, "keyword"),
        (14, 17, "function"),
        (18, 19, "number"),
    ];
    assert_eq!(colours("# 🙂\nlet 𝑥 = sin(2)"), expected);
}
