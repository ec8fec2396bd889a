//! From the text of a survey file to its [`SurveyFile`], and from a place in it to a message.

use super::syntax::{Kind, SurveyFile, TOP_KEYS};
use crate::error::{Error, Result};
use crate::wording::{NearMatches, quoted};
use serde::Deserialize;
use std::fmt::Display;
use toml::de::{DeTable, DeValue, Deserializer};

#[derive(Clone, Copy)]
pub struct Document<'a> {
    /// Its name in messages.
    pub file: &'a str,
    pub text: &'a str,
}

impl Document<'_> {
    pub fn read(self) -> Result<SurveyFile> {
        let mut root = DeTable::parse(self.text).map_err(|error| self.syntax_error(&error))?;
        self.check_shape(root.get_ref())?;
        keep_digits(root.get_mut());
        SurveyFile::deserialize(Deserializer::from(root)).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            self.value_fault(offset, error.message())
        })
    }

    /// An error at a place in the file, with its line and the entry that it is in.
    pub fn fault(self, offset: usize, cause: impl Display) -> Error {
        let title = self.locate(offset).title;
        Error::input(format!(
            "{}:{}: {title}{cause}",
            self.file,
            self.line_at(offset)
        ))
    }

    /// The same, with the key whose value is at that place.
    pub fn value_fault(self, offset: usize, cause: impl Display) -> Error {
        match self.locate(offset).key {
            Some(key) => self.fault(offset, format_args!("{key}: {cause}")),
            None => self.fault(offset, cause),
        }
    }

    fn line_at(self, offset: usize) -> usize {
        self.text
            .bytes()
            .take(offset)
            .filter(|&byte| byte == b'\n')
            .count()
            + 1
    }

    fn syntax_error(self, error: &toml::de::Error) -> Error {
        let number = self.line_at(error.span().map_or(0, |span| span.start));
        let line = self.text.lines().nth(number - 1).unwrap_or_default().trim();
        let hint = if line.contains(['“', '”', '‘', '’']) {
            "; use straight quotes"
        } else if line.contains('\u{a0}') {
            "; it has a no-break space"
        } else if line.contains('\\') {
            "; put LaTeX in single quotes"
        } else if line.contains(['^', '/']) && !line.contains(['"', '\'']) {
            "; put the value in quotes"
        } else {
            ""
        };
        Error::input(format!(
            "{}:{number}: {}, in {}{hint}",
            self.file,
            error.message(),
            quoted(line)
        ))
    }

    /// Unknown keys and single brackets get better hints here than serde would give.
    fn check_shape(self, root: &DeTable) -> Result<()> {
        self.check_keys(root, TOP_KEYS)?;
        for kind in Kind::ALL {
            let Some(sections) = root.get(kind.key()) else {
                continue;
            };
            let misshapen = || {
                let advice = format!("write each as [[{}]], with double brackets", kind.key());
                self.value_fault(sections.span().start, advice)
            };
            for section in sections.get_ref().as_array().ok_or_else(misshapen)? {
                self.check_keys(
                    section.get_ref().as_table().ok_or_else(misshapen)?,
                    &kind.keys(),
                )?;
            }
        }
        Ok(())
    }

    fn check_keys(self, table: &DeTable, known: &[&str]) -> Result<()> {
        let Some(key) = table
            .keys()
            .find(|key| !known.contains(&key.get_ref().as_ref()))
        else {
            return Ok(());
        };
        let name: &str = key.get_ref();
        let mut near = NearMatches::to(name);
        known.iter().for_each(|other| near.consider(other));
        let hint = if name == "seek" {
            ". Only families and lists are sieved".into()
        } else if TOP_KEYS.contains(&name) {
            ". That key goes at the top of the file".into()
        } else {
            near.hint()
        };
        let cause = format!(
            "unknown key {}: the keys here are {}{hint}",
            quoted(name),
            known.join(", ")
        );
        Err(self.fault(key.span().start, cause))
    }

    /// Parses the file again, which only an error makes necessary.
    fn locate(self, offset: usize) -> Location {
        let Ok(root) = DeTable::parse(self.text) else {
            return Location::default();
        };
        let root = root.get_ref();
        for kind in Kind::ALL {
            let sections = root
                .get(kind.key())
                .and_then(|sections| sections.get_ref().as_array());
            for section in sections.into_iter().flatten() {
                let Some(table) = section.get_ref().as_table() else {
                    continue;
                };
                if section.span().contains(&offset) || key_at(table, offset).is_some() {
                    let name = table.get("name").and_then(|name| name.get_ref().as_str());
                    let title = match name {
                        Some(name) if !name.trim().is_empty() => {
                            format!("{} {}: ", kind.key(), quoted(name))
                        }
                        _ => format!("{}: ", kind.key()),
                    };
                    return Location {
                        title,
                        key: key_at(table, offset),
                    };
                }
            }
        }
        Location {
            title: String::new(),
            key: key_at(root, offset),
        }
    }
}

#[derive(Default)]
struct Location {
    /// Such as `curve "fermat": `. Empty at the top of the file.
    title: String,
    key: Option<String>,
}

/// The key of a table that is at this place, or whose value is.
fn key_at(table: &DeTable, offset: usize) -> Option<String> {
    for (key, value) in table {
        if let Some(inner) = value
            .get_ref()
            .as_table()
            .and_then(|inner| key_at(inner, offset))
            && key.get_ref() == "parameters"
        {
            return Some(format!("parameter {}", quoted(&inner)));
        }
        if key.span().contains(&offset) || value.span().contains(&offset) {
            return Some(key.get_ref().to_string());
        }
    }
    None
}

/// Turns into text each number that serde would round or refuse: decimals, and integers beyond 64 bits.
fn keep_digits(table: &mut DeTable) {
    fn in_value(value: &mut DeValue) {
        match value {
            DeValue::Float(number) => *value = DeValue::String(number.as_str().to_owned().into()),
            DeValue::Integer(number)
                if number.radix() == 10 && number.as_str().parse::<i64>().is_err() =>
            {
                *value = DeValue::String(number.as_str().to_owned().into());
            }
            DeValue::Array(items) => items.iter_mut().for_each(|item| in_value(item.get_mut())),
            DeValue::Table(table) => keep_digits(table),
            _ => {}
        }
    }
    for (_, value) in table.iter_mut() {
        in_value(value.get_mut());
    }
}
