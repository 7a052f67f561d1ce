//! Both denotations at one input, for people and for programs.
//!
//! ```text
//!   expected cost       4
//!   terminates          with probability 1/2
//!   distribution mean   3
//!
//!   cost  probability
//!   6     1/2          0.5
//! ```

use serde_json::{Map, Value, json};

use super::{Format, data};
use crate::base::diagnostic::Note;
use crate::base::number::{Integer, Rational, RationalExt};

/// The most rows of a table in the text and in the data. The likeliest stay.
const TEXT_ROWS: usize = 24;
const DATA_ROWS: usize = 10_000;
/// In the text, a longer fraction gives way to its decimal, and a longer value is cut.
const WIDEST: usize = 60;

/// How a number was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Exact,
    /// By an iteration that stopped moving.
    Iterated,
    /// By an iteration that did not.
    LowerBound,
    /// Likewise, but what was left out may be negative.
    Partial,
    Sampled,
}

#[derive(Clone, Debug)]
pub struct Figure {
    /// `None` is infinity.
    pub value: Option<Rational>,
    pub method: Method,
    pub std_error: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Table {
    /// Each value with its probability.
    pub rows: Vec<(String, Rational)>,
    /// The probability of ending with a value that has no row. Unless the method is exact, at most this.
    pub missing: Rational,
    pub method: Method,
}

/// A part that is `None` was not asked for or could not be found, and then a note says why.
#[derive(Clone, Debug)]
pub struct Evaluated {
    pub entry: String,
    pub set: Vec<(String, String)>,
    pub expected_cost: Figure,
    pub termination: Figure,
    pub distribution_mean: Option<Figure>,
    pub variance: Option<Figure>,
    /// The function of `--post`.
    pub post: Option<String>,
    pub post_mean: Option<Figure>,
    pub pre_expectation: Option<Figure>,
    pub results: Option<Table>,
    pub costs: Option<Table>,
    pub notes: Vec<Note>,
}

impl Method {
    fn word(self) -> &'static str {
        match self {
            Method::Exact => "exact",
            Method::Iterated => "iterated",
            Method::LowerBound => "lower_bound",
            Method::Partial => "partial",
            Method::Sampled => "sampled",
        }
    }

    /// A fraction if it is exact, else a decimal.
    fn number(self, value: &Rational) -> String {
        if self == Method::Exact { value.to_string() } else { self.decimal(value, 8) }
    }

    /// A lower bound is rounded down.
    fn decimal(self, value: &Rational, digits: usize) -> String {
        if self == Method::LowerBound { directed(value, digits, -1.0) } else { decimal(value, digits) }
    }

    /// What is missing from a table. Where that is an upper bound, it is rounded up.
    fn rest(self, value: &Rational) -> String {
        if matches!(self, Method::Exact | Method::Sampled) { self.number(value) } else { directed(value, 3, 1.0) }
    }
}

impl Figure {
    fn plain(&self) -> String {
        self.value.as_ref().map_or("inf".to_owned(), |value| self.method.number(value))
    }

    fn text(&self) -> String {
        let Some(value) = &self.value else { return "∞".to_owned() };
        let (short, plain) = (decimal(value, 6), self.plain());
        match self.method {
            Method::Exact if plain.len() > WIDEST => format!("≈ {short}    exact in YAML and JSON"),
            Method::Exact if value.is_int() => plain,
            Method::Exact if (value * Rational::from(1000)).is_int() && value.as_f64().abs() < 1e3 => {
                format!("{plain} = {short}")
            }
            Method::Exact => format!("{plain} ≈ {short}"),
            Method::Iterated => format!("≈ {plain}    iterated"),
            Method::LowerBound => format!("at least {plain}"),
            Method::Partial => format!("{plain}    over the runs that were followed"),
            Method::Sampled => {
                let error = Rational::try_from(self.std_error.unwrap_or_default()).unwrap_or_default();
                format!("≈ {}    sampled, standard error {}", decimal(value, 4), decimal(&error, 2))
            }
        }
    }
}

