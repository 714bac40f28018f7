//! Definitions without `let`: `k = 2`, `f(x, y) = …`, and the name in `maximize z = …`.

use super::Page;
use super::products::pieces;
use super::symbols::{SymbolTable, USUAL_VARIABLES, Use, clauses};
use crate::import::words::{Names, is_built_in};
use crate::language::advice::ONE_OBJECTIVE;
use crate::language::compile::NO_OBJECTIVE;
use crate::language::diagnostic::Notes;
use crate::language::pattern::*;
use crate::language::print::spelling::subscript;
use crate::language::syntax::Relation;
use crate::language::token::{Line, Symbol, Token, Word, is_pi, is_reserved, outermost, partners, span_of};

/// After so many, it no longer checks that a definition leaves a variable, which takes time for each.
const MANY_DEFINITIONS: usize = 50;

/// Where the `=` is that follows a name, or a name with a list of names in brackets.
fn head(clause: &[Token]) -> Option<usize> {
    let parameters =
        clause.iter().skip(2).take(400).take_while(|token| token.is(([NAME, NUMBER], [',', '[', ']', '…']))).count();
    let at = if starts!(clause, NAME, '(') && starts!(&clause[2 + parameters..], ')') && clause[2].is(NAME) {
        parameters + 3
    } else {
        1
    };
    (clause.first()?.name().is_some_and(|name| !is_reserved(name)) && starts!(&clause[at..], ('≔', EQUALS)))
        .then_some(at)
}

pub fn translate(Page { text, lines, symbols }: &Page, notes: &mut Notes) -> Vec<Line> {
    let is_objective = |token: &Token| token.is([Word::Minimize, Word::Maximize]);
    let mut reader = Reader {
        text,
        notes,
        symbols,
        needed: needed_as_values(lines),
        has_objective: lines.iter().flatten().any(is_objective),
        objective_name: None,
        defined: Names::new(),
        mentioned: Names::new(),
        section: None,
    };
    let mut out = Vec::with_capacity(lines.len());
    for line in lines {
        let (mut kept, mut lets) = (Vec::<Line>::new(), Vec::new());
        for clause in clauses(line).into_iter().map(|range| &line[range]) {
            match clause.first().map(|first| &first.symbol) {
                Some(Symbol::Word(word @ (Word::SubjectTo | Word::Where))) => reader.section = Some(*word),
                Some(_) if is_objective(&clause[0]) => kept.push(reader.objective(clause, &mut lets)),
                Some(_) => kept.push(reader.statement(clause)),
                None => {}
            }
        }
        out.extend(lets);
        if let Some(comma) = line.first().map(|first| Token { symbol: Symbol::Mark(','), span: first.span.before() }) {
            // A comma keeps its own place, since one between digits is refused.
            let mut commas = clauses(line).into_iter().filter_map(|range| line.get(range.end).cloned());
            let joined = kept.into_iter().reduce(|mut line, clause| {
                line.extend([commas.next().unwrap_or_else(|| comma.clone())].into_iter().chain(clause));
                line
            });
            out.extend(joined);
        }
    }
    out
}

/// The names in ranges, indices and bounds, which must be constants, and one that is the whole objective.
fn needed_as_values(lines: &[Line]) -> Names {
    let mut found = Names::new();
    for line in lines {
        let mut depth = 0usize;
        for (at, token) in line.iter().enumerate() {
            depth = (depth + usize::from(token.is_mark("[{"))).saturating_sub(usize::from(token.is_mark("]}")));
            let is_in_range = line[at.saturating_sub(2)..at].iter().chain(line.get(at + 1)).any(|near| near.is('…'));
            let is_objective =
                at == 1 && line.len() == 2 && matches!(line[0].symbol, Symbol::Word(Word::Minimize | Word::Maximize));
            found.extend(token.name().filter(|_| depth > 0 || is_in_range || is_objective).map(String::from));
        }
    }
    found
}

struct Reader<'a> {
    text: &'a str,
    notes: &'a mut Notes,
    symbols: &'a SymbolTable,
    has_objective: bool,
    objective_name: Option<String>,
    needed: Names,
    defined: Names,
    /// The names that the definitions so far have used. Defining one of those could close a circle.
    mentioned: Names,
    /// The last of the objective, `subject to` and `where` to have come.
    section: Option<Word>,
}

