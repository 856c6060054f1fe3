//! Finds the family of a field, whatever its spelling.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Description, Field};
use crate::algebra::polynomials::quartic::{
    QuadraticNumber, Quartic, analyse_quartic, rational_roots, with_integer_roots,
};
use crate::algebra::polynomials::split::multiquadratic_radicands;
use crate::algebra::radicals::exact::Arithmetic;
use crate::algebra::radicals::field::RadicalField;
use crate::algebra::radicals::tower::{Radical, Tower};
use crate::arith::factor::factor;
use crate::arith::squarefree::{SquareClass, rational_sqrt};
use crate::families::cyclic_quartic::CyclicQuartic;
use crate::families::general::NumberField;
use crate::families::multiquadratic::Span;
use crate::families::quadratic::Quadratic;
use crate::families::relative_quadratic::{RelativeQuadratic, Ring};
use crate::notation::expression::{count, evaluate, integer, numbers, rational_polynomial};
use crate::notation::read::read;
use crate::notation::syntax::{Expression, Spelling, invalid};
use crate::runtime::{Error, Result};

fn unsupported<T>(what: &str) -> Result<T> {
    Err(Error::Unsupported(format!(
        "{what} not supported; the supported fields are all those of degree 2, 3 and 4, and the multiquadratic ones"
    )))
}

fn rational_field<T>() -> Result<T> {
    Err(Error::Invalid(
        "this field is Q itself: every radicand is a square, or the degree is 1".into(),
    ))
}

fn reducible<T>() -> Result<T> {
    Err(Error::Invalid(
        "the polynomial is reducible, so it defines no field".into(),
    ))
}

pub(super) fn recognise(text: &str) -> Result<Description> {
    // Long lists are mostly plain integers.
    if let Ok(n) = text.trim().parse::<i128>() {
        return of_integer(n.into());
    }
    of_spelling(&read(text)?)
}

/// The field or order of a syntax tree.
pub(super) fn of_spelling(spelling: &Spelling) -> Result<Description> {
    match spelling {
        Spelling::Bare(expression) => match &rational_polynomial(expression)?[..] {
            [n] if n.is_int() => of_integer(n.trunc()),
            [_] => invalid("a bare number must be an integer"),
            coefficients => of_polynomial(&monic(coefficients), &[]),
        },
        Spelling::Discriminant(d) => Quadratic::new(&integer(d)?).map(Description::Quadratic),
        Spelling::Radicand(radicand) => match &rational_polynomial(radicand)?[..] {
            [_] => of_generators(&[radicand.clone().square_root()]),
            _ => invalid("this constructor takes a rational number"),
        },
        Spelling::Label(d) => match Quadratic::new(&(*d).into()) {
            Ok(field) if field.member().conductor().is_some() => Ok(Description::Quadratic(field)),
            Err(error @ Error::Limit(_)) => Err(error),
            _ => invalid(
                "no quadratic field has this LMFDB label: the discriminant is not fundamental",
            ),
        },
        Spelling::Generators(generators) => of_generators(generators),
        Spelling::Cyclotomic { order, is_real } => cyclotomic(order, *is_real),
        Spelling::Polynomials(list) => of_polynomials(list),
        Spelling::Extension { base, polynomial } => of_extension(base, polynomial),
        Spelling::Order(generator) => {
            let mut field = RadicalField::default();
            let generator = numbers(&mut field, std::slice::from_ref(generator))?;
            equation_order(
                &field.primitive_element(&generator)?.polynomial,
                &field.hints(),
            )
        }
        Spelling::EquationOrder(polynomial) => {
            let coefficients = nonconstant(polynomial)?;
            if coefficients[coefficients.len() - 1].sqr() != RBig::ONE {
                return invalid("the polynomial is not monic, so this ring is not an order");
            }
            equation_order(&monic(&coefficients), &[])
        }
    }
}

fn monic(coefficients: &[RBig]) -> Vec<RBig> {
    coefficients
        .iter()
        .map(|c| c / &coefficients[coefficients.len() - 1])
        .collect()
}

fn nonconstant(polynomial: &Expression) -> Result<Vec<RBig>> {
    let coefficients = rational_polynomial(polynomial)?;
    if coefficients.len() > 1 {
        Ok(coefficients)
    } else {
        invalid("this constructor takes a polynomial")
    }
}

