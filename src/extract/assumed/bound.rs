//! An assumed bound as a formula in the sizes of one call.
//!
//! `O(g)` says nothing of small sizes, where `g` may be 0. So `O(n log n)` becomes `c·(1 + n·log(n + 2))`.

use super::Wrapper;
use crate::algebra::{Expr, PathCondition};
use crate::calculus::{Assumed, Bound, Operation, Program};

impl Wrapper {
    /// `sizes` has that of each free name, if it is tracked.
    pub fn bound(
        &self,
        program: &Program,
        sizes: &[Option<Expr>],
        params: &[Expr],
        facts: &PathCondition,
    ) -> Option<Expr> {
        match &program.assumptions[self.assumption].claim {
            Assumed::MeanAtMost(bound) => Reading { sizes, params, is_order: false }.formula(bound),
            Assumed::MeanGrowsAs(bound) => {
                // One size at 0 must not cancel another that grows.
                let shift = i64::from(sizes.iter().flatten().count() > 1);
                let sizes: Vec<_> = sizes.iter().map(|size| Some(size.as_ref()? + shift)).collect();
                sizes.iter().flatten().all(|size| facts.is_non_negative(size)).then_some(())?;
                let order = Reading { sizes: &sizes, params, is_order: true }.formula(bound)?;
                Some(Expr::var(&self.constant) * (facts.simplify(&order.larger(&Expr::zero())) + 1))
            }
            Assumed::Order => None,
        }
    }
}

struct Reading<'a> {
    sizes: &'a [Option<Expr>],
    params: &'a [Expr],
    is_order: bool,
}

impl Reading<'_> {
    fn formula(&self, bound: &Bound) -> Option<Expr> {
        let (operation, operands) = match bound {
            Bound::Number(number) => return Some(Expr::rational(number.clone())),
            Bound::Param(index) => return self.params.get(*index).cloned(),
            Bound::Size(index) => return self.sizes.get(*index)?.clone(),
            Bound::Apply(operation, operands) => (operation, operands),
        };
        let operands: Vec<_> = operands.iter().map(|operand| self.formula(operand)).collect::<Option<_>>()?;
        let (a, b) = (operands.first()?, operands.last()?);
        Some(match operation {
            Operation::Add => a + b,
            Operation::Subtract => a - b,
            Operation::Multiply => a * b,
            Operation::Divide => a / b,
            Operation::Power => a.pow(b),
            Operation::Min => a.smaller(b),
            Operation::Max => a.larger(b),
            Operation::Floor => a.floor(),
            Operation::Ceil => a.ceil(),
            Operation::Sqrt => a.sqrt(),
            Operation::Log if self.is_order && !a.vars().is_empty() => (a + 2).log(),
            Operation::Log => a.log(),
        })
    }
}
