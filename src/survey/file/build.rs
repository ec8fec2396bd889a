//! From what a survey file says to a checked [`Survey`].

use super::document::Document;
use super::names::{assign_columns, first_name_clash};
use super::syntax::{Field, Kind, Number, Section, SurveyFile, Text};
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::lfunction::LFunctionOptions;
use crate::notation::{Equations, Template, list};
use crate::sato_tate::{Group, NumberField};
use crate::store::Source;
use crate::survey::definition::{Entry, Members, Survey};
use crate::survey::family::{Family, SIEVED_SIZE_LIMIT, SIZE_LIMIT, Sampling};
use crate::survey::keys::{self, Settings};
use crate::survey::parameter::Parameter;
use crate::survey::sieve::{Seek, Sieve};
use crate::units::parse_bound;
use std::collections::BTreeMap;
use toml::Spanned;

pub struct ListText {
    /// Its name in messages.
    pub file: String,
    pub text: String,
}

/// From the `path` of a list to its text.
type ListReader<'a> = dyn Fn(&str) -> Result<ListText> + 'a;

/// The members of one entry.
struct Contents {
    members: Members,
    count: u64,
    /// As they go into the entry's key.
    equations: String,
}

struct Builder<'a> {
    document: Document<'a>,
    read_list: &'a ListReader<'a>,
    /// It replaces every bound in the file.
    forced_bound: Option<u64>,
    default_bound: Option<u64>,
    screen: bool,
    default_seek: Option<Seek>,
    /// The members of the entries so far.
    count: u64,
    stages: Vec<u64>,
    keep_lpolys: bool,
    conductor_limit: Option<u64>,
    lists: BTreeMap<String, String>,
    remarks: Vec<String>,
}

/// `source` has no lists yet, and its name is the one to use if the file gives none.
pub fn build(mut source: Source, file: &str, read_list: &ListReader) -> Result<Survey> {
    let document = Document {
        file,
        text: &source.text,
    };
    let written = document.read()?;
    let mut builder = Builder::new(document, &written, source.bound, read_list)?;

    let mut sections = Vec::new();
    for (kind, of_kind) in [
        (Kind::Curve, written.curve),
        (Kind::Family, written.family),
        (Kind::List, written.list),
    ] {
        sections.extend(of_kind.into_iter().map(|section| (kind, section)));
    }
    sections.sort_by_key(|(_, section)| section.span().start);
    let mut entries = Vec::new();
    for (kind, section) in &sections {
        entries.push(builder.entry(*kind, section)?);
    }
    if let Some(clash) = first_name_clash(&entries) {
        let (_, section) = &sections[clash.entry];
        return Err(document.fault(place(section, &section.get_ref().name), clash.cause));
    }

    let Builder {
        screen,
        stages,
        keep_lpolys,
        conductor_limit,
        lists,
        remarks,
        ..
    } = builder;
    source.lists = lists;
    if let Some(name) = written.name {
        source.name = name.into_inner().0;
    }
    let parameter_columns = assign_columns(&mut entries);
    let survey = Survey {
        source,
        screen,
        stages,
        keep_lpolys,
        conductor_limit,
        entries,
        parameter_columns,
        remarks,
        origin: None,
    };
    check_size(&survey).map_err(|error| error.within(file))?;
    Ok(survey)
}

fn check_size(survey: &Survey) -> Result<()> {
    let unsieved = survey.entries.iter().filter(|entry| entry.sieve.is_none());
    let candidates: u64 = unsieved.map(|entry| entry.count).sum();
    let cause = match survey.count() {
        0 => "the survey has no [[curve]], [[family]] or [[list]]".into(),
        _ if candidates > SIZE_LIMIT => {
            format!("its {candidates} candidates are more than the limit of 10^9")
        }
        1..=SIEVED_SIZE_LIMIT => return Ok(()),
        members => format!("its {members} members are more than the limit of 10^13"),
    };
    Err(Error::Input(cause))
}

/// Where a value is, or else the head of its section.
fn place<T>(section: &Spanned<Section>, field: &Field<T>) -> usize {
    field.as_ref().map_or(section.span(), Spanned::span).start
}

fn text(field: &Field<Text>) -> Option<&str> {
    field.as_ref().map(|text| text.get_ref().0.as_str())
}

fn bound(text: &str) -> Result<u64> {
    match parse_bound(text)? {
        ..=3 => Err(Error::input(format!(
            "there is no odd prime below {text}; for a power of two write \"2^{text}\""
        ))),
        bound => Ok(bound),
    }
}

