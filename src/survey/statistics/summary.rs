//! Sets the counts of a table beside their predictions.

use super::prediction::Model;
use super::{Counts, HIGH_RANK, LARGEST_COUNTED, PRIMES, RANKED, Statistics, place};
use crate::survey::stored::{Claim, Fit, Row};

/// How many of the first rows have some property.
pub(crate) struct Figure {
    pub(crate) value: String,
    pub(crate) count: u64,
    pub(crate) predicted: Option<f64>,
}

/// The figures of one statistic, among the first `rows` rows.
pub(crate) struct Section {
    pub(crate) name: String,
    pub(crate) rows: u64,
    pub(crate) figures: Vec<Figure>,
}

impl Section {
    pub(crate) fn share(&self, figure: &Figure) -> f64 {
        figure.count as f64 / self.rows as f64
    }
}

/// The counts after some of the rows.
pub(crate) struct Stage {
    pub(crate) last_row: String,
    pub(crate) class_numbers: Section,
    pub(crate) odd_parts: Section,
    pub(crate) multiples: Section,
}

pub(crate) struct Summary {
    /// The table, as on the command line, if that is known.
    pub(crate) table: Option<String>,
    pub(crate) is_relative: bool,
    /// The rows that assume GRH.
    pub(crate) conditional: u64,
    /// What is predicted, or why nothing is.
    pub(crate) notes: Vec<String>,
    /// Whether the odd parts are small enough for their distribution to have a limit.
    pub(crate) has_small_odd_parts: bool,
    pub(crate) earlier: Vec<Stage>,
    pub(crate) whole: Stage,
    /// Ranks, and groups that are not cyclic.
    pub(crate) structure: Vec<Section>,
    /// The name of each, its value, and the row that has it.
    pub(crate) extremes: Vec<(String, String, String)>,
}

fn figure(value: impl ToString, count: u64, predicted: Option<f64>) -> Figure {
    Figure {
        value: value.to_string(),
        count,
        predicted,
    }
}

/// The values up to [`LARGEST_COUNTED`] in the given steps, and then all the rest.
fn distribution(counts: &[u64], step: usize, predicted: Option<&[f64]>) -> Vec<Figure> {
    let chance = |n: usize| predicted.map(|chances| if n % 2 == 1 { chances[n / 2] } else { 0.0 });
    let rest = figure(
        format!(">{LARGEST_COUNTED}"),
        counts[0],
        predicted.map(|chances| 1.0 - chances.iter().sum::<f64>()),
    );
    (1..=LARGEST_COUNTED)
        .step_by(step)
        .map(|n| figure(n, counts[n], chance(n)))
        .chain([rest])
        .collect()
}

impl Statistics {
    fn structure(&self, model: Option<&Model>) -> Vec<Section> {
        let rows = self.counts.rows;
        let with_unknown = |name: String, mut figures: Vec<Figure>, known: u64| {
            figures.extend((known < rows).then(|| figure("unknown", rows - known, None)));
            Section {
                name,
                rows,
                figures,
            }
        };
        let ranks = self.ranks.iter().zip(PRIMES).map(|(counts, p)| {
            let highest = counts
                .iter()
                .rposition(|&count| count > 0)
                .unwrap_or(0)
                .max(2);
            let figures = (0..=highest).map(|rank| match rank {
                HIGH_RANK => figure(format!(">{}", rank - 1), counts[rank], None),
                _ => figure(
                    rank,
                    counts[rank],
                    model.and_then(|model| model.rank(p, rank)),
                ),
            });
            with_unknown(format!("{p}_rank"), figures.collect(), counts.iter().sum())
        });
        let non_cyclic = (self.groups > 0).then(|| {
            let predicted = model
                .and_then(Model::cyclic_odd_part)
                .map(|cyclic| 1.0 - cyclic);
            let figures = vec![
                figure("group", self.non_cyclic, None),
                figure("odd_part", self.non_cyclic_odd_part, predicted),
            ];
            with_unknown("non_cyclic".into(), figures, self.groups)
        });
        if self.is_relative {
            Vec::new()
        } else {
            ranks.chain(non_cyclic).collect()
        }
    }

