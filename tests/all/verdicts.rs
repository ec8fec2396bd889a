//! No decided verdict is wrong, and what is called proved is.

use crate::hard_curves::{HardCurve, congruent, high_rank, twisted};
use crate::support::{Desk, fixture};
use fastrand::Rng;
use rayon::prelude::*;
use satotate::{Curve, Identification, IdentifyOptions, Options, Statistics, Verdict};

fn identify(curve: &str, bound: Option<u64>, field: Option<&str>) -> Option<Identification> {
    let mut options = IdentifyOptions::default();
    options.bound = bound;
    options.field = field.map(|field| field.parse().unwrap());
    let curve = Curve::from_equation(curve).ok()?;
    Some(curve.identify(&options).unwrap().identification)
}

/// Looks at the verdict every few primes from 2^8 on. The last one must be decided.
fn assert_never_wrong(curve: &Curve, label: &str, bound: u64) {
    let mut statistics = Statistics::of_curve(curve, None);
    let mut next_look = 256;
    for batch in curve.l_polynomials(0..bound, &Options::default()).unwrap() {
        for polynomial in &batch.unwrap().polynomials {
            if polynomial.p() > next_look {
                next_look += next_look / 4;
                let found = statistics.identification();
                let is_wrong = found.verdict.is_decided() && found.label() != Some(label);
                assert!(
                    !is_wrong,
                    "{curve} below {}: {}",
                    polynomial.p(),
                    found.reason
                );
            }
            statistics.push(polynomial);
        }
    }
    let found = statistics.identification();
    assert!(found.verdict.is_decided(), "{curve}: {}", found.reason);
    assert_eq!(found.label(), Some(label), "{curve}");
}

#[test]
fn the_ten_misleading_curves_are_never_wrong_and_end_proved() {
    let text = std::fs::read_to_string(fixture("misleading.toml")).unwrap();
    let survey: toml::Table = text.parse().unwrap();
    survey["curve"]
        .as_array()
        .unwrap()
        .par_iter()
        .for_each(|entry| {
            let [equation, label] = ["equation", "expect"].map(|key| entry[key].as_str().unwrap());
            assert_never_wrong(&Curve::from_equation(equation).unwrap(), label, 1 << 14);
            assert_eq!(
                identify(equation, Some(256), None).unwrap().verdict,
                Verdict::Proved
            );
        });
}

#[test]
fn more_curves_that_are_built_to_mislead_are_never_wrong() {
    let mut curves: Vec<HardCurve> = (0..6).filter_map(high_rank).collect();
    curves.extend((0..10).filter_map(congruent));
    curves.extend((14..35).filter_map(twisted));
    assert_eq!(curves.len(), 37);
    curves
        .par_iter()
        .for_each(|hard| assert_never_wrong(&hard.curve, hard.label, 1 << 12));
}

#[test]
fn the_curve_of_keller_and_kulesz_keeps_its_group() {
    // Its 16 automorphisms are rational, so the Jacobian is E × F² over Q. It has 112 points.
    let curve = "y^2 = 48397950000(x^2+1)^4 - 939127350499(x^3-x)^2";
    assert_never_wrong(&Curve::from_equation(curve).unwrap(), "1.6.I.1.1a", 1 << 14);
}

/// A form in x and z, after a random change of coordinates. Each `?` is a random coefficient.
fn disguised(form: &str, rng: &mut Rng) -> String {
    let mut linear = || format!("({}*x + ({}))", rng.i32(-3..=3), rng.i32(-3..=3));
    let [x, z] = [linear(), linear()];
    let mut text = String::from("y^2 = ");
    for c in form.chars() {
        match c {
            'x' => text += &x,
            'z' => text += &z,
            '?' => text += &format!("({})", rng.i32(-30..=30)),
            _ => text.push(c),
        }
    }
    text
}

