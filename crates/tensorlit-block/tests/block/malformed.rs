use tensorlit_base::{Code, Span};
use tensorlit_block::{BlockView, decode, encode};
use tensorlit_value::Value;

use crate::support::{image_kind, matrix, pair, patched, resealed, strings};

#[track_caller]
fn assert_fault(bytes: &[u8], code: Code, cause: &str) -> Span {
    let error = BlockView::parse(bytes).unwrap_err();
    assert_eq!(decode(bytes).as_ref(), Err(&error));
    assert_eq!(error.code(), code, "{error}");
    assert!(error.to_string().contains(cause), "{error}");
    error.span().unwrap()
}

fn kind() -> Value {
    image_kind().into()
}

/// Each test changes fields under a good hash. The error must point at the byte after `at`.
macro_rules! corrupt {
    ($($name:ident: $value:ident $fields:tt at $at:literal => $cause:literal;)+) => {$(
        #[test]
        fn $name() {
            let span = assert_fault(&patched(&$value(), &$fields), Code::Corrupt, $cause);
            assert_eq!(span.start(), $at);
        }
    )+};
}

corrupt! {
    unknown_cell_type: matrix [(0, 0x804)] at 0 => "no cell type 0x804";
    negative_total: matrix [(48, -1)] at 48 => "total_bytes is negative";
    negative_size: matrix [(4, -6)] at 4 => "size is negative";
    cells_beyond_the_block: matrix [(4, 2_147_483_646)] at 4 => "2147483646 cells do not fit";
    cells_in_place_of_the_buffer: matrix [(4, 9)] at 4 => "and a string buffer do not fit";
    rank_0: matrix [(16, 0)] at 16 => "ranks 1 to 6, not 0";
    rank_7: matrix [(16, 7)] at 16 => "ranks 1 to 6, not 7";
    zero_stride: matrix [(20, 0)] at 20 => "a stride is 0";
    negative_stride: matrix [(20, -3)] at 20 => "a stride is negative";
    stride_that_does_not_divide_the_size: matrix [(20, 4)] at 20 => "4 does not divide 6";
    stride_that_does_not_divide_the_one_before: matrix [(16, 3), (24, 2), (28, 1)] at 24 => "2 does not divide 3";
    last_stride_not_1: matrix [(24, 3)] at 24 => "the last stride is 3";
    negative_attribute_count: matrix [(44, -1)] at 44 => "num_attributes is negative";
    attributes_beyond_the_block: matrix [(44, i32::MAX)] at 44 => "attributes do not fit";
    negative_buffer_size: matrix [(96, -1)] at 96 => "buffer_size is negative";
    buffer_beyond_the_block: matrix [(96, 5)] at 96 => "5 bytes of strings do not fit";

    string_offset_beyond_the_buffer: strings [(68, 11)] at 68 => "outside the buffer of 11 bytes (at `[1]`)";
    negative_string_offset: strings [(64, -1)] at 64 => "outside the buffer";
    unterminated_string: strings [(88, 8)] at 72 => "does not end inside";

    no_items: pair [(4, 0), (72, 0)] at 4 => "1 to 64 items, not 0";
    tuple_of_rank_2: pair [(16, 2), (24, 1)] at 16 => "rank 1, not 2";
    name_beyond_the_buffer: pair [(68, 12)] at 68 => "outside the buffer";
    empty_name: pair [(68, 1)] at 68 => "is no Jazz name";
    name_with_a_control_character: pair [(160, 0x1B61)] at 108 => r"`a\u{1b}` is no Jazz name";
    name_that_is_not_utf8: pair [(160, 0xE961)] at 108 => "is no Jazz name";
    repeated_name: pair [(160, 0x6E)] at 108 => "`n` names two items";
    item_of_unknown_type: pair [(64, 3)] at 64 => "no cell type 0x003 (at `n`)";
    item_declared_as_a_tuple: pair [(64, 0x28)] at 64 => "never a tuple";
    item_that_is_a_tuple: pair [(168, 0x28)] at 168 => "never a tuple";
    item_of_rank_7: pair [(72, 7)] at 72 => "not 7";
    item_of_another_type: pair [(64, 0x104)] at 64 => "declared as FACTOR, but its cells are INTEGER";
    item_of_another_extent: pair [(76, 2)] at 76 => "shape [2], but has [1]";
    item_of_another_rank: pair [(72, 2), (80, 1)] at 76 => "shape [1, 1], but has [1]";
    item_with_a_dimension: pair [(76, -2)] at 76 => "an extent is negative";
    negative_data_start: pair [(100, -64)] at 100 => "data_start is negative";
    item_inside_the_buffer: pair [(100, 96)] at 100 => "before the end of the tuple's string buffer";
    item_beyond_the_tuple: pair [(100, i32::MAX)] at 100 => "no room";
    unaligned_item: pair [(100, 108)] at 100 => "no multiple of 8";
    item_longer_than_the_tuple: pair [(304, 91)] at 304 => "claims 91 bytes";
    item_shorter_than_a_header: pair [(304, 63)] at 304 => "claims 63 bytes";
    item_whose_cells_overrun_it: pair [(172, 7)] at 172 => "7 cells do not fit in the block of 88";
    item_with_a_bad_string_offset: pair [(320, 6)] at 320 => "(at `s[0]`)";

    kind_with_a_zero_extent: kind [(120, 0)] at 120 => "no extent of 0 (at `y`)";
    kind_with_a_repeated_name: kind [(108, 6)] at 108 => "`pix` names two items";
    dimension_beyond_the_buffer: kind [(76, i32::MIN)] at 76 => "outside the buffer";
    dimension_without_a_name: kind [(76, -1)] at 76 => "is no Jazz name";
    bare_kind_with_two_items: kind [(0, 0x128)] at 4 => "one item, not 2";
}

#[test]
fn cut_short_anywhere() {
    let bytes = encode(&pair()).unwrap();
    for length in 0..bytes.len() {
        assert_fault(&bytes[..length], Code::Truncated, &format!("the input has {length}"));
    }
}

#[test]
fn a_byte_too_many() {
    let bytes = [encode(&matrix()).unwrap(), vec![0]].concat();
    assert_eq!(assert_fault(&bytes, Code::Corrupt, "claims 104 bytes"), Span::new(104, 105));
}

#[test]
fn any_byte_changed_under_the_hash() {
    for offset in 56..103 {
        let mut bytes = encode(&strings()).unwrap();
        bytes[offset] ^= 1;
        assert_fault(&bytes, Code::Corrupt, "its hash is");
    }
}

#[test]
fn object_kind() {
    assert_fault(&patched(&strings(), &[(0, 0x704)]), Code::Unsupported, "object kinds");
}

#[test]
fn too_many_items() {
    let mut bytes = patched(&kind(), &[(4, 65)]);
    bytes.splice(64..64, bytes[64..104].repeat(63));
    assert_fault(&resealed(bytes), Code::Corrupt, "1 to 64 items, not 65");
}

#[test]
fn name_of_32_characters() {
    let mut bytes = patched(&kind(), &[(152, 14 + 31)]);
    bytes.splice(166..166, [b'y'; 31]);
    assert_fault(&resealed(bytes), Code::Corrupt, "is no Jazz name");
}

#[test]
fn attribute_beyond_the_buffer() {
    let mut bytes = patched(&matrix(), &[(44, 1)]);
    bytes.splice(88..88, [1, 0, 0, 0, 4, 0, 0, 0]);
    assert_fault(&resealed(bytes), Code::Corrupt, "offset 4 lies outside");
}
