//! The conic g = 0: small models of it, and parametrisations over quadratic fields.

use super::quartic::Parametrisation;
use crate::arith::integers::{evident_square_root, gcd_of, make_primitive, sqrt_mod};
use crate::arith::quadratic::Quadratic;
use crate::error::{Error, Result};
use crate::notation::Sparse;
use rug::{Integer, Rational};
use std::array::from_fn;

pub type Vector = [Integer; 3];

/// A quadratic form on a lattice in Z³.
#[derive(Clone, Debug)]
pub struct Conic {
    /// The symmetric matrix of a multiple of g on the basis. Its entries have no common factor.
    pub gram: [Vector; 3],
    /// In the coordinates X, Y, Z.
    basis: [Vector; 3],
}

fn cross(a: &Vector, b: &Vector) -> Vector {
    from_fn(|i| {
        Integer::from(&a[(i + 1) % 3] * &b[(i + 2) % 3]) - &a[(i + 2) % 3] * &b[(i + 1) % 3]
    })
}

fn dot(a: &Vector, b: &Vector) -> Integer {
    Integer::from(Integer::dot(a.iter().zip(b)))
}

/// The primitive vectors with entries of size at most `height`, up to sign, shortest first.
pub fn small_vectors(height: i32) -> Vec<Vector> {
    let range = || -height..=height;
    let all = range().flat_map(|x| range().flat_map(move |y| range().map(move |z| [x, y, z])));
    let mut vectors: Vec<_> = all
        .filter(|v| *v > [0; 3] && v.iter().fold(0, |gcd, &x| num_integer::gcd(gcd, x)) == 1)
        .collect();
    vectors.sort_by_key(|v| v.iter().map(|x| x * x).sum::<i32>());
    vectors.into_iter().map(|v| v.map(Integer::from)).collect()
}

impl Conic {
    pub fn new(g: &Sparse) -> Result<Self> {
        let scale = g.denominator();
        let entry = |i: usize, j: usize| {
            g.scaled_coefficient(from_fn(|v| u32::from(v == i) + u32::from(v == j)), &scale)
                << u32::from(i == j)
        };
        let gram = from_fn(|i| from_fn(|j| entry(i, j)));
        let mut conic = Self {
            gram,
            basis: from_fn(|i| from_fn(|j| u8::from(i == j).into())),
        };
        make_primitive(conic.gram.as_flattened_mut());
        if conic.determinant() == 0 {
            return Err(Error::Singular(
                "degenerate conic: g is a product of two linear forms".into(),
            ));
        }
        Ok(conic)
    }

    pub fn determinant(&self) -> Integer {
        dot(&self.gram[0], &cross(&self.gram[1], &self.gram[2]))
    }

    /// The leading principal minors.
    pub fn minors(&self) -> Vector {
        let [_, _, second] = cross(&self.gram[0], &self.gram[1]);
        [self.gram[0][0].clone(), second, self.determinant()]
    }

    fn apply(&self, v: &Vector) -> Vector {
        self.gram.each_ref().map(|row| dot(row, v))
    }

    /// e_i += c · e_j
    fn shear(&mut self, i: usize, j: usize, c: &Integer) {
        for rows in [&mut self.gram, &mut self.basis] {
            let other = rows[j].clone();
            rows[i]
                .iter_mut()
                .zip(&other)
                .for_each(|(x, y)| *x += y * c);
        }
        for row in &mut self.gram {
            let step = Integer::from(&row[j] * c);
            row[i] += step;
        }
    }

    fn swap(&mut self, i: usize, j: usize) {
        self.basis.swap(i, j);
        self.gram.swap(i, j);
        self.gram.iter_mut().for_each(|row| row.swap(i, j));
    }

    /// Passes to the sublattice with e_i times c, for each i listed.
    fn stretch(&mut self, indices: &[usize], c: &Integer) {
        for &i in indices {
            self.basis[i]
                .iter_mut()
                .chain(&mut self.gram[i])
                .for_each(|x| *x *= c);
            self.gram.iter_mut().for_each(|row| row[i] *= c);
        }
        make_primitive(self.gram.as_flattened_mut());
    }

