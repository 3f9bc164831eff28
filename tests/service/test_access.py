import base64
import ssl
import urllib.request
from pathlib import Path

import pytest
import trustme
from service.calling import scripted, scripted_server

from cellwright.client.errors import ServiceError
from cellwright.client.remote import Client
from cellwright.engine.connections import Address, parse_address, read_token
from cellwright.model.findings import InvalidInputError
from cellwright.service.access import check_exposure, read_tls
from cellwright.service.settings import Access, Settings

from support.servers import cellwright, dead_address

TOKEN = "the-right-token"
FILE = Path("unread.pem")


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    ours, theirs = trustme.CA(), trustme.CA()
    ours.cert_pem.write_to_path(folder / "ca.pem")
    theirs.cert_pem.write_to_path(folder / "other-ca.pem")
    for name, authority in (("server", ours), ("client", ours), ("stranger", theirs)):
        issued = authority.issue_cert("127.0.0.1")
        issued.cert_chain_pems[0].write_to_path(folder / f"{name}.pem")
        issued.private_key_pem.write_to_path(folder / f"{name}.key")
    (folder / "token").write_text(f"{TOKEN}\n")
    return folder


def tls_flags(keys):
    return "--tls-cert", keys / "server.pem", "--tls-key", keys / "server.key"


def identity(keys, name):
    return {"cert_file": keys / f"{name}.pem", "key_file": keys / f"{name}.key"}


def status_of(server, **options):
    with server.client(**options) as client:
        try:
            client.solve(scripted("quick"), 60)
            list(client.solve_stream(scripted("quick"), 60))
        except ServiceError as error:
            return error.status
    return "OK"


def test_tls_and_a_token_admit_only_those_who_have_both(keys):
    with scripted_server(*tls_flags(keys), CELLWRIGHT_TOKEN=TOKEN) as server:
        trusting = {"ca_file": keys / "ca.pem"}
        assert status_of(server, **trusting, token=TOKEN) == "OK"
        assert status_of(server, **trusting) == status_of(server, **trusting, token=TOKEN[:-1]) == "UNAUTHENTICATED"
        assert status_of(server, token=TOKEN) == "UNAVAILABLE"
        assert status_of(server, ca_file=keys / "other-ca.pem", token=TOKEN) == "UNAVAILABLE"
        with server.client(**trusting) as probe:
            assert probe.health(60)
        assert len(server.log("call", status="UNAUTHENTICATED")) == 2

        def over_http(path, **headers):
            return server.http("GET", path, None, headers, ssl.create_default_context(cafile=keys / "ca.pem"))

        as_password = base64.b64encode(f"anyone:{TOKEN}".encode()).decode()
        assert over_http("/healthz").status == 200
        assert over_http("/openapi.json", Authorization=f"Bearer {TOKEN}").json["security"]
        assert over_http("/swagger.json", Authorization=f"Basic {as_password}").json["schemes"] == ["https"]
        for wrong in ("", f"Bearer {TOKEN[:-1]}", f"Basic {as_password[:-4]}", "Basic é", TOKEN):
            assert over_http("/v1/jobs", Authorization=wrong).refusal == (401, "BAD_TOKEN")
        assert over_http("/", Accept="text/html").headers["WWW-Authenticate"].startswith("Basic")
        assert TOKEN[:-1] not in server.log_text()


