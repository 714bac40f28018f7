//! A name before a round bracket: a function of the user's own, MATLAB's index, a named formula, or a product.

use super::Page;
use super::brackets::is_logarithm;
use super::symbols::{SymbolTable, USUAL_INDICES, clauses};
use crate::error::excerpt;
use crate::import::words::{Names, is_built_in};
use crate::language::diagnostic::{Diagnostic, Notes, Parsed, Span};
use crate::language::pattern::*;
use crate::language::print::spelling::subscript;
use crate::language::token::{Line, Symbol, Token, Word, function_names, partners, span_of};
use std::collections::{BTreeSet, HashMap, HashSet};

/// A bracket is judged by so many of its tokens, which keeps the time for a long line linear.
const LONGEST: usize = 400;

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
            clause.iter().position(|token| token.is(EQUALS)).filter(|&head| head > 1 && clause[0].is(Word::Let))
        else {
            continue;
        };
        let (is_indexed, value) = (clause[2].is('['), &clause[head + 1..]);
        let parameters = clause.get(3..head - 1).filter(|_| !is_indexed).unwrap_or_default().to_vec();
        let bare = value.iter().enumerate().filter(|(at, _)| !starts!(&value[at + 1..], ['[', '('], NUMBER));
        let bare: Names = bare.filter_map(|(_, token)| token.name()).map(String::from).collect();
        let is_formal = parameters.iter().any(|token| token.is('['))
            || !parameters.iter().filter_map(Token::name).any(|name| bare.contains(name));
        let is_list = is_indexed || (starts!(value, '[') && value.iter().any(|token| token.is(',')));
        let mentions = value.iter().filter_map(Token::name).map(String::from).collect();
        found.extend(
            clause[1].name().map(|name| (name.to_owned(), Definition { parameters, is_formal, is_list, mentions })),
        );
    }
    found
}

/// Functions that other languages and countries have, with what each may mean here. `#` stands for the argument.
#[rustfmt::skip]
const ELSEWHERE: [(&str, &[&str]); 18] = [
    ("sqr", &["(#)^2", "sqrt(#)"]), ("lg", &["log10(#)", "log2(#)"]), ("sgn", &["sign(#)"]), ("sen", &["sin(#)"]),
    ("tg", &["tan(#)"]), ("arctg", &["atan(#)"]), ("sec", &["(1/cos(#))"]), ("csc", &["(1/sin(#))"]),
    ("cot", &["(cos(#)/sin(#))"]), ("sind", &["sin((#)*pi/180)"]), ("cosd", &["cos((#)*pi/180)"]), ("tand", &["tan((#)*pi/180)"]),
    ("exp2", &["(2^(#))"]), ("log1p", &["ln(1 + #)"]), ("expm1", &["(exp(#) - 1)"]), ("ceiling", &["ceil(#)"]),
    ("raiz", &["sqrt(#)"]), ("wurzel", &["sqrt(#)"]),
];

struct Calls<'a> {
    text: &'a str,
    symbols: &'a SymbolTable,
    definitions: HashMap<String, Definition>,
    /// For each name, the whole numbers that follow it in round brackets.
    numbers: HashMap<&'a str, HashSet<u32>>,
}

/// A name and the bracket after it.
#[derive(Clone, Copy)]
struct Call<'a> {
    name: &'a str,
    token: &'a Token,
    inner: &'a [Token],
    whole: Span,
}

enum Meaning {
    /// A product or a call, as the plain language has it.
    Plain,
    Index,
    /// The bracket only repeats the names that the formula uses.
    Formula,
}

pub fn translate(Page { text, lines, symbols }: &Page, notes: &mut Notes) -> Vec<Line> {
    let mut calls = Calls { text, symbols, definitions: definitions(lines), numbers: HashMap::new() };
    for run in lines.iter().flat_map(|line| line.windows(4)).filter(|run| starts!(run, NAME, '(', NUMBER, [')', ','])) {
        if let Some(name) = run[0].name() {
            calls.numbers.entry(name).or_default().extend(run[2].whole());
        }
    }
    lines.iter().map(|line| calls.line(line, notes)).collect()
}

