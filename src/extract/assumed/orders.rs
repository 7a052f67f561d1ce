//! Twins of the code whose comparisons are all by one assumed order.
//!
//! `below o` is one order for each `o`. In the closure `\a b. charge 1; below o a b` that is a captured variable, and in
//! `def sort o l` a parameter that each recursive call passes on. So one instance of the closure, or one outermost
//! call of `sort`, has one order. Its *specialisation* is a copy in which the calls of `below o` are marked.

use hashbrown::{HashMap, HashSet};

use super::{below, reachable, visit_children};
use crate::base::stack::with_stack;
use crate::calculus::{Comp, CompId, Def, DefId, Node, OrderCall, Program, Value, VarId};

/// Copying stops once this many nodes have been visited.
const MAX_COPIED_NODES: usize = 200_000;

/// A marked mention of the assumed definition.
#[derive(Clone, Copy)]
pub struct OrderSite {
    pub assumption: usize,
    /// How many arguments come before the two that are compared.
    pub fixed: usize,
}

#[derive(Default)]
pub struct Orders {
    /// For the code of a closure or a procedure.
    pub specialisations: HashMap<CompId, CompId>,
    /// For every node of every specialisation.
    pub originals: HashMap<CompId, CompId>,
    pub sites: HashMap<CompId, OrderSite>,
    /// The definitions that are assumed to be orders.
    pub defs: HashSet<DefId>,
}

/// The variables that are known to hold the value of one of the root's own variables.
type Aliases = Vec<(VarId, VarId)>;

impl Orders {
    pub fn add_to(program: &mut Program) -> Orders {
        let (mut orders, mut budget) = (Orders::default(), MAX_COPIED_NODES);
        let calls: Vec<_> = program.assumptions.iter().map(|own| program.order_call(own)).collect();
        if calls.iter().all(Option::is_none) {
            return orders;
        }
        let used = reachable(program, program.defs[program.entry.def.0].body);
        for (assumption, call) in calls.iter().enumerate().filter_map(|(at, call)| Some((at, call.as_ref()?))) {
            orders.defs.insert(call.def);
            let leads = leading_to(program, &used, call.def);
            for (root, own) in roots(program, &leads) {
                if orders.specialisations.contains_key(&root) {
                    continue;
                }
                let mut copy = |own: &[VarId], program: &mut Program| {
                    let mut copier = Copier::new(program, call, &leads, &mut budget);
                    (copier.root(root, own), copier.fixed, copier.originals, copier.sites)
                };
                // A first copy finds the variables that fix the order, and the second follows only those.
                let lengths = (program.nodes.len(), program.defs.len());
                let (_, fixed, ..) = copy(&own, program);
                program.nodes.truncate(lengths.0);
                program.defs.truncate(lengths.1);
                let Some(fixed) = fixed else { continue };
                let own: Vec<_> = own.into_iter().filter(|var| fixed.contains(&Value::Var(*var))).collect();
                let (specialisation, _, originals, sites) = copy(&own, program);
                orders.specialisations.insert(root, specialisation);
                orders.originals.extend(originals);
                let site = OrderSite { assumption, fixed: call.fixed.len() };
                orders.sites.extend(sites.into_iter().map(|code| (code, site)));
            }
        }
        orders
    }
}

/// The computations among `used` from which the definition can be reached.
fn leading_to(program: &Program, used: &HashSet<CompId>, target: DefId) -> HashSet<CompId> {
    let (mut users, mut pending) = (HashMap::<CompId, Vec<CompId>>::new(), Vec::new());
    for &code in used {
        if program.node(code).comp == Comp::Def(target) {
            pending.push(code);
        }
        below(program, code).into_iter().for_each(|child| users.entry(child).or_default().push(code));
    }
    let mut leads = HashSet::new();
    while let Some(code) = pending.pop() {
        if leads.insert(code) {
            pending.extend(users.get(&code).into_iter().flatten());
        }
    }
    leads
}

/// The code of each closure and procedure, with the variables that keep one value throughout it.
fn roots(program: &Program, leads: &HashSet<CompId>) -> Vec<(CompId, Vec<VarId>)> {
    let mut found: Vec<_> = program.defs.iter().map(|def| (def.body, parameters(program, def.body))).collect();
    for &code in leads {
        let mut comp = program.node(code).comp.clone();
        let mut closures = Vec::from_iter(matches!(comp, Comp::Fix(..)).then_some(code));
        visit_children(&mut comp, &mut |child, is_thunk| closures.extend(is_thunk.then_some(*child)));
        found.extend(closures.into_iter().map(|code| (code, program.node(code).free.clone())));
    }
    found.retain(|(code, _)| leads.contains(code));
    found.sort();
    found
}

