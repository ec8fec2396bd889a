//! A program that uses every public item of the first release. It is never edited to suit a later one.

use satotate::{
    Backend, Batch, ConicPoints, Curve, Error, Estimate, EulerFactor, Event, Forecast, Group,
    HaarSampler, Identification, Identifier, LPolynomial, LPolynomials, LSeries, Match, Method,
    Monomial, NumberField, Observer, Options, Outcome, Record, Records, Result, Results,
    RunOptions, Sample, Shard, Statistics, Status, Summary, Survey, Verdict, Verification,
    VerifyOptions, merge, verify,
};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const UNITARY: &str = "y^2 = x^7 + 3x^5 + 4x^3 + 2x";

fn options() -> Options {
    let mut options = Options::default();
    options.method = Method::Paper;
    options.memory = 1 << 30;
    options.backend = Backend::named("portable").unwrap();
    options
}

fn polynomials(curve: &Curve, bound: u64) -> Result<Vec<LPolynomial>> {
    let stream: LPolynomials = curve.l_polynomials(0..bound, &options())?;
    let batches: Vec<Batch> = stream.collect::<Result<_>>()?;
    assert_eq!(batches.last().map(|batch| batch.end), Some(bound));
    assert!(batches.iter().all(|batch| batch.bad_primes.is_sorted()));
    Ok(batches
        .into_iter()
        .flat_map(|batch| batch.polynomials)
        .collect())
}

#[test]
fn curves_and_their_series() -> Result<()> {
    assert!(Backend::available().contains(&Backend::default()));
    assert_eq!(options().backend.name(), "portable");
    assert_eq!(Method::default(), Method::Half);

    let fermat = Curve::from_conic("X^4 + Y^4 + Z^4", "X^2 + Y^2 + Z^2")?;
    assert_eq!(
        fermat.to_string(),
        "X^2 + Y^2 + Z^2 = 0, w^2 = X^4 + Y^4 + Z^4"
    );
    match fermat.conic_points() {
        ConicPoints::Obstructed { places, complete } => assert!(complete && places == ["2", "inf"]),
        ConicPoints::Exist | ConicPoints::Unknown => panic!("the sum of three squares has no zero"),
    }

    // Over F_3 the right side is always 1, so there are 7 points.
    let curve = Curve::from_equation("y^2 = x^7 - x + 1")?;
    let at_three = polynomials(&curve, 100)?[0];
    let [a1, a2, a3]: [i64; 3] = at_three.coefficients();
    assert_eq!((at_three.p(), a1), (3u32, 3));
    assert_eq!(
        at_three.jacobian_order(),
        (28 + 10 * a1 + 4 * a2 + a3) as u128
    );

    let factor: EulerFactor = "2:1+T".parse()?;
    let mut series: LSeries = curve.l_series(4, &[factor], &Options::default())?;
    assert_eq!(series.next().transpose()?, Some(vec![1i64, -1, -3]));
    assert_eq!(series.missing_factors(), &[0u32; 0]);
    Ok(())
}

#[test]
fn errors() {
    fn is_an_error<E: std::error::Error + Send + Sync + 'static>(error: E) -> String {
        error.to_string()
    }
    assert!(
        matches!(Curve::from_equation("y^2 = x^7 + t"), Err(Error::Input(message)) if message.contains("unknown"))
    );
    assert!(matches!(
        Curve::from_equation("y^2 = x^7"),
        Err(Error::Singular(_))
    ));
    assert!(matches!(Group::find("nothing"), Err(Error::Input(_))));
    let mut little = Options::default();
    little.memory = 1;
    assert!(
        Curve::from_equation(UNITARY)
            .unwrap()
            .l_polynomials(0..99, &little)
            .is_err_and(|error| error.is_bad_input())
    );

    let check = Error::Check {
        p: 5,
        cause: "a test",
    };
    let io = Error::Io {
        place: "here".into(),
        source: std::io::ErrorKind::NotFound.into(),
    };
    for error in [check, io, Error::Failure("other".into())] {
        assert!(!error.is_bad_input());
        assert!(!is_an_error(error).is_empty());
    }
}

#[test]
fn groups() -> Result<()> {
    let group: &'static Group = Group::find("N(U(3))")?;
    assert_eq!(Group::all().len(), 410);
    assert_eq!(
        (group.label(), group.name(), group.identity_component()),
        ("1.6.B.2.1a", "N(U(3))", "U(3)")
    );
    assert_eq!(group.component_group(), [2u32, 1]);
    let square = Monomial([2, 0, 0]);
    assert_eq!((square.weight(), square.to_string()), (2, "a1^2".into()));
    assert_eq!(Monomial::all()[square.index().unwrap()], square);
    assert_eq!(
        group.moment(square),
        Some(group.moments()[square.index().unwrap()])
    );
    let trace_zero = Event([Some(0), None, None]);
    assert_eq!(
        (Event::all()[0], trace_zero.to_string()),
        (trace_zero, "a1=0".into())
    );
    assert_eq!(group.density(trace_zero), [1u32, 2]);
    assert!(!group.same_distribution(Group::find("U(3)")?));

    let mut identifier = Identifier::default();
    let sampler: HaarSampler = group.haar_samples(1);
    for sample in sampler.take(1000) {
        identifier.push(&sample, 1.0);
    }
    assert_eq!(identifier.identification().label(), Some(group.label()));
    Ok(())
}

