//! The matcher, on descriptions alone.

use proptest::{prelude::*, test_runner::RngSeed};
use tensorlit_kind::{
    Axis, Binding, CellType, CellType::*, Description, Description::Array, Dialect, Family, Field,
    Fields, Kind, MatchOptions, Reason, Registry, Size, Type,
};

fn signature<const N: usize>(items: [(&str, Vec<Size>); N]) -> Kind {
    let fields = items.map(|(name, sizes)| (name, Type::tensor(F32, sizes)));
    Kind::new(Dialect::Signature, Type::record(fields).unwrap()).unwrap()
}

fn size(size: impl Into<Size>) -> Size {
    size.into()
}

/// The bindings as `name=size`, or the mismatches.
fn verdict(kind: &Kind, shapes: &[(&str, &[usize])], options: &MatchOptions) -> String {
    let items: Vec<_> = shapes.iter().map(|&(name, shape)| (name, Array(F32, shape))).collect();
    match kind.check_with(&items, options) {
        Ok(found) => {
            found.bindings().iter().map(|(name, size)| format!("{name}={size};")).collect()
        }
        Err(mismatches) => mismatches.to_string(),
    }
}

const STRICT: &MatchOptions = &MatchOptions::new();

#[test]
fn every_mismatch_is_listed() {
    let kind = signature([
        ("a", vec![size("n"), size(3)]),
        ("b", vec![size("n")]),
        ("c", vec![]),
        ("d", vec![]),
    ]);
    let items = [
        ("x", Array(F32, &[])),
        ("b", Array(I32, &[5])),
        ("a", Array(F32, &[4, 2])),
        ("c", Array(F32, &[1, 1])),
    ];
    let mismatches = kind.check(&items).unwrap_err();
    assert_eq!(
        mismatches.to_string(),
        "`a` has size 2 along axis 1 but the kind wants 3\n\
         `b` is INTEGER but the kind wants SINGLE, which needs a cast\n\
         `n` is 4 in `a` but 5 in `b`\n\
         `c` has rank 2 but the kind wants rank 0\n\
         `d` is missing\n\
         `x` is not in the kind"
    );
    let clash = &mismatches[2];
    assert_eq!((clash.reason(), clash.path().to_string()), (Reason::Size, "b".into()));
    assert_eq!(clash.bound_at().unwrap().to_string(), "a");
}

#[test]
fn order_is_free_unless_asked_for() {
    let kind = signature([("a", vec![]), ("b", vec![])]);
    let positional = MatchOptions::new().with_positional(true);
    assert_eq!(verdict(&kind, &[("b", &[]), ("a", &[])], STRICT), "");
    assert_eq!(verdict(&kind, &[("a", &[]), ("b", &[])], &positional), "");
    assert_eq!(
        verdict(&kind, &[("b", &[]), ("a", &[])], &positional),
        "`b` comes earlier than the kind has it"
    );
    assert_eq!(verdict(&kind, &[("a", &[]), ("b", &[]), ("a", &[])], STRICT), "`a` is given twice");
}

#[test]
fn bindings_seed_the_next_match() {
    let kind = signature([("a", vec![size("n")])]);
    let seeded = MatchOptions::new().with_bindings([("n", 2), ("other", 9)].into_iter().collect());
    assert_eq!(verdict(&kind, &[("a", &[2])], &seeded), "n=2;other=9;");
    assert_eq!(verdict(&kind, &[("a", &[3])], &seeded), "`n` is given as 2 but 3 in `a`");
}

#[test]
fn arithmetic_is_checked_and_solved_in_any_order() {
    let kind = signature([("qkv", vec![size(3) * size("d")]), ("embed", vec![size("d")])]);
    assert_eq!(verdict(&kind, &[("qkv", &[12]), ("embed", &[4])], STRICT), "d=4;");
    assert_eq!(
        verdict(&kind, &[("qkv", &[13]), ("embed", &[4])], STRICT),
        "`qkv` has size 13 but `3*d` is 12, as `d` is 4 in `embed`"
    );

    let chain = signature([
        ("a", vec![size("m") * size("n")]),
        ("b", vec![size(2) * (size("n") + size(1))]),
    ]);
    assert_eq!(verdict(&chain, &[("a", &[12]), ("b", &[10])], STRICT), "m=3;n=4;");
    assert_eq!(
        verdict(&chain, &[("a", &[12]), ("b", &[0])], STRICT),
        "`b` has size 0 but `2*(n+1)` comes to that for no size `n`"
    );
}

#[test]
fn arithmetic_that_nothing_determines_is_no_match() {
    for sizes in [size("m") + size("n"), size("n") * size("n")] {
        let mismatches =
            signature([("a", vec![sizes])]).check(&[("a", Array(F32, &[4]))]).unwrap_err();
        assert_eq!(mismatches[0].reason(), Reason::Unsolved);
    }
    let huge = signature([("a", vec![size(usize::MAX) * size(usize::MAX) * size(2)])]);
    assert!(verdict(&huge, &[("a", &[2])], STRICT).ends_with("is too large"));
}

