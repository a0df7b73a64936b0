"""Stop the replica that serves a visitor, and see the same view come back from the other.

    python -m benchmarks.replicas        needs nginx and Chromium on PATH

It runs benchmarks/nginx.conf on free local ports.
"""

import tempfile
import time
from pathlib import Path

import psutil

from tests.browser.driving import Server, Visitor, chromium, free_port, listening, serving

_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def nginx_command(folder: Path, port: int, replicas: list[Server]) -> list[str]:
    site = Path(__file__).with_name("nginx.conf").read_text()
    for listed, actual in zip((8600, 8601, 8602), (port, *map(port_of, replicas)), strict=True):
        site = site.replace(f":{listed};", f":{actual};")
    paths = "".join(f"{name}_temp_path {folder / name};" for name in _TEMPORARY)
    head = f"daemon off; pid {folder / 'pid'}; events {{}}"
    (folder / "nginx.conf").write_text(f"{head} http {{ access_log off; {paths}\n{site} }}")
    return ["nginx", "-e", "stderr", "-c", str(folder / "nginx.conf")]


def port_of(server: str) -> int:
    return int(server.rpartition(":")[2])


def has_visitor(server: Server) -> bool:
    connections = psutil.Process(server.process.pid).net_connections()
    return any(each.status == psutil.CONN_ESTABLISHED for each in connections)


def main() -> None:
    with serving() as one, serving() as other, tempfile.TemporaryDirectory() as folder:
        port, replicas = free_port(), [one, other]
        command = nginx_command(Path(folder), port, replicas)
        with listening(command, port) as proxy, chromium() as browser:
            visitor = Visitor(browser.new_page(), proxy).open("/explorer?methods=pbf,lgr")
            before = visitor.press("elements").press("omega").drawings()
            print("The visitor is at", visitor.page.url)

            [serving_now] = filter(has_visitor, replicas)
            [spare] = set(replicas) - {serving_now}
            serving_now.process.kill()
            stopped = time.monotonic()
            with visitor.page.expect_websocket():
                pass
            visitor.settle()
            assert has_visitor(spare)
            print(f"Reconnected, without a reload, {time.monotonic() - stopped:.1f} s later.")
            assert visitor.drawings() == before
            assert visitor.press("elements").drawings() != before
            assert visitor.press("elements", "ArrowLeft").drawings() == before
            assert visitor.open(visitor.page.url.removeprefix(proxy)).drawings() == before
            print("The other replica draws the same charts, also after a move and after a reload.")


if __name__ == "__main__":
    main()
