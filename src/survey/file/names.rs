//! Keeping the names of curves, and the columns of parameters, apart.

use crate::store::ParameterColumn;
use crate::survey::definition::{Entry, Members};
use std::collections::HashMap;

pub struct Clash {
    /// The index of the later entry.
    pub entry: usize,
    pub cause: String,
}

/// The first entry whose name, members or parameters could be taken for another's.
pub(in crate::survey) fn first_name_clash(entries: &[Entry]) -> Option<Clash> {
    let mut by_name = HashMap::new();
    let mut parameters = HashMap::new();
    for (i, entry) in entries.iter().enumerate() {
        if by_name
            .insert(entry.name.as_str(), &entry.members)
            .is_some()
        {
            return Some(Clash {
                entry: i,
                cause: "an earlier entry has the same name".into(),
            });
        }
        for name in entry
            .members
            .parameters()
            .iter()
            .map(|parameter| &parameter.name)
        {
            if let Some(other) = parameters.insert(name.to_lowercase(), name)
                && other != name
            {
                let cause = format!(
                    "the parameters {other} and {name} differ only in case, and databases would confuse their columns"
                );
                return Some(Clash { entry: i, cause });
            }
        }
    }

    // Members are called `family:a=1` and `list:7`.
    let could_be_member = |entry: &Entry| {
        let Some((owner, rest)) = entry.name.rsplit_once(':') else {
            return false;
        };
        let has_members = matches!(
            by_name.get(owner),
            Some(Members::Family(_) | Members::List(_))
        );
        has_members && (rest.contains('=') || rest.parse::<u64>().is_ok())
    };
    let entry = entries.iter().position(could_be_member)?;
    Some(Clash {
        entry,
        cause: "a member of a family or list may have this name".into(),
    })
}

/// Gives each parameter a column. Families that use the same name share it.
pub(in crate::survey) fn assign_columns(entries: &mut [Entry]) -> Vec<ParameterColumn> {
    let all_parameters = entries.iter().flat_map(|entry| entry.members.parameters());
    let names: Vec<String> = all_parameters
        .map(|parameter| parameter.name.clone())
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
