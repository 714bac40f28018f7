//! The drawing of a fit to lists, which nobody need ask for: its data as points, and its model as a curve.

use crate::formula::design::Figure;
use crate::formula::operation::{Binary, Unary};
use crate::language::diagnostic::Span;
use crate::language::syntax::{Drawing, Expr, Grip, Kind, Operator, Range, Statement};

/// A name that no user can write.
const PLACE: &str = "the place";
const ORANGE: usize = 1;

fn expr(kind: Kind) -> Expr {
    Expr { kind, span: Span::default() }
}

/// The residual of a sum of squares or of sizes, and its range if it has one.
fn residual(objective: &Expr) -> Option<(&Expr, &[Range])> {
    match &objective.kind {
        Kind::Series(Binary::Add, ranges, body) if ranges.len() <= 1 => match &body.kind {
            Kind::Power(parts) if parts[1].literal() == Some(2.0) => Some((&parts[0], ranges)),
            Kind::Call(Unary::Abs, inner) => Some((inner, ranges)),
            _ => None,
        },
        Kind::Norm(inner, _) => Some((inner, &[])),
        Kind::Power(parts) => residual(&parts[0]),
        Kind::Call(Unary::Sqrt, inner) => residual(inner),
        Kind::Chain(first, rest) if objective.grip() == Grip::Product => {
            residual(first).or_else(|| residual(&rest[0].1))
        }
        _ => None,
    }
}

pub fn drawings_of_fit(statements: &[Statement]) -> Option<Vec<Statement>> {
    let objective = statements.iter().find_map(|statement| match statement {
        Statement::Objective { maximize: false, value, .. } => Some(value),
        _ => None,
    });
    let (residual, ranges) = residual(objective?)?;
    let Kind::Chain(first, rest) = &residual.kind else { return None };
    let index = ranges.first().map(|range| range.index.as_str());
    let is_list = |name: &str| {
        let is_flat = |value: &Expr| match &value.kind {
            Kind::List(items) => items.len() > 2 && items.iter().all(|item| item.literal().is_some()),
            _ => false,
        };
        statements.iter().any(
            |statement| matches!(statement, Statement::Let { name: own, value, .. } if own == name && is_flat(value)),
        )
    };
    // A list at the sum's own index, or the whole list where the sum has none.
    let is_data = |part: &Expr| {
        part.as_target().is_some_and(|(name, indices)| {
            indices.len() == ranges.len() && indices.first().and_then(Expr::name) == index && is_list(name)
        })
    };
    let mut terms: Vec<(Operator, Expr)> =
        [(Operator::Add, (**first).clone())].into_iter().chain(rest.iter().cloned()).collect();
    let place = [0, terms.len() - 1]
        .into_iter()
        .find(|&place| is_data(&terms[place].1))
        .filter(|_| residual.grip() == Grip::Sum)?;
    let (sign, observed) = terms.remove(place);
    let against = |(own, term)| (if own == sign { Operator::Subtract } else { Operator::Add }, term);
    let model = Expr::chain(expr(Kind::Number(0.0)), terms.into_iter().map(against).collect());

    // The model is a curve if all that changes from one reading to the next is one list, or the index itself.
    let (mut inputs, mut is_indexed) = (Vec::<&Expr>::new(), false);
    model.each(&mut |part| {
        inputs.extend((is_data(part) && !inputs.contains(&part)).then_some(part));
        is_indexed |= matches!(&part.kind, Kind::Element(..))
            && !is_data(part)
            && index.is_some_and(|index| part.mentions(index));
    });
    let across = match (&inputs[..], index) {
        ([input], _) => (*input).clone(),
        (_, Some(index)) => Expr::named(index, Span::default()),
        _ => return None,
    };
    let mut curve = model.clone();
    replace(&mut curve, &across);
    let is_curve = inputs.len() <= 1 && !is_indexed && index.is_none_or(|index| !curve.mentions(index));
    let depends_on_data = curve.mentions(PLACE) || is_indexed || inputs.len() > 1;
    if !depends_on_data {
        return None;
    }

    let extreme = |operation: Binary, of: &Expr| expr(Kind::Series(operation, ranges.into(), of.clone().into()));
    let [[left, right], [low, high]] =
        [&across, &observed].map(|of| [Binary::Min, Binary::Max].map(|operation| extreme(operation, of)));
    let difference = |a: &Expr, b: &Expr| Expr::chain(a.clone(), vec![(Operator::Subtract, b.clone())]);
    let draw = |figure, along: Vec<Range>, arguments, over: Vec<Range>| {
        let colour = (figure == Figure::Point).then_some(ORANGE);
        let drawing =
            Drawing { figure, span: Span::default(), along, arguments, text: None, width: None, colour, shade: None };
        Statement::Draw { drawing: drawing.into(), over }
    };
    let frame = vec![left.clone(), low.clone(), difference(&right, &left), difference(&high, &low)];
    Some(vec![
        draw(Figure::Frame, vec![], frame, vec![]),
        if is_curve {
            draw(
                Figure::Curve,
                vec![Range::new(PLACE, Span::default(), Some([left, right].into()))],
                vec![curve],
                vec![],
            )
        } else {
            draw(Figure::Path, ranges.into(), vec![across.clone(), model], vec![])
        },
        draw(Figure::Point, vec![], vec![across, observed], ranges.into()),
    ])
}

fn replace(within: &mut Expr, input: &Expr) {
    if within == input {
        within.kind = Kind::Name(PLACE.into());
    }
    within.each_part_mut(&mut |part| replace(part, input));
}
