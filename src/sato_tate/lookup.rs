//! Finding a group by any of the names that people use for it.

use super::catalogue::Group;
use crate::error::{Error, Result};
use crate::wording::{NearMatches, quoted};
use std::collections::HashMap;
use std::sync::LazyLock;

/// The weight and the degree, with which every label starts. The LMFDB also puts them before a name.
const PREFIX: &str = "1.6.";

/// How the label of a connected group ends: its group of components is trivial.
const CONNECTED_SUFFIX: &str = ".1.1a";

static BY_LABEL: LazyLock<HashMap<&str, &Group>> = LazyLock::new(|| {
    Group::all()
        .iter()
        .map(|group| (group.label(), group))
        .collect()
});

impl Group {
    /// The group with this LMFDB label or name. Spaces and braces in a name do not matter.
    /// An identity component, with its factors in any order, names the connected group.
    pub fn find(label_or_name: &str) -> Result<&'static Self> {
        if let Some(group) = BY_LABEL.get(label_or_name.trim()) {
            return Ok(group);
        }
        let wanted = plain(label_or_name);
        let name = wanted.strip_prefix(PREFIX).unwrap_or(&wanted);
        by_name(name)
            .or_else(|| by_loose_label(&wanted))
            .or_else(|| by_identity_component(name))
            .ok_or_else(|| unknown(label_or_name))
    }

    /// The connected group with this identity component, given by its letter or its name.
    pub fn find_component(letter_or_name: &str) -> Result<&'static Self> {
        let text = letter_or_name.trim();
        let by_letter = BY_LABEL.get(&*format!(
            "{PREFIX}{}{CONNECTED_SUFFIX}",
            text.to_uppercase()
        ));
        match by_letter.copied().map_or_else(|| Self::find(text), Ok) {
            Ok(group) if group.is_connected() => Ok(group),
            Ok(group) => Err(Error::input(format!(
                "{} is not connected: its identity component is {}, or {}",
                quoted(text),
                group.letter(),
                group.identity_component()
            ))),
            Err(_) => Err(Error::input(format!(
                "no identity component is called {}: give a letter from A to N, or a name such as U(1)_3",
                quoted(text)
            ))),
        }
    }

    fn is_connected(&self) -> bool {
        self.label().ends_with(CONNECTED_SUFFIX)
    }
}

fn by_name(name: &str) -> Option<&'static Group> {
    Group::all()
        .iter()
        .find(|group| plain(group.name()) == name)
}

/// Case does not matter, and the LMFDB lets the final letter of a label go if it is a.
fn by_loose_label(label: &str) -> Option<&'static Group> {
    let completed = format!("{label}a");
    Group::all().iter().find(|group| {
        group.label().eq_ignore_ascii_case(label) || group.label().eq_ignore_ascii_case(&completed)
    })
}

fn by_identity_component(product: &str) -> Option<&'static Group> {
    let wanted = factors(product);
    Group::all()
        .iter()
        .filter(|group| group.is_connected())
        .find(|group| factors(&plain(group.identity_component())) == wanted)
}

fn unknown(text: &str) -> Error {
    let mut near = NearMatches::to(text);
    for group in Group::all() {
        near.consider(group.name());
        near.consider(group.label());
        if group.is_connected() && plain(group.identity_component()) != plain(group.name()) {
            near.consider(group.identity_component());
        }
    }
    let advice =
        "give a label such as 1.6.B.1.1a or a name such as U(3); `satotate groups` lists them";
    Error::input(format!(
        "no group is called {}: {advice}{}",
        quoted(text),
        near.hint()
    ))
}

/// A name without spaces and without the marks of LaTeX.
fn plain(text: &str) -> String {
    let text = text
        .replace("\\mathrm", "")
        .replace("\\operatorname", "")
        .replace("\\times", "x");
    text.replace(['×', 'X'], "x")
        .replace([' ', '{', '}', '$'], "")
}

/// The factors of a product such as `U(1)xSU(2)^2`, sorted, with powers written out.
fn factors(product: &str) -> Vec<String> {
    let mut factors = Vec::new();
    for factor in product.replace('²', "^2").replace('³', "^3").split('x') {
        let (base, copies) = match factor.split_once('^') {
            Some((base, "2")) => (base, 2),
            Some((base, "3")) => (base, 3),
            _ => (factor, 1),
        };
        factors.extend(std::iter::repeat_n(base.to_uppercase(), copies));
    }
    factors.sort();
    factors
}
