//! Subscripts: `x_i`, `x₁` and `x1` are elements where `x` has indices, and otherwise spellings of one name.

use super::Page;
use super::symbols::{SymbolTable, matrices};
use crate::import::words::is_built_in;
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::print::spelling::subscript;
use crate::language::token::{Line, NORM, Token, Word, runs};
use std::collections::{HashMap, HashSet};

/// Beside `x1` and `x2`, `xi` has lost its subscript: it is `x_i`, unless it is a variable in its own right.
pub fn lower_letters(Page { text, lines, symbols }: &Page, notes: &mut Notes) -> Vec<Line> {
    let mut lines = lines.clone();
    let parts = |token: &Token| {
        let name = token.name()?;
        let base = name.strip_suffix(['i', 'j', 'k']).filter(|base| base.chars().count() == 1)?;
        Some((name.to_owned(), base.to_owned(), name[base.len()..].to_owned()))
    };
    for token in lines.iter_mut().flatten() {
        let Some((name, base, letter)) = parts(token) else { continue };
        let (own, siblings) = (symbols.get(&name), [1, 2].map(|number| symbols.get(&format!("{base}{number}"))));
        let is_ranged = symbols.get(&letter).count > 0 && !symbols.get(&letter).is_bounded;
        let is_in_series =
            siblings.iter().all(|sibling| sibling.count > 0 && !(sibling.is_declared && own.is_declared));
        let is_own_name = own.is_defined || own.is_index || is_built_in(&name);
        if is_in_series && (own.bare == 0 || is_ranged) && !is_own_name {
            notes.read_once(token.span.reading(format!("{name} is read as {base}[{letter}].")).declare(text, &name));
            *token = token.named(&format!("{base}_{letter}"));
        }
    }
    lines
}

pub fn translate(Page { text, lines, symbols }: &Page, notes: &mut Notes) -> Vec<Line> {
    let (ranks, tables) = (ranks(lines, symbols), matrices(lines));
    // The first spelling of each subscripted name, with those that are declared before any other.
    let mut spellings: HashMap<(String, String), &str> = HashMap::new();
    for settled in [true, false] {
        for name in
            lines.iter().flatten().filter_map(Token::name).filter(|name| symbols.get(name).is_settled() == settled)
        {
            if let Some(parts) = subscript(name) {
                spellings.entry(parts).or_insert(name);
            }
        }
    }
    let mut translate = |line: &Line| {
        let mut out = Line::with_capacity(line.len());
        for (at, token) in line.iter().enumerate() {
            let Some((name, parts)) = token.name().and_then(|name| Some((name, subscript(name)?))) else {
                out.push(token.clone());
                continue;
            };
            let indices =
                ranks.get(&parts.0).filter(|_| !keeps_name(name, &parts, symbols) && !starts!(&line[at + 1..], '['));
            match indices.and_then(|&rank| split(&parts.1, rank, tables.contains(parts.0.as_str()), symbols)) {
                Some(indices) => {
                    if name.chars().all(|c| c.is_ascii_alphanumeric()) {
                        notes.read_once(token.span.reading(format!(
                            "{name} is read as {}[{}].",
                            parts.0,
                            indices.join(", ")
                        )));
                    }
                    out.extend([token.named(&parts.0), token.mark('[')]);
                    out.extend(
                        indices
                            .iter()
                            .flat_map(|each| [token.mark(','), token.index(each)])
                            .skip(1)
                            .chain([token.mark(']')]),
                    );
                }
                None if symbols.get(name).is_settled() || spellings[&parts] == name => out.push(token.clone()),
                None => {
                    let both = format!("{}, {name}", spellings[&parts]);
                    notes.read_once(
                        token.span.reading(format!("{name} is read as {}.", spellings[&parts])).declare(text, &both),
                    );
                    out.push(token.named(spellings[&parts]));
                }
            }
        }
        out
    };
    lines.iter().map(&mut translate).collect()
}

/// A name that is declared in full stays itself, unless nothing but its subscript ever gives its base an index.
fn keeps_name(name: &str, (base, _): &(String, String), symbols: &SymbolTable) -> bool {
    let (own, base) = (symbols.get(name), symbols.get(base));
    own.is_defined || (own.is_declared && base.rank > 0 && (base.is_declared || base.is_defined))
}

/// The indices in a subscript, for a base with so many. One letter under a matrix gives its row.
fn split(subscript: &str, rank: usize, is_list: bool, symbols: &SymbolTable) -> Option<Vec<String>> {
    let is_index = |part: &str| {
        part.parse::<u32>().is_ok()
            || symbols.get(part).is_index
            || symbols.get(part).is_defined
            || symbols.get(part).ends_range
            || ["i", "j", "k", "n"].contains(&part)
    };
    let parts: Vec<String> =
        if rank == 1 { vec![subscript.into()] } else { subscript.chars().map(String::from).collect() };
    let is_row = is_list && parts.len() == 1 && subscript.parse::<u32>().is_err();
    ((parts.len() == rank || is_row) && parts.iter().all(|part| is_index(part))).then_some(parts)
}

