//! Seeded properties of the L-polynomials of random curves.

use crate::slow_counting::{self, Form, Tower};
use crate::support::{Row, SPHERE, compute};
use fastrand::Rng;
use rug::Integer;
use satotate::{Curve, Method, Options};

/// Sparse forms are often special, and those are the hard ones.
fn random_form(rng: &mut Rng, degree: usize, size: i64) -> Form {
    let sparse = rng.bool();
    let exponents =
        (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| [i, j, degree - i - j]));
    exponents
        .map(|e| {
            (
                if sparse && rng.u8(..3) > 0 {
                    0
                } else {
                    rng.i64(-size..=size)
                },
                e,
            )
        })
        .collect()
}

fn text(form: &Form) -> String {
    form.iter()
        .map(|(c, [i, j, k])| format!("+({c})*X^{i}*Y^{j}*Z^{k}"))
        .collect()
}

fn random_covers(seed: u64, size: i64) -> impl Iterator<Item = (Form, Form, Curve)> {
    let mut rng = Rng::with_seed(seed);
    let pairs = std::iter::repeat_with(move || {
        (
            random_form(&mut rng, 4, size),
            random_form(&mut rng, 2, size),
        )
    });
    pairs.filter_map(|(f, g)| {
        Curve::from_conic(&text(&f), &text(&g))
            .ok()
            .map(|curve| (f, g, curve))
    })
}

fn below(curve: &Curve, bound: u64) -> (Vec<Row>, Vec<u32>) {
    compute(curve, 0..bound, &Options::default())
}

/// Whether the conic stays smooth, and f keeps its content, so that counting on the equations is right.
fn reduces_well(f: &Form, g: &Form, p: u32) -> bool {
    let [zz, yz, yy, xz, xy, xx] = [0, 1, 2, 3, 4, 5].map(|i| g[i].0);
    let determinant = 4 * xx * yy * zz + xy * xz * yz - xx * yz * yz - yy * xz * xz - zz * xy * xy;
    determinant % i64::from(p) != 0 && f.iter().any(|(c, _)| c % i64::from(p) != 0)
}

#[test]
fn covers_agree_with_counting_points() {
    let towers = [3, 5, 7].map(|p| (p, Tower::new(p as usize)));
    let mut compared = 0;
    for (f, g, curve) in random_covers(20, 2).take(25) {
        for (p, a) in below(&curve, 260)
            .0
            .into_iter()
            .filter(|&(p, _)| reduces_well(&f, &g, p))
        {
            if let Some((_, tower)) = towers.iter().find(|(q, _)| *q == p) {
                assert_eq!(a, tower.coefficients(&f, &g), "{curve} at {p}");
                compared += 1;
            } else if [29, 31, 151, 251].contains(&p) {
                assert_eq!(
                    a[0],
                    slow_counting::trace(p as usize, &f, &g),
                    "{curve} at {p}"
                );
            }
        }
    }
    assert!(compared > 25);
}

#[test]
fn hyperelliptic_curves_agree_with_counting_points_where_the_jacobian_decides() {
    let mut rng = Rng::with_seed(21);
    let mut compared = 0;
    for trial in 0..40 {
        // Polynomials in x² and in x⁴ give split Jacobians.
        let h: [i64; 9] = std::array::from_fn(|i| {
            if i % [1, 2, 4][trial % 3] == 0 {
                rng.i64(-9..10)
            } else {
                0
            }
        });
        let terms: String = h
            .iter()
            .enumerate()
            .map(|(i, c)| format!("+({c})*x^{i}"))
            .collect();
        let Ok(curve) = Curve::from_equation(&format!("y^2 = {terms}")) else {
            continue;
        };
        for (p, a) in compute(&curve, 11..48, &Options::default()).0 {
            assert_eq!(
                a,
                slow_counting::hyperelliptic(p.into(), &h),
                "{curve} at {p}"
            );
            compared += 1;
        }
    }
    assert!(compared > 300);
}

