//! Standard output, messages, the progress bar and the exit status.

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Failure;
use crate::arith::workers::Observer;
use crate::error::Error;

/// Steps of the progress bar.
const RESOLUTION: u64 = 1_000_000;

/// A run shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// The user's text, fit for a one-line message.
pub(super) fn quoted(text: &str) -> String {
    let text = text.trim();
    let shown: String = text
        .chars()
        .take(60)
        .flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] })
        .collect();
    format!("\"{shown}{}\"", if text.chars().nth(60).is_some() { "..." } else { "" })
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

pub(super) struct Output {
    started: Instant,
    shows_progress: bool,
    /// Whether rows and the bar go to one screen.
    shares_terminal: bool,
    bar: Option<ProgressBar>,
    label: &'static str,
    status: u8,
}

impl Output {
    pub(super) fn new() -> Self {
        let (shows_progress, shares_terminal) = (std::io::stderr().is_terminal(), std::io::stdout().is_terminal());
        Self { started: Instant::now(), shows_progress, shares_terminal, bar: None, label: "", status: 0 }
    }

    pub(super) fn write(&mut self, text: &str) -> Result<(), Failure> {
        let write = || std::io::stdout().write_all(text.as_bytes()).and_then(|()| std::io::stdout().flush());
        let written = match &self.bar {
            Some(bar) if self.shares_terminal => bar.suspend(write),
            _ => write(),
        };
        written.map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::System(format!("cannot write the output: {error}")),
        })
    }

    /// Starts a new pass over the work. Its progress is shown under `label` and begins at zero.
    pub(super) fn stage(&mut self, label: &'static str) {
        self.label = label;
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }

    /// Shows how many rows are done, and what share of the work if that is known.
    pub(super) fn progress(&mut self, rows: u64, share: Option<f64>) {
        let label = self.label;
        self.show(|| format!("{} rows {label}", indicatif::HumanCount(rows)), share);
    }

    /// Shows how far one stage of a search has come.
    pub(super) fn stage_progress(&mut self, share: f64) {
        self.show(|| "of this stage".to_owned(), Some(share));
    }

    /// Shows the stages of one long computation, from whatever thread runs it.
    pub(super) fn observer(&mut self) -> Option<Observer> {
        let (bar, started) =
            (ProgressBar::hidden().with_style(style("{bar:30} {percent:>3}%  {msg}  {elapsed} so far")), self.started);
        bar.set_length(RESOLUTION);
        self.bar = self.shows_progress.then(|| bar.clone());
        self.shows_progress.then_some(Arc::new(move |stage, share| {
            if bar.is_hidden() && started.elapsed() > PATIENCE {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.set_message(stage);
            bar.set_position((share * RESOLUTION as f64) as u64);
        }))
    }

    fn show(&mut self, message: impl FnOnce() -> String, share: Option<f64>) {
        if !self.shows_progress || self.started.elapsed() < PATIENCE {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let template = if share.is_some() {
                "{bar:30} {percent:>3}%  {msg}  {elapsed} so far, about {eta} left"
            } else {
                "{spinner} {msg}  {elapsed} so far"
            };
            let bar = ProgressBar::new(RESOLUTION).with_style(style(template)).with_elapsed(self.started.elapsed());
            bar.set_position((share.unwrap_or(0.0) * RESOLUTION as f64) as u64);
            bar.reset_eta();
            bar
        });
        bar.set_message(message());
        bar.set_position((share.unwrap_or(0.0) * RESOLUTION as f64) as u64);
    }

    /// Writes a line to standard error. If that is closed, the exit status still tells of any failure.
    pub(super) fn note(&self, line: &str) {
        let print = || drop(writeln!(std::io::stderr(), "{line}"));
        self.bar.as_ref().map_or_else(print, |bar| bar.suspend(print));
    }

    fn complain(&mut self, message: &dyn std::fmt::Display, status: u8) {
        self.note(&format!("classnum: {message}"));
        // A fault of the program or the system outranks one of the input.
        self.status = if self.status == 1 { 1 } else { status };
    }

    /// Reports an error, after which the command may go on.
    pub(super) fn report(&mut self, error: &Error) {
        self.complain(error, if error.is_input_error() { 2 } else { 1 });
    }

    pub(super) fn fail(&mut self, failure: Failure) {
        match failure {
            Failure::ClosedPipe => {}
            Failure::Library(error) => self.report(&error),
            Failure::System(message) => self.complain(&message, 1),
        }
    }

    /// Reports how the command ended, and gives its exit status.
    pub(super) fn finish(&mut self, outcome: Result<(), Failure>) -> u8 {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
        if let Err(failure) = outcome {
            self.fail(failure);
        }
        self.status
    }
}