/// The field of one polynomial, or the compositum of those of several, which must be quadratic.
fn of_polynomials(list: &[Expression]) -> Result<Description> {
    if list.len() > 8 {
        return Err(Error::Limit(
            "there are too many polynomials: the limit is 8".into(),
        ));
    }
    if let [polynomial] = list {
        return of_polynomial(&monic(&nonconstant(polynomial)?), &[]);
    }
    let mut radicands = Vec::new();
    for polynomial in list {
        let [c, b, a] = &rational_polynomial(polynomial)?[..] else {
            return unsupported("lists of polynomials that are not all quadratic are");
        };
        radicands.push(b.sqr() - a * c * RBig::from(4));
    }
    if radicands.iter().any(|x| rational_sqrt(x).is_some()) {
        reducible()
    } else {
        of_square_roots(&radicands, &[])
    }
}

/// Z\[x\]/(f), for a monic f.
fn equation_order(polynomial: &[RBig], hints: &[UBig]) -> Result<Description> {
    if !polynomial.iter().all(RBig::is_int) {
        return invalid("the generator is not an algebraic integer, so this ring is not an order");
    }
    if let [c, b, _] = polynomial {
        let discriminant = b.sqr() - c * RBig::from(4);
        if rational_sqrt(&discriminant).is_some() {
            return reducible();
        }
        return Quadratic::new(&discriminant.trunc()).map(Description::Quadratic);
    }
    let field = Field(of_polynomial(polynomial, hints)?);
    if RadicalField::discriminant(polynomial)? != RBig::from(field.member().discriminant()) {
        return Err(Error::Unsupported(
            "this order is not maximal, and above degree 2 such an order is not yet supported"
                .into(),
        ));
    }
    Ok(field.0)
}

fn unsupported_degree<T>(degree: u64) -> Result<T> {
    unsupported(&format!("this field has degree {degree}, and is"))
}

/// For a monic polynomial that is known to be irreducible.
fn of_minimal_polynomial(polynomial: &[RBig], hints: &[UBig]) -> Result<Description> {
    match of_polynomial(polynomial, hints) {
        Err(Error::Unsupported(_)) if polynomial.len() > 5 => {
            unsupported_degree(polynomial.len() as u64 - 1)
        }
        outcome => outcome,
    }
}

fn cyclotomic(order: &Expression, is_real: bool) -> Result<Description> {
    let n = count(
        &mut RadicalField::default(),
        order,
        1,
        "the order of a root of unity",
    )?;
    let totient: u64 = factor(n)
        .iter()
        .map(|&(p, exponent)| (p - 1) * p.pow(exponent - 1))
        .product();
    let degree = if is_real { totient / 2 } else { totient };
    // A multiquadratic one has every unit modulo n squaring to ±1, which above degree 4 leaves only Q(ζ₂₄).
    if degree > 4 && n != 24 {
        return unsupported_degree(degree);
    }
    of_generators(&[order.clone().cyclotomic_generator(is_real)])
}

/// Q(base)\[x\]/(polynomial).
fn of_extension(base: &[Expression], polynomial: &Expression) -> Result<Description> {
    let mut field = RadicalField::default();
    let base = numbers(&mut field, base)?;
    let coefficients = evaluate(&mut field, polynomial)?;
    if coefficients.len() == 1 {
        return invalid("the polynomial is constant, so it defines no field");
    }
    let base_degree = field.primitive_element(&base)?.degree();
    if base_degree < field.degree() {
        if field
            .primitive_element(&[base, coefficients].concat())?
            .degree()
            > base_degree
        {
            return invalid("a coefficient of the polynomial is not in the base field");
        }
        return Err(Error::Unsupported(
            "an extension is supported only if its base holds every root typed".into(),
        ));
    }
    let hints = field.hints();
    field
        .absolute_polynomial(&coefficients)?
        .map_or_else(reducible, |absolute| {
            of_minimal_polynomial(&absolute, &hints)
        })
}

