//! Multiquadratic fields: units in exact arithmetic, tables, and complete lists.

use std::collections::{BTreeMap, HashSet};

use classnum::{Classification, Column, Family, Field, Invariants, Options, Proof, Table};
use dashu_base::Gcd;
use dashu_int::IBig;
use dashu_ratio::RBig;

/// A sum of rational multiples of principal square roots of squarefree integers.
#[derive(Clone, Debug, PartialEq)]
struct Number(BTreeMap<i128, RBig>);

impl Number {
    fn term(m: i128, coefficient: impl Into<RBig>) -> Self {
        Self(BTreeMap::from([(m, coefficient.into())]))
    }

    fn plus(mut self, other: Self) -> Self {
        other
            .0
            .into_iter()
            .for_each(|(m, coefficient)| *self.0.entry(m).or_default() += coefficient);
        self.0.retain(|_, coefficient| !coefficient.is_zero());
        self
    }

    fn times(&self, other: &Self) -> Self {
        let terms = self
            .0
            .iter()
            .flat_map(|x| other.0.iter().map(move |y| (x, y)))
            .map(|((&m, x), (&n, y))| {
                let common = m.unsigned_abs().gcd(n.unsigned_abs()) as i128;
                Self::term(
                    m / common * (n / common),
                    x * y * IBig::from(if m < 0 && n < 0 { -common } else { common }),
                )
            });
        terms.fold(Self(BTreeMap::new()), Self::plus)
    }

    /// Changes the sign of the roots of the multiples of the prime p, or of the negative numbers for p = −1.
    fn conjugate(&self, p: i128) -> Self {
        Self(
            self.0
                .iter()
                .map(|(&m, x)| {
                    (
                        m,
                        if (p < 0 && m < 0) || (p > 0 && m % p == 0) {
                            -x
                        } else {
                            x.clone()
                        },
                    )
                })
                .collect(),
        )
    }

    /// The product of the other conjugates over Q of this number, and its norm from a field that holds it.
    fn cofactor_and_norm(&self) -> (Self, RBig) {
        let Some(&m) = self.0.keys().find(|&&m| m != 1) else {
            return (Self::term(1, 1), self.0[&1].clone());
        };
        let conjugate = self.conjugate(if m < 0 {
            -1
        } else {
            (2..).find(|p| m % p == 0).unwrap()
        });
        let (cofactor, norm) = self.times(&conjugate).cofactor_and_norm();
        (cofactor.times(&conjugate), norm)
    }

    fn power(&self, exponent: i64) -> Self {
        if exponent < 0 {
            let (cofactor, norm) = self.cofactor_and_norm();
            return cofactor
                .times(&Self::term(1, RBig::ONE / norm))
                .power(-exponent);
        }
        let half = if exponent < 2 {
            Self::term(1, 1)
        } else {
            self.times(self).power(exponent / 2)
        };
        if exponent % 2 == 1 {
            half.times(self)
        } else {
            half
        }
    }

    /// Whether it is an algebraic integer: so are its trace and norm to a subfield of index 2.
    fn is_integral(&self) -> bool {
        let Some(&m) = self.0.keys().find(|&&m| m != 1) else {
            return self.0.values().all(RBig::is_int);
        };
        let conjugate = self.conjugate(if m < 0 {
            -1
        } else {
            (2..).find(|p| m % p == 0).unwrap()
        });
        self.times(&conjugate).is_integral() && self.clone().plus(conjugate).is_integral()
    }
}

/// Reads the sums, products, quotients and powers that units are printed as.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn take(&mut self, prefix: &str) -> bool {
        self.0
            .strip_prefix(prefix)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn sum(&mut self) -> Number {
        let mut sum = Number(BTreeMap::new());
        while !self.0.is_empty() && !self.take(")") {
            let mut product = Number::term(1, if self.take("-") { -1 } else { 1 });
            self.take("+");
            product = product.times(&self.power());
            while self.0.starts_with(['*', '/']) {
                let exponent = if self.take("/") {
                    -1
                } else {
                    i64::from(self.take("*"))
                };
                product = product.times(&self.power().power(exponent));
            }
            sum = sum.plus(product);
        }
        sum
    }

    fn power(&mut self) -> Number {
        let integer = |number: Number| i128::try_from(number.0[&1].trunc()).unwrap();
        let base = if self.take("sqrt(") {
            Number::term(integer(self.sum()), 1)
        } else if self.take("(") {
            self.sum()
        } else {
            let digits;
            (digits, self.0) = self.0.split_at(
                self.0
                    .find(|c: char| !c.is_ascii_digit())
                    .unwrap_or(self.0.len()),
            );
            Number::term(1, digits.parse::<IBig>().unwrap())
        };
        if self.take("^") {
            base.power(integer(self.power()) as i64)
        } else {
            base
        }
    }
}

fn units(field: &Field, expand: bool) -> Vec<Number> {
    let row = field
        .invariants(&Options::new().columns([Column::Units]).expand(expand))
        .unwrap();
    row.units()
        .unwrap()
        .iter()
        .map(|unit| Reader(unit).sum())
        .collect()
}

