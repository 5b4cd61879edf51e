"""The Kubernetes manifests, as kustomize builds them from the example, with each component."""

import shutil

import kubernetes_validate
import pytest
import tomllib
import yaml
from conftest import PROGRAM

from .support import DEPLOY, PARTS, SECRET, assert_starts, run, succeed, tool

COMPONENTS = ["database-per-service", "mutual-tls"]
COMPONENT = "app.kubernetes.io/component"
SERVICES = PARTS[1:]


class Manifests:
    def __init__(self, components, folder):
        shutil.copytree(DEPLOY / "kubernetes", folder, dirs_exist_ok=True)
        overlay = folder / "example/kustomization.yaml"
        chosen = [f"../components/{name}" for name in components]
        overlay.write_text(yaml.dump(yaml.safe_load(overlay.read_text()) | {"components": chosen}))
        no_cluster = {"KUBECONFIG": "/dev/null"}
        built = succeed(tool("kubectl"), "kustomize", overlay.parent, environment=no_cluster)
        self.components, self.all = components, list(yaml.safe_load_all(built))

    def of(self, kind):
        return {it["metadata"]["name"]: it for it in self.all if it["kind"] == kind}

    def pod(self, part):
        kind = "Job" if part == "migrate" else "Deployment"
        return self.of(kind)[f"driftstack-{part}"]["spec"]["template"]

    def container(self, part):
        (only,) = self.pod(part)["spec"]["containers"]
        return only

    def settings(self):
        (text,) = filter(
            None, (it["data"].get("driftstack.toml") for it in self.of("ConfigMap").values())
        )
        return tomllib.loads(text)

    def environment(self, part, secrets, root):
        """What the pod's process would get, with its volumes laid out under `root`."""
        container, maps, found = self.container(part), self.of("ConfigMap"), {}
        for source in container.get("envFrom", []):
            found |= maps[source["configMapRef"]["name"]]["data"]
        for variable in container["env"]:
            match variable:
                case {"valueFrom": {"secretKeyRef": {"name": name, "key": key}}}:
                    found[variable["name"]] = secrets[name][key]
                case {"valueFrom": {"fieldRef": {"fieldPath": "status.podIP"}}}:
                    found[variable["name"]] = "127.0.0.1"
                case _:
                    found[variable["name"]] = variable["value"]
        volumes = {it["name"]: it for it in self.pod(part)["spec"].get("volumes", [])}
        for mount in container.get("volumeMounts", []):
            match volumes[mount["name"]]:
                case {"configMap": {"name": name}}:
                    files = maps[name]["data"]
                case {"secret": {"secretName": name}}:
                    files = secrets[name]
                case _:
                    files = {}
            folder = root / mount["mountPath"].lstrip("/")
            folder.mkdir(parents=True, exist_ok=True)
            for name, text in files.items():
                (folder / name).write_text(text)
        return {name: f"{root}{it}" if it.startswith("/") else it for name, it in found.items()}

    def allows(self, direction, part, port, peer=None):
        """Whether a policy opens `port` to or from `peer`, or with none, to or from anywhere."""
        labels, side = (
            self.pod(part)["metadata"]["labels"],
            "from" if direction == "ingress" else "to",
        )
        for policy in self.of("NetworkPolicy").values():
            if selects(policy["spec"]["podSelector"], labels):
                for rule in policy["spec"].get(direction, []):
                    pods = [it["podSelector"] for it in rule.get(side, []) if "podSelector" in it]
                    is_peer = peer and any(
                        selects(it, self.pod(peer)["metadata"]["labels"]) for it in pods
                    )
                    if {"port": port} in rule.get("ports", []) and (side not in rule or is_peer):
                        return True
        return False


def selects(selector, labels):
    return selector.get("matchLabels", {}).items() <= labels.items() and all(
        (labels.get(it["key"]) in it["values"]) == (it["operator"] == "In")
        for it in selector.get("matchExpressions", [])
    )


@pytest.fixture(
    scope="module", params=[[], COMPONENTS[:1], COMPONENTS[1:], COMPONENTS], ids="+".join
)
def manifests(request, tmp_path_factory):
    return Manifests(request.param, tmp_path_factory.mktemp("kubernetes"))