fn stages(texts: &[String]) -> Result<Vec<u64>> {
    let stages: Vec<u64> = texts
        .iter()
        .map(|text| bound(text))
        .collect::<Result<_>>()?;
    if stages.is_sorted_by(|a, b| a < b) {
        Ok(stages)
    } else {
        Err(Error::input("the bounds must increase"))
    }
}

fn seed(Number(text): &Number) -> Result<u64> {
    text.parse()
        .map_err(|_| Error::input("it must be a whole number from 0"))
}

/// Interprets a value if it is there. An error gets its line and its key.
fn read<T, U>(
    document: Document,
    field: &Field<T>,
    interpret: impl FnOnce(&T) -> Result<U>,
) -> Result<Option<U>> {
    let Some(value) = field else { return Ok(None) };
    match interpret(value.get_ref()) {
        Ok(meaning) => Ok(Some(meaning)),
        Err(error) => Err(document.value_fault(value.span().start, error)),
    }
}

/// None unless the survey asks for L-functions.
fn conductor_limit(document: Document, written: &SurveyFile) -> Result<Option<u64>> {
    /// Seconds for one curve.
    const DEFAULT: u64 = 10u64.pow(10);
    let is_wanted = written.lfunction.as_ref().is_some_and(|flag| flag.0);
    let limit = read(document, &written.conductor_limit, |number| {
        match written.lfunction {
            Some(_) => LFunctionOptions::parse_limit(&number.0),
            None => Err(Error::input("it needs `lfunction = true`")),
        }
    })?;
    Ok(is_wanted.then_some(limit.unwrap_or(DEFAULT)))
}

impl<'a> Builder<'a> {
    fn new(
        document: Document<'a>,
        written: &SurveyFile,
        forced_bound: Option<u64>,
        read_list: &'a ListReader<'a>,
    ) -> Result<Self> {
        let own_bound = read(document, &written.bound, |number| bound(&number.0))?;
        let stages =
            read(document, &written.stages, |numbers| stages(&numbers.0))?.unwrap_or_default();
        Ok(Self {
            document,
            read_list,
            forced_bound,
            default_bound: own_bound.or(stages.last().copied()),
            screen: written.screen.as_ref().is_some_and(|flag| flag.0),
            default_seek: read(document, &written.seek, |names| Seek::parse(&names.0))?,
            count: 0,
            stages,
            keep_lpolys: written.keep_lpolys.as_ref().is_none_or(|flag| flag.0),
            conductor_limit: conductor_limit(document, written)?,
            lists: BTreeMap::new(),
            remarks: Vec::new(),
        })
    }

