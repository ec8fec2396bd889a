use super::arguments::MemoryLimit;
use super::output::{self, written};
use crate::error::Result;
use crate::report::export::{
    Csv, JsonList, LATEX_FOOT, curve_json, latex_head, latex_moments, latex_row,
};
use crate::report::selection::{Order, RecordStream, Selection};
use crate::report::terminal::{Listing, Tally, curve_page};
use crate::sato_tate::Group;
use crate::store::{Detail, Paths, Record, Results, Status, find_record};
use crate::survey::UnfinishedRun;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
    Latex,
}

/// Show the curves of a results folder, or all about one of them
///
/// Of a run that has not finished, it shows the curves that are done.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate show results/tour
  satotate show results/tour fermat
  satotate show results/atlas --pointless --sort group --format latex")]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
    /// The name of one curve
    curve: Option<String>,
    /// Only curves with this group, by label or name. May be repeated
    #[arg(long, value_name = "LABEL", value_parser = Group::find)]
    group: Vec<&'static Group>,
    /// Leave out curves with this group. May be repeated
    #[arg(long, value_name = "LABEL", value_parser = Group::find)]
    except: Vec<&'static Group>,
    /// Only curves with this status
    #[arg(long, value_enum)]
    status: Option<Status>,
    /// Only curves whose conic has no rational point
    #[arg(long)]
    pointless: bool,
    /// The order of the rows
    #[arg(long, value_enum, default_value = "survey")]
    sort: Order,
    /// At most this many rows
    #[arg(long, value_name = "COUNT")]
    limit: Option<usize>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    #[command(flatten)]
    memory: MemoryLimit,
}

/// Where the records come from.
enum Origin {
    Finished(Results),
    Unfinished(Box<UnfinishedRun>),
}

impl Origin {
    /// Opens a folder, and says so if a run there has not finished.
    fn open(dir: &Path) -> Result<Self> {
        if let Some(run) = UnfinishedRun::open(dir)? {
            let done = run.records().count();
            let dir = dir.display();
            output::note(format_args!(
                "the run in {dir} has not finished: {done} of {} candidates are done",
                run.count()
            ));
            return Ok(Self::Unfinished(Box::new(run)));
        }
        let results = Results::open(dir)?;
        if Paths::of(results.dir()).work().exists() {
            output::note(format_args!(
                "a later run in {} has not finished: these are the results before it",
                dir.display()
            ));
        }
        Ok(Self::Finished(results))
    }

    fn records(&self, detail: Detail) -> Result<RecordStream<'_>> {
        match self {
            Self::Finished(results) => Ok(Box::new(results.records_with(detail)?)),
            Self::Unfinished(run) => Ok(Box::new(run.records())),
        }
    }

    fn parameter_columns(&self) -> Result<Vec<String>> {
        match self {
            Self::Finished(results) => {
                Ok(results.records_with(Detail::Curves)?.parameter_columns())
            }
            Self::Unfinished(run) => Ok(run.parameter_columns()),
        }
    }
}

impl Arguments {
    pub fn run(self) -> super::Outcome {
        let origin = Origin::open(&self.dir)?;
        let selection = Selection {
            groups: self.group.clone(),
            except: self.except.clone(),
            status: self.status,
            only_pointless: self.pointless,
            order: self.sort,
            limit: self.limit.unwrap_or(usize::MAX),
            memory: self.memory.bytes(),
        };
        let rows: RecordStream = match &self.curve {
            Some(curve) => {
                let record = find_record(origin.records(Detail::Moments)?, curve, &self.dir)?;
                Box::new(std::iter::once(Ok(record)).take(selection.limit))
            }
            None => selection.apply(|detail| origin.records(detail))?,
        };
        let mut tally = Tally::default();
        self.print(
            &origin,
            rows.inspect(|record| record.iter().for_each(|record| tally.push(record))),
        )?;
        if self.format == Format::Table && self.curve.is_none() {
            output::note(tally.totals());
        }
        // Showing succeeded, whatever it shows. It is `run` whose status tells.
        tally.problem_lines().for_each(|line| output::alarm(&line));
        Ok(true)
    }

    fn print(&self, origin: &Origin, rows: impl Iterator<Item = Result<Record>>) -> Result<()> {
        let mut out = output::stdout();
        match self.format {
            Format::Table | Format::Latex if self.curve.is_some() => {
                let page = if self.format == Format::Table {
                    curve_page
                } else {
                    latex_moments
                };
                for record in rows {
                    written(out.write_all(page(&record?).as_bytes()))?;
                }
            }
            Format::Table => {
                let mut listing = Listing::new();
                for record in rows {
                    listing.push(&record?)?;
                }
                listing
                    .0
                    .print(&mut |line| written(out.write_all(line.as_bytes())))?;
            }
            Format::Csv => {
                let mut csv = written(Csv::new(&mut out, origin.parameter_columns()?))?;
                for record in rows {
                    written(csv.push(&record?))?;
                }
                written(csv.finish())?;
            }
            Format::Json => {
                let mut list = written(JsonList::new(&mut out))?;
                for record in rows {
                    written(list.push(&curve_json(&record?)))?;
                }
                written(list.finish())?;
            }
            Format::Latex => {
                written(out.write_all(latex_head().as_bytes()))?;
                for record in rows {
                    written(out.write_all(latex_row(&record?).as_bytes()))?;
                }
                written(out.write_all(LATEX_FOOT.as_bytes()))?;
            }
        }
        written(out.flush())
    }
}
