//! The commands that are known, each with what it prints. Any other is refused.

use super::{Reader, bracketed};
use crate::language::diagnostic::{Diagnostic, Span};
use crate::language::lexer;
use crate::language::pattern::*;
use crate::language::print::spelling::{GREEK, VARIANTS, lowered_characters};
use crate::language::token::{NORM, Symbol, Token, is_function, span_of};
use std::collections::HashMap;

/// Commands that stand for one token of plain text.
#[rustfmt::skip]
const PLAIN: [(&str, &str); 31] = [
    ("le leq leqslant leqq preceq", "<="), ("ge geq geqslant geqq succeq", ">="), ("lt", "<"), ("gt", ">"), ("ne neq", "≠"), ("equiv", "="),
    ("cdot times ast odot", "*"), ("div", "/"), ("infty", "inf"), ("in", "∈"), ("forall", "∀"), ("coloneqq triangleq", "≔"),
    ("dots ldots cdots dotsc dotsb", "…"), ("to rightarrow longrightarrow", "→"), ("land wedge", "and"), ("colon", ":"),
    ("vert lvert rvert mid", "|"), ("lfloor", "⌊"), ("rfloor", "⌋"), ("lceil", "⌈"), ("rceil", "⌉"),
    ("{ lbrace", "{"), ("} rbrace", "}"), ("st", "s.t."), ("%", "%"),
    ("| Vert lVert rVert", "‖"), ("top intercal", "⊤"), ("langle", "⟨"), ("rangle", "⟩"), ("lor", "∨"), ("lnot", "¬"),
];
/// Commands that only set the look of what follows.
const LOOKS: &str = ", ; : ! > $ quad qquad enspace thinspace space displaystyle textstyle scriptstyle limits nolimits \
    nonumber notag rm bf it hline hfill middle ( )";
const SIZES: &str = "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr";
const PROSE_FONTS: &str = "text textrm textbf textit textnormal mbox hbox";
const FONTS: &str = "mathrm mathit mathsf mathop operatorname boxed mathbb Bbb";
/// Fonts in which a letter may name something other than the plain letter does.
const STYLES: &str = "mathbf boldsymbol bm vec mathcal";
/// Commands whose argument prints nothing.
const UNSEEN: &str = "label hspace vspace phantom color";
/// Functions that a later step may know how to advise on.
const OTHER_FUNCTIONS: &str = "minimize maximize argmin argmax arcsin arccos arctan lg sec csc cot";

fn is_among(name: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

/// A command, and the other letter that it names.
pub type Twin = (&'static str, &'static str);

/// `\phi` and `\varphi` both name φ, unless a text has the two.
pub fn twins(tokens: &[Token]) -> Vec<Twin> {
    let has = |name: &str| tokens.iter().any(|token| matches!(&token.symbol, Symbol::Command(own) if own == name));
    let has_both = |(name, _): &Twin| {
        let usual = name.trim_start_matches("var");
        has(usual) && has(&format!("var{usual}"))
    };
    VARIANTS.into_iter().filter(has_both).collect()
}

fn number_set(letter: &str) -> Option<&'static str> {
    [("R", "ℝ"), ("Z", "ℤ"), ("N", "ℕ")].into_iter().find(|(known, _)| *known == letter).map(|(_, set)| set)
}

