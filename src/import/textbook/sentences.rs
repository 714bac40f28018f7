//! The frames of an exercise's sentences: the words and stops that part its objective, constraints and definitions.

use super::left_out::{Role, leave_out};
use super::spacing::is_wide;
use super::variables::every;
use super::{domains, kinds};
use crate::import::vocabulary::{Cue, KINDS, OBJECTIVES};
use crate::import::words::Words;
use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::pattern::*;
use crate::language::token::{Line, OBJECTIVE, Symbol, Token, Word, outermost, partners, runs, span_of};

const GOALS: [Word; 2] = [Word::Minimize, Word::Maximize];
/// The most tokens in a label, or in advice on how to solve.
const LONGEST: usize = 20;
const CONDITIONAL: &str = "a constraint cannot depend on a condition; write cases with if(a < b, then, otherwise)";
/// A line is judged plain or not by so many of its tokens.
const LONGEST_LINE: usize = 200;
const ALTERNATIVES: &str = "for one of two constraints write min(a, b) <= 0, and for a set of values x in {1, 2}";

/// Gives a line to each part of a sentence, with the grammar's words in place of the vocabulary's.
pub fn translate(text: &str, lines: Vec<Line>, words: &Words, notes: &mut Notes) -> Vec<Line> {
    let lines: Vec<Line> = lines.into_iter().map(|line| domains::translate(keyword_first(line, words))).collect();
    let is_iberian = runs(&lines)
        .any(|run| run[0].is(["minimizar", "maximizar", "sujeto", "sujeito"]) || starts!(run, "s", '.', "a"));
    let mut reader =
        Reader { text, words, notes, is_iberian, parts: vec![], part: vec![], clause: 0, state: State::default() };
    for (k, line) in lines.iter().enumerate() {
        reader.line(line, lines.get(k + 1).map_or(&[], |next| next));
    }
    reader.end_part();
    let Reader { parts, .. } = reader;
    run_on(kinds::translate(text, parts, words, notes), notes)
}

/// `f → min`, `z = max f`, `x* = arg min f` and `min_x f` all open with their keyword.
fn keyword_first(mut line: Line, words: &Words) -> Line {
    let is_keyword = |tokens: &[Token]| words.has_cue(tokens, &OBJECTIVES);
    if let Some((keyword @ ("min" | "max"), under)) =
        line.first().and_then(Token::name).and_then(|name| name.split_once('_'))
        && under.chars().count() == 1
        && words.is_free(&line[0])
        && line.get(1).is_some_and(|next| next.starts_value() && line[0].gap(next) > 0 && !next.is("in"))
    {
        line[0] = line[0].named(keyword);
    }
    let head = line.iter().take(6).position(|token| token.is(EQUALS)).filter(|&head| {
        line[0].is(NAME) && line[1..head.max(1)].iter().all(|token| token.is(['^', '*', '(', ')'])) && head > 0
    });
    let length = line.len();
    if length > 2 && line[length - 2].is('→') && is_keyword(&line[length - 1..]) {
        line.rotate_right(1);
        line.pop();
    } else if let Some((head, rest)) = head.map(|head| (head, &line[head + 1..])) {
        // `z = max(x, y)` is a constraint.
        let is_argument =
            starts!(rest, "arg", ["min", "max"]) || starts!(rest, ["argmin", "argmax"], ([NAME, NUMBER], '('));
        if is_argument || (head > 1 && starts!(rest, ["min", "max"], ([NAME, NUMBER], '('))) {
            line.drain(..=head);
            line[0] = line[0].named(if line[..2].iter().any(|token| token.is(["min", "argmin"])) {
                "minimize"
            } else {
                "maximize"
            });
            line.drain(1..1 + usize::from(line[1].is(["min", "max"]) && is_argument));
        } else if starts!(rest, ["min", "max"], [NAME, NUMBER]) {
            line[..3].rotate_right(1);
        }
    }
    line
}

