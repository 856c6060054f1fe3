//! A cubic or quartic field that belongs to no family, named by a small polynomial.

use std::sync::Arc;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::canonical::least_generator;
use super::integers::Integers;
use super::order::Primitive;
use super::solve::{Problem, RealSubfields};
use crate::algebra::linear::unit_vector;
use crate::algebra::polynomial::spell;
use crate::arith::squarefree::exact_sqrt;
use crate::error::{Result, verify};
use crate::family::{Member, Proof, Request, Solution, Wanted};
use crate::quadratic::{Quadratic, field_discriminant};
use crate::ring::{Definition, spelling};

#[derive(Clone)]
pub(crate) struct NumberField(Arc<Data>);

struct Data {
    integers: Integers,
    generator: Primitive,
    /// The radicand of its quadratic subfield, if it has one.
    subfield: Option<IBig>,
    is_cyclic_quartic: bool,
}

impl PartialEq for NumberField {
    fn eq(&self, other: &Self) -> bool {
        self.0.generator.polynomial == other.0.generator.polynomial
    }
}

impl Eq for NumberField {}

impl std::hash::Hash for NumberField {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.generator.polynomial.hash(state);
    }
}

impl NumberField {
    /// For a monic irreducible polynomial whose field is not biquadratic and not that of the fifth roots of unity.
    /// `subfield` is the squarefree radicand of its quadratic subfield.
    pub(crate) fn new(polynomial: &[IBig], subfield: Option<IBig>, hints: &[UBig]) -> Result<Self> {
        let integers = Integers::new(polynomial, None, hints)?;
        let is_cyclic_quartic = subfield.as_ref().is_some_and(|m| exact_sqrt(&(m * &integers.discriminant)).is_some());
        Ok(Self(Arc::new(Data { generator: least_generator(&integers)?, integers, subfield, is_cyclic_quartic })))
    }

    fn real_subfield(&self) -> Option<&IBig> {
        self.0.subfield.as_ref().filter(|m| **m > IBig::ZERO)
    }

    pub(crate) fn solve(&self, request: &Request) -> Result<Solution> {
        let (Data { integers, generator, .. }, wanted) = (&*self.0, &request.wanted);
        let real_subfield =
            self.real_subfield().filter(|_| wanted.relative_class_number && integers.real_places() == 0);
        if !(wanted.full_class_number() || wanted.regulator || wanted.units || real_subfield.is_some()) {
            return Ok(Solution::default());
        }
        let subfields = self.real_subfield().map_or(RealSubfields::None, |m| RealSubfields::One(m.to_f64().value()));
        let (mut solution, _) =
            Problem { integers, generator, x: generator, torsion: self.torsion_order(), subfields }.solve(request)?;
        if let Some(m) = real_subfield {
            let request = Request { wanted: Wanted { class_number: true, ..Wanted::default() }, ..request.clone() };
            let below = Quadratic::new(&field_discriminant(m.clone()))?.solve(&request)?;
            let (h, divisor) = solution.class_number.clone().zip(below.class_number).unwrap_or((UBig::ONE, UBig::ONE));
            verify((&h % &divisor).is_zero(), "a class number is no multiple of its real subfield's")?;
            solution.relative_class_number = Some(h / divisor);
            solution.proof = if below.proof == Proof::Grh { Proof::Grh } else { solution.proof };
        }
        Ok(solution)
    }
}

impl Member for NumberField {
    fn write_name(&self, out: &mut String) {
        out.push_str(&spell(&self.0.generator.polynomial));
    }

    fn kind(&self) -> String {
        let signature = match (self.degree(), self.0.integers.real_places()) {
            (3, 1) => "complex",
            (_, 0) => "totally imaginary",
            (_, 2) => "mixed",
            _ => "totally real",
        };
        let group = if self.conductor().is_some() { " cyclic" } else { "" };
        let subfield = self.0.subfield.as_ref().map(|m| format!(", quadratic over Q(sqrt({m}))")).unwrap_or_default();
        format!("{signature}{group} {} field{subfield}", if self.degree() == 3 { "cubic" } else { "quartic" })
    }

    fn degree(&self) -> u32 {
        self.0.integers.degree() as u32
    }

    fn discriminant(&self) -> IBig {
        self.0.integers.discriminant.clone()
    }

    fn polynomial(&self) -> Vec<IBig> {
        self.0.generator.polynomial.clone()
    }

    fn radicals(&self) -> Vec<Definition> {
        Vec::new()
    }

    /// By the conductor-discriminant formula.
    fn conductor(&self) -> Option<UBig> {
        let square = match &self.0.subfield {
            Some(m) if self.0.is_cyclic_quartic => self.discriminant() / field_discriminant(m.clone()),
            _ if self.degree() == 3 => self.discriminant(),
            _ => return None,
        };
        exact_sqrt(&square).map(UnsignedAbs::unsigned_abs)
    }

    fn torsion_order(&self) -> u32 {
        match self.0.subfield.as_ref().and_then(|m| i8::try_from(m).ok()) {
            Some(-1) => 4,
            Some(-3) => 6,
            _ => 2,
        }
    }

    fn particulars(&self, _: &Solution) -> Vec<(&'static str, String)> {
        let Data { integers, generator, .. } = &*self.0;
        let (n, real) = (integers.degree(), integers.real_places());
        let basis: Vec<String> =
            (0..n).map(|k| spelling::number(&generator.number(&unit_vector(n, k), &IBig::ONE))).collect();
        vec![("signature", format!("{real} real, {} complex", (n - real) / 2)), ("integral basis", basis.join(", "))]
    }
}
