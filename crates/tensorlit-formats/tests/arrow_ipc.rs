//! Arrow files and streams as the arrow crate writes them, whole and damaged.
#![cfg(feature = "arrow")]

use std::sync::Arc;

use arrow_array::{builder::*, types::*, *};
use arrow_buffer::OffsetBuffer;
use arrow_ipc::{
    CompressionType,
    writer::{DictionaryHandling, FileWriter, IpcWriteOptions, StreamWriter},
};
use arrow_schema::{DataType, Field};
use proptest::{collection::vec, prelude::*, sample::Index, test_runner::RngSeed};
use tensorlit_base::{Code, Context, Error, Limit, Limits};
use tensorlit_formats::arrow;
use tensorlit_value::{Cells, Record, Tensor, Value};

const CODECS: [Option<CompressionType>; 3] =
    [None, Some(CompressionType::LZ4_FRAME), Some(CompressionType::ZSTD)];

fn options(codec: Option<CompressionType>) -> IpcWriteOptions {
    let options = IpcWriteOptions::try_new(8, false, arrow_ipc::MetadataVersion::V5).unwrap();
    options.try_with_compression(codec).unwrap().with_dictionary_handling(DictionaryHandling::Delta)
}

fn file(batches: &[RecordBatch], codec: Option<CompressionType>) -> Vec<u8> {
    let mut file =
        FileWriter::try_new_with_options(Vec::new(), &batches[0].schema(), options(codec)).unwrap();
    batches.iter().for_each(|batch| file.write(batch).unwrap());
    file.into_inner().unwrap()
}

fn stream(batches: &[RecordBatch], codec: Option<CompressionType>) -> Vec<u8> {
    let mut stream =
        StreamWriter::try_new_with_options(Vec::new(), &batches[0].schema(), options(codec))
            .unwrap();
    batches.iter().for_each(|batch| stream.write(batch).unwrap());
    stream.into_inner().unwrap()
}

fn batch(column: impl Array + 'static) -> RecordBatch {
    RecordBatch::try_from_iter_with_nullable([("a", Arc::new(column) as ArrayRef, true)]).unwrap()
}

fn read(bytes: &[u8]) -> Result<Value, Error> {
    arrow::read(bytes, &mut Context::new(Limits::default().with(Limit::Expansion, 1 << 20)))
}

fn words(keys: &[i8], words: &[&str]) -> RecordBatch {
    batch(DictionaryArray::new(
        Int8Array::from(keys.to_vec()),
        Arc::new(StringArray::from(words.to_vec())),
    ))
}

/// Two batches for each layout that Arrow has.
fn samples() -> Vec<[RecordBatch; 2]> {
    let rows = || [Some(vec![Some(1), None]), None, Some(vec![Some(3), Some(4)])];
    let texts = || {
        vec![Some("é"), None, Some("long enough to lie in a buffer, long enough to be compressed")]
    };
    let mut map = MapBuilder::new(None, StringBuilder::new(), Int8Builder::new());
    map.keys().append_value("key");
    map.values().append_value(1);
    map.append(true).unwrap();
    let field = Field::new("b", DataType::Boolean, false);
    let truths = Arc::new(BooleanArray::from(vec![Some(true), None]));
    let tensors = Record::new([("a", Tensor::new([1, 2, 2], vec![0_i64; 4]).unwrap())]).unwrap();
    let batches = [
        batch(NullArray::new(2)),
        batch(Decimal256Array::from(vec![Some(7.into()), None])),
        batch(TimestampMicrosecondArray::from(vec![0; 20]).with_timezone("+01:00")),
        batch(StringArray::from(texts())),
        batch(LargeStringArray::from(texts())),
        batch(StringViewArray::from(texts())),
        batch(ListArray::from_iter_primitive::<Int32Type, _, _>(rows())),
        batch(LargeListViewArray::from_iter_primitive::<Int32Type, _, _>(rows())),
        batch(FixedSizeListArray::from_iter_primitive::<Int32Type, _, _>(rows(), 2)),
        batch(map.finish()),
        batch(StructArray::new(vec![field].into(), vec![truths], Some(vec![true, false].into()))),
        arrow::to_record_batch(&tensors.into()).unwrap(),
    ];
    let twice = batches.map(|batch| [batch.clone(), batch.slice(batch.num_rows() - 1, 1)]);
    twice.into_iter().chain([[words(&[0, 0], &["x"]), words(&[1, 0], &["x", "y"])]]).collect()
}

fn encodings(batches: &[RecordBatch]) -> impl Iterator<Item = Vec<u8>> {
    CODECS.into_iter().flat_map(|codec| [file(batches, codec), stream(batches, codec)])
}

#[test]
fn every_encoding_gives_the_batches_table() {
    for batches in samples() {
        let (table, _) =
            arrow::from_record_batches(&batches[0].schema(), &batches, &Limits::default()).unwrap();
        encodings(&batches).for_each(|bytes| assert_eq!(read(&bytes).as_ref(), Ok(&table)));
    }
}

