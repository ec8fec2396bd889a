use crate::error::Result;
use crate::notation::{Formula, Sparse, limit};
use crate::wording::quoted;
use fastrand::Rng;
use rug::{Integer, Rational};

fn read(text: &str) -> Result<Sparse> {
    Formula::parse(text, &["a".into(), "a1".into()])?
        .difference(&[2.into(), (1, 3).into()], limit::CURVE_DEGREE)
}

#[test]
fn every_notation_gives_the_same_polynomial() {
    for text in [
        "2*x^7 - 1/3*x*y^2 + 1",
        "2*x**7 - x*y**2/3 + 1",
        "1 + 2 x^7 - (x y^2)/3",
        "2x^7 - 1/3 xy^2 + 1;",
        "2X⁷ − X·Y²/3 + 1",
        "$2 \\, x^{7} - \\frac{1}{3} x y^{2} + 1$",
        "2\\cdot x^7 - \\frac{x y^{2}}{3} + \\left(1\\right)",
        "%12 = 2*$.1^7 - 1/3*$.1*$.2^2 + 1",
        "ax^7 - a1*x*y^a + 1",
        "2x^7 + 1 == 3^-1 x y^2",
        "Eq(2*x**7 + 1, x*y**2/3)",
        "Poly(2*x**7 - 1/3*x*y**2 + 1, x, y, domain='QQ')",
        "\u{feff}2*x^7\u{a0}+ -1/3*x*y^2\r\n - -1",
        "Curve over Rational Field defined by 2*x^7 - 1/3*x*y^2 + 1",
    ] {
        assert_eq!(
            read(text).unwrap().to_text(false),
            "2*x^7 - 1/3*x*y^2 + 1",
            "{text}"
        );
    }
    assert_eq!(read("-x^2 + 2^3^2").unwrap().to_text(true), "-X^2 + 512");
}

#[test]
fn what_is_ambiguous_or_too_large_is_named() {
    for (text, cause) in [
        ("x2 + 1", "ambiguous"),
        ("0.333x", "ambiguous"),
        ("1,000 x", "ambiguous"),
        ("1/2a", "ambiguous"),
        ("1 000 x", "no sign between"),
        ("t^2", "unknown name \"t\""),
        ("1/x", "divides by a variable"),
        ("x/(a - 2)", "division by zero"),
        ("x^(1/2)", "whole number"),
        ("(x + 1", "closing ')'"),
        ("x + 1)", "closes no bracket"),
        ("", "missing"),
        ("x = y = z", "more than one"),
        (
            "Curve over Finite Field of size 7 defined by x",
            "must be over Q",
        ),
        ("x/7//2", "ambiguous"),
        ("x^999999999", "exponent exceeds"),
        ("x^25", "degree exceeds"),
        ("9^9^9^9", "exponent exceeds"),
        ("(9^99999)^99999", "digits"),
        ("(x + y + z + w + 7^2000/11^2000)^24", "too large to expand"),
        (&"(".repeat(100_000), "nest deeper"),
        (&"2^".repeat(50_000), "nest deeper"),
        (&"\\frac{".repeat(50_000), "nest deeper"),
        ("\\frac12 a x", "ambiguous"),
        ("a(1)x", "ambiguous"),
        ("\x0crac{1}{2}", "single quotes"),
        (&"7".repeat(100_001), "digits"),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{}: {message}", quoted(text));
    }
}

#[test]
fn printing_then_parsing_changes_nothing() {
    let mut rng = Rng::with_seed(10);
    for _ in 0..2000 {
        let terms = rng.usize(..8);
        let mut term = || {
            let numerator = Integer::from(rng.i32(-3..4)) << [0, 0, 100][rng.usize(..3)];
            (
                std::array::from_fn(|_| rng.u32(..4)),
                Rational::from((numerator, rng.u32(1..4))),
            )
        };
        let polynomial: Sparse = (0..terms).map(|_| term()).collect();
        assert_eq!(read(&polynomial.to_text(rng.bool())).unwrap(), polynomial);
    }
}

#[test]
fn no_text_panics_and_what_is_accepted_prints_back() {
    let pieces =
        "x Y z w a a1 0 1 27 + - − * ** / ^ ² ⁹ ( ) { } [ ] = \\ \\frac \\cdot . , $ é 😀 Eq( _";
    let pieces: Vec<&str> = pieces.split(' ').chain([" ", "\n", "\0"]).collect();
    let mut rng = Rng::with_seed(11);
    let mut accepted = 0;
    for _ in 0..50_000 {
        let text: String = (0..rng.usize(..9))
            .map(|_| pieces[rng.usize(..pieces.len())])
            .collect();
        if let Ok(polynomial) = read(&text) {
            assert_eq!(
                read(&polynomial.to_text(false)).unwrap(),
                polynomial,
                "{text}"
            );
            accepted += 1;
        }
    }
    assert!(accepted > 1000);
}
