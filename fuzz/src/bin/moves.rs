//! A file of moves, and after a line `-- order.xml` a document to convert by it.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use venetian::{Moves, Options, Schema};
use venetian_fuzz::{convert, files, in_repository};

static SCHEMA: LazyLock<Schema> =
    LazyLock::new(|| Schema::load([in_repository("tests/fixtures/step/orders.xsd")]).unwrap());

fuzz_target!(|text: &str| {
    let files = files(text, "moves");
    let (_, source) = files[0];
    match (source.parse::<Moves>(), files.get(1)) {
        (Err(error), _) => {
            let lines = source.matches(['\n', '\r']).count() as u64 + 1;
            assert!((1..=lines).contains(&error.position.line));
            assert!(
                !error.to_string().contains('\u{1b}'),
                "an escape reaches the terminal"
            );
        }
        // Options want moves that last, so each of these stays in memory.
        (Ok(moves), Some((_, document))) => {
            let options = Options::new().moves(Box::leak(Box::new(moves)));
            convert(&SCHEMA, document, &options.allow_loss(text.len() % 2 == 0));
        }
        (Ok(_), None) => {}
    }
});
