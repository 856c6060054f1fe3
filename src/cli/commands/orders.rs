//! `classnum orders M RANGE`.

use super::long_run::{Job, Lines, deliver};
use crate::arith::integer::{Integer, push_big, push_word};
use crate::cli::Failure;
use crate::cli::arguments::{OrdersArguments, read_range};
use crate::cli::common::{Common, Format, present};
use crate::cli::store::Run;
use crate::cli::write::output::{Output, quoted};
use crate::cli::write::rows::Frame;
use crate::families::Member;
use crate::notation::Named;
use crate::notation::parse_integer;
use crate::runtime::Error;
use crate::survey::{OrderRow, Orders, OrdersPlan};

const COLUMNS: [&str; 7] = [
    "order_conductor",
    "psi",
    "phi",
    "relative_class_number",
    "irregularity_index",
    "discriminant",
    "proof",
];

pub(crate) fn run(
    arguments: &OrdersArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    let m = parse_integer(&arguments.radicand)
        .map_err(|error| error.about(format_args!("M {}", quoted(&arguments.radicand))))?;
    let Some(range) = &arguments.range else {
        if arguments.long_run.destination.output.is_some() || arguments.long_run.shard.is_some() {
            return Err(Error::Invalid("--output and --shard need a RANGE".into()).into());
        }
        return super::theory::run(&m, &arguments.settle, common, output);
    };
    let subject = m.to_string();
    let range = read_range(range)?;
    let width = range.end().to_string().len() + 1;
    let mut table = Orders::new(Integer(m), range)
        .prime(arguments.prime)
        .irregular(arguments.irregular);
    table.count = arguments.count;
    let chosen = common.columns_among(&COLUMNS, 4 + usize::from(arguments.irregular))?;
    let plan = OrdersPlan::new(&table, &output.watching(common.options(&[])))?;
    let frame = Frame::new(
        common.format,
        chosen.iter().map(|&column| (COLUMNS[column], width)),
    );
    let title = (common.format == Format::Text)
        .then(|| format!("Orders of {}\n\n", plan.orders.field.name()));
    let options = present([
        (
            "columns",
            Some(
                chosen
                    .iter()
                    .map(|&column| COLUMNS[column])
                    .collect::<Vec<_>>()
                    .join(","),
            ),
        ),
        ("prime", arguments.prime.then(String::new)),
        ("irregular", arguments.irregular.then(String::new)),
    ]);
    let range = [plan.range().start, plan.range().end - 1];
    let run = Run {
        command: "orders".into(),
        subject,
        range,
        options: options.collect(),
    };
    let header = title.unwrap_or_default() + &frame.header();
    let job = Job {
        run,
        header,
        count: table.count,
        block_width: plan.block_width().into(),
    };

    let write = |row: &OrderRow, column: usize, out: &mut String| {
        match column {
            0 => push_word(out, row.conductor()),
            1 => push_word(out, row.psi()),
            2 => push_word(out, row.phi()),
            3 => push_word(out, row.relative_class_number()),
            4 => push_word(out, row.irregularity_index()?),
            5 => push_big(
                out,
                &(plan.orders.field.discriminant() * u128::from(row.conductor()).pow(2)),
            ),
            _ => out.push_str(if common.format.quotes_text() {
                "\"proved\""
            } else {
                "proved"
            }),
        }
        Some(())
    };
    let spell = |rows: Vec<OrderRow>| {
        let mut text = String::with_capacity(40 * rows.len());
        rows.iter().for_each(|row| {
            frame.write_line(&mut text, |index, out| write(row, chosen[index], out))
        });
        Lines {
            text,
            rows: rows.len() as u64,
        }
    };
    deliver(
        job,
        (&arguments.long_run, common),
        output,
        |stripes, consume| plan.run(stripes, spell, |lines, position| consume(&lines, position)),
    )
}
