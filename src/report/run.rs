//! What a sample of runs showed, for people and for programs.
//!
//! ```text
//!   mean        2.01 ± 0.09    95% confidence: 1.92 to 2.10
//!
//!   1   ████████████████████   497   49.7%
//!   2   ██████████▏            252   25.2%
//! ```

use serde_json::{Map, Value, json};

use super::{Format, data};
use crate::base::diagnostic::Note;

const BAR_WIDTH: u64 = 40;
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
/// Every whole number below this is a float.
const EXACTLY_WHOLE: f64 = (1_u64 << 53) as f64;

/// All figures but the histogram and `distribution_mean` count each run with what it paid, however it ended.
#[derive(Clone, Debug)]
pub struct Sampled {
    pub entry: String,
    pub set: Vec<(String, String)>,
    pub samples: u64,
    pub seed: u64,
    pub fuel: u64,
    pub mean: f64,
    /// These three are `None` for a single random run.
    pub std_dev: Option<f64>,
    pub std_error: Option<f64>,
    pub interval: Option<(f64, f64)>,
    /// A run without a result counts as 0 here.
    pub distribution_mean: f64,
    pub unfinished: u64,
    pub failed: u64,
    pub least: f64,
    pub greatest: f64,
    /// Each level with its cost.
    pub quantiles: Vec<(f64, f64)>,
    /// Of the runs that gave a result.
    pub histogram: Vec<Bin>,
    pub has_whole_costs: bool,
    pub notes: Vec<Note>,
}

/// The costs from `from` up to but not including `to`, or the one cost that both are.
#[derive(Clone, Debug)]
pub struct Bin {
    pub from: f64,
    pub to: f64,
    pub count: u64,
}

