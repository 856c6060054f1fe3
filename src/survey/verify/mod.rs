//! Checks a stored table, a row at a time. `docs/methods/verify.md` says what each check shows.
//!
//! The cheap checks are made as a row is read, and `replay` computes the table again beside it. The dearer checks of
//! every row wait in a `batch` for all threads. At the end the rows of a `sample` are recomputed, each `alone`.

mod alone;
mod analytic;
mod batch;
mod columns;
mod compare;
mod composition;
mod forms;
mod generators;
mod genus;
mod hurwitz;
mod method;
mod numbers;
mod orders;
mod proofs;
mod relation;
mod replay;
mod sample;
mod screen;
mod units;
mod verdict;

use std::collections::BTreeMap;
use std::time::Duration;

use self::batch::{Batch, Job};
use self::method::Method;
use self::orders::Genera;
use self::proofs::Proofs;
use self::relation::Hurwitz;
use self::replay::{Known, Replay};
use self::sample::Sample;
use self::screen::Screen;
pub(crate) use self::verdict::{Check, Coverage, Outcome};
use self::verdict::{MOST_FAULTS, Score};
use super::Family;
use super::driver::map_in_order;
use super::stored::{Claim, Count, Entry, Roll, Row, Subject};
use crate::field::{Column, Options};
use crate::runtime::{Cancel, Error, Result};

const UNKNOWN_FIELD: &str = "the field of these orders is unknown; give --radicand";

/// How much is recomputed.
pub(crate) struct Effort {
    /// How long rows are recomputed in order.
    pub(crate) time: Duration,
    pub(crate) sample_size: usize,
    pub(crate) seed: u64,
    pub(crate) options: Options,
}

pub(crate) struct Verifier {
    claim: Claim,
    roll: Roll,
    genera: Option<Genera>,
    /// Only for the imaginary quadratic family.
    hurwitz: Option<Hurwitz>,
    sample: Sample,
    /// Absent if the field of a table of orders is unknown, and once the time is up.
    replay: Option<Replay>,
    screen: Screen,
    proofs: Proofs,
    batch: Batch,
    /// The table's own columns.
    present: Vec<Column>,
    options: Options,
    /// Whether rows have a class number or group, which genus theory can be applied to.
    has_classes: bool,
    /// The line of the last row that belonged in the table.
    last_line: u64,
    places: Score,
    columns: Score,
    genus: Score,
    recomputed: Score,
    /// The line of the last row that was recomputed in order.
    last_recomputed_line: u64,
    faults: Vec<String>,
}

impl Verifier {
    /// `first` shows which columns the table has; it is still to be pushed.
    pub(crate) fn new(
        claim: Claim,
        first: Option<&Row>,
        present: Vec<Column>,
        effort: Effort,
    ) -> Result<Self> {
        let roll = Roll::new(&claim);
        if first.is_some_and(|row| !roll.can_identify(row))
            && (claim.stripes.is_none() || claim.irregular)
        {
            let needed = if claim.family().is_some() {
                "field"
            } else {
                "order_conductor"
            };
            return Err(Error::Invalid(format!(
                "the rows do not say which they are; keep the column {needed}"
            )));
        }
        let has_classes = |row: &Row| match claim.subject {
            Subject::Orders(_) => row.count(Count::RelativeClassNumber).is_some(),
            Subject::Fields(_) => {
                row.class_number().is_some()
                    || row.count(Count::NarrowClassNumber).is_some()
                    || row.narrow_class_group.is_some()
            }
        };
        Ok(Self {
            genera: if let Subject::Orders(d) = claim.subject {
                d.map(Genera::new)
            } else {
                None
            },
            hurwitz: (claim.family() == Some(Family::ImaginaryQuadratic))
                .then(|| Hurwitz::new(&claim, first)),
            sample: Sample::new(effort.sample_size, effort.seed),
            replay: Replay::new(&claim, &present, &effort.options, effort.time),
            screen: Screen::new(),
            proofs: Proofs::new(&claim, &present),
            batch: Batch::default(),
            present,
            options: effort.options,
            recomputed: Score::default(),
            last_recomputed_line: 0,
            has_classes: first.is_none_or(has_classes),
            last_line: 0,
            places: Score::default(),
            columns: Score::default(),
            genus: Score::default(),
            faults: Vec::new(),
            roll,
            claim,
        })
    }

    /// Whether [`Verifier::expect_last`] would let the Kronecker-Hurwitz relation run in constant memory.
    pub(crate) fn wants_last_row(&self) -> bool {
        matches!(self.hurwitz, Some(Hurwitz::Waiting(_)))
    }

