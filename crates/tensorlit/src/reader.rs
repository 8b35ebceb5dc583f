use std::io::Read;

use tensorlit_base::{Code, Context, Error, Limit, Limits, Result, Span};
use tensorlit_eval as eval;
use tensorlit_formats as formats;
use tensorlit_kind::{Dialect, Kind, Path, Type};
use tensorlit_value::{Value, internal::kind_error};

use crate::{Constant, Format, Parsed, decode, lookalike};

/// Reads constants in one format, with options. It can be used many times.
///
/// ```
/// # #[cfg(feature = "jazz")] {
/// use tensorlit::{Dialect, Format, Reader};
///
/// let kind = tensorlit::parse_kind(Dialect::Jazz, "SINGLE[n]")?;
/// let parsed = Reader::new(Format::JazzModern).with_kind(kind).parse("[1e3, 0.1]")?;
/// assert_eq!(parsed.value().as_tensor().unwrap().as_slice(), Some(&[1000.0_f32, 0.1][..]));
/// # }
/// # Ok::<(), tensorlit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reader {
    format: Format,
    kind: Option<Kind>,
    default_kind: Option<Kind>,
    limits: Limits,
    globals: Vec<(String, Value, Option<Type>)>,
}

impl Reader {
    /// A reader for a [`Format`] or a [`Dialect`], under the default limits.
    #[inline]
    pub fn new(format: impl Into<Format>) -> Self {
        Self {
            format: format.into(),
            kind: None,
            default_kind: None,
            limits: Limits::default(),
            globals: Vec::new(),
        }
    }

    /// Reads the input as this kind, of any dialect: the result has its cell types, or is refused.
    #[must_use]
    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Like [`with_kind`](Self::with_kind), but only for a Vespa tensor that does not state its type.
    /// Use it to read what you will then check against the same kind.
    #[must_use]
    pub fn with_default_kind(self, kind: Kind) -> Self {
        Self { default_kind: Some(kind), ..self }
    }

    /// Reads under these limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Binds a global for Rexl expressions to a constant of any dialect. Other formats have none.
    #[must_use]
    pub fn with_global(mut self, name: &str, constant: &impl Constant) -> Self {
        let (value, declared) = constant.value_and_declared_type();
        self.globals.retain(|(known, ..)| known != name);
        self.globals.push((name.to_owned(), value.clone(), declared.cloned()));
        self
    }

    /// Reads text, exactly as it is.
    ///
    /// # Errors
    ///
    /// The first fault in the text; [`Code::KindMismatch`]; [`Code::Usage`] for a binary format.
    #[inline]
    pub fn parse(&self, text: &str) -> Result<Parsed> {
        let mut context = Context::new(self.limits);
        let outcome = self.read_text(text, &mut context);
        let (value, declared) = outcome.map_err(|error| lookalike::explain(error, text))?;
        self.finish(value, declared, context)
    }

    /// Reads the contents of a file. Text may be saved in any way that [`decode_text`] takes, with
    /// blank lines around it; spans are offsets in the decoded text.
    ///
    /// [`decode_text`]: crate::decode_text
    ///
    /// # Errors
    ///
    /// The first fault in the input, or [`Code::KindMismatch`].
    pub fn read(&self, bytes: &[u8]) -> Result<Parsed> {
        self.limits.check(Limit::Input, bytes.len())?;
        if !self.format.is_binary() {
            return self.parse(&decode::without_outer_lines(&decode::decode_text(bytes)?));
        }
        let mut context = Context::new(self.limits);
        let value = match self.format {
            #[cfg(feature = "jazz")]
            Format::Block => tensorlit_block::read(bytes, &mut context)?,
            #[cfg(feature = "vespa")]
            Format::VespaBinary => formats::vespa::read_binary(bytes, &mut context)?,
            #[cfg(feature = "npy")]
            Format::Npy => formats::npy::read(bytes, &mut context)?,
            #[cfg(feature = "safetensors")]
            Format::Safetensors => formats::safetensors::read(bytes, &mut context)?,
            #[cfg(feature = "arrow")]
            Format::Arrow => formats::arrow::read(bytes, &mut context)?,
            format => return Err(format.not_built()),
        };
        self.finish(value, None, context)
    }

