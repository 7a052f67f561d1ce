//! Reads sources within the size limit, and replaces an output file all at once or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::sources;
use crate::MAX_SOURCE_BYTES;

const MOST_LINKS: usize = 40;

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn display_name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Stops one byte past the limit, which is enough for the library to refuse even an endless stream.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> = if is_standard_stream(path) {
        Box::new(io::stdin())
    } else if path.is_dir() {
        return Err(io::Error::other("it is a folder; name the files in it"));
    } else {
        Box::new(File::open(path)?)
    };
    let mut source = Vec::new();
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut source)?;
    Ok(source)
}

/// Sees through links, other spellings of a path, and a redirected standard input.
pub fn is_same_file(input: &Path, output: &Path) -> bool {
    is_behind(if is_standard_stream(input) { Handle::stdin() } else { regular_file(input) }, output)
}

fn is_behind(handle: io::Result<Handle>, path: &Path) -> bool {
    handle.is_ok_and(|handle| regular_file(path).is_ok_and(|file| file == handle))
}

/// Nothing else is opened, since opening a pipe can block.
fn regular_file(path: &Path) -> io::Result<Handle> {
    if path.is_file() { Handle::from_path(path) } else { Err(io::ErrorKind::InvalidInput.into()) }
}

/// The path and each that its symbolic links lead to, whether or not a file is at the last one yet.
fn through_links(path: &Path) -> io::Result<Vec<PathBuf>> {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let paths: Vec<_> = std::iter::successors(Some(std::path::absolute(path)?), next).take(MOST_LINKS + 1).collect();
    if paths.len() > MOST_LINKS { Err(io::Error::other("its links go round in a circle")) } else { Ok(paths) }
}

/// Whether [`write`] would replace a file that is named like a source, under any of its links, and is not a report.
pub fn would_replace_source(output: &Path) -> bool {
    output.is_file()
        && through_links(output).is_ok_and(|paths| paths.iter().any(|path| sources::has_source_name(path)))
        && !is_behind(Handle::stdout(), output)
        && !is_behind(Handle::stderr(), output)
        && !sources::holds_report(output).unwrap_or(false)
}

/// Writes beside the target and renames, so that no reader and no failure ever sees half a file.
pub fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    // `/dev/stdout` may lead to a file that the shell appends to, and a rename would lose what it holds.
    if is_behind(Handle::stdout(), path) {
        return super::console::print(contents);
    } else if is_behind(Handle::stderr(), path) {
        return io::stderr().write_all(contents);
    }
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        // A rename would put a regular file in the place of a device or a pipe.
        Some(old) if !old.is_file() => return fs::write(path, contents),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Some(_) if would_replace_source(path) => return Err(io::Error::other("a source has been put there meanwhile")),
        _ => {}
    }
    // A symbolic link stays, and what it points to is replaced.
    let target = through_links(path)?.pop().unwrap_or_default();
    // Made like any new file, where a temporary one would be private to its owner.
    let mut draft = tempfile::Builder::new()
        .prefix(".certrec-")
        .make_in(target.parent().unwrap_or(&target), |draft| File::create_new(draft))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file_mut().write_all(contents)?;
    draft.as_file().sync_all()?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}
