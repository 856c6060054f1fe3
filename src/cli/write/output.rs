//! Standard output, messages, progress and the exit status.

use std::cell::RefCell;
use std::io::{ErrorKind, IsTerminal, Write};

use super::screen::Screen;
use crate::cli::Failure;
use crate::field::Options;
use crate::runtime::{Error, Progress};

/// The exit status after a fault of the program or the system.
const STATUS_FAULT: u8 = 1;

/// The exit status after bad input, as is usual for a wrong command line.
const STATUS_BAD_INPUT: u8 = 2;

/// A message quotes at most this many characters, which leaves room on its line for the complaint.
const LONGEST_QUOTE: usize = 60;

/// The user's text, fit for a one-line message.
pub(crate) fn quoted(text: &str) -> String {
    let mut shown = String::new();
    for (index, character) in text.trim().chars().enumerate() {
        if index == LONGEST_QUOTE {
            shown.push_str("...");
            break;
        }
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    format!("\"{shown}\"")
}

/// Everything that a command shows goes through this, so that rows, messages and the progress line do not mix.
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

    /// Writes the library's forecasts of long work even if standard error is no terminal.
    pub(crate) fn pass_on_forecasts(&mut self) {
        if self.progress.is_none() {
            self.progress = Some(Progress::new());
            self.screen = self.progress.clone().map(Screen::start);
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
        if self.shares_terminal
            && let Some(line) = &mut line
        {
            line.clear();
        }
        let mut stdout = std::io::stdout();
        let written = stdout
            .write_all(text.as_bytes())
            .and_then(|()| stdout.flush());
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
        if self.status != STATUS_FAULT {
            self.status = status;
        }
    }

    /// Reports an error, after which the command may go on.
    pub(crate) fn report(&mut self, error: &Error) {
        let status = if error.is_input_error() {
            STATUS_BAD_INPUT
        } else {
            STATUS_FAULT
        };
        self.complain(error, status);
    }

    pub(crate) fn fail(&mut self, failure: Failure) {
        match failure {
            Failure::ClosedPipe => {}
            Failure::Library(error) => self.report(&error),
            Failure::System(message) => self.complain(&message, STATUS_FAULT),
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
