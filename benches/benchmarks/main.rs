//! `make bench`, or `make bench PARTS="curves surveys"`. Compare figures only within one run.

mod curves;
mod haar;
#[path = "../../tests/all/hard_curves.rs"]
mod hard_curves;
mod lfunctions;
mod run;
mod sieve;
mod surveys;
mod turns;
mod verdicts;

/// Each part, and whether it runs by default.
const PARTS: [(&str, fn(), bool); 14] = [
    ("kernels", kernels, true),
    ("curves", curves::stages, true),
    ("special", curves::special, true),
    ("surveys", surveys::families, true),
    ("verdicts", verdicts::cost, true),
    ("scaling", curves::scaling, false),
    ("baseline", turns::against_baseline, false),
    ("passes", turns::passes, false),
    ("shards", turns::shards, false),
    ("million", surveys::million, false),
    ("sieve", sieve::boxes, false),
    ("lfunctions", lfunctions::cost, false),
    ("haar", haar::identification, false),
    ("misleading", verdicts::misleading, false),
];

fn kernels() {
    println!("| back end | kernel | G vector operations/s | of the FMA peak |\n|---|---|--:|--:|");
    for backend in satotate::Backend::available() {
        let rates = satotate::kernel_rates(backend);
        for (name, rate) in &rates {
            println!(
                "| {} | {name} | {:.2} | {:.0}% |",
                backend.name(),
                rate / 1e9,
                100.0 * rate / rates[0].1
            );
        }
    }
}

fn main() {
    let chosen: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"))
        .collect();
    if let Some(unknown) = chosen
        .iter()
        .find(|word| PARTS.iter().all(|(name, ..)| name != word))
    {
        eprintln!(
            "there is no part {unknown:?}; the parts are {:?}",
            PARTS.map(|(name, ..)| name)
        );
        std::process::exit(2);
    }
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    println!(
        "Processor: {}, with {}",
        model.unwrap_or("unknown"),
        satotate::Backend::default().name()
    );
    for (name, part, by_default) in PARTS {
        if chosen.iter().any(|word| word == name) || chosen.is_empty() && by_default {
            println!("\n## {name}\n");
            part();
        }
    }
}
