//! Which column of a table has the fields, and which columns they are held to.

use super::cells::is_closed;
use super::claims::{Claim, Label, Subject, only_in_degree_two};
use super::content::{Content, content_of, integer_list, is_integer, spelling};
use super::entry::{Entry, Line};
use crate::runtime::{Error, Result};

/// How the LMFDB's CSV begins each name, to link it to its definition.
const LINK: &str = "=HYPERLINK(";

/// Who wrote a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Anyone,
    /// The LMFDB, whose rows are never short and whose discriminants may be of any degree.
    Download {
        /// The degree that was searched for.
        degree: Option<u32>,
    },
}

/// A column that says something of the field in its row.
struct Witness {
    index: usize,
    subject: Subject,
}

/// The column of a table that has the fields.
pub(super) struct Choice {
    pub(super) index: usize,
    pub(super) content: Content,
    /// Of the header, if there is one.
    pub(super) width: Option<usize>,
    origin: Origin,
    /// Whether `--input-column` made the choice.
    is_wanted: bool,
    /// Whether the column has a name that we know.
    is_named: bool,
    witnesses: Vec<Witness>,
}

/// The index of the column that `--input-column` gives by its number.
pub(super) fn numbered(wanted: Option<&str>) -> Option<usize> {
    wanted?.parse::<usize>().ok()?.checked_sub(1)
}

fn without_link(name: &str) -> &str {
    let Some(formula) = name.strip_prefix(LINK) else {
        return name;
    };
    formula
        .rsplit([',', ';'])
        .next()
        .unwrap_or(formula)
        .trim_matches(['"', ' ', ')'])
}

/// The content that a name stands for in a download, where the title `Polynomial` and the name `coeffs` are one column.
fn kind_in_download(name: &str) -> Option<Content> {
    match content_of(name)? {
        Content::Coefficients => Some(Content::Polynomial),
        content => Some(content),
    }
}

fn index_of_name(names: &[&str], wanted: &str) -> Option<usize> {
    names
        .iter()
        .position(|name| name.eq_ignore_ascii_case(wanted))
}

fn index_of_kind(names: &[&str], kind: Content) -> Option<usize> {
    names
        .iter()
        .position(|name| kind_in_download(name) == Some(kind))
}

/// The column that `--input-column` asks for, if these names are a header.
fn wanted_index(names: &[&str], wanted: &str, origin: Origin) -> Result<Option<usize>> {
    let is_download = origin != Origin::Anyone;
    let is_header = is_download || names.iter().any(|name| content_of(name).is_some());
    if let Some(index) = numbered(Some(wanted)) {
        return Ok(is_header.then_some(index));
    }
    let mut index = index_of_name(names, wanted);
    if index.is_none()
        && is_download
        && let Some(kind) = kind_in_download(wanted)
    {
        index = index_of_kind(names, kind);
    }
    if index.is_none() && is_header {
        let names = names.join(", ");
        return Err(Error::Invalid(format!(
            "the header has no column {wanted:?}, but has {names}"
        )));
    }
    Ok(index)
}

/// The column of a download that says most.
fn download_index(names: &[&str]) -> Result<usize> {
    for kind in [
        Content::Spelling,
        Content::Polynomial,
        Content::Name,
        Content::Discriminant,
    ] {
        if let Some(index) = index_of_kind(names, kind) {
            return Ok(index);
        }
    }
    Err(Error::Invalid(
        "the download has no column of polynomials, labels or discriminants".into(),
    ))
}

/// The only column that can be meant, if these names are a header.
fn evident_index(names: &[&str]) -> Result<Option<usize>> {
    // Our own spelling and the LMFDB's coefficients each say all that the other columns do.
    if let Some(index) = index_of_name(names, "field").or(index_of_name(names, "coeffs")) {
        return Ok(Some(index));
    }
    let known: Vec<usize> = (0..names.len())
        .filter(|&index| content_of(names[index]).is_some())
        .collect();
    let message = match known[..] {
        [] => return Ok(None),
        [only] if content_of(names[only]) != Some(Content::Unclear) => return Ok(Some(only)),
        [only] => {
            let advice = "rename it discriminant or radicand, or give --input-column to read it as bare integers";
            format!("the column {:?} is ambiguous: {advice}", names[only])
        }
        _ => {
            let choices: Vec<&str> = known.iter().map(|&index| names[index]).collect();
            format!(
                "the file is ambiguous: choose among {} with --input-column",
                choices.join(", ")
            )
        }
    };
    Err(Error::Invalid(message))
}