impl Reader<'_> {
    pub(super) fn command(&mut self, name: &str, token: Token, out: &mut Vec<Token>) {
        if let Some((_, plain)) = PLAIN.iter().find(|(names, _)| is_among(name, names)) {
            return out.push(token.with(lexer::tokens(plain).remove(0).symbol));
        }
        if let Some((_, letter)) = self.twins.iter().chain(&GREEK).find(|(known, _)| *known == name) {
            return out.push(token.named(letter));
        }
        let found = match name {
            _ if name.trim().is_empty() || is_among(name, LOOKS) => vec![],
            "arg"
                if self
                    .rest
                    .iter()
                    .rev()
                    .take(3)
                    .any(|next| next.is([Command("min"), Command("max"), Command("underset")])) =>
            {
                vec![]
            }
            _ if is_among(name, UNSEEN) => {
                self.take('*');
                self.argument(&token);
                vec![]
            }
            "tag" => {
                self.take('*');
                // The comma sets it apart, so that it is a label or a remark, and never a factor.
                [vec![token.mark(',')], self.argument(&token)].concat()
            }
            _ if [PROSE_FONTS, FONTS, STYLES].iter().any(|list| is_among(name, list)) => self.font(name, &token),
            "\\" | "cr" | "newline" => {
                if self.rest.last().is_some_and(|next| next.is('[') && token.gap(next) == 0)
                    && let Some(length) =
                        self.rest.iter().rev().take(5).position(|next| next.is(["pt", "em", "ex", "mm", "cm"]))
                {
                    self.rest.truncate(self.rest.len().saturating_sub(length + 2));
                }
                vec![token.with(Symbol::End)]
            }
            "[" | "]" => vec![token.with(Symbol::End)],
            _ if is_among(name, SIZES) => self.delimiter(name, &token, out),
            "begin" | "end" => self.environment(name == "begin", &token, out),
            "frac" | "dfrac" | "tfrac" | "cfrac" => self.fraction(&token, out),
            "_" => vec![token.named("_")],
            "textsubscript" => {
                let plain = span_of(&self.bare_argument(&token)).of(self.text);
                match lowered_characters().find(|(_, own)| plain == own.to_string()) {
                    Some((lowered, _)) => vec![token.named(&lowered.to_string())],
                    None => self.refuse(token.span.fault("write this subscript with _")),
                }
            }
            "sqrt" => self.root(&token),
            "min" | "max" if self.has_range_below(out) => return self.series(token, out),
            "sum" | "prod" => return self.series(token, out),
            "prime" if Self::prime(&token, out) => vec![],
            "prime" => vec![token.mark('\'')],
            "underset" => {
                let under = self.bare_argument(&token);
                self.under_objective(under);
                self.bare_argument(&token)
            }
            "hat" | "bar" | "tilde" | "overline" | "underline" => match &self.bare_argument(&token)[..] {
                [letter] if letter.is(NAME) => {
                    let name = format!("{}{}", letter.name().unwrap_or_default(), name.replace("overline", "bar"));
                    vec![Token { symbol: Symbol::Name(name), span: token.span.to(letter.span) }]
                }
                _ => self.refuse(token.span.fault("only one letter can have an accent")),
            },
            "R" | "Z" | "N" | "reals" => vec![token.named(number_set(&name[..1].to_ascii_uppercase()).unwrap_or("ℝ"))],
            _ if is_function(name) || is_among(name, OTHER_FUNCTIONS) => vec![token.named(name)],
            "nabla" | "partial" => self.refuse(token.span.fault("there are no derivatives; write out their formulas")),
            "norm" => [vec![token.named(NORM)], self.argument(&token)].concat(),
            "substack" => {
                let lines = self.bare_argument(&token).into_iter();
                lines.map(|part| if part.is(END) { part.mark(',') } else { part }).collect()
            }
            _ => self.refuse(
                token.span.fault(format!("the LaTeX command {} is not known here", token.span.quote(self.text))),
            ),
        };
        out.extend(found);
    }

    /// `\left`, `\big` and their like, before a bracket.
    fn delimiter(&mut self, name: &str, token: &Token, out: &[Token]) -> Vec<Token> {
        if matches!(name, "left" | "right") && self.take('|') {
            return if name == "left" { vec![token.named("abs"), token.mark('(')] } else { vec![token.mark(')')] };
        }
        // A brace beside a block of constraints, and its invisible partner, mean nothing.
        let mut ahead = self.rest.iter().rev().skip(1).take(3).filter(|next| !next.is(END));
        let is_beside_block =
            ahead.next().is_some_and(|next| next.is(Command("begin"))) || out.last().is_some_and(|last| last.is(END));
        if matches!(name, "left" | "right") && !self.take('.') && is_beside_block {
            self.take([Command("{"), Command("}"), Command("lbrace")]);
        }
        vec![]
    }

    fn font(&mut self, name: &str, token: &Token) -> Vec<Token> {
        self.take('*');
        let mut inner = self.argument(token);
        let whole = span_of(&inner).to(token.span);
        inner = inner.get(1..inner.len() - 1).unwrap_or(&inner).to_vec();
        if name == "mathit" && inner.len() > 1 && whole.of(self.text)[1..].contains('\\') {
            inner = self.one_name(&inner).map_or(inner, |name| vec![token.named(&name)]);
        }
        let [only] = &mut inner[..] else { return inner };
        let is_word = is_among(name, PROSE_FONTS) && whole.of(self.text).contains(' ');
        let other = match only.name() {
            Some(letter) if matches!(name, "mathbb" | "Bbb") => number_set(letter),
            // These are words in Spanish and Portuguese.
            Some("y" | "e") if is_word => Some("and"),
            Some("o") if is_word => Some("or"),
            _ => None,
        };
        *only = Token { span: whole, ..other.map_or_else(|| only.clone(), |other| only.named(other)) };
        self.styled.extend((is_among(name, STYLES) && only.is(NAME)).then(|| only.clone()));
        inner
    }

    /// The name that the pieces of `\mathit{\theta\_max}` spell.
    fn one_name(&self, pieces: &[Token]) -> Option<String> {
        let spelling = |piece: &Token| match &piece.symbol {
            Symbol::Name(name) => Some(name.clone()),
            Symbol::Number(_) => Some(piece.span.of(self.text).into()),
            _ => None,
        };
        pieces.iter().map(spelling).collect::<Option<String>>().filter(|_| pieces[0].is(NAME))
    }

    /// Warns of a letter that comes both in a style and without, since the two are read as one name.
    pub(super) fn check_styles(&mut self, tokens: &[Token]) {
        let styled: HashMap<&str, &Token> =
            self.styled.iter().filter_map(|token| Some((token.name()?, token))).collect();
        for (name, own) in tokens.iter().filter_map(|token| Some((token.name()?, token))) {
            if let Some(other) = styled.get(name).filter(|_| own.span.of(self.text) == name) {
                let sentence = format!("{} and {name} are read as one name.", other.span.quote(self.text));
                self.notes.doubt(own.span.reading(sentence));
            }
        }
    }

    fn environment(&mut self, begins: bool, token: &Token, out: &[Token]) -> Vec<Token> {
        let name = self.argument(token).iter().find_map(Token::name).unwrap_or_default().to_owned();
        self.environments = if begins { self.environments + 1 } else { self.environments.saturating_sub(1) };
        if begins && matches!(&name[..], "array" | "alignat" | "alignedat" | "tabular") && self.peek('{') {
            self.argument(token);
        }
        let is_value =
            |last: &Token| last.is((RELATION, ['(', '[', '*'])) || (last.is(']') && name.ends_with("matrix"));
        if begins && ["bmatrix", "pmatrix", "Bmatrix"].contains(&&name[..]) {
            return self.matrix(token, out.last());
        }
        if (begins && out.last().is_some_and(is_value)) || (name.ends_with("matrix") && name.len() > 6) {
            let advice = if name == "cases" {
                "write cases with if(a < b, then, otherwise)"
            } else {
                "write a matrix with bmatrix or pmatrix"
            };
            return self.refuse(token.span.fault(format!("a block cannot stand in a formula; {advice}")));
        }
        vec![token.with(Symbol::End)]
    }

    /// A matrix as a list of its rows. One row or one column is a list.
    fn matrix(&mut self, begin: &Token, last: Option<&Token>) -> Vec<Token> {
        let (mut rows, mut cell) = (vec![Vec::<Vec<Token>>::new()], Vec::new());
        let end = loop {
            let Some(next) = self.rest.pop().filter(|next| !next.is(Command("begin"))) else {
                return self.refuse(begin.span.fault("this matrix needs its \\end, and no block inside it"));
            };
            if next.is(('&', [Command("\\"), Command("end")])) {
                let row = rows.len() - 1;
                rows[row].extend((next.is('&') || !cell.is_empty()).then(|| std::mem::take(&mut cell)));
                rows.extend(next.is(Command("\\")).then(Vec::new));
            } else if !next.is(END) {
                self.item(next.clone(), &mut cell);
            }
            if next.is(Command("end")) {
                break span_of(&self.argument(&next)).to(next.span);
            }
        };
        self.environments -= 1;
        rows.retain(|row| !row.is_empty());
        let mark = |mark: char, span: Span| Token { symbol: Symbol::Mark(mark), span };
        let listed = |items: Vec<Vec<Token>>| {
            [vec![mark('[', begin.span)], items.join(&mark(',', begin.span.after())), vec![mark(']', end)]].concat()
        };
        let is_flat = rows.len() == 1 || rows.iter().all(|row| row.len() == 1);
        let list = listed(if is_flat { rows.concat() } else { rows.into_iter().map(listed).collect() });
        if last.is_some_and(|last| last.is((EQUALS, '≔'))) { list } else { bracketed(begin, list) }
    }

    fn fraction(&mut self, token: &Token, out: &[Token]) -> Vec<Token> {
        let (above, below) = (self.argument(token), self.argument(token));
        let is_whole = |part: &[Token]| part.len() == 3 && part[1].whole().is_some();
        if let [.., before, whole] = out
            && whole.whole().is_some()
            && !before.is('^')
            && is_whole(&above)
            && is_whole(&below)
        {
            let (span, number) = (whole.span.to(span_of(&below)), whole.span.of(self.text));
            let fraction = format!("{}/{}", above[1].span.of(self.text), below[1].span.of(self.text));
            return self.refuse(Diagnostic::either(
                span,
                self.text,
                format!("({number} + {fraction})"),
                format!("({number}*{fraction})"),
            ));
        }
        let bar = Token { symbol: Symbol::Mark('/'), span: span_of(&above).after() };
        bracketed(token, [above, vec![bar], below].concat())
    }

    fn root(&mut self, token: &Token) -> Vec<Token> {
        let mut degree = Vec::new();
        if self.take('[') {
            while let Some(part) = self.rest.pop().filter(|part| !part.is((END, ']'))) {
                degree.push(part);
            }
        }
        let inner = self.argument(token);
        if degree.is_empty() {
            return [vec![token.named("sqrt")], inner].concat();
        }
        let exponent = [vec![token.with(Symbol::Number(1.0)), token.mark('/')], bracketed(token, degree)].concat();
        bracketed(token, [inner, vec![token.mark('^')], bracketed(token, exponent)].concat())
    }
}
