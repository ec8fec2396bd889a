//! Builds the atlas: runs the searches, confirms the smallest curves at a high bound, tries them
//! over small fields, and writes `surveys/atlas.toml` and the tables in `docs/atlas.md`.
//!
//! Run it from the top of the repository, with `make atlas`. It can be stopped and started again.

use satotate::{Group, Outcome, RunOptions, Survey, Verdict};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const WORK: &str = "results/search";
const BOUND: &str = "2^16";
/// This many curves of each group are taken to the full bound, and tried over each field.
const CONFIRMED: usize = 4;
const QUADRATIC: [i32; 11] = [1, 3, -2, 2, -3, -5, 7, -6, 6, 5, -7];
const HIGHER: [&str; 12] = [
    "x^3 - 2",
    "x^3 - 3",
    "x^3 - 3*x - 1",
    "x^3 - x^2 - 2*x + 1",
    "x^4 + 1",
    "x^4 - x^2 + 1",
    "x^4 - 2",
    "x^4 + 2",
    "x^4 - 3",
    "x^4 + 3",
    "x^6 + 3",
    "x^6 + x^5 + x^4 + x^3 + x^2 + x + 1",
];
/// The generated part of `docs/atlas.md` starts here.
const MARK: &str = "## Counts";

fn run(survey: &Path, out: &Path) -> Result<Vec<Outcome>> {
    eprintln!("running {}", survey.display());
    let results = Survey::open(survey, None)?.run(out, &RunOptions::default(), &())?;
    let outcomes = results
        .records()?
        .map(|record| record.map(|record| record.outcome));
    let is_decided = |outcome: &Outcome| {
        outcome
            .summary
            .identification
            .as_ref()
            .is_some_and(|found| matches!(found.verdict, Verdict::Identified | Verdict::Proved))
    };
    Ok(outcomes
        .filter(|outcome| outcome.as_ref().map_or(true, is_decided))
        .collect::<satotate::Result<_>>()?)
}

/// Curves are ordered by the length of their field's polynomial, and then of their equations.
fn size(outcome: &Outcome) -> (usize, usize, String) {
    (
        outcome.field.as_ref().map_or(0, String::len),
        outcome.equations().len(),
        outcome.equations(),
    )
}

/// The smallest few curves for each group, on each kind of conic.
fn smallest(mut outcomes: Vec<Outcome>, count: usize) -> BTreeMap<(usize, bool), Vec<Outcome>> {
    outcomes.sort_by_cached_key(size);
    let mut best: BTreeMap<_, Vec<Outcome>> = BTreeMap::new();
    for outcome in outcomes {
        let Some(place) = Group::all()
            .iter()
            .position(|group| Some(group) == outcome.group())
        else {
            continue;
        };
        let kept = best
            .entry((place, outcome.pointless.as_deref() == Some("yes")))
            .or_default();
        if kept.len() < count
            && kept
                .iter()
                .all(|other| other.equations() != outcome.equations())
        {
            kept.push(outcome);
        }
    }
    best
}

fn entry(name: &str, outcome: &Outcome, field: Option<&str>) -> String {
    let keys = [
        ("f", outcome.f.as_deref()),
        ("g", outcome.g.as_deref()),
        ("equation", outcome.equation.as_deref()),
        ("field", field),
    ];
    let lines: String = keys
        .into_iter()
        .filter_map(|(key, value)| Some(format!("{key} = \"{}\"\n", value?)))
        .collect();
    format!("\n[[curve]]\nname = \"{name}\"\n{lines}")
}

/// Runs the curves at the atlas's bound, over Q and over each field.
fn confirm(curves: &[Outcome]) -> Result<Vec<Outcome>> {
    let quadratic = QUADRATIC.map(|c| format!("x^2 + {c}"));
    let fields: Vec<_> = [None]
        .into_iter()
        .chain(quadratic.iter().map(String::as_str).chain(HIGHER).map(Some))
        .collect();
    let entries = curves.iter().enumerate().flat_map(|(i, curve)| {
        fields
            .iter()
            .enumerate()
            .map(move |(j, field)| entry(&format!("{i}.{j}"), curve, *field))
    });
    let path = Path::new(WORK).join("confirm.toml");
    fs::write(
        &path,
        format!(
            "bound = \"{BOUND}\"\nkeep_lpolys = false\n{}",
            entries.collect::<String>()
        ),
    )?;
    run(&path, &Path::new(WORK).join("confirm"))
}

/// What was found for one group.
#[derive(Default)]
struct Found {
    with_point: Option<Outcome>,
    pointless: Option<Outcome>,
    base_changed: Option<Outcome>,
}

