//! Writing results: to standard output, or to a file that is replaced whole or not at all.

use std::{
    borrow::Cow,
    fs::{self, File},
    io::{self, IsTerminal, Write},
    path::Path,
};

use tensorlit::{
    Code, Error,
    internal::{is_unsafe_to_show, quote},
};

pub(crate) fn is_terminal(path: Option<&Path>) -> bool {
    match file_path(path) {
        None => io::stdout().is_terminal(),
        Some(path) => is_device(path) && append_to(path).is_ok_and(|device| device.is_terminal()),
    }
}

/// Writes the pieces one after another. A reader that has gone away is no fault.
pub(crate) fn write(path: Option<&Path>, pieces: &[&[u8]]) -> Result<(), Error> {
    let (name, outcome) = match file_path(path) {
        Some(path) => (path.display().to_string(), replace(path, pieces)),
        None => ("standard output".to_owned(), write_all(&mut io::stdout().lock(), pieces)),
    };
    match outcome {
        Err(fault) if fault.kind() != io::ErrorKind::BrokenPipe => {
            Err(io_error("write", &name, &fault))
        }
        _ => Ok(()),
    }
}

pub(crate) fn write_line(path: Option<&Path>, line: &str) -> Result<(), Error> {
    write(path, &[line.as_bytes(), b"\n"])
}

/// The text with all escaped that a terminal would act on, but for line feeds and tabs.
pub(crate) fn harmless(text: &str) -> Cow<'_, str> {
    let is_harmful =
        |character: char| is_unsafe_to_show(character) && !matches!(character, '\n' | '\t');
    if !text.contains(is_harmful) {
        return text.into();
    }
    let escaped = |character: char| {
        if is_harmful(character) {
            character.escape_default().to_string()
        } else {
            character.into()
        }
    };
    text.chars().map(escaped).collect::<String>().into()
}

pub(crate) fn io_error(verb: &str, name: &str, fault: &io::Error) -> Error {
    Error::new(Code::Io, format!("cannot {verb} {}: {fault}", quote(name)))
}

fn file_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-") && path != Path::new("/dev/stdout"))
}

/// A name such as `/dev/fd/3` may lead to a regular file, but stands for its open descriptor.
fn is_device(path: &Path) -> bool {
    ["/dev/fd", "/dev/stderr", "/dev/tty", "/dev/pts", "/proc"]
        .iter()
        .any(|start| path.starts_with(start))
}

fn append_to(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

fn write_all(out: &mut impl Write, pieces: &[&[u8]]) -> io::Result<()> {
    pieces.iter().try_for_each(|piece| out.write_all(piece))?;
    out.flush()
}

fn replace(path: &Path, pieces: &[&[u8]]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if is_device(path) || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe cannot be replaced, only written to.
        return write_all(&mut append_to(path)?, pieces);
    }
    // Replace what a link points to, and keep the link.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made like any new file, so that it gets the usual permissions.
    let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    write_all(draft.as_file_mut(), pieces)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|fault| fault.error)
}
