//! Parses what is said of a list of subjects: a comparison, bounds, or a set of values.

use super::diagnostic::{Diagnostic, Parsed, Span};
use super::parser::Parser;
use super::pattern::*;
use super::statement::is_infinite;
use super::syntax::{Domain, Expr, Kind, Relation, Statement};
use super::token::{Symbol, Word, partners};

fn compare(sides: Vec<Expr>, relations: Vec<Relation>) -> Statement {
    Statement::Compare { sides, relations, over: vec![] }
}

impl Parser<'_> {
    /// A list of subjects with what is said of them. Gives back those of which nothing is said but their kind.
    pub fn subjects(&mut self, statements: &mut Vec<Statement>, has_kind: bool) -> Parsed<Vec<Expr>> {
        let (after_comma, start) = (self.at > 0 && self.token(self.at - 1).is(','), self.span());
        let mut subjects = Vec::new();
        while subjects.last().is_none_or(|last: &Expr| last.as_target().is_some() && self.take(',')) {
            if starts!(self.rest(), NAME, (',', IN, "in")) {
                self.new_name()?;
                self.at -= 1;
            }
            subjects.push(self.expression()?);
        }
        if let [.., name, number] = &subjects[..]
            && number.literal().is_some()
        {
            let (span, base) = (number.span, name.span.of(self.text).trim_end_matches(|c: char| c.is_ascii_digit()));
            let fault = span.fault("a list of names has a number in it; write each name in full");
            return Err(if base.ends_with(']') {
                fault
            } else {
                fault.write(format!(" {base}{}", span.of(self.text)))
            });
        }
        let are_targets = subjects.iter().all(|subject| subject.as_target().is_some());
        let has_kind = has_kind || self.sees(([Word::Integer, Word::Binary, Word::Real], "integer"));
        match self.peek(0) {
            _ if self.word_length(Word::In) > 0 => self.membership(subjects, statements)?,
            Symbol::Relation(_) => self.comparison(subjects, after_comma, statements)?,
            _ if has_kind && are_targets => return Ok(subjects),
            Symbol::End => match statements.last().cloned() {
                // `0 <= x, y` bounds them both.
                Some(Statement::Compare { sides, relations, .. })
                    if after_comma
                        && are_targets
                        && sides.len() == 2
                        && sides[0].literal().is_some()
                        && sides[1].as_target().is_some()
                        && relations[0] != Relation::Equal =>
                {
                    self.check_list(subjects.len(), self.at)?;
                    statements.extend(
                        subjects.into_iter().map(|subject| compare(vec![sides[0].clone(), subject], relations.clone())),
                    );
                }
                _ => return Err(self.no_statement(start)),
            },
            Symbol::Mark(')' | ']' | '}' | '…') => {}
            _ => return self.unexpected("<=, >= or ="),
        }
        Ok(vec![])
    }

    fn no_statement(&self, start: Span) -> Diagnostic {
        self.since(start).fault("this needs <=, >= or = to be a constraint, or minimize to be the objective")
    }

    fn membership(&mut self, subjects: Vec<Expr>, statements: &mut Vec<Statement>) -> Parsed<()> {
        self.at += 1;
        let (from, mut open, mut integer) = (self.at, [false; 2], false);
        let domain = if starts!(self.rest(), '{', NUMBER, ',', '…')
            || starts!(self.rest(), '{', NUMBER, '…')
            || starts!(self.rest(), '{', NUMBER, ',', NUMBER, ',', '…')
            || starts!(self.rest(), NUMBER, '…')
        {
            integer = true;
            Domain::Between(self.whole_range()?.into())
        } else if self.sees('{') {
            Domain::OneOf(self.list()?.into())
        } else if self.sees(NAME) {
            Domain::OneOf(self.expression()?.into())
        } else {
            let bounds;
            (bounds, open) = self.interval()?;
            let is_free = bounds.iter().all(is_infinite)
                && !self.outline.defines_infinity
                && matches!(bounds[0].kind, Kind::Negate(_))
                && matches!(bounds[1].kind, Kind::Name(_));
            if is_free { Domain::Free } else { Domain::Between(bounds.into()) }
        };
        // In `[0, 1]^n` the power only counts the variables.
        if self.take('^') || matches!(self.peek(0), Symbol::Superscript(_)) {
            self.at = partners(self.tokens)[self.at].max(self.at).min(self.tokens.len() - 2) + 1;
        }
        self.check_list(subjects.len(), from)?;
        for target in subjects {
            let bounds = if let Domain::Between(bounds) = &domain { &bounds[..] } else { &[] };
            let is_formula = target.as_target().is_none();
            if is_formula && (bounds.is_empty() || integer) {
                return target.span.refuse("only a variable can be one of a set");
            }
            // An open end matters to a whole number, so it is a strict inequality too.
            for (k, bound) in
                bounds.iter().enumerate().filter(|(k, bound)| (open[*k] || is_formula) && !is_infinite(bound))
            {
                let relation = [[Relation::AtLeast, Relation::Above], [Relation::AtMost, Relation::Below]][k]
                    [usize::from(open[k])];
                statements.push(compare(vec![target.clone(), bound.clone()], vec![relation]));
            }
            statements.extend((!is_formula).then(|| Statement::Declare {
                integer,
                target,
                domain: domain.clone(),
                over: vec![],
            }));
        }
        Ok(())
    }

    /// `1..9`, `{1..9}` or `{1, 2, …, 9}`.
    fn whole_range(&mut self) -> Parsed<[Expr; 2]> {
        let (opening, is_braced) = (self.at, self.take('{'));
        let first = self.expression()?;
        if self.take(',') && !self.sees('…') {
            let second = self.expression()?;
            if second.literal() != first.literal().map(|first| first + 1.0) {
                return second.span.refuse("dots can stand only for steps of 1; list every value");
            }
            self.take(',');
        }
        self.expect('…', "dots")?;
        self.take(',');
        let last = if self.sees('}') {
            Expr { kind: Kind::Name("inf".into()), span: self.span() }
        } else {
            self.expression()?
        };
        if is_braced {
            self.close(opening, '}')?;
        }
        Ok([first, last])
    }

    fn comparison(&mut self, subjects: Vec<Expr>, after_comma: bool, statements: &mut Vec<Statement>) -> Parsed<()> {
        let (from, mut others, mut relations) = (self.at, Vec::new(), Vec::new());
        while let Symbol::Relation(relation) = *self.peek(0) {
            self.at += 1;
            relations.push(relation);
            others.push(self.expression()?);
        }
        let whole = self.since(subjects[0].span);
        if relations.iter().any(|relation| relation.rising()) && relations.iter().any(|relation| relation.falling()) {
            return whole.refuse("this chain points both ways; write each comparison on its own line");
        }
        if let (true, Some(Statement::Compare { sides, relations: earlier, .. })) = (after_comma, statements.last()) {
            let lone = |side: &Expr| side.as_target().is_some();
            let same_way = earlier[0].rising() == relations[0].rising()
                && earlier[0] != Relation::Equal
                && relations[0] != Relation::Equal;
            if same_way
                && sides.len() == 2
                && !lone(&sides[0])
                && lone(&sides[1])
                && !sides[1].name().is_some_and(|name| self.outline.lets.contains(name))
                && lone(&subjects[0])
                && others.len() == 1
            {
                let (all, source) = (sides[0].span.to(whole), |span: Span| span.of(self.text));
                let (names, ends) = (
                    source(sides[1].span.to(subjects[subjects.len() - 1].span)),
                    [&sides[0], &others[0]].map(|end| source(end.span)),
                );
                let [low, high] = if relations[0].rising() { ends } else { [ends[1], ends[0]] };
                let apart = format!("{}; {}", source(sides[0].span.to(sides[1].span)), source(whole));
                return Err(Diagnostic::either(all, self.text, format!("{names} in [{low}, {high}]"), apart));
            }
        }
        self.check_list(subjects.len(), from)?;
        statements.extend(
            subjects.into_iter().map(|subject| {
                compare([subject].into_iter().chain(others.iter().cloned()).collect(), relations.clone())
            }),
        );
        Ok(())
    }
}