impl Found {
    fn curves(&self) -> impl Iterator<Item = (&'static str, &Outcome)> {
        let over_field = self
            .base_changed
            .as_ref()
            .filter(|_| self.with_point.is_none() && self.pointless.is_none());
        let kinds = [
            ("with a point", self.with_point.as_ref()),
            ("pointless", self.pointless.as_ref()),
            ("base change", over_field),
        ];
        kinds
            .into_iter()
            .filter_map(|(kind, outcome)| Some((kind, outcome?)))
    }
}

fn survey_text(atlas: &[(&Group, Found)]) -> String {
    let entries = atlas.iter().flat_map(|(group, found)| {
        found.curves().map(|(kind, curve)| {
            entry(
                &format!("{}, {kind}", group.name()),
                curve,
                curve.field.as_deref(),
            ) + &format!("expect = \"{}\"\n", group.label())
        })
    });
    let head = "# Written by `make atlas`. See docs/atlas.md.\nname = \"atlas\"\n\
                description = \"The smallest curve found for each group, on each kind of conic.\"\n";
    format!(
        "{head}bound = \"{BOUND}\"\nkeep_lpolys = false\n{}",
        entries.collect::<String>()
    )
}

fn tables_text(atlas: &[(&Group, Found)], candidates: u64) -> String {
    let names = |with_point: bool, pointless: bool| -> Vec<String> {
        let is_such = |found: &Found| {
            (found.with_point.is_some(), found.pointless.is_some()) == (with_point, pointless)
        };
        atlas
            .iter()
            .filter(|(_, found)| is_such(found))
            .map(|(group, _)| format!("`{}`", group.name()))
            .collect()
    };
    let both = names(true, true).len();
    let with_point = names(true, false);
    let pointless = names(false, true);
    let mut text = format!(
        "{MARK}\n\n| | groups |\n|---|--:|\n| over Q | {} |\n| of those, on a pointless conic | {} |\n| over Q or after base change | {} |\n\n\
         The searches have {candidates} members in all.\n\n## Seen on only one kind of conic\n\n\
         Only on pointless conics ({}): {}.\n\nOnly on conics with a point ({}): {}.\n\n## The curves\n\n\
         | label | group | conic or field | curve | algebra | verdict |\n|---|---|---|---|---|---|\n",
        both + with_point.len() + pointless.len(),
        both + pointless.len(),
        atlas.len(),
        pointless.len(),
        if pointless.is_empty() {
            "none".into()
        } else {
            pointless.join(", ")
        },
        with_point.len(),
        with_point.join(", "),
    );
    for (group, found) in atlas {
        for (kind, curve) in found.curves() {
            let place = curve
                .field
                .as_ref()
                .map_or(kind.into(), |field| format!("over `{field}`"));
            let found = curve.summary.identification.as_ref();
            let verdict = found.map_or("", |found| found.verdict.as_str());
            let endomorphisms = found.and_then(|found| found.endomorphisms.as_ref());
            let algebra =
                endomorphisms.map_or(String::new(), |known| known.algebra.replace('*', ""));
            text += &format!(
                "| {} | `{}` | {place} | `{}` | `{algebra}` | {verdict} |\n",
                group.label(),
                group.name(),
                curve.equations().replace('*', "")
            );
        }
    }
    text
}

fn main() -> Result<()> {
    let searches: BTreeSet<_> = fs::read_dir("surveys/search")?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<_>>()?;
    let mut seen = Vec::new();
    let mut candidates = 0;
    for path in searches
        .iter()
        .map(|path| path.as_path())
        .chain([Path::new("surveys/shimura.toml")])
    {
        let survey = Survey::open(path, None)?;
        candidates += survey.count();
        seen.extend(
            smallest(run(path, &Path::new(WORK).join(survey.name()))?, CONFIRMED)
                .into_values()
                .flatten(),
        );
    }
    let shortlist: Vec<_> = smallest(seen, CONFIRMED).into_values().flatten().collect();
    let (over_q, over_fields) = confirm(&shortlist)?
        .into_iter()
        .partition(|outcome| outcome.field.is_none());

    let mut atlas: BTreeMap<usize, Found> = BTreeMap::new();
    for ((place, pointless), mut curves) in smallest(over_q, 1) {
        let found = atlas.entry(place).or_default();
        *(if pointless {
            &mut found.pointless
        } else {
            &mut found.with_point
        }) = curves.pop();
    }
    for ((place, _), curves) in smallest(over_fields, 1) {
        let found = atlas.entry(place).or_default();
        found.base_changed = curves
            .into_iter()
            .chain(found.base_changed.take())
            .min_by_key(size);
    }
    let atlas: Vec<_> = atlas
        .into_iter()
        .map(|(place, found)| (&Group::all()[place], found))
        .collect();

    fs::write("surveys/atlas.toml", survey_text(&atlas))?;
    let page = fs::read_to_string("docs/atlas.md")?;
    fs::write(
        "docs/atlas.md",
        page.split(MARK).next().unwrap_or_default().to_owned() + &tables_text(&atlas, candidates),
    )?;
    Ok(())
}
