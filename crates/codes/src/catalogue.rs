//! Published codes by name. The `ub` entries are the rows of Table I in arXiv:2511.02951, in order.

/// A published code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    name: &'static str,
    formula: &'static str,
    source: &'static str,
}

impl Entry {
    /// The family and the number of qubits, such as `bb144`. It parses as a [`Bicycle`](crate::Bicycle).
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The formula that the name stands for.
    pub fn formula(&self) -> &'static str {
        self.formula
    }

    /// The paper that published the code.
    pub fn source(&self) -> &'static str {
        self.source
    }
}

/// Every entry.
pub fn entries() -> &'static [Entry] {
    ENTRIES
}

/// The entry with this name, in any letter case. `gross` is another name for `bb144`.
pub fn find(name: &str) -> Option<&'static Entry> {
    let name = if name.eq_ignore_ascii_case("gross") { "bb144" } else { name };
    ENTRIES.iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
}

const BRAVYI: &str = "Bravyi et al., arXiv:2308.07915";
const WANG: &str = "Wang and Mueller, arXiv:2408.10001";
const PANTELEEV: &str = "Panteleev and Kalachev, arXiv:1904.02703";
const RABETI: &str = "Rabeti and Mahdavifar, arXiv:2511.02951";

const ENTRIES: &[Entry] = &[
    Entry { name: "bb72", formula: "bb:6,6:x^3+y+y^2:y^3+x+x^2", source: BRAVYI },
    Entry { name: "bb90", formula: "bb:15,3:x^9+y+y^2:1+x^2+x^7", source: BRAVYI },
    Entry { name: "bb108", formula: "bb:9,6:x^3+y+y^2:y^3+x+x^2", source: BRAVYI },
    Entry { name: "bb144", formula: "bb:12,6:x^3+y+y^2:y^3+x+x^2", source: BRAVYI },
    Entry { name: "bb288", formula: "bb:12,12:x^3+y^2+y^7:y^3+x+x^2", source: BRAVYI },
    Entry { name: "bb360", formula: "bb:30,6:x^9+y+y^2:y^3+x^25+x^26", source: BRAVYI },
    Entry { name: "bb756", formula: "bb:21,18:x^3+y^10+y^17:y^5+x^3+x^19", source: BRAVYI },
    Entry { name: "coprime30", formula: "coprime:3,5:1+pi+pi^2:pi+pi^3+pi^8", source: WANG },
    Entry { name: "coprime42", formula: "coprime:3,7:1+pi^2+pi^3:pi+pi^3+pi^11", source: WANG },
    Entry { name: "coprime70", formula: "coprime:5,7:1+pi+pi^5:1+pi+pi^12", source: WANG },
    Entry { name: "coprime126", formula: "coprime:7,9:1+pi+pi^58:pi^3+pi^16+pi^44", source: WANG },
    Entry { name: "coprime154", formula: "coprime:7,11:1+pi+pi^31:1+pi^19+pi^53", source: WANG },
    Entry { name: "gb48", formula: "gb:24:1+x^2+x^8+x^15:1+x^2+x^12+x^17", source: PANTELEEV },
    Entry { name: "gb126", formula: "gb:63:1+x+x^14+x^16+x^22:1+x^3+x^13+x^20+x^42", source: PANTELEEV },
    Entry { name: "gb254", formula: "gb:127:1+x^15+x^20+x^28+x^66:1+x^58+x^59+x^100+x^121", source: PANTELEEV },
    Entry { name: "ub124a", formula: "ub:62:1+x^2+x^3+x^6:2", source: RABETI },
    Entry { name: "ub124b", formula: "ub:62:1+x+x^4+x^7:3", source: RABETI },
    Entry { name: "ub126a", formula: "ub:63:1+x^2+x^3+x^9:3", source: RABETI },
    Entry { name: "ub126b", formula: "ub:63:1+x^2+x^5+x^6:4", source: RABETI },
    Entry { name: "ub126c", formula: "ub:63:1+x+x^12+x^16:2", source: RABETI },
    Entry { name: "ub126d", formula: "ub:63:1+x+x^6:3", source: RABETI },
    Entry { name: "ub132", formula: "ub:66:1+x+x^3+x^4:3", source: RABETI },
    Entry { name: "ub140", formula: "ub:70:1+x+x^7+x^8:2", source: RABETI },
    Entry { name: "ub144", formula: "ub:72:1+x^3+x^4+x^7:2", source: RABETI },
    Entry { name: "ub146a", formula: "ub:73:1+x^2+x^9+x^10:4", source: RABETI },
    Entry { name: "ub146b", formula: "ub:73:1+x+x^8+x^10:4", source: RABETI },
    Entry { name: "ub168a", formula: "ub:84:1+x^5+x^7+x^8:2", source: RABETI },
    Entry { name: "ub168b", formula: "ub:84:1+x+x^4+x^9:2", source: RABETI },
    Entry { name: "ub178", formula: "ub:89:1+x^9+x^10+x^12:2", source: RABETI },
    Entry { name: "ub180a", formula: "ub:90:1+x+x^5+x^6:5", source: RABETI },
    Entry { name: "ub180b", formula: "ub:90:1+x+x^3+x^7:2", source: RABETI },
    Entry { name: "ub180c", formula: "ub:90:1+x^6+x^8:9", source: RABETI },
    Entry { name: "ub312", formula: "ub:156:1+x+x^6+x^19:2", source: RABETI },
    Entry { name: "ub560", formula: "ub:280:1+x^4+x^12:2", source: RABETI },
];
