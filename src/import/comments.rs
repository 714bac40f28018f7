//! The comments of other languages: `%`, `//` and `/* */`.

use crate::language::diagnostic::ends_line;
use crate::language::pattern::*;
use crate::language::token::Token;

pub fn strip(text: &str, tokens: Vec<Token>) -> Vec<Token> {
    let (mut kept, mut resumes) = (Vec::<Token>::with_capacity(tokens.len()), 0);
    for token in tokens {
        if token.span.start >= resumes {
            match length(text, &token, kept.last()) {
                Some(length) => resumes = token.span.start + length,
                None => kept.push(token),
            }
        }
    }
    kept
}

/// The length of the comment that starts at a token, if one does. `%` and `//` are operators in some languages, so they
/// start one only where no operator could be, or before words.
fn length(text: &str, token: &Token, last: Option<&Token>) -> Option<usize> {
    let rest = &text[token.span.start..];
    if let Some(inside) = rest.strip_prefix("/*") {
        return inside.find("*/").map(|end| end + 4);
    }
    let after = rest.strip_prefix("//").or_else(|| rest.strip_prefix('%'))?;
    let opening: String = after.chars().take(24).take_while(|&c| !ends_line(c)).collect();
    let words = opening.split_whitespace().take(2).take_while(|word| word.chars().all(char::is_alphabetic));
    let has_words = words.map(str::len).sum::<usize>() > 3;
    let is_comment = last.is_none_or(|last| last.is((END, Command("\\"))) || (has_words && last.gap(token) > 0));
    is_comment.then(|| rest.find(ends_line).unwrap_or(rest.len()))
}
