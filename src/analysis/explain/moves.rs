//! Tells how one group of equations was solved: the equations, each move, the closed form and its proof.

use super::pen::{Pen, Say};
use super::{linear, proof, sums};
use crate::algebra::{Cond, Expr, Facts, Piece, Sort, Unknown, Var};
use crate::recurrence::journal::{Entry, Move, Working};
use crate::recurrence::{Component, Equation, Role, System, join};
use crate::report::derivation::Claim;

/// The most moves that are shown for one group of equations.
const MAX_MOVES: usize = 24;

pub fn solved(pen: &Pen, system: &System, working: &Working) {
    let Working { component, forms, entries } = working;
    let mut typed = Vec::new();
    for (unknown, _) in &component.members {
        let original = system.equation(*unknown);
        let (pen, call) = (pen.over(&original.params), Expr::call(*unknown, original.point()));
        let claim = pen.equation(*unknown, original).filter(|claim| !pen.has_shown(claim));
        match original.meaning.as_str() {
            "" => typed.extend(claim.map(Some)),
            meaning => {
                let article = if meaning.starts_with("the ") || meaning.starts_with("how ") { "" } else { "the " };
                let aside =
                    if meaning.contains("the result of") { ", where a list or a tree counts by its size" } else { "" };
                pen.show("{} is {}.", &[&call, &format!("{article}{meaning}{aside}")], [claim]);
            }
        }
    }
    if !typed.is_empty() {
        pen.show(if typed.len() > 1 { "Start from the equations." } else { "Start from the equation." }, &[], typed);
    }
    let is_recursive = component.equations().any(|equation| equation.body.contents().calls);
    let has_changed = component.members.iter().any(|(unknown, own)| own.body != system.equation(*unknown).body);
    if has_changed && (is_recursive || forms.is_err()) {
        pen.show("Put in the closed forms of the other unknowns.", &[], equations(pen, component));
    }
    match forms {
        Err(obstacle) => drop(pen.say("No closed form was found. {}", &[&(*obstacle).to_owned()])),
        Ok(forms) if !is_recursive => {
            let claims = closed_forms(pen, component, forms);
            if claims.iter().flatten().any(|claim| !pen.has_shown(claim)) {
                pen.show("Nothing recurses, so it only remains to substitute and to simplify.", &[], claims);
            }
        }
        Ok(forms) => {
            tell(pen, working);
            let has_moves = entries.iter().any(|entry| matches!(entry, Entry::Move(_) | Entry::Auxiliary(_)));
            let text = if has_moves { "This gives the closed form." } else { "Try a constant." };
            let claims = closed_forms(pen, component, forms);
            if claims.iter().flatten().any(|claim| !pen.has_just_shown(claim)) {
                pen.show(text, &[], claims);
            }
            proof::exact(pen, component, forms, entries);
        }
    }
}

pub fn equations(pen: &Pen, component: &Component) -> Vec<Option<Claim>> {
    component.members.iter().map(|(unknown, own)| pen.over(&own.params).equation(*unknown, own)).collect()
}

pub fn closed_forms(pen: &Pen, component: &Component, forms: &[Expr]) -> Vec<Option<Claim>> {
    let claim = |((unknown, own), form): (&(Unknown, Equation), &Expr)| {
        pen.over(&own.params).equal(&Expr::call(*unknown, own.point()), &own.domain, form)
    };
    component.members.iter().zip(forms).map(claim).collect()
}

/// The moves of a search that succeeded.
pub fn tell(pen: &Pen, working: &Working) {
    let Ok(forms) = &working.forms else { return };
    let is_finite = !forms.iter().any(|form| form.contents().infinity);
    let mut teller = Teller { pen: pen.clone(), component: &working.component, forms, is_finite, next: Next::Same };
    let is_move = |entry: &&Entry| matches!(entry, Entry::Move(_) | Entry::Auxiliary(_) | Entry::Solved(_));
    let moves: Vec<_> = working.entries.iter().filter(is_move).collect();
    for (at, entry) in moves.iter().enumerate().take(MAX_MOVES) {
        match entry {
            Entry::Move(own) => drop(teller.tell(own, at + 1 == moves.len())),
            Entry::Auxiliary(own) | Entry::Solved(own) => drop(teller.auxiliary(own, at + 1 == moves.len())),
            _ => {}
        }
    }
    if moves.len() > MAX_MOVES {
        pen.say("{} more moves of these kinds follow.", &[&(moves.len() - MAX_MOVES).to_string()]);
    }
}

