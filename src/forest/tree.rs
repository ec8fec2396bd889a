//! One tree: products on the way up, remainders on the way down.

use super::content::{Content, Divisors, Removed};
use super::plan::Plan;
use super::recurrence::Recurrence;
use super::words::Product;
use crate::arith::primes;
use crate::bigmat::{Matrix, Modulus, Multiplier};
use rug::Integer;
use std::borrow::Cow;

pub struct Node {
    /// The product of the primes whose last step lies below this node.
    modulus: Integer,
    /// What was taken out of the product of its leaves.
    pub removed: Removed,
    below: Below,
}

enum Below {
    /// For each of a few primes, the product from the node's first step to the prime's last, and what
    /// was taken out of it. They are made on the way up, so the lowest levels are never stored.
    Words(Vec<Product>, Vec<Removed>),
    /// Two halves, and the product of the left one if a prime on the right needs it.
    Fork(Box<[Node; 2]>, Option<Matrix>),
}

/// What the trees of a forest share.
pub struct Trees<'a> {
    pub multiplier: &'a Multiplier,
    pub recurrence: &'a Recurrence,
    pub plan: &'a Plan,
    pub steps: fn(u32) -> u64,
    /// The steps before the first leaf.
    pub head: u64,
    pub divisors: &'a Divisors,
}

impl Trees<'_> {
    /// The steps before a leaf.
    fn start(&self, leaf: u64) -> u64 {
        self.head + leaf * self.plan.units.leaf
    }

    /// The primes whose last step lies before a leaf, and the others.
    pub fn split<'p>(&self, primes: &'p [u32], leaf: u64) -> (&'p [u32], &'p [u32]) {
        primes.split_at(primes.partition_point(|&p| (self.steps)(p) < self.start(leaf)))
    }

    /// The tree over these leaves, and their product if it is `wanted`.
    pub fn grow(
        &self,
        mut leaves: Vec<Matrix>,
        first_leaf: u64,
        primes: &[u32],
        wanted: bool,
    ) -> (Node, Option<Matrix>) {
        let count = leaves.len() as u64;
        if count == 1 {
            return (self.leaf(first_leaf, primes), leaves.pop());
        }
        let right_leaves = leaves.split_off(self.plan.units.left_half(count) as usize);
        let middle = first_leaf + leaves.len() as u64;
        let (early, late) = self.split(primes, middle);
        let ((left, left_product), (right, right_product)) = rayon::join(
            || self.grow(leaves, first_leaf, early, wanted || !late.is_empty()),
            || self.grow(right_leaves, middle, late, wanted),
        );
        let factors = right_product.filter(|_| wanted).zip(left_product.as_ref());
        let product = factors.map(|(right, left)| self.multiplier.product(left, &right));
        let mut node = self.join(left, right, left_product.filter(|_| !late.is_empty()));
        let Some((quotient, removed)) = product
            .as_ref()
            .and_then(|product| self.divisors.divide(count, product))
        else {
            return (node, product);
        };
        node.removed = node.removed + removed;
        (node, Some(quotient))
    }

    fn leaf(&self, number: u64, primes: &[u32]) -> Node {
        let (backend, done) = (self.multiplier.backend(), self.start(number));
        let products = primes
            .iter()
            .map(|&p| Product::of_steps(backend, self.recurrence, p, done, (self.steps)(p)));
        let below = Below::Words(products.collect(), vec![Removed::default(); primes.len()]);
        Node {
            modulus: primes::product(primes),
            removed: Removed::one(0),
            below,
        }
    }

    fn join(&self, mut left: Node, mut right: Node, left_product: Option<Matrix>) -> Node {
        let (modulus, removed) = (
            Integer::from(&left.modulus * &right.modulus),
            left.removed + right.removed,
        );
        let below = match (&mut left.below, &mut right.below) {
            (Below::Words(early, early_removed), Below::Words(late, late_removed))
                if early.len() + late.len() <= self.plan.few_primes =>
            {
                if let Some(product) = &left_product {
                    Product::multiply_all(self.multiplier.backend(), late, product);
                }
                early.reserve_exact(late.len());
                early.append(late);
                early_removed.extend(late_removed.iter().map(|&own| own + left.removed));
                left.below
            }
            _ => Below::Fork(Box::new([left, right]), left_product),
        };
        Node {
            modulus,
            removed,
            below,
        }
    }

    /// `carry · product` modulo m.
    pub fn advance(&self, product: Matrix, carry: Option<Matrix>, m: &Integer) -> Matrix {
        let m = Modulus::new(self.multiplier.backend(), m);
        let product = match carry {
            Some(carry) => self.multiplier.product(
                &m.shorten(Cow::Owned(carry)),
                &m.shorten(Cow::Owned(product)),
            ),
            None => product,
        };
        m.reduce(Cow::Owned(product)).into_owned()
    }

    /// The carry modulo the primes of a node, if there are any.
    pub fn restrict(&self, carry: Option<&Matrix>, modulus: &Integer) -> Option<Matrix> {
        let m = Modulus::new(self.multiplier.backend(), modulus);
        carry
            .filter(|_| *modulus != 1)
            .map(|carry| m.shorten(Cow::Borrowed(carry)).into_owned())
    }

    /// The products for the primes of a node, given that of all earlier leaves modulo those primes,
    /// and what was `removed` from it.
    pub fn descend(
        &self,
        node: Node,
        carry: Option<Matrix>,
        content: &Content,
        removed: Removed,
    ) -> Vec<Product> {
        let (backend, content) = (
            self.multiplier.backend(),
            &content.restricted(&node.modulus),
        );
        let ([left, right], left_product) = match node.below {
            Below::Fork(halves, left_product) => (*halves, left_product),
            Below::Words(mut products, own) => {
                if let Some(carry) = &carry {
                    Product::multiply_all(backend, &mut products, carry);
                }
                content.put_back(
                    backend,
                    &mut products,
                    own.into_iter().map(|own| removed + own),
                );
                return products;
            }
        };
        let (before_left, before_right) = rayon::join(
            || self.restrict(carry.as_ref(), &left.modulus),
            || {
                left_product.map(|product| {
                    self.advance(
                        product,
                        self.restrict(carry.as_ref(), &right.modulus),
                        &right.modulus,
                    )
                })
            },
        );
        drop(carry);
        let more = removed + left.removed;
        let (mut products, later) = rayon::join(
            || self.descend(left, before_left, content, removed),
            || self.descend(right, before_right, content, more),
        );
        products.extend(later);
        products
    }
}
