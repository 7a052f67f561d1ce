//! Arithmetic, comparisons, draws and charges.

use std::cmp::Ordering;

use super::{Executor, Exits, Path};
use crate::algebra::{Atom, Cond, Expr, Kind, Sort, Var};
use crate::calculus::{CompId, Comparison, Prim};
use crate::extract::domains::DOMAINS;
use crate::extract::domains::values::Val;
use crate::extract::tree::Law;

/// A number whose formula has more terms is no longer tracked.
const MAX_TERMS: usize = 300;
const UNTRACKED_GUARD: &str = "this guard depends on values that are not tracked";
const UNTRACKED_NUMBER: &str = "this number depends on values that are not tracked";
const ZERO_DIVISOR: &str = "a division by zero can occur here";

/// When the number is 0. A truth value gives back its condition.
pub fn is_zero(value: &Expr) -> Cond {
    match value.as_atom().map(Atom::kind) {
        Some(Kind::Ite(cond, yes, no)) => select(cond, is_zero(yes), is_zero(no)),
        _ => value.equals(&Expr::zero()),
    }
}

pub fn is_truth_value(value: &Expr) -> bool {
    match value.as_atom().map(Atom::kind) {
        Some(Kind::Ite(_, yes, no)) => is_truth_value(yes) && is_truth_value(no),
        _ => value.is_zero() || value.is_one(),
    }
}

/// `yes` where `cond` holds, else `no`.
pub fn select(cond: &Cond, yes: Cond, no: Cond) -> Cond {
    match (yes, no) {
        (Cond::Const(true), no) => Cond::any([cond.clone(), no]),
        (yes, Cond::Const(true)) => Cond::any([cond.negated(), yes]),
        (yes, no) => Cond::any([Cond::all([cond.clone(), yes]), Cond::all([cond.negated(), no])]),
    }
}

fn holds(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::LessOrEqual => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterOrEqual => order.is_ge(),
    }
}

pub fn answers(comparison: Comparison, orders: Vec<(Path, Ordering)>) -> Exits {
    orders.into_iter().map(|(path, order)| (path, Val::truth(holds(comparison, order)))).collect()
}

fn tracked(value: Expr) -> Val {
    let is_lost = value.contents().undefined || value.numerator().terms().len() > MAX_TERMS;
    if is_lost { Val::Top } else { Val::Num(value) }
}