    /// Reads a kind in the format's [dialect](Format::dialect).
    ///
    /// # Errors
    ///
    /// The first fault in the text.
    pub fn parse_kind(&self, text: &str) -> Result<Kind> {
        let context = &mut Context::new(self.limits);
        context.admit(text.len())?;
        let kind: Result<Kind> = match self.format.dialect() {
            #[cfg(feature = "jazz")]
            Dialect::Jazz => eval::jazz::read_kind(text, context),
            #[cfg(feature = "jazz")]
            Dialect::Signature => eval::jazz::read_signature(text, context),
            #[cfg(feature = "vespa")]
            Dialect::Vespa => eval::vespa::read_kind(text, context),
            #[cfg(feature = "rexl")]
            Dialect::Rexl => eval::rexl::read_kind(text, context),
            #[cfg(feature = "rel")]
            Dialect::Rel => eval::rel::read_kind(text, context),
            #[cfg(feature = "datalog")]
            Dialect::Datalog => eval::datalog::read_kind(text, context),
            dialect => Err(Format::from(dialect).not_built()),
        };
        kind.map_err(|error| lookalike::explain(error, text))
    }

    /// Like [`parse_kind`](Self::parse_kind), for the contents of a file, as [`read`](Self::read)
    /// takes them.
    ///
    /// # Errors
    ///
    /// The first fault in the input.
    pub fn read_kind(&self, bytes: &[u8]) -> Result<Kind> {
        self.parse_kind(&decode::without_outer_lines(&decode::decode_text(bytes)?))
    }

    /// Reads only the header of an npy or safetensors file of `length` bytes, and gives the file's
    /// own signature. `wanted.check(found.ty())` is then a strict check that reads no cell. The
    /// input limit applies to the header alone.
    ///
    /// # Errors
    ///
    /// If the header is damaged or disagrees with `length`; [`Code::Usage`] for other formats.
    pub fn read_header(&self, mut file: impl Read, length: u64) -> Result<Kind> {
        let context = &mut Context::new(self.limits);
        let ty: Type = match self.format {
            #[cfg(feature = "npy")]
            Format::Npy => formats::npy::read_header(&mut file, length, context)?,
            #[cfg(feature = "safetensors")]
            Format::Safetensors => formats::safetensors::read_header(&mut file, length, context)?,
            format if matches!(format, Format::Npy | Format::Safetensors) => {
                return Err(format.not_built());
            }
            format => return Err(Error::new(Code::Usage, format!("{format} has no header"))),
        };
        Kind::new(Dialect::Signature, ty).map_err(kind_error)
    }

    /// Where the part at `path`, such as a mismatch's, is written in the text of a value. Only Jazz
    /// tells; it parses the text again.
    pub fn locate(&self, text: &str, path: &Path) -> Option<Span> {
        match self.format {
            #[cfg(feature = "jazz")]
            Format::Jazz | Format::JazzModern => eval::jazz::locate(
                &decode::without_outer_lines(text),
                self.spelling(),
                path,
                &self.limits,
            ),
            _ => None,
        }
    }

    /// Like [`locate`](Self::locate), in the text of a Jazz kind or a signature.
    pub fn locate_in_kind(&self, text: &str, path: &Path) -> Option<Span> {
        match self.format.dialect() {
            #[cfg(feature = "jazz")]
            Dialect::Jazz | Dialect::Signature => {
                eval::jazz::locate_in_kind(text, path, &self.limits)
            }
            _ => None,
        }
    }