impl Calls<'_> {
    fn line(&self, line: &[Token], notes: &mut Notes) -> Line {
        let (partners, mut out, mut at) = (partners(line), Line::with_capacity(line.len()), 0);
        let mut is_index_end = vec![false; line.len()];
        while let Some(token) = line.get(at) {
            let is_head = out.last().is_some_and(|last| last.is(Word::Let));
            let is_own =
                |name: &&str| !(is_built_in(name) || is_logarithm(name)) || self.definitions.contains_key(*name);
            at += 1;
            let Some(name) = token.name().filter(is_own) else {
                out.push(if is_index_end[at - 1] { token.mark(']') } else { token.clone() });
                continue;
            };
            let definition = self.definitions.get(name);
            out.push(token.clone());
            if !starts!(&line[at..], '(') || partners[at] <= at {
                // `minimize f` means f at its own parameters.
                if let Some(found) = definition.filter(|found| !found.is_formal && !is_head && line.len() == 2) {
                    let parameters = found.parameters.iter().map(|each| token.with(each.symbol.clone()));
                    out.extend([token.mark('(')].into_iter().chain(parameters).chain([token.mark(')')]));
                } else if let Some(fault) = self.bare_function(name, &line[at - 1..]) {
                    notes.refuse(fault);
                    out.push(token.with(Symbol::Mistake));
                }
                continue;
            }
            let call =
                Call { name, token, inner: &line[at + 1..partners[at]], whole: token.span.to(line[partners[at]].span) };
            let last = out.len() - 1;
            if self.is_length(call) {
                out[last] = token.named("length");
                continue;
            }
            match self.meaning(call, is_head, notes) {
                Ok(Meaning::Plain) => {}
                Ok(Meaning::Index) => {
                    let reading = call.whole.reading(format!("{name}(…) is read as an element, {name}[…]."));
                    if self.symbols.get(name).is_declared && self.symbols.get(name).rank == 0 && definition.is_none() {
                        notes.doubt(reading.write(self.product(call)));
                    } else {
                        notes.read_once(reading);
                    }
                    out.push(line[at].mark('['));
                    is_index_end[partners[at]] = true;
                    at += 1;
                }
                Ok(Meaning::Formula) => (out[last].span, at) = (call.whole, partners[at] + 1),
                Err(fault) => {
                    notes.refuse(fault);
                    out.push(token.with(Symbol::Mistake));
                }
            }
        }
        out
    }

    fn is_length(&self, Call { name, token, inner, .. }: Call) -> bool {
        let is_array = |list: &str| {
            self.definitions.get(list).is_some_and(|found| found.is_list) || self.symbols.get(list).rank > 0
        };
        token.is(["length", "len"])
            && !self.definitions.contains_key(name)
            && matches!(inner, [list] if list.name().is_some_and(is_array))
    }

    fn product(&self, Call { token, inner, .. }: Call) -> String {
        format!("{}*({})", token.span.of(self.text), span_of(inner).of(self.text))
    }

    /// Whether a definition leads to a name that has no value.
    fn varies(&self, definition: &Definition, depth: usize) -> bool {
        let varies = |name: &String| match self.definitions.get(name) {
            Some(inner) => depth == 0 || self.varies(inner, depth - 1),
            None => !is_built_in(name) && name != "e" && !self.symbols.get(name).is_index,
        };
        definition.mentions.len() > 8 || definition.mentions.iter().any(varies)
    }

    /// Whether the bracket holds a whole array, which no index does, or stands apart and holds a formula that may be one.
    fn holds_array(&self, Call { token, inner, .. }: Call) -> bool {
        let is_apart = self.text[token.span.end..].starts_with(' ');
        (0..inner.len().min(LONGEST)).any(|at| {
            let Some(name) = inner[at].name() else { return false };
            let is_measured = at > 1 && inner[at - 2].is(["length", "len"]);
            let is_whole = !is_measured && !starts!(&inner[at + 1..], ['(', '[']);
            let is_array = match self.definitions.get(name) {
                Some(found) => found.is_list || (is_apart && !found.mentions.is_empty()),
                None => self.symbols.get(name).rank > 0,
            };
            is_array && (is_whole || (is_apart && self.text[inner[at].span.end..].starts_with(' ')))
        })
    }

    fn meaning(&self, call: Call, is_head: bool, notes: &mut Notes) -> Parsed<Meaning> {
        let (Call { name, inner, .. }, used) = (call, self.symbols.get(call.name));
        let is_index =
            |token: &Token| token.whole().is_some() || token.name().is_some_and(|name| self.symbols.get(name).is_index);
        let are_indices = (1..LONGEST).contains(&inner.len())
            && inner.iter().all(|token| is_index(token) || token.is(['+', '-', ',', '*']));
        let is_plain_index = are_indices && inner.split(|token| token.is(',')).all(|item| item.len() == 1);
        let numbers = self.numbers.get(name).map_or(0, HashSet::len);
        // A vector may also stand alone, as in `sum(x)` or `f(x)`. Two different indices show that it is one.
        let is_vector = used.count >= used.bare + 2 && used.bare <= 2;
        // No index holds a variable, so `A(x - y)` is a product.
        let is_variable = |name: &str| {
            let used = self.symbols.get(name);
            !(used.is_index || used.is_defined || is_built_in(name) || USUAL_INDICES.contains(name) || name == "length")
        };
        let has_variable = inner.iter().take(LONGEST).filter_map(Token::name).any(is_variable)
            && !inner.iter().take(LONGEST).any(|token| token.is([',', ':']));
        let is_product = (has_variable && inner.len() > 1) || self.holds_array(call);
        let element_or_product = if is_product { Meaning::Plain } else { Meaning::Index };
        Ok(match self.definitions.get(name) {
            Some(found) if !found.parameters.is_empty() => {
                if found.is_formal && (is_head || inner == found.parameters) {
                    Meaning::Formula
                } else {
                    Meaning::Plain
                }
            }
            Some(found) if found.is_list => element_or_product,
            Some(found) if inner.len() < LONGEST && self.varies(found, 2) => return self.formula(call, found, notes),
            Some(_) => Meaning::Plain,
            None if used.is_index || used.is_defined => Meaning::Plain,
            None if used.rank > 0 => element_or_product,
            None if used.is_declared => {
                let is_indexed = numbers > 1 || inner.iter().any(|token| token.is((NAME, ',')));
                let may_be_vector = used.bare == 0 || self.definitions.values().any(|found| found.is_list);
                if are_indices && may_be_vector && is_indexed && (used.bare == 0 || numbers > 1) {
                    Meaning::Index
                } else {
                    Meaning::Plain
                }
            }
            None if is_plain_index && used.bare > 0 && !is_vector => {
                let element = format!("{name}[{}]", span_of(inner).of(self.text));
                return Err(Diagnostic::either(call.whole, self.text, self.product(call), element));
            }
            None if !used.is_bounded && used.bare == 0 && !self.alternatives(name).is_empty() => {
                return Err(self.no_function(call));
            }
            None if is_plain_index && (used.is_bounded || name.chars().count() <= 2 || numbers > 1) => Meaning::Index,
            None if are_indices && used.bare == 0 && (inner.iter().any(|token| token.is(NAME)) || numbers > 1) => {
                Meaning::Index
            }
            None if used.bare > 0 || used.is_bounded || name == "e" => Meaning::Plain,
            None => return Err(self.no_function(call)),
        })
    }

    /// A bracket after a formula's name makes a product, unless it lists the formula's variables as a function's would.
    fn formula(&self, call: Call, found: &Definition, notes: &mut Notes) -> Parsed<Meaning> {
        let Call { name, token, inner, whole } = call;
        let is_item = |item: &[Token]| {
            starts!(item, NAME, (END, '[')) && item.iter().all(|token| token.is(([NAME, NUMBER], ['[', ']', '…'])))
        };
        let are_names = inner.split(|token| token.is(',')).all(is_item);
        let is_its = |name: &str, other: &str| other == name || subscript(other).is_some_and(|(base, _)| base == name);
        let is_used =
            |token: &Token| token.name().is_none_or(|name| found.mentions.iter().any(|other| is_its(name, other)));
        let (is_conventional, is_listed) = (token.is(["f", "g", "h"]), inner.iter().any(|token| token.is(',')));
        let is_only = |name: &str| {
            let is_variable = |other: &&String| {
                !is_built_in(other)
                    && !self.symbols.get(other).is_defined
                    && !self.symbols.get(other).is_index
                    && *other != "e"
            };
            found.mentions.iter().filter(is_variable).all(|other| is_its(name, other))
        };
        let lone = inner.first().and_then(Token::name).filter(|_| are_names && inner.len() == 1);
        // A text that declares its variables is in the plain language, where this is a product.
        let is_plain = lone.is_some_and(|own| self.symbols.get(own).is_declared && self.symbols.get(own).rank == 0);
        let has_undeclared =
            found.mentions.iter().any(|other| !self.symbols.get(other).is_settled() && !is_built_in(other));
        let quoted = whole.quote(self.text);
        match lone {
            Some(own) if is_plain && !(is_conventional && is_only(own) && is_used(&inner[0])) => {
                if is_used(&inner[0]) {
                    notes.doubt(
                        whole.reading(format!("{quoted} is read as a product, not as the formula {name}.")).write(name),
                    );
                }
                Ok(Meaning::Plain)
            }
            _ if are_names && (inner.len() > 1 || is_used(&inner[0]) || is_conventional) => {
                let reading = whole.reading(format!("{quoted} is read as the formula {name}, not as a product."));
                match lone {
                    Some(_) if is_plain => notes.doubt(reading.write(self.product(call))),
                    Some(_) => notes.read(reading.write(self.product(call))),
                    None => notes.read(reading),
                }
                Ok(Meaning::Formula)
            }
            _ if is_conventional && (is_listed || (inner.iter().all(is_used) && has_undeclared)) => {
                let fault = whole.fault(format!(
                    "{name} is a formula, not a function; write {name}*(…) for a product, or define let \
                     {name}(x) = … to call it"
                ));
                Err(if is_listed { fault } else { fault.write(self.product(call)) })
            }
            _ => Ok(Meaning::Plain),
        }
    }

    /// What an unknown function may mean: what it does elsewhere, or a function with two letters swapped or one doubled.
    /// One letter's difference is too little to go on, since `sinc` is no `sin`.
    fn alternatives(&self, name: &str) -> Vec<String> {
        let lower = name.to_lowercase();
        if let Some((_, meanings)) = ELSEWHERE.iter().find(|(known, _)| *known == lower) {
            return meanings.iter().map(|&meaning| meaning.into()).collect();
        }
        let letters = |name: &str| name.to_lowercase().chars().collect::<BTreeSet<char>>();
        let is_near = |known: &str| strsim::osa_distance(&lower, &known.to_lowercase()) <= 1;
        let own =
            self.definitions.iter().filter(|(_, found)| !found.parameters.is_empty() && self.definitions.len() < 200);
        let own =
            own.map(|(name, _)| name.as_str()).filter(|own| own.len() > 3 && name.len() <= 40 && is_near(own)).min();
        let built_in =
            function_names().find(|known| name.len() <= 6 && letters(known) == letters(name) && is_near(known));
        own.or(built_in).map(|function| format!("{function}(#)")).into_iter().collect()
    }

    fn no_function(&self, Call { name, token, inner, whole }: Call) -> Diagnostic {
        let (quoted, argument) = (token.span.quote(self.text), span_of(inner).of(self.text));
        let meanings: Vec<String> =
            self.alternatives(name).iter().map(|meaning| meaning.replace('#', argument)).collect();
        if !meanings.is_empty() {
            let fault =
                whole.fault(format!("there is no function {quoted}; write {}", excerpt(&meanings.join(" or "))));
            return meanings.into_iter().fold(fault, Diagnostic::write);
        }
        let message = format!("there is no function {quoted}; define it, as in let {quoted}(x) = x^2");
        if name.len() > 2 || name.ends_with('\'') || inner.iter().any(|token| token.is(',')) {
            return token.span.fault(message);
        }
        let fault = token.span.fault(format!("{message}, or write {quoted}*(…) for a product"));
        fault.write(format!("{}*", token.span.of(self.text)))
    }

    /// The mistake of `lg x`, or of any use of a LaTeX function that there is none of.
    fn bare_function(&self, name: &str, rest: &[Token]) -> Option<Diagnostic> {
        let (token, used) = (&rest[0], self.symbols.get(name));
        let is_applied = starts!(rest, NAME, NAME) && token.gap(&rest[1]) > 0 && !used.is_settled() && !used.is_bounded;
        let is_foreign = ELSEWHERE.iter().any(|(known, _)| *known == name);
        let is_used_as_function = is_applied || token.span.of(self.text).starts_with('\\');
        if !is_foreign || !is_used_as_function {
            return None;
        }
        if starts!(&rest[1..], [NAME, NUMBER], ([END, RELATION], ['+', '-', ')', ','])) {
            return Some(self.no_function(Call { name, token, inner: &rest[1..2], whole: span_of(&rest[..2]) }));
        }
        let advice = self.alternatives(name).join(" or ").replace('#', "x");
        Some(token.span.fault(format!("there is no function {}; write it as in {advice}", token.span.quote(self.text))))
    }
}
