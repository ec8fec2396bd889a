//! The inertia invariants of H¹ of y² = h(x) over a local field K of odd residue characteristic.
//!
//! They are the H¹ of one curve over the residue field: the stable reduction divided by inertia (Bouw and
//! Wewers, *Computing L-functions and semistable reduction of superelliptic curves*). That curve is a double
//! cover of the tree of the roots of h over K, which is the cluster picture of Dokchitser, Dokchitser,
//! Maistret and Morgan divided by the Galois group. So no splitting field is needed, tame or wild.
//!
//! - Over a vertex where h has an odd value there is a line.
//! - Over any other lies y² = (the residue of h). That is a [`Component`], or it *splits* into two lines.
//! - An edge splits where the dominant term of h is a square. Split edges and vertices make the loops.

use super::base::Base;
use super::component::Component;
use super::finite_field::{FiniteField, Polynomial, RepeatedFactor};
use super::valuation::{Branch, Direction, Exact, Residual, Vertex};
use crate::arith::quadratic::Quadratic;
use crate::curve::LocalModel;
use crate::threads::stop_if_asked;
use rug::{Integer, Rational};
use std::rc::Rc;

/// A split edge or vertex and its conjugates. Frobenius acts on them with the polynomial 1 − sign·T^degree.
#[derive(Clone, Copy)]
pub struct Splitting {
    /// Of its field of constants, over F_p.
    pub degree: usize,
    /// −1 if the two halves are conjugate over that field.
    pub sign: i32,
}

#[derive(Default)]
pub struct Skeleton {
    pub components: Vec<Component>,
    pub split_edges: Vec<Splitting>,
    pub split_vertices: Vec<Splitting>,
    /// The wild part of the conductor.
    pub swan: u32,
}

/// A side of the Newton polygon of h = Σ a_j φ^j. It has `right − left` roots, for each root of φ.
struct Side {
    left: usize,
    right: usize,
    /// The value of φ at those roots.
    value: i64,
}

struct Walk {
    h: Exact,
    skeleton: Skeleton,
    /// Branches that are still to be followed, each with the multiplicity of its key in the residue of h.
    pending: Vec<(Branch, usize)>,
    /// The length of O_K\[x\]/(h) in its maximal order, by the theorem of the index.
    index: i64,
    /// The irreducible factors of h over the maximal unramified extension.
    factors: usize,
}

/// The sides to the left of `right`, from the least value of φ up.
fn sides(values: &[Option<i64>], mut right: usize) -> Vec<Side> {
    let mut sides = Vec::new();
    while let Some(end) = values[right] {
        let slope_from =
            |left: usize| Some((Rational::from((values[left]? - end, right - left)), left));
        let Some((slope, left)) = (0..right).filter_map(slope_from).min() else {
            break;
        };
        let value = slope.numer().to_i64_wrapping();
        sides.push(Side { left, right, value });
        right = left;
    }
    sides
}

/// The residue without its square factors.
fn squarefree_part(
    field: &FiniteField,
    residual: &Residual,
    repeated: &[RepeatedFactor],
) -> Polynomial {
    let mut rest = residual.polynomial.clone();
    for factor in repeated {
        for _ in 0..factor.multiplicity / 2 * 2 {
            (rest, _) = field.divide(&rest, &factor.polynomial);
        }
    }
    if residual.lowest % 2 != 0 {
        rest.insert(0, field.of(0));
    }
    rest
}

impl Walk {
    /// `is_first` is for the branch that has all the roots. No loop passes through its first edge.
    fn follow(&mut self, branch: &Branch, multiplicity: usize, is_first: bool) {
        stop_if_asked();
        let direction = &branch.direction;
        let conjugates = direction.field().degree / direction.base().residue_field.degree;
        let expansion = direction.expansion(&self.h, &branch.key);
        let values: Vec<Option<i64>> = expansion.iter().map(|a| direction.value(a)).collect();
        if values[0].is_none() {
            // The key is itself a factor of h.
            self.factors += conjugates;
        }

        // The height of the polygon above the line of slope −`least_value` through its right end.
        let mut height = 0;
        for side in sides(&values, multiplicity) {
            let is_inner = !is_first || side.right < multiplicity;
            if is_inner && side.right % 2 == 0 {
                self.add_edge(direction, &expansion[side.right]);
            }
            for j in (side.left..side.right).rev() {
                height += side.value - branch.least_value;
                if j > 0 {
                    self.index += conjugates as i64 * (height / direction.granularity());
                }
            }
            let vertex = Vertex::new(direction.clone(), branch.key.clone(), side.value);
            self.add_vertex(&vertex, conjugates);
        }
    }

