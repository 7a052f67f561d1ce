//! The elements that formulas become in a web page.

use super::formulas::gallery;
use super::samples::*;
use crate::notation::formula::Function::*;
use crate::notation::formula::{FoldKind, Formula};
use crate::notation::print::{MathMl, Notation, mathml};
use crate::report::Format;

/// `mfrac[mn[1]mn[2]]` for a half. Attributes are left out.
fn skeleton(formula: &Formula) -> String {
    let markup: String = mathml(&MathMl::default().formula(formula), false).into_iter().map(String::from).collect();
    let tag = |tag: &str| {
        let (head, text) = tag.split_once('>').unwrap();
        if head.starts_with('/') { "]".to_owned() } else { format!("{}[{text}", head.split(' ').next().unwrap()) }
    };
    markup.split('<').skip(1).map(tag).collect()
}

#[test]
fn each_part_goes_where_it_belongs() {
    let next = || add([n(), int(1)]);
    for (formula, expected) in [
        (add([name("c_1"), next()]), "math[msub[mi[c]mi[1]]]math[mo[+]mi[n]]math[mo[+]mn[1]]"),
        (div(next(), int(12)), "math[mfrac[mrow[mi[n]mo[+]mn[1]]mn[12]]]"),
        (mul([int(3), pow(int(2), next())]), "math[mn[3]mo[⋅]msup[mn[2]mrow[mi[n]mo[+]mn[1]]]]"),
        (pow(neg(int(1)), n()), "math[msup[mrow[mo[(]mrow[mo[−]mn[1]]mo[)]]mi[n]]]"),
        (pow(apply(Harmonic, [n()]), int(2)), "math[msup[msub[mi[H]mi[n]]mn[2]]]"),
        (mul([n(), pow(ln(n()), int(2))]), "math[mi[n]mspace[]msup[mi[ln]mn[2]]mspace[]mi[n]]"),
        (call("T_a<b", []), "math[msub[mi[T]mi[a&lt;b]]]"),
        (name("x\u{2}\u{1}h'"), "math[mrow[mi[x\u{fffd}\u{fffd}h]mo[′]]]"),
        (fold(FoldKind::Sum, n()), "math[munderover[mo[∑]mrow[mi[i]mo[=]mn[0]]mrow[mi[n]mo[−]mn[1]]]mspace[]mi[n]]"),
    ] {
        assert_eq!(skeleton(&formula), expected);
    }
}

#[test]
fn no_digit_or_mark_of_a_draft_is_lost_or_left() {
    let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    for (formula, [.., latex]) in gallery() {
        let skeleton = skeleton(&formula);
        assert!(digits(&skeleton) == digits(latex) && !skeleton.contains(char::is_control), "{skeleton} for {latex}");
    }
}

#[test]
fn awkward_text_is_escaped_everywhere() {
    let page = render(&awkward(), Format::Html);
    assert!(page.contains("$x% &lt;y&gt;") && !page.contains("<y>") && !page.contains("_&amp;#"), "{page}");
}
