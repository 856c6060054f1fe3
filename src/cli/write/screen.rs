//! Draws the progress line on a terminal, from a thread of its own, so that its clock runs whatever the work is doing.

use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::runtime::Progress;

/// Work shorter than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(300);

/// The time between two drawings.
const TICK: Duration = Duration::from_millis(100);

/// Steps of the bar.
const RESOLUTION: u64 = 1000;

/// The line at the foot of the terminal. Whoever holds it may write to the terminal.
pub(crate) struct Line {
    /// Present while something is drawn.
    bar: Option<ProgressBar>,
    /// Absent while the command waits for its user.
    working_since: Option<Instant>,
    /// Without a terminal only forecasts are written.
    is_on_terminal: bool,
}

impl Line {
    /// Wipes the line, until the next tick.
    pub(crate) fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }

    /// Shows nothing until [`Line::resume`].
    pub(crate) fn pause(&mut self) {
        self.working_since = None;
        self.clear();
    }

    pub(crate) fn resume(&mut self) {
        self.working_since = Some(Instant::now());
    }

    fn draw(&mut self, progress: &Progress) {
        if let Some(forecast) = progress.take_forecast() {
            self.clear();
            let _ = writeln!(std::io::stderr(), "classnum: {forecast}");
        }
        let Some(since) = self.working_since.filter(|_| self.is_on_terminal) else {
            return;
        };
        let elapsed = since.elapsed();
        if elapsed < PATIENCE {
            return;
        }
        let status = progress.status();
        let template = if status.share().is_some() {
            "{bar:12} {wide_msg}"
        } else {
            "{spinner} {wide_msg}"
        };
        let bar = self.bar.get_or_insert_with(|| ProgressBar::new(RESOLUTION));
        let style = ProgressStyle::with_template(template);
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_message(format!("{}  {status}", clock(elapsed)));
        let share = status.share().unwrap_or(0.0);
        bar.set_position((share * RESOLUTION as f64) as u64);
    }
}

/// Minutes and seconds, after the hours if there are any.
fn clock(elapsed: Duration) -> String {
    let seconds = elapsed.as_secs() % 60;
    let minutes = elapsed.as_secs() / 60 % 60;
    let hours = elapsed.as_secs() / 3600;
    if hours == 0 {
        format!("{minutes}:{seconds:02}")
    } else {
        format!("{hours}:{minutes:02}:{seconds:02}")
    }
}

/// Owns the line. The thread that draws it ends by itself once this is dropped, so a quick command never waits for it.
pub(crate) struct Screen(Arc<Mutex<Line>>);

impl Screen {
    pub(crate) fn start(progress: Progress) -> Self {
        let line = Arc::new(Mutex::new(Line {
            bar: None,
            working_since: Some(Instant::now()),
            is_on_terminal: std::io::stderr().is_terminal(),
        }));
        let watched = Arc::downgrade(&line);
        let tick = move || {
            std::thread::sleep(PATIENCE);
            while let Some(line) = watched.upgrade() {
                line.lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .draw(&progress);
                std::thread::sleep(TICK);
            }
        };
        // If the system has no thread to spare, the work goes on unseen.
        let _ = std::thread::Builder::new().spawn(tick);
        Self(line)
    }

    pub(crate) fn line(&self) -> MutexGuard<'_, Line> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.line().pause();
    }
}
