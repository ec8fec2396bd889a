//! Random curves, printed as each system prints them. The printers share no code with the reader.

use crate::notation::{Equations, Sparse, list};
use fastrand::Rng;
use rug::{Integer, Rational};

/// How a system writes a polynomial.
struct Dialect {
    variables: [&'static str; 3],
    times: &'static str,
    power: fn(&str, u32) -> String,
    fraction: fn(&Integer, &Integer) -> String,
}

const SAGE: Dialect = Dialect {
    variables: ["x", "y", "z"],
    times: "*",
    power: |x, e| format!("{x}^{e}"),
    fraction: |n, d| format!("{n}/{d}"),
};
const DIALECTS: [Dialect; 9] = [
    SAGE,
    Dialect {
        variables: ["x0", "x1", "x2"],
        ..SAGE
    },
    Dialect {
        variables: ["$.1", "$.2", "$.3"],
        ..SAGE
    },
    Dialect {
        variables: ["t", "u", "v"],
        ..SAGE
    },
    Dialect {
        fraction: |n, d| format!("{n}//{d}"),
        ..SAGE
    },
    Dialect {
        variables: ["x[1]", "x[2]", "x[3]"],
        fraction: |n, d| format!("{n}//{d}"),
        ..SAGE
    },
    Dialect {
        power: |x, e| format!("{x}**{e}"),
        ..SAGE
    },
    Dialect {
        variables: ["X", "Y", "Z"],
        times: r" \, ",
        power: |x, e| format!("{x}^{{{e}}}"),
        fraction: |n, d| format!(r"\frac{{{n}}}{{{d}}}"),
    },
    Dialect {
        variables: ["x_{0}", "x_{1}", "x_{2}"],
        times: r" \\, ",
        power: |x, e| format!("{x}^{{{e}}}"),
        fraction: |n, d| format!(r"\\frac{{{n}}}{{{d}}}"),
    },
];

/// Every monomial, in order, with its coefficient.
struct Dense(Vec<([u32; 4], Rational)>);

impl Dense {
    /// The first coefficient and the last are not zero.
    fn random(rng: &mut Rng, monomials: Vec<[u32; 4]>) -> Self {
        let last = monomials.len().saturating_sub(1);
        let term = |(i, monomial)| {
            let is_zero = i != 0 && i != last && rng.bool();
            let numerator = if is_zero {
                0
            } else {
                rng.i32(1..30) * [1, -1][rng.usize(..2)]
            };
            (
                monomial,
                Rational::from((numerator, [1, 1, 2, 7][rng.usize(..4)])),
            )
        };
        Self(monomials.into_iter().enumerate().map(term).collect())
    }

    fn sparse(&self) -> Sparse {
        self.0.iter().cloned().collect()
    }

