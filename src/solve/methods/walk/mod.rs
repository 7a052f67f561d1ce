//! Walks along a line, with constant weights between barriers.
//!
//! Each stretch between barriers is solved by itself. `T(n) = 1 + T(n−1)/2 + T(n+1)/2` has the general solution
//! `a + bn − n²`; barriers at 0 and `N` give `n(N − n)`. Where a stretch has no barrier, the roots that grow on that side
//! are dropped, or the cost is infinite. A symbolic bias is split at the sign of the drift.

mod stretch;

use stretch::Stretch;

use crate::algebra::{Cond, Expr, Kind, PathCondition, Piece, Relation, Sort, Unknown, Var};
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Equation, Line, sites};
use crate::solve::search::{Answer, Search};

/// How many calls may lead from a point beside a stretch back into it.
const MAX_UNFOLDINGS: usize = 6;

/// The equation over a position on the line. Every other variable stays the same along it.
struct Walk {
    unknown: Unknown,
    position: Var,
    /// A call has the position as its only argument.
    body: Expr,
    facts: PathCondition,
    /// Where the position has a sign or a domain.
    domain: Cond,
    is_least: bool,
}

pub fn solve(search: &mut Search) -> Option<Answer> {
    let (unknown, equation) = search.single().filter(|(_, equation)| !equation.body.contents().infinity)?;
    let calls: Vec<_> = sites(&equation.body, &equation.facts()).into_iter().map(|site| site.arguments).collect();
    let relative: Vec<_> =
        calls.iter().filter(|call| Line::through(equation, std::slice::from_ref(call)).is_some()).cloned().collect();
    let line = Line::through(equation, &relative).filter(|line| line.direction[line.axis] == 1)?;
    let side =
        |sign: i64| relative.iter().any(|call| line.distance(equation, call).is_some_and(|d| d.signum() == sign));
    if !side(1) || !side(-1) || !equation.params[line.axis].sort().is_integer() {
        return None;
    }
    let (walk, back) = Walk::along(unknown, equation, &line)?;
    journal::record(|| Move::Walk(back.clone()));
    let form = walk.form()?.substitute(&back);
    search.offer(&[form], "walk between walls")
}

impl Walk {
    /// The walk, and the substitution that leads back to the parameters.
    fn along(unknown: Unknown, equation: &Equation, line: &Line) -> Option<(Walk, Vec<(Var, Expr)>)> {
        let position = Var::fresh("x", Sort::Int);
        let (x, own) = (Expr::var(&position), Expr::var(&equation.params[line.axis]));
        let mut back = vec![(position.clone(), own.clone())];
        let mut coordinate = |(at, (param, unit)): (usize, (&Var, &i64))| match *unit {
            _ if at == line.axis => x.clone(),
            0 => Expr::var(param),
            unit => {
                let invariant = Var::fresh("s", if param.sort().is_integer() { Sort::Int } else { Sort::Real });
                back.push((invariant.clone(), Expr::var(param) - &own * unit));
                Expr::var(&invariant) + &x * unit
            }
        };
        let point: Vec<_> = equation.params.iter().zip(&line.direction).enumerate().map(&mut coordinate).collect();
        let mut is_on_line = true;
        let body = equation.instantiate(&equation.body, &point).replace_calls(&mut |unknown, arguments| {
            let there = &arguments[line.axis];
            is_on_line &= arguments.iter().zip(&point).all(|(argument, own)| *argument == own.with(&position, there));
            Some(Expr::call(unknown, vec![there.clone()]))
        });
        let signs = equation.params.iter().zip(&point).filter(|(param, _)| param.sort().is_non_negative());
        let conds = signs
            .map(|(_, value)| value.at_least(&Expr::zero()))
            .chain(equation.domain.iter().map(|cond| equation.holds_at(cond, &point)));
        let (domain, fixed): (Vec<_>, Vec<_>) = conds.partition(|cond| cond.mentions(&position));
        let walk = Walk {
            unknown,
            position,
            body,
            facts: PathCondition::of(&fixed),
            domain: Cond::all(domain),
            is_least: equation.role.is_least(),
        };
        is_on_line.then_some((walk, back))
    }