    fn require<T>(&self, section: &Spanned<Section>, key: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| {
            self.document
                .fault(section.span().start, format_args!("`{key}` is missing"))
        })
    }

    fn entry(&mut self, kind: Kind, section: &Spanned<Section>) -> Result<Entry> {
        let written = section.get_ref();
        let name = self
            .require(section, "name", written.name.as_ref())?
            .get_ref()
            .0
            .clone();
        let own_bound = read(self.document, &written.bound, |number| bound(&number.0))?;
        let bound = self.require(
            section,
            "bound",
            self.forced_bound.or(own_bound).or(self.default_bound),
        )?;
        let field = read(self.document, &written.field, |text| {
            text.0.parse::<NumberField>()
        })?;
        let expect = read(self.document, &written.expect, |text| Group::find(&text.0))?;
        let Contents {
            members,
            count,
            equations,
        } = match kind {
            Kind::Curve => self.curve(section)?,
            Kind::Family => self.family(section)?,
            Kind::List => self.list(section, &name)?,
        };
        let settings = Settings {
            field: field.as_ref(),
            bound,
            screen: self.screen,
            stages: &self.stages,
            keep_lpolys: self.keep_lpolys,
            conductor_limit: self.conductor_limit,
        };
        let key = keys::of_entry(&equations, &settings);
        let sieve = self.sieve(section, &members, &equations)?;
        if count > SIZE_LIMIT && sieve.is_none() {
            let cause = "it has more members than the limit of 10^9; take some with `sample`, or sieve them with `seek`";
            return Err(self.document.fault(section.span().start, cause));
        }
        let first = self.count;
        self.count = first.saturating_add(count);
        Ok(Entry {
            name,
            members,
            first,
            count,
            sieve,
            bound,
            field,
            expect,
            key,
            columns: Vec::new(),
        })
    }

    fn sieve(
        &self,
        section: &Spanned<Section>,
        members: &Members,
        equations: &str,
    ) -> Result<Option<Sieve>> {
        let own_seek = read(self.document, &section.get_ref().seek, |names| {
            Seek::parse(&names.0)
        })?;
        Ok(own_seek
            .or(self.default_seek)
            .and_then(|seek| match members {
                Members::One(_) => None,
                Members::Family(family) => Some(Sieve::new(
                    seek,
                    &format!("{equations} {}", family.describe_members()),
                )),
                Members::List(path) => Some(Sieve::new(seek, &self.lists[path])),
            }))
    }

    /// An error in the equations, at the line of `equation`, or else of `g` or of `f`.
    fn equation_fault(&self, section: &Spanned<Section>, is_in_conic: bool, error: Error) -> Error {
        let Section { f, g, equation, .. } = section.get_ref();
        let culprit = if equation.is_some() {
            equation
        } else if is_in_conic {
            g
        } else {
            f
        };
        self.document.fault(place(section, culprit), error)
    }

    fn template(&self, section: &Spanned<Section>, parameters: &[String]) -> Result<Template> {
        let Section { f, g, equation, .. } = section.get_ref();
        match (text(f), text(g), text(equation)) {
            (Some(f), Some(g), None) => Template::cover(f, g, parameters)
                .map_err(|fault| self.equation_fault(section, fault.is_in_conic, fault.error)),
            (None, None, Some(equation)) => Template::curve(equation, parameters)
                .map_err(|error| self.equation_fault(section, false, error)),
            _ => Err(self.document.fault(
                section.span().start,
                "give either `f` and `g`, or `equation`",
            )),
        }
    }

    fn curve(&self, section: &Spanned<Section>) -> Result<Contents> {
        let template = self.template(section, &[])?;
        let equations = template.at(&[]);
        let equations = equations
            .map_err(|error| self.equation_fault(section, template.has_malformed_conic(), error))?;
        if let Err(error) = Curve::new(equations.clone()) {
            let is_degenerate =
                matches!(&equations, Equations::Cover { g, .. } if !Curve::is_smooth_conic(g));
            return Err(self.equation_fault(section, is_degenerate, error));
        }
        Ok(Contents {
            equations: equations.to_string(),
            members: Members::One(equations),
            count: 1,
        })
    }

    /// In the order written.
    fn parameters(&self, section: &Spanned<Section>) -> Result<Vec<Parameter>> {
        let table = section
            .get_ref()
            .parameters
            .as_ref()
            .filter(|table| !table.0.is_empty());
        let mut written: Vec<_> = self
            .require(section, "parameters", table)?
            .0
            .iter()
            .collect();
        written.sort_by_key(|(name, _)| name.span().start);
        let mut parameters = Vec::new();
        for (name, values) in written {
            let parameter = Parameter::new(name.get_ref(), &values.0);
            parameters.push(
                parameter.map_err(|error| self.document.value_fault(name.span().start, error))?,
            );
        }
        Ok(parameters)
    }

    fn family(&self, section: &Spanned<Section>) -> Result<Contents> {
        let written = section.get_ref();
        let parameters = self.parameters(section)?;
        let size = read(self.document, &written.sample, |number| {
            parse_bound(&number.0)
        })?;
        let seed = read(self.document, &written.seed, seed)?;
        if seed.is_some() {
            self.require(section, "sample", size)?;
        }
        let sampling = size.map(|size| Sampling {
            size,
            seed: seed.unwrap_or(0),
        });

        let names: Vec<String> = parameters
            .iter()
            .map(|parameter| parameter.name.clone())
            .collect();
        let template = self.template(section, &names)?;
        let family = Family::new(template, parameters, sampling);
        let family = family.map_err(|error| self.document.fault(section.span().start, error))?;
        let equations =
            keys::family_equations(text(&written.f), text(&written.g), text(&written.equation));
        Ok(Contents {
            count: family.count,
            members: Members::Family(Box::new(family)),
            equations,
        })
    }

    fn list(&mut self, section: &Spanned<Section>, name: &str) -> Result<Contents> {
        let field = &section.get_ref().path;
        let path = self.require(section, "path", text(field))?;
        let list = (self.read_list)(path)
            .map_err(|error| self.document.fault(place(section, field), error))?;
        let checked = list::check(&list.file, name, &list.text)?;
        self.remarks.extend(checked.remarks);
        self.lists.insert(path.into(), list.text);
        Ok(Contents {
            members: Members::List(path.into()),
            count: checked.count,
            equations: String::new(),
        })
    }
}