fn as_let(clause: &[Token], head: usize) -> Line {
    let mut line = [&[clause[0].word(Word::Let)], clause].concat();
    line[head + 1].symbol = Symbol::Relation(Relation::Equal);
    line
}

impl Reader<'_> {
    /// Drops the objective's name or, if it is used elsewhere, defines it.
    fn objective(&mut self, clause: &[Token], lets: &mut Vec<Line>) -> Line {
        self.section = self.section.or(Some(Word::Minimize));
        let (keyword, rest) = clause.split_at(1);
        let Some((head, name)) = head(rest).zip(rest.first().and_then(Token::name)) else { return clause.into() };
        let used = self.symbols.get(name);
        self.objective_name = Some(name.into());
        if used.is_settled() && used.bare > 1 || used.is_defined || used.is_declared {
            let label = rest[0].span.to(rest[head].span);
            self.notes.refuse(
                rest[0]
                    .span
                    .fault(format!("{} is in use, so it cannot also name the objective", rest[0].span.quote(self.text)))
                    .fix("Remove the name", label, ""),
            );
            return vec![rest[0].with(Symbol::Mistake)];
        }
        if used.count > 1 && self.defined.insert(name.into()) {
            lets.push(as_let(rest, head));
            return [keyword, &rest[..head]].concat();
        }
        // `Z = f(x, y) = …` has two names.
        let second = self::head(&rest[head + 1..]).map_or(0, |second| second + 1);
        [keyword, &rest[head + 1 + second..]].concat()
    }

    /// Whether it is made of other names, as in `xy = 4`. If it defines nothing, so may `x2` and `lnx` be.
    fn is_run_together(&self, name: &str) -> bool {
        let is_idle = self.symbols.get(name).count == 1;
        let is_variable = |piece: &str| {
            let used = self.symbols.get(piece);
            used.count > 0 && !used.is_index && (is_idle || !(used.is_defined || self.defined.contains(piece)))
        };
        let is_operation = |piece: &str| is_idle && (is_built_in(piece) || ["e", "2", "3"].contains(&piece));
        pieces(name, &|piece, _| is_variable(piece) || is_operation(piece))
            .is_some_and(|found| found.into_iter().any(is_variable))
    }

    /// Whether it is a product of variables that is used nowhere else, as in "Let xy = 18".
    fn is_idle_product(&self, name: &str) -> bool {
        let is_undeclared = |piece: &str, _| self.symbols.get(piece).count > 0 && !self.symbols.get(piece).is_defined;
        self.symbols.get(name).count == 1 && pieces(name, &is_undeclared).is_some()
    }

    /// Whether a formula that nothing uses is named as the objective is, or comes straight after a named one.
    fn is_second_objective(&self, name: &str, value: &[Token]) -> bool {
        let base = |name: &str| subscript(name).map_or_else(|| name.into(), |(base, _)| base);
        let varies =
            value.iter().filter_map(Token::name).any(|name| !is_built_in(name) && !self.symbols.get(name).is_defined);
        let is_kin = |first: &String| base(first) == base(name) || self.section == Some(Word::Minimize);
        varies && !self.is_run_together(name) && self.objective_name.as_ref().is_some_and(is_kin)
    }

    fn statement(&mut self, clause: &[Token]) -> Line {
        if starts!(clause, Word::Let, NAME, EQUALS, NUMBER, END)
            && clause[1].name().is_some_and(|name| self.is_idle_product(name))
        {
            self.notes.read(span_of(clause).reading("This is read as a constraint, not as a definition."));
            return clause[1..].into();
        }
        if starts!(clause, NAME, '[') && starts!(&clause[partners(clause)[1] + 1..], '≔') {
            return as_let(clause, partners(clause)[1] + 1);
        }
        let Some((head, name)) = head(clause).zip(clause[0].name()) else { return clause.into() };
        let (used, value) = (self.symbols.get(name), &clause[head + 1..]);
        if clause[head].is('≔') {
            return as_let(clause, head);
        }
        let names = || value.iter().filter_map(Token::name);
        let is_taken = used.is_settled() || (is_built_in(name) && !is_pi(name)) || self.defined.contains(name);
        if is_taken || names().any(|inner| inner == name) {
            return clause.into();
        }
        let is_compared = outermost(value).any(|at| value[at].is(RELATION));
        let is_limited = outermost(value).any(|at| value[at].is(RELATION) && !value[at].is(EQUALS));
        let (is_idle, is_function) = (used.count == 1, head > 1 && (used.bare == 0 || self.needed.contains(name)));
        if is_idle && ((is_function && is_compared) || (is_limited && !self.is_run_together(name))) {
            // In `g(x, y) = x + y <= 5` the head only names the constraint.
            self.notes
                .read(span_of(&clause[..=head]).reading(format!("{name} is read as the name of its constraint.")));
            return value.into();
        }
        if is_idle && !is_compared {
            self.refuse_unused(name, clause, head, is_function);
        }
        if is_function {
            self.defined.insert(name.into());
            return if is_compared { value.into() } else { as_let(clause, head) };
        }

        let is_list =
            starts!(value, '[') && partners(value)[0] + 1 == value.len() && value.iter().any(|token| token.is(','));
        let is_constant = names().all(|inner| self.is_constant(inner));
        let is_plain = head == 1 && !is_compared && !value.iter().any(|token| token.is(Word::For));
        let is_meant = is_list || self.reads_as_definition(name, is_constant);
        let could_close_circle = self.mentioned.contains(name) && !is_constant;
        // Otherwise it stays an equality, which says the same and keeps the name among the variables.
        if !is_plain || !is_meant || could_close_circle || !self.leaves_variables(name) {
            return clause.into();
        }
        if !is_constant {
            let reading =
                clause[0].span.reading(format!("{name} is read as a name for its formula, not as a variable."));
            self.notes.read(if is_list { reading } else { reading.declare(self.text, name) });
            self.mentioned.extend(names().chain([name]).map(String::from));
        }
        self.defined.insert(name.into());
        as_let(clause, head)
    }

    /// A formula that has a name and is never used may be an objective, or a constraint that has lost its other side.
    fn refuse_unused(&mut self, name: &str, clause: &[Token], head: usize, is_function: bool) {
        let start = span_of(&clause[..=head]);
        let is_named_as_constraint = is_function && clause[0].is(["g", "h"]);
        if !self.has_objective && (is_function || self.section.is_none()) {
            let fault = start.fault(NO_OBJECTIVE).fix("Minimize it", start.before(), "minimize ");
            self.notes.refuse(fault.fix("Maximize it", start.before(), "maximize "));
            self.has_objective = true;
        } else if self.is_second_objective(name, &clause[head + 1..]) && !is_named_as_constraint {
            self.notes.refuse(start.fault(format!("{name} seems to be a second objective, but {ONE_OBJECTIVE}")));
        } else if is_function {
            let fault = start.fault(format!(
                "{name} is never used, and a problem has one objective; compare it with 0 if it is a constraint"
            ));
            let fault = fault.fix("Make it a constraint, = 0", start, "0 =");
            self.notes.refuse(fault.fix("Make it a constraint, <= 0", start, "0 >="));
        }
    }

    fn is_constant(&self, name: &str) -> bool {
        let is_given_here = self.defined.contains(name) && !self.mentioned.contains(name);
        is_built_in(name) || self.symbols.get(name).is_defined || is_given_here
    }

    /// Whether `name = …` is more likely a definition than an equality, by the name and where it stands.
    fn reads_as_definition(&self, name: &str, is_constant: bool) -> bool {
        let is_bounded = self.symbols.get(name).is_bounded;
        let is_usual_variable = name.starts_with(USUAL_VARIABLES) && !name.chars().skip(1).any(char::is_alphabetic);
        match self.section {
            _ if self.needed.contains(name) => true,
            _ if self.is_run_together(name) || (is_constant && is_usual_variable) => false,
            None | Some(Word::Where) => !is_bounded,
            Some(Word::SubjectTo) => false,
            Some(_) => is_constant && !is_bounded,
        }
    }

    /// Whether some variable would be left, if this name were defined.
    fn leaves_variables(&self, name: &str) -> bool {
        let is_variable = |(other, used): (&String, &Use)| {
            other != name && !used.is_defined && !used.is_index && !is_built_in(other) && !self.defined.contains(other)
        };
        self.defined.len() >= MANY_DEFINITIONS || self.symbols.0.iter().any(is_variable)
    }
}