#[test]
fn both_methods_agree() {
    let mut paper = Options::default();
    paper.method = Method::Paper;
    for (_, _, curve) in random_covers(22, 3)
        .take(20)
        .chain(random_covers(23, 1 << 40).take(3))
    {
        assert_eq!(
            compute(&curve, 0..1500, &paper),
            below(&curve, 1500),
            "{curve}"
        );
    }
}

#[test]
fn a_range_is_part_of_the_whole() {
    let (_, _, curve) = random_covers(24, 5).next().unwrap();
    let whole = below(&curve, 30_000).0;
    for range in [
        0..0,
        3..4,
        29_989..29_990,
        29_000..30_000,
        20_000..24_000,
        100..30_000,
    ] {
        let expected: Vec<_> = whole
            .iter()
            .copied()
            .filter(|(p, _)| range.contains(&u64::from(*p)))
            .collect();
        assert_eq!(compute(&curve, range, &Options::default()).0, expected);
    }
}

#[test]
fn coordinates_and_square_factors_change_nothing_even_at_their_own_primes() {
    let mut rng = Rng::with_seed(25);
    for (f, g, curve) in random_covers(26, 3).take(30) {
        let [p, q, r] = [0; 3].map(|_| [3, 5, 7, 9, 29, 31, 211][rng.usize(..7)]);
        let [a, b, c] = [0; 3].map(|_| rng.i32(-99..99));
        let change = |form: &Form| {
            text(form)
                .replace('X', &format!("({p}x + {a}y + {b}z)"))
                .replace('Y', &format!("(y/{q} + {c}z)"))
                .replace('Z', "(z + 0x)")
        };
        let disguised = Curve::from_conic(
            &format!("{r}^2/4*({})", change(&f)),
            &format!("-{p}/7*({})", change(&g)),
        )
        .unwrap();
        assert_eq!(below(&disguised, 1000), below(&curve, 1000), "{disguised}");
        assert_eq!(disguised.conic_points(), curve.conic_points());
    }
    let plain = below(&Curve::from_equation("y^2 = x^7 - x + 1").unwrap(), 1000);
    for equation in [
        "9y^2 = (31x + 4)^7 - 31x - 3",
        "y^2 = (5x)^8 - (5x)^7 + 5x",
        "(29y + x^4 + 3)^2 = (x/27)^7 - x/27 + 1",
    ] {
        assert_eq!(
            below(&Curve::from_equation(equation).unwrap(), 1000),
            plain,
            "{equation}"
        );
    }
}

#[test]
fn a_twist_changes_signs_by_a_character() {
    for ((f, g, curve), d) in random_covers(27, 4).zip([-1, 2, -3, 31, -1009, 30_031]) {
        let (twisted, bad) = below(
            &Curve::from_conic(&format!("{d}*({})", text(&f)), &text(&g)).unwrap(),
            1200,
        );
        for (p, [a1, a2, a3]) in below(&curve, 1200).0 {
            let sign = i64::from(Integer::from(d).jacobi(&p.into()));
            assert!(
                if sign == 0 {
                    bad.contains(&p)
                } else {
                    twisted.contains(&(p, [sign * a1, a2, sign * a3]))
                },
                "{curve} at {p}"
            );
        }
    }
}

#[test]
fn huge_coefficients_agree_with_their_residues() {
    let m = "(10^300 + 7)*211*223*227*229";
    let big = Curve::from_conic(
        &format!("X^4 + (2 + {m})*X*Y^3 + Z^4"),
        &format!("{SPHERE} + {m}*(X*Z + 7^200*Y^2 + 3^500*X^2 + 5^400*Z^2)"),
    )
    .unwrap();
    let small = Curve::from_conic("X^4 + 2*X*Y^3 + Z^4", SPHERE).unwrap();
    assert_eq!(
        compute(&big, 211..230, &Options::default()),
        compute(&small, 211..230, &Options::default())
    );
}
