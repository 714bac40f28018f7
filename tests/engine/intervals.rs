//! Every interval operation against maryada, an independent implementation of IEEE 1788.

use crate::common::seeded;
use apde::internal::{Binary, Constant, Curve, FUNCTIONS, Interval, Number};
use maryada::Interval as Theirs;
use proptest::prelude::*;
use proptest::sample::select;

fn exactly(x: f64) -> Theirs {
    Theirs::nums_to_interval(x, x, &mut ())
}

/// Ordinary, huge, tiny and special numbers.
fn numbers() -> impl Strategy<Value = f64> {
    use std::f64::consts::{FRAC_PI_2, PI};
    let special =
        [0.0, 1.0, 2.0, 3.0, 0.5, 0.1, PI, FRAC_PI_2, 5e-324, f64::MIN_POSITIVE, f64::MAX, 709.8, 745.2, 1e15, 1e22];
    let size = prop_oneof![3 => 0.0..4.0, 2 => select(special.to_vec()), 2 => (-320.0..308.0).prop_map(|power: f64| 10f64.powf(power))];
    (size, any::<bool>(), -1..2).prop_map(|(size, negative, nudge): (f64, bool, i32)| {
        let size = [size.next_down(), size, size.next_up().min(f64::MAX)][(nudge + 1) as usize];
        if negative { -size } else { size }
    })
}

/// An interval and one of its members. Many are single points, where a missing step of rounding shows most.
fn members() -> impl Strategy<Value = (Interval, f64)> {
    (numbers(), numbers(), 0..6).prop_map(|(x, other, kind)| {
        let range = match kind {
            0 => Interval::at_least(x),
            1 => Interval::at_most(x),
            2 => Interval::point(x).hull(Interval::point(other)),
            3 => Interval::new(x - other.abs().min(9.0), x + other.abs().min(1.0)),
            _ => Interval::point(x),
        };
        (range, x)
    })
}

/// Their result for a point holds the true value. Where it is as tight as can be, ours must hold all of it.
fn check(ours: Interval, theirs: Theirs, is_tightest: bool) -> Result<(), TestCaseError> {
    let theirs = Interval::new(maryada::inf(theirs), maryada::sup(theirs));
    let is_narrow = theirs.is_bounded()
        && theirs.abs().low > 1e-300
        && theirs.high <= theirs.low.next_up().next_up()
        && !ours.is_point();
    let is_clipped = [ours.low, ours.high].iter().any(|end| [0.0, 1.0].contains(&end.abs()));
    let holds =
        if is_tightest || (is_narrow && !is_clipped) { theirs.within(ours) } else { !theirs.meet(ours).is_empty() };
    prop_assert!(theirs.is_empty() || holds, "{ours:?} misses {theirs:?}");
    Ok(())
}

fn their_function(name: &str, x: Theirs) -> Theirs {
    use maryada::*;
    let third = div(exactly(1.0), exactly(3.0));
    let function: fn(Theirs) -> Theirs = match name {
        "cbrt" => return mul(sign(x), pow(abs(x), third)),
        "sqrt" => sqrt,
        "abs" => abs,
        "exp" => exp,
        "ln" | "log" => log,
        "log10" => log10,
        "log2" => log2,
        "sin" => sin,
        "cos" => cos,
        "tan" => tan,
        "asin" => asin,
        "acos" => acos,
        "atan" => atan,
        "sinh" => sinh,
        "cosh" => cosh,
        "tanh" => tanh,
        "floor" => floor,
        "ceil" => ceil,
        "round" => round_ties_to_away,
        "sign" => sign,
        _ => panic!("{name} has no oracle"),
    };
    function(x)
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn operations_hold_the_true_result((a, x) in members(), (b, y) in members()) {
        let (p, q) = (exactly(x), exactly(y));
        for (operation, theirs) in [
            (Binary::Add, maryada::add(p, q)),
            (Binary::Subtract, maryada::sub(p, q)),
            (Binary::Min, maryada::min(p, q)),
            (Binary::Max, maryada::max(p, q)),
            (Binary::Multiply, maryada::mul(p, q)),
            (Binary::Divide, maryada::div(p, q)),
        ] {
            check(a.combine(operation, b), theirs, true)?;
        }
        check(a.power(b), if y == 1.0 { p } else { maryada::pow(p, q) }, false)?;
        check(a.combine(Binary::Atan2, b), maryada::atan2(p, q), false)?;
        for (operation, holds) in [(Binary::Below, x < y), (Binary::AtMost, x <= y), (Binary::Equal, x == y)] {
            prop_assert!(a.combine(operation, b).contains(f64::from(holds)));
        }
        prop_assert!(a.solving(b, Interval::point(x) * Interval::point(y)).contains(x));
    }

    #[test]
    fn functions_hold_the_true_result_and_their_inverses_lose_nothing((range, x) in members(), (name, function) in select(&FUNCTIONS[..]), n in -20..20_i32) {
        let point = exactly(x);
        let (power, root) = (Curve::Power(Constant::exact(n.into())), Curve::Power(Constant::decimal(f64::from(n) / 10.0 + 0.05)));
        let exponent = maryada::div(exactly(f64::from(2 * n + 1)), exactly(20.0));
        for (curve, theirs) in [
            (Curve::Function(function), their_function(name, point)),
            (power, maryada::pown(point, n)),
            (root, maryada::pow(point, exponent)),
            (Curve::Entropy, maryada::mul(point, maryada::log(point))),
        ] {
            check(curve.value(range), theirs, false).map_err(|error| TestCaseError::fail(format!("{curve:?}: {error}")))?;
            let value = curve.value(Interval::point(x));
            prop_assert!(value.is_empty() || curve.preimage(range, value).contains(x), "{curve:?}");
        }
        // The solver's own sine and exponential are not libm's.
        prop_assert!(!x.apply(function).is_finite() || range.apply(function).contains(x.apply(function)));
    }
}