    fn call(&self, position: Expr) -> Expr {
        Expr::call(self.unknown, vec![position])
    }

    fn form(&self) -> Option<Expr> {
        let pieces = self.facts.and(&self.domain).pieces(&self.body)?;
        let mut stretches = Vec::new();
        for piece in &pieces {
            for facts in sides(&piece.facts) {
                stretches.extend(Stretch::of(self, &facts, &piece.value));
            }
        }
        if stretches.is_empty() {
            return None;
        }
        let solved: Vec<_> =
            stretches.iter().map(|stretch| Some((stretch, stretch.solve(self)?))).collect::<Option<_>>()?;
        let inside = |rest: Expr, position: &Expr, with_margin: bool| {
            let case = |rest, (stretch, form): &(&Stretch, Expr)| {
                Expr::ite(stretch.holds(self, position, with_margin), form.with(&self.position, position), rest)
            };
            solved.iter().fold(rest, case)
        };
        let mut form = self.call(Expr::var(&self.position));
        for round in 0..MAX_UNFOLDINGS {
            let unfolded = form
                .replace_calls(&mut |_, at| Some(inside(self.body.with(&self.position, &at[0]), &at[0], round > 1)));
            let pinned = |piece: Piece| Piece {
                value: piece.value.replace_calls(&mut |_, at| Some(self.call(at[0].substitute(&piece.facts.fixed())))),
                ..piece
            };
            let pieces: Vec<_> = self.facts.and(&self.domain).pieces(&unfolded)?.into_iter().map(pinned).collect();
            form = crate::recurrence::join(&pieces);
            if !form.contents().calls {
                return Some(form);
            }
        }
        None
    }

    /// The value at a point beside a stretch, with the general solution in place of the calls that lie within it.
    fn beside(&self, position: &Expr, facts: &PathCondition, within: &dyn Fn(&Expr) -> Option<Expr>) -> Option<Expr> {
        let mut value = facts.simplify(&self.body.with(&self.position, position));
        for _ in 0..MAX_UNFOLDINGS {
            if !value.contents().calls {
                return Some(value);
            }
            let unfolded = value
                .replace_calls(&mut |_, at| within(&at[0]).or_else(|| Some(self.body.with(&self.position, &at[0]))));
            value = facts.simplify(&unfolded);
        }
        None
    }

    /// The toll and the weight of each step, if the right side has constant ones.
    fn steps(&self, right: &Expr) -> Option<(Expr, Vec<(i64, Expr)>)> {
        let (mut toll, mut steps) = (Expr::zero(), Vec::new());
        for (monomial, weight) in right.collect(|atom| atom.contents().calls) {
            if monomial.is_one() {
                toll = weight;
                continue;
            }
            let Kind::Call(_, at) = monomial.as_atom()?.kind() else { return None };
            steps.push((
                (&at[0] - Expr::var(&self.position)).as_i64().filter(|_| !weight.mentions(&self.position))?,
                weight,
            ));
        }
        Some((toll, steps))
    }
}

/// The region with each `a ≠ b` parted into `a < b` and `a > b`.
fn sides(facts: &PathCondition) -> Vec<PathCondition> {
    let mut parts = vec![facts.clone()];
    for cond in facts.conds().iter().take(8) {
        if let Cond::Is(gap, Relation::NonZero) = cond {
            let both = [gap.above(&Expr::zero()), gap.below(&Expr::zero())];
            parts = parts
                .iter()
                .flat_map(|part| both.iter().map(|side| part.and(side)))
                .filter(|part| !part.is_contradictory())
                .collect();
        }
    }
    parts
}