/// The field of some numbers. Square roots alone have a quicker arithmetic, which is tried first.
fn of_generators(generators: &[Expression]) -> Result<Description> {
    let mut tower = Tower::new();
    let is_known_large = match numbers(&mut tower, generators) {
        Ok(values) => match of_square_root_tower(&tower, &values)? {
            Some(description) => return Ok(description),
            None => true,
        },
        Err(Error::Unsupported(_)) => false,
        Err(error) => return Err(error),
    };
    let mut field = RadicalField::default();
    match numbers(&mut field, generators).and_then(|values| field.primitive_element(&values)) {
        Ok(primitive) => of_minimal_polynomial(&primitive.polynomial, &field.hints()),
        Err(_) if is_known_large => unsupported(
            "fields of degree above 4 that are not given by square roots of rational numbers are",
        ),
        Err(error) => Err(error),
    }
}

/// A discriminant if it is 0 or 1 mod 4, and otherwise a radicand.
fn of_integer(n: IBig) -> Result<Description> {
    if &n & 3u8 <= 1 {
        Quadratic::new(&n).map(Description::Quadratic)
    } else {
        quadratic(&n.into(), &[])
    }
}

/// Q(√x), for a non-square x.
fn quadratic(x: &RBig, hints: &[UBig]) -> Result<Description> {
    Quadratic::of_field(&SquareClass::of(x, hints)?).map(Description::Quadratic)
}

/// The field of the square roots of some non-zero rational numbers.
fn of_square_roots(radicands: &[RBig], hints: &[UBig]) -> Result<Description> {
    let classes: Vec<SquareClass> = radicands
        .iter()
        .map(|x| SquareClass::of(x, hints))
        .collect::<Result<_>>()?;
    match Span::of(&classes)? {
        Span::Rational => rational_field(),
        Span::Quadratic(class) => Quadratic::of_field(&class).map(Description::Quadratic),
        Span::Multiquadratic(field) => Ok(Description::Multiquadratic(field)),
    }
}

/// For a monic polynomial. One of degree 3 or 4 first loses a huge index, which could not be factored.
fn of_polynomial(polynomial: &[RBig], hints: &[UBig]) -> Result<Description> {
    if matches!(polynomial.len(), 4 | 5)
        && let Ok((integral, scale, _)) = with_integer_roots(polynomial, 400)
        && let Some(smaller) = crate::ring::index::smaller_polynomial(&integral)?
    {
        let polynomial: Vec<RBig> = smaller.polynomial.into_iter().map(RBig::from).collect();
        return by_degree(&polynomial, &[hints, &smaller.hints, &[scale]].concat());
    }
    by_degree(polynomial, hints)
}

fn by_degree(polynomial: &[RBig], hints: &[UBig]) -> Result<Description> {
    match polynomial {
        [_, _] => rational_field(),
        [c, b, _] => {
            let discriminant = b.sqr() - c * RBig::from(4);
            if rational_sqrt(&discriminant).is_some() {
                reducible()
            } else {
                quadratic(&discriminant, hints)
            }
        }
        [_, _, _, _] if rational_roots(polynomial)?.is_empty() => general(polynomial, None, hints),
        [_, _, _, _] => reducible(),
        [_, _, _, _, _] => match analyse_quartic(polynomial, hints)? {
            Quartic::Reducible => reducible(),
            Quartic::Primitive => general(polynomial, None, hints),
            Quartic::Tower(alpha) => of_tower(&alpha, hints),
        },
        _ if matches!(polynomial.len() - 1, 8 | 16) => {
            match multiquadratic_radicands(polynomial)? {
                Some(radicands) => of_square_roots(&radicands, hints),
                None => {
                    unsupported("this polynomial is reducible or not multiquadratic, and so is")
                }
            }
        }
        _ if polynomial.len() < 17
            && rational_roots(polynomial).is_ok_and(|roots| !roots.is_empty()) =>
        {
            reducible()
        }
        _ => unsupported(&format!(
            "polynomials of degree {}, irreducible or not, are",
            polynomial.len() - 1
        )),
    }
}

