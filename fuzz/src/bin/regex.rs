//! A pattern on the first line and texts on the others, with regex-automata as the judge.
#![no_main]

use libfuzzer_sys::fuzz_target;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, Config};
use regex_syntax::hir::{Hir, Look};
use venetian_runtime::internal::datatype::Pattern;

fuzz_target!(|text: &str| {
    let mut lines = text.split('\n');
    let Ok(pattern) = Pattern::new(&[lines.next().unwrap_or("")]) else {
        return;
    };
    let verdicts: Vec<_> = lines
        .take(8)
        .map(|line| (line, pattern.is_match(line)))
        .collect();

    let whole = Hir::concat(vec![
        Hir::look(Look::Start),
        pattern.hir(),
        Hir::look(Look::End),
    ]);
    let config = Config::new().nfa_size_limit(Some(200_000));
    let Ok(nfa) = Compiler::new().configure(config).build_from_hir(&whole) else {
        return;
    };
    let judge = PikeVM::new_from_nfa(nfa).unwrap();
    let mut cache = judge.create_cache();
    for (line, verdict) in verdicts {
        assert_eq!(verdict, judge.is_match(&mut cache, line), "on {line:?}");
    }
});
