//! Reads the lists and numbers in the columns `units` and `generators`. A product of powers stays one.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::tower::{Number, Tower, is_zero};
use crate::arith::squarefree::exact_sqrt;
use crate::field::Field;

/// Far more levels of brackets than a table has, and few enough for the stack.
const MOST_DEPTH: usize = 50;

/// Only small powers, such as x³, are terms of a sum. One that would be longer than this is not multiplied out.
const MOST_POWER_BITS: u128 = 1 << 14;

/// The items of a list in square or round brackets, without the quotation marks and spaces of JSON or Python.
pub(in crate::survey::verify) fn items(list: &str) -> Option<Vec<String>> {
    let plain: String = list
        .chars()
        .filter(|c| !matches!(c, ' ' | '"' | '\''))
        .collect();
    let within = |open, close| plain.strip_prefix(open)?.strip_suffix(close);
    let inner = within('[', ']').or_else(|| within('(', ')'))?;
    let mut items = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    for (index, byte) in inner.bytes().enumerate() {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth = depth.checked_sub(1)?,
            b',' if depth == 0 => {
                items.push(inner[start..index].to_owned());
                start = index + 1;
            }
            _ => {}
        }
    }
    if start < inner.len() {
        items.push(inner[start..].to_owned());
    }
    Some(items)
}

/// One factor of a product.
pub(in crate::survey::verify) struct Power {
    pub(in crate::survey::verify) base: Number,
    pub(in crate::survey::verify) exponent: u128,
}

/// A field as a tower, and what the symbols in its numbers stand for.
pub(in crate::survey::verify) struct Notation {
    pub(in crate::survey::verify) tower: Tower,
    /// The radicands that are not rational, each with its root.
    nested: Vec<[Number; 2]>,
    /// The root of the field's polynomial.
    x: Number,
}

impl Notation {
    /// A quadratic order of discriminant D becomes Q(√D). Any other field gets a level for each root in its name.
    pub(in crate::survey::verify) fn of(field: &Field) -> Option<Self> {
        let tower = Tower {
            degree: field.degree() as usize,
            radicands: Vec::new(),
        };
        let mut notation = Self {
            x: tower.integer(0),
            tower,
            nested: Vec::new(),
        };
        if field.degree() == 2 {
            let d = field.discriminant().0;
            notation.x = Number::new(vec![(&d & 1u8).into(), IBig::ONE], 2u8.into());
            notation.tower.radicands.push(vec![d]);
            return Some(notation);
        }
        for radical in items(field.to_string().strip_prefix('Q')?)? {
            notation.x = notation.number(&radical)?.plus(&notation.x);
        }
        (1 << notation.tower.radicands.len() == notation.tower.degree).then_some(notation)
    }

    /// The principal root of a rational number, if that is a multiple of a product of roots of rational radicands.
    fn rational_root(&self, x: &Number) -> Option<Number> {
        let levels = self
            .tower
            .radicands
            .iter()
            .take_while(|radicand| is_zero(&radicand[1..]))
            .count();
        (0..1usize << levels).find_map(|index| {
            let chosen = (0..levels).filter(|level| index >> level & 1 == 1);
            let chosen: Vec<&IBig> = chosen
                .map(|level| &self.tower.radicands[level][0])
                .collect();
            let square: IBig = chosen.iter().copied().product();
            let root = exact_sqrt(&(&x.coordinates[0] * &x.denominator * &square))?;
            // Each two imaginary roots multiply to a negative number.
            let pairs = chosen
                .iter()
                .filter(|&&radicand| *radicand < IBig::ZERO)
                .count()
                / 2;
            let numerator = if pairs % 2 == 1 { -root } else { root };
            Some(
                self.tower
                    .monomial(index, numerator, &x.denominator * square.unsigned_abs()),
            )
        })
    }

    /// A root that is not known yet makes a new level, until the tower has its degree.
    fn root(&mut self, x: Number) -> Option<Number> {
        let known = if is_zero(&x.coordinates[1..]) {
            self.rational_root(&x)
        } else {
            self.nested
                .iter()
                .find(|[radicand, _]| *radicand == x)
                .map(|[_, root]| root.clone())
        };
        let length = 1 << self.tower.radicands.len();
        if known.is_some() || length == self.tower.degree {
            return known;
        }
        self.tower.radicands.push(
            x.coordinates[..length]
                .iter()
                .map(|c| c * &x.denominator)
                .collect(),
        );
        let root = self
            .tower
            .monomial(length, IBig::ONE, x.denominator.clone());
        self.nested.push([x, root.clone()]);
        Some(root)
    }

