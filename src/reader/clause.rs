//! Solves each statement for one call, and shifts it so that the call is at the parameters.
//!
//! `(n+2) a_{n+1} - (4n+2) a_n = 0` becomes `a(n) = (4n − 2)/(n + 1) · a(n − 1)`, where `n ≥ 1` and `n + 1 ≠ 0`.

use std::collections::BTreeSet;

use super::lower::{Lowered, Lowering};
use super::tree::{Node, Op, Statement};
use crate::algebra::{Atom, Cond, Expr, Kind, Number, PathCondition, Sort, Unknown, Var};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::base::number::{RationalExt, whole};
use crate::notation::formula::Comparison;
use crate::recurrence::Stance;

/// In one variable, the factor of an inequality may have either sign below this, where base cases take over.
const LATEST_TURN: i64 = 100;

/// A statement in the algebra, over variables of its own.
pub struct Relation<'a> {
    statement: &'a Statement,
    variables: Vec<Var>,
    left: Expr,
    right: Expr,
    guard: Cond,
}

/// One case of an unknown, over its parameters.
#[derive(Clone)]
pub struct Clause {
    pub when: Cond,
    pub value: Expr,
    /// The positions that the left side fixes, with their values.
    pub pins: Vec<(usize, Expr)>,
    /// Whether a symbol names the point, which makes it a wall and no initial value.
    pub is_at_symbol: bool,
    /// What the text says of where it holds, beyond the pins.
    pub guard: Cond,
    /// What the equation was divided by.
    pub coefficient: Expr,
    pub side: Stance,
    pub span: Span,
}

fn call_of(atom: &Atom) -> Option<(Unknown, &[Expr])> {
    if let Kind::Call(unknown, arguments) = atom.kind() { Some((*unknown, arguments)) } else { None }
}

fn calls(expr: &Expr) -> Vec<Atom> {
    expr.atoms().into_iter().filter(|atom| call_of(atom).is_some()).collect()
}

/// The value where every variable is large, or a half if it is a probability. It only picks the term that an equation
/// is solved for, and the equation says the same whichever that is.
fn far_value(expr: &Expr) -> f64 {
    let far = |var: &Var| {
        if var.sort() == Sort::Probability {
            whole(1) / whole(2)
        } else {
            whole(if var.sort() == Sort::Int { 4096 } else { 2 })
        }
    };
    let point: Vec<_> = expr.vars().into_iter().map(|var| (var.clone(), far(&var))).collect();
    if let Some(Number::Finite(value)) = expr.number_at(&point) { value.as_f64() } else { 0.0 }
}

fn height(call: &Atom) -> f64 {
    call_of(call).map_or(0.0, |(_, arguments)| arguments.iter().map(far_value).sum())
}

impl<'a> Relation<'a> {
    pub fn new(statement: &'a Statement, patterns: &BTreeSet<String>, lowering: &mut Lowering) -> Lowered<Self> {
        let variables: Vec<_> = patterns.iter().map(|name| Var::fresh(name, Sort::Int)).collect();
        lowering.with(variables.iter().map(|var| (var.name().to_owned(), Expr::var(var))).collect(), |inner| {
            let (left, right) = (inner.expr(&statement.left)?, inner.expr(&statement.right)?);
            let guard = inner.cond(&Node::of(Op::And, statement.guards.clone()))?;
            if statement.guards.iter().any(Node::has_call) {
                let fault =
                    Diagnostic::new("a condition mentions an unknown").label(statement.span(), "in this equation");
                return Err(fault.hint("put `;` before a further equation"));
            }
            Ok(Relation { statement, variables: variables.clone(), left, right, guard })
        })
    }

    /// Whether it is for a point that a symbol names, as `T(N)` is even when `N` is set to a number.
    fn is_at_symbol(&self) -> bool {
        self.variables.is_empty() && !self.statement.left.free_names().is_empty()
    }

    /// The unknown of an equation for one point, such as `T(0)` or `T(N)`, and the index if it is written as a number.
    pub fn point(&self) -> Option<(Unknown, Option<i64>)> {
        let (unknown, [index]) = call_of(self.left.as_atom()?)? else { return None };
        self.variables.is_empty().then(|| (unknown, index.as_i64().filter(|_| !self.is_at_symbol())))
    }

