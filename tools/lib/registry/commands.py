"""Writes the tables of extensions and of commands."""

from lib.registry.table import Row
from lib.registry.vk_xml import Registry

# "Return Codes" in the specification lets any command return these.
UNIVERSAL_ERRORS = {"VK_ERROR_UNKNOWN", "VK_ERROR_VALIDATION_FAILED"}


def cpp_header(includes: list[str], body: str) -> str:
    return f"#pragma once\n\n{cpp_source(includes, body)}"


def cpp_source(includes: list[str], body: str) -> str:
    lines = "".join(f'#include "{name}"\n' for name in includes)
    return f"{lines}\nnamespace scoria::api {{\n\n{body}\n}}  // namespace scoria::api\n"


def cpp_array(element: str, name: str, rows: list[str]) -> str:
    return f"inline constexpr {element} {name}[] = {{\n" + "".join(f"    {row},\n" for row in rows) + "};\n"


def extension_table(registry: Registry, rows: list[Row]) -> str:
    interfaces = [registry.interfaces[row.name] for row in rows]
    arrays = [cpp_array("Extension", f"k{kind.title()}Extensions",
                        [f'{{"{each.name}", {each.revision}}}' for each in interfaces if each.kind == kind])
              for kind in ["instance", "device"]]
    return cpp_header(["api/registry/extension_set.h"], "\n".join(arrays))


def command_table(registry: Registry, rows: list[Row]) -> str:
    # Conditions are ignored: programs fetch all the commands of an extension without enabling its companions.
    provided = sorted({(name, row.name) for row in rows for each in registry.interfaces[row.name].requirements
                       for name in each.commands})
    names = {name for name, _ in provided}
    main_names = {name: min(names.intersection(registry.synonyms(name)), key=lambda each: (len(each), each))
                  for name in names}

    def availability(interface: str) -> str:
        is_version = registry.interfaces[interface].kind == "version"
        return interface.replace("VK_", "VK_API_") + ", {}" if is_version else f'0, "{interface}"'

    name_rows = [f'{{"{name}", "{main_names[name]}", {availability(interface)}}}' for name, interface in provided]
    error_rows = []
    for name in sorted(set(main_names.values())):
        command = registry.commands[registry.canonical(name)]
        if command.findtext("proto/type") == "VkResult":
            errors = [error for error in command.get("errorcodes", "").split(",") if error not in UNIVERSAL_ERRORS]
            # By value, as some errors belong to extensions that neither the headers nor Scoria have.
            values = ", ".join(registry.value(error) for error in errors if error)
            error_rows.append(f'{{"{name}", {{{values}}}}}')
    return cpp_header(["api/registry/commands.h"], cpp_array("CommandName", "kCommandNames", name_rows) + "\n"
                      + cpp_array("CommandErrors", "kCommandErrors", error_rows))
