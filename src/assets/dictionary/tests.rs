use std::fs;

use proptest::prelude::*;

use super::*;

const SMALL: &str = "# 注\tzhu\t9\nname: small\n...\n\
    泥\tni\t20\n你\tni\t900\n年\tnian\t950\n嗯\tn\t30\n你好\tni hao\t70\n年号\tnian hao\t80\n\
    先\txian\t60\n西\txi\t99\n西安\txi an\t50\n中\tzhong\t40\n中国\tzhong guo\t10\n中古\tzhong gu\t15\r\n\
    重\tzhong\t8\n长\tzhang\t7\n着\tzhe\t6\n着\tzhao\t5\n";

fn open(words: Vec<u16>) -> Option<Dictionary> {
    Dictionary::from_words(Box::new(words))
}

fn offered(dictionary: &Dictionary, typed: &str) -> Vec<String> {
    let candidates = dictionary.candidates(typed);
    candidates.iter().map(Candidate::text).collect()
}

#[test]
fn candidates_go_by_letters_used_then_whole_syllables_then_frequency() {
    let dictionary = open(convert(SMALL.as_bytes()).unwrap()).unwrap();
    for (typed, expected) in [
        ("ni", "你 泥 年"),
        ("n", "年 你 嗯 泥"),
        ("nihao", "你好 你 泥"),
        ("nih", "你好 你 泥"),
        ("nh", "年号 你好 年 你 嗯 泥"),
        ("xian", "先 西安"),
        ("xi'an", "西安 西"),
        ("zhongguo", "中国 中 重"),
        ("zh", "中 重 长 着"),
        ("zhu", "中 重 长 着"),
        ("v", ""),
    ] {
        assert_eq!(offered(&dictionary, typed).join(" "), expected, "{typed}");
    }
}

#[test]
fn the_system_dictionary_fits_a_megabyte_and_offers_every_reading_in_order() {
    let text = fs::read_to_string(USUAL_PATH).expect("install rime-data-pinyin-simp");
    let words = convert(text.as_bytes()).unwrap();
    assert!(words.len() * 2 < 1 << 20);
    let dictionary = open(words).unwrap();
    let rows = text.lines().filter_map(|line| line.split_once("\tshi\t"));
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by_key(|(_, frequency)| -frequency.parse::<i64>().unwrap());
    let expected: Vec<_> = rows.iter().map(|(text, _)| *text).collect();
    assert!(expected.len() > 100);
    assert_eq!(offered(&dictionary, "shi")[..expected.len()], expected);
    assert_eq!(offered(&dictionary, "zhongg")[0], "中国");
    assert!(offered(&dictionary, "zg")[..3].contains(&"中国".into()));
}

#[test]
fn a_file_that_is_no_dictionary_or_too_large_is_refused() {
    let error = |text: &str| convert(text.as_bytes()).unwrap_err().to_string();
    assert!(error("hello\n你\tNI\t1\n你好\tni\t1\n").contains("no rows"));
    assert!(error(&"你\tni\t1\n".repeat(140_000)).contains("too large"));
    assert!(error(&"x".repeat(5 << 20)).contains("too large"));
}

proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn a_damaged_cache_file_never_yields_more_letters_than_were_typed(
        at: prop::sample::Index, word: u16, typed in "(ni|hao|zh|x|an|'){0,5}",
    ) {
        let mut words = convert(SMALL.as_bytes()).unwrap();
        prop_assert!(open(words[..at.index(words.len())].to_vec()).is_none());
        *at.get_mut(&mut words) = word;
        for candidate in open(words).iter().flat_map(|found| found.candidates(&typed)) {
            prop_assert!((1..=typed.len()).contains(&candidate.letters));
        }
    }
}
