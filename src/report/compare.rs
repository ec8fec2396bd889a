//! Moments side by side: of two curves or groups, or of each curve of a run and one other.

use super::changes::changes;
use super::differences::{Difference, Differences, Statistic};
use super::escape::for_terminal;
use super::headlines::{Headlines, Receiver, chosen, shown, shown_deviation};
use super::limits::{check_memory, written};
use super::numbers::{HEADLINE, exactly, group_or_conclusion, rounded, titled};
use super::show::Format;
use super::table::TextTable;
use crate::error::{Error, Result};
use crate::sato_tate::{Estimate, Event, Group, Monomial};
use crate::store::{Detail, Record, Results};
use crate::wording::format_bound;
use std::io::Write;

/// One side of a comparison.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Side<'a> {
    /// All curves of a folder.
    Run(&'a Results),
    /// One curve.
    Curve(&'a Record),
    /// The exact statistics of a group.
    Group(&'a Group),
}

/// The statistics of a curve or of a group.
struct Profile {
    title: String,
    moments: Vec<Estimate>,
    densities: Vec<f64>,
}

impl Profile {
    fn of_group(group: &Group) -> Self {
        let density = |&event: &Event| {
            let [numerator, denominator] = group.density(event);
            f64::from(numerator) / f64::from(denominator)
        };
        let moments = group.moments().iter().copied().map(exactly).collect();
        Self {
            title: titled(group),
            moments,
            densities: Event::all().iter().map(density).collect(),
        }
    }

    fn of_curve(record: &Record) -> Result<Self> {
        let Record { curve, outcome, .. } = record;
        let summary = &outcome.summary;
        if summary.moments.is_empty() {
            let status = outcome.status.as_str();
            return Err(Error::input(format!(
                "curve {curve:?} has no moments: it is {status}, with no primes"
            )));
        }
        let title = format!(
            "curve {curve:?}, {} primes below {}",
            summary.primes,
            format_bound(outcome.bound)
        );
        Ok(Self {
            title,
            moments: summary.moments.clone(),
            densities: summary.densities.clone(),
        })
    }

    /// A run has one only if it has just one curve, with moments.
    fn of(side: Side) -> Result<Option<Self>> {
        match side {
            Side::Group(group) => Ok(Some(Self::of_group(group))),
            Side::Curve(record) => Self::of_curve(record).map(Some),
            Side::Run(results) => {
                let first_two: Vec<Record> = results
                    .records_with(Detail::Moments)?
                    .take(2)
                    .collect::<Result<_>>()?;
                Ok(if let [only] = &first_two[..] {
                    Self::of_curve(only).ok()
                } else {
                    None
                })
            }
        }
    }
}

/// Choices for [`write_comparison_with`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompareOptions {
    /// All but the table have a row for each statistic, or for each curve and moment.
    pub format: Format,
    /// Empty for all, or for the usual four where a side is a whole run.
    pub moments: Vec<Monomial>,
    /// The limit in bytes.
    pub memory: u64,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            format: Format::Table,
            moments: Vec::new(),
            memory: crate::default_memory(),
        }
    }
}

impl CompareOptions {
    fn moments_or<'a>(&'a self, usual: &'a [Monomial]) -> &'a [Monomial] {
        if self.moments.is_empty() {
            usual
        } else {
            &self.moments
        }
    }
}

/// Writes the moments of A and B side by side. For two runs, it writes what changed from A to B.
/// `memory` is the limit in bytes.
pub fn write_comparison(a: Side, b: Side, memory: u64, out: &mut dyn Write) -> Result<()> {
    write_comparison_with(
        a,
        b,
        &CompareOptions {
            memory,
            ..CompareOptions::default()
        },
        out,
    )
}

/// As [`write_comparison`], in any format and with any moments.
pub fn write_comparison_with(
    a: Side,
    b: Side,
    options: &CompareOptions,
    out: &mut dyn Write,
) -> Result<()> {
    check_memory("a comparison", 0, options.memory)?;
    let comparison = Comparison {
        sides: [a, b],
        profiles: [Profile::of(a)?, Profile::of(b)?],
        options,
    };
    match options.format {
        Format::Table => comparison.write_table(out),
        _ => comparison.export(out),
    }
}

struct Comparison<'a> {
    sides: [Side<'a>; 2],
    profiles: [Option<Profile>; 2],
    options: &'a CompareOptions,
}