impl Sampled {
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Yaml => data::yaml(&self.tree()),
            Format::Json => format!("{:#}\n", self.tree()),
            _ => self.text(),
        }
    }

    fn tree(&self) -> Value {
        let quantile = |&(level, cost): &(f64, f64)| json!({"at": level, "cost": number(cost)});
        let bin = |bin: &Bin| json!({"range": [number(bin.from), number(bin.to)], "count": bin.count});
        let mut tree = data::without_empty_keys(json!({
            "format": data::FORMAT_VERSION,
            "entry": self.entry,
            "set": self.set.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Map<_, _>>(),
            "samples": self.samples,
            "seed": self.seed,
            "fuel": self.fuel,
            "mean": number(self.mean),
            "std_error": self.std_error.map(number),
            "interval": self.interval.map(|(low, high)| json!({"level": 0.95, "low": number(low), "high": number(high)})),
            "std_dev": self.std_dev.map(number),
            "distribution_mean": number(self.distribution_mean),
            "unfinished": self.unfinished,
            "failed": self.failed,
            "min": number(self.least),
            "max": number(self.greatest),
            "quantiles": self.quantiles.iter().map(quantile).collect::<Value>(),
            "histogram": self.histogram.iter().map(bin).collect::<Value>(),
            "notes": self.notes.iter().map(data::note).collect::<Value>(),
        }));
        // Readers count on this key, so it stays even as null.
        tree["std_error"] = json!(self.std_error.map(number));
        tree
    }

    fn text(&self) -> String {
        let set: Vec<_> = self.set.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let setting = if set.is_empty() { String::new() } else { format!(", where {}", set.join(", ")) };
        let plural = if self.samples == 1 { "" } else { "s" };
        let heading =
            format!("Cost of {} in {} run{plural} from seed {}{setting}\n", self.entry, self.samples, self.seed);
        let notes = self.notes.iter().map(|note| match note.place {
            Some((line, column)) => ("note", format!("line {line}, column {column}: {}", note.text)),
            None => ("note", note.text.clone()),
        });
        let labelled = |(label, text): (&str, String)| format!("  {label:14}{text}\n");
        let blocks: [String; 4] =
            [heading, self.figures().into_iter().map(labelled).collect(), self.bars(), notes.map(labelled).collect()];
        blocks.into_iter().filter(|block| !block.is_empty()).collect::<Vec<_>>().join("\n")
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        let mean = match self.interval {
            Some((low, high)) if high > self.mean => {
                let shown = |value| to_precision_of(value, high - self.mean);
                let (mean, reach) = (shown(self.mean), shown(high - self.mean));
                format!("{mean} ± {reach}    95% confidence: {} to {}", shown(low), shown(high))
            }
            _ => decimal(self.mean),
        };
        let mut rows = vec![("mean", if self.unfinished > 0 { format!("at least {mean}") } else { mean })];
        if self.unfinished + self.failed > 0 {
            let mean = short(self.distribution_mean, self.distribution_mean);
            rows.push(("", format!("{mean} if a run without a result counts nothing")));
        }
        if let Some(std_dev) = self.std_dev.filter(|&std_dev| std_dev > 0.0) {
            let levels = self.quantiles.iter().map(|&(level, cost)| (format!("{:.0}%", 100.0 * level), cost));
            let all = [("min".into(), self.least)].into_iter().chain(levels).chain([("max".into(), self.greatest)]);
            let column = |(level, cost): (String, f64)| {
                let cost = short(cost, std_dev.min(cost));
                let width = level.len().max(cost.len());
                (format!("{level:>width$}"), format!("{cost:>width$}"))
            };
            let (levels, costs): (Vec<_>, Vec<_>) = all.map(column).unzip();
            rows.push(("deviation", short(std_dev, std_dev)));
            rows.extend([("quantiles", levels.join("  ")), ("", costs.join("  "))]);
        }
        let finished = self.samples - self.unfinished - self.failed;
        let endings = [(finished, "finished"), (self.unfinished, "unfinished"), (self.failed, "failed")];
        let endings = endings.iter().filter(|(count, _)| *count > 0).map(|(count, how)| format!("{count} {how}"));
        rows.push(("runs", endings.collect::<Vec<_>>().join(", ")));
        rows
    }

    fn bars(&self) -> String {
        let label = |bin: &Bin| match bin.to - bin.from {
            0.0 => decimal(bin.from),
            1.0 if self.has_whole_costs => decimal(bin.from),
            _ if self.has_whole_costs => format!("{} to {}", decimal(bin.from), decimal(bin.to - 1.0)),
            _ => format!("[{}, {})", decimal(bin.from), decimal(bin.to)),
        };
        let others = [("unfinished".to_owned(), self.unfinished), ("failed".to_owned(), self.failed)];
        let bins = self.histogram.iter().map(|bin| (label(bin), bin.count));
        let rows: Vec<_> = bins.chain(others.into_iter().filter(|(_, count)| *count > 0)).collect();
        let label_width = rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        let tallest = rows.iter().map(|(_, count)| *count).max().unwrap_or(1);
        let (count_width, bar_width) = (tallest.to_string().len(), BAR_WIDTH as usize);
        let row = |(label, count): &(String, u64)| {
            // Rounded up, so that a rare cost still shows.
            let eighths = (u128::from(*count) * u128::from(8 * BAR_WIDTH)).div_ceil(tallest.into()) as usize;
            let bar = "█".repeat(eighths / 8) + EIGHTHS[eighths % 8];
            let percent = 100.0 * *count as f64 / self.samples as f64;
            format!("  {label:>label_width$}  {bar:bar_width$}  {count:>count_width$}  {percent:5.1}%\n")
        };
        rows.iter().map(row).collect()
    }
}

fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value < EXACTLY_WHOLE { json!(value as u64) } else { json!(value) }
}

/// Every digit of the float.
fn decimal(value: f64) -> String {
    if value == 0.0 || (1e-6..EXACTLY_WHOLE).contains(&value) { value.to_string() } else { format!("{value:e}") }
}

/// As far as the second digit of `scale`: 3.14159 to the precision of 0.052 is 3.142.
fn to_precision_of(value: f64, scale: f64) -> String {
    let last_digit = scale.log10().floor() - 1.0;
    if value == 0.0 || (1e-6..EXACTLY_WHOLE).contains(&value) {
        format!("{value:.*}", (-last_digit).clamp(0.0, 20.0) as usize)
    } else {
        format!("{value:.*e}", (value.log10().floor() - last_digit).clamp(0.0, 16.0) as usize)
    }
}

/// As far as the fourth digit of `scale`, unless all the digits are fewer.
fn short(value: f64, scale: f64) -> String {
    std::cmp::min_by_key(decimal(value), to_precision_of(value, scale / 100.0), String::len)
}
