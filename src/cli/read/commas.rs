//! Cuts one argument into the fields that its commas separate, where the commas can mean nothing else.

use crate::cli::write::output::quoted;
use crate::field::Field;
use crate::notation::split_outside_brackets;
use crate::runtime::{Error, Result};

/// Signs of an assignment, a script, a comment, TeX's thin space, or brackets that the cutting does not know. With any
/// of these a comma may belong to one field, as in `K, a = number_field(x^2+1)`.
const SIGNS_OF_ONE_FIELD: [&str; 9] = ["=", ";", "#", "//", "/*", "\\\\", "\\,", "<", "（"];

/// Whether digits with commas between them, such as `2,5` or `1,000,003`, could be one number.
fn could_be_one_number(run: &str) -> bool {
    let later_groups: Vec<&str> = run.trim_matches(',').split(',').skip(1).collect();
    let is_decimal = later_groups.len() == 1;
    is_decimal || later_groups.iter().any(|group| group.len() == 3)
}

/// Refuses a comma between two pieces that could be a thousands separator or a decimal comma.
fn check_numbers(pieces: &[&str]) -> Result<()> {
    // The commas inside a piece are in brackets, and play no part.
    let outlines: Vec<String> = pieces.iter().map(|piece| piece.replace(',', " ")).collect();
    let outline = outlines.join(",");
    let mut runs = outline.split(|c: char| !c.is_ascii_digit() && c != ',');
    let has_leading_zero =
        |piece: &&str| matches!(piece.trim_start().as_bytes(), [b'0', b'0'..=b'9', ..]);
    if runs.any(could_be_one_number) || pieces[1..].iter().any(has_leading_zero) {
        return Err(Error::Invalid(
            "a comma between digits could be a thousands separator or a decimal comma; write a number without \
             commas, and put a space after a comma that separates fields"
                .into(),
        ));
    }
    Ok(())
}

/// The fields in an argument. One that is a field as it stands is never cut.
pub(crate) fn fields_in(argument: &str) -> Result<Vec<String>> {
    let mut pieces = split_outside_brackets(argument, ',');
    let is_one_field = pieces.len() == 1
        || SIGNS_OF_ONE_FIELD
            .iter()
            .any(|sign| argument.contains(sign))
        || argument.parse::<Field>().is_ok();
    if is_one_field {
        return Ok(vec![argument.to_owned()]);
    }
    // The shell makes `-23, -47` two arguments, of which the first ends in a comma.
    pieces.pop_if(|last| last.trim().is_empty());
    check_numbers(&pieces)?;
    // A piece that is no field may qualify its neighbour, as in `x^2-3, over Q(i)`, so none is answered.
    for piece in &pieces {
        if let Err(error @ Error::Invalid(_)) = piece.parse::<Field>() {
            return Err(error.about(format_args!("its part {}", quoted(piece))));
        }
    }
    Ok(pieces
        .into_iter()
        .map(|piece| piece.trim().to_owned())
        .collect())
}