#[test]
fn a_run_takes_the_axes_between_the_ends() {
    let kind = signature([
        ("x", vec![size(2), Size::run("batch"), Size::ANY]),
        ("y", vec![Size::run("batch")]),
    ]);
    assert_eq!(verdict(&kind, &[("x", &[2, 5, 6, 9]), ("y", &[5, 6])], STRICT), "batch=[5, 6];");
    assert_eq!(
        verdict(&kind, &[("x", &[2, 9]), ("y", &[5])], STRICT),
        "`batch` is [] in `x` but [5] in `y`"
    );
    assert_eq!(
        verdict(&kind, &[("x", &[2]), ("y", &[])], STRICT),
        "`x` has rank 1 but the kind wants at least rank 2"
    );
    let found = kind.check(&[("x", Array(F32, &[2, 7, 1])), ("y", Array(F32, &[7]))]).unwrap();
    assert_eq!(
        (found.bindings().get("batch"), found.bindings().size("batch")),
        (Some(&Binding::Run(vec![7])), None)
    );
}

#[test]
fn families_optional_items_and_further_items() {
    let fields = [
        Field::new("w", Type::tensor(Family::Float, [1])),
        Field::optional("b", Type::tensor(Family::Int, [1])),
    ];
    let kind = Kind::new(Dialect::Signature, Fields::new(fields).unwrap().open()).unwrap();
    assert_eq!(kind.to_string(), r#"{"w": FLOAT[1], "b"?: INT[1], ...}"#);
    assert!(kind.check(&[("w", Array(Bf16, &[1])), ("extra", Array(Text, &[9]))]).is_ok());
    assert!(kind.check(&[("w", Array(F64, &[1])), ("b", Array(F64, &[1]))]).is_err());
    let found =
        kind.check_with(&[("w", Array(U8, &[1]))], &MatchOptions::new().with_cast(true)).unwrap();
    assert_eq!((found.casts()[0].from(), found.casts()[0].to()), (U8, F64));
}

#[test]
fn many_items_match_by_name() {
    let names: Vec<String> = (0..100).map(|index| format!("w{index}")).collect();
    let kind = Kind::new(
        Dialect::Signature,
        Type::record(names.iter().map(|name| (name, Type::tensor(F32, ["n"])))).unwrap(),
    );
    let reversed: Vec<_> = names.iter().rev().map(|name| (name, Array(F32, &[7]))).collect();
    assert_eq!(kind.unwrap().check(&reversed).unwrap().bindings()["n"], 7);
}

#[test]
fn a_kind_is_only_what_its_dialect_can_write() {
    let refusal = |dialect, ty| Kind::new(dialect, ty).unwrap_err().to_string();
    assert_eq!(refusal(Dialect::Jazz, Type::tensor(U8, [1; 7])), "Jazz has ranks 1 to 6, not 7");
    assert_eq!(refusal(Dialect::Vespa, Type::tensor(F64, [2])), "every Vespa dimension has a name");
    assert_eq!(
        refusal(Dialect::Vespa, Type::tensor(F64, vec![Axis::named("x", 1); 2])),
        "`x` names two dimensions"
    );
    assert_eq!(
        refusal(Dialect::Signature, Type::tensor(U8, [Size::ANY_RUN; 2])),
        "a shape can have only one run of axes"
    );
    assert_eq!(
        refusal(Dialect::Signature, Type::tensor(U8, [Size::run("n"), size("n")])),
        "`n` names both a size and a run of axes"
    );
}

#[test]
fn a_registered_name_means_one_kind() {
    let image = |width| Kind::new(Dialect::Jazz, Type::tensor(U8, [size(width)])).unwrap();
    let mut registry = Registry::new();
    assert!(registry.register(image(1)).is_err());
    assert_eq!(registry.register(image(1).with_name("image").unwrap()), Ok(()));
    assert_eq!(registry.register(image(1).with_name("image").unwrap()), Ok(()));
    let refusal = registry.register(image(2).with_name("image").unwrap()).unwrap_err();
    assert_eq!(refusal.to_string(), "`image` already names `image::BYTE[1]`");
    assert_eq!((registry.iter().len(), registry.get("image").unwrap().ty()), (1, image(1).ty()));
}

#[test]
fn every_cell_type_has_a_signature_name_that_reads_back() {
    for &cell in CellType::ALL {
        assert_eq!(CellType::from_name(Dialect::Signature, &cell.to_string()), Some(cell));
    }
}

fn arrays() -> impl Strategy<Value = Type> {
    let cell = prop::sample::select(vec![U8, I32, I64, F32, F64, Bool, Text]);
    let tensor = (cell, prop::collection::vec(1..3_usize, 1..3))
        .prop_map(|(cell, shape)| Type::tensor(cell, shape));
    prop::collection::btree_map("[ab]", tensor, 1..3).prop_map(|items| Type::record(items).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn data_is_of_its_own_kind_and_strict_implies_cast(data in arrays(), other in arrays()) {
        for dialect in [Dialect::Jazz, Dialect::Signature, Dialect::Rexl] {
            let own = Kind::new(dialect, data.clone()).unwrap().check(&data).unwrap();
            prop_assert!(own.casts().is_empty());

            let kind = Kind::new(dialect, other.clone()).unwrap();
            let strict = kind.check(Description::Type(data.clone()));
            prop_assert_eq!(strict.is_ok(), data == other);
            prop_assert!(strict.is_err() || strict == kind.check_with(&data, &MatchOptions::new().with_cast(true)));
        }
    }
}