    /// Makes the form diagonal modulo p, units first, and returns its rank there.
    /// At p = 2 a part with only even values on the diagonal is left as it is.
    fn diagonalise(&mut self, p: &Integer) -> usize {
        for rank in 0..3 {
            let mut pairs = (rank..3)
                .map(|i| (i, i))
                .chain([(0, 1), (0, 2), (1, 2)])
                .filter(|&(i, _)| i >= rank);
            let Some((i, j)) = pairs.find(|&(i, j)| !self.gram[i][j].is_divisible(p)) else {
                return rank;
            };
            if i != j {
                self.shear(i, j, &1.into());
            }
            self.swap(rank, i);
            let Ok(inverse) = self.gram[rank][rank].clone().invert(p) else {
                return 3;
            };
            for k in rank + 1..3 {
                self.shear(
                    k,
                    rank,
                    &(-Integer::from(&inverse * &self.gram[k][rank]) % p),
                );
            }
        }
        3
    }

    /// Lowers the power of the prime p in the determinant, after Simon. For odd p what remains is
    /// p⁰ if the conic has a p-adic point, and p¹ if not.
    pub fn minimise_at(&mut self, p: &Integer) {
        while self.determinant().is_divisible(p) {
            match self.diagonalise(p) {
                1 => self.stretch(&[0], p),
                2 if self.gram[2][2].is_divisible(&p.clone().square()) => self.stretch(&[0, 1], p),
                2 => {
                    let ratio =
                        -self.gram[1][1].clone().invert(p).unwrap_or_default() * &self.gram[0][0];
                    let Some(root) = (if *p == 2 {
                        Some(1.into())
                    } else {
                        sqrt_mod(&ratio, p)
                    }) else {
                        return;
                    };
                    self.shear(0, 1, &root);
                    self.stretch(&[1], p);
                }
                _ => return,
            }
        }
    }

    /// LLL reduction, with absolute values so that indefinite forms reduce too.
    /// It stops early on meeting a rational point, and returns that.
    pub fn reduce(&mut self) -> Option<Vector> {
        let nearest =
            |a: Integer, b: &Integer| Rational::from((-a, b)).round().into_numer_denom().0;
        loop {
            let [first, second, _] = self.minors();
            if first == 0 {
                return Some([1, 0, 0].map(Integer::from));
            } else if second == 0 {
                return Some([-self.gram[0][1].clone(), first, Integer::new()]);
            }
            self.shear(1, 0, &nearest(self.gram[0][1].clone(), &first));
            let [_, mixed, _] = cross(&self.gram[1], &self.gram[0]);
            self.shear(2, 1, &nearest(mixed, &second));
            self.shear(2, 0, &nearest(self.gram[0][2].clone(), &first));
            let swapped_second =
                Integer::from(&first * &self.gram[2][2]) - self.gram[0][2].clone().square();
            if self.gram[1][1].clone().abs() < first.abs() {
                self.swap(0, 1);
            } else if swapped_second.abs() < second.abs() {
                self.swap(1, 2);
            } else {
                return None;
            }
        }
    }

    /// The line Σ line\[i\] e_i* = 0 meets the conic in points over the square root of this.
    pub fn discriminant_of(&self, line: &Vector) -> Integer {
        -dot(line, &self.pole(line))
    }

    pub fn pole(&self, line: &Vector) -> Vector {
        from_fn(|i| {
            dot(
                &cross(&self.gram[(i + 1) % 3], &self.gram[(i + 2) % 3]),
                line,
            )
        })
    }

    /// The line's lattice, on a basis whose first vector has a small value of the form.
    fn span(&self, line: &Vector) -> [Vector; 2] {
        let (gcd, s, t) = line[0]
            .clone()
            .extended_gcd(line[1].clone(), Integer::new());
        let [mut a, mut b] = if gcd == 0 {
            [[1, 0, 0], [0, 1, 0]].map(|v| v.map(Integer::from))
        } else {
            let first = [
                -Integer::from(&line[1] / &gcd),
                Integer::from(&line[0] / &gcd),
                Integer::new(),
            ];
            [first, [s * &line[2], t * &line[2], -gcd]]
        };
        loop {
            let (image, value) = (self.apply(&a), dot(&a, &self.apply(&a)));
            if value == 0 {
                return [a, b];
            }
            let (shift, _) = Rational::from((dot(&b, &image), &value))
                .round()
                .into_numer_denom();
            b.iter_mut().zip(&a).for_each(|(b, a)| *b -= a * &shift);
            if dot(&b, &self.apply(&b)).abs() >= value.abs() {
                return [a, b];
            }
            std::mem::swap(&mut a, &mut b);
        }
    }

