//! Turns conditions into linear rows, with one column for each monomial and with what its atoms imply.
//!
//! `⌊n/2⌋ ≥ n` over a nat gets the columns `f` and `n` and the rows `f − n ≥ 0`, `n ≥ 0`, `n − 2f ≥ 0` and
//! `2f + 2 − n > 0`.

use super::fourier_motzkin::{Row, project};
use super::{Atom, Cond, Expr, Function, Kind, Monomial, Relation, Sort};
use crate::base::number::{Rational, RationalExt, whole};
use crate::base::work;

/// How many cases a refutation may try.
const MAX_BRANCHES: u32 = 200;

#[derive(Clone, Default)]
pub(super) struct Linear {
    columns: Vec<Monomial>,
    is_integer: Vec<bool>,
    rows: Vec<Row>,
    /// Of each list, one holds.
    choices: Vec<Vec<Cond>>,
}

impl Linear {
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn add(&mut self, cond: &Cond) {
        match cond {
            Cond::Const(true) => {}
            Cond::Const(false) => self.choices.push(Vec::new()),
            Cond::And(parts) => parts.iter().for_each(|part| self.add(part)),
            Cond::Or(parts) => self.choices.push(parts.clone()),
            Cond::Is(expr, Relation::NonNegative) => self.add_row(expr, true),
            Cond::Is(expr, Relation::Positive) => self.add_row(expr, false),
            Cond::Is(expr, Relation::Zero) => {
                self.add_row(expr, true);
                self.add_row(&-expr, true);
            }
            Cond::Is(expr, Relation::NonZero) => {
                self.choices
                    .push(vec![Cond::Is(expr.clone(), Relation::Positive), Cond::Is(-expr, Relation::Positive)]);
            }
        }
    }

    fn add_row(&mut self, expr: &Expr, is_weak: bool) {
        let contents = expr.contents();
        if !expr.denominator().is_empty() || contents.undefined || contents.infinity {
            return;
        }
        let content = expr.numerator().content();
        let mut row = Row { coefficients: Default::default(), constant: 0, is_weak };
        for (monomial, coefficient) in expr.numerator().terms() {
            let scaled = (!content.is_one()).then(|| coefficient / &content);
            let whole = i128::try_from(scaled.as_ref().unwrap_or(coefficient).numerator()).ok();
            let Some(whole) = whole.filter(|value| value.unsigned_abs() < 1 << 120) else { return };
            if monomial.is_one() {
                row.constant = whole;
            } else {
                let column = self.column(monomial);
                row.coefficients.resize(row.coefficients.len().max(column + 1), 0);
                row.coefficients[column] = whole;
            }
        }
        // Of parallel rows only the strongest matters, and a row of guards on one size has many.
        match self.rows.iter_mut().find(|other| other.coefficients == row.coefficients) {
            Some(other) if row < *other => *other = row,
            Some(_) => {}
            None => self.rows.push(row),
        }
    }

    fn column(&mut self, monomial: &Monomial) -> usize {
        if let Some(known) = self.columns.iter().position(|other| other == monomial) {
            return known;
        }
        let column = self.columns.len();
        let value = Expr::monomial(monomial);
        self.columns.push(monomial.clone());
        self.is_integer.push(value.is_integer());
        let factors = monomial.factors();
        if factors.iter().all(|(atom, count)| count % 2 == 0 || plain_sign(atom).is_some()) {
            self.add_row(&value, !factors.iter().all(|(atom, _)| plain_sign(atom) == Some(Relation::Positive)));
        }
        if factors.iter().all(|(atom, count)| *count > 0 && matches!(sort_of(atom), Sort::Probability | Sort::Unit)) {
            self.add_row(&(Expr::one() - &value), factors.iter().all(|(atom, _)| sort_of(atom) == Sort::Unit));
        }
        if let Some(atom) = monomial.as_atom() {
            self.add_definition(atom, &value);
        }
        column
    }