@pytest.fixture(scope="module")
def secrets(tmp_path_factory):
    """The Secrets as the manual has them made. No server is behind the URLs."""
    folder = tmp_path_factory.mktemp("secrets")
    database = f"postgres:///driftstack?host={folder}"
    urls = ["--database-url", database, "--smtp-url", "smtp://127.0.0.1"]
    urls += ["--redis-url", "redis://127.0.0.1", "--site-url", "https://api.example.com"]
    succeed(PROGRAM, "init", folder, *urls)
    own = {file.name: file.read_text() for file in (folder / "secrets").iterdir()}
    own |= {f"{service}-database-url": database for service in SERVICES}
    own["sealing-key"] = f"{SECRET},{own['sealing-key']}"

    new = "openssl req -x509 -days 90 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"
    signed = "-CA ca.crt -CAkey ca.key -addext subjectAltName=DNS:driftstack"
    signed += " -addext basicConstraints=CA:FALSE"
    succeed(*f"{new} -subj /CN=authority -keyout ca.key -out ca.crt".split(), cwd=folder)
    succeed(
        *f"{new} -subj /CN=driftstack -keyout tls.key -out tls.crt {signed}".split(), cwd=folder
    )
    tls = {name: (folder / name).read_text() for name in ["tls.crt", "tls.key", "ca.crt"]}
    return {"driftstack": own, "driftstack-service-tls": tls}


@pytest.fixture(scope="module")
def validated():
    return []


def test_every_object_fits_the_published_schema(manifests, validated):
    assert len(manifests.all) > 4 * len(PARTS)
    for manifest in manifests.all:
        if manifest not in validated:
            kubernetes_validate.validate(manifest, "1.32", strict=True)
            validated.append(manifest)


def test_the_validator_refuses_a_misspelt_field():
    budget = {
        "apiVersion": "policy/v1",
        "kind": "PodDisruptionBudget",
        "spec": {"maxUnavailabel": 1},
    }
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate(budget, "1.32", strict=True)


def test_each_pod_has_the_settings_that_it_needs_and_no_other_secret(manifests, secrets, tmp_path):
    for part in PARTS:
        environment = manifests.environment(part, secrets, tmp_path / part)
        checks = assert_starts(manifests.container(part)["args"], environment)
        assert checks.get("service_tls") == ("ok" if "mutual-tls" in manifests.components else None)
        assert ("DRIFTSTACK_SECRETS__AUDIT_CHAIN_KEY" in environment) == (part == "audit")
        own = "database-per-service" in manifests.components
        url = (
            f"DRIFTSTACK_SERVICES__{part.upper()}__DATABASE_URL"
            if own
            else "DRIFTSTACK_DATABASE__URL"
        )
        assert [name for name in environment if "DATABASE" in name] == [url] * (part != "gateway")


def test_the_job_gets_as_far_as_each_database(manifests, secrets, tmp_path):
    program, *arguments = manifests.container("migrate")["args"]
    environment = manifests.environment("migrate", secrets, tmp_path)
    for service in SERVICES:
        ended = run(
            PROGRAM.with_name(program), *arguments, "--only", service, environment=environment
        )
        assert f"cannot connect to PostgreSQL at {tmp_path.parent}" in ended.stderr


def test_names_ports_and_selectors_agree_with_the_settings(manifests):
    settings = manifests.settings()
    for part in PARTS:
        name, container = f"driftstack-{part}", manifests.container(part)
        labels = manifests.pod(part)["metadata"]["labels"]
        own = settings["gateway"] if part == "gateway" else settings["services"][part]
        ports = {port["name"]: port["containerPort"] for port in container["ports"]}
        service = manifests.of("Service")[name]["spec"]
        (port,) = service["ports"]
        assert service["selector"] == labels and labels[COMPONENT] == part
        assert own["listen"] == f"0.0.0.0:{ports[port['targetPort']]}"
        if part != "gateway":
            assert service["clusterIP"] == "None"
            assert own["addresses"] == [f"{name}:{ports['grpc']}"]
        for probe in ["startupProbe", "livenessProbe", "readinessProbe"]:
            assert own["metrics_listen"] == f"0.0.0.0:{ports[container[probe]['httpGet']['port']]}"
        assert (
            manifests.of("PodDisruptionBudget")[name]["spec"]["selector"]["matchLabels"] == labels
        )
        assert (
            manifests.of("HorizontalPodAutoscaler")[name]["spec"]["scaleTargetRef"]["name"] == name
        )
        grace = manifests.pod(part)["spec"]["terminationGracePeriodSeconds"]
        assert grace >= settings["shutdown"]["drain_seconds"] + 15


def test_the_policies_let_the_parts_talk_and_keep_strangers_out(manifests):
    assert manifests.allows("ingress", "gateway", 8080)
    assert not manifests.allows("egress", "gateway", 5432)
    for service in SERVICES:
        port = int(manifests.settings()["services"][service]["listen"].split(":")[1])
        for caller in PARTS:
            assert manifests.allows("egress", caller, port, service)
            assert manifests.allows("ingress", service, port, caller)
        assert not manifests.allows("ingress", service, port)
        assert not manifests.allows("ingress", service, 9100)
    assert all(manifests.allows("egress", part, 5432) for part in [*SERVICES, "migrate"])
    assert [part for part in PARTS if manifests.allows("egress", part, 6379)] == ["gateway", "team"]
