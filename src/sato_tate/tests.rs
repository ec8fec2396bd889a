use super::component::Component;
use super::mixtures::{MIXTURES, MixtureTerm};
use super::*;
use crate::lpoly::LPolynomial;

fn identify(samples: impl Iterator<Item = Sample>) -> Identification {
    let mut identifier = Identifier::default();
    samples.for_each(|sample| identifier.push(&sample, 1.0));
    identifier.identification()
}

#[test]
fn each_group_has_the_order_in_its_label_and_one_name() {
    assert_eq!(Group::all().len(), 410);
    let connected = Group::all().iter().filter(|group| group.order() == 1);
    assert_eq!(connected.count(), 14);
    for group in Group::all() {
        assert_eq!(
            group.label().split('.').nth(3).unwrap(),
            group.order().to_string(),
            "{}",
            group.name()
        );
        assert_eq!(Group::find(group.name()).unwrap(), group);
    }
}

#[test]
fn trace_moments_count_invariants() {
    let moments = |name: &str| {
        [2, 4, 6, 8].map(|n| {
            Group::find(name)
                .unwrap()
                .moment(Monomial([n, 0, 0]))
                .unwrap()
        })
    };
    // Matchings with no four crossing; 3^n times Catalan numbers; 3^n times central binomials.
    assert_eq!(moments("USp(6)"), [1, 3, 15, 104]);
    assert_eq!(moments("M(C_1)"), [9, 81 * 2, 729 * 5, 6561 * 14]);
    assert_eq!(moments("A(1,1)"), [9 * 2, 81 * 6, 729 * 20, 6561 * 70]);
    // C(2n, n) times the permutations with no increasing run of four.
    assert_eq!(moments("U(3)"), [2, 6 * 2, 20 * 6, 70 * 23]);
    // J has eigenvalues ±i, so its component has the polynomial (1 + T²)³.
    assert_eq!(
        Group::find("J(A(1,1))")
            .unwrap()
            .density(Event([Some(0), Some(3), Some(0)])),
        [1, 2]
    );
}

#[test]
fn exactly_one_pair_of_groups_shares_a_distribution() {
    let pairs = Group::all()
        .iter()
        .flat_map(|a| Group::all()[..a.index].iter().map(move |b| [b, a]));
    let twins: Vec<_> = pairs
        .filter(|[a, b]| a.same_distribution(b))
        .map(|pair| pair.map(Group::label))
        .collect();
    assert_eq!(twins, [["1.6.N.54.5a", "1.6.N.54.8a"]]);
    let found = identify(
        Group::find("1.6.N.54.8a")
            .unwrap()
            .haar_samples(1)
            .take(20_000),
    );
    assert_eq!(found.verdict, Verdict::Tie);
    assert_eq!(
        found.matches.iter().filter(|found| found.rank == 1).count(),
        2
    );
}

#[test]
fn random_classes_have_the_exact_moments_and_the_true_group_stays_consistent() {
    let mut missed = 0;
    for group in Group::all() {
        let samples: Vec<_> = group.haar_samples(group.index as u64).take(600).collect();
        let [mean, square] = [1, 2].map(|j| group.moment(Monomial([0, j, 0])).unwrap() as f64);
        let found = samples
            .iter()
            .map(|sample| sample.coefficients()[1])
            .sum::<f64>()
            / 600.0;
        assert!(
            (found - mean).abs() < 4.5 * ((square - mean * mean) / 600.0).sqrt(),
            "{}",
            group.name()
        );
        let identification = identify(samples.into_iter());
        if identification
            .consistent()
            .all(|label| label != group.label())
        {
            missed += 1;
        }
    }
    assert!(missed <= 4, "{missed} of 410");
}

/// The sum of the likelihoods under all the components of a group.
fn total_likelihood(group: &Group, sample: &Sample) -> f64 {
    group
        .mixture()
        .iter()
        .map(|term| MIXTURES.components[term.index].likelihood(sample) * f64::from(term.count))
        .sum()
}

/// The mean over the samples of the likelihood under a component, divided by that under the group.
fn mean_likelihood_ratio(component: &Component, group: &Group, samples: &[Sample]) -> f64 {
    let order = f64::from(group.order());
    let sum: f64 = samples
        .iter()
        .map(|sample| component.likelihood(sample) * order / total_likelihood(group, sample))
        .sum();
    sum / samples.len() as f64
}