    fn add_definition(&mut self, atom: &Atom, value: &Expr) {
        if let Some([low, high]) = irrational(atom).filter(|[low, _]| low.magnitude() < whole(1_000_000)) {
            let scale = whole(1_000_000_000);
            let (below, above) = ((low * &scale).floor() - 1_u8, (high * &scale).ceil() + 1_u8);
            self.add_row(&(value - Expr::rational(Rational::from(below) / &scale)), false);
            self.add_row(&(Expr::rational(Rational::from(above) / scale) - value), false);
            return;
        }
        match atom.kind() {
            Kind::Apply(Function::Floor, inner) => {
                self.add_row(&(&inner[0] - value), true);
                self.add_row(&(value + 1 - &inner[0]), false);
            }
            Kind::Apply(Function::Factorial, _) => self.add_row(&(value - 1), true),
            Kind::Power(base, _) if base.as_i64() == Some(-1) => {
                self.add_row(&(value + 1), true);
                self.add_row(&(Expr::one() - value), true);
            }
            // Bernoulli's inequality, which holds at every whole exponent.
            Kind::Power(base, exponent) if exponent.is_integer() && base.as_i64().is_some_and(|b| b > 1) => {
                self.add_row(&(value - 1 - exponent * (base - 1)), true);
            }
            Kind::Ite(cond, yes, no) => {
                let branches = [(cond.clone(), yes), (cond.negated(), no)];
                self.choices.push(branches.map(|(when, then)| Cond::all([when, value.equals(then)])).into());
            }
            _ => {}
        }
    }

    /// Whether there is provably no solution.
    pub fn has_no_solution(self) -> bool {
        self.refute(&mut { MAX_BRANCHES })
    }

    fn refute(mut self, branches: &mut u32) -> bool {
        if project(&self.rows, &self.is_integer, None).is_none() {
            return true;
        }
        // The latest choice comes from the question, so it is the likeliest to matter.
        let Some(choice) = self.choices.pop() else { return false };
        choice.iter().all(|option| {
            *branches = branches.saturating_sub(1);
            work::spend(self.choices.len() / 2);
            let mut case = self.clone();
            case.add(option);
            *branches > 0 && case.refute(branches)
        })
    }

    /// Constant bounds on a polynomial, ends included, from the rows alone.
    pub fn range(mut self, expr: &Expr) -> (Option<Rational>, Option<Rational>) {
        let sort = if expr.is_integer() { Sort::Int } else { Sort::Real };
        let probe = Atom::new(Kind::Var(super::Var::fresh("", sort)));
        self.add(&Expr::atom(&probe).equals(expr));
        let column = self.column(&Monomial::of(probe, 1));
        let rows = project(&self.rows, &self.is_integer, Some(column)).unwrap_or_default();
        let ends = |sign: i128| {
            let facing = rows.iter().filter(move |row| row.coefficients[column].signum() == sign);
            facing.map(|row| Rational::from(-row.constant) / Rational::from(row.coefficients[column]))
        };
        (ends(1).max(), ends(-1).min())
    }
}

fn sort_of(atom: &Atom) -> Sort {
    match atom.kind() {
        Kind::Var(var) => var.sort(),
        Kind::Call(unknown, _) => unknown.sort,
        _ => Sort::Real,
    }
}

/// The sign that an atom has wherever it is defined.
fn plain_sign(atom: &Atom) -> Option<Relation> {
    match (atom.kind(), sort_of(atom)) {
        (_, Sort::Positive | Sort::Probability) | (Kind::Apply(Function::Factorial | Function::Approximate, _), _) => {
            Some(Relation::Positive)
        }
        (Kind::Apply(Function::Harmonic(_) | Function::Binomial, _), _) => Some(Relation::NonNegative),
        (Kind::Apply(Function::Log, inner), _) => inner[0].as_i64().map(|_| Relation::Positive),
        (Kind::Power(base, _), _) => match base.as_rational() {
            Some(number) => (number.sign_number() > 0).then_some(Relation::Positive),
            None => plain_sign(base.as_atom()?),
        },
        (_, sort) => sort.is_non_negative().then_some(Relation::NonNegative),
    }
}

/// Bounds on a root or logarithm of a number.
fn irrational(atom: &Atom) -> Option<[Rational; 2]> {
    let is_function = matches!(atom.kind(), Kind::Power(..) | Kind::Apply(Function::Log, _));
    (is_function && atom.kind().children().iter().all(|part| part.as_rational().is_some()))
        .then(|| atom.rough_ends())?
}
