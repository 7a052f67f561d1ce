//! Finds the arguments at which the equations of an unknown speak.
//!
//! `T(1) = 0` starts the domain at 1. A walk with `T(0) = T(N) = 0` gets `0 ≤ n ≤ N`, and Pascal's rule with
//! `C(n, 0) = C(n, n) = 1` gets `k ≤ n`, since only there do its calls reach a base case.

use super::clause::Clause;
use crate::algebra::{Atom, Cond, Expr, Function, Kind, PathCondition, Relation, Sort, Unknown, Var, onward};
use crate::base::number::{RationalExt, whole};
use crate::recurrence::{Site, sites, without_empty_choices};

/// How far the start of an unknown with no recursion of its own may move up to where it has a value.
const LATEST_START: i64 = 8;
const LARGEST_MODULUS: i64 = 60;

/// An unknown whose equation is being put together. Its parameters are integers of either sign.
#[derive(Clone)]
pub struct Draft {
    pub unknown: Unknown,
    pub name: String,
    pub params: Vec<Var>,
    /// The first that holds applies.
    pub clauses: Vec<Clause>,
    /// The least value of each parameter, where it has one.
    pub starts: Vec<Option<i64>>,
    /// The rest of the domain, and what is known of the symbols.
    pub walls: Vec<Cond>,
}

impl Draft {
    pub fn point(&self) -> Vec<Expr> {
        self.params.iter().map(Expr::var).collect()
    }

    pub fn domain(&self) -> Vec<Cond> {
        let starts = self
            .params
            .iter()
            .zip(&self.starts)
            .filter_map(|(param, start)| Some(Expr::var(param).at_least(&Expr::int((*start)?))));
        starts.chain(self.walls.iter().cloned()).collect()
    }

    pub fn admits(&self, arguments: &[Expr]) -> Cond {
        let values: Vec<_> = self.params.iter().cloned().zip(arguments.iter().cloned()).collect();
        Cond::all(self.domain()).substitute(&values)
    }

    /// Each clause that is ever reached with the facts under which it is, and the facts where none applies.
    pub fn regions(&self) -> (Vec<(&Clause, PathCondition)>, PathCondition) {
        let (mut regions, mut rest) = (Vec::new(), PathCondition::of(&self.domain()));
        // In order, each point that is ruled out moves the start up, which keeps the facts linear.
        for clause in &self.clauses {
            let here = rest.and(&clause.when);
            if !here.is_contradictory() {
                regions.push((clause, here));
                rest = rest.and(&clause.when.negated());
            }
        }
        (regions, rest)
    }

    /// Whether no point meets the facts. Conditions such as `n mod 3 = 1` are decided for each residue in turn.
    pub fn is_void(&self, facts: &PathCondition) -> bool {
        let by_residues = |param: &Var, modulus: i64| {
            let quotient = Expr::var(&Var::fresh("k", Sort::Int));
            let at = |residue: i64| {
                Cond::all(facts.conds().to_vec()).substitute(&[(param.clone(), &quotient * modulus + residue)])
            };
            (0..modulus).all(|residue| PathCondition::of([&at(residue)]).is_contradictory())
        };
        let atoms = || facts.conds().iter().flat_map(Cond::relations).flat_map(|(bound, _)| bound.atoms());
        let modulus = |param: &Var| {
            let slopes = atoms().filter_map(|atom| match atom.kind() {
                Kind::Apply(Function::Floor, inner) => inner[0].linear_in(param)?.0.as_rational(),
                _ => None,
            });
            let slopes: Vec<_> = slopes.collect();
            (1..=LARGEST_MODULUS).find(|modulus| slopes.iter().all(|slope| (slope * whole(*modulus)).is_int()))
        };
        facts.is_contradictory()
            || self
                .params
                .iter()
                .any(|param| modulus(param).is_some_and(|modulus| modulus > 1 && by_residues(param, modulus)))
    }

    pub fn sites(&self) -> Vec<Site> {
        self.regions().0.iter().flat_map(|(clause, facts)| sites(&clause.value, facts)).collect()
    }

    pub fn has_base(&self) -> bool {
        self.clauses.iter().any(|clause| !clause.value.contents().calls)
    }

    pub fn calls_itself(&self) -> bool {
        self.clauses.iter().any(|clause| clause.value.unknowns().contains(&self.unknown))
    }

    /// Whether some call of its own may go up, and whether some may go down, in this position.
    fn moves(&self, position: usize) -> (bool, bool) {
        let param = Expr::var(&self.params[position]);
        let general = self.clauses.iter().filter(|clause| clause.pins.iter().all(|(pinned, _)| *pinned != position));
        let own = general
            .flat_map(|clause| sites(&clause.value, &PathCondition::default()))
            .filter(|site| site.unknown == self.unknown);
        let steps: Vec<_> = own.map(|site| (&site.arguments[position] - &param).as_i64()).collect();
        (
            steps.iter().any(|step| step.is_some_and(|step| step > 0)),
            steps.iter().any(|step| step.is_none_or(|step| step < 0)),
        )
    }

