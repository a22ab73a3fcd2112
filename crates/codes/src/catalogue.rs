//! Codes by name: published ones, among them the rows of Table I in arXiv:2511.02951 in order, and then the best that
//! the searches have found.

use std::ops::RangeInclusive;

/// A code of the catalogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    name: &'static str,
    formula: &'static str,
    distance: (usize, usize),
    source: &'static str,
}

impl Entry {
    /// The family and the number of qubits, such as `bb144`. It parses as a [`Construction`](crate::Construction), and
    /// that of one of the [`entries`] as a [`Bicycle`](crate::Bicycle) too.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The formula that the name stands for.
    pub fn formula(&self) -> &'static str {
        self.formula
    }

    /// The bounds on the distance. Those of UB codes and of the searches' finds were proved here, and the others are as published.
    pub fn distance(&self) -> RangeInclusive<usize> {
        self.distance.0..=self.distance.1
    }

    /// The paper that published the code, or the command that found it.
    pub fn source(&self) -> &'static str {
        self.source
    }
}

/// The bicycle codes.
pub fn entries() -> &'static [Entry] {
    BICYCLES
}

/// Every entry: the bicycle codes, and then those of other families.
pub fn all() -> impl Iterator<Item = &'static Entry> {
    BICYCLES.iter().chain(OTHERS)
}

/// The entry with this name, in any letter case. `gross` is another name for `bb144`, and `b1` for `ghp882`.
pub fn find(name: &str) -> Option<&'static Entry> {
    let name = ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name)).map_or(name, |(_, name)| name);
    all().find(|entry| entry.name.eq_ignore_ascii_case(name))
}

/// The formula that a name stands for. Any other text stays as it is.
pub(crate) fn expand(text: &str) -> &str {
    find(text.trim()).map_or(text, |entry| entry.formula)
}

const fn entry(
    name: &'static str,
    formula: &'static str,
    distance: RangeInclusive<usize>,
    source: &'static str,
) -> Entry {
    Entry { name, formula, distance: (*distance.start(), *distance.end()), source }
}

const ALIASES: [(&str, &str); 2] = [("gross", "bb144"), ("b1", "ghp882")];

const SEARCH: &str = "mbbp search ub";
const GROUP_SEARCH: &str = "mbbp search 2bga";
const ARRAY_SEARCH: &str = "mbbp search qc";
const BRAVYI: &str = "Bravyi et al., arXiv:2308.07915";
const WANG: &str = "Wang and Mueller, arXiv:2408.10001";
const PANTELEEV: &str = "Panteleev and Kalachev, arXiv:1904.02703";
const RABETI: &str = "Rabeti and Mahdavifar, arXiv:2511.02951";