    /// The value, and its type where that says more.
    #[inline]
    fn read_text(&self, text: &str, context: &mut Context) -> Result<(Value, Option<Type>)> {
        let value = match self.format {
            #[cfg(feature = "jazz")]
            Format::Jazz | Format::JazzModern => {
                eval::jazz::read(text, self.spelling(), self.kind.as_ref(), context)?
            }
            #[cfg(feature = "jazz")]
            Format::Signature => eval::jazz::read_signature(text, context)?.into(),
            #[cfg(feature = "vespa")]
            Format::Vespa => self.read_vespa(text, context)?,
            #[cfg(feature = "vespa")]
            Format::VespaJson => self.read_vespa_json(text, context)?,
            #[cfg(feature = "rexl")]
            Format::Rexl => {
                return self.read_rexl(text, context).map(|(value, ty)| (value, Some(ty)));
            }
            #[cfg(feature = "rel")]
            Format::Rel => eval::rel::read(text, context)?,
            #[cfg(feature = "datalog")]
            Format::Datalog => eval::datalog::read(text, context)?,
            #[cfg(feature = "json")]
            Format::Json => formats::json::read(text, context)?,
            format if format.is_binary() => {
                return Err(Error::new(
                    Code::Usage,
                    format!("{format} is binary: give its bytes to `read`"),
                ));
            }
            format => return Err(format.not_built()),
        };
        Ok((value, None))
    }

    /// Applies the kind, unless the dialect's own reader has.
    #[inline]
    fn finish(&self, value: Value, declared: Option<Type>, context: Context) -> Result<Parsed> {
        let (dialect, warnings) = (self.format.dialect(), context.into_warnings());
        let Some(kind) = &self.kind else {
            return Ok(Parsed { value, declared, dialect, warnings });
        };
        let is_applied = match self.format {
            Format::Jazz | Format::JazzModern => true,
            Format::Vespa | Format::VespaJson | Format::Rexl => kind.dialect() == dialect,
            _ => false,
        };
        if is_applied {
            Ok(Parsed::of_kind(value, kind, warnings))
        } else {
            Parsed { value, declared, dialect, warnings }.cast_to(kind)
        }
    }

    /// The kind, if it is in the format's own dialect.
    fn native<'k>(&self, kind: Option<&'k Kind>) -> Option<&'k Kind> {
        kind.filter(|kind| kind.dialect() == self.format.dialect())
    }

    #[cfg(feature = "jazz")]
    fn spelling(&self) -> eval::jazz::Spelling {
        use eval::jazz::Spelling;
        if self.format == Format::JazzModern { Spelling::Modern } else { Spelling::Classic }
    }

    /// Like Vespa with a query's input, this takes JSON in the place of a literal if it has a kind.
    #[cfg(feature = "vespa")]
    fn read_vespa(&self, text: &str, context: &mut Context) -> Result<Value> {
        let default_kind = self.default_kind.as_ref().filter(|_| !eval::vespa::has_type(text));
        let kind = self.native(self.kind.as_ref().or(default_kind));
        eval::vespa::read(text, kind, context).or_else(|fault| {
            *context = Context::new(self.limits);
            kind.and_then(|_| self.read_vespa_json(text, context).ok()).ok_or(fault)
        })
    }

    #[cfg(feature = "vespa")]
    fn read_vespa_json(&self, text: &str, context: &mut Context) -> Result<Value> {
        let outcome = formats::vespa::read_json(text, self.native(self.kind.as_ref()), context);
        match (outcome, self.native(self.default_kind.as_ref())) {
            (Err(fault), kind @ Some(_)) if fault.code() == Code::KindRequired => {
                formats::vespa::read_json(text, kind, context)
            }
            (outcome, _) => outcome,
        }
    }

    #[cfg(feature = "rexl")]
    fn read_rexl(&self, text: &str, context: &mut Context) -> Result<(Value, Type)> {
        let globals = self.globals.iter().map(|(name, value, declared)| {
            let global = crate::parsed::in_rexl((value, declared.as_ref()), context);
            global
                .map(|(value, ty)| (name.clone(), value, ty))
                .map_err(|error| error.in_field(name))
        });
        let globals: Vec<_> = globals.collect::<Result<_>>()?;
        eval::rexl::read(text, &globals, self.native(self.kind.as_ref()), context)
    }
}
