//! Tells how one group of equations was solved: the equations, each move, the closed form and its proof.

use super::printer::{Printer, Say};
use super::teller::{Next, Teller};
use super::{linear, proof, sums};
use crate::algebra::{Cond, Expr, PathCondition, Piece, Sort, Unknown, Var};
use crate::recurrence::journal::{Entry, Move, Working};
use crate::recurrence::{Component, Equation, Role, System, join};
use crate::report::derivation::Assertion;

/// The most moves that are shown for one group of equations.
const MAX_MOVES: usize = 24;

pub fn solved(printer: &Printer, system: &System, working: &Working) {
    let Working { component, forms, entries } = working;
    let mut written = Vec::new();
    for (unknown, _) in &component.members {
        let original = system.equation(*unknown);
        let (printer, call) = (printer.over(&original.params), Expr::call(*unknown, original.point()));
        let claim = printer.equation(*unknown, original).filter(|claim| !printer.has_shown(claim));
        match original.meaning.as_str() {
            "" => written.extend(claim.map(Some)),
            meaning => {
                let article = if meaning.starts_with("the ") || meaning.starts_with("how ") { "" } else { "the " };
                let aside =
                    if meaning.contains("the result of") { ", where a list or a tree counts by its size" } else { "" };
                printer.show("{} is {}.", &[&call, &format!("{article}{meaning}{aside}")], [claim]);
            }
        }
    }
    if !written.is_empty() {
        printer.show(
            if written.len() > 1 { "Start from the equations." } else { "Start from the equation." },
            &[],
            written,
        );
    }
    let is_recursive = component.equations().any(|equation| equation.body.contents().calls);
    let has_changed = component.members.iter().any(|(unknown, own)| own.body != system.equation(*unknown).body);
    if has_changed && (is_recursive || forms.is_err()) {
        printer.show("Put in the closed forms of the other unknowns.", &[], equations(printer, component));
    }
    match forms {
        Err(obstacle) => drop(printer.say("No closed form was found. {}", &[&(*obstacle).to_owned()])),
        Ok(forms) if !is_recursive => {
            let claims = closed_forms(printer, component, forms);
            if claims.iter().flatten().any(|claim| !printer.has_shown(claim)) {
                printer.show("Nothing recurses, so it only remains to substitute and to simplify.", &[], claims);
            }
        }
        Ok(forms) => {
            tell(printer, working);
            let has_moves = entries.iter().any(|entry| matches!(entry, Entry::Move(_) | Entry::Auxiliary(_)));
            let text = if has_moves { "This gives the closed form." } else { "Try a constant." };
            let claims = closed_forms(printer, component, forms);
            if claims.iter().flatten().any(|claim| !printer.has_just_shown(claim)) {
                printer.show(text, &[], claims);
            }
            proof::exact(printer, component, forms, entries);
        }
    }
}

pub fn equations(printer: &Printer, component: &Component) -> Vec<Option<Assertion>> {
    component.members.iter().map(|(unknown, own)| printer.over(&own.params).equation(*unknown, own)).collect()
}

pub fn closed_forms(printer: &Printer, component: &Component, forms: &[Expr]) -> Vec<Option<Assertion>> {
    let claim = |((unknown, own), form): (&(Unknown, Equation), &Expr)| {
        printer.over(&own.params).equal(&Expr::call(*unknown, own.point()), &own.domain, form)
    };
    component.members.iter().zip(forms).map(claim).collect()
}

/// The moves of a search that succeeded.
pub fn tell(printer: &Printer, working: &Working) {
    let Ok(forms) = &working.forms else { return };
    let is_finite = !forms.iter().any(|form| form.contents().infinity);
    let mut teller =
        Teller { printer: printer.clone(), component: &working.component, forms, is_finite, next: Next::Same };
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
        printer.say("{} more moves of these kinds follow.", &[&(moves.len() - MAX_MOVES).to_string()]);
    }
}

