//! How a computation is to be done.

use std::path::PathBuf;
use std::sync::Arc;

use super::Column;
use super::bounds::need_no_factors;
use super::relation_file::RelationFiles;
use crate::class_group::{ProofMode, Request, Wanted};
use crate::runtime::{Cancel, Progress, Result, thread_count};

/// What to compute, and how. Start from [`Options::new`] and chain the setters.
///
/// ```
/// use classnum::{Column, Field, Options, ProofMode};
///
/// let options = Options::new().columns([Column::Regulator]).digits(30).proof(ProofMode::Proved);
/// let invariants = Field::from_discriminant(5)?.invariants(&options)?;
/// assert_eq!(invariants.regulator().unwrap().to_string(), "0.481211825059603447497758913424");
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    columns: Option<Vec<Column>>,
    request: Request,
    threads: usize,
    progress: Option<Progress>,
    relations: Vec<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            columns: None,
            request: Request::new(Wanted::default()),
            threads: 0,
            progress: None,
            relations: Vec::new(),
        }
    }
}

impl Options {
    /// The defaults, which are those of the command.
    pub fn new() -> Self {
        Self::default()
    }

    /// Compute only what these columns need. The default is all but the bounds for one field, and [`Family::default_columns`] for a
    /// table.
    ///
    /// [`Family::default_columns`]: crate::Family::default_columns
    pub fn columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.columns = Some(columns.into_iter().collect());
        self
    }

    /// How much time a proof is worth.
    pub fn proof(mut self, mode: ProofMode) -> Self {
        self.request.proof = mode;
        self
    }

    /// The significant digits of regulators, from 1 to 10,000. The default is 15.
    pub fn digits(mut self, digits: u32) -> Self {
        self.request.digits = digits;
        self
    }

    /// Whether to multiply out units of more than 200 digits, which are otherwise products of powers.
    pub fn expand(mut self, expand: bool) -> Self {
        self.request.expand = expand;
        self
    }

    /// The most threads that a table or a large field may use; 0, the default, means one for each core. No answer depends on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// A token through which another thread can stop the computation.
    pub fn cancel(mut self, cancel: Cancel) -> Self {
        self.request.cancel = cancel;
        self
    }

    /// A handle through which another thread can see how far the computation has come.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = Some(progress);
        self
    }

    /// Keep the relations of a large quadratic discriminant in this file, and start from those that it has.
    ///
    /// The files of any further calls are only read, as those of [`Field::gather_relations`](crate::Field::gather_relations) are.
    /// The first is locked from its first use until these options and their clones are dropped.
    pub fn relations(mut self, path: impl Into<PathBuf>) -> Self {
        self.relations.push(path.into());
        self.request.journal = Some(Arc::new(RelationFiles::new(self.relations.clone())));
        self
    }

    /// Says whether the columns are only the default ones, which nobody has named.
    pub(crate) fn routine(mut self, is_routine: bool) -> Self {
        self.request.is_routine = is_routine;
        self
    }

    /// Whether the caller has asked for a column by name.
    pub(super) fn names(&self, column: Column) -> bool {
        !self.request.is_routine
            && self
                .columns
                .as_ref()
                .is_some_and(|columns| columns.contains(&column))
    }

    pub(crate) fn thread_count(&self) -> usize {
        thread_count(self.threads)
    }

    /// For one field, which may use all the threads.
    pub(crate) fn single_request(&self) -> Result<Request> {
        Ok(Request {
            threads: self.threads,
            ..self.request(Column::ALL)?
        })
    }

    /// The checked request for the chosen columns, or for `default_columns` if none were chosen.
    pub(crate) fn request(&self, default_columns: &[Column]) -> Result<Request> {
        let mut request = self.request.clone();
        request.check()?;
        if self.progress.is_some() {
            request.cancel = request.cancel.child_reporting_to(self.progress.clone());
        }
        request.is_routine |= self.columns.is_none();
        let chosen = self.columns.as_deref().unwrap_or_default();
        request.bounds = chosen.contains(&Column::ClassNumberBounds);
        let columns = self.columns.as_deref().unwrap_or(default_columns);
        request.needs_no_factors = need_no_factors(columns);
        for column in columns {
            column.add_to(&mut request.wanted);
        }
        Ok(request)
    }
}