/// The columns that the one at `chosen` is held to.
fn witnesses(names: &[&str], chosen: usize) -> Vec<Witness> {
    let mut witnesses = Vec::new();
    for (index, name) in names.iter().enumerate() {
        if index != chosen
            && let Some(subject) = Subject::of(name)
        {
            witnesses.push(Witness { index, subject });
        }
    }
    witnesses
}

/// Whether a row that begins with `label` has a polynomial, which comes next if it is there at all.
fn is_followed_by_polynomial(label: &Label, cells: &[&str]) -> bool {
    let Some(cell) = cells.get(1) else {
        return false;
    };
    match integer_list(cell) {
        // No class group ends in 1, and a signature is too short.
        Some(list) => list.last() == Some(&"1") && (list.len() > 2 || label.degree == 1),
        None => cell.starts_with("x^"),
    }
}

impl Choice {
    /// The column to read, if these are the names of a header. `wanted` is from `--input-column`.
    pub(super) fn of_header(
        names: &[&str],
        wanted: Option<&str>,
        mut origin: Origin,
    ) -> Result<Option<Self>> {
        if names.iter().any(|name| name.starts_with(LINK)) {
            origin = Origin::Download { degree: None };
        }
        let names: Vec<&str> = names.iter().map(|name| without_link(name)).collect();
        let index = match wanted {
            Some(wanted) => wanted_index(&names, wanted, origin)?,
            None if origin == Origin::Anyone => evident_index(&names)?,
            None => Some(download_index(&names)?),
        };
        let Some(index) = index else { return Ok(None) };
        let named = names.get(index).and_then(|name| content_of(name));
        let has_radicand = index_of_name(&names, "radicand").is_some();
        let content = match named.unwrap_or(Content::Spelling) {
            Content::Spelling if wanted.is_none() && has_radicand => Content::Name,
            content => content,
        };
        let mut witnesses = witnesses(&names, index);
        // Beside the table's own fields, a column such as `subfield` has others, which the row does not describe.
        let has_own_fields = witnesses
            .iter()
            .any(|witness| matches!(witness.subject, Subject::Spelling(_)));
        if named.is_none() && has_own_fields && origin == Origin::Anyone {
            witnesses.clear();
        }
        let width = Some(names.len());
        Ok(Some(Self {
            index,
            content,
            width,
            origin,
            is_wanted: wanted.is_some(),
            is_named: named.is_some(),
            witnesses,
        }))
    }

    /// The column to read in a row that has no header, if `--input-column` gives its number or the row begins with
    /// one of the LMFDB's labels.
    pub(super) fn of_row(cells: &[&str], wanted: Option<&str>) -> Option<Self> {
        let label = cells.first().and_then(|cell| Label::read(cell));
        let has_polynomial = label
            .as_ref()
            .is_some_and(|label| is_followed_by_polynomial(label, cells));
        let index = match wanted.map(kind_in_download) {
            _ if let Some(index) = numbered(wanted) => index,
            _ if label.is_none() => return None,
            None => usize::from(has_polynomial),
            Some(Some(Content::Polynomial)) if has_polynomial => 1,
            Some(Some(Content::Name)) => 0,
            Some(_) => return None,
        };
        let mut witnesses = Vec::new();
        if label.is_some() && index > 0 {
            witnesses.push(Witness {
                index: 0,
                subject: Subject::Label,
            });
        }
        Some(Self {
            index,
            content: if has_polynomial && index == 1 {
                Content::Polynomial
            } else {
                Content::Spelling
            },
            width: None,
            origin: if label.is_some() {
                Origin::Download { degree: None }
            } else {
                Origin::Anyone
            },
            is_wanted: wanted.is_some(),
            is_named: false,
            witnesses,
        })
    }

