//! `classnum pell D [N]` solves x² − Dy² = N, and in text explains how the solutions come from the units.

use clap::Args;
use dashu_int::{IBig, UBig};

use crate::arith::integer::{Integer, push_big};
use crate::cli::Failure;
use crate::cli::common::Common;
use crate::cli::numbers::{positive, read_integer};
use crate::cli::write::format::Format;
use crate::cli::write::output::Output;
use crate::cli::write::rows::Frame;
use crate::field::Pell;
use crate::notation::fraction::spell_fraction;

#[derive(Args)]
pub(crate) struct PellArguments {
    /// The radicand, not a discriminant: positive, and not a square
    d: String,

    /// The right-hand side
    #[arg(default_value = "1")]
    n: String,

    /// Give the first K positive solutions, instead of the least of each class
    #[arg(long, value_name = "K", value_parser = positive::<u64>)]
    count: Option<u64>,
}

const COLUMNS: [&str; 2] = ["x", "y"];

/// Columns are aligned only for an x of at most this many machine words. Two longer numbers would not fit on a line.
const MOST_ALIGNED_WORDS: usize = 3;

pub(crate) fn run(
    arguments: &PellArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    let d = read_integer("D", &arguments.d)?;
    let n = read_integer("N", &arguments.n)?;
    let chosen = common.columns_among(&COLUMNS, COLUMNS.len())?;
    let options = output.watching(common.options(&[]));
    let pell = Pell::solve(Integer(d.clone()), Integer(n.clone()), &options)?;
    let classes = pell.solutions.least.len();
    let count = arguments.count.unwrap_or(classes as u64);
    let solutions = pell.first_solutions(count)?;

    let is_text = common.format == Format::Text;
    let equation = format!("x^2 - {d}*y^2 = {n}");
    if classes == 0 {
        let verdict = format!("{equation} has no solution in integers.");
        if is_text {
            return output.write(&(verdict + "\n"));
        }
        output.note(&verdict);
    } else if is_text {
        output.write(&introduction(&equation, classes, arguments))?;
    }

    let width = column_width(&pell);
    let mut frame = Frame::new(common.format);
    for &column in &chosen {
        frame.add_column(COLUMNS[column], width);
    }
    output.write(&frame.header())?;
    for ((x, y), done) in solutions.zip(1..) {
        let coordinates = [x.0, y.0];
        let mut line = String::new();
        frame.write_line(&mut line, |index, out| {
            push_big(out, &coordinates[chosen[index]]);
            Some(())
        });
        output.write(&line)?;
        output.progress(done, Some(done as f64 / count as f64));
    }
    if is_text {
        output.write(&explanation(&pell, &d, &n))?;
    }
    Ok(())
}

/// The number of digits of the largest x among the least solutions, or 0 for no alignment.
fn column_width(pell: &Pell) -> usize {
    let Some([x, _]) = pell.solutions.least.last() else {
        return 0;
    };
    let (_, words) = x.as_sign_words();
    if words.len() > MOST_ALIGNED_WORDS {
        return 0;
    }
    x.to_string().len()
}

fn introduction(equation: &str, classes: usize, arguments: &PellArguments) -> String {
    let noun = if classes == 1 { "class" } else { "classes" };
    let shown = if arguments.count.is_some() {
        "The first positive solutions are:"
    } else if classes == 1 {
        "The least positive solution is:"
    } else {
        "The least positive solution of each is:"
    };
    format!("{equation} has {classes} {noun} of solutions. {shown}\n\n")
}

/// What the solutions above have to do with the units, which people often confuse.
fn explanation(pell: &Pell, d: &IBig, n: &IBig) -> String {
    let Some((fundamental, norm, unit)) = &pell.solutions.units else {
        return String::new();
    };
    let root = format!("sqrt({d})");
    let spell =
        |[x, y]: &[IBig; 2]| spell_fraction(&[(x.clone(), ""), (y.clone(), &root)], &UBig::ONE);
    let unit = if n.is_one() {
        "the least solution".to_owned()
    } else {
        spell(unit)
    };
    let mut text = format!(
        "\nAll positive solutions x+y*{root} are the least of each class times the powers of u, where\n  u = {unit}\n"
    );
    if *norm == 1 {
        text += &format!(
            "has norm +1. It is the fundamental unit of the ring Z[{root}], which has no unit of norm -1.\n"
        );
    } else {
        text += &format!(
            "has norm +1. It is the square of the fundamental unit of the ring Z[{root}],\n  {}\nwhich has norm -1.\n",
            spell(fundamental)
        );
    }
    text + &format!(
        "D = {d} is the radicand. That ring has discriminant {}; the unit of the field Q({root}) may be smaller.\n",
        d * 4
    )
}
