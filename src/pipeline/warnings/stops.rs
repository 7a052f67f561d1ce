//! Looks for runs in which a subtraction stops at 0. Only such a witness gives a warning, so a guard needs no analysis.
//!
//! Each suspect `a - b` becomes a call `minus k a b` with a number `k` of its own. Seeded runs on small inputs then watch
//! `minus` for `a < b`. Such a run is repeated with subtractions going below 0, to see whether anything changes.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::ops::Range;

use foldhash::HashMap;
use rand::{SeedableRng, TryRng};
use rand_chacha::ChaCha8Rng;

use crate::base::diagnostic::{quoted, shortened};
use crate::base::number::{Rational, RationalExt};
use crate::base::work;
use crate::calculus::{Comp, CompId, Comparison, Def, DefId, Difference, Node, Prim, Program, Type, Value, VarId};
use crate::frontend::setting::{Setting, Slot};
use crate::semantics::{Held, Outcome, Relevance, Sampler};
use crate::validate::{Input, argument_shapes, call_text, param_settings, size_points};

const STEPS: u64 = 500_000;
const STEPS_PER_RUN: u64 = 5_000;
/// How often each size is tried, with other draws, keys, shapes and `param`s.
const ROUNDS: usize = 24;
const ENDS: [[u32; 2]; 5] = [[2, 2], [7, 0], [0, 7], [2, 2], [0, 0]];
const LARGEST_SMALL_SIZE: i64 = 6;
const LARGER_SIZES: [i64; 3] = [9, 16, 33];
/// A size is also tried at the program's own numbers and just past them, as in `100 - n`.
const MOST_LITERALS: usize = 6;
const LARGEST_STRUCTURE: i64 = 200;

pub struct Stop {
    pub difference: Difference,
    pub operands: [String; 2],
    /// The call of the entry, quoted, and the values of the `param`s.
    pub run: String,
}

/// At most so many of the suspect subtractions, each with a run in which its stopping at 0 makes a difference.
pub fn find(setting: &Setting, most: usize) -> Vec<Stop> {
    let Some((program, minus, count)) = watched(&setting.program) else { return Vec::new() };
    let fixed = |slots: &[Slot]| slots.iter().map(|slot| slot.fixed.clone()).collect::<Vec<_>>();
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let points = points(&setting.program, &fixed(&setting.sizes), rng);
    let params = param_settings(&program.params, &fixed(&setting.params));
    let mut search =
        Search { relevance: &Relevance::new(&program), minus, spent: 0, weight: program.var_names.len() as u64 / 16 };
    let (mut inputs, mut stops) = (HashMap::default(), BTreeMap::new());
    let steps = STEPS_PER_RUN.max(STEPS / 3 / points.len() as u64);
    for (round, point) in (0..ROUNDS).flat_map(|round| (0..points.len()).map(move |point| (round, point))) {
        let is_over = |search: &Search| search.spent > STEPS || work::is_late();
        if is_over(&search) || stops.len() >= count.min(most) {
            break;
        }
        let inputs: &Vec<_> = inputs.entry(point).or_insert_with(|| {
            argument_shapes(&program, &points[point], rng).into_iter().flatten().map(Input::new).collect()
        });
        let Some(input) = inputs.get(round % inputs.len().max(1)) else { continue };
        let orders = input.some_orders(rng);
        let run = Run {
            arguments: input.arguments(&orders[round % orders.len()]),
            params: &params[round % params.len()],
            draws: Draws { source: ChaCha8Rng::from_rng(rng), ends: ENDS[round % ENDS.len()] },
            steps: if round == 0 { steps } else { STEPS_PER_RUN },
        };
        for (site, operands) in search.stops(&run) {
            if !stops.contains_key(&site) && !is_over(&search) && search.matters(&run, site) {
                let operands = operands.map(|operand| shortened(&operand.to_string()));
                let run = run_text(&program, &run.arguments, run.params);
                stops.insert(site, Stop { difference: program.suspects.differences[site], operands, run });
            }
        }
    }
    stops.into_values().take(most).collect()
}

/// All that decides one run.
struct Run<'a> {
    arguments: Vec<Value>,
    params: &'a [Rational],
    draws: Draws,
    steps: u64,
}

struct Search<'p> {
    relevance: &'p Relevance<'p>,
    minus: DefId,
    spent: u64,
    /// The steps that setting up a run counts for.
    weight: u64,
}