impl Teller<'_> {
    fn auxiliary(&mut self, working: &Working, is_last: bool) -> Option<()> {
        let (Working { component, forms, .. }, own) = (working, self.component.members[0].0);
        let (first, equation) = component.members.first()?;
        let mut printer = self.printer.over(&equation.params);
        let mut is_same = false;
        match std::mem::replace(&mut self.next, Next::Same) {
            Next::Told => return None,
            Next::Coefficients(named) => {
                printer = named.over(&equation.params);
                self.next = Next::Coefficients(named);
            }
            Next::Named(name) => drop(printer.names.insert(*first, name)),
            Next::Residue(size) => {
                let whole = printer.formula(&self.at(vec![size.clone()]));
                printer.names.insert(*first, self.printer.fresh(&["U", "V", "W"]));
                let when = [self.component.equation(0).admits(std::slice::from_ref(&size))];
                let claim = printer.written(printer.formula(&Expr::call(*first, equation.point())), &when, whole);
                printer.show("The calls keep to one residue, so take the sizes {} by themselves.", &[&size], [claim]);
            }
            Next::Same => {
                is_same = true;
                if !printer.names.contains_key(first) || (first.index == own.index && *first != own) {
                    printer.names.insert(*first, self.printer.names.get(&own)?.clone());
                }
            }
        }
        let claims = equations(&printer, component);
        if claims.iter().flatten().any(|claim| !printer.has_shown(claim)) {
            printer.show(
                if is_same { "It remains to solve this." } else { "The equation of {} is this." },
                &[&Expr::call(*first, equation.point()) as &dyn Say][..usize::from(!is_same)],
                claims,
            );
        }
        tell(&printer, working);
        (!(is_same && is_last && self.forms.len() == 1)).then_some(())?;
        printer.show("So this part is solved.", &[], closed_forms(&printer, component, forms.as_ref().ok()?))
    }

    fn tell(&mut self, own: &Move, is_last: bool) -> Option<()> {
        let (printer, equation) = (&self.printer, self.component.equation(0));
        match own {
            Move::Isolated { call, when, right, value } => self.isolated(call, when, right, value),
            Move::Orbit(orbit) => sums::orbit(printer, orbit, equation, self.is_finite),
            Move::Rewritten { call, pieces, is_exit } => {
                (!is_last || pieces.iter().any(|piece| piece.value.contents().calls)).then_some(())?;
                let text = if *is_exit { "Put in the values that are known by now." } else { "Simplify." };
                let claim = |piece: &Piece| printer.equal(call, piece.facts.conds(), &piece.value);
                printer.show(text, &[], pieces.iter().map(claim))
            }
            Move::History(history) => {
                self.next = sums::history(self, history).unwrap_or(Next::Told);
                Some(())
            }
            Move::Characteristic(own) => linear::characteristic(self, own),
            Move::Coincidence(cond) => printer.say(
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
            Move::Convolution(discriminant) => linear::convolution(printer, discriminant),
            Move::Unfolded(unknown, own) => {
                let (printer, call) = (printer.over(&own.params), Expr::call(*unknown, own.point()));
                let text = "{} is now given by the other unknowns alone. Put this in place of its calls.";
                printer.show(text, &[&call], [printer.equation(*unknown, own)])
            }
            Move::Coefficients { ansatz, passive } => {
                let (mut named, left) = (printer.clone(), printer.formula(&self.at(equation.point())));
                named.names =
                    ansatz.unknowns().into_iter().map(|own| (own, printer.fresh(&["A", "C", "D", "E"]))).collect();
                let text = "No guard depends on {}, and the calls bring in only finitely many terms of that kind. Give \
                            each term an unknown coefficient, and compare coefficients on the two sides.";
                let claim = named.written(left, &equation.domain, named.formula(ansatz));
                let shown = printer.show(text, &[&printer.list(passive.iter().map(Expr::var))], [claim]);
                self.next = Next::Coefficients(Box::new(named));
                shown
            }
            Move::Measured { measure, equation: measured } => {
                let (unknown, mut inner) = (self.component.members[0].0, printer.over(&measured.params));
                inner.names.insert(unknown, printer.fresh(&["U", "V", "W"]));
                let mut outer = printer.clone();
                outer.names = inner.names.clone();
                let right = outer.formula(&Expr::call(unknown, vec![measure.clone()]));
                let link = printer.written(printer.formula(&self.at(equation.point())), &equation.domain, right);
                let claims = [link, inner.equation(unknown, measured)];
                let shown = printer.show("The equation depends on its parameters only through {}.", &[measure], claims);
                self.printer = inner;
                shown
            }
            Move::Halving(own) => linear::halving(printer, own),
            Move::Jump { seed, height, count } => printer.say(
                "The first values have a jump of {} at size {}. Up to the size at hand it occurs {} times, and its \
                 occurrences add up to a geometric sum.",
                &[height, &Expr::int(*seed), count],
            ),
            Move::Walk(back) => linear::walk(&mut self.printer, back),
            Move::Roots(polynomial, variable, roots) => linear::roots(printer, polynomial, variable, roots),
            Move::Stretch(stretch) => linear::stretch(printer, stretch),
            Move::Picked => printer.say(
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
                printer.show(text, &[], values)
            }
            Move::Divergent => printer.say("Guess that the value is infinite wherever the equation recurses.", &[]),
            Move::Counted(counts, bounds) => super::bounds::counted(printer, counts, bounds),
            Move::Template(..) => None,
        }
    }

    fn isolated(&self, call: &Expr, when: &[Cond], right: &Expr, value: &Expr) -> Option<()> {
        let (printer, own) = (&self.printer, Var::fresh("y", Sort::Real));
        let marked = right.map_atoms(&mut |atom| (call.as_atom() == Some(atom)).then(|| Expr::var(&own)));
        let solved = printer.equal(call, when, value);
        if !marked.mentions(&own) {
            let text = "Eliminate {} from the other equations.";
            return printer.show(text, &[call], [solved.filter(|_| self.component.members.len() > 1)]);
        }
        let mut pieces = PathCondition::of(when).pieces(&marked)?;
        pieces.retain(|piece| piece.value.mentions(&own));
        let is_least = self.component.equation(0).role != Role::Signed;
        let Some((weight, toll)) = join(&pieces).linear_in(&own) else {
            let text = "{} stands on both sides of a polynomial equation. Take its least root that is not negative.";
            return printer.show(text, &[call], [solved]);
        };
        let gap = Expr::one() - &weight;
        match &pieces[..] {
            _ if toll.is_zero() && is_least => {
                printer.show("{} is a multiple of itself with nothing added, so its least value is 0.", &[call], [solved])
            }
            _ if value.contents().infinity => printer.show(
                "{} stands on both sides. Where it has a weight of 1 or more on the right, a positive toll is paid for ever.",
                &[call],
                [solved],
            ),
            [piece] if self.is_finite && !gap.is_zero() && !weight.contents().calls => {
                let moved = printer.written(printer.formula(&(&gap * call)), piece.facts.conds(), printer.formula(&toll));
                let text = "{} stands on both sides, on the right with the weight {}. Move it to the left.";
                printer.show(text, &[call, &weight], [moved]);
                printer.show("Divide by {}.", &[&gap], [solved])
            }
            _ => printer.show("{} stands on both sides. Solve for it.", &[call], [solved]),
        }
    }
}
