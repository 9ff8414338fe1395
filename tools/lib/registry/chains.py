"""Writes the feature and property structures that the driver knows, and the code that fills a chain of them."""

import re
from dataclasses import dataclass

from lib.drivers import ToolError
from lib.registry.commands import cpp_array, cpp_header, cpp_source
from lib.registry.table import Row
from lib.registry.vk_xml import Registry, name_of

FEATURES = "VkPhysicalDeviceFeatures2"
PROPERTIES = "VkPhysicalDeviceProperties2"


@dataclass
class Structure:
    name: str
    type: str  # its sType
    rows: list[Row]  # that bring it
    field: str  # its name in the driver's Features or Properties; empty if a core version's structure has its members
    members: dict[str, str]  # for each, where the driver keeps its value: v12.hostQueryReset


def chain_structures(registry: Registry, rows: list[Row], head: str) -> list[Structure]:
    """Those that the listed versions and extensions add to the chain of `head`."""
    listed = {row.name for row in rows}
    found: dict[str, Structure] = {}
    for row in sorted(rows, key=lambda row: not row.name.startswith("VK_VERSION")):
        for requirement in registry.requirements_met(row.name, listed):
            for name in requirement.types:
                canonical = registry.canonical(name)
                if head not in registry.types[canonical].get("structextends", "").split(","):
                    continue
                if canonical not in found:
                    structure_type = registry.canonical(registry.structure_type(name))
                    its_name = next((each for each in requirement.constants
                                     if registry.canonical(each) == structure_type), structure_type)
                    found[canonical] = Structure(name, its_name, [], "", {})
                # Vulkan 1.1's own structures came only with 1.2.
                owner = next(each for each in rows if each.name == "VK_VERSION_1_1") if "Vulkan11" in name else row
                found[canonical].rows.append(owner)
    structures = list(found.values())
    _place_members(registry, structures)
    return structures


def _place_members(registry: Registry, structures: list[Structure]) -> None:
    """A structure that is part of a core version shares its values with that version's own structure."""
    core_places: dict[str, str] = {}  # by member, and by Structure::member where the registry links the two
    for structure in structures:
        if version := re.match(r"VkPhysicalDeviceVulkan(\d\d)", structure.name):
            structure.field = f"v{version[1]}"
            for member in registry.members(structure.name):
                for key in [name_of(member), member.findall("name")[0].get("alias", "")]:
                    core_places[key] = f"{structure.field}.{name_of(member)}"
        elif not structure.rows[0].name.startswith("VK_VERSION"):
            words = re.sub(r"VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_|_FEATURES", "", structure.type).lower().split("_")
            structure.field = "_".join(words[-1:] + words[:-1])
    for structure in structures:
        for name in map(name_of, registry.members(structure.name)):
            place = (f"{structure.field}.{name}" if structure.field
                     else core_places.get(f"{registry.canonical(structure.name)}::{name}") or core_places.get(name))
            if place is None:
                raise ToolError(f"{structure.name}::{name} is in no structure of a core version")
            structure.members[name] = place


def feature_structures(registry: Registry, rows: list[Row]) -> list[Structure]:
    names = map(name_of, registry.members("VkPhysicalDeviceFeatures"))
    first_version = Structure(FEATURES, registry.structure_type(FEATURES),
                              [row for row in rows if row.name == "VK_VERSION_1_0"], "core",
                              {name: f"core.{name}" for name in names})
    return [first_version, *chain_structures(registry, rows, FEATURES)]


def _feature_name(place: str) -> str:
    return place.split(".")[-1]


def unsupported_features(registry: Registry, rows: list[Row], structures: list[Structure]) -> set[str]:
    """The places of the features that the table says are lacking."""
    places = set()
    listed = {row.name for row in rows}
    for row in rows:
        own = {_feature_name(place): place for structure in structures if row in structure.rows
               for place in structure.members.values()}
        for name in row.lacks:
            if name not in own:
                raise ToolError(f"{row.name} has no feature {name}")
            places.add(own[name])
    lacking = set(map(_feature_name, places))
    for row in rows:
        for requirement in registry.requirements_met(row.name, listed):
            for choice in requirement.features:
                if lacking.issuperset(choice):
                    raise ToolError(f"{row.name} requires the feature {' or '.join(choice)}")
    return places


def features_header(structures: list[Structure]) -> str:
    fields = "".join(f"  {'VkPhysicalDeviceFeatures' if each.name == FEATURES else each.name} {each.field};\n"
                     for each in structures if each.field)
    comment = ("// A value for every feature that Scoria knows. Those of a promoted extension are under its core "
               "version.\n// sType and pNext are unused.\n")
    return cpp_header(["vulkan_additions.h"], f"{comment}struct Features {{\n{fields}}};\n")


def feature_table(structures: list[Structure], unsupported: set[str]) -> str:
    arrays, rows = [], []
    for structure in structures:
        array = "k" + structure.name.removeprefix("VkPhysicalDevice")
        arrays.append(cpp_array("FeatureMember", array, [
            f'{{"{_feature_name(place)}", offsetof(Features, {place}), {str(place not in unsupported).lower()}}}'
            for place in structure.members.values()]))
        rows.append(f'{{{structure.type}, "{structure.name}", {array}}}')
    return cpp_header(["api/registry/features.h"],
                      "".join(arrays) + "\n" + cpp_array("FeatureStructure", "kFeatureStructures", rows))


def _is_in_core(structure: Structure) -> bool:
    return structure.rows[0].name.startswith("VK_VERSION")


def properties_header(structures: list[Structure]) -> str:
    comment = ("// Each is written by hand, in its extension's own file or in api/registry/extension_properties.cpp. "
               "It is given the\n// application's structure, and must set every member but sType and pNext.\n")
    functions = "".join(f"void fill_properties({each.name}& properties);\n"
                        for each in structures if not _is_in_core(each))
    return cpp_header(["vulkan_additions.h"], comment + functions)


def _property_statements(registry: Registry, structure: Structure) -> list[str]:
    if not _is_in_core(structure):
        return ["fill_properties(output);"]
    members = registry.members(structure.name)
    counts = {name_of(member): member.attrib["len"] for member in members
              if "*" in (member.findall("type")[0].tail or "")}
    if structure.field and not counts:
        return [f"fill_output(output, properties.{structure.field});"]
    statements = []
    for member in members:
        name = name_of(member)
        source = f"properties.{structure.members[name]}"
        if name in counts:  # the application supplies the array
            statements.append(f"write_array(array_of({source}, properties.{structure.members[counts[name]]}), "
                              f"output.{counts[name]}, output.{name});")
        elif "[" in (member.findall("name")[0].tail or ""):
            statements.append(f"std::ranges::copy({source}, output.{name});")
        elif name not in counts.values():
            statements.append(f"output.{name} = {source};")
    return statements


def property_chain(registry: Registry, structures: list[Structure]) -> str:
    lines = ["void write_property_structure(const Properties& properties, VkBaseOutStructure& link) {",
             "  switch (static_cast<int32_t>(link.sType)) {"]
    for structure in structures:
        lines += [f"    case {structure.type}: {{",
                  f"      auto& output = reinterpret_cast<{structure.name}&>(link);",
                  *(f"      {statement}" for statement in _property_statements(registry, structure)),
                  "      break;", "    }"]
    lines += ["    default: break;", "  }", "}", ""]
    includes = ["api/registry/chain.h", "api/registry/properties.h"]
    return "#include <algorithm>\n\n" + cpp_source(includes, "\n".join(lines))
