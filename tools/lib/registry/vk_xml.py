"""Khronos's registry of the Vulkan API, vk.xml."""

import re
from collections import defaultdict
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, parse

from lib.drivers import ToolError

# A condition on versions and extensions. It holds if all the names of any one of its sets are present.
Condition = frozenset[frozenset[str]]
ALWAYS: Condition = frozenset([frozenset()])


def both(first: Condition, second: Condition) -> Condition:
    return frozenset(left | right for left in first for right in second)


def holds(condition: Condition, present: Set[str]) -> bool:
    return any(names <= present for names in condition)


def parse_condition(text: str) -> Condition:
    """Reads a `depends` attribute, where + means and, a comma means or, and they bind alike, from the left."""
    tokens = iter(re.findall(r"[\w:]+|\S", text))

    def expression() -> Condition:
        result, operator = ALWAYS, "+"
        for token in tokens:
            if token == ")":
                break
            if token in "+,":
                operator = token
                continue
            # Structure::feature depends on the device, not on which declarations exist.
            term = expression() if token == "(" else ALWAYS if "::" in token else frozenset([frozenset([token])])
            result = both(result, term) if operator == "+" else result | term
        return result

    return expression()


def children(parent: Element, path: str) -> list[Element]:
    """Without those that are only for Vulkan SC."""
    return [child for child in parent.findall(path) if "vulkan" in child.get("api", "vulkan").split(",")]


def name_of(element: Element) -> str:
    return element.get("name") or element.findtext("name") or element.findtext("proto/name") or ""


@dataclass
class Requirement:
    """What a version or an extension adds to the API if the condition holds."""
    condition: Condition
    types: list[str]
    constants: list[str]
    commands: list[str]
    features: list[list[str]]  # of each list, every device must support at least one


@dataclass
class Interface:
    """A core version or an extension."""
    name: str
    kind: str  # version, instance or device
    platform: str = ""  # the window system whose own header declares it
    depends: Condition = ALWAYS
    revision: int = 0
    requirements: list[Requirement] = field(default_factory=list)


@dataclass
class Constant:
    """An enumerant, a flag bit or a macro."""
    enum: str  # its type; empty for a macro
    value: str  # in C; empty for an alias


class Registry:
    def __init__(self, path: Path) -> None:
        try:
            root = parse(path).getroot()
        except ParseError as error:
            raise ToolError(f"{path}: {error}") from error
        self.types = {name_of(element): element for element in children(root, "types/type")}
        self.commands = {name_of(element): element for element in children(root, "commands/command")}
        if "VK_HEADER_VERSION" not in self.types:
            raise ToolError(f"{path} is not the registry of Vulkan")
        self.header_version = int("".join(self.types["VK_HEADER_VERSION"].itertext()).split()[-1])
        self.enums = {name_of(element): element for element in root.findall("enums")}
        self.constants: dict[str, Constant] = {}
        self.interfaces: dict[str, Interface] = {}
        self._aliases = {name: alias for name, element in (self.types | self.commands).items()
                         if (alias := element.get("alias"))}

        for enum, values in self.enums.items():
            for value in children(values, "enum"):
                self._add_constant(value, enum if enum in self.types else "", 0)
        for feature in children(root, "feature"):  # the registry splits each version into several
            name = "VK_VERSION_" + feature.attrib["number"].replace(".", "_")
            self._add_requirements(self.interfaces.setdefault(name, Interface(name, "version")), feature, 0)
        for element in root.findall("extensions/extension"):
            if "vulkan" in element.attrib["supported"].split(","):
                self._add_extension(element)

        self._synonyms: dict[str, list[str]] = defaultdict(list)
        for name in [*self.types, *self.commands]:
            self._synonyms[self.canonical(name)].append(name)

    def canonical(self, name: str) -> str:
        """The name under which the registry defines it, which is its newest."""
        while name in self._aliases:
            name = self._aliases[name]
        return name

    def synonyms(self, name: str) -> list[str]:
        """All the names of a type or a command."""
        return self._synonyms[self.canonical(name)]

    def value(self, constant: str) -> str:
        return self.constants[self.canonical(constant)].value

    def members(self, structure: str) -> list[Element]:
        """Without sType and pNext."""
        members = children(self.types[self.canonical(structure)], "member")
        return [member for member in members if name_of(member) not in {"sType", "pNext"}]

    def structure_type(self, structure: str) -> str:
        return children(self.types[self.canonical(structure)], "member")[0].attrib["values"]

    def requirements_met(self, interface: str, present: Set[str]) -> Iterator[Requirement]:
        return (each for each in self.interfaces[interface].requirements if holds(each.condition, present))

    def _add_extension(self, element: Element) -> None:
        extension = Interface(element.attrib["name"], element.attrib["type"], element.get("platform", ""),
                              parse_condition(element.get("depends", "")))
        self._add_requirements(extension, element, int(element.attrib["number"]))
        extension.revision = next(int(value.attrib["value"]) for value in element.iter("enum")
                                  if name_of(value).endswith("_SPEC_VERSION") and "value" in value.attrib)
        self.interfaces[extension.name] = extension

    def _add_requirements(self, interface: Interface, element: Element, extension_number: int) -> None:
        for require in children(element, "require"):
            for value in children(require, "enum"):
                self._add_constant(value, value.get("extends", ""), extension_number)
            types, constants, commands, features = ([name_of(child) for child in children(require, tag)]
                                                    for tag in ["type", "enum", "command", "feature"])
            depends = require.get("depends", "")
            required_features = [] if "::" in depends else [choice.split(",") for choice in features]
            interface.requirements.append(Requirement(parse_condition(depends), types, constants, commands,
                                                      required_features))

    def _add_constant(self, element: Element, enum: str, extension_number: int) -> None:
        name, value = name_of(element), element.get("value", "")
        if "alias" in element.attrib:
            self._aliases[name] = element.attrib["alias"]
        elif "bitpos" in element.attrib:
            value = hex(1 << int(element.attrib["bitpos"]))
        elif "offset" in element.attrib:  # each extension owns a thousand values
            number = int(element.get("extnumber", extension_number))
            value = element.get("dir", "") + str(10**9 + (number - 1) * 1000 + int(element.attrib["offset"]))
        elif not value:
            return  # only a mention of a constant that is defined elsewhere
        self.constants[name] = Constant(enum, value)
