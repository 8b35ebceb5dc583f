//! Files and standard input, read no further than is needed or allowed.

use std::{
    fs::File,
    io::{self, Read, Seek},
    path::Path,
};

use tensorlit::{Error, Limit, Limits};

use crate::output::io_error;

/// Input that remembers what has been read of it, so that a look at its start consumes nothing.
pub(crate) struct Stream<'a> {
    pub(crate) name: String,
    /// Known for a regular file.
    pub(crate) length: Option<u64>,
    start: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Stream<'a> {
    fn new(name: &str, length: Option<u64>, rest: impl Read + 'a) -> Self {
        Self { name: name.to_owned(), length, start: Vec::new(), rest: Box::new(rest) }
    }

    pub(crate) fn of_text(name: &str, text: &'a [u8]) -> Self {
        Self::new(name, None, text)
    }

    pub(crate) fn of_path(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        File::open(path)
            .and_then(|file| Self::of_file(&name, file))
            .map_err(|fault| io_error("read", &name, &fault))
    }

    pub(crate) fn of_standard_input() -> Self {
        const NAME: &str = "standard input";
        // A redirected file has a length, which lets its header be checked alone.
        #[cfg(unix)]
        if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()
            && let Ok(stream) = Self::of_file(NAME, descriptor.into())
        {
            return stream;
        }
        Self::new(NAME, None, io::stdin())
    }

    fn of_file(name: &str, mut file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let length = if metadata.is_file() {
            metadata.len().checked_sub(file.stream_position()?)
        } else {
            None
        };
        Ok(Self::new(name, length, file))
    }

    /// The first `count` bytes or more; fewer only at the end of the input.
    pub(crate) fn peek(&mut self, count: usize) -> Result<&[u8], Error> {
        self.fill(count).map_err(|fault| io_error("read", &self.name, &fault))?;
        Ok(&self.start)
    }

    /// A reader from the first byte on.
    pub(crate) fn replay(&mut self) -> impl Read {
        Replay { stream: self, position: 0 }
    }

    pub(crate) fn into_bytes(mut self, limits: &Limits) -> Result<Vec<u8>, Error> {
        let length = usize::try_from(self.length.unwrap_or(0)).unwrap_or(usize::MAX);
        limits.check(Limit::Input, length)?;
        let reserved = self.start.try_reserve_exact(length);
        reserved.map_err(|_| io_error("read", &self.name, &io::ErrorKind::OutOfMemory.into()))?;
        limits.check(Limit::Input, self.peek(limits.get(Limit::Input).saturating_add(1))?.len())?;
        Ok(self.start)
    }

    fn fill(&mut self, count: usize) -> io::Result<()> {
        let wanted = count.saturating_sub(self.start.len()) as u64;
        self.rest.by_ref().take(wanted).read_to_end(&mut self.start).map(drop)
    }
}

struct Replay<'s, 'a> {
    stream: &'s mut Stream<'a>,
    position: usize,
}

impl Read for Replay<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.fill(self.position + buffer.len())?;
        let count = (&self.stream.start[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}
