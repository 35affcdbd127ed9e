//! Makes the code in the README and the manual into doctests.

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme = "README.md",
    architecture = "docs/architecture.md",
    building = "docs/building.md",
    cli = "docs/cli.md",
    generate = "docs/generate.md",
    validate = "docs/validate.md",
    conformance = "docs/conformance.md",
    convert = "docs/convert.md",
    tolerance = "docs/tolerance.md",
    diff = "docs/diff.md",
    gleif = "docs/gleif.md",
    iso20022 = "docs/iso20022.md",
    limits = "docs/limits.md",
    mapping = "docs/mapping.md",
    payments = "docs/payments.md",
    rules = "docs/rules.md",
    sdmx = "docs/sdmx.md",
    sdmx_schemas = "docs/sdmx-schemas.md",
    values = "docs/values.md",
    writing = "docs/writing.md",
}
