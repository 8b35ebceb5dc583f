//! Finding, opening and reading the input and the kind.

use std::{
    ffi::OsStr,
    fs::File,
    io::{self, Read},
    path::Path,
    sync::Arc,
};

use tensorlit::{
    Code, Dialect, Error, Format, Kind, Limit, Limits, Parsed, Reader, internal::quote,
};

use crate::{
    args::Common,
    output::io_error,
    report::{Document, Failure},
};

/// Enough of a file's start to tell its format.
const MAGIC_BYTES: u64 = 64;

/// The steps that another dialect may take to show that it reads the text.
const STEPS_FOR_A_GUESS: usize = 1_000_000;

/// An input that is open, and of which only the start has been read.
pub(crate) struct Input<'a> {
    args: &'a Common,
    name: String,
    start: Vec<u8>,
    rest: Box<dyn Read + 'a>,
    /// Known for a regular file.
    length: Option<u64>,
    pub(crate) format: Format,
    is_guessed: bool,
}

impl<'a> Input<'a> {
    pub(crate) fn open(args: &'a Common) -> Result<Self, Error> {
        let (name, mut rest, length): (_, Box<dyn Read>, _) = match (&args.text, &args.file) {
            (Some(text), _) => ("input".to_owned(), Box::new(text.as_encoded_bytes()), None),
            (_, Some(path)) if path != Path::new("-") => {
                let (file, length) = open(path)?;
                (path.display().to_string(), Box::new(file), length)
            }
            _ => ("standard input".to_owned(), Box::new(io::stdin().lock()), None),
        };
        let start = read_up_to(&mut rest, MAGIC_BYTES, Vec::new(), &name)?;
        let extension = args.file.as_deref().and_then(Path::extension).and_then(OsStr::to_str);
        let shown = args
            .from
            .or_else(|| Format::from_magic(&start))
            .or_else(|| Format::from_extension(extension?));
        Ok(Self {
            args,
            name,
            start,
            rest,
            length,
            format: shown.unwrap_or(Format::Jazz),
            is_guessed: shown.is_none(),
        })
    }

    pub(crate) fn kind_dialect(&self) -> Dialect {
        self.args.kind_from.unwrap_or(self.format.dialect())
    }

    /// The kind that the options give, with its text.
    pub(crate) fn kind(&self) -> Result<Option<(Kind, Arc<Document>)>, Failure> {
        let limits = self.args.limits();
        let document = Arc::new(match (&self.args.kind, &self.args.kind_file) {
            (Some(text), _) => Document::text("kind", text.as_encoded_bytes()),
            (_, Some(path)) => {
                let ((file, length), name) = (open(path)?, path.display().to_string());
                Document {
                    bytes: read_all(file, length, Vec::new(), &name, &limits)?,
                    name,
                    is_binary: false,
                }
            }
            _ => return Ok(None),
        });
        let read = |dialect| Reader::new(dialect).with_limits(limits).read_kind(&document.bytes);
        let kind = read(self.kind_dialect()).map_err(|error| {
            let others = Dialect::ALL.iter().filter(|_| self.args.kind_from.is_none());
            let other = others.copied().find(|&dialect| read(dialect).is_ok());
            Failure::within(
                with_alternative(error, "--kind-from", other.map(Dialect::name)),
                &document,
            )
        })?;
        Ok(Some((kind, document)))
    }

    /// Whether [`Self::header`] can tell the kind without the cells.
    pub(crate) fn has_header(&self) -> bool {
        matches!(self.format, Format::Npy | Format::Safetensors)
            && self.length.is_some()
            && self.args.item.is_none()
    }

    pub(crate) fn header(self) -> Result<Kind, Failure> {
        let reader = Reader::new(self.format).with_limits(self.args.limits());
        let kind = reader.read_header(self.start.chain(self.rest), self.length.unwrap_or_default());
        let document = Arc::new(Document { name: self.name, bytes: Vec::new(), is_binary: true });
        kind.map_err(|error| Failure::within(error, &document))
    }

    /// Reads the whole input, as the kind if the options give one.
    pub(crate) fn read(self) -> Result<(Parsed, Arc<Document>), Failure> {
        let kind = self.kind()?;
        self.read_with(|reader| {
            kind.iter().fold(reader, |reader, (kind, _)| reader.with_kind(kind.clone()))
        })
    }

