//! Running a survey, and reading its folder.

use crate::analysis::Analysis;
use crate::frame::Frame;
use crate::work::{Progress, Work, quietly};
use pyo3::prelude::*;
use satotate::report::{self, Tally};
use satotate::units::parse_bound;
use satotate::{Error, Observer, Options, Result, RunOptions, Shard, Survey, Table};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A survey, and where it goes unless the caller says otherwise.
struct Job {
    survey: Survey,
    folder: PathBuf,
    shard: Option<Shard>,
}

impl Job {
    fn of(survey: Survey) -> Self {
        let folder = survey.default_folder();
        Self {
            survey,
            folder,
            shard: None,
        }
    }

    fn at(path: &Path, bound: Option<u64>) -> Result<Self> {
        let Some(dir) = Survey::results_folder_at(path) else {
            return Survey::open(path, bound).map(Self::of);
        };
        let (survey, shard) = Survey::of_results(dir, bound)?;
        Ok(Self {
            survey,
            folder: dir.into(),
            shard,
        })
    }

    fn run(self, out: Option<PathBuf>, compute: &Options, progress: &Progress) -> Result<Results> {
        self.survey
            .remarks()
            .iter()
            .for_each(|remark| progress.note(remark));
        let mut options = RunOptions::default();
        options.compute = *compute;
        options.shard = self.shard;
        // Python may change its directory during the run, or before the results are read.
        let dir = absolute(&out.unwrap_or(self.folder))?;
        Ok(Results(self.survey.run(&dir, &options, progress)?.into()))
    }
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|error| Error::Input(format!("{path:?}: {error}")))
}

/// Runs a survey file, or the survey of a results folder.
#[pyfunction]
pub fn run_path(
    py: Python,
    path: PathBuf,
    out: Option<PathBuf>,
    bound: Option<String>,
    work: &Work,
) -> PyResult<Results> {
    work.run(py, move |compute, progress| {
        let bound = bound.as_deref().map(parse_bound).transpose()?;
        if let Some(bound) = bound.filter(|&bound| bound <= 3) {
            return Err(Error::Input(format!(
                "there is no odd prime below the bound {bound}"
            )));
        }
        Job::at(&path, bound)?.run(out, compute, progress)
    })
}

/// Runs a survey whose keys come as JSON. It is written as TOML, which the manifest records.
#[pyfunction]
pub fn run_tables(
    py: Python,
    json: String,
    out: Option<PathBuf>,
    work: &Work,
) -> PyResult<Results> {
    work.run(py, move |compute, progress| {
        let refusal =
            |cause: String| Error::Input(format!("the survey cannot be written as TOML: {cause}"));
        let tables: toml::Table =
            serde_json::from_str(&json).map_err(|error| refusal(error.to_string()))?;
        let text = toml::to_string(&tables).map_err(|error| refusal(error.to_string()))?;
        Job::of(text.parse()?).run(out, compute, progress)
    })
}

#[pyclass(frozen, module = "satotate._native")]
pub struct Results(Arc<satotate::Results>);

impl Results {
    fn read<T: Send + 'static>(
        &self,
        py: Python,
        task: impl FnOnce(&satotate::Results) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let results = self.0.clone();
        quietly(py, move || task(&results))
    }
}

#[pymethods]
impl Results {
    #[new]
    fn new(py: Python, dir: PathBuf) -> PyResult<Self> {
        quietly(py, move || {
            Ok(Self(satotate::Results::open(&absolute(&dir)?)?.into()))
        })
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn dir(&self) -> &Path {
        self.0.dir()
    }

    fn table(&self, py: Python, name: String) -> PyResult<Frame> {
        self.read(py, move |results| {
            let table = match &*name {
                "curves" => Table::Curves,
                "moments" => Table::Moments,
                "densities" => Table::Densities,
                "matches" => Table::Matches,
                "histograms" => Table::Histograms,
                "convergence" => Table::Convergence,
                "lfunctions" => Table::LFunctions,
                "lpolys" => Table::LPolynomials,
                _ => return Err(Error::Input(format!("there is no table {name:?}"))),
            };
            Ok(results.table(table)?.into())
        })
    }

    fn lpolys_of(&self, py: Python, curve: String) -> PyResult<Frame> {
        self.read(py, move |results| {
            Frame::of_polynomials(&results.l_polynomials(&curve)?)
        })
    }

    fn equations(&self, py: Python, curve: String) -> PyResult<String> {
        self.read(py, move |results| {
            Ok(results.record(&curve)?.outcome.equations())
        })
    }

    fn analysis(&self, py: Python, curve: String) -> PyResult<Analysis> {
        self.read(py, move |results| {
            Ok(results.record(&curve)?.analysis()?.into())
        })
    }

    fn problems(&self, py: Python) -> PyResult<Vec<String>> {
        self.read(py, |results| Ok(Tally::of(results)?.problem_lines()))
    }

    fn overview(&self, py: Python) -> PyResult<String> {
        self.read(py, |results| {
            let mut table = Vec::new();
            let tally = report::write_overview(results, &mut table)?;
            let mut lines = report::sieve_lines(results);
            lines.push(tally.totals());
            Ok(format!(
                "{}{}",
                String::from_utf8_lossy(&table),
                lines.join("\n")
            ))
        })
    }

    fn html(&self, py: Python) -> PyResult<String> {
        self.read(py, report::results_html)
    }

    fn write_report(&self, py: Python, path: PathBuf, work: &Work) -> PyResult<()> {
        let results = self.0.clone();
        work.run(py, move |_, _| report::write_html(&results, &path))
    }
}