    /// A vector in the coordinates X, Y, Z.
    fn outside(&self, v: &Vector) -> Vector {
        from_fn(|axis| dot(v, &from_fn(|i| self.basis[i][axis].clone())))
    }

    /// D and a point a + b√D where a line that is not tangent meets the conic. If D = 1, b = 0.
    pub fn meet(&self, line: &Vector) -> (Integer, [Vector; 2]) {
        let [u, v] = self.span(line);
        let image = self.apply(&u);
        let (value, mixed, discriminant) =
            (dot(&u, &image), dot(&v, &image), self.discriminant_of(line));
        let root = evident_square_root(&discriminant);
        let d = discriminant / &root / &root;
        let a: Vector = from_fn(|i| Integer::from(&v[i] * &value) - &u[i] * &mixed);
        let b: Vector = from_fn(|i| Integer::from(&u[i] * &root));
        let mut point = match () {
            () if value == 0 => [u, Vector::default()],
            () if d == 1 => [from_fn(|i| Integer::from(&a[i] + &b[i])), Vector::default()],
            () => [a, b],
        };
        make_primitive(point.as_flattened_mut());
        (d, point)
    }

    /// ψ = P + x·νQ + x²·μP̄, for the points P, P̄ on a line and its pole Q.
    pub fn parametrise_by_line(
        &self,
        line: &Vector,
        d: &Integer,
        [a, b]: &[Vector; 2],
    ) -> Parametrisation<Quadratic> {
        let mut pole = self.pole(line);
        make_primitive(&mut pole);
        // The form vanishes on ψ when ν²·g(Q) + 2μ·B(P, P̄) = 0.
        let pairing = dot(a, &self.apply(a)) - dot(b, &self.apply(b)) * d;
        let (numerator, denominator) =
            Rational::from((-dot(&pole, &self.apply(&pole)), pairing * 2)).into_numer_denom();
        let nu = &denominator / evident_square_root(&denominator);
        let mu = numerator * nu.clone().square() / denominator;
        let [a, b, pole] = [a, b, &pole].map(|v| self.outside(v));
        let psi = from_fn(|axis| {
            let point = Quadratic([a[axis].clone(), b[axis].clone()]);
            let far = point.conjugate().scaled(&mu);
            [point, Quadratic::rational(&pole[axis] * &nu), far]
        });
        primitive(psi)
    }

    /// Projection from a rational point.
    pub fn parametrise_by_point(&self, point: &Vector) -> Parametrisation<Quadratic> {
        let pivot = (0..3)
            .filter(|&i| point[i] != 0)
            .min_by_key(|&i| point[i].clone().abs())
            .unwrap_or(0);
        let psi = projection(&self.gram, point, &self.apply(point), pivot, |a, b| {
            Integer::from(a * b)
        });
        let columns: [Vector; 3] =
            from_fn(|power| self.outside(&from_fn(|i| psi[i][power].clone())));
        primitive(from_fn(|axis| {
            from_fn(|power| Quadratic::rational(&columns[power][axis]))
        }))
    }
}

fn primitive(mut psi: Parametrisation<Quadratic>) -> Parametrisation<Quadratic> {
    let content = gcd_of(psi.iter().flatten().flat_map(|c| &c.0));
    psi.iter_mut()
        .flatten()
        .flat_map(|c| &mut c.0)
        .for_each(|c| c.div_exact_mut(&content));
    psi
}

/// ψ = B(R, R)·P − 2B(P, R)·R, as R = e_i + x·e_j runs over a line that misses the point P.
/// `image` is the Gram matrix times P, and `point[pivot]` is not zero.
pub fn projection<T: Clone + std::ops::Add<Output = T> + std::ops::Sub<Output = T>>(
    gram: &[[T; 3]; 3],
    point: &[T; 3],
    image: &[T; 3],
    pivot: usize,
    multiply: impl Fn(&T, &T) -> T,
) -> Parametrisation<T> {
    let (i, j) = ((pivot + 1) % 3, (pivot + 2) % 3);
    let twice = |x: &T| x.clone() + x.clone();
    let value = [gram[i][i].clone(), twice(&gram[i][j]), gram[j][j].clone()];
    let mut psi: Parametrisation<T> =
        from_fn(|axis| from_fn(|power| multiply(&value[power], &point[axis])));
    for (axis, power, from) in [(i, 0, i), (i, 1, j), (j, 1, i), (j, 2, j)] {
        psi[axis][power] = psi[axis][power].clone() - twice(&image[from]);
    }
    psi
}