impl Table {
    /// The likeliest rows in their order, how many others there are, and the probability of all that is not shown.
    fn cut(&self, most: usize) -> (Vec<&(String, Rational)>, usize, Rational) {
        let mut order: Vec<_> = (0..self.rows.len()).collect();
        order.sort_by(|&one, &other| self.rows[other].1.cmp(&self.rows[one].1));
        let others = order.split_off(most.min(order.len()));
        order.sort_unstable();
        let rest = others.iter().fold(self.missing.clone(), |rest, &at| rest + &self.rows[at].1);
        (order.into_iter().map(|at| &self.rows[at]).collect(), others.len(), rest)
    }

    fn text(&self, heading: &str) -> String {
        let (rows, others, rest) = self.cut(TEXT_ROWS);
        if rows.is_empty() {
            return match self.method {
                _ if rest.is_zero() => String::new(),
                Method::Sampled => format!("  no {heading} was seen often enough to list\n"),
                _ => format!("  no {heading} was found within the steps\n"),
            };
        }
        let is_exact = self.method == Method::Exact;
        let has_fractions = is_exact && rows.iter().all(|(_, chance)| chance.to_string().len() <= WIDEST / 2);
        let cells = |value: &str, chance: &Rational| {
            let value = shortened(value);
            match has_fractions && chance.to_string().len() <= WIDEST / 2 {
                true => [value, chance.to_string(), if chance.is_int() { String::new() } else { decimal(chance, 4) }],
                false => [value, self.method.decimal(chance, 6), String::new()],
            }
        };
        let how = match self.method {
            Method::Exact => "",
            Method::Iterated => ", iterated",
            Method::LowerBound | Method::Partial => ", at least",
            Method::Sampled => ", sampled",
        };
        let mut lines = vec![[heading.to_owned(), format!("probability{how}"), String::new()]];
        lines.extend(rows.iter().map(|(value, chance)| cells(value, chance)));
        if !rest.is_zero() {
            let label = if self.missing.is_zero() { format!("{others} others") } else { "others".to_owned() };
            let mut line = cells(&label, &rest);
            if !is_exact && self.method != Method::Sampled {
                line[1] = format!("at most {}", self.method.rest(&rest));
            }
            lines.push(line);
        }
        let [first, second] = [0, 1].map(|at| lines.iter().map(|line| line[at].chars().count()).max().unwrap_or(0));
        let line = |[value, chance, short]: &[String; 3]| {
            format!("  {value:first$}   {chance:second$}   {short}").trim_end().to_owned() + "\n"
        };
        lines.iter().map(line).collect()
    }
}

