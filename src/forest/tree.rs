//! One tree: products on the way up, remainders on the way down.
//!
//! [`TreeContext::build`] is step 2 of the paper's algorithm QuadraticRemainderTree (Section 4), and
//! [`TreeContext::descend`] is step 3. There a node has a modulus m, a product A and a prefix C.
//!
//! A prime that needs n steps belongs to the leaf that holds step n + 1. Its product is the prefix
//! of that leaf, times the few steps from the start of the leaf to n.

use super::content::{Divisions, DivisorResidues, Divisors};
use super::plan::Plan;
use super::recurrence::Recurrence;
use super::words::Product;
use crate::arith::primes;
use crate::bigmat::{Matrix, Modulus, Multiplier};
use crate::threads::stop_if_asked;
use rug::Integer;
use std::borrow::Cow;

/// What the way up leaves behind for the way down.
pub struct Node {
    /// The product of the primes that belong to its leaves.
    modulus: Integer,
    /// What was divided out of the product of its leaves.
    pub divisions: Divisions,
    kind: NodeKind,
}

enum NodeKind {
    /// A subtree with few primes is finished on the way up, so the lowest levels are never stored.
    Collapsed(PartialProducts),
    Branch {
        /// The left child and the right.
        children: Box<[Node; 2]>,
        /// The product of the left child's leaves, if the right child has primes.
        left_product: Option<Matrix>,
    },
}

/// For each prime of a node, the product from the node's first step to the prime's last.
struct PartialProducts {
    products: Vec<Product>,
    /// What was divided out of each.
    divisions: Vec<Divisions>,
}

/// The result of the way up.
pub struct Subtree {
    pub root: Node,
    /// The product of its leaves. It may be missing unless it was [`RootProduct::Needed`].
    pub product: Option<Matrix>,
}

/// Whether anything will use the product of all the leaves of a subtree.
#[derive(Clone, Copy, PartialEq)]
pub enum RootProduct {
    Needed,
    Unneeded,
}

impl RootProduct {
    /// Only primes that belong to later leaves use it.
    pub fn for_primes(later_primes: &[u32]) -> Self {
        if later_primes.is_empty() {
            Self::Unneeded
        } else {
            Self::Needed
        }
    }
}

/// What all nodes of a tree share.
pub struct TreeContext<'a> {
    pub multiplier: &'a Multiplier,
    pub recurrence: &'a Recurrence,
    pub plan: &'a Plan,
    /// The n of each prime.
    pub steps: fn(u32) -> u64,
    /// The steps before leaf 0.
    pub head: u64,
    pub divisors: &'a Divisors,
}