    fn list(&self) -> String {
        self.0
            .iter()
            .map(|(_, c)| c.to_string())
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn reversed_list(&self) -> String {
        self.0
            .iter()
            .rev()
            .map(|(_, c)| c.to_string())
            .collect::<Vec<_>>()
            .join(",")
    }

    fn print(&self, dialect: &Dialect) -> String {
        let mut text = String::new();
        for (monomial, c) in self.0.iter().rev().filter(|(_, c)| *c != 0) {
            let size = c.numer().clone().abs();
            let mut factors = vec![if c.is_integer() {
                size.to_string()
            } else {
                (dialect.fraction)(&size, c.denom())
            }];
            for (variable, &exponent) in dialect
                .variables
                .iter()
                .zip(monomial)
                .filter(|(_, e)| **e > 0)
            {
                factors.push(if exponent == 1 {
                    variable.to_string()
                } else {
                    (dialect.power)(variable, exponent)
                });
            }
            text += if *c < 0 { " - " } else { " + " };
            text += &factors.join(dialect.times);
        }
        if text.is_empty() {
            "0".into()
        } else {
            text.trim_start_matches([' ', '+']).into()
        }
    }
}

struct Printed {
    equations: Equations,
    texts: Vec<String>,
}

fn hyperelliptic(rng: &mut Rng) -> Printed {
    let powers = |terms: u32| (0..terms).map(|i| [i, 0, 0, 0]).collect();
    let r_terms = rng.u32(8..=9);
    let q_terms = rng.u32(0..=4);
    let r = Dense::random(rng, powers(r_terms));
    let q = Dense::random(rng, powers(q_terms));
    let mut texts = vec![
        format!("[[{}],[{}]]", r.list(), q.list()),
        format!(
            "C := HyperellipticCurve(R![{}], R![{}]);",
            r.list(),
            q.list()
        ),
        format!("HyperellipticCurve(R([{}]), R([{}]))", r.list(), q.list()),
        format!("[Pol([{}]), Polrev([{}])]", r.reversed_list(), q.list()),
    ];
    for dialect in &DIALECTS {
        let y = dialect.variables[1];
        let y_squared = (dialect.power)(y, 2);
        let [r, q] = [&r, &q].map(|polynomial| polynomial.print(dialect));
        texts.push(format!("{y_squared} + ({q}){}{y} = {r}", dialect.times));
        texts.push(format!(
            "Hyperelliptic Curve over Rational Field defined by {y_squared} + ({q})*{y} = {r}"
        ));
        texts.push(format!("17:17:[{r},{q}]"));
        texts.push(format!("hyperelliptic_curve({r}, {q}) # a comment"));
    }
    Printed {
        equations: Equations::Hyperelliptic {
            q: q.sparse(),
            r: r.sparse(),
        },
        texts,
    }
}

fn cover(rng: &mut Rng) -> Printed {
    let monomials = |d: u32| {
        (0..=d)
            .rev()
            .flat_map(|i| (0..=d - i).map(move |k| [i, d - i - k, k, 0]))
            .collect()
    };
    let f = Dense::random(rng, monomials(4));
    let mut g = Dense::random(rng, monomials(2));
    // A conic has all three variables.
    g.0[3].1 = 5.into();
    let mut texts = vec![format!("[[{}], [{}]]", g.list(), f.list())];
    for dialect in &DIALECTS {
        texts.push(format!("[{}, {}]", g.print(dialect), f.print(dialect)));
        texts.push(format!(
            "{} = 0, w^2 = {}",
            g.print(dialect),
            f.print(dialect)
        ));
    }
    Printed {
        equations: Equations::Cover {
            f: f.sparse(),
            g: g.sparse(),
        },
        texts,
    }
}

#[test]
fn random_curves_read_back_from_every_dialect() {
    let mut rng = Rng::with_seed(40);
    for _ in 0..100 {
        for Printed { equations, texts } in [hyperelliptic(&mut rng), cover(&mut rng)] {
            for text in texts {
                let line = list::lines(&text)
                    .next()
                    .unwrap_or_else(|| panic!("{text} is skipped"));
                let found =
                    list::equations(line.text).unwrap_or_else(|error| panic!("{text}: {error}"));
                assert_eq!(found, equations, "{text}");
            }
        }
    }
}

fn mutated(rng: &mut Rng, text: &str) -> String {
    const PIECES: &str =
        "( ) [ ] { } < > , ; : = ! | // \\ \\\\ # $ . ^ ^99 _ t 0 - \" ' é ⁷ \t \n";
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=chars.len());
        let end = chars.len().min(start + rng.usize(..6));
        let replacement: Vec<char> = match rng.usize(..4) {
            0 => Vec::new(),
            1 => chars[start..end].repeat(rng.usize(2..40)),
            _ => pieces[rng.usize(..pieces.len())].chars().collect(),
        };
        chars.splice(start..end, replacement);
    }
    chars.into_iter().collect()
}

/// Runs `work` on another thread, and fails if it panics or never ends.
fn to_its_end(work: impl FnOnce() + Send + 'static) {
    const FOREVER: std::time::Duration = std::time::Duration::from_secs(120);
    let (done, ended) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        work();
        done.send(()).ok();
    });
    ended
        .recv_timeout(FOREVER)
        .expect("the reader panicked or hangs");
}

#[test]
fn mutated_texts_are_read_or_refused_with_no_panic_and_no_hang() {
    to_its_end(|| {
        let mut rng = Rng::with_seed(41);
        let mut accepted = 0;
        let mut refused = 0;
        for _ in 0..300 {
            for text in [hyperelliptic(&mut rng).texts, cover(&mut rng).texts].concat() {
                let text = mutated(&mut rng, &text);
                if list::check("list", "name", &text).is_err() {
                    refused += 1;
                    continue;
                }
                for equations in
                    list::lines(&text).filter_map(|line| list::equations(line.text).ok())
                {
                    assert_eq!(
                        list::equations(&equations.to_string()).unwrap(),
                        equations,
                        "{text}"
                    );
                    accepted += 1;
                }
            }
        }
        assert!(
            accepted > 1000 && refused > 1000,
            "{accepted} and {refused}"
        );
    });
}

#[test]
fn very_long_and_very_deep_texts_are_refused_with_no_hang() {
    to_its_end(|| {
        for piece in [
            "[",
            "(",
            "[[",
            "1//",
            "\\\\,",
            "x,",
            "t=",
            ":",
            "R!",
            "HyperellipticCurve(",
            "a1",
            "; ",
        ] {
            let repeats = 1_000_000 / piece.len();
            for text in [
                piece.repeat(repeats) + "+",
                piece.repeat(repeats / 2) + "+" + &"]".repeat(repeats / 2),
            ] {
                assert!(list::check("list", "name", &text).is_err(), "{piece}");
            }
        }
    });
}
