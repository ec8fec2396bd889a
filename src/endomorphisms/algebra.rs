//! The shapes of the endomorphism algebra over Q̄. Each fixes the identity component of the
//! Sato–Tate group, which the LMFDB names by a letter.

use std::fmt;

/// The kind of the centre of a simple factor of dimension n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CentreKind {
    Rational,
    /// Totally real of degree n.
    Real,
    /// A CM field of degree 2n.
    Cm,
    /// Imaginary quadratic, for n = 3.
    Imaginary,
}

/// A power of a simple abelian variety. Its algebra is the matrices of size `multiplicity` over its centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    pub dimension: usize,
    pub multiplicity: usize,
    pub centre: CentreKind,
}

const fn block(dimension: usize, multiplicity: usize, centre: CentreKind) -> Block {
    Block {
        dimension,
        multiplicity,
        centre,
    }
}

const CURVE: Block = block(1, 1, CentreKind::Rational);
const CM_CURVE: Block = block(1, 1, CentreKind::Cm);
/// A surface with a quaternion algebra looks the same at every prime.
const SQUARE: Block = block(1, 2, CentreKind::Rational);
const CM_SQUARE: Block = block(1, 2, CentreKind::Cm);
const CUBE: Block = block(1, 3, CentreKind::Rational);
const CM_CUBE: Block = block(1, 3, CentreKind::Cm);
const SURFACE: Block = block(2, 1, CentreKind::Rational);
const RM_SURFACE: Block = block(2, 1, CentreKind::Real);
const CM_SURFACE: Block = block(2, 1, CentreKind::Cm);
const THREEFOLD: Block = block(3, 1, CentreKind::Rational);
const PICARD_THREEFOLD: Block = block(3, 1, CentreKind::Imaginary);
const RM_THREEFOLD: Block = block(3, 1, CentreKind::Real);
const CM_THREEFOLD: Block = block(3, 1, CentreKind::Cm);

#[derive(Debug)]
pub struct Algebra {
    pub letter: char,
    pub blocks: &'static [Block],
}

const fn algebra(letter: char, blocks: &'static [Block]) -> Algebra {
    Algebra { letter, blocks }
}

/// By letter. Of those that no prime rules out, the true one has the last.
pub static ALGEBRAS: [Algebra; 20] = [
    algebra('A', &[THREEFOLD]),
    algebra('B', &[PICARD_THREEFOLD]),
    algebra('C', &[CURVE, SURFACE]),
    algebra('D', &[CM_CURVE, SURFACE]),
    algebra('E', &[RM_THREEFOLD]),
    algebra('E', &[CURVE, RM_SURFACE]),
    algebra('E', &[CURVE, CURVE, CURVE]),
    algebra('F', &[CM_CURVE, RM_SURFACE]),
    algebra('F', &[CM_CURVE, CURVE, CURVE]),
    algebra('G', &[CURVE, CM_SURFACE]),
    algebra('G', &[CM_CURVE, CM_CURVE, CURVE]),
    algebra('H', &[CM_THREEFOLD]),
    algebra('H', &[CM_CURVE, CM_SURFACE]),
    algebra('H', &[CM_CURVE, CM_CURVE, CM_CURVE]),
    algebra('I', &[CURVE, SQUARE]),
    algebra('J', &[CM_CURVE, SQUARE]),
    algebra('K', &[CURVE, CM_SQUARE]),
    algebra('L', &[CM_CURVE, CM_SQUARE]),
    algebra('M', &[CUBE]),
    algebra('N', &[CM_CUBE]),
];

impl Algebra {
    /// Over Q.
    pub fn dimension(&self) -> usize {
        let of_block = |block: &Block| block.multiplicity.pow(2) * block.centre_degree();
        self.blocks.iter().map(of_block).sum()
    }
}

impl Block {
    fn centre_degree(self) -> usize {
        match self.centre {
            CentreKind::Rational => 1,
            CentreKind::Real => self.dimension,
            CentreKind::Cm => 2 * self.dimension,
            CentreKind::Imaginary => 2,
        }
    }

    /// Its algebra. A centre that no prime has named gets a letter for its kind.
    pub fn to_text(self, centre: Option<String>) -> String {
        let centre = centre.unwrap_or_else(|| match (self.centre, self.dimension) {
            (CentreKind::Rational, _) => "Q".into(),
            (CentreKind::Real, n) => format!("R_{n}"),
            (CentreKind::Imaginary, _) | (CentreKind::Cm, 1) => "K".into(),
            (CentreKind::Cm, n) => format!("CM_{}", 2 * n),
        });
        match self.multiplicity {
            1 => centre,
            size => format!("M_{size}({centre})"),
        }
    }
}

const ALPHABET: std::ops::RangeInclusive<char> = 'A'..='N';

/// A set of identity components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Letters(u16);

impl Letters {
    fn bit(letter: char) -> u16 {
        1 << (letter as u8 - b'A')
    }

    pub fn all() -> Self {
        ALPHABET.collect()
    }

    pub fn complement(self) -> Self {
        ALPHABET.filter(|&letter| !self.contains(letter)).collect()
    }

    pub fn contains(self, letter: char) -> bool {
        self.0 & Self::bit(letter) != 0
    }

    /// Whether it has no letters but these.
    pub fn is_within(self, letters: &str) -> bool {
        self.iter().all(|letter| letters.contains(letter))
    }

    pub fn last(self) -> Option<char> {
        self.iter().last()
    }

    fn iter(self) -> impl Iterator<Item = char> {
        ALPHABET.filter(move |&letter| self.contains(letter))
    }
}

impl FromIterator<char> for Letters {
    fn from_iter<I: IntoIterator<Item = char>>(letters: I) -> Self {
        Self(letters.into_iter().map(Self::bit).fold(0, |a, b| a | b))
    }
}

impl fmt::Display for Letters {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.iter().collect::<String>())
    }
}
