"""CI has no CTS, so an entry point that no test calls could break unseen."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The API tests, and the helpers that they make their usual calls through.
CALLERS = ["tests/api", "tools/lib/gpu"]


def texts(folder):
    return [path.read_text() for path in (ROOT / folder).rglob("*") if path.suffix in {".h", ".cpp"}]


def code_of(text):
    """Without comments and strings: a name in a test's title or in a table of names is no call."""
    return re.sub(r'''(?s:R"\(.*?\)")|'(?:\\.|[^'\\\n])'|"(?:\\.|[^"\\\n])*"|//.*''', " ", text)


class EntryPointsCalledTest(unittest.TestCase):
    maxDiff = None

    def test_a_mention_is_no_call(self):
        text = '''f('"', vkA); TEST_CASE("vkB \\" vkC") { vkD(R"(vkE\n"vkF")"); // vkG\n vkH(); }'''
        self.assertEqual(re.findall(r"vk\w", code_of(text)), ["vkA", "vkD", "vkH"])

    def test_every_entry_point_is_named_in_the_code_of_a_test(self):
        table = (ROOT / "src/api/registry/generated/command_table.h").read_text()
        command_of = dict(re.findall(r'\{"(vk\w+)", "(vk\w+)",', table))  # aliases are one command
        implemented = {command_of[name] for text in texts("src/api")
                       for name in re.findall(r"SCORIA_(?:ENTRY|IGNORED)\((vk\w+)", code_of(text))}
        called = {command_of.get(name) for folder in CALLERS for text in texts(folder)
                  for name in re.findall(r"\b(?:PFN_)?(vk[A-Z]\w+)", code_of(text))}
        self.assertGreater(len(implemented), 300)
        self.assertEqual(" ".join(sorted(implemented - called)), "", "no test calls these")
