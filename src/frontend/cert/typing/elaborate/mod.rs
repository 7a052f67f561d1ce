//! From checked terms to the core, for the instances that the entry and the assumptions can reach.

mod body;
mod branch;

use foldhash::HashMap;

use super::builder::Builder;
use super::checker::Checker;
use super::declarations::Source;
use super::instances::{InstanceId, Instances};
use super::numbers::Level;
use crate::base::diagnostic::Diagnostic;
use crate::calculus::{Assumption, CompId, Def, DefId, Program, Value, VarId};
use crate::frontend::cert::syntax::{Assume, Statement};

struct Elaborator<'c> {
    checker: &'c Checker<'c>,
    builder: Builder,
    instances: Instances,
    /// The definition and instance behind each [`DefId`].
    requested: Vec<(usize, InstanceId)>,
    ids: HashMap<(usize, InstanceId), DefId>,
    /// The bodies of those that are done.
    bodies: Vec<CompId>,
    /// The one being elaborated.
    instance: InstanceId,
    /// What each local stands for: a value that is cheap to repeat.
    locals: Vec<Option<Value>>,
    /// The parts of the variables that name a tuple built in plain sight.
    known_tuples: HashMap<VarId, Vec<Value>>,
}

/// The core of the entry, and of those `others` that it does not reach.
pub fn program(checker: &Checker, entry: usize, others: &[usize]) -> Result<Program, Diagnostic> {
    let mut elaborator = Elaborator {
        checker,
        builder: Builder::default(),
        instances: Instances::default(),
        requested: Vec::new(),
        ids: HashMap::default(),
        bodies: Vec::new(),
        instance: 0,
        locals: vec![None; checker.scope.names.len()],
        known_tuples: HashMap::default(),
    };
    let suspects = checker.suspects(entry);
    let entry = checker.entry(entry, elaborator.root(entry)?, &[]);
    let mut assumptions = Vec::new();
    for (index, definition) in checker.declared.definitions.iter().enumerate() {
        if let Source::Assumption(assume) = definition.source {
            assumptions.push(elaborator.assumption(index, assume)?);
        }
    }
    let mut is_reached = vec![false; checker.declared.definitions.len()];
    elaborator.requested.iter().for_each(|&(definition, _)| is_reached[definition] = true);
    for &other in others.iter().filter(|&&other| !is_reached[other]) {
        elaborator.root(other)?;
    }
    let Elaborator { builder, requested, bodies, .. } = elaborator;
    let declared = &checker.declared;
    let def =
        |((definition, _), body): ((usize, _), _)| Def { name: declared.definitions[definition].name.to_owned(), body };
    Ok(Program {
        nodes: builder.nodes,
        defs: requested.into_iter().zip(bodies).map(def).collect(),
        types: declared.types.clone(),
        constructors: declared.constructors.clone(),
        params: declared.params.clone(),
        var_names: builder.var_names,
        assumptions,
        entry,
        suspects,
    })
}

impl Elaborator<'_> {
    /// Elaborates a definition at its least number types.
    fn root(&mut self, definition: usize) -> Result<DefId, Diagnostic> {
        let instance = self.instances.select(self.checker, definition, [])?;
        self.complete(definition, instance)
    }

    fn request(&mut self, definition: usize, instance: InstanceId) -> DefId {
        *self.ids.entry((definition, instance)).or_insert_with(|| {
            self.requested.push((definition, instance));
            DefId(self.requested.len() - 1)
        })
    }

    /// Elaborates an instance and all that it reaches.
    fn complete(&mut self, definition: usize, instance: InstanceId) -> Result<DefId, Diagnostic> {
        let (id, checker) = (self.request(definition, instance), self.checker);
        while let Some(&(index, instance)) = self.requested.get(self.bodies.len()) {
            let definition = &checker.declared.definitions[index];
            (self.instance, self.builder.in_prelude) = (instance, definition.is_in_prelude());
            let body = self.body(checker.typed(index).term.as_ref().expect("the program has no errors"));
            self.bodies.push(body);
            if self.builder.is_too_large() {
                let mut error = Diagnostic::new("the program is too large");
                error
                    .labels
                    .extend((!definition.is_in_prelude()).then(|| (definition.span, "from here on".to_owned())));
                return Err(error.hint("thousands of variables may be in use at once; keep such values in a list"));
            }
        }
        Ok(id)
    }

    fn assumption(&mut self, index: usize, assume: &Assume) -> Result<Assumption, Diagnostic> {
        let checker = self.checker;
        let levels = if matches!(assume.statement, Statement::Order) { self.levels_in_use(index)? } else { Vec::new() };
        let instance = self.instances.select(checker, index, levels.iter().copied())?;
        let subject = checker.entry(index, self.complete(index, instance)?, &levels);
        let lines = checker.text[assume.span.start..assume.span.end].lines();
        let words = lines.flat_map(|line| line.split("--").next().unwrap_or_default().split_whitespace());
        let claim = checker.claim(assume, &subject)?;
        Ok(Assumption { text: words.collect::<Vec<_>>().join(" "), span: assume.span, subject, claim })
    }

    /// An order is assumed of the function that the program runs, so its numbers are widened until it calls only
    /// instances that the entry reaches. Failing that, they are the least.
    fn levels_in_use(&mut self, index: usize) -> Result<Vec<Level>, Diagnostic> {
        let (checker, numbers) = (self.checker, &self.checker.types.numbers.all);
        for level in Level::ALL {
            let levels: Vec<_> = checker.typed(index).numbers.iter().map(|&id| level.min(numbers[id].most)).collect();
            let instance = self.instances.select(checker, index, levels.iter().copied())?;
            if self.instances.all[instance].callees.iter().all(|callee| self.ids.contains_key(callee)) {
                return Ok(levels);
            }
        }
        Ok(Vec::new())
    }
}
