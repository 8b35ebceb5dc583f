//! `.safetensors` files, which hold named dense tensors.
//!
//! ```
//! use tensorlit_base::Context;
//! use tensorlit_formats::safetensors;
//! use tensorlit_value::{Record, Tensor, Value};
//!
//! let model = Value::from(Record::new([("bias", Tensor::new([2], vec![0.5_f32, -1.0])?)])?);
//! let file = safetensors::write(&model, &mut Context::default())?;
//! assert_eq!(safetensors::read(&file, &mut Context::default())?, model);
//! # Ok::<(), tensorlit_base::Error>(())
//! ```

mod header;

use std::{borrow::Cow, io::Read};

use safetensors::{Dtype, View};
use tensorlit_base::{Code, Context, Error};
use tensorlit_kind::{CellType, Type};
use tensorlit_value::{Record, Tensor, Value};

use crate::bytes::packed;
use header::{Header, METADATA};

macro_rules! dtypes {
    ($($cell:ident = $dtype:ident),+) => {
        /// The cell types that [`write()`] takes.
        #[doc(hidden)]
        pub const CELL_TYPES: &[CellType] = &[$(CellType::$cell),+];

        const DTYPES: &[(CellType, Dtype)] = &[$((CellType::$cell, Dtype::$dtype)),+];
    };
}

dtypes! {
    Bool = BOOL, U8 = U8, I8 = I8, U16 = U16, I16 = I16, U32 = U32, I32 = I32, U64 = U64, I64 = I64,
    F16 = F16, Bf16 = BF16, F32 = F32, F64 = F64
}

/// Reads a file as a record of tensors, in the order of its header. It warns of a `__metadata__`,
/// which a value has no place for.
///
/// # Errors
///
/// If the file is truncated or inconsistent, has a dtype without a cell type (floats of 8 bits or
/// fewer, complex numbers), or is past a limit.
pub fn read(bytes: &[u8], context: &mut Context) -> Result<Value, Error> {
    context.admit(bytes.len())?;
    let Header { names, entries, length } =
        Header::read(&mut &*bytes, bytes.len() as u64, context)?;
    let tensors = entries.into_iter().map(|entry| {
        let cells = packed::unpack(entry.cell, &bytes[length..][entry.bytes], false)?;
        Tensor::new(entry.shape, cells).map(Value::from)
    });
    Ok(Record::from_parts(names, tensors.collect::<Result<_, _>>()?).into())
}

/// The type of the record in a file of `length` bytes, from its header alone.
///
/// The input limit applies to the header.
///
/// # Errors
///
/// As [`read`]; and if `file` cannot be read.
pub fn read_header(file: &mut dyn Read, length: u64, context: &mut Context) -> Result<Type, Error> {
    let Header { names, entries, .. } = Header::read(file, length, context)?;
    Ok(names.record_type(entries.into_iter().map(|entry| Type::tensor(entry.cell, entry.shape))))
}

/// Writes a record of dense tensors: the widest dtype first and then by name, so that each is
/// aligned and equal values give equal bytes.
///
/// # Errors
///
/// [`Code::NotRepresentable`] for any other value, a cell type that the format lacks, a missing
/// cell, or the name `__metadata__`.
pub fn write(value: &Value, context: &mut Context) -> Result<Vec<u8>, Error> {
    let record = value.as_record().ok_or_else(|| {
        let message = format!("safetensors holds named tensors, not {}", value.sort());
        Error::new(Code::NotRepresentable, message)
    })?;
    let mut tensors = Vec::with_capacity(record.len());
    for (name, item) in record.iter() {
        tensors
            .push((name, Stored::new(name, item, context).map_err(|error| error.in_field(name))?));
    }
    safetensors::serialize(tensors, None).map_err(|cause| {
        Error::new(Code::NotRepresentable, format!("safetensors cannot hold this value: {cause}"))
    })
}

/// A tensor as the safetensors crate takes it.
struct Stored<'v> {
    tensor: &'v Tensor,
    dtype: Dtype,
}

impl<'v> Stored<'v> {
    fn new(name: &str, item: &'v Value, context: &mut Context) -> Result<Self, Error> {
        if name == METADATA {
            let message = format!("safetensors reserves the name `{METADATA}`");
            return Err(Error::new(Code::NotRepresentable, message));
        }
        let (tensor, cell) = packed::plain_tensor(item, "safetensors", CELL_TYPES, context)?;
        packed::refuse_missing(tensor, "safetensors")?;
        let dtype = DTYPES.iter().find(|(known, _)| *known == cell);
        Ok(Self { tensor, dtype: dtype.expect("each of `CELL_TYPES` has a dtype").1 })
    }
}

impl View for Stored<'_> {
    fn dtype(&self) -> Dtype {
        self.dtype
    }

    fn shape(&self) -> &[usize] {
        self.tensor.shape()
    }

    fn data(&self) -> Cow<'_, [u8]> {
        let mut bytes = Vec::with_capacity(self.data_len());
        packed::pack(self.tensor.cells(), &mut bytes);
        bytes.into()
    }

    fn data_len(&self) -> usize {
        self.tensor.cells().len() * (self.dtype.bitsize() / 8)
    }
}
