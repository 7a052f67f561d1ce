//! Runs the entry on symbolic arguments, and gathers the size program.

use std::collections::BTreeSet;

use super::calls::Frame;
use super::definitions::Definitions;
use super::priced::Chains;
use super::{Executor, Exits, Halt, Path, Setting};
use crate::algebra::{Expr, Facts};
use crate::calculus::{Inputs, LIST, Program, Type};
use crate::extract::domains::deferred::{FIRST_LOCAL, erased};
use crate::extract::domains::keys::Keys;
use crate::extract::domains::values::{Recipe, Val, World};
use crate::extract::tree::{Node, Procedure};
use crate::extract::{Question, Remark};

#[derive(Clone, Copy)]
pub struct Measure {
    /// Value, length or size.
    pub word: &'static str,
    pub may_be_negative: bool,
}

pub struct SizeProgram {
    pub setting: Setting,
    pub procedures: Vec<Procedure>,
    /// The nodes of the entry, over its sizes.
    pub root: Vec<Node>,
    /// Of the one slot of the entry's result, if every path has such a measure.
    pub measure: Option<Measure>,
    /// The procedures that were taken to end.
    pub trusted: BTreeSet<usize>,
    /// The procedures that were taken to give their trees a root of uniform rank, each with the size of its tree.
    pub search_trees: Vec<(usize, Expr)>,
    pub compares_keys: bool,
    /// Whether it guessed at a comparison of untracked values.
    pub compares_opaque: bool,
    pub has_guessed: bool,
    /// The assumed orders that decided a comparison.
    pub orders_used: BTreeSet<usize>,
    /// Whether an assumed order is ever given anything but two different keys.
    pub may_meet_equals: bool,
}

pub fn execute(question: &Question, world: &World, setting: Setting) -> Result<SizeProgram, Remark> {
    let mut executor = Executor {
        world,
        params: question.params,
        setting,
        definitions: Definitions::of(world.program),
        key_field: setting.keys.and(key_field(world.program)),
        instances: Vec::new(),
        by_code: hashbrown::HashMap::new(),
        open: Vec::new(),
        visits: 0,
        frame: Frame::default(),
        span: None,
        site: None,
        shared_indices: BTreeSet::new(),
        correlated: BTreeSet::new(),
        trusted: BTreeSet::new(),
        compares_keys: false,
        compares_opaque: false,
        draws_ranks: false,
        may_meet_equals: false,
        orders_used: BTreeSet::new(),
        has_guessed: false,
        serials: FIRST_LOCAL,
        chains: Chains::default(),
    };
    let measure = loop {
        executor.frame = Frame::default();
        let mut path = executor.start(Facts::default(), Keys::default());
        let entry = &world.program.entry;
        let mut sizes = question.sizes.iter();
        let arguments: Vec<_> =
            entry.arguments.iter().map(|a| executor.input(&a.ty, &mut sizes, &mut path.keys)).collect();
        match executor.run_definition(entry.def, arguments.into_iter().rev().collect(), path) {
            _ if executor.restarts_for_chains() => {}
            Err(Halt::Stuck(remark)) => return Err(remark),
            Ok(exits) if !executor.has_shared_index() => {
                let measure = executor.measure(&exits);
                if !executor.has_correlated_result(true) {
                    break measure;
                }
            }
            _ => {}
        }
    };
    let search_trees = executor.search_trees().filter(|_| !executor.is_misled());
    let search_trees = search_trees.ok_or_else(|| executor.remark("the law of a structure is not known"))?;
    let Executor {
        instances,
        frame,
        trusted,
        compares_keys,
        compares_opaque,
        draws_ranks,
        orders_used,
        may_meet_equals,
        has_guessed,
        ..
    } = executor;
    let orders_used = if draws_ranks { orders_used } else { BTreeSet::new() };
    let procedures = instances.into_iter().map(|instance| instance.procedure).collect();
    Ok(SizeProgram {
        setting,
        procedures,
        root: frame.nodes,
        measure,
        trusted,
        search_trees,
        has_guessed,
        compares_keys,
        compares_opaque,
        orders_used,
        may_meet_equals,
    })
}

/// Which field of a record is its key: the first number in the first list of tuples among the arguments.
pub fn key_field(program: &Program) -> Option<usize> {
    program.sized_arguments().iter().find_map(|argument| match &argument.ty {
        Type::Data(LIST, inner) => match &inner[..] {
            [Type::Tuple(fields)] => fields.iter().position(|field| matches!(field, Type::Number(_))),
            _ => None,
        },
        _ => None,
    })
}

/// Whether the elements of an argument of this type can be keys.
pub fn holds_keys(ty: &Type, key_field: Option<usize>) -> bool {
    let Type::Data(LIST, inner) = ty else { return false };
    match &inner[..] {
        [Type::Tuple(fields)] => matches!(key_field.and_then(|at| fields.get(at)), Some(Type::Number(_))),
        other => matches!(other, [Type::Number(_) | Type::Variable(_)]),
    }
}

impl Executor<'_> {
    fn input(&mut self, ty: &Type, sizes: &mut std::slice::Iter<Expr>, keys: &mut Keys) -> Val {
        if let Type::Tuple(parts) = ty {
            return Val::tuple(parts.iter().map(|part| self.input(part, sizes, keys)).collect());
        }
        let Some(size) = self.world.program.has_size(ty).then(|| sizes.next().cloned()).flatten() else {
            return Val::Top;
        };
        match (ty, self.setting.keys) {
            (Type::Number(_), _) => Val::Num(size),
            (_, Some(order)) if holds_keys(ty, self.key_field) => keys.input(size, order == Inputs::Random),
            _ if holds_keys(ty, None) && self.setting.laziness.is_some_and(|own| own.shuffles_inputs) => {
                let source = self.serial();
                self.lazy(Recipe::Shuffled, source, vec![Val::Num(size)])
            }
            (Type::Data(LIST, _), _) => Val::opaque_list(size),
            (Type::Data(id, _), _) if self.world.is_measurable(*id) => Val::Sized(*id, size),
            _ => Val::Top,
        }
    }

    /// A number, the length of a list or the size of a tree, with the word for it.
    pub(super) fn size_of(&self, value: &Val, path: &Path) -> Option<(Expr, &'static str)> {
        match &erased(self.world, &path.deferred.resolved(self.world, value)) {
            Val::Num(number) => Some((number.clone(), "value")),
            Val::List(list) => Some((path.keys.length(list), "length")),
            other => self.world.size(other).map(|(_, size)| (size, "size")),
        }
    }

    /// Makes the entry return the size of its result.
    fn measure(&mut self, exits: &Exits) -> Option<Measure> {
        let sizes: Vec<_> = exits.iter().map(|(path, value)| self.size_of(value, path)).collect::<Option<_>>()?;
        for ((path, _), (size, _)) in exits.iter().zip(&sizes) {
            self.frame.nodes[path.node] = Node::Return { outcome: 0, slots: vec![size.clone()] };
        }
        let is_signed = |((path, _), (size, _)): (&(Path, Val), &(Expr, &str))| !path.facts.is_non_negative(size);
        let word = sizes.first().map_or("value", |(_, word)| word);
        Some(Measure { word, may_be_negative: exits.iter().zip(&sizes).any(is_signed) })
    }
}
