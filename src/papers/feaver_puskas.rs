//! Feaver and Puskás (2017): the lists and counts of their Theorems 1 to 7.

use super::{Paper, Section, Value, incomplete, listed};
use crate::families::multiquadratic::Multiquadratic;
use crate::field::{Column, Description, Field, Invariants, Options};
use crate::runtime::Result;
use crate::survey::{Classification, Family};

pub(super) const PAPER: Paper = Paper {
    name: "feaver-puskas",
    citation: "A. Feaver and A. Puskas, Imaginary multiquadratic fields of class number dividing 2^m, arXiv:1712.06769 (2017)",
    reproduce,
    extend: None,
};

// The printed lists. Fields are separated by commas, and the radicands of one by spaces.
const QUADRATIC: [&str; 2] = [
    "-21, -30, -33, -42, -57, -70, -78, -85, -93, -102, -130, -133, -177, -190, -195, -253, -435, -483, \
    -555, -595, -627, -715, -795, -1435",
    "-14, -17, -34, -39, -46, -55, -73, -82, -97, -142, -155, -193, -203, -219, -259, -291, -323, -355, \
    -667, -723, -763, -955, -1003, -1027, -1227, -1243, -1387, -1411, -1507, -1555",
];
const BIQUADRATIC: &str = "-1 2, 2 -3, -3 5, -7 5, -11 17, -1 3, 2 -11, -3 -7, -7 -11, -11 -19, -1 5, -2 -3, -3 -11, -7 13, \
    -11 -67, -1 7, -2 5, -3 17, -7 -19, -11 -163, -1 11, -2 -7, -3 -19, -7 -43, -19 -67, -1 13, -2 -11, \
    -3 41, -7 61, -19 -163, -1 19, -2 -19, -3 -43, -7 -163, -43 -67, -1 37, -2 29, -3 -67, -43 -163, \
    -1 43, -2 -43, -3 89, -67 -163, -1 67, -2 -67, -3 -163, -1 163";
const GENUS_FIELD_IS_SMALLER: &str = "-1 17, -3 13, -7 2, -11 5, -1 73, -3 73, -7 29, -11 113, -1 97, -3 97, -7 37, -11 137, -1 193, \
    -3 241, -7 109, -19 17, -2 17, -3 409, -19 73, -2 41";
const TRIQUADRATIC: &str = "-1 2 3, -1 3 5, -1 7 5, -2 -3 -7, -3 -7 5, -1 2 5, -1 3 7, -1 7 13, -2 -3 5, -3 -11 2, -1 2 11, \
    -1 3 11, -1 7 19, -2 -7 5, -3 -11 -19, -1 3 19, -3 -11 17";
/// For h = 2, 4, …, 32.
const DEGREE_16: [&str; 5] = [
    "-1 2 3 5",
    "-2 -3 5 -7, -1 2 3 7, -1 3 5 7, -1 2 5 7, -1 2 3 11",
    "2 -3 5 -7, -1 3 7 13, -1 3 5 11",
    "-1 5 7 11, -1 3 5 13, -1 3 11 17, -1 2 3 17, -1 2 7 11, -2 -3 5 -11",
    "2 -3 -5 7, -1 3 7 19, -2 -3 -5 -7, -2 -3 -11 17, -2 3 5 -7, -1 6 7 10, -2 3 -5 -7, -1 5 6 7, \
    -1 3 5 19, -1 3 7 10, 2 -3 -5 -11, -2 -3 -11 -19",
];

