use super::definition::Curve;
use super::hilbert::ConicPoints;
use super::model::Model;
use crate::arith::quadratic::Quadratic;
use rug::Integer;

const SUM_OF_SQUARES: &str = "X^2 + Y^2 + Z^2";
/// The quartic of the curve C2 in section 9 of the paper.
const C2: &str = "X^4 - 2*X^2*Y^2 - 2*Y^4 - X^3*Z - 2*X^2*Y*Z - X*Y^2*Z - Y^3*Z - X^2*Z^2 - X*Y*Z^2 - Y^2*Z^2 + X*Z^3 + Z^4";

fn largest_coefficient(curve: &Curve) -> Integer {
    Model::of(curve)
        .h
        .iter()
        .flat_map(|c| &c.0)
        .map(|c| c.clone().abs())
        .max()
        .unwrap()
}

/// What a model costs: the size of a product of its matrices, without the content.
fn product_bits(h: &[Quadratic; 9], d: Option<&Integer>) -> u32 {
    let mut entries = crate::hasse_witt::recurrence(h, d).product(1000..1200);
    crate::arith::integers::make_primitive(&mut entries);
    entries.iter().map(Integer::significant_bits).max().unwrap()
}

fn is_as_cheap_as_the_papers_c2(curve: &Curve) -> bool {
    let paper = [
        (3, 2),
        (-2, -4),
        (-4, 4),
        (-2, -4),
        (2, 0),
        (2, -4),
        (-4, -4),
        (2, -4),
        (3, -2),
    ];
    let paper = paper.map(|(a, b)| Quadratic([a.into(), b.into()]));
    let ours = Model::of(curve);
    ours.d() == Some(Integer::NEG_ONE)
        && product_bits(&ours.h, ours.d()) <= product_bits(&paper, ours.d())
}

#[test]
fn the_model_of_c2_is_no_larger_than_the_papers() {
    assert!(is_as_cheap_as_the_papers_c2(
        &Curve::from_conic(C2, SUM_OF_SQUARES).unwrap()
    ));
}

#[test]
fn a_disguise_is_undone() {
    let shifted = Curve::from_equation("y^2 = 49*((x + 10^30)^8 + (x + 10^30) + 1)").unwrap();
    assert!(largest_coefficient(&shifted) < 100);
    let disguise = |text: &str| {
        text.replace('X', "(x + 10^20*y - 7z)")
            .replace('Y', "(1009y + 12345z)")
    };
    assert!(is_as_cheap_as_the_papers_c2(
        &Curve::from_conic(&disguise(C2), &disguise(SUM_OF_SQUARES)).unwrap()
    ));
}

#[test]
fn one_huge_coefficient_is_left_as_it_is() {
    let huge = Integer::from(Integer::u_pow_u(10, 70));
    assert!(
        largest_coefficient(&Curve::from_equation("y^2 = x^7 + 10^70 + 1").unwrap())
            < huge * 10_000_000
    );
}

#[test]
fn a_rational_point_is_used_even_when_it_is_large() {
    // 10^9 + 9 is a prime that is 1 modulo 4, so it is a sum of two squares.
    for g in [
        "X^2 + Y^2 - 1000000009*Z^2",
        "X*Z - Y^2",
        "X^2 + Y^2 - 2*Z^2",
        "97*X^2 + 193*Y^2 - 290*Z^2",
    ] {
        let curve = Curve::from_conic(C2, g).unwrap();
        assert_eq!(curve.conic_points(), ConicPoints::Exist);
        assert_eq!(Model::of(&curve).d(), None, "{g}");
    }
}

#[test]
fn obstructions_are_those_of_the_quaternion_algebra() {
    // The conic of a Shimura curve, and the standard algebras (−1,−1), (−1,3), (2,5) and (−1,−7).
    for (g, places) in [
        (SUM_OF_SQUARES, "2 inf"),
        ("X^2 + Y^2 - 3*Z^2", "2 3"),
        ("X^2 - 2*Y^2 - 5*Z^2", "2 5"),
        ("X^2 + Y^2 + 7*Z^2", "7 inf"),
        ("Y^2 + 4*X^2 - 2*X*Z + Z^2", "3 inf"),
    ] {
        let places = places.split(' ').map(String::from).collect();
        assert_eq!(
            Curve::from_conic(C2, g).unwrap().conic_points(),
            ConicPoints::Obstructed {
                places,
                complete: true
            }
        );
    }
    let hard = Curve::from_conic(C2, "X^2 + Y^2 - (2^89 - 1)*(2^107 - 1)*Z^2").unwrap();
    assert_eq!(hard.conic_points(), ConicPoints::Unknown);
}