impl<'p> Search<'p> {
    /// Lends a sampler for which the suspects in `signed` go below 0.
    fn with_sampler<T>(&mut self, run: &Run, signed: Range<usize>, task: impl FnOnce(&mut Sampler<'p>) -> T) -> T {
        let ends = [signed.start, signed.end].map(Rational::from);
        let mut sampler = Sampler::new(self.relevance, &[run.params, &ends].concat());
        let outcome = task(&mut sampler);
        self.spent += sampler.steps_spent() + self.weight;
        outcome
    }

    /// The suspects that stop in this run, each with the first operands at which it does.
    fn stops(&mut self, run: &Run) -> BTreeMap<usize, [Rational; 2]> {
        let minus = self.minus;
        self.with_sampler(run, 0..0, |sampler| {
            let calls = sampler.watch(&run.arguments, (minus, 3), run.steps, &mut run.draws.clone());
            let number = |held| if let Value::Number(number) = sampler.read(held)? { Some(number) } else { None };
            let stop = |call: &Vec<Held>| {
                let (left, right) = (number(call[1])?, number(call[2])?);
                (left < right).then_some((usize::try_from(number(call[0])?.as_i64()?).ok()?, [left, right]))
            };
            calls.iter().rev().filter_map(stop).fold(BTreeMap::new(), |mut stops, (site, operands)| {
                stops.insert(site, operands);
                stops
            })
        })
    }

    /// False if the run has the same cost and the same end when the suspect goes below 0, as with `n * (n - 1)`.
    /// One stop may hide another, as in `(x - 3) * (x - 3)`, so it is also tried together with those before or after it.
    fn matters(&mut self, run: &Run, site: usize) -> bool {
        let mut end = |signed| {
            self.with_sampler(run, signed, |sampler| {
                match sampler.run(&run.arguments, run.steps, &mut run.draws.clone()) {
                    Outcome::Returned(result) => (sampler.paid(), Ok(sampler.read(result))),
                    Outcome::Failed(_) => (sampler.paid(), Err("failed")),
                    Outcome::Unfinished => (sampler.paid(), Err("unfinished")),
                }
            })
        };
        let pairs = [(0..0, site..site + 1), (0..site, 0..site + 1), (site + 1..usize::MAX, site..usize::MAX)];
        // The first suspect has none before it.
        pairs.into_iter().skip(usize::from(site == 0)).any(|(without, with)| end(without) != end(with))
    }
}

/// The program with a call of one new definition for each suspect that can stop, and how many of those there are. Two
/// values after those of the `param`s are the ends of the range of suspects that are not to stop.
fn watched(program: &Program) -> Option<(Program, DefId, usize)> {
    let suspects = program.suspects.differences.iter().enumerate();
    let sites: HashMap<_, _> = suspects.map(|(site, each)| ((each.span.start, each.span.end), site)).collect();
    let subtractions = program.nodes.iter().enumerate().filter_map(|(at, node)| {
        let (Comp::Prim(Prim::Monus, operands), Some(span)) = (&node.comp, node.span) else { return None };
        Some((at, *sites.get(&(span.start, span.end))?, operands))
    });
    let subtractions: Vec<_> = subtractions.collect();
    let count = subtractions.iter().map(|(_, site, _)| site).collect::<BTreeSet<_>>().len();
    let mut watched = (count > 0).then(|| program.clone())?;
    let mut add = |comp: Comp, free: &[VarId]| {
        watched.nodes.push(Node { comp, free: free.to_vec(), span: None });
        CompId(watched.nodes.len() - 1)
    };
    let [site, left, right, is_from_start, is_below_end, is_signed] =
        [0, 1, 2, 3, 4, 5].map(|at| VarId(program.var_names.len() + at));
    let [signed, stopping] = [Prim::Subtract, Prim::Monus]
        .map(|prim| add(Comp::Prim(prim, vec![Value::Var(left), Value::Var(right)]), &[left, right]));
    // Both ways take as many steps, so that runs which are cut off compare. True is 0, so a sum is an `and`.
    let body = add(Comp::IfZero(Value::Var(is_signed), signed, stopping), &[left, right, is_signed]);
    let ends = [is_from_start, is_below_end];
    let both = add(Comp::Prim(Prim::Add, ends.map(Value::Var).into()), &ends);
    let body = add(Comp::Bind(both, Some(is_signed), body), &[left, right, is_from_start, is_below_end]);
    let [from_start, below_end] = [(0, Comparison::GreaterOrEqual), (1, Comparison::Less)].map(|(end, comparison)| {
        let compared = vec![Value::Var(site), Value::Param(program.params.len() + end)];
        add(Comp::Prim(Prim::Compare(comparison), compared), &[site])
    });
    let body = add(Comp::Bind(below_end, Some(is_below_end), body), &[site, left, right, is_from_start]);
    let body = add(Comp::Bind(from_start, Some(is_from_start), body), &[site, left, right]);
    let body = add(Comp::Lambda(right, body), &[site, left]);
    let body = add(Comp::Lambda(left, body), &[site]);
    let (body, minus) = (add(Comp::Lambda(site, body), &[]), DefId(program.defs.len()));
    let mention = add(Comp::Def(minus), &[]);
    let mut calls = Vec::new();
    for (at, site, operands) in subtractions {
        let call = add(Comp::Apply(mention, Value::Number(site.into())), &[]);
        let free = if let Value::Var(name) = &operands[0] { std::slice::from_ref(name) } else { &[] };
        calls.push((at, Comp::Apply(add(Comp::Apply(call, operands[0].clone()), free), operands[1].clone())));
    }
    calls.into_iter().for_each(|(at, call)| watched.nodes[at].comp = call);
    watched.var_names.extend([const { String::new() }; 6]);
    watched.defs.push(Def { name: String::new(), body });
    Some((watched, minus, count))
}

/// Values for all sizes at once, the smallest first.
fn points(program: &Program, fixed: &[Option<Rational>], rng: &mut ChaCha8Rng) -> Vec<Vec<Rational>> {
    let types: Vec<_> = program.sized_arguments().into_iter().map(|argument| argument.ty).collect();
    let mut points = size_points(&types, fixed, LARGEST_SMALL_SIZE, rng);
    let atoms = program.nodes.iter().flat_map(|node| node.comp.atoms());
    let literals = atoms.filter_map(|atom| if let Value::Number(number) = atom { number.as_i64() } else { None });
    let literals: BTreeSet<_> = literals.filter(|literal| *literal >= LARGEST_SMALL_SIZE).collect();
    let near = literals.into_iter().take(MOST_LITERALS).flat_map(|literal| [literal, literal.saturating_add(1)]);
    for size in near.chain(LARGER_SIZES).collect::<BTreeSet<_>>() {
        let value = |(ty, fixed): (&Type, &Option<Rational>)| {
            let size = if matches!(ty, Type::Number(_)) { size } else { size.min(LARGEST_STRUCTURE) };
            fixed.clone().unwrap_or_else(|| size.into())
        };
        let point: Vec<_> = types.iter().zip(fixed).map(value).collect();
        if !points.contains(&point) {
            points.push(point);
        }
    }
    points
}

fn run_text(program: &Program, arguments: &[Value], params: &[Rational]) -> String {
    let numbers = arguments.iter().map(|argument| match argument {
        Value::Number(number) if number.is_int() && number.sign_number() >= 0 => format!(" {number}"),
        Value::Number(number) => format!(" ({number})"),
        _ => String::new(),
    });
    let call =
        call_text(program, arguments).unwrap_or_else(|| program.entry.name.clone() + &numbers.collect::<String>());
    let values: Vec<_> =
        program.params.iter().zip(params).map(|(param, value)| format!("{} = {value}", param.name)).collect();
    quoted(&call) + if values.is_empty() { "" } else { " with " } + &values.join(" and ")
}

/// Draws that favour the ends of their range, so that a rare branch is soon taken.
#[derive(Clone)]
struct Draws {
    source: ChaCha8Rng,
    /// How many of eight are near the low end, and how many near the high one.
    ends: [u32; 2],
}

impl TryRng for Draws {
    type Error = Infallible;

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let draw = self.source.try_next_u64()?;
        Ok(match self.source.try_next_u32()? % 8 {
            pick if pick < self.ends[0] => draw >> 32,
            pick if pick < self.ends[0] + self.ends[1] => !(draw >> 32),
            _ => draw,
        })
    }

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.try_next_u64()? >> 32) as u32)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.source.try_fill_bytes(bytes)
    }
}
