//! An operator or a function, fitted to the types of its operands.

use smallvec::SmallVec;
use tensorlit_base::{Result, Span};
use tensorlit_kind::Type;
use tensorlit_value::{Cells, Scalar, Value};

use super::{
    convert::Converter,
    extend::{Extends, Layer},
    ledger::Ledger,
    types,
};

/// The type of an operand, and where it lies.
#[derive(Clone)]
pub(super) struct Operand {
    pub(super) ty: Type,
    pub(super) span: Span,
}

pub(super) type Arguments = SmallVec<[Value; 2]>;

type Kernel = Box<dyn Fn(&[Value], &mut Ledger<'_>) -> Result<Value>>;

/// Gives this many results at once, from operands that still have their last sequence or tensor
/// around them and are not converted. It may decline.
pub(super) type Shortcut = dyn Fn(&[Value], usize, &mut Ledger<'_>) -> Result<Option<Cells>>;

/// Whether this left operand is the result, whatever the right one is.
type Decides = fn(&Value) -> bool;

/// Picks the signature for operands from which all that the operation extends to is peeled.
pub(super) type Resolve<'a> = &'a dyn Fn(&[Operand], &mut Ledger<'_>) -> Result<Signature>;

/// The types that the operands convert to, the result's type, and how to compute it.
pub(super) struct Signature {
    parameters: SmallVec<[Type; 2]>,
    result: Type,
    kernel: Kernel,
    shortcut: Option<Box<Shortcut>>,
    decides: Option<Decides>,
}

impl Signature {
    pub(super) fn new(
        parameters: impl IntoIterator<Item = Type>,
        result: impl Into<Type>,
        kernel: impl Fn(&[Value], &mut Ledger<'_>) -> Result<Value> + 'static,
    ) -> Self {
        let parameters = parameters.into_iter().collect();
        Self {
            parameters,
            result: result.into(),
            kernel: Box::new(kernel),
            shortcut: None,
            decides: None,
        }
    }

    pub(super) fn decided_by(self, decides: Decides) -> Self {
        Self { decides: Some(decides), ..self }
    }

    pub(super) fn with_shortcut(
        self,
        shortcut: impl Fn(&[Value], usize, &mut Ledger<'_>) -> Result<Option<Cells>> + 'static,
    ) -> Self {
        Self { shortcut: Some(Box::new(shortcut)), ..self }
    }
}

/// One parameter of this type for each operand.
pub(super) fn each(operands: &[Operand], ty: Type) -> impl Iterator<Item = Type> + use<> {
    std::iter::repeat_n(ty, operands.len())
}

/// The operands' own types as parameters.
pub(super) fn as_they_are(operands: &[Operand]) -> impl Iterator<Item = Type> {
    operands.iter().map(|operand| operand.ty.clone())
}

/// The arguments for parameters of type `i8`.
pub(super) fn integers(arguments: &[Value]) -> Result<SmallVec<[i64; 8]>> {
    let integer = |argument: &Value| match argument {
        Value::Scalar(Scalar::I64(integer)) => Ok(*integer),
        _ => Err(types::ill_typed()),
    };
    arguments.iter().map(integer).collect()
}

pub(super) struct Operation {
    /// Outermost first.
    layers: Box<[Layer]>,
    /// Only for those operands whose values change.
    converters: Box<[(usize, Converter)]>,
    kernel: Kernel,
    /// Only without layers, whose shapes depend on both operands.
    decides: Option<Decides>,
}

impl Operation {
    /// The operation, and the type of its result.
    pub(super) fn new(
        operands: &mut [Operand],
        extends: Extends,
        resolve: Resolve<'_>,
        ledger: &mut Ledger<'_>,
    ) -> Result<(Self, Type)> {
        let mut layers = Vec::new();
        while let Some(layer) = extends.peel(operands) {
            ledger.expand(size_of::<Layer>() + operands.len())?;
            layers.push(layer);
        }
        let Signature { parameters, mut result, kernel, shortcut, decides } =
            resolve(operands, ledger)?;
        let mut converters = Vec::new();
        for (index, (operand, to)) in operands.iter().zip(&parameters).enumerate() {
            let converter = Converter::new(&operand.ty, to, operand.span, ledger)?;
            if converter.changes_values() {
                converters.push((index, converter));
            }
        }
        if let Some(innermost) = layers.last_mut() {
            innermost.shortcut = shortcut;
        }
        for layer in layers.iter_mut().rev() {
            result = layer.wrap(result);
        }
        ledger.check_type(&result)?;
        let decides = decides.filter(|_| layers.is_empty());
        Ok((Self { layers: layers.into(), converters: converters.into(), kernel, decides }, result))
    }

    /// Whether the left operand can make the right one needless.
    pub(super) fn is_lazy(&self) -> bool {
        self.decides.is_some()
    }

    /// The result, if the left operand decides it.
    pub(super) fn decide(&self, left: &Value, ledger: &mut Ledger<'_>) -> Result<Option<Value>> {
        if !self.decides.is_some_and(|decides| decides(left)) {
            return Ok(None);
        }
        ledger.step(1)?;
        match self.converters.first() {
            Some((0, converter)) => converter.apply(left.clone(), ledger).map(Some),
            _ => Ok(Some(left.clone())),
        }
    }

    pub(super) fn run(&self, arguments: &[Value], ledger: &mut Ledger<'_>) -> Result<Value> {
        self.run_within(&self.layers, arguments, ledger)
    }

    fn run_within(
        &self,
        layers: &[Layer],
        arguments: &[Value],
        ledger: &mut Ledger<'_>,
    ) -> Result<Value> {
        ledger.step(2 * arguments.len())?;
        match layers.split_first() {
            Some((layer, inner)) => layer.run(arguments, ledger, &|arguments, ledger| {
                self.run_within(inner, arguments, ledger)
            }),
            None if self.converters.is_empty() => (self.kernel)(arguments, ledger),
            None => self.run_converted(arguments, ledger),
        }
    }

    fn run_converted(&self, arguments: &[Value], ledger: &mut Ledger<'_>) -> Result<Value> {
        let mut converted = Arguments::from(arguments);
        for (index, converter) in &self.converters {
            converted[*index] = converter.apply(arguments[*index].clone(), ledger)?;
        }
        (self.kernel)(&converted, ledger)
    }
}