impl TreeContext<'_> {
    fn steps_before(&self, leaf: u64) -> u64 {
        self.head + leaf * self.plan.units.leaf_steps * self.recurrence.stride()
    }

    /// The primes that belong to leaves before this one, and the others.
    pub fn split_primes<'p>(&self, primes: &'p [u32], leaf: u64) -> (&'p [u32], &'p [u32]) {
        let boundary = self.steps_before(leaf);
        primes.split_at(primes.partition_point(|&p| (self.steps)(p) < boundary))
    }

    /// The way up, over consecutive leaves and the primes that belong to them.
    pub fn build(
        &self,
        mut leaves: Vec<Matrix>,
        first_leaf: u64,
        primes: &[u32],
        root_product: RootProduct,
    ) -> Subtree {
        stop_if_asked();
        let leaf_count = leaves.len() as u64;
        if leaf_count == 1 {
            return Subtree {
                root: self.leaf_node(first_leaf, primes),
                product: leaves.pop(),
            };
        }

        let left_count = self.plan.units.leaves_in_left_child(leaf_count);
        let right_leaves = leaves.split_off(left_count as usize);
        let middle = first_leaf + left_count;
        let (left_primes, right_primes) = self.split_primes(primes, middle);
        let left_root_product = match root_product {
            RootProduct::Needed => RootProduct::Needed,
            RootProduct::Unneeded => RootProduct::for_primes(right_primes),
        };
        let (mut left, right) = rayon::join(
            || self.build(leaves, first_leaf, left_primes, left_root_product),
            || self.build(right_leaves, middle, right_primes, root_product),
        );

        // Each child's product is freed as soon as nothing needs it.
        let product = match (root_product, &left.product, right.product) {
            (RootProduct::Needed, Some(left), Some(right)) => {
                Some(self.multiplier.product(left, &right))
            }
            _ => None,
        };
        if right_primes.is_empty() {
            left.product = None;
        }
        let root = self.parent_node(left.root, right.root, left.product);
        self.divide_if_block(Subtree { root, product }, leaf_count)
    }

    fn leaf_node(&self, leaf: u64, primes: &[u32]) -> Node {
        let backend = self.multiplier.backend();
        let first_step = self.steps_before(leaf) + 1;
        let mut products = Vec::with_capacity(primes.len());
        for &p in primes {
            let steps = first_step..(self.steps)(p) + 1;
            products.push(Product::of_steps(backend, self.recurrence, p, steps));
        }
        let divisions = vec![Divisions::default(); primes.len()];
        Node {
            modulus: primes::product(primes),
            divisions: Divisions::of_one_leaf(),
            kind: NodeKind::Collapsed(PartialProducts {
                products,
                divisions,
            }),
        }
    }

    fn parent_node(&self, mut left: Node, mut right: Node, left_product: Option<Matrix>) -> Node {
        let modulus = Integer::from(&left.modulus * &right.modulus);
        let divisions = left.divisions + right.divisions;
        let kind = match (&mut left.kind, &mut right.kind) {
            (NodeKind::Collapsed(earlier), NodeKind::Collapsed(later))
                if earlier.products.len() + later.products.len() <= self.plan.collapsed_primes =>
            {
                // The products on the right must now start where those on the left do.
                if let Some(left_product) = &left_product {
                    let backend = self.multiplier.backend();
                    Product::prepend_to_all(backend, &mut later.products, left_product);
                }
                earlier.products.reserve_exact(later.products.len());
                earlier.products.append(&mut later.products);
                let extended = later.divisions.iter().map(|&own| own + left.divisions);
                earlier.divisions.extend(extended);
                left.kind
            }
            _ => NodeKind::Branch {
                children: Box::new([left, right]),
                left_product,
            },
        };
        Node {
            modulus,
            divisions,
            kind,
        }
    }

    /// Takes the content out of the product of a subtree whose leaves make a block.
    fn divide_if_block(&self, mut subtree: Subtree, leaf_count: u64) -> Subtree {
        if let Some(product) = &subtree.product
            && let Some(quotient) = self.divisors.divide(leaf_count, product)
        {
            subtree.root.divisions = subtree.root.divisions + quotient.divisions;
            subtree.product = Some(quotient.matrix);
        }
        subtree
    }

    /// A short matrix congruent to `prefix`. None stands for the identity, which also serves modulo 1.
    pub fn reduce_prefix(&self, prefix: Option<&Matrix>, modulus: &Integer) -> Option<Matrix> {
        if *modulus == 1 {
            return None;
        }
        let modulus = Modulus::new(self.multiplier.backend(), modulus);
        Some(modulus.shorten(Cow::Borrowed(prefix?)).into_owned())
    }

    /// `prefix · product`, reduced.
    pub fn extend_prefix(
        &self,
        prefix: Option<Cow<Matrix>>,
        product: Matrix,
        modulus: &Integer,
    ) -> Matrix {
        let modulus = Modulus::new(self.multiplier.backend(), modulus);
        let extended = match prefix {
            Some(prefix) => {
                let prefix = modulus.shorten(prefix);
                let product = modulus.shorten(Cow::Owned(product));
                match prefix {
                    Cow::Owned(prefix) => self.multiplier.product_in_place(prefix, &product),
                    Cow::Borrowed(prefix) => self.multiplier.product(prefix, &product),
                }
            }
            None => product,
        };
        modulus.reduce(Cow::Owned(extended)).into_owned()
    }

    /// The way down: the products for the primes of a node, in order, with a list for each collapsed subtree.
    ///
    /// `prefix` is the product of all leaves before the node, modulo its primes, and
    /// `prefix_divisions` is what was divided out of that.
    pub fn descend(
        &self,
        node: Node,
        prefix: Option<Matrix>,
        divisors: &DivisorResidues,
        prefix_divisions: Divisions,
    ) -> Vec<Vec<Product>> {
        stop_if_asked();
        let divisors = divisors.modulo(&node.modulus);
        let (children, left_product) = match node.kind {
            NodeKind::Branch {
                children,
                left_product,
            } => (children, left_product),
            NodeKind::Collapsed(partial) => {
                return vec![self.complete(partial, prefix, &divisors, prefix_divisions)];
            }
        };
        let [left, right] = *children;

        let (left_prefix, right_prefix) = rayon::join(
            || self.reduce_prefix(prefix.as_ref(), &left.modulus),
            || {
                let prefix = prefix.as_ref().map(Cow::Borrowed);
                Some(self.extend_prefix(prefix, left_product?, &right.modulus))
            },
        );
        drop(prefix);

        let right_divisions = prefix_divisions + left.divisions;
        let (mut products, right_products) = rayon::join(
            || self.descend(left, left_prefix, &divisors, prefix_divisions),
            || self.descend(right, right_prefix, &divisors, right_divisions),
        );
        products.extend(right_products);
        products
    }

    /// The end of the way down: each prime gets the prefix, and all that was divided out.
    fn complete(
        &self,
        partial: PartialProducts,
        prefix: Option<Matrix>,
        divisors: &DivisorResidues,
        prefix_divisions: Divisions,
    ) -> Vec<Product> {
        let backend = self.multiplier.backend();
        let mut products = partial.products;
        if let Some(prefix) = &prefix {
            Product::prepend_to_all(backend, &mut products, prefix);
        }
        let divisions = partial
            .divisions
            .into_iter()
            .map(|own| prefix_divisions + own);
        divisors.put_back(backend, self.recurrence.layout, &mut products, divisions);
        products
    }
}
