use crate::error::Result;
use crate::notation::{Equations, Template};

fn read(text: &str) -> Result<Equations> {
    let equations = Template::curve(text, &[])?.at(&[])?;
    equations.check_degree()?;
    Ok(equations)
}

#[track_caller]
fn assert_all_read_as(expected: &str, texts: &[&str]) {
    for text in texts {
        let found = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(found.to_string(), expected, "{text}");
    }
}

#[test]
fn each_system_gives_the_same_hyperelliptic_curve() {
    assert_all_read_as(
        "y^2 + (x^4 + 2)*y = x^7 + 1/2*x + 3",
        &[
            "R<x> := PolynomialRing(Rationals()); C := HyperellipticCurve(R![3,1/2,0,0,0,0,0,1], R![2,0,0,0,1]);",
            "sage: R.<x> = QQ[]; C = HyperellipticCurve(R([3, 1/2, 0, 0, 0, 0, 0, 1]), R([2, 0, 0, 0, 1]))",
            "HyperellipticCurve([Polynomial([RationalField() | 3,1/2,0,0,0,0,0,1]), Polynomial([Integers() | 2,0,0,0,1])])",
            "julia> Qx, x = polynomial_ring(QQ, \"x\"); hyperelliptic_curve(x^7 + 1//2*x + 3, x^4 + 2)",
            "Hyperelliptic curve of genus 3 with equation y^2 + (x^4 + 2)*y = x^7 + 1//2*x + 3",
            "Hyperelliptic Curve defined by y^2 + (x^4 + 2)*y = x^7 + 1/2*x +\n 3 over Rational Field",
            "%7 = [Pol([1,0,0,0,0,0,1/2,3]), Polrev([2,0,0,0,1])]~",
            "(t^7 + 1/2*t + 3, t^4 + 2)",
            "<$.1^7 + 1/2*$.1 + 3, $.1^4 + 2>",
            "h = x^4 + 2, f = x^7 + x/2 + 3",
            "C: v^2 + (u^4 + 2)v = u^7 + u/2 + 3",
            "x1^2 + (x0^4 + 2*x2^4)*x1 = x0^7*x2 + 1/2*x0*x2^7 + 3*x2^8",
            "12:34:[[3,'1/2',0,0,0,0,0,1],[2,0,0,0,1]]",
            r"y^{2} + \\left(x^{4} + 2\\right) y &= x^{7} \\ + \\frac{1}{2} \\, x + 3",
        ],
    );
}

#[test]
fn each_system_gives_the_same_cover() {
    assert_all_read_as(
        "X^2 + 2*Y^2 + 3*Z^2 = 0, w^2 = X^4 + X*Y^3 + 5*Z^4",
        &[
            "X^2 + 2*Y^2 + 3*Z^2 = 0, w^2 = X^4 + X*Y^3 + 5*Z^4",
            "w^2 = X^4 + X*Y^3 + 5*Z^4, X^2 + 2*Y^2 + 3*Z^2 = 0",
            "f(X,Y,Z) = X^4 + X*Y^3 + 5*Z^4, g(X,Y,Z) = X^2 + 2*Y^2 + 3*Z^2",
            "[u^2 + 2v^2 + 3w^2, t^2 = u^4 + uv^3 + 5w^4]",
            "[x[1]^2 + 2*x[2]^2 + 3*x[3]^2, x[1]^4 + x[1]*x[2]^3 + 5*x[3]^4]",
            "[X^2 + 2Y^2 + 3T^2, X^4 + XY^3 + 5T^4]",
            "[s^2 + 2t^2 + 3, s^4 + st^3 + 5]",
            "[Conic([1,2,3]), x^4 + x*y^3 + 5*z^4]",
            "[[1,0,0,2,0,3],[1,0,0,0,0,0,1,0,0,0,0,0,0,0,5]]",
        ],
    );
}

#[test]
fn families_take_the_same_notations() {
    let parameters = ["a".to_owned()];
    for text in [
        "y^2 = t^7 + at + 1",
        "[[1,a,0,0,0,0,0,1],[]]",
        "HyperellipticCurve(x^7 + a*x + 1)",
    ] {
        let member = Template::curve(text, &parameters)
            .unwrap()
            .at(&[5.into()])
            .unwrap();
        assert_eq!(member.to_string(), "y^2 = x^7 + 5*x + 1");
    }
}

#[test]
fn what_could_be_misread_is_refused_with_its_cause() {
    for (text, cause) in [
        ("y^2 = x^7 + t", "unknown name \"t\""),
        ("y^2 = ax^7 + 1", "unknown name"),
        ("x^7 + x + b^2", "unknown name"),
        ("y^2 = x7 + 1", "ambiguous"),
        ("y^2 = t^5 + 1", "wrong degree"),
        ("y = x^7 + 1", "no term y^2"),
        ("y^2 = x^7 + 1,000", "ambiguous"),
        ("[x^4+1, x^7+x+1]", "swapped"),
        ("[x^7+1, h(x)]", "unknown name"),
        ("[x^7+1,]", "missing"),
        ("[1,1,0,0,0,0,0,1]", "constant terms first"),
        ("[[1,1,0,,0,0,0,1],[]]", "missing"),
        ("[[1,x,0,0,0,0,0,1],[]]", "no number"),
        ("[x^7+1,0]:[x^7+2,0]", "follows the curve"),
        ("y^2 = x^7+1; y^2 = x^7+2", "more than one statement"),
        (
            "R<x> := PolynomialRing(GF(7)); HyperellipticCurve(x^7+x+1)",
            "no ring over Q",
        ),
        (
            "HyperellipticCurve(PolynomialRing(GF(7))![1,1,0,0,0,0,0,1])",
            "unknown name",
        ),
        (
            "Hyperelliptic Curve defined by y^2 = x^7 + 1 over GF(11)",
            "must be over Q",
        ),
        ("[Conic([1,1,1,0,0,0]), X^4+Y^4+Z^4]", "differently"),
        (r"y^2 = x^7 + 1 \\ x", "two backslashes"),
    ] {
        let message = read(text).expect_err(text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
