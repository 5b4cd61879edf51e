//! The test protos, and what the tests share.

mod bindings;
mod canonical;
mod equivalence;
mod forms;
mod generate;
mod reference;
mod requests;
mod rest;
mod robustness;
mod routing;

use std::sync::LazyLock;

use proptest::test_runner::{Config, RngSeed};
use prost::Message;
use prost_reflect::{DescriptorPool, DynamicMessage, MessageDescriptor, SerializeOptions};
use protox::file::{
    ChainFileResolver, File, FileResolver, GoogleFileResolver, IncludeFileResolver,
};
use serde_json::Value;

use crate::{Binding, Codec, Dialect, InputError, Lookup, RequestBody, Router};

static POOL: LazyLock<DescriptorPool> = LazyLock::new(|| compile("syntax = 'proto3';"));

static ROUTES: LazyLock<Router<(Binding, MessageDescriptor)>> = LazyLock::new(|| {
    let mut router = Router::default();
    for method in POOL.get_service_by_name("test.Library").unwrap().methods() {
        for binding in Binding::of_method(&method).unwrap() {
            let route = (binding.clone(), method.input());
            router.insert(binding.verb(), binding.template(), route).unwrap();
        }
    }
    router
});

/// Compiles the test protos together with one more file.
fn compile(source: &str) -> DescriptorPool {
    struct Inline(String);

    impl FileResolver for Inline {
        fn open_file(&self, name: &str) -> Result<File, protox::Error> {
            match name {
                "inline.proto" => File::from_source(name, &self.0),
                _ => Err(protox::Error::file_not_found(name)),
            }
        }
    }

    let mut files = ChainFileResolver::new();
    files.add(Inline(source.to_owned()));
    for folder in ["src/tests/protos", "../../proto"] {
        files.add(IncludeFileResolver::new(
            format!("{}/{folder}", env!("CARGO_MANIFEST_DIR")).into(),
        ));
    }
    files.add(GoogleFileResolver::new());
    let mut compiler = protox::Compiler::with_file_resolver(files);
    compiler.include_imports(true).open_files(["routes.proto", "inline.proto"]).unwrap();
    DescriptorPool::decode(compiler.encode_file_descriptor_set().as_slice()).unwrap()
}

/// The same cases on every run, unless `PROPTEST_CASES` or `PROPTEST_RNG_SEED` is set.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

fn descriptor(name: &str) -> MessageDescriptor {
    POOL.get_message_by_name(&format!("test.{name}")).unwrap()
}

fn codec(name: &str) -> Codec {
    Codec::new(&descriptor(name))
}

/// Encodes a message that is given in canonical JSON, with prost-reflect.
fn encode(name: &str, message: Value) -> Vec<u8> {
    DynamicMessage::deserialize(descriptor(name), message).unwrap().encode_to_vec()
}

/// What prost-reflect finds in the bytes: the fields that are set, by their proto names.
fn decode(descriptor: MessageDescriptor, proto: &[u8]) -> Value {
    let options =
        SerializeOptions::new().use_proto_field_name(true).stringify_64_bit_integers(false);
    let message = DynamicMessage::decode(descriptor, proto).unwrap();
    message.serialize_with_options(serde_json::value::Serializer, &options).unwrap()
}

fn read(dialect: Dialect, name: &str, json: impl AsRef<[u8]>) -> Result<Value, InputError> {
    Ok(decode(descriptor(name), &codec(name).json_to_proto(dialect, json.as_ref())?))
}

fn write(dialect: Dialect, name: &str, message: Value) -> String {
    String::from_utf8(codec(name).proto_to_json(dialect, &encode(name, message)).unwrap()).unwrap()
}

/// The message that the service gets for a request such as `GET /v1/search/a?q=b`.
fn send(request: &str, body: RequestBody<'_>) -> Result<Value, InputError> {
    let (verb, target) = request.split_once(' ').unwrap();
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let Lookup::Found((binding, input), values) = ROUTES.find(verb, path) else {
        panic!("no route for {request}");
    };
    Ok(decode(input.clone(), &binding.encode_request(&values, query, body)?))
}

fn invalid(field: &str, reason: &str) -> Result<Value, InputError> {
    Err(InputError::InvalidValue { field: field.to_owned(), reason: reason.to_owned() })
}

fn unknown(field: &str) -> Result<Value, InputError> {
    Err(InputError::UnknownField { field: field.to_owned() })
}

#[track_caller]
fn assert_malformed(result: Result<Value, InputError>, cause: &str) {
    assert!(matches!(&result, Err(InputError::Malformed(it)) if it.contains(cause)), "{result:?}");
}

#[track_caller]
fn assert_invalid(result: Result<Value, InputError>, name: &str) {
    let is_named = matches!(&result, Err(InputError::InvalidValue { field, .. }) if field == name);
    assert!(is_named, "{result:?}");
}
