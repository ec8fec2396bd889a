use super::output::{self, Ending};
use satotate::report::{group_listing, group_page, write_groups_json};
use satotate::{Group, Result};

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
    pub fn run(self) -> Result<Ending> {
        let chosen = self.group.as_deref().map(Group::find).transpose()?;
        if self.json {
            let groups = chosen.map_or(Group::all(), std::slice::from_ref);
            output::print_with(|out| write_groups_json(groups, out))?;
        } else {
            output::print(chosen.map_or_else(group_listing, group_page))?;
        }
        Ok(Ending::Success)
    }
}
