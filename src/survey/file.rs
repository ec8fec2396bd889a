//! Reading a survey file. Every error names the file, the line, the entry and the cause.

use super::family::{Family, Parameter, SIZE_LIMIT};
use super::keys::{self, Settings};
use super::{Entry, Members, Survey};
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::notation::{Equations, Template, list};
use crate::sato_tate::{Group, NumberField};
use crate::store::{ParameterColumn, Source};
use crate::units::parse_bound;
use crate::wording::{NearMatches, quoted};
use std::collections::HashMap;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// From a list's `path` to its name in messages and its text.
type ListReader<'a> = dyn Fn(&str) -> Result<(String, String)> + 'a;

const TOP: &[&str] = &[
    "name",
    "description",
    "bound",
    "screen",
    "stages",
    "keep_lpolys",
    "curve",
    "family",
    "list",
];
const COMMON: &[&str] = &["name", "description", "bound", "field", "expect"];
const KINDS: [(&str, &[&str]); 3] = [
    ("curve", &["f", "g", "equation"]),
    (
        "family",
        &["f", "g", "equation", "parameters", "sample", "seed"],
    ),
    ("list", &["path"]),
];

/// One table of the file.
struct Section<'a> {
    file: &'a str,
    text: &'a str,
    table: &'a DeTable<'a>,
    start: usize,
    /// Such as `curve "fermat": `.
    title: String,
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
        + 1
}

fn string<'a>(value: &'a DeValue) -> Result<&'a str> {
    value.as_str().ok_or_else(|| {
        Error::input(format!(
            "it must be text in quotes, not {}",
            value.type_str()
        ))
    })
}

/// A number, bare or in quotes, as text.
fn number(value: &DeValue) -> Result<String> {
    match value {
        DeValue::Integer(n) if n.radix() == 10 => Ok(n.as_str().into()),
        DeValue::Float(x) => Ok(x.as_str().into()),
        DeValue::String(text) => Ok(text.to_string()),
        _ => Err(Error::input(format!(
            "it must be a decimal number, not {}",
            value.type_str()
        ))),
    }
}

fn numbers(value: &DeValue) -> Result<Vec<String>> {
    value.as_array().map_or_else(
        || Ok(vec![number(value)?]),
        |items| items.iter().map(|item| number(item.get_ref())).collect(),
    )
}

fn bound(text: &str) -> Result<u64> {
    let too_low = || {
        Error::input(format!(
            "there is no odd prime below {text}; for a power of two write \"2^{text}\""
        ))
    };
    Some(parse_bound(text)?)
        .filter(|&bound| bound > 3)
        .ok_or_else(too_low)
}

fn flag(value: &DeValue) -> Result<bool> {
    value
        .as_bool()
        .ok_or_else(|| Error::input("it must be true or false, without quotes"))
}

impl<'a> Section<'a> {
    fn fault(&self, offset: usize, error: Error) -> Error {
        Error::input(format!(
            "{}:{}: {}{error}",
            self.file,
            line_at(self.text, offset),
            self.title
        ))
    }

    /// Where a key's value is, or else the head of the section.
    fn place(&self, key: &str) -> usize {
        self.table
            .get(key)
            .map_or(self.start, |value| value.span().start)
    }

    fn get<T>(&self, key: &str, read: impl FnOnce(&'a DeValue) -> Result<T>) -> Result<Option<T>> {
        let read = |value: &'a Spanned<DeValue>| {
            read(value.get_ref()).map_err(|error| self.fault(self.place(key), error.within(key)))
        };
        self.table.get(key).map(read).transpose()
    }

