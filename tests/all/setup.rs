//! `scripts/setup`, with a stand-in for the package manager.

use crate::support::Desk;

/// What the script asks of `apt-get` on a machine that has only these commands.
fn installed_with(commands: &str, compiler: &str) -> String {
    let desk = Desk::with("");
    desk.install("apt-get", "echo \"$*\" >>calls");
    desk.install("id", "echo 0");
    desk.install("cc", compiler);
    for command in commands.split(' ') {
        desk.install(command, "");
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/setup");
    assert_eq!(
        desk.shell(&format!(": >calls; PATH=$PWD/bin /bin/sh '{script}'"))
            .status,
        0
    );
    desk.read("calls").lines().last().unwrap_or_default().into()
}

#[test]
fn it_installs_what_is_missing_and_upgrades_nothing() {
    assert_eq!(installed_with("cargo m4 make diff", ""), "");
    assert_eq!(
        installed_with("cargo make diff", ""),
        "install -y -qq --no-upgrade --no-install-recommends m4"
    );
    assert!(installed_with("cargo m4 make diff", "exit 1").ends_with("recommends libc6-dev"));
}
