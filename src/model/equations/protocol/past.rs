//! What has happened to a real patient, as a protocol needs to know it.

/// Days are the scenario's.
#[derive(Clone, Debug, Default)]
pub struct Past {
    /// Those that have begun, in order.
    pub cycles: Vec<PastCycle>,
    /// For each drug, the day on which it was last given.
    pub last_given: Vec<Option<f64>>,
    /// For each test, its results with their days, in order. One that was missed is NaN.
    pub results: Vec<Vec<(f64, f64)>>,
    /// The next visit is put off by so many days, and is not before this day.
    pub delay: u32,
    pub earliest: u32,
    /// A result stands for a test that is due within so many days of it.
    pub leeway: f64,
}

#[derive(Clone, Debug)]
pub struct PastCycle {
    pub day: i64,
    /// For each drug. None if it was not given.
    pub doses: Vec<Option<f64>>,
    /// For each drug, whether its latest row in the data is a 0.
    pub skips: Vec<bool>,
}

impl Past {
    /// The day on which the next cycle is due, if cycles are `every` so many days.
    pub fn due(&self, every: u32) -> i64 {
        self.cycles
            .last()
            .map_or(0, |cycle| cycle.day + i64::from(every))
    }

    pub fn next_visit(&self, every: u32) -> u32 {
        let put_off = self.due(every) + i64::from(self.delay);
        put_off.max(i64::from(self.earliest)) as u32
    }

    /// The days by which the cycles so far began late.
    pub fn days_delayed(&self, every: u32) -> u32 {
        let late = |pair: &[PastCycle]| (pair[1].day - pair[0].day - i64::from(every)).max(0);
        self.cycles.windows(2).map(late).sum::<i64>() as u32
    }

    /// The day of the result that is near enough to stand for the test at this place on `day`. The
    /// result that began a wait, on the day `waited_since`, cannot also end it.
    pub fn result_for(&self, test: usize, day: f64, waited_since: Option<i64>) -> Option<f64> {
        let &(taken, value) = self.results.get(test)?.last()?;
        let taken = taken.floor();
        let is_near = (day - taken).abs() <= self.leeway;
        let is_spent = waited_since.is_some_and(|since| taken <= since as f64);
        (is_near && !is_spent && !value.is_nan()).then_some(taken)
    }
}
