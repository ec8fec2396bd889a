//! Writing a file whole or not at all.

use super::paths::{Paths, names_in};
use crate::error::{AtPath, Result};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

/// How the name of a file starts while this process writes it.
fn partial_prefix() -> String {
    format!(".writing-{}-", std::process::id())
}

/// Writes in `scratch`, a folder on the same file system, and then renames.
pub fn write_atomically(
    path: &Path,
    scratch: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let partial = tempfile::Builder::new()
        .prefix(&partial_prefix())
        .make_in(scratch, |path| File::create_new(path))
        .at(path)?;
    let mut out = BufWriter::new(partial.as_file());
    write(&mut out)?;
    out.flush().at(path)?;
    drop(out);
    partial.as_file().sync_all().at(path)?;
    partial.persist(path).at(path)?;
    Ok(())
}

/// Removes the files that this process is still writing in a folder, for one that is about to end.
pub fn remove_partial_files(dir: &Path) {
    for dir in [dir.to_owned(), Paths::of(dir).work()] {
        for name in names_in(&dir).unwrap_or_default() {
            if name.starts_with(&partial_prefix()) {
                fs::remove_file(dir.join(name)).ok();
            }
        }
    }
}

/// Waits until the names in a folder are on the disk.
pub fn sync_folder(dir: &Path) -> Result<()> {
    File::open(dir).at(dir)?.sync_all().at(dir)
}
