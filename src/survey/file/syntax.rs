//! What a survey file may say. serde fills these in, and each value keeps its place for messages.

use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};
use std::collections::BTreeMap;
use std::fmt;
use toml::{Spanned, Value};

/// A key that may be absent.
pub type Field<T> = Option<Spanned<T>>;

pub const TOP_KEYS: &[&str] = &[
    "name",
    "description",
    "bound",
    "screen",
    "seek",
    "stages",
    "keep_lpolys",
    "lfunction",
    "conductor_limit",
    "curve",
    "family",
    "list",
];

#[derive(Deserialize)]
pub struct SurveyFile {
    pub name: Field<Name>,
    pub bound: Field<Number>,
    pub screen: Option<Flag>,
    pub seek: Field<Texts>,
    pub stages: Field<Numbers>,
    pub keep_lpolys: Option<Flag>,
    pub lfunction: Option<Flag>,
    pub conductor_limit: Field<Number>,
    #[serde(default)]
    pub curve: Vec<Spanned<Section>>,
    #[serde(default)]
    pub family: Vec<Spanned<Section>>,
    #[serde(default)]
    pub list: Vec<Spanned<Section>>,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Curve,
    Family,
    List,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Curve, Self::Family, Self::List];

    pub fn key(self) -> &'static str {
        match self {
            Self::Curve => "curve",
            Self::Family => "family",
            Self::List => "list",
        }
    }

    /// The keys that a section of this kind may have.
    pub fn keys(self) -> Vec<&'static str> {
        let own: &[&str] = match self {
            Self::Curve => &["f", "g", "equation"],
            Self::Family => &["f", "g", "equation", "parameters", "sample", "seed", "seek"],
            Self::List => &["path", "seek"],
        };
        [&["name", "description", "bound", "field", "expect"], own].concat()
    }
}

/// A `[[curve]]`, `[[family]]` or `[[list]]`.
#[derive(Deserialize)]
pub struct Section {
    pub name: Field<Name>,
    pub bound: Field<Number>,
    pub field: Field<Text>,
    pub expect: Field<Text>,
    pub f: Field<Text>,
    pub g: Field<Text>,
    pub equation: Field<Text>,
    pub parameters: Option<Parameters>,
    pub sample: Field<Number>,
    pub seed: Field<Number>,
    pub path: Field<Text>,
    pub seek: Field<Texts>,
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Text(pub String);

impl TryFrom<Value> for Text {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match value {
            Value::String(text) => Ok(Self(text)),
            other => Err(format!(
                "it must be text in quotes, not {}",
                other.type_str()
            )),
        }
    }
}

/// One text, or a list of them.
#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Texts(pub Vec<String>);

impl TryFrom<Value> for Texts {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let texts = one_or_many(value)
            .into_iter()
            .map(|item| Ok(Text::try_from(item)?.0));
        texts.collect::<Result<_, String>>().map(Self)
    }
}

fn one_or_many(value: Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items,
        single => vec![single],
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Text")]
pub struct Name(pub String);

impl TryFrom<Text> for Name {
    type Error = &'static str;

    fn try_from(Text(text): Text) -> Result<Self, Self::Error> {
        if text.trim().is_empty() {
            Err("it is empty")
        } else {
            Ok(Self(text))
        }
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Flag(pub bool);

impl TryFrom<Value> for Flag {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        value
            .as_bool()
            .map(Self)
            .ok_or("it must be true or false, without quotes")
    }
}

/// A number, bare or in quotes, as text.
#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Number(pub String);

impl TryFrom<Value> for Number {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match value {
            Value::Integer(n) => Ok(Self(n.to_string())),
            Value::String(text) => Ok(Self(text)),
            other => Err(format!(
                "it must be a decimal number, not {}",
                other.type_str()
            )),
        }
    }
}

/// One number, or a list of them.
#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Numbers(pub Vec<String>);

impl TryFrom<Value> for Numbers {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let texts = one_or_many(value)
            .into_iter()
            .map(|item| Ok(Number::try_from(item)?.0));
        texts.collect::<Result<_, String>>().map(Self)
    }
}

/// The values of each parameter.
pub struct Parameters(pub BTreeMap<Spanned<String>, Numbers>);

impl<'de> Deserialize<'de> for Parameters {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct TableOfValues;

        impl<'de> Visitor<'de> for TableOfValues {
            type Value = Parameters;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a table: write it as { a = \"-3..3\" }")
            }

            fn visit_map<M: de::MapAccess<'de>>(self, map: M) -> Result<Parameters, M::Error> {
                BTreeMap::deserialize(de::value::MapAccessDeserializer::new(map)).map(Parameters)
            }
        }

        deserializer.deserialize_map(TableOfValues)
    }
}