const BICYCLES: &[Entry] = &[
    entry("bb72", "bb:6,6:x^3+y+y^2:y^3+x+x^2", 6..=6, BRAVYI),
    entry("bb90", "bb:15,3:x^9+y+y^2:1+x^2+x^7", 10..=10, BRAVYI),
    entry("bb108", "bb:9,6:x^3+y+y^2:y^3+x+x^2", 10..=10, BRAVYI),
    entry("bb144", "bb:12,6:x^3+y+y^2:y^3+x+x^2", 12..=12, BRAVYI),
    entry("bb288", "bb:12,12:x^3+y^2+y^7:y^3+x+x^2", 18..=18, BRAVYI),
    entry("bb360", "bb:30,6:x^9+y+y^2:y^3+x^25+x^26", 1..=24, BRAVYI),
    entry("bb756", "bb:21,18:x^3+y^10+y^17:y^5+x^3+x^19", 1..=34, BRAVYI),
    entry("coprime30", "coprime:3,5:1+pi+pi^2:pi+pi^3+pi^8", 6..=6, WANG),
    entry("coprime42", "coprime:3,7:1+pi^2+pi^3:pi+pi^3+pi^11", 6..=6, WANG),
    entry("coprime70", "coprime:5,7:1+pi+pi^5:1+pi+pi^12", 8..=8, WANG),
    entry("coprime126", "coprime:7,9:1+pi+pi^58:pi^3+pi^16+pi^44", 10..=10, WANG),
    entry("coprime154", "coprime:7,11:1+pi+pi^31:1+pi^19+pi^53", 16..=16, WANG),
    entry("gb48", "gb:24:1+x^2+x^8+x^15:1+x^2+x^12+x^17", 8..=8, PANTELEEV),
    entry("gb126", "gb:63:1+x+x^14+x^16+x^22:1+x^3+x^13+x^20+x^42", 8..=8, PANTELEEV),
    entry("gb254", "gb:127:1+x^15+x^20+x^28+x^66:1+x^58+x^59+x^100+x^121", 14..=20, PANTELEEV),
    entry("ub124a", "ub:62:1+x^2+x^3+x^6:2", 11..=11, RABETI),
    entry("ub124b", "ub:62:1+x+x^4+x^7:3", 11..=11, RABETI),
    entry("ub126a", "ub:63:1+x^2+x^3+x^9:3", 11..=11, RABETI),
    entry("ub126b", "ub:63:1+x^2+x^5+x^6:4", 11..=11, RABETI),
    entry("ub126c", "ub:63:1+x+x^12+x^16:2", 11..=11, RABETI),
    entry("ub126d", "ub:63:1+x+x^6:3", 8..=8, RABETI),
    entry("ub132", "ub:66:1+x+x^3+x^4:3", 9..=9, RABETI),
    entry("ub140", "ub:70:1+x+x^7+x^8:2", 5..=5, RABETI),
    entry("ub144", "ub:72:1+x^3+x^4+x^7:2", 6..=6, RABETI),
    entry("ub146a", "ub:73:1+x^2+x^9+x^10:4", 8..=8, RABETI),
    entry("ub146b", "ub:73:1+x+x^8+x^10:4", 8..=8, RABETI),
    entry("ub168a", "ub:84:1+x^5+x^7+x^8:2", 8..=8, RABETI),
    entry("ub168b", "ub:84:1+x+x^4+x^9:2", 7..=7, RABETI),
    entry("ub178", "ub:89:1+x^9+x^10+x^12:2", 9..=9, RABETI),
    entry("ub180a", "ub:90:1+x+x^5+x^6:5", 9..=9, RABETI),
    entry("ub180b", "ub:90:1+x+x^3+x^7:2", 10..=10, RABETI),
    entry("ub180c", "ub:90:1+x^6+x^8:9", 8..=8, RABETI),
    entry("ub312", "ub:156:1+x+x^6+x^19:2", 13..=13, RABETI),
    entry("ub560", "ub:280:1+x^4+x^12:2", 8..=8, RABETI),
    entry("ghp882", "bb:7,63:y^27+x^6*y^54+x^5:1+y+y^6", 18..=24, PANTELEEV),
    entry("ub84a", "ub:42:1+x+x^10:3", 10..=10, SEARCH),
    entry("ub84b", "ub:42:1+x+x^3+x^8:2", 8..=8, SEARCH),
    entry("ub90", "ub:45:1+x+x^3+x^20:2", 11..=11, SEARCH),
    entry("ub102", "ub:51:1+x+x^6+x^22:2", 9..=9, SEARCH),
    entry("ub124c", "ub:62:1+x+x^12:2", 10..=10, SEARCH),
    entry("ub126e", "ub:63:1+x+x^3+x^13:3", 14..=14, SEARCH),
    entry("ub154", "ub:77:1+x+x^5:15", 16..=16, SEARCH),
    entry("ub170a", "ub:85:1+x+x^16:2", 10..=10, SEARCH),
    entry("ub170b", "ub:85:1+x+x^4+x^17:3", 14..=14, SEARCH),
    entry("ub178b", "ub:89:1+x+x^3+x^80:5", 13..=13, SEARCH),
    entry("ub186", "ub:93:1+x+x^4+x^60:3", 17..=17, SEARCH),
];

