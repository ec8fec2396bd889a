//! The same curve is seen to be the same: moduli, trace hashes and twists.

use crate::support::Desk;
use fastrand::Rng;
use satotate::Curve;
use std::collections::BTreeSet;

#[test]
fn moduli_agree_just_for_curves_that_are_isomorphic_over_the_closure() {
    let classes: [&[&str]; 7] = [
        &[
            "y^2 = x^8 + 14x^4 + 1",
            "[X^2 + Y^2 + Z^2, X^4 + Y^4 + Z^4]",
            "[X^2 + 2Y^2 - 7Z^2, 5X^4 + 20Y^4 + 245Z^4]",
        ],
        &["y^2 = x^7 + 1", "y^2 = 3x^8 - 5x", "y^2 + y = x^7"],
        &[
            "y^2 = x^8 + 1",
            "y^2 = (x + 1)^8 - 3(x - 2)^8",
            "[X^2 + Y^2 + 3Z^2, X^4 - 6X^2*Y^2 + Y^4]",
        ],
        &[
            "y^2 = x^7 - x",
            "y^2 = x^7 + 2x",
            "[X^2 + Y^2 + Z^2, Z*(X^3 - 3X*Y^2)]",
        ],
        &[
            "y^2 = x^8 + 3x^4 + 1",
            "y^2 = x^8 - 3x^4 + 1",
            "y^2 = x^8 + 6x^4 + 4",
        ],
        &["y^2 = x^8 + 4x^4 + 1"],
        &["y^2 = x^7 - x + 1", "[X*Z - Y^2, X^3*Y - Y*Z^3 + Z^4]"],
    ];
    let mut all = BTreeSet::new();
    for class in classes {
        let moduli: BTreeSet<_> = class
            .iter()
            .map(|text| Curve::from_equation(text).unwrap().moduli())
            .collect();
        assert_eq!(moduli.len(), 1, "{class:?}");
        all.extend(moduli);
    }
    assert_eq!(all.len(), classes.len());
}

#[test]
fn moduli_survive_any_change_of_coordinates_in_the_plane() {
    let mut rng = Rng::with_seed(1);
    let mut seen = BTreeSet::new();
    while seen.len() < 40 {
        let [a, b, c] = [(); 3].map(|()| rng.i32(1..1000));
        let curve = |[x, y, z]: [String; 3], twist: i32| {
            let f = format!("{twist}*({a}*{x}^4 + {b}*{x}*{y}^3 + {y}*{z}^3 + {z}^4)");
            Curve::from_conic(&f, &format!("{x}^2 + 2*{y}^2 + {c}*{z}^2"))
        };
        let mut entry = || rng.i32(-4..=4);
        let linear =
            [(); 3].map(|()| format!("(({})*X + ({})*Y + ({})*Z)", entry(), entry(), entry()));
        if let Ok(moved) = curve(linear, -6) {
            let plain = curve(["X", "Y", "Z"].map(String::from), 1).unwrap();
            assert_eq!(moved.moduli(), plain.moduli(), "{moved}");
            assert!(seen.insert(plain.moduli()));
        }
    }
}

/// The hashes are the sums over three elliptic factors, by PARI. The third curve has nodes modulo 4099.
#[test]
fn trace_hashes_are_those_of_the_elliptic_factors() {
    let desk = Desk::with(
        "bound = '2^13'\n[[list]]\nname = 'l'\npath = 'l.txt'\n[[curve]]\nname = 'low'\nequation = 'y^2 = x^7 + 1'\nbound = 8191",
    );
    desk.write("l.txt", "[x^7+x^6+x^5+x^3+x^2+x,x^4+x^2+1]\ny^2 = x^8+3x^6+x^4+3x^2+1\ny^2 = x^8+x^6+4095x^4+x^2+1\ny^2 = x^7 + 4099");
    desk.ok("run s.toml --out r");
    let hashes: Vec<_> = desk
        .records("r")
        .iter()
        .map(|record| record.outcome.trace_hash)
        .collect();
    assert_eq!(
        hashes,
        [
            Some(461_000_051_840_026_963),
            Some(1114330706961849464),
            Some(1062321730952295310),
            None,
            None
        ]
    );
}

#[test]
fn twists_are_computed_once_and_verify() {
    let desk = Desk::with(
        "bound = 3000\nstages = [300]\n[[family]]\nname = 'm'\nf = 'd*(X^4 + 9Y^4 + Y^2*Z^2 + 3Z^4)*5^2'\ng = 'X^2 + Y^2 + 7Z^2'
        parameters = { d = [11, -1, '13/3', 1, 2003, '1/121'] }
        [[family]]\nname = 'n'\nequation = 'y^2 = d*(x^7 + 2x)'\nparameters = { d = [3, 1, -35] }",
    );
    desk.ok("run s.toml --out r --threads 1")
        .says("7 candidates started from stored L-polynomials");
    desk.ok("verify r");
}

#[test]
fn show_counts_and_keeps_the_distinct_curves_and_filters_by_family_and_component() {
    let desk = Desk::with(
        "bound = 2048\n[[family]]\nname = 'm'\nequation = 'y^2 = x^8 + a*x^4 + 1'\nparameters = { a = [-14, -3, 2, 3, 14] }
        [[family]]\nname = 'm2'\nequation = 'y^2 = d*(x^7 + 1)'\nparameters = { d = [100, 1, 7] }",
    );
    desk.ok("run s.toml --out r")
        .says("8 members are 3 distinct curves");
    let shown = |flags: &str| -> Vec<String> {
        let list: Vec<serde_json::Value> =
            serde_json::from_str(&desk.ok(&format!("show r --format json {flags}")).out).unwrap();
        list.iter()
            .map(|curve| curve["curve"].as_str().unwrap().into())
            .collect()
    };
    assert_eq!(shown("--family m2 --distinct"), ["m2:d=1"]);
    assert_eq!(shown("--component H"), shown("--family m2"));
    assert_eq!(
        shown("--component SU(2)_3 --family m"),
        ["m:a=-14", "m:a=14"]
    );
    let pairs: BTreeSet<_> = desk
        .records("r")
        .iter()
        .filter_map(|record| {
            Some((
                record.outcome.moduli.clone()?,
                record.outcome.group()?.label(),
            ))
        })
        .collect();
    assert_eq!(shown("--distinct").len(), pairs.len());
    desk.fails("show r --family m3", 2, &["no family or list \"m3\""]);
}
