use std::borrow::Cow;

use tensorlit_base::{Code, Context, Error, Limits, Result, Warning};
use tensorlit_formats as formats;
use tensorlit_kind::{Dialect, Kind};
use tensorlit_value::{
    Value,
    internal::{Target, kind_error, reshape},
};

use crate::{Constant, Format};

/// Writes constants of any dialect in one format: the same value, or a refusal.
///
/// ```
/// # #[cfg(all(feature = "jazz", feature = "vespa"))] {
/// use tensorlit::{Dialect, Writer};
///
/// let matrix = tensorlit::parse(Dialect::Jazz, "[[1,2],[3,4]]")?;
/// let written = Writer::new(Dialect::Vespa).write(&matrix)?;
/// assert_eq!(written.text(), Some("tensor(d0[2],d1[2]):[[1.0, 2.0], [3.0, 4.0]]"));
/// # }
/// # Ok::<(), tensorlit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Writer {
    format: Format,
    limits: Limits,
    #[cfg(feature = "vespa")]
    rendering: crate::vespa::Rendering,
}

impl Writer {
    /// A writer for a [`Format`] or a [`Dialect`], under the default limits.
    pub fn new(format: impl Into<Format>) -> Self {
        Self {
            format: format.into(),
            limits: Limits::default(),
            #[cfg(feature = "vespa")]
            rendering: Default::default(),
        }
    }

    /// Writes under these limits, which bound the padding and repetition that a format adds.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Chooses among the forms of [`Format::VespaJson`].
    #[cfg(feature = "vespa")]
    #[must_use]
    pub fn with_rendering(self, rendering: crate::vespa::Rendering) -> Self {
        Self { rendering, ..self }
    }

    /// Writes a [`Value`] or a [`Parsed`](crate::Parsed). What the format lacks is reshaped where
    /// that keeps every cell exact; what it holds only in part gives a warning.
    ///
    /// # Errors
    ///
    /// [`Code::NotRepresentable`], with the path to what the format cannot hold.
    pub fn write(&self, constant: &impl Constant) -> Result<Written> {
        let mut context = Context::new(self.limits);
        let output = self.output(constant, &mut context)?;
        Ok(Written { output, warnings: context.into_warnings() })
    }

    fn output(&self, constant: &impl Constant, context: &mut Context) -> Result<Output> {
        use Output::{Bytes, Text};
        let (value, declared) = constant.value_and_declared_type();
        #[cfg(feature = "rexl")]
        if self.format == Format::Rexl {
            let (value, ty) = crate::parsed::in_rexl((value, declared), context)?;
            return formats::rexl::write(&value, &ty, context).map(Text);
        }
        let value = &match self.target() {
            Some(target) => reshape(value, target, context)?,
            None => Cow::Borrowed(value),
        };
        match self.format {
            #[cfg(feature = "jazz")]
            Format::Jazz => formats::jazz::write(value, context).map(Text),
            #[cfg(feature = "jazz")]
            Format::JazzModern => formats::jazz::write_modern(value, context).map(Text),
            #[cfg(feature = "jazz")]
            Format::Block => tensorlit_block::write(value, context).map(Bytes),
            #[cfg(feature = "vespa")]
            Format::Vespa => formats::vespa::write(value, context).map(Text),
            #[cfg(feature = "vespa")]
            Format::VespaJson => {
                formats::vespa::write_json(value, self.rendering, context).map(Text)
            }
            #[cfg(feature = "vespa")]
            Format::VespaBinary => formats::vespa::write_binary(value, context).map(Bytes),
            #[cfg(feature = "rel")]
            Format::Rel => formats::rel::write(value, context).map(Text),
            #[cfg(feature = "datalog")]
            Format::Datalog => formats::datalog::write(value, context).map(Text),
            #[cfg(feature = "json")]
            Format::Json => formats::json::write(value, context).map(Text),
            #[cfg(feature = "npy")]
            Format::Npy => formats::npy::write(value, context).map(Bytes),
            #[cfg(feature = "safetensors")]
            Format::Safetensors => formats::safetensors::write(value, context).map(Bytes),
            #[cfg(feature = "arrow")]
            Format::Arrow => formats::arrow::write(value, context).map(Bytes),
            Format::Signature => write_signature(value).map(Text),
            format => Err(format.not_built()),
        }
    }

    /// What to reshape a value for; JSON takes any as it is.
    fn target(&self) -> Option<Target> {
        match self.format {
            #[cfg(feature = "npy")]
            Format::Npy => Some(Target::Array("npy", formats::npy::CELL_TYPES)),
            #[cfg(feature = "safetensors")]
            Format::Safetensors => {
                Some(Target::NamedArrays("safetensors", formats::safetensors::CELL_TYPES))
            }
            #[cfg(feature = "arrow")]
            Format::Arrow => Some(Target::Table("arrow", formats::arrow::CELL_TYPES)),
            format => Some(format.dialect())
                .filter(|&dialect| dialect != Dialect::Signature)
                .map(Target::Dialect),
        }
    }
}

fn write_signature(value: &Value) -> Result<String> {
    let Value::Kind(kind) = value else {
        let message = format!("a signature holds a kind, not {}", value.sort());
        return Err(Error::new(Code::NotRepresentable, message)
            .with_help("`eval --kind-only` shows a value's kind"));
    };
    let signature = Kind::new(Dialect::Signature, kind.ty().clone());
    let named =
        kind.name().into_iter().fold(signature, |signature, name| signature?.with_name(name));
    named.map(|signature| format!("{signature:#}")).map_err(kind_error)
}

/// What a [`Writer`] wrote, and its warnings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    output: Output,
    warnings: Vec<Warning>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Output {
    Text(String),
    Bytes(Vec<u8>),
}

impl Written {
    /// The output, if the format is text.
    pub fn text(&self) -> Option<&str> {
        if let Output::Text(text) = &self.output { Some(text) } else { None }
    }

    /// The output; text is UTF-8.
    pub fn bytes(&self) -> &[u8] {
        match &self.output {
            Output::Text(text) => text.as_bytes(),
            Output::Bytes(bytes) => bytes,
        }
    }

    /// Like [`bytes`](Self::bytes), but owned.
    pub fn into_bytes(self) -> Vec<u8> {
        match self.output {
            Output::Text(text) => text.into_bytes(),
            Output::Bytes(bytes) => bytes,
        }
    }

    /// What the format holds only in part.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
