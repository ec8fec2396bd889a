//! Small parts of messages.

/// A longer text is cut short in a message.
const LONGEST_QUOTATION: usize = 60;
/// The least Jaro–Winkler similarity, out of 1, of a name that is worth suggesting.
const LEAST_SIMILARITY: f64 = 0.8;
const MOST_SUGGESTIONS: usize = 3;

/// Text in quotes for a message, cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTATION) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// `2^16` for a large power of two, and else the number.
pub fn format_bound(bound: u64) -> String {
    if bound >= 256 && bound.is_power_of_two() {
        format!("2^{}", bound.ilog2())
    } else {
        bound.to_string()
    }
}

/// `8.5 GB` or `120 MB`, in powers of 1000.
pub fn format_bytes(bytes: u64) -> String {
    const PREFIXES: [&str; 5] = ["", "k", "M", "G", "T"];
    let power = (bytes.max(1).ilog10() as usize / 3).min(PREFIXES.len() - 1);
    let value = bytes as f64 / 1000f64.powi(power as i32);
    let decimals = usize::from(value < 10.0 && power > 0);
    format!("{value:.decimals$} {}B", PREFIXES[power])
}

/// In the largest unit, up to years, of which there are at least two.
pub fn format_seconds(seconds: f64) -> String {
    for (length, unit) in [
        (365.0 * 86_400.0, "years"),
        (86_400.0, "days"),
        (3600.0, "hours"),
        (60.0, "minutes"),
    ] {
        if seconds >= 2.0 * length {
            return format!("{:.1} {unit}", seconds / length);
        }
    }
    format!("{seconds:.1} seconds")
}

/// `1 curve`, `2 curves`.
pub fn counted(count: u64, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// `a`, `a and b`, `a, b and c`.
pub fn in_words(items: &[impl ToString]) -> String {
    let mut words: Vec<String> = items.iter().map(ToString::to_string).collect();
    let last = words.pop().unwrap_or_default();
    if words.is_empty() {
        return last;
    }
    format!("{} and {last}", words.join(", "))
}

/// Collects the few names that are nearest to one that was not found.
pub struct NearMatches {
    wanted: String,
    /// Nearest first.
    best: Vec<NearMatch>,
}

struct NearMatch {
    name: String,
    similarity: f64,
}

impl NearMatches {
    pub fn to(wanted: &str) -> Self {
        Self {
            wanted: comparable(wanted),
            best: Vec::new(),
        }
    }

    pub fn consider(&mut self, name: &str) {
        let similarity = strsim::jaro_winkler(&self.wanted, &comparable(name));
        let place = self
            .best
            .partition_point(|other| other.similarity >= similarity);
        if similarity >= LEAST_SIMILARITY && place < MOST_SUGGESTIONS {
            self.best.insert(
                place,
                NearMatch {
                    name: name.into(),
                    similarity,
                },
            );
            self.best.truncate(MOST_SUGGESTIONS);
        }
    }

    /// `. Did you mean "a" or "b"?`, to end a message with. Empty if nothing is near.
    pub fn hint(&self) -> String {
        if self.best.is_empty() {
            return String::new();
        }
        let names: Vec<String> = self.best.iter().map(|near| quoted(&near.name)).collect();
        format!(". Did you mean {}?", names.join(" or "))
    }
}

/// Case, spaces and the marks of subscripts do not tell names apart.
fn comparable(name: &str) -> String {
    let significant = name.chars().filter(|c| !" _{}".contains(*c));
    significant
        .take(LONGEST_QUOTATION)
        .flat_map(char::to_lowercase)
        .collect()
}
