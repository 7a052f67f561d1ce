//! The mean and the spread of a stream of costs, by Welford's update, which keeps a small spread around a large mean.

/// The 97.5% point of the normal law, and of Student's with 1, 2, 3 and 4 degrees of freedom.
const NORMAL: f64 = 1.959_963_984_540_054;
const STUDENT: [f64; 4] = [12.7062, 4.3027, 3.1824, 2.7764];

#[derive(Default)]
pub struct Moments {
    count: f64,
    /// Exact for whole costs, where the running mean is not.
    sum: f64,
    running_mean: f64,
    squared_deviations: f64,
    pub least: f64,
    pub greatest: f64,
}

impl Moments {
    pub fn add(&mut self, cost: f64, times: u64) {
        self.least = if self.count == 0.0 { cost } else { self.least.min(cost) };
        self.greatest = self.greatest.max(cost);
        let (times, deviation) = (times as f64, cost - self.running_mean);
        self.count += times;
        self.sum += cost * times;
        self.running_mean += deviation * (times / self.count);
        self.squared_deviations += deviation * (cost - self.running_mean) * times;
    }

    pub fn mean(&self) -> f64 {
        (self.sum / self.count).clamp(self.least, self.greatest)
    }

    /// One cost says nothing of the spread.
    pub fn std_dev(&self) -> Option<f64> {
        (self.count > 1.0).then(|| (self.squared_deviations / (self.count - 1.0)).sqrt())
    }

    /// Student's 95% interval for the mean, cut off at 0.
    pub fn interval(&self, std_error: f64) -> (f64, f64) {
        let reach = student(self.count - 1.0) * std_error;
        ((self.mean() - reach).max(0.0), self.mean() + reach)
    }

    /// The sign of a heavy tail or a rare event, where the mean of a sample is far from normal.
    pub fn hangs_on_one_value(&self) -> bool {
        self.count >= 100.0 && 4.0 * (self.greatest - self.mean()).powi(2) > self.squared_deviations
    }
}

/// Past the table, the expansion in `1 / freedom` is good to three digits.
fn student(freedom: f64) -> f64 {
    STUDENT.get((freedom as usize).saturating_sub(1)).copied().unwrap_or_else(|| {
        let z = |power| NORMAL.powi(power);
        let first = (z(3) + z(1)) / 4.0;
        let second = (5.0 * z(5) + 16.0 * z(3) + 3.0 * z(1)) / 96.0;
        let third = (3.0 * z(7) + 19.0 * z(5) + 17.0 * z(3) - 15.0 * z(1)) / 384.0;
        NORMAL + (first + (second + third / freedom) / freedom) / freedom
    })
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn student_matches_the_tables() {
        for (freedom, point) in [(1.0, 12.706), (5.0, 2.571), (10.0, 2.228), (30.0, 2.042), (1000.0, 1.962)] {
            assert_abs_diff_eq!(student(freedom), point, epsilon = 0.004);
        }
    }
}
