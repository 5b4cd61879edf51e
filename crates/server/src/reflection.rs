//! gRPC reflection. Its index takes megabytes and few processes are ever asked, so the first call
//! builds it.

use std::convert::Infallible;
use std::future::{Ready, ready};
use std::sync::{Arc, LazyLock};
use std::task::{Context, Poll};

use driftstack_api::Error;
use driftstack_api::grpc::Reply;
use futures_util::future::Either;
use http::{Request, Response};
use prost_reflect::FileDescriptor;
use prost_types::FileDescriptorSet;
use tonic::body::Body;
use tonic::server::NamedService;
use tonic::service::Routes;
use tonic_reflection::server::{Builder, Error as BuildError};
use tower::util::Oneshot;
use tower::{Service, ServiceExt};

/// Adds both versions of gRPC reflection, listing the services `names` and health.
pub fn with_reflection(
    routes: Routes,
    names: &[impl AsRef<str>],
    files: Vec<FileDescriptor>,
) -> Routes {
    let names = names.iter().map(|name| name.as_ref().to_owned()).collect();
    let contents = Arc::new(Contents { names, files });
    let for_alpha = contents.clone();
    routes
        .add_service(Lazy::new(move || contents.builder().build_v1()))
        .add_service(Lazy::new(move || for_alpha.builder().build_v1alpha()))
}

struct Contents {
    names: Vec<String>,
    files: Vec<FileDescriptor>,
}

impl Contents {
    fn builder(&self) -> Builder<'static> {
        let file = self.files.iter().map(|file| file.file_descriptor_proto().clone()).collect();
        let builder = Builder::configure()
            .register_file_descriptor_set(FileDescriptorSet { file })
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
            .with_service_name("grpc.health.v1.Health");
        self.names.iter().fold(builder, Builder::with_service_name)
    }
}

type Built<S> = Result<S, BuildError>;
type Build<S> = Box<dyn FnOnce() -> Built<S> + Send>;

#[derive(Clone)]
struct Lazy<S>(Arc<LazyLock<Built<S>, Build<S>>>);

impl<S> Lazy<S> {
    fn new(build: impl FnOnce() -> Built<S> + Send + 'static) -> Self {
        Self(Arc::new(LazyLock::new(Box::new(build))))
    }
}

impl<S: NamedService> NamedService for Lazy<S> {
    const NAME: &'static str = S::NAME;
}

impl<S> Service<Request<Body>> for Lazy<S>
where
    S: Service<Request<Body>, Response = Response<Body>, Error = Infallible> + Clone,
{
    type Response = Response<Body>;
    type Error = Infallible;
    type Future = Either<Oneshot<S, Request<Body>>, Ready<Result<Response<Body>, Infallible>>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<Body>) -> Self::Future {
        match &**self.0 {
            Ok(service) => Either::Left(service.clone().oneshot(request)),
            Err(error) => {
                Either::Right(ready(Ok(Reply::from(Error::internal(error)).into_response())))
            }
        }
    }
}