impl Executor<'_> {
    pub(super) fn test_zero(&mut self, guard: &Val, mut path: Path) -> [Option<Path>; 2] {
        if let Val::Num(value) = guard {
            return self.branch(path, &is_zero(value));
        }
        self.leak([guard], &mut path);
        <[Path; 2]>::from(self.guess(path, UNTRACKED_GUARD)).map(Some)
    }

    /// The paths of a biased choice, each with whether it takes the first branch.
    pub(super) fn toss(&mut self, chance: &Val, mut path: Path) -> Vec<(Path, bool)> {
        let Val::Num(chance) = chance else {
            self.leak([chance], &mut path);
            let (first, second) = self.guess(path, UNTRACKED_NUMBER);
            return vec![(first, true), (second, false)];
        };
        if let Some(sure @ 0..=1) = chance.as_i64() {
            return vec![(path, sure == 1)];
        }
        let [within, above] = self.branch(path, &chance.at_most(&Expr::one()));
        let [within, below] = within.map_or([None, None], |path| self.branch(path, &chance.at_least(&Expr::zero())));
        let mut sides: Vec<_> =
            above.map(|path| (path, true)).into_iter().chain(below.map(|path| (path, false))).collect();
        if let Some(path) = within {
            let (first, second) = self.choice(path, chance.clone());
            sides.extend([(first, true), (second, false)]);
        }
        sides
    }

    pub(super) fn primitive(&mut self, code: CompId, prim: Prim, operands: &[Val], mut path: Path) -> Exits {
        if let Some(exits) = DOMAINS.iter().find_map(|domain| domain.primitive(self, code, prim, operands, &path)) {
            return exits;
        } else if let (Prim::Nth | Prim::NthDrop, [index, list]) = (prim, operands) {
            return self.select(code, index, list, prim == Prim::NthDrop, path);
        } else if operands.iter().any(|operand| !matches!(operand, Val::Num(_))) {
            self.leak(operands, &mut path);
        }
        let mut exits = self.on_numbers(prim, operands, path);
        exits.iter_mut().filter(|(_, value)| *value == Val::Top).for_each(|(path, _)| self.leak(operands, path));
        exits
    }

    fn on_numbers(&mut self, prim: Prim, operands: &[Val], mut path: Path) -> Exits {
        match (prim, operands) {
            (Prim::Uniform, _) => {
                let var = Var::fresh("u", Sort::Probability);
                self.draw(&mut path, &var, Expr::zero(), Expr::one(), Law::Weight(Expr::one()));
                vec![(path, Val::Num(Expr::var(&var)))]
            }
            (Prim::Charge, [amount]) => {
                self.charge(amount, path).map(|path| (path, Val::tuple(Vec::new()))).into_iter().collect()
            }
            (Prim::Compare(comparison), [a, b]) => self.compare(comparison, a, b, path),
            (_, [Val::Num(a)]) => self.unary(prim, &path.facts.simplify(a), path),
            (_, [Val::Num(a), Val::Num(b)]) => {
                self.binary(prim, &path.facts.simplify(a), &path.facts.simplify(b), path)
            }
            _ => self.untracked(prim, operands, path).map(|path| (path, Val::Top)).into_iter().collect(),
        }
    }

    fn charge(&mut self, amount: &Val, mut path: Path) -> Option<Path> {
        let amount = match amount {
            Val::Num(amount) => path.facts.simplify(amount),
            _ => self.guess_number(&mut path, Sort::Real, [-Expr::infinity(), Expr::infinity()], UNTRACKED_NUMBER),
        };
        let mut path = self.require(path, &amount.at_least(&Expr::zero()), "a charge can be negative here")?;
        self.pay(&mut path, amount);
        Some(path)
    }

    fn compare(&mut self, comparison: Comparison, a: &Val, b: &Val, path: Path) -> Exits {
        match (a, b) {
            (Val::Num(a), Val::Num(b)) => {
                let cond = match comparison {
                    Comparison::Equal => a.equals(b),
                    Comparison::NotEqual => a.differs(b),
                    Comparison::Less => a.below(b),
                    Comparison::LessOrEqual => a.at_most(b),
                    Comparison::Greater => a.above(b),
                    Comparison::GreaterOrEqual => a.at_least(b),
                };
                vec![(path, tracked(Expr::ite(cond, Expr::zero(), Expr::one())))]
            }
            _ => {
                self.frame.premises.guesses_an_order = true;
                let (yes, no) = self.guess(path, UNTRACKED_GUARD);
                vec![(yes, Val::truth(true)), (no, Val::truth(false))]
            }
        }
    }

    fn unary(&mut self, prim: Prim, a: &Expr, path: Path) -> Exits {
        let (path, value) = match prim {
            Prim::Rand => return self.rand(a, path),
            Prim::ToNat => (self.require(path, &a.at_least(&Expr::zero()), "a nat can be negative here"), a.clone()),
            Prim::Floor => (Some(path), a.floor()),
            Prim::Ceil => (Some(path), a.ceil()),
            _ => (Some(path), -a),
        };
        path.map(|path| (path, tracked(value))).into_iter().collect()
    }

    fn rand(&mut self, bound: &Expr, path: Path) -> Exits {
        if bound.is_one() {
            return vec![(path, Val::int(0))];
        }
        let [some, none] = self.branch(path, &bound.at_least(&Expr::one()));
        let drawn = some.map(|mut path| {
            let var = Var::fresh("i", Sort::Nat);
            self.draw(&mut path, &var, Expr::zero(), bound - 1, Law::Weight(bound.recip()));
            (path, Val::Num(Expr::var(&var)))
        });
        drawn.into_iter().chain(none.map(|path| (path, Val::int(0)))).collect()
    }

    fn binary(&mut self, prim: Prim, a: &Expr, b: &Expr, path: Path) -> Exits {
        let zero = Expr::zero();
        let cases = match prim {
            Prim::Add => vec![(Some(path), a + b)],
            Prim::Subtract => vec![(Some(path), a - b)],
            Prim::Multiply => vec![(Some(path), a * b)],
            Prim::Monus if path.facts.proves(&a.at_most(b)) && !path.facts.proves(&a.at_least(b)) => {
                vec![(Some(path), zero)]
            }
            Prim::Monus => self.branch(path, &a.at_least(b)).into_iter().zip([a - b, zero]).collect(),
            Prim::Power if b.as_i64().is_some_and(|count| count >= 0) => vec![(Some(path), a.pow(b))],
            Prim::Power => {
                let [at_zero, elsewhere] = self.branch(path, &a.equals(&zero));
                let at_zero = at_zero.and_then(|path| self.require(path, &b.at_least(&zero), ZERO_DIVISOR));
                vec![(at_zero, zero.pow(b)), (elsewhere, a.pow(b))]
            }
            _ => {
                let value = match prim {
                    Prim::Div => (a / b).floor(),
                    Prim::Mod => a - b * (a / b).floor(),
                    _ => a / b,
                };
                vec![(self.require(path, &b.differs(&zero), ZERO_DIVISOR), value)]
            }
        };
        cases.into_iter().filter_map(|(path, value)| Some((path?, tracked(value)))).collect()
    }

    /// The path on which an operation on untracked numbers succeeds.
    fn untracked(&mut self, prim: Prim, operands: &[Val], path: Path) -> Option<Path> {
        match (prim, operands) {
            (Prim::Divide | Prim::Div | Prim::Mod, [_, Val::Num(b)]) => {
                self.require(path, &b.differs(&Expr::zero()), ZERO_DIVISOR)
            }
            (Prim::Power, [_, Val::Num(b)]) if path.facts.is_non_negative(b) => Some(path),
            (Prim::Power, [Val::Num(a), _]) if path.facts.is_non_zero(a) => Some(path),
            (Prim::Divide | Prim::Div | Prim::Mod | Prim::Power | Prim::ToNat, _) => {
                let (succeeds, fails) = self.guess(path, UNTRACKED_NUMBER);
                self.fail(fails, "this operation can fail");
                Some(succeeds)
            }
            _ => Some(path),
        }
    }
}
