//! Rewrites a recipe's lines in the problem language. Each rule, and each update or start of a stored number, becomes a
//! `let` whose name no user can write.

use super::calls;
use super::names::{Function, Input, RULES, Rule, Storage};
use crate::error::excerpt;
use crate::language::diagnostic::{Diagnostic, Notes, Parsed};
use crate::language::pattern::*;
use crate::language::syntax::Connective;
use crate::language::token::{Line, Symbol, Token, Word, outermost, partners};
use crate::language::{contextual, lexer};

const MAX_STORED: usize = 20;

/// What a line sets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Rule(Rule),
    Update(Storage),
    Start,
}

#[derive(Clone, Debug)]
pub struct Head {
    pub name: String,
    pub role: Role,
}

impl Head {
    /// The name of its `let`. These are part of a recipe's hash, so they must not change.
    pub fn key(&self) -> String {
        let suffix = match self.role {
            Role::Rule(_) | Role::Update(Storage::Keep) => "rule",
            Role::Update(storage) => storage.word(),
            Role::Start => "start",
        };
        format!("{} {suffix}", self.name)
    }
}

/// The text's lines. A long condition may be broken before or after its `and` or `or`.
pub fn split(text: &str) -> Vec<Line> {
    let tokens = lexer::tokens(text);
    let is_defined = |word: &str| tokens.windows(2).any(|pair| calls::is_defining(&pair[0]) && pair[1].is(word));
    let words: Vec<&str> =
        [Connective::And, Connective::Or].map(Connective::name).into_iter().filter(|word| !is_defined(word)).collect();
    let joins = |at: usize| tokens.get(at).is_some_and(|token| words.iter().any(|&word| token.is(word)));
    let is_break = |at: usize| tokens[at].is(END) && (joins(at.wrapping_sub(1)) || joins(at + 1));
    lexer::lines((0..tokens.len()).filter(|&at| !is_break(at)).map(|at| tokens[at].clone()).collect())
}

/// The lines as `let`s, and what each that was not one already sets.
pub fn as_lets(text: &str, mut lines: Vec<Line>, notes: &mut Notes) -> (Vec<Line>, Vec<Head>) {
    let has_starts = !calls::own_names(&lines).contains("from");
    calls::mark(text, &mut lines, notes);
    let mut writer = Writer { text, has_starts, tokens: vec![], heads: vec![] };
    for line in &lines {
        writer.line(line).unwrap_or_else(|fault| notes.refuse(fault));
    }
    contextual::mark_words(text, &mut writer.tokens);
    let lets = writer.tokens.split(|token| token.is(END)).filter(|line| !line.is_empty());
    (lets.map(<[Token]>::to_vec).collect(), writer.heads)
}

struct Writer<'a> {
    text: &'a str,
    /// Whether `from` gives a starting value, and is no name of the recipe's own.
    has_starts: bool,
    tokens: Vec<Token>,
    heads: Vec<Head>,
}

impl Writer<'_> {
    fn line(&mut self, line: &[Token]) -> Parsed<()> {
        if starts!(line, "let") {
            self.tokens.extend_from_slice(line);
            self.tokens.push(line[0].with(Symbol::End));
            return Ok(());
        }
        if let Some(storage) = Storage::ALL.into_iter().find(|storage| starts!(line, storage.word(), NAME, EQUALS)) {
            return self.stored(storage, &line[1..]);
        }
        let Some(rule) = line[0].name().and_then(Rule::named).filter(|_| starts!(line, NAME, EQUALS)) else {
            return Err(self.no_rule(line));
        };
        if self.heads.iter().any(|head| head.name == rule.name()) {
            return line[0].span.refuse(format!("{} has a rule already; change that one, or remove it", rule.name()));
        }
        let value = if rule == Rule::Wins { as_number(&line[2..]) } else { line[2..].to_vec() };
        self.write(&line[..2], Role::Rule(rule), &value);
        Ok(())
    }

    /// `name = update`, and perhaps `from start`.
    fn stored(&mut self, storage: Storage, line: &[Token]) -> Parsed<()> {
        let name = line[0].name().unwrap_or_default();
        let is_built_in = Input::named(name).is_some_and(|input| !input.gives_way())
            || Rule::named(name).is_some_and(|rule| !rule.gives_way())
            || Function::of_token(name).is_some();
        if is_built_in {
            return line[0].span.refuse(format!("{name} has a meaning in every recipe; choose another name"));
        }
        if self.heads.iter().any(|head| head.name == name) {
            return line[0].span.refuse(format!("{} is set twice; remove one", excerpt(name)));
        }
        if self.heads.iter().filter(|head| matches!(head.role, Role::Update(_))).count() == MAX_STORED {
            return line[0]
                .span
                .refuse(format!("this is past the limit of {MAX_STORED} names to keep, carry or learn"));
        }
        let from = outermost(line).skip(2).find(|&at| self.has_starts && line[at].name() == Some("from"));
        if from.is_none() && storage != Storage::Keep {
            let end = line[line.len() - 1].span.after();
            let fault = line[0].span.fault(format!("{} needs a starting value, such as from 0.5", excerpt(name)));
            return Err(fault.fix("Start it at 0.5", end, " from 0.5"));
        }
        self.write(&line[..2], Role::Update(storage), &line[2..from.unwrap_or(line.len())]);
        if let Some(from) = from {
            self.write(
                &[line[from].named(name), line[from].with(line[1].symbol.clone())],
                Role::Start,
                &line[from + 1..],
            );
        }
        Ok(())
    }

    /// `opening` is a name and an equals sign.
    fn write(&mut self, opening: &[Token], role: Role, value: &[Token]) {
        let (name, equals) = (&opening[0], &opening[1]);
        let head = Head { name: name.name().unwrap_or_default().into(), role };
        self.tokens.extend([name.word(Word::Let), name.named(&head.key()), equals.clone()]);
        self.tokens.extend_from_slice(value);
        self.tokens.push(name.with(Symbol::End));
        self.heads.push(head);
    }

    fn no_rule(&self, line: &[Token]) -> Diagnostic {
        let (span, name) = (line[0].span, excerpt(line[0].name().unwrap_or_default()));
        let fault = span.fault(format!(
            "{} is no rule; a line opens with let, keep, carry or learn, or sets one of {}",
            span.quote(self.text),
            RULES.map(|rule| rule.1).join(", ")
        ));
        let is_near = |rule: &&str| strsim::osa_distance(&rule.to_lowercase(), &name.to_lowercase()) <= rule.len() / 4;
        match RULES.map(|rule| rule.1).into_iter().find(is_near) {
            Some(rule) if rule != name => fault.write(rule),
            _ if starts!(line, NAME, EQUALS) => fault.fix("Make it a let", span.before(), "let "),
            _ => fault,
        }
    }
}

/// A condition as `if(condition, 1, 0)`, unless it is an `if` already.
fn as_number(condition: &[Token]) -> Line {
    let (Some(first), Some(last)) = (condition.first(), condition.last()) else { return vec![] };
    if starts!(condition, "if", '(') && partners(condition)[1] == condition.len() - 1 {
        return condition.to_vec();
    }
    let (first, last) =
        (Token { span: first.span.before(), ..first.clone() }, Token { span: last.span.after(), ..last.clone() });
    let closing = [last.mark(','), last.number(1.0), last.mark(','), last.number(0.0), last.mark(')')];
    [&[first.named("if"), first.mark('(')], condition, &closing].concat()
}
