"""Runs Mosquitto, Keystone and a one-replica Swift on loopback, with all their files in one folder.

Started by .ci/services. Writes mosquitto.properties and swift.properties when each is ready, or
"failed" with the reason.
"""

import base64
import getpass
import json
import os
import pathlib
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
import traceback
import urllib.request

HOST = "127.0.0.1"
REGION = "dallas"
PASSWORD = "f1H/~B=\"+" + secrets.token_hex(8)
SERVICE_PASSWORD = secrets.token_hex(8)
ROOT = pathlib.Path(sys.argv[1]).resolve()
DATA = ROOT / "data"

# Swift reads /etc/swift unless it is told otherwise before the servers are imported. It would also
# leave the process group by which .ci/services stops it.
SWIFT_SERVER = """
import os, sys
os.setsid = lambda: None
from swift.common import utils
utils.set_swift_dir(sys.argv[1])
from swift.common.wsgi import run_wsgi
sys.exit(run_wsgi(f"{sys.argv[1]}/{sys.argv[2]}.conf", sys.argv[2], verbose=True))
"""


def reserve_port(kind=socket.SOCK_STREAM):
    """A bound socket that does not listen: no one else is given its port, yet a server can bind it."""
    holder = socket.socket(type=kind)
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind((HOST, 0))
    reserved.append(holder)
    return holder.getsockname()[1]


reserved = []
servers = []
PORTS = {name: reserve_port() for name in "mosquitto keystone proxy account container object".split()}
AUTH_URL = f"http://{HOST}:{PORTS['keystone']}/v3"


def write(name, text):
    path = DATA / name
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    path.write_text(text)
    return str(path)


def serve(*command, **environment):
    servers.append(subprocess.Popen(command, env={**os.environ, **environment}))


def await_port(name):
    deadline = time.monotonic() + 300
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((HOST, PORTS[name])) == 0:
                return
        if time.monotonic() > deadline or any(server.poll() is not None for server in servers):
            raise RuntimeError(f"{name} did not start")
        time.sleep(0.1)


def announce(name, **properties):
    lines = "".join(f"{key}={value}\n" for key, value in properties.items())
    os.replace(write(name, lines), ROOT / name)


def start_mosquitto():
    passwords = write("mosquitto.passwords", f"tester:{PASSWORD}\n")
    subprocess.run(["mosquitto_passwd", "-U", passwords], check=True)
    # The limit on a packet is the default of Mosquitto 2.1.
    serve("/usr/sbin/mosquitto", "-c", write("mosquitto.conf", f"""
listener {PORTS['mosquitto']} {HOST}
password_file {passwords}
user {getpass.getuser()}
set_tcp_nodelay true
max_packet_size 2000000
"""))
    await_port("mosquitto")
    announce("mosquitto.properties", port=PORTS["mosquitto"], userName="tester", password=PASSWORD)


def start_keystone():
    for key in "fernet/0", "fernet/1":
        write(key, base64.urlsafe_b64encode(os.urandom(32)).decode())
    config = write("keystone.conf", f"""
[database]
connection = sqlite:///{DATA}/keystone.db
sqlite_synchronous = false
[identity]
password_hash_rounds = 4
[fernet_tokens]
key_repository = {DATA}/fernet
[fernet_receipts]
key_repository = {DATA}/fernet
[credential]
key_repository = {DATA}/fernet
""")
    manage = ["keystone-manage", "--config-file", config]
    subprocess.run(manage + ["db_sync"], check=True)
    subprocess.run(
        manage + ["bootstrap", "--bootstrap-password", SERVICE_PASSWORD, "--bootstrap-region-id", REGION,
                  "--bootstrap-public-url", AUTH_URL, "--bootstrap-internal-url", AUTH_URL],
        check=True)
    serve("keystone-wsgi-public", "--host", HOST, "--port", str(PORTS["keystone"]),
          OS_KEYSTONE_CONFIG_DIR=str(DATA))