    /// Takes the last row, before any is pushed.
    pub(crate) fn expect_last(&mut self, row: &Row) {
        if let Some(last) = self.roll.position(row) {
            self.hurwitz = Some(Hurwitz::up_to(last, &self.claim));
        }
    }

    /// Whether so much is wrong that reading on is of no use.
    pub(crate) fn has_given_up(&self) -> bool {
        self.faults.len() >= MOST_FAULTS
    }

    pub(crate) fn faults(&self) -> &[String] {
        &self.faults
    }

    #[inline]
    pub(crate) fn push(&mut self, row: &Row) -> Result<()> {
        let (complaint, belongs) = self.roll.call(row)?;
        let is_in_place = complaint.is_none();
        self.places.note(row, complaint, &mut self.faults);
        let Some(entry) = self.roll.previous().filter(|_| belongs) else {
            return Ok(());
        };
        let (claim, position, factors) = (&self.claim, entry.position, self.roll.factors());
        let (columns, genus) = match (&claim.subject, &entry.field) {
            (Subject::Orders(d), _) => (
                orders::of_columns(row, *d, position, factors),
                self.genera
                    .as_ref()
                    .and_then(|genera| genera.complaint(row, position, factors)),
            ),
            (_, None) => (
                columns::of_quadratic(row, claim.signed(position))
                    .or_else(|| columns::of_groups(row, claim.is_real().into())),
                genus::of_quadratic(row, claim.signed(position), factors),
            ),
            (Subject::Fields(family), Some(field)) => (
                columns::of_field(row, field).or_else(|| {
                    columns::of_groups(
                        row,
                        if claim.is_real() {
                            field.degree() as usize - 1
                        } else {
                            0
                        },
                    )
                }),
                match family {
                    Family::RelativeQuadratic => {
                        genus::of_relative(row, claim.base, position as u64)
                    }
                    _ => genus::of_abelian(row, field, position as u64, claim.is_real()),
                },
            ),
        };
        self.columns.note(row, columns, &mut self.faults);
        self.genus.note(row, genus, &mut self.faults);
        if let Some(hurwitz) = &mut self.hurwitz {
            hurwitz.add(position, row);
        }
        self.sample.offer(self.places.rows, row, entry);
        self.last_line = row.line;

        let mut known = Known::default();
        if let Some(replay) = &mut self.replay {
            if let Some(again) = replay.again(row, entry, is_in_place)? {
                self.recomputed.note(row, again.complaint, &mut self.faults);
                self.last_recomputed_line = row.line;
                known = again.known;
            } else {
                self.replay = None;
            }
        }
        self.proofs
            .note(row, factors, known.is_provable, &mut self.faults);
        // A row of a quadratic table costs less to screen than to copy.
        let is_quadratic = entry.field.is_none() && claim.family().is_some();
        let is_outlier = is_quadratic
            .then(|| self.screen.is_outlier(row, claim.signed(position)))
            .flatten();
        if is_outlier == Some(true)
            || entry.field.is_some()
            || !row.units.is_empty()
            || !row.generators.is_empty()
        {
            self.batch.push(Job {
                row: row.clone(),
                entry: entry.clone(),
                known,
                is_outlier,
            });
        } else if is_outlier.is_some() {
            self.batch.euler_product.rows += 1;
        }
        if self.batch.is_full() {
            self.run_batch()
        } else {
            Ok(())
        }
    }

    fn run_batch(&mut self) -> Result<()> {
        self.batch
            .run(&self.claim, &self.present, &self.options, &mut self.faults)
    }

    fn check_ends(&mut self) -> Result<Check> {
        if self.claim.irregular {
            return Ok(Check::not_run(
                "range",
                "only another search could show that no irregular prime is missing",
            ));
        } else if self.claim.stripes.is_none() {
            return Ok(Check::not_run(
                "range",
                "rows lost at either end would not show; give --range",
            ));
        }
        let fault = match self.claim.count {
            Some(count) if self.places.rows > count => {
                Some(format!("the table has more than its {count} rows"))
            }
            Some(count) if self.places.rows == count => None,
            _ => self
                .roll
                .first_absent()?
                .map(|due| format!("the table ends before {}", self.roll.spell(&due))),
        };
        let score = Score {
            rows: self.places.rows,
            has_failed: fault.is_some(),
        };
        self.faults.extend(fault);
        Ok(score.check("range", "no row is missing at the end"))
    }

