//! The units of a real cyclic quartic field in Hasse's coordinates, written as Yoshino's table writes them.

use dashu_int::IBig;

use crate::families::cyclic_quartic::real::particulars::{
    HasseCoordinates, HasseUnit, HasseUnits, Omega,
};
use crate::notation::spelling;

/// `[u, v]`, over its denominator if it has one.
pub(crate) fn spell_coordinates(number: &HasseCoordinates) -> String {
    let u = spelling::number(&number.u);
    let v = spelling::number(&number.v);
    if number.denominator.is_one() {
        format!("[{u}, {v}]")
    } else {
        format!("[{u}, {v}]/{}", number.denominator)
    }
}

/// `alpha` or `beta`, with its sign.
pub(crate) fn name_omega(omega: Omega) -> String {
    let sign = if omega.approximation < 0.0 { "-" } else { "" };
    let name = if omega.is_alpha { "alpha" } else { "beta" };
    format!("{sign}{name}")
}

fn one_factor_to_a_line(product: &str) -> String {
    product.replace("*(", "\n*(")
}

fn spell_unit(unit: &HasseUnit) -> String {
    match unit {
        HasseUnit::Whole {
            coordinates,
            in_root,
        } => {
            format!(
                "{}\n= {}",
                spell_coordinates(coordinates),
                spelling::number(in_root)
            )
        }
        HasseUnit::Compact(factors) => {
            let doublings = (0..factors.len()).rev();
            let exponents: Vec<IBig> = doublings.map(|count| IBig::ONE << count).collect();
            let bases = factors.iter().map(spell_coordinates);
            let product = spelling::join_powers(bases.zip(&exponents).collect());
            one_factor_to_a_line(&product)
        }
    }
}

/// The labelled lines that the report gives to these units.
pub(crate) fn report_lines(units: &HasseUnits) -> Vec<(&'static str, String)> {
    let basis_number = spelling::number(&units.basis_number);
    let frame = format!(
        "{}, {}, {basis_number}",
        units.conductor, units.subfield_discriminant
    );
    let epsilon = spelling::product(&units.epsilon);
    let omegas = units
        .omegas
        .map(|omega| format!("{} = {:.4}", name_omega(omega), omega.approximation));
    let definition = "[u, v0+v1*i] = (u + v0*Omega + v1*Omega')/2";
    let unit_index = if units.star.is_some() { "2" } else { "1" };
    let mut lines = vec![
        ("F, f, a + bi", frame),
        ("epsilon", one_factor_to_a_line(&epsilon)),
        ("Omega, Omega'", omegas.join(", ")),
        ("Hasse's coordinates", definition.to_owned()),
        ("relative unit E", spell_unit(&units.relative)),
        ("Q_K", unit_index.to_owned()),
    ];
    if let Some(star) = &units.star {
        lines.push(("E*", spell_unit(star)));
    }
    lines
}
