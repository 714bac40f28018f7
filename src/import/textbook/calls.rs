//! A name before a round bracket: a function of the user's own, MATLAB's index, a named formula, or a product.

use super::brackets::is_logarithm;
use super::symbols::{Names, SymbolTable, clauses, is_built_in};
use crate::language::diagnostic::{Diagnostic, Notes};
use crate::language::print::spelling::subscript;
use crate::language::token::Line;
use crate::language::token::{Symbol, Token, Word, function_names, partners, span_of, starts};
use std::collections::HashMap;

/// What a `let` defines.
struct Definition {
    parameters: Vec<Token>,
    /// Whether its formula uses none of its parameters as a number, as `f(x) = x_1 + x_2` does.
    is_formal: bool,
    is_list: bool,
    mentions: Names,
}

fn definitions(lines: &[Line]) -> HashMap<String, Definition> {
    let mut found = HashMap::new();
    for clause in lines.iter().flat_map(|line| clauses(line).into_iter().map(|range| &line[range])) {
        let Some(head) =
            clause.iter().position(|token| token.is("=")).filter(|&head| head > 1 && clause[0].is_word(Word::Let))
        else {
            continue;
        };
        let (parameters, value) = (clause.get(3..head - 1).unwrap_or_default().to_vec(), &clause[head + 1..]);
        let bare = value.iter().enumerate().filter(|(at, _)| !starts(&value[at + 1..], "[|( #"));
        let bare: Names = bare.filter_map(|(_, token)| token.name()).map(String::from).collect();
        let is_formal = parameters.iter().any(|token| token.is("["))
            || !parameters.iter().filter_map(Token::name).any(|name| bare.contains(name));
        let is_list = starts(value, "[") && value.iter().any(|token| token.is(","));
        let mentions = value.iter().filter_map(Token::name).map(String::from).collect();
        found.extend(
            clause[1].name().map(|name| (name.to_owned(), Definition { parameters, is_formal, is_list, mentions })),
        );
    }
    found
}

struct Calls<'a> {
    text: &'a str,
    symbols: SymbolTable,
    definitions: HashMap<String, Definition>,
    /// The names that stand before a whole number in brackets.
    numbered: Names,
}

enum Reading {
    Product,
    Call,
    Index,
    /// The bracket only repeats the names that the formula uses.
    Formula,
}

pub fn translate(text: &str, lines: Vec<Line>, notes: &mut Notes) -> Vec<Line> {
    let runs = lines
        .iter()
        .flat_map(|line| line.windows(4))
        .filter(|run| starts(run, "@ ( # )|,") && run[2].whole().is_some());
    let numbered = runs.filter_map(|run| run[0].name()).map(String::from).collect();
    let calls = Calls { text, symbols: SymbolTable::of(&lines), definitions: definitions(&lines), numbered };
    lines.iter().map(|line| calls.line(line, notes)).collect()
}

