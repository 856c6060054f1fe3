//! Writes a typed expression again, in plain ASCII that is valid as input.

use super::syntax::Expression;

impl Expression {
    fn is(&self, n: u8) -> bool {
        *self == Self::Integer(n.into())
    }

    /// As it may stand in a product, or below an exponent.
    pub(crate) fn as_factor(&self) -> String {
        match self {
            Self::Integer(n) => n.to_string(),
            Self::ImaginaryUnit => "i".to_owned(),
            Self::Variable(name) => name.clone(),
            Self::Root { radicand, index } if index.is(2) => format!("sqrt({})", radicand.as_sum()),
            Self::Root { radicand, index } if index.is(3) => format!("cbrt({})", radicand.as_sum()),
            Self::RootOfUnity(order) => format!("zeta{}", order.as_factor()),
            Self::Sum(parts) | Self::Product(parts) if parts.len() == 1 => parts[0].as_factor(),
            _ => format!("({})", self.as_sum()),
        }
    }

    /// As it may stand in a sum.
    fn as_term(&self) -> String {
        match self {
            Self::Negative(inner) if matches!(**inner, Self::Negative(_)) => {
                format!("-{}", inner.as_factor())
            }
            Self::Negative(inner) => format!("-{}", inner.as_term()),
            Self::Reciprocal(inner) => format!("1/{}", inner.as_factor()),
            Self::Factorial(inner) => format!("{}!", inner.as_factor()),
            Self::Power { base, exponent } => {
                format!("{}^{}", base.as_factor(), exponent.as_factor())
            }
            Self::Root { radicand, index } if !index.is(2) && !index.is(3) => {
                format!("{}^(1/{})", radicand.as_factor(), index.as_factor())
            }
            Self::Product(factors) => {
                let mut text = String::new();
                for factor in factors {
                    text += &match factor {
                        _ if text.is_empty() => factor.as_term(),
                        Self::Reciprocal(inner) => format!("/{}", inner.as_factor()),
                        _ => format!("*{}", factor.as_factor()),
                    };
                }
                text
            }
            _ => self.as_factor(),
        }
    }

    fn as_sum(&self) -> String {
        let Self::Sum(terms) = self else {
            return self.as_term();
        };
        let mut text = String::new();
        for term in terms.iter().map(Self::as_term) {
            if !text.is_empty() && !term.starts_with('-') {
                text.push('+');
            }
            text += &term;
        }
        text
    }
}