    /// Starts each parameter at its least base case, and ends a walk at its upper wall.
    pub fn bound(&mut self) {
        for position in 0..self.params.len() {
            let param = Expr::var(&self.params[position]);
            let pinned =
                |clause: &Clause| clause.pins.iter().find(|(at, _)| *at == position).map(|(_, value)| value.clone());
            let pins: Vec<_> = self.clauses.iter().filter_map(pinned).collect();
            let mut numbers: Vec<_> = pins.iter().filter_map(Expr::as_i64).collect();
            numbers.sort_unstable();
            numbers.dedup();
            let guarded =
                self.clauses.iter().filter(|clause| clause.guard != Cond::TRUE && !clause.value.contents().calls);
            let lows: Vec<_> = guarded.filter_map(|clause| least(&clause.guard, &param)).collect();
            let is_symbolic =
                |pin: &&Expr| pin.as_i64().is_none() && !self.params.iter().any(|other| pin.mentions(other));
            let symbolic: Vec<_> = pins.iter().filter(is_symbolic).collect();
            let (rises, falls) = self.moves(position);
            let first = numbers.iter().chain(&lows).min().copied();
            let named = self.clauses.iter().filter(|clause| clause.is_at_symbol).filter_map(pinned);
            let named: Vec<_> = named.filter_map(|pin| pin.as_i64()).collect();
            let is_apart =
                |last: &&i64| !falls || named.contains(last) || (**last - numbers[0]) as usize >= numbers.len();
            let top = symbolic
                .iter()
                .copied()
                .find(|wall| symbolic.iter().all(|other| (*wall - *other).as_i64().is_some_and(|lead| lead >= 0)));
            let wall = top.cloned().or_else(|| numbers.last().filter(is_apart).map(|last| Expr::int(*last)));
            let has_open_top = self.clauses.iter().any(|clause| {
                !clause.value.contents().calls
                    && clause.guard.mentions(&self.params[position])
                    && least(&clause.guard, &param).is_none()
            });
            self.starts[position] = Some(first.unwrap_or(0));
            match wall {
                Some(wall) if rises && !has_open_top => {
                    self.walls.push(param.at_most(&wall));
                    if !falls && lows.is_empty() && (numbers.len() <= 1 || top.is_some()) {
                        self.starts[position] = Some(first.unwrap_or(0).min(0));
                    }
                }
                _ if first.is_none() && falls && !rises => {
                    let bottom = symbolic.iter().find(|wall| {
                        symbolic.iter().all(|other| (*other - **wall).as_i64().is_some_and(|lead| lead >= 0))
                    });
                    self.walls.extend(bottom.map(|bottom| param.at_least(bottom)));
                }
                _ => {}
            }
        }
    }

    /// The same unknown on other domains that the text suggests, likeliest first.
    fn variants(&self) -> Vec<Draft> {
        let mut variants = Vec::new();
        // `T(n) = 0 for n <= 0` lets calls overshoot.
        let mut lowered = self.clone();
        for (position, param) in self.point().iter().enumerate() {
            let is_open_below = |clause: &Clause| {
                let far_below = PathCondition::of([&clause.when, &param.at_most(&Expr::int(-1))]);
                !clause.value.contents().calls
                    && clause.guard.mentions(&self.params[position])
                    && least(&clause.guard, param).is_some()
                    && !far_below.is_contradictory()
            };
            if self.clauses.iter().any(is_open_below) {
                let own = self.sites().into_iter().filter(|site| site.unknown == self.unknown);
                let reach = own.map(|site| {
                    site.facts.range(&site.arguments[position]).0.and_then(|low| i64::try_from(low.floor()).ok())
                });
                lowered.starts[position] = reach.chain([self.starts[position]]).min().flatten();
            }
        }
        let bases = if lowered.starts == self.starts { vec![self.clone()] } else { vec![self.clone(), lowered] };
        let mut walls = Vec::new();
        for clause in &self.clauses {
            for (position, value) in clause.pins.iter().filter(|(_, value)| value.as_i64().is_none()) {
                let param = Expr::var(&self.params[*position]);
                walls.extend([param.at_most(value), param.at_least(value)]);
            }
            if clause.value.contents().calls {
                let is_upper = |bound: &Expr| {
                    self.params
                        .iter()
                        .any(|param| bound.linear_in(param).is_some_and(|(slope, _)| slope.as_i64() == Some(-1)))
                };
                let guards = PathCondition::of([&clause.guard]);
                for guard in guards.conds() {
                    if let Cond::Is(bound, Relation::NonNegative) = guard
                        && is_upper(bound)
                    {
                        walls.extend([(bound + 1).at_least(&Expr::zero()), guard.clone()]);
                    }
                }
            }
        }
        variants.extend(bases[1..].iter().cloned());
        for wall in walls.into_iter().take(8) {
            variants.extend(
                bases.iter().map(|base| Draft {
                    walls: [&base.walls[..], std::slice::from_ref(&wall)].concat(),
                    ..base.clone()
                }),
            );
        }
        variants
    }
}

