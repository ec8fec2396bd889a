//! Against values from PARI and hypellfrob. See `tests/fixtures`.

use crate::support::{Desk, Row, compute, sha256};
use satotate::{Backend, Curve, Method, Options};

fn curves() -> Vec<(String, Curve)> {
    let survey: toml::Table = include_str!("../fixtures/curves.toml").parse().unwrap();
    let curve = |entry: &toml::Value| {
        let text = |key: &str| entry[key].as_str().unwrap();
        let curve = if entry.get("f").is_some() {
            Curve::from_conic(text("f"), text("g"))
        } else {
            Curve::from_equation(text("equation"))
        };
        (text("name").into(), curve.unwrap())
    };
    survey["curve"]
        .as_array()
        .unwrap()
        .iter()
        .map(curve)
        .collect()
}

fn fields<'a>(table: &'a str, curve: &str) -> Vec<Vec<&'a str>> {
    table
        .lines()
        .map(|line| line.split(',').collect::<Vec<_>>())
        .filter(|fields| fields[0] == curve)
        .collect()
}

fn rows(curve: &str) -> Vec<Row> {
    let row = |fields: Vec<&str>| {
        (
            fields[1].parse().unwrap(),
            [2, 3, 4].map(|i| fields[i].parse().unwrap()),
        )
    };
    fields(include_str!("../fixtures/lpolys.csv"), curve)
        .into_iter()
        .map(row)
        .collect()
}

fn check_digests(bounds: &[u64], options: &Options) {
    let mut checked = 0;
    for (name, curve) in curves() {
        for fields in fields(include_str!("../fixtures/digests.csv"), &name) {
            let Some(&bound) = bounds.iter().find(|bound| bound.to_string() == fields[1]) else {
                continue;
            };
            let lines: String = compute(&curve, 256..bound, options)
                .0
                .iter()
                .map(|(p, [a1, a2, a3])| format!("{p},{a1},{a2},{a3}\n"))
                .collect();
            assert_eq!(
                sha256(lines),
                fields[3],
                "{name} below {bound} with {options:?}"
            );
            checked += 1;
        }
    }
    assert_eq!(checked, 4 * bounds.len());
}

fn on(backend: Backend, method: Method) -> Options {
    let mut options = Options::default();
    options.backend = backend;
    options.method = method;
    options
}

#[test]
fn every_small_good_prime_and_no_other_by_both_methods() {
    for (name, curve) in curves() {
        let expected: Vec<_> = rows(&name)
            .into_iter()
            .filter(|(p, _)| *p <= 1009)
            .collect();
        for method in [Method::Half, Method::Paper] {
            let (mut found, bad) = compute(&curve, 0..1010, &on(Backend::default(), method));
            assert_eq!(
                found.len() + bad.len(),
                168,
                "there are 168 odd primes up to 1009"
            );
            found.retain(|(p, _)| *p < 256 || *p == 1009);
            assert_eq!(found, expected, "{name} by {method:?}");
        }
    }
}

#[test]
fn the_large_primes_one_at_a_time() {
    let mut checked = 0;
    for (name, curve) in curves() {
        for row @ (p, _) in rows(&name).into_iter().filter(|(p, _)| *p > 1009) {
            assert_eq!(
                compute(&curve, p.into()..u64::from(p) + 1, &Options::default()).0,
                [row],
                "{name}"
            );
            checked += 1;
        }
    }
    assert!(checked >= 3);
}

#[test]
fn digests_to_4096_on_every_back_end_by_both_methods() {
    for backend in Backend::available() {
        check_digests(&[1 << 12], &on(backend, Method::Half));
        check_digests(&[1 << 12], &on(backend, Method::Paper));
    }
}

#[test]
fn digests_to_65536_in_little_memory() {
    const LIMIT: u64 = 36_000_000;
    let desk = Desk::with("");
    let mut checked = 0;
    for (name, curve) in curves() {
        for fields in fields(include_str!("../fixtures/digests.csv"), &name)
            .iter()
            .filter(|row| row[1] == "65536")
        {
            let words = format!(
                "lpolys|--equation|{curve}|--from|256|--bound|2^16|--threads|2|--memory|{LIMIT}"
            );
            let (output, peak) = desk.peak_memory(&words);
            assert_eq!(
                sha256(output.out.strip_prefix("p,a1,a2,a3\n").unwrap()),
                fields[3],
                "{name}"
            );
            assert!(peak <= LIMIT, "{name} took {peak} bytes");
            checked += 1;
        }
    }
    assert_eq!(checked, 4);
}

#[test]
#[ignore = "a minute or two"]
fn slow_digests_and_large_primes_to_2_20() {
    check_digests(&[1 << 18, 1 << 20], &Options::default());
    check_digests(&[1 << 16], &on(Backend::default(), Method::Paper));
    let (name, curve) = curves().swap_remove(1);
    let found = compute(&curve, 0..1 << 20, &Options::default()).0;
    assert!(rows(&name).iter().all(|row| found.contains(row)));
}

/// The values are from hypellfrob.
#[test]
#[ignore = "a minute"]
fn slow_the_two_largest_primes() {
    let found = compute(
        &Curve::from_equation("y^2 = x^7 - x + 1").unwrap(),
        (1 << 32) - 20..1 << 32,
        &Options::default(),
    )
    .0;
    let expected = [
        (4_294_967_279, [83_902, 9_968_787_224, 608_673_555_011_716]),
        (
            4_294_967_291,
            [-33_573, 4_259_526_853, -336_964_666_745_188],
        ),
    ];
    assert_eq!(found, expected);
}

#[test]
#[ignore = "several minutes for each back end; SATOTATE_BACKEND picks one"]
fn exhaustive_digests_to_2_22() {
    let chosen = std::env::var("SATOTATE_BACKEND").map(|name| vec![Backend::named(&name).unwrap()]);
    for backend in chosen.unwrap_or_else(|_| Backend::available()) {
        check_digests(
            &[1 << 16, 1 << 18, 1 << 20, 1 << 22],
            &on(backend, Method::Half),
        );
    }
}

/// The digest is of the product of PARI's `ellan` for the three elliptic curves of conductor 57.
#[test]
fn the_l_series_of_the_shimura_curve() {
    let curve =
        "lseries|--f|(3*X + Z)*(3*X^3 + 11*X^2*Z + 17*X*Z^2 + Z^3)|--g|Y^2 + 4*X^2 - 2*X*Z + Z^2";
    let factors = "--euler|2:(1+2T+2T^2)^2(1-T+2T^2)|--euler|3:(1+T)(1-T)^2|--euler|19:(1+T)^3";
    let desk = Desk::with("");
    let output = desk.ok(&format!("{curve}|--terms|1e5|{factors}"));
    assert_eq!(
        sha256(output.out),
        "30c0acf45dff8d98688185c90cc4d14d2c298a754719e3013a7da8d8b0df5d10"
    );
    assert_eq!(output.err, "");

    desk.fails(
        &format!("{curve}|--terms|7|--euler|5:1+T"),
        2,
        &["good reduction at 5"],
    );
}
