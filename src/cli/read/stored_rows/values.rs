//! Reads the value of one cell into a row.

use dashu_int::{IBig, UBig};

use crate::notation::spelling::polynomial as spell;
use crate::survey::stored::{Count, Label, Regulator, Row};

/// No discriminant or class number of any family comes near this.
const MOST_DIGITS: usize = 100_000;

/// Where a column's values go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    Label(Label),
    Count(Count),
    Discriminant,
    ClassGroup,
    NarrowClassGroup,
    Regulator,
    UnitNorm,
    Proof,
    Units,
    Generators,
    Note,
}

#[inline]
fn natural(digits: &[u8]) -> Option<UBig> {
    // A program that takes every number for a float writes 5.0. But 5.000 may mean five thousand.
    let digits = if let [whole @ .., b'.', b'0'] | [whole @ .., b'.', b'0', b'0'] = digits {
        whole
    } else {
        digits
    };
    match digits.len() {
        1..=19 => {
            let push = |n: u64, digit: &u8| {
                digit
                    .is_ascii_digit()
                    .then(|| 10 * n + u64::from(digit - b'0'))
            };
            digits.iter().try_fold(0, push).map(UBig::from)
        }
        20..=MOST_DIGITS if digits.iter().all(u8::is_ascii_digit) => {
            str::from_utf8(digits).ok()?.parse().ok()
        }
        _ => None,
    }
}

#[inline]
fn integer(text: &[u8]) -> Option<IBig> {
    match text {
        [b'-', digits @ ..] | [0xe2, 0x88, 0x92, digits @ ..] => {
            natural(digits).map(|n| -IBig::from(n))
        }
        [b'+', digits @ ..] | digits => natural(digits).map(IBig::from),
    }
}

/// The items of a list of numbers: [3,3], or as Python prints a tuple, (3, 3) or (3,) or ().
#[inline]
fn items(text: &[u8]) -> Option<impl Iterator<Item = &[u8]>> {
    let ([b'[', inner @ .., b']'] | [b'(', inner @ .., b',', b')'] | [b'(', inner @ .., b')']) =
        text
    else {
        return None;
    };
    let is_empty = inner.trim_ascii().is_empty();
    Some(
        inner
            .split(|&byte| byte == b',')
            .map(<[u8]>::trim_ascii)
            .filter(move |_| !is_empty),
    )
}

/// A label that is a list of integers, as we spell it. Python has a polynomial as its coefficients, constant term first.
fn respelt(label: Label, text: &[u8]) -> Option<String> {
    let numbers: Vec<IBig> = items(text)?.map(integer).collect::<Option<_>>()?;
    match label {
        Label::Polynomial if numbers.last() == Some(&IBig::ONE) => Some(spell(&numbers)),
        Label::Parameters | Label::Radicands => Some(format!(
            "[{}]",
            numbers
                .iter()
                .map(IBig::to_string)
                .collect::<Vec<_>>()
                .join(",")
        )),
        _ => None,
    }
}

#[inline]
fn group(text: &[u8], place: &mut Option<Vec<UBig>>) -> Option<()> {
    let factors = place.get_or_insert_default();
    factors.clear();
    for factor in items(text)? {
        factors.push(natural(factor).filter(|factor| !factor.is_zero() && !factor.is_one())?);
    }
    Some(())
}

impl Slot {
    pub(super) fn named(name: &str) -> Option<Self> {
        let others = [
            (Self::Discriminant, "discriminant"),
            (Self::ClassGroup, "class_group"),
            (Self::NarrowClassGroup, "narrow_class_group"),
            (Self::Regulator, "regulator"),
            (Self::UnitNorm, "unit_norm"),
            (Self::Proof, "proof"),
            (Self::Units, "units"),
            (Self::Generators, "generators"),
            (Self::Note, "note"),
        ];
        let labels = Label::ALL
            .into_iter()
            .map(|(label, name)| (Self::Label(label), name));
        let counts = Count::ALL
            .into_iter()
            .map(|(count, name)| (Self::Count(count), name));
        labels
            .chain(counts)
            .chain(others)
            .find(|&(_, known)| known == name)
            .map(|(slot, _)| slot)
    }