impl Evaluated {
    /// Whether every number is exact, and the tables of the data are whole.
    pub fn is_exact(&self) -> bool {
        let is_whole = |table: &Table| table.missing.is_zero() && table.rows.len() <= DATA_ROWS;
        self.distribution_mean.is_some()
            && self.post.is_some() == self.pre_expectation.is_some()
            && self.figures().all(|(_, _, figure)| figure.method == Method::Exact)
            && [&self.results, &self.costs]
                .into_iter()
                .all(|table| table.as_ref().is_some_and(|table| table.method == Method::Exact && is_whole(table)))
    }

    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Yaml => data::yaml(&self.tree()),
            Format::Json => format!("{:#}\n", self.tree()),
            _ => self.text(),
        }
    }

    /// Each with its key and its label.
    fn figures(&self) -> impl Iterator<Item = (&'static str, &'static str, &Figure)> {
        let all = [
            ("expected_cost", "expected cost", Some(&self.expected_cost)),
            ("termination", "chance of ending", Some(&self.termination)),
            ("distribution_mean", "distribution mean", self.distribution_mean.as_ref()),
            ("variance", "variance", self.variance.as_ref()),
            ("post_mean", "∫ post", self.post_mean.as_ref()),
            ("pre_expectation", "cost + ∫ post", self.pre_expectation.as_ref()),
        ];
        all.into_iter().filter_map(|(key, label, figure)| Some((key, label, figure?)))
    }

    fn tree(&self) -> Value {
        let mut tree = data::without_empty_keys(json!({
            "format": data::FORMAT_VERSION,
            "entry": self.entry,
            "set": self.set.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Map<_, _>>(),
            "post": self.post,
            "exact": self.is_exact(),
        }));
        let (mut methods, mut errors, mut missing) = (Map::new(), Map::new(), Map::new());
        for (key, _, figure) in self.figures() {
            tree[key] = json!(figure.plain());
            methods.insert(key.to_owned(), json!(figure.method.word()));
            errors.extend(figure.std_error.map(|error| (key.to_owned(), json!(error))));
        }
        for (key, column, table) in [("results", "value", &self.results), ("costs", "cost", &self.costs)] {
            tree[key] = json!([]);
            let Some(table) = table else { continue };
            let (rows, _, rest) = table.cut(DATA_ROWS);
            let row = |(value, chance): &(String, Rational)| json!({column: value, "probability": table.method.number(chance)});
            tree[key] = rows.into_iter().map(row).collect();
            methods.insert(key.to_owned(), json!(table.method.word()));
            missing.extend((!rest.is_zero()).then(|| (key.to_owned(), json!(table.method.rest(&rest)))));
        }
        let notes = self.notes.iter().map(data::note).collect::<Value>();
        let last = json!({"missing": missing, "methods": methods, "std_errors": errors, "notes": notes});
        for (key, value) in data::without_empty_keys(last).as_object().into_iter().flatten() {
            tree[key] = value.clone();
        }
        tree
    }

    fn text(&self) -> String {
        let post = self.post.iter().map(|post| format!("post = {post}"));
        let set: Vec<_> = self.set.iter().map(|(name, value)| format!("{name} = {value}")).chain(post).collect();
        let setting = if set.is_empty() { String::new() } else { format!(", where {}", set.join(", ")) };
        let figures = self.figures().map(|(_, label, figure)| format!("  {label:20}{}\n", figure.text()));
        let notes = self.notes.iter().map(|note| {
            let place = note.place.map(|(line, column)| format!("line {line}, column {column}: "));
            format!("  note  {}{}\n", place.unwrap_or_default(), note.text)
        });
        let table =
            |table: &Option<Table>, heading| table.as_ref().map(|table| table.text(heading)).unwrap_or_default();
        let blocks = [
            format!("Denotations of {}{setting}\n", self.entry),
            figures.collect(),
            table(&self.results, "result"),
            table(&self.costs, "cost"),
            notes.collect(),
        ];
        blocks.into_iter().filter(|block| !block.is_empty()).collect::<Vec<_>>().join("\n")
    }
}

/// A long number is rounded, since its first digits alone would read as a smaller one. Any other long value is cut.
fn shortened(value: &str) -> String {
    let Some((end, _)) = value.char_indices().nth(WIDEST) else { return value.to_owned() };
    value.parse().map_or_else(|_| format!("{}…", &value[..end]), |number| format!("≈ {}", decimal(&number, 8)))
}

/// Rounded to so many digits, down if the direction is -1 and up if it is 1. The value is not negative.
fn directed(value: &Rational, digits: usize, direction: f64) -> String {
    let (nearest, float) = (decimal(value, digits), value.as_f64());
    if nearest.parse::<f64>().is_ok_and(|nearest| (nearest - float) * direction >= 0.0) {
        return nearest;
    }
    let half_unit = 0.5 * 10_f64.powf(float.log10().floor() + 1.0 - digits as f64);
    Rational::try_from(float + direction * half_unit).map_or(nearest, |moved| decimal(&moved, digits))
}

/// Rounded to so many digits: `2.667` or `1.5e-12`.
fn decimal(value: &Rational, digits: usize) -> String {
    let float = value.as_f64();
    if float.is_infinite() {
        let exponent = value.magnitude().floor().to_string().len() - 1;
        return format!("{}e{exponent}", decimal(&(value / Rational::from(Integer::from(10).pow(exponent))), digits));
    }
    let rounded = format!("{float:.*e}", digits - 1).parse().unwrap_or(float);
    if rounded == 0.0 || (1e-5..1e15).contains(&f64::abs(rounded)) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
