//! Parses `draw`.

use crate::error::excerpt;
use crate::formula::design::{COLOURS, FIGURES, Figure, MAX_LABEL};
use crate::language::diagnostic::Parsed;
use crate::language::parser::Parser;
use crate::language::pattern::*;
use crate::language::syntax::{Drawing, Range, Statement};
use crate::language::token::{Symbol, Token, Word};

/// How many tokens a `draw` takes, if they open with one. `draw` may also be a variable, but no constraint has this form.
pub fn drawing_length(tokens: &[Token]) -> Option<usize> {
    if !starts!(tokens, "draw", NAME, '(') {
        return None;
    }
    let mut depth = 0usize;
    let closing = tokens[2..].iter().take(100_000).position(|token| {
        depth = token.depth_after(depth);
        depth == 0
    });
    let after = closing.map_or(3, |closing| closing + 3);
    let line = tokens[after..].iter().take_while(|token| !token.is(END));
    (closing.is_none() || starts!(&tokens[after..], (END, "for", Word::For))).then(|| after + line.count())
}

/// What a figure takes, and whether so many formulas with or without a range are that.
fn form(figure: Figure, count: usize, has_range: bool) -> (&'static str, bool) {
    let is_plain = |wanted: usize| count == wanted && !has_range;
    let are_points = count > 0 && count.is_multiple_of(2);
    match figure {
        Figure::Circle => ("x, y, radius", is_plain(3)),
        Figure::Line => ("x1, y1, x2, y2", is_plain(4)),
        Figure::Rectangle | Figure::Frame => ("left, bottom, width, height", is_plain(4)),
        Figure::Point => ("x, y", is_plain(2)),
        Figure::Label => ("x, y, \"words\", value", is_plain(2) || is_plain(3)),
        Figure::Polygon | Figure::Path => ("i = 1..n, x[i], y[i]", are_points),
        Figure::Curve => ("t = 0..1, x, y", has_range && (1..=2).contains(&count)),
    }
}

impl Parser<'_> {
    pub fn drawing(&mut self) -> Parsed<Statement> {
        let (start, name) = (self.span(), self.token(self.at + 1));
        let Some(&(_, figure)) = FIGURES.iter().find(|(known, _)| name.is(*known)) else {
            let known = FIGURES.map(|(known, _)| known).join(", ");
            return name.span.refuse(format!("there is no shape {}; choose from {known}", self.quote(name.span)));
        };
        let opening = self.at + 2;
        self.at += 3;
        let mut drawing = Drawing {
            figure,
            span: start,
            along: vec![],
            arguments: vec![],
            text: None,
            width: None,
            colour: None,
            shade: None,
        };
        while {
            self.drawing_part(&mut drawing)?;
            self.take(',')
        } {}
        self.close(opening, ')')?;
        drawing.span = self.since(start);
        let (wanted, fits) = form(figure, drawing.arguments.len(), !drawing.along.is_empty());
        let has_words = drawing.text.is_some() || drawing.arguments.len() == 3;
        if !fits || if figure == Figure::Label { !has_words } else { drawing.text.is_some() } {
            return drawing.span.refuse(format!("this takes the form draw {}({wanted})", figure.name()));
        }
        Ok(Statement::Draw { drawing: drawing.into(), over: vec![] })
    }

    fn drawing_part(&mut self, drawing: &mut Drawing) -> Parsed<()> {
        let token = self.token(self.at);
        if let Symbol::Text(words) = &token.symbol {
            if words.chars().count() > MAX_LABEL || drawing.text.replace(words.clone()).is_some() {
                return token.span.refuse(format!("a label has one text, and the limit is {MAX_LABEL} characters"));
            }
            self.at += 1;
            return Ok(());
        }
        if !starts!(self.rest(), NAME, EQUALS) {
            drawing.arguments.push(self.expression()?);
            return Ok(());
        }
        self.at += 2;
        match self.peek(0) {
            Symbol::Text(name) if token.is(["colour", "color"]) => {
                let known = COLOURS.iter().position(|known| known.eq_ignore_ascii_case(&name.replace("gray", "grey")));
                let unknown = || {
                    self.span().fault(format!(
                        "there is no colour {}; choose from {}",
                        excerpt(name),
                        COLOURS.join(", ")
                    ))
                };
                (drawing.colour, drawing.shade) = (Some(known.ok_or_else(unknown)?), None);
                self.at += 1;
            }
            _ if token.is(["colour", "color"]) => (drawing.colour, drawing.shade) = (None, Some(self.expression()?)),
            _ if token.is("width") => drawing.width = Some(self.expression()?),
            _ if drawing.along.is_empty() && drawing.arguments.is_empty() => {
                let first = self.expression()?;
                self.expect('…', "a range, as in i = 1..n")?;
                drawing.along.push(Range::new(
                    token.name().unwrap_or_default(),
                    token.span,
                    Some([first, self.expression()?].into()),
                ));
            }
            _ => return token.span.refuse("a shape may be given a width and a colour, as in colour = \"orange\""),
        }
        Ok(())
    }
}
