"""The report as a page: what it says, and what a browser makes of it."""

import dataclasses
import html
import itertools
import json
import os
import re
import shutil
import subprocess
import threading
import tomllib

import pytest
from shown import MODELS, result_of

import fibrebeam
from fibrebeam.checks import Check, CheckReport, NotChecked
from fibrebeam.output import write_report
from fibrebeam.output.report.listings import model_text
from fibrebeam.output.verdict import key_figures, verdict

SCRIPT = '<script>console.error("run")</script>'
TAG = '</text></svg><img src="missing.png">'
# All the boxes of text in a picture that overlap, and all that stick out of it. Slanted labels have no tight box.
CLASHES = """[...document.querySelectorAll("figure svg")].flatMap(svg => {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")]
    .filter(t => getComputedStyle(t).opacity != "0" && Math.abs(t.getCTM().a * t.getCTM().b) < 1e-6)
    .map(t => [t.textContent, t.getBoundingClientRect()]);
  return texts.flatMap(([name, a], i) => [
    ...(a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 2 || a.bottom > frame.bottom + 2
      ? [name] : []),
    ...texts.slice(0, i).filter(([, b]) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
      && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2).map(([other]) => name + " | " + other)]);
})"""


class Browser:
    """Headless Chromium, driven through its DevTools protocol on a pipe."""

    def __init__(self, program, profile):
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
        flags += ["--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += ["--remote-debugging-pipe", f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.watchdog = threading.Timer(300, self.process.kill)
        self.watchdog.daemon = True
        self.watchdog.start()
        self.ids, self.unread, self.events, self.session = itertools.count(1), b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
        for domain in ("Page", "Network", "Log", "Runtime"):
            self.call(f"{domain}.enable")

    def _until(self, wanted):
        while True:
            while b"\0" not in self.unread:
                more = self.process.stdout.read1()
                assert more, "Chromium has ended"
                self.unread += more
            text, self.unread = self.unread.split(b"\0", 1)
            self.events.append(message := json.loads(text))
            if wanted(message):
                return message

    def call(self, method, **params):
        number = next(self.ids)
        message = {"id": number, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        return self._until(lambda reply: reply.get("id") == number)["result"]

    def value(self, expression):
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"]["value"]

    def open(self, path):
        """What the page asked for beside itself, and what it wrote to the console."""
        self.call("Page.navigate", url=path.as_uri())
        self.value("1")
        while self.value("[location.href, document.readyState]") != [path.as_uri(), "complete"]:
            pass
        events = [(event.get("method"), event.get("params")) for event in self.events]
        self.events = []
        urls = [params["request"]["url"] for method, params in events if method == "Network.requestWillBeSent"]
        logging = ("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown")
        console = [params for method, params in events if method in logging]
        return [url for url in urls if url != path.as_uri()], console

    def close(self):
        self.watchdog.cancel()
        self.process.communicate(b'{"id": 0, "method": "Browser.close"}\0', timeout=60)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None or os.name != "posix":
        pytest.skip("needs Chromium on the PATH, on Linux or macOS")
    chromium = Browser(program, tmp_path_factory.mktemp("profile"))
    yield chromium
    chromium.close()


def checked(*checks, **more):
    return CheckReport("", list(checks), [NotChecked("fire", TAG)], {}, [], ["an assumption"], **more)


def sag(utilisation):
    return Check("sag", "7.4.1", TAG, 20 * utilisation, 20, "mm", utilisation, utilisation <= 1, SCRIPT)


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    """The slim floor, with markup and formulas for names."""
    text = MODELS["slim-floor"].read_text().replace('"in use"', "'$x^$'").replace('"studs"', f"'{TAG}'")
    text = re.sub("title = .*", f"title = '{SCRIPT}'", text).replace('"bars"', '"_{{ 7 * 7 }}\\u001b"')
    source = tmp_path_factory.mktemp("report") / "floor.toml"
    source.write_text(text)
    result = fibrebeam.run(source)
    write_report(result, source.with_suffix(".html"), checks=checked(sag(0.5)), source=source)
    return result, source.with_suffix(".html")


def test_the_browser_would_notice_an_error_and_a_request(browser, tmp_path):
    (tmp_path / "bad.html").write_text(SCRIPT + TAG)
    requests, console = browser.open(tmp_path / "bad.html")
    assert requests == [(tmp_path / "missing.png").as_uri()]
    assert console


def test_the_page_needs_nothing_and_names_stay_text(browser, hostile):
    assert browser.open(hostile[1]) == ([], [])
    assert browser.value('[document.title, document.querySelector("h1").textContent]') == [SCRIPT, SCRIPT]
    assert browser.value('document.querySelectorAll("script, img, iframe, a").length') == 0
    drawn = browser.value('[...document.querySelectorAll("svg text")].map(node => node.textContent).join("\\n")')
    assert "$x^$: " in drawn
    assert "_{{ 7 * 7 }}" in drawn
    ids = browser.value('[...document.querySelectorAll("[id]")].map(node => node.id)')
    assert len(ids) == len(set(ids))


def test_no_labels_overlap_and_nothing_is_wider_than_the_page(browser, hostile):
    browser.open(hostile[1])
    assert browser.value(CLASHES) == []
    assert browser.value("document.documentElement.scrollWidth <= innerWidth")


def test_the_verdict_comes_first_and_the_defaults_are_listed(hostile):
    result, path = hostile
    page = path.read_text(encoding="utf-8")
    parts = "verdict member stages deflection forces cracks stresses joints failure checks assumptions input"
    assert re.findall(r'<(?:h2|div class="verdict good") id="(\w+)"', page) == parts.split()
    assert "\x1b" not in page
    text = html.unescape(page)
    # C30/37: fcm = fck + 8 and fctm = 0.3 fck^(2/3), EN 1992-1-1 table 3.1.
    for phrase in ("fcm = 38 MPa", f"fct = {0.3 * 30 ** (2 / 3):.5g} MPa", "humidity = 50 %", "an assumption"):
        assert phrase in text
    assert f"elements = {result.numerics['elements']}" in text
    assert f"fibrebeam {fibrebeam.__version__}" in text
    assert 'rolled = { name = "HEB 220"' in text


def test_a_member_that_is_not_carried_never_passes(tmp_path):
    result = result_of("every-load")
    write_report(result, tmp_path / "out.html", checks=checked(sag(0.5)))
    page = html.unescape((tmp_path / "out.html").read_text(encoding="utf-8"))
    assert 'class="verdict bad"' in page
    assert page.index("The member does not carry its loads") < page.index("<svg")
    assert "crane (not carried)" in page
    assert all("crane" not in where for what, _, where in key_figures(result) if what != "peak load factor")
    stuck = verdict(dataclasses.replace(result, status="not-converged"), None)
    assert (stuck.tone, stuck.headline) == ("bad", "No answer: the analysis did not converge")


def test_only_checks_that_were_made_and_hold_give_a_pass(hostile):
    result = hostile[0]
    assert verdict(result, checked(sag(0.5))).tone == "good"
    assert verdict(result, None).tone == verdict(result, checked()).tone == "open"
    assert verdict(result, checked(sag(0.5), status="capacity-reached", message="no")).tone == "bad"
    barely = verdict(result, checked(sag(0.5), sag(1.001)))
    assert barely.tone == "bad"
    assert "1.01" in barely.lines[1]
    weak = dataclasses.replace(result, failure=dataclasses.replace(result.failure, peak=0.9))
    assert verdict(weak, checked(sag(0.5))).tone == "open"


@pytest.mark.parametrize("name", MODELS)
def test_the_listing_of_a_model_from_python_is_a_model_file(name):
    model = fibrebeam.read_model(MODELS[name]).replace(title='a "b"\n梁', probes={"a b": 100})
    assert fibrebeam.Model.from_dict(tomllib.loads(model_text(model))) == model
