"""The manual holds together. tests/peers/test_guides.py follows its guides."""
import ast
import re

import pytest
from harness.common import ROOT

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("plugins/*/README.md")]


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text()
    missing = [page for page in PAGES if f"({page.relative_to(ROOT)})" not in readme]
    assert missing == [ROOT / "README.md"]


def test_doctor_has_a_test_for_each_symptom_that_it_is_said_to_see():
    table = (ROOT / "docs/guides/troubleshooting.md").read_text()
    rows = [row for row in re.findall(r"^\| ([^|*]+) \|", table, re.M)[1:] if "†" not in row]
    tested = {ast.literal_eval(words) for file in ROOT.glob("tests/*/test_*.py")
              for words in re.findall(r"^@symptom\((.*)\)$", file.read_text(), re.M)}
    assert [row for row in rows if not row.startswith(tuple(tested))] == []
    assert [words for words in tested if not any(row.startswith(words) for row in rows)] == []
