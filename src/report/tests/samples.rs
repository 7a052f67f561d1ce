//! Short ways to write formulas, and findings that between them use every part of the model.

use crate::algebra::Sort;
use crate::base::diagnostic::Note;
use crate::base::number::ratio;
use crate::calculus::Inputs;
use crate::notation::formula::{Case, Comparison, Condition, Fold, FoldKind, Formula, Function};
use crate::recurrence::{Role, Stance};
use crate::report::model::{Signature, *};
use crate::report::{self, Format, Page};
use crate::validate::{Evidence, Status, Validation};

pub fn int(value: i64) -> Formula {
    fraction(value, 1)
}

pub fn fraction(numerator: i64, denominator: i64) -> Formula {
    Formula::Number(ratio(numerator, denominator))
}

pub fn name(text: &str) -> Formula {
    Formula::Name(text.to_owned())
}

pub fn n() -> Formula {
    name("n")
}

pub fn add<const N: usize>(terms: [Formula; N]) -> Formula {
    Formula::Add(terms.into())
}

pub fn neg(inner: Formula) -> Formula {
    Formula::Neg(inner.into())
}

pub fn sub(left: Formula, right: Formula) -> Formula {
    add([left, neg(right)])
}

pub fn mul<const N: usize>(factors: [Formula; N]) -> Formula {
    Formula::Mul(factors.into())
}

pub fn div(numerator: Formula, denominator: Formula) -> Formula {
    Formula::Div(numerator.into(), denominator.into())
}

pub fn pow(base: Formula, exponent: Formula) -> Formula {
    Formula::Pow(base.into(), exponent.into())
}

pub fn apply<const N: usize>(function: Function, arguments: [Formula; N]) -> Formula {
    Formula::Apply(function, arguments.into())
}

pub fn ln(argument: Formula) -> Formula {
    apply(Function::Log, [argument])
}

pub fn call<const N: usize>(unknown: &str, arguments: [Formula; N]) -> Formula {
    Formula::Call(unknown.to_owned(), arguments.into())
}

/// Over `i` from 0 to `n - 1`.
pub fn fold(kind: FoldKind, body: Formula) -> Formula {
    Formula::Fold(Box::new(Fold { kind, body, index: "i".to_owned(), low: int(0), high: sub(n(), int(1)) }))
}

pub fn when(variable: &str, comparison: Comparison, bound: i64, value: Formula) -> Case {
    Case { when: Condition::Compare(name(variable), comparison, int(bound)), value }
}

pub fn always(value: Formula) -> Case {
    Case { when: Condition::True, value }
}

pub fn equation(name: &str, params: &[&str], meaning: &str, cases: Vec<Case>) -> Equation {
    let params = params.iter().map(|&param| param.to_owned()).collect();
    Equation {
        mirrors: None,
        signature: Signature::Unknown { role: Role::Expectation, sorts: Vec::new(), sort: Sort::NonNegative },
        name: name.to_owned(),
        params,
        meaning: meaning.to_owned(),
        domain: None,
        relation: Stance::Equal,
        cases,
    }
}

pub fn page(findings: &Findings) -> Page<'_> {
    Page { findings, source: "", file: None, wants_table: false }
}

pub fn render(findings: &Findings, format: Format) -> String {
    report::render(page(findings), format)
}

fn row(size: i64, cost: Formula, from_below: bool) -> Row {
    Row { at: vec![("n".to_owned(), size)], cost, variance: None, result: None, from_below }
}

pub fn quicksort() -> Findings {
    let step = add([n(), neg(int(1)), mul([div(int(2), n()), fold(FoldKind::Sum, call("T", [name("i")]))])]);
    let cases = vec![when("n", Comparison::Equal, 0, int(0)), when("n", Comparison::GreaterOrEqual, 1, step)];
    let closed = sub(mul([int(2), add([n(), int(1)]), apply(Function::Harmonic, [n()])]), mul([int(4), n()]));
    Findings {
        subject: Subject::Program { entry: "main".to_owned() },
        sizes: vec![Size { name: "n".to_owned(), sort: Sort::Nat, meaning: Some("length l".to_owned()) }],
        symbols: Vec::new(),
        fixed: Vec::new(),
        inputs: Inputs::Every,
        has_keys: true,
        assumptions: Vec::new(),
        equations: vec![equation("T", &["n"], "expected cost of quicksort", cases)],
        cost: Quantity {
            root: Some(call("T", [n()])),
            exact: vec![always(closed)],
            theta: Some(mul([n(), ln(n())])),
            leading: Some(mul([int(2), n(), ln(n())])),
            method: Some("full history".to_owned()),
            ..Quantity::default()
        },
        termination: Some(Quantity { exact: vec![always(int(1))], ..Quantity::default() }),
        variance: None,
        tail: None,
        result: None,
        values: vec![row(3, fraction(8, 3), false)],
        validation: Validation {
            status: Status::Passed,
            method: Some(Evidence::Exact),
            points: 7,
            detail: "equal to the concrete semantics for n = 0..6".to_owned(),
        },
        expectation: None,
        notes: Vec::new(),
        warnings: Vec::new(),
        derivation: Vec::new(),
        plot: None,
    }
}

