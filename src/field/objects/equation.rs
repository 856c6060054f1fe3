//! An equation of degree at most 2 in two unknowns and its solutions, as users see them.

use std::str::FromStr;

use dashu_int::{IBig, UBig};

use crate::arith::integer::Integer;
use crate::class_group::Proof;
use crate::families::arithmetic::equation::{Curve, Described, Orbits, Pair, Solved};
use crate::field::Options;
use crate::notation::equation::{Typed, read_equation};
use crate::notation::fraction::spell_fraction;
use crate::runtime::{Error, Result};

/// An equation of degree at most 2 in two unknowns, which are taken in alphabetical order.
///
/// ```
/// use classnum::{Equation, Options};
///
/// let equation: Equation = "2*x^2+y^2=16".parse()?;
/// let solutions = equation.solve(&Options::new())?;
/// assert_eq!(solutions.pairs(), [(0.into(), (-4).into()), (0.into(), 4.into())]);
///
/// let equation: Equation = "x^2-x*y-y^2=1".parse()?;
/// assert!(equation.solve(&Options::new())?.description().is_some());
/// assert_eq!(equation.solve_within(100, &Options::new())?.pairs().len(), 22);
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Equation(Typed);

/// Integer solutions of an [`Equation`].
#[derive(Clone, Debug)]
pub struct Solutions {
    pairs: Vec<(Integer, Integer)>,
    families: Option<String>,
    proof: Proof,
}

impl Solutions {
    fn new(pairs: Vec<Pair>, families: Option<String>, proof: Proof) -> Self {
        let pairs = pairs.into_iter().map(|[x, y]| (Integer(x), Integer(y)));
        Self {
            pairs: pairs.collect(),
            families,
            proof,
        }
    }

    /// All of them, in increasing order; or, if they are infinitely many, one of each family of the [`Solutions::description`].
    pub fn pairs(&self) -> &[(Integer, Integer)] {
        &self.pairs
    }

    /// If they are infinitely many, a text that gives them all. Its wording may change.
    pub fn description(&self) -> Option<&str> {
        self.families.as_deref()
    }

    /// What it rests on that none is missing. Each one that is given has been put into the equation.
    pub fn proof(&self) -> Proof {
        self.proof
    }
}

fn sum(terms: [(&IBig, &str); 3]) -> String {
    spell_fraction(
        &terms.map(|(coefficient, symbol)| (coefficient.clone(), symbol)),
        &UBig::ONE,
    )
}

impl Equation {
    /// Its two unknowns.
    pub fn unknowns(&self) -> [char; 2] {
        self.0.unknowns
    }

    fn describe_curves(&self, curves: &[Curve]) -> String {
        let [x, y] = self.unknowns();
        let t = ["t", "k", "n"]
            .into_iter()
            .find(|t| !t.starts_with([x, y]))
            .unwrap_or("t");
        let square = format!("{t}^2");
        let mut text = format!("They are, for all integers {t}:\n\n");
        for Curve(polynomials) in curves {
            let [first, second] = polynomials
                .each_ref()
                .map(|[c, b, a]| sum([(a, &square), (b, t), (c, "")]));
            text += &format!("  {x} = {first}, {y} = {second}\n");
        }
        text
    }

    fn describe_orbits(
        &self,
        Orbits {
            seeds,
            matrix,
            shift,
        }: &Orbits,
    ) -> String {
        let [x, y] = self.unknowns().map(String::from);
        let [first, second] =
            [0, 1].map(|k| sum([(&matrix[k][0], &x), (&matrix[k][1], &y), (&shift[k], "")]));
        let mut text = "They are\n\n".to_owned();
        for [first, second] in seeds {
            text += &format!("  {x} = {first}, {y} = {second}\n");
        }
        text + &format!(
            "\nand their images when this map, or its inverse, is applied again and again:\n\n  ({x}, {y}) -> ({first}, {second})\n"
        )
    }

    /// All its integer solutions: as a list, or as families if they are infinitely many.
    pub fn solve(&self, options: &Options) -> Result<Solutions> {
        let request = options.single_request()?;
        let solved = Solved::new(&self.0.conic, &request)?;
        let (pairs, families) = match solved.describe(&request.cancel)? {
            Described::Finite(pairs) => (pairs, None),
            Described::Curves(curves) => {
                let pairs = curves.iter().map(|curve| curve.at(&IBig::ZERO)).collect();
                (pairs, Some(self.describe_curves(&curves)))
            }
            Described::Orbits(orbits) => {
                let text = self.describe_orbits(&orbits);
                (orbits.seeds, Some(text))
            }
            Described::Plane => (
                vec![Pair::default()],
                Some("They are all pairs of integers.\n".to_owned()),
            ),
        };
        Ok(Solutions::new(pairs, families, solved.proof))
    }

    /// Its integer solutions in which both unknowns have a size of at most `bound`, each once.
    pub fn solve_within(&self, bound: impl Into<Integer>, options: &Options) -> Result<Solutions> {
        let bound = bound.into().0;
        if bound < IBig::ZERO {
            return Err(Error::Invalid(
                "the bound is on absolute values, so it cannot be negative".into(),
            ));
        }
        let request = options.single_request()?;
        let solved = Solved::new(&self.0.conic, &request)?;
        Ok(Solutions::new(
            solved.within(&bound, &request.cancel)?,
            None,
            solved.proof,
        ))
    }
}

impl FromStr for Equation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        read_equation(text).map(Self)
    }
}