/// Joins two lines where one could not stand alone: it has no relation, or it opens with one.
fn run_on(parts: Vec<Line>, notes: &mut Notes) -> Vec<Line> {
    let (mut lines, mut last_is_statement) = (Vec::<Line>::new(), true);
    for part in parts.into_iter().filter(|part| !part.is_empty()) {
        let own = outermost(&part).any(|at| part[at].is([RELATION, KEYWORD]));
        let goes_on = part[0].is(RELATION) || (part[0].is(['+', '-']) && !(own && last_is_statement));
        match lines.last_mut().filter(|last| goes_on && last[last.len() - 1].ends_value()) {
            Some(last) => {
                notes.read(span_of(&part).reading("This line is read as going on from the one before."));
                last_is_statement |= own;
                last.extend(part);
            }
            None => {
                last_is_statement = own;
                lines.push(part);
            }
        }
    }
    lines
}

#[derive(Default)]
struct State {
    has_objective: bool,
    /// Between an objective's keyword and its formula.
    awaits_formula: bool,
    /// After "find", until the objective or a constraint comes.
    is_leading_in: bool,
    /// Whether the clause so far has a relation, and whether a name came before that.
    has_relation: bool,
    has_subject: bool,
    /// Whether this line has had a constraint.
    has_constraint: bool,
}

struct Reader<'a> {
    text: &'a str,
    words: &'a Words<'a>,
    notes: &'a mut Notes,
    /// Whether `y` and `e` may mean "and".
    is_iberian: bool,
    parts: Vec<Line>,
    part: Line,
    /// Where the part's last clause starts.
    clause: usize,
    state: State,
}

/// A place in a line, outside every bracket.
#[derive(Clone, Copy)]
struct Ahead<'a> {
    rest: &'a [Token],
    /// How many tokens the bracket that opens next takes, if one does after one token.
    bracket: usize,
    /// The next relation of this clause.
    relation: Option<usize>,
    /// Whether an objective's keyword is still to come, on this line or the next.
    has_objective: bool,
}

impl<'a> Ahead<'a> {
    /// Whether a phrase of this length is one word with a bracket after it.
    fn is_bracketed(self, length: usize) -> bool {
        length == 1 && starts!(&self.rest[1..], ['(', '{'])
    }

    /// What that bracket holds, if it is a list.
    fn arguments(self, length: usize) -> Option<&'a [Token]> {
        let inner = self.rest.get(2..self.bracket)?;
        (self.is_bracketed(length) && outermost(inner).any(|at| inner[at].is(','))).then_some(inner)
    }
}

