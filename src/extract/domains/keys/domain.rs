//! Keys by rank, behind the interface of the domains.

use std::cmp::Ordering;

use super::{Record, records};
use crate::algebra::Expr;
use crate::base::diagnostic::Span;
use crate::calculus::{CompId, Comparison, Prim, Program};
use crate::extract::domains::values::{List, Rest, Val};
use crate::extract::domains::{Blur, Domain, Next, Secrets, Taken};
use crate::extract::interpret::{Executor, Exits, Halt, Invocation, Path, answers};
use crate::extract::precision::{Description, Grant, Grants, Origin};
use crate::extract::tree::Node;
use crate::recurrence::journal;

/// The place that chose each key, while a journal is kept.
pub type Picks = Vec<(usize, Span)>;

pub struct Ranks;

impl Domain for Ranks {
    fn descriptions(&self, origin: Origin, grants: &Grants, program: &Program) -> Vec<Description> {
        if origin == Origin::Records && grants.contains(&Grant::KeysOverNumbers) {
            return vec![Description::KeyAlone];
        }
        let (Origin::Input(at), true) = (origin, grants.contains(&Grant::DistinctKeys)) else { return Vec::new() };
        let ranked = |record| Description::Ranked { record, is_shuffled: grants.contains(&Grant::RandomOrder) };
        records(&program.sized_arguments()[at].ty, program).into_iter().map(ranked).collect()
    }

    fn input(&self, executor: &mut Executor, origin: Origin, size: &Expr, path: &mut Path) -> Option<Val> {
        let Description::Ranked { record, is_shuffled } = executor.describe(origin) else { return None };
        let list = path.known.keys.input(size.clone(), is_shuffled, record);
        if !record.is_bare() {
            executor.leak([&list], path);
        }
        Some(list)
    }

    fn store(&self, executor: &mut Executor, element: &mut Val, path: &mut Path) {
        if let Some((key @ Val::Key(_), record)) = Record::find(element)
            && Record::of(element).is_none()
            && executor.describe(Origin::Records) == Description::KeyAlone
        {
            let bare = record.around(key.clone());
            executor.leak([&*element], path);
            *element = bare;
        }
    }

    fn primitive(
        &self,
        executor: &mut Executor,
        _: CompId,
        prim: Prim,
        operands: &[Val],
        path: &Path,
    ) -> Option<Exits> {
        // Keys of an assumed order say nothing of how they compare as numbers.
        let (Prim::Compare(comparison), [Val::Key(a), Val::Key(b)], false) =
            (prim, operands, path.known.keys.is_assumed)
        else {
            return None;
        };
        let asks_order = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let orders = match executor.keys_coincide(path, *a, *b) {
            Some(false) if !asks_order => vec![(path.clone(), Ordering::Less)],
            _ => executor.compare_keys(path.clone(), *a, *b),
        };
        Some(answers(comparison, orders))
    }

    fn head(&self, executor: &mut Executor, list: &List, path: &Path) -> Option<Vec<Taken>> {
        let Rest::Keys(row) = list.rest else { return None };
        Some(executor.key_head(path.clone(), row))
    }

    fn element(
        &self,
        executor: &mut Executor,
        code: CompId,
        list: &List,
        index: &Expr,
        path: &Path,
    ) -> Option<Vec<Taken>> {
        executor.frame.notes.indices.note_use(Some(code), index);
        let length = path.known.length(list);
        let mut taken = executor.key_at(path, list, |executor| executor.claim_uniform(code, index, &length, path))?;
        taken.iter_mut().for_each(|(path, element, _)| executor.note_pick(path, element, Some(index)));
        Some(taken)
    }

    fn call(&self, executor: &mut Executor, call: Invocation, path: Path, next: Next) -> Result<Exits, Halt> {
        if path.known.keys.bag_count() == 0 {
            return next.call(executor, call, path);
        }
        let key = match next.call(executor, call.clone(), path.clone()) {
            Err(Halt::Cut(key)) => key,
            other => return other,
        };
        let mut exits = Vec::new();
        for path in executor.cut(path, key) {
            exits.extend(self.call(executor, call.clone(), path, next)?);
        }
        Ok(exits)
    }

    fn retracts(&self, executor: &mut Executor, is_entry: bool) -> bool {
        let is_guess = |node: &Node| matches!(node, Node::Nondeterministic(..));
        executor.frame.premises.guesses_an_order |=
            executor.frame.notes.effects.compared != 0 && executor.frame.nodes.iter().any(is_guess);
        if is_entry {
            // The inputs with ranks were given one bag each, in order.
            let (compared, premises) = (executor.frame.notes.effects.compared, &mut executor.frame.premises);
            let ranked = premises.refined().filter(|(_, own)| matches!(own, Description::Ranked { .. }));
            let inputs: Vec<_> = ranked.map(|(origin, _)| origin).collect();
            premises.compared.extend(super::members(compared).filter_map(|bag| inputs.get(bag)));
        }
        executor.has_shared_index()
    }

    fn secrets(&self, executor: &mut Executor, part: &Val, path: &Path, secrets: &mut Secrets) {
        secrets.bags |= path.known.keys.given_in(part);
        let mut note = |number: &Expr| executor.frame.notes.indices.note_use(None, number);
        match part {
            Val::Num(number) | Val::Sized(_, number) => note(number),
            Val::List(list) if !matches!(list.rest, Rest::Keys(_)) => note(&path.known.length(list)),
            _ => {}
        }
    }

    fn blur(&self, _: &Executor, part: &Val, path: &Path) -> Blur {
        match part {
            Val::Key(_) => Blur::Arrangement,
            Val::List(list) => match list.rest {
                Rest::Keys(row) if path.known.keys.whole(row).record.is_bare() => Blur::Arrangement,
                Rest::Keys(_) => Blur::Data,
                Rest::Parts(_) => Blur::None,
            },
            _ => Blur::None,
        }
    }
}

impl Executor<'_> {
    /// Notes that a key was chosen here, or else by the draw of its index.
    pub(super) fn note_pick(&self, path: &mut Path, element: &Val, index: Option<&Expr>) {
        if let (true, Some((key, _))) = (journal::is_kept(), Record::of(element)) {
            let drawn = index.and_then(Expr::as_var).and_then(|var| self.draw_of(var)?.span);
            path.known.picks.extend(drawn.or(self.span).map(|span| (key, span)));
        }
    }
}