/// The quartic field Q(√α). The norm of α decides its Galois group.
fn of_tower(alpha: &QuadraticNumber, hints: &[UBig]) -> Result<Description> {
    let norm = alpha.norm();
    if let Some(root) = rational_sqrt(&norm) {
        // (α + √norm)² = α·(2x + 2√norm), so the field holds the root of that rational number.
        let r = if alpha.y.is_zero() {
            alpha.x.clone()
        } else {
            (&alpha.x + root) * RBig::from(2)
        };
        of_square_roots(&[alpha.m.clone().into(), r], hints)
    } else {
        let in_family = if rational_sqrt(&(&norm * &alpha.m)).is_some() {
            Some(CyclicQuartic::from_radicand(alpha, hints).map(Description::CyclicQuartic))
        } else {
            let ring = i64::try_from(&alpha.m).ok().and_then(Ring::new);
            ring.map(|ring| {
                RelativeQuadratic::from_radicand(&ring, alpha, hints)
                    .map(Description::RelativeQuadratic)
            })
        };
        in_family
            .filter(|outcome| !matches!(outcome, Err(Error::Limit(_))))
            .unwrap_or_else(|| {
                // Without its square factors the radicand has a much smaller discriminant to factor.
                let (content, x, y) = alpha.primitive_part();
                let scale = SquareClass::of(&content, hints)?.value();
                let hints = [
                    hints,
                    &[
                        (&scale).unsigned_abs(),
                        (&y).unsigned_abs(),
                        (&alpha.m).unsigned_abs(),
                    ],
                ]
                .concat();
                let constant = scale.sqr() * (x.sqr() - y.sqr() * &alpha.m);
                general(
                    &[constant, IBig::ZERO, -2 * scale * x, IBig::ZERO, IBig::ONE].map(RBig::from),
                    Some(alpha.m.clone()),
                    &hints,
                )
            })
    }
}

/// A cubic or quartic field outside the families, from a monic irreducible polynomial.
fn general(polynomial: &[RBig], subfield: Option<IBig>, hints: &[UBig]) -> Result<Description> {
    let (integral, scale, _) = with_integer_roots(polynomial, 400)?;
    NumberField::new(&integral, subfield, &[hints, &[scale]].concat()).map(Description::General)
}

/// A number's minimal polynomial, and its powers below the degree.
struct Algebraic {
    polynomial: Vec<RBig>,
    powers: Vec<Radical>,
}

impl Algebraic {
    /// Gives nothing if the degree is above 4.
    fn new(tower: &Tower, number: &Radical) -> Result<Option<Self>> {
        let mut powers = vec![Radical::rational(1)];
        while powers.len() <= 4 {
            let next = tower.mul(&powers[powers.len() - 1], number)?;
            if let Some(lower) = tower.express(&next, &powers)? {
                return Ok(Some(Self {
                    polynomial: lower.into_iter().map(|c| -c).chain([RBig::ONE]).collect(),
                    powers,
                }));
            }
            powers.push(next);
        }
        Ok(None)
    }

    fn generates(&self, tower: &Tower, numbers: &[Radical]) -> Result<bool> {
        numbers.iter().try_fold(true, |all, number| {
            Ok(all && tower.express(number, &self.powers)?.is_some())
        })
    }
}