const OTHERS: &[Entry] = &[
    entry("group168", "2bga:M3,28,2:1+b+a*b^4+b^21:1+a+a^2*b^10+a^2*b^22", 14..=14, GROUP_SEARCH),
    entry("group192", "2bga:M6,8,5.2(a,a^5*b^3;a^5):1+b+c:1+a*b^2+c^5", 14..=14, GROUP_SEARCH),
    entry(
        "qc152",
        "qc:19:1,1,1,1,x^6,x^18,1,x^2/x^18,x^10,x^5,1,x^2,x,x,x^9/x^18,1,x^16,x^3,x^18,x^16,x^7,x^7:\
         x^13,x,1,x^17,1,1,1,1/x^17,x^18,x^18,x^10,x,x^9,x^14,1/x,x^3,x^12,x^12,x,1,x^3,x^16",
        10..=10,
        ARRAY_SEARCH,
    ),
    entry(
        "qc160",
        "qc:16:1,1,0,1,1,1,x^8,0,x^14,x^5/\
         x^10,0,1,x^7,1,x^13,0,x^3,x^10,x^13/\
         x^8,1,x^9,x^11,0,x^5,x^9,x^15,x^5,0/\
         1,x^12,x^13,0,x,x^4,x^6,x^13,0,1:\
         1,x^8,0,x^2,x^11,1,1,0,1,1/\
         x^3,0,x^13,x^6,x^3,x^6,0,1,x^9,1/\
         x^11,x^7,x,x^11,0,x^8,1,x^7,x^5,0/\
         x^12,x^10,x^3,0,1,1,x^4,x^3,0,x^15",
        12..=12,
        ARRAY_SEARCH,
    ),
    entry(
        "qc190",
        "qc:19:1,0,1,1,1,x^13,0,x,x^15,1/\
         x^6,1,x^14,1,0,x^14,x^10,x^14,1,0/\
         1,x^16,x^12,0,x^10,x^10,x^14,x^2,0,x^2/\
         0,1,x^12,x^5,x,0,x^7,x^10,x^10,x^13:\
         x^6,0,x^18,x^4,1,1,0,1,1,1/\
         x^5,x^9,x^5,1,0,x^13,1,x^5,1,0/\
         x^9,x^5,x^17,0,x^17,1,x^3,x^7,0,x^9/\
         0,x^12,x^9,x^9,x^6,0,1,x^7,x^14,x^18",
        13..=13,
        ARRAY_SEARCH,
    ),
    entry(
        "qc192",
        "qc:16:0,1,1,0,1,1,0,x,x^8,0,1,x^13/\
         1,0,1,1,x^8,0,x,0,x^12,x^9,x^12,0/\
         1,1,x^7,x^10,0,0,x^7,x^15,x,x^7,0,0/\
         1,0,0,x^8,x,x^10,x^15,0,0,x^13,x^7,x/\
         0,x^13,x^6,1,0,x^12,0,1,x^9,x^2,0,1:\
         0,x^15,x^8,0,1,x^3,0,1,1,0,1,1/\
         x^15,0,x^4,x^7,x^4,0,1,0,1,1,x^8,0/\
         x^9,x,x^15,x^9,0,0,1,1,x^9,x^6,0,0/\
         x,0,0,x^3,x^9,x^15,1,0,0,x^8,x^15,x^6/\
         0,1,x^7,x^14,0,1,0,x^3,x^10,1,0,x^4",
        14..=14,
        ARRAY_SEARCH,
    ),
    entry(
        "qc200",
        "qc:20:1,1,0,1,1,1,x^2,0,x^3,x^17/\
         x^7,1,1,0,x^10,x^14,x^14,x^5,0,x^2/\
         x^3,x^9,x^13,1,0,x^11,x^17,x^3,x^17,0/\
         x^6,0,x^15,x^12,1,x^15,0,x^16,x^17,x^6:\
         1,x^18,0,x^17,x^3,1,1,0,1,1/\
         x^6,x^6,x^15,0,x^18,x^13,1,1,0,x^10/\
         x^9,x^3,x^17,x^3,0,x^17,x^11,x^7,1,0/\
         x^5,0,x^4,x^3,x^14,x^14,0,x^5,x^8,1",
        13..=13,
        ARRAY_SEARCH,
    ),
];
