//! The whole L-function.

use pyo3::prelude::*;
use satotate::report;
use satotate::units::parse_positive;
use satotate::{Curve, LFunctionOptions, Options, Result};

/// What the user gave, as the command takes it.
#[derive(FromPyObject)]
pub struct Given {
    euler: Vec<String>,
    conductor: Option<String>,
    limit: Option<String>,
}

impl Given {
    pub fn options(&self, compute: &Options) -> Result<LFunctionOptions> {
        let mut options = LFunctionOptions::default();
        options.compute = *compute;
        options.factors = self
            .euler
            .iter()
            .map(|text| text.parse())
            .collect::<Result<_>>()?;
        options.conductor = self.conductor.as_deref().map(parse_positive).transpose()?;
        if let Some(limit) = &self.limit {
            options.limit = LFunctionOptions::parse_limit(limit)?;
        }
        Ok(options)
    }
}

/// Plain data, so that Python can pickle it.
#[pyclass(frozen, get_all, module = "satotate._native")]
pub struct LFunction {
    json: String,
    page: String,
    html: String,
}

impl LFunction {
    pub fn new(curve: &Curve, found: &satotate::LFunction) -> Self {
        Self {
            json: report::l_function_json(curve, found),
            page: report::l_function_page(curve, found),
            html: report::l_function_html(curve, found),
        }
    }
}

/// The text of `lfunction --format gp`.
pub fn for_pari(
    curve: &Curve,
    found: &satotate::LFunction,
    terms: Option<u64>,
    compute: &Options,
) -> Result<String> {
    let terms = terms.unwrap_or(report::terms_for_pari(found));
    let series = curve.l_series(terms, found.unproved_factors(), compute)?;
    let mut text = Vec::new();
    report::write_gp(curve, found, series, &mut text)?;
    Ok(String::from_utf8_lossy(&text).into())
}