/// The rest of Theorem 3: a first radicand, and the second radicands that go with it.
#[rustfmt::skip]
const GENUS_FIELD_IS_HILBERT: [(i16, &str); 21] = [
    (-1, "6 10 15 21 22 33 35 57 58 91 93 115 133 177 253 403"),
    (-2, "3 11 21 -5 -13 -15 -35 -37 -91 -115 -235 -403 -427"),
    (-3, "7 11 14 19 31 59 161 209 59 -5 -10 -22 -35 -58 -115 -187 -235"),
    (-5, "2 7 23 -7 -67 47 -43 -163"),
    (-6, "-11 -19 -22 -43 -67 -163"),
    (-7, "3 6 19 69 -10 -13 -15 -51 -115 -123 -187 -235 -267 -403"),
    (-10, "46 94 -35 -43 -67 -163"),
    (-11, "3 23 57 -13 -51 -58 -91 -123 -403 -427"),
    (-13, "7 31 -67 -163"),
    (-15, "3 6 21 69 141 -43 -67 -163"),
    (-19, "3 7 33 -13 -22 -37 -58 -91 -123 -403"),
    (-22, "-43 -67 -163"),
    (-35, "-43 -67 -115 -163 -235"),
    (-37, "-43 -163"),
    (-43, "-58 -115 -235 -267 -427"),
    (-51, "-163 -187"),
    (-58, "-163"),
    (-67, "-123 -235 -403"),
    (-91, "-163 -403"),
    (-115, "-163 -235"),
    (-163, "-187 -235 -267 -403"),
];

/// The fields of degree 4, 8 and 16 with h = 1, 2, 4, …, 32.
const PRINTED_COUNTS: [[usize; 6]; 3] = [
    [47, 160, 408, 1186, 2749, 6657],
    [17, 27, 48, 146, 280, 484],
    [0, 1, 5, 3, 6, 12],
];

/// The fields of a printed list.
fn fields(list: &str) -> Result<Vec<Field>> {
    let mut fields = Vec::new();
    for entry in list.split(',') {
        let radicands: Vec<&str> = entry.split_whitespace().collect();
        let name = format!("Q(sqrt({}))", radicands.join("),sqrt("));
        fields.push(name.parse()?);
    }
    Ok(fields)
}

/// [`GENUS_FIELD_IS_HILBERT`] in the form of the other lists.
fn rest_of_theorem_3() -> String {
    let mut entries = Vec::new();
    for (first, seconds) in GENUS_FIELD_IS_HILBERT {
        for second in seconds.split(' ') {
            entries.push(format!("{first} {second}"));
        }
    }
    entries.join(",")
}

/// The fields of `these` that are not among `those`.
fn missing(these: &[Field], those: &[Field]) -> String {
    listed(these.iter().filter(|field| !those.contains(field)))
}

fn description(row: &Invariants) -> Result<&Multiquadratic> {
    if let Description::Multiquadratic(field) = &row.field.0 {
        Ok(field)
    } else {
        Err(incomplete())
    }
}

fn fields_where(rows: &[Invariants], test: impl Fn(&Invariants) -> bool) -> Vec<Field> {
    let chosen = rows.iter().filter(|row| test(row));
    chosen.map(|row| row.field.clone()).collect()
}

fn has_degree_and_class_number(row: &Invariants, degree: u32, h: u64) -> bool {
    row.field.degree() == degree && row.class_number() == Some(h.into())
}

fn with_class_number(rows: &[Invariants], degree: u32, h: u64) -> Vec<Field> {
    fields_where(rows, |row| has_degree_and_class_number(row, degree, h))
}

fn with_rank(rows: &[Invariants], rank: usize) -> Vec<Field> {
    fields_where(rows, |row| {
        row.class_group().is_some_and(|group| group.len() == rank)
    })
}

/// The biquadratic fields with h = 2 and this genus number.
///
/// With h = 2, the Hilbert class field is larger than the genus field just when that is the field itself.
fn with_genus_number(rows: &[Invariants], number: u64) -> Vec<Field> {
    fields_where(rows, |row| {
        has_degree_and_class_number(row, 4, 2)
            && description(row).is_ok_and(|field| field.genus_number() == number)
    })
}