impl Reader<'_> {
    fn line(&mut self, line: &[Token], next: &[Token]) {
        let (partners, outer): (_, Vec<usize>) = (partners(line), outermost(line).collect());
        let last_objective = |line: &[Token]| (0..line.len()).rfind(|&at| self.words.has_cue(&line[at..], &OBJECTIVES));
        let objective = last_objective(next).map(|_| line.len()).or_else(|| last_objective(line));
        let (mut relations, mut relation) = (vec![None; line.len()], None);
        for &at in outer.iter().rev() {
            let ends = line[at].is((',', Word::SubjectTo))
                || self.words.has_cue(&line[at..], &[Cue::SubjectTo, Cue::Where, Cue::And])
                || (self.words.has_cue(&line[at..], &[Cue::If]) && !starts!(&line[at + 1..], '('));
            relation = if line[at].is((RELATION, IN)) { Some(at) } else { relation.filter(|_| !ends) };
            relations[at] = relation;
        }
        let mut at = 0;
        self.state.has_constraint = false;
        while at < line.len() {
            let ahead = Ahead {
                rest: &line[at..],
                bracket: partners.get(at + 1).map_or(0, |end| end.saturating_sub(at)),
                relation: relations[at].map(|relation| relation - at),
                has_objective: objective.is_some_and(|objective| objective > at),
            };
            at += self.frame(ahead).unwrap_or_else(|| {
                let length = partners[at].max(at) + 1 - at;
                self.keep(&line[at..at + length]);
                length
            });
        }
        if !self.state.awaits_formula {
            self.end_part();
        }
    }

    fn keep(&mut self, tokens: &[Token]) {
        let (is_objective, state) = (self.is_in_objective(), &mut self.state);
        state.awaits_formula = false;
        state.has_subject |= !state.has_relation && tokens.iter().any(|token| token.is(NAME));
        state.has_relation |= tokens[0].is((RELATION, IN, "in"));
        state.has_constraint |= state.has_relation && !is_objective;
        self.part.extend_from_slice(tokens);
    }

    fn is_in_objective(&self) -> bool {
        starts!(&self.part, GOALS) && (self.clause == 0 || self.clause == self.part.len())
    }

    fn comma(&mut self, at: &Token) {
        if self.part.last().is_some_and(|last| !last.is(',')) {
            self.part.push(at.mark(','));
        }
        if self.state.has_relation || starts!(&self.part[self.clause..], GOALS) || self.clause + 1 >= self.part.len() {
            (self.clause, self.state.has_relation, self.state.has_subject) = (self.part.len(), false, false);
        }
    }

    fn end_part(&mut self) {
        let is_heading = !self.part.is_empty() && self.fillers(&self.part) == self.part.len();
        if self.state.is_leading_in || is_heading {
            self.end_lead_in();
        }
        while self.part.pop_if(|last| last.is(',')).is_some() {}
        self.parts.extend(Some(std::mem::take(&mut self.part)).filter(|part| !part.is_empty()));
        self.clause = 0;
        self.state = State {
            has_objective: self.state.has_objective,
            has_constraint: self.state.has_constraint,
            ..State::default()
        };
    }

    /// Leaves out the words that lead up to an objective or to constraints, unless they give variables a kind.
    fn end_lead_in(&mut self) {
        let clause = &self.part[self.clause..];
        let has_kind = (0..clause.len()).any(|at| self.words.has_cue(&clause[at..], &KINDS));
        self.state.is_leading_in = false;
        if self.state.has_relation || clause.iter().any(|token| token.is(KEYWORD) || token.symbol == Symbol::Mistake) {
            return;
        }
        if has_kind && kinds::has_subjects(clause, self.words) {
            return;
        }
        let clause = self.part.split_off(self.clause);
        let said = match &clause[..] {
            [said @ .., last] if last.is(',') => said,
            said => said,
        };
        if self.fillers(said) < said.len() && !leave_out(self.text, said, Role::Frame, self.notes) {
            self.part.push(said[0].with(Symbol::Mistake));
        }
    }

    /// How many of the first tokens say nothing.
    fn fillers(&self, tokens: &[Token]) -> usize {
        let mut at = 0;
        while let Some((Cue::Filler, length)) = self.words.cue(&tokens[at..]) {
            // Before an operator it may be a variable.
            if starts!(&tokens[at + length..], ['-', '/', ','])
                && !tokens[at].is(["constraint", "constraints", "condition", "conditions"])
            {
                break;
            }
            at += length;
        }
        at
    }

    fn refuse(&mut self, fault: Diagnostic) {
        self.part.push(Token { symbol: Symbol::Mistake, span: fault.span });
        self.notes.refuse(fault);
    }

    /// Starts a section, and says how many tokens introduce it.
    fn section(&mut self, word: Word, rest: &[Token], length: usize) -> usize {
        self.state.is_leading_in |= self.part[self.clause..].iter().all(|token| token.is((NAME, [',', '(', ')'])));
        self.end_part();
        self.parts.push(vec![rest[0].word(word)]);
        let mut at = length;
        loop {
            at += rest[at..].iter().take_while(|next| next.is([':', '.', ','])).count();
            match self.fillers(&rest[at..]) {
                // The "budget" of "the budget constraint".
                0 if starts!(&rest[at..], NAME, ["constraint", "constraints"]) && self.words.is_free(&rest[at]) => {
                    leave_out(self.text, &rest[at..=at], Role::Label(&rest[at + 2..]), self.notes);
                    at += 1;
                }
                0 => return at,
                length => at += length,
            }
        }
    }

    /// Acts on the words of a frame, if any come next, and says how many tokens they took.
    fn frame(&mut self, ahead: Ahead) -> Option<usize> {
        let (rest, token, last) = (ahead.rest, &ahead.rest[0], self.part.last());
        let is_apart = last.is_none_or(|last| !last.is((RELATION, ['+', '-', '*', '/', '^'])) || last.is('+'));
        let cue = self.words.cue(rest).filter(|_| is_apart);
        if self.state.awaits_formula {
            return self.before_formula(ahead, cue);
        }
        if self.clause == self.part.len()
            && let Some(length) = self.opening(ahead, cue)
        {
            return Some(length);
        }
        if let Some(length) =
            domains::introduction(rest, self.words, self.is_in_objective(), self.part.is_empty()).filter(|_| is_apart)
        {
            self.section(Word::SubjectTo, &rest[..length], length);
            if domains::is_interval(&rest[length..]) {
                self.notes.read(token.span.reading(format!(
                    "The interval after {} is read as every variable's.",
                    token.span.quote(self.text)
                )));
                self.keep(&[every(span_of(&rest[..length]))]);
                self.keep(&[token.word(IN)]);
            }
            return Some(length);
        }
        if token.is(Word::SubjectTo) {
            return Some(self.section(Word::SubjectTo, rest, 1));
        }
        cue.and_then(|(cue, length)| self.phrase(ahead, cue, length)).or_else(|| self.stop(ahead))
    }

    /// What may only open a clause: a label, `s/t`, or a "let" that defines nothing.
    fn opening(&mut self, ahead: Ahead, cue: Option<(Cue, usize)>) -> Option<usize> {
        let rest = ahead.rest;
        if starts!(rest, "s", '/', "t")
            && !starts!(&rest[3..], (RELATION, ['+', '-', '*', '/', '^']))
            && !self.words.is_declared(&rest[0])
        {
            return Some(self.section(Word::SubjectTo, rest, 3));
        }
        if starts!(rest, "let", ([NAME, NUMBER], '(')) && !starts!(&rest[2..], (EQUALS, ['(', '≔', '['])) {
            return Some(1);
        }
        let length = self.label(rest)?;
        let (label, statement) = (&rest[..length], &rest[length + 1..]);
        let has_cue = |cues: &[Cue]| (0..length).any(|at| self.words.has_cue(&label[at..], cues));
        // `minimum: x >= 2` labels a constraint, and `minimum: z = x + y` opens an objective.
        let is_limit = |at: usize| {
            !rest[at].is(EQUALS) || (self.state.has_objective && starts!(&rest[at + 1..], NUMBER, (END, ',')))
        };
        let opens_section = match cue {
            Some((Cue::SubjectTo | Cue::Where | Cue::If, own)) => {
                own > 1 || own + self.fillers(&label[own.min(length)..]) >= length
            }
            _ => false,
        };
        let opens_objective = has_cue(&OBJECTIVES) && !ahead.relation.is_some_and(is_limit);
        let is_kind_heading = has_cue(&KINDS) && kinds::is_heading(label, statement, self.words);
        let is_given_a_kind =
            length == 1 && self.words.has_cue(statement, &KINDS) && !kinds::has_subjects(statement, self.words);
        let is_frame = opens_section || opens_objective || is_kind_heading || is_given_a_kind;
        let is_plain = length == 1
            && !rest[0].is(OBJECTIVE)
            && ahead.relation.is_some()
            && self.words.is_plain(&rest[..rest.len().min(LONGEST_LINE)]);
        if is_frame && !(is_plain && has_cue(&OBJECTIVES)) {
            return None;
        }
        if (length > 1 || has_cue(&KINDS))
            && self.fillers(label) < length
            && !leave_out(self.text, label, Role::Label(statement), self.notes)
        {
            self.part.push(rest[0].with(Symbol::Mistake));
        }
        Some(length + 1)
    }

    /// The length of a label such as `c1:` or `Labour hours (weekly):`, without its colon.
    fn label(&self, rest: &[Token]) -> Option<usize> {
        let is_part =
            |token: &&Token| token.is(([NAME, NUMBER], ['(', ')', '-', '$', '.', '^', '/'])) && !token.is("for");
        let length = rest.iter().take(LONGEST).take_while(is_part).count();
        (rest[0].is(NAME) && length > 0 && starts!(&rest[length..], ':')).then_some(length)
    }

    /// Acts on a phrase of the vocabulary that is so many tokens long, unless it turns out to be part of a formula.
    fn phrase(&mut self, ahead: Ahead, cue: Cue, length: usize) -> Option<usize> {
        let (rest, token) = (ahead.rest, &ahead.rest[0]);
        let (after, span) = (&rest[length..], span_of(&rest[..length]));
        let is_followed_by = |cues: &[Cue]| self.words.has_cue(after, cues);
        let leads_on = after.is_empty()
            || starts!(after, ',')
            || is_followed_by(&[Cue::Find, Cue::Filler, Cue::Minimize, Cue::Maximize]);
        let is_bare_to = token.is("to") && !is_followed_by(&[Cue::Find, Cue::Minimize, Cue::Maximize]);
        match cue {
            Cue::Minimize | Cue::Maximize => {
                if self.is_min_or_max_function(ahead, length) || starts!(after, (IN, "in", ['*', '^'])) {
                    return None;
                }
                self.end_lead_in();
                self.end_part();
                self.part.push(Token { symbol: Symbol::Word(GOALS[usize::from(cue == Cue::Maximize)]), span });
                (self.state.has_objective, self.state.awaits_formula) = (true, true);
            }
            Cue::Extremes => self.refuse(both_extremes(span)),
            Cue::Then if !leads_on => self.refuse(span.fault(CONDITIONAL)),
            Cue::Find if is_bare_to => return None,
            Cue::Find | Cue::Then if ahead.has_objective || !self.state.has_objective => {
                self.end_lead_in();
                self.end_part();
                self.state.is_leading_in = true;
            }
            Cue::If if ahead.arguments(length).is_some_and(has_relation) => return None,
            Cue::If if self.is_condition_on_a_constraint(ahead) => self.refuse(span.fault(CONDITIONAL)),
            Cue::If | Cue::SubjectTo => return Some(self.section(Word::SubjectTo, rest, length)),
            Cue::Where => return Some(self.section(Word::Where, rest, length)),
            Cue::And => self.comma(token),
            Cue::Or => {
                self.refuse(span.fault(format!("{} has no meaning here; {ALTERNATIVES}", span.quote(self.text))))
            }
            Cue::Using if self.is_advice_on_method(rest) => {
                leave_out(self.text, rest, Role::Frame, self.notes);
                return Some(rest.len());
            }
            _ => return None,
        }
        Some(length)
    }

    /// `max(x, y) <= 3` and `2 + max(x, y)` hold a function, where `max (x + y)` opens an objective.
    fn is_min_or_max_function(&self, ahead: Ahead, length: usize) -> bool {
        let (rest, clause) = (ahead.rest, &self.part[self.clause..]);
        if !rest[0].is(["min", "max"]) {
            return false;
        }
        let could_be_words = |word: &Token| word.is(([NAME, NUMBER], [',', '(', ')', '-', ':']));
        let is_amid_formula = !clause.iter().take(LONGEST).all(could_be_words);
        let has_arguments = ahead.arguments(length).is_some();
        if !clause.is_empty() {
            return is_amid_formula || has_arguments;
        }
        let is_compared = ahead.relation.is_some_and(|at| !rest[at].is(IN));
        ahead.is_bracketed(length) && is_compared && (has_arguments || self.state.has_objective)
    }

    /// An "if" next to the objective only introduces the constraints.
    fn is_condition_on_a_constraint(&self, ahead: Ahead) -> bool {
        let is_lone_objective = |part: &Line| starts!(part, GOALS) && !part.iter().any(|token| token.is(','));
        let follows_objective =
            self.is_in_objective() || (self.part.is_empty() && self.parts.last().is_some_and(is_lone_objective));
        !follows_objective && (self.state.has_constraint || !ahead.has_objective)
    }

    /// Whether the rest of the line only says how to solve it, as "using Lagrange multipliers" does.
    fn is_advice_on_method(&self, rest: &[Token]) -> bool {
        if self.part.is_empty() || !self.state.has_objective || rest.len() >= LONGEST {
            return false;
        }
        let names_method = |at: usize| self.words.has_cue(&rest[at..], &[Cue::Method]) || rest[at].is("conditions");
        let is_all_words = rest.iter().all(|word| word.is((NAME, ['-', '.'])));
        is_all_words && (rest[0].is("graphically") || (0..rest.len()).any(names_method))
    }

    /// What may come between an objective's keyword and its formula.
    fn before_formula(&mut self, ahead: Ahead, cue: Option<(Cue, usize)>) -> Option<usize> {
        let rest = ahead.rest;
        if rest[0].is(([':', '.'], EQUALS)) {
            return Some(1);
        }
        if let Some(length) = self.label(rest) {
            let is_kept = length > 1
                && self.fillers(&rest[..length]) < length
                && !leave_out(self.text, &rest[..length], Role::Label(&[]), self.notes);
            self.part.extend(is_kept.then(|| rest[0].with(Symbol::Mistake)));
            return Some(length + 1);
        }
        let joint = if rest[0].is('/') {
            1
        } else {
            cue.filter(|(cue, _)| matches!(cue, Cue::And | Cue::Or)).map_or(0, |(_, length)| length)
        };
        let other = joint + self.fillers(&rest[joint..]);
        if let Some((_, length)) =
            self.words.cue(&rest[other..]).filter(|(cue, _)| joint > 0 && OBJECTIVES.contains(cue))
        {
            self.refuse(both_extremes(self.part[0].span.to(span_of(&rest[..other + length]))));
            return Some(other + length);
        }
        if let Some((Cue::Filler, length)) = cue {
            let is_operand = starts!(&rest[length..], ['+', '/', ','])
                || (starts!(&rest[length..], '-') && !rest[0].is(["of", "de", "von"]));
            let is_last = length == rest.len()
                && (rest[0].is(["of", "following", "function", "expression"])
                    || self.part[0].span.end < rest[0].span.start && rest[0].is("objective"));
            let is_ended = length == rest.len()
                || self.words.has_cue(&rest[length..], &[Cue::SubjectTo, Cue::Where])
                || rest[length].is(KEYWORD);
            return (!is_operand && (is_last || !is_ended)).then_some(length);
        }
        // In `maximize total profit P = …` the words before the name are a label too.
        let names = rest.iter().take(8).take_while(|token| token.is(NAME)).count();
        let parameters = rest[names..].iter().take(60).take_while(|token| token.is((NAME, ['(', ',']))).count();
        let head = if starts!(&rest[names..], '(') && starts!(&rest[names + parameters..], ')') {
            names + parameters + 1
        } else {
            names
        };
        let are_words = (0..names.max(1) - 1).all(|at| {
            self.words.is_free(&rest[at])
                && self.words.cue(&rest[at..]).is_none_or(|(cue, _)| cue == Cue::Filler)
                && rest[at].name().is_some_and(|name| name.len() > 2)
        });
        (names > 1 && are_words && starts!(&rest[head..], EQUALS)).then(|| {
            leave_out(self.text, &rest[..names - 1], Role::Label(&[]), self.notes);
            names - 1
        })
    }

    /// A comma, the end of a sentence, or a gap that parts two constraints.
    fn stop(&mut self, ahead: Ahead) -> Option<usize> {
        let (rest, token) = (ahead.rest, &ahead.rest[0]);
        let is_last = |next: &[Token]| next.first().is_none_or(|next| token.gap(next) > 0);
        if token.is(',') {
            self.comma(token);
            return Some(1);
        }
        if token.is(['.', '?']) && is_last(&rest[1..]) {
            self.end_part();
            self.state.has_constraint = false;
            return Some(1);
        }
        let last = self.part.last().filter(|last| last.ends_value() && last.gap(token) > 0)?;
        let is_capital = token.name().is_some_and(|name| name.len() > 1 && name.starts_with(char::is_uppercase));
        let is_between = self.state.has_relation && self.state.has_subject && ahead.relation.is_some();
        // The lexer takes a sentence's full stop as part of its last number.
        if last.is(NUMBER) && last.span.of(self.text).ends_with('.') && is_capital && self.words.is_free(token) {
            self.end_part();
            self.state.has_constraint = false;
            return self.frame(ahead);
        }
        let may_mean_and =
            self.is_iberian && token.is(["y", "e"]) && last.is(NUMBER) && starts!(&rest[1..], [NAME, NUMBER]);
        if may_mean_and && (is_between || self.words.has_cue(&rest[1..], &KINDS)) {
            self.notes.read(token.span.reading(format!("This {} is read as “and”.", token.span.quote(self.text))));
            self.comma(token);
            return Some(1);
        }
        let is_new = token.starts_value() && !token.is((["for", "in"], '(')) && !last.is(["for", "all", "each"]);
        let clause = &self.part[self.clause.max(self.part.len().saturating_sub(LONGEST))..];
        if is_between && is_new && is_wide(self.text, last, token) && !self.words.is_plain(clause) {
            let gap = last.span.after().to(token.span.before());
            if !starts!(rest, NAME, EQUALS, NUMBER, [',', '…']) {
                let reading = token
                    .span
                    .reading(format!("The gap before {} starts a new constraint.", token.span.quote(self.text)));
                self.notes.read(reading.fix("Multiply", gap, "*"));
            }
            self.end_part();
        }
        None
    }
}

fn both_extremes(span: Span) -> Diagnostic {
    span.fault("a problem has one objective; ask for the minimum or for the maximum").write("minimum").write("maximum")
}
