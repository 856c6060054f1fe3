//! Complete lists of the fields with a given class number.

mod imaginary_quadratic;
mod multiquadratic;

use super::Family;
use super::driver::map_in_order;
use crate::class_group::{Proof, Solution, Wanted};
use crate::families::multiquadratic::check_degree;
use crate::families::quadratic::{Discriminant, Quadratic};
use crate::field::{Column, Description, Field, Invariants, Options, Workspace};
use crate::runtime::{Cancel, Error, Result};

/// All fields of a family with a given class number, or with one that divides it.
///
/// The families are [`Family::ImaginaryQuadratic`] and [`Family::ImaginaryMultiquadratic`].
///
/// ```
/// use classnum::{Classification, Family, Options, Proof};
///
/// let list = Classification::with_class_number(Family::ImaginaryMultiquadratic, 1).degree(8).run(&Options::new())?;
/// assert_eq!(list.rows().len(), 17);
/// assert_eq!(list.complete(), Proof::Proved);
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Classification {
    pub(crate) family: Family,
    class_number: u64,
    or_divisor: bool,
    pub(crate) degree: Option<u32>,
}

/// The result of a [`Classification`].
#[derive(Clone, Debug)]
pub struct Classified {
    rows: Vec<Invariants>,
    complete: Proof,
    /// Why the list is complete, in a sentence.
    pub(crate) reason: String,
    /// What was counted at each stage of the search, and how many there were.
    pub(crate) stages: Vec<(String, usize)>,
}

impl Classified {
    /// The fields, by degree, then by |discriminant|, then by name.
    pub fn rows(&self) -> &[Invariants] {
        &self.rows
    }

    /// What it rests on that no field is missing.
    pub fn complete(&self) -> Proof {
        self.complete
    }
}

/// What the stages of a search share.
struct Search {
    threads: usize,
    cancel: Cancel,
    stages: Vec<(String, usize)>,
}

impl Search {
    fn record(&mut self, what: impl Into<String>, count: usize) {
        self.stages.push((what.into(), count));
    }

    /// Does `work` on the items, `batch` at a time on all threads, and joins the results in order.
    fn map<T: Sync, U: Send>(
        &self,
        label: &str,
        items: &[T],
        batch: usize,
        work: impl Fn(&[T], &Cancel) -> Result<Vec<U>> + Sync,
    ) -> Result<Vec<U>> {
        self.cancel.begin_pass(label);
        let (mut results, mut done) = (Vec::new(), 0);
        map_in_order(
            items.chunks(batch),
            self.threads,
            &self.cancel,
            work,
            |part| {
                results.extend(part);
                done += batch;
                self.cancel
                    .advance_pass(None, done as f64 / items.len() as f64);
            },
        )?;
        Ok(results)
    }
}

impl Classification {
    /// The fields whose class number is exactly this.
    pub fn with_class_number(family: Family, class_number: u64) -> Self {
        Self {
            family,
            class_number,
            or_divisor: false,
            degree: None,
        }
    }

    /// The fields whose class number divides this.
    pub fn with_class_number_dividing(family: Family, multiple: u64) -> Self {
        Self {
            or_divisor: true,
            ..Self::with_class_number(family, multiple)
        }
    }

    /// Keep only the multiquadratic fields of this degree.
    pub fn degree(mut self, degree: u32) -> Self {
        self.degree = Some(degree);
        self
    }

    /// Carries out the search. Unless the options name other columns, a row has the class number and group and the
    /// regulator. With [`ProofMode::Proved`](crate::ProofMode::Proved), a list whose completeness needs GRH is refused.
    pub fn run(&self, options: &Options) -> Result<Classified> {
        let request =
            options.request(&[Column::ClassNumber, Column::ClassGroup, Column::Regulator])?;
        let bound = self.input_bound()?;
        let (complete, mut reason) = imaginary_quadratic::completeness(bound, request.proof)?;
        let mut search = Search {
            threads: options.thread_count(),
            cancel: request.cancel.clone(),
            stages: Vec::new(),
        };
        let quadratic = imaginary_quadratic::with_class_number_dividing(bound, &mut search)?;
        let mut found: Vec<(Field, u64)> = if self.family == Family::ImaginaryQuadratic {
            quadratic
                .iter()
                .map(|&(size, h)| {
                    (
                        Field(Description::Quadratic(Quadratic::Word(
                            Discriminant::trusted(-i128::from(size), 1),
                        ))),
                        h,
                    )
                })
                .collect()
        } else {
            let (fields, last_degree) = multiquadratic::with_class_number_dividing(
                self.class_number,
                &quadratic,
                self.degree,
                &mut search,
            )?;
            reason += &last_degree;
            fields
                .into_iter()
                .map(|(field, h)| (Field(Description::Multiquadratic(field)), h))
                .collect()
        };
        found.retain(|(field, h)| {
            (self.or_divisor || *h == self.class_number)
                && self.degree.is_none_or(|degree| field.degree() == degree)
        });
        found.sort_by_cached_key(|(field, _)| {
            (
                field.degree(),
                field.discriminant().0.into_parts().1,
                field.to_string(),
            )
        });

        let rows = search.map("computing the rows", &found, 64, |batch, cancel| {
            let (mut workspace, request) = (
                Workspace::default(),
                crate::class_group::Request {
                    cancel: cancel.clone(),
                    ..request.clone()
                },
            );
            let row = |(field, h): &(Field, u64)| {
                if (Wanted {
                    class_number: false,
                    ..request.wanted
                }) == Wanted::default()
                {
                    return Ok(Invariants::new(
                        field.clone(),
                        Solution {
                            class_number: Some((*h).into()),
                            ..Solution::default()
                        },
                    ));
                }
                field.clone().solve_in_table(&request, &mut workspace)
            };
            batch.iter().map(row).collect()
        })?;
        Ok(Classified {
            rows,
            complete,
            reason,
            stages: search.stages,
        })
    }

    /// The largest class number of an imaginary quadratic field that the search starts from.
    fn input_bound(&self) -> Result<u64> {
        let factor = match (self.family, self.degree) {
            (Family::ImaginaryQuadratic, None) => 1,
            (Family::ImaginaryQuadratic, Some(_)) => {
                return Err(Error::Invalid(
                    "a degree can be given only for a multiquadratic family".into(),
                ));
            }
            (Family::ImaginaryMultiquadratic, degree) => degree
                .map_or(Ok(()), |degree| check_degree(degree.into(), false))
                .map(|()| 2)?,
            (family, _) => {
                let known = "only imaginary-quadratic and imaginary-multiquadratic can";
                return Err(Error::Unsupported(format!(
                    "{family} cannot be classified by class number; {known}"
                )));
            }
        };
        let limit = imaginary_quadratic::CLASS_NUMBER_LIMIT / factor;
        match self.class_number {
            0 => Err(Error::Invalid("a class number is at least 1".into())),
            h if h > limit => Err(Error::Limit(format!(
                "the class number is too large: the limit for {} is {limit}",
                self.family
            ))),
            h => Ok(factor * h),
        }
    }
}
