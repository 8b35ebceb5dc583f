use std::{fmt, str::FromStr};

use tensorlit_base::{Code, Error, internal::quote};
use tensorlit_kind::Dialect;

macro_rules! formats {
    ($($(#[$doc:meta])+ $variant:ident = $name:literal, $dialect:ident, [$($extension:literal),*];)+) => {
        /// A form in which values are read and written. Every [`Dialect`] converts into one.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])+ $variant,)+
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name that the command and [`FromStr`] take.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            /// The dialect in which its kinds are written.
            pub const fn dialect(self) -> Dialect {
                match self {
                    $(Self::$variant => Dialect::$dialect,)+
                }
            }

            /// The format that a file's extension names, given without the dot and in any case.
            pub fn from_extension(extension: &str) -> Option<Self> {
                match extension.to_ascii_lowercase().as_str() {
                    $($($extension => Some(Self::$variant),)*)+
                    _ => None,
                }
            }
        }
    };
}

formats! {
    /// Jazz in any spelling, where a bare tensor is classic. It is written in the classic one.
    Jazz = "jazz", Jazz, ["jazz"];
    /// Jazz in any spelling, where a bare tensor is modern. It is written in the modern one.
    JazzModern = "jazz-modern", Jazz, [];
    /// A Vespa tensor literal.
    Vespa = "vespa", Vespa, ["vespa"];
    /// A Rexl expression or data file.
    Rexl = "rexl", Rexl, ["rexl"];
    /// A Rel expression or program.
    Rel = "rel", Rel, ["rel"];
    /// A DATALOG-TEXT constant or program.
    Datalog = "datalog", Datalog, ["dl", "datalog"];
    /// A signature, which holds a kind and never a value.
    Signature = "signature", Signature, [];
    /// A Jazz block.
    Block = "block", Jazz, ["block", "blk"];
    /// A Vespa tensor in JSON.
    VespaJson = "vespa-json", Vespa, [];
    /// Vespa's typed binary format.
    VespaBinary = "vespa-binary", Vespa, [];
    /// Plain JSON.
    Json = "json", Signature, ["json"];
    /// NumPy's `.npy`.
    Npy = "npy", Signature, ["npy"];
    /// `.safetensors`.
    Safetensors = "safetensors", Signature, ["safetensors"];
    /// An Arrow IPC file.
    Arrow = "arrow", Signature, ["arrow", "arrows", "feather", "ipc"];
}

impl Format {
    /// Whether it is bytes rather than text.
    pub const fn is_binary(self) -> bool {
        matches!(
            self,
            Self::Block | Self::VespaBinary | Self::Npy | Self::Safetensors | Self::Arrow
        )
    }

    /// The binary format that the start of a file shows. The first 64 bytes are enough.
    pub fn from_magic(start: &[u8]) -> Option<Self> {
        match start {
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Some(Self::Npy),
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0, ..] | [0xFF, 0xFF, 0xFF, 0xFF, ..] => {
                Some(Self::Arrow)
            }
            // The length of a header of under 4 GiB, and the header's JSON.
            [_, _, _, _, 0, 0, 0, 0, b'{', ..] => Some(Self::Safetensors),
            #[cfg(feature = "jazz")]
            _ if tensorlit_block::is_block(start) => Some(Self::Block),
            _ => None,
        }
    }

    pub(crate) fn not_built(self) -> Error {
        Error::new(Code::Unsupported, format!("this build of tensorlit has no `{self}` format"))
            .with_help("turn on its Cargo feature")
    }
}

impl From<Dialect> for Format {
    #[inline]
    fn from(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Jazz => Self::Jazz,
            Dialect::Vespa => Self::Vespa,
            Dialect::Rexl => Self::Rexl,
            Dialect::Rel => Self::Rel,
            Dialect::Datalog => Self::Datalog,
            _ => Self::Signature,
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().find(|format| format.name() == name);
        known
            .copied()
            .ok_or_else(|| Error::new(Code::Usage, format!("no format is called {}", quote(name))))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