    fn extremes(&self, number: &str) -> Vec<(String, String, String)> {
        let mut extremes = Vec::new();
        let mut add = |name: String, found: Option<(String, &String)>| {
            extremes.extend(found.map(|(value, row)| (name, value, row.clone())));
        };
        add(
            format!("largest_{number}"),
            self.largest.0.as_ref().map(|(h, row)| (h.to_string(), row)),
        );
        add(
            format!("smallest_{number}"),
            self.smallest
                .0
                .as_ref()
                .map(|(h, row)| (h.0.to_string(), row)),
        );
        add(
            format!("last_{number}_one"),
            self.last_trivial
                .as_ref()
                .map(place)
                .as_ref()
                .map(|row| ("1".into(), row)),
        );
        add(
            "largest_regulator".into(),
            self.largest_regulator
                .as_ref()
                .map(|(_, value, row)| (value.to_string(), row)),
        );
        // Where some rank is unknown, so is the highest.
        for index in (0..RANKED)
            .filter(|&k| !self.is_relative && self.ranks[k].iter().sum::<u64>() == self.counts.rows)
        {
            let highest = self.highest_ranks[index]
                .0
                .as_ref()
                .filter(|(rank, _)| *rank > 0);
            add(
                format!("highest_{}_rank", PRIMES[index]),
                highest.map(|(rank, row)| (rank.to_string(), row)),
            );
        }
        extremes
    }

    /// Ends the count, after `last` has been pushed. The table is given with how well its first rows fit it.
    pub(crate) fn finish(self, last: &Row, table: Option<&(Claim, Fit)>) -> Summary {
        let is_mixed = table.is_some_and(|(_, fit)| fit.strangers > 0)
            || self.signs.iter().all(|&count| count > 0);
        let claim = table.map(|(claim, _)| claim).filter(|_| !is_mixed);
        let model = match claim {
            Some(claim) => Model::of(claim),
            None if is_mixed => Err("the rows are not all of one family"),
            None => Err("the rows do not show their family; give --family"),
        };
        let mut notes = vec![match &model {
            Ok(model) => format!("Prediction: {}", model.description),
            Err(reason) => format!("No prediction: {reason}."),
        }];
        let model = model.ok();
        if model
            .as_ref()
            .is_some_and(|model| !model.has_small_odd_parts())
        {
            notes.push("Each single class number and odd part has the predicted density 0.".into());
        }
        if model.is_some() && table.is_some_and(|(_, fit)| fit.misplaced > 0) {
            notes.push(
                "The rows have gaps or are out of order; the prediction is for whole tables."
                    .into(),
            );
        }

        let odd_parts = model
            .as_ref()
            .and_then(|model| model.odd_parts((1..=LARGEST_COUNTED as u64).step_by(2)));
        // With one ramified prime, genus theory makes every class number odd.
        let are_odd = claim.is_some_and(|claim| claim.prime) && self.counts.multiples[0] == 0;
        let number = if self.is_relative {
            "relative_class_number"
        } else {
            "class_number"
        };
        let stage = |counts: &Counts, last_row: String| {
            let section = |name: &str, figures| Section {
                name: name.into(),
                rows: counts.rows,
                figures,
            };
            let multiple = |(&count, p)| {
                figure(
                    p,
                    count,
                    model.as_ref().and_then(|model| model.divisible(p)),
                )
            };
            let of_class_numbers = odd_parts.as_deref().filter(|_| are_odd);
            Stage {
                last_row,
                class_numbers: section(
                    number,
                    distribution(
                        &counts.class_numbers,
                        1 + usize::from(are_odd),
                        of_class_numbers,
                    ),
                ),
                odd_parts: section(
                    "odd_part",
                    distribution(&counts.odd_parts, 2, odd_parts.as_deref()),
                ),
                multiples: section(
                    "divisible_by",
                    counts.multiples.iter().zip(PRIMES).map(multiple).collect(),
                ),
            }
        };
        let earlier = self
            .stages
            .iter()
            .filter(|(counts, _)| counts.rows < self.counts.rows);
        Summary {
            table: claim.map(Claim::to_string),
            is_relative: self.is_relative,
            conditional: self.conditional,
            notes,
            has_small_odd_parts: model.as_ref().map_or(
                2 * self.counts.odd_parts[0] < self.counts.rows,
                Model::has_small_odd_parts,
            ),
            earlier: earlier
                .map(|(counts, row)| stage(counts, row.clone()))
                .collect(),
            whole: stage(&self.counts, place(last)),
            structure: self.structure(model.as_ref()),
            extremes: self.extremes(number),
        }
    }
}