fn rows(table: Table, options: &Options) -> Vec<Invariants> {
    table.rows(options).unwrap().map(Result::unwrap).collect()
}

#[test]
fn units_multiply_out_to_integers_of_norm_one() {
    for family in [Family::RealMultiquadratic, Family::ImaginaryMultiquadratic] {
        let small = rows(Table::new(family, 1..=200), &Options::new().columns([]));
        let large = rows(
            Table::new(family, 1..=9000).degree(16).count(4),
            &Options::new().columns([]),
        );
        for field in small.iter().chain(&large).map(Invariants::field) {
            let units = units(field, false);
            assert_eq!(
                units.len() as u32 + 1,
                field.degree()
                    / if family == Family::RealMultiquadratic {
                        1
                    } else {
                        2
                    }
            );
            for unit in units {
                assert!(
                    unit.cofactor_and_norm().1.sqr().is_one() && unit.is_integral(),
                    "{field}"
                );
                assert_ne!(unit.power(24), Number::term(1, 1), "{field}");
            }
        }
    }
}

#[test]
fn compact_units_multiply_out_to_the_expanded_ones() {
    for text in [
        "Q(sqrt(1009),sqrt(3001))",
        "Q(sqrt(-2003),sqrt(-3019))",
        "Q(i,sqrt(3000539))",
        "Q(sqrt(2),sqrt(1019),sqrt(2011))",
    ] {
        let field: Field = text.parse().unwrap();
        assert!(
            field
                .invariants(&Options::new())
                .unwrap()
                .units()
                .unwrap()
                .iter()
                .any(|unit| unit.contains('^')),
            "{field}"
        );
        let expanded = units(&field, true);
        assert!(
            units(&field, false) == expanded
                && expanded
                    .iter()
                    .all(|unit| unit.cofactor_and_norm().1.sqr().is_one()),
            "{field}"
        );
    }
}

#[test]
fn a_table_has_each_field_of_each_conductor_once() {
    let squarefree: Vec<i32> = (-120..=120)
        .filter(|m| *m != 1 && (2..11).all(|p| m % (p * p) != 0))
        .collect();
    let pairs = squarefree.iter().flat_map(|a| {
        squarefree
            .iter()
            .filter(move |b| a < b)
            .map(move |b| format!("Q(sqrt({a}),sqrt({b}))"))
    });
    let expected: HashSet<Field> = pairs
        .map(|text| text.parse::<Field>().unwrap())
        .filter(|field| field.conductor() <= Some(120.into()))
        .collect();
    let mut listed = Vec::new();
    for family in [Family::RealMultiquadratic, Family::ImaginaryMultiquadratic] {
        let fields: Vec<Field> = rows(Table::new(family, 1..=120).degree(4), &Options::new())
            .iter()
            .map(|row| row.field().clone())
            .collect();
        let key = |field: &Field| (field.conductor(), field.discriminant(), field.to_string());
        assert!(fields.is_sorted_by(|x, y| key(x) < key(y)));
        listed.extend(fields);
    }
    assert_eq!(listed.into_iter().collect::<HashSet<_>>(), expected);
}

#[test]
#[ignore = "a long sweep"]
fn a_classification_agrees_with_a_table_for_any_class_number() {
    let options = Options::new().columns([Column::ClassNumber]);
    let table = rows(
        Table::new(Family::ImaginaryMultiquadratic, 1..=2500),
        &options,
    );
    for h in [1, 3, 6, 10, 12] {
        let list = Classification::with_class_number(Family::ImaginaryMultiquadratic, h)
            .run(&options)
            .unwrap();
        assert_eq!(list.complete(), Proof::Proved);
        let listed: HashSet<&Field> = list
            .rows()
            .iter()
            .map(Invariants::field)
            .filter(|field| field.conductor() <= Some(2500.into()))
            .collect();
        assert_eq!(
            listed,
            table
                .iter()
                .filter(|row| row.class_number() == Some(h.into()))
                .map(Invariants::field)
                .collect()
        );
    }
}

#[test]
fn subfields_whose_small_primes_all_ramify_do_not_stop_the_group() {
    for field in [
        "Q(sqrt(-7),sqrt(-23),sqrt(-37),sqrt(-155))",
        "Q(sqrt(30),sqrt(-7),sqrt(17),sqrt(13))",
        "Q(sqrt(101),sqrt(-7),sqrt(19),sqrt(6))",
    ] {
        let row = field
            .parse::<Field>()
            .unwrap()
            .invariants(&Options::new())
            .unwrap();
        let order: u128 = row
            .class_group()
            .unwrap()
            .iter()
            .map(|factor| u128::try_from(factor).unwrap())
            .product();
        assert_eq!(row.class_number(), Some(order.into()));
    }
}

#[test]
fn degree_32_has_the_known_class_number() {
    let row = "Q(i,sqrt(2),sqrt(3),sqrt(5),sqrt(7))"
        .parse::<Field>()
        .unwrap()
        .invariants(&Options::new())
        .unwrap();
    assert_eq!(
        (row.class_number(), row.proof(), row.units().unwrap().len()),
        (Some(256.into()), Proof::Proved, 15)
    );
}
