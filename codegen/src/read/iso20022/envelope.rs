//! The names by which ISO 20022's messages and headers are known inside a wrapper.

pub(crate) use venetian_runtime::internal::rules::message_id;

use super::model::Message;

/// The root of a business application header, in every version.
pub(crate) const HEADER: &str = "AppHdr";

/// An element with one of these names is never passed over as wrapping.
pub(crate) const ROOTS: [&str; 2] = [Message::DEFAULT_WRAPPER, HEADER];

/// Whether a root is one of ISO's own wrappers: a business file or a business message envelope.
#[cfg(feature = "cli")]
pub(crate) fn is_wrapper(root: &crate::Name) -> bool {
    let namespace = root.namespace();
    namespace.contains("head.002.") || namespace.contains("head.003.")
}

/// The child of a header that announces its message, and the one that holds its signature.
pub(crate) const MESSAGE_ID: &str = "MsgDefIdr";
pub(crate) const SIGNATURE: &str = "Sgntr";
