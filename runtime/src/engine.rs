//! Executes a plan over a stream of XML events.

/// Validates a whole document.
pub fn validate(
    _plan: &crate::plan::Plan,
    _input: &mut dyn std::io::Read,
    _options: &crate::Options,
) -> std::io::Result<crate::Report> {
    todo!()
}
