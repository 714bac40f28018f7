//! A name with no declaration is a new variable, unless it looks like something else: a slip, a unit, a lost power.

use super::Page;
use super::products::pieces;
use super::symbols::SymbolTable;
use crate::import::words::is_built_in;
use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::pattern::*;
use crate::language::print::spelling::{GREEK, subscript};
use crate::language::token::{Token, Word, is_function};
use std::collections::{HashMap, HashSet};

/// The most names that each new one is compared with.
const MAX_COMPARED: usize = 1500;

/// A token with those before it on its line, and itself and those after.
type Place<'a> = (&'a [Token], &'a [Token]);

struct NewNames<'a> {
    text: &'a str,
    symbols: &'a SymbolTable,
    /// In the order that they first come.
    names: Vec<&'a str>,
    new: &'a HashSet<&'a str>,
}

/// Refuses those of the new names that the author probably did not mean as variables.
pub fn check(Page { text, lines, symbols }: &Page, new: &HashSet<&str>, listed: &[String], notes: &mut Notes) {
    let mut first: HashMap<&str, Place> = HashMap::new();
    let mut names = Vec::new();
    for (line, at) in lines.iter().flat_map(|line| (0..line.len()).map(move |at| (line, at))) {
        if let Some(name) = line[at].name().filter(|name| !is_built_in(name) && !first.contains_key(name)) {
            first.insert(name, line.split_at(at));
            names.push(name);
        }
    }
    let check = NewNames { text, symbols, names, new };
    // Under `\min`, `x ∈ ℝⁿ` declares x, though only its parts should appear.
    for name in listed.iter().take(MAX_COMPARED).filter(|name| !new.contains(name.as_str())) {
        let part = format!("{name}_1");
        if new.contains(part.as_str())
            && check.symbols.get(name).bare == 1
            && let Some((_, [token, ..])) = first.get(name.as_str())
        {
            notes.refuse(
                token
                    .span
                    .fault(format!("{name} is a vector, with parts such as {part}; it may have lost its number"))
                    .write(part),
            );
        }
    }
    for &name in check.names.iter().filter(|name| new.contains(*name) && name.len() <= 40) {
        let place = first[name];
        let span = place.1[0].span;
        let is_listed = |listed: &String| {
            listed == name
                || subscript(name).is_some_and(|(base, _)| base == *listed)
                || subscript(listed).is_some_and(|(base, _)| base == name)
        };
        let unlisted = (!listed.is_empty() && !listed.iter().any(is_listed) && !check.symbols.get(name).is_bounded)
            .then(|| check.valueless(name, span, "is not among the variables under the objective"));
        let found = check
            .primed(name, place)
            .or_else(|| check.slip(name, span))
            .or_else(|| check.lost_power(name, span))
            .or_else(|| check.stray(name, place))
            .or_else(|| check.run_together(name, span));
        if let Some(fault) = found.or(unlisted) {
            let is_scalar = check.symbols.get(name).rank == 0;
            notes.refuse(if is_scalar { fault.declare(text, name) } else { fault });
        }
    }
}

fn is_word(name: &str) -> bool {
    name.chars().filter(|c| c.is_alphabetic()).count() >= 3
        && !name.contains(['_', '0', '1', '2', '3'])
        && GREEK.iter().all(|(letter, _)| *letter != name)
}

/// Whether one name could be a mistyping of the other. Names that differ in a number or a last letter are a series.
fn looks_like(name: &str, other: &str) -> bool {
    let plain = |name: &str| name.replace(['l', 'I'], "1").replace(['O', 'o'], "0").to_lowercase();
    if name.len().abs_diff(other.len()) > 1 || name == other {
        return false;
    }
    if name.to_lowercase() == other.to_lowercase() || (name.len() > 1 && plain(name) == plain(other)) {
        return true;
    }
    let letters = |name: &str| name.chars().filter(|c| c.is_alphabetic()).collect::<String>();
    let stem = |name: &str| name.char_indices().last().map(|(at, _)| name[..at].to_owned());
    let is_tagged =
        |name: &str| name.ends_with(char::is_uppercase) || name.rsplit_once('_').is_some_and(|(_, tag)| tag.len() == 1);
    let is_series = letters(name) == letters(other)
        || (stem(name) == stem(other)
            && (is_tagged(name)
                || name.len() < 5
                || name.ends_with(['x', 'y', 'z']) && other.ends_with(['x', 'y', 'z'])));
    let is_headed = name.chars().skip(1).eq(other.chars().skip(1))
        && name.chars().nth(1).is_some_and(|c| !c.is_lowercase() || name.len() < 5);
    name.chars().count().max(other.chars().count()) >= 4
        && !is_series
        && !is_headed
        && strsim::osa_distance(name, other) == 1
}