/// The bases that have indices, each with how many.
fn ranks(lines: &[Line], symbols: &SymbolTable) -> HashMap<String, usize> {
    let mut ranks: HashMap<String, usize> =
        symbols.0.iter().filter(|(_, used)| used.rank > 0).map(|(name, used)| (name.clone(), used.rank)).collect();
    // Someone who declares with square brackets means no index by an underscore.
    let knows_brackets = symbols.0.values().any(|used| used.rank > 0 && used.is_declared);
    let tokens = || lines.iter().flatten().filter_map(|token| Some((token.name()?, subscript(token.name()?)?)));
    let numbered: HashMap<String, bool> = tokens()
        .filter(|(_, (_, rest))| rest.parse::<u32>().is_ok())
        .map(|(name, (base, _))| (base, symbols.get(name).is_settled()))
        .collect();
    let is_series = |line: &&Line| line.iter().any(|token| token.is((SERIES, Word::For, ["sum", "prod"])));
    let in_series: HashSet<&str> = lines.iter().filter(is_series).flatten().filter_map(Token::name).collect();
    let vectors = used_as_vectors(lines);
    for (name, (base, rest)) in tokens() {
        let (own, whole) = (symbols.get(name), symbols.get(&base));
        let letters = || rest.chars().map(String::from);
        let is_summed = letters().any(|letter| symbols.get(&letter).is_index)
            && letters().all(|letter| symbols.get(&letter).is_index || "0123456789ijk".contains(&letter));
        // `x_i >= 0`, or `x >= 0`, beside x_1 and x_2 is meant for them all.
        let is_general =
            letters().all(|letter| "ijk".contains(&letter)) && numbered.contains_key(&base) && own.bare == 0;
        let is_vector = whole.is_bounded
            && whole.bare == 0
            && whole.count <= 3
            && numbered.get(&base) == Some(&false)
            && rest.parse::<u32>().is_ok();
        let is_kept = own.is_defined
            || (own.is_declared && own.bare > 0 && !in_series.contains(name))
            || (own.is_declared && knows_brackets && whole.rank == 0 && !whole.is_defined)
            || (whole.is_settled() && whole.bare > 0 && !whole.is_defined);
        if vectors.contains(base.as_str()) && rest.parse::<u32>().is_ok() && !own.is_defined && !whole.is_defined {
            ranks.entry(base).or_insert(1);
        } else if !is_kept && (is_summed || is_general || is_vector) {
            ranks.entry(base).or_insert(if is_vector { 1 } else { rest.chars().count() });
        } else if symbols.get(&rest).is_index && !is_kept {
            ranks.entry(base).or_insert(1);
        }
    }
    // The elements of a list, as in `c = [4, 5]` with c_1.
    for line in lines {
        for run in (0..line.len()).map(|at| &line[at..]).filter(|run| starts!(run, NAME, ('≔', EQUALS), '[')) {
            let is_list = run.iter().skip(3).take(12).take_while(|token| !token.is(']')).any(|token| token.is(','));
            let rank = run[2..].iter().take(9).take_while(|token| token.is('[')).count();
            ranks.extend(run[0].name().filter(|_| is_list).map(|name| (name.into(), rank)));
        }
    }
    ranks
}

/// The names that stand where a vector would: by a transpose, after a list, in a norm, or alone in a sum.
fn used_as_vectors(lines: &[Line]) -> HashSet<&str> {
    let tables = matrices(lines);
    let is_table = |token: &Token| token.name().is_some_and(|name| tables.contains(name));
    let mut found = HashSet::new();
    for run in runs(lines) {
        let bars = if starts!(run, '|', '|') || starts!(run, NORM, '(') { 2 } else { usize::from(run[0].is('‖')) };
        let inner =
            run[bars..].iter().take(20).take_while(|token| bars > 0 && !token.is((['|', '‖', ',', ')'], RELATION)));
        let factor = run[1..]
            .iter()
            .take(2)
            .find(|token| !token.is(['*', '@', '(']))
            .filter(|_| run[0].is('⊤') || is_table(&run[0]));
        let lone = [(starts!(run, NAME, '⊤'), 0), (starts!(run, ["sum", "prod"], '(', NAME, ')'), 2)]
            .into_iter()
            .filter(|(fits, _)| *fits);
        found.extend(inner.chain(factor).chain(lone.map(|(_, at)| &run[at])).filter_map(Token::name));
        let joined = run[0].name().and_then(|name| name.split_at_checked(name.chars().next()?.len_utf8()));
        found.extend(joined.filter(|(first, _)| tables.contains(first)).map(|(_, rest)| rest));
    }
    found
}
