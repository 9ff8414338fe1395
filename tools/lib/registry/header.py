"""Writes include/vulkan_additions.h: what the listed extensions declare and the baseline, the oldest headers, lack."""

import re
from collections import defaultdict
from itertools import groupby
from operator import itemgetter
from xml.etree.ElementTree import Element

from lib.drivers import ToolError
from lib.registry.table import Row
from lib.registry.vk_xml import Condition, Registry, both, children, name_of

PREAMBLE = """\
// Vulkan's core header, and the API that Scoria uses beyond Debian 12's headers. Each block vanishes under headers that
// have it.
//
// New values of old enums are constants here, not enumerators: to use one as a case label, switch on an integer.

#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>
"""


def names_in_header(text: str) -> set[str]:
    """What a vulkan_core.h declares. A command counts as declared if its PFN_ type is."""
    text = re.sub(r"#ifdef VK_ENABLE_BETA_EXTENSIONS.*?#endif|//[^\n]*", "", text, flags=re.DOTALL)
    return set(re.findall(r"\w+", text))


def _age_rank(name: str) -> int:
    """Promotion goes from a vendor's name to KHR and then to the core, and a newer name is an alias of an older."""
    return 1 if name.endswith("KHR") else 0 if re.search(r"[A-Z]{2}$", name) else 2


def _preprocessor_test(condition: Condition) -> str:
    """The directive for where the condition fails."""
    terms = sorted(sorted(names) for names in condition)
    if len(terms) == len(terms[0]) == 1:
        return f"#ifndef {terms[0][0]}"
    tests = [" && ".join(f"defined({name})" for name in names) for names in terms]
    return "#if " + " && ".join(f"!({test})" if "&&" in test else f"!{test}" for test in tests)