    /// What its cells must hold.
    pub(super) fn content(self) -> &'static str {
        match self {
            Self::Label(Label::Field) => "a field as classnum spells it",
            Self::Label(_) => "plain ASCII text",
            Self::Count(_) => "a positive integer, written in full",
            Self::Discriminant => "an integer, written in full",
            Self::ClassGroup | Self::NarrowClassGroup => {
                "a list of invariant factors, such as [2,4]"
            }
            Self::Regulator => "a positive number",
            Self::UnitNorm => "1 or -1",
            Self::Proof => "proved or grh",
            Self::Units | Self::Generators | Self::Note => "text",
        }
    }

    /// Whether it has a value in every row of any table that has the column.
    fn is_always_filled(self) -> bool {
        use Count::{ClassNumber, Degree, Phi, Psi};
        matches!(
            self,
            Self::Label(Label::Field | Label::Polynomial)
                | Self::Discriminant
                | Self::Count(ClassNumber | Degree | Psi | Phi)
        )
    }

    fn clear(self, row: &mut Row) {
        match self {
            Self::Label(label) => row.labels[label as usize].clear(),
            Self::Count(count) => row.counts[count as usize] = None,
            Self::Discriminant => row.discriminant = None,
            Self::ClassGroup => row.class_group = None,
            Self::NarrowClassGroup => row.narrow_class_group = None,
            Self::Regulator => row.regulator = None,
            Self::UnitNorm => row.unit_norm = None,
            Self::Proof => row.is_proved = None,
            Self::Units => row.units.clear(),
            Self::Generators => row.generators.clear(),
            Self::Note => row.note.clear(),
        }
    }

    /// Stores the value of a cell, or gives `None` if it is not what the column holds.
    #[inline]
    pub(super) fn read(self, text: &[u8], has_decimal_comma: bool, row: &mut Row) -> Option<()> {
        match self {
            _ if matches!(
                text,
                b"" | b"-" | b"null" | b"None" | b"nan" | b"NaN" | b"<NA>"
            ) =>
            {
                return (!self.is_always_filled()).then(|| self.clear(row));
            }
            // Such as the "Total" under a spreadsheet, which must not be counted as a field.
            Self::Label(Label::Field) if !text.starts_with(b"Q(") && integer(text).is_none() => {
                return None;
            }
            Self::Label(label) if let Some(list) = respelt(label, text) => {
                row.labels[label as usize] = list
            }
            Self::Label(label) => {
                // So it can be written again in any format, with nothing to escape.
                let is_plain = text
                    .iter()
                    .all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\'));
                str::from_utf8(text)
                    .ok()
                    .filter(|_| is_plain)?
                    .clone_into(&mut row.labels[label as usize]);
            }
            Self::Count(count) => {
                row.counts[count as usize] = Some(natural(text).filter(|n| !n.is_zero())?)
            }
            Self::Discriminant => row.discriminant = Some(integer(text)?),
            Self::ClassGroup => group(text, &mut row.class_group)?,
            Self::NarrowClassGroup => group(text, &mut row.narrow_class_group)?,
            Self::Regulator => {
                let with_comma = || has_decimal_comma.then(|| Regulator::read(text, b','))?;
                row.regulator = Some(Regulator::read(text, b'.').or_else(with_comma)?);
            }
            Self::UnitNorm => {
                row.unit_norm = Some(
                    i8::try_from(integer(text)?)
                        .ok()
                        .filter(|n| matches!(n, -1 | 1))?,
                )
            }
            Self::Units => String::from_utf8_lossy(text)
                .as_ref()
                .clone_into(&mut row.units),
            Self::Generators => String::from_utf8_lossy(text)
                .as_ref()
                .clone_into(&mut row.generators),
            Self::Note => String::from_utf8_lossy(text)
                .as_ref()
                .clone_into(&mut row.note),
            Self::Proof if text.eq_ignore_ascii_case(b"proved") => row.is_proved = Some(true),
            Self::Proof => {
                row.is_proved = Some(text.eq_ignore_ascii_case(b"grh").then_some(false)?)
            }
        }
        Some(())
    }
}
