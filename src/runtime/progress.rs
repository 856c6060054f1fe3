//! The one state that all long work reports to, and that a watcher reads when it likes.
//!
//! It has two levels. A *pass* goes through many rows, and is reported by whoever takes them in order. A *step* is one
//! long loop, such as a sieve, and is reported from inside by whatever thread runs it. Work never waits for a watcher,
//! and never calls one.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Reports of steps are heard at most so often, in microseconds, so that many threads do not queue for the lock.
const REPORT_GAP: u64 = 1000;

/// A step keeps its place against other steps until it has been silent for this long, so that the line can be read.
const STEP_HOLD: Duration = Duration::from_millis(300);

/// A step that has been silent for this long has probably ended.
const STEP_EXPIRY: Duration = Duration::from_millis(1500);

/// Amid rows that are flowing, a step is worth naming only once it has gone on for this long.
const STEP_NOTICE: Duration = Duration::from_millis(500);

/// Shows another thread how far a long call has come. Clones share one state; take a new one for each call.
///
/// ```
/// use classnum::{Family, Options, Progress, Table};
///
/// let progress = Progress::new();
/// let options = Options::new().progress(progress.clone());
/// let rows = Table::new(Family::ImaginaryQuadratic, 1..=100).rows(&options)?;
/// assert_eq!(rows.count(), 31);
/// assert_eq!(progress.status().to_string(), "31 rows, 100%");
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Progress(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    created: Instant,
    /// The microsecond, from `created`, before which no step is heard.
    next_report: AtomicU64,
    pass: Mutex<Pass>,
    step: Mutex<Option<Step>>,
    /// The latest forecast, until a watcher takes it.
    forecast: Mutex<Option<String>>,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    name: &'static str,
    share: f64,
    began: Instant,
    heard: Instant,
}

#[derive(Debug)]
struct Pass {
    label: String,
    began: Instant,
    rows: Option<u64>,
    share: Option<f64>,
    history: History,
}

impl Pass {
    fn new(label: String) -> Self {
        Self {
            label,
            began: Instant::now(),
            rows: None,
            share: None,
            history: History::default(),
        }
    }
}

/// The share that a pass had reached after so many seconds.
#[derive(Debug)]
struct Moment {
    seconds: f64,
    share: f64,
}

/// Moments of a pass, in order of time.
#[derive(Debug, Default)]
struct History(Vec<Moment>);

impl History {
    /// No estimate rests on fewer seconds than this.
    const LEAST_EVIDENCE: f64 = 2.0;

    /// Estimates agree if the longest is at most this times the shortest.
    const AGREEMENT: f64 = 1.4;

    /// Each entry is 1% later than the last, so a year's run keeps a few thousand.
    fn record(&mut self, seconds: f64, share: f64) {
        if self
            .0
            .last()
            .is_none_or(|last| seconds > 1.01 * last.seconds)
        {
            self.0.push(Moment { seconds, share });
        }
    }

