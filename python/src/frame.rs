//! Handing a table to Python, by the Arrow C stream interface.
//!
//! Python's polars could read the Parquet files itself. But that starts its threads, and in a forked
//! child it then waits for them for ever. Taking a stream starts none.

use polars_arrow::array::{Array, StructArray};
use polars_arrow::datatypes::{ArrowDataType, Field};
use polars_arrow::ffi::export_iterator;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use satotate::LPolynomial;
use satotate::polars::prelude::{Column, CompatLevel, DataFrame};

#[pyclass(frozen, module = "satotate._native")]
pub struct Frame(StructArray);

impl From<DataFrame> for Frame {
    fn from(frame: DataFrame) -> Self {
        let mut fields = Vec::new();
        let mut arrays = Vec::new();
        for column in frame.columns() {
            let array = column.clone().rechunk_to_arrow(CompatLevel::newest());
            fields.push(Field::new(
                column.name().clone(),
                array.dtype().clone(),
                true,
            ));
            arrays.push(array);
        }
        let dtype = ArrowDataType::Struct(fields);
        Self(StructArray::new(dtype, frame.height(), arrays, None))
    }
}

impl Frame {
    /// The columns n and c_n, from n = 1.
    pub fn of_series(coefficients: Vec<i64>) -> satotate::Result<Self> {
        let height = coefficients.len();
        let indices: Vec<i64> = (1..=height as i64).collect();
        let columns = vec![
            Column::new("n".into(), indices),
            Column::new("c_n".into(), coefficients),
        ];
        Ok(DataFrame::new(height, columns)?.into())
    }

    /// The columns p, a1, a2, a3. All have 64 bits, so that p² does not wrap below 2^31.
    pub fn of_polynomials(polynomials: &[LPolynomial]) -> satotate::Result<Self> {
        let column = |name: &str, value: fn(&LPolynomial) -> i64| {
            Column::new(
                name.into(),
                polynomials.iter().map(value).collect::<Vec<_>>(),
            )
        };
        let columns = vec![
            column("p", |l| l.p().into()),
            column("a1", |l| l.coefficients()[0]),
            column("a2", |l| l.coefficients()[1]),
            column("a3", |l| l.coefficients()[2]),
        ];
        Ok(DataFrame::new(polynomials.len(), columns)?.into())
    }
}

#[pymethods]
impl Frame {
    /// The interface lets a producer ignore the requested schema.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let field = Field::new("".into(), self.0.dtype().clone(), false);
        let batches = std::iter::once(Ok(self.0.to_boxed()));
        let stream = export_iterator(Box::new(batches), field);
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}