    /// An edge on which h is `coefficient` times an even power of the key.
    fn add_edge(&mut self, direction: &Direction, coefficient: &Exact) {
        let value = direction
            .value(coefficient)
            .expect("it is a corner of the polygon");
        if value % (2 * direction.granularity()) == 0 {
            let residue = direction.residue(coefficient, &direction.monomial(value / 2).pow(2));
            let field = direction.field();
            self.skeleton.split_edges.push(Splitting {
                degree: field.degree,
                sign: field.character(&residue),
            });
        }
    }

    fn add_vertex(&mut self, vertex: &Rc<Vertex>, conjugates: usize) {
        let field = vertex.below.field();
        let value = vertex.value(&self.h).expect("h is not zero");
        let is_even = value % (2 * vertex.granularity()) == 0;
        let monomial = if is_even {
            vertex.monomial(value / 2).pow(2)
        } else {
            vertex.monomial(value)
        };
        let residual = vertex.residual(&self.h, &monomial);

        let repeated = field.repeated_factors(&residual.polynomial);
        let mut simple_roots = residual.polynomial.len() - 1;
        for factor in &repeated {
            simple_roots -= factor.multiplicity * (factor.polynomial.len() - 1);
            self.pending
                .push((vertex.branch(&factor.polynomial), factor.multiplicity));
        }
        self.factors += conjugates * simple_roots;

        if is_even {
            match &squarefree_part(field, &residual, &repeated)[..] {
                [constant] => self.skeleton.split_vertices.push(Splitting {
                    degree: field.degree,
                    sign: field.character(constant),
                }),
                right_side => self
                    .skeleton
                    .components
                    .extend(Component::new(field, right_side)),
            }
        }
    }
}

/// The model is y² = twist · g(x), where g is monic and its roots have positive values.
struct MonicModel {
    g: LocalModel,
    degree: usize,
    twist: Quadratic,
}

impl MonicModel {
    /// Replaces x by x/(pc), for the leading coefficient c.
    fn of(model: &LocalModel, base: &Base) -> Self {
        let degree = if model.h[8].is_zero() { 7 } else { 8 };
        let leading = &model.h[degree];
        let mut g = model.clone();
        let mut scale = Quadratic::rational(&base.p);
        for coefficient in g.h[..degree].iter_mut().rev() {
            *coefficient = base.multiply(coefficient, &scale);
            scale = base.multiply(&scale, leading).scaled(&base.p);
        }
        g.h[degree] = Quadratic::rational(1);
        // h = g / (c^(n−1) p^n), and squares do not matter.
        let twist = if degree == 8 {
            leading.clone()
        } else {
            Quadratic::rational(&base.p)
        };
        Self { g, degree, twist }
    }
}

impl Skeleton {
    /// Of the model's twist by `twist`.
    pub fn of(model: &LocalModel, twist: &Integer, p: &Integer) -> Self {
        let base = Rc::new(Base::new(p, &model.d));
        let monic = MonicModel::of(model, &base);
        let scale = |c| base.multiply(c, &monic.twist).scaled(twist);
        let mut walk = Walk {
            h: monic.g.h[..=monic.degree].iter().map(scale).collect(),
            skeleton: Self::default(),
            pending: Vec::new(),
            index: 0,
            factors: 0,
        };
        let first = Branch {
            direction: Rc::new(Direction::Base(base.clone())),
            key: vec![Quadratic::rational(0), Quadratic::rational(1)],
            least_value: 0,
        };
        walk.follow(&first, monic.degree, true);
        while let Some((branch, multiplicity)) = walk.pending.pop() {
            walk.follow(&branch, multiplicity, false);
        }

        // Wild inertia acts on H¹ as it does on the roots. For a field, the exponent of the
        // discriminant is the Swan conductor plus (e − 1)f.
        let discriminant = base
            .leading_term(&monic.g.discriminant())
            .expect("the curve is smooth");
        let of_maximal_order = i64::from(discriminant.exponent) - 2 * walk.index;
        let swan = of_maximal_order - (monic.degree - walk.factors) as i64;
        Self {
            swan: u32::try_from(swan).expect("a conductor is not negative"),
            ..walk.skeleton
        }
    }

    /// The degree of the Euler factor, as a polynomial in T = p^−s.
    pub fn degree(&self) -> usize {
        let total =
            |splittings: &[Splitting]| splittings.iter().map(|split| split.degree).sum::<usize>();
        let abelian: usize = self.components.iter().map(Component::degree).sum();
        abelian + total(&self.split_edges) - total(&self.split_vertices)
    }
}