/// Gives nothing if the degree is above 4 and the numbers are not plainly sums of square roots of rational numbers.
fn of_square_root_tower(tower: &Tower, generators: &[Radical]) -> Result<Option<Description>> {
    // A sum of square roots of rational numbers generates each of them.
    if let Some(radicands) = generators
        .iter()
        .map(|generator| tower.squares_of_terms(generator))
        .collect::<Option<Vec<_>>>()
    {
        return of_square_roots(&radicands.concat(), &tower.hints()).map(Some);
    }
    // A primitive element is one of the generators, or else Σ t^k·g_k for all but finitely many t.
    let combination = |t: u32| {
        generators
            .iter()
            .try_fold(Radical::rational(0), |sum, generator| {
                tower.add(&tower.mul(&sum, &Radical::rational(t))?, generator)
            })
    };
    for candidate in generators
        .iter()
        .cloned()
        .map(Ok)
        .chain((1..).map(combination))
    {
        let Some(number) = Algebraic::new(tower, &candidate?)? else {
            break;
        };
        if number.generates(tower, generators)? {
            return of_polynomial(&number.polynomial, &tower.hints()).map(Some);
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::testing::seeded;
    use crate::{Error, Field};

    #[test]
    fn spellings_of_one_field_get_one_name() {
        for (name, spellings) in [
            (
                "Q(sqrt(-1))",
                &[
                    "-4",
                    "-1",
                    "Q(i)",
                    "Q(sqrt(3+4*i))",
                    "x^2+4",
                    "Q((-9)^(1/2))",
                    "Q(1/(1+i), i)",
                ][..],
            ),
            (
                "Q(sqrt(2))",
                &[
                    "8",
                    "2",
                    "18",
                    "Q(sqrt(3+2*sqrt(2)))",
                    "Q(sqrt(2),sqrt(8))",
                    "Q(sqrt(2*10^60))",
                    "2*x^2-1",
                ],
            ),
            (
                "Q(sqrt(6))",
                &[
                    "Q(sqrt(2)*sqrt(3)+sqrt(6))",
                    "Q(sqrt(-2)*sqrt(-3)-sqrt(6))",
                    "3*x^2-1/2",
                ],
            ),
            (
                "Q(sqrt(1+4*i))",
                &[
                    "Q(sqrt(-1+4*i))",
                    "Q(sqrt(9*(1-4*i)*(2+i)^2))",
                    "x^4-2*x^2+17",
                    "Q(sqrt((1+4*i)*(10^30+i)^2))",
                ],
            ),
            (
                "Q(sqrt(2+i))",
                &["Q(sqrt(5*(2+i)))", "Q(sqrt(2*(1+2*i)))", "Q(sqrt(1/(2+i)))"],
            ),
            (
                "Q(sqrt((1+sqrt(-7))/2))",
                &["Q(sqrt(2+2*sqrt(-7)))", "Q(sqrt(1+sqrt(-7)))"],
            ),
            (
                "Q(sqrt(-1),sqrt(6))",
                &["Q(sqrt(3*i))", "Q(sqrt(-6),sqrt(6))", "Q(i+sqrt(24))"],
            ),
            (
                "Q(sqrt(-1),sqrt(2))",
                &[
                    "x^4+1",
                    "Q(sqrt(i))",
                    "Q((-1)^(1/4))",
                    "Q(sqrt(-2),sqrt(2))",
                ],
            ),
            ("Q(sqrt(2),sqrt(-11))", &["Q(sqrt(-22),sqrt(-11))"]),
            (
                "Q(sqrt(2),sqrt(3),sqrt(5))",
                &[
                    "Q(sqrt(30),sqrt(24),sqrt(1/3),sqrt(5))",
                    "Q(sqrt(2)+sqrt(3)+sqrt(5))",
                ],
            ),
            (
                "Q(sqrt(2),sqrt(3))",
                &["x^4-10*x^2+1", "Q(sqrt(2+sqrt(3)))", "Q(sqrt(6),sqrt(3))"],
            ),
            ("-147", &["-3*7^2", " -1.47e2 "]),
            (
                "Q(sqrt(-1*(5+2*sqrt(5))))",
                &[
                    "x^4+x^3+x^2+x+1",
                    "Q(i*sqrt(10+2*sqrt(5)))",
                    "Q(sqrt(5),sqrt((-5+sqrt(5))/2))",
                ],
            ),
            (
                "Q(sqrt(-1*(5+1*sqrt(5))))",
                &[
                    "Q(sqrt(-2*(5+2*sqrt(5))))",
                    "Q(1+sqrt(5)+sqrt(-5-sqrt(5))/7)",
                ],
            ),
            (
                "Q(sqrt(-1*(65+4*sqrt(65))))",
                &[
                    "Q(sqrt(-5*(65+8*sqrt(65))))",
                    "Q(sqrt(-13*(65+8*sqrt(65))))",
                ],
            ),
            (
                "Q(sqrt(-3*(2+1*sqrt(2))))",
                &["Q(sqrt(-3)*sqrt(2-sqrt(2)))", "x^4+12*x^2+18"],
            ),
        ] {
            for spelling in spellings.iter().chain([&name]) {
                assert_eq!(
                    spelling
                        .parse::<Field>()
                        .map(|field| field.to_string())
                        .as_deref(),
                    Ok(name),
                    "{spelling}"
                );
            }
        }
    }

    #[test]
    fn pasted_notations_are_read() {
        for (name, spellings) in [
            (
                "Q(sqrt(-21))",
                &[
                    "ℚ(√−21)",
                    "X² + 21",
                    r"$\mathbb{Q}\left(\sqrt{-21}\right)$",
                    "Qsqrt-21",
                    "2.0.84.1",
                    "t**2+21 = 0",
                    "QQ[sqrt(-21)]",
                ][..],
            ),
            (
                "Q(sqrt(-21))",
                &[
                    "K.<a> = QuadraticField(-21, 'a')",
                    "R<x> := PolynomialRing(Rationals()); K<a> := NumberField(x^2+21);",
                    "bnfinit(y^2+21,1)",
                ],
            ),
            (
                "Q(sqrt(5))",
                &[
                    r"\Q(\frac{1+\sqrt5}{2})",
                    "2x^2-2x-2",
                    "(z+1)(z-2)+1",
                    "Q(zeta5+1/zeta5)",
                    "nfinit(quadpoly(45))",
                ],
            ),
            ("45", &["quadclassunit(45)", "D = 3²·5"]),
            (
                "Q(sqrt(-1),sqrt(3))",
                &[
                    "Qzeta12",
                    "ℚ(ζ₁₂)",
                    "NumberField([x^2+1, x^2-3], 'a')",
                    "Q(i, 2√3)",
                    "CyclotomicField(12)",
                ],
            ),
            (
                "Q(sqrt(-1),sqrt(2),sqrt(3))",
                &["x^8-x^4+1", r"\Q(\zeta_{24})", "bnfinit(polcyclo(24))"],
            ),
            (
                "Q(sqrt(1*(2+1*sqrt(2))))",
                &["Q(zeta16+zeta16^-1)", "Q(sqrt(2+sqrt2))"],
            ),
        ] {
            for spelling in spellings {
                assert_eq!(
                    spelling
                        .parse::<Field>()
                        .map(|field| field.to_string())
                        .as_deref(),
                    Ok(name),
                    "{spelling}"
                );
            }
        }
    }

    #[test]
    fn what_could_be_misread_is_refused_with_its_cause() {
        for (spelling, cause) in [
            ("1 000", "operator"),
            ("x2+21", "unknown name"),
            ("Q(√-3·7)", "how far"),
            ("e^2+2e+3", "2*e"),
            ("I^2-7", "imaginary unit"),
            ("0*x^2+5", "constant"),
            ("-23 [3]", "one field"),
            ("QuadraticField(2,3)", "argument"),
            ("NumberField(x^2+1, x^2-3)", "argument"),
            ("x^2+y", "one variable"),
            ("x^2 - 0.5", "decimal"),
            ("4.0.125.1", "database"),
            ("2.2.20.1", "not fundamental"),
            ("[4,-1,1]", "either order"),
            ("K = Qi; L = Qsqrt2", "one field"),
            ("x^8-1", "reducible"),
            ("(x^4-10x^2+1)(x^4+1)", "reducible"),
            ("Qzeta7", "degree 6"),
            ("quadclassunit(7)", "0 or 1 modulo 4"),
        ] {
            assert!(
                spelling
                    .parse::<Field>()
                    .is_err_and(|error| error.to_string().contains(cause)),
                "{spelling}"
            );
        }
    }

    #[test]
    fn square_roots_are_principal() {
        for zero in [
            "sqrt(2)*sqrt(3)-sqrt(6)",
            "sqrt(-2)*sqrt(-3)+sqrt(6)",
            "sqrt(3-2*sqrt(2))+1-sqrt(2)",
            "sqrt(-2*i)-1+i",
        ] {
            assert!(
                matches!(format!("Q(1/({zero}))").parse::<Field>(), Err(Error::Invalid(text)) if text == "division by zero")
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(40))]
        #[test]
        fn a_multiquadratic_field_is_recognised_from_its_polynomial(radicands in prop::collection::vec(-60..60i32, 3..5)) {
            let roots: Vec<String> = radicands.iter().map(|m| format!("sqrt({m})")).collect();
            if let Ok(field) = format!("Q({})", roots.join(",")).parse::<Field>() {
                let polynomial = crate::notation::spelling::polynomial(&field.member().polynomial());
                prop_assert_eq!(polynomial.replace('x', "(2x/3+1)").parse(), Ok(field));
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(20_000))]
        #[test]
        fn whatever_is_accepted_parses_back(text in r"(Q\(|NumberField\()?([-+*/^(),ix=;{}.²√ζ\[\]]|\\frac|sqrt\(|[0-9]{1,3}|\)|\PC){1,14}") {
            if let Ok(field) = text.parse::<Field>() {
                prop_assert_eq!(field.to_string().parse(), Ok(field));
            }
        }
    }
}
