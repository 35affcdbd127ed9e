//! The target namespaces that a schema of ours can have.

use super::{Builtin, Datatype, Literal};

/// Says why a schema of ours cannot have this target namespace.
pub(crate) fn check_target(namespace: &str) -> Result<(), &'static str> {
    let is_odd = |c: char| c.is_whitespace() || c.is_control();
    let any_uri = Datatype::builtin(Builtin::AnyUri).check(namespace, &Literal::default());
    if namespace.is_empty() || namespace.contains(is_odd) || any_uri.is_err() {
        Err("is not a URI")
    } else if namespace.starts_with("http://www.w3.org/") {
        Err("belongs to a standard")
    } else {
        Ok(())
    }
}