#[test]
fn likelihoods_are_normalised_alike() {
    // If b has the support of a, and a has a bounded inverse density, the mean of b/a under a is 1.
    let mut compared = 0;
    for name in ["H_{a,b,c}", "H_{at}", "H_s", "L_2(J(O))", "J(D(6,6))"] {
        let group = Group::find(name).unwrap();
        let samples: Vec<_> = group.haar_samples(2).take(40_000).collect();
        for &MixtureTerm { index, count } in group.mixture() {
            // A rare component gets too few of the samples.
            if count * 12 < group.order() {
                continue;
            }
            let component = &MIXTURES.components[index];
            let typical = samples.iter().find(|sample| {
                component.likelihood(sample) * f64::from(count)
                    > 0.99 * total_likelihood(group, sample)
            });
            let Some(typical) = typical else { continue };
            for other in &MIXTURES.components {
                if other.dimension() == component.dimension() && other.likelihood(typical) > 0.0 {
                    let mean = mean_likelihood_ratio(other, group, &samples);
                    assert!((mean - 1.0).abs() < 0.12, "{other:?} under {name}: {mean}");
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 30);
}

#[test]
fn too_few_primes_and_no_fit_are_said_plainly() {
    let generic = || Group::all()[0].haar_samples(3);
    assert_eq!(identify(generic().take(5)).verdict, Verdict::TooFewPrimes);
    assert_eq!(identify(generic().take(5)).label(), None);
    let lopsided = identify(
        generic()
            .filter(|sample| sample.coefficients()[0] > 0.0)
            .take(500),
    );
    assert_eq!((lopsided.verdict, lopsided.label()), (Verdict::NoFit, None));
}

#[test]
fn a_triple_root_at_a_large_prime_is_on_the_diagonal() {
    let p = 4_294_967_291i64;
    let su2_3 = Group::find("M(C_1)").unwrap();
    let diagonal = &MIXTURES.components[su2_3.mixture()[0].index];
    for t in [0, 1, 77_777, -131_071] {
        let cube = LPolynomial::unchecked(
            p as u32,
            [-3 * t, 3 * t * t + 3 * p, -t * t * t - 6 * p * t],
        );
        assert!(diagonal.likelihood(&Sample::of(&cube)) > 0.0);
    }
    let nearly_a_cube = LPolynomial::unchecked(p as u32, [0, 3 * p - 1, 0]);
    assert_eq!(diagonal.likelihood(&Sample::of(&nearly_a_cube)), 0.0);
}

#[test]
fn fields_are_checked_and_their_primes_counted() {
    let sum_of_four_roots = "x^16 - 136x^14 + 6476x^12 - 141912x^10 + 1513334x^8 - 7453176x^6 + 13950764x^4 - 5596840x^2 + 46225";
    for text in [
        "x",
        "2t - 1",
        "x^4 + 1",
        "x^4 - 10x^2 + 1",
        "x^8 - x^4 + 1",
        "x^32 + 1",
        "3x^4/2 + 6",
        sum_of_four_roots,
    ] {
        assert_eq!(
            text.parse::<NumberField>().is_ok(),
            text != "3x^4/2 + 6",
            "{text}"
        );
    }
    for text in [
        "x^2 - 1",
        "x^4 + 4",
        "(x^2 + 1)^2",
        "(3x^4 + 1)(5x^4 - 10x^2 + 1)",
        "x^3 + x",
        "(x^16 + 1)(x^16 + 10^40)",
    ] {
        assert!(
            text.parse::<NumberField>()
                .unwrap_err()
                .to_string()
                .contains("reducible"),
            "{text}"
        );
    }
    // Cubing is a bijection modulo 5, and 2 is a cube modulo 31 but not modulo 7. 3 ramifies.
    for text in ["x^3 - 2", "2x^3 - 1"] {
        assert_eq!(
            [3, 5, 7, 31].map(|p| text.parse::<NumberField>().unwrap().primes_of_degree_one(p)),
            [1, 1, 0, 3]
        );
    }
}

#[test]
fn moments_over_a_field_count_a_prime_once_for_each_ideal() {
    let mut statistics = Statistics::new(Some("x^3 - 2".parse().unwrap()));
    for (p, a2) in [(5, 5), (7, 14), (31, 93)] {
        statistics.push(&LPolynomial::unchecked(p, [0, a2, 0]));
    }
    let summary = statistics.summary(32);
    assert_eq!((summary.primes, summary.ideals), (2, 4));
    // The values are 1 with weight 1, and 3 with weight 3.
    let Estimate {
        value,
        standard_error,
    } = summary.moment(Monomial([0, 1, 0])).unwrap();
    assert_eq!((value, standard_error), (2.5, Some(0.75)));
    assert_eq!(
        summary.densities[..7],
        [1.0, 0.0, 0.0, 0.25, 0.0, 0.75, 1.0]
    );
}

#[test]
fn the_filter_of_coincidences_changes_no_likelihood() {
    let mut filtered = 0;
    for group in Group::all() {
        for sample in group.haar_samples(5).take(6) {
            for component in &MIXTURES.components {
                assert_eq!(
                    component.likelihood(&sample),
                    component.unfiltered_likelihood(&sample)
                );
                filtered += usize::from(!sample.coincidences.include(component.coincidences));
            }
        }
    }
    assert!(filtered > 410 * 3 * MIXTURES.components.len());
}

/// The field of the endomorphisms is read from the primes that only the identity component allows.
#[test]
fn no_other_component_has_the_support_of_the_identity() {
    for group in Group::all() {
        let connected = Group::find(&format!("1.6.{}.1.1a", group.letter())).unwrap();
        let sample = connected.haar_samples(6).next().unwrap();
        let allows =
            |term: &&MixtureTerm| MIXTURES.components[term.index].likelihood(&sample) > 0.0;
        let allowing: Vec<_> = group.mixture().iter().filter(allows).copied().collect();
        let index = group.identity_index();
        assert_eq!(
            allowing,
            [MixtureTerm { index, count: 1 }],
            "{}",
            group.name()
        );
    }
}

#[test]
fn groups_of_components_have_names_and_abelian_quotients() {
    let names = ["USp(6)", "E_{s,t}", "SU(2)xJ(E_6)", "M(S_4)"]
        .map(|name| Group::find(name).unwrap().component_group_name());
    assert_eq!(names, ["C1", "S3", "C2×S3", "S4"]);
    for group in Group::all() {
        let quotient: u32 = group.galois_group().abelian_invariants.iter().product();
        assert!(group.order().is_multiple_of(quotient), "{}", group.name());
    }
}

#[test]
fn no_group_is_lost_to_the_first_samples() {
    let [thin, thick] = ["J(A(1,1))", "USp(6)"].map(|name| Group::find(name).unwrap());
    // The longer stretch outlasts the samples that wait.
    for misleading in [50, 500, 5000] {
        let samples = thin
            .haar_samples(1)
            .take(misleading)
            .chain(thick.haar_samples(2).take(40_000));
        let found = identify(samples);
        assert_eq!(found.matches[0].label, thick.label(), "after {misleading}");
    }
}

#[test]
fn a_density_far_from_the_groups_fits_nothing_and_promotes_no_runner_up() {
    let [connected, whole] = ["M(C_1)", "M(C_2)"].map(|name| Group::find(name).unwrap());
    // One sample in 200 is from the component that should have half of them.
    let mut rare = whole.haar_samples(1).filter(|sample| {
        sample.t[0] * sample.t[1] * sample.t[2] * sample.t.iter().sum::<f64>() < 0.0
    });
    let mut usual = connected.haar_samples(2);
    let samples = (0..2000).filter_map(|i| {
        if i % 200 == 0 {
            rare.next()
        } else {
            usual.next()
        }
    });
    let mut identifier = Identifier::default();
    identifier.restrict("ACEHIM".chars().collect());
    samples.for_each(|sample| identifier.push(&sample, 1.0));
    let found = identifier.identification();
    assert_eq!(
        (found.verdict, found.label()),
        (Verdict::NoFit, None),
        "{}",
        found.reason
    );

    // Likewise for a point mass, on samples that the connected group would fit.
    let [connected, whole] = ["A(1,1)", "J(A(1,1))"].map(|name| Group::find(name).unwrap());
    let mut observations = super::fit::Observations::default();
    let at_zero = whole
        .haar_samples(3)
        .filter(|sample| sample.coefficients()[0].abs() < 1e-9);
    for sample in connected.haar_samples(4).take(995).chain(at_zero.take(5)) {
        observations.push(&sample, 1.0);
    }
    let misfit = observations.misfit(whole).unwrap();
    assert_eq!(
        (misfit.statistic.as_str(), misfit.observed, misfit.expected),
        ("the density of a1=0", 0.005, 0.5)
    );
}

#[test]
fn square_roots_in_a_field_are_decided() {
    for (field, d, contains) in [
        ("x^2 + 1", -1, true),
        ("x^2 + 4x + 13", -1, true),
        ("2x^2 + 2x + 1", -1, true),
        ("x^4 + 1", -2, true),
        ("x^4 + 1", -3, false),
        ("x^6 + 108", -3, true),
        ("x^3 - 2", -3, false),
        // This is −1 times a square modulo every odd prime up to 127.
        ("x^2 + 196265095009", -1, false),
    ] {
        let found = field
            .parse::<NumberField>()
            .unwrap()
            .contains_square_root(d);
        assert_eq!(found, Some(contains), "{field}");
    }
}
