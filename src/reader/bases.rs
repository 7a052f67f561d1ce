//! Makes up the base cases that a recurrence lacks.
//!
//! `T(n) = T(n/5) + T(7n/10 + 6) + n` calls only smaller arguments from 21 on, so it gets `T(n) = b` for `n < 21`. The
//! threshold is guessed by trying small arguments. It is part of the reading, and the report states it. Beyond it the
//! constant also stands wherever it is not proved that some case applies, and that its calls stay in their domains.

use super::clause::Clause;
use super::domain::{Draft, is_closed, may_choose_from_nothing, strays};
use super::lower::Lowered;
use crate::algebra::{
    Atom, Cond, Evaluator, Expr, Function, Kind, Number, PathCondition, Real, Side, Sort, Value, Var,
};
use crate::base::diagnostic::{Diagnostic, quoted};
use crate::base::number::{Rational, RationalExt, ratio, whole};
use crate::recurrence::{Site, Stance, sites, without_empty_choices};

/// A threshold is trusted once this many points after it, and as many again as lie before it, are sound.
const MARGIN: i64 = 8;
const LARGEST_THRESHOLD: i64 = 20_000;
/// The argument that stands for "large", without and with a sum to evaluate.
const FAR: [i64; 2] = [1_000_003, 101];

/// Where an unknown is taken to be a constant.
pub struct Gap {
    pub when: Cond,
    /// Its points, if the unknown has one parameter and they are known.
    pub points: Vec<i64>,
    /// Those of them at which the equation cannot be used at all.
    pub needed: Vec<i64>,
}

/// A value of its sort, for trying a formula out.
pub fn sample(symbol: &Var, facts: &PathCondition) -> Rational {
    let usual = match symbol.sort() {
        Sort::Probability | Sort::Unit => [ratio(1, 3), ratio(3, 4), ratio(1, 2), ratio(1, 10)],
        Sort::Nat | Sort::Int => [7, 3, 20, 1].map(whole),
        _ => [whole(3), ratio(1, 3), whole(20), whole(-2)],
    };
    let is_allowed =
        |value: &&Rational| !facts.and(&Expr::var(symbol).equals(&Expr::rational((*value).clone()))).is_contradictory();
    usual.iter().find(is_allowed).unwrap_or(&usual[0]).clone()
}

/// What holds of the equation at one argument.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trial {
    /// It is outside the domain, or has a clause with no calls.
    Given,
    /// No clause applies, or it has no value, or it calls outside a domain.
    Broken,
    Works {
        descends: bool,
        never_rises: bool,
        has_toll: bool,
        has_weight: bool,
    },
}

struct Scan<'a> {
    draft: &'a Draft,
    drafts: &'a [Draft],
    symbols: Vec<(Var, Rational)>,
}

impl Scan<'_> {
    fn trial(&self, n: i64) -> Trial {
        let point = [&self.symbols[..], &[(self.draft.params[0].clone(), whole(n))]].concat();
        let holds = |cond: &Cond| Evaluator::new(&point, Side::Upper, &mut |_, _| None).holds(cond) == Some(true);
        if !self.draft.walls.iter().filter(|wall| wall.mentions(&self.draft.params[0])).all(holds) {
            return Trial::Given;
        }
        let Some(clause) = self.draft.clauses.iter().find(|clause| holds(&clause.when)) else { return Trial::Broken };
        // A call at the very same argument is solved for, and is no step of the recursion.
        let own = self.draft.point();
        let value = clause.value.replace_calls(&mut |_, arguments| (arguments == own).then(Expr::one));
        let (mut highest, mut is_inside) = (i64::MIN, true);
        let mut value_with = |each: i64| {
            let calls = &mut |callee: crate::algebra::Unknown, arguments: Vec<Rational>| {
                let starts = self.drafts[callee.index].starts.iter().zip(&arguments);
                is_inside &=
                    starts.into_iter().all(|(start, argument)| start.is_none_or(|start| *argument >= whole(start)));
                if self.drafts[callee.index].clauses.iter().any(|clause| clause.value.contents().calls) {
                    highest = highest.max(arguments.first().and_then(Rational::as_i64).unwrap_or(i64::MIN));
                }
                Some(Value::from(Number::Finite(Real::Rounded(each as f64))))
            };
            match Evaluator::new(&point, Side::Upper, calls).value(&value)?.number()? {
                Number::Finite(real) => Some(real.as_f64()),
                Number::Infinite => Some(f64::INFINITY),
            }
        };
        let (toll, Some(total)) = (value_with(0), value_with(1)) else { return Trial::Broken };
        match () {
            () if !is_inside => Trial::Broken,
            () if !clause.value.contents().calls => Trial::Given,
            () => {
                let (has_toll, has_weight) =
                    (toll.is_some_and(|toll| toll > 0.0), toll.is_some_and(|toll| total > toll));
                Trial::Works { descends: highest < n, never_rises: highest <= n, has_toll, has_weight }
            }
        }
    }

    /// The least argument from which every trial passes.
    fn threshold(&self, start: i64, passes: impl Fn(Trial) -> bool) -> Option<i64> {
        let (mut threshold, mut n) = (start, start);
        while n <= threshold + (threshold - start).min(200) + MARGIN {
            if !passes(self.trial(n)) {
                threshold = n + 1;
            }
            n += 1;
            (threshold - start <= LARGEST_THRESHOLD && crate::base::work::spend(1)).then_some(())?;
        }
        Some(threshold)
    }
}

