//! A relation against a plain list of tuples.

use proptest::{prelude::*, test_runner::RngSeed};
use tensorlit_kind::CellType;
use tensorlit_value::{Relation, Scalar, internal::RelationBuilder};

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn insertions_and_removals_keep_a_set_in_order(
        changes in prop::collection::vec((0..3, prop::collection::vec(0..3_i64, 0..4)), 0..80),
    ) {
        let (mut builder, mut list) = (RelationBuilder::default(), Vec::new());
        let mut seen = Vec::new();
        for (change, cells) in changes {
            let tuple: Vec<Scalar> = cells.into_iter().map(Scalar::from).collect();
            match change {
                0 => builder.remove(&tuple),
                1 => builder.insert(&tuple),
                _ => builder.take(&mut tuple.clone()),
            }
            if change == 0 {
                list.retain(|other| *other != tuple);
            } else if !list.contains(&tuple) {
                list.push(tuple.clone());
            }
            prop_assert_eq!(builder.len(), list.len());
            seen.push(tuple);
        }
        let relation = builder.finish();
        prop_assert_eq!(relation.iter().collect::<Vec<_>>(), list.clone());
        for tuple in seen {
            prop_assert_eq!(relation.contains(&tuple), list.contains(&tuple));
        }
        prop_assert_eq!(relation, list.iter().rev().collect::<Relation>());
    }
}

#[test]
fn a_signature_outlives_its_tuples() {
    let mut builder = RelationBuilder::default();
    builder.insert(&["a".into()]);
    builder.remove(&["a".into()]);
    let relation = builder.finish();
    assert!(relation.is_empty());
    assert_eq!(relation.signatures().collect::<Vec<_>>(), [[CellType::Text]]);
}
