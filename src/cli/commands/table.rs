//! `classnum table`.

use std::sync::Mutex;

use super::long_run::{Job, Lines, deliver};
use crate::cli::Failure;
use crate::cli::arguments::{TableArguments, read_range};
use crate::cli::common::{Common, present};
use crate::cli::store::Run;
use crate::cli::write::cells::{Cell, Context};
use crate::cli::write::output::Output;
use crate::cli::write::rows::{Layout, Sizes};
use crate::field::Invariants;
use crate::survey::driver::Piece;
use crate::survey::{Family, Plan, Sink, Table};

/// Text is handed on in pieces of this size: few enough wake-ups, and still within the second-level cache.
const PIECE_BYTES: usize = 128 << 10;

/// Turns rows into text, on a worker thread.
struct Speller<'a>(&'a Layout, Lines);

impl Piece for Speller<'_> {
    fn bytes(&self) -> usize {
        self.1.bytes()
    }
}

impl Sink for Speller<'_> {
    #[inline]
    fn push(&mut self, row: &mut Invariants) {
        self.0.write_row(row, Context::default(), &mut self.1.text);
        self.1.rows += 1;
    }

    fn is_full(&self) -> bool {
        self.1.text.len() + 1024 > PIECE_BYTES
    }
}

fn sizes(table: &Table, digits: u32) -> Sizes {
    let length = table.range.end().to_string().len();
    let regulator = if table.family == Family::ImaginaryQuadratic {
        1
    } else {
        digits as usize + 2
    };
    if table.family.is_quadratic() {
        Sizes {
            name: length + 10,
            discriminant: length + 1,
            regulator,
        }
    } else if table.family == Family::RelativeQuadratic {
        Sizes {
            name: length + 25,
            discriminant: length + 3,
            regulator,
        }
    } else if table.family.is_multiquadratic() {
        let degree = table.degree.unwrap_or(8) as usize;
        Sizes {
            name: 2 + 9 * degree.ilog2() as usize + length,
            discriminant: length * degree / 2,
            regulator,
        }
    } else {
        Sizes {
            name: 22 + 5 * length / 2,
            discriminant: 3 * length,
            regulator,
        }
    }
}

pub(crate) fn run(
    arguments: &TableArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    let family: Family = arguments.family.parse()?;
    let mut table = Table::new(family, read_range(&arguments.range)?)
        .orders(arguments.orders)
        .prime(arguments.prime);
    (table.count, table.base, table.degree) = (arguments.count, arguments.base, arguments.degree);
    let cells = common
        .cells()?
        .unwrap_or_else(|| Cell::all(family.default_columns()));
    let plan = Plan::new(&table, &output.watching(common.options(&cells)))?;
    let layout = Layout::new(common.format, &cells, sizes(&table, common.digits));
    let options = present([
        (
            "columns",
            Some(
                cells
                    .iter()
                    .map(|cell| cell.name())
                    .collect::<Vec<_>>()
                    .join(","),
            ),
        ),
        ("orders", arguments.orders.then(String::new)),
        ("prime", arguments.prime.then(String::new)),
        (
            "base",
            arguments
                .base
                .filter(|&base| base != -1)
                .map(|base| base.to_string()),
        ),
        ("degree", arguments.degree.map(|degree| degree.to_string())),
    ]);
    let range = [plan.range().start, plan.range().end - 1];
    let run = Run {
        command: "table".into(),
        subject: family.to_string(),
        range,
        options: options.collect(),
    };
    let job = Job {
        run,
        header: layout.header(),
        count: table.count,
        block_width: plan.block_width(),
    };

    // Written buffers are used again, since fresh memory costs a page fault every 100 rows.
    let spare = Mutex::new(Vec::new());
    let new_sink = || {
        let text = spare
            .lock()
            .ok()
            .and_then(|mut spare| spare.pop())
            .unwrap_or_else(|| String::with_capacity(PIECE_BYTES));
        Speller(&layout, Lines { text, rows: 0 })
    };
    deliver(
        job,
        (&arguments.long_run, common),
        output,
        |stripes, consume| {
            plan.run(stripes, new_sink, |Speller(_, mut lines), position| {
                let flow = consume(&lines, position);
                if let Ok(mut spare) = spare.lock()
                    && lines.text.capacity() == PIECE_BYTES
                {
                    lines.text.clear();
                    spare.push(lines.text);
                }
                flow
            })
        },
    )
}
