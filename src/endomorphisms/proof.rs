//! The groups that follow when automorphisms supply every endomorphism that the primes allow.
//! See "Proved groups" in docs/identification.md.

use super::algebra::Letters;
use crate::curve::{Involution, Lift};

/// The letters with a commutative algebra, in which no two elliptic factors are isogenous.
const COMMUTATIVE: &str = "ABCDEFGH";

/// A proof of the endomorphism algebra, and of the action of Galois on it.
#[derive(Clone, Debug)]
pub struct Proof {
    pub letter: char,
    /// The automorphisms that it uses.
    pub involutions: Vec<Involution>,
    /// The d of each imaginary Q(√d) among the centres. Galois acts only by conjugating these.
    pub cm_fields: Vec<i32>,
}

impl Proof {
    /// `find_involutions` is called only if they could help.
    pub fn new(open: Letters, find_involutions: impl FnOnce() -> Vec<Involution>) -> Option<Self> {
        let letter = open.last()?;
        if !open.is_within(COMMUTATIVE) {
            return None;
        }
        let involutions = if letter == 'A' {
            Vec::new()
        } else {
            find_involutions()
        };
        let lifts: Vec<Lift> = involutions
            .iter()
            .map(|involution| involution.lift)
            .collect();
        let cm_fields: Vec<i32> = lifts.iter().filter_map(|lift| cm_field(*lift)).collect();

        // No other open algebra may contain what the automorphisms give.
        let is_proved = match lifts[..] {
            [] => letter == 'A',
            [Lift::OrderFour] => letter == 'B',
            [Lift::Bielliptic { cm: None }] => letter == 'C',
            [Lift::Bielliptic { cm: Some(_) }] => letter == 'D',
            // Three elliptic curves over Q, of which none, one, two or all have CM.
            [
                Lift::Bielliptic { .. },
                Lift::Bielliptic { .. },
                Lift::Bielliptic { .. },
            ] => letter == ['E', 'F', 'G', 'H'][cm_fields.len()],
            _ => false,
        };
        is_proved.then_some(Self {
            letter,
            involutions,
            cm_fields,
        })
    }

    /// The label of the group over a field. `contains_root` says whether that has a √d, if it can tell.
    /// Several CM fields are handled over Q alone.
    pub fn label(
        &self,
        is_over_q: bool,
        contains_root: impl FnOnce(i32) -> Option<bool>,
    ) -> Option<&'static str> {
        let is_connected = match self.cm_fields[..] {
            [] => true,
            _ if is_over_q => false,
            [d] => contains_root(d)?,
            _ => return None,
        };
        Some(match (self.letter, is_connected) {
            ('A', _) => "1.6.A.1.1a",
            ('B', true) => "1.6.B.1.1a",
            ('B', false) => "1.6.B.2.1a",
            ('C', _) => "1.6.C.1.1a",
            ('D', true) => "1.6.D.1.1a",
            ('D', false) => "1.6.D.2.1a",
            ('E', _) => "1.6.E.1.1a",
            ('F', true) => "1.6.F.1.1a",
            ('F', false) => "1.6.F.2.1c",
            // Two or three distinct imaginary quadratic fields are linearly disjoint.
            ('G', _) => "1.6.G.4.2a",
            _ => "1.6.H.8.5a",
        })
    }
}

fn cm_field(lift: Lift) -> Option<i32> {
    match lift {
        Lift::OrderFour => Some(-1),
        Lift::Bielliptic { cm } => cm,
    }
}
