//! `classnum pell D [N]`.

use dashu_int::IBig;

use crate::arith::integer::{Integer, push_big};
use crate::cli::Failure;
use crate::cli::arguments::PellArguments;
use crate::cli::common::{Common, Format};
use crate::cli::write::output::{Output, quoted};
use crate::cli::write::rows::Frame;
use crate::field::Pell;
use crate::notation::fraction::spell_fraction;
use crate::notation::parse_integer;

/// What the solutions above have to do with the units, which people often confuse.
fn explanation(pell: &Pell, d: &IBig, n: &IBig) -> String {
    let Some((fundamental, norm, unit)) = &pell.solutions.units else {
        return String::new();
    };
    let root = format!("sqrt({d})");
    let spelt =
        |[x, y]: &[IBig; 2]| spell_fraction(&[(x.clone(), ""), (y.clone(), &root)], &1u8.into());
    let unit = if n.is_one() {
        "the least solution".to_owned()
    } else {
        spelt(unit)
    };
    let mut text = format!(
        "\nAll positive solutions x+y*{root} are the least of each class times the powers of u, where\n  u = {unit}\n"
    );
    text += &match norm {
        1 => format!(
            "has norm +1. It is the fundamental unit of the ring Z[{root}], which has no unit of norm -1.\n"
        ),
        _ => format!(
            "has norm +1. It is the square of the fundamental unit of the ring Z[{root}],\n  {}\nwhich has norm -1.\n",
            spelt(fundamental)
        ),
    };
    text + &format!(
        "D = {d} is the radicand. That ring has discriminant {}; the unit of the field Q({root}) may be smaller.\n",
        d * 4
    )
}

pub(crate) fn run(
    arguments: &PellArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    let number = |name: &str, text: &str| {
        parse_integer(text).map_err(|error| error.about(format_args!("{name} {}", quoted(text))))
    };
    let (d, n) = (number("D", &arguments.d)?, number("N", &arguments.n)?);
    let chosen = common.columns_among(&["x", "y"], 2)?;
    let pell = Pell::solve(
        Integer(d.clone()),
        Integer(n.clone()),
        &output.watching(common.options(&[])),
    )?;
    let classes = pell.solutions.least.len();
    let count = arguments.count.unwrap_or(classes as u64);
    let solutions = pell.first_solutions(count)?;
    let width = pell.solutions.least.last().map_or(0, |[x, _]| {
        if x.as_sign_words().1.len() < 4 {
            x.to_string().len()
        } else {
            0
        }
    });
    let frame = Frame::new(
        common.format,
        chosen.iter().map(|&column| (["x", "y"][column], width)),
    );

    let equation = format!("x^2 - {d}*y^2 = {n}");
    if classes == 0 {
        let verdict = format!("{equation} has no solution in integers.");
        if common.format == Format::Text {
            return output.write(&(verdict + "\n"));
        }
        output.note(&verdict);
    } else if common.format == Format::Text {
        let shown = match (arguments.count, classes) {
            (Some(_), _) => "The first positive solutions are:",
            (None, 1) => "The least positive solution is:",
            (None, _) => "The least positive solution of each is:",
        };
        output.write(&format!(
            "{equation} has {classes} class{} of solutions. {shown}\n\n",
            if classes == 1 { "" } else { "es" }
        ))?;
    }
    output.write(&frame.header())?;
    for (solution, done) in solutions.zip(1..) {
        let (parts, mut line) = (<[Integer; 2]>::from(solution), String::new());
        frame.write_line(&mut line, |index, out| {
            push_big(out, &parts[chosen[index]].0);
            Some(())
        });
        output.write(&line)?;
        output.progress(done, Some(done as f64 / count as f64));
    }
    if common.format == Format::Text {
        output.write(&explanation(&pell, &d, &n))
    } else {
        Ok(())
    }
}
