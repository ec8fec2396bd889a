//! The finite groups that are groups of components, by name.
//!
//! The numbers and the abelian invariants are those of the Small Groups Library of Besche, Eick and
//! O'Brien, in GAP. D_n has order 2n, and N:H is a split extension, which need not be the only one.

use super::catalogue::Group;
use crate::endomorphisms::GaloisGroup;

struct FiniteGroup {
    /// The order, and the number among the groups of that order.
    id: [u32; 2],
    name: &'static str,
    /// Of the largest abelian quotient.
    abelian_invariants: &'static [u32],
}

const fn entry(
    id: [u32; 2],
    name: &'static str,
    abelian_invariants: &'static [u32],
) -> FiniteGroup {
    FiniteGroup {
        id,
        name,
        abelian_invariants,
    }
}

static FINITE_GROUPS: [FiniteGroup; 106] = [
    entry([1, 1], "C1", &[]),
    entry([2, 1], "C2", &[2]),
    entry([3, 1], "C3", &[3]),
    entry([4, 1], "C4", &[4]),
    entry([4, 2], "C2^2", &[2, 2]),
    entry([6, 1], "S3", &[2]),
    entry([6, 2], "C6", &[2, 3]),
    entry([7, 1], "C7", &[7]),
    entry([8, 1], "C8", &[8]),
    entry([8, 2], "C2×C4", &[2, 4]),
    entry([8, 3], "D4", &[2, 2]),
    entry([8, 4], "Q8", &[2, 2]),
    entry([8, 5], "C2^3", &[2, 2, 2]),
    entry([9, 2], "C3^2", &[3, 3]),
    entry([12, 1], "C3:C4", &[4]),
    entry([12, 2], "C12", &[3, 4]),
    entry([12, 3], "A4", &[3]),
    entry([12, 4], "C2×S3", &[2, 2]),
    entry([12, 5], "C2×C6", &[2, 2, 3]),
    entry([14, 1], "D7", &[2]),
    entry([16, 2], "C4^2", &[4, 4]),
    entry([16, 6], "C8:C2", &[2, 4]),
    entry([16, 7], "D8", &[2, 2]),
    entry([16, 8], "SD16", &[2, 2]),
    entry([16, 10], "C2^2×C4", &[2, 2, 4]),
    entry([16, 11], "C2×D4", &[2, 2, 2]),
    entry([16, 13], "D4:C2", &[2, 2, 2]),
    entry([16, 14], "C2^4", &[2, 2, 2, 2]),
    entry([18, 3], "C3×S3", &[2, 3]),
    entry([18, 4], "C3:S3", &[2]),
    entry([18, 5], "C3×C6", &[2, 3, 3]),
    entry([21, 1], "C7:C3", &[3]),
    entry([24, 1], "C3:C8", &[8]),
    entry([24, 3], "SL(2,3)", &[3]),
    entry([24, 5], "C4×S3", &[2, 4]),
    entry([24, 6], "D12", &[2, 2]),
    entry([24, 8], "C3:D4", &[2, 2]),
    entry([24, 10], "C3×D4", &[2, 2, 3]),
    entry([24, 11], "C3×Q8", &[2, 2, 3]),
    entry([24, 12], "S4", &[2]),
    entry([24, 13], "C2×A4", &[2, 3]),
    entry([24, 14], "C2^2×S3", &[2, 2, 2]),
    entry([24, 15], "C2^2×C6", &[2, 2, 2, 3]),
    entry([27, 3], "C3^2:C3", &[3, 3]),
    entry([32, 7], "(C8:C2):C2", &[2, 4]),
    entry([32, 11], "C4≀C2", &[2, 4]),
    entry([32, 34], "C4^2:C2", &[2, 2, 2]),
    entry([32, 43], "C8:C2^2", &[2, 2, 2]),
    entry([32, 46], "C2^2×D4", &[2, 2, 2, 2]),
    entry([32, 49], "C2^3:C2^2", &[2, 2, 2, 2]),
    entry([36, 6], "C3×(C3:C4)", &[3, 4]),
    entry([36, 9], "C3^2:C4", &[4]),
    entry([36, 10], "S3^2", &[2, 2]),
    entry([36, 11], "C3×A4", &[3, 3]),
    entry([36, 12], "C6×S3", &[2, 2, 3]),
    entry([36, 13], "C2×(C3:S3)", &[2, 2]),
    entry([36, 14], "C6^2", &[2, 2, 3, 3]),
    entry([42, 1], "C7:C6", &[2, 3]),
    entry([48, 3], "C4^2:C3", &[3]),
    entry([48, 15], "(C3×D4):C2", &[2, 2]),
    entry([48, 17], "(C3×Q8):C2", &[2, 2]),
    entry([48, 29], "GL(2,3)", &[2]),
    entry([48, 33], "(D4:C2):C3", &[2, 3]),
    entry([48, 38], "S3×D4", &[2, 2, 2]),
    entry([48, 41], "(C4×S3):C2", &[2, 2, 2]),
    entry([48, 48], "C2×S4", &[2, 2]),
    entry([48, 49], "C2^2×A4", &[2, 2, 3]),
    entry([48, 51], "C2^3×S3", &[2, 2, 2, 2]),
    entry([54, 5], "C3^2:C6", &[2, 3]),
    entry([54, 8], "(C3^2:C3):C2", &[2]),
    entry([64, 134], "Q8:D4", &[2, 2, 2]),
    entry([72, 21], "C3^2:(C2×C4)", &[2, 4]),
    entry([72, 23], "(C6×S3):C2", &[2, 2]),
    entry([72, 25], "C3×SL(2,3)", &[3, 3]),
    entry([72, 30], "C3×(C3:D4)", &[2, 2, 3]),
    entry([72, 39], "C3^2:C8", &[8]),
    entry([72, 40], "S3≀C2", &[2, 2]),
    entry([72, 41], "C3^2:Q8", &[2, 2]),
    entry([72, 42], "C3×S4", &[2, 3]),
    entry([72, 43], "C3:S4", &[2]),
    entry([72, 44], "S3×A4", &[2, 3]),
    entry([72, 46], "C2×S3^2", &[2, 2, 2]),
    entry([72, 49], "C2^2×(C3:S3)", &[2, 2, 2]),
    entry([96, 64], "C4^2:S3", &[2]),
    entry([96, 67], "SL(2,3):C4", &[4]),
    entry([96, 72], "(C4^2:C2):C3", &[2, 3]),
    entry([96, 193], "(D4:C2):S3", &[2, 2]),
    entry([96, 201], "(C2^3:C2^2):C3", &[2, 2, 3]),
    entry([96, 226], "C2^2×S4", &[2, 2, 2]),
    entry([108, 17], "(C3^2:C3):C2^2", &[2, 2]),
    entry([108, 22], "C2^2:(C3^2:C3)", &[3, 3]),
    entry([144, 125], "C3:GL(2,3)", &[2]),
    entry([144, 127], "C3:((D4:C2):C3)", &[2, 3]),
    entry([144, 154], "C3^2:(C2×D4)", &[2, 2, 2]),
    entry([144, 182], "C3^2:SD16", &[2, 2]),
    entry([144, 183], "S3×S4", &[2, 2]),
    entry([168, 42], "PSL(3,2)", &[]),
    entry([192, 956], "C4^2:(C2×S3)", &[2, 2]),
    entry([192, 988], "(C2^3:C2^2):S3", &[2, 2]),
    entry([216, 92], "C3^2:S4", &[2, 3]),
    entry([216, 95], "C3^2:S4", &[2]),
    entry([216, 99], "C2^2:(C3^2:C6)", &[2, 3]),
    entry([216, 153], "C3^2:SL(2,3)", &[3]),
    entry([336, 208], "PSL(3,2):C2", &[2]),
    entry([432, 523], "C3^2:(C2×S4)", &[2, 2]),
    entry([432, 734], "C3^2:GL(2,3)", &[2]),
];

impl Group {
    fn finite_group(&self) -> &'static FiniteGroup {
        let id = self.component_group();
        let found = FINITE_GROUPS.iter().find(|group| group.id == id);
        found.expect("every group of components is listed")
    }

    /// The name of the group of components, such as `C2×S3`.
    pub fn component_group_name(&self) -> &'static str {
        self.finite_group().name
    }

    /// The group of components, as the Galois group of the field of the endomorphisms.
    pub(super) fn galois_group(&self) -> GaloisGroup<'static> {
        GaloisGroup {
            order: self.order(),
            abelian_invariants: self.finite_group().abelian_invariants,
        }
    }
}
