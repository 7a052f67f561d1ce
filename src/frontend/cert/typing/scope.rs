//! The local variables in scope.

use foldhash::HashMap;

use super::term::LocalId;
use super::types::Ty;

#[derive(Clone, Copy)]
pub struct Local {
    pub id: LocalId,
    pub ty: Ty,
    /// Bound by `fix`: it has a computation type, and runs at each mention.
    pub is_computation: bool,
}

/// A state of the scope to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    depth: usize,
    next: LocalId,
}

#[derive(Default)]
pub struct Scope<'a> {
    /// Of every local so far; empty for one that was made up.
    pub names: Vec<&'a str>,
    visible: HashMap<&'a str, Local>,
    /// Each binding in force, with the one that it hides.
    trail: Vec<(&'a str, Option<Local>)>,
}

impl<'a> Scope<'a> {
    pub fn unnamed(&mut self) -> LocalId {
        self.names.push("");
        self.names.len() - 1
    }

    pub fn bind(&mut self, name: &'a str, ty: Ty, is_computation: bool) -> LocalId {
        let id = self.names.len();
        self.names.push(name);
        self.trail.push((name, self.visible.insert(name, Local { id, ty, is_computation })));
        id
    }

    pub fn get(&self, name: &str) -> Option<Local> {
        self.visible.get(name).copied()
    }

    pub fn visible_names(&self) -> impl Iterator<Item = &'a str> {
        self.trail.iter().map(|(name, _)| *name)
    }

    pub fn mark(&self) -> Mark {
        Mark { depth: self.trail.len(), next: self.names.len() }
    }

    pub fn is_bound_since(&self, mark: Mark, name: &str) -> bool {
        self.get(name).is_some_and(|local| local.id >= mark.next)
    }

    pub fn leave(&mut self, mark: Mark) {
        for (name, hidden) in self.trail.drain(mark.depth..).rev() {
            match hidden {
                Some(local) => self.visible.insert(name, local),
                None => self.visible.remove(name),
            };
        }
    }
}
