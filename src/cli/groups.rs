use super::output::{self, written};
use crate::report::export::{JsonList, group_json};
use crate::report::terminal::{group_listing, group_page};
use crate::sato_tate::Group;
use std::io::Write;

/// List the 410 Sato–Tate groups, or show the exact statistics of one
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  satotate groups\n  satotate groups 'N(U(3))'\n  satotate groups 1.6.N.432.734a --json"
)]
pub struct Arguments {
    /// An LMFDB label or a name
    #[arg(value_name = "LABEL")]
    group: Option<String>,
    /// Print a JSON list with all moments and densities
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> super::Outcome {
        let chosen = self.group.as_deref().map(Group::find).transpose()?;
        if !self.json {
            return output::print(chosen.map_or_else(|| group_listing().to_string(), group_page));
        }
        let mut out = output::stdout();
        let mut list = written(JsonList::new(&mut out))?;
        written(
            chosen
                .map_or(Group::all(), std::slice::from_ref)
                .iter()
                .try_for_each(|group| list.push(&group_json(group))),
        )?;
        written(list.finish().and_then(|()| out.flush())).map(|()| true)
    }
}