/// What the next auxiliary equation is of.
pub enum Next {
    /// The unknowns at hand.
    Same,
    Named(String),
    /// The sequence at these sizes, which are over the parameter of that equation.
    Residue(Expr),
    /// Unknowns with these names, and so are all later ones.
    Coefficients(Box<Pen>),
    /// It has been told in another way.
    Told,
}

pub struct Teller<'a> {
    pub pen: Pen,
    pub component: &'a Component,
    pub forms: &'a [Expr],
    /// Whether values may be subtracted.
    pub is_finite: bool,
    pub next: Next,
}

impl Teller<'_> {
    /// The first member at these arguments.
    pub fn at(&self, arguments: Vec<Expr>) -> Expr {
        Expr::call(self.component.members[0].0, arguments)
    }

    fn auxiliary(&mut self, working: &Working, is_last: bool) -> Option<()> {
        let (Working { component, forms, .. }, own) = (working, self.component.members[0].0);
        let (first, equation) = component.members.first()?;
        let mut pen = self.pen.over(&equation.params);
        let mut is_same = false;
        match std::mem::replace(&mut self.next, Next::Same) {
            Next::Told => return None,
            Next::Coefficients(named) => {
                pen = named.over(&equation.params);
                self.next = Next::Coefficients(named);
            }
            Next::Named(name) => drop(pen.names.insert(*first, name)),
            Next::Residue(size) => {
                let whole = pen.formula(&self.at(vec![size.clone()]));
                pen.names.insert(*first, self.pen.fresh(&["U", "V", "W"]));
                let when = [self.component.equation(0).admits(std::slice::from_ref(&size))];
                let claim = pen.written(pen.formula(&Expr::call(*first, equation.point())), &when, whole);
                pen.show("The calls keep to one residue, so take the sizes {} by themselves.", &[&size], [claim]);
            }
            Next::Same => {
                is_same = true;
                if !pen.names.contains_key(first) || (first.index == own.index && *first != own) {
                    pen.names.insert(*first, self.pen.names.get(&own)?.clone());
                }
            }
        }
        let claims = equations(&pen, component);
        if claims.iter().flatten().any(|claim| !pen.has_shown(claim)) {
            pen.show(
                if is_same { "It remains to solve this." } else { "The equation of {} is this." },
                &[&Expr::call(*first, equation.point()) as &dyn Say][..usize::from(!is_same)],
                claims,
            );
        }
        tell(&pen, working);
        (!(is_same && is_last && self.forms.len() == 1)).then_some(())?;
        pen.show("So this part is solved.", &[], closed_forms(&pen, component, forms.as_ref().ok()?))
    }

    fn tell(&mut self, own: &Move, is_last: bool) -> Option<()> {
        let (pen, equation) = (&self.pen, self.component.equation(0));
        match own {
            Move::Isolated { call, when, right, value } => self.isolated(call, when, right, value),
            Move::Orbit(orbit) => sums::orbit(pen, orbit, equation, self.is_finite),
            Move::Rewritten { call, pieces, is_exit } => {
                (!is_last || pieces.iter().any(|piece| piece.value.contents().calls)).then_some(())?;
                let text = if *is_exit { "Put in the values that are known by now." } else { "Simplify." };
                let claim = |piece: &Piece| pen.equal(call, piece.facts.conds(), &piece.value);
                pen.show(text, &[], pieces.iter().map(claim))
            }
            Move::History(history) => {
                self.next = sums::history(self, history).unwrap_or(Next::Told);
                Some(())
            }
            Move::Characteristic(own) => linear::characteristic(self, own),
            Move::Coincidence(cond) => pen.say(
                "Where {}, that formula may divide by zero, so the same is done again for this case alone.",
                &[cond],
            ),
            Move::Hypergeometric { size, terms, from } => linear::hypergeometric(self, size, terms, *from),
            Move::Lowered { ratio, previous, inside, is_root } => {
                self.next = Next::Named(linear::lowered(self, ratio, previous, inside, *is_root));
                Some(())
            }
            Move::Residue { size } => {
                self.next = Next::Residue(size.clone());
                Some(())
            }
            Move::Convolution(discriminant) => linear::convolution(pen, discriminant),
            Move::Unfolded(unknown, own) => {
                let (pen, call) = (pen.over(&own.params), Expr::call(*unknown, own.point()));
                let text = "{} is now given by the other unknowns alone. Put this in place of its calls.";
                pen.show(text, &[&call], [pen.equation(*unknown, own)])
            }
            Move::Coefficients { ansatz, passive } => {
                let (mut named, left) = (pen.clone(), pen.formula(&self.at(equation.point())));
                named.names =
                    ansatz.unknowns().into_iter().map(|own| (own, pen.fresh(&["A", "C", "D", "E"]))).collect();
                let text = "No guard depends on {}, and the calls bring in only finitely many terms of that kind. Give \
                            each term an unknown coefficient, and compare coefficients on the two sides.";
                let claim = named.written(left, &equation.domain, named.formula(ansatz));
                let shown = pen.show(text, &[&pen.list(passive.iter().map(Expr::var))], [claim]);
                self.next = Next::Coefficients(Box::new(named));
                shown
            }
            Move::Measured { measure, equation: measured } => {
                let (unknown, mut inner) = (self.component.members[0].0, pen.over(&measured.params));
                inner.names.insert(unknown, pen.fresh(&["U", "V", "W"]));
                let mut outer = pen.clone();
                outer.names = inner.names.clone();
                let right = outer.formula(&Expr::call(unknown, vec![measure.clone()]));
                let link = pen.written(pen.formula(&self.at(equation.point())), &equation.domain, right);
                let claims = [link, inner.equation(unknown, measured)];
                let shown = pen.show("The equation depends on its parameters only through {}.", &[measure], claims);
                self.pen = inner;
                shown
            }
            Move::Halving(own) => linear::halving(pen, own),
            Move::Jump { seed, height, count } => pen.say(
                "The first values have a jump of {} at size {}. Up to the size at hand it occurs {} times, and its \
                 occurrences add up to a geometric sum.",
                &[height, &Expr::int(*seed), count],
            ),
            Move::Walk(back) => linear::walk(&mut self.pen, back),
            Move::Roots(polynomial, variable, roots) => linear::roots(pen, polynomial, variable, roots),
            Move::Stretch(stretch) => linear::stretch(pen, stretch),
            Move::Picked => pen.say(
                "Pick one alternative from each choice. If the solution then satisfies the other alternatives too, the \
                 choices make no difference.",
                &[],
            ),
            Move::Fitted => {
                let text = "No transformation applies. Compute the first values exactly, and fit a combination of powers, \
                            harmonic numbers and exponentials to them. So far that is only a guess.";
                let values = match &equation.params[..] {
                    [size] if self.forms.len() == 1 => linear::first_values(self, size, 0, 5),
                    _ => Vec::new(),
                };
                pen.show(text, &[], values)
            }
            Move::Divergent => pen.say("Guess that the value is infinite wherever the equation recurses.", &[]),
            Move::Counted(counts, bounds) => super::bounds::counted(pen, counts, bounds),
            Move::Template(..) => None,
        }
    }

    fn isolated(&self, call: &Expr, when: &[Cond], right: &Expr, value: &Expr) -> Option<()> {
        let (pen, own) = (&self.pen, Var::fresh("y", Sort::Real));
        let marked = right.map_atoms(&mut |atom| (call.as_atom() == Some(atom)).then(|| Expr::var(&own)));
        let solved = pen.equal(call, when, value);
        if !marked.mentions(&own) {
            let text = "Eliminate {} from the other equations.";
            return pen.show(text, &[call], [solved.filter(|_| self.component.members.len() > 1)]);
        }
        let mut pieces = Facts::of(when).pieces(&marked)?;
        pieces.retain(|piece| piece.value.mentions(&own));
        let is_least = self.component.equation(0).role != Role::Signed;
        let Some((weight, toll)) = join(&pieces).linear_in(&own) else {
            let text = "{} stands on both sides of a polynomial equation. Take its least root that is not negative.";
            return pen.show(text, &[call], [solved]);
        };
        let gap = Expr::one() - &weight;
        match &pieces[..] {
            _ if toll.is_zero() && is_least => {
                pen.show("{} is a multiple of itself with nothing added, so its least value is 0.", &[call], [solved])
            }
            _ if value.contents().infinity => pen.show(
                "{} stands on both sides. Where it has a weight of 1 or more on the right, a positive toll is paid for ever.",
                &[call],
                [solved],
            ),
            [piece] if self.is_finite && !gap.is_zero() && !weight.contents().calls => {
                let moved = pen.written(pen.formula(&(&gap * call)), piece.facts.conds(), pen.formula(&toll));
                let text = "{} stands on both sides, on the right with the weight {}. Move it to the left.";
                pen.show(text, &[call, &weight], [moved]);
                pen.show("Divide by {}.", &[&gap], [solved])
            }
            _ => pen.show("{} stands on both sides. Solve for it.", &[call], [solved]),
        }
    }
}