    fn check_sample(
        &mut self,
        rows: &[(Row, Entry)],
        mut progress: impl FnMut(f64),
    ) -> Result<Vec<Check>> {
        let mut scores = BTreeMap::<Method, Score>::new();
        let mut done = 0;
        let work = |(row, entry): &(Row, _), stop: &Cancel| {
            let options = self.options.clone().threads(1).cancel(stop.clone());
            alone::recompute(row, entry, &self.claim, &self.present, &options)
                .map_err(|error| error.about(format_args!("line {}", row.line)))
        };
        map_in_order(
            rows.iter(),
            self.options.thread_count(),
            &Cancel::new(),
            work,
            |findings| {
                for (method, complaint) in findings {
                    scores.entry(method).or_default().note(
                        &rows[done].0,
                        complaint,
                        &mut self.faults,
                    );
                }
                done += 1;
                progress(done as f64 / rows.len() as f64);
            },
        )?;
        if scores.is_empty() {
            return Ok(vec![Check::not_run(
                "sample",
                if rows.is_empty() {
                    "it is empty"
                } else {
                    UNKNOWN_FIELD
                },
            )]);
        }
        Ok(scores
            .into_iter()
            .map(|(method, score)| score.check(method.describe().0, method.describe().1))
            .collect())
    }

    fn check_recomputed(&self) -> Check {
        const NAME: &str = "recomputed";
        match self.claim.subject {
            Subject::Orders(None) => Check::not_run(NAME, UNKNOWN_FIELD),
            _ if self.recomputed.rows < self.columns.rows.min(1) => {
                Check::not_run(NAME, "the time was too short")
            }
            _ => self.recomputed.check(
                NAME,
                "computed again as a table, and compared (not independent)",
            ),
        }
    }

    fn coverage(&self, sample: &[(Row, Entry)]) -> Coverage {
        let is_later = |line: u64| line > self.last_recomputed_line;
        let is_sampled = |line: u64| {
            sample
                .binary_search_by_key(&line, |(row, _)| row.line)
                .is_ok()
        };
        let is_field_known = self.claim.subject != Subject::Orders(None);
        let outliers = self
            .batch
            .outlying_lines
            .iter()
            .filter(|&&line| is_later(line) && !is_sampled(line));
        Coverage {
            rows: self.places.rows,
            in_order: self.recomputed.rows,
            sampled: sample
                .iter()
                .filter(|(row, _)| is_field_known && is_later(row.line))
                .count() as u64,
            outliers: outliers.count() as u64,
            open_proofs: self.proofs.open,
            open_generators: self.batch.open_generators,
        }
    }

    /// Ends the checks, after `last` has been pushed. `progress` is told what share of the sample is recomputed.
    pub(crate) fn finish(
        &mut self,
        last: &Row,
        progress: impl FnMut(f64),
    ) -> Result<(Vec<Check>, Coverage)> {
        self.replay = None;
        self.run_batch()?;
        let order = match self.claim.family() {
            _ if self.claim.irregular => "primes, in increasing order",
            Some(family) if !family.is_quadratic() => {
                "in order, none doubled, no gap (by the table's own listing)"
            }
            _ => "in order, none doubled, no gap",
        };
        let mut checks = vec![
            self.places.check("rows", order),
            self.columns
                .check("columns", "the cells of each row agree with each other"),
            match self.claim.subject {
                Subject::Orders(None) => Check::not_run("genus_theory", UNKNOWN_FIELD),
                _ if !self.has_classes => {
                    Check::not_run("genus_theory", "there are no class numbers")
                }
                _ => self.genus.check(
                    "genus_theory",
                    "the 2-part fits the ramified primes (independent)",
                ),
            },
        ];
        checks.extend(self.batch.checks(&self.claim, &self.present));
        checks.push(self.check_recomputed());
        checks.extend(
            self.present
                .contains(&Column::Proof)
                .then(|| self.proofs.check()),
        );
        if self.has_given_up() {
            checks.push(Check::not_run(
                "others",
                format!(
                    "reading stopped at line {}, after so many faults",
                    last.line
                ),
            ));
            return Ok((checks, self.coverage(&[])));
        }
        checks.insert(1, self.check_ends()?);
        let last = self
            .roll
            .previous()
            .filter(|_| last.line == self.last_line)
            .map(|entry| (last.clone(), entry.clone()));
        let sample = self.sample.finish(last);
        let of_sample = self.check_sample(&sample, progress)?;
        if let Some(hurwitz) = self.hurwitz.take() {
            checks.push(hurwitz.check(&self.claim, self.columns.rows, &mut self.faults)?);
        }
        checks.extend(of_sample);
        Ok((checks, self.coverage(&sample)))
    }
}