    fn require<T>(&self, key: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.fault(self.start, Error::input(format!("`{key}` is missing"))))
    }

    fn check_keys(&self, known: &[&str]) -> Result<()> {
        let Some(key) = self
            .table
            .keys()
            .find(|key| !known.contains(&key.get_ref().as_ref()))
        else {
            return Ok(());
        };
        let mut near = NearMatches::to(key.get_ref());
        known.iter().for_each(|name| near.consider(name));
        let is_misplaced = TOP.contains(&key.get_ref().as_ref());
        let hint = if is_misplaced {
            ". That key goes at the top of the file".into()
        } else {
            near.hint()
        };
        let message = format!(
            "unknown key {}: the keys here are {}{hint}",
            quoted(key.get_ref()),
            known.join(", ")
        );
        Err(self.fault(key.span().start, Error::Input(message)))
    }

    fn name(&self) -> Result<Option<&'a str>> {
        self.get("name", |value| {
            Some(string(value)?)
                .filter(|name| !name.trim().is_empty())
                .ok_or_else(|| Error::input("it is empty"))
        })
    }

    /// The equations, and their text.
    fn template(&self, parameters: &[String]) -> Result<(Template, String)> {
        let texts = (
            self.get("f", string)?,
            self.get("g", string)?,
            self.get("equation", string)?,
        );
        let template = match texts {
            (Some(f), Some(g), None) => Template::cover(f, g, parameters)
                .map_err(|fault| self.equation_fault(fault.is_in_conic, fault.error)),
            (None, None, Some(equation)) => Template::curve(equation, parameters)
                .map_err(|error| self.equation_fault(false, error)),
            _ => {
                return Err(self.fault(
                    self.start,
                    Error::input("give either `f` and `g`, or `equation`"),
                ));
            }
        };
        Ok((template?, keys::family_equations(texts.0, texts.1, texts.2)))
    }

    /// Where to point for an error in the equations.
    fn equation_fault(&self, is_in_conic: bool, error: Error) -> Error {
        let key = if self.table.contains_key("equation") {
            "equation"
        } else if is_in_conic {
            "g"
        } else {
            "f"
        };
        self.fault(self.place(key), error)
    }

    fn curve(&self) -> Result<(Members, u64, String)> {
        let (template, _) = self.template(&[])?;
        let equations = template
            .at(&[])
            .map_err(|error| self.equation_fault(template.has_malformed_conic(), error))?;
        let is_degenerate =
            matches!(&equations, Equations::Cover { g, .. } if !Curve::is_smooth_conic(g));
        let curve =
            Curve::new(equations).map_err(|error| self.equation_fault(is_degenerate, error))?;
        Ok((
            Members::One(curve.equations().clone()),
            1,
            curve.to_string(),
        ))
    }

    fn family(&self) -> Result<(Members, u64, String)> {
        let table = self.get("parameters", |value| {
            value
                .as_table()
                .ok_or_else(|| Error::input("write it as { a = \"-3..3\" }"))
        })?;
        let mut written: Vec<_> = self
            .require("parameters", table.filter(|table| !table.is_empty()))?
            .iter()
            .collect();
        written.sort_by_key(|(name, _)| name.span().start);
        let mut parameters = Vec::<Parameter>::new();
        for (name, values) in written {
            let parameter =
                numbers(values.get_ref()).and_then(|texts| Parameter::new(name.get_ref(), &texts));
            let place = format!("parameter {}", quoted(name.get_ref()));
            parameters.push(
                parameter.map_err(|error| self.fault(name.span().start, error.within(place)))?,
            );
        }
        let size = self.get("sample", |value| parse_bound(&number(value)?))?;
        let seed = self.get("seed", |value| {
            number(value)?
                .parse()
                .map_err(|_| Error::input("it must be a whole number from 0"))
        })?;
        if seed.is_some() {
            self.require("sample", size)?;
        }
        let (template, text) = self.template(
            &parameters
                .iter()
                .map(|parameter| parameter.name.clone())
                .collect::<Vec<_>>(),
        )?;
        let (family, count) = Family::new(
            template,
            parameters,
            size.map(|size| (size, seed.unwrap_or(0))),
        )
        .map_err(|error| self.fault(self.start, error))?;
        Ok((Members::Family(Box::new(family)), count, text))
    }

    fn list(
        &self,
        name: &str,
        source: &mut Source,
        read: &ListReader,
        remarks: &mut Vec<String>,
    ) -> Result<(Members, u64, String)> {
        let path = self.require("path", self.get("path", string)?)?;
        let (file, text) = read(path).map_err(|error| self.fault(self.place("path"), error))?;
        let list::Checked {
            count,
            remarks: own,
        } = list::check(&file, name, &text)?;
        remarks.extend(own);
        source.lists.insert(path.into(), text);
        Ok((Members::List(path.into()), count, String::new()))
    }

    /// The entries below the top of the file, in the order written.
    fn children(&self) -> Result<Vec<(&'static str, Section<'a>)>> {
        let mut children = Vec::new();
        for (kind, keys) in KINDS {
            let misshapen =
                || Error::input(format!("write each as [[{kind}]], with double brackets"));
            for item in self
                .get(kind, |value| value.as_array().ok_or_else(misshapen))?
                .into_iter()
                .flatten()
            {
                let table = item
                    .get_ref()
                    .as_table()
                    .ok_or_else(|| self.fault(item.span().start, misshapen()))?;
                let mut child = Section {
                    table,
                    start: item.span().start,
                    title: format!("{kind}: "),
                    ..*self
                };
                if let Some(name) = child.name()? {
                    child.title = format!("{kind} {}: ", quoted(name));
                }
                child.check_keys(&[COMMON, keys].concat())?;
                children.push((kind, child));
            }
        }
        children.sort_by_key(|(_, child)| child.start);
        Ok(children)
    }
}

fn syntax_error(file: &str, text: &str, error: &toml::de::Error) -> Error {
    let number = line_at(text, error.span().map_or(0, |span| span.start));
    let line = text.lines().nth(number - 1).unwrap_or_default().trim();
    let hint = match () {
        () if line.contains(['“', '”', '‘', '’']) => "; use straight quotes",
        () if line.contains('\\') => "; put LaTeX in single quotes",
        () if line.contains(['^', '/']) && !line.contains(['"', '\'']) => {
            "; put the value in quotes"
        }
        () => "",
    };
    Error::input(format!(
        "{file}:{number}: {}, in {}{hint}",
        error.message(),
        quoted(line)
    ))
}