    pub fn is_recursive(&self) -> bool {
        self.right.contents().calls
    }

    pub fn has_negative_index(&self) -> bool {
        let is_negative = |argument: &Expr| argument.as_i64().is_some_and(|index| index < 0);
        calls(&self.left).iter().filter_map(call_of).any(|(_, arguments)| arguments.iter().any(is_negative))
    }

    /// The call that the equation defines. `points` are the indices that have equations of their own.
    pub fn target(&self, points: &[(Unknown, Option<i64>)]) -> Lowered<Atom> {
        let (on_left, difference) = (calls(&self.left), &self.left - &self.right);
        let first_name = self.statement.left.all().find(|node| node.is_call()).map(|node| node.span);
        let Some(unknown) =
            on_left.iter().max_by(|a, b| height(a).total_cmp(&height(b))).and_then(call_of).map(|call| call.0)
        else {
            let fault = Diagnostic::new("the left side has no term to solve for");
            let hint = "write one term of the unknown outside any sum or function";
            return Err(fault.label(first_name.unwrap_or(self.statement.left.span), "here").hint(hint));
        };
        let mut own = calls(&difference);
        own.retain(|call| call_of(call).is_some_and(|(other, _)| other == unknown));
        own.sort_by(|a, b| height(a).total_cmp(&height(b)));
        let single = if let [only] = &on_left[..] { Some(only) } else { None };
        let (Some(lowest), Some(highest)) = (own.first(), own.last()) else {
            let fault =
                || Diagnostic::new("the unknown cancels out of an equation").label(self.statement.span(), "this one");
            return single.filter(|_| self.statement.left.is_call()).cloned().ok_or_else(fault);
        };
        let index = |call: &Atom| {
            call_of(call).and_then(|(_, arguments)| <&[Expr; 1]>::try_from(arguments).ok()).map(|[index]| index.clone())
        };
        let order = index(highest).zip(index(lowest)).and_then(|(high, low)| (high - low).as_i64());
        let points: Vec<_> = points.iter().filter(|(other, _)| *other == unknown).map(|(_, index)| *index).collect();
        let numbers: Option<BTreeSet<i64>> = points.iter().copied().collect();
        let run = numbers.filter(|all| all.iter().zip(all.iter().skip(1)).all(|(a, b)| b - a == 1));
        let Some(single) = single else {
            // Between two walls, a second difference speaks of its middle term.
            let is_between_walls = run.is_none() && points.len() == 2 && order == Some(2) && own.len() == 3;
            return Ok(if is_between_walls { own[1].clone() } else { highest.clone() });
        };
        if self.variables.is_empty() || order.is_none() || height(highest) <= height(single) {
            return Ok(single.clone());
        }
        // A later term on the right makes a walk, unless the equation is only written back to front.
        let has_initial_values = run.as_ref().is_some_and(|run| {
            Some(run.len() as i64) >= order && (lowest != single || run.first().is_some_and(|first| *first <= 1))
        });
        let is_reversed = self.statement.right.is_call() && !self.statement.left.is_call();
        let has_negative_weight = || {
            let weights = self.right.collect(|atom| atom.contents().calls);
            weights.iter().any(|(term, weight)| {
                !term.is_one() && weight.as_rational().is_some_and(|weight| weight.sign_number() < 0)
            })
        };
        let is_initial = run.is_some()
            && self.guard.relations().len() <= 1
            && (has_initial_values || is_reversed || has_negative_weight());
        Ok(if is_initial { highest.clone() } else { single.clone() })
    }