/// The points below the threshold of an unknown in one parameter. `None` if trying points cannot tell.
fn scanned(at: usize, drafts: &[Draft], is_rough: bool) -> Lowered<Option<Gap>> {
    let draft = &drafts[at];
    let ([param], [Some(start)]) = (&draft.params[..], &draft.starts[..]) else { return Ok(None) };
    let start = *start;
    let calls: Vec<_> =
        draft.clauses.iter().flat_map(|clause| sites(&clause.value, &PathCondition::default())).collect();
    let mut symbols: Vec<_> = draft
        .clauses
        .iter()
        .flat_map(|clause| clause.value.vars().into_iter().chain(clause.coefficient.vars()))
        .collect();
    symbols.retain(|var| var != param && *var != Var::pi());
    let arguments = || calls.iter().flat_map(|site| &site.arguments);
    let is_symbolic = |expr: &Expr| expr.contents().calls || symbols.iter().any(|symbol| expr.mentions(symbol));
    let guards = draft.clauses.iter().flat_map(|clause| clause.when.relations());
    if arguments().any(is_symbolic)
        || guards.into_iter().any(|(bound, _)| bound.mentions(param) && bound.vars().len() > 1)
        || start.abs() > FAR[0]
    {
        return Ok(None);
    }
    let known = PathCondition::of(&draft.walls);
    // Where `1/(n − c)` has no value depends on the symbol.
    let divisors = draft.clauses.iter().flat_map(|clause| clause.value.divisors());
    let from_start = known.and(&Expr::var(param).above(&Expr::int(start)));
    let is_movable = |divisor: &Expr| is_linear(divisor, param) && is_symbolic(divisor);
    if divisors.into_iter().any(|(divisor, _)| is_movable(&divisor) && !from_start.is_non_zero(&divisor)) {
        return Ok(None);
    }
    let scan = Scan { draft, drafts, symbols: symbols.iter().map(|var| (var.clone(), sample(var, &known))).collect() };
    let has_sum = draft.clauses.iter().any(|clause| clause.value.contents().height > 0);
    let is_steep = draft.clauses.iter().any(|clause| {
        clause.value.any_atom(&mut |atom| match atom.kind() {
            Kind::Power(_, exponent) => exponent.mentions(param),
            other => matches!(other, Kind::Apply(Function::Factorial | Function::Binomial | Function::Harmonic(_), _)),
        })
    });
    let far = scan.trial(start + FAR[usize::from(has_sum || is_steep)]);
    if far == Trial::Broken {
        return Ok(None);
    }
    let Some(sound) = scan.threshold(start, |trial| trial != Trial::Broken) else { return Ok(None) };
    let as_when_far = |trial: Trial| match (trial, far) {
        (
            Trial::Works { descends: a, never_rises: b, has_toll: c, has_weight: d },
            Trial::Works { descends, never_rises, has_toll, has_weight },
        ) => a >= descends && b >= never_rises && c >= has_toll && d >= has_weight,
        _ => trial != Trial::Broken,
    };
    let needs_base = lacks_base(at, drafts)
        && matches!(far, Trial::Works { never_rises: true, .. })
        && arguments().any(|argument| argument.as_var() != Some(param));
    let threshold = match is_rough || needs_base || sound > start {
        true => scan.threshold(start, as_when_far).unwrap_or(sound).max(start + i64::from(needs_base)),
        false => sound,
    };
    let vanishes = |n: i64, clause: &Clause| clause.coefficient.with(param, &Expr::int(n)).is_zero();
    let has_pole = |clause: &&Clause| {
        vanishes(sound - 1, clause) || clause.value.with(param, &Expr::int(sound - 1)).is_undefined()
    };
    let is_interrupted =
        draft.has_base() && !is_rough && (start..sound).any(|n| matches!(scan.trial(n), Trial::Works { .. }));
    if is_interrupted && let Some(clause) = draft.clauses.iter().find(has_pole) {
        let term = format!("{}({})", draft.name, sound - 1);
        let fault = Diagnostic::new(format!("the equation gives no value to {}", quoted(&term)));
        return Err(fault
            .label(clause.span, "solving for it divides by zero")
            .hint(format!("add a base case `{term} = …`")));
    }
    let points: Vec<_> = (start..threshold).filter(|n| scan.trial(*n) != Trial::Given).collect();
    let when = if points.is_empty() { Cond::FALSE } else { Expr::var(param).below(&Expr::int(threshold)) };
    let needed =
        points.iter().copied().filter(|n| scan.trial(*n) == Trial::Broken || (needs_base && *n == start)).collect();
    Ok(Some(Gap { when, points, needed }))
}

