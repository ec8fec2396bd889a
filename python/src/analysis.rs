//! A verdict, and finding one from a table.

use crate::work::{Work, exception, quietly};
use pyo3::prelude::*;
use satotate::report::{self, Figure};
use satotate::units::parse_bound;
use satotate::{Error, IdentifyOptions, Options, Result, TableRow};
use std::path::PathBuf;
use std::sync::Arc;

pub fn identify_options(
    bound: Option<String>,
    field: Option<String>,
    compute: &Options,
) -> Result<IdentifyOptions> {
    let mut options = IdentifyOptions::default();
    options.compute = *compute;
    options.bound = bound.as_deref().map(parse_bound).transpose()?;
    options.field = field.as_deref().map(str::parse).transpose()?;
    if let Some(bound) = options.bound.filter(|&bound| bound <= 3) {
        return Err(Error::Input(format!(
            "there is no odd prime below the bound {bound}"
        )));
    }
    Ok(options)
}

#[pyfunction]
pub fn identify_file(
    py: Python,
    path: PathBuf,
    curve: Option<String>,
    bound: Option<String>,
    field: Option<String>,
    work: &Work,
) -> PyResult<Analysis> {
    work.run(py, move |compute, _| {
        let polynomials = satotate::read_l_polynomials(&path, curve.as_deref())?;
        let options = identify_options(bound, field, compute)?;
        Ok(satotate::identify(&polynomials, &options)?.into())
    })
}

#[derive(FromPyObject)]
pub struct GivenRow {
    curve: Option<String>,
    p: i64,
    coefficients: Option<[i64; 3]>,
}

#[pyfunction]
pub fn identify_rows(
    py: Python,
    rows: Vec<GivenRow>,
    curve: Option<String>,
    bound: Option<String>,
    field: Option<String>,
    work: &Work,
) -> PyResult<Analysis> {
    let convert = |GivenRow {
                       curve,
                       p,
                       coefficients,
                   }| TableRow {
        curve,
        p,
        coefficients,
    };
    let rows: Vec<TableRow> = rows.into_iter().map(convert).collect();
    work.run(py, move |compute, _| {
        let polynomials = satotate::check_l_polynomials(&rows, curve.as_deref())?;
        let options = identify_options(bound, field, compute)?;
        Ok(satotate::identify(&polynomials, &options)?.into())
    })
}

fn parse_figure(name: &str) -> Result<Figure> {
    let refusal = |_| {
        Error::Input(format!(
            "there is no figure {name:?}: choose histograms or convergence"
        ))
    };
    clap::ValueEnum::from_str(name, false).map_err(refusal)
}

#[pyclass(frozen, module = "satotate._native")]
pub struct Analysis(Arc<satotate::Analysis>);

impl From<satotate::Analysis> for Analysis {
    fn from(analysis: satotate::Analysis) -> Self {
        Self(analysis.into())
    }
}

#[pymethods]
impl Analysis {
    /// From [`Self::to_bytes`], for `pickle`.
    #[new]
    fn new(bytes: &[u8]) -> PyResult<Self> {
        let refusal = |_| exception(Error::Input("this is not a verdict of this version".into()));
        let analysis: satotate::Analysis = postcard::from_bytes(bytes).map_err(refusal)?;
        Ok(analysis.into())
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        postcard::to_stdvec(&*self.0).map_err(|error| exception(Error::Failure(error.to_string())))
    }

    fn json(&self, py: Python) -> PyResult<String> {
        let analysis = self.0.clone();
        quietly(py, move || Ok(report::analysis_json(&analysis)))
    }

    fn densities(&self) -> Vec<(String, f64)> {
        let events = satotate::Event::all().iter().map(ToString::to_string);
        events
            .zip(self.0.summary.densities.iter().copied())
            .collect()
    }

    fn page(&self, py: Python) -> PyResult<String> {
        let analysis = self.0.clone();
        quietly(py, move || Ok(report::analysis_page(&analysis)))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        let analysis = self.0.clone();
        quietly(py, move || report::analysis_html(&analysis))
    }

    fn plot(
        &self,
        py: Python,
        figures: Vec<String>,
        coefficients: Vec<String>,
    ) -> PyResult<String> {
        let analysis = self.0.clone();
        quietly(py, move || {
            let figures: Result<Vec<Figure>> =
                figures.iter().map(|name| parse_figure(name)).collect();
            let numbers = coefficients
                .iter()
                .map(|text| Ok(parse_bound(text)? as usize));
            report::plot(&analysis, &figures?, &numbers.collect::<Result<Vec<_>>>()?)
        })
    }
}