#[test]
fn hilbert_symbols_and_the_search_for_points_agree() {
    let mut rng = fastrand::Rng::with_seed(12);
    let mut counts = [0, 0];
    for _ in 0..300 {
        let g: String = ["X^2", "X*Y", "X*Z", "Y^2", "Y*Z", "Z^2"]
            .map(|m| format!("+{}*{m}", rng.i32(-300..300)))
            .concat();
        let curve = Curve::from_conic(C2, &g).unwrap();
        let has_point = curve.conic_points() == ConicPoints::Exist;
        assert_eq!(Model::of(&curve).d().is_none(), has_point, "{g}");
        counts[usize::from(has_point)] += 1;
    }
    assert!(counts[0] > 30 && counts[1] > 30);
}

#[test]
fn other_ways_to_write_a_curve_give_the_same_equations() {
    let clean = Curve::from_conic("X^4 + Y^4 + 2*Y*Z^3", SUM_OF_SQUARES)
        .unwrap()
        .to_string();
    for (f, g) in [
        ("w^2 = x^4 + y^4 + 2y", "x^2 + y^2 + 1 = 0"),
        ("z^2 = x^4 + y^4 + 2y", "x^2 + y^2 = -1"),
    ] {
        assert_eq!(Curve::from_conic(f, g).unwrap().to_string(), clean);
    }
    for equation in [
        "2y^2 + 2xy = 2x^7 + 2",
        "Y^2 + X Y - X^7 - 1",
        "w^2 + x*w == x^7 + 1",
        "y^2 + xz^3y = x^7z + z^8",
        "Hyperelliptic Curve over Rational Field defined by y^2 + x*y = x^7 + 1",
        "Hyperelliptic Curve defined by y^2 + x*y = x^7 + 1 over Rational Field",
    ] {
        assert_eq!(
            Curve::from_equation(equation).unwrap().to_string(),
            "y^2 + (x)*y = x^7 + 1"
        );
    }
}

#[test]
fn bad_equations_are_refused_with_the_cause() {
    for (f, g, cause) in [
        (C2, "X^2 + Y^2", "degenerate conic"),
        (SUM_OF_SQUARES, C2, "swapped"),
        ("X^3*Y^2", SUM_OF_SQUARES, "wrong degree"),
        ("X^3 + Z^3", SUM_OF_SQUARES, "wrong degree"),
        ("X^4 + 1", SUM_OF_SQUARES, "f is not homogeneous"),
        ("X^2*(Y^2 + 2*Z^2)", SUM_OF_SQUARES, "singular curve"),
        ("(X^2 + Y^2 + Z^2)*X*Y", SUM_OF_SQUARES, "singular curve"),
        ("X*Y*(X^2 + Z^2)", "X*Z - Y^2", "singular curve"),
    ] {
        let message = Curve::from_conic(f, g).unwrap_err().to_string();
        assert!(message.contains(cause), "{f}, {g}: {message}");
    }
    for (equation, cause) in [
        ("y^2 = x^6 + 1", "degree 6"),
        ("y^2 = x^9 + 1", "degree 9"),
        ("y^2 = x^8 - x^2", "singular"),
        ("y^3 = x^4 + 1", "form"),
    ] {
        let message = Curve::from_equation(equation).unwrap_err().to_string();
        assert!(message.contains(cause), "{equation}: {message}");
    }
    // Singular modulo both primes of the quick test, but smooth.
    assert!(Curve::from_equation("y^2 = x^8 + x^2 + 1000003*1000039").is_ok());
}

#[test]
fn an_involution_gives_an_even_model_wherever_that_pays() {
    let even = |curve: Curve| Model::even(&curve, &Model::of(&curve));
    for equation in [
        "y^2 = x^8 + 2x^6 - x^4 + 3x^2 + 1",
        "y^2 = (2x + 5)^8 + 2*(2x + 5)^6*(x + 2)^2 - (2x + 5)^2*(x + 2)^6 + 3*(x + 2)^8",
        "y^2 = x^8 + x^7 + 3x^5 - x^4 + 3x^3 + x + 1",
        "y^2 = x^8 + 14x^4 + 1",
    ] {
        let model = even(Curve::from_equation(equation).unwrap()).unwrap();
        assert!(model.is_even() && model.d().is_none(), "{equation}");
    }
    let on_a_conic =
        even(Curve::from_conic("X^4 + X^2*Y*Z + 3*Y^4 - Y*Z^3", SUM_OF_SQUARES).unwrap());
    assert_eq!(on_a_conic.unwrap().d(), Some(Integer::NEG_ONE));
    assert!(even(Curve::from_conic(C2, SUM_OF_SQUARES).unwrap()).is_none());
    // Its x ↦ −x lifts to an automorphism of order 4.
    assert!(even(Curve::from_equation("y^2 = x^7 + 3x^5 + 4x^3 + 2x").unwrap()).is_none());
}