/// Whether it is a polynomial of degree 1 in the parameter.
fn is_linear(expr: &Expr, param: &Var) -> bool {
    expr.mentions(param) && expr.linear_in(param).is_some()
}

/// Whether the unknown is on a cycle of calls on which nobody has a base case.
fn lacks_base(at: usize, drafts: &[Draft]) -> bool {
    let reach = |from: usize| {
        let mut found = Vec::new();
        let mut pending = vec![from];
        while let Some(next) = pending.pop() {
            for callee in drafts[next].clauses.iter().flat_map(|clause| clause.value.unknowns()) {
                if !found.contains(&callee.index) {
                    found.push(callee.index);
                    pending.push(callee.index);
                }
            }
        }
        found
    };
    let below = reach(at);
    let is_anchored = |other: &usize| {
        drafts[*other].clauses.iter().any(|clause| !clause.value.contents().calls || !clause.pins.is_empty())
            && reach(*other).contains(&at)
    };
    below.contains(&at) && !below.iter().any(is_anchored)
}

/// The region in which a call strays or a divisor vanishes or a choice is empty, or no clause applies.
fn derived(at: usize, drafts: &[Draft], was_scanned: bool) -> Lowered<Cond> {
    let draft = &drafts[at];
    let (regions, rest) = draft.regions();
    let domain = PathCondition::of(&draft.domain());
    let region = |facts: &PathCondition| domain.simplify_cond(&Cond::all(facts.conds().iter().cloned()));
    let mut gaps = Vec::from_iter((!draft.is_void(&rest)).then(|| region(&rest)));
    for (clause, facts) in &regions {
        let free = [clause.value.vars().into_iter().collect(), draft.params.clone()].concat();
        for site in strays(clause, facts, drafts) {
            let callee = &drafts[site.unknown.index];
            if site.arguments.iter().flat_map(Expr::vars).any(|var| !free.contains(&var)) {
                let headline = format!("a sum may reach arguments at which {} has no equation", quoted(&callee.name));
                return Err(Diagnostic::new(headline)
                    .label(clause.span, "in this equation")
                    .hint("add base cases for them, or narrow the limits of the sum"));
            }
            gaps.push(Cond::all([region(facts), site.facts.simplify_cond(&callee.admits(&site.arguments)).negated()]));
        }
        if may_choose_from_nothing(&clause.value, facts) {
            let fault = || {
                Diagnostic::new("a `max` or `min` may be over an empty range")
                    .label(clause.span, "in this equation")
                    .hint("add base cases, or widen its limits")
            };
            let pieces = facts.pieces(&without_empty_choices(&clause.value)).ok_or_else(fault)?;
            let (empty, others): (Vec<_>, Vec<_>) = pieces.iter().partition(|piece| piece.value.is_undefined());
            if others.is_empty() || others.iter().any(|piece| piece.value.contents().undefined) {
                return Err(fault());
            }
            gaps.extend(empty.iter().map(|piece| region(&piece.facts)));
        }
        let poles = clause
            .value
            .divisors()
            .into_iter()
            .map(|(divisor, _)| divisor)
            .filter(|divisor| !divisor.contents().calls && (!was_scanned || is_linear(divisor, &draft.params[0])));
        let poles = poles
            .filter(|divisor| draft.params.iter().any(|param| divisor.mentions(param)) && !facts.is_non_zero(divisor));
        gaps.extend(poles.map(|divisor| Cond::all([region(facts), divisor.equals(&Expr::zero())])));
        if !was_scanned && lacks_base(at, drafts) {
            // Halving stops at 0.
            let shrinks = |site: &Site, (position, param): (usize, &Var)| {
                site.arguments.get(position).is_some_and(|argument| {
                    argument.mentions(param)
                        && !argument.is_polynomial() | argument.atoms().iter().any(|atom| atom.as_var().is_none())
                })
            };
            let calls = sites(&clause.value, facts);
            let halved = draft.params.iter().enumerate().filter(|place| calls.iter().any(|site| shrinks(site, *place)));
            gaps.extend(halved.map(|(_, param)| Expr::var(param).at_most(&Expr::one())));
        }
    }
    Ok(domain.simplify_cond(&Cond::any(gaps)))
}

