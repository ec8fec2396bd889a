//! Computed L-polynomials stay in the folder until it is pruned.

use crate::support::{Desk, mixed_desk};

#[test]
fn what_an_edit_takes_out_of_the_tables_is_kept_for_later_runs() {
    let another_survey =
        "name = 'mixed'\nbound = 100\n[[curve]]\nname = 'fermat'\nequation = 'y^2 = x^7 + 2'";
    let desk = mixed_desk();
    let original = desk.read("s.toml");
    let with_setting = |setting: &str| format!("{setting}\n{original}");
    let edits = [
        original.replace("bound = 1500", "bound = 300"),
        original.replace("-1..1", "0..1"),
        with_setting("stages = [400]"),
        with_setting("screen = true"),
        with_setting("keep_lpolys = false"),
        another_survey.into(),
    ];
    for (i, edited) in edits.iter().enumerate() {
        desk.ok(&format!("run s.toml --out r{i}"));
        let whole = desk.tables(&format!("r{i}"));
        desk.write("other/s.toml", edited);
        desk.write("other/curves.txt", desk.read("curves.txt"));
        desk.ok(&format!("run other/s.toml --out r{i}"))
            .says("set aside")
            .says("L-polynomials of")
            .says("prune");
        desk.ok(&format!("run other/s.toml --out fresh{i}"));
        assert_eq!(
            desk.tables(&format!("r{i}")),
            desk.tables(&format!("fresh{i}")),
            "{edited}"
        );
        desk.ok(&format!("run s.toml --out r{i}"))
            .computed_nothing();
        assert_eq!(desk.tables(&format!("r{i}")), whole, "{edited}");
    }
}

#[test]
fn a_merge_keeps_what_a_deeper_folder_held() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out r");
    let whole = desk.tables("r");
    desk.ok("run s.toml --shard 1/1 --bound 200 --out low");
    desk.ok("merge low --out r").says("set aside");
    assert_eq!(desk.tables("r"), desk.tables("low"));
    desk.ok("run s.toml --out r").computed_nothing();
    assert_eq!(desk.tables("r"), whole);
}

#[test]
fn prune_frees_what_was_set_aside_and_nothing_else() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out r --bound 300");
    assert!(
        !desk
            .ok("run s.toml --out r --bound 900")
            .err
            .contains("L-polynomials of")
    );
    desk.ok("run s.toml --out r --bound 300");
    let tables = desk.tables("r");
    assert!(desk.ok("prune r").out.starts_with("r: freed "));
    assert_eq!(desk.ok("prune r").out, "r: nothing is set aside\n");
    assert_eq!(desk.tables("r"), tables);
    assert!(
        desk.ok("run s.toml --out r --bound 900")
            .number_before(" more L-polynomials")
            > 0
    );
    desk.fails("prune .", 2, &["not a results folder"]);
}

#[test]
fn damage_to_one_file_costs_only_that_file() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out whole");
    let files = [
        "curves",
        "moments",
        "densities",
        "matches",
        "histograms",
        "convergence",
    ]
    .map(|table| format!("{table}.parquet"));
    for file in files.iter().map(String::as_str).chain(["manifest.toml"]) {
        for damage in ["rm", "truncate -s 0", "truncate -s 333"] {
            assert_eq!(
                desk.shell(&format!("rm -rf r; cp -R whole r; {damage} r/{file}"))
                    .status,
                0
            );
            desk.ok("run s.toml --out r").says(file).computed_nothing();
            assert_eq!(
                desk.read("r/manifest.toml"),
                desk.read("whole/manifest.toml"),
                "{damage} {file}"
            );
            assert_eq!(desk.tables("r"), desk.tables("whole"), "{damage} {file}");
        }
    }
    let digest = &desk.tables("r")["part-00000.parquet"];
    desk.edit("r/manifest.toml", digest, &format!("g{}", &digest[1..]));
    desk.ok("run s.toml --out r").computed_nothing();
}

#[test]
fn l_polynomials_that_nothing_vouches_for_are_kept_but_not_used() {
    let survey = |constant: u32| {
        format!(
            "name = 's'\nbound = 500\n[[curve]]\nname = 'c'\nequation = 'y^2 = x^7 + x + {constant}'"
        )
    };
    let desk = Desk::with(&survey(1));
    desk.write("other.toml", survey(2));
    desk.ok("run s.toml --out right");
    desk.ok("run other.toml --out wrong");
    for damage in [
        "cp -R right r; cp wrong/lpolys/* r/lpolys",
        "cp -R right r; cp wrong/lpolys/* r/lpolys; rm r/manifest.toml",
        "cp -R wrong r; cp right/curves.parquet r; rm r/manifest.toml",
        "cp -R wrong r; rm r/curves.parquet; sed -i 's/x + 2/x + 1/' r/manifest.toml",
    ] {
        assert_eq!(desk.shell(&format!("rm -rf r; {damage}")).status, 0);
        desk.ok("run s.toml --out r")
            .says("1 file of L-polynomials that could not be used");
        assert_eq!(desk.tables("r"), desk.tables("right"), "{damage}");
    }
}

#[test]
fn a_result_of_another_version_is_computed_again() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out r");
    let whole = desk.tables("r");
    for kind in ["curves", "statistics", "verdicts"] {
        desk.edit(
            "r/manifest.toml",
            &format!("\n{kind} = "),
            &format!("\n{kind} = 99"),
        );
        desk.ok("run s.toml --out r")
            .says("11 candidates started from stored")
            .computed_nothing();
    }
    desk.edit("r/manifest.toml", "\nlpolys = ", "\nlpolys = 99");
    let output = desk.ok("run s.toml --out r");
    assert!(!output.says("set aside").err.contains("started from stored"));
    assert_eq!(desk.tables("r"), whole);
}

#[test]
fn a_raised_bound_says_nothing_of_setting_a_singular_member_aside() {
    let desk = Desk::with(
        "bound = 300\n[[family]]\nname = 'f'\nequation = 'y^2 = x^8 + a*x^4 + 1'\nparameters = { a = '1..3' }",
    );
    desk.ok("run s.toml").says("1 singular");
    desk.edit("s.toml", "300", "600");
    let raised = desk.ok("run s.toml");
    assert!(!raised.says("1 singular").err.contains("set aside"));
}