#[test]
fn statistics() -> Result<()> {
    let field: NumberField = "x^2 + 1".parse()?;
    assert_eq!(
        (
            field.degree(),
            field.primes_of_degree_one(5),
            field.to_string()
        ),
        (2, 2, "x^2 + 1".into())
    );
    let mut statistics = Statistics::new(Some(field));
    for polynomial in polynomials(&Curve::from_equation(UNITARY)?, 2000)? {
        assert!(Sample::of(&polynomial).coefficients()[0].abs() <= 6.0);
        statistics.push(&polynomial);
    }
    let found: Identification = statistics.identification();
    assert_eq!(
        (found.verdict, found.verdict.as_str()),
        (Verdict::Identified, "identified")
    );
    assert!(found.consistent().eq(["1.6.B.1.1a"]));
    let Match {
        label,
        rank,
        score,
        consistent,
        ..
    } = found.matches[0].clone();
    assert_eq!(
        (label.as_str(), rank, score, consistent),
        ("1.6.B.1.1a", 1u32, 0.0, true)
    );
    assert!(
        [Verdict::Proved, Verdict::Tie]
            .iter()
            .all(|verdict| verdict.is_decided())
    );
    assert!(
        ![Verdict::Undecided, Verdict::TooFewPrimes, Verdict::NoFit]
            .iter()
            .any(|verdict| verdict.is_decided())
    );

    let summary: Summary = statistics.summary(2000);
    let Estimate {
        value,
        standard_error,
        ..
    } = summary.moment(Monomial([2, 0, 0])).unwrap();
    assert!((value - 2.0).abs() < 4.0 * standard_error.unwrap());
    assert_eq!(
        (
            summary.ideals,
            summary.moments.len(),
            summary.densities.len()
        ),
        (2 * summary.primes, 78, 23)
    );
    let saved = serde_json::to_string(&summary).unwrap();
    assert_eq!(
        serde_json::from_str::<Summary>(&saved)
            .unwrap()
            .identification
            .unwrap()
            .verdict,
        found.verdict
    );
    Ok(())
}

#[derive(Default)]
struct Counter(AtomicU64);

impl Observer for Counter {
    fn begin(&self, candidates: u64) {
        self.0.fetch_add(candidates, Relaxed);
    }

    fn advance(&self, _candidates: f64) {}

    fn note(&self, _message: &str) {}
}

#[test]
fn surveys() -> Result<()> {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("s.toml");
    let family = "[[family]]\nname = 'm'\nequation = 'y^2 = x^7 + a*x'\nparameters = { a = '0..2' }\nexpect = 'USp(6)'";
    std::fs::write(&file, format!("bound = 100\n{family}")).unwrap();
    let survey: Survey = Survey::open(&file, Some(600))?;
    assert_eq!(
        (survey.name(), survey.count(), survey.default_folder()),
        ("s", 3, PathBuf::from("results/s"))
    );

    let mut options = RunOptions::default();
    options.compute = Options::default();
    options.checkpoint_interval = Duration::from_secs(1);
    let Forecast {
        candidates,
        seconds,
        memory,
        disk,
        ..
    } = survey.forecast(&options)?;
    assert!(candidates == 3 && seconds > 0.0 && memory > 0 && disk > 0);

    let counter = Counter::default();
    let mut shards = Vec::new();
    for shard in [
        Shard::new(1, 2)?,
        "2/2".parse()?,
        Shard::try_from("2/2".to_owned())?,
    ] {
        assert_eq!((shard.count(), String::from(shard)), (2, shard.to_string()));
        options.shard = Some(shard);
        shards.push(dir.path().join(shard.number().to_string()));
        survey.run(shards.last().unwrap(), &options, &counter)?;
    }
    assert_eq!(counter.0.load(Relaxed), 3);
    let out: &Path = &dir.path().join("merged");
    assert_eq!(merge(&shards[..2], out)?.name(), "s");

    let results: Results = Results::open(out)?;
    let records: Records = results.records()?;
    let statuses: Vec<Status> = records
        .map(|record| record.unwrap().outcome.status)
        .collect();
    assert_eq!(
        statuses,
        [Status::Singular, Status::Complete, Status::Complete]
    );
    assert_eq!(
        [Status::Generic, Status::Failed].map(Status::as_str),
        ["generic", "failed"]
    );
    let record: Record = results.record("m:a=2")?;
    assert!(record.contradicts_expectation() && record.outcome.group().is_some());
    assert_eq!(record.outcome.equations(), "y^2 = x^7 + 2*x");
    let Record {
        index,
        curve,
        parameters,
        expect,
        outcome,
        ..
    } = record;
    assert_eq!(
        (index, curve, expect),
        (2, "m:a=2".into(), Some("1.6.A.1.1a".into()))
    );
    assert_eq!(parameters, [("a".to_owned(), "2".to_owned())]);
    let Outcome {
        f,
        g,
        equation,
        field,
        bound,
        message,
        bad_primes,
        witnesses,
        pointless,
        obstructions,
        summary,
        ..
    } = outcome;
    assert!(
        [f, g, field, message, obstructions]
            .iter()
            .all(Option::is_none)
            && equation.is_some()
    );
    assert_eq!(
        (bound, bad_primes, witnesses, pointless),
        (600, vec![3], vec![], Some("no".into()))
    );

    let mut checking = VerifyOptions::default();
    checking.compute = Options::default();
    checking.sample = Some(3);
    checking.seed = 1;
    checking.below = None;
    let Verification {
        candidates,
        polynomials,
        differences,
        ..
    } = verify(out, &checking, &())?;
    assert_eq!(
        (candidates, polynomials, differences),
        (3, 2 * summary.primes, Vec::<String>::new())
    );
    Ok(())
}