/// A list's length beside the count that the paper states, and its differences from the printed list.
fn compare(computed: &[Field], printed_count: usize, printed: &str) -> Result<[Value; 3]> {
    let printed = fields(printed)?;
    Ok([
        Value::new(computed.len(), printed_count),
        Value::new(missing(computed, &printed), "none"),
        Value::new(missing(&printed, computed), "none"),
    ])
}

fn lists(quadratic: &[Invariants], all: &[Invariants]) -> Result<Section> {
    let headings = [
        "list",
        "fields",
        "found but not listed",
        "listed but not found",
    ];
    let mut section = Section::new("The lists of fields", &headings);
    section.push(
        "Theorem 1: quadratic, group [2,2]",
        compare(&with_rank(quadratic, 2), 24, QUADRATIC[0])?,
    );
    section.push(
        "Theorem 1: quadratic, group [4]",
        compare(&with_rank(quadratic, 1), 30, QUADRATIC[1])?,
    );
    section.push(
        "Theorem 2: degree 4, h = 1",
        compare(&with_class_number(all, 4, 1), 47, BIQUADRATIC)?,
    );
    section.push(
        "Theorem 3: degree 4, h = 2, Hilbert field past the genus field",
        compare(&with_genus_number(all, 1), 20, GENUS_FIELD_IS_SMALLER)?,
    );
    section.push(
        "Theorem 3: degree 4, h = 2, the others",
        compare(&with_genus_number(all, 2), 140, &rest_of_theorem_3())?,
    );
    section.push(
        "Theorem 4: degree 8, h = 1",
        compare(&with_class_number(all, 8, 1), 17, TRIQUADRATIC)?,
    );
    for (printed, m) in DEGREE_16.iter().zip(1..) {
        let h = 1 << m;
        let values = compare(
            &with_class_number(all, 16, h),
            PRINTED_COUNTS[2][m],
            printed,
        )?;
        section.push(format!("Theorem 7: degree 16, h = {h}"), values);
    }
    Ok(section)
}

fn beyond_the_genus_field(all: &[Invariants]) -> Section {
    let mut section = Section::new(
        "Theorem 3: the fields whose Hilbert class field is larger than the genus field",
        &["field", "h"],
    );
    for field in with_genus_number(all, 1) {
        section.push(field, [Value::unprinted(2)]);
    }
    section
}

fn counts(all: &[Invariants]) -> Section {
    let mut section = Section::new(
        "Theorems 2 to 7: the number of fields",
        &["degree", "h=1", "h=2", "h=4", "h=8", "h=16", "h=32"],
    );
    for (index, degree) in [4, 8, 16, 32].into_iter().enumerate() {
        // The paper has no field of degree 32.
        let printed_counts = PRINTED_COUNTS.get(index).unwrap_or(&[0; 6]);
        let mut values = Vec::new();
        for (m, printed) in printed_counts.iter().enumerate() {
            let count = with_class_number(all, degree, 1 << m).len();
            values.push(Value::new(count, printed));
        }
        section.push(degree, values);
    }
    section
}

fn omitted(all: &[Invariants]) -> Result<Section> {
    let mut section = Section::new(
        "The fields missing from Theorem 5: those that contain Q(sqrt(-257))",
        &["field", "h"],
    );
    for row in all {
        if description(row).is_ok_and(|field| field.contains(-257)) {
            let h = row.class_number().ok_or_else(incomplete)?;
            section.push(&row.field, [Value::unprinted(h)]);
        }
    }
    Ok(section)
}

fn reproduce(options: &Options) -> Result<Vec<Section>> {
    let quadratic = Classification::with_class_number(Family::ImaginaryQuadratic, 4)
        .run(&options.clone().columns([Column::ClassGroup]))?;
    let multiquadratic =
        Classification::with_class_number_dividing(Family::ImaginaryMultiquadratic, 32)
            .run(&options.clone().columns([Column::ClassNumber]))?;
    let all = multiquadratic.rows();
    Ok(vec![
        lists(quadratic.rows(), all)?,
        beyond_the_genus_field(all),
        counts(all),
        omitted(all)?,
    ])
}