    /// The factors of a number of this field, unless the text is something else.
    pub(in crate::survey::verify) fn powers(&mut self, text: &str) -> Option<Vec<Power>> {
        let mut reader = Reader {
            notation: self,
            rest: text,
            depth: 0,
        };
        let powers = reader.sum()?;
        reader.rest.is_empty().then_some(powers)
    }

    pub(in crate::survey::verify) fn number(&mut self, text: &str) -> Option<Number> {
        let powers = self.powers(text)?;
        self.multiplied_out(&powers)
    }

    fn multiplied_out(&self, powers: &[Power]) -> Option<Number> {
        let mut product = self.tower.integer(1);
        for Power { base, exponent } in powers {
            if *exponent > 1 && exponent.saturating_mul(base.bits() as u128) > MOST_POWER_BITS {
                return None;
            }
            for _ in 0..*exponent {
                product = self.tower.times(&product, base);
            }
        }
        Some(product)
    }
}

/// Recursive descent, in which every rule gives a product of powers.
struct Reader<'a> {
    notation: &'a mut Notation,
    rest: &'a str,
    depth: usize,
}

fn alone(base: Number) -> Vec<Power> {
    vec![Power { base, exponent: 1 }]
}

impl Reader<'_> {
    fn takes(&mut self, token: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(token) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn natural(&mut self) -> Option<UBig> {
        let (digits, rest) = self
            .rest
            .split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = rest;
        digits.parse().ok()
    }

    /// What follows an opening bracket.
    fn bracketed(&mut self) -> Option<Vec<Power>> {
        if self.depth == MOST_DEPTH {
            return None;
        }
        self.depth += 1;
        let inner = self.sum()?;
        self.depth -= 1;
        self.takes(")").then_some(inner)
    }

    fn atom(&mut self) -> Option<Vec<Power>> {
        let value = if self.takes("(") {
            return self.bracketed();
        } else if self.takes("sqrt(") {
            let radicand = self.bracketed()?;
            self.notation
                .root(self.notation.multiplied_out(&radicand)?)?
        } else if self.takes("i") {
            self.notation.root(self.notation.tower.integer(-1))?
        } else if self.takes("x") {
            self.notation.x.clone()
        } else {
            let n = self.natural()?;
            self.notation.tower.integer(n)
        };
        Some(alone(value))
    }

    fn invert(&self, powers: &mut [Power]) -> Option<()> {
        for Power { base, .. } in powers {
            *base = (!base.is_zero()).then(|| self.notation.tower.inverse(base))?;
        }
        Some(())
    }

    fn power(&mut self) -> Option<Vec<Power>> {
        let mut powers = self.atom()?;
        if !self.takes("^") {
            return Some(powers);
        }
        let has_bracket = self.takes("(");
        if self.takes("-") {
            self.invert(&mut powers)?;
        }
        let exponent = u128::try_from(self.natural()?).ok()?;
        for power in &mut powers {
            power.exponent = power.exponent.checked_mul(exponent)?;
        }
        (!has_bracket || self.takes(")")).then_some(powers)
    }

    fn term(&mut self) -> Option<Vec<Power>> {
        let mut powers = if self.takes("-") {
            alone(self.notation.tower.integer(-1))
        } else {
            Vec::new()
        };
        powers.extend(self.power()?);
        loop {
            let divides = self.takes("/");
            if !divides && !self.takes("*") {
                return Some(powers);
            }
            let mut factor = self.power()?;
            if divides {
                self.invert(&mut factor)?;
            }
            powers.extend(factor);
        }
    }

    fn sum(&mut self) -> Option<Vec<Power>> {
        let mut powers = self.term()?;
        while self.takes("+") || self.rest.starts_with('-') {
            let term = self.term()?;
            powers = alone(
                self.notation
                    .multiplied_out(&powers)?
                    .plus(&self.notation.multiplied_out(&term)?),
            );
        }
        Some(powers)
    }
}
