//! Refuses the products and powers that a reader could take in two ways, such as `1/2x` and `x^1/2`.

use super::diagnostic::{Diagnostic, Parsed, Span};
use super::parser::Parser;
use super::syntax::{Expr, Kind, Operator};
use crate::formula::operation::Unary;

impl Parser<'_> {
    /// Nobody raises to the first power, so `x^1/2` is meant as a root, though it reads as a half.
    #[inline(never)]
    pub fn check_root(&self, first: &Expr, rest: &[(Operator, Expr)]) -> Parsed<()> {
        let [before @ .., (Operator::Divide, divisor)] = rest else { return Ok(()) };
        let last = before.last().map_or(first, |pair| &pair.1);
        let last = if let Kind::Negate(inner) = &last.kind { inner } else { last };
        let Kind::Power(parts) = &last.kind else { return Ok(()) };
        let is_bare =
            parts[1].span.of(self.text).ends_with('1') && parts[1].literal().is_some_and(|power| power.abs() == 1.0);
        let is_fraction = divisor.literal().is_some() || parts[1].literal() == Some(1.0);
        if !(is_bare && is_fraction && last.span.end + 1 == divisor.span.start) {
            return Ok(());
        }
        let [base, power, below] = [&parts[0], &parts[1], divisor].map(|part| part.span.of(self.text));
        Err(Diagnostic::either(
            last.span.to(divisor.span),
            self.text,
            format!("{base}^({power}/{below})"),
            format!("{base}^({power})/{below}"),
        ))
    }

    #[inline(never)]
    pub fn check_implied(
        &self,
        first: &Expr,
        rest: &[(Operator, Expr)],
        factor: &Expr,
        bare_number: bool,
    ) -> Parsed<()> {
        let (operation, last) = rest.last().map_or((Operator::TIMES, first), |(operation, last)| (*operation, last));
        let source = |span: Span| span.of(self.text);
        let right = || source(factor.span);
        if bare_number {
            let (left, gap) =
                (self.quote(last.span), Span { start: last.span.end.min(factor.span.start), end: factor.span.start });
            let fault =
                factor.span.fault(format!("an operator is missing between {left} and {}", self.quote(factor.span)));
            let is_grouped =
                last.literal().is_some() && source(factor.span).chars().take_while(char::is_ascii_digit).count() == 3;
            return Err(match &last.kind {
                _ if is_grouped => fault.fix("Join the digits", gap, ""),
                // In `A0.5` the name has taken the power's first digit.
                Kind::Name(name) if gap.of(self.text).is_empty() && right().starts_with('.') => {
                    let (span, base) = (last.span.to(factor.span), name.trim_end_matches(|c: char| c.is_ascii_digit()));
                    let power = format!("{base}^{}{}", &name[base.len()..], right());
                    span.fault(format!("{} may have lost the height of its power; write {power}", self.quote(span)))
                        .write(power)
                }
                Kind::Name(name) if name.chars().count() > 2 => fault.fix("Multiply", gap, " * "),
                Kind::Name(_) | Kind::Chain(..) if factor.literal().is_some() => {
                    fault.fix("Make it a power", gap, "^").fix("Multiply", gap, "*")
                }
                _ => fault.fix("Multiply", gap, " * ").fix("Add", gap, " + "),
            });
        }
        let whole = first.span.to(factor.span);
        let either = |span: Span, a, b| Err(Diagnostic::either(span, self.text, a, b));
        if operation == Operator::Divide {
            let above = source(first.span.to(rest[..rest.len() - 1].last().map_or(first, |pair| &pair.1).span));
            let (below, right) = (source(last.span), right());
            return either(whole, format!("({above}/{below})*{right}"), format!("{above}/({below}*{right})"));
        }
        let last = if let Kind::Negate(inner) = &last.kind { inner } else { last };
        let touching = last.span.end == factor.span.start;
        let written = source(last.span);
        match &last.kind {
            // `x^2y` is a monomial, but `e^2x` more often means e^(2x).
            Kind::Power(parts) if touching && written.ends_with(|c: char| c.is_ascii_alphanumeric()) => {
                let [base, exponent] = parts.each_ref().map(|part| source(part.span));
                if base != "e" && !matches!(parts[0].kind, Kind::Number(_)) {
                    return Ok(());
                }
                let right = right();
                either(
                    last.span.to(factor.span),
                    format!("({base}^{exponent})*{right}"),
                    format!("{base}^({exponent}*{right})"),
                )
            }
            Kind::Call(Unary::Sqrt, inner) if touching && written.starts_with('√') && !written.ends_with(')') => {
                let (inner, right) = (source(inner.span), right());
                either(last.span.to(factor.span), format!("sqrt({inner})*{right}"), format!("sqrt({inner}*{right})"))
            }
            _ => Ok(()),
        }
    }
}
