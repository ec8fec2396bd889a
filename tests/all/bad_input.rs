//! Bad input gives status 2 and a message with the place and the cause, and writes nothing.

use crate::support::Desk;

#[test]
fn each_mistake_in_a_survey_is_named_with_its_line_and_curve() {
    for (body, line, cause) in [
        (
            "f = 'X^4 + Y^4 + Z^4'\ng = 'X^2 + Y^2'",
            5,
            "degenerate conic",
        ),
        ("f = 'X^2*Y^2'\ng = 'X^2 + Y^2 + Z^2'", 4, "singular curve"),
        ("f = 'X^5'\ng = 'X^2 + Y^2 + Z^2'", 4, "wrong degree"),
        ("g = 'X^4 + Y^4 + Z^4'\nf = 'X^2 + Y^2 + Z^2'", 5, "swapped"),
        (
            "equation = 'y^2 = x^7 + 1'\nfeild = 'x^2 + 1'",
            5,
            "unknown key \"feild\"",
        ),
        (
            "equation = 'y^2 = x^7 + 1'\nfield = 'x^4 + 4'",
            5,
            "reducible",
        ),
        (
            "equation = 'y^2 = x^7 + 1'\nexpect = 'SO(3)'",
            5,
            "no group is called",
        ),
        (
            "equation = 'y^2 = x^7 + 1'\nbound = '2^33'",
            5,
            "limit of 2^32",
        ),
        ("equation = 'y^2 = x^999999999'", 4, "limit"),
        ("equation = 7", 4, "must be text"),
        ("f = 'X^4 + Y^4 + Z^4'", 2, "either `f` and `g`"),
        (
            "equation = 'y^2 = x^7 + 1'\n[[curve]]\nname = 'c'\nequation = 'y^2 = x^7 + 2'",
            6,
            "same name",
        ),
    ] {
        let desk = Desk::with(&format!("bound = 100\n[[curve]]\nname = 'c'\n{body}"));
        desk.fails(
            "run s.toml",
            2,
            &[&format!("s.toml:{line}: curve \"c\""), cause],
        );
        assert!(!desk.path("results").exists());
    }
}

#[test]
fn mistakes_in_families_lists_and_syntax_are_named() {
    let family = |rest: &str| format!("bound = 100\n[[family]]\nname = 'm'\n{rest}");
    for (survey, says) in [
        ("bound = 2^16".into(), ["s.toml:1", "in quotes"]),
        ("bound = 100".into(), ["s.toml", "no [[curve]]"]),
        (
            family("equation = 'y^2 = x^7 + a'\nparameters = { a = '0..10^9' }"),
            ["family \"m\"", "limit of 10^9"],
        ),
        (
            family("equation = 'y^2 = x^7 + a'\nparameters = { a = [1], b = [2] }"),
            ["s.toml:2", "b does not occur"],
        ),
        (
            family("equation = 'y^2 = x^5 + a'\nparameters = { a = [1] }"),
            ["s.toml:2", "wrong degree"],
        ),
        (
            family("equation = 'y^2 = x^7 + a'\nparameters = { a = [0.5] }"),
            ["s.toml:5", "fractions as"],
        ),
        (
            "bound = 100\n[[list]]\nname = 'l'\npath = 'none.txt'".into(),
            ["s.toml:4", "cannot read none.txt"],
        ),
        (
            "bound = 100\n[[list]]\nname = 'l'\npath = 'l.txt'".into(),
            ["l.txt:3: curve \"l:3\"", "missing"],
        ),
    ] {
        let desk = Desk::with(&survey);
        desk.write("l.txt", "[x^7+1,0]\n\n[x^7+,0]\n");
        desk.fails("run s.toml", 2, &says);
    }
}

#[test]
fn bare_numbers_keep_every_digit_and_values_of_the_wrong_type_are_named() {
    let family = |parameters: &str| {
        format!(
            "bound = 1e1\n[[family]]\nname = 'm'\nequation = 'y^2 = x^7 + a'\nparameters = {parameters}"
        )
    };
    let long = "123456789012345678901234567890123456789012345";
    let desk = Desk::with(&family(&format!("{{ a = [{long}, 1_000] }}")));
    desk.ok("run s.toml --out r");
    let names: Vec<String> = desk
        .records("r")
        .into_iter()
        .map(|record| record.curve)
        .collect();
    assert_eq!(names, [format!("m:a={long}"), "m:a=1000".into()]);

    for (survey, says) in [
        (
            family("{ a = [true] }"),
            "s.toml:5: family \"m\": parameter \"a\": it must be a decimal number",
        ),
        (family("'a'"), "write it as { a ="),
        (
            format!("screen = 'yes'\n{}", family("{ a = 1 }")),
            "s.toml:1: screen: it must be true or false",
        ),
        (
            family("{ a = 1 }").replace("[[family]]", "[family]"),
            "with double brackets",
        ),
        (family("{ a = 1 }\nscreen = true"), "goes at the top"),
    ] {
        Desk::with(&survey).fails("run s.toml", 2, &[says]);
    }
}

#[test]
fn bad_arguments_and_too_little_memory_are_refused_at_the_start() {
    let desk = Desk::with("bound = '2^26'\n[[curve]]\nname = 'c'\nequation = 'y^2 = x^7 + 1'");
    desk.fails(
        "run s.toml --memory 40M",
        2,
        &["curve \"c\"", "needs about"],
    );
    assert!(!desk.path("results").exists());
    desk.fails("run none.toml", 2, &["cannot read none.toml"]);
    desk.fails("run s.toml --shard 0/2", 2, &["count from 1"]);
    desk.fails("lpolys --equation y^2=x^7+1 --bound 2^33", 2, &["2^32"]);
    desk.fails(
        "lpolys --equation y^2=x^7+1 --bound 2^32 --memory 23M --threads 2",
        2,
        &["would take about", "years", "needs about"],
    );
    desk.fails("lpolys --equation y^2=x^7 --bound 9", 2, &["singular"]);
    desk.fails("show nowhere", 2, &["no folder"]);
    desk.fails("groups nothing", 2, &["no group"]);
}

#[test]
fn input_as_people_type_it_gives_the_same_results() {
    let survey = |f: &str, g: &str| {
        format!(
            "name = 's'\nbound = 500\n[[curve]]\nname = 'c'\nf = '{f}'\ng = '{g}'\n[[list]]\nname = 'l'\npath = 'l.txt'\n"
        )
    };
    let utf16 = |text: String| {
        format!("\u{feff}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let desk = Desk::with(&survey("X^4 - 2*X*Y*Z^2 + Y^4 + 3*Z^4", "X^2 + Y^2 + Z^2"));
    desk.write("l.txt", "\n\n[2*x^7+1,x]\n");
    desk.ok("run s.toml --out clean");
    desk.write(
        "s.toml",
        utf16(survey("w² = x**4 − 2 x y + y^{4} + 3", "x² + y² + 1 = 0")),
    );
    desk.write(
        "l.txt",
        utf16("equation\n# a comment\nY^2 + XY == 2X⁷ + 1\n\n".into()),
    );
    desk.ok("run s.toml --out typed");
    let outcomes = |dir| {
        desk.records(dir)
            .into_iter()
            .map(|record| (record.curve, record.outcome))
            .collect::<Vec<_>>()
    };
    assert_eq!(outcomes("typed"), outcomes("clean"));
}