    /// The seconds that are left, if the past supports an estimate.
    ///
    /// Later rows cost more than earlier ones, so the work done is taken to grow as a power of the time. That power is
    /// measured from three earlier moments. Bursts and stalls make the three estimates differ, and then there is none.
    fn time_left(&self, seconds: f64, share: f64) -> Option<f64> {
        // A resumed run does not begin at zero.
        let first_share = self.0.first()?.share;
        let done = |share: f64| (share - first_share) / (1.0 - first_share);
        let mut shortest = f64::INFINITY;
        let mut longest = 0f64;
        for fraction in [0.25, 0.5, 0.75] {
            let then = fraction * seconds;
            let earlier = self.0.iter().rfind(|moment| moment.seconds <= then)?.share;
            if earlier <= first_share || earlier >= share {
                return None;
            }
            let power = libm::log(done(earlier) / done(share)) / libm::log(fraction);
            let left = seconds * (libm::pow(done(share), -1.0 / power) - 1.0);
            shortest = shortest.min(left);
            longest = longest.max(left);
        }
        let is_steady = longest.is_finite() && longest <= Self::AGREEMENT * shortest;
        (is_steady && seconds >= Self::LEAST_EVIDENCE).then_some(longest)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Default for Progress {
    fn default() -> Self {
        Self(Arc::new(Shared {
            created: Instant::now(),
            next_report: AtomicU64::new(0),
            pass: Mutex::new(Pass::new(String::new())),
            step: Mutex::new(None),
            forecast: Mutex::new(None),
        }))
    }
}

impl Progress {
    /// One to which nothing has been reported. Give a clone to [`Options::progress`](crate::Options::progress).
    pub fn new() -> Self {
        Self::default()
    }

    /// How far the call has come by now. It is cheap, and may be asked for at any time.
    pub fn status(&self) -> Status {
        let step = *lock(&self.0.step);
        let pass = lock(&self.0.pass);
        let is_worth_naming =
            |step: &Step| pass.share.is_none() || step.heard - step.began >= STEP_NOTICE;
        let step = step.filter(|step| step.heard.elapsed() < STEP_EXPIRY && is_worth_naming(step));
        let seconds = pass.began.elapsed().as_secs_f64();
        let seconds_left = pass
            .share
            .and_then(|share| pass.history.time_left(seconds, share));
        Status {
            label: pass.label.clone(),
            rows: pass.rows,
            share: pass.share,
            step,
            seconds_left,
        }
    }

    /// A sentence on how long the call expects some long work to take, such as a proof that was insisted on. It is made
    /// before that work begins, and is given only once. Its wording may change.
    pub fn take_forecast(&self) -> Option<String> {
        lock(&self.0.forecast).take()
    }

    pub(crate) fn announce(&self, work: &str, seconds: f64) {
        *lock(&self.0.forecast) = Some(format!(
            "{work} should take about {}",
            spell_estimate(seconds)
        ));
    }

    /// Starts a new pass, from zero. The label may be empty.
    pub(crate) fn begin(&self, label: &str) {
        *lock(&self.0.pass) = Pass::new(label.to_owned());
        *lock(&self.0.step) = None;
    }

    /// Tells how many rows of the pass are done and what share of it, as far as each is known.
    pub(crate) fn advance(&self, rows: Option<u64>, share: Option<f64>) {
        let share = share
            .filter(|share| share.is_finite())
            .map(|share| share.clamp(0.0, 1.0));
        let mut pass = lock(&self.0.pass);
        if share < pass.share {
            // The work has started again, so its past says nothing of what is left.
            *pass = Pass::new(std::mem::take(&mut pass.label));
        }
        pass.rows = rows;
        pass.share = share;
        if let Some(share) = share {
            let seconds = pass.began.elapsed().as_secs_f64();
            pass.history.record(seconds, share);
        }
    }

    /// Tells what share of a step is done. Of several threads in one kind of step, the one furthest on is shown.
    pub(crate) fn report(&self, name: &'static str, share: f64) {
        let now = Instant::now();
        let microsecond = (now - self.0.created).as_micros() as u64;
        if microsecond < self.0.next_report.load(Ordering::Relaxed) {
            return;
        }
        self.0
            .next_report
            .store(microsecond + REPORT_GAP, Ordering::Relaxed);
        let share = if share.is_finite() {
            share.clamp(0.0, 1.0)
        } else {
            0.0
        };
        match &mut *lock(&self.0.step) {
            Some(step) if step.name == name && step.share <= share => {
                step.share = share;
                step.heard = now;
            }
            Some(step) if now - step.heard < STEP_HOLD => {}
            place => {
                *place = Some(Step {
                    name,
                    share,
                    began: now,
                    heard: now,
                })
            }
        }
    }
}

/// What a [`Progress`] said at one moment. It prints as one line for people, whose wording may change.
#[derive(Clone, Debug)]
pub struct Status {
    label: String,
    rows: Option<u64>,
    share: Option<f64>,
    step: Option<Step>,
    seconds_left: Option<f64>,
}

impl Status {
    /// The rows that are computed, in a call that gives many.
    pub fn rows(&self) -> Option<u64> {
        self.rows
    }

    /// The share that is done, from 0 to 1, if it is known. A call of several stages starts again from 0 in each.
    pub fn share(&self) -> Option<f64> {
        self.share.or(self.step.map(|step| step.share))
    }
}

/// With commas between the thousands.
fn spell_count(count: u64) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", spell_count(count / 1000), count % 1000)
    }
}

