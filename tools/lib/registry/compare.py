"""Compares include/vulkan_additions.h with Khronos's headers. The compiler judges, not the generator."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lib.drivers import ToolError

# Each kind of declaration, with its name and its definition.
DECLARATION = re.compile(r"""
    ^(?:(?P<record>struct|union)\ (?P<record_name>\w+)\ \{(?P<members>[^}]*)\};
    | using\ (?P<type>\w+)\ =\ (?P<same_as>[^;]*);
    | enum\ (?P<enum>\w+)\ :\ (?P<underlying>\w+)\ \{
    | VK_DEFINE_\w+\((?P<handle>\w+)\)
    | (?:\#define\ |inline\ constexpr\ \w+\ |\ \ )(?P<constant>\w+)\ (?:=\ )?(?P<value>.*?)[,;]?$
    | (?://|\#if|\#endif|\#include|\#pragma|\};).*)""", re.MULTILINE | re.VERBOSE)


@dataclass
class Comparison:
    compared: int  # how many names both declare
    only_ours: int
    differences: list[str]


def _assertion(condition: str, subject: str) -> str:
    return f'static_assert({condition}, "{subject}");\n'


def _record_assertions(keyword: str, name: str, body: str) -> str:
    members = re.findall(r"(\w+)(?:\[\w+\])*(:\d+)?;", body)
    code = f"{keyword} Our{name} {{{body}}};\n"
    code += _assertion(f"sizeof({name}) == sizeof(Our{name})", f"the size of {name}")
    code += _assertion(f"alignof({name}) == alignof(Our{name})", f"the alignment of {name}")
    for member in [member for member, bit_width in members if not bit_width]:
        code += _assertion(f"offsetof({name}, {member}) == offsetof(Our{name}, {member})",
                           f"the offset of {name}::{member}")
        code += _assertion(f"sizeof({name}::{member}) == sizeof(Our{name}::{member})", f"the size of {name}::{member}")
    if keyword == "struct":  # a last member that is missing could hide in the padding
        code += f"void count_members({name}& theirs) {{ auto& [{', '.join(name for name, _ in members)}] = theirs; }}\n"
    return code


def _assertions(additions: str) -> Iterator[tuple[str, str]]:
    """For each name that is declared, the C++ that compiles only if Khronos's header agrees."""
    if unknown := DECLARATION.sub("", additions).split():
        raise ToolError(f"cannot compare the declaration that starts with {' '.join(unknown[:5])}")
    for found in DECLARATION.finditer(additions):
        if name := found["record_name"]:
            yield name, _record_assertions(found["record"], name, found["members"])
        elif name := found["type"]:
            yield name, _assertion(f"std::is_same_v<{name}, {found['same_as']}>", f"the type {name}")
        elif name := found["enum"]:
            yield name, _assertion(f"sizeof({name}) == sizeof({found['underlying']})", f"the size of {name}")
        elif name := found["handle"]:
            yield name, _assertion(f"std::is_same_v<{name}, {name}_T*>", f"the handle {name}")
        elif name := found["constant"]:
            view = "std::string_view" if found["value"].startswith('"') else ""
            yield name, _assertion(f"{name} == {view}({found['value']})", f"the value of {name}")


def compare_headers(additions: str, include_folder: Path) -> Comparison:
    theirs = set(re.findall(r"\w+", (include_folder / "vulkan/vulkan_core.h").read_text()))
    ours = dict(_assertions(additions))
    shared = [code for name, code in ours.items() if name in theirs]
    includes = "".join(f"#include <{name}>\n" for name in ["vulkan/vulkan_core.h", "string_view", "type_traits"])
    result = subprocess.run(["g++", "-std=c++20", "-fsyntax-only", "-w", f"-I{include_folder}", "-xc++", "-"],
                            input=includes + "".join(shared), text=True, capture_output=True)
    differences = re.findall(r"error: (?:static assertion failed: )?(.*)", result.stderr)
    if result.returncode != 0 and not differences:
        raise ToolError(f"the compiler failed: {result.stderr}")
    return Comparison(len(shared), len(ours) - len(shared), differences)