#[test]
fn the_component_that_a_curve_is_built_to_have_is_never_ruled_out() {
    let families = [
        ('B', "x*z*(?*x^6 + ?*x^4*z^2 + ?*x^2*z^4 + ?*z^6)"),
        ('C', "?*x^8 + ?*x^6*z^2 + ?*x^4*z^4 + ?*x^2*z^6 + ?*z^8"),
        ('D', "x^8 + 4x^6*z^2 + x^2*z^6 + z^8"),
        ('E', "?*(x^8 + 9z^8) + ?*(x^6*z^2 + 3x^2*z^6) + ?*x^4*z^4"),
        ('H', "z*(?*x^7 + ?*z^7)"),
        ('I', "?*x^8 + ?*x^4*z^4 + ?*z^8"),
        ('I', "x*z*(?*x^6 + ?*x^3*z^3 + ?*z^6)"),
        ('L', "?*x^8 + ?*z^8"),
        ('M', "?*(x^8 + 28x^4*z^4 + 4z^8)"),
        ('N', "x*z*(?*x^6 + ?*z^6)"),
    ];
    families
        .par_iter()
        .zip(0..families.len())
        .for_each(|(&(letter, form), seed)| {
            let rng = &mut Rng::with_seed(seed as u64);
            let mut checked = 0;
            while checked < 12 {
                let curve = disguised(form, rng);
                let Some(found) = identify(&curve, Some(400), None) else {
                    continue;
                };
                let open = found.endomorphisms.unwrap().open_components;
                assert!(open.contains(letter), "{curve}: {open}");
                if open.ends_with(letter) && letter <= 'D' {
                    assert_eq!(found.verdict, Verdict::Proved, "{curve}");
                }
                for group in found.matches.iter().filter(|found| found.consistent) {
                    assert!(
                        open.contains(&group.label[4..5]),
                        "{curve}: {}",
                        group.label
                    );
                }
                checked += 1;
            }
        });
}

#[test]
fn automorphisms_prove_groups_and_are_shown() {
    for (curve, field, label, automorphism) in [
        (
            "y^2 = x^7 + 3x^5 + 4x^3 + 2x",
            None,
            "1.6.B.2.1a",
            "(x, y) -> (-x, i*y)",
        ),
        (
            "y^2 = x^7 + 3x^5 + 4x^3 + 2x",
            Some("x^4 + 1"),
            "1.6.B.1.1a",
            "(x, y) -> (-x, i*y)",
        ),
        (
            "y^2 = x^7 + 3x^5 + 4x^3 + 2x",
            Some("x^2 + 2"),
            "1.6.B.2.1a",
            "(x, y) -> (-x, i*y)",
        ),
        (
            "y^2 = (x-1)^8 + 3(x-1)^2 + 1",
            None,
            "1.6.C.1.1a",
            "(x, y) -> (-x + 2, y)",
        ),
        (
            "y^2 = x^8 + x^7 + 8x + 16",
            None,
            "1.6.C.1.1a",
            "(x, y) -> (2/x, 4*y/x^4)",
        ),
        (
            "y^2 = x^8 + 4x^6 + x^2 + 1",
            None,
            "1.6.D.2.1a",
            "(x, y) -> (-x, y)",
        ),
        (
            "y^2 = x^8 + 4x^6 + x^2 + 1",
            Some("x^2 + 3"),
            "1.6.D.1.1a",
            "(x, y) -> (-x, y)",
        ),
        (
            "y^2 = x^8 + 3x^6 + 3x^2 + 1",
            None,
            "1.6.E.1.1a",
            "(x, y) -> (-1/x, y/x^4)",
        ),
        (
            "[X^2 + Y^2 + Z^2, Y^4 + Y*Z^3 + Z^4]",
            None,
            "1.6.C.1.1a",
            "(X, Y, Z, w) -> (-X, Y, Z, w)",
        ),
        (
            "[X^2 + 2Y^2 + Z^2, X*Y^3 + X*Z^3]",
            None,
            "1.6.B.2.1a",
            "(X, Y, Z, w) -> (-X, Y, Z, i*w)",
        ),
    ] {
        let found = identify(curve, Some(512), field).unwrap();
        assert_eq!(
            (found.verdict, found.label()),
            (Verdict::Proved, Some(label)),
            "{curve}"
        );
        let shown = found.endomorphisms.unwrap().automorphisms;
        assert!(
            shown.iter().any(|formula| formula == automorphism),
            "{curve}: {shown:?}"
        );
    }
}

