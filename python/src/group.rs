//! The 410 groups.

use crate::work::{exception, quietly};
use pyo3::prelude::*;
use satotate::{Event, Monomial};

#[pyclass(frozen, module = "satotate._native")]
pub struct Group(&'static satotate::Group);

#[pyfunction]
pub fn all_groups() -> Vec<&'static str> {
    satotate::Group::all()
        .iter()
        .map(satotate::Group::label)
        .collect()
}

#[pymethods]
impl Group {
    #[new]
    fn new(label_or_name: &str) -> PyResult<Self> {
        satotate::Group::find(label_or_name)
            .map(Self)
            .map_err(exception)
    }

    fn label(&self) -> &'static str {
        self.0.label()
    }

    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn identity_component(&self) -> &'static str {
        self.0.identity_component()
    }

    fn component_group(&self) -> &'static str {
        self.0.component_group_name()
    }

    fn component_group_id(&self) -> [u32; 2] {
        self.0.component_group()
    }

    /// The exponents of each monomial, and its moment.
    fn moments(&self, py: Python) -> PyResult<Vec<([usize; 3], i64)>> {
        let group = self.0;
        let exponents = Monomial::all().iter().map(|monomial| monomial.0);
        quietly(py, move || {
            Ok(exponents.zip(group.moments().iter().copied()).collect())
        })
    }

    /// Each event, and the numerator and the denominator of its probability.
    fn densities(&self, py: Python) -> PyResult<Vec<(String, [u32; 2])>> {
        let group = self.0;
        let density = move |&event: &Event| (event.to_string(), group.density(event));
        quietly(py, move || Ok(Event::all().iter().map(density).collect()))
    }

    fn page(&self, py: Python) -> PyResult<String> {
        let group = self.0;
        quietly(py, move || Ok(satotate::report::group_page(group)))
    }
}
