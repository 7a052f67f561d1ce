//! Replaces a `uniform` that is only compared by a draw with finitely many outcomes, which changes no denotation.
//!
//! In `x <- uniform; if x < 1/4 then a else if x < 1/2 then b else c` only the interval of `x` counts, so it becomes
//! 1/8, 3/8 or 3/4 with the probabilities 1/4, 1/4 and 1/2. A single `x < v` is a coin of bias `v`, whatever `v` is.

use foldhash::{HashMap, HashSet};

use crate::base::number::{Rational, RationalExt, whole};
use crate::calculus::{Comp, CompId, Comparison, Node, Prim, Program, Value, VarId};

/// Constants longer than this are not worked out.
const LONGEST_CONSTANT: usize = 1000;

/// The same program at these `param`s, with each `uniform` that can be made discrete made so.
pub fn discretise(program: &Program, params: &[Rational]) -> Program {
    let (mut uses, mut bound) = (HashMap::<VarId, Vec<CompId>>::default(), HashMap::default());
    for (at, node) in program.nodes.iter().enumerate() {
        for atom in node.comp.atoms() {
            if let Value::Var(name) = atom {
                uses.entry(*name).or_default().push(CompId(at));
            }
        }
        if let Comp::Bind(first, Some(name), _) = node.comp {
            bound.insert(name, first);
        }
    }
    let constants = Constants { program, params, bound };
    let mut discrete = program.clone();
    for (at, node) in program.nodes.iter().enumerate() {
        let Comp::Bind(first, Some(name), rest) = node.comp else { continue };
        if !matches!(program.node(first).comp, Comp::Prim(Prim::Uniform, _)) {
            continue;
        }
        let sites = uses.get(&name).map_or(&[][..], Vec::as_slice);
        let cut = |&site: &CompId| constants.value(compared(&discrete, site, name)?.1, 4);
        let draw = if let Some(cuts) = sites.iter().map(cut).collect() {
            interval_draw(&mut discrete, cuts)
        } else if let [site] = *sites
            && let Some((is_below, bias)) = compared(&discrete, site, name)
            && runs_at_most_once(program, rest, site, name)
        {
            let bias = bias.clone();
            let [below, above] =
                [!is_below, is_below].map(|is_false| produce(&mut discrete, u8::from(is_false).into()));
            discrete.nodes[site.0].comp = Comp::Choice(bias, below, above);
            produce(&mut discrete, Rational::ZERO)
        } else {
            continue;
        };
        discrete.nodes[at].comp = Comp::Bind(draw, Some(name), rest);
    }
    discrete
}

/// Where the site orders the variable and another value: whether it is true of a variable below, and that value.
fn compared(program: &Program, site: CompId, name: VarId) -> Option<(bool, &Value)> {
    let Comp::Prim(Prim::Compare(comparison), operands) = &program.node(site).comp else { return None };
    let is_less = match comparison {
        Comparison::Less | Comparison::LessOrEqual => true,
        Comparison::Greater | Comparison::GreaterOrEqual => false,
        Comparison::Equal | Comparison::NotEqual => return None,
    };
    Some(if operands[0] == Value::Var(name) { (is_less, &operands[1]) } else { (!is_less, &operands[0]) })
}

/// Whether the site, the one use of the variable, is reached from `start` through no thunk and no `fix`.
fn runs_at_most_once(program: &Program, start: CompId, site: CompId, name: VarId) -> bool {
    let (mut pending, mut seen) = (vec![start], HashSet::default());
    while let Some(id) = pending.pop() {
        let node = program.node(id);
        if !node.free.contains(&name) || !seen.insert(id) {
            continue;
        }
        let captures = |atom: &Value| matches!(atom, Value::Thunk(body) if program.node(*body).free.contains(&name));
        match &node.comp {
            comp if matches!(comp, Comp::Fix(..)) || comp.atoms().any(captures) => return false,
            Comp::Bind(one, _, other) | Comp::IfZero(_, one, other) | Comp::Choice(_, one, other) => {
                pending.extend([one, other]);
            }
            Comp::Lambda(_, body) | Comp::Apply(body, _) | Comp::Split(_, _, body) => pending.push(*body),
            Comp::Case(_, arms) => pending.extend(arms.iter().map(|arm| arm.body)),
            _ => {}
        }
    }
    seen.contains(&site)
}

/// Draws the midpoint of one of the intervals into which the cuts part [0, 1].
fn interval_draw(program: &mut Program, mut cuts: Vec<Rational>) -> CompId {
    cuts.retain(|cut| cut.sign_number() > 0 && *cut < Rational::ONE);
    cuts.extend([Rational::ZERO, Rational::ONE]);
    cuts.sort();
    cuts.dedup();
    let mut lower = produce(program, &cuts[1] / whole(2));
    for ends in cuts[1..].windows(2) {
        let midpoint = produce(program, (&ends[0] + &ends[1]) / whole(2));
        lower = add(program, Comp::Choice(Value::Number(&ends[0] / &ends[1]), lower, midpoint));
    }
    lower
}

fn produce(program: &mut Program, number: Rational) -> CompId {
    add(program, Comp::Produce(Value::Number(number)))
}

fn add(program: &mut Program, comp: Comp) -> CompId {
    program.nodes.push(Node { comp, free: Vec::new(), span: None });
    CompId(program.nodes.len() - 1)
}

struct Constants<'a> {
    program: &'a Program,
    params: &'a [Rational],
    /// The computation whose result each variable names.
    bound: HashMap<VarId, CompId>,
}

impl Constants<'_> {
    /// The number that a value always is, such as `1/3` or `1 - p`, looking through at most `depth` operations.
    fn value(&self, value: &Value, depth: usize) -> Option<Rational> {
        let name = match value {
            Value::Number(number) => return Some(number.clone()),
            Value::Param(index) => return Some(self.params[*index].clone()),
            Value::Var(name) => name,
            _ => return None,
        };
        let Comp::Prim(prim, operands) = &self.program.node(*self.bound.get(name)?).comp else { return None };
        let operand = |at: usize| {
            self.value(operands.get(at)?, depth.checked_sub(1)?).filter(|number| number.bits() <= LONGEST_CONSTANT)
        };
        let (left, right) = (operand(0)?, operand(1)?);
        match prim {
            Prim::Add => Some(left + right),
            Prim::Subtract => Some(left - right),
            Prim::Multiply => Some(left * right),
            Prim::Divide if !right.is_zero() => Some(left / right),
            _ => None,
        }
    }
}