#[test]
fn no_sentence_mixes_proof_and_statistics() {
    for bound in [20, 200, 4096] {
        let reason = identify("y^2 = x^8 + 3", Some(bound), None).unwrap().reason;
        let sentences: Vec<&str> = reason.split(". ").collect();
        assert!(
            sentences[0].contains("prove") && sentences[1].contains("Statistic"),
            "{reason}"
        );
        assert!(
            sentences
                .iter()
                .all(|sentence| !sentence.contains("prove") || !sentence.contains("tatistic"))
        );
    }
}

#[test]
fn fields_are_found_beyond_the_bound_and_make_the_group_connected() {
    let large = "1000000000000000003";
    for (curve, discriminants, polynomial) in [
        (
            "y^2 = x^7 + 1",
            "-7",
            Some("x^6 + x^5 + x^4 + x^3 + x^2 + x + 1"),
        ),
        ("y^2 = x^8 + 1", "-8,-4,8", Some("x^4 + 1")),
        // The involutions x ↦ ±√D/x, for a prime D that is 3 modulo 4.
        (
            "y^2 = x^8 + x^6 + D*x^2 + D^2",
            "4000000000000000012",
            Some("x^2 - 1000000000000000003"),
        ),
        // The automorphisms are over the field of i and the fourth root of 3.
        ("y^2 = x^8 + 5x^4 + 3", "-4,-3,12", None),
    ] {
        let curve = curve.replace('D', large);
        let field = identify(&curve, None, None)
            .unwrap()
            .endomorphism_field
            .unwrap();
        let found: Vec<String> = field
            .quadratic_subfields
            .iter()
            .map(ToString::to_string)
            .collect();
        assert_eq!(
            (found.join(",").as_str(), field.polynomial.as_deref()),
            (discriminants, polynomial)
        );
        if polynomial.is_some() {
            let group = identify(&curve, None, polynomial).unwrap().group().unwrap();
            assert_eq!(group.component_group(), [1, 1], "{curve}");
        }
    }
}

#[test]
fn a_stage_ends_a_curve_only_on_a_firm_verdict() {
    let desk = Desk::with(
        "bound = '2^13'\nstages = ['2^8', '2^10']
        [[curve]]\nname = 'generic'\nequation = 'y^2 = x^8+4x^7+6x^6-14x^5+3x^4+14x^3-x^2-10x+1'\nexpect = 'USp(6)'
        [[curve]]\nname = 'plain'\nequation = 'y^2 = x^7 + 1'\nexpect = '1.6.H.6.2a'
        [[curve]]\nname = 'twist'\nequation = 'y^2 = x^8 + x^6 + 4235025223080597503519329x^2 + 4235025223080597503519329^2'\nexpect = 'E_t'",
    );
    desk.ok("run s.toml --out r");
    let bounds: Vec<u64> = desk
        .records("r")
        .iter()
        .map(|record| record.outcome.bound)
        .collect();
    assert!(
        bounds[0] == 256 && bounds[1] < 1 << 13 && bounds[2] > 256,
        "{bounds:?}"
    );
    desk.ok("verify r");
}

#[test]
fn a_base_field_can_mislead_too() {
    // At every prime below 374 this looks like Q(i), over which the group would be connected.
    let found = identify(
        "y^2 = x^8 + 14x^4 + 1",
        Some(374),
        Some("x^2 + 4235025223080597503519329"),
    )
    .unwrap();
    assert_eq!(found.verdict, Verdict::Undecided);
}