    /// The value of the target, what was divided by, and which way an inequality points.
    fn solved(&self, target: &Atom, known: &PathCondition) -> Lowered<(Expr, Expr, Stance)> {
        let side = match self.statement.comparison {
            Comparison::Less | Comparison::LessOrEqual => Stance::AtMost,
            Comparison::Greater | Comparison::GreaterOrEqual => Stance::AtLeast,
            _ => Stance::Equal,
        };
        if self.left.as_atom() == Some(target) {
            return Ok((self.right.clone(), Expr::one(), side));
        }
        let marker = Var::fresh("y", Sort::Real);
        let marked = (&self.left - &self.right).map_atoms(&mut |atom| (atom == target).then(|| Expr::var(&marker)));
        let Some((slope, rest)) =
            marked.linear_in(&marker).filter(|(slope, _)| !slope.is_zero() && !slope.contents().calls)
        else {
            let fault = Diagnostic::new("the equation is not linear in its highest term")
                .label(self.statement.span(), "this one");
            return Err(fault.hint("solve it for that term, so that it stands alone on the left"));
        };
        let value = -rest / &slope;
        Ok(match side {
            Stance::Equal => (value, slope, side),
            _ if self.is_positive(&slope, known)? => (value, slope, side),
            Stance::AtMost => (value, -slope, Stance::AtLeast),
            Stance::AtLeast => (value, -slope, Stance::AtMost),
        })
    }

    /// The sign that a factor is proved to have, for all values of the symbols and all but the first arguments. The
    /// clause holds only where the factor has that sign.
    fn is_positive(&self, factor: &Expr, known: &PathCondition) -> Lowered<bool> {
        let from = |start: i64| {
            let starts = self.variables.iter().map(|var| Expr::var(var).at_least(&Expr::int(start)));
            known.and(&self.guard).and(&Cond::all(starts))
        };
        let ranges = [from(0), from(if self.variables.len() == 1 { LATEST_TURN } else { 1 })];
        let mut ranges = ranges.iter().filter(|facts| !facts.is_contradictory());
        let sign = |facts: &PathCondition| {
            [true, false]
                .into_iter()
                .find(|is_positive| facts.is_non_negative(&if *is_positive { factor.clone() } else { -factor }))
        };
        ranges.find_map(sign).ok_or_else(|| {
            Diagnostic::new("the inequality may turn round when it is solved for its highest term")
                .label(self.statement.span(), "the factor of that term is not proved to keep one sign")
                .hint("add a condition that fixes the sign, such as `for n > 500` or `c < 3`, or divide by the factor")
        })
    }

    /// The names that the target gives to the positions, where it gives one.
    pub fn names(&self, target: &Atom) -> Vec<Option<String>> {
        let arguments = call_of(target).map_or(&[][..], |(_, arguments)| arguments);
        let name =
            |argument: &Expr| self.variables.iter().find(|var| argument.mentions(var)).map(|var| var.name().to_owned());
        arguments.iter().map(name).collect()
    }