def start_swift():
    from swift.common.ring import RingBuilder

    # Short listing pages, so that tests cross a page with few objects.
    write("swift.conf", """
[swift-hash]
swift_hash_path_suffix = tests
[storage-policy:0]
name = one-replica
default = yes
[storage-policy:1]
name = archive
[swift-constraints]
container_listing_limit = 20
""")
    (DATA / "devices/disk").mkdir(parents=True)
    # Swift always logs to a syslog socket as well: give it one that nobody reads.
    common = f"""
[DEFAULT]
bind_ip = {HOST}
swift_dir = {DATA}
devices = {DATA}/devices
user = {getpass.getuser()}
workers = 0
mount_check = false
disable_fallocate = true
log_level = WARNING
log_udp_host = {HOST}
log_udp_port = {reserve_port(socket.SOCK_DGRAM)}
"""
    for kind in "account", "container", "object":
        ring = RingBuilder(4, 1, 1)
        ring.add_dev(dict(region=1, zone=1, ip=HOST, port=PORTS[kind], device="disk", weight=1,
                          replication_ip=HOST, replication_port=PORTS[kind]))
        ring.rebalance()
        ring.get_ring().save(str(DATA / f"{kind}.ring.gz"))
        write(f"{kind}-server.conf", f"""{common}bind_port = {PORTS[kind]}
[pipeline:main]
pipeline = {kind}-server
[app:{kind}-server]
use = egg:swift#{kind}
container_update_timeout = 30
node_timeout = 30
conn_timeout = 10
""")
    shutil.copy(DATA / "object.ring.gz", DATA / "object-1.ring.gz")
    write("proxy-server.conf", f"""{common}bind_port = {PORTS['proxy']}
[pipeline:main]
pipeline = authtoken keystoneauth copy slo dlo versioned_writes symlink proxy-server
[app:proxy-server]
use = egg:swift#proxy
account_autocreate = true
node_timeout = 60
conn_timeout = 10
[filter:authtoken]
paste.filter_factory = keystonemiddleware.auth_token:filter_factory
www_authenticate_uri = {AUTH_URL}
auth_url = {AUTH_URL}
auth_type = password
username = admin
password = {SERVICE_PASSWORD}
project_name = admin
user_domain_id = default
project_domain_id = default
delay_auth_decision = true
[filter:keystoneauth]
use = egg:swift#keystoneauth
operator_roles = member
[filter:copy]
use = egg:swift#copy
[filter:slo]
use = egg:swift#slo
[filter:dlo]
use = egg:swift#dlo
[filter:versioned_writes]
use = egg:swift#versioned_writes
allow_versioned_writes = true
allow_object_versioning = true
[filter:symlink]
use = egg:swift#symlink
""")
    for kind in "account", "container", "object", "proxy":
        serve(sys.executable, "-c", SWIFT_SERVER, str(DATA), f"{kind}-server")


def keystone(path, body=None, token="", method=None):
    request = urllib.request.Request(
        AUTH_URL + path, body and json.dumps(body).encode(),
        {"Content-Type": "application/json", "X-Auth-Token": token}, method=method)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120) as reply:
        return json.loads(reply.read() or "{}"), reply.headers


def register_swift():
    """Puts Swift in the catalog, and returns the ids of a new user and of that user's project."""
    admin = {"name": "admin", "domain": {"id": "default"}}
    identity = {"methods": ["password"], "password": {"user": {**admin, "password": SERVICE_PASSWORD}}}
    token = keystone("/auth/tokens", {"auth": {"identity": identity, "scope": {"project": admin}}})[1][
        "X-Subject-Token"]

    def create(kind, **fields):
        return keystone(f"/{kind}s", {kind: fields}, token)[0][kind]["id"]

    create("endpoint", service_id=create("service", type="object-store", name="swift"), interface="public",
           region_id=REGION, url=f"http://{HOST}:{PORTS['proxy']}/v1/AUTH_%(project_id)s")
    project = create("project", name="tests", domain_id="default")
    user = create("user", name="tester", domain_id="default", password=PASSWORD)
    member = keystone("/roles?name=member", token=token)[0]["roles"][0]["id"]
    keystone(f"/projects/{project}/users/{user}/roles/{member}", token=token, method="PUT")
    return user, project


def main():
    shutil.rmtree(DATA, ignore_errors=True)
    start_mosquitto()
    start_swift()
    start_keystone()
    for name in PORTS:
        await_port(name)
    user, project = register_swift()
    announce("swift.properties", OS_AUTH_URL=AUTH_URL, OS_USER_ID=user, OS_PASSWORD=PASSWORD,
             OS_PROJECT_ID=project, OS_REGION_NAME=REGION,
             accountUrl=f"http://{HOST}:{PORTS['proxy']}/v1/AUTH_{project}")


try:
    main()
except Exception:  # Tests report this file; the log beside it has the servers' own output.
    (ROOT / "failed").write_text(traceback.format_exc())
signal.pause()
