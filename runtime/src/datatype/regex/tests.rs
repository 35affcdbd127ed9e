use super::*;

#[track_caller]
fn assert_language(source: &str, matching: &[&str], others: &[&str]) {
    let pattern = &Pattern::new(&[source]).unwrap().alternatives[0];
    let nfa = pattern.nfa(Reach::Unicode);
    for (texts, expected) in [(matching, true), (others, false)] {
        for text in texts {
            assert_eq!(pattern.is_match(text), expected, "{source} on {text:?}");
            assert_eq!(
                pattern.match_unicode(text),
                expected,
                "{source} on {text:?}"
            );
            assert_eq!(nfa.is_match(text), expected, "{source} on {text:?}");
        }
    }
}

#[test]
fn matches_whole_texts_and_has_no_anchors() {
    assert_language("", &[""], &["a"]);
    assert_language("a|bc|", &["a", "bc", ""], &["ab", "abc"]);
    assert_language("^a$", &["^a$"], &["a"]);
    assert_language(".", &["é", "\t", "𝄞"], &["\n", "\r", "", "ab"]);
}

#[test]
fn counts() {
    assert_language("a{2,3}", &["aa", "aaa"], &["a", "aaaa"]);
    assert_language("(ab){2,}c{0}", &["abab", "ababab"], &["ab", "ababc"]);
    assert_language("(a*|b?)*", &["", "abba"], &["c"]);
    assert_language(r"\S+( \S+)*", &["Société Générale"], &["a  é", "é ", ""]);
}

#[test]
fn classes() {
    assert_language("[a-z-[aeiou-[u]]]", &["b", "u"], &["a", "é"]);
    assert_language("[^a-c-[x]]", &["d", "é"], &["a", "x"]);
    assert_language(r"[-a][a-][a--[a]][\--/]", &["---."], &["--a."]);
    assert_language(r"\i\c*", &["_a-1", "é·", ":"], &["1a", "-"]);
    assert_language(r"\d\w", &["1a", "٣$"], &["1_", "1 "]);
    assert_language(r"\p{IsGreek}\P{L}\p{Zl}", &["λ1\u{2028}"], &["a1\u{2028}"]);
    assert_language(r"\P{IsLowSurrogates}", &["a", "\u{E000}"], &[""]);
}

#[test]
fn refuses_other_dialects() {
    let sources = r"a** a+? (?:a) a{,2} a{2,1} {1} a} a] (a a) [] [^] [a [b-a] [a-c-e] [a-\d] [[a]]
        [a-[b]c] \1 \b \$ \x41 \ \p{Is} \p{Greek} \p{Cs} \pL";
    for source in sources.split_whitespace() {
        assert!(Pattern::new(&[source]).is_err(), "{source}");
    }
    let error = Pattern::new(&["a", "é[a-c-e]"]).unwrap_err();
    assert_eq!(error.index, 1);
    assert_eq!(
        error.message,
        r"`-` must be written `\-` here (at character 6)"
    );
}

#[test]
fn refuses_absurd_sizes() {
    let deep = format!("{}{}", "(".repeat(10_000), ")".repeat(10_000));
    for source in ["((a{999}){999}){999}", "(){99999999999999999999}", &deep] {
        assert!(
            Pattern::new(&[source])
                .unwrap_err()
                .message
                .contains("limit")
        );
    }
}

#[test]
fn explosive_patterns_fall_back_to_simulation() {
    let source = "[ab]*a[ab]{40}";
    assert!(
        Pattern::new(&[source]).unwrap().alternatives[0]
            .ascii_table()
            .is_none()
    );
    assert_language(source, &[&"a".repeat(99)], &[&"b".repeat(99)]);
}