    /// Why a row does not have the shape of its table.
    fn misshapen(&self, line: Line, cells: &[&str]) -> Option<&'static str> {
        let is_download = self.origin != Origin::Anyone;
        let filled = cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1);
        let is_short = self.width.is_some_and(|width| cells.len() < width);
        // The start of a number or a polynomial is another one.
        let may_go_on = !line.has_break
            && self.index + 1 == cells.len()
            && !line.text.ends_with([')', ']', '"']);
        if is_download && !is_closed(line.text) {
            Some("the row is cut off: a bracket or a quotation mark is not closed")
        } else if self.width.is_some_and(|width| filled > width) {
            Some("the row has more cells than the header; is a separator unquoted?")
        } else if self.index >= cells.len() || (is_short && is_download) {
            Some("the row has too few cells; is it cut off?")
        } else if may_go_on && (is_short || (is_download && self.content == Content::Discriminant))
        {
            Some(
                "the file seems to be cut off in this row; if it is whole, end it with a line break",
            )
        } else {
            None
        }
    }

    /// Whether the chosen cell, which may be a bare number, must agree with a column of this subject.
    fn is_held_to(&self, subject: Subject, is_number: bool) -> bool {
        match subject {
            // Our own tables have both, and to recognise each field twice would double the time to read them.
            Subject::Spelling(Content::Polynomial) => {
                is_number || self.content != Content::Spelling
            }
            // Another column of numbers, such as `fundamental`, may have other orders on purpose.
            Subject::Discriminant => self.is_named || !is_number || self.origin != Origin::Anyone,
            _ => true,
        }
    }

    /// What the row says about the field in `cell`.
    fn claims(&self, cell: &str, cells: &[&str]) -> Result<Vec<Claim>> {
        let is_number = match self.content {
            Content::Discriminant => true,
            Content::Radicand => !cell.contains(','),
            Content::Spelling | Content::Unclear => is_integer(cell),
            Content::Name | Content::Polynomial | Content::Coefficients => false,
        };
        let mut claims = Vec::new();
        if let Origin::Download {
            degree: Some(degree),
        } = self.origin
        {
            claims.push(Claim::Degree(degree));
        }
        for &Witness { index, subject } in &self.witnesses {
            let Some(other) = cells.get(index) else {
                continue;
            };
            let applies = self.is_held_to(subject, is_number);
            match subject.claim(other) {
                Some(Claim::Discriminant(stated)) if applies && self.origin == Origin::Anyone => {
                    claims.push(Claim::SomeDiscriminant(stated))
                }
                Some(claim) if applies => claims.push(claim),
                None if is_number
                    && subject == Subject::Degree
                    && !other.eq_ignore_ascii_case("quadratic") =>
                {
                    return Err(only_in_degree_two()
                        .about(format_args!("the degree {other:?} is not a number")));
                }
                _ => {}
            }
        }
        if is_number {
            self.check_quadratic(&claims)?;
        }
        Ok(claims)
    }

    /// Refuses a bare number whose row may be of another degree than 2.
    fn check_quadratic(&self, claims: &[Claim]) -> Result<()> {
        let degrees: Vec<u32> = claims.iter().filter_map(Claim::degree).collect();
        if degrees.iter().any(|&degree| degree != 2) {
            return Err(only_in_degree_two());
        }
        if degrees.is_empty() && self.origin != Origin::Anyone && !self.is_wanted {
            let advice = "download the polynomials too, or give --input-column if all the fields are quadratic";
            return Err(Error::Invalid(format!(
                "the download does not give this field's degree; {advice}"
            )));
        }
        Ok(())
    }

    pub(super) fn entry(&self, line: Line, cells: &[&str]) -> Entry {
        if let Some(cause) = self.misshapen(line, cells) {
            return line.refused(cause);
        }
        let cell = cells[self.index];
        match self.claims(cell, cells) {
            Ok(claims) => Entry {
                spelling: spelling(cell, self.content),
                claims,
                ..Entry::typed(Some(line.number), cell)
            },
            Err(error) => line.failed(error),
        }
    }
}