pub fn parse(mut source: Source, file: &str, read_list: &ListReader) -> Result<Survey> {
    let text = &source.text.clone();
    let table = DeTable::parse(text).map_err(|error| syntax_error(file, text, &error))?;
    let top = Section {
        file,
        text,
        table: table.get_ref(),
        start: 0,
        title: String::new(),
    };
    top.check_keys(TOP)?;
    source.name = top.name()?.map_or(source.name, String::from);
    let read_bound = |section: &Section| section.get("bound", |value| bound(&number(value)?));
    let default_bound = read_bound(&top)?;
    let (screen, keep_lpolys) = (
        top.get("screen", flag)?.unwrap_or(false),
        top.get("keep_lpolys", flag)?.unwrap_or(true),
    );
    let stages = top.get("stages", |value| {
        let stages = numbers(value)?
            .iter()
            .map(|text| bound(text))
            .collect::<Result<Vec<_>>>()?;
        Some(stages)
            .filter(|stages| stages.is_sorted_by(|a, b| a < b))
            .ok_or_else(|| Error::input("the bounds must increase"))
    })?;
    let stages = stages.unwrap_or_default();

    let (mut entries, children) = (Vec::new(), top.children()?);
    let mut remarks = Vec::new();
    for (kind, section) in &children {
        let name = section.require("name", section.name()?)?;
        let own_bound = read_bound(section)?;
        let bound = section.require(
            "bound",
            source
                .bound
                .or(own_bound)
                .or(default_bound)
                .or(stages.last().copied()),
        )?;
        let field = section.get("field", |value| string(value)?.parse::<NumberField>())?;
        let expect = section.get("expect", |value| Group::find(string(value)?))?;
        let (members, count, equations) = match *kind {
            "curve" => section.curve()?,
            "family" => section.family()?,
            _ => section.list(name, &mut source, read_list, &mut remarks)?,
        };
        let key = keys::of_entry(
            &equations,
            &Settings {
                field: field.as_ref(),
                bound,
                screen,
                stages: &stages,
                keep_lpolys,
            },
        );
        entries.push(Entry {
            name: name.into(),
            members,
            count,
            bound,
            field,
            expect,
            key,
            columns: Vec::new(),
        });
    }
    check_names(&entries).map_err(|(i, cause)| {
        children[i]
            .1
            .fault(children[i].1.place("name"), Error::Input(cause))
    })?;

    let parameter_columns = assign_columns(&mut entries);
    let survey = Survey {
        source,
        screen,
        stages,
        keep_lpolys,
        entries,
        parameter_columns,
        remarks,
        origin: None,
    };
    match survey.count() {
        0 => Err(Error::input(format!(
            "{file}: the survey has no [[curve]], [[family]] or [[list]]"
        ))),
        1..=SIZE_LIMIT => Ok(survey),
        count => Err(Error::input(format!(
            "{file}: its {count} candidates are more than the limit of 10^9"
        ))),
    }
}

/// Gives each parameter a column. Families that use the same name share it.
fn assign_columns(entries: &mut [Entry]) -> Vec<ParameterColumn> {
    let names: Vec<String> = entries
        .iter()
        .flat_map(|entry| entry.members.parameters())
        .map(|p| p.name.clone())
        .collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let mut columns: Vec<ParameterColumn> = Vec::new();
    for entry in entries {
        for parameter in entry.members.parameters() {
            let name = ParameterColumn::name_for(&parameter.name, &names);
            entry.columns.push(name.clone());
            match columns.iter_mut().find(|column| column.name == name) {
                Some(column) => column.integral &= parameter.is_integral(),
                None => columns.push(ParameterColumn {
                    name,
                    integral: parameter.is_integral(),
                }),
            }
        }
    }
    columns
}

/// The first entry whose name, or whose members' names, could be another's; and why.
fn check_names(entries: &[Entry]) -> Result<(), (usize, String)> {
    let (mut names, mut columns) = (HashMap::new(), HashMap::new());
    for (i, entry) in entries.iter().enumerate() {
        if names.insert(entry.name.as_str(), &entry.members).is_some() {
            return Err((i, "an earlier entry has the same name".into()));
        }
        let Members::Family(family) = &entry.members else {
            continue;
        };
        for Parameter { name, .. } in &family.parameters {
            if let Some(other) = columns
                .insert(name.to_lowercase(), name)
                .filter(|other| *other != name)
            {
                return Err((
                    i,
                    format!(
                        "the parameters {other} and {name} differ only in case, and databases would confuse their columns"
                    ),
                ));
            }
        }
    }
    let clashes = |entry: &Entry| {
        let owner = entry
            .name
            .rsplit_once(':')
            .filter(|(_, rest)| rest.contains('=') || rest.parse::<u64>().is_ok());
        owner
            .and_then(|(owner, _)| names.get(owner))
            .is_some_and(|members| !matches!(members, Members::One(_)))
    };
    entries.iter().position(clashes).map_or(Ok(()), |i| {
        Err((i, "a member of a family or list may have this name".into()))
    })
}