#[test]
fn a_stream_may_replace_a_dictionary() {
    let table = read(&stream(&[words(&[0], &["x"]), words(&[0], &["y"])], None));
    assert_eq!(table, Ok(Cells::from_columns([("a", vec!["x", "y"].into())]).unwrap().into()));
}

#[test]
fn a_prefix_is_truncated_unless_it_is_whole_messages() {
    let batches = [batch(Int8Array::from(vec![1]))];
    let (file, stream) = (file(&batches, None), stream(&batches, None));
    (0..file.len())
        .for_each(|end| assert_eq!(read(&file[..end]).unwrap_err().code(), Code::Truncated));
    let outcomes = (0..stream.len()).map(|end| read(&stream[..end]).map_err(|error| error.code()));
    let tables = outcomes.filter(|outcome| *outcome != Err(Code::Truncated));
    let rows: Vec<_> = tables.map(|table| table.unwrap().as_sequence().unwrap().len()).collect();
    assert_eq!(rows, [0, 1]);
}

#[test]
fn much_from_little_is_expansion() {
    let long = "x".repeat(10_000);
    let mut views = StringViewBuilder::new();
    let text = views.append_block(long.as_bytes().into());
    (0..1000).for_each(|_| views.try_append_view(text, 0, 10_000).unwrap());
    let item = Arc::new(Field::new_list_field(DataType::Int8, true));
    let bytes = Arc::new(Int8Array::from(vec![0; 10_000]));
    let overlapping = ListViewArray::new(
        item.clone(),
        vec![0; 1000].into(),
        vec![10_000; 1000].into(),
        bytes.clone(),
        None,
    );
    let hollow = FixedSizeListArray::try_new_with_length(
        item,
        0,
        Arc::new(bytes.slice(0, 0)),
        None,
        100_000,
    );
    let batches = [
        batch(NullArray::new(100_000)),
        batch(StructArray::new_empty_fields(100_000, None)),
        batch(hollow.unwrap()),
        batch(views.finish()),
        batch(overlapping),
        batch(Int64Array::from(vec![0; 200_000])),
        words(&[0; 1000], &[&long]),
    ];
    for batch in batches {
        let file = file(&[batch], Some(CompressionType::ZSTD));
        assert_eq!(read(&file).unwrap_err().code(), Code::LimitExpansion);
        assert!(arrow::read(&file, &mut Context::default()).is_ok());
    }
}

#[test]
fn plain_columns_are_no_expansion() {
    let file = file(&[batch(BooleanArray::from(vec![true; 100_000]))], None);
    assert!(
        arrow::read(&file, &mut Context::new(Limits::default().with(Limit::Expansion, 0))).is_ok()
    );
}

#[test]
fn depth_128_fits_a_small_stack_and_129_is_refused() {
    let wrappers: [fn(Arc<Field>, ArrayRef) -> ArrayRef; 3] = [
        |field, inner| {
            Arc::new(ListArray::new(field, OffsetBuffer::from_lengths([1]), inner, None))
        },
        |field, inner| Arc::new(FixedSizeListArray::new(field, 1, inner, None)),
        |field, inner| Arc::new(StructArray::new(vec![field].into(), vec![inner], None)),
    ];
    let on_stack = |size, work: Box<dyn FnOnce() -> Vec<u8> + Send>| {
        std::thread::Builder::new().stack_size(size).spawn(work).unwrap().join().unwrap()
    };
    for wrap in wrappers {
        // The table and its records are two of the levels.
        let nested = |depth: usize| {
            let nest = move |inner: ArrayRef, _| {
                wrap(Field::new("a", inner.data_type().clone(), true).into(), inner)
            };
            let seven: ArrayRef = Arc::new(Int8Array::from(vec![7]));
            on_stack(64 << 20, Box::new(move || file(&[batch((2..depth).fold(seven, nest))], None)))
        };
        let (deepest, too_deep) = (nested(128), [nested(129), nested(140)]);
        let rewritten = on_stack(
            2 << 20,
            Box::new(move || {
                too_deep
                    .iter()
                    .for_each(|file| assert_eq!(read(file).unwrap_err().code(), Code::LimitDepth));
                let table = read(&deepest).unwrap();
                assert_eq!(table.to_string().matches(['[', '{']).count(), 128);
                arrow::write(&table, &mut Context::default()).unwrap()
            }),
        );
        assert!(read(&rewritten).is_ok());
    }
}

#[test]
fn damage_gives_a_table_or_a_printable_error() {
    let config = ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let inputs: Vec<Vec<u8>> = samples().iter().flat_map(|batches| encodings(batches)).collect();
    let byte = prop_oneof![any::<u8>(), 0..30_u8, Just(0xFF), Just(0x7F)];
    proptest!(config, |(input in any::<Index>(), damage in vec((any::<Index>(), byte), 1..4))| {
        let mut bytes = input.get(&inputs).clone();
        damage.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
        match read(&bytes) {
            Ok(table) => prop_assert!(table.as_sequence().unwrap().columns().is_some()),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    });
}
