//! Each formula in each of the three notations.

use super::samples::*;
use crate::notation::formula::Function::*;
use crate::notation::formula::{Comparison, Condition, FoldKind, Formula};
use crate::notation::names::Names;
use crate::notation::print::{Landau, Latex, Notation, Plain, Textbook, Typeset};

/// A formula, in plain infix, in Unicode and in LaTeX.
#[rustfmt::skip]
pub fn gallery() -> Vec<(Formula, [&'static str; 3])> {
    let (a, b) = (|| name("a"), || name("b"));
    let next = || add([n(), int(1)]);
    let history = |kind| fold(kind, call("T", [name("i")]));
    let roots = Formula::RootSum {
        body: pow(name("r"), n()).into(), root: "r".into(), polynomial: sub(pow(name("r"), int(3)), int(2)).into(),
    };
    vec![
        (quicksort().cost.exact[0].value.clone(), ["2*(n + 1)*H(n) - 4*n", "2(n + 1)Hₙ − 4n", "2(n + 1)H_{n} - 4n"]),
        (mul([int(2), sub(pow(int(2), n()), int(1))]), ["2*(2^n - 1)", "2(2ⁿ − 1)", "2(2^{n} - 1)"]),
        (mul([div(int(2), n()), history(FoldKind::Sum)]),
            ["(2/n)*sum(T(i), i, 0, n - 1)", "(2/n) Σ_{i=0}^{n−1} T(i)", r"\frac{2}{n} \sum_{i=0}^{n - 1} T(i)"]),
        (mul([fraction(1, 2), call("T", [n()])]), ["(1/2)*T(n)", "½T(n)", r"\frac{1}{2}T(n)"]),
        (mul([fraction(3, 7), n()]), ["(3/7)*n", "(3/7)n", r"\frac{3}{7}n"]),
        (mul([int(2), fraction(1, 2)]), ["2*(1/2)", "2(1/2)", r"2 \cdot \frac{1}{2}"]),

        (sub(a(), sub(b(), n())), ["a - (b - n)", "a − (b − n)", "a - (b - n)"]),
        (add([a(), add([neg(b()), n()])]), ["a - b + n", "a − b + n", "a - b + n"]),
        (neg(neg(a())), ["-(-a)", "−(−a)", "-(-a)"]),
        (neg(pow(a(), int(2))), ["-a^2", "−a²", "-a^{2}"]),
        (pow(neg(int(1)), n()), ["(-1)^n", "(−1)ⁿ", "(-1)^{n}"]),
        (pow(pow(a(), b()), n()), ["(a^b)^n", "(aᵇ)ⁿ", "(a^{b})^{n}"]),
        (pow(fraction(1, 2), next()), ["(1/2)^(n + 1)", "(1/2)ⁿ⁺¹", r"\left(\frac{1}{2}\right)^{n + 1}"]),
        (pow(int(2), div(n(), int(2))), ["2^(n/2)", "2^(n/2)", "2^{n/2}"]),
        (div(a(), mul([int(2), b()])), ["a/(2*b)", "a/(2b)", r"\frac{a}{2b}"]),
        (div(a(), fraction(2, 3)), ["a/(2/3)", "a/(2/3)", r"\frac{a}{\frac{2}{3}}"]),
        (add([int(1), mul([neg(a())]), mul([])]), ["1 + (-a) + 1", "1 + (−a) + 1", "1 + (-a) + 1"]),

        (mul([int(3), pow(int(2), n())]), ["3*2^n", "3·2ⁿ", r"3 \cdot 2^{n}"]),
        (mul([int(2), name("len"), a()]), ["2*len*a", "2·len·a", r"2 \cdot \mathit{len} \cdot a"]),
        (div(mul([n(), next()]), int(2)), ["n*(n + 1)/2", "n(n + 1)/2", r"\frac{n(n + 1)}{2}"]),
        (mul([pow(int(2), name("q")), n()]), ["2^q*n", "2^q·n", "2^{q}n"]),
        (mul([Formula::Pi, n()]), ["pi*n", "πn", r"\pi n"]),
        (mul([ln(n()), a()]), ["log(n)*a", "(ln n)a", r"(\ln n)a"]),
        (mul([n(), ln(n()), ln(ln(n()))]), ["n*log(n)*log(log(n))", "n ln n ln ln n", r"n \ln n \ln \ln n"]),
        (div(ln(n()), int(2)), ["log(n)/2", "(ln n)/2", r"\frac{\ln n}{2}"]),
        (pow(apply(Log2, [next()]), int(2)), ["log2(n + 1)^2", "log₂²(n + 1)", r"\log_{2}^{2}(n + 1)"]),
        (mul([history(FoldKind::Product), a()]),
            ["prod(T(i), i, 0, n - 1)*a", "(Π_{i=0}^{n−1} T(i))a", r"\left(\prod_{i=0}^{n - 1} T(i)\right)a"]),

        (apply(Harmonic, [n(), int(2)]), ["H(n, 2)", "Hₙ⁽²⁾", "H_{n}^{(2)}"]),
        (pow(apply(Harmonic, [n(), int(2)]), int(2)), ["H(n, 2)^2", "(Hₙ⁽²⁾)²", "(H_{n}^{(2)})^{2}"]),
        (apply(Harmonic, [b()]), ["H(b)", "H(b)", "H_{b}"]),
        (mul([int(2), apply(Factorial, [n()])]), ["2*factorial(n)", "2·n!", r"2 \cdot n!"]),
        (apply(Factorial, [next()]), ["factorial(n + 1)", "(n + 1)!", "(n + 1)!"]),
        (apply(Floor, [div(n(), int(2))]), ["floor(n/2)", "⌊n/2⌋", r"\left\lfloor \frac{n}{2} \right\rfloor"]),
        (mul([apply(Ceil, [a()]), n()]), ["ceil(a)*n", "⌈a⌉n", r"\lceil a \rceil n"]),
        (mul([apply(Sqrt, [int(5)]), n()]), ["sqrt(5)*n", "√5·n", r"\sqrt{5}n"]),
        (add([apply(Mod, [n(), int(2)]), int(1)]), ["mod(n, 2) + 1", "(n mod 2) + 1", r"(n \bmod 2) + 1"]),
        (apply(Binomial, [n(), a()]), ["binomial(n, a)", "C(n, a)", r"\binom{n}{a}"]),
        (apply(Max, [apply(Abs, [a()]), b()]), ["max(abs(a), b)", "max(|a|, b)", r"\max(\lvert a \rvert, b)"]),
        (apply(Atan, [add([a(), b()])]), ["atan(a + b)", "arctan(a + b)", r"\arctan(a + b)"]),
        (history(FoldKind::Integral),
            ["integral(T(i), i, 0, n - 1)", "∫_{0}^{n−1} T(i) di", r"\int_{0}^{n - 1} T(i) \, di"]),
        (history(FoldKind::Maximum),
            ["maximum(T(i), i, 0, n - 1)", "max_{0≤i≤n−1} T(i)", r"\max_{0 \le i \le n - 1} T(i)"]),
        (roots, ["rootsum(r^n, r, r^3 - 2)", "Σ_{r: r³ − 2 = 0} rⁿ", r"\sum_{r \,:\, r^{3} - 2 = 0} r^{n}"]),
        (call("M_2", []), ["M_2", "M₂", r"M_{\mathrm{2}}"]),
        (add([Formula::Infinity, Formula::Pi]), ["inf + pi", "∞ + π", r"\infty + \pi"]),
        (Formula::Decimal(2.0 / 3.0), ["0.666666666666667"; 3]),
        (pow(Formula::Decimal(1.5e-9), n()), ["1.5e-9^n", "(1.5·10⁻⁹)ⁿ", r"(1.5 \cdot 10^{-9})^{n}"]),
    ]
}

#[test]
fn each_notation_writes_each_formula() {
    let names = Names::default();
    for (formula, expected) in gallery() {
        let (plain, latex) = (Plain(&names), Latex::new(&names));
        assert_eq!([plain.formula(&formula), Textbook::default().formula(&formula), latex.formula(&formula)], expected);
    }
}

#[test]
fn a_class_drops_the_base_of_a_logarithm_except_in_an_exponent() {
    let growth = mul([pow(n(), apply(Log2, [int(3)])), ln(n())]);
    assert_eq!(Textbook::default().class(Landau::Theta, &growth), "Θ(n^(log₂ 3) log n)");
    assert_eq!(Latex::new(&Names::default()).class(Landau::Omega, &growth), r"\Omega(n^{\log_{2} 3} \log n)");
}

#[test]
fn a_disjunction_inside_a_conjunction_gets_brackets() {
    let compare = |comparison| Condition::Compare(n(), comparison, int(1));
    let either = Condition::Or(vec![compare(Comparison::Less), compare(Comparison::NotEqual)]);
    let both = Condition::And(vec![either, compare(Comparison::LessOrEqual)]);
    assert_eq!(Plain(&Names::default()).condition(&both), "(n < 1 or n != 1) and n <= 1");
    assert_eq!(Textbook::default().condition(&both), "(n < 1 or n ≠ 1) and n ≤ 1");
}

#[test]
fn names_become_distinct_ascii_and_fit_ones_stay() {
    let names = Names::of(&awkward());
    let expected =
        "a_b_prime e_2 e alpha_2 alpha Omega Alpha omicron ChangDu d n_prime n_prime_prime _ lambda_2 sum_3 sum_2 T";
    assert_eq!(AWKWARD_NAMES.map(|name| names.variable(name)).join(" "), expected);
    assert_eq!([names.unknown("T"), names.unknown("T_é长'")], ["T_2", "T_eChang_prime"]);
}
