//! Runs the entry on symbolic arguments, and gathers the size program.

use super::procedures::Frame;
use super::{Executor, Exits, Halt, Path, Premises};
use crate::algebra::{Expr, PathCondition};
use crate::base::work;
use crate::calculus::{LIST, Type};
use crate::extract::domains::values::Val;
use crate::extract::domains::{DOMAINS, Knowledge};
use crate::extract::precision::{Grant, Origin, Origins, Precision};
use crate::extract::tree::{Node, Procedure};
use crate::extract::{Remark, too_large};

#[derive(Clone, Copy)]
pub struct Measure {
    /// Value, length or size.
    pub word: &'static str,
    pub may_be_negative: bool,
}

pub struct SizeProgram {
    /// Those that the entry does not reach have no nodes.
    pub procedures: Vec<Procedure>,
    /// The nodes of the entry, over its sizes.
    pub root: Vec<Node>,
    /// Of the one slot of the entry's result, if every path has such a measure.
    pub measure: Option<Measure>,
    pub premises: Premises,
    /// The premises' search trees, each with its size.
    pub search_trees: Vec<(usize, Expr, Origin)>,
}

/// Why an execution did not end, and what may help the next.
pub struct Stop {
    pub remark: Remark,
    pub suspects: Origins,
    pub wanted: Option<Grant>,
}

impl Executor<'_> {
    /// Runs the entry, and those procedures that have not yet run under this precision.
    pub fn execute(&mut self, precision: &Precision) -> Result<SizeProgram, Stop> {
        (self.precision, self.wanted) = (precision.clone(), None);
        self.procedures.keep(|premises| precision.agrees_with(&premises.descriptions, self.world.program));
        let remark = loop {
            match self.run_entry() {
                Ok(Some(sizes)) => return Ok(sizes),
                Err(Halt::Restart) => self.procedures.keep(|_| false),
                Err(Halt::Stuck(remark)) => break remark,
                _ => {}
            }
        };
        self.suspect_for_stop(&self.frame.premises.descriptions.keys().copied().collect());
        Err(Stop { remark, suspects: std::mem::take(&mut self.suspects), wanted: self.wanted })
    }

    /// `None` if the pass has to be made again.
    fn run_entry(&mut self) -> Result<Option<SizeProgram>, Halt> {
        self.frame = Frame::default();
        let (entry, mut path) = (&self.world.program.entry, self.start(PathCondition::default(), Knowledge::default()));
        let mut sizes = self.question.sizes.iter().enumerate();
        let mut stack: Vec<_> = entry.arguments.iter().map(|own| self.input(&own.ty, &mut sizes, &mut path)).collect();
        stack.reverse();
        let exits = self.run_definition(entry.def, stack, path)?;
        let measure = self.measure(&exits);
        if work::is_exhausted() {
            return Err(Halt::Stuck(too_large()));
        }
        self.check_progress()?;
        if self.must_repeat(true) {
            return Ok(None);
        }
        let mut search_trees = Vec::new();
        for (id, origin) in self.frame.premises.search_trees.clone() {
            let size = self.size_of_result(id).ok_or_else(|| self.stuck("the law of a structure is not known"));
            search_trees.push((id, self.suspecting([origin].into(), size)?, origin));
        }
        let Frame { nodes: root, premises, .. } = std::mem::take(&mut self.frame);
        let procedures = self.procedures.reached(&root, premises.trusted.iter().map(|(id, _)| *id));
        Ok(Some(SizeProgram { procedures, root, measure, premises, search_trees }))
    }

    fn input<'s>(&mut self, ty: &Type, sizes: &mut impl Iterator<Item = (usize, &'s Expr)>, path: &mut Path) -> Val {
        if let Type::Tuple(parts) = ty {
            return Val::tuple(parts.iter().map(|part| self.input(part, sizes, path)).collect());
        }
        let Some((at, size)) = self.world.program.has_size(ty).then(|| sizes.next()).flatten() else {
            return Val::Top;
        };
        DOMAINS.iter().find_map(|domain| domain.input(self, Origin::Input(at), size, path)).unwrap_or_else(
            || match ty {
                Type::Number(_) => Val::Num(size.clone()),
                Type::Data(LIST, _) => Val::opaque_list(size.clone()),
                Type::Data(id, _) if self.world.is_measurable(*id) => Val::Sized(*id, size.clone()),
                _ => Val::Top,
            },
        )
    }

    /// A number, the length of a list or the size of a tree, with the word for it.
    pub(super) fn size_of(&self, value: &Val, path: &Path) -> Option<(Expr, &'static str)> {
        match &path.known.erased(self.world, value) {
            Val::Num(number) => Some((number.clone(), "value")),
            Val::List(list) => Some((path.known.length(list), "length")),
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
