use std::fs;

use super::*;
use crate::{compile, descriptors};

const THREE: &str = "[versions.v1]\nstate = 'frozen'
[versions.v2]\nstate = 'frozen'\ninherits = 'v1'
[versions.v10]\nstate = 'active'\ninherits = 'v2'\n";

/// Each operation of `version` as its method's name and its routes.
fn served_by(registry: &str, version: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    for (package, routes) in [
        ("v1", &["get: '/v1/a/{id}'", "delete: '/v1/a/{id}'", "get: '/v1/b'"][..]),
        ("v2", &["get: '/v2/a/{name=*}'"]),
        ("v10", &["get: '/v10/b'"]),
        ("admin.v1", &["get: '/v1/admin/c'"]),
    ] {
        let methods = routes.iter().enumerate().map(|(number, route)| {
            format!("rpc M{number}(M) returns (M) {{ option (google.api.http) = {{{route}}}; }}")
        });
        let text = format!(
            "syntax = 'proto3'; package driftstack.{package}; import 'google/api/annotations.proto';
             message M {{}} service S {{ {} }}",
            methods.collect::<String>()
        );
        fs::write(folder.path().join(format!("{package}.proto")), text).unwrap();
    }
    let pool = compile::folder(folder.path()).unwrap().pool;
    let operations = Registry::parse(registry).unwrap().operations(pool.services());
    let line = |operation: &Operation| {
        let routes = operation.routes.iter().map(|route| format!(" {route}"));
        operation.name().replace("driftstack.", "") + &routes.collect::<String>()
    };
    operations.iter().filter(|it| it.version == version).map(line).collect()
}

#[test]
fn a_route_is_inherited_down_the_chain_until_one_of_its_verb_and_path_replaces_it() {
    assert_eq!(
        served_by(THREE, "v2"),
        ["v2.S.M0 GET /v2/a/{name=*}", "v1.S.M1 DELETE /v2/a/{id}", "v1.S.M2 GET /v2/b"]
    );
    assert_eq!(
        served_by(THREE, "v10"),
        ["v10.S.M0 GET /v10/b", "v2.S.M0 GET /v10/a/{name=*}", "v1.S.M1 DELETE /v10/a/{id}"]
    );
    assert_eq!(served_by(&THREE.replace("inherits = 'v2'", ""), "v10"), ["v10.S.M0 GET /v10/b"]);
}

#[test]
fn a_replaced_method_can_be_kept_for_its_rpc_name() {
    let registry = THREE.replace("'v1'", "'v1'\nkeeps = ['driftstack.v1.S.M0']");
    for version in ["v2", "v10"] {
        assert!(served_by(&registry, version).contains(&"v1.S.M0".to_owned()));
    }
}

#[test]
fn only_an_earlier_version_can_be_inherited() {
    for parent in ["v2", "v10", "v7"] {
        let error = Registry::parse(&THREE.replace("'v1'", &format!("'{parent}'"))).unwrap_err();
        assert!(matches!(error, RegistryError::BadParent(..)), "{error}");
    }
}

#[test]
fn a_third_version_is_served_once_an_older_one_has_passed_its_sunset() {
    let registry = Registry::parse(THREE).unwrap();
    let served = |passed: &str| -> Vec<_> {
        registry.served(|name| name == passed).map(|it| it.name.as_str()).collect()
    };
    assert_eq!([served(""), served("v1")], [["v1", "v2"], ["v2", "v10"]]);
}

#[test]
fn every_method_that_our_registry_names_exists() {
    let operations = registry().operations(descriptors().services());
    let kept = registry().versions.iter().flat_map(|version| &version.keeps);
    for name in registry().never_sunset.iter().chain(kept) {
        assert!(operations.iter().any(|it| it.name() == name), "{name}");
    }
}