class _Header:
    def __init__(self, registry: Registry, rows: list[Row], baseline: set[str]) -> None:
        self.registry = registry
        self.baseline = baseline
        self.providers = self._find_providers()
        listed = {row.name for row in rows}
        names = [name for row in sorted(rows, key=lambda row: (row.name.startswith("VK_VERSION"), row.name))
                 if not registry.interfaces[row.name].platform
                 for each in registry.requirements_met(row.name, listed)
                 for name in self._with_enumerants(each.types) + each.constants + each.commands]
        # A name that was added to an old extension has no macro to tell whether the headers have it, and is left out.
        self.wanted = dict.fromkeys(name for name in names if name not in baseline and name in self.providers)
        self.declared: set[str] = set()
        self.declarations: list[tuple[str, str]] = []  # each with its guard
        for name in self.wanted:
            self._declare(name)

    def _with_enumerants(self, types: list[str]) -> list[str]:
        enums = [self.registry.enums[name] for name in types if name in self.registry.enums]
        return types + [name_of(value) for enum in enums for value in children(enum, "enum")]

    def _find_providers(self) -> dict[str, Condition]:
        """For each name, the macros by which newer headers show that they declare it."""
        found: dict[str, set[frozenset[str]]] = defaultdict(set)
        for interface in self.registry.interfaces.values():
            for each in interface.requirements:
                condition = both(frozenset([frozenset([interface.name])]), each.condition)
                new_macros = {macros - self.baseline for macros in condition} - {frozenset()}
                for name in self._with_enumerants(each.types) + each.constants + each.commands:
                    found[name] |= new_macros
        return {name: frozenset(macros for macros in choices if not any(other < macros for other in choices))
                for name, choices in found.items() if choices}

    def _oldest_name(self, name: str) -> str:
        """The name under which a type or a command is defined; the others become aliases."""
        synonyms = self.registry.synonyms(name)
        if name in self.baseline:
            return name
        candidates = ([each for each in synonyms if each in self.baseline]
                      or [each for each in synonyms if each in self.wanted] or [name])
        return min(candidates, key=_age_rank)

    def _use(self, name: str) -> str:
        """A name for the type or command that is declared from here on."""
        oldest = self._oldest_name(name)
        self._declare(oldest)
        return oldest

    def _declare(self, name: str) -> None:
        if name in self.baseline or name in self.declared:
            return
        if name not in self.providers:
            raise ToolError(f"{name} is needed, but no macro tells whether a header declares it")
        self.declared.add(name)
        if name in self.registry.constants:
            text = self._constant(name)
        elif self._oldest_name(name) != name:
            prefix = "PFN_" if name in self.registry.commands else ""
            text = f"using {prefix}{name} = {prefix}{self._use(name)};"
        elif name in self.registry.commands:
            text = self._function_type(f"PFN_{name}", self.registry.commands[self.registry.canonical(name)])
        else:
            text = self._type(name, self.registry.types[self.registry.canonical(name)])
        if text:
            self.declarations.append((_preprocessor_test(self.providers[name]), text))

    def _is_enumerator_of(self, constant: str, enum: str) -> bool:
        """A constant can go inside a new enum if the two appear and vanish together."""
        its_enum = self.registry.constants[constant].enum
        return (enum not in self.baseline and enum in self.registry.synonyms(its_enum) and not self._is_64_bit(enum)
                and self.providers[constant] == self.providers[enum])

    def _is_64_bit(self, enum: str) -> bool:
        values = self.registry.enums.get(self.registry.canonical(enum))
        return values is not None and values.get("bitwidth") == "64"

    def _constant(self, name: str) -> str:
        value, enum = self.registry.value(name), self.registry.constants[name].enum
        if not enum:
            return f"#define {name} {value}"
        if "FlagBits" in enum and not any(enum in known for known in [self.baseline, self.providers]):
            # The first bit of an old flag type, whose enum is declared by no macro of its own.
            return f"inline constexpr VkFlags {name} = {value};"
        enum = self._use(enum)
        if self._is_enumerator_of(name, enum):
            return ""
        return f"inline constexpr auto {name} = static_cast<{enum}>({value});"

    def _type(self, name: str, element: Element) -> str:
        category = element.get("category")
        if category in {"struct", "union"}:
            members = "".join(f"  {self._c_text(member)};\n" for member in children(element, "member"))
            return f"{category} {name} {{\n{members}}};"
        if category == "enum":
            return f"using {name} = VkFlags64;" if self._is_64_bit(name) else self._enum(name)
        if category in {"bitmask", "basetype"}:
            return f"using {name} = {element.findtext('type')};"
        if category == "handle":
            return f"{element.findtext('type')}({name})"
        if category == "funcpointer":
            return self._function_type(name, element)
        if category == "define":
            return re.sub(r"//.*", "", "".join(element.itertext())).strip()
        raise ToolError(f"{name}: the generator cannot declare a type of the category {category}")

    def _enum(self, name: str) -> str:
        values = "".join(f"  {each} = {self.registry.value(each)},\n" for each in self.wanted
                         if each in self.registry.constants and self._is_enumerator_of(each, name))
        return f"enum {name} : {'uint32_t' if 'FlagBits' in name else 'int32_t'} {{\n{values}}};"

    def _function_type(self, name: str, element: Element) -> str:
        result = re.sub(r" ?\w+$", "", self._c_text(children(element, "proto")[0]))
        parameters = ",".join(f"\n    {self._c_text(parameter)}" for parameter in children(element, "param"))
        return f"using {name} = {result}(VKAPI_PTR*)({parameters});"

    def _c_text(self, element: Element) -> str:
        """The declaration of a member or a parameter."""
        text = element.text or ""
        for part in element:
            word = part.text or ""
            if part.tag == "type" and word.startswith(("Vk", "PFN_")):
                word = self._use(word)
            elif part.tag == "enum" and word not in self.baseline:
                word = self.registry.value(word)
            text += ("" if part.tag == "comment" else word) + (part.tail or "")
        return " ".join(text.split())


def additions_header(registry: Registry, rows: list[Row], baseline: set[str]) -> str:
    blocks = groupby(_Header(registry, rows, baseline).declarations, itemgetter(0))
    return PREAMBLE + "".join("\n".join(["", guard, *(text for _, text in block), "#endif\n"])
                              for guard, block in blocks)
