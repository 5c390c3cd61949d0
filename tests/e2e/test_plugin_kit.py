import re
import shutil
import subprocess

import pytest
from harness.common import BUILD, ROOT, wait_for

EXAMPLE = ROOT / "examples/dice"


def run(*command):
    ran = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert ran.returncode == 0, ran.stdout + ran.stderr


@pytest.mark.alone
def test_a_plugin_built_against_an_installed_copy_works_on_mqtt_and_in_routes(lab, site):
    prefix, source = lab.folder / "moved here", lab.folder / "dice"
    run("cmake", "--install", BUILD, "--prefix", lab.folder / "prefix")
    (lab.folder / "prefix").rename(prefix)
    shutil.copytree(prefix / "share/doc/hambridge/examples/dice", source)
    # A plugin needs the same sanitizers as its host, if there are any.
    compiler = re.findall(r"^CMAKE_CXX_(?:COMPILER|FLAGS):.*",
                          (BUILD / "CMakeCache.txt").read_text(), re.M)
    run("cmake", "-S", source, "-B", source / "build", "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}",
        *(f"-D{each}" for each in compiler))
    run("cmake", "--build", source / "build")
    run(source / "build/dice_test")

    site.gateway.program = prefix / "bin/hambridge"
    site.gateway.plugins["game"] = {"type": "dice"}
    site.gateway.config.update(plugin_path=["dice/build"], routes=[
        {"from": "dv/text", "match": {"text": r"D(?P<n>\d+)"}, "to": "game/roll",
         "with": {"from": "{from}", "sides": "{n}"}},
        {"from": "game/rolled", "match": {"from": "N0BBB"}, "to": "dv/send",
         "with": {"text": "{from} has {value}"}}])
    site.start()
    with open(f"/proc/{site.gateway.process.pid}/maps") as maps:
        assert f"{BUILD}/" not in maps.read()

    done = site.user.ask("game/roll", {"from": "N0MQT", "sides": 20})
    assert site.user.expect("game/rolled", **{"from": "N0MQT"})["value"] == done["value"]
    assert "at least 2" in site.user.ask("game/roll", {"from": "N0MQT", "sides": 1})["error"]
    site.radio.hear("D100", sender="N0BBB")
    value = site.user.expect("game/rolled", **{"from": "N0BBB"})["value"]
    assert wait_for(site.radio.texts) == [f"N0BBB has {value}"]
    site.radio.hear("ROLL", to="N0CALL")
    assert wait_for(lambda: site.radio.texts()[1:])[0].startswith("You rolled ")


def test_the_tutorial_shows_the_examples_own_code():
    tutorial = (ROOT / "docs/writing-a-plugin.md").read_text()
    source = "".join(file.read_text() for file in EXAMPLE.iterdir() if file.is_file())
    blocks = [block.split("\n", 1)[1] for block in tutorial.split("```")[1::2]
              if block.startswith(("cpp", "cmake"))]
    assert blocks and all(block in source for block in blocks)
    assert len((EXAMPLE / "dice.cpp").read_text().splitlines()) < 50
