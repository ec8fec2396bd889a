//! The identity component of a group, as a product of classical groups.
//!
//! A group acts on C⁶, seen as three planes. Each factor acts on one or more planes, in order.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClassicalGroup {
    /// U(1), acting alike on each of its planes.
    U1,
    /// SU(2), acting alike on each of its planes.
    Su2,
    /// U(3), on all three planes.
    U3,
    /// USp(4) on two planes, or USp(6) on three.
    USp,
}

/// A factor of the identity component, and the planes it acts on.
#[derive(Clone, Debug)]
pub struct IdentityFactor {
    pub group: ClassicalGroup,
    pub planes: Range<usize>,
}

/// The factors of a product such as `U(1) x SU(2)_2`, if it fills the three planes.
pub fn parse_factors(product: &str) -> Option<Vec<IdentityFactor>> {
    let mut factors = Vec::new();
    let mut first_plane = 0;
    for name in product.split(" x ") {
        let (name, subscript) = name.split_once('_').unwrap_or((name, "1"));
        let (group, plane_count) = match name {
            "U(1)" => (ClassicalGroup::U1, subscript.parse().ok()?),
            "SU(2)" => (ClassicalGroup::Su2, subscript.parse().ok()?),
            "U(3)" => (ClassicalGroup::U3, 3),
            "USp(4)" => (ClassicalGroup::USp, 2),
            "USp(6)" => (ClassicalGroup::USp, 3),
            _ => return None,
        };
        let planes = first_plane..first_plane + plane_count;
        first_plane = planes.end;
        factors.push(IdentityFactor { group, planes });
    }
    (first_plane == 3).then_some(factors)
}
