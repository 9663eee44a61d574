//! Why an endpoint gave no excerpt.

use shapeproof_model::budget::Limit;

/// No message holds a credential, or the part of the URL that may have one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EndpointError {
    /// The URL, the credentials or the graph is wrong, or no SPARQL endpoint is there.
    #[error("{0}")]
    Unusable(String),
    /// The server failed in a way that may pass.
    #[error("{0}")]
    Failed(String),
    /// An answer is partial, or there is no telling that it is not.
    #[error("{0}")]
    Incomplete(String),
    #[error(transparent)]
    Limit(#[from] Limit),
}

pub(crate) type Fetched<T> = Result<T, EndpointError>;