impl Comparison<'_> {
    fn title(&self, side: usize) -> String {
        match (self.sides, self.sides[side], &self.profiles[side]) {
            ([Side::Run(_), Side::Run(_)], Side::Run(run), _) => run.dir().display().to_string(),
            (_, Side::Run(run), None) => format!("each curve of {}", run.dir().display()),
            (_, _, profile) => profile
                .as_ref()
                .map_or(String::new(), |profile| profile.title.clone()),
        }
    }

    /// Hands on each curve of the side that is a run. For two runs it returns a line that counts the changes.
    fn each_curve(&self, receive: &mut Receiver) -> Result<Option<String>> {
        let monomials = self.options.moments_or(&HEADLINE);
        let (run, other, is_run_first) = match (self.sides, &self.profiles) {
            ([Side::Run(a), Side::Run(b)], _) => {
                return changes(a, b, monomials, self.options.memory, receive).map(Some);
            }
            ([Side::Run(run), _], [_, Some(other)]) => (run, other, true),
            ([_, Side::Run(run)], [Some(other), _]) => (run, other, false),
            _ => return Ok(None),
        };
        let fixed = chosen(monomials, &other.moments);
        for record in run.records_with(Detail::Moments)? {
            let record = record?;
            let own = chosen(monomials, &record.outcome.summary.moments);
            let [a, b] = if is_run_first {
                [&own, &fixed]
            } else {
                [&fixed, &own]
            };
            receive(&record.curve, a, b, group_or_conclusion(&record.outcome))?;
        }
        Ok(None)
    }

    fn write_table(&self, out: &mut dyn Write) -> Result<()> {
        let are_runs = matches!(self.sides, [Side::Run(_), Side::Run(_)]);
        let has_profiles = self.profiles.iter().all(Option::is_some);
        if are_runs || !has_profiles {
            let last_heading = if are_runs {
                "change"
            } else {
                "group of the curve"
            };
            let mut lines = Headlines::new(self.options.moments_or(&HEADLINE), last_heading);
            let counts = self.each_curve(&mut |curve, a, b, note| lines.push(curve, a, b, note))?;
            let [a, b] = [0, 1].map(|side| for_terminal(&self.title(side)));
            written(writeln!(out, "A: {a}\nB: {b}"))?;
            written(
                counts
                    .iter()
                    .try_for_each(|counts| writeln!(out, "{counts}")),
            )?;
            if !(are_runs && lines.table.is_empty()) {
                let caveat = if are_runs {
                    ", as if the runs shared no primes"
                } else {
                    ""
                };
                written(writeln!(
                    out,
                    "The columns s.e. give A − B in standard errors{caveat}.\n"
                ))?;
                lines.table.write(out)?;
            }
        }
        if let [Some(a), Some(b)] = &self.profiles {
            let gap = if are_runs { "\n" } else { "" };
            written(write!(
                out,
                "{gap}{}",
                side_by_side(a, b, self.options.moments_or(Monomial::all()))
            ))?;
        }
        Ok(())
    }

    fn export(&self, out: &mut dyn Write) -> Result<()> {
        let has_curves = self.profiles.iter().any(Option::is_none);
        let mut rows = Differences::new(self.options.format, has_curves, out)?;
        if let [Some(a), Some(b)] = &self.profiles {
            let mut push = |statistic, [a, b]: [Option<Estimate>; 2]| {
                rows.push(&Difference {
                    curve: None,
                    statistic,
                    a,
                    b,
                    note: "",
                })
            };
            for &monomial in self.options.moments_or(Monomial::all()) {
                push(
                    Statistic::Moment(monomial),
                    [a, b].map(|side| chosen(&[monomial], &side.moments).pop()),
                )?;
            }
            for (i, &event) in Event::all()
                .iter()
                .enumerate()
                .filter(|_| self.options.moments.is_empty())
            {
                if a.densities[i] + b.densities[i] > 0.0 {
                    let share = |side: &Profile| {
                        Some(Estimate {
                            value: side.densities[i],
                            standard_error: None,
                        })
                    };
                    push(Statistic::Density(event), [a, b].map(share))?;
                }
            }
        } else {
            self.each_curve(&mut |curve, a, b, note| {
                for (i, &monomial) in self.options.moments_or(&HEADLINE).iter().enumerate() {
                    let [a, b] = [a, b].map(|side| side.get(i).copied());
                    rows.push(&Difference {
                        curve: Some(curve),
                        statistic: Statistic::Moment(monomial),
                        a,
                        b,
                        note: &note,
                    })?;
                }
                Ok(())
            })?;
        }
        rows.finish([&self.title(0), &self.title(1)])
    }
}

fn side_by_side(a: &Profile, b: &Profile, monomials: &[Monomial]) -> String {
    let mut moments = TextTable::new(["moment", ">A", ">B", ">A − B", ">in standard errors"]);
    for ((monomial, x), y) in monomials
        .iter()
        .zip(chosen(monomials, &a.moments))
        .zip(chosen(monomials, &b.moments))
    {
        moments.push([
            monomial.to_string(),
            shown(x),
            shown(y),
            rounded(x.value - y.value),
            shown_deviation(x, y),
        ]);
    }
    let mut densities = TextTable::new(["event", ">A", ">B"]);
    for ((event, x), y) in Event::all().iter().zip(&a.densities).zip(&b.densities) {
        if x + y > 0.0 {
            densities.push([event.to_string(), format!("{x:.4}"), format!("{y:.4}")]);
        }
    }
    let densities = if densities.is_empty() {
        String::new()
    } else {
        format!("\n{densities}")
    };
    format!(
        "A: {}\nB: {}\n\n{moments}{densities}",
        for_terminal(&a.title),
        for_terminal(&b.title)
    )
}