/// Several unknowns, a root of its own, bounds in place of a closed form, and a failed validation.
pub fn unsolved() -> Findings {
    let step = add([int(1), mul([name("p"), call("T_walk", [sub(n(), int(1)), name("k")])]), call("M_2", [])]);
    let walk = vec![when("n", Comparison::Equal, 0, name("k")), always(step)];
    let mass = vec![always(mul([fraction(1, 2), call("M_2", [])]))];
    Findings {
        sizes: vec![Size { name: "n".to_owned(), sort: Sort::Nat, meaning: None }],
        symbols: vec![Symbol { name: "p".to_owned(), range: SymbolRange::Probability }],
        fixed: vec![("c".to_owned(), fraction(1, 3)), ("l".to_owned(), name("[1, 2]"))],
        inputs: Inputs::Random,
        assumptions: vec!["order (le) is total".to_owned()],
        equations: vec![
            Equation { relation: Stance::AtMost, ..equation("T_walk", &["n", "k"], "expected cost of walk", walk) },
            equation("M_2", &[], "probability that spin ends", mass),
        ],
        cost: Quantity {
            root: Some(add([int(1), call("T_walk", [n(), int(0)])])),
            upper: vec![when("n", Comparison::Less, 2, int(2)), always(pow(n(), int(2)))],
            lower: vec![always(n())],
            conjecture: vec![always(mul([int(2), n()]))],
            big_o: Some(pow(n(), int(2))),
            big_omega: Some(n()),
            ..Quantity::default()
        },
        termination: Some(Quantity { root: Some(call("M_2", [])), ..Quantity::default() }),
        values: vec![row(0, int(1), false), row(1, fraction(8, 3), false), row(10, Formula::Decimal(19.25), true)],
        validation: Validation {
            status: Status::Failed,
            method: Some(Evidence::Iterated),
            points: 2,
            detail: "at n = 1 the cost is 3".to_owned(),
        },
        notes: vec![Note { text: "the guard `a < b` is not decided".to_owned(), place: Some((3, 5)) }],
        ..quicksort()
    }
}

pub const AWKWARD_NAMES: [&str; 17] =
    ["a_b'", "é", "e", "α", "alpha", "Ω", "Α", "ο", "长度", "ð", "n'", "n''", "_", "lambda", "sum", "sum_2", "T"];
pub const AWKWARD_TEXT: &str = r#"[a] $x% <y> {\z} ~^_&amp;#|"q" -- `é` ≥ 长 ą ß 😀 \"#;

/// Names and text that are special to some format.
pub fn awkward() -> Findings {
    let term = |text: &&str| mul([Formula::Pi, pow(name(text), name(text)), name(text), call("T_é长'", [])]);
    let every_name = Formula::Add(AWKWARD_NAMES.iter().map(term).collect());
    Findings {
        subject: Subject::Program { entry: AWKWARD_TEXT.to_owned() },
        sizes: AWKWARD_NAMES
            .map(|text| Size { name: text.to_owned(), sort: Sort::Nat, meaning: Some(format!("length {text}")) })
            .into(),
        assumptions: vec![AWKWARD_TEXT.to_owned(), "1_000".to_owned(), "no".to_owned(), "a: b\n\nc".to_owned()],
        equations: vec![
            equation("T", &["é", "α"], AWKWARD_TEXT, vec![always(every_name)]),
            equation("T_é长'", &[], AWKWARD_TEXT, vec![always(call("T", [int(0), int(1)]))]),
        ],
        cost: Quantity { root: Some(call("T", [name("é"), name("T")])), ..Quantity::default() },
        ..quicksort()
    }
}
