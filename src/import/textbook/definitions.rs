//! Definitions without `let`: `k = 2`, `f(x, y) = …`, and the name in `maximize z = …`.

use super::products::pieces;
use super::symbols::{Names, SymbolTable, clauses, is_built_in};
use crate::language::diagnostic::Notes;
use crate::language::syntax::Relation;
use crate::language::token::Line;
use crate::language::token::{Symbol, Token, Word, outermost, partners, span_of, starts};

/// Where the `=` is that follows a name, or a name with a list of names in brackets.
fn head(clause: &[Token]) -> Option<usize> {
    let parameters = clause.iter().skip(2).take(400).take_while(|token| token.is("@|,|[|]|#|…")).count();
    let at = if starts(clause, "@ (") && starts(&clause[2 + parameters..], ")") && clause[2].is("@") {
        parameters + 3
    } else {
        1
    };
    (clause.first()?.name().is_some_and(|name| !crate::language::token::is_reserved(name))
        && starts(&clause[at..], "=|≔"))
    .then_some(at)
}

pub fn translate(text: &str, lines: Vec<Line>, notes: &mut Notes) -> Vec<Line> {
    let symbols = SymbolTable::of(&lines);
    let is_objective = |token: &Token| token.is_word(Word::Minimize) || token.is_word(Word::Maximize);
    let mut reader = Reader {
        text,
        notes,
        symbols,
        needed: needed_as_values(&lines),
        defined: Names::new(),
        mentioned: Names::new(),
        section: None,
    };
    let mut out = Vec::with_capacity(lines.len());
    for line in lines {
        let (mut kept, mut lets) = (Vec::<Line>::new(), Vec::new());
        for clause in clauses(&line).into_iter().map(|range| &line[range]) {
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
            let mut commas = clauses(&line).into_iter().filter_map(|range| line.get(range.end).cloned());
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
            let is_in_range =
                line[at.saturating_sub(2)..at].iter().chain(line.get(at + 1)).any(|near| near.is_mark("…"));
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
    symbols: SymbolTable,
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

    fn statement(&mut self, clause: &[Token]) -> Line {
        let Some((head, name)) = head(clause).zip(clause[0].name()) else { return clause.into() };
        let (used, value) = (self.symbols.get(name), &clause[head + 1..]);
        if clause[head].is("≔") {
            return as_let(clause, head);
        }
        let names = || value.iter().filter_map(Token::name);
        if used.is_settled()
            || is_built_in(name) && !crate::language::token::is_pi(name)
            || self.defined.contains(name)
            || names().any(|inner| inner == name)
        {
            return clause.into();
        }
        let is_compared = outermost(value).any(|at| value[at].is_relation());
        if head > 1 && (used.bare == 0 || self.needed.contains(name)) {
            // In `g(x, y) = x + y <= 5` the head only names the constraint.
            self.defined.insert(name.into());
            if used.count == 1 && !is_compared {
                let fault =
                    clause[0].span.fault(format!("{name} is never used; compare it with 0 if it is a constraint"));
                let start = span_of(&clause[..=head]);
                let fault = fault.fix("Make it a constraint, = 0", start, "0 =");
                self.notes.refuse(fault.fix("Make it a constraint, <= 0", start, "0 >="));
            }
            return if is_compared { value.into() } else { as_let(clause, head) };
        }
        let is_list =
            starts(value, "[") && partners(value)[0] + 1 == value.len() && value.iter().any(|token| token.is(","));
        let is_constant = names().all(|inner| {
            is_built_in(inner)
                || self.symbols.get(inner).is_defined
                || (self.defined.contains(inner) && !self.mentioned.contains(inner))
        });
        let leaves_variables = || {
            self.symbols.0.iter().any(|(other, used)| {
                other != name
                    && !used.is_defined
                    && !used.is_index
                    && !is_built_in(other)
                    && !self.defined.contains(other)
            })
        };
        // Elsewhere it stays an equality, which says the same and keeps the name among the variables.
        let is_meant = match self.section {
            _ if is_list || self.needed.contains(name) => true,
            _ if self.is_run_together(name) => false,
            _ if is_constant
                && name.starts_with(['x', 'y', 'z'])
                && name.chars().skip(1).all(|c| !c.is_alphabetic()) =>
            {
                false
            }
            None | Some(Word::Where) => !used.is_bounded,
            Some(Word::SubjectTo) => false,
            Some(_) => is_constant && !used.is_bounded,
        };
        let has_range = value.iter().any(|token| token.is_word(Word::For));
        if head > 1
            || is_compared
            || has_range
            || !is_meant
            || (self.mentioned.contains(name) && !is_constant)
            || (self.defined.len() < 50 && !leaves_variables())
        {
            return clause.into();
        }
        if !is_constant {
            self.notes.read(format!("{name} is read as a name for its formula, not as a variable."));
            self.mentioned.extend(names().chain([name]).map(String::from));
        }
        self.defined.insert(name.into());
        as_let(clause, head)
    }
}
