//! The ways in which Vespa's JSON shows a tensor.

use std::{fmt, str::FromStr};

use tensorlit_base::{Code, Error, internal::quote};

/// How JSON shows a tensor: the values of Vespa's `format.tensors`. It prints and parses as those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rendering {
    /// `{"type":"tensor<int8>(x[2])","values":[1,-1]}`: the shortest form that suits the type.
    #[default]
    Short,
    /// `{"type":…,"cells":[{"address":{"x":"0"},"value":1},…]}`: every cell under its address.
    Long,
    /// `{"type":…,"values":"01FF"}`: like [`Short`](Self::Short), with each block as hex.
    Hex,
    /// `[1,-1]`: [`Short`](Self::Short) without the wrapper and its type.
    ShortValue,
    /// [`Long`](Self::Long) without the wrapper and its type.
    LongValue,
    /// `"01FF"`: [`Hex`](Self::Hex) without the wrapper and its type.
    HexValue,
}

impl Rendering {
    /// Every rendering.
    pub const ALL: &[Self] =
        &[Self::Short, Self::Long, Self::Hex, Self::ShortValue, Self::LongValue, Self::HexValue];

    /// The name in Vespa's `format.tensors` and in the command's `--rendering`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Short => "short",
            Self::Long => "long",
            Self::Hex => "hex",
            Self::ShortValue => "short-value",
            Self::LongValue => "long-value",
            Self::HexValue => "hex-value",
        }
    }
}

impl fmt::Display for Rendering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Rendering {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|known| known.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|known| known.name()).collect();
            Error::new(Code::Usage, format!("{} is not a rendering", quote(name)))
                .with_help(format!("the renderings are {}", names.join(", ")))
        })
    }
}
