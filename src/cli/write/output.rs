//! Standard output, messages, progress and the exit status.

use std::cell::RefCell;
use std::io::{ErrorKind, IsTerminal, Write};

use super::screen::Screen;
use crate::cli::Failure;
use crate::field::Options;
use crate::runtime::{Error, Progress};

/// The user's text, fit for a one-line message.
pub(crate) fn quoted(text: &str) -> String {
    let text = text.trim();
    let shown: String = text
        .chars()
        .take(60)
        .flat_map(|c| {
            if c.is_control() {
                c.escape_default().collect()
            } else {
                vec![c]
            }
        })
        .collect();
    format!(
        "\"{shown}{}\"",
        if text.chars().nth(60).is_some() {
            "..."
        } else {
            ""
        }
    )
}

pub(crate) struct Output {
    /// Absent if nobody watches, as when standard error is a pipe.
    progress: Option<Progress>,
    screen: Option<Screen>,
    /// Whether rows and the progress line go to one terminal.
    shares_terminal: bool,
    /// The notes so far, if they are for a caller rather than for standard error.
    kept_notes: Option<RefCell<Vec<String>>>,
    status: u8,
}

impl Output {
    pub(crate) fn new() -> Self {
        let progress = std::io::stderr().is_terminal().then(Progress::new);
        let screen = progress.clone().map(Screen::start);
        Self {
            progress,
            screen,
            shares_terminal: std::io::stdout().is_terminal(),
            kept_notes: None,
            status: 0,
        }
    }

    /// For a caller that shows the progress and the notes in its own way.
    pub(crate) fn unseen(progress: Progress) -> Self {
        Self {
            progress: Some(progress),
            screen: None,
            shares_terminal: false,
            kept_notes: Some(RefCell::default()),
            status: 0,
        }
    }

    pub(crate) fn into_notes(self) -> Vec<String> {
        self.kept_notes.map(RefCell::into_inner).unwrap_or_default()
    }

    pub(crate) fn write(&mut self, text: &str) -> Result<(), Failure> {
        // The line is held throughout, so nothing is drawn over a pager that keeps us waiting.
        let mut line = self.screen.as_ref().map(Screen::line);
        if let Some(line) = line.as_mut().filter(|_| self.shares_terminal) {
            line.clear();
        }
        let written = std::io::stdout()
            .write_all(text.as_bytes())
            .and_then(|()| std::io::stdout().flush());
        written.map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::System(format!("cannot write the output: {error}")),
        })
    }

    /// The same options, under which the library's long loops show their progress here.
    pub(crate) fn watching(&self, options: Options) -> Options {
        match &self.progress {
            Some(progress) => options.progress(progress.clone()),
            None => options,
        }
    }

    /// Starts a new pass over the work. Its progress is shown under `label` and begins at zero.
    pub(crate) fn stage(&mut self, label: &'static str) {
        if let Some(progress) = &self.progress {
            progress.begin(label);
        }
    }

    /// Shows how many rows are done, and what share of the work if that is known.
    pub(crate) fn progress(&mut self, rows: u64, share: Option<f64>) {
        if let Some(progress) = &self.progress {
            progress.advance(Some(rows), share);
        }
    }

    /// Shows how far a pass without rows has come.
    pub(crate) fn stage_progress(&mut self, share: f64) {
        if let Some(progress) = &self.progress {
            progress.advance(None, Some(share));
        }
    }

    /// Shows no progress while the user types, or shows it again.
    pub(crate) fn await_typing(&mut self, is_waiting: bool) {
        match &self.screen {
            Some(screen) if is_waiting => screen.line().pause(),
            Some(screen) => screen.line().resume(),
            None => {}
        }
    }

    /// Writes a line to standard error. If that is closed, the exit status still tells of any failure.
    pub(crate) fn note(&self, text: &str) {
        if let Some(notes) = &self.kept_notes {
            return notes.borrow_mut().push(text.to_owned());
        }
        let mut line = self.screen.as_ref().map(Screen::line);
        if let Some(line) = &mut line {
            line.clear();
        }
        let _ = writeln!(std::io::stderr(), "{text}");
    }

    fn complain(&mut self, message: &dyn std::fmt::Display, status: u8) {
        self.note(&format!("classnum: {message}"));
        // A fault of the program or the system outranks one of the input.
        self.status = if self.status == 1 { 1 } else { status };
    }

    /// Reports an error, after which the command may go on.
    pub(crate) fn report(&mut self, error: &Error) {
        self.complain(error, if error.is_input_error() { 2 } else { 1 });
    }

    pub(crate) fn fail(&mut self, failure: Failure) {
        match failure {
            Failure::ClosedPipe => {}
            Failure::Library(error) => self.report(&error),
            Failure::System(message) => self.complain(&message, 1),
        }
    }

    /// Reports how the command ended, and gives its exit status.
    pub(crate) fn finish(&mut self, outcome: Result<(), Failure>) -> u8 {
        self.screen = None;
        if let Err(failure) = outcome {
            self.fail(failure);
        }
        self.status
    }
}