/// Rounded down, so that 100% means done.
fn spell_share(share: f64) -> String {
    format!("{}%", (100.0 * share) as u32)
}

/// In the largest unit of which there are at least two.
fn spell_estimate(seconds: f64) -> String {
    for (length, unit) in [(86_400.0, "days"), (3600.0, "hours"), (60.0, "min")] {
        if seconds >= 2.0 * length {
            return format!("{:.0} {unit}", seconds / length);
        }
    }
    format!("{:.0} s", seconds.max(1.0))
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        if !self.label.is_empty() {
            parts.push(self.label.clone());
        }
        if let Some(rows) = self.rows {
            let noun = if rows == 1 { "row" } else { "rows" };
            parts.push(format!("{} {noun}", spell_count(rows)));
        }
        if let Some(share) = self.share {
            parts.push(spell_share(share));
        }
        if let Some(seconds) = self.seconds_left {
            let scope = if self.label.is_empty() {
                ""
            } else {
                " of this stage"
            };
            parts.push(format!("about {} left{scope}", spell_estimate(seconds)));
        }
        if let Some(step) = self.step {
            parts.push(format!("{} {}", step.name, spell_share(step.share)));
        }
        if parts.is_empty() {
            f.pad("working")
        } else {
            f.pad(&parts.join(", "))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The estimate after `seconds`, for a pass that reports ten times a second whenever it has a share.
    fn estimate(seconds: u32, share_at: impl Fn(f64) -> Option<f64>) -> Option<f64> {
        let mut history = History::default();
        for time in (0..=10 * seconds).map(|tick| f64::from(tick) / 10.0) {
            if let Some(share) = share_at(time) {
                history.record(time, share);
            }
        }
        history.time_left(seconds.into(), share_at(seconds.into())?)
    }

    #[test]
    fn steady_slowing_and_resumed_passes_get_a_close_estimate() {
        let passes: [fn(f64) -> f64; 3] = [
            |time| time / 200.0,
            |time| libm::pow(time / 200.0, 2.0 / 3.0),
            |time| 0.8 + time / 1000.0,
        ];
        for share_at in passes {
            let left = estimate(40, |time| Some(share_at(time))).unwrap();
            assert!((140.0..180.0).contains(&left), "{left}");
        }
    }

    #[test]
    fn a_burst_a_stall_and_a_first_second_get_no_estimate() {
        let late_start = |time: f64| (time > 60.0).then_some((time - 60.0) / 8.0);
        let stall = |time: f64| Some(time.min(40.0) / 100.0);
        let burst = |time: f64| Some(time / 1000.0 + (time - 50.0).max(0.0) / 20.0);
        assert_eq!(estimate(63, late_start), None);
        assert_eq!(estimate(60, stall), None);
        assert_eq!(estimate(60, burst), None);
        assert_eq!(estimate(1, |time| Some(time / 100.0)), None);
    }

    #[test]
    fn a_new_pass_has_its_label_and_begins_at_zero() {
        let progress = Progress::new();
        progress.advance(Some(1_002_003), Some(0.999));
        assert_eq!(progress.status().to_string(), "1,002,003 rows, 99%");
        progress.begin("recomputing");
        assert_eq!(progress.status().to_string(), "recomputing");
    }
}
