//! One curve, and its L-polynomials.

use crate::analysis::{Analysis, identify_options};
use crate::frame::Frame;
use crate::lfunction::{Given, LFunction, for_pari};
use crate::work::{Work, exception, locked, quietly};
use pyo3::prelude::*;
use satotate::rug::Rational;
use satotate::units::{parse_bound, parse_positive};
use satotate::{
    Coefficients, ConicPoints, Error, LPolynomial, LPolynomials, Observer, Options, Result,
};
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// p, and a1, a2, a3.
type Row = (u32, [i64; 3]);

fn row(polynomial: &LPolynomial) -> Row {
    (polynomial.p(), polynomial.coefficients())
}

fn parse_prime(text: &str) -> Result<u32> {
    let refusal = |_| Error::Input(format!("{text} is not an odd prime below 2^32"));
    text.parse().map_err(refusal)
}

fn parse_range(start: &str, bound: &str) -> PyResult<Range<u64>> {
    let start = parse_bound(start).map_err(exception)?;
    let bound = parse_bound(bound).map_err(exception)?;
    if start > bound {
        let message = format!("the start {start} is above the bound {bound}");
        return Err(exception(Error::Input(message)));
    }
    Ok(start..bound)
}

fn as_texts(numbers: &[Rational]) -> Vec<String> {
    numbers.iter().map(Rational::to_string).collect()
}

#[pyclass(frozen, module = "satotate._native")]
pub struct Curve(Arc<satotate::Curve>);

#[pymethods]
impl Curve {
    #[staticmethod]
    fn from_equation(py: Python, equation: String) -> PyResult<Self> {
        quietly(py, move || {
            Ok(Self(satotate::Curve::from_equation(&equation)?.into()))
        })
    }

    #[staticmethod]
    fn from_conic(py: Python, f: String, g: String) -> PyResult<Self> {
        quietly(py, move || {
            Ok(Self(satotate::Curve::from_conic(&f, &g)?.into()))
        })
    }

    fn equations(&self) -> String {
        self.0.to_string()
    }

    /// Those of r and q, or of f and g, by name.
    fn coefficients(&self) -> [(&'static str, Vec<String>); 2] {
        match self.0.coefficients() {
            Coefficients::Hyperelliptic { r, q } => [("r", as_texts(&r)), ("q", as_texts(&q))],
            Coefficients::Cover { f, g } => [("f", as_texts(&f)), ("g", as_texts(&g))],
        }
    }

    fn is_pointless(&self, py: Python) -> PyResult<Option<bool>> {
        let curve = self.0.clone();
        Ok(match quietly(py, move || Ok(curve.conic_points()))? {
            ConicPoints::Exist => Some(false),
            ConicPoints::Obstructed { .. } => Some(true),
            ConicPoints::Unknown => None,
        })
    }

    fn moduli(&self, py: Python) -> PyResult<Vec<String>> {
        let curve = self.0.clone();
        quietly(py, move || Ok(as_texts(&curve.moduli())))
    }

    /// None at a bad prime.
    fn lpolynomial(&self, py: Python, p: String) -> PyResult<Option<Row>> {
        let curve = self.0.clone();
        quietly(py, move || {
            let found = curve.l_polynomial(parse_prime(&p)?, &Options::default())?;
            Ok(found.as_ref().map(row))
        })
    }

    fn lpolys(&self, py: Python, start: &str, bound: &str, work: &Work) -> PyResult<Frame> {
        let curve = self.0.clone();
        let primes = parse_range(start, bound)?;
        work.run(py, move |options, progress| {
            let mut stream = curve.l_polynomials(primes, options)?;
            let mut polynomials = Vec::new();
            while let Some(batch) = stream.next().transpose()? {
                polynomials.extend(batch.polynomials);
                progress.reach(stream.progress());
            }
            Frame::of_polynomials(&polynomials)
        })
    }

    fn stream(&self, py: Python, start: &str, bound: &str, work: &Work) -> PyResult<Stream> {
        let curve = self.0.clone();
        let primes = parse_range(start, bound)?;
        let stream = work.run(py, move |options, _| curve.l_polynomials(primes, options))?;
        Ok(Stream(Mutex::new(Some(stream))))
    }

    /// None unless it is proved, and points can be counted.
    fn euler_factor(&self, py: Python, p: String) -> PyResult<Option<Vec<String>>> {
        let curve = self.0.clone();
        quietly(py, move || {
            let found = curve.local_factor(&parse_positive(&p)?, &Options::default())?;
            Ok(found
                .coefficients
                .map(|factor| factor.iter().map(ToString::to_string).collect()))
        })
    }

    fn lfunction(&self, py: Python, given: Given, work: &Work) -> PyResult<LFunction> {
        let curve = self.0.clone();
        work.run(py, move |compute, progress| {
            let found = curve.l_function(&given.options(compute)?, progress)?;
            Ok(LFunction::new(&curve, &found))
        })
    }

    fn lfunction_gp(
        &self,
        py: Python,
        terms: Option<String>,
        given: Given,
        work: &Work,
    ) -> PyResult<String> {
        let curve = self.0.clone();
        work.run(py, move |compute, progress| {
            let terms = terms.as_deref().map(parse_bound).transpose()?;
            let found = curve.l_function(&given.options(compute)?, progress)?;
            for_pari(&curve, &found, terms, compute)
        })
    }

    fn lseries(
        &self,
        py: Python,
        terms: String,
        complete: bool,
        given: Given,
        work: &Work,
    ) -> PyResult<Frame> {
        let curve = self.0.clone();
        work.run(py, move |compute, progress| {
            let terms = parse_bound(&terms)?;
            let options = given.options(compute)?;
            let factors = if complete { curve.completed_factors(&options, progress)? } else { options.factors };
            let mut series = curve.l_series(terms, &factors, compute)?;
            if !series.missing_factors().is_empty() {
                progress.note("the Euler factor is taken as 1 at 2; euler= supplies it, and complete=True finds it");
            }
            let mut coefficients = Vec::new();
            while let Some(run) = series.next().transpose()? {
                coefficients.extend(run);
                progress.reach(series.progress());
            }
            Frame::of_series(coefficients)
        })
    }

    fn identify(
        &self,
        py: Python,
        bound: Option<String>,
        field: Option<String>,
        work: &Work,
    ) -> PyResult<Analysis> {
        let curve = self.0.clone();
        work.run(py, move |options, progress| {
            let options = identify_options(bound, field, options)?;
            let analysis = curve.identify_with(&options, |stream| {
                progress.reach(stream.progress());
                Ok(())
            })?;
            Ok(analysis.into())
        })
    }
}

/// It is empty at its end, and after an error or an interruption.
#[pyclass(frozen, module = "satotate._native")]
pub struct Stream(Mutex<Option<LPolynomials>>);

#[pymethods]
impl Stream {
    fn next_batch(&self, py: Python, work: &Work) -> PyResult<Option<Vec<Row>>> {
        let Some(mut stream) = locked(&self.0).take() else {
            return Ok(None);
        };
        let (batch, stream) = work.run(py, move |_, progress| {
            progress.reach(stream.progress());
            let batch = stream.next().transpose()?;
            progress.reach(stream.progress());
            Ok((batch, stream))
        })?;
        *locked(&self.0) = batch.is_some().then_some(stream);
        Ok(batch.map(|batch| batch.polynomials.iter().map(row).collect()))
    }
}
