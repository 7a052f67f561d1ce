//! Removes logarithms from an inequality by their concavity: `log t + 1 − t/x ≤ log x ≤ log t + x/t − 1` for `x, t > 0`.
//!
//! In `2 log(n + 1) − log(i + 1) − log(n − i)` the last two are replaced by their tangents at `t = (n + 1)/2`. That
//! leaves `2 log 2`, whatever `i` is. Any `t` is sound; its choice only decides how much is lost.

use crate::algebra::{Atom, Expr, Function, Kind, PathCondition, Sort};

/// The fractions of the largest argument with which the others are compared, ascending.
const SHARES: [(i64, i64); 6] = [(1, 4), (1, 3), (1, 2), (2, 3), (3, 4), (1, 1)];

/// Where the tangents touch, as shares of an argument that is at least as large.
#[derive(Clone, Copy)]
pub enum Contact {
    /// In proportion to the weights, or evenly if those vary. This is Jensen's inequality.
    Balanced,
    /// As far out as the facts let each argument go.
    Outermost,
}

impl Contact {
    pub const ALL: [Contact; 2] = [Contact::Balanced, Contact::Outermost];
}

/// `weight · log argument`.
struct Term {
    weight: Expr,
    logarithm: Expr,
    argument: Expr,
}

/// Whether tangents show it. They need two logarithms to compare.
pub fn is_non_negative(facts: &PathCondition, gap: &Expr) -> bool {
    let mut below = Contact::ALL.into_iter().map(|contact| lowered(facts, gap, contact));
    gap.atoms().iter().filter_map(argument).count() > 1 && below.any(|low| facts.is_non_negative(&low))
}

/// An expression that is at most `gap`, with the logarithms of the largest arguments alone where signs allow.
pub fn lowered(facts: &PathCondition, gap: &Expr, contact: Contact) -> Expr {
    let gap = Some(gap.substitute(&facts.fixed())).filter(|pinned| !pinned.contents().undefined).unwrap_or(gap.clone());
    let terms = gap.collect(|atom| argument(atom).is_some()).into_iter().filter_map(|(monomial, weight)| {
        let argument = argument(monomial.as_atom()?).filter(|argument| facts.is_positive(argument))?.clone();
        Some(Term { weight, logarithm: Expr::monomial(&monomial), argument })
    });
    let mut rest: Vec<_> = terms.collect();
    let is_within = |term: &Term, whole: &Term| facts.is_non_negative(&(&whole.argument - &term.argument));
    // Logarithms that are all added have nothing to cancel against.
    if rest.iter().all(|term| facts.is_non_negative(&term.weight)) {
        return gap;
    }
    let mut result = gap;
    while let Some(largest) =
        (0..rest.len()).reduce(|best, at| if is_within(&rest[best], &rest[at]) { at } else { best })
    {
        let whole = rest.remove(largest);
        let parts: Vec<_> = rest.extract_if(.., |term| is_within(term, &whole)).collect();
        let total: Expr = parts.iter().map(|part| part.weight.clone()).sum();
        for part in &parts {
            let is_subtracted = facts.is_non_negative(&-&part.weight);
            if !is_subtracted && !facts.is_non_negative(&part.weight) {
                continue;
            }
            let balanced = Some(&part.weight / &total)
                .filter(|share| {
                    share.vars().iter().all(|var| var.sort() == Sort::Probability) && facts.is_positive(share)
                })
                .unwrap_or_else(|| Expr::one() / parts.len() as i64);
            let share = match contact {
                Contact::Balanced => balanced,
                Contact::Outermost => outermost(facts, part, &whole, is_subtracted).unwrap_or(balanced),
            };
            let ratio = &part.argument / (&share * &whole.argument);
            let excess = if is_subtracted { ratio - 1 } else { Expr::one() - ratio.recip() };
            result = result + &part.weight * (share.log() + &whole.logarithm + excess - &part.logarithm);
        }
    }
    result
}

/// The least share that the part stays below if it is subtracted, and else the largest that it stays above.
fn outermost(facts: &PathCondition, part: &Term, whole: &Term, is_subtracted: bool) -> Option<Expr> {
    let mut shares = SHARES.into_iter().map(|(above, below)| Expr::int(above) / below);
    let room = |share: &Expr| share * &whole.argument - &part.argument;
    if is_subtracted {
        shares.find(|share| facts.is_non_negative(&room(share)))
    } else {
        shares.rfind(|share| facts.is_non_negative(&-room(share)))
    }
}

/// Of a logarithm that is no constant.
fn argument(atom: &Atom) -> Option<&Expr> {
    let Kind::Apply(Function::Log, inner) = atom.kind() else { return None };
    inner.first().filter(|argument| argument.as_rational().is_none())
}