impl NewNames<'_> {
    fn valueless(&self, name: &str, span: Span, why: &str) -> Diagnostic {
        let fault = span.fault(format!(
            "{name} {why}, so it seems to be a constant with no value; give it one, or declare it as a variable"
        ));
        if self.symbols.get(name).rank == 0 { fault.add_line(self.text, &format!("let {name} = 1")) } else { fault }
    }

    /// A prime is part of a name, unless it may be a derivative or a transpose.
    fn primed(&self, name: &str, (_, rest): Place) -> Option<Diagnostic> {
        let base = self.symbols.get(name.strip_suffix('\'')?.trim_end_matches('\''));
        let is_transposed = base.rank > 0 || rest.get(1).is_some_and(|next| next.is(NAME) && rest[0].gap(next) == 0);
        let is_derivative = (base.is_defined && self.symbols.get(name).count == 1) || starts!(rest, NAME, '(');
        (is_transposed || is_derivative).then(|| {
            rest[0].span.fault(format!(
                "{name} may be a derivative or a transpose; write a derivative out, and a transpose with ^T"
            ))
        })
    }

    fn slip(&self, name: &str, span: Span) -> Option<Diagnostic> {
        let own = self.symbols.get(name);
        let is_likelier = |other: &&&str| {
            let theirs = self.symbols.get(other);
            // `R` and `r` are often two things, so a letter in another case is a slip only if it never comes again.
            let is_settled =
                !self.new.contains(*other) && !theirs.is_index && (name.chars().count() > 1 || own.count == 1);
            (is_settled || (own.count == 1 && !theirs.is_index && (theirs.count > 1 || name.len() > 1)))
                && (own.rank > 0) == (theirs.rank > 0)
        };
        let other = self.names.iter().take(MAX_COMPARED).filter(is_likelier).find(|other| looks_like(name, other))?;
        let fault = span.fault(format!("{name} is not declared; did you mean {other}?"));
        Some(if span.of(self.text) == name { fault.write(*other) } else { fault })
    }

    /// `x2` beside `x` is a square that lost its height when it was copied.
    fn lost_power(&self, name: &str, span: Span) -> Option<Diagnostic> {
        let is_scalar = |piece: &str| {
            self.symbols.get(piece).count > 0
                && self.symbols.get(piece).rank == 0
                && !piece.contains(|c: char| c.is_ascii_digit())
        };
        let has_sibling = |base: &str| {
            (0..=9).any(|digit| {
                format!("{base}{digit}") != name && digit < 2 && self.symbols.get(&format!("{base}{digit}")).count > 0
            })
        };
        let is_letter = |piece: &str| {
            piece.len() == 1 && piece.chars().all(char::is_alphabetic) && name.len() == 2 && name.ends_with('2')
        };
        let is_power = |piece: &str| piece.len() == 1 && ("2"..="6").contains(&piece);
        let found = pieces(name, &|piece, _| {
            is_power(piece) || ((is_scalar(piece) || is_letter(piece)) && !has_sibling(piece))
        })?;
        let is_lone = self.symbols.get(name).is_bounded && !is_scalar(found[0]);
        let has_long_number = found.windows(2).any(|pair| is_power(pair[0]) && is_power(pair[1]));
        if !found.iter().any(|piece| is_power(piece)) || has_long_number || is_lone {
            return None;
        }
        let joined: String = found.iter().flat_map(|piece| [if is_power(piece) { "^" } else { "*" }, piece]).collect();
        let powers = joined.trim_start_matches('*');
        Some(span.fault(format!("{name} is not declared; did you mean {powers}?")).write(powers))
    }

    /// `xy` where only `x` is known, or `sinx`.
    fn run_together(&self, name: &str, span: Span) -> Option<Diagnostic> {
        let is_known = |piece: &str| self.symbols.get(piece).count > 0 && self.symbols.get(piece).rank == 0;
        let used = self.symbols.get(name);
        // A bound shows a name to be a variable only if a formula has it too, and its halves are not both variables.
        let splits = || {
            name.char_indices().skip(1).map(|(at, _)| name.split_at(at)).filter(|(left, right)| {
                !used.is_bounded || (used.may_be_product() && (used.bare == 0 || is_known(left) && is_known(right)))
            })
        };
        if let Some((function, argument)) = splits().find(|(left, right)| {
            is_function(left)
                && (is_known(right) || ["x", "y", "θ"].contains(right))
                && (self.symbols.get(name).count == 1 || name != "cost")
                && !matches!(*left, "min" | "max" | "sum" | "if" | "prod")
        }) {
            return Some(
                span.fault(format!("{name} is not declared; did you mean {function}({argument})?"))
                    .write(format!("{function}({argument})")),
            );
        }
        let is_letter = |piece: &str| piece.chars().count() == 1;
        let is_short = name.chars().count() <= 3 && name.chars().all(char::is_alphabetic);
        let is_array = |piece: &str| self.symbols.get(piece).rank > 0;
        let is_lone_variable = |piece: &str| "xyz".contains(piece) && used.count == 1;
        let fits = |(left, right): &(&str, &str)| {
            if *left == "pi" {
                return right.len() <= 2;
            }
            if !is_short {
                let is_coefficient = is_letter(left) && left.chars().all(char::is_alphabetic);
                return is_coefficient && is_known(right) && subscript(right).is_some();
            }
            let ends_in_variable = is_letter(right) && (is_known(right) || is_array(right) || is_lone_variable(right));
            (is_letter(left) && is_known(left)) || ends_in_variable
        };
        let (left, right) = splits().find(fits)?;
        Some(
            span.fault(format!("{name} is not declared, and may be a product; write {left}*{right}, or declare it"))
                .write(format!("{left}*{right}")),
        )
    }

    /// A name that comes only once, where a variable would make no sense.
    fn stray(&self, name: &str, (before, rest): Place) -> Option<Diagnostic> {
        let (token, last) = (&rest[0], before.last());
        if name.ends_with('_') || name.trim_start_matches('_').starts_with(|c: char| c.is_ascii_digit()) {
            return Some(token.span.fault(format!("{name} is part of a subscript; write an index as in x[i + 1]")));
        }
        let used = self.symbols.get(name);
        let ends_formula =
            before.iter().any(|other| other.is(['+', '-', '*', '^'])) && before.iter().any(|other| other.is(NAME));
        let is_once = used.count == 1 && !used.is_declared && (!used.is_bounded || ends_formula);
        let is_constraint = before.iter().rev().take(4).any(|token| token.is(RELATION))
            || !starts!(before, [Word::Minimize, Word::Maximize, Word::Let]);
        let is_last = starts!(&rest[1..], (END, ',')) || rest[1].is(Word::For);
        let touches = |other: Option<&Token>, gap: &dyn Fn(&Token) -> usize| {
            other.is_some_and(|other| other.name().is_some_and(|name| !is_function(name)) && gap(other) > 0)
        };
        let is_beside_name = touches(last, &|last| last.gap(token)) || touches(rest.get(1), &|next| token.gap(next));
        let is_little_word =
            token.is(["on", "at", "by", "of", "is", "as", "to", "an", "so", "no", "it"]) && used.count == 1;
        let is_unit = is_constraint
            && last.is_some_and(|last| last.is(NUMBER) && (last.gap(token) > 0 || name.len() > 1))
            && (is_last || starts!(&rest[1..], (NAME, ['^', '/'])) || rest[1].span.of(self.text) == "²")
            && before.len() > 1
            && before[before.len() - 2].is(RELATION);
        let is_only_unit = is_unit && (is_once || self.is_only_a_unit(name, before, rest));
        let is_prose = (is_word(name) || is_little_word) && is_beside_name && !used.is_bounded;
        let is_before_bracket = used.count == 1 && starts!(rest, NAME, '[') && token.gap(&rest[1]) > 0;
        if is_only_unit || is_prose || is_before_bracket {
            return Some(
                token
                    .span
                    .fault(format!("{name} seems to be a unit or a word, not a variable; remove it, or declare it"))
                    .remove(),
            );
        }
        if !is_once {
            return None;
        }
        let sibling = ["1", "_1", "₁"]
            .map(|tail| format!("{name}{tail}"))
            .into_iter()
            .find(|sibling| self.symbols.get(sibling).count > 0);
        if let Some(sibling) = sibling {
            return Some(
                token
                    .span
                    .fault(format!("{name} comes only once, beside {sibling}; it may have lost its number"))
                    .write(sibling),
            );
        }
        let is_wordy =
            is_constraint && is_word(name) && !before.iter().chain(rest).take(400).any(|token| token.is(EQUALS));
        // A free factor, such as a label that has lost its colon, would let any point meet the constraint.
        let is_scaled_limit = is_last && before.len() > 1 && starts!(&before[before.len() - 2..], RELATION, NUMBER);
        let is_factor = is_constraint && (is_beside_name || is_scaled_limit) && !name.starts_with(['x', 'y', 'z']);
        (is_wordy || is_factor).then(|| self.valueless(name, token.span, "is used nowhere else"))
    }

    /// A unit may follow the number on several lines.
    fn is_only_a_unit(&self, name: &str, before: &[Token], rest: &[Token]) -> bool {
        let ends_line = before.len() > 1
            && starts!(&before[before.len() - 2..], RELATION, NUMBER)
            && starts!(&rest[1..], (END, ','));
        let spaced = format!(" {name}");
        let after_numbers =
            self.text.match_indices(&spaced).filter(|(at, _)| self.text[..*at].ends_with(|c: char| c.is_ascii_digit()));
        let at_ends = after_numbers.filter(|(at, _)| {
            self.text[at + spaced.len()..].trim_start_matches(' ').starts_with(|c: char| !"+-*^<>=≤≥".contains(c))
                || at + spaced.len() == self.text.len()
        });
        ends_line && at_ends.count() == self.symbols.get(name).count
    }
}
