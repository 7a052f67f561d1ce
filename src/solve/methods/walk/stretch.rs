//! One stretch of a walk: its general solution, and the constants that its barriers give.

use super::Walk;
use crate::algebra::{Cond, Expr, PathCondition, Relation, Sort, Var, linear_system};
use crate::recurrence::journal::{self, Move};
use crate::solve::methods::self_reference::roots;

const MAX_ORDER: i64 = 12;

pub struct Stretch {
    /// The first and the last position, where there are such.
    ends: [Option<Expr>; 2],
    /// What holds of the other variables.
    conds: Vec<Cond>,
    toll: Expr,
    steps: Vec<(i64, Expr)>,
}

impl Stretch {
    /// The stretch on which these facts hold, if the right side steps both ways there.
    pub fn of(walk: &Walk, facts: &PathCondition, right: &Expr) -> Option<Stretch> {
        let (toll, steps) = walk.steps(right)?;
        let (mut ends, mut conds) = ([None::<Expr>, None], Vec::new());
        for cond in facts.conds() {
            match cond {
                _ if !cond.mentions(&walk.position) => conds.push(cond.clone()),
                Cond::Is(_, Relation::NonZero) => {}
                Cond::Is(gap, Relation::NonNegative) => {
                    let (slope, offset) = gap.linear_in(&walk.position)?;
                    let sign = slope.as_i64().filter(|slope| slope.abs() == 1)?;
                    let (end, known) = (-offset * sign, &mut ends[usize::from(sign < 0)]);
                    if known.as_ref().is_none_or(|known| walk.facts.is_non_negative(&((&end - known) * sign))) {
                        *known = Some(end);
                    }
                }
                _ => return None,
            }
        }
        let stretch = Stretch { ends, conds, toll, steps };
        let is_point = matches!(&stretch.ends, [Some(low), Some(high)] if low == high);
        (stretch.reach(0) > 0 && stretch.reach(1) > 0 && stretch.reach(0) + stretch.reach(1) <= MAX_ORDER && !is_point)
            .then_some(stretch)
    }

    /// The longest step down (side 0) or up (side 1).
    fn reach(&self, side: usize) -> i64 {
        self.steps.iter().map(|(step, _)| step * outward(side)).max().unwrap_or(0)
    }

    /// That the position lies in the stretch, or if `with_margin` within a step of it. The formula holds there too.
    pub fn holds(&self, walk: &Walk, position: &Expr, with_margin: bool) -> Cond {
        let ends = (0..2).filter_map(|side| {
            let depth = (self.ends[side].as_ref()? - position) * outward(side);
            Some(depth.at_least(&Expr::int(if with_margin { -self.reach(side) } else { 0 })))
        });
        let own = self.conds.iter().filter(|cond| !walk.facts.conds().contains(cond));
        Cond::all(ends.chain(own.cloned()))
    }

    pub fn solve(&self, walk: &Walk) -> Option<Expr> {
        let facts = walk.facts.and(&Cond::all(self.conds.iter().cloned()));
        let drift: Expr = self.steps.iter().map(|(step, weight)| weight * *step).sum();
        let total: Expr = self.steps.iter().map(|(_, weight)| weight.clone()).sum();
        if !total.is_one() || drift.as_rational().is_some() {
            return self.solve_under(walk, &facts, &self.toll, &self.steps);
        }
        // The roots meet where the drift is 0, so that case has its own general solution.
        let (level, zero) = (facts.and(&drift.equals(&Expr::zero())), Expr::zero());
        let under = |cond: Cond| {
            let facts = facts.and(&cond);
            if facts.is_contradictory() {
                Some(Expr::zero())
            } else {
                self.solve_under(walk, &facts, &self.toll, &self.steps)
            }
        };
        let sloped = match &self.ends {
            [Some(_), Some(_)] => under(drift.differs(&zero))?,
            _ => Expr::ite(drift.above(&zero), under(drift.above(&zero))?, under(drift.below(&zero))?),
        };
        if level.is_contradictory() {
            return Some(sloped);
        }
        let fixed = level.fixed();
        let steps: Vec<_> = self.steps.iter().map(|(step, weight)| (*step, weight.substitute(&fixed))).collect();
        let flat = self.solve_under(walk, &level, &self.toll.substitute(&fixed), &steps)?;
        Some(Expr::ite(drift.equals(&zero), flat.substitute(&fixed), sloped))
    }

    fn solve_under(&self, walk: &Walk, facts: &PathCondition, toll: &Expr, steps: &[(i64, Expr)]) -> Option<Expr> {
        let x = Expr::var(&walk.position);
        let apply = |form: &Expr| {
            form - steps.iter().map(|(step, weight)| weight * form.with(&walk.position, &(&x + *step))).sum::<Expr>()
        };
        let barrier = (0..2).find(|side| self.ends[*side].is_some());
        let open = (0..2).find(|side| self.ends[*side].is_none());
        let Some(barrier) = barrier.filter(|_| open.is_none() || walk.is_least) else {
            self.record(walk, facts, None);
            return walk.is_least.then(|| toll * Expr::infinity());
        };
        if let Some(open) = open {
            let total: Expr = steps.iter().map(|(_, weight)| weight.clone()).sum();
            let away: Expr = steps.iter().map(|(step, weight)| weight * (step * outward(open))).sum();
            if !toll.is_zero() && facts.is_non_negative(&(total - 1)) && facts.is_non_negative(&away) {
                self.record(walk, facts, None);
                return Some(Expr::infinity());
            }
        }
        // Measured from a barrier, and away from it, no power has a negative exponent.
        let origin = self.ends[barrier].as_ref()? + outward(barrier) * self.reach(barrier);
        let distance = (&origin - &x) * outward(barrier);
        let mut basis = self.basis(facts, steps, barrier, &distance)?;
        let wanted = self.reach(barrier) + if open.is_none() { self.reach(1 - barrier) } else { 0 };
        basis.truncate(wanted as usize);
        let particular = particular(walk, toll, &distance, &apply)?;
        let constants: Vec<_> = basis.iter().map(|_| Var::fresh("c", Sort::Real)).collect();
        let general = particular + basis.iter().zip(&constants).map(|(term, c)| term * Expr::var(c)).sum::<Expr>();
        let values = self.constants(walk, facts, &general, &constants).filter(|_| basis.len() as i64 == wanted)?;
        let values: Vec<_> = constants.into_iter().zip(values).collect();
        self.record(walk, facts, Some((&general, &values)));
        Some(general.substitute(&values))
    }

