//! One tree: products on the way up, remainders on the way down.

use super::content::{BLOCK, Content, Removed};
use super::plan::Plan;
use super::recurrence::Recurrence;
use super::words::{Product, Walker};
use crate::arith::field::PrimeField;
use crate::arith::primes;
use crate::bigmat::{ExactDivisor, Matrix, Modulus, Multiplier};
use rug::Integer;
use std::borrow::Cow;

pub struct Node<'p> {
    first_leaf: u64,
    /// The primes whose last step lies below this node, and their product.
    primes: &'p [u32],
    modulus: Integer,
    /// How many blocks in its product were divided.
    pub divided: u64,
    fork: Option<Box<Fork<'p>>>,
}

struct Fork<'p> {
    left: Node<'p>,
    right: Node<'p>,
    /// The product of the leaves on the left. Kept only if a prime on the right needs it.
    left_product: Option<Matrix>,
}

impl Node<'_> {
    pub fn modulus(&self) -> &Integer {
        &self.modulus
    }
}

/// What the trees of a forest share.
pub struct Trees<'a> {
    pub multiplier: &'a Multiplier,
    pub recurrence: &'a Recurrence,
    pub plan: &'a Plan,
    pub steps: fn(u32) -> u64,
    pub content: &'a Content,
    /// For the content of a block, where that is taken out.
    pub divisor: Option<ExactDivisor>,
}

impl Trees<'_> {
    /// The tree over these leaves, and their product if it is `wanted`.
    pub fn grow<'p>(
        &self,
        mut leaves: Vec<Matrix>,
        first_leaf: u64,
        primes: &'p [u32],
        wanted: bool,
    ) -> (Node<'p>, Option<Matrix>) {
        if leaves.len() == 1 {
            return (
                Node { first_leaf, primes, modulus: primes::product(primes), divided: 0, fork: None },
                leaves.pop(),
            );
        }
        let (count, divisor) = (leaves.len() as u64, self.divisor.as_ref());
        let unit = if divisor.is_some() && count > BLOCK { BLOCK } else { 1 };
        let right_leaves = leaves.split_off((count.div_ceil(unit) / 2 * unit) as usize);
        let middle = first_leaf + leaves.len() as u64;
        let (early, late) = primes.split_at(primes.partition_point(|&p| (self.steps)(p) < middle * self.plan.leaf));
        let ((left, left_product), (right, right_product)) = rayon::join(
            || self.grow(leaves, first_leaf, early, wanted || !late.is_empty()),
            || self.grow(right_leaves, middle, late, wanted),
        );
        let factors = right_product.as_ref().zip(left_product.as_ref()).filter(|_| wanted);
        let product = factors.map(|(right, left)| self.multiplier.product(right, left));
        let quotient =
            divisor.zip(product.as_ref()).filter(|_| count == BLOCK).and_then(|(divisor, x)| divisor.divide(x));
        let divided = left.divided + right.divided + u64::from(quotient.is_some());
        let modulus = Integer::from(&left.modulus * &right.modulus);
        let left_product = left_product.filter(|_| !late.is_empty());
        let fork = (!primes.is_empty()).then(|| Box::new(Fork { left, right, left_product }));
        (Node { first_leaf, primes, modulus, divided, fork }, quotient.or(product))
    }

    /// `product · carry` modulo m.
    pub fn advance(&self, product: Matrix, carry: Option<Matrix>, m: &Integer) -> Matrix {
        let m = Modulus::new(self.multiplier.backend(), m);
        let product = match carry {
            Some(carry) => self.multiplier.product(&m.shorten(Cow::Owned(product)), &m.shorten(Cow::Owned(carry))),
            None => product,
        };
        m.reduce(Cow::Owned(product)).into_owned()
    }

    /// The products for the primes of a node, given that of all earlier leaves modulo those primes,
    /// and how many blocks were divided in it.
    pub fn descend(&self, node: Node, carry: Option<Matrix>, divided: u64) -> Vec<Product> {
        let backend = self.multiplier.backend();
        match node.fork {
            Some(fork) if node.primes.len() > self.plan.few_primes => {
                let Fork { left, right, left_product } = *fork;
                let (before_left, before_right) = rayon::join(
                    || self.restrict(carry.as_ref(), &left),
                    || {
                        left_product
                            .map(|product| self.advance(product, self.restrict(carry.as_ref(), &right), &right.modulus))
                    },
                );
                drop(carry);
                let more = divided + left.divided;
                let (mut products, later) = rayon::join(
                    || self.descend(left, before_left, divided),
                    || self.descend(right, before_right, more),
                );
                products.extend(later);
                products
            }
            _ => {
                let mut walkers: Vec<_> = node.primes.iter().map(|&p| Walker::new(self.recurrence, p)).collect();
                if let Some(carry) = &carry {
                    Walker::multiply_all(backend, &mut walkers, carry);
                }
                self.walk(&node, &mut walkers, divided)
            }
        }
    }

    /// The carry modulo the primes of a node.
    pub fn restrict(&self, carry: Option<&Matrix>, node: &Node) -> Option<Matrix> {
        let m = Modulus::new(self.multiplier.backend(), &node.modulus);
        carry.filter(|_| !node.primes.is_empty()).map(|carry| m.shorten(Cow::Borrowed(carry)).into_owned())
    }

    /// As [`Self::descend`], with the carry in words, one matrix to a prime.
    fn walk(&self, node: &Node, walkers: &mut [Walker], divided: u64) -> Vec<Product> {
        let backend = self.multiplier.backend();
        let Some(fork) = &node.fork else {
            let finish = |(walker, &p): (&mut Walker, &u32)| {
                walker.step(backend, self.recurrence, node.first_leaf * self.plan.leaf, (self.steps)(p));
                walker.product(
                    backend,
                    self.content.modulo(PrimeField::new(p), Removed { leaves: node.first_leaf, blocks: divided }),
                )
            };
            return walkers.iter_mut().zip(node.primes).map(finish).collect();
        };
        let (early, late) = walkers.split_at_mut(fork.left.primes.len());
        let (mut products, later) = rayon::join(
            || self.walk(&fork.left, early, divided),
            || {
                if let Some(product) = &fork.left_product {
                    Walker::multiply_all(backend, late, product);
                }
                self.walk(&fork.right, late, divided + fork.left.divided)
            },
        );
        products.extend(later);
        products
    }
}
