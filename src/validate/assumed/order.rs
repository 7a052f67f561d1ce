//! Tests an assumed order on the values that the program passes to it.
//!
//! The calls of one run are grouped by their fixed arguments. Within a group every pair of a few values is compared,
//! also those that the program never did: `a ≤ b` fails at once, as it puts a value before itself.

use rand_chacha::ChaCha8Rng;

use super::{Trial, some_arguments};
use crate::base::number::Rational;
use crate::base::work;
use crate::calculus::{CONS, NIL, OrderCall, Program, Value};
use crate::semantics::{Held, Outcome, Relevance, Sampler, Weight};

const STEPS: u64 = 1_500_000;
const STEPS_PER_COMPARISON: u64 = 20_000;
/// Small sizes come first and often, as they give the plainest counterexamples.
const SIZES: [i64; 14] = [2, 3, 3, 4, 4, 5, 6, 6, 8, 8, 12, 16, 24, 32];
/// The most values of one group, and the most groups of one run.
const MOST_VALUES: usize = 8;
const MOST_GROUPS: usize = 4;

/// Values that met under the same fixed arguments.
struct Group {
    fixed: Vec<(Held, Value)>,
    values: Vec<(Held, Value)>,
    /// A value that was compared with an equal one.
    tie: Option<Value>,
}

fn has_repeats(input: &Value) -> bool {
    match input {
        Value::List(items) if (0..items.len()).any(|at| items[..at].contains(&items[at])) => true,
        Value::List(parts) | Value::Tuple(parts) | Value::Con(_, parts) => parts.iter().any(has_repeats),
        _ => false,
    }
}

pub fn refute(
    trial: &Trial,
    fixed_sizes: &[Option<Rational>],
    is_free_of_ties: bool,
    rng: &mut ChaCha8Rng,
) -> Option<String> {
    let (program, steps) = (trial.program, STEPS / trial.share);
    let call = program.order_call(trial.assumption)?;
    let relevance = Relevance::new(program);
    let mut sampler = Sampler::new(&relevance, trial.params);
    for size in SIZES {
        let sizes: Vec<_> = fixed_sizes.iter().map(|fixed| fixed.clone().unwrap_or_else(|| size.into())).collect();
        for arguments in some_arguments(program, &sizes, rng) {
            let left = steps.checked_sub(sampler.steps_spent()).filter(|_| !work::is_late())?;
            let calls = sampler.watch(&arguments, (call.def, call.fixed.len() + 2), left / 2, rng);
            for group in groups(&sampler, &call, &calls, trial.params) {
                if let Some(fault) = fault(program, &mut sampler, &call, &group, rng) {
                    return Some(fault);
                }
                // An input with repeats is not one that the results speak of.
                if let Some(tie) = group.tie.filter(|_| is_free_of_ties && !arguments.iter().any(has_repeats)) {
                    return Some(format!(
                        "it meets {} twice in one list, and cannot order the two",
                        text(program, &tie)
                    ));
                }
            }
        }
    }
    None
}

fn groups(sampler: &Sampler, call: &OrderCall, calls: &[Vec<Held>], params: &[Rational]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for arguments in calls {
        let read = arguments.iter().map(|held| Some((*held, sampler.read(*held)?)));
        let Some(mut fixed) = read.collect::<Option<Vec<_>>>() else { continue };
        let compared = fixed.split_off(call.fixed.len());
        let is_meant = |((_, value), wanted): (&(Held, Value), &Value)| {
            matches!(wanted, Value::Var(_)) || sampler.is_constant(value, wanted, params)
        };
        if !fixed.iter().zip(&call.fixed).all(is_meant) {
            continue;
        }
        let known = groups.iter().position(|group| group.fixed.iter().zip(&fixed).all(|(a, b)| a.1 == b.1));
        if known.is_none() && groups.len() < MOST_GROUPS {
            groups.push(Group { fixed, values: Vec::new(), tie: None });
        } else if known.is_none() {
            continue;
        }
        let at = known.unwrap_or(groups.len() - 1);
        let Group { values, tie, .. } = &mut groups[at];
        if let [(_, a), (_, b)] = &compared[..]
            && a == b
        {
            tie.get_or_insert_with(|| a.clone());
        }
        for value in compared {
            if values.len() < MOST_VALUES && values.iter().all(|other| other.1 != value.1) {
                values.push(value);
            }
        }
    }
    groups
}

fn fault(
    program: &Program,
    sampler: &mut Sampler,
    call: &OrderCall,
    group: &Group,
    rng: &mut ChaCha8Rng,
) -> Option<String> {
    let mut is_below = |a: Held, b: Held| {
        let arguments: Vec<_> = group.fixed.iter().map(|(held, _)| *held).chain([a, b]).collect();
        let Outcome::Returned(answer) = sampler.call(call.def, &arguments, STEPS_PER_COMPARISON, rng) else {
            return None;
        };
        Some(sampler.read(answer)? == Value::Number(Rational::ZERO))
    };
    let values = &group.values;
    let below: Vec<Vec<_>> = values.iter().map(|a| values.iter().map(|b| is_below(a.0, b.0)).collect()).collect();
    let name = |at: usize| text(program, &values[at].1);
    let (all, yes, no) = (|| 0..values.len(), Some(true), Some(false));
    let pairs = || all().flat_map(|a| all().map(move |b| (a, b)));
    let reflexive = all().find(|&a| below[a][a] == yes).map(|a| format!("it puts {} before itself", name(a)));
    let unordered = || {
        let (a, b) = pairs().find(|&(a, b)| a < b && below[a][b].is_some() && below[a][b] == below[b][a])?;
        let which = if below[a][b] == no { "neither" } else { "each" };
        Some(format!("it puts {which} of {} and {} before the other", name(a), name(b)))
    };
    let cyclic = || {
        let mut triples = pairs().flat_map(|(a, b)| all().map(move |c| (a, b, c)));
        let (a, b, c) = triples.find(|&(a, b, c)| [below[a][b], below[b][c], below[c][a]] == [yes; 3])?;
        Some(format!("it puts {0} before {1}, {1} before {2}, and {2} before {0}", name(a), name(b), name(c)))
    };
    let fault = reflexive.or_else(unordered).or_else(cyclic)?;
    let named = call.fixed.iter().zip(&group.fixed).filter_map(|(wanted, (_, value))| match wanted {
        Value::Var(var) => Some(format!("for {} = {}, ", program.var_names[var.0], text(program, value))),
        _ => None,
    });
    Some(named.collect::<String>() + &fault)
}

/// A value as it is written, with long fractions rounded.
fn text(program: &Program, value: &Value) -> String {
    let all = |values: &[Value], gap: &str| values.iter().map(|one| text(program, one)).collect::<Vec<_>>().join(gap);
    match value {
        Value::Number(number) if number.is_int() || number.to_string().len() < 10 => number.to_string(),
        Value::Number(number) => format!("{:.4}", Weight::exact(number.clone()).as_f64()),
        Value::Tuple(parts) => format!("({})", all(parts, ", ")),
        Value::Con(NIL, _) => "[]".into(),
        Value::Con(CONS, fields) => format!("({})", all(fields, " :: ")),
        Value::Con(id, fields) => match program.constructors.get(id.0) {
            Some(own) if fields.is_empty() => own.name.clone(),
            Some(own) => format!("({} {})", own.name, all(fields, " ")),
            None => "a function".into(),
        },
        _ => "_".into(),
    }
}