    fn record(&self, walk: &Walk, facts: &PathCondition, solution: Option<(&Expr, &[(Var, Expr)])>) {
        journal::record(|| {
            Move::Stretch(Box::new(journal::Stretch {
                position: walk.position.clone(),
                ends: self.ends.clone(),
                when: facts.conds().iter().filter(|cond| !walk.facts.conds().contains(cond)).cloned().collect(),
                solution: solution.map(|(general, values)| (general.clone(), values.to_vec())),
            }))
        });
    }

    /// The solutions without the toll, those that grow least with the distance from the barrier first.
    fn basis(
        &self,
        facts: &PathCondition,
        steps: &[(i64, Expr)],
        barrier: usize,
        distance: &Expr,
    ) -> Option<Vec<Expr>> {
        let ratio = Var::fresh("r", Sort::Real);
        let power = |step: i64| Expr::var(&ratio).powi(self.reach(barrier) - step * outward(barrier));
        let polynomial = power(0) - steps.iter().map(|(step, weight)| weight * power(*step)).sum::<Expr>();
        let mut found = Vec::new();
        for (factor, count) in polynomial.factored().1.into_iter().filter(|(factor, _)| factor.mentions(&ratio)) {
            for root in roots(&factor, &ratio, facts)? {
                let place = found
                    .iter()
                    .position(|(other, _): &(Expr, i32)| is_smaller(facts, &root, other))
                    .unwrap_or(found.len());
                found.splice(place..place, (0..count).map(|degree| (root.clone(), degree)));
            }
        }
        journal::record(|| Move::Roots(polynomial, ratio, found.iter().map(|(root, _)| root.clone()).collect()));
        Some(found.iter().map(|(root, degree)| root.pow(distance) * distance.powi((*degree).into())).collect())
    }

    /// The constants for which the general solution also holds at the points just outside the stretch.
    fn constants(&self, walk: &Walk, facts: &PathCondition, general: &Expr, constants: &[Var]) -> Option<Vec<Expr>> {
        // Short stretches nearly always follow the formula for long ones, and the checker will tell.
        let facts = match &self.ends {
            [Some(low), Some(high)] if (high - low).as_rational().is_none() => {
                facts.and(&(high - low).at_least(&Expr::int(2 * MAX_ORDER)))
            }
            _ => facts.clone(),
        };
        let at = |position: &Expr| general.with(&walk.position, position);
        let within = |position: &Expr| facts.proves(&self.holds(walk, position, true)).then(|| at(position));
        let (mut rows, mut right) = (Vec::new(), Vec::new());
        for (side, end) in self.ends.iter().enumerate().filter_map(|(side, end)| Some((side, end.as_ref()?))) {
            for position in (1..=self.reach(side)).map(|step| end + step * outward(side)) {
                let mut gap = at(&position) - walk.beside(&position, &facts, &within)?;
                let mut row = Vec::new();
                for constant in constants {
                    let (weight, rest) = gap.linear_in(constant)?;
                    row.push(weight);
                    gap = rest;
                }
                rows.push(row);
                right.push(-gap);
            }
        }
        linear_system::solve(rows, right)
    }
}

fn outward(side: usize) -> i64 {
    if side == 0 { -1 } else { 1 }
}

fn is_smaller(facts: &PathCondition, root: &Expr, other: &Expr) -> bool {
    let size = |root: &Expr| if facts.is_non_negative(&-root) { -root } else { root.clone() };
    facts.is_positive(&(size(other) - size(root)))
}

/// A polynomial on which `apply` gives the toll.
fn particular(walk: &Walk, toll: &Expr, distance: &Expr, apply: &dyn Fn(&Expr) -> Expr) -> Option<Expr> {
    let wanted = toll.polynomial_in(&walk.position)?;
    let terms: Vec<_> = (0..wanted.len() as i64 + 2).map(|degree| distance.powi(degree)).collect();
    let images: Vec<_> = terms.iter().map(|term| apply(term).polynomial_in(&walk.position)).collect::<Option<_>>()?;
    let entry = |rows: &[Expr], degree: usize| rows.get(degree).cloned().unwrap_or_else(Expr::zero);
    let rows = (0..terms.len()).map(|degree| images.iter().map(|image| entry(image, degree)).collect()).collect();
    let weights = linear_system::solve(rows, (0..terms.len()).map(|degree| entry(&wanted, degree)).collect())?;
    Some(terms.iter().zip(weights).map(|(term, weight)| term * weight).sum())
}
