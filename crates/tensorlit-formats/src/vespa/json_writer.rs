//! Writing Vespa's JSON.

use tensorlit_base::{Context, Result};
use tensorlit_value::{
    Label, VespaTensor,
    internal::{FloatStyle, push_json_string},
};

use super::{
    Rendering::{self, *},
    cells::{NumberStyle, Slice, block_range, charge_addresses},
};

const NUMBERS: NumberStyle = NumberStyle {
    floats: FloatStyle::COMMON,
    is_spaced: false,
    quote: "\"",
    widens_floats: true,
    widens_integers: false,
};

pub(super) fn write(
    tensor: &VespaTensor,
    rendering: Rendering,
    context: &mut Context,
) -> Result<String> {
    let (mapped, is_sparse) = (tensor.mapped_count(), tensor.block_shape().is_empty());
    let (is_long, is_hex) =
        (matches!(rendering, Long | LongValue), matches!(rendering, Hex | HexValue));
    let key = match mapped {
        _ if is_long => "cells",
        0 => "values",
        _ if is_sparse => "cells",
        _ => "blocks",
    };
    let is_wrapped = matches!(rendering, Short | Long | Hex);
    let mut out = String::new();
    if is_wrapped {
        out = format!(r#"{{"type":"{}","{key}":"#, tensor.kind());
    }

    let mut writer = Writer { tensor, cells: Slice::of(tensor), out, is_hex, bytes: Vec::new() };
    if is_long || (is_sparse && mapped > 1) {
        charge_addresses(tensor, tensor.block_len(), context)?;
        writer.addressed_cells();
    } else if mapped > 1 {
        charge_addresses(tensor, 1, context)?;
        writer.addressed_blocks();
    } else if mapped == 1 {
        writer.keyed();
    } else {
        writer.block(0);
    }
    writer.out.extend(is_wrapped.then_some('}'));
    Ok(writer.out)
}

struct Writer<'t> {
    tensor: &'t VespaTensor,
    cells: Slice<'t>,
    out: String,
    is_hex: bool,
    /// The bytes of a block on their way to hex.
    bytes: Vec<u8>,
}

impl Writer<'_> {
    fn list<T>(
        &mut self,
        [open, close]: [char; 2],
        items: impl IntoIterator<Item = T>,
        push_item: impl Fn(&mut Self, T),
    ) {
        self.out.push(open);
        for (index, item) in items.into_iter().enumerate() {
            self.out.push_str(if index > 0 { "," } else { "" });
            push_item(self, item);
        }
        self.out.push(close);
    }

    fn keyed(&mut self) {
        self.list(['{', '}'], self.tensor.sorted_blocks(), |writer, block| {
            writer.tensor.labels(block).for_each(|label| push_json_string(&mut writer.out, label));
            writer.out.push(':');
            match writer.tensor.block_shape() {
                [] => writer.cells.push_cell(&mut writer.out, block, &NUMBERS),
                _ => writer.block(block),
            }
        });
    }

    fn addressed_cells(&mut self) {
        let tensor = self.tensor;
        let positions =
            tensor.sorted_blocks().into_iter().flat_map(|block| block_range(tensor, block));
        self.list(['[', ']'], positions, |writer, position| {
            writer.address(tensor.address(position), "value");
            writer.cells.push_cell(&mut writer.out, position, &NUMBERS);
            writer.out.push('}');
        });
    }

    fn addressed_blocks(&mut self) {
        let tensor = self.tensor;
        self.list(['[', ']'], tensor.sorted_blocks(), |writer, block| {
            let address = tensor.address(block_range(tensor, block).start);
            writer
                .address(address.filter(|(_, label)| matches!(label, Label::Mapped(_))), "values");
            writer.block(block);
            writer.out.push('}');
        });
    }

    /// Opens an object with its address, up to the value of `key`.
    fn address<'a>(&mut self, address: impl Iterator<Item = (&'a str, Label<'a>)>, key: &str) {
        self.out.push_str(r#"{"address":"#);
        self.list(['{', '}'], address, |Self { out, .. }, (name, label)| {
            out.extend(["\"", name, "\":"]);
            match label {
                Label::Mapped(label) => push_json_string(out, label),
                Label::Index(index) => out.extend(["\"", itoa::Buffer::new().format(index), "\""]),
            }
        });
        self.out.extend([",\"", key, "\":"]);
    }

    fn block(&mut self, block: usize) {
        let (range, shape) = (block_range(self.tensor, block), self.tensor.block_shape());
        if !self.is_hex {
            let shape = if shape.is_empty() { &[1] } else { shape };
            return self.cells.push_block(&mut self.out, range.start, shape, &NUMBERS);
        }
        self.bytes.clear();
        self.cells.push_bytes(&mut self.bytes, range);
        let nibbles = self.bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
        self.out.push('"');
        self.out.extend(nibbles.map(|nibble| char::from(b"0123456789ABCDEF"[usize::from(nibble)])));
        self.out.push('"');
    }
}
