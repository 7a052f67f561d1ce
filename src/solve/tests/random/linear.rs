//! Linear recurrences with constant and polynomial coefficients, and convolutions.

use super::{Draw, Wanted, verify};

/// The right side after so many drawn base cases.
fn after_base(draw: &mut Draw, count: i64, least: i64, right: &str) -> String {
    (0..count).rev().fold(right.into(), |later, n| format!("ite(n = {n}, {}, {later})", draw.between(least, 4)))
}

fn toll(draw: &mut Draw) -> &'static str {
    draw.among(&["0", "0", "1", "n", "n^2", "2^n", "n*2^n", "(-1)^n", "3^n - n", "floor(n/2)"])
}

#[test]
fn constant_coefficients() {
    verify(60, Wanted::Closed, |draw| {
        let order = draw.between(2, 5);
        let mut right =
            format!("{} + ({})*S(n - 1) + ({})*S(n - {order})", toll(draw), draw.non_zero(3), draw.non_zero(3));
        (2..order).for_each(|distance| right += &format!(" + ({})*S(n - {distance})", draw.between(-2, 2)));
        let count = order + draw.between(0, 1);
        format!("S(n) = {}", after_base(draw, count, -3, &right))
    });
}

#[test]
fn repeated_and_resonant_roots() {
    verify(20, Wanted::Closed, |draw| {
        // The square of x² − ax − b.
        let (a, b) = (draw.between(-2, 3), draw.non_zero(2));
        let weights = [2 * a, 2 * b - a * a, -2 * a * b, -b * b];
        let calls: Vec<_> = weights.iter().zip(1..).map(|(weight, j)| format!("({weight})*S(n - {j})")).collect();
        let right = format!("{} + {}", toll(draw), calls.join(" + "));
        format!("S(n) = {}", after_base(draw, 4, -3, &right))
    });
}

#[test]
fn coupled_systems() {
    verify(25, Wanted::Closed, |draw| {
        let count = draw.between(2, 3);
        let mut member = |own: i64| {
            let (next, distance) = ((own + 1) % count, draw.between(1, 2));
            let (toll, other, same) = (toll(draw), draw.non_zero(2), draw.between(-1, 2));
            let right = format!("{toll} + ({other})*S{next}(n - {distance}) + ({same})*S{own}(n - 1)");
            format!("S{own}(n) = {}", after_base(draw, distance, -3, &right))
        };
        (0..count).map(&mut member).collect::<Vec<_>>().join("\n")
    });
}

#[test]
fn first_order_with_rational_coefficients() {
    verify(25, Wanted::Exact, |draw| {
        let rate = format!("({}*n + ({}))/(n + {})", draw.between(1, 3), draw.between(-3, 3), draw.between(0, 3));
        let right = format!("{} + {rate}*S(n - 1)", draw.among(&["0", "1", "n", "1/n^2"]));
        format!("S(n) = {}", after_base(draw, 1, 1, &right))
    });
}

#[test]
fn products_of_first_order_operators() {
    verify(25, Wanted::Exact, |draw| {
        // S(n) − r(n)·S(n − 1) obeys a recurrence of first order with the rate s(n).
        let r = draw.among(&["(n)", "(n + 1)", "(2*n)", "(1)", "(2)", "(n + 2)/(n + 1)"]);
        let s = draw.among(&["(-1)", "(3)", "(n)", "(n + 2)", "(n - 1)/n"]);
        let earlier = r.replace('n', "(n - 1)");
        let right = format!("{} + ({r} + {s})*S(n - 1) - {s}*{earlier}*S(n - 2)", draw.among(&[0, 0, 1]));
        format!("S(n) = {}", after_base(draw, 2, 0, &right))
    });
}

#[test]
fn interlaced_sequences() {
    verify(20, Wanted::Exact, |draw| {
        let period = draw.between(2, 3);
        let (rate, toll) =
            draw.among(&[("n", "0"), ("(n + 1)", "0"), ("n/(n + 1)", "0"), ("2", "1"), ("1", "n"), ("1", "1/n")]);
        format!("S(n) = {}", after_base(draw, period, 0, &format!("{toll} + {rate}*S(n - {period})")))
    });
}

#[test]
fn positive_weights_have_a_class() {
    verify(20, Wanted::Class, |draw| {
        let first = draw.among(&["n", "(2*n + 1)", "(n - 1)", "(2*n + 1)/(n + 2)", "(1 + 1/n^2)"]);
        let second = draw.among(&["1", "3*(n - 1)/(n + 2)", "1/n"]);
        let right =
            format!("{} + {first}*T(n - 1) + {second}*T(n - 2)", draw.between(0, 1) * i64::from(second != "1/n"));
        format!("T(n) = {}", after_base(draw, 2, 1, &right))
    });
}

#[test]
fn convolutions_of_the_catalan_kind() {
    verify(8, Wanted::Closed, |draw| {
        let right = format!("{}/2*sum(k, 0, n - 1, T(k)*T(n - 1 - k))", draw.between(1, 4));
        format!("T(n) = {}", after_base(draw, 1, 1, &right))
    });
}

#[test]
fn convolutions_with_linear_terms_have_a_class() {
    verify(10, Wanted::Class, |draw| {
        let (gap, weight) = (draw.between(1, 3), draw.between(1, 2));
        let right = format!("{weight}*T(n - 1) + sum(k, 0, n - {gap}, T(k)*T(n - {gap} - k))");
        format!("T(n) = {}", after_base(draw, 1, 1, &right))
    });
}
