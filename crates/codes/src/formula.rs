//! Reads catalogue names and formulas.

use std::str::FromStr;

use polyring::{BivariateRing, CyclicRing};

use crate::twisted::TwistedTorus;
use crate::{Bicycle, Error, catalogue};

impl FromStr for Bicycle {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = catalogue::expand(text);
        let fields: Vec<_> = text.split(':').map(str::trim).collect();
        let family = fields[0];
        let expected = match family {
            "ub" => "ub:SIZE:A:POWER, such as ub:63:1+x+x^6:3",
            "gb" => "gb:SIZE:A:B, such as gb:5:1+x^4:x+x^2",
            "bb" => "bb:L,M:A:B, such as bb:12,6:x^3+y+y^2:y^3+x+x^2",
            "coprime" => "coprime:L,M:A:B, such as coprime:3,5:1+pi+pi^2:pi+pi^3+pi^8",
            "twisted" => "twisted:α,β,γ:A:B, such as twisted:10,6,4:1+x+x^-2*y:1+y+x*y^2",
            _ => return Err(Error::UnknownCode(text.into())),
        };
        let malformed = || Error::Formula { text: text.into(), expected };
        let [_, size, a, b] = fields[..] else {
            return Err(malformed());
        };
        if family == "twisted" {
            return Self::twisted(&twisted_torus(size).ok_or_else(malformed)??, a, b);
        }
        let orders: Result<Vec<usize>, _> = size.split(',').map(|order| order.trim().parse()).collect();
        match (family, orders.as_deref()) {
            ("ub", Ok(&[size])) => {
                let ring = CyclicRing::new(size)?;
                Self::univariate(ring, &ring.parse(a)?, b.parse().map_err(|_| malformed())?)
            }
            ("gb", Ok(&[size])) => {
                let ring = CyclicRing::new(size)?;
                Self::generalized(ring, &ring.parse(a)?, &ring.parse(b)?)
            }
            ("bb", Ok(&[l, m])) => {
                let ring = BivariateRing::new(l, m)?;
                Self::bivariate(ring, &ring.parse(a)?, &ring.parse(b)?)
            }
            ("coprime", Ok(&[l, m])) => {
                let ring = BivariateRing::new(l, m)?;
                let cyclic = CyclicRing::new(ring.size())?;
                // With coprime orders each monomial xⁱyʲ is a power of π. `coprime` refuses other orders.
                let power_of_pi = |&[i, j]: &[usize; 2]| (i..l * m).step_by(l).find(|power| power % m == j);
                let in_pi = |text| ring.parse(text).map(|a| cyclic.element(a.terms().iter().filter_map(power_of_pi)));
                Self::coprime(ring, &in_pi(a)?, &in_pi(b)?)
            }
            _ => Err(malformed()),
        }
    }
}

/// From `α,β,γ`, of which the last may be negative. `None` if the text is not that.
fn twisted_torus(text: &str) -> Option<Result<TwistedTorus, Error>> {
    let [alpha, beta, gamma] = text.split(',').map(str::trim).collect::<Vec<_>>()[..] else { return None };
    Some(TwistedTorus::new(alpha.parse().ok()?, beta.parse().ok()?, gamma.replace('−', "-").parse().ok()?))
}
