use proptest::prelude::*;
use tripolar_model::text::{SetKind, parse_info_set, parse_reliability};

use crate::{assert_fails, seeded};

#[test]
fn every_form_of_reliability_file_gives_one_order() {
    for text in [
        "8\nawgn\n0.5\n7 6 5 3 4 2 1 0",
        "16\nawgn\n*\n15 14 13 11 7 12 10 9 6 5 3 8 4 2 1 0\n",
        "0;0\n1;1\n2;2\n3;4\n4;3\n5;5\n6;6\n7;7\n",
        "rank,index\n1,7\n2,6\n3,5\n4,3\n5,4\n6,2\n7,1\n8,0",
        ",0\n0,7\n1,6\n2,5\n3,3\n4,4\n5,2\n6,1\n7,0",
        "index,rank,pe\n7,0,0.01\n6,1,0.02\n5,2,0.1\n3,3,0.2\n4,4,0.3\n2,5,0.4\n1,6,0.4\n0,7,0.5",
        "```csv\n7,6,5,3,4,2,1,0\n```",
        "0\n1\n2\n4\n3\n5\n6\n7",
        "Order for N = 8\n\n# best first\n7, 6, 5, 3, // strong\n4, 2, 1, 0",
        "array([0, 1, 2, 4,\n       3, 5, 6, 7], dtype=int32)",
        "Q = [7.000e+00 6 5 3 ...\n 4 2 1 0]; % MATLAB",
        "const int q[8] = {7, 6, 5, 3, 4, 2, 1, 0};",
    ] {
        assert_eq!(
            parse_reliability(text, 8),
            Ok(vec![7, 6, 5, 3, 4, 2, 1, 0]),
            "{text}"
        );
    }
}

#[test]
fn a_bad_reliability_file_gets_its_line_and_cause() {
    for (text, expected) in [
        (
            "7 6 5 3\n4 2 6 0",
            "line 2: index 6 is repeated; it first stands on line 1",
        ),
        ("8 7 6 4\n5 3 2 1", "line 1: the list looks 1-based"),
        ("7 6 5 3\n4 2 9 0", "line 2: index 9 is out of range"),
        ("3 2\n1 0", "line 2: the list ends after 4 indices"),
        (
            "8\nawgn\n*\n7 6 5",
            "line 1: the header says 8 indices, but 3 follow",
        ),
        ("7 6 5 3\n4 2.5 1 0", "line 2: \"2.5\" is not a bit index"),
        ("7 6 5 3\n4 -2 1 0", "\"-2\" is not a bit index"),
        (
            "bit,rank\n0,7\n1,6\n2,5\n3,3",
            "line 1: the table gives each bit's rank",
        ),
        ("", "ends after 0"),
    ] {
        assert_fails(parse_reliability(text, 8), expected);
    }
}

#[test]
fn every_form_of_set_gives_one_code() {
    for (kind, text) in [
        (SetKind::Frozen, "0 1 2 4"),
        (SetKind::Frozen, "11101000\n"),
        (SetKind::Frozen, "1110\n1000"),
        (
            SetKind::Frozen,
            "frozen\n1.0\n1.0\n1.0\n0.0\n1.0\n0.0\n0.0\n0.0",
        ),
        (
            SetKind::Frozen,
            "[ True  True  True False  True False False False]",
        ),
        (SetKind::Info, "0,0,0,1,0,1,1,1"),
        (SetKind::Info, "\"7\";\"3\";\"6\";\"5\";;"),
        (SetKind::Info, "{\"info_set\": [3, 5, 6, 7]}"),
        (
            SetKind::Info,
            "[np.int64(3), np.int64(5), np.int64(6), np.int64(7)]",
        ),
        (
            SetKind::Info,
            "   3.0000000e+00\t5.0000000e+00\t6.0000000e+00\t7.0000000e+00",
        ),
    ] {
        for size in [None, Some(4)] {
            assert_eq!(
                parse_info_set(text, kind, 8, size),
                Ok(vec![3, 5, 6, 7]),
                "{text}"
            );
        }
    }
    assert_eq!(
        parse_info_set("0 1", SetKind::Frozen, 8, None),
        Ok((2..8).collect())
    );
    assert_eq!(
        parse_info_set("[]", SetKind::Frozen, 8, Some(8)),
        Ok((0..8).collect())
    );
}

#[test]
fn a_bad_set_gets_its_line_and_cause() {
    for (kind, text, size, expected) in [
        (
            SetKind::Info,
            "3 5\n5 7",
            None,
            "line 2: index 5 is repeated",
        ),
        (
            SetKind::Info,
            "3 5\n6 9",
            None,
            "line 2: index 9 is out of range",
        ),
        (
            SetKind::Info,
            "4 6\n7 8",
            None,
            "line 2: the list looks 1-based",
        ),
        (
            SetKind::Frozen,
            "\n1 2 3 5",
            None,
            "line 2: the list looks 1-based",
        ),
        (
            SetKind::Info,
            "5\n6\n7",
            Some(4),
            "line 3: it names 3 information bits",
        ),
        (SetKind::Frozen, "5 6 7", Some(3), "swapped"),
        (
            SetKind::Frozen,
            "1110100",
            None,
            "the mask has 7 bits, but --n is 8",
        ),
        (
            SetKind::Frozen,
            "1 1 1 0 1 0 0 0 0",
            None,
            "the mask has 9 bits",
        ),
        (SetKind::Frozen, "11111111", None, "a code needs at least 1"),
        (SetKind::Frozen, "nothing here", None, "no indices"),
        (
            SetKind::Info,
            "x 3 5 6 7\n2",
            None,
            "line 1: \"x\" is not a bit index",
        ),
    ] {
        assert_fails(parse_info_set(text, kind, 8, size), expected);
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_gives_a_valid_set_or_an_error(text in "([0-9]|[01]{4}|[ ,;\n]|[ ,\n]|[-.eé#=\\[\\]]){0,20}") {
        if let Ok(set) = parse_info_set(&text, SetKind::Frozen, 8, None) {
            prop_assert!(!set.is_empty() && set.is_sorted() && set.iter().all(|&i| i < 8));
        }
        if let Ok(order) = parse_reliability(&text, 8) {
            prop_assert_eq!(order.len(), 8);
        }
    }
}
