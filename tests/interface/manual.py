"""The manual's links lead somewhere, and it names what the program has."""

import re
import subprocess
import unittest

from driver import PROGRAM, ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
FOLDERS = "cases|cmake|docs|examples|host|include|kernels|meshes|perf|python|tests"


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def links(page):
    """Each link within the project, as its file and its anchor."""
    for target in re.findall(r"\]\(([^):]*)\)", re.sub(r"`[^`]*`", "", prose(page))):
        name, _, anchor = target.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def code_words():
    """The words that the pages set as code. Python's reference cannot vouch for a key."""
    text = "".join(prose(page) for page in PAGES[2:] if page.name != "reference.md")
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]*)`", text))))


def host_source():
    return "".join(path.read_text() for path in (ROOT / "host").rglob("*.c"))


class Manual(unittest.TestCase):
    def test_links(self):
        for page in PAGES:
            for file, anchor in links(page):
                with self.subTest(page=page.name, file=file.name, anchor=anchor):
                    self.assertTrue(file.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(file))

    def test_contents_list_every_page(self):
        for contents in ROOT / "README.md", ROOT / "docs/README.md":
            listed = {contents, *(file for file, _ in links(contents))}
            self.assertEqual(set(PAGES[2:]) - listed, set(), contents)

    def test_named_paths_exist(self):
        for page in PAGES:
            for path in re.findall(rf"`((?:{FOLDERS})/[\w./-]*)", prose(page)):
                with self.subTest(page=page.name, path=path):
                    self.assertTrue((ROOT / path).exists())

    def test_keys_are_described(self):
        lists = re.findall(r"dc_read_keys\([^;()]*DC_NAMES\(([^)]*)\)", host_source())
        keys = set(re.findall(r'"(\w+)"', "".join(lists)))
        self.assertLessEqual({"epsilon", "into"}, keys)
        self.assertEqual(keys - code_words(), set())

    def test_options_are_described(self):
        usage = subprocess.run([PROGRAM, "--help"], capture_output=True, text=True).stdout
        options = set(re.findall(r"--[a-z]+", usage)) - {"--help", "--version"}
        self.assertIn("--set", options)
        for name in "commands.md", "dualcell.1":
            text = (ROOT / "docs" / name).read_text().replace("\\-", "-")
            self.assertEqual(set(re.findall(r"--[a-z]+", text)) - {"--help", "--version"}, options)


if __name__ == "__main__":
    unittest.main()
