//! XSD 1.1's assertions, which are kept so that everyone can say that they are not checked.

use super::TypeId;

/// An `xs:assert` or `xs:assertion`.
#[derive(Clone, Debug)]
pub struct Assertion {
    /// The type that states it.
    pub ty: TypeId,
    /// The target namespace of its schema.
    pub namespace: String,
    /// The names of the definition and of the local declarations around it, joined by `/`.
    pub context: String,
    /// The XPath expression.
    pub test: String,
}