def test_mutual_tls_admits_only_the_authoritys_certificates(keys):
    with scripted_server(*tls_flags(keys), "--tls-client-ca", keys / "ca.pem") as server:
        trusting = {"ca_file": keys / "ca.pem"}
        assert status_of(server, **trusting, **identity(keys, "client")) == "OK"
        assert status_of(server, **trusting) == "UNAVAILABLE"
        assert status_of(server, **trusting, **identity(keys, "stranger")) == "UNAVAILABLE"
        files = ("--ca-file", keys / "ca.pem", "--cert-file", keys / "client.pem", "--key-file", keys / "client.key")
        assert cellwright("health", "--server", server.address, *files).stdout == "SERVING\n"

        context = ssl.create_default_context(cafile=keys / "ca.pem")
        scraper = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=context)
        )
        with pytest.raises(OSError):
            scraper.open(f"https://{server.metrics_address}/metrics", timeout=60)
        with pytest.raises(OSError):
            server.http("GET", "/healthz", tls=context)
        context.load_cert_chain(keys / "client.pem", keys / "client.key")
        assert server.http("GET", "/healthz", tls=context).status == 200
        with scraper.open(f"https://{server.metrics_address}/metrics", timeout=60) as page:
            assert b"cellwright_calls_total" in page.read()


@pytest.mark.parametrize(
    ("access", "lacking"),
    [(Access(), "TLS .* and a token"), (Access(token=TOKEN), "add TLS"), (Access(FILE, FILE), "add a token")],
)
@pytest.mark.parametrize("host", ["0.0.0.0", "::", "localhost.example"])
def test_listening_beyond_loopback_needs_encryption_and_authentication(host, access, lacking):
    with pytest.raises(InvalidInputError, match=f"{lacking}.*--insecure"):
        check_exposure(Settings(listen=Address(host, 1), access=access))
    with pytest.raises(InvalidInputError, match=f"--http-listen.*{lacking}"):
        check_exposure(Settings(http_listen=Address(host, 1), access=access))


def test_metrics_beyond_loopback_need_tls():
    with pytest.raises(InvalidInputError, match="--metrics-listen"):
        check_exposure(Settings(metrics_listen=Address("0.0.0.0", 2)))


@pytest.mark.parametrize(
    ("address", "access"),
    [
        ("127.0.0.1:1", Access()),
        ("[::1]:1", Access()),
        ("localhost:1", Access()),
        ("0.0.0.0:1", Access(insecure=True)),
        ("0.0.0.0:1", Access(FILE, FILE, token=TOKEN)),
        ("0.0.0.0:1", Access(FILE, FILE, tls_client_ca=FILE)),
    ],
)
def test_loopback_protection_or_insecure_each_allow_listening(address, access):
    assert check_exposure(Settings(listen=parse_address(address, "--listen"), access=access)) is None


def test_a_client_does_not_send_its_token_to_another_machine_in_clear_text(monkeypatch):
    monkeypatch.setattr(Address, "is_loopback", False)
    with dead_address() as address:
        with pytest.raises(InvalidInputError, match="clear text"):
            Client(address, token=TOKEN)
        Client(address, token=TOKEN, insecure=True).close()


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        (("server.pem", None, None), "--tls-key: a certificate and its key"),
        ((None, None, "ca.pem"), "--tls-cert: a certificate and its key"),
        (("absent.pem", "server.key", None), "--tls-cert: cannot read"),
        (("token", "server.key", None), "--tls-cert: .* holds no PEM certificate"),
        (("server.pem", "client.key", None), "--tls-key: .* is not the unencrypted PEM key"),
        (("server.pem", "server.key", "token"), "--tls-client-ca: .* holds no PEM certificate"),
    ],
)
def test_unusable_tls_files_are_named(keys, files, fault):
    with pytest.raises(InvalidInputError, match=fault):
        read_tls(Access(*(name and keys / name for name in files)))


def test_a_token_file_wins_over_the_variable_and_an_empty_token_is_refused(keys, monkeypatch):
    monkeypatch.setenv("CELLWRIGHT_TOKEN", "")
    assert read_token(keys / "token") == TOKEN
    with pytest.raises(InvalidInputError, match="CELLWRIGHT_TOKEN"):
        read_token(None)


@pytest.mark.parametrize("text", ["", "50051", "host", "host:port", "host:70000", "http://host:1", "::1:5"])
def test_a_malformed_address_is_refused(text):
    with pytest.raises(InvalidInputError, match="is not HOST:PORT"):
        parse_address(text, "--listen")