    pub(crate) fn read_with(
        self,
        configure: impl Fn(Reader) -> Reader,
    ) -> Result<(Parsed, Arc<Document>), Failure> {
        let (limits, reader) = (self.args.limits(), configure(self.reader_with_globals()?));
        let bytes = read_all(self.rest, self.length, self.start, &self.name, &limits)?;
        let document =
            Arc::new(Document { name: self.name, bytes, is_binary: self.format.is_binary() });
        let parsed = reader.read(&document.bytes).map_err(|error| {
            let other = if self.is_guessed {
                another_format(&document.bytes, &error, limits)
            } else {
                None
            };
            Failure::within(with_alternative(error, "--from", other.map(Format::name)), &document)
        })?;
        let Some(name) = &self.args.item else { return Ok((parsed, document)) };
        let absent =
            || Error::new(Code::UnknownName, format!("the input has no item {}", quote(name)));
        Ok((parsed.item(name).ok_or_else(absent)?, document))
    }

    fn reader_with_globals(&self) -> Result<Reader, Failure> {
        if self.format != Format::Rexl && !self.args.globals.is_empty() {
            return Err(Error::new(
                Code::Usage,
                "only Rexl has globals: `--let` needs `--from rexl`",
            )
            .into());
        }
        let reader = Reader::new(self.format).with_limits(self.args.limits());
        self.args.globals.iter().try_fold(reader, |reader, (name, expression)| {
            match reader.parse(expression) {
                Ok(global) => Ok(reader.with_global(name, &global)),
                Err(error) => Err(Failure::within(
                    error,
                    &Arc::new(Document::text(&format!("--let {name}"), expression.as_bytes())),
                )),
            }
        })
    }
}

/// A format that reads the text which the default, Jazz, refused as `error`.
fn another_format(bytes: &[u8], error: &Error, limits: Limits) -> Option<Format> {
    use Format::{Datalog, JazzModern, Json, Rel, Rexl, Vespa, VespaJson};
    let reads = |&format: &Format| {
        Reader::new(format)
            .with_limits(limits.with(Limit::Steps, STEPS_FOR_A_GUESS))
            .read(bytes)
            .is_ok()
    };
    let is_blank = bytes.trim_ascii().is_empty();
    let others = [JazzModern, Vespa, VespaJson, Json, Rexl, Rel, Datalog];
    (error.code() == Code::JazzInvalidChar && !is_blank).then(|| others.into_iter().find(reads))?
}

fn with_alternative(error: Error, option: &str, alternative: Option<&str>) -> Error {
    let Some(name) = alternative else { return error };
    let mut told =
        Error::new(error.code(), format!("{error}; the text reads with `{option} {name}`"));
    told = error.span().into_iter().fold(told, Error::at);
    error.help().into_iter().fold(told, Error::with_help)
}

fn open(path: &Path) -> Result<(File, Option<u64>), Error> {
    let opened = File::open(path).and_then(|file| match file.metadata()? {
        metadata if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        metadata => Ok((file, metadata.is_file().then_some(metadata.len()))),
    });
    opened.map_err(|fault| io_error("read", &path.display().to_string(), &fault))
}

/// Appends all of `source` to `start`, but never much more than the input limit.
fn read_all(
    source: impl Read,
    length: Option<u64>,
    mut start: Vec<u8>,
    name: &str,
    limits: &Limits,
) -> Result<Vec<u8>, Error> {
    let length = usize::try_from(length.unwrap_or(0)).unwrap_or(usize::MAX);
    limits.check(Limit::Input, length)?;
    start
        .try_reserve_exact(length)
        .map_err(|_| io_error("read", name, &io::ErrorKind::OutOfMemory.into()))?;
    let bytes =
        read_up_to(source, (limits.get(Limit::Input) as u64).saturating_add(1), start, name)?;
    limits.check(Limit::Input, bytes.len()).map(|()| bytes)
}

fn read_up_to(
    source: impl Read,
    most: u64,
    mut bytes: Vec<u8>,
    name: &str,
) -> Result<Vec<u8>, Error> {
    let wanted = most.saturating_sub(bytes.len() as u64);
    source.take(wanted).read_to_end(&mut bytes).map_err(|fault| io_error("read", name, &fault))?;
    Ok(bytes)
}