fn parameters(program: &Program, mut code: CompId) -> Vec<VarId> {
    let mut vars = Vec::new();
    loop {
        code = match &program.node(code).comp {
            Comp::Split(_, _, body) => *body,
            Comp::Lambda(var, body) => {
                vars.push(*var);
                *body
            }
            _ => return vars,
        };
    }
}

struct Copier<'a> {
    program: &'a mut Program,
    call: &'a OrderCall,
    leads: &'a HashSet<CompId>,
    budget: &'a mut usize,
    defs: HashMap<(DefId, Aliases), DefId>,
    copies: HashMap<(CompId, Aliases), CompId>,
    /// The constants and the root's variables that the first marked call is given. Other calls need the same.
    fixed: Option<Vec<Value>>,
    originals: Vec<(CompId, CompId)>,
    sites: Vec<CompId>,
}

impl<'a> Copier<'a> {
    fn new(program: &'a mut Program, call: &'a OrderCall, leads: &'a HashSet<CompId>, budget: &'a mut usize) -> Self {
        let (defs, copies, originals, sites) = Default::default();
        Copier { program, call, leads, budget, defs, copies, fixed: None, originals, sites }
    }

    fn root(&mut self, code: CompId, own: &[VarId]) -> CompId {
        let aliases = own.iter().map(|var| (*var, *var)).collect();
        match self.program.defs.iter().position(|def| def.body == code) {
            Some(def) => {
                let specialisation = self.definition(DefId(def), aliases);
                self.program.defs[specialisation.0].body
            }
            None => self.copy(code, &aliases, &[]),
        }
    }

    fn definition(&mut self, def: DefId, mut aliases: Aliases) -> DefId {
        aliases.sort();
        aliases.dedup();
        if let Some(specialisation) = self.defs.get(&(def, aliases.clone())) {
            return *specialisation;
        }
        let (specialisation, original): (_, Def) = (DefId(self.program.defs.len()), self.program.defs[def.0].clone());
        self.defs.insert((def, aliases.clone()), specialisation);
        self.program.defs.push(original.clone());
        self.program.defs[specialisation.0].body = self.copy(original.body, &aliases, &[]);
        specialisation
    }

    /// `pushed` are the arguments that the enclosing applications give, the next one last.
    fn copy(&mut self, code: CompId, aliases: &Aliases, pushed: &[Value]) -> CompId {
        if !self.leads.contains(&code) || *self.budget == 0 {
            return code;
        }
        *self.budget -= 1;
        if let Some(known) = self.copies.get(&(code, aliases.clone())).filter(|_| pushed.is_empty()) {
            return *known;
        }
        let mut node: Node = self.program.node(code).clone();
        let alias = |value: &Value| aliases.iter().find(|(var, _)| *value == Value::Var(*var)).map(|(_, own)| *own);
        let mut is_site = false;
        match node.comp.clone() {
            Comp::Def(def) if def == self.call.def => is_site = self.is_of_the_order(pushed, &alias),
            Comp::Def(def) => {
                let passed =
                    parameters(self.program, self.program.defs[def.0].body).into_iter().zip(pushed.iter().rev());
                let inner = passed.filter_map(|(param, value)| Some((param, alias(value)?))).collect();
                node.comp = Comp::Def(self.definition(def, inner));
            }
            other => {
                let pushed = if let Comp::Apply(_, value) = other { [pushed, &[value]].concat() } else { Vec::new() };
                visit_children(&mut node.comp, &mut |child, is_thunk| {
                    *child = with_stack(|| self.copy(*child, aliases, if is_thunk { &[] } else { &pushed }));
                });
            }
        }
        let specialisation = CompId(self.program.nodes.len());
        self.program.nodes.push(node);
        self.originals.push((specialisation, code));
        self.sites.extend(is_site.then_some(specialisation));
        if pushed.is_empty() {
            self.copies.insert((code, aliases.clone()), specialisation);
        }
        specialisation
    }

    fn is_of_the_order(&mut self, pushed: &[Value], alias: &dyn Fn(&Value) -> Option<VarId>) -> bool {
        let identity = |(wanted, given): (&Value, &Value)| match (wanted, given) {
            (Value::Var(_), Value::Var(_)) => alias(given).map(Value::Var),
            (Value::Var(_), _) => self.program.is_same_constant(given, given).then(|| given.clone()),
            _ => self.program.is_same_constant(wanted, given).then(|| wanted.clone()),
        };
        let fixed: Option<Vec<_>> = self.call.fixed.iter().zip(pushed.iter().rev()).map(identity).collect();
        let Some(fixed) = fixed.filter(|fixed| fixed.len() == self.call.fixed.len()) else { return false };
        let first = self.fixed.get_or_insert_with(|| fixed.clone());
        first.iter().zip(&fixed).all(|(a, b)| a == b || self.program.is_same_constant(a, b))
    }
}
