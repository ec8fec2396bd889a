//! Point counts by the definition, on the equations as given. It shares no code with the crate.

/// Terms c·X^i·Y^j·Z^k.
pub type Form = Vec<(i64, [usize; 3])>;

/// F_q, with its elements numbered by their coordinates in base p.
struct Field {
    p: usize,
    q: usize,
    sums: Vec<usize>,
    products: Vec<usize>,
}

impl Field {
    fn new(p: usize, degree: usize) -> Self {
        let q = p.pow(degree as u32);
        let digits = |x: usize| [x % p, x / p % p, x / p / p];
        let number = |digits: &[usize]| {
            digits[..degree]
                .iter()
                .rev()
                .fold(0, |sum, digit| sum * p + digit % p)
        };
        // t^degree is this polynomial. Below degree 4, having no root makes the modulus irreducible.
        let has_root = |top: &[usize; 3]| {
            (0..p).any(|t| {
                (t.pow(degree as u32) + p.pow(4) - top[0] - top[1] * t - top[2] * t * t)
                    .is_multiple_of(p)
            })
        };
        let top = (0..q)
            .map(digits)
            .find(|top| degree == 1 || !has_root(top))
            .unwrap();
        let product = |x: [usize; 3], y: [usize; 3]| {
            let mut z = [0; 5];
            (0..9).for_each(|n| z[n / 3 + n % 3] += x[n / 3] * y[n % 3]);
            for high in (degree..5).rev() {
                (0..degree).for_each(|i| z[high - degree + i] += z[high] % p * top[i]);
            }
            number(&z)
        };
        let pairs = || (0..q * q).map(|n| (digits(n / q), digits(n % q)));
        let sums = pairs()
            .map(|(x, y)| number(&[0, 1, 2].map(|i| x[i] + y[i])))
            .collect();
        Self {
            p,
            q,
            sums,
            products: pairs().map(|(x, y)| product(x, y)).collect(),
        }
    }

    fn value(&self, form: &Form, point: [usize; 3]) -> usize {
        form.iter().fold(0, |sum, (c, exponents)| {
            let factors = (0..3).flat_map(|i| std::iter::repeat_n(point[i], exponents[i]));
            let term = factors.fold(c.rem_euclid(self.p as i64) as usize, |product, x| {
                self.products[product * self.q + x]
            });
            self.sums[sum * self.q + term]
        })
    }

    fn points(&self, f: &Form, g: &Form) -> i64 {
        let plane = (0..self.q * self.q)
            .map(|n| [n / self.q, n % self.q, 1])
            .chain((0..self.q).map(|x| [x, 1, 0]))
            .chain([[1, 0, 0]]);
        let roots = |value: usize| {
            (0..self.q)
                .filter(|w| self.products[w * self.q + w] == value)
                .count() as i64
        };
        plane
            .filter(|&point| self.value(g, point) == 0)
            .map(|point| roots(self.value(f, point)))
            .sum()
    }
}

/// F_p, F_p² and F_p³.
pub struct Tower([Field; 3]);

impl Tower {
    pub fn new(p: usize) -> Self {
        Self([1, 2, 3].map(|degree| Field::new(p, degree)))
    }

    /// a1, a2 and a3, where the equations are smooth modulo p.
    pub fn coefficients(&self, f: &Form, g: &Form) -> [i64; 3] {
        let [s1, s2, s3] = self
            .0
            .each_ref()
            .map(|field| field.points(f, g) - field.q as i64 - 1);
        [
            s1,
            (s1 * s1 + s2) / 2,
            (s1 * s1 * s1 + 3 * s1 * s2 + 2 * s3) / 6,
        ]
    }
}

/// a1 alone, for a larger prime.
pub fn trace(p: usize, f: &Form, g: &Form) -> i64 {
    Field::new(p, 1).points(f, g) - p as i64 - 1
}

/// a1, a2 and a3 of y² = h(x), by sums of characters. In F_p² and F_p³ that is the character of the
/// norm, and the norm of h(x) is its resultant with the minimal polynomial of x.
pub fn hyperelliptic(p: i64, h: &[i64; 9]) -> [i64; 3] {
    let mut characters = vec![-1; p as usize];
    (0..p).for_each(|x| characters[(x * x % p) as usize] = x.signum());
    let character = |x: i64| characters[x.rem_euclid(p) as usize];
    let value =
        |polynomial: &[i64], x: i64| polynomial.iter().rev().fold(0, |sum, c| (sum * x + c) % p);
    let norm = |m: &[i64]| {
        let n = m.len() - 1;
        let times_x = |v: [i64; 3], c: i64| {
            [0, 1, 2].map(|i| {
                if i < n {
                    ((if i == 0 { c } else { v[i - 1] }) - v[n - 1] * m[i]) % p
                } else {
                    0
                }
            })
        };
        let a = h.iter().rev().fold([0; 3], |v, &c| times_x(v, c));
        let b = times_x(a, 0);
        let c = if n == 3 { times_x(b, 0) } else { [0, 0, 1] };
        (0..3)
            .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
            .sum::<i64>()
    };
    let new_points = |n: u32| -> i64 {
        let monic = (0..p.pow(n)).map(|code| {
            (0..n)
                .map(|i| code / p.pow(i) % p)
                .chain([1])
                .collect::<Vec<_>>()
        });
        monic
            .filter(|m| (0..p).all(|x| value(m, x) != 0))
            .map(|m| i64::from(n) * character(norm(&m)))
            .sum()
    };
    let rational: Vec<i64> = (0..p)
        .map(|x| value(h, x))
        .chain([h[8]])
        .map(character)
        .collect();
    let s1: i64 = rational.iter().sum();
    let s2 = rational.iter().map(|c| c * c).sum::<i64>() + new_points(2);
    let s3 = s1 + new_points(3);
    [
        s1,
        (s1 * s1 + s2) / 2,
        (s1 * s1 * s1 + 3 * s1 * s2 + 2 * s3) / 6,
    ]
}