/// A constant can stand for missing base cases, but not for all arguments from some point on.
fn check_ends(draft: &Draft, gap: &Cond) -> Lowered<()> {
    let ([param], Some(clause)) = (&draft.params[..], draft.clauses.last()) else { return Ok(()) };
    let is_plain = |bound: &Expr| {
        let mut terms = bound.numerator().terms().iter();
        bound.is_polynomial() && terms.all(|(term, _)| term.is_one() || term.as_atom().and_then(Atom::as_var).is_some())
    };
    let region = Cond::all(draft.domain().into_iter().chain([gap.clone()]));
    if !region.relations().iter().all(|(bound, _)| is_plain(bound)) {
        return Ok(());
    }
    // Far enough out, each comparison has the sign of its slope.
    let far_out = region.map_relations(&mut |bound, relation| {
        let slope = bound.linear_in(param).map(|(slope, _)| slope).filter(|slope| !slope.is_zero());
        Cond::relation(slope.as_ref().unwrap_or(bound), relation)
    });
    if PathCondition::of([&far_out]).is_contradictory() {
        return Ok(());
    }
    let fault = Diagnostic::new(format!("the equations give {} no value at large arguments", quoted(&draft.name)));
    Err(fault
        .label(clause.span, "this one stops short")
        .hint("add an equation for them, or base cases that close the range"))
}

/// Gives the unknown the value `constant` in the gap, wherever it has no base case.
fn fill(draft: &mut Draft, when: &Cond, constant: &Expr) {
    let at = draft.clauses.iter().position(|clause| clause.value.contents().calls).unwrap_or(draft.clauses.len());
    let later_bases = draft.clauses[at..].iter().filter(|clause| !clause.value.contents().calls);
    let when = Cond::all([when.clone()].into_iter().chain(later_bases.map(|clause| clause.when.negated())));
    let Some(span) = draft.clauses.last().map(|clause| clause.span) else { return };
    let is_apart = |clause: &Clause| PathCondition::of([&when, &clause.when]).is_contradictory();
    let at = if draft.clauses[..at].iter().all(is_apart) { 0 } else { at };
    let (pins, guard, coefficient) = (Vec::new(), when.clone(), Expr::one());
    draft.clauses.insert(
        at,
        Clause {
            when,
            value: constant.clone(),
            pins,
            is_at_symbol: false,
            guard,
            coefficient,
            side: Stance::Equal,
            span,
        },
    );
}

/// Fills each gap with the constant, and gives the gaps. `is_rough` says that only the growth is known anyway.
pub fn complete(drafts: &mut [Draft], is_rough: bool, constant: &Expr) -> Lowered<Vec<Gap>> {
    let mut gaps = Vec::new();
    let mut scans = Vec::new();
    for at in 0..drafts.len() {
        let is_sound = !is_rough && !lacks_base(at, drafts) && is_closed(&drafts[at], drafts);
        let mut gap = if is_sound { None } else { scanned(at, drafts, is_rough)? };
        // A sum from 0 needs a value at 0, even if the least base case is at 1.
        if !is_sound && gap.is_none() && matches!(drafts[at].starts[..], [Some(1..)]) {
            let start = drafts[at].starts[0].replace(0);
            gap = scanned(at, drafts, is_rough)?;
            if gap.is_none() {
                drafts[at].starts[0] = start;
            }
        }
        scans.push((is_sound, gap));
    }
    let unfilled = drafts.to_vec();
    for (at, (is_sound, gap)) in scans.into_iter().enumerate() {
        let was_scanned = gap.is_some();
        let mut gap = gap.unwrap_or(Gap { when: Cond::FALSE, points: Vec::new(), needed: Vec::new() });
        let mut view = unfilled.clone();
        if gap.when != Cond::FALSE {
            fill(&mut view[at], &gap.when, constant);
        }
        let further = if is_sound { Cond::FALSE } else { derived(at, &view, was_scanned)? };
        if further != Cond::FALSE {
            check_ends(&drafts[at], &further)?;
            gap = Gap { when: Cond::any([gap.when, further]), points: Vec::new(), needed: Vec::new() };
        }
        if gap.when != Cond::FALSE {
            fill(&mut drafts[at], &gap.when, constant);
        }
        gaps.push(gap);
    }
    Ok(gaps)
}