/// The least value that a base case with an upper end allows; 0 if it has no lower end.
fn least(guard: &Cond, param: &Expr) -> Option<i64> {
    if let Cond::Or(parts) = guard {
        return parts.iter().filter_map(|part| least(part, param)).min();
    }
    let facts = PathCondition::of([guard]);
    match facts.range(param) {
        (Some(low), Some(_)) => low.as_i64(),
        (None, Some(_)) => Some(0),
        // `n < k` ends above too, where `k` is a symbol.
        (_, None) => {
            let falls = |(bound, _): &(&Expr, Relation)| {
                param
                    .as_var()
                    .and_then(|var| bound.linear_in(var))
                    .is_some_and(|(slope, _)| slope.as_i64().is_some_and(|slope| slope < 0))
            };
            guard.relations().iter().filter(|(_, relation)| *relation != Relation::Zero).any(falls).then_some(0)
        }
    }
}

/// `⌊x⌋ + k ≥ 0` as `x + k ≥ 0`, which is the same for a whole `k`, and any other comparison as it is.
fn unrounded(compared: &Expr, relation: Relation) -> Cond {
    let without_floor = |atom: &Atom| {
        let Kind::Apply(Function::Floor, inner) = atom.kind() else { return None };
        let rest = compared - Expr::atom(atom);
        (relation == Relation::NonNegative && rest.is_integer()).then(|| rest + &inner[0])
    };
    Cond::relation(&compared.atoms().iter().find_map(without_floor).unwrap_or_else(|| compared.clone()), relation)
}

/// The calls of a clause that may leave their domain with a weight that is not zero.
pub fn strays(clause: &Clause, facts: &PathCondition, drafts: &[Draft]) -> Vec<Site> {
    let admitted = |site: &Site| drafts[site.unknown.index].admits(&site.arguments);
    let is_inside = |site: &Site| {
        site.arguments.iter().any(|argument| argument.contents().calls)
            || site.facts.proves(&admitted(site))
            || site.facts.proves(&admitted(site).map_relations(&mut unrounded))
            || site
                .arguments
                .iter()
                .flat_map(Expr::vars)
                .next()
                .is_some_and(|size| size.sort().is_integer() && onward::proves(&site.facts, &admitted(site), &size))
    };
    let is_weightless = |site: &Site| {
        let outside = site.facts.and(&site.facts.simplify_cond(&admitted(site)).negated());
        let there = clause.value.substitute(&outside.fixed());
        !site.is_enclosed
            && !there.contents().undefined
            && there != clause.value
            && sites(&there, &outside).iter().all(is_inside)
    };
    sites(&clause.value, facts).into_iter().filter(|site| !is_inside(site) && !is_weightless(site)).collect()
}

pub fn may_choose_from_nothing(value: &Expr, facts: &PathCondition) -> bool {
    value.contents().alternatives && facts.simplify(&without_empty_choices(value)).contents().undefined
}

/// Whether some clause applies at every point of the domain, has a value there, and calls only points of a domain.
pub fn is_closed(draft: &Draft, drafts: &[Draft]) -> bool {
    let (regions, rest) = draft.regions();
    draft.is_void(&rest)
        && regions.iter().all(|(clause, facts)| {
            facts.is_defined(&clause.value)
                && !may_choose_from_nothing(&clause.value, facts)
                && strays(clause, facts, drafts).is_empty()
        })
}

/// Moves each unknown to the first of its possible domains on which it is closed, if there is one.
pub fn settle(drafts: &mut [Draft]) {
    drafts.iter_mut().for_each(Draft::bound);
    let has_bases = drafts.iter().any(|draft| draft.has_base() && draft.clauses.len() > 1);
    for at in 0..drafts.len() {
        let original = drafts[at].clone();
        if is_closed(&original, drafts) {
            continue;
        }
        let mut variants = original.variants();
        if original.clauses.iter().all(|clause| !clause.pins.is_empty()) {
            let listed = Cond::any(original.clauses.iter().map(|clause| clause.when.clone()));
            let last = original.clauses.iter().filter_map(|clause| clause.pins[0].1.as_i64()).max();
            let range = last.map(|last| Expr::var(&original.params[0]).at_most(&Expr::int(last)));
            let within = |wall| Draft { walls: [&original.walls[..], &[wall]].concat(), ..original.clone() };
            variants.splice(0..0, range.into_iter().chain([listed]).map(within));
        }
        if !original.calls_itself() && original.clauses.len() == 1 && (has_bases || original.has_base()) {
            let later = |start| Draft { starts: vec![Some(start); original.params.len()], ..original.clone() };
            variants.extend((1..=LATEST_START).map(later));
        }
        let fits = |variant: Draft| {
            drafts[at] = variant;
            is_closed(&drafts[at], drafts)
        };
        if !variants.into_iter().any(fits) {
            drafts[at] = original;
        }
    }
}
