//! Between the fields of a row and the columns of a data frame.

use polars::prelude::*;
use std::sync::Arc;

/// A curve's name stands in many rows, and they share its bytes.
pub type Text = Arc<str>;

/// What a cell holds when it is not null.
pub trait Value: Sized + 'static {
    fn series<'a>(values: impl Iterator<Item = Option<&'a Self>>) -> Series;
    fn values(series: &Series) -> PolarsResult<Vec<Option<Self>>>;
}

/// A field of a row: a value, or an optional one.
pub trait Cell: Sized + 'static {
    fn column<'a>(name: &str, cells: impl Iterator<Item = &'a Self>) -> Column;
    fn cells(column: &Column) -> PolarsResult<Vec<Self>>;
}

impl<T: Value> Cell for Option<T> {
    fn column<'a>(name: &str, cells: impl Iterator<Item = &'a Self>) -> Column {
        T::series(cells.map(Option::as_ref))
            .with_name(name.into())
            .into_column()
    }

    fn cells(column: &Column) -> PolarsResult<Vec<Self>> {
        T::values(column.as_materialized_series())
    }
}

impl<T: Value> Cell for T {
    fn column<'a>(name: &str, cells: impl Iterator<Item = &'a Self>) -> Column {
        T::series(cells.map(Some))
            .with_name(name.into())
            .into_column()
    }

    fn cells(column: &Column) -> PolarsResult<Vec<Self>> {
        let values: Option<Vec<T>> = T::values(column.as_materialized_series())?
            .into_iter()
            .collect();
        values.ok_or_else(
            || polars_err!(ComputeError: "a value of the column {} is missing", column.name()),
        )
    }
}

/// Every integer column has 64 bits in the file. A value that its field cannot hold counts as missing.
macro_rules! integer_value {
    ($($type:ty),*) => {$(
        impl Value for $type {
            fn series<'a>(values: impl Iterator<Item = Option<&'a Self>>) -> Series {
                let integers: Int64Chunked = values.map(|value| value.map(|&n| n as i64)).collect();
                integers.into_series()
            }

            fn values(series: &Series) -> PolarsResult<Vec<Option<Self>>> {
                Ok(series.i64()?.iter().map(|n| Self::try_from(n?).ok()).collect())
            }
        }
    )*};
}

integer_value!(u8, u32, u64, i64);

impl Value for f64 {
    fn series<'a>(values: impl Iterator<Item = Option<&'a Self>>) -> Series {
        let floats: Float64Chunked = values.map(Option::<&f64>::copied).collect();
        floats.into_series()
    }

    fn values(series: &Series) -> PolarsResult<Vec<Option<Self>>> {
        Ok(series.f64()?.iter().collect())
    }
}

impl Value for bool {
    fn series<'a>(values: impl Iterator<Item = Option<&'a Self>>) -> Series {
        let flags: BooleanChunked = values.map(Option::<&bool>::copied).collect();
        flags.into_series()
    }

    fn values(series: &Series) -> PolarsResult<Vec<Option<Self>>> {
        Ok(series.bool()?.iter().collect())
    }
}

impl Value for String {
    fn series<'a>(values: impl Iterator<Item = Option<&'a Self>>) -> Series {
        let texts: StringChunked = values.map(|value| value.map(String::as_str)).collect();
        texts.into_series()
    }

    fn values(series: &Series) -> PolarsResult<Vec<Option<Self>>> {
        Ok(series
            .str()?
            .iter()
            .map(|text| text.map(String::from))
            .collect())
    }
}

impl Value for Text {
    fn series<'a>(values: impl Iterator<Item = Option<&'a Self>>) -> Series {
        let texts: StringChunked = values.map(|value| value.map(|text| &**text)).collect();
        texts.into_series()
    }

    fn values(series: &Series) -> PolarsResult<Vec<Option<Self>>> {
        let mut previous = Text::default();
        let mut shared = |text: &str| {
            if *previous != *text {
                previous = text.into();
            }
            previous.clone()
        };
        Ok(series
            .str()?
            .iter()
            .map(|text| text.map(&mut shared))
            .collect())
    }
}

/// A list of primes.
impl Value for Vec<u32> {
    fn series<'a>(values: impl Iterator<Item = Option<&'a Self>>) -> Series {
        let mut lists =
            ListPrimitiveChunkedBuilder::<Int64Type>::new("".into(), 0, 0, DataType::Int64);
        for value in values {
            let primes: Option<Vec<i64>> =
                value.map(|primes| primes.iter().map(|&p| p.into()).collect());
            lists.append_opt_slice(primes.as_deref());
        }
        lists.finish().into_series()
    }

    fn values(series: &Series) -> PolarsResult<Vec<Option<Self>>> {
        let mut lists = Vec::with_capacity(series.len());
        let column = series.list()?.rechunk();
        // All lists lie end to end in one array.
        let all: Vec<Option<u32>> = u32::values(&column.get_inner())?;
        for ends in column.downcast_as_array().offsets().as_slice().windows(2) {
            lists.push(
                all[ends[0] as usize..ends[1] as usize]
                    .iter()
                    .copied()
                    .collect(),
            );
        }
        Ok(lists)
    }
}