impl Calls<'_> {
    fn line(&self, line: &[Token], notes: &mut Notes) -> Line {
        let (partners, mut out, mut at) = (partners(line), Line::with_capacity(line.len()), 0);
        let mut is_index_end = vec![false; line.len()];
        while let Some(token) = line.get(at) {
            let is_head = out.last().is_some_and(|last| last.is_word(Word::Let));
            let is_own =
                |name: &&str| !(is_built_in(name) || is_logarithm(name)) || self.definitions.contains_key(*name);
            let Some(name) = token.name().filter(is_own) else {
                out.push(if is_index_end[at] { token.mark(']') } else { token.clone() });
                at += 1;
                continue;
            };
            let definition = self.definitions.get(name);
            at += 1;
            if !starts(&line[at..], "(") || partners[at] <= at {
                // `minimize f` means f at its own parameters.
                let parameters = definition
                    .filter(|found| !found.is_formal && !is_head && line.len() == 2)
                    .map(|found| &found.parameters);
                out.extend(parameters.map(|_| token.word(Word::Call)).into_iter().chain([token.clone()]));
                if let Some(parameters) = parameters {
                    out.extend(
                        [token.mark('(')]
                            .into_iter()
                            .chain(parameters.iter().map(|each| token.with(each.symbol.clone())))
                            .chain([token.mark(')')]),
                    );
                }
                continue;
            }
            let (inner, whole) = (&line[at + 1..partners[at]], token.span.to(line[partners[at]].span));
            if token.is("length|len")
                && self.symbols.get(name).bare == 0
                && definition.is_none()
                && starts(&line[at..], "( @ )")
                || token.is("length")
                    && starts(&line[at..], "( @ )")
                    && inner[0].name().and_then(|list| self.definitions.get(list)).is_some_and(|found| found.is_list)
            {
                out.push(token.word(Word::Length));
                continue;
            }
            match self.read(name, inner, token, is_head).map_err(|fault| fault(whole)) {
                Ok(Reading::Product) => out.push(token.clone()),
                Ok(Reading::Call) => {
                    out.extend((!is_head).then(|| token.word(Word::Call)).into_iter().chain([token.clone()]))
                }
                Ok(Reading::Index) => {
                    notes.read(format!("{name}(…) is read as an element, {name}[…]."));
                    out.extend([token.clone(), line[at].mark('[')]);
                    is_index_end[partners[at]] = true;
                    at += 1;
                }
                Ok(Reading::Formula) => {
                    if definition.is_some_and(|found| found.parameters.is_empty()) {
                        notes.read(format!(
                            "{} is read as the formula {name}, not as a product.",
                            whole.quote(self.text)
                        ));
                    }
                    out.push(Token { span: whole, ..token.clone() });
                    at = partners[at] + 1;
                }
                Err(fault) => {
                    notes.refuse(fault);
                    out.push(token.with(Symbol::Mistake));
                }
            }
        }
        out
    }

    /// Whether a definition leads to a name that has no value.
    fn varies(&self, definition: &Definition, depth: usize) -> bool {
        let varies = |name: &String| match self.definitions.get(name) {
            Some(inner) => depth == 0 || self.varies(inner, depth - 1),
            None => !is_built_in(name) && name != "e" && !self.symbols.get(name).is_index,
        };
        definition.mentions.len() > 8 || definition.mentions.iter().any(varies)
    }

    fn read<'a>(
        &'a self,
        name: &'a str,
        inner: &'a [Token],
        token: &'a Token,
        is_head: bool,
    ) -> Result<Reading, Box<dyn FnOnce(crate::language::diagnostic::Span) -> Diagnostic + 'a>> {
        let (used, is_short) = (self.symbols.get(name), inner.len() < 400);
        let are_names = is_short
            && !inner.is_empty()
            && inner
                .split(|token| token.is(","))
                .all(|item| starts(item, "@ $|[") && item.iter().all(|token| token.is("@|[|]|#|…")));
        let is_index =
            |token: &Token| token.whole().is_some() || token.name().is_some_and(|name| self.symbols.get(name).is_index);
        let are_indices =
            is_short && !inner.is_empty() && inner.iter().all(|token| is_index(token) || token.is("+|-|,|*"));
        let is_plain_index = are_indices && inner.split(|token| token.is(",")).all(|item| item.len() == 1);
        let product = move || format!("{}*({})", token.span.of(self.text), span_of(inner).of(self.text));
        match self.definitions.get(name) {
            Some(found) if !found.parameters.is_empty() => {
                let is_own =
                    inner.iter().map(|token| &token.symbol).eq(found.parameters.iter().map(|token| &token.symbol));
                Ok(if found.is_formal && (is_own || is_head) { Reading::Formula } else { Reading::Call })
            }
            Some(found) if found.is_list => Ok(Reading::Index),
            Some(found) if self.varies(found, 2) => {
                let is_used = |token: &Token| {
                    token.name().is_none_or(|name| {
                        found
                            .mentions
                            .iter()
                            .any(|other| other == name || subscript(other).is_some_and(|(base, _)| base == name))
                    })
                };
                if are_names && (inner.len() > 1 || is_used(&inner[0]) || token.is("f|g|h")) {
                    Ok(Reading::Formula)
                } else if is_short
                    && token.is("f|g|h")
                    && (inner.iter().all(is_used) || inner.iter().any(|token| token.is(",")))
                {
                    Err(Box::new(move |whole| {
                        let message = format!(
                            "{name} is a formula, not a function; write {name}*(…) for a product, or define let {name}(x) = … to call it"
                        );
                        if inner.iter().any(|token| token.is(",")) {
                            whole.fault(message)
                        } else {
                            whole.fault(message).write(product())
                        }
                    }))
                } else {
                    Ok(Reading::Product)
                }
            }
            Some(_) => Ok(Reading::Product),
            None if used.is_index || used.is_defined => Ok(Reading::Product),
            None if used.rank > 0 => Ok(Reading::Index),
            None if is_plain_index && used.bare > 0 && !self.is_summed_whole(used.bare, name) => {
                Err(Box::new(move |whole| {
                    Diagnostic::either(whole, self.text, product(), format!("{name}[{}]", span_of(inner).of(self.text)))
                }))
            }
            None if is_plain_index
                && (used.is_bounded || name.chars().count() <= 2 || self.suggestion(name).is_none()) =>
            {
                Ok(Reading::Index)
            }
            None if are_indices && used.bare == 0 && (self.numbered.contains(name) || !used.is_declared) => {
                Ok(Reading::Index)
            }
            None if used.bare > 0 || used.is_bounded || name == "e" => Ok(Reading::Product),
            None => Err(Box::new(move |_| {
                let quoted = token.span.quote(self.text);
                match self.suggestion(name) {
                    Some(function) => token
                        .span
                        .fault(format!("there is no function {quoted}; did you mean {function}?"))
                        .write(function),
                    None if inner.iter().any(|token| token.is(",")) || name.len() > 2 => token
                        .span
                        .fault(format!("there is no function {quoted}; define it, as in let {quoted}(x) = x^2")),
                    None => {
                        let message = format!(
                            "there is no function {quoted}; define it, as in let {quoted}(x) = x^2, or write {quoted}*(…) for a product"
                        );
                        token.span.fault(message).write(format!("{}*", token.span.of(self.text)))
                    }
                }
            })),
        }
    }

    /// A vector may also stand alone, as in `sum(x)` or `f(x)`. Two different indices show that it is one.
    fn is_summed_whole(&self, bare: usize, name: &str) -> bool {
        self.symbols.get(name).count >= bare + 2 && !self.symbols.get(name).is_declared && bare <= 2
    }

    fn suggestion(&self, name: &str) -> Option<&str> {
        let lower = name.to_ascii_lowercase();
        let own =
            self.definitions.iter().filter(|(_, found)| !found.parameters.is_empty()).map(|(name, _)| name.as_str());
        let own = own.filter(|_| self.definitions.len() < 200);
        let near =
            function_names().map(|known| -> &str { known }).chain(own).filter(|_| (2..=40).contains(&name.len()));
        near.map(|known| {
            (strsim::osa_distance(&lower, &known.to_ascii_lowercase()), known.len().abs_diff(name.len() + 1), known)
        })
        .min()
        .filter(|found| found.0 <= 1)
        .map(|found| found.2)
    }
}
