//! However an expression is arranged, its text has the same value, as read by the evaluator of the end-to-end tests.

#[path = "../../../tests/end_to_end/formula.rs"]
mod reader;

use approx::relative_eq;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::algebra::{Number, Sort};
use crate::base::number::ratio;
use crate::notation::spelt::{in_plain, in_words};

const EXPRESSIONS: usize = 500;

struct Generator {
    rng: ChaCha8Rng,
    wholes: Vec<Var>,
    probability: Var,
}

impl Generator {
    fn small(&mut self, low: i64, high: i64) -> i64 {
        self.rng.random_range(low..=high)
    }

    fn size(&mut self) -> Expr {
        Expr::var(&self.wholes[self.rng.random_range(0..self.wholes.len())])
    }

    /// Whole and not negative.
    fn count(&mut self) -> Expr {
        match self.small(0, 6) {
            0 => self.size() + self.size(),
            1 => (self.size() - self.small(1, 2)).larger(&Expr::zero()),
            2 => ((self.size() + self.small(0, 2)) / self.small(2, 3)).floor(),
            3 => (self.size() / 2).ceil(),
            _ => self.size() + self.small(0, 2),
        }
    }

    fn positive(&mut self) -> Expr {
        match self.small(0, 5) {
            0 => Expr::var(&self.probability),
            1 => Expr::one() - Expr::var(&self.probability),
            2 => Expr::int(self.small(1, 4)) / self.small(1, 3),
            3 => Expr::int(5).sqrt() + self.small(-2, 1),
            _ => self.count() + self.small(1, 2),
        }
    }

    fn cond(&mut self) -> Cond {
        let (left, right) = (self.count(), self.count() * self.small(0, 2) + self.small(0, 2));
        match self.small(0, 5) {
            0 => left.equals(&right),
            1 => Cond::all([left.differs(&right), self.cond()]),
            2 => Cond::any([left.below(&right), self.cond()]),
            3 => (Expr::var(&self.probability) * 2).above(&Expr::one()),
            _ => left.at_least(&right),
        }
    }

    fn expr(&mut self, depth: u32) -> Expr {
        match self.small(0, if depth == 0 { 7 } else { 22 }) {
            0 => Expr::int(self.small(-4, 4)) / self.small(1, 4),
            1 => self.count() - self.size() * self.small(0, 2),
            2 => self.positive(),
            3 => self.count().harmonic(1),
            4 => (self.positive() * self.small(-1, 2)).pow(&self.count()),
            5 => self.positive().pow(&(self.count() * self.small(-2, 2) / self.small(1, 2))),
            6 => self.positive().log() / Expr::int(self.small(2, 4)).log(),
            7 => self.count().binomial(&self.size()),
            8..=10 => self.expr(depth - 1) + self.expr(depth - 1),
            11..=13 => self.expr(depth - 1) - self.expr(depth - 1),
            14..=16 => self.expr(depth - 1) * self.expr(depth - 1),
            17 | 18 => self.expr(depth - 1) / self.positive(),
            19 | 20 => Expr::ite(self.cond(), self.expr(depth - 1), self.expr(depth - 1)),
            _ => {
                let (index, high) = (Var::fresh("k", Sort::Nat), self.count());
                self.wholes.push(index.clone());
                let body = self.expr(depth - 1);
                self.wholes.pop();
                Expr::fold(FoldKind::Sum, &index, &Expr::zero(), &high, &body)
            }
        }
    }
}

#[test]
fn the_text_of_a_random_expression_has_its_value() {
    let [n, m, p] = [("n", Sort::Nat), ("m", Sort::Nat), ("p", Sort::Probability)].map(|(x, sort)| Var::fresh(x, sort));
    let names = [&n, &m, &p].map(|var| (var.clone(), var.name().to_owned()));
    let arranger = Arranger::new(&[], &names, PathCondition::default());
    let rng = ChaCha8Rng::seed_from_u64(0);
    let mut generator = Generator { rng, wholes: vec![n.clone(), m.clone()], probability: p.clone() };
    let mut written = 0;
    for _ in 0..EXPRESSIONS {
        let expr = generator.expr(3);
        let Some(cases) = work::within(300_000, || arranger.cases(&expr)) else { continue };
        let texts: Vec<_> = cases.iter().map(|case| (in_words(&case.when), in_plain(&case.value))).collect();
        written += 1;
        for _ in 0..8 {
            let [at_n, at_m] = [(); 2].map(|()| whole(generator.small(0, 4)));
            let point = [(n.clone(), at_n), (m.clone(), at_m), (p.clone(), ratio(generator.small(1, 3), 4))];
            let Some(Number::Finite(truth)) = expr.number_at(&point) else { continue };
            let floats = point.iter().map(|(var, value)| (var.name().to_owned(), value.as_f64())).collect();
            let read = |text: &str| reader::Formula::parse(text).at(&floats);
            let found = texts.iter().find(|(when, _)| read(when) == 1.0).map(|(_, value)| read(value));
            let is_right = |found: f64| relative_eq!(found, truth.as_f64(), epsilon = 1e-5, max_relative = 1e-5);
            assert!(found.is_some_and(is_right), "{expr:?} is {truth:?} at {floats:?}, but {texts:?} is {found:?}");
        }
    }
    assert!(written > EXPRESSIONS * 9 / 10, "only {written} were written");
}
