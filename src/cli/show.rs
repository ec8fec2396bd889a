use super::output::{self, written};
use crate::error::Result;
use crate::report::export::{Csv, JsonList, LATEX_FOOT, curve_json, latex_head, latex_moments, latex_row};
use crate::report::terminal::{Listing, Tally, curve_page};
use crate::sato_tate::Group;
use crate::store::{Detail, Record, Results, Status};
use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;

/// After a run, more curves than this are counted by group and not listed.
const LISTED: u64 = 40;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
    Latex,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Order {
    /// As in the survey
    Survey,
    /// By name
    #[value(alias = "name")]
    Curve,
    /// By identity component, and then by the number of components
    #[value(alias = "label")]
    Group,
    /// The rarest groups first
    Rarity,
}

/// Show the curves of a results folder, or all about one of them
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
}

/// Says what went wrong, and whether nothing did.
fn sound_alarms(tally: &Tally) -> bool {
    tally.problem_lines().for_each(|line| output::alarm(&line));
    tally.problems == 0
}

/// What `run` and `merge` print at their end.
pub fn overview(results: &Results) -> super::Outcome {
    let mut tally = Tally::default();
    results.records_with(Detail::Groups)?.try_for_each(|record| record.map(|record| tally.push(&record)))?;
    let mut listing = Listing::new();
    if tally.candidates <= LISTED {
        results.records_with(Detail::Moments)?.try_for_each(|record| record.map(|record| listing.push(&record)))?;
    }
    let printed = output::print(if listing.0.is_empty() { tally.by_group() } else { listing.0 });
    let dir = output::shell_word(&results.dir().display().to_string());
    output::note(tally.totals());
    output::note(format_args!(
        "Results are in {dir}. For more, see `satotate show {dir}` and `satotate report {dir}`."
    ));
    if sound_alarms(&tally) { printed } else { Ok(false) }
}

impl Arguments {
    fn keeps(&self, record: &Record) -> bool {
        let is_among = |groups: &[&Group]| record.outcome.group().is_some_and(|group| groups.contains(&group));
        (self.group.is_empty() || is_among(&self.group))
            && !is_among(&self.except)
            && self.status.is_none_or(|status| status == record.outcome.status)
            && (!self.pointless || record.outcome.pointless.as_deref() == Some("yes"))
    }

    /// The chosen rows in order. They are streamed unless they have to be sorted.
    fn rows<'a>(&'a self, results: &Results) -> Result<Box<dyn Iterator<Item = Result<Record>> + 'a>> {
        if let Some(curve) = &self.curve {
            return Ok(Box::new([Ok(results.record(curve)?)].into_iter()));
        }
        let kept = results
            .records_with(Detail::Moments)?
            .filter(|record| record.as_ref().map_or(true, |record| self.keeps(record)));
        if self.sort == Order::Survey {
            return Ok(Box::new(kept));
        }
        let (mut records, mut counts) = (kept.collect::<Result<Vec<_>>>()?, HashMap::new());
        let label = |record: &Record| record.outcome.group().map(Group::label);
        records.iter().for_each(|record| *counts.entry(label(record)).or_insert(0u64) += 1);
        let place = |group: &Group| (group.label().split('.').nth(2), group.component_group(), group.label());
        match self.sort {
            Order::Curve => records.sort_by(|a, b| a.curve.cmp(&b.curve)),
            _ => records.sort_by_cached_key(|record| {
                let rarity = (self.sort == Order::Rarity).then(|| counts[&label(record)]);
                (label(record).is_none(), rarity, record.outcome.group().map(place))
            }),
        }
        Ok(Box::new(records.into_iter().map(Ok)))
    }

    pub fn run(self) -> super::Outcome {
        let (results, mut tally, mut out) = (Results::open(&self.dir)?, Tally::default(), output::stdout());
        let rows = self.rows(&results)?.take(self.limit.unwrap_or(usize::MAX));
        let mut rows = rows.inspect(|record| record.iter().for_each(|record| tally.push(record)));
        match self.format {
            Format::Table | Format::Latex if self.curve.is_some() => {
                let page = if self.format == Format::Table { curve_page } else { latex_moments };
                rows.try_for_each(|record| written(out.write_all(page(&record?).as_bytes())))?;
            }
            Format::Table => {
                let mut listing = Listing::new();
                rows.try_for_each(|record| record.map(|record| listing.push(&record)))?;
                written(write!(out, "{}", listing.0))?;
            }
            Format::Csv => {
                let mut csv = written(Csv::new(&mut out, results.records_with(Detail::Groups)?.parameter_columns()))?;
                rows.try_for_each(|record| written(csv.push(&record?)))?;
                written(csv.finish())?;
            }
            Format::Json => {
                let mut list = written(JsonList::new(&mut out))?;
                rows.try_for_each(|record| written(list.push(&curve_json(&record?))))?;
                written(list.finish())?;
            }
            Format::Latex => {
                written(out.write_all(latex_head().as_bytes()))?;
                rows.try_for_each(|record| written(out.write_all(latex_row(&record?).as_bytes())))?;
                written(out.write_all(LATEX_FOOT.as_bytes()))?;
            }
        }
        drop(rows);
        written(out.flush())?;
        if self.format == Format::Table && self.curve.is_none() {
            output::note(tally.totals());
        }
        // Showing succeeded, whatever it shows. It is `run` whose status tells.
        sound_alarms(&tally);
        Ok(true)
    }
}