    /// With `from_zero`, the `n` of `T(n + 1)` is not negative. `known` holds of the symbols.
    pub fn clause(
        &self,
        target: &Atom,
        params: &[Var],
        from_zero: bool,
        known: &PathCondition,
        lowering: &mut Lowering,
    ) -> Lowered<Clause> {
        let (span, (value, coefficient, side)) = (self.statement.span(), self.solved(target, known)?);
        let arguments = call_of(target).map_or(&[][..], |(_, arguments)| arguments);
        let unreadable = || {
            let fault =
                Diagnostic::new("an index on the left is too intricate").label(self.statement.left.span, "here");
            fault.hint(match arguments.iter().any(|argument| argument.contents().calls) {
                true => "give an expectation a name of its own: `T(n)` for `E[T(n)]`",
                false => "use a number, a name, or a form such as `n + 1` or `2n + 1`",
            })
        };
        let (mut values, mut pins, mut shapes, mut implied) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        // Lone variables are bound first, so that `T(n - k, k)` can be read.
        let mut positions: Vec<_> = (0..params.len()).collect();
        positions
            .sort_by_key(|position| self.variables.iter().filter(|var| arguments[*position].mentions(var)).count());
        for position in positions {
            let (argument, param) = (arguments[position].substitute(&values), Expr::var(&params[position]));
            let open: Vec<_> = self.variables.iter().filter(|var| argument.mentions(var)).collect();
            match open[..] {
                _ if argument.contents().calls || argument.contents().infinity => return Err(unreadable()),
                [] => pins.push((position, argument)),
                [var] => {
                    let (slope, offset) = argument.linear_in(var).ok_or_else(unreadable)?;
                    slope.as_i64().filter(|slope| *slope != 0 && offset.is_integer()).ok_or_else(unreadable)?;
                    let value = ((&param - &offset) / &slope).floor();
                    let value = match (slope.as_i64(), offset.as_i64()) {
                        // On its own residue, `⌊(n − 1)/2⌋` is `⌊n/2⌋`, which the other residues share.
                        (Some(slope @ 2..), Some(offset)) => (&param / slope).floor() - offset.div_euclid(slope),
                        _ => value,
                    };
                    shapes.push((&value * &slope + &offset).equals(&param));
                    implied.extend((from_zero && value != param).then(|| value.at_least(&Expr::zero())));
                    values.push((var.clone(), value));
                }
                _ => return Err(unreadable()),
            }
        }
        if let Some(var) = self.variables.iter().find(|var| values.iter().all(|(bound, _)| bound != *var)) {
            let fault = Diagnostic::new(format!("the highest term does not fix {}", quoted(var.name())));
            return Err(fault.label(span, "in this equation"));
        }
        if self.left.as_atom() != Some(target) {
            lowering.conventions.add(format!(
                "the equation that starts {} is solved for one term",
                quoted(lowering.source(self.statement.left.span))
            ));
        }
        let at_pins: Vec<_> = pins.iter().map(|(position, value)| (params[*position].clone(), value.clone())).collect();
        let coefficient = coefficient.substitute(&values);
        let guard = Cond::all(shapes.into_iter().chain([self.guard.substitute(&values)]));
        let divides =
            if side == Stance::Equal { coefficient.differs(&Expr::zero()) } else { coefficient.above(&Expr::zero()) };
        let divides = if params.iter().any(|param| coefficient.mentions(param)) {
            divides
        } else {
            PathCondition::default().simplify_cond(&divides)
        };
        let pinned = at_pins.iter().map(|(param, value)| Expr::var(param).equals(value));
        let when = Cond::all(pinned.chain(implied).chain([guard.clone(), divides]));
        let (value, is_at_symbol) = (value.substitute(&values), self.is_at_symbol());
        Ok(Clause { when, value, pins, is_at_symbol, guard, coefficient, side, span })
    }
}

/// Puts the more specific clauses first, and refuses two that differ on the same points.
pub fn rank(clauses: &mut Vec<Clause>, name: &str) -> Lowered<()> {
    clauses.sort_by_key(|clause| (std::cmp::Reverse(clause.pins.len()), clause.guard == Cond::TRUE));
    // Different numbers in one position exclude each other, and in rising order they leave simple conditions.
    let number = |clause: &Clause| {
        if let [(position, pin)] = &clause.pins[..] { Some((*position, pin.as_i64()?)) } else { None }
    };
    let are_alike = |a: &Clause, b: &Clause| number(a).zip(number(b)).is_some_and(|(a, b)| a.0 == b.0);
    clauses.chunk_by_mut(are_alike).for_each(|points| points.sort_by_key(number));
    let mut kept: Vec<Clause> = Vec::new();
    for clause in clauses.drain(..) {
        let is_general = |one: &Clause| one.pins.is_empty() && one.guard == Cond::TRUE;
        let implies = |one: &Clause, other: &Clause| PathCondition::of([&one.when]).proves(&other.when);
        let coincides = |other: &&mut Clause| match () {
            () if other.when == clause.when || (is_general(other) && is_general(&clause)) => true,
            () if other.guard == Cond::TRUE && clause.guard == Cond::TRUE => false,
            () => implies(other, &clause) && implies(&clause, other),
        };
        match kept.iter_mut().find(coincides) {
            Some(other) if other.value == clause.value && other.side == clause.side => {
                other.is_at_symbol |= clause.is_at_symbol;
            }
            Some(other) => {
                let fault =
                    Diagnostic::new(format!("two equations define {} differently at the same points", quoted(name)));
                let fault = fault.label(clause.span, "this one").label(other.span, "and this one");
                return Err(fault.hint("remove one, or say where each holds, as in `for n > 1`"));
            }
            None => kept.push(clause),
        }
    }
    *clauses = kept;
    Ok(())
}
