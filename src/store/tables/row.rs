//! Rows as structs. The fields of the struct are the schema of its table, and are matched by name.

use polars::prelude::{DataFrame, PolarsResult};

/// Some columns of a table.
pub trait Columns: Sized + 'static {
    /// Their names, in order.
    const COLUMNS: &[&str];

    fn frame<'a>(rows: impl Iterator<Item = &'a Self> + Clone) -> PolarsResult<DataFrame>;

    /// The frame may have further columns, in any order.
    fn rows(frame: &DataFrame) -> PolarsResult<Vec<Self>>;
}

/// Columns of which one is `curve`.
pub trait Row: Columns {
    /// The name of the curve that the row is about.
    fn curve(&self) -> &str;
}

/// Defines a struct, and makes it [`Columns`] with one for each field.
macro_rules! columns {
    ($(#[$doc:meta])* pub struct $name:ident { $($(#[$field_doc:meta])* pub $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl Columns for $name {
            const COLUMNS: &[&str] = &[$(stringify!($field)),*];

            fn frame<'a>(rows: impl Iterator<Item = &'a Self> + Clone) -> PolarsResult<DataFrame> {
                DataFrame::new_infer_height(vec![
                    $(Cell::column(stringify!($field), rows.clone().map(|row| &row.$field))),*
                ])
            }

            fn rows(frame: &DataFrame) -> PolarsResult<Vec<Self>> {
                $(let mut $field = <$type as Cell>::cells(frame.column(stringify!($field))?)?.into_iter();)*
                Ok(std::iter::from_fn(|| Some(Self { $($field: $field.next()?),* })).collect())
            }
        }
    };
}

/// Likewise for a [`Row`].
macro_rules! row {
    ($(#[$doc:meta])* pub struct $name:ident $fields:tt) => {
        columns! { $(#[$doc])* pub struct $name $fields }

        impl Row for $name {
            fn curve(&self) -> &str {
                &self.curve
            }
        }
    };
}

pub(super) use {columns, row};
