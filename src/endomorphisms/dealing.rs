//! The centres that one prime allows for an algebra.
//!
//! The idea is that of Costa, Mascot, Sijsling and Voight. Reduction embeds the algebra in that of
//! the reduction, so the simple factors at each prime can be dealt out among its blocks, and a block
//! that gets a single factor has its centre named by it.

use super::algebra::{Algebra, Block, CentreKind};
use super::centre::Centre;
use super::frobenius::SimpleFactor;
use std::sync::Arc;

/// Those that fix the last place come first, for a hand of two.
const ORDERS_OF_THREE: [[usize; 3]; 6] = [
    [0, 1, 2],
    [1, 0, 2],
    [0, 2, 1],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
];

/// A centre for each block. None stands for any field of the block's kind.
pub type Centres = Vec<Option<Arc<Centre>>>;

/// Whether `general` allows all that `special` does.
pub fn covers(general: &Centres, special: &Centres) -> bool {
    general.iter().zip(special).all(|pair| match pair {
        (None, _) => true,
        (Some(_), None) => false,
        (Some(a), Some(b)) => !a.differs_from(b),
    })
}

/// What both allow. None if they name different fields for some block.
pub fn intersection(old: &Centres, new: &Centres) -> Option<Centres> {
    let both = old.iter().zip(new).map(|pair| match pair {
        (Some(a), Some(b)) if a.differs_from(b) => None,
        (a, b) => Some(a.clone().or_else(|| b.clone())),
    });
    both.collect()
}

/// Adds a choice, unless another covers it.
pub fn insert(choices: &mut Vec<Centres>, new: Centres) {
    if !choices.iter().any(|other| covers(other, &new)) {
        choices.retain(|other| !covers(&new, other));
        choices.push(new);
    }
}

/// The choices of centres from every way to deal the factors out among the blocks.
pub fn allowed_centres(algebra: &Algebra, factors: &[SimpleFactor]) -> Vec<Centres> {
    let mut choices = Vec::new();
    // With one block the order does not matter.
    let order_count = if algebra.blocks.len() == 1 {
        1
    } else {
        ORDERS_OF_THREE.len()
    };
    for order in &ORDERS_OF_THREE[..order_count] {
        if order[..factors.len()].iter().all(|&i| i < factors.len()) {
            let hand: Vec<&SimpleFactor> = order.iter().filter_map(|&i| factors.get(i)).collect();
            deal(algebra.blocks, &hand, Vec::new(), &mut choices);
        }
    }
    choices
}

/// Gives the first block the first factors, and so on. `chosen` has the centres of the earlier blocks.
fn deal(blocks: &[Block], hand: &[&SimpleFactor], chosen: Centres, choices: &mut Vec<Centres>) {
    let Some((block, later_blocks)) = blocks.split_first() else {
        choices.push(chosen);
        return;
    };
    let dimension_of =
        |count: usize| -> usize { hand[..count].iter().map(|factor| factor.dimension()).sum() };
    let wanted = block.dimension * block.multiplicity;
    let Some(count) = (1..=hand.len()).find(|&count| wanted == dimension_of(count)) else {
        return;
    };
    let (own, rest) = hand.split_at(count);
    for centre in block_centres(block, own) {
        let mut longer = chosen.clone();
        longer.push(centre);
        deal(later_blocks, rest, longer, choices);
    }
}

/// The centres that a block can have, if these are the factors of its reduction.
fn block_centres(block: &Block, factors: &[&SimpleFactor]) -> Vec<Option<Arc<Centre>>> {
    let any = vec![None];
    let first = factors[0];
    let is_power = factors
        .iter()
        .all(|factor| factor.real_polynomial == first.real_polynomial);
    // The number of factors in one of the block's copies.
    let count = factors.len() / block.multiplicity;
    if block.multiplicity > 1 && (!is_power || count == 0) {
        return Vec::new();
    }
    match block.centre {
        CentreKind::Rational => any,
        CentreKind::Imaginary => common_imaginary_subfields(factors),
        // Otherwise Frobenius lies in a field that contains the centre, and so has one minimal polynomial.
        _ if !is_power => Vec::new(),
        CentreKind::Real if count == 1 => vec![first.real_field.clone()],
        CentreKind::Cm if count == 1 => vec![first.field.clone()],
        // The quartic CM field of a simple surface has no imaginary quadratic subfield.
        CentreKind::Cm if count == 2 && first.field.is_some() => Vec::new(),
        CentreKind::Real | CentreKind::Cm => any,
    }
}

/// The characteristic polynomial is a norm from the centre K. So K lies in the field of each factor
/// of odd multiplicity. A supersingular factor is the square of a linear one, and does not count.
fn common_imaginary_subfields(factors: &[&SimpleFactor]) -> Vec<Option<Arc<Centre>>> {
    let mut possible: Vec<Centres> = vec![vec![None]];
    for factor in factors {
        let equals = factors
            .iter()
            .filter(|other| other.real_polynomial == factor.real_polynomial);
        let Some(field) = factor.field.as_ref().filter(|_| equals.count() % 2 == 1) else {
            continue;
        };
        let mut narrowed = Vec::new();
        for d in field.imaginary_subfields() {
            let subfield = vec![Some(Arc::new(Centre::quadratic(d)))];
            narrowed.extend(
                possible
                    .iter()
                    .filter_map(|old| intersection(old, &subfield)),
            );
        }
        possible = narrowed;
    }
    possible.concat()
}
