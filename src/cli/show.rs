use super::arguments::MemoryLimit;
use super::output::{self, Ending};
use super::overview::mention_unfinished_run;
use satotate::report::{
    Column, Format, Order, Selection, Tally, sieve_lines, write_curve, write_curves,
    write_latex_moments,
};
use satotate::{Error, Group, Monomial, Result, ResultsSoFar, Status};
use std::path::PathBuf;

/// Show the curves of a results folder, or all about one of them
///
/// Of a run that has not finished, it shows the curves that are done.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate show results/tour
  satotate show results/tour fermat
  satotate show results/family --distinct --component N
  satotate show results/atlas --pointless --sort group --format latex
  satotate show results/tour --format latex --columns curve,group,moments --moments 'a1^2,a1^4,a1^6'")]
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
    /// Only members of this family or list. May be repeated
    #[arg(long, value_name = "NAME")]
    family: Vec<String>,
    /// Only curves with this identity component, by letter or name. May be repeated
    #[arg(long, value_name = "LETTER", value_parser = Group::find_component)]
    component: Vec<&'static Group>,
    /// Only the smallest curve of each group and isomorphism class over the algebraic closure
    #[arg(long)]
    distinct: bool,
    /// The order of the rows
    #[arg(long, value_enum, default_value = "survey")]
    sort: Order,
    /// At most this many rows
    #[arg(long, value_name = "COUNT")]
    limit: Option<usize>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// For LaTeX: what to show, in order [default: curve,verdict,primes,moments,exact,label,equations]
    #[arg(
        long,
        value_name = "LIST",
        value_enum,
        value_delimiter = ',',
        conflicts_with = "curve"
    )]
    columns: Vec<Column>,
    /// For LaTeX: the moments, such as a1^2,a1^4,a1^2*a2 [default: four, or all for one curve]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    moments: Vec<Monomial>,
    #[command(flatten)]
    memory: MemoryLimit,
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        if self.format != Format::Latex && !(self.columns.is_empty() && self.moments.is_empty()) {
            return Err(Error::Input(
                "--columns and --moments go with --format latex".into(),
            ));
        }
        let results = ResultsSoFar::open(&self.dir)?;
        mention_unfinished_run(&results)?;
        let tally = output::print_with(|out| match &self.curve {
            Some(curve) if !self.moments.is_empty() => {
                let record = results.record(curve)?;
                let mut tally = Tally::default();
                tally.push(&record);
                write_latex_moments(&record, &self.moments, out).map(|()| tally)
            }
            Some(curve) => write_curve(&results, curve, self.format, out),
            None => write_curves(&results, &self.selection(), self.format, out),
        })?;
        if self.format == Format::Table && self.curve.is_none() {
            results
                .finished()
                .into_iter()
                .flat_map(sieve_lines)
                .for_each(output::note);
            output::note(tally.totals());
        }
        // Showing succeeded, whatever it shows. It is `run` whose status tells.
        output::alarm(&tally.problem_lines());
        Ok(Ending::Success)
    }

    fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        selection.groups = self.group.clone();
        selection.except = self.except.clone();
        selection.status = self.status;
        selection.only_pointless = self.pointless;
        selection.families = self.family.clone();
        selection.components = self.component.clone();
        selection.only_distinct = self.distinct;
        selection.columns = self.columns.clone();
        selection.moments = self.moments.clone();
        selection.order = self.sort;
        selection.limit = self.limit;
        selection.memory = self.memory.bytes();
        selection
    }
}
